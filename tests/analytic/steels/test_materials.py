"""Each material's curve, estimate of fu and corners, against measurements and published equations."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from analytic.steels.curves import rounded_curve, true_hardening
from analytic.steels.materials import KARREN, MATERIALS
from analytic.steels.steel import Coupon, Steel
from analytic.steels.zones import Assumed, corner_curve, flat_curve
from fem import Material

E = 203_000.0
ASSUMED = Assumed()


def stresses(steel, strains, assumed=ASSUMED):
    curve, _ = flat_curve(steel, steel.static, assumed)
    return np.interp(strains, [0, *curve[:, 0]], [0, *curve[:, 1]])


def corner_proof_stress(steel, radius_ratio, assumed=ASSUMED, in_tube=False):
    curve, _ = corner_curve(steel, steel.static, assumed, radius_ratio, 90, in_tube)
    return (
        steel.static.fy
        if curve is None
        else np.interp(0.002, curve[:, 0] - curve[:, 1] / steel.E, curve[:, 1])
    )


@pytest.mark.parametrize(
    ("material", "fy", "fu", "measured"),
    [
        ("carbon", 342, 429, (0.897, 1.0, 1.005)),  # 90 coupons of 330 to 370 MPa
        ("dual-phase", 370, 587, (0.878, 1.167, 1.331)),  # 8 coupons of 340 to 400 MPa
        ("martensitic", 1401, 1524, (0.961, 1.016, 1.075)),  # 14 coupons of 1300 to 1600 MPa
    ],
)
def test_the_curve_is_that_of_the_median_coupon(material, fy, fu, measured):
    """Medians from the CFS coupon database (Ding 2021): stress over fy at fy/E, 1 % and 2 % of strain.

    The tolerances are about the median errors on a programme that is left out of the fit.
    """
    steel = Steel((Coupon(fy, fu),), material=material)
    assert stresses(steel, [fy / E, 0.01, 0.02]) / fy == approx(measured, abs=0.04)
    assert steel.law.ultimate(E, fy) == approx(fu, rel=0.06)


@pytest.mark.parametrize(("material", "n"), [("austenitic", 7), ("ferritic", 14), ("duplex", 8)])
@pytest.mark.parametrize("given_n", [None, 5.0])
def test_stainless_steel_follows_ramberg_and_osgood(material, n, given_n):
    """Rasmussen (2003): e = f/E + 0.002 (f/fy)^n. The usual n are from Arrayago et al. (2015)."""
    steel, f = (
        Steel((Coupon(400, 650),), material=material, ramberg_osgood=given_n),
        np.array([280, 360, 400]),
    )
    assert stresses(steel, f / E + 0.002 * (f / 400) ** (given_n or n)) == approx(f, rel=0.002)


def test_the_second_stage_is_close_to_rasmussens():
    """His has m = 1 + 3.5 fy/fu, where the revision has 2.8, and passes fu a little after eu = 1 - fy/fu."""
    fy, fu, f = 300, 650, np.array([330, 400, 500, 640])
    slope = E / (1 + 0.002 * 7 * E / fy)
    strains = (
        fy / E + 0.002 + (f - fy) / slope + (1 - fy / fu) * ((f - fy) / (fu - fy)) ** (1 + 3.5 * fy / fu)
    )
    assert stresses(Steel((Coupon(fy, fu),), material="austenitic"), strains) == approx(f, rel=0.04)


@settings(derandomize=True, max_examples=80, deadline=None)
@given(st.sampled_from(list(MATERIALS)), st.floats(150, 1500), st.none() | st.floats(1, 3.5))
def test_any_steel_has_a_rising_curve_that_follows_its_inputs_smoothly(material, fy, ratio):
    def steel(on_fy=1.0, on_fu=1.0):
        return Steel((Coupon(on_fy * fy, ratio and on_fy * on_fu * ratio * fy),), material=material)

    curve, _ = flat_curve(steel(), steel().static, ASSUMED)
    Material(E, 0.3, true_hardening(E, curve))  # it refuses a table that does not rise
    assert stresses(steel(), fy / E + 0.002) == approx(fy)
    assert curve[-1, 1] == approx(ratio * fy) if ratio else fy < curve[-1, 1] < 3.1 * fy
    strains = np.geomspace(1e-3, 0.3, 30)
    for nearby in (steel(on_fy=1.001), steel(on_fu=1.001)):
        assert stresses(nearby, strains) == approx(stresses(steel(), strains), rel=0.005)
        assert corner_proof_stress(nearby, 2) == approx(corner_proof_stress(steel(), 2), rel=0.005)


@pytest.mark.parametrize(
    ("fy", "fu", "radius_ratio", "measured"),
    [(423, 472, 1.34, 535), (454, 475, 1.14, 545), (431, 447, 1.26, 512), (519, 534, 1.02, 580)],
)
def test_the_corners_of_ferritic_tubes(fy, fu, radius_ratio, measured):
    """Afshan and Gardner (2013), Tables 3, 4 and 6. All have fu/fy below the 1.2 of AISI S100."""
    steel = Steel((Coupon(fy, fu),), material="ferritic")
    assert corner_proof_stress(steel, radius_ratio, in_tube=True) == approx(measured, rel=0.07)


def test_a_bent_stainless_corner():
    """Rossi, Afshan and Gardner (2013), worked in their own symbols for R/t = 2."""
    fy, fu = 300, 650
    e02 = 0.002 + fy / E
    q = np.log(fy / fu) / np.log(e02 / (1 - fy / fu))
    expected = 0.85 * (fy / e02**q) * (1 / (2 * (2 * 2 + 1)) + e02) ** q
    assert corner_proof_stress(Steel((Coupon(fy, fu),), material="austenitic"), 2) == approx(expected)


def test_corner_strength_has_no_step_at_the_limits_of_the_standard_unless_asked():
    below, above = (Steel((Coupon(350, ratio * 350),)) for ratio in (1.199, 1.201))
    assert corner_proof_stress(below, 2) == approx(corner_proof_stress(above, 2), rel=0.005)
    assert corner_proof_stress(above, 7.01) == approx(corner_proof_stress(above, 6.99), rel=0.005)
    assert corner_proof_stress(below, 2, Assumed(cold_work_limits=True)) == 350
    assert KARREN.corner_yield(E, 350, 420, 50) == 350


def test_measured_corners_replace_the_rule_and_gain_with_the_rate():
    steel = Steel((Coupon(300, 400), Coupon(340, 420, strain_rate=1.0)), corner_fy=380, corner_fu=430)
    assert corner_proof_stress(steel, 2) == approx(380)
    assert corner_curve(steel, steel.at(1.0), ASSUMED, 2, 90, False)[0][-1, 1] == approx(470)


def test_gardner_and_yuns_curve_can_stand_for_any_carbon_steel():
    """With their fu = fy (1 + (130/fy)^1.4)."""
    steel = Steel((Coupon(400),), material="dual-phase")
    curve, _ = flat_curve(steel, steel.static, Assumed("gardner-yun"))
    assert curve == approx(rounded_curve(E, 400, 400 * (1 + (130 / 400) ** 1.4)))


def test_a_rolled_tube_hardens_where_a_sheet_is_on_its_plateau():
    steel = Steel((Coupon(350, 430),))
    sheet, tube = (flat_curve(steel, steel.static, ASSUMED, in_tube)[0] for in_tube in (False, True))
    assert np.interp(0.012, *sheet.T) == approx(350)
    assert np.interp(0.012, *tube.T) > 1.03 * 350
    assert tube[-1] == approx(sheet[-1])


def test_a_duplex_tubes_corner_is_at_the_upper_bound_of_the_stainless_rule():
    steel = Steel((Coupon(630, 780),), material="duplex")
    assert corner_proof_stress(steel, 1) < corner_proof_stress(steel, 1, in_tube=True) == approx(780)
