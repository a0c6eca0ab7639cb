"""The web rules of the 1981 Guide and the 1980 Specification, at ultimate load.

Their coefficients are in ksi, as printed. H is the clear depth between the flanges over the thickness.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

from analytic.formulas.crippling.web import product
from analytic.formulas.formula import Coefficients
from analytic.units import KSI

LARGEST_RADIUS = 6
LONG_BEARING = 60


class Web(NamedTuple):
    """Clear depth `h`, thickness `t`, inside bend radius `r` and yield stress."""

    h: float
    t: float
    r: float
    fy: float

    @property
    def H(self) -> float:
        return self.h / self.t

    @property
    def ksi(self) -> float:
        return self.fy / KSI


@dataclass(frozen=True)
class Edition(ABC):
    c: Coefficients

    @abstractmethod
    def bending_stress(self, web: Web) -> float:
        """Fbwu, before it is capped at Fy."""

    @abstractmethod
    def shear_stress(self, web: Web) -> float:
        """Fvu, before it is capped at 0.577 Fy."""

    @abstractmethod
    def bearing_terms(self, web: Web, bearing: float) -> tuple[float, ...]:
        """The factors of Pc that depend on the depth and the bearing length."""

    def capped_stresses(self, web: Web) -> tuple[float, float]:
        """Fbwu and Fvu, each acting alone."""
        shear_yield = self.c["shear_yield"] * web.fy
        return min(self.bending_stress(web), web.fy), min(self.shear_stress(web), shear_yield)

    def combined_stresses(self, web: Web) -> tuple[float, float]:
        """Fbwu and Fvu for the interaction of bending and shear."""
        return self.capped_stresses(web)

    def crippling(self, web: Web, bearing: float) -> float:
        """Pc = 1.85 t^2 (1.06 - 0.06 R/t) k (1.22 - 0.22 k) times the bearing terms, with k = Fy/33.

        The report stops R/t at 6. Its first proposal stops Fy at 91.5 ksi, where the yield term peaks.
        """
        c = self.c
        k = min(web.ksi, c.get("fy_cap", math.inf)) / 33
        radius = 1 + c["CR"] * (1 - min(web.r / web.t, LARGEST_RADIUS))
        terms = product(radius, k * (1 + c["CY"] * (1 - k)), *self.bearing_terms(web, bearing))
        return c["C"] * web.t**2 * terms * KSI


class Guide(Edition):
    """The 1981 Guide for automotive components (Eqs. 5 to 9)."""

    def bending_stress(self, web: Web) -> float:
        """640000 / H^2."""
        return self.c["web_bending"] / web.H**2 * KSI

    def shear_stress(self, web: Web) -> float:
        """219 sqrt(Fy) / H up to H = 648 / sqrt(Fy), then 142000 / H^2."""
        if web.H * math.sqrt(web.ksi) <= self.c["shear_limit"]:
            return self.c["shear_stocky"] * math.sqrt(web.ksi) / web.H * KSI
        return self.c["shear_slender"] / web.H**2 * KSI

    def bearing_terms(self, web: Web, bearing: float) -> tuple[float, ...]:
        """305 + 2.30 n - 0.009 n H - 0.50 H, with n = N/t and N at most h."""
        c, n = self.c, min(bearing, web.h) / web.t
        return (c["C0"] + c["CN"] * n - c["CNH"] * n * web.H - c["CH"] * web.H,)


class Specification(Edition):
    """The 1980 Specification (Eqs. 14 to 18)."""

    def bending_stress(self, web: Web) -> float:
        """(1.21 - 0.00034 H sqrt(Fy)) Fy."""
        return (self.c["web_bending_0"] - self.c["web_bending"] * web.H * math.sqrt(web.ksi)) * web.fy

    def shear_stress(self, web: Web) -> float:
        """110 sqrt(kv Fy) / H up to H = 237 sqrt(kv / Fy), then 26660 kv / H^2."""
        kv = self.c["kv"]
        if web.H * math.sqrt(web.ksi / kv) <= self.c["shear_limit"]:
            return self.c["shear_stocky"] * math.sqrt(kv * web.ksi) / web.H * KSI
        return self.c["shear_slender"] * kv / web.H**2 * KSI

    def combined_stresses(self, web: Web) -> tuple[float, float]:
        return self.bending_stress(web), self.shear_stress(web)

    def bearing_terms(self, web: Web, bearing: float) -> tuple[float, ...]:
        """(291 - 0.40 H) (1 + 0.007 N/t), or (0.75 + 0.011 N/t) past N/t = 60.

        The report's second proposal drops the term in H above 91.5 ksi (Eq. 47).
        """
        c, n = self.c, bearing / web.t
        depth = c["C0"] if web.ksi > c.get("fy_no_depth", math.inf) else c["C0"] - c["CH"] * web.H
        return depth, 1 + c["CN"] * n if n <= LONG_BEARING else c["CN0_long"] + c["CN_long"] * n
