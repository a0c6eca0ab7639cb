"""Web crippling to the 1996 AISI Specification, section C3.4."""

from functools import partial

from analytic.formulas.crippling.equations import STRENGTH, single_web_factor, single_web_rows
from analytic.formulas.crippling.web import (
    END_LOADING,
    FEATURES,
    SINGLE_WEBS,
    by_distances,
    has_bearing,
    load_case,
    load_case_note,
    loaded_web,
    slope_limit,
)
from analytic.formulas.formula import Coefficients, Formula, Limit, Variant, Working
from analytic.formulas.worksheet import Worksheet
from analytic.member import Member

_LIMITS = (
    Limit("h/t", high=200),
    Limit("r/t", high=6),
    Limit("N/t", high=210),
    Limit("N/h", high=3.5),
    slope_limit(),
)
_CASE_FACTORS = {
    "EOF": "Cx = 1 + min(h/t, 150) / 750",
    "IOF": "Cx = max(1.49 - 0.53 * k, 0.6)",
    "ETF": "Cx = (0.98 - h/t / 865) / k",
    "ITF": "Cx = min(1.10 - h/t / 665, 1) / k",
}


def _crippling(member: Member, c: Coefficients) -> Working:
    web = loaded_web(member)
    built_up = member.section.kind == "i"
    case = load_case(member, web.h)
    recalled = built_up or case not in ("ETF", "ITF")
    s = web.worksheet("AISI 1996 C3.4 (recalled)" if recalled else "AISI 1996 C3.4", c)
    s.let("k = fy / (203000 MPa / 894)", "894 Fy/E, with the Specification's own E")
    peak = (_built_up if built_up else _single)(s, case)
    notes = [load_case_note(member, web.h, "h")]
    if recalled:
        notes.append("this row's coefficients are from memory, unconfirmed")
    return Working({"peak": peak}, web.parameters, "; ".join(filter(None, notes)))


def _single(s: Worksheet, test: str) -> float:
    """The 6.9 MPa is C9, which carries the equations from ksi."""
    if test in END_LOADING and s["CY"] > 0:
        s.let("k = min(k, (1 + CY) / (2 * CY))", "the same, stopped where the strength peaks")
    single_web_factor(s, test, "h")
    return s.let("Pn = t**2 * k * 6.9 MPa * K", STRENGTH)


def _built_up(s: Worksheet, test: str) -> float:
    s.let(_CASE_FACTORS[test], f"factor for {test} loading, one of C5 to C8")
    if "CT" not in s.c:
        return s.product("Pn = t**2 * fy * Cx * (C + CN * sqrt(N/t))", STRENGTH)
    return s.product("Pn = t**2 * fy * Cx * (CT0 + CT * t / 1.91 mm) * (C + CN * sqrt(N/t))", STRENGTH)


def _built_up_row(test: str, **coefficients: float) -> Variant:
    return Variant({"section": ("i",), "test": (test,)}, coefficients, _LIMITS)


_DEPTH_TERMS = {
    "EOF": (331.0, 0.61),
    "EOF plain": (217.0, 0.28),
    "IOF": (538.0, 0.74),
    "ETF": (244.0, 0.57),
    "ITF": (771.0, 2.26),
}

AISI_96 = Formula(
    id="aisi-1996-crippling",
    title="AISI 1996 web crippling",
    standing="historic",
    source="AISI Specification (1996), section C3.4, as applied by Beshara and Schuster (2000)",
    checked="single webs in ETF and ITF reproduce 72 printed loads; the other rows, the distances that "
    "set the load case, and the limits, but for r/t, are from memory, unconfirmed",
    variants=(
        *single_web_rows(SINGLE_WEBS, _DEPTH_TERMS, _LIMITS),
        _built_up_row("EOF", C=10.0, CN=1.25),
        _built_up_row("IOF", C=15.0, CN=3.25, CT0=0.88, CT=0.12),
        _built_up_row("ETF", C=10.0, CN=1.25, CT0=0.64, CT=0.31),
        _built_up_row("ITF", C=15.0, CN=3.25, CT0=0.82, CT=0.15),
    ),
    function=_crippling,
    needs=has_bearing,
    features=FEATURES,
    classify=partial(by_distances, "h"),
)

FORMULAS = (AISI_96,)
