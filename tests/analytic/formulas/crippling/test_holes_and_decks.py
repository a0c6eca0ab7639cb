"""AISI S100-16, G6 and Table G5-5, against hand calculations."""

import math

import pytest
from pytest import approx

from analytic.formulas.crippling.web import loaded_web
from analytic.formulas.registry import formula
from analytic.member import Member
from analytic.sections import shapes
from analytic.steels.steel import Coupon, Steel
from tests.analytic.formulas.test_explanation import check_every_formula

G5 = formula("aisi-s100-16-crippling")
C = shapes.channel(208, 70, 2, 2, 20)  # h = 200


def member(test, section=C, **given):
    return Member(section, (Steel((Coupon(350),)),), test, **{"bearing": 100, "fastened": True} | given)


@pytest.mark.parametrize(
    ("test", "dh", "x", "Rc"),
    [
        ("EOF", 100, 120, 1.01 - 0.325 * 0.5 + 0.083 * 0.6),
        ("IOF", 100, 40, 0.90 - 0.047 * 0.5 + 0.053 * 0.2),
        ("IOF", 100, 0, 0.90 - 0.047 * 0.5),
        ("EOF", 20, 200, 1),
    ],
)
def test_a_hole_multiplies_the_strength_by_rc(test, dh, x, Rc):
    holed = member(test, hole_depth=dh, hole_distance=x)
    found = G5.evaluate(holed)
    assert found.values["peak"] == approx(Rc * G5.evaluate(member(test)).values["peak"])
    assert (found.parameters["dh/h"], found.parameters["x/h"], found.breaches) == (dh / 200, x / 200, ())
    check_every_formula(holed)


def test_the_nearest_of_repeated_holes_may_lie_behind_the_bearing():
    """The holes are centred 450 mm past the bearing's first edge, and 100 mm before it."""
    found = G5.evaluate(member("IOF", hole_depth=60, hole_distance=320, hole_spacing=550))
    assert (found.parameters["x/h"], found.breaches) == (approx(70 / 200), ())


@pytest.mark.parametrize(
    ("test", "given", "breach"),
    [
        ("IOF", {"hole_depth": 150}, "dh/h = 0.75 is above 0.7"),
        ("IOF", {"hole_depth": 12}, "dh = 12 is below 14.3"),
        ("IOF", {"hole_depth": 160, "section": shapes.channel(308, 70, 2, 2, 20)}, "dh = 160 is above 152.4"),
        ("IOF", {"hole_depth": 70, "hole_length": 100}, "slot depth = 70 is above 63.5"),
        ("IOF", {"hole_length": 120}, "slot length = 120 is above 114.3"),
        ("IOF", {"hole_spacing": 450}, "hole gap = 400 is below 457"),
        ("IOF", {"bearing": 70}, "N at a hole = 70 is below 76.2"),
        ("EOF", {"bearing": 25, "hole_distance": 200}, "N at a hole = 25 is below 25.4"),
        ("EOF", {"hole_distance": 4}, "hole to end/depth = 0.5 is below 1"),
        ("IOF", {"hole_distance": None}, "a hole within the bearing"),
        ("ITF", {}, "web holes under two-flange loading"),
        ("IOF", {"section": shapes.zed(208, 70, 2, 2, 20)}, "web holes in any section but a C"),
    ],
)
def test_each_limit_of_g6_is_named(test, given, breach):
    (found,) = G5.evaluate(member(test, **{"hole_depth": 50, "hole_distance": 120} | given)).breaches
    assert breach in found


@pytest.mark.parametrize(
    ("test", "fastened", "row", "phi"),
    [("EOF", False, (3, 0.04, 0.29, 0.028), 0.60), ("ITF", True, (10, 0.11, 0.21, 0.020), 0.85)],
)
def test_a_deck_takes_table_g5_5_with_the_sine_of_its_slope(test, fastened, row, phi):
    deck = shapes.deck(60, 70, 1, 3, ribs=3, web_angle=62.5)
    subject, (C, CR, CN, CH), h = member(test, deck, fastened=fastened), row, deck.webs[0].length
    expected = C * 350 * math.sin(math.radians(62.5)) * (1 - CR * 3**0.5) * (1 + CN * 10) * (1 - CH * h**0.5)
    found = G5.evaluate(subject)
    assert (found.values["peak"], found.breaches) == (approx(expected), ())
    assert G5.variant(subject).factors["phi"] == phi


def test_only_a_deck_may_slope_and_only_to_45_degrees():
    hat, deck = shapes.hat(60, 70, 20, 1, 3, web_angle=70), shapes.deck(60, 70, 1, 3, web_angle=40)
    assert G5.evaluate(member("IOF", hat)).breaches == ("web angle = 70 is below 90",)
    assert G5.evaluate(member("IOF", deck)).breaches == ("web angle = 40 is below 45",)


def test_a_dovetail_keeps_its_drawn_radius_and_flat_and_is_outside_the_limits():
    dovetail, deck = (member("IOF", shapes.deck(60, 70, 1, 3, web_angle=angle)) for angle in (110, 70))
    web, eurocode = loaded_web(dovetail), formula("en-1993-1-3-crippling")
    assert (web.r, web.h) == approx((3, dovetail.section.webs[0].length))
    for rule in (G5, eurocode):
        assert rule.evaluate(dovetail).breaches == ("web angle = 110 is above 90",)
    assert eurocode.evaluate(dovetail).values == approx(eurocode.evaluate(deck).values)
