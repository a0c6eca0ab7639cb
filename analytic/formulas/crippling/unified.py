"""The unified web crippling equation, which S136-94, Beshara and Schuster, and AISI S100-16 share."""

from math import sqrt

from analytic.formulas.crippling.web import Web, product
from analytic.formulas.formula import Coefficients


def coefficients(C: float, CR: float, CN: float, CH: float) -> Coefficients:
    return {"C": C, "CR": CR, "CN": CN, "CH": CH}


def strength(web: Web, c: Coefficients) -> float:
    """Pn = C t^2 Fy (1 - CR sqrt(r/t)) (1 + CN sqrt(N/t)) (1 - CH sqrt(h/t)) (AISI S100-16, section G5)."""
    t = web.t
    reduction = product(1 - c["CR"] * sqrt(web.r / t), 1 - c["CH"] * sqrt(web.h / t))
    return c["C"] * t**2 * web.fy * (1 + c["CN"] * sqrt(web.N / t)) * reduction
