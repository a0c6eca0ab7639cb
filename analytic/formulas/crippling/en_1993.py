"""Local transverse resistance of a web to EN 1993-1-3:2006, 6.1.7, with a partial factor of 1."""

from functools import partial
from math import radians, sin

from analytic.formulas.crippling.equations import STRENGTH, single_web_factor, single_web_rows
from analytic.formulas.crippling.web import (
    CHANNELS,
    FEATURES,
    by_distances,
    has_bearing,
    load_case,
    load_case_note,
    loaded_web,
    slope_limit,
    table_section,
)
from analytic.formulas.formula import Coefficients, Formula, Limit, Variant, Working
from analytic.formulas.worksheet import Worksheet
from analytic.member import Member

_HATS, _SHEETING = ("hat", "closed-hat"), ("deck",)


def _crippling(member: Member, c: Coefficients) -> Working:
    web = loaded_web(member)
    s, case = web.worksheet("EN 1993-1-3, 6.1.7", c, "hw"), load_case(member, web.hw)
    if table_section(member.section) in _HATS + _SHEETING:
        peak = _hat_web(s, equal_shear=case == member.test == "IOF")
    else:
        s.let("k = fy / 228 MPa", "yield stress ratio")
        single_web_factor(s, case, "hw")
        peak = s.let("Rw = K * t**2 * fy", STRENGTH)
    parameters = web.parameters | {"hw/t": web.hw / web.t}
    notes = [load_case_note(member, web.hw, "hw")]
    if any(wall.stiffeners for wall in member.section.webs):
        notes.append("the web is taken as plane: the factor of 6.1.7.4 for a stiffened web is not built in")
    return Working({"peak": peak}, parameters, "; ".join(filter(None, notes)))


def _hat_web(s: Worksheet, *, equal_shear: bool) -> float:
    """An IOF test is a load of category 2 with equal shear on both sides. E is the standard's own."""
    if equal_shear:
        s.let("la = min(N, 200 mm)", "effective bearing length, with equal shear on both sides")
    else:
        s.let("la = 10 mm", "effective bearing length")
    return s.product(
        "Rw = alpha * t**2 * sqrt(fy * 210000 MPa) * (1 - CR * sqrt(r/t)) * (0.5 + sqrt(max(CN, 0) * la / t))"
        " * (2.4 + (theta / 90)**2)",
        STRENGTH,
    )


def _hat_slenderness(member: Member) -> float | None:
    """A sloping web's hw/t is limited to 200 sin(phi)."""
    web = loaded_web(member)
    return None if web.angle == 90 else web.hw / web.t / sin(radians(web.angle))


def _hat_row(sections: tuple[str, ...], tests: tuple[str, ...], alpha: float) -> Variant:
    limits = (
        Limit("hw/t", high=200),
        Limit("r/t", high=10),
        slope_limit(45),
        Limit("sw/t", high=200, measure=_hat_slenderness),
    )
    return Variant({"section": sections, "test": tests}, {"alpha": alpha, "CR": 0.1, "CN": 0.02}, limits)


_DEPTH_TERMS = {
    "EOF": (9.04, 1 / 60),
    "EOF plain": (5.92, 1 / 132),
    "IOF": (14.7, 1 / 49.5),
    "ETF": (6.66, 1 / 64),
    "ITF": (21.0, 1 / 16.3),
}

EN_1993_1_3 = Formula(
    id="en-1993-1-3-crippling",
    code="en",
    title="EN 1993-1-3 web crippling",
    standing="current",
    source="EN 1993-1-3:2006, 6.1.7",
    checked="seen in an open implementation (metku); the limits and the meaning of hw are from memory, "
    "unconfirmed",
    variants=(
        *single_web_rows(
            (*CHANNELS, "z"), _DEPTH_TERMS, (Limit("hw/t", high=200), Limit("r/t", high=6), slope_limit(45))
        ),
        _hat_row(_HATS, ("EOF", "ETF", "ITF"), alpha=0.057),
        _hat_row(_HATS, ("IOF",), alpha=0.115),
        _hat_row(_SHEETING, ("EOF", "ETF", "ITF"), alpha=0.075),
        _hat_row(_SHEETING, ("IOF",), alpha=0.15),
    ),
    function=_crippling,
    needs=has_bearing,
    features=FEATURES,
    classify=partial(by_distances, "hw"),
)

FORMULAS = (EN_1993_1_3,)
