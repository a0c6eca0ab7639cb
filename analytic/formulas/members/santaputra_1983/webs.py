"""The web rules of the 1981 Guide and the 1980 Specification, at ultimate load.

Their coefficients are in ksi, as printed. H is the clear depth between the flanges over the thickness,
and F the yield stress in ksi.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

from analytic.formulas.formula import Coefficients
from analytic.formulas.worksheet import LENGTH, worksheet

_IN_BENDING, _IN_SHEAR = "buckling stress of the web in bending", "buckling stress of the web in shear"


class Web(NamedTuple):
    """Clear depth `h`, thickness `t`, inside bend radius `r` and yield stress."""

    h: float
    t: float
    r: float
    fy: float

    @property
    def H(self) -> float:
        return self.h / self.t


class Edition(ABC):
    """`combined` names the stresses that it takes for the interaction of bending and shear."""

    clause: str
    combined: tuple[str, str]

    def __init__(self, web: Web, c: Coefficients) -> None:
        self.s = s = worksheet(self.clause, c, t=web.t, r=web.r, Fy=web.fy)
        s.take("h", web.h, LENGTH, "clear depth between the flanges")
        s.let("H = h/t", "slenderness of the web", "")
        s.let("F = Fy / 1 ksi", "yield stress in ksi", "")

    @abstractmethod
    def bending_stress(self) -> float:
        """Fb: Fbwu before it is capped at Fy."""

    @abstractmethod
    def shear_stress(self) -> float:
        """Fv: Fvu before it is capped at 0.577 Fy."""

    @abstractmethod
    def bearing_terms(self) -> str:
        """Finds the factors of Pc for the depth and the bearing length, and returns their product's text."""

    def in_bending(self) -> float:
        self.bending_stress()
        return self.s.let("Fbwu = min(Fb, Fy)", "limiting stress of the web in bending alone")

    def in_shear(self) -> float:
        self.shear_stress()
        return self.s.let("Fvu = min(Fv, shear_yield * Fy)", "limiting stress in shear alone")

    def crippling(self, bearing: float) -> float:
        """The report stops R/t at 6. Its first proposal stops Fy at 91.5 ksi, where the yield term peaks."""
        s = self.s
        s.values["N"] = bearing
        if "fy_cap" in s.c:
            s.let("k = min(F, fy_cap) / 33", "yield stress ratio, capped", "Eq. 48")
        else:
            s.let("k = F / 33", "yield stress ratio")
        s.let("K_r = 1 + CR * (1 - min(r/t, 6))", "radius term")
        s.let("K_y = k * (1 + CY * (1 - k))", "yield stress term")
        s.product(f"K = K_r * K_y * {self.bearing_terms()}", "their product")
        return s.let("Pc = C * t**2 * K * 1 ksi", "crippling load of one web")


class Guide(Edition):
    """The 1981 Guide for automotive components."""

    clause, combined = "Eqs. 5 to 9", ("Fbwu", "Fvu")

    def bending_stress(self) -> float:
        return self.s.let("Fb = web_bending / H**2 * 1 ksi", _IN_BENDING)

    def shear_stress(self) -> float:
        return self.s.let(
            "Fv = (shear_stocky * sqrt(F) / H if H * sqrt(F) <= shear_limit"
            " else shear_slender / H**2) * 1 ksi",
            _IN_SHEAR,
        )

    def bearing_terms(self) -> str:
        self.s.let("n = min(N, h) / t", "bearing length, at most h, over t")
        self.s.let("K_N = C0 + CN * n - CNH * n * H - CH * H", "bearing and depth term")
        return "K_N"


class Specification(Edition):
    """The 1980 Specification."""

    clause, combined = "Eqs. 14 to 18", ("Fb", "Fv")

    def bending_stress(self) -> float:
        return self.s.let("Fb = (web_bending_0 - web_bending * H * sqrt(F)) * Fy", _IN_BENDING)

    def shear_stress(self) -> float:
        return self.s.let(
            "Fv = (shear_stocky * sqrt(kv * F) / H if H * sqrt(F / kv) <= shear_limit"
            " else shear_slender * kv / H**2) * 1 ksi",
            _IN_SHEAR,
        )

    def bearing_terms(self) -> str:
        """The report's second proposal drops the term in H above 91.5 ksi."""
        if "fy_no_depth" in self.s.c:
            self.s.let("K_h = C0 if F > fy_no_depth else C0 - CH * H", "depth term", "Eq. 47")
        else:
            self.s.let("K_h = C0 - CH * H", "depth term")
        self.s.let("K_N = 1 + CN * (N/t) if N/t <= 60 else CN0_long + CN_long * (N/t)", "bearing term")
        return "K_h * K_N"
