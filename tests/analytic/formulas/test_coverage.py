"""What a formula covers: the features and materials that it declares, and a shape however it is given."""

from dataclasses import dataclass, replace

import pytest
from pytest import approx

from analytic.formulas.formula import CriticalLoads, Formula, FormulaError, Variant, Working
from analytic.formulas.members.common import LOST_EDGE
from analytic.formulas.registry import FORMULAS, formula, register
from analytic.member import Feature, Member
from analytic.sections import shapes
from analytic.steels.steel import Coupon, Steel
from studies.calibrate.rule import Rule

STEEL = Steel((Coupon(350, 450, proportional_limit=250),))
C, HAT = shapes.channel(150, 60, 1.5, 3, 18), shapes.hat(60, 50, 25, 1.5, 3)
NAMED = C, shapes.channel(100, 40, 2, 2), shapes.zed(150, 60, 1.5, 3, 18, 50), HAT, shapes.tube(60, 60, 2, 3)
SETUPS = {
    "stub": {"length": 2000, "strain_rate": 1.0},
    "bending": {"span": 1200, "shear_span": 400, "bearing": 50},
    **{test: {"bearing": 50, "fastened": True} for test in ("EOF", "IOF", "ETF", "ITF")},
}
MINE = Formula("mine", "", "", "", (Variant({"test": ("stub",)}),), lambda member, c: Working({"peak": 1.0}))


@dataclass(frozen=True)
class Dimples(Feature):
    name = "dimples"


def predictions(member):
    return {
        each.id: each.evaluate(member, dict.fromkeys(each.user_coefficients, 2.0), CriticalLoads(1e6, 2e6))
        for each in FORMULAS
        if each.variant(member)
    }


@pytest.mark.parametrize("test", SETUPS)
def test_no_built_in_formula_is_within_its_limits_for_an_unknown_feature(test):
    found = predictions(Member(HAT, (STEEL,), test, features=(Dimples(),), **SETUPS[test]))
    assert found and all("the formula does not cover dimples" in each.breaches for each in found.values())


def test_a_beam_is_flagged_where_its_extreme_fibre_is_lost_and_the_rule_for_that_is_not_known():
    def flagged(section, test="bending"):
        found = predictions(Member(section, (STEEL,), test))
        return {id for id, each in found.items() if LOST_EDGE in each.uncovered}

    eurocodes = {"en-1993-1-3-effective-section", "en-1993-1-5-effective-width"}
    assert flagged(shapes.angle(60, 1.25, 2)) - {"en-1993-1-4"} == eurocodes | {"s136-94-effective-width"}
    assert not flagged(shapes.angle(60, 4, 2)) & eurocodes  # by which its upright leg is fully effective
    assert not flagged(shapes.angle(60, 1.25, 2), "stub")
    assert not flagged(shapes.channel(100, 60, 1.25, 2))  # its slender flange lies level


def test_a_users_formula_covers_only_the_features_that_it_declares():
    dimpled, declared = (
        Member(C, (STEEL,), "stub", features=(Dimples(),)),
        replace(MINE, features=("dimples",)),
    )
    assert (MINE.evaluate(dimpled).undeclared, declared.evaluate(dimpled).breaches) == (("dimples",), ())
    assert (Rule(MINE).estimate(dimpled).inside, Rule(declared).estimate(dimpled).inside) == (False, True)


def test_a_formula_covers_only_the_materials_that_it_declares():
    @dataclass(frozen=True)
    class Stainless(Steel):
        material: str = "austenitic"

        def __post_init__(self):
            """A formula needs only the material's name, not its curves."""

    stub = Member(C, (Stainless(STEEL.coupons),), "stub")
    found = predictions(stub)
    assert found.pop("en-1993-1-4").undeclared == ()
    assert all(each.undeclared == ("austenitic steel",) for each in found.values())
    assert MINE.evaluate(stub).breaches == ("the formula does not cover austenitic steel",)
    assert replace(MINE, materials=("austenitic",)).evaluate(stub).breaches == ()


def test_features_must_be_listed():
    with pytest.raises(FormulaError, match="must list its features"):
        register(replace(MINE, features="dimples"))


def test_only_the_direct_strength_method_covers_a_branched_section():
    eye = shapes.polyline([(-50, 0), (50, 0), (0, 0), (0, 200), (-50, 200), (50, 200)], 2)
    found = predictions(Member(eye, (STEEL,) * len(eye.parts), "stub"))
    assert [id for id, each in found.items() if not each.breaches] == ["aisi-s100-16-dsm", "aisi-s100-24-dsm"]
    assert found["aisi-s100-16-dsm"].parameters["unstiffened w/t"] == approx(25)


def test_a_stiffened_web_is_as_deep_as_all_its_flats():
    points = [(60, 0), (0, 0), (0, 150), (8, 160), (0, 170), (0, 320), (60, 320)]
    found = predictions(Member(shapes.polyline(points, 1), (STEEL,), "bending"))
    assert found["aisi-s100-16-dsm"].breaches == ("h/t = 320 is above 300",)
    assert "web stiffeners" in found["aisi-s100-16-effective-width"].undeclared


@pytest.mark.parametrize("section", NAMED)
@pytest.mark.parametrize("test", SETUPS)
def test_a_polyline_gets_the_formulas_and_values_of_the_shape_that_it_draws(section, test):
    part = section.parts[0]
    points = [(7 - x, y + 30) for x, y in part.points[::-1]]
    drawn = shapes.polyline(points, part.thickness, part.radius, closed=part.closed)
    named, found = (predictions(Member(each, (STEEL,), test, **SETUPS[test])) for each in (section, drawn))
    assert list(found) == list(named)
    for id, expected in named.items():
        assert (found[id].values, found[id].breaches) == (approx(expected.values), expected.breaches), id


def test_sharp_corners_get_no_corner_strength():
    sharp = Member(shapes.polyline(HAT.parts[0].points, 1.5), (STEEL,), "bending", **SETUPS["bending"])
    assert formula("pan-1991-static-cold-work").variant(sharp) is None
    assert all(each.values.get("peak", 1) > 0 for each in predictions(sharp).values())


def test_a_rounded_point_inside_a_straight_wall_changes_nothing():
    plain = [(-73, 20), (-57, 0), (0, 0), (0, 200), (57, 200), (73, 180)]
    dotted = [plain[0], (-67.67, 13.33), *plain[1:-1], (67.67, 186.67), plain[-1]]
    for points in (plain, dotted):
        stub = Member(shapes.polyline(points, 1), (Steel((Coupon(380),)),), "stub", length=603)
        found = formula("aisi-s100-16-effective-width").evaluate(stub)
        assert (found.values["peak"], found.breaches) == (approx(50.1e3, abs=50), ())
