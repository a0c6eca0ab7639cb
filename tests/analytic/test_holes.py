"""Where holes lie, what they take out of a section, and which are impossible."""

import pytest
from pytest import approx

from analytic.holes import WebHoles
from analytic.member import Member
from analytic.sections import shapes
from analytic.sections.geometry import GeometryError
from analytic.sections.properties import properties
from analytic.steels.steel import Coupon, Steel

STEELS = (Steel((Coupon(fy=350),)),)
CHANNEL = shapes.channel(150, 60, 1.5, 3, lip=15)


@pytest.mark.parametrize(
    ("holes", "bearings", "centres"),
    [
        (WebHoles(40), [], [300]),
        (WebHoles(40, spacing=200), [], [100, 300, 500]),
        (WebHoles(40, spacing=280), [], [160, 440]),  # a third would touch the ends
        (WebHoles(40), [(275, 325)], [300]),
        (WebHoles(40, 60, distance=10), [(275, 325)], [365]),
        (WebHoles(40, distance=0, spacing=200), [(0, 50)], [70, 270, 470]),
        (WebHoles(40, distance=0, spacing=200), [(0, 50), (550, 600)], [70, 270, 330, 530]),
    ],
)
def test_places_along_a_member(holes, bearings, centres):
    assert holes.centres(600, bearings) == approx(centres)


def test_the_net_section_loses_a_rectangle_about_its_axis():
    """Theory: d t of area and t d^3 / 12 of second moment, and a tube's cell is opened."""
    gross, net = properties(CHANNEL), properties(CHANNEL, WebHoles(60).gaps(CHANNEL))
    assert (gross.area - net.area, gross.Ixx - net.Ixx) == approx((60 * 1.5, 1.5 * 60**3 / 12), rel=1e-5)
    tube = shapes.tube(100, 60, 2, 3)
    opened = properties(tube, WebHoles(40).gaps(tube))
    assert (tube.area - opened.area, opened.J) == approx((160, opened.area * 2**2 / 3), rel=0.01)


def test_inputs_change_one_at_a_time_and_go_with_the_depth():
    member = Member(CHANNEL, STEELS, "stub", length=450, hole_depth=40, hole_length=100)
    assert member.with_inputs(hole_depth=50, hole_spacing=200).holes == WebHoles(50, 100, 200)
    assert member.with_inputs(hole_depth=None) == Member(CHANNEL, STEELS, "stub", length=450)
    assert list(member.with_inputs(hole_distance=5).unused()) == ["hole_distance"]


@pytest.mark.parametrize(
    ("test", "inputs", "column", "cause"),
    [
        ("stub", {"hole_depth": 145}, "hole_depth", "145 mm deep does not fit .* 141 mm"),
        ("stub", {"hole_depth": 60, "hole_spacing": 50}, "hole_spacing", "overlap .* 50 mm"),
        ("stub", {"hole_depth": 60, "hole_length": 40}, "hole_length", "40 mm long is shorter"),
        ("stub", {"hole_depth": 60, "hole_length": 500}, "hole_length", "500 mm long does not fit"),
        ("stub", {"hole_length": 100}, "hole_length", "100 mm is given, but no hole_depth"),
        ("stub", {"hole_spacing": 100}, "hole_spacing", "100 mm is given, but no hole_depth"),
        ("ETF", {"bearing": 50, "hole_depth": 60}, "hole_depth", "past an end"),
        ("ITF", {"bearing": 50, "hole_depth": 60, "hole_distance": 160}, "hole_distance", "160 mm .* past"),
        ("EOF", {"bearing": 50, "hole_depth": 60, "hole_distance": 160}, "hole_distance", "at mid-span"),
    ],
)
def test_impossible_holes_name_their_column(test, inputs, column, cause):
    with pytest.raises(GeometryError, match=cause) as raised:
        Member(CHANNEL, STEELS, test, length=450, **inputs)
    assert raised.value.dimension == column


def test_a_hole_may_not_cut_a_stiffener():
    grooved = shapes.with_stiffeners(CHANNEL, web_stiffener_depth=8)
    with pytest.raises(GeometryError, match="stiffener or a fold at mid-depth"):
        Member(grooved, STEELS, "stub", hole_depth=40)
