"""The mean crushing force from folding mechanisms, with no allowance for strain rate."""

import math
from collections.abc import Mapping
from functools import partial

from analytic.formulas.crippling.web import slope_limit
from analytic.formulas.formula import Coefficients, Formula, Limit, Variant, Working
from analytic.formulas.overall import COLUMN_LIMIT
from analytic.formulas.worksheet import LENGTH, STRESS, worksheet
from analytic.member import Member
from analytic.sections.geometry import Part

# Each mechanism was worked out for one sheet of one steel, and the tube's for a square.
ONE_SHEET = Limit("thickest/thinnest", high=1), Limit("strongest/weakest fy", high=1)
LIMITS = (*ONE_SHEET, Limit("long/short side", high=1), COLUMN_LIMIT, slope_limit())
_HATS_SOURCE = "White, Jones and Abramowicz (1999)"


def _folding(source: str, member: Member, c: Coefficients) -> Working:
    """L is the side of a tube, or the whole width of sheet in a hat, along sharp-cornered centre lines.

    A rectangle takes its mean side. Unlike parts take their mean t by width, and their mean s0 by area.
    """
    parts, coupons = member.section.parts, [steel.static for steel in member.steels]
    widths = [sheet_width(part) for part in parts]
    areas = [width * part.thickness for width, part in zip(widths, parts, strict=True)]
    s, stresses = worksheet(source, c), {}
    for coupon in dict.fromkeys(coupons):
        s.values |= {"fy": coupon.fy, "fu": coupon.fu or coupon.fy}
        stresses[coupon] = s.let("sigma0 = fy + hardening * (fu - fy)", "flow stress, an assumption", "")
    s0 = s.values["sigma0"] = sum(a * stresses[one] for a, one in zip(areas, coupons, strict=True)) / sum(
        areas
    )
    if len(stresses) > 1:
        s.take("sigma0", s0, STRESS, "mean flow stress of the parts, by area")
    t = s.take("t", sum(areas) / sum(widths), LENGTH, "thickness; of unlike parts, the mean by width")
    if member.section.kind == "tube":
        L = s.take("L", sum(widths) / 4, LENGTH, "mean side, on the centre line")
    else:
        L = s.take("L", sum(widths), LENGTH, "whole width of sheet, on the centre line")
    s.let("M0 = sigma0 * t**2 / 4", "plastic moment of the sheet, for a unit width")
    force = s.let("Pm = C * M0 * (L/t)**n", "mean crushing force")
    note = f"flow stress {s0:.0f} MPa" + ("" if _has_fu(member) else ", with fy where no fu is given")
    return Working({"mean_crush": force}, {"L/t": L / t, "flow stress": s0} | unevenness(member), note)


def sheet_width(part: Part) -> float:
    """The length of the centre line, drawn with sharp corners."""
    return sum(math.dist(*leg) for leg in part.legs)


def unevenness(member: Member) -> dict[str, float]:
    section = member.section
    values = {
        "thickest/thinnest": [part.thickness for part in section.parts],
        "strongest/weakest fy": [steel.static.fy for steel in member.steels],
    }
    if section.kind == "tube":
        values["long/short side"] = [section.dimensions[0][side] for side in ("depth", "width")]
    return {name: max(found) / min(found) for name, found in values.items()}


def _has_fu(member: Member) -> bool:
    return all(steel.static.fu is not None for steel in member.steels)


def _rows(constants: Mapping[str, float], n: float = 1 / 3, hardening: float = 0.5) -> tuple[Variant, ...]:
    return tuple(
        Variant({"test": ("stub",), "section": (kind,)}, {"C": C, "n": n, "hardening": hardening}, LIMITS)
        for kind, C in constants.items()
    )


WIERZBICKI_ABRAMOWICZ = Formula(
    id="wierzbicki-abramowicz-crush",
    title="Mean crushing force of a square tube, with folds that close flat",
    source="Wierzbicki and Abramowicz: Pm = 9.56 s0 t^(5/3) c^(1/3)",
    checked="weakly corroborated only",
    variants=_rows({"tube": 4 * 9.56}),
    function=partial(_folding, "Wierzbicki and Abramowicz"),
)

ABRAMOWICZ_JONES = Formula(
    id="abramowicz-jones-crush",
    title="Mean crushing force of a square tube, with 0.73 of each fold crushable",
    source="Abramowicz and Jones: Pm = 52.22 M0 (c/t)^(1/3)",
    checked="weakly corroborated only",
    variants=_rows({"tube": 52.22}),
    function=partial(_folding, "Abramowicz and Jones"),
)

WHITE = Formula(
    id="white-1999-crush",
    title="Mean crushing force of a top hat or double hat, perfectly plastic",
    source=_HATS_SOURCE,
    checked="from memory, unconfirmed",
    variants=_rows({"closed-hat": 32.89, "double-hat": 52.20}),
    function=partial(_folding, f"{_HATS_SOURCE}, recalled"),
)

WHITE_HARDENING = Formula(
    id="white-1999-crush-hardening",
    title="Mean crushing force of a top hat or double hat, with strain hardening",
    source=_HATS_SOURCE,
    checked="from memory, unconfirmed",
    variants=_rows({"closed-hat": 35.55, "double-hat": 58.15}, n=0.29, hardening=1.0),
    function=partial(_folding, f"{_HATS_SOURCE}, recalled"),
    needs=_has_fu,
)

FORMULAS = WIERZBICKI_ABRAMOWICZ, ABRAMOWICZ_JONES, WHITE, WHITE_HARDENING
