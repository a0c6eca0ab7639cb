"""A steel's properties at a strain rate, the way Pan and Yu (1993) derive them from its coupons."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from analytic.steels.rate import dynamic_yield_factor
from analytic.steels.steel import Coupon, Steel

LARGEST_STRAIN = 0.1


def coupon_at(steel: Steel, rate: float | None) -> Coupon:
    """The coupon values, except that above the fastest coupon the yield stress comes from Eq. 4.14."""
    coupon = steel.at(rate)
    if rate is None or not _beyond_coupons(steel, rate):
        return coupon
    gain = steel.static.fy * dynamic_yield_factor(steel.static.fy, rate) - coupon.fy
    stresses = ("fy", "fu", "fy_compression", "proportional_limit")
    return replace(
        coupon, **{n: getattr(coupon, n) + gain for n in stresses if getattr(coupon, n) is not None}
    )


def smoothed(steel: Steel, rate: float | None) -> tuple[float, float]:
    """Fy and Fu from least-squares parabolas in log(rate), as the report takes them for cold work.

    With fewer than four measured coupons there is nothing to smooth. Only Fu is ever extrapolated.
    """
    coupon = coupon_at(steel, rate)
    measured = [each for each in steel.coupons if each.measured and each.fu is not None]
    if len(measured) < 4 or coupon.strain_rate < measured[0].strain_rate:
        return coupon.fy, coupon.fu or coupon.fy
    logs = np.log10([each.strain_rate for each in measured])
    parabolas = np.polyfit(logs, np.array([(each.fy, each.fu) for each in measured], dtype=float), 2)
    fy, fu = (float(np.polyval(parabola, math.log10(coupon.strain_rate))) for parabola in parabolas.T)
    if _beyond_coupons(steel, coupon.strain_rate):
        fy = coupon.fy
    return fy, max(fu, fy)


@dataclass(frozen=True)
class CompressionCurve:
    """Stress against strain up to the compressive yield stress. `fit` is as `Coupon.compression_fit`."""

    E: float
    fy: float
    proportional_limit: float
    fit: tuple[float, ...] | None
    sharp: bool

    def stress(self, strain: float) -> float:
        if self.fit is None:
            return self._tangent_law(strain)
        return min(
            _parabola(self.fit, 100 * strain) if self.sharp else _hyperbola(self.fit, 100 * strain), self.fy
        )

    def strain(self, stress: float) -> float:
        if stress >= self.stress(LARGEST_STRAIN):
            return LARGEST_STRAIN
        return brentq(lambda strain: self.stress(strain) - stress, 0, LARGEST_STRAIN, xtol=1e-14)

    def _tangent_law(self, strain: float) -> float:
        """The integral of Et/E = f (Fy - f) / [Fpr (Fy - Fpr)], for a steel with no fitted curve."""
        fy, limit = self.fy, self.proportional_limit
        beyond = self.E * strain - limit
        if beyond <= 0 or limit >= fy:
            return min(self.E * strain, fy)
        return fy / (1 + (fy - limit) / limit * math.exp(-beyond * fy / (limit * (fy - limit))))


def compression_curve(steel: Steel, rate: float | None) -> CompressionCurve:
    """Between two coupons with fitted curves, the fit over the yield stress is linear in log(rate)."""
    coupon = coupon_at(steel, rate)
    fy = coupon.fy_compression or coupon.fy
    fits = {
        math.log(each.strain_rate): np.array(each.compression_fit) * fy / (each.fy_compression or each.fy)
        for each in steel.coupons
        if each.compression_fit
    }
    here, fit = math.log(coupon.strain_rate), None
    if steel.yielding and fits and min(fits) <= here <= max(fits):
        fit = tuple(float(np.interp(here, list(fits), terms)) for terms in zip(*fits.values(), strict=True))
    return CompressionCurve(steel.E, fy, coupon.proportional_limit or fy, fit, steel.yielding == "sharp")


def _beyond_coupons(steel: Steel, rate: float) -> bool:
    return rate > steel.coupons[-1].strain_rate * (1 + 1e-6)


def _parabola(fit: tuple[float, ...], percent: float) -> float:
    """Eq. 4.4, level past its top. Its small intercept is faded out so that it starts from zero."""
    c0, c1, c2 = fit
    x = min(percent, -c1 / (2 * c2)) if c2 < 0 else percent
    return min(c0, c1 * x) + c1 * x + c2 * x**2 if c0 >= 0 else max(c0 + c1 * x + c2 * x**2, 0)


def _hyperbola(fit: tuple[float, ...], percent: float) -> float:
    """Eq. 4.3, which falls without bound at small strains; there its tangent from the origin takes over."""
    c0, c1, c2 = fit
    touch = (-c1 + math.sqrt(max(c1**2 - 3 * c0 * c2, 0))) / c0
    x = max(percent, touch, 1e-9)
    return (c0 + c1 / x + c2 / x**2) * percent / x
