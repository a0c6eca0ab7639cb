"""The engine against beam theory, and against `properties`, which shares no code with it."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analytic.formulas.effective import reserve
from analytic.formulas.effective.elements import line_models
from analytic.formulas.effective.engine import compress, first_yield, under_moment
from analytic.formulas.effective.rules import GivenWidths, Rules, Sheet
from analytic.formulas.worksheet import scratch
from analytic.sections import shapes
from analytic.sections.properties import plastic_moment, properties, yield_moments

SHEET = Sheet(200000, 0.3, 350)
HAT = shapes.hat(80, 60, 25, 1, 3, lip=10)


@pytest.mark.parametrize(
    "section",
    [
        shapes.zed(150, 60, 1.5, 6, lip=20, lip_angle=50, bottom_width=45),
        shapes.polyline([(0, 20), (15, 0), (60, 10), (80, 90), (130, 70)], 1, 8),
        shapes.tube(100, 50, 2, 10),
        HAT,
    ],
)
def test_the_gross_section_has_its_area_and_modulus(section):
    """A line has no stiffness across its own thickness, which is worth under 0.1 % here."""
    (model,), gross = line_models(section), properties(section)
    assert compress(model, Rules(), [SHEET]).force == approx(350 * section.area)
    assert first_yield(model, Rules(), [SHEET]).moment == approx(350 * gross.Sx, rel=1e-3)


def test_a_hybrid_yields_where_its_weaker_part_does():
    section = shapes.closed_hat(shapes.hat(80, 60, 25, 1, 3))
    (model,), sheets = line_models(section), [SHEET, replace(SHEET, fy=120)]
    hat, plate = section.parts
    assert compress(model, Rules(), sheets).force == approx(350 * hat.area + 120 * plate.area)
    assert first_yield(model, Rules(), sheets).moment == approx(
        yield_moments(section, [350, 120])[1], rel=1e-3
    )


def test_a_lost_width_acts_as_a_narrower_flange():
    (model,) = line_models(HAT)
    narrowed = first_yield(model, GivenWidths({model.top_flanges[0]: 22}), [SHEET])
    assert narrowed.moment == approx(350 * properties(shapes.hat(80, 30, 25, 1, 3, lip=10)).Sx, rel=1e-3)


def test_curvature_under_a_moment_is_m_over_ei():
    state = under_moment(line_models(HAT)[0], Rules(), [SHEET], 5e5)
    assert state.curvature == approx(5e5 / (200000 * properties(HAT).Ixx), rel=1e-3)


@given(factor=st.floats(1, 10))
def test_the_reserve_of_a_box_is_that_of_an_elastic_core(factor):
    """M = Fy t [b d + d^2 (1/2 - 1 / (6 Cy^2))], on the centre line."""
    model = reserve.square_cornered(shapes.tube(102, 52, 2, 3))
    state = reserve.ultimate(model, [SHEET], {}, factor)
    assert state.moment == approx(350 * 2 * (50 * 100 + 100**2 * (1 / 2 - 1 / (6 * factor**2))))
    assert reserve.compressed_depth(state) == approx(50)


def test_an_unsymmetric_reserve_tends_to_the_plastic_moment():
    sharp = replace(HAT, parts=(replace(HAT.parts[0], radius=None),))
    state = reserve.ultimate(reserve.square_cornered(HAT), [SHEET], {}, 1000)
    assert state.moment == approx(plastic_moment(sharp, [350]), rel=1e-4)


@pytest.mark.parametrize(("ratio", "factor"), [(10, 3), (20, 3), (25, 2), (30, 1), (90, 1)])
def test_the_strain_factor_falls_linearly_between_its_two_ratios(ratio, factor):
    assert reserve.strain_factor(scratch(w=ratio, t=1, lambda_1=20, lambda_2=30, Cy=3)) == factor
