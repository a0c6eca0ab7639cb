"""The forms of crippling equation that several standards share, each with its own coefficients.

The unified equation is that of S136-94, Beshara and Schuster, and AISI S100-16. The single-web equations are
those of the 1996 AISI Specification and EN 1993-1-3.
"""

import math
from collections.abc import Mapping

from analytic.formulas.crippling.web import END_LOADING, Web, product
from analytic.formulas.formula import Coefficients, Limit, Variant

_LONG_BEARING = 60  # the N/t past which some cases have a steeper bearing term


def unified_coefficients(C: float, CR: float, CN: float, CH: float) -> Coefficients:
    return {"C": C, "CR": CR, "CN": CN, "CH": CH}


def unified_strength(web: Web, c: Coefficients) -> float:
    """Pn = C t^2 Fy sin(theta) (1 - CR sqrt(r/t)) (1 + CN sqrt(N/t)) (1 - CH sqrt(h/t)) (S100-16, G5)."""
    t = web.t
    reduction = product(1 - c["CR"] * math.sqrt(web.r / t), 1 - c["CH"] * math.sqrt(web.h / t))
    upright = c["C"] * t**2 * web.fy * (1 + c["CN"] * math.sqrt(web.N / t)) * reduction
    return upright * math.sin(math.radians(web.angle))


def single_web_rows(
    sections: tuple[str, ...], depth_terms: Mapping[str, tuple[float, float]], limits: tuple[Limit, ...]
) -> tuple[Variant, ...]:
    """A code's table, from its (C, CH) for "EOF", "EOF plain", "IOF", "ETF" and "ITF"."""
    end, interior = {"CY": 0.33, "CR": 0.15}, {"CY": 0.22, "CR": 0.06}
    others = {
        "EOF plain": end | {"CN": 0.01, "CN0_long": 0.71, "CN_long": 0.015},
        "EOF": end | {"CN": 0.01},
        "IOF": interior | {"CN": 0.007, "CN0_long": 0.75, "CN_long": 0.011},
        "ETF": end | {"CN": 0.01},
        "ITF": interior | {"CN": 0.0013},
    }
    variants = []
    for case, coefficients in others.items():
        where: dict[str, tuple[str | bool, ...]] = {"section": sections, "test": (case[:3],)}
        if case.startswith("EOF"):
            where["lipped"] = (case == "EOF",)
        C, CH = depth_terms[case]
        variants.append(Variant(where, {"C": C, "CH": CH} | coefficients, limits))
    return tuple(variants)


def single_web_factor(test: str, k: float, web: Web, slenderness: float, c: Coefficients) -> float:
    """[1 + CY (1 - k)] [1 + CR (1 - r/t)] (C - CH slenderness) (1 + CN N/t), with k a yield stress ratio.

    The radius term is at most 1, and at least 0.5 at an end. Past N/t = 60, the rows that have them take
    CN0_long + CN_long N/t for the bearing term. A web at theta degrees takes 0.7 + 0.3 (theta/90)^2 of it.
    """
    ratios = web.parameters
    radius = min(1 + c["CR"] * (1 - ratios["r/t"]), 1.0)
    if test in END_LOADING:
        radius = max(radius, 0.5)
    bearing = 1 + c["CN"] * ratios["N/t"]
    if ratios["N/t"] > _LONG_BEARING and "CN_long" in c:
        bearing = c["CN0_long"] + c["CN_long"] * ratios["N/t"]
    slope = 0.7 + 0.3 * (web.angle / 90) ** 2
    return product(1 + c["CY"] * (1 - k), radius, c["C"] - c["CH"] * slenderness, bearing, slope)
