"""Section properties, against thin-walled theory and a solid finite element analysis."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analytic.sections import shapes
from analytic.sections.geometry import Part, Seam, Section
from analytic.sections.properties import plastic_moment, properties, yield_moments

SKEW = [(70, 95), (55, 110), (10, 100), (0, 0), (45, -15), (52, 5)]
CELL = [(0, 0), (90, 10), (70, 60), (15, 80)]


def test_plain_channel_has_its_closed_forms_and_the_published_warping_constant():
    h, b, t = 8, 2.5, 0.075
    p = properties(shapes.polyline([(b, h), (0, h), (0, 0), (b, 0)], t))
    assert p.Cw == approx(6.38587, rel=1e-6)
    assert p.centroid == approx((b**2 / (2 * b + h), h / 2))
    assert p.shear_centre == approx((-3 * b**2 / (6 * b + h), h / 2))
    assert (p.J, p.Ixx) == approx(((2 * b + h) * t**3 / 3, t * h**2 * (h + 6 * b) / 12 + b * t**3 / 6))
    assert (p.Sx, p.Zx, p.angle) == approx((p.Ixx / ((h + t) / 2), t * h * (b + h / 4), 0))


def test_plain_zed_has_its_closed_forms():
    h, b, t = 200, 70, 0.5
    p = properties(shapes.polyline([(b, h), (0, h), (0, 0), (-b, 0)], t))
    assert (p.Ixy, p.Cw) == approx((t * h * b**2 / 2, t * b**3 * h**2 * (b + 2 * h) / (12 * (2 * b + h))))
    assert p.shear_centre == approx((0, h / 2), abs=1e-6)


def test_an_angle_twists_about_its_heel_and_does_not_warp():
    p = properties(shapes.polyline([(0, 60), (0, 0), (60, 0)], 0.1))
    assert (*p.shear_centre, p.Cw) == approx((0, 0, 0), abs=1e-6)
    assert (p.I1, p.I2, p.angle) == approx((0.1 * 60**3 / 3, 0.1 * 60**3 / 12, math.pi / 4), rel=1e-4)


@pytest.mark.parametrize(("end", "depth", "width"), [((0, 100), 100, 2), ((100, 0), 2, 100)])
def test_a_flat_bar_is_a_rectangle(end, depth, width):
    p = properties(shapes.polyline([(0, 0), end], 2))
    assert (p.Ixx, p.Sx, p.Zx) == approx(width * depth**2 * np.array([depth / 12, 1 / 6, 1 / 4]))
    assert p.shear_centre == approx(p.centroid)


def test_a_box_has_bredts_torsion_constant_and_its_closed_form_warping():
    b, h, t = 60, 140, 0.2
    p = properties(shapes.polyline([(0, 0), (b, 0), (b, h), (0, h)], t, closed=True))
    assert (p.J, p.Cw) == approx(
        (2 * t * (b * h) ** 2 / (b + h), t * (b * h * (b - h)) ** 2 / (24 * (b + h))), 1e-4
    )


def test_a_tube_that_is_all_corner_is_a_ring():
    r, t = 49.5, 1.0
    p = properties(shapes.tube(100, 100, t, 49))
    assert (p.area, p.Ixx, p.J, p.Zx) == approx(
        (math.tau * r * t, math.pi * r**3 * t, math.tau * r**3 * t, 4 * r**2 * t), rel=1e-3
    )


def test_a_branched_section_has_the_shear_centre_and_warping_of_a_monosymmetric_i():
    h, t = 200, 0.01
    lines = [((-50, h), (50, h)), ((0, h), (0, 0)), ((-30, 0), (30, 0))]
    parts = tuple(Part(line, ("plate",), t, None) for line in lines)
    p = properties(Section("built", parts, (Seam((0, 1), (0, h)), Seam((1, 2), (0, 0)))))
    top, bottom = t * 100**3 / 12, t * 60**3 / 12
    assert p.shear_centre == approx((0, h * top / (top + bottom)), abs=1e-3)
    assert p.Cw == approx(h**2 * top * bottom / (top + bottom), rel=1e-5)


def test_two_seams_close_a_cell():
    """Bredt's formula, on the box and the two brims' paths out to their welds."""
    t = 0.01
    p = properties(shapes.double_hat(shapes.hat(40, 60, 20, t, 0)))
    cell_constant = 4 * (60 * 80) ** 2 * t / (2 * (60 + 80) + 4 * 10)
    assert cell_constant == approx(p.J, rel=2e-3)


def test_unjoined_channels_add_their_own_stiffnesses():
    channel = shapes.channel(150, 60, 1.5, 3, 18)
    one, pair = properties(channel), properties(shapes.channel_pair(channel))
    for name in ("area", "Ixx", "Iyy", "Sx", "Zx", "J", "Cw"):
        assert getattr(pair, name) == approx(2 * getattr(one, name)), name


# Area, Ixx, Iyy, Ixy, I1, I2, Sx top and bottom, Zx; centroid, shear centre; the angle in degrees; J, Cw.
# From sectionproperties 3.10.2, on the solid outline meshed with six-node triangles of 0.5 mm2.
SOLID_SKEW = (
    (232.140, 490016, 98509.2, 48152.4, 495851, 92673.8, 8079.76, 7686.61, 9803.43),
    (22.859, 49.422, -20.259, 53.007),
    -6.910,
    (77.21, 2.10046e8),
)
SOLID_CELL = (
    (273.970, 199566, 236806, -14305.8, 241667, 194705, 4475.36, 5831.32, 6698.53),
    (40.525, 34.366, 41.352, 36.774),
    71.232,
    (319531,),  # a cell hardly warps, so the solid's Cw is 4 % warping through the thickness
)


@pytest.mark.parametrize(("points", "closed", "solid"), [(SKEW, False, SOLID_SKEW), (CELL, True, SOLID_CELL)])
def test_unsymmetric_inclined_round_cornered_sections_match_a_solid_analysis(points, closed, solid):
    p = properties(shapes.polyline(points, 1.0, 4, closed=closed))
    bending, centres, angle, torsion = solid
    assert (p.area, p.Ixx, p.Iyy, p.Ixy, p.I1, p.I2, p.Sx_top, p.Sx_bottom, p.Zx) == approx(bending, rel=2e-4)
    assert (*p.centroid, *p.shear_centre) == approx(centres, abs=0.01)
    assert math.degrees(p.angle) == approx(angle, abs=0.01)
    assert (p.J, p.Cw)[: len(torsion)] == approx(torsion, rel=3e-3)  # b t^3/3 neglects the free edges


@given(st.floats(-3, 3), st.floats(0.1, 10), st.floats(-500, 500), st.booleans(), st.booleans())
def test_properties_follow_a_section_that_is_turned_scaled_moved_or_drawn_backwards(
    turn, scale, shift, backwards, closed
):
    def moved(point):
        z = complex(*point) * scale * np.exp(1j * turn) + shift
        return z.real, z.imag

    points = CELL if closed else SKEW
    before = properties(shapes.polyline(points, 1, 4, closed=closed))
    drawn = [moved(point) for point in points][:: -1 if backwards else 1]
    after = properties(shapes.polyline(drawn, scale, 4 * scale, closed=closed))
    for name, power in {"area": 2, "I1": 4, "I2": 4, "J": 4, "Cw": 6}.items():
        assert getattr(after, name) == approx(scale**power * getattr(before, name)), name
    assert after.shear_centre == approx(moved(before.shear_centre), abs=1e-6)
    assert math.sin(after.angle - before.angle - turn) == approx(0, abs=1e-6)


def test_each_part_of_a_hybrid_yields_at_its_own_stress():
    """A bar on edge, its upper half three times as strong: the plastic axis is a third up that half."""
    halves = tuple(Part(((0, 0), (0, end)), ("bar",), 2, None) for end in (30, -30))
    bar = Section("built", halves, (Seam((0, 1), (0, 0)),))
    assert yield_moments(bar, (300, 100)) == approx((300 * 1200, 100 * 1200))
    assert plastic_moment(bar, (300, 100)) == approx(2 * (300 * (20 * 10 + 10 * 5) + 100 * 30 * 25))
