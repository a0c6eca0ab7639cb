"""Web crippling to the 1996 AISI Specification, section C3.4."""

from functools import partial
from math import sqrt

from analytic.formulas.crippling.equations import single_web_factor, single_web_rows
from analytic.formulas.crippling.web import (
    END_LOADING,
    FEATURES,
    SINGLE_WEBS,
    Web,
    by_distances,
    has_bearing,
    load_case,
    load_case_note,
    loaded_web,
    product,
    slope_limit,
)
from analytic.formulas.formula import Coefficients, Formula, Limit, Variant, Working
from analytic.member import Member

_LIMITS = (
    Limit("h/t", high=200),
    Limit("r/t", high=6),
    Limit("N/t", high=210),
    Limit("N/h", high=3.5),
    slope_limit(),
)
_REFERENCE_YIELD = 203000 / 894  # k = 894 Fy/E, with the Specification's own E
_REFERENCE_THICKNESS = 1.91
_C9 = 6.9  # carries the equations from ksi to MPa


def _crippling(member: Member, c: Coefficients) -> Working:
    web = loaded_web(member)
    built_up = member.section.kind == "i"
    case = load_case(member, web.h)
    peak = (_built_up if built_up else _single)(case, web, c)
    notes = [load_case_note(member, web.h, "h")]
    if built_up or case not in ("ETF", "ITF"):
        notes.append("this row's coefficients are from memory, unconfirmed")
    return Working({"peak": peak}, web.parameters, "; ".join(filter(None, notes)))


def _single(test: str, web: Web, c: Coefficients) -> float:
    """Pn = t^2 k C9 times the single-web factor. At an end, k stops where k C3 peaks (1.34, at 459 MPa)."""
    k = web.fy / _REFERENCE_YIELD
    if test in END_LOADING and c["CY"] > 0:
        k = min(k, (1 + c["CY"]) / (2 * c["CY"]))
    return web.t**2 * k * _C9 * single_web_factor(test, k, web, web.h / web.t, c)


def _built_up(test: str, web: Web, c: Coefficients) -> float:
    """Pn = t^2 Fy Cx (CT0 + CT m) (C + CN sqrt(N/t)), with m = t/1.91 mm and Cx one of C5 to C8."""
    k, H = web.fy / _REFERENCE_YIELD, web.h / web.t
    case_factor = {
        "EOF": 1 + min(H, 150) / 750,
        "IOF": max(1.49 - 0.53 * k, 0.6),
        "ETF": (0.98 - H / 865) / k,
        "ITF": min(1.10 - H / 665, 1.0) / k,
    }[test]
    thickness = c["CT0"] + c["CT"] * web.t / _REFERENCE_THICKNESS if "CT" in c else 1.0
    return web.t**2 * web.fy * product(case_factor, thickness, c["C"] + c["CN"] * sqrt(web.N / web.t))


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
    title="Web crippling, AISI 1996",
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
