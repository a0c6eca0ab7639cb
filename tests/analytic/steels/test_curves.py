"""Stress-strain curves, against the equations of Gardner and Yun (2018) and Yun and Gardner (2017)."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fem
from analytic.steels.curves import (
    measured_curve,
    plateau_curve,
    rounded_curve,
    true_hardening,
    ultimate_stress,
)
from tests.fem.grids import hold, put, rectangle

E = 203000.0


def test_ultimate_stress():
    """fu/fy = 1 + (130/fy)^1.4, worked by hand: 2 at 130 MPa, and 1 + 2^-1.4 at 260."""
    assert [ultimate_stress(130), ultimate_stress(260)] == approx([260, 358.52], abs=0.01)


def test_the_rounded_curve_is_two_stage_ramberg_osgood():
    """For 350 and 450 MPa, by hand: e02 = 0.0037241, E02 = 20680.5, eu = 0.133333 and m = 3.566667."""
    strain, stress = rounded_curve(E, 350, 450).T
    beyond = np.maximum(stress - 350, 0)
    second = (
        0.0037241 + beyond / 20680.5 + (0.133333 - 0.0037241 - 100 / 20680.5) * (beyond / 100) ** 3.566667
    )
    assert strain == approx(
        np.where(beyond > 0, second, stress / E + 0.002 * (stress / 350) ** 7.6), rel=1e-4
    )
    assert (strain[-1], stress[-1]) == approx((0.6 * (1 - 350 / 450), 450))


@pytest.mark.parametrize("n", [5, 7.6, 20])
def test_the_table_keeps_both_proof_stresses(n):
    """fy is at 0.2 % of plastic strain, and n = ln 4 / ln(fy / f0.05). Chords cut the second a little."""
    strain, stress = rounded_curve(E, 350, 450, n).T
    assert np.interp([0.0005, 0.002], strain - stress / E, stress) == approx(
        [350 / 4 ** (1 / n), 350], rel=0.005
    )


@pytest.mark.parametrize(
    ("fy", "fu", "start", "end"), [(300, 400, 0.02, 0.15), (200, 400, 0.015, 0.3), (475, 500, 0.03, 0.06)]
)
def test_the_plateau_curve(fy, fu, start, end):
    """esh = 0.1 fy/fu - 0.055 within 0.015 and 0.03, and eu = 0.6 (1 - fy/fu) but at least 0.06."""
    curve = plateau_curve(E, fy, fu)
    assert curve[[0, 1, -1]] == approx(np.array([(fy / E, fy), (start, fy), (end, fu)]))
    x = (curve[1:-1, 0] - start) / (end - start)
    assert curve[1:-1, 1] == approx(fy + (fu - fy) * (0.4 * x + 2 * x / (1 + 400 * x**5) ** 0.2))


def test_a_measured_curve_loses_its_elastic_part_upper_yield_and_necking():
    points = [(0, 0), (0.0005, 100), (0.0016, 320), (0.003, 300), (0.02, 300), (0.15, 400), (0.25, 350)]
    strain, stress = measured_curve(200000, points).T
    assert list(stress) == [300, 300, 300, 400]
    assert strain == approx([0.0015, 0.003, 0.02, 0.15])


def test_true_stress_and_logarithmic_strain():
    """At constant volume, 400 MPa at 20 % is 480 MPa at ln 1.2, less the elastic strain."""
    table = true_hardening(E, np.array([(300 / E, 300), (0.2, 400)]))
    assert table == approx(np.array([(0, 300 * (1 + 300 / E)), (math.log(1.2) - 480 / E, 480)]), rel=0.003)


@given(st.sampled_from([rounded_curve, plateau_curve]), st.floats(140, 1400), st.floats(1, 2.2))
def test_every_curve_rises_to_fu_and_suits_the_solver(build, fy, ratio):
    curve = build(E, fy, fy * ratio)
    assert (np.diff(curve, axis=0) >= 0).all()
    assert curve[-1, 1] == approx(fy * ratio)
    assert fem.Material(E, 0.3, true_hardening(E, curve)).hardening[0, 1] <= fy * (1 + fy / E) + 1e-9


@pytest.mark.parametrize("build", [rounded_curve, plateau_curve])
def test_a_shell_coupon_gives_back_the_engineering_curve(build):
    """Up to 5 % of strain, where the element's logarithmic strain is good to 0.3 %.

    The first point is left out: its plastic strain of 1e-5 counts as none.
    """
    curve = build(E, 350, 450)
    strain, stress = curve[curve[:, 0] < 0.05][1:].T
    nodes, quads, at = rectangle(1, 1, 1, 1)
    fixed, imposed = hold(nodes, (at, "xzXY"), (0, "y")), put(nodes, (at[-1], "x", 1))
    model = fem.Model(
        nodes, quads, 1, fem.Material(E, 0.3, true_hardening(E, curve)), fixed=fixed, imposed=imposed
    )
    assert [np.vdot(state.forces, imposed) for state in fem.follow_load(model, strain)] == approx(
        stress, rel=0.005
    )
