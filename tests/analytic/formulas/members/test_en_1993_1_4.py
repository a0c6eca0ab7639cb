"""EN 1993-1-4, against the limits that papers state and calculations written out here."""

import math

import pytest
from pytest import approx

from analytic.formulas.explanation import explain
from analytic.formulas.registry import formula
from analytic.member import Member
from analytic.reliability import EN as ANNEX_D
from analytic.sections import shapes
from analytic.sections.properties import properties
from analytic.setups import Beam, Column, Stub
from analytic.steels.steel import Coupon, Steel
from studies.calibrate.rule import Rule
from tests.analytic.formulas.members.test_en_1993_1_3 import SECTIONS, STUD, chi
from tests.analytic.formulas.test_explanation import check_formula

EN = formula("en-1993-1-4")
E, FY = 200000, 450
EPSILON = math.sqrt(235 / FY * E / 210000)


def member(section, setup, material="ferritic"):
    return Member(section, (Steel((Coupon(FY),), E=E, material=material),) * len(section.parts), setup)


def peak(section, setup, **coefficients):
    return EN.evaluate(member(section, setup), coefficients).values["peak"]


def square(slenderness):
    """A tube whose flats have this c/(t epsilon)."""
    side = 2 * slenderness * EPSILON + 10
    return shapes.tube(side, side, 2, 3)


@pytest.mark.parametrize(("limit", "coefficients"), [(30.7, {}), (37, {"internal_b": 0.079})])
def test_a_plate_is_fully_effective_up_to_the_stated_limit(limit, coefficients):
    """30.7 in the text of 2006 (Afshan and Gardner 2013), and 37 since 2015 (Zhao et al. 2016)."""
    stocky, slender = square(0.997 * limit), square(1.003 * limit)
    assert peak(stocky, Stub(length=50), **coefficients) == approx(stocky.area * FY)
    assert peak(slender, Stub(length=50), **coefficients) < 0.9999 * slender.area * FY


def test_a_slender_tube_buckles_on_its_effective_area():
    tube, slenderness, flat = square(60), 60 / 56.8, 120 * EPSILON
    squash = FY * (tube.area - 8 * flat * (1 - 0.772 / slenderness + 0.125 / slenderness**2))
    euler = math.pi**2 * E * properties(tube).Ixx / 3000**2
    assert peak(tube, Column(length=3000)) == approx(chi(squash, euler, 0.49, 0.4) * squash, rel=1e-3)


def test_an_angle_twists_on_its_own_curve():
    values = {s.symbol: s.value for s in explain(EN, member(shapes.angle(60, 2, 2), Stub(length=600))).steps}
    slenderness = 28 / (28.4 * EPSILON * math.sqrt(0.578 / 1.34))
    assert values["rho"] == approx(1 / slenderness - 0.231 / slenderness**2, rel=2e-3)
    assert values["Nb"] == approx(chi(values["Nc"], values["Ncr_T"], 0.34) * values["Nc"])


@pytest.mark.parametrize(
    ("slenderness", "name", "modulus"),
    [(26, "class 1 or 2", "Zx"), (28, "class 3", "Sx"), (31, "class 4", "Sx")],
)
def test_a_beam_has_the_modulus_of_its_class(slenderness, name, modulus):
    tube = square(slenderness)
    found = EN.evaluate(member(tube, Beam()))
    assert found.values["peak"] == approx(getattr(properties(tube), modulus) * FY, rel=5e-3)
    assert name in found.note and "recalled" in found.note


def test_a_beam_column_meets_the_interaction():
    tube = square(20)
    gross, force = properties(tube), peak(tube, Column(length=900, eccentricity=15))
    squash, euler = tube.area * FY, math.pi**2 * E * gross.Ixx / 900**2
    share = force / (chi(squash, euler, 0.49, 0.4) * squash)
    k = 1 + 2 * (math.sqrt(squash / euler) - 0.5) * share
    assert 1.2 < k < 1.2 + 2 * share
    assert share + k * force * 15 / (gross.Zx * FY) == approx(1, rel=1e-3)


def test_an_unbraced_beam_has_a_plateau_of_its_own():
    values = {s.symbol: s.value for s in explain(EN, member(STUD, Beam(unbraced_length=2500))).steps}
    assert values["Mb"] == approx(chi(values["Mc"], values["Mcr"], 0.34, 0.4) * values["Mc"])
    assert values["chi_d"] < 1


@pytest.mark.parametrize("section", [square(20), SECTIONS["sigma"], SECTIONS["angle"]])
@pytest.mark.parametrize("setup", [Beam(), Column(length=2000, pin_axis="major", eccentricity=-20)])
def test_the_steps_add_up(section, setup):
    check_formula(EN, member(section, setup))


def test_it_is_for_stainless_steel_alone_and_has_its_partial_factor():
    assert EN.variant(member(STUD, Stub(), "carbon")) is None
    for material in ("austenitic", "ferritic", "duplex"):
        assert EN.evaluate(member(STUD, Stub(), material)).breaches == ()
    assert Rule(EN).factor(0, ANNEX_D) == approx(1 / 1.1)
