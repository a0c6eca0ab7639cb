"""Sigma, rack, angle and deck sections, sloping webs and stiffeners. Expected values are worked by hand."""

import math

import pytest

from analytic.sections.geometry import GeometryError
from analytic.sections.shapes import SHAPES, centre_line, polyline, upright, without_stiffeners

SHEET = {"depth": 100, "width": 60, "thickness": 1.5, "radius": 2}
GROOVES = {"web_stiffener_depth": 6, "web_stiffeners": 2, "flange_stiffener_depth": 5}
NAMED = [
    ("sigma", {"lip": 15}),
    ("sigma", {"recess": 12, "outer_web": 18, "inner_web": 30, "flange_stiffener_depth": 5}),
    ("rack", {"lip": 12}),
    ("rack", {"lip": 15, "lip_angle": 45, "rear_lip": 10, **GROOVES}),
    ("angle", {}),
    ("angle", {"lip": 15}),
    ("hat", {"brim": 25, "web_angle": 60, "lip": 10}),
    ("hat", {"brim": 25, "web_angle": 100, **GROOVES}),
    ("deck", {}),
    ("deck", {"ribs": 5, "web_angle": 70, "rib_spacing": 180, "lip": 10, **GROOVES}),
    ("c", {"lip": 15, **GROOVES}),
    ("z", {"lip": 15, "lip_angle": 50, **GROOVES}),
    ("tube", GROOVES),
]


def build(kind, **sizes):
    return SHAPES[kind].build(SHEET | sizes)


@pytest.mark.parametrize(("kind", "sizes"), NAMED)
def test_a_drawing_of_a_shape_is_that_shape_whichever_way_it_is_drawn(kind, sizes):
    named = build(kind, **sizes)
    (part,) = named.parts
    mirrored = [(40 - x, y + 7) for x, y in reversed(part.points)]
    drawn = centre_line(mirrored, part.closed).draw(thickness=1.5, radius=2)
    assert (drawn.kind, drawn.parts[0].names) == (kind, part.names)
    assert drawn.dimensions[0] == pytest.approx(named.dimensions[0])
    assert SHAPES[kind].build(named.dimensions[0]) == named
    assert named.depth == pytest.approx(100, abs=0.76)  # a plain leg's edge counts half a thickness more


@pytest.mark.parametrize(("kind", "sizes"), NAMED[::2])
def test_a_column_drawn_on_its_side_is_the_named_shape(kind, sizes):
    (part,) = build(kind, **sizes).parts
    lying = upright(polyline([(y, -x) for x, y in part.points], 1.5, 2, closed=part.closed))
    assert (lying.kind, lying.area) == (kind, pytest.approx(part.area))


def test_a_deck_has_the_developed_width_and_the_spacing_of_its_ribs():
    deck = build("deck", radius=None, ribs=3, web_angle=60, rib_spacing=220, brim=30)
    mitre, rise = 1.5 * math.tan(math.pi / 6), 98.5
    crown = 60 - mitre
    trough = 220 - crown - 2 * rise / math.tan(math.pi / 3)
    developed = 3 * crown + 2 * trough + 6 * rise / math.sin(math.pi / 3) + 2 * (30 - mitre / 2)
    assert deck.area == pytest.approx(1.5 * developed)
    assert [round(math.degrees(web.slope), 6) for web in deck.webs] == [60] * 6
    assert (deck.web_count, len(deck.bearing_flats(1)), len(deck.bearing_flats(-1))) == (6, 3, 4)


def test_a_rack_has_its_outside_dimensions():
    (part,) = build("rack", lip=12, rear_flange=30, rear_lip=10).parts
    assert [flat.length for flat in part.flats[:5]] == pytest.approx([6.5, 23, 5, 53, 93])


def test_grooves_go_inwards_and_stay_within_their_walls():
    section = build("c", radius=None, lip=15, **GROOVES)
    assert [(wall.role, len(wall.stiffeners)) for wall in section.walls] == [
        ("lip", 0), ("flange", 1), ("web", 2), ("flange", 1), ("lip", 0),
    ]  # fmt: skip
    plain = build("c", radius=None, lip=15)
    assert section.area - plain.area == pytest.approx(1.5 * 2 * (2 * 6 + 2 * 5) * (math.sqrt(2) - 1))
    assert without_stiffeners(section).area == pytest.approx(plain.area)
    assert build("c", web_stiffener_depth=0, web_stiffener_width=20) == build("c")


def test_seams_miss_the_stiffeners_and_follow_sloping_webs():
    assert len(build("i", web_stiffener_depth=15).seams) == 2
    closed = build("closed-hat", brim=25, web_angle=60)
    assert closed.parts[1].points[-1][0] == pytest.approx(closed.parts[0].points[-1][0])


@pytest.mark.parametrize(
    ("kind", "sizes", "blamed"),
    [
        ("sigma", {"recess": 58}, "recess"),
        ("sigma", {"outer_web": 30, "inner_web": 50}, "outer_web"),
        ("rack", {"lip": 55}, "lip"),
        ("deck", {"ribs": 2.5}, "ribs"),
        ("deck", {"web_angle": 45, "rib_spacing": 200}, "rib_spacing"),
        ("deck", {"rib_spacing": 200, "bottom_width": 50}, "rib_spacing"),
        ("hat", {"brim": 25, "web_angle": 120}, "web_angle"),
        ("hat", {"brim": 25, "web_angle": 1.2}, "web_angle"),
        ("c", {"web_stiffeners": 2}, "web_stiffener_depth"),
        ("c", {"web_stiffener_depth": 30, "web_stiffeners": 2}, "web_stiffener_width"),
        ("tube", {"web_stiffener_depth": 35}, "web_stiffener_depth"),
    ],
)
def test_an_impossible_shape_names_the_dimension_to_change(kind, sizes, blamed):
    with pytest.raises(GeometryError) as error:
        build(kind, **sizes)
    assert error.value.dimension == blamed
