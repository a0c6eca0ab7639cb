"""A column's effective lengths and plane of bending, against the theory of elastic stability."""

import math

import pytest
from pytest import approx
from scipy.optimize import brentq

from analytic.columns import bending, effective_lengths
from analytic.sections import shapes
from analytic.setups import Column


@pytest.mark.parametrize(
    ("inputs", "factors"),
    [
        ({}, (1, 1, 0.5)),
        ({"ends": "fixed", "pin_offset": 100}, (0.5, 0.5, 0.5)),
        ({"pin_axis": "major", "warping": "free"}, (1, 0.5, 1)),
        ({"unbraced_length": 330, "warping": "free"}, (1, 1 / 3, 1 / 3)),
        ({"unbraced_length": 500, "ends": "fixed"}, (0.5, 0.6992 / 2, 0.6992 / 2)),  # tan u = u in each bay
    ],
)
def test_the_classical_effective_lengths(inputs, factors):
    lengths = effective_lengths(Column(length=1000, **inputs))
    assert (lengths.major, lengths.minor, lengths.torsion) == approx([1000 * k for k in factors], rel=1e-4)


@pytest.mark.parametrize("offset", [20, 200, 2000])
def test_rigid_links_follow_their_characteristic_equation(offset):
    u = brentq(lambda u: u * math.tan(u) - 1000 / (2 * offset), 1e-6, math.pi / 2 - 1e-9)
    assert effective_lengths(Column(length=1000, pin_offset=offset)).minor == approx(500 * math.pi / u, 1e-4)


def test_positive_is_towards_the_open_side():
    assert bending(shapes.channel(150, 60, 1.5, 3, lip=18), "minor").towards == approx((1, 0))
    assert bending(shapes.hat(40, 80, 25, 1.2, 2.4), "minor").towards == approx((0, -1))
    x, y = bending(shapes.angle(60, 2, 3), "minor").towards
    assert abs(x) == approx(abs(y))  # its axis of symmetry


def test_a_word_that_is_no_choice_is_refused():
    with pytest.raises(ValueError, match="ends must be pinned or fixed"):
        Column(length=1000, ends="clamped")
