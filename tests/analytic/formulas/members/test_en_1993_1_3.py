"""EN 1993-1-3's effective section, against a published example and calculations written out here."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from analytic.formulas.explanation import explain
from analytic.formulas.formula import CriticalLoads, FormulaError
from analytic.formulas.registry import formula
from analytic.member import Member
from analytic.sections import shapes
from analytic.sections.properties import properties
from analytic.setups import Beam, Column, Stub
from analytic.steels.steel import Coupon, Steel
from tests.analytic.formulas.test_explanation import check_formula

EN = formula("en-1993-1-3-effective-section")
E, G, FY = 210000, 210000 / 2.6, 350
STEEL = Steel((Coupon(FY),), E=E)
EXAMPLE = shapes.polyline([(64, 19.8), (64, 0), (0, 0), (0, 198), (72, 198), (72, 178.2)], 1.96, 3)
STUD = shapes.channel(150, 60, 1.5, 3, lip=18)
GROOVES = {"web_stiffener_depth": 8, "flange_stiffener_depth": 6}
SECTIONS = {
    "sigma": shapes.sigma(200, 65, 1.5, 3, lip=20),
    "rack": shapes.rack(90, 60, 1.2, 2, lip=15, rear_flange=15),
    "z": shapes.zed(200, 70, 1.5, 4, 20, 50),
    "hat": shapes.hat(60, 100, 25, 1, 2),
    "deck": shapes.with_stiffeners(shapes.deck(100, 120, 0.8, 3, web_angle=65), **GROOVES),
    "tube": shapes.with_stiffeners(shapes.tube(200, 150, 1.5, 3), web_stiffeners=2, **GROOVES),
    "angle": shapes.angle(60, 2, 3, width=40),
    "closed hat": shapes.closed_hat(shapes.hat(60, 100, 25, 1, 2)),
    "i": shapes.back_to_back(STUD),
}


def member(section, setup):
    return Member(section, (STEEL,) * len(section.parts), setup)


def peak(section, setup, **coefficients):
    return EN.evaluate(member(section, setup), coefficients).values["peak"]


def steps(section, setup):
    """The values by symbol, in each part of the explanation by its title."""
    parts = explain(EN, member(section, setup)).parts
    return [(part.title, {step.symbol: step.value for step in part.steps}) for part in parts]


def first(found, words):
    return next(values for title, values in found if words in title)


def rho(ratio, k, term=0.22):
    slenderness = ratio / (28.4 * math.sqrt(235 / FY * k))
    return min((slenderness - term) / slenderness**2, 1) if slenderness > 0.673 else 1


def chi(resistance, critical, alpha, plateau=0.2):
    squared = resistance / critical
    phi = (1 + alpha * (math.sqrt(squared) - plateau) + squared) / 2
    return min(1 / (phi + math.sqrt(phi**2 - squared)), 1)


def test_each_step_of_the_worked_example_in_bending():
    """Access Steel SX022a (Ungureanu, Ruff and Dubina 2005), as SCIA Engineer's benchmark 38 reprints it."""
    found = steps(EXAMPLE, Beam())
    printed = {
        "Plate 2: flange": {"lambda": 0.789, "rho": 0.914, "b1": 32.9, "b2": 32.9},
        "Plate 1: lip": {"k": 0.5, "lambda": 0.614, "ceff": 19.8},
        "Edge stiffener": {"As": 103.3, "Is": 3663, "b1": 61.73, "K": 0.439, "sigma_cr": 355.78}
        | {"lambda_d": 0.992, "chi_d": 0.753},
        "iterated": {"be_2": 35.9, "chi_d": 0.737},
        "Plate 3: web": {"k": 22.58, "lambda": 0.914, "rho": 0.959, "beff": 97.5, "b1": 39, "b2": 58.5},
        "Effective section": {"Ie": 4.14e6, "Se": 40460, "Mc": 40460 * FY},
    }
    for title, expected in printed.items():
        assert {name: first(found, title)[name] for name in expected} == approx(expected, rel=1e-3), title
    section = first(found, "Effective section")
    assert section["Ie"] / section["yn"] == approx(43260, rel=1e-3)
    (table,) = (part.section for part in explain(EN, member(EXAMPLE, Beam())).parts if part.section)
    assert sum(row["A"] for _, row in table.rows) == approx(689.2, rel=1e-3)


def test_the_same_section_in_compression():
    """Example SX023a has Aeff = 436.7 mm2, as recalled."""
    assert peak(EXAMPLE, Stub()) / FY == approx(436.7, rel=2e-3)


def test_round_corners_count_where_they_may_not_be_neglected():
    """r = 8 t. Each side loses (1 - rho) of its notional width, which runs to the middles of its corners."""
    tube, bp = shapes.tube(101, 101, 1, 8), 83 + 2 * 8.5 * math.sin(math.pi / 4)
    assert peak(tube, Stub()) == approx(FY * (tube.area - 4 * bp * (1 - rho(bp, 4))))
    assert "sharp" not in EN.evaluate(member(tube, Stub())).note
    assert peak(EXAMPLE, Stub(), sharp_radius=0) < peak(EXAMPLE, Stub())


def test_sharp_corners_give_a_stocky_section_no_more_than_its_own_steel():
    tube = shapes.tube(60, 60, 4, 4)
    assert peak(tube, Stub(length=100)) == approx(tube.area * FY)
    assert peak(tube, Beam()) == approx(properties(tube).Ixx / 28 * FY, rel=0.01)


def test_a_lip_under_a_fifth_of_the_flange_is_ignored_and_flagged():
    found = EN.evaluate(member(shapes.channel(101, 51, 1, 0, lip=8), Stub()))
    assert found.values["peak"] == approx(FY * (100 * rho(100, 4) + 2 * 50 * rho(50, 0.43, 0.188)))
    assert found.breaches == ("c/b = 0.1569 is below 0.2",)


def test_a_double_fold_joins_the_stiffener():
    points = [(65, 20), (80, 20), (80, 0), (0, 0), (0, 150), (80, 150), (80, 130), (65, 130)]
    section = shapes.polyline(points, 1)
    be2, d = 40 * rho(80, 4), 15 * rho(15, 0.43, 0.188)
    area = be2 + 20 + d
    level = (20 * 10 + d * 20) / area
    inertia = be2 * level**2 + 20**3 / 12 + 20 * (10 - level) ** 2 + d * (20 - level) ** 2 + (be2 + d) / 12
    found = first(steps(section, Beam()), "Edge stiffener")
    assert (found["As"], found["Is"]) == approx((area, inertia))
    assert found["b1"] == approx(80 - (be2**2 + d**2) / 2 / area)
    assert "double fold is recalled" in EN.evaluate(member(section, Beam())).note


def crowned(*grooves, width=240):
    """A hat with V grooves 20 wide and 10 deep in its crown."""
    crown = [point for x in grooves for point in ((x - 10, 80), (x, 70), (x + 10, 80))]
    return shapes.polyline([(-40, 0), (0, 0), (0, 80), *crown, (width, 80), (width, 0), (width + 40, 0)], 1)


def test_an_intermediate_stiffener_rests_on_a_simply_supported_strip():
    flats, groove = 110 * rho(110, 4), 2 * math.hypot(10, 10)
    area, level = flats + groove, groove * 5 / (flats + groove)
    inertia = flats * (level**2 + 1 / 12) + groove * ((5 - level) ** 2 + 100 / 12 + 0.5 / 12)
    spring = 48 * E / (12 * 0.91) / 240**3
    found = first(steps(crowned(120), Beam()), "Intermediate stiffener")
    assert found["sigma_cr"] == approx(2 * math.sqrt(spring * E * inertia) / area)
    assert found["chi_d"] == approx(0.66 / math.sqrt(FY / found["sigma_cr"]))
    assert peak(crowned(), Beam()) < peak(crowned(120), Beam()) < peak(crowned(120), Beam(), spring=1e6)


def test_two_stiffeners_buckle_together():
    """A beam under two loads, each b1 from a support, deflects there by b1^2 (3 b - 4 b1) / (6 D)."""
    found = first(steps(crowned(80, 160), Beam()), "Intermediate stiffener")
    b1 = min(found["b1"], found["b2"])
    assert found["K"] == approx(6 * E / (12 * 0.91) / (b1**2 * (3 * 240 - 4 * b1)))


def test_sheeting_has_its_own_equation_for_a_central_groove():
    deck = shapes.with_stiffeners(shapes.deck(60, 150, 0.8, None, web_angle=60), flange_stiffener_depth=8)
    found = first(steps(deck, Beam()), "Intermediate stiffener")
    bp, bs = found["bp"], 2 * math.hypot(8, 8)
    expected = 4.2 * E / found["As"] * math.sqrt(found["Is"] * 0.8**3 / (4 * bp**2 * (2 * bp + 3 * bs)))
    assert (found["bs"], found["sigma_cr"]) == approx((bs, expected))


def test_a_stiffener_in_tension_is_left_whole():
    titles = [title for title, _ in steps(SECTIONS["sigma"], Beam())]
    assert [title.split()[0] for title in titles if ": plates" in title] == ["Edge", "Intermediate"]


def test_a_fixed_column_buckles_with_twist_on_curve_b_and_the_shift_bends_nothing():
    gross, KL, squash = properties(STUD), 1500, peak(STUD, Stub(length=100))
    x0 = gross.centroid[0] - gross.shear_centre[0]
    polar = (gross.Ixx + gross.Iyy) / gross.area + x0**2
    major, twist = (
        math.pi**2 * E * gross.Ixx / KL**2,
        (G * gross.J + math.pi**2 * E * gross.Cw / KL**2) / polar,
    )
    beta = 1 - x0**2 / polar
    critical = (major + twist - math.sqrt((major + twist) ** 2 - 4 * beta * major * twist)) / (2 * beta)
    found = EN.evaluate(member(STUD, Column(length=3000, ends="fixed", eccentricity=10)))
    assert found.values["peak"] == approx(chi(squash, critical, 0.34) * squash, rel=2e-3)
    assert "flexural-torsional" in found.note and not found.breaches
    assert peak(STUD, Stub(length=3000)) == approx(found.values["peak"])


def test_a_pinned_column_is_bent_by_the_shift_of_its_centroid():
    """A plain channel's flanges lose their tips, so the load comes to stand on their side."""
    section = shapes.polyline([(40, 0), (0, 0), (0, 60), (40, 60)], 2)
    flange = 40 * rho(20, 0.43, 0.188)
    squash, shift = FY * 2 * (60 + 2 * flange), 40**2 / 140 - flange**2 / (60 + 2 * flange)
    buckling = chi(squash, math.pi**2 * E * properties(section).Iyy / 1500**2, 0.49) * squash
    psi = -(40**2 / 140) / (40 - 40**2 / 140)
    kept = 40 - (1 - rho(20, 0.57 - 0.21 * psi + 0.07 * psi**2, 0.188)) * 40 / (1 - psi)
    axis = kept**2 / (60 + 2 * kept)
    inertia = 2 * (2 * kept**3 / 3 - (60 + 2 * kept) * axis**2)
    force = peak(section, Column(length=1500, pin_axis="minor"))
    moment = inertia / (40 - axis) * FY
    # psi is read again once the flanges are effective, which moves it a little.
    assert (force / buckling) ** 0.8 + (force * shift / moment) ** 0.8 == approx(1, rel=2e-3)


def test_a_favourable_shift_is_neglected():
    def arm(eccentricity):
        found = first(steps(STUD, Column(length=1000, eccentricity=eccentricity)), "minor axis")
        return found["e_z"], found["eN"]

    shift = arm(0)[1]
    assert shift > 0  # the web loses most, so the centroid moves towards the lips
    assert [arm(e)[0] for e in (-10, 0, shift, 10)] == approx([10 + shift, shift, shift, 10])


def test_an_unbraced_beam_buckles_laterally_on_curve_b():
    gross, braced, length = properties(STUD), peak(STUD, Beam()), 2500
    euler = math.pi**2 * E / length**2
    critical = math.sqrt(euler * gross.Iyy * (G * gross.J + euler * gross.Cw))
    found = peak(STUD, Beam(length=length, unbraced_length=length))
    assert found == approx(chi(braced, critical, 0.34) * braced, rel=2e-3)


def test_a_column_bent_about_its_major_axis_may_buckle_laterally():
    found = steps(STUD, Column(length=2500, pin_axis="major", eccentricity=30))
    values = {name: value for _, part in found for name, value in part.items()}
    assert values["Mc_y"] == approx(peak(STUD, Beam()))
    assert values["Mb_y"] == approx(chi(values["Mc_y"], values["Mcr"], 0.34) * values["Mc_y"])
    assert (values["Nr"] / values["Nb"]) ** 0.8 + (values["Nr"] * 30 / values["Mb_y"]) ** 0.8 == approx(1)


def test_a_given_buckling_load_is_used():
    column = replace(member(STUD, Column(length=2000, ends="fixed")), critical=CriticalLoads(overall=5e4))
    squash = peak(STUD, Stub(length=100))
    assert EN.evaluate(column).values["peak"] == approx(chi(squash, 5e4, 0.34) * squash)


@pytest.mark.parametrize("name", SECTIONS)
def test_every_kind_of_section_has_steps_that_add_up(name):
    section = SECTIONS[name]
    for setup in (Beam(), Column(length=2000, eccentricity=5)):
        check_formula(EN, member(section, setup))
    assert 0 < peak(section, Column(length=2000)) < peak(section, Stub(length=100)) <= section.area * FY
    assert 0 < peak(section, Beam()) < properties(section).Zx * FY


@pytest.mark.parametrize("name", ["sigma", "rack", "z", "hat"])
def test_a_drawing_in_the_other_direction_gives_the_same(name):
    (part,) = SECTIONS[name].parts
    drawn = shapes.polyline([(7 - x, y + 30) for x, y in part.points[::-1]], part.thickness, part.radius)
    for setup in (Beam(), Column(length=2000)):
        assert peak(drawn, setup) == approx(peak(SECTIONS[name], setup), rel=1e-5)


@pytest.mark.parametrize(
    ("section", "breach"),
    [
        (shapes.channel(200, 70, 1, 2, lip=20), "b/t = 70 is above 60"),
        (shapes.channel(100, 40, 1, 2, lip=30), "c/b = 0.75 is above 0.6"),
        (shapes.channel(100, 60, 1, 2), "unlipped b/t = 60 is above 50"),
        (shapes.zed(150, 50, 1, 2, 18, 40), "lip angle = 40 is below 45"),
        (shapes.angle(60, 2, 3, lip=15), "stiffeners with no web to hold them = 2 is above 0"),
    ],
)
def test_limits(section, breach):
    assert EN.evaluate(member(section, Stub())).breaches == (breach,)


@pytest.mark.parametrize(
    ("test", "alpha", "la"), [("EOF", 0.075, 10), ("IOF", 0.15, 100), ("ITF", 0.075, 10)]
)
def test_a_deck_cripples_as_sheeting(test, alpha, la):
    deck = Member(shapes.deck(80, 100, 1, 4, web_angle=60), (STEEL,), test, bearing=100)
    found = formula("en-1993-1-3-crippling").evaluate(deck)
    expected = alpha * math.sqrt(FY * E) * 0.8 * (0.5 + math.sqrt(0.02 * la)) * (2.4 + 4 / 9)
    assert (found.values["peak"], found.breaches) == (approx(expected), ())


def test_a_stiffened_web_gets_the_reason_why_its_crippling_is_not_covered():
    found = formula("en-1993-1-3-crippling").evaluate(Member(SECTIONS["sigma"], (STEEL,), "IOF", bearing=50))
    assert found.undeclared == ("web stiffeners",) and "6.1.7.4" in found.note


def test_holes_are_not_covered():
    holed = member(STUD, Stub(length=450)).with_inputs(hole_depth=40)
    assert EN.evaluate(holed).breaches == ("the formula does not cover web holes",)


def test_a_foundation_of_no_stiffness_is_refused():
    with pytest.raises(FormulaError, match="spring must be positive"):
        peak(STUD, Stub(), spring=0)
