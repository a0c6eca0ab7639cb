"""Columns, beam-columns and members with holes, against hand calculations by AISI S100-16 and S100-24."""

import math

import numpy as np
import pytest
from pytest import approx

from analytic.formulas import overall
from analytic.formulas.explanation import branch_taken, explain
from analytic.formulas.formula import CriticalLoads
from analytic.formulas.registry import FORMULAS, formula
from analytic.formulas.written.expression import evaluate
from analytic.formulas.written.symbols import Subject, symbols
from analytic.member import Member
from analytic.sections import shapes
from analytic.sections.properties import properties
from analytic.steels.steel import Coupon, Steel
from studies.models.strips import critical_loads

E, G, FY = 203000, 203000 / 2.6, 350
WIDTH, DSM, DSM_24 = map(formula, ("aisi-s100-16-effective-width", "aisi-s100-16-dsm", "aisi-s100-24-dsm"))
C, STOCKY_TUBE = shapes.channel(150, 60, 1.5, 3, 18), shapes.tube(80, 50, 4, 4)
GROSS = properties(C)
PY, MY = FY * C.area, FY * GROSS.Sx


def member(section, test="column", material="carbon", **given):
    return Member(section, (Steel((Coupon(FY),), material=material),) * len(section.parts), test, **given)


def predicted(method, subject):
    return method.evaluate(subject, critical=critical_loads(subject) if method.uses_critical_loads else None)


def steps(method, subject):
    critical = critical_loads(subject) if method.uses_critical_loads else None
    return {step.symbol: step.value for step in explain(method, subject, critical=critical).steps}


def euler(inertia, KL):
    return math.pi**2 * E * inertia / KL**2


def e2(squash, critical):
    return 0.658 ** (squash / critical) * squash if squash <= 2.25 * critical else 0.877 * critical


def flexural_torsional(A, Ix, Iy, J, Cw, xo, KLx, KLt):
    ro2 = (Ix + Iy) / A + xo**2
    Px, Pt, beta = euler(Ix, KLx), (G * J + euler(Cw, KLt)) / ro2, 1 - xo**2 / ro2
    return (Px + Pt - math.sqrt((Px + Pt) ** 2 - 4 * beta * Px * Pt)) / (2 * beta)


def sizes(p):
    return np.array([p.area, p.Ixx, p.Iyy, p.J, p.Cw, p.shear_centre[0] - p.centroid[0]])


@pytest.mark.parametrize(
    ("ends", "K"),
    [
        ({"warping": "free"}, (1, 1, 1)),
        ({}, (1, 1, 0.5)),
        ({"pin_axis": "major"}, (1, 0.5, 0.5)),
        ({"pin_axis": "minor"}, (0.5, 1, 0.5)),
        ({"ends": "fixed"}, (0.5, 0.5, 0.5)),
        ({"warping": "free", "unbraced_length": 1000}, (1, 1 / 3, 1 / 3)),
    ],
)
def test_a_channel_has_the_loads_of_e2_for_each_end_condition(ends, K):
    column, (KLx, KLy, KLt) = member(C, length=3000, **ends), 3000 * np.array(K)
    loads, twisting = overall.global_loads(column), flexural_torsional(*sizes(GROSS), KLx, KLt)
    expected = euler(GROSS.Ixx, KLx), euler(GROSS.Iyy, KLy), twisting, min(twisting, euler(GROSS.Iyy, KLy))
    assert (loads.major, loads.minor, loads.torsional, loads.lowest) == approx(expected, rel=0.002)
    assert steps(DSM, column)["Pne"] == approx(e2(PY, expected[-1]), rel=0.002)


def test_an_unsymmetric_section_buckles_at_the_lowest_root_of_the_cubic():
    """Timoshenko and Gere's determinant, in the principal axes."""
    section = shapes.angle(90, 3, 3, width=50)
    p = properties(section)
    cos, sin = math.cos(p.angle), math.sin(p.angle)
    xo, yo = np.array([[cos, sin], [-sin, cos]]) @ np.subtract(p.shear_centre, p.centroid)
    ro2, P = (p.I1 + p.I2) / p.area + xo**2 + yo**2, np.polynomial.Polynomial([0, 1])
    Px, Py, Pt = euler(p.I1, 1500), euler(p.I2, 1500), (G * p.J + euler(p.Cw, 750)) / ro2
    cubic = ro2 * (P - Px) * (P - Py) * (P - Pt) - P**2 * (xo**2 * (P - Py) + yo**2 * (P - Px))
    assert overall.critical_load(member(section, length=1500)) == approx(min(cubic.roots().real), rel=0.003)


@pytest.mark.parametrize(("sign", "Cs"), [(1, -1), (-1, 1)])
def test_bending_across_the_axis_of_symmetry_follows_f2(sign, Cs):
    """j of a plain channel with square corners, integrated by hand. Its web is on the shear centre's side."""
    a, b, t = 100, 50, 1.0
    section = shapes.polyline([(b, a), (0, a), (0, 0), (b, 0)], t)
    A, xc = t * (a + 2 * b), b**2 / (a + 2 * b)
    xo, Ix, Iy = -xc - 3 * b**2 / (a + 6 * b), t * a**2 * (a + 6 * b) / 12, 2 * t * b**3 / 3 - A * xc**2
    web = -t * xc * (a * xc**2 + a**3 / 12)
    flanges = 2 * t * (((b - xc) ** 4 - xc**4) / 4 + a**2 / 8 * ((b - xc) ** 2 - xc**2))
    j, Cw = (web + flanges) / (2 * Iy) - xo, t * a**2 * b**3 * (2 * a + 3 * b) / (12 * (a + 6 * b))
    Px, torsion = euler(Ix, 2000), G * A * t**2 / 3 + euler(Cw, 1000)
    expected = Cs * Px * (j + Cs * math.sqrt(j**2 + torsion / Px))
    assert overall.critical_moment(member(section, length=2000), sign) == approx(expected, rel=0.003)


@pytest.mark.parametrize(
    ("shear_span", "unbraced", "Cb"), [(1500, 3000, 12.5 / 9.5), (1000, 3000, 12.5 / 11), (1000, 1000, 1)]
)
def test_cb_in_three_and_four_point_bending(shear_span, unbraced, Cb):
    uniform = member(C, "bending", unbraced_length=unbraced)
    loaded = uniform.with_inputs(span=3000, shear_span=shear_span)
    for method in (WIDTH, DSM):
        assert steps(method, loaded)["Mcre"] == approx(Cb * steps(method, uniform)["Mcre"])


@pytest.mark.parametrize("method", [WIDTH, DSM], ids=lambda method: method.id)
@pytest.mark.parametrize(("axis", "inertia", "fibre"), [("minor", "I2", 25), ("major", "I1", 40)])
def test_an_eccentric_stocky_tube_solves_the_quadratic_of_h1(method, axis, inertia, fibre):
    p = properties(STOCKY_TUBE)
    Pe, Mn = euler(getattr(p, inertia), 2500), FY * getattr(p, inertia) / fibre
    Pn = e2(FY * p.area, Pe)
    roots = np.roots([1 / (Pn * Pe), -(1 / Pn + 1 / Pe + 20 / Mn), 1])  # P/Pn + P e/(Mn (1 - P/Pe)) = 1
    found = predicted(method, member(STOCKY_TUBE, length=2500, pin_axis=axis, eccentricity=20))
    assert found.values["peak"] == approx(min(roots), rel=0.002)
    assert found.combined_forces and not found.breaches


@pytest.mark.parametrize("method", [WIDTH, DSM], ids=lambda method: method.id)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_channel_bent_about_its_minor_axis_is_a_beam_that_lies_on_its_side(method, sign):
    """The same centre line, drawn with the compressed side on top. The column is too short to twist."""
    lying = shapes.polyline([(-sign * y, sign * x) for x, y in C.parts[0].points], 1.5, 3)
    Mn = steps(method, member(C, length=600, eccentricity=5 * sign))["Mn_2"]
    assert Mn == approx(predicted(method, member(lying, "bending")).values["peak"], rel=0.002)


def test_a_compressed_free_edge_counts_to_the_edge_of_its_effective_part():
    """Appendix 1, 1.2.2, for a U with square corners, by the linear method."""
    a, b, t = 100, 50, 1.0
    yc = b**2 / (a + 2 * b)
    psi = yc / (b - yc)
    slender = math.sqrt(
        FY * 12 * 0.91 * (b / t) ** 2 / (math.pi**2 * E * (0.57 + 0.21 * psi + 0.07 * psi**2))
    )
    kept = b * (1 + psi) * (1 - 0.22 * (1 + psi) / slender) / slender
    axis = kept**2 / (a + 2 * kept)
    Se = t * (2 * kept**3 / 3 - (a + 2 * kept) * axis**2) / (kept - axis)
    trough = member(shapes.polyline([(0, b), (0, 0), (a, 0), (a, b)], t), "bending")
    assert predicted(WIDTH, trough).values["peak"] == approx(FY * Se, rel=0.002)


def test_only_a_slender_angle_takes_the_moment_of_a_thousandth_of_its_length():
    slender, compact = (
        member(shapes.angle(70, 1.5, 3), length=1500),
        member(shapes.angle(40, 4, 4), length=200),
    )
    for method in (WIDTH, DSM):
        found = steps(method, slender)
        assert found["e_2"] == 1.5 and found["P"] < 0.95 * found["Pn"]
        flexural = euler(properties(compact.section).I2, 200)
        assert predicted(method, compact).values["peak"] == approx(e2(FY * compact.section.area, flexural))
    assert overall.critical_load(compact) < 0.5 * flexural


def test_screws_count_as_welds_do_in_i1_2():
    welded, screwed = (
        member(shapes.back_to_back(C), length=3000, **{name: 600})
        for name in ("weld_spacing", "screw_spacing")
    )
    found = predicted(WIDTH, screwed)
    assert (found.values, found.breaches) == (predicted(WIDTH, welded).values, ())
    assert overall.fastener_factor(screwed) < 0.95


def test_holes_average_the_properties_and_leave_the_net_warping_constant():
    column = member(C, length=2400, pin_axis="major", hole_depth=90, hole_length=200, hole_spacing=600)
    net = sizes(properties(C, column.gaps))
    mean = sizes(GROSS) * 2 / 3 + net / 3
    expected = flexural_torsional(*mean[:4], net[4], mean[5], 2400, 1200)
    assert (overall.critical_load(column), critical_loads(column).overall) == approx(
        (expected,) * 2, rel=0.002
    )


def with_hole(method, test, local=None, distortional=None, overall=None):
    """The strength over the yield load, for buckling loads given in the same way."""
    unit = PY if test == "stub" else MY
    loads = CriticalLoads(*(ratio and ratio * unit for ratio in (local, distortional, overall)))
    return method.evaluate(member(C, test, hole_depth=100), critical=loads).values["peak"] / unit


Q_COLUMN, Q_BEAM = 1 - 150 / C.area, 1 - 1.5 * 100**3 / 12 / GROSS.Ixx


def test_the_net_section_caps_the_local_strength():
    assert (with_hole(DSM, "stub", 5), with_hole(DSM, "bending", 5)) == approx((Q_COLUMN, Q_BEAM))
    assert with_hole(DSM, "stub", 0.2) == approx((1 - 0.15 * 0.2**0.4) * 0.2**0.4)


@pytest.mark.parametrize(
    ("test", "q", "first", "last", "a", "p"),
    [
        ("stub", Q_COLUMN, 0.561 * Q_COLUMN, 0.561 * (14 * Q_COLUMN**-0.4 - 13), 0.25, 1.2),
        ("bending", Q_BEAM, 0.673 * Q_BEAM**3, 0.673 * (1.7 * Q_BEAM**-2.7 - 0.7), 0.22, 1),
    ],
)
def test_the_distortional_transition_of_a_member_with_holes(test, q, first, last, a, p):
    def curve(slenderness):
        return (1 - a * slenderness**-p) * slenderness**-p

    at = (0.9 * first, (first + last) / 2, 1.2 * last)
    found = [with_hole(DSM, test, distortional=slenderness**-2) for slenderness in at]
    assert found == approx([q, (q + curve(last)) / 2, curve(at[2])])


def test_the_column_curves_of_2024():
    def share(**ratios):
        loads = CriticalLoads(**{mode: ratio * PY for mode, ratio in ratios.items()})
        return DSM_24.evaluate(member(C, "stub"), critical=loads)

    assert share(local=0.25).values["peak"] == approx(1.2 * 1.4 / 3.2 * PY)
    assert share(distortional=0.25).values["peak"] == approx(1.2 * 1.2 / 3.68 * PY)
    assert share(local=10).values["peak"] == approx(PY)
    assert share(local=1 / 36).breaches == ("lambda local = 6 is above 5",)
    assert with_hole(DSM_24, "stub", 0.25) == approx(1.2 * Q_COLUMN * 1.4 / (1 + 2.2 * Q_COLUMN))


def test_a_hole_adds_no_strength_in_2024_where_the_global_strength_is_below_the_net_sections():
    whole = DSM_24.evaluate(member(C, "stub"), critical=CriticalLoads(0.2 * PY, None, 0.5 * PY))
    assert with_hole(DSM_24, "stub", 0.2, None, 0.5) == approx(whole.values["peak"] / PY)


def test_what_a_rule_does_not_cover_is_named():
    eccentric, rack = (
        member(C, length=1000, eccentricity=5),
        member(shapes.rack(90, 50, 1.8, 2, 12), length=900),
    )
    assert DSM_24.variant(member(C, "bending")) is None
    assert "beam curves" in predicted(DSM_24, eccentric).breaches[0]
    assert predicted(WIDTH, member(C, length=1000, hole_depth=50)).undeclared == ("web holes",)
    assert predicted(WIDTH, rack).undeclared == ("a lip of more than one flat",)
    assert predicted(DSM, rack).breaches == ()


def test_the_limits_of_a_stiffened_flange_are_on_its_whole_width():
    grooved = shapes.with_stiffeners(shapes.channel(150, 80, 1, 2, 30), flange_stiffener_depth=5)
    found = DSM.evaluate(member(grooved, "stub"), critical=CriticalLoads())
    assert (found.parameters["lip/flange"], found.parameters["lipped w/t"]) == approx((30 / 80, 74))
    assert found.breaches == ()


def test_no_rule_for_carbon_steel_accepts_stainless():
    column = member(STOCKY_TUBE, material="duplex", length=2000)
    for method in (each for each in FORMULAS if each.code != "en" and each.variant(column)):
        assert "duplex steel" in predicted(method, column).undeclared


def test_a_formula_for_square_hats_flags_sloping_webs():
    beam = member(
        shapes.hat(60, 80, 20, 1.5, 3, web_angle=70), "bending", span=900, shear_span=300, bearing=50
    )
    for id in ("pan-1991-static-yield", "aisi-1980"):
        assert "web angle = 70 is below 90" in formula(id).evaluate(beam).breaches


@pytest.mark.parametrize(
    "subject",
    [
        member(C, length=2000, eccentricity=-8, hole_depth=100),
        member(shapes.angle(70, 1.5, 3), length=1500, pin_axis="major", eccentricity=4),
        member(C, "bending", span=2000, shear_span=1000, unbraced_length=2000, hole_depth=100),
    ],
    ids=["eccentric, with a hole", "angle bent both ways", "beam with a hole"],
)
@pytest.mark.parametrize("method", [WIDTH, DSM, DSM_24], ids=lambda method: method.id)
def test_each_equation_gives_its_step_and_the_last_is_the_result(method, subject):
    if method.variant(subject) is None:
        assert method is DSM_24
        return
    critical = critical_loads(subject)
    explanation = explain(method, subject, critical=critical)
    assert explanation.prediction == method.evaluate(subject, critical=critical)
    assert explanation.parts[-1].steps[0].equation
    for step in (each for each in explanation.steps if each.equation):
        shown = {name: source.value for name, source in step.sources.items()}
        assert evaluate(branch_taken(step)[0], shown) == approx(step.value, rel=1e-7), step


def test_the_symbols_of_a_column_with_holes():
    column = member(C, length=2000, eccentricity=-8, hole_depth=40, hole_length=100)
    expected = {"e": -8, "dh": 40, "Lh": 100, "KL": 2000, "Anet": C.area - 60, "Pynet": FY * (C.area - 60)}
    expected["KL_r"] = 2000 / math.sqrt(GROSS.Iyy / C.area)
    assert {name: symbols()[name].measure(Subject(column, None, {})) for name in expected} == approx(expected)
