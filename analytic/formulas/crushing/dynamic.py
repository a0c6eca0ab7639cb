"""Factors for the speed of crushing, each applied to the section's static mean force.

That force is Abramowicz and Jones's for a tube, and White's perfectly plastic one for hats.
As in Pan and Yu (1993), the speed is the strain rate times the length, so either can stand for the other.
"""

from collections.abc import Callable, Mapping
from functools import partial

from analytic.formulas.crushing import static
from analytic.formulas.formula import Coefficients, Formula, FormulaError, Variant, Working
from analytic.formulas.worksheet import RATE, SPEED, Worksheet, heading, worksheet
from analytic.member import Member
from analytic.setups import Stub

_CLOSED = ("tube", "closed-hat", "double-hat")
_GAIN = "rate factor"
_CHECKED = "the factor is as Pan and Yu quote it; the static force has its own entry"


def _ohkubo(member: Member, s: Worksheet) -> float:
    s.take("V", _speed(member), SPEED, "speed")
    return s.let("gain = 1 + CV * V / (1000 mm / 1 s)", _GAIN, "Pan and Yu 1993, Eq. 2.15")


def _wierzbicki(member: Member, s: Worksheet) -> float:
    s.take("rate", _rate(member), RATE, "strain rate")
    s.take("rate_0", member.steels[0].static.strain_rate, RATE, "rate of the steel's slowest coupon")
    return s.let("gain = (rate / rate_0)**(1 / n)", _GAIN, "Pan and Yu 1993, Eq. 2.16")


def _abramowicz_jones(member: Member, s: Worksheet) -> float:
    if member.section.kind == "tube" and _speed(member):
        s.take("V", _speed(member), SPEED, "speed")
        s.values["L"] = static.sheet_width(member.section.parts[0]) / 4
        s.let("rate = 0.33 * V / L", "strain rate in the folds (weakly corroborated)")
    else:
        s.take("rate", _rate(member), RATE, "strain rate")
    return s.let("gain = 1 + (rate * 1 s / D)**(1 / q)", _GAIN, "Pan and Yu 1993, Eq. 2.18")


def _speed(member: Member) -> float:
    """In mm/s; zero where it is not known."""
    stub = member.setup_as(Stub)
    return stub.speed or (stub.strain_rate or 0.0) * (stub.length or 0.0)


def _rate(member: Member) -> float:
    """In 1/s; zero where it is not known."""
    stub = member.setup_as(Stub)
    return stub.strain_rate or (_speed(member) / stub.length if stub.length else 0.0)


def _dynamic_force(factor: Callable[[Member, Worksheet], float], member: Member, c: Coefficients) -> Working:
    if bad := [name for name in ("n", "D", "q") if name in c and not c[name] > 0]:
        raise FormulaError(f"the coefficient {bad[0]} must be positive, not {c[bad[0]]:g}")
    base = static.ABRAMOWICZ_JONES if member.section.kind == "tube" else static.WHITE
    heading(f"Static force, by {base.id}")
    slow = base.evaluate(member)
    heading("At speed")
    s = worksheet("", c, Pm=slow.values["mean_crush"])
    try:
        gain = factor(member, s)
    except OverflowError as error:
        raise FormulaError("these coefficients make the rate factor overflow") from error
    force = s.let("Pd = gain * Pm", "dynamic mean crushing force")
    note = f"{gain:.3f} times {base.id}"
    return Working({"mean_crush": force}, {**slow.parameters, "rate factor": gain}, note)


def _rows(sections: tuple[str, ...], coefficients: Mapping[str, float]) -> tuple[Variant, ...]:
    return (Variant({"test": ("stub",), "section": sections}, coefficients, static.LIMITS),)


OHKUBO = Formula(
    id="ohkubo-crush-rate",
    title="Mean crushing force of a closed hat, rising linearly with speed",
    source="Ohkubo, Akamatsu and Shirasawa (1974), from Pan and Yu (1993), Eq. 2.15",
    checked=_CHECKED,
    variants=_rows(("closed-hat",), {"CV": 0.0668}),
    function=partial(_dynamic_force, _ohkubo),
    needs=lambda member: _speed(member) > 0,
)

WIERZBICKI = Formula(
    id="wierzbicki-crush-rate",
    title="Mean crushing force, rising as a power of the strain rate",
    source="Wierzbicki and Abramowicz (1979), from Pan and Yu (1993), Eq. 2.16",
    checked=_CHECKED,
    variants=_rows(_CLOSED, {}),
    function=partial(_dynamic_force, _wierzbicki),
    needs=lambda member: _rate(member) > 0,
    user_coefficients=("n",),
)

ABRAMOWICZ_JONES = Formula(
    id="abramowicz-jones-crush-rate",
    title="Mean crushing force, with the Cowper-Symonds factor of mild steel",
    source="Abramowicz and Jones (1984), from Pan and Yu (1993), Eq. 2.18",
    checked=f"{_CHECKED}; a tube's rate of 0.33 V/c is weakly corroborated only",
    variants=_rows(_CLOSED, {"D": 6844.0, "q": 3.91}),
    function=partial(_dynamic_force, _abramowicz_jones),
    needs=lambda member: _rate(member) > 0 or (member.section.kind == "tube" and _speed(member) > 0),
)

FORMULAS = OHKUBO, WIERZBICKI, ABRAMOWICZ_JONES
