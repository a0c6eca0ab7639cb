"""Local transverse resistance of a web to EN 1993-1-3:2006, 6.1.7, with a partial factor of 1."""

from math import sqrt

from analytic.formulas.crippling import single_web
from analytic.formulas.crippling.web import CHANNELS, Web, has_bearing, loaded_web, product
from analytic.formulas.formula import Coefficients, Formula, Limit, Variant, Working
from analytic.member import Member

_HATS = ("hat", "closed-hat")
_REFERENCE_YIELD = 228.0
_E = 210000.0  # the standard's own modulus


def _crippling(member: Member, c: Coefficients) -> Working:
    web = loaded_web(member)
    slenderness = (web.depth - web.t) / web.t  # hw runs between the flanges' midlines
    parameters = web.parameters | {"hw/t": slenderness}
    if member.section.kind in _HATS:
        return Working({"peak": _hat_web(member.test, web, c)}, parameters)
    factor = single_web.factor(member.test, web.fy / _REFERENCE_YIELD, parameters, slenderness, c)
    return Working({"peak": factor * web.t**2 * web.fy}, parameters)


def _hat_web(test: str, web: Web, c: Coefficients) -> float:
    """Rw = alpha t^2 sqrt(fy E) (1 - CR sqrt(r/t)) (0.5 + sqrt(CN la/t)) (2.4 + 1), for a vertical web.

    la is 10 mm in category 1. An IOF load is category 2, and is taken to have equal shear on both sides,
    so that la is the bearing length, up to 200 mm.
    """
    la = min(web.N, 200.0) if test == "IOF" else 10.0
    terms = product(1 - c["CR"] * sqrt(web.r / web.t), 0.5 + sqrt(max(c["CN"], 0.0) * la / web.t))
    return c["alpha"] * web.t**2 * sqrt(web.fy * _E) * terms * 3.4


def _hat_row(tests: tuple[str, ...], alpha: float) -> Variant:
    limits = Limit("hw/t", high=200), Limit("r/t", high=10)
    return Variant({"section": _HATS, "test": tests}, {"alpha": alpha, "CR": 0.1, "CN": 0.02}, limits)


_DEPTH_TERMS = {
    "EOF": (9.04, 1 / 60),
    "EOF plain": (5.92, 1 / 132),
    "IOF": (14.7, 1 / 49.5),
    "ETF": (6.66, 1 / 64),
    "ITF": (21.0, 1 / 16.3),
}

EN_1993_1_3 = Formula(
    id="en-1993-1-3-crippling",
    title="Web crippling, EN 1993-1-3",
    source="EN 1993-1-3:2006, 6.1.7",
    checked="seen in an open implementation (metku); the limits and the meaning of hw are from memory, "
    "unconfirmed",
    variants=(
        *single_web.rows((*CHANNELS, "z"), _DEPTH_TERMS, (Limit("hw/t", high=200), Limit("r/t", high=6))),
        _hat_row(("EOF", "ETF", "ITF"), alpha=0.057),
        _hat_row(("IOF",), alpha=0.115),
    ),
    function=_crippling,
    needs=has_bearing,
)
