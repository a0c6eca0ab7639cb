"""Mean crushing forces, against each source's equation in the form in which it was published."""

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analytic.formulas.formula import FormulaError
from analytic.formulas.registry import formula
from analytic.member import Member
from analytic.sections import shapes
from analytic.steels.steel import Coupon, Steel
from analytic.units import KSI

TUBE = shapes.tube(102, 102, 2, 3)  # a centre line of 100 x 100
HAT = shapes.hat(52, 62, 21, 2, 3)  # a crown of 60, webs of 50 and brims of 20
CLOSED, DOUBLE = shapes.closed_hat(HAT), shapes.double_hat(HAT)
CHARTS = {"kp": 5.0, "k2": 0.4, "beta": 1.1}


def stub(section, fy=300, fu=None, **given):
    return Member(section, (Steel((Coupon(fy, fu),)),) * len(section.parts), "stub", **given)


def force(id, member, **coefficients):
    return formula(id).evaluate(member, coefficients).values["mean_crush"]


@given(st.floats(40, 200), st.floats(0.6, 4), st.floats(150, 800))
def test_square_tubes(side, t, fy):
    tube, term = stub(shapes.tube(side + t, side + t, t, t), fy), fy * t ** (5 / 3) * side ** (1 / 3)
    assert force("wierzbicki-abramowicz-crush", tube) == approx(9.56 * term)
    assert force("abramowicz-jones-crush", tube) == approx(13.06 * term, rel=5e-4)  # 52.22/4, rounded


@pytest.mark.parametrize(
    ("section", "L", "plastic", "hardening"), [(CLOSED, 300, 32.89, 35.55), (DOUBLE, 400, 52.20, 58.15)]
)
def test_hats_use_the_whole_width_of_sheet(section, L, plastic, hardening):
    assert force("white-1999-crush", stub(section)) == approx(plastic * 300 * (L / 2) ** (1 / 3))
    assert force("white-1999-crush-hardening", stub(section, fu=420)) == approx(
        hardening * 420 * (L / 2) ** 0.29
    )
    assert formula("white-1999-crush-hardening").variant(stub(section)) is None


def test_the_flow_stress_is_the_mean_of_fy_and_fu_and_is_stated():
    tubes = formula("abramowicz-jones-crush")
    assert tubes.evaluate(stub(TUBE, 300, 400)).values == approx(tubes.evaluate(stub(TUBE, 350)).values)
    assert tubes.evaluate(stub(TUBE, 300, 400), {"hardening": 0}).note == "flow stress 300 MPa"
    assert "no fu is given" in tubes.evaluate(stub(TUBE)).note


def test_rectangles_and_hybrids_take_means_and_are_flagged():
    oblong = formula("abramowicz-jones-crush").evaluate(stub(shapes.tube(122, 82, 2, 3)))
    assert oblong.values["mean_crush"] == approx(force("abramowicz-jones-crush", stub(TUBE)))
    assert oblong.breaches == ("long/short side = 1.488 is above 1",)
    steels = stub(HAT, 200).steels + stub(HAT, 400).steels
    hybrid = formula("white-1999-crush").evaluate(replace(stub(DOUBLE), steels=steels))
    assert hybrid.values["mean_crush"] == approx(force("white-1999-crush", stub(DOUBLE)))
    assert hybrid.breaches == ("strongest/weakest fy = 2 is above 1",)


@pytest.mark.parametrize("pace", [{"speed": 6000}, {"strain_rate": 20}], ids=["speed", "rate"])
@pytest.mark.parametrize(
    ("id", "section", "given", "factor"),
    [
        ("ohkubo-crush-rate", CLOSED, {}, 1 + 0.0668 * 6),
        ("wierzbicki-crush-rate", DOUBLE, {"n": 40}, 2e5 ** (1 / 40)),
        ("abramowicz-jones-crush-rate", DOUBLE, {}, 1 + (20 / 6844) ** (1 / 3.91)),
        ("abramowicz-jones-crush-rate", TUBE, {}, 1 + (0.33 * 6000 / (100 * 6844)) ** (1 / 3.91)),
    ],
)
def test_rate_factors_multiply_the_static_force(id, section, given, factor, pace):
    static = force("abramowicz-jones-crush" if section is TUBE else "white-1999-crush", stub(section))
    assert force(id, stub(section, length=300, **pace), **given) == approx(factor * static)
    assert formula(id).variant(stub(section, length=300)) is None


def test_mahmood_and_paluszny_is_a_power_law_between_buckling_and_yield():
    """Stress = fy (k E (t/b)^2 / ((1 - nu^2) beta fy))^0.43 with E = 30000 ksi, in any units."""
    found = formula("mahmood-paluszny-crush").evaluate(stub(shapes.tube(62, 102, 2, 3)), CHARTS).values
    stress = 300 * (5.0 * 30000 * KSI * 0.02**2 / (0.91 * 1.1 * 300)) ** 0.43
    assert found["peak"] == approx(stress * 2 * 2 * (60 + 100), rel=1e-3)
    assert found["peak"] / found["mean_crush"] == approx(
        (5.0 / 0.4) ** 0.43, rel=1e-3
    )  # Pan and Yu, Eq. 4.12


def test_in_mahmood_and_paluszny_brims_add_to_the_mean_load_only():
    box, hats = (
        formula("mahmood-paluszny-crush").evaluate(stub(section), CHARTS).values
        for section in (shapes.tube(104, 62, 2, 3), DOUBLE)
    )
    assert hats == approx({"peak": box["peak"], "mean_crush": box["mean_crush"] * 400 / 324})


@pytest.mark.parametrize(
    ("id", "given", "message"),
    [
        ("mahmood-paluszny-crush", {"kp": 5.0}, "needs values for k2, beta"),
        ("mahmood-paluszny-crush", CHARTS | {"k2": -1}, "k2 must be positive"),
        ("wierzbicki-crush-rate", {}, "needs values for n"),
        ("wierzbicki-crush-rate", {"n": 0}, "n must be positive"),
        ("wierzbicki-crush-rate", {"n": 1e-5}, "overflow"),
        ("abramowicz-jones-crush-rate", {"D": math.nan}, "D must be positive"),
    ],
)
def test_a_missing_or_impossible_coefficient_is_named(id, given, message):
    with pytest.raises(FormulaError, match=message):
        force(id, stub(TUBE, strain_rate=10), **given)
