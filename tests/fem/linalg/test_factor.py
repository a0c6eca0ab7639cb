"""rslab and SuperLU on a shell's stiffness, against each other and against dense LAPACK."""

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

import fem
from fem.linalg import factor
from fem.linalg.factor import Factoriser
from fem.shell.structure import Structure
from tests.fem.reference_tube import STROKE, reference_tube

BOTH = pytest.mark.parametrize("superlu", [False, True], ids=["rslab", "SuperLU"])


@pytest.fixture(scope="module")
def tube():
    """The structure, its stiffness as blocks, and the free part of that as a dense matrix."""
    structure = Structure(reference_tube(2)[2])
    blocks = structure.linear_stiffness()
    return (
        structure,
        blocks,
        structure.pattern.matrix(blocks).toarray()[np.ix_(structure.free, structure.free)],
    )


def factorise(matrix, superlu, rough=False):
    lower = sparse.tril(matrix, format="csc")
    return Factoriser(lower, superlu).factor(lower.data, rough)


@BOTH
@pytest.mark.parametrize("negative", [0, 1, 9, 100])
def test_solution_and_inertia(tube, superlu, negative):
    """A shift between two eigenvalues makes those below it negative."""
    *_, K = tube
    K = K + np.diag(np.random.default_rng(0).random(len(K)) * np.diag(K) / 10)  # parts the repeated ones
    values = np.array([0, *np.linalg.eigvalsh(K)])
    shifted, load = K - values[negative : negative + 2].mean() * np.eye(len(K)), np.cos(np.arange(len(K)))
    result, expected = factorise(shifted, superlu), np.linalg.solve(shifted, load)
    assert result.negative == negative
    assert result.solve(load) == approx(expected, abs=1e-8 * np.abs(expected).max())


@BOTH
def test_a_rough_factor_is_good_to_precondition_with(tube, superlu):
    *_, K = tube
    motion = np.cos(np.arange(len(K)))
    error = factorise(K, superlu, rough=True).solve(K @ motion) - motion
    assert error @ K @ error < 1e-6 * (motion @ K @ motion)


def test_the_pattern_factors_the_free_part_with_its_shift(tube):
    structure, blocks, K = tube
    load, shift = np.cos(np.arange(len(K))), np.linspace(1, 1e4, len(K))
    assert structure.pattern.diagonal(blocks) == approx(np.diag(K))
    assert (K + np.diag(shift)) @ structure.pattern.factor(blocks, shift).solve(load) == approx(
        load, abs=1e-8
    )


@BOTH
@pytest.mark.parametrize(("value", "message"), [(1.0, "singular"), (np.nan, "not finite")])
def test_singular_and_broken_matrices_are_refused(superlu, value, message):
    lower = sparse.csc_matrix([[1.0, 0], [1, 1]])
    with pytest.raises(fem.SolverError, match=message):
        Factoriser(lower, superlu).factor(np.array([1, 1, value]))


def test_the_solvers_give_the_same_answers_without_rslab(monkeypatch):
    def answers():
        model = reference_tube(4)[2]
        return [*fem.buckle(model, 3).factors, fem.collapse(model, STROKE).load.max()]

    expected = answers()
    monkeypatch.setattr(factor, "rslab", None)
    assert answers() == approx(expected, rel=1e-3)
