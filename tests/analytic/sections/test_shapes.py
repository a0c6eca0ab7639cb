"""Catalogue shapes, against the meaning of their outside dimensions."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analytic.sections import shapes
from analytic.sections.geometry import GeometryError

T, R = 2.0, 3.0
BEND = math.pi / 2 * (R + T / 2)
HAT = shapes.hat(50, 60, 25, T, R)
CHANNEL = shapes.channel(150, 60, T, R, 20)


def flats(section):
    return [flat.length for flat in section.parts[0].flats]


@pytest.mark.parametrize(
    ("section", "widths", "bends"),
    [
        (CHANNEL, [15, 50, 140, 50, 15], 4),
        (shapes.channel(150, 60, T, R), [55, 140, 55], 2),
        (shapes.zed(150, 60, T, R, 20, bottom_width=70, bottom_lip=0), [15, 50, 140, 65], 3),
        (HAT, [20, 40, 50, 40, 20], 4),
        (shapes.hat(50, 60, 25, T, R, lip=12), [7, 15, 40, 50, 40, 15, 7], 6),
        (shapes.tube(100, 60, T, R), [50, 90, 50, 90], 4),
    ],
)
def test_each_square_bend_takes_radius_plus_thickness_from_a_dimension(section, widths, bends):
    assert flats(section) == approx(widths)
    assert section.area == approx(T * (sum(widths) + bends * BEND))


@given(st.floats(20, 135))
def test_a_sloping_lip_is_measured_from_where_the_outer_faces_meet(angle):
    setback = (R + T) * math.tan(math.radians(angle) / 2)
    assert flats(shapes.zed(150, 60, T, R, 20, angle))[:2] == approx([20 - setback, 60 - (R + T) - setback])


def test_a_zed_is_a_channel_with_its_bottom_flange_reversed():
    points = shapes.zed(150, 60, T, R, 20).parts[0].points
    assert points[:4] == CHANNEL.parts[0].points[:4]
    assert points[4:] == ((-57, 1), (-57, 20))


def test_hats_are_welded_halfway_along_the_brim_outside_the_web():
    double, closed = shapes.double_hat(HAT), shapes.closed_hat(HAT, plate_thickness=3)
    for section in (double, closed):
        assert [seam.point for seam in section.seams] == [(-41.5, 0), (41.5, 0)]
    assert double.parts[1].points == tuple((x, -y) for x, y in HAT.parts[0].points)
    assert closed.parts[1].points == ((-53, -1.5), (53, -1.5))


def test_a_weld_moves_off_a_wide_bend_on_to_the_flat():
    section = shapes.double_hat(shapes.hat(50, 60, 20, T, 12))
    assert section.seat(section.seams[1], 0)[1] == approx(0.5)


def test_channels_back_to_back_touch_and_a_pair_does_not():
    joined, pair = shapes.back_to_back(CHANNEL), shapes.channel_pair(CHANNEL)
    assert sorted(seam.point[1] for seam in joined.seams) == approx([40, 110])
    assert [part.flats[2].start[0] for part in joined.parts] == approx([1, -1])
    assert (pair.seams, pair.area) == ((), approx(2 * CHANNEL.area))


def test_a_polyline_that_returns_to_its_start_is_closed():
    square = [(0, 0), (50, 0), (50, 50), (0, 50)]
    assert shapes.polyline([*square, (0, 0)], T) == shapes.polyline(square, T, closed=True)


@pytest.mark.parametrize(
    ("build", "dimension"),
    [
        (lambda: shapes.channel(150, 60, T, 29, 40), "radius"),
        (lambda: shapes.channel(150, 60, T, R, 75), "lip"),
        (lambda: shapes.channel(150, 60, T, R, -5), "lip"),
        (lambda: shapes.channel(150, 60, T, R, 20, 170), "lip_angle"),
        (lambda: shapes.zed(150, 60, T, R, bottom_width=1), "bottom_width"),
        (lambda: shapes.tube(4, 60, T, 0), "depth"),
        (lambda: shapes.tube(100, math.nan, T, R), "width"),
        (lambda: shapes.hat(50, 60, 1, T, R), "brim"),
        (lambda: shapes.closed_hat(HAT, plate_width=70), "plate_width"),
        (lambda: shapes.polyline([(0, 0), (50, 50), (50, 0), (0, 50)], T), "points"),
        (lambda: shapes.double_hat(CHANNEL), None),
    ],
)
def test_an_impossible_shape_names_the_dimension_to_change(build, dimension):
    with pytest.raises(GeometryError) as caught:
        build()
    assert caught.value.dimension == dimension
