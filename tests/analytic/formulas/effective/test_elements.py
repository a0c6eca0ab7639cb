import math

import pytest
from pytest import approx

from analytic.formulas.effective.elements import has_supported_plates, line_models
from analytic.sections import shapes

S, U, L = "stiffened", "unstiffened", "edge-stiffened"
HAT = shapes.hat(50, 60, 20, 2, 3)


def supports(section):
    return [[element.support for element in model.elements] for model in line_models(section)]


@pytest.mark.parametrize(
    ("section", "expected"),
    [
        (shapes.channel(100, 50, 2, 3), [[U, S, U]]),
        (shapes.zed(100, 50, 2, 3, lip=15, lip_angle=50), [[U, L, S, L, U]]),
        (shapes.channel(100, 50, 2, 3, lip=15, bottom_lip=0), [[U, L, S, U]]),
        (shapes.tube(100, 50, 2, 3), [[S, S, S, S]]),
        (HAT, [[U, L, S, L, U]]),
        (shapes.double_hat(HAT), [[U, S, S, S, U] * 2]),
        (shapes.closed_hat(HAT), [[U, S, S, S, U, S, U, U]]),
        (shapes.back_to_back(shapes.channel(100, 50, 2, 3)), [[U, S, U] * 2]),
        (shapes.channel_pair(shapes.channel(100, 50, 2, 3)), [[U, S, U]] * 2),
        (shapes.polyline([(0, 50), (0, 0), (50, 0)], 2), [[U, U]]),
    ],
)
def test_each_flat_is_classed_by_what_holds_its_edges(section, expected):
    assert supports(section) == expected


def test_a_cover_plate_spans_between_its_weld_lines():
    (model,) = line_models(shapes.closed_hat(HAT))
    assert [element.width for element in model.elements[5:]] == approx([78, 9, 9])


def test_outside_dimensions_are_recovered_from_the_centre_line():
    (model,) = line_models(shapes.zed(100, 50, 2, 3, lip=15, lip_angle=50))
    assert [element.overall for element in model.elements] == approx([15, 50, 100, 50, 15])


def test_a_point_along_a_straight_wall_is_no_support():
    (model,) = line_models(shapes.polyline([(50, 0), (0, 0), (0, 40), (0, 100), (50, 100)], 1))
    assert [element.width for element in model.elements] == approx([50, 100, 50])


def test_a_corner_drawn_with_facets_is_one_fold():
    arc = [(5 - 5 * math.sin(a), 5 - 5 * math.cos(a)) for a in (n * math.pi / 8 for n in range(5))]
    (model,) = line_models(shapes.polyline([(50, 0), *arc, (0, 50)], 1))
    assert [element.support for element in model.elements] == [U, U]
    assert model.elements[0].folds[0].turn == approx(math.pi / 2)


def test_a_junction_supports_the_plates_that_meet_there():
    eye = shapes.polyline([(-50, 0), (50, 0), (0, 0), (0, 200), (-50, 200), (50, 200), (50, 185)], 2)
    (model,) = line_models(eye)
    found = sorted((element.width, element.support) for element in model.elements)
    assert found == [(15, U), (50, L), (50, U), (50, U), (50, U), (200, S)]


def test_a_lone_flat_sheet_has_no_plate_rule():
    assert not has_supported_plates(shapes.polyline([(0, 0), (0, 100)], 1))
