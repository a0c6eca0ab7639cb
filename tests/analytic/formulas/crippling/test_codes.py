"""Web crippling, against each code's equation written out for one web.

That web has t = 2 mm, fy = 342 MPa (1.5 x 228), r/t = 1, N/t = 25, h/t = 100 and hw/t = 103.
"""

from dataclasses import replace
from math import sqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analytic.formulas.formula import FormulaError
from analytic.formulas.registry import formula
from analytic.member import CRIPPLING_TESTS, AsFormed, Member
from analytic.sections import shapes
from analytic.steels.steel import Coupon, Steel

S100, AISI_96, EN = map(formula, ("aisi-s100-16-crippling", "aisi-1996-crippling", "en-1993-1-3-crippling"))
C, PLAIN, Z = shapes.channel(208, 70, 2, 2, 20), shapes.channel(208, 70, 2, 2), shapes.zed(208, 70, 2, 2, 20)
HAT, I = shapes.hat(208, 100, 40, 2, 2), shapes.back_to_back(C)
T2FY = 4 * 342


def member(section, test, fy=342, bearing=50, **given):
    return Member(section, (Steel((Coupon(fy),)),) * len(section.parts), test, bearing=bearing, **given)


def peak(code, *args, **given):
    return code.evaluate(member(*args, **given)).values["peak"]


@pytest.mark.parametrize(
    ("section", "test", "fastened", "factor"),
    [
        (C, "EOF", True, 4 * 0.86 * 2.75 * 0.8),
        (C, "IOF", False, 13 * 0.77 * 1.7 * 0.9),
        (C, "ETF", None, 13 * 0.68 * 1.25 * 0.6),
        (C, "ITF", False, 24 * 0.48 * 1.75 * 0.99),
        (PLAIN, "EOF", False, 4 * 0.6 * 4 * 0.7),
        (PLAIN, "ITF", False, 13 * 0.53 * 2.25 * 0.6),
        (Z, "EOF", False, 5 * 0.91 * 1.1 * 0.99),
        (Z, "ETF", True, 9 * 0.95 * 1.8 * 0.48),
        (HAT, "IOF", False, 17 * 0.87 * 1.65 * 0.6),
        (HAT, "ITF", True, 10 * 0.86 * 2.1 * 0.8),
        (I, "IOF", True, 20.5 * 0.83 * 1.55 * 0.99),
        (I, "ITF", False, 36 * 0.86 * 1.4 * 0.6),
    ],
)
def test_aisi_s100_takes_the_row_of_its_table(section, test, fastened, factor):
    found = S100.evaluate(member(section, test, fastened=fastened))
    assert (found.values["peak"], found.breaches) == (approx(factor * T2FY), ())


def test_aisi_s100_does_not_cover_what_its_tables_leave_out():
    for uncovered in (
        member(PLAIN, "EOF", fastened=True),
        member(HAT, "ITF", fastened=False),
        member(I, "ETF", fastened=True),
        member(C, "EOF", bearing=None),
        member(C, "stub"),
    ):
        with pytest.raises(FormulaError, match="does not cover"):
            S100.evaluate(uncovered)


@pytest.mark.parametrize(
    ("outside", "breach"),
    [
        (member(shapes.channel(208, 70, 2, 12, 20), "EOF"), "r/t = 6 is above 5"),
        (member(shapes.channel(210, 70, 1, 1, 20), "IOF"), "h/t = 206 is above 200"),
        (member(I, "EOF", bearing=220), "N/h = 1.1 is above 1"),
        (member(C, "EOF", bearing=15), "N = 15 is below 19"),
        (member(C, "ITF", fastened=True, length=850), "overhang/h = 2 is below 2.5"),
        (member(shapes.channel(100, 50, 2, 2, 15), "ITF", fastened=True), "depth = 100 is below 110"),
    ],
)
def test_outside_its_limits_aisi_s100_gives_a_value_and_names_the_limit(outside, breach):
    found = S100.evaluate(outside)
    assert found.values["peak"] > 0
    assert found.breaches == (breach,)


def test_an_overhang_raises_the_end_strength_up_to_the_interior_one():
    assert peak(S100, C, "EOF", overhang=200) == approx(1.34 / 1.2 * peak(S100, C, "EOF"))
    assert peak(S100, C, "EOF", overhang=90) == peak(S100, C, "EOF")
    stocky = shapes.channel(80, 50, 2, 10, 15)
    assert peak(S100, stocky, "EOF", bearing=100, overhang=80) == peak(S100, stocky, "IOF", bearing=100)


def test_coefficients_are_replaced_by_name():
    found = S100.evaluate(member(C, "ITF", fastened=True), {"C": 22.0, "CH": 0.035})
    assert found.values["peak"] == approx(22 * 0.9 * 1.4 * 0.65 * T2FY)


def test_two_negative_factors_do_not_make_a_strength():
    found = S100.evaluate(member(C, "ITF"), {"CR": 2.0, "CH": 0.2})
    assert "peak is not positive" in found.breaches


def test_a_web_measured_as_formed_keeps_its_own_thickness_and_yield():
    formed = peak(S100, shapes.hat(208, 100, 40, 2.5, 2), "IOF", fy=250, as_formed=AsFormed(2.4, 260, 2, 342))
    assert formed == approx(peak(S100, HAT, "IOF"))


@pytest.mark.parametrize(
    ("section", "test", "bearing", "K"),
    [
        (C, "EOF", 50, 0.835 * (9.04 - 103 / 60) * 1.25),
        (PLAIN, "EOF", 50, 0.835 * (5.92 - 103 / 132) * 1.25),
        (PLAIN, "EOF", 160, 0.835 * (5.92 - 103 / 132) * (0.71 + 1.2)),
        (Z, "IOF", 50, 0.89 * (14.7 - 103 / 49.5) * 1.175),
        (Z, "IOF", 160, 0.89 * (14.7 - 103 / 49.5) * (0.75 + 0.88)),
        (C, "ETF", 50, 0.835 * (6.66 - 103 / 64) * 1.25),
        (C, "ITF", 50, 0.89 * (21 - 103 / 16.3) * 1.0325),
        (shapes.channel(208, 70, 2, 6, 20), "ETF", 50, 0.835 * 0.7 * (6.66 - 103 / 64) * 1.25),
        (shapes.channel(208, 70, 2, 12, 20), "ETF", 50, 0.835 * 0.5 * (6.66 - 103 / 64) * 1.25),
        (shapes.channel(208, 70, 2, 12, 20), "ITF", 50, 0.89 * 0.7 * (21 - 103 / 16.3) * 1.0325),
    ],
)
def test_eurocode_single_webs(section, test, bearing, K):
    assert peak(EN, section, test, bearing=bearing) == approx(K * T2FY)


@pytest.mark.parametrize(
    ("test", "bearing", "alpha", "la"),
    [("EOF", 50, 0.057, 10), ("IOF", 50, 0.115, 50), ("IOF", 300, 0.115, 200)],
)
def test_eurocode_hats(test, bearing, alpha, la):
    expected = alpha * 4 * sqrt(342 * 210000) * 0.9 * (0.5 + sqrt(0.01 * la)) * 3.4
    assert peak(EN, HAT, test, bearing=bearing) == approx(expected)


@pytest.mark.parametrize(("section", "test"), [(PLAIN, "EOF"), *((C, test) for test in CRIPPLING_TESTS)])
def test_aisi_1996_is_the_eurocode_rule_with_a_tenth_more(section, test):
    """The two share one origin. This checks the one-flange rows, which no printed load confirms."""
    assert peak(AISI_96, section, test) / peak(EN, section, test) == approx(1.12, abs=0.03)


def test_aisi_1996_holds_the_end_strength_where_it_would_fall_with_yield():
    assert peak(AISI_96, C, "ETF", fy=700) == approx(4 * 1.34 * 6.9 * 187 * 1.25, rel=1e-3)


@pytest.mark.parametrize("id", ["aisi-1996-crippling", "s136-94-crippling"])
def test_a_row_that_no_source_confirms_says_so(id):
    assert formula(id).evaluate(member(C, "ETF")).note == ""
    for unconfirmed in (member(C, "EOF"), *(member(I, test) for test in CRIPPLING_TESTS)):
        assert "unconfirmed" in formula(id).evaluate(unconfirmed).note


@given(st.sampled_from(CRIPPLING_TESTS), st.floats(0.5, 4), st.floats(200, 550), st.booleans())
def test_aisi_s100_grows_with_yield_and_with_the_square_of_size(test, scale, fy, fastened):
    small = member(C, test, fastened=fastened)
    section = shapes.channel(*(scale * size for size in (208, 70, 2, 2, 20)))
    large = replace(member(section, test, fy, 50 * scale), fastened=fastened)
    expected = scale**2 * fy / 342 * S100.evaluate(small).values["peak"]
    assert S100.evaluate(large).values["peak"] == approx(expected)


S136, BESHARA = formula("s136-94-crippling"), formula("beshara-2000-crippling")


def test_a_short_itf_specimen_takes_the_eurocodes_end_equation():
    """c = 125 mm is less than 1.5 hw. By hand: k1 k2 (6.66 - H/64)(1 + 0.01 s) t^2 fy."""
    found = EN.evaluate(member(shapes.channel(200, 60, 1.5, 3, 15), "ITF", fy=350, length=300))
    assert found.values["peak"] == approx(3375, abs=1)
    assert found.note == "by the ETF equation, as the bearing is 0.63 hw from the end"


@pytest.mark.parametrize("code", [EN, AISI_96, S136], ids=lambda code: code.id)
@pytest.mark.parametrize("section", [C, HAT])
@pytest.mark.parametrize(
    ("test", "given", "case"),
    [
        ("ITF", {"length": 640}, "ETF"),
        ("ITF", {"length": 680}, "ITF"),
        ("ETF", {"overhang": 320}, "ITF"),
        ("ETF", {"overhang": 320, "length": 400}, "ETF"),
        ("EOF", {"span": 690}, "ETF"),
        ("EOF", {"span": 730}, "EOF"),
        ("IOF", {"span": 690}, "ITF"),
        ("IOF", {"span": 400}, "ETF"),
    ],
)
def test_the_distances_choose_the_equation(code, section, test, given, case):
    """1.5 h is 300 mm, and 1.5 hw is 309."""
    assert peak(code, section, test, **given) == approx(peak(code, section, case))


def test_an_end_support_of_a_hat_with_a_long_overhang_keeps_the_short_bearing_length():
    """Category 2, but with all the shear on one side, so that la = 10 mm."""
    assert peak(EN, HAT, "EOF", overhang=400) == approx(0.115 / 0.057 * peak(EN, HAT, "EOF"))


@pytest.mark.parametrize(
    ("code", "outside", "breach"),
    [
        (S100, member(HAT, "ITF", fastened=True, length=450), "overhang/h = 1 is below 1.5"),
        (S100, member(I, "ITF", length=450), "overhang/h = 1 is below 1.5"),
        (S100, member(C, "IOF", span=500), "clear distance/h = 1 is below 1.5"),
        (S100, member(C, "EOF", span=500), "clear distance/h = 1 is below 1.5"),
        (BESHARA, member(Z, "ITF", fastened=True, length=450), "overhang/h = 1 is below 1.5"),
        (BESHARA, member(Z, "ETF", fastened=True, overhang=400), "overhang/h = 2 is above 1.5"),
        (formula("aisi-1980"), member(HAT, "IOF", span=500), "clear distance/h = 1 is below 1.5"),
        (
            formula("aisi-s100-16-bending-crippling"),
            member(C, "bending", shear_span=250),
            "clear distance/h = 1 is below 1.5",
        ),
    ],
)
def test_the_other_formulas_flag_a_test_that_is_not_their_load_case(code, outside, breach):
    assert code.evaluate(outside).breaches == (breach,)


@pytest.mark.parametrize("code", [S100, EN, AISI_96, S136], ids=lambda code: code.id)
def test_a_swaged_web_is_one_web_and_outside_the_limits(code):
    top, bottom = [(45, 88), (45, 100), (0, 100)], [(0, 0), (45, 0), (45, 12)]
    swage = [(0, 72), (0.5, 62), (0.5, 38), (0, 28)]
    flat, swaged = (
        code.evaluate(member(shapes.polyline(top + web + bottom, 1.2, 2), "ETF")) for web in ([], swage)
    )
    assert swaged.values == approx(flat.values)
    assert (flat.breaches, swaged.breaches) == ((), ("the formula does not cover web stiffeners",))


def test_a_sloping_web_is_measured_in_its_plane():
    """Sharp corners, and webs at 60 degrees. G5 takes sin(theta), and Table G5-4 is for upright webs."""
    run = 100 / sqrt(3)
    right = [(40, 100), (40 + run, 0), (70 + run, 0)]
    hat = member(shapes.polyline([(-x, y) for x, y in right[::-1]] + right, 2), "IOF")
    found, h = S100.evaluate(hat), 99 / (sqrt(3) / 2)
    assert found.values["peak"] == approx(17 * T2FY * sqrt(3) / 2 * 1.65 * (1 - 0.04 * sqrt(h / 2)))
    assert found.breaches == ("web angle = 60 is below 90",)
    upright = member(shapes.hat(102, 80, 30, 2, 0), "IOF")
    assert EN.evaluate(hat).values["peak"] == approx(
        EN.evaluate(upright).values["peak"] * (2.4 + 4 / 9) / 3.4
    )
