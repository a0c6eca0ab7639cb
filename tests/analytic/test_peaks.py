"""The graded peak, against the testers that it stands for."""

import numpy as np
import pytest
from pytest import approx

from analytic.peaks import GradedPeak

RULE = GradedPeak(fall=0.08, dwell=5)


def dipping(depth, length):
    """Up to 100, down by a share `depth` and back over a stroke of `length`, and on to 130."""
    return [0, 1, 1 + length / 2, 1 + length, 2 + length], [0, 100, 100 * (1 - depth), 100, 130]


@pytest.mark.parametrize("depth", [0.01, 0.03, 0.05, 0.07, 0.09])
def test_it_is_the_mean_of_testers_who_stop_at_falls_from_2_to_8_per_cent(depth):
    recorded = np.where(np.linspace(0.02, 0.08, 6001) < depth, 100, 130)
    assert RULE.strength(*dipping(depth, 0.1)) == approx(recorded.mean(), abs=0.01)


def test_a_long_shallow_dip_ends_the_test():
    """The dip is a triangle, whose area reaches 0.08 x 5 when it is 1 % deep and 80 long."""
    stroke, load = dipping(0.01, 80.1)
    assert RULE.strength(stroke, load) == approx(100)
    assert [RULE.is_over(stroke[:end], load[:end]) for end in (2, 3, 4)] == [False, False, True]


def test_it_has_no_jump():
    depths, lengths = np.linspace(0, 0.1, 101), np.geomspace(0.1, 200, 101)
    strengths = np.array([[RULE.strength(*dipping(d, s)) for d in depths] for s in lengths[::4]])
    assert (strengths.min(), strengths.max()) == approx((100, 130))
    assert np.abs(np.diff(strengths, axis=1))[:, 10:].max() < 2


def test_a_dip_while_bedding_in_means_nothing():
    assert RULE.strength(range(5), [0, 2, 0.5, 100, 90]) == 100
