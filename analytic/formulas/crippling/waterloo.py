"""The unified equation with the coefficients of CSA S136-94, and with those of Beshara and Schuster."""

from dataclasses import replace
from functools import partial

from analytic.formulas.crippling.equations import unified_coefficients, unified_strength
from analytic.formulas.crippling.web import (
    CHANNELS,
    FEATURES,
    SINGLE_WEBS,
    by_distances,
    by_walls,
    distance_limits,
    has_bearing,
    load_case,
    load_case_note,
    loaded_web,
    slope_limit,
    table_section,
)
from analytic.formulas.formula import Coefficients, Formula, Limit, Variant, Working
from analytic.member import Member

_S136_LIMITS = Limit("h/t", high=200), Limit("r/t", high=4), Limit("N/t", high=200), Limit("N/h", high=1)
_BESHARA_LIMITS = Limit("h/t", high=200), Limit("r/t", high=12), Limit("N/t", high=210), Limit("N/h", high=1)


def _crippling(member: Member, c: Coefficients, clause: str = "Beshara and Schuster, Eq. 1") -> Working:
    web = loaded_web(member)
    return Working({"peak": unified_strength(web, c, clause)}, web.parameters)


def _s136_crippling(member: Member, c: Coefficients) -> Working:
    h = loaded_web(member).h
    notes, clause = [load_case_note(member, h, "h")], "S136-94"
    if table_section(member.section) not in SINGLE_WEBS or load_case(member, h) not in ("ETF", "ITF"):
        notes.append("this row's coefficients are from memory, unconfirmed")
        clause = "S136-94 (recalled)"
    return replace(_crippling(member, c, clause), note="; ".join(filter(None, notes)))


def _s136_row(
    sections: tuple[str, ...], test: str, *coefficients: float, lipped: tuple[bool, ...] = (True, False)
) -> Variant:
    where: dict[str, tuple[str | bool, ...]] = {"section": sections, "test": (test,), "lipped": lipped}
    return Variant(where, unified_coefficients(*coefficients), (*_S136_LIMITS, slope_limit()))


def _beshara_row(sections: tuple[str, ...], test: str, *coefficients: float, **factors: float) -> Variant:
    where: dict[str, tuple[str | bool, ...]] = {"section": sections, "test": (test,)}
    where |= {"fastened": (True,), "lipped": (True,)}
    limits = (*_BESHARA_LIMITS, *distance_limits(test), slope_limit())
    return Variant(where, unified_coefficients(*coefficients), limits, factors)


S136_94 = Formula(
    id="s136-94-crippling",
    code="csa",
    title="CSA S136-94 web crippling",
    standing="historic",
    source="CSA S136-94, as applied by Beshara and Schuster (2000)",
    checked="single webs in ETF and ITF reproduce 72 printed loads; the other rows, the distances that "
    "set the load case, and the limits, but for r/t, are from memory, unconfirmed",
    variants=(
        _s136_row(SINGLE_WEBS, "EOF", 4.0, 0.230, 0.650, 0.035, lipped=(True,)),
        _s136_row(SINGLE_WEBS, "EOF", 7.2, 0.250, 0.120, 0.030, lipped=(False,)),
        _s136_row(SINGLE_WEBS, "IOF", 17.0, 0.130, 0.130, 0.040),
        _s136_row(SINGLE_WEBS, "ETF", 17.0, 0.400, 0.064, 0.045),
        _s136_row(SINGLE_WEBS, "ITF", 29.5, 0.135, 0.080, 0.060),
        _s136_row(("i",), "EOF", 9.85, 0.185, 0.315, 0.001),
        _s136_row(("i",), "IOF", 18.0, 0.001, 0.075, 0.001),
        _s136_row(("i",), "ETF", 15.0, 0.001, 0.100, 0.050),
        _s136_row(("i",), "ITF", 28.0, 0.001, 0.035, 0.025),
    ),
    function=_s136_crippling,
    needs=has_bearing,
    features=FEATURES,
    classify=partial(by_distances, "h"),
)

BESHARA_2000 = Formula(
    id="beshara-2000-crippling",
    title="Two-flange web crippling of fastened C and Z sections, Beshara and Schuster",
    source="Beshara and Schuster (2000), Eq. 1 and Tables 2 and 3",
    checked="taken from the paper; reproduces its 72 printed loads",
    variants=(
        _beshara_row(CHANNELS, "ETF", 7.5, 0.08, 0.12, 0.048, omega=1.71, phi=0.89, phi_lsd=0.77),
        _beshara_row(CHANNELS, "ITF", 20.0, 0.10, 0.08, 0.031, omega=1.77, phi=0.86, phi_lsd=0.74),
        _beshara_row(("z",), "ETF", 9.0, 0.05, 0.16, 0.052, omega=1.76, phi=0.86, phi_lsd=0.74),
        _beshara_row(("z",), "ITF", 24.0, 0.07, 0.07, 0.040, omega=1.86, phi=0.82, phi_lsd=0.69),
    ),
    function=_crippling,
    needs=has_bearing,
    features=FEATURES,
    classify=by_walls,
)

FORMULAS = BESHARA_2000, S136_94
