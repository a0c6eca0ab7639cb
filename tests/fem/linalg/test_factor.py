"""The factorisation, against dense LAPACK: on a shell's stiffness, and on graphs of any shape."""

import numpy as np
import pytest
from pytest import approx

import fem
from fem.linalg.pattern import Pattern
from fem.shell.structure import Structure
from tests.fem.reference_tube import reference_tube


def dense(pattern, blocks, free):
    return pattern.matrix(blocks).toarray()[np.ix_(free, free)]


@pytest.fixture(scope="module")
def tube():
    """The pattern, the stiffness as blocks, and the free part of that as a dense matrix."""
    structure = Structure(reference_tube(2)[2])
    blocks = structure.linear_stiffness()
    return structure.pattern, blocks, dense(structure.pattern, blocks, structure.free)


@pytest.mark.parametrize("negative", [0, 1, 9, 100])
def test_solution_and_inertia(tube, negative):
    """A shift between two eigenvalues makes those below it negative."""
    pattern, blocks, K = tube
    shift = np.random.default_rng(0).random(len(K)) * np.diag(K) / 10  # parts the repeated ones
    shift -= np.array([0, *np.linalg.eigvalsh(K + np.diag(shift))])[negative : negative + 2].mean()
    load = np.cos(np.arange(len(K)))
    result, expected = pattern.factor(blocks, shift), np.linalg.solve(K + np.diag(shift), load)
    assert result.negative == negative
    assert result.solve(load) == approx(expected, abs=1e-8 * np.abs(expected).max())
    assert load @ result.solve_downhill(load) > 0


def test_a_rough_factor_has_the_same_pivots_and_is_good_to_precondition_with(tube):
    pattern, blocks, K = tube
    motion, rough = np.cos(np.arange(len(K))), pattern.factor(blocks, rough=True)
    error = rough.solve(K @ motion) - motion
    assert (rough.pivots == pattern.factor(blocks).pivots).all()
    assert 0 < error @ K @ error < 1e-10 * (motion @ K @ motion)


def test_a_factor_outlives_later_ones(tube):
    """The memory of a discarded factor is used again, but never that of one still held."""
    pattern, blocks, K = tube
    kept, motion = pattern.factor(blocks), np.cos(np.arange(len(K)))
    for scale in (2, 3):
        assert pattern.factor(scale * blocks).solve(K @ motion) == approx(motion / scale, abs=1e-8)
    assert kept.solve(pattern.multiply(blocks, motion)) == approx(motion, abs=1e-8)


def test_the_diagonal_is_that_of_the_free_part(tube):
    pattern, blocks, K = tube
    assert pattern.diagonal(blocks) == approx(np.diag(K))


def scattered(count, links, free, matrix):
    """The pattern of some links, and a dense matrix's blocks on it."""
    groups = [links, np.arange(count)[:, None]]
    pattern = Pattern(count, groups, free)
    blocks = pattern.zeros()
    for group, slots in zip(groups, pattern.slots, strict=True):
        blocks[slots] = matrix.reshape(count, 6, count, 6)[group[:, :, None], :, group[:, None, :]]
    return pattern, blocks


@pytest.mark.parametrize("seed", range(20))
def test_any_graph_with_any_freedoms_fixed(seed):
    """These have lone nodes, separate bodies, hubs, and nodes that are partly or wholly fixed."""
    random = np.random.default_rng(seed)
    count = random.integers(1, 60)
    links = (count * random.random((random.integers(1, 3 * count), 2)) ** [1, 3]).astype(int)
    free = np.union1d(np.flatnonzero(random.random((count, 6)) < 2 * random.random((count, 1))), [0])
    matrix = random.standard_normal((6 * count,) * 2)
    matrix = matrix + matrix.T + np.diag(random.choice([-40, 40], 6 * count))
    pattern, blocks = scattered(count, links, free, matrix)
    A, load = dense(pattern, blocks, free), random.standard_normal(len(free))
    factor = pattern.factor(blocks)
    assert factor.negative == (np.linalg.eigvalsh(A) < 0).sum()
    assert A @ factor.solve(load) == approx(load, abs=1e-10)
    assert pattern.multiply(blocks, load) == approx(A @ load)


def two_by_two(values):
    pattern, blocks = scattered(
        1, np.zeros((0, 2), int), np.arange(2), np.pad(np.array(values, float), (0, 4))
    )
    return pattern.factor(blocks)


def test_a_zero_pivot_falls_back_on_row_exchanges():
    factor = two_by_two([[0, 1], [1, 0]])
    assert factor.negative == 1
    assert factor.solve(np.array([2.0, 3.0])) == approx([3, 2])


@pytest.mark.parametrize(("value", "message"), [(1.0, "singular"), (np.nan, "not finite")])
def test_singular_and_broken_matrices_are_refused(value, message):
    with pytest.raises(fem.SolverError, match=message):
        two_by_two([[1, 1], [1, value]])
