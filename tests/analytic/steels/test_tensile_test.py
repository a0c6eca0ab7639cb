"""Readings made from curves whose proof stress is known by construction, with a machine's faults added."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import fem
from analytic.steels.curves import measured_curve, true_hardening
from analytic.steels.tensile_test import CurveError, clean
from tests.analytic.steels.machine import FAULTS

E = 203000.0
seeded = settings(derandomize=True, deadline=None, max_examples=60)


def logged(fy, n, count=600):
    """Ramberg-Osgood with the exponent n, or for None a plateau at fy. The machine speeds up after yield."""
    strain = np.append(np.linspace(0, 0.012, count // 2), np.linspace(0.012, 0.1, count // 2)[1:])
    if n is None:
        return np.column_stack([strain, np.interp(strain, [0, fy / E, 0.02, 0.1], [0, fy, fy, 1.3 * fy])])
    stress = np.linspace(0, 4 * fy, 8000)
    stress = np.interp(strain, stress / E + 0.002 * (stress / fy) ** n, stress)
    return np.column_stack([strain, stress])


@pytest.mark.parametrize("n", [None, 3, 5, 7.6, 20])
@pytest.mark.parametrize("fy", [180, 350, 1200])
def test_a_clean_curve_is_left_as_it_is(fy, n):
    points = logged(fy, n)
    test = clean(points, E)
    assert (test.steps, test.cleaned) == ((), tuple(map(tuple, points)))
    assert test.fy == approx(fy, rel=1e-3)


@seeded
@given(
    st.floats(200, 1200),
    st.sampled_from([None, 7.6, 12, 20]),
    st.sampled_from([300, 2000]),
    st.sets(st.sampled_from(FAULTS), min_size=1),
    st.integers(0, 999),
)
def test_the_proof_stress_comes_within_two_per_cent(fy, n, count, faults, seed):
    points, rng = logged(fy, n, count), np.random.default_rng(seed)
    fu = points[:, 1].max()
    for fault in FAULTS:
        points = fault(points, rng) if fault in faults else points
    test = clean(points, E)
    assert (test.fy, test.fu) == approx((fy, fu), rel=0.02)
    assert np.array_equal(test.raw, points)
    assert (np.diff(np.array(test.cleaned)[:, 0]) > 0).all()
    fem.Material(E, 0.3, true_hardening(E, measured_curve(E, test.cleaned)))  # which checks its table


@pytest.mark.parametrize(
    ("fault", "word"),
    list(zip(FAULTS, ("loop", "slope", "toe", "preload", "repeated", "noise", "fracture"), strict=True)),
)
def test_what_was_done_is_said(fault, word):
    assert word in "".join(clean(fault(logged(350, 12), np.random.default_rng(0)), E).steps)


def test_a_stray_reading_and_a_hold_are_taken_out():
    points = logged(350, None)
    points[200, 1], points[250, 0] = 9999, 0.5
    relaxed = [(points[90, 0], stress) for stress in (345, 338, 333, 331)]
    test = clean(np.vstack([points[:91], relaxed, points[91:]]), E)
    assert (test.fy, test.fu) == approx((350, 455))
    assert min(stress for strain, stress in test.cleaned if strain > 0.002) == approx(350)


@seeded
@given(st.lists(st.tuples(st.floats(-0.001, 0.02), st.floats(-50, 600)), max_size=30))
def test_any_readings_give_a_rising_curve_or_a_reason(readings):
    with suppress(CurveError):
        test = clean(readings, E)
        assert 0 < test.fy <= test.fu
        assert (np.diff(np.array(test.cleaned)[:, 0]) > 0).all()
