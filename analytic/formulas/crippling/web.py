"""The web under a bearing, as the crippling equations see it."""

import math
from dataclasses import dataclass

from analytic.formulas.formula import FormulaError
from analytic.member import Member

CHANNELS = ("c", "c-pair")
SINGLE_WEBS = (*CHANNELS, "z", "hat")
END_LOADING = ("EOF", "ETF")


@dataclass(frozen=True)
class Web:
    """A vertical web: outside `depth`, thickness `t`, inside bend radius `r` and bearing length `N`."""

    depth: float
    t: float
    r: float
    N: float
    fy: float

    @property
    def h(self) -> float:
        """The flat depth."""
        return self.depth - 2 * (self.r + self.t)

    @property
    def parameters(self) -> dict[str, float]:
        h, t, N = self.h, self.t, self.N
        return {"h/t": h / t, "r/t": self.r / t, "N/t": N / t, "N/h": N / h, "fy": self.fy}


def has_bearing(member: Member) -> bool:
    return member.bearing is not None and bool(member.section.dimensions)


def loaded_web(member: Member) -> Web:
    """The member's web with its static fy, or as formed if that was measured.

    Of two unlike parts, it is the one with less t^2 fy.
    """
    if member.bearing is None or not member.bearing > 0:
        raise FormulaError("web crippling needs a positive bearing length")
    webs = []
    for sizes, steel in zip(member.section.dimensions, member.steels, strict=True):
        if "depth" in sizes:
            t, fy = sizes["thickness"], steel.static.fy
            if member.as_formed:
                t, fy = member.as_formed.web_thickness, member.as_formed.web_fy
            webs.append(Web(sizes["depth"], t, sizes["radius"], member.bearing, fy))
    web = min(webs, key=lambda web: web.t**2 * web.fy)
    if web.h <= 0:
        raise FormulaError("the bends leave the web no flat depth")
    return web


def product(*factors: float) -> float:
    """The product of an equation's factors, negative if any is: two negatives must not make a strength."""
    return math.copysign(math.prod(factors), min(factors))
