"""What must hold for every member formula, on sections and steels that no report tested."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from analytic.formulas.registry import formula, formulas_in
from analytic.member import AsFormed, Member
from analytic.sections import shapes
from analytic.sections.properties import properties
from analytic.setups import Beam, Column
from analytic.steels.steel import Coupon, Steel

FORMULAS = formulas_in("members")
KINDS = ("c", "z", "i", "c-pair", "hat", "double-hat", "closed-hat", "tube")
ANY_SECTION = ("aisi-s100-16-effective-width", "en-1993-1-5-effective-width", "s136-94-effective-width")


def build(kind, test, depth, width, lip, radius, fy, t=1.0):
    """Flat widths, the radius and the rig are in thicknesses."""
    r, corner = radius * t, (radius + 1) * t
    lip, width = (lip * t + corner if lip else 0), width * t + 2 * corner
    depth = depth * t + 2 * corner + 2 * lip
    channel, hat = (
        shapes.channel(depth, width, t, r, lip),
        shapes.hat(depth, width, 0.3 * width + 2 * corner, t, r, lip),
    )
    section = {
        "c": channel,
        "z": shapes.zed(depth, width, t, r, lip, 55),
        "i": shapes.back_to_back(channel),
        "c-pair": shapes.channel_pair(channel),
        "hat": hat,
        "double-hat": shapes.double_hat(hat),
        "closed-hat": shapes.closed_hat(hat),
        "tube": shapes.tube(depth, width, t, r),
    }[kind]
    steels = [
        Steel((Coupon(f, 1.3 * f, fy_compression=0.95 * f, proportional_limit=0.7 * f),))
        for f in (fy, 0.6 * fy)
    ]
    rig = {"span": 1500 * t, "shear_span": 500 * t if test == "bending" else None, "bearing": 50 * t}
    formed = AsFormed(t, 1.05 * fy, 0.95 * t, 1.2 * fy)
    return Member(
        section, tuple(steels[: len(section.parts)]), test, strain_rate=0.01, as_formed=formed, **rig
    )


recipes = st.fixed_dictionaries(
    {
        "kind": st.sampled_from(KINDS),
        "test": st.sampled_from(["stub", "bending", "IOF"]),
        "depth": st.floats(5, 250),
        "width": st.floats(3, 200),
        "lip": st.just(0) | st.floats(0.5, 30),
        "radius": st.just(0) | st.floats(0.5, 12),
        "fy": st.floats(150, 1000),
    }
)


def covering(member):
    return [method for method in FORMULAS if method.variant(member)]


@settings(max_examples=60)
@given(recipe=recipes)
def test_every_value_is_finite_and_follows_the_size_of_the_member(recipe):
    """Dimensional analysis: a force goes with the square of the scale, and a moment with its cube."""
    small, large = build(**recipe), build(**recipe, t=2.0)
    for method in covering(small):
        one, other = method.evaluate(small), method.evaluate(large)
        for quantity, value in one.values.items():
            power = 1 if quantity == "deflection" else 3 if small.test == "bending" else 2
            assert math.isfinite(value) and (value > 0 or one.breaches), method.id
            assert other.values[quantity] == approx(value * 2**power, rel=1e-5), method.id


@given(recipe=recipes, id=st.sampled_from(ANY_SECTION))
def test_no_beam_passes_its_plastic_moment(recipe, id):
    beam = build(**recipe | {"test": "bending"})
    assert 0 < formula(id).evaluate(beam).values["peak"] < properties(beam.section).Zx * recipe["fy"]


@given(recipe=recipes, id=st.sampled_from(ANY_SECTION[:2]))
def test_a_stub_column_gains_with_fy_but_no_faster_and_stays_below_its_squash_load(recipe, id):
    weak, strong = (build(**recipe | {"test": "stub", "fy": recipe["fy"] * f}) for f in (1, 1.5))
    low, high = (formula(id).evaluate(column).values["peak"] for column in (weak, strong))
    assert low < high <= 1.5 * low * (1 + 1e-9)
    assert low <= weak.section.area * recipe["fy"] * (1 + 1e-9)


@given(recipe=recipes, id=st.sampled_from(ANY_SECTION), backwards=st.booleans())
def test_a_polyline_gives_the_result_of_the_catalogue_shape_that_it_traces(recipe, id, backwards):
    beam = build(**recipe | {"test": "bending", "kind": "z" if backwards else "hat"})
    part = beam.section.parts[0]
    points = [(7 - x, y + 30) for x, y in (part.points[::-1] if backwards else part.points)]
    traced = replace(beam, section=shapes.polyline(points, part.thickness, part.radius))
    assert formula(id).evaluate(traced).values == approx(formula(id).evaluate(beam).values)


@given(recipe=recipes, angle=st.floats(0, math.tau))
def test_turning_a_stub_column_changes_nothing(recipe, angle):
    column = build(**recipe | {"test": "stub", "kind": "c"})
    part, cos, sin = column.section.parts[0], math.cos(angle), math.sin(angle)
    points = [(x * cos - y * sin, x * sin + y * cos) for x, y in part.points]
    turned = replace(column, section=shapes.polyline(points, part.thickness, part.radius))
    method = formula(ANY_SECTION[0])
    assert method.evaluate(turned).values == approx(method.evaluate(column).values)


PROBES = [
    build(kind, test, depth, width, lip, 2, fy)
    for test in ("stub", "bending", "IOF")
    for kind in ("c", "i", "hat", "closed-hat")
    for depth, width, lip, fy in (
        (15, 10, 0, 300),
        (15, 10, 5, 300),
        (15, 31, 0, 300),
        (30, 27, 4, 300),
        (75, 40, 0, 300),
        (110, 35, 20, 400),
        (150, 80, 10, 700),
        (40, 25, 0, 700),
    )
]
DEEP_HAT = replace(build("hat", "bending", 70, 40, 0, 2, 300), section=shapes.hat(70, 32, 4, 1, 2))
EUROCODE_PROBES = [
    Member(section, (Steel((Coupon(350),), material="duplex"),) * len(section.parts), setup)
    for section, setup in (
        (shapes.channel(150, 60, 1, 4, 18), Column(length=2000, pin_axis="major", eccentricity=20)),
        (shapes.channel(60, 22, 2, 2), Column(length=400, eccentricity=5)),
        (shapes.channel(60, 22, 2, 2), Column(length=2000)),
        (shapes.channel(60, 22, 2, 2), Beam(unbraced_length=600)),
        (shapes.tube(50, 50, 2, 2), Beam()),
        (shapes.channel(250, 60, 0.8, 2, 13), Column(length=500)),
        (shapes.back_to_back(shapes.channel(60, 30, 2, 2)), Column(length=4000, unbraced_length=500)),
    )
]
ECCENTRIC = replace(build("c", "column", 75, 40, 10, 2, 300), length=1000, eccentricity=10)


def outcome(method, member, coefficients=None):
    prediction = method.evaluate(member, coefficients)
    return {**prediction.parameters, **prediction.values}


@pytest.mark.parametrize("method", FORMULAS, ids=lambda method: method.id)
def test_every_named_coefficient_drives_its_formula(method):
    probes = [probe for probe in (*PROBES, ECCENTRIC, DEEP_HAT) if method.variant(probe)]
    probes += [replace(probe, bearing=100.0) for probe in probes]
    if method.code == "en":
        probes = [probe for probe in EUROCODE_PROBES if method.variant(probe)] + probes
    for name in {name for variant in method.variants for name in variant.coefficients}:
        assert any(
            outcome(method, probe, {name: factor * method.variant(probe).coefficients[name]})
            != outcome(method, probe)
            for probe in probes
            if name in method.variant(probe).coefficients
            for factor in (0.7, 1.4)
        ), name


@pytest.mark.parametrize("hat", [shapes.hat(20, 50, 20, 1, 2, lip=40), shapes.hat(6, 50, 20, 1, 2)])
@pytest.mark.parametrize("test", ["stub", "bending"])
def test_rules_written_for_a_crown_on_two_webs_pass_over_a_hat_without_them(hat, test):
    """One has lips above its crown, and the other no flat in its webs."""
    section = hat if test == "bending" else shapes.double_hat(hat)
    member = Member(section, (Steel((Coupon(300, 400),)),) * len(section.parts), test)
    assert formula("aisi-1980").variant(member) is None
    assert formula("pan-1991-static-reserve").variant(member) is None
    assert formula("pan-1993-mean-crush").variant(member) is None
    assert all(value > 0 for each in covering(member) for value in each.evaluate(member).values.values())
