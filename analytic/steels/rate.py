"""The rise of yield stress with strain rate."""

import math

from analytic.units import KSI

STATIC_RATE = 1e-4
"""The strain rate, in 1/s, of an ordinary coupon test."""


def dynamic_yield_factor(
    static_fy: float,
    strain_rate: float,
    a_terms: tuple[float, float, float] = (0.023, 0.009, 0.001),
    b_terms: tuple[float, float, float] = (77.7, 0.069, -0.595),
) -> float:
    """Fy,dynamic / Fy,static = 1 + A exp(B / Fy,static), in ksi (Pan and Yu 1993, Eqs. 4.14 to 4.16).

    With x = log10(rate), A = 0.023 + 0.009 x + 0.001 x^2 and B = 77.7 + 0.069 x - 0.595 x^2.
    The factor is a little above 1 at the static rate itself.
    """
    x = math.log10(strain_rate)
    a, b = (c0 + c1 * x + c2 * x**2 for c0, c1, c2 in (a_terms, b_terms))
    return 1 + a * math.exp(b * KSI / static_fy)


def yield_gain(static_fy: float, from_rate: float, to_rate: float) -> float:
    """The stress gained between two rates. The fit turns upwards below the static rate, so it stops there."""
    before, after = (dynamic_yield_factor(static_fy, max(rate, STATIC_RATE)) for rate in (from_rate, to_rate))
    return static_fy * (after - before)


def mild_steel_gains(fy: float, fu: float, from_rate: float, to_rate: float) -> tuple[float, float]:
    """What a mild steel's yield and ultimate stresses gain between two rates, given their static values.

    Cowper and Symonds: a stress goes as 1 + (rate / D)^(1/q). D = 40.4/s and q = 5 at yield, and D = 6844/s
    and q = 3.91 at the ultimate stress (recalled from Abramowicz and Jones 1984).

    >>> [round(gain) for gain in mild_steel_gains(170, 295, STATIC_RATE, 1.0)]  # 25AK's coupons: 73 and 59
    [63, 28]
    """

    def gain(stress: float, D: float, q: float) -> float:
        static, before, after = (
            1 + (max(rate, STATIC_RATE) / D) ** (1 / q) for rate in (0, from_rate, to_rate)
        )
        return float(stress * (after - before) / static)

    return gain(fy, 40.4, 5), gain(fu, 6844, 3.91)


def mildness(fy: float) -> float:
    """How far `mild_steel_gains` holds, from 1 up to fy = 300 MPa to 0 from 380 MPa.

    Of Pan and Yu's coupons at 1/s, it is near the gain in fy of 25AK, but 3.5 times that of 50SK (380 MPa).
    """
    return min(max((380 - fy) / (380 - 300), 0.0), 1.0)
