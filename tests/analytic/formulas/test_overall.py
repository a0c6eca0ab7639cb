"""Overall buckling of columns and unbraced beams, against AISI S100-16, E2, F2 and I1.2."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from analytic.formulas import overall
from analytic.formulas.formula import CriticalLoads
from analytic.formulas.registry import FORMULAS, formula
from analytic.member import Member
from analytic.sections import shapes
from analytic.sections.properties import properties
from analytic.steels.steel import Coupon, Steel
from studies.signature import critical_loads

E, G, FY = 203000, 203000 / 2.6, 350
WIDTH, DSM = formula("aisi-s100-16-effective-width"), formula("aisi-s100-16-dsm")
C, STUD, HAT = (
    shapes.channel(100, 50, 1.5, 3, 15),
    shapes.channel(92, 41, 1.44, 2.2, 12.7),
    shapes.hat(60, 50, 25, 1.5, 3),
)
SKEW = shapes.polyline([(70, 95), (55, 110), (10, 100), (0, 0), (45, -15), (52, 5)], 1.0, 4)


def member(section, test="stub", fy=FY, **given):
    steel = Steel((Coupon(fy, 1.3 * fy, fy_compression=fy, proportional_limit=0.7 * fy),))
    return Member(section, (steel,) * len(section.parts), test, **given)


def peak(method, subject):
    critical = critical_loads(subject) if method.uses_critical_loads else None
    return method.evaluate(subject, critical=critical).values["peak"]


def stresses(section, KL):
    """sex, sey, st and ro of section E2, for a section that is symmetric about x."""
    p, k = properties(section), math.pi**2 * E / KL**2
    ro2 = (p.Ixx + p.Iyy) / p.area + (p.shear_centre[0] - p.centroid[0]) ** 2
    return k * p.Ixx / p.area, k * p.Iyy / p.area, (G * p.J + k * p.Cw) / (p.area * ro2), math.sqrt(ro2)


@pytest.mark.parametrize("length", [1000, 4000, 12000])
def test_a_long_channel_carries_its_effective_area_at_the_stress_of_e2(length):
    p, (sex, sey, st, ro) = properties(C), stresses(C, length / 2)
    beta = 1 - ((p.shear_centre[0] - p.centroid[0]) / ro) ** 2
    Fcre = min(sey, (sex + st - math.sqrt((sex + st) ** 2 - 4 * beta * sex * st)) / (2 * beta))
    Fn = 0.658 ** (FY / Fcre) * FY if 2.25 * Fcre >= FY else 0.877 * Fcre
    found = WIDTH.evaluate(member(C, length=length))
    assert (found.values["peak"], found.breaches) == (approx(peak(WIDTH, member(C, fy=Fn)), rel=1e-3), ())


@pytest.mark.parametrize(
    ("section", "length"), [(C, 300), (C, 370), (shapes.zed(200, 57, 1, 2, 25, 50), 600)]
)
def test_a_stub_column_keeps_its_strength(section, length):
    """Up to 20 radii of gyration, or the three depths that a deep section needs."""
    assert WIDTH.evaluate(member(section, length=length)) == WIDTH.evaluate(member(section))


def test_three_depths_of_a_very_narrow_section_are_no_stub():
    narrow = shapes.channel(300, 30, 2, 2)
    assert peak(WIDTH, member(narrow, length=900)) < 0.9 * peak(WIDTH, member(narrow))


@pytest.mark.parametrize(("section", "share"), [(C, 1), (shapes.zed(100, 50, 1.5, 3, 15), 0.5)])
@pytest.mark.parametrize("length", [1500, 6000])
def test_an_unbraced_beam_carries_its_effective_modulus_at_the_stress_of_f2(section, share, length):
    _, sey, st, ro = stresses(section, length)
    Fcre = share * ro * section.area * math.sqrt(sey * st) / properties(section).Sx_top
    Fn = Fcre if Fcre <= 0.56 * FY else 10 / 9 * FY * (1 - 10 * FY / (36 * Fcre))
    unbraced = member(section, "bending", unbraced_length=length)
    assert peak(WIDTH, unbraced) == approx(peak(WIDTH, member(section, "bending", fy=Fn)), rel=2e-3)


def test_close_braces_take_nothing_off():
    assert peak(WIDTH, member(C, "bending", unbraced_length=400)) == peak(WIDTH, member(C, "bending"))


@pytest.mark.parametrize("section", [SKEW, HAT, shapes.closed_hat(HAT), shapes.channel_pair(C)])
@pytest.mark.parametrize(
    ("test", "given"), [("stub", {"length": 6000}), ("bending", {"unbraced_length": 3000})]
)
def test_beam_theory_agrees_with_the_finite_strips(section, test, given):
    subject = member(section, test, **given)
    assert overall.critical_load(subject) == approx(critical_loads(subject).overall, rel=0.02)


def test_a_given_global_load_is_used():
    given = member(C, critical=CriticalLoads(overall=C.area * FY / 9))
    assert peak(WIDTH, given) == approx(0.877 * C.area * FY / 9)


@pytest.mark.parametrize("method", [WIDTH, DSM], ids=lambda method: method.id)
def test_a_wide_weld_pitch_weakens_a_built_up_column_and_breaks_i1_2(method):
    eye = shapes.back_to_back(STUD)
    close, wide = (member(eye, length=3000, weld_spacing=pitch) for pitch in (50, 1400))
    plain, between = (L / math.sqrt(properties(s).Iyy / s.area) for s, L in ((eye, 1500), (STUD, 1400)))
    Fcre = math.pi**2 * E / (plain**2 + between**2)
    found = method.evaluate(wide, critical=critical_loads(wide))
    assert overall.critical_load(wide) == approx(Fcre * eye.area, rel=0.005)
    if method is DSM:
        expected = 0.877 * critical_loads(wide).overall * plain**2 / (plain**2 + between**2)
    else:
        expected = peak(WIDTH, member(eye, fy=0.877 * Fcre))
    assert found.values["peak"] == approx(expected, rel=0.005)
    assert found.parameters["I1.2 (a/ri)/(KL/r)"] == approx(between / plain, rel=0.005)
    assert len(found.breaches) == 1
    assert method.evaluate(close, critical=critical_loads(close)).breaches == ()


def test_bending_that_does_not_shear_the_welds_is_not_weakened():
    """This double hat is weakest about the axis that crosses both hats."""
    column = member(shapes.double_hat(shapes.hat(80, 30, 15, 1.5, 2)), length=6000, weld_spacing=100)
    assert overall.fastener_factor(column) == 1


SECTIONS = (
    C,
    shapes.channel(100, 40, 2, 2),
    HAT,
    shapes.tube(60, 60, 2, 3),
    shapes.double_hat(HAT),
    shapes.closed_hat(HAT),
)
RIG = {"span": 1e5, "shear_span": 1000, "bearing": 50}
PAIRS = [(member(s, length=200, strain_rate=1.0), {"length": 6000}) for s in SECTIONS]
PAIRS += [(member(s, "bending", strain_rate=1.0, **RIG), {"unbraced_length": 1e5}) for s in SECTIONS]


@pytest.mark.parametrize("method", [f for f in FORMULAS if not f.uses_critical_loads], ids=lambda f: f.id)
def test_every_formula_includes_overall_buckling_or_flags_it(method):
    own = dict.fromkeys(method.user_coefficients, 2.0)
    for short, change in (pair for pair in PAIRS if method.variant(pair[0])):
        long = replace(short, **change)
        if overall.stress_share(long) < 0.8:
            before, after = method.evaluate(short, own), method.evaluate(long, own)
            flagged = any(" slenderness = " in breach for breach in after.breaches)
            assert flagged or after.values["peak"] < before.values["peak"]


def test_a_mode_with_only_slight_twist_is_named_as_flexural():
    """With no axis of symmetry, every mode twists. A long angle's is within 1 % of Euler's load."""
    angle = shapes.angle(80, 4, 4, width=50)
    short, long = (member(angle, "column", length=each, warping="fixed") for each in (500, 6000))
    loads = overall.global_loads(long)
    assert 0.99 * loads.minor < loads.lowest < 0.999 * loads.minor
    assert (loads.mode, overall.effective_length(long)) == ("minor", 6000)
    assert (overall.global_loads(short).mode, overall.effective_length(short)) == ("torsion", 250)
