"""Centre lines with round corners, against plane geometry."""

import math
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analytic.sections.geometry import GeometryError, Part, Seam, Section

ANGLE = (0, 50), (0, 0), (40, 0)
PLATE = Part(((-10, -2), (40, -2)), ("plate",), 2, None)


def part(points, thickness=2.0, radius=3.0, closed=False):
    return Part(
        tuple(points), tuple(f"leg {i}" for i in range(len(points) - (not closed))), thickness, radius, closed
    )


def test_a_square_corner_is_a_quarter_circle_of_the_mean_radius():
    first, bend, second = part(ANGLE).segments
    assert (first.length, bend.length, second.length) == approx((46, 2 * math.pi, 36))
    assert (*bend.centre, bend.radius, bend.turn) == approx((4, 4, 4, math.pi / 2))
    assert bend.point(0.5) == approx((4 - math.sqrt(8),) * 2)


@given(st.floats(5, 150), st.sampled_from([-1, 1]), st.floats(0, 8))
def test_a_bend_is_tangent_to_both_of_its_flats(degrees, side, radius):
    turn = side * math.radians(degrees)
    sheet = part([(-100, 0), (0, 0), (100 * math.cos(turn), 100 * math.sin(turn))], radius=radius)
    first, bend, second = sheet.segments
    assert bend.turn == approx(turn)
    assert bend.point(0) == approx(first.end, abs=1e-9)
    assert bend.point(1) == approx(second.start, abs=1e-9)
    assert math.dist(bend.centre, second.end) == approx(math.hypot(radius + 1, second.length))


def test_a_closed_part_joins_up_and_turns_once():
    triangle = part([(0, 0), (90, 0), (20, 60)], closed=True)
    for before, after in pairwise(triangle.segments + triangle.segments[:1]):
        assert before.end == approx(after.start)
    assert sum(bend.turn for bend in triangle.bends) == approx(math.tau)


def test_sharp_corners_and_straight_joints_have_no_bend():
    assert part(ANGLE, radius=None).area == approx(180)
    assert part([(0, 0), (10, 0), (30, 0)]).bends == ()


def test_a_radius_may_use_up_a_whole_leg():
    assert part(ANGLE, radius=39).flats[1].length == approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("changes", "message", "dimension"),
    [
        ({"radius": 39.1}, "does not fit the leg 1", "radius"),
        ({"radius": -1}, "zero or more", "radius"),
        ({"radius": math.nan}, "zero or more", "radius"),
        ({"thickness": 0}, "positive", "thickness"),
        ({"points": [(0, 0)]}, "too short", "points"),
        ({"points": [(0, 0), (math.inf, 0)]}, "not finite", "points"),
        ({"points": [(0, 0), (9, 0), (9, 0)]}, "repeated", "points"),
        ({"points": [(0, 0), (9, 0), (4, 0)]}, "doubles back", "points"),
    ],
)
def test_an_impossible_part_names_the_input_to_change(changes, message, dimension):
    with pytest.raises(GeometryError, match=message) as caught:
        part(**{"points": ANGLE} | changes)
    assert caught.value.dimension == dimension


def test_a_seam_is_seated_on_a_flat_of_each_part():
    seam = Seam((0, 1), (22, -1))
    section = Section("built", (part(ANGLE), PLATE), (seam,))
    assert [section.seat(seam, index)[1] for index in (0, 1)] == approx([18 / 36, 32 / 50])


@pytest.mark.parametrize(
    ("seam", "message"),
    [
        (Seam((0, 1), (-5, -1)), "not on a flat of part 1"),
        (Seam((0, 0), (22, -1)), "two different parts"),
        (Seam((0, 2), (22, -1)), "two different parts"),
    ],
)
def test_a_seam_that_joins_nothing_is_refused(seam, message):
    with pytest.raises(GeometryError, match=message):
        Section("built", (part(ANGLE), PLATE), (seam,))
