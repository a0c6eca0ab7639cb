"""Walls found from geometry, against what an engineer calls them, and drawn shapes against named ones."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from analytic.sections import shapes
from analytic.sections.geometry import GeometryError, Section
from analytic.sections.properties import properties


def lipped_channel(web, flange=()):
    """200 deep and 60 wide, with more points in its web and top flange."""
    return [(60, 18), (60, 0), (0, 0), *web, (0, 200), *flange, (60, 200), (60, 182)]


def faceted(centre, start, radius=4.0):
    angles = np.radians(start - np.arange(5) * 22.5)
    return [(centre[0] + radius * math.cos(a), centre[1] + radius * math.sin(a)) for a in angles]


RIB = [(0, 0), (20, 0), (50, 60), (80, 60), (88, 52), (96, 60), (126, 60), (156, 0), (176, 0)]
EYE = [(-50, 0), (50, 0), (0, 0), (0, 200), (-50, 200), (50, 200)]
# The points; the initial of each wall's role, with one + for each stiffener; the web count.
DRAWN = {
    "swage": (lipped_channel([(0, 56), (0.5, 76), (0.5, 124), (0, 144)]), "l f w++ f l", 1),
    "sigma": (lipped_channel([(0, 40), (20, 60), (20, 140), (0, 160)]), "l f w++ f l", 1),
    "square sigma": (lipped_channel([(0, 40), (20, 40), (20, 160), (0, 160)]), "l f w++ f l", 1),
    "grooves": (lipped_channel([(0, 40), (5, 47), (0, 54), (0, 146), (5, 153), (0, 160)]), "l f w++ f l", 1),
    "trapezoidal groove": (lipped_channel([(0, 85), (8, 95), (8, 105), (0, 115)]), "l f w+ f l", 1),
    "chamfered web": (lipped_channel([(20, 25), (20, 175)]), "l f w f l", 1),
    "kinked web": (lipped_channel([(15, 100)]), "l f w f l", 1),
    "groove in a flange": (lipped_channel([], [(22, 200), (30, 193), (38, 200)]), "l f w f+ l", 1),
    "return lips": ([(45, 18), *lipped_channel([]), (45, 182)], "l l f w f l l", 1),
    "stepped web": ([(-50, 0), (0, 0), (0, 90), (12, 105), (12, 200), (62, 200)], "f w+ f", 1),
    "sloping Z": ([(-50, 0), (0, 0), (100, 100), (150, 100)], "f w f", 1),
    "rib": (RIB, "f w f+ w f", 2),
    "deck": (RIB[:-1] + [(x + 176, y) for x, y in RIB[1:]], "f w f+ w f w f+ w f", 4),
    "inverted hat": ([(0, 60), (25, 60), (25, 0), (105, 0), (105, 60), (130, 60)], "f w f w f", 2),
    "outward lips": ([(50, -20), (50, 0), (0, 0), (0, 100), (50, 100), (50, 120)], "l f w f l", 1),
    "trough": ([(0, 50), (0, 0), (80, 0), (80, 50)], "w f w", 2),
    "angle": ([(0, 50), (0, 0), (50, 0)], "w f", 1),
    "plate": ([(0, 0), (50, 0)], "f", 0),
    "faceted corners": ([(50, 0), *faceted((4, 4), 270), *faceted((6, 94), 180, 6), (50, 100)], "f w f", 1),
}


def spelt(section):
    return " ".join(wall.role[0] + "+" * len(wall.stiffeners) for wall in section.walls)


@pytest.mark.parametrize("name", DRAWN)
@pytest.mark.parametrize("radius", [None, 1.0])
def test_walls_are_named_as_an_engineer_would_whichever_way_they_are_drawn(name, radius):
    points, walls, count = DRAWN[name]
    section = shapes.polyline(points, 1.2, radius)
    back = shapes.polyline([(7 - x, y + 300) for x, y in reversed(points)], 1.2, radius)
    assert (spelt(section), section.web_count, section.lipped) == (walls, count, "l" in walls)
    # A named shape runs in its own order, however it was drawn.
    assert spelt(back).split() == walls.split()[:: 1 if back.dimensions else -1]
    assert section.webs_apart == (count > 1)


@pytest.mark.parametrize("start", range(7))
def test_a_closed_line_has_the_same_walls_from_any_start(start):
    box = [(0, 0), (60, 0), (60, 100), (0, 100), (0, 58), (6, 50), (0, 42)]
    section = shapes.polyline(box[start:] + box[:start], 1, 1, closed=True)
    assert sorted(spelt(section).split()) == ["f", "f", "w", "w+"]
    assert [web.length for web in section.webs] == approx([97, 97])


def test_a_wall_knows_its_slope_its_corners_and_where_they_end():
    first, web, second = shapes.polyline([(-50, 0), (0, 0), (50, 50 * 3**0.5), (99, 50 * 3**0.5)], 2, 3).walls
    setback = 4 * math.tan(math.radians(30))
    assert np.degrees([web.slope, *web.turns]) == approx([60, 60, -60])
    assert web.length == approx(100 - 2 * setback)
    assert web.beyond[0] == approx((-setback, 0))
    assert (first.turns[0], second.turns[1], first.slope) == (None, None, 0)
    drawn = shapes.polyline(DRAWN["faceted corners"][0], 1.2)
    assert np.degrees(drawn.webs[0].turns) == approx([-90, -90])
    assert np.array(drawn.flange_roots) == approx(np.array([(4, 0), (6, 100)]))


def test_a_sigma_is_no_channel_but_lies_in_one():
    sigma = shapes.polyline(DRAWN["sigma"][0], 2, 3)
    assert sigma.kind == "sigma"
    assert shapes.without_stiffeners(sigma).dimensions == shapes.channel(202, 62, 2, 3, lip=19).dimensions


@st.composite
def named(draw):
    def size(low, high):
        return draw(st.integers(10 * low, 10 * high)) / 10

    kind = draw(st.sampled_from(["c", "z", "hat", "tube"]))
    sizes = {"depth": size(80, 300), "width": size(40, 120), "thickness": size(1, 3)}
    sizes["radius"] = draw(st.sampled_from([None, 0.0, 2.5]))
    if kind != "tube":
        sizes["lip"] = draw(st.sampled_from([0.0, size(15, 30)]))
    if kind == "hat":
        sizes["brim"] = size(20, 40)
    if kind in "cz":
        sizes |= {"bottom_width": size(40, 120), "bottom_lip": draw(st.sampled_from([0.0, size(15, 30)]))}
        if sizes["lip"] or sizes["bottom_lip"]:
            sizes["lip_angle"] = size(40, 120)
    return shapes.SHAPES[kind].build(sizes)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(named(), st.data())
def test_a_named_shape_is_recognised_however_it_is_drawn(section, data):
    part = section.parts[0]
    points = []
    for start, end in part.legs:
        shares = data.draw(st.sampled_from([[0], [0, 0.5], [0, 1 / 3, 0.8]]))
        points += [np.add(start, share * np.subtract(end, start)) for share in shares]
    if part.closed:
        points = np.roll(points, data.draw(st.integers(0, 11)), axis=0)
    else:
        points.append(part.points[-1])
    hand, order = (data.draw(st.sampled_from([1, -1])) for _ in range(2))
    shift = [data.draw(st.floats(-1000, 1000)) for _ in range(2)]
    points = (np.array(points) * [hand, 1] + shift)[::order]

    assert shapes.centre_line(points, part.closed).draw(part.thickness, part.radius).parts[0].points == tuple(
        approx(point) for point in part.points
    )
    for typed, error in ((points, 1e-8), (points.round(2), 0.1)):
        drawn = shapes.polyline(typed, part.thickness, part.radius, closed=part.closed)
        assert (drawn.kind, drawn.parts[0].names) == (section.kind, part.names)
        assert drawn.dimensions[0] == approx(section.dimensions[0], abs=error)
        assert set(drawn.parts[0].points) <= set(map(tuple, typed))

    unnamed = Section("polyline", (replace(part, names=tuple(f"leg {n}" for n in range(len(part.names)))),))
    assert spelt(unnamed) == spelt(section)
    assert unnamed.flange_roots == section.flange_roots


@pytest.mark.parametrize("chords", [3, 4, 24])
@pytest.mark.parametrize(
    "section",
    [shapes.zed(200, 60, 1.5, 5, 20, 50), shapes.hat(50, 80, 25, 2, 3, 12), shapes.tube(90, 60, 2, 4)],
)
def test_a_named_shape_is_recognised_with_its_corners_drawn_as_chords(section, chords):
    part = section.parts[0]
    points = [bend.point(step / chords) for bend in part.bends for step in range(chords + 1)]
    points = points if part.closed else [part.points[0], *points, part.points[-1]]
    drawn = shapes.polyline(np.round(points, 4)[::-1], part.thickness, closed=part.closed)
    assert drawn.kind == section.kind
    assert drawn.dimensions[0] == approx(section.dimensions[0], abs=0.15)


@settings(max_examples=20, derandomize=True, deadline=None)
@given(named(), st.sampled_from([30, 90, 180, 213]))
def test_a_turned_shape_is_stood_upright(section, degrees):
    part = section.parts[0]
    points = np.array(part.points) @ [1, 1j] * np.exp(1j * np.radians(degrees))
    drawn = shapes.polyline(np.c_[points.real, points.imag], part.thickness, part.radius, closed=part.closed)
    stood = shapes.upright(drawn)
    assert stood.kind == section.kind
    assert approx(properties(section).I1) == properties(stood).I1


def test_built_up_shapes_count_their_webs():
    channel, hat = shapes.channel(100, 50, 2, 3), shapes.hat(40, 80, 25, 1, 2)
    built = shapes.back_to_back(channel), shapes.channel_pair(channel), shapes.double_hat(hat)
    assert [(each.web_count, each.webs_apart) for each in built] == [(2, False), (2, False), (2, True)]


def test_a_rounded_point_inside_a_wall_is_no_fold_but_a_shallow_swage_is():
    plain = [(-73, 20), (-57, 0), (0, 0), (0, 200), (57, 200), (73, 180)]
    dotted = [plain[0], (-67.67, 13.33), *plain[1:-1], (67.67, 186.67), plain[-1]]
    assert shapes.polyline(dotted, 1) == shapes.polyline(plain, 1)
    assert len(shapes.polyline(DRAWN["swage"][0], 1.2).webs[0].flats) == 5


@pytest.mark.parametrize(
    "points",
    [
        EYE,
        [(0, 0), (50, 0), (-50, 0), (0, 0), (0, 200), (50, 200), (-50, 200)],
        [(50, 200), (-50, 200), (0, 200), (0, 0), (-50, 0), (50, 0)],
    ],
)
def test_a_branched_i_has_the_properties_of_thin_walled_theory(points):
    """J = sum(b t^3)/3 and Cw = t b^3 h^2/24, about a shear centre on the centroid."""
    section, (b, h, t) = shapes.polyline(points, 2), (100, 200, 2)
    gross = properties(section)
    assert (gross.area, gross.J, gross.Cw) == approx((800, 400 * t**3 / 3, t * b**3 * h**2 / 24))
    assert gross.Ixx == approx(t * h**3 / 12 + b * t * h**2 / 2 + b * t**3 / 6)
    assert (*gross.centroid, *gross.shear_centre) == approx((0, 100, 0, 100), abs=1e-6)
    assert (sorted(spelt(section).split()), section.web_count) == (["f", "f", "f", "f", "w"], 1)
    assert np.degrees(np.abs(section.webs[0].turns)) == approx([90, 90])


def test_a_tee_twists_about_its_junction_and_does_not_warp():
    gross = properties(shapes.polyline([(-30, 80), (50, 80), (0, 80), (0, 0)], 2))
    assert (*gross.shear_centre, gross.Cw, gross.J) == approx((0, 80, 0, 160 * 8 / 3), abs=1e-5)


def test_branches_keep_their_cells_lips_and_webs():
    finned = shapes.polyline([(-30, 0), (60, 0), (60, 100), (0, 100), (0, 0), (30, 0), (0, 0)], 1)
    assert approx(4 * 6000**2 / 320 + 350 / 3) == properties(finned).J  # Bredt, and b t^3/3 of every wall
    assert finned.web_count == 2
    stiffened = shapes.polyline([(-50, 15), *EYE[:3], (0, 60), (20, 60), (0, 60), *EYE[3:]], 2, 3)
    assert (len(stiffened.webs), stiffened.web_count, stiffened.lipped) == (2, 1, True)


@pytest.mark.parametrize("points", [[(0, 50), (0, 0), (50, 0), (40, 0)], [*EYE, (40, 200)]])
def test_a_hem_drawn_on_its_own_wall_is_refused(points):
    with pytest.raises(GeometryError, match="doubles back"):
        shapes.polyline(points, 1)
