"""Strain rate, against Pan and Yu (1993), and cold work, against AISI S100-16 A3.3.2."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analytic.steels.cold_work import corner_yield
from analytic.steels.rate import STATIC_RATE, dynamic_yield_factor, yield_gain
from analytic.steels.steel import Coupon, Steel
from analytic.units import KSI

SLOW, FAST = Coupon(300, 400, fy_compression=280), Coupon(340, 420, strain_rate=1.0)
STEEL = Steel((SLOW, FAST))


@pytest.mark.parametrize(("radius_ratio", "expected"), [(1, 570.675), (2, 489.96), (7, 371.94)])
def test_corner_yield(radius_ratio, expected):
    """By hand for Fu/Fy = 1.5: Bc = 1.90225 and m = 0.22."""
    assert corner_yield(300, 450, radius_ratio) == approx(expected, abs=0.01)


@given(st.floats(1.2, 1.8), st.floats(0.5, 6))
def test_a_tighter_corner_is_stronger(ratio, radius_ratio):
    assert corner_yield(300, 300 * ratio, radius_ratio) > corner_yield(300, 300 * ratio, radius_ratio + 1)


@pytest.mark.parametrize(("rate", "a", "b"), [(1, 0.023, 77.7), (100, 0.045, 75.458), (1e-4, 0.003, 67.904)])
def test_the_dynamic_yield_factor(rate, a, b):
    """Eq. 4.14, with A and B worked by hand from Eqs. 4.15 and 4.16."""
    assert dynamic_yield_factor(50 * KSI, rate) == approx(1 + a * math.exp(b / 50))


def test_the_gain_between_the_two_drop_tests():
    """The report prints 45.50 and 46.42 ksi for its 25AK steel."""
    assert yield_gain(24.6 * KSI, 25.97, 39.37) / KSI == approx(46.42 - 45.50, abs=0.01)


@given(st.floats(160, 1300), st.floats(-8, 2), st.floats(0, 1))
def test_a_faster_test_is_never_weaker(fy, decade, more):
    assert yield_gain(fy, 10**decade, 10 ** (decade + more)) >= -1e-9


def test_a_measured_rate_gives_its_own_coupon():
    assert (STEEL.at(None), STEEL.at(STATIC_RATE), STEEL.at(1.0)) == (SLOW, SLOW, FAST)


def test_between_coupons_stresses_are_linear_in_the_logarithm_of_the_rate():
    coupon = STEEL.at(0.001)
    assert (coupon.fy, coupon.fu) == approx((310, 405))
    assert (coupon.fy_compression, coupon.measured) == (None, False)


def test_beyond_the_coupons_every_stress_gains_alike():
    """By Eq. 4.14, from 1/s to 100/s. Below the static rate nothing changes."""
    gain = 300 * (0.045 * math.exp(75.458 * KSI / 300) - 0.023 * math.exp(77.7 * KSI / 300))
    assert (STEEL.at(100).fy, STEEL.at(100).fu) == approx((340 + gain, 420 + gain))
    assert STEEL.at(1e-7).fy == 300


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Coupon(0), "fy must be positive"),
        (lambda: Coupon(300, math.nan), "fu must be positive"),
        (lambda: Coupon(300, 250), "below fy"),
        (lambda: Coupon(300, strain_rate=0), "strain_rate must be positive"),
        (lambda: Steel(()), "at least one coupon"),
        (lambda: Steel((FAST, SLOW)), "rising strain rate"),
        (lambda: Steel((SLOW,), E=-1), "E must be positive"),
        (lambda: Steel((SLOW,), nu=0.5), "nu must be"),
    ],
)
def test_impossible_steels_are_refused(build, message):
    with pytest.raises(ValueError, match=message):
        build()
