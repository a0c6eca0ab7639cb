"""The range of the corner rule of AISI S100-16, A3.3.2."""

import pytest
from pytest import approx

from analytic.steels.cold_work import corner_yield, outside_cold_work_rule


@pytest.mark.parametrize(
    ("angle", "expected"), [(10, 300), (-45, 300), (60, 489.96), (-90, 489.96), (135, 489.96)]
)
def test_only_a_bend_that_includes_120_degrees_or_less_gains(angle, expected):
    """By hand for Fu/Fy = 1.5 and R/t = 2: Bc = 1.90225 and m = 0.22."""
    assert corner_yield(300, 450, 2, angle) == approx(expected, abs=0.01)
    assert (outside_cold_work_rule(300, 450, 2, angle) is None) == (expected > 300)


@pytest.mark.parametrize(("fu", "radius_ratio"), [(350, 2), (450, 8)])
def test_little_hardening_or_a_wide_radius_is_outside_the_rule(fu, radius_ratio):
    assert "outside the cold-work rule" in outside_cold_work_rule(300, fu, radius_ratio)
