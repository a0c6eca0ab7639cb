"""The forms of crippling equation that several standards share, each with its own coefficients.

The unified equation is that of S136-94, Beshara and Schuster, and AISI S100-16. The single-web equations are
those of the 1996 AISI Specification and EN 1993-1-3.
"""

from collections.abc import Mapping

from analytic.formulas.crippling.web import END_LOADING, Web
from analytic.formulas.formula import Coefficients, Limit, Variant
from analytic.formulas.worksheet import Worksheet

STRENGTH = "crippling strength of one web"


def unified_coefficients(C: float, CR: float, CN: float, CH: float) -> Coefficients:
    return {"C": C, "CR": CR, "CN": CN, "CH": CH}


def unified_strength(web: Web, c: Coefficients, clause: str) -> float:
    return web.worksheet(clause, c).product(
        "Pn = C * t**2 * fy * sin(theta) * (1 - CR * sqrt(r/t))"
        " * (1 + CN * sqrt(N/t)) * (1 - CH * sqrt(h/t))",
        STRENGTH,
    )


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


def single_web_factor(s: Worksheet, test: str, depth: str) -> float:
    """K, on a web's worksheet that has the yield stress ratio k and the `depth`, "h" or "hw"."""
    s.let("K_y = 1 + CY * (1 - k)", "yield stress term")
    if test in END_LOADING:
        s.let("K_r = max(min(1 + CR * (1 - r/t), 1), 0.5)", "radius term")
    else:
        s.let("K_r = min(1 + CR * (1 - r/t), 1)", "radius term")
    s.let(f"K_h = C - CH * ({depth}/t)", "depth term")
    if "CN_long" in s.c:
        s.let("K_N = 1 + CN * (N/t) if N/t <= 60 else CN0_long + CN_long * (N/t)", "bearing term")
    else:
        s.let("K_N = 1 + CN * (N/t)", "bearing term")
    s.let("K_theta = 0.7 + 0.3 * (theta / 90)**2", "slope term")
    return s.product("K = K_y * K_r * K_h * K_N * K_theta", f"factor for {test} loading")
