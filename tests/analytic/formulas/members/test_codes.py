"""Today's codes and the classical rules, against their equations worked through for one section at a time."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from analytic.formulas.effective.elements import Element
from analytic.formulas.effective.rules import Plate, Sheet
from analytic.formulas.members import aisi_s100_16, en_1993_1_5
from analytic.formulas.registry import formula
from analytic.member import Member
from analytic.sections import shapes
from analytic.steels.steel import Coupon, Steel

E, FY = 203000, 350
AISI, EUROCODE = formula("aisi-s100-16-effective-width"), formula("en-1993-1-5-effective-width")
H3, G5 = formula("aisi-s100-16-bending-crippling"), formula("aisi-s100-16-crippling")
TUBE = shapes.tube(106, 106, 1, 2)


def member(section, test="stub", fy=FY, **rig):
    return Member(section, (Steel((Coupon(fy),), E=E),) * len(section.parts), test, **rig)


def peak(method, member):
    return method.evaluate(member).values["peak"]


def slenderness(k, ratio, stress=FY):
    return ratio * math.sqrt(stress * 12 * 0.91 / (k * math.pi**2 * E))


def rho(k, ratio, stress=FY):
    x = slenderness(k, ratio, stress)
    return 1 if x <= 0.673 else (1 - 0.22 / x) / x


ROOT = math.sqrt(E / FY)
EURO = 100 / (28.4 * math.sqrt(235 / FY) * 2)


@pytest.mark.parametrize(
    ("id", "width"),
    [
        ("von-karman-effective-width", 1.9 * ROOT),
        ("winter-effective-width", 1.9 * ROOT * (1 - 0.415 * ROOT / 100)),
        ("aisi-s100-16-effective-width", 100 * rho(4, 100)),
        ("en-1993-1-5-effective-width", 100 * (EURO - 0.22) / EURO**2),
    ],
)
def test_a_square_tube_is_four_plates_and_its_corners(id, width):
    assert peak(formula(id), member(TUBE)) == approx(FY * (4 * width + 2 * math.pi * 2.5))


def test_the_weakest_flat_sets_the_elastic_buckling_load():
    section = shapes.channel(106, 53, 1, 2)
    prediction = formula("elastic-plate-buckling").evaluate(member(section))
    assert prediction.values["buckling"] == approx(section.area * FY / slenderness(0.43, 50) ** 2)
    assert prediction.note == "the flange buckles first"


@pytest.mark.parametrize(("lip", "angle"), [(8, 90), (12, 90), (25, 90), (20, 50)])
def test_aisi_lipped_flange_with_weak_adequate_and_sloping_lips(lip, angle):
    """Appendix 1, section 1.3."""
    section, t = shapes.zed(150, 60, 1.5, 3, lip, angle), 1.5
    setback = 4.5 * math.tan(math.radians(angle) / 2)
    h, w, d = 141, 60 - 4.5 - setback, lip - setback
    x = w / t / (1.28 * ROOT)
    needed = t**4 * min(399 * (x - 0.328) ** 3, 115 * x + 5)
    RI = min(d**3 * t * math.sin(math.radians(angle)) ** 2 / 12 / needed, 1)
    k = (3.57 if lip / w <= 0.25 else 4.82 - 5 * lip / w) * RI ** max(0.582 - x / 4, 1 / 3) + 0.43
    lost = h * (1 - rho(4, h / t)) + 2 * w * (1 - rho(k, w / t)) + 2 * d * (1 - RI * rho(0.43, d / t))
    assert peak(AISI, member(section)) == approx(FY * (section.area - t * lost))


@pytest.mark.parametrize("width", [30, 80])
def test_aisi_beam_with_a_slender_web_by_repeated_substitution(width):
    """Section 1.2.1 on a sharp-cornered box. The two widths lie each side of depth/width = 4."""
    section = shapes.polyline([(0, 0), (width, 0), (width, 200), (0, 200)], 1, closed=True)
    depth = 100
    for _ in range(60):
        f1, psi = FY * depth / (depth + 0.5), (200 - depth) / depth
        be = 200 * rho(4 + 2 * (1 + psi) ** 3 + 2 * (1 + psi), 200, f1)
        b1 = be / (3 + psi)
        gap = max(depth - b1 - (be / 2 if width == 80 else be / (1 + psi) - b1), 0)
        lines = [(width * rho(4, width), 0), (width, 200), (400, 100), (-2 * gap, b1 + gap / 2)]
        depth = sum(a * y for a, y in lines) / sum(a for a, _ in lines)
    inertia = sum(a * (y - depth) ** 2 for a, y in lines) + 2 * (200**3 - gap**3) / 12
    assert gap > 5
    assert peak(AISI, member(section, "bending")) == approx(FY * inertia / (depth + 0.5))


def plate(width, start, end):
    return Plate(Element("flat", 0, (0, 0), (0, width), 1, (None, None)), Sheet(E, 0.3, FY), start, end)


RELIEVED = slenderness(0.57 + 0.21 * 0.5 + 0.07 * 0.25, 60)


@pytest.mark.parametrize(
    ("root", "tip", "share"),
    [
        (FY, FY / 2, rho(0.578 / 0.84, 60)),
        (FY / 2, FY, rho(0.57 - 0.21 * 0.5 + 0.07 * 0.25, 60)),
        (-FY / 2, FY, 1.5 * (1 - 0.22 * 1.5 / RELIEVED) / RELIEVED),
        (FY, -FY / 4, 0.75 * rho(1.70 + 5 / 4 + 17.1 / 16, 60) + 0.25),
        (FY, -2 * FY, 1),
    ],
)
def test_aisi_outstands_under_a_gradient(root, tip, share):
    """Section 1.2.2, in the standard's own unsigned psi."""
    rules = aisi_s100_16.Appendix1(aisi_s100_16.COEFFICIENTS)
    assert rules.unstiffened(plate(60, root, tip)) == approx((60 * share, 0))


def eurocode_k(start, end, stiffened):
    rules = en_1993_1_5.PlateRule(EUROCODE.variants[0].coefficients)
    recorded = replace(plate(60, start, end), steps=[])
    rules.stiffened(recorded, None) if stiffened else rules.unstiffened(recorded)
    return next(step.value for step in recorded.steps if step.symbol == "k")


@pytest.mark.parametrize(("psi", "k"), [(1, 4.0), (0, 7.81), (-1, 23.9)])
def test_eurocode_internal_coefficients_of_table_4_1(psi, k):
    assert eurocode_k(FY, psi * FY, stiffened=True) == approx(k, rel=1e-3)


@pytest.mark.parametrize(
    ("psi", "at_tip", "k"),
    [(1, True, 0.43), (0, True, 0.57), (-1, True, 0.85), (0, False, 1.7), (-1, False, 23.8)],
)
def test_eurocode_outstand_coefficients_of_table_4_2(psi, at_tip, k):
    stresses = (psi * FY, FY) if at_tip else (FY, psi * FY)
    assert eurocode_k(*stresses, stiffened=False) == approx(k)


def test_eurocode_web_in_bending_and_outstand_in_compression():
    rules, epsilon = en_1993_1_5.PlateRule(EUROCODE.variants[0].coefficients), math.sqrt(235 / FY)
    x = 200 / (28.4 * epsilon * math.sqrt(23.92))
    kept = 100 * (x - 0.11) / x**2
    assert rules.stiffened(plate(200, FY, -FY), None) == approx((0.4 * kept, 100 + 0.6 * kept))
    x = 30 / (28.4 * epsilon * math.sqrt(0.43))
    assert rules.unstiffened(plate(30, FY, FY)) == approx((30 * (x - 0.188) / x**2, 0))


@pytest.mark.parametrize(
    ("method", "column", "limit"),
    [
        (AISI, member(TUBE, fy=600), "fy"),
        (AISI, member(shapes.channel(100, 70, 1, 2)), "unstiffened w/t"),
        (AISI, member(shapes.channel(100, 80, 1, 2, lip=8)), "weakly lipped w/t"),
        (AISI, member(shapes.channel(100, 50, 1, 2, lip=15, lip_angle=145)), "lip angle"),
        (AISI, member(shapes.channel(250, 50, 1, 2, lip=15), "bending"), "h/t"),
        (EUROCODE, member(shapes.channel(100, 50, 1, 2, lip=15)), "edge stiffeners"),
    ],
)
def test_outside_a_limit_there_is_a_value_and_the_limit_is_named(method, column, limit):
    prediction = method.evaluate(column)
    assert [breach.split(" = ")[0] for breach in prediction.breaches] == [limit]
    assert prediction.values["peak"] > 0


CHANNEL = shapes.channel(150, 60, 1.5, 3, lip=18)


@pytest.mark.parametrize(
    ("section", "webs", "shear_span", "weight", "limit"),
    [
        (CHANNEL, 1, 800, 0.91, 1.33),
        (shapes.hat(100, 80, 30, 1.5, 3), 2, 400, 0.91, 1.33),
        (shapes.back_to_back(CHANNEL), 2, 400, 0.88, 1.46),
    ],
)
def test_h3_puts_a_beam_on_its_interaction_line(section, webs, shear_span, weight, limit):
    beam = member(section, "bending", span=3 * shear_span, shear_span=shear_span, bearing=50)
    M, Mn, Pn = peak(H3, beam), peak(AISI, beam), peak(G5, replace(beam, test="IOF"))
    assert weight * M / shear_span / webs / Pn + M / Mn == approx(limit)


def test_h3_never_exceeds_either_strength_alone():
    short, long = (member(CHANNEL, "IOF", span=span, bearing=50) for span in (300, 30000))
    assert peak(H3, short) == approx(peak(G5, short))
    assert peak(H3, long) == approx(4 * peak(AISI, member(CHANNEL, "bending")) / 30000)
    assert H3.evaluate(long).note.startswith("bending governs")


def test_two_loads_at_midspan_are_one_interior_load():
    beam = member(CHANNEL, "bending", span=1500, shear_span=750, bearing=50)
    assert peak(H3, beam) == approx(peak(H3, member(CHANNEL, "IOF", span=1500, bearing=50)) * 1500 / 4)


def test_h3_carries_the_limits_of_the_crippling_table_and_needs_a_span():
    wide = member(shapes.channel(150, 60, 1.5, 9, lip=22), "IOF", span=1500, bearing=50)
    assert H3.evaluate(wide).breaches == ("r/t = 6 is above 5",)
    assert H3.variant(replace(wide, span=None)) is None
