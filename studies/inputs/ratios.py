"""Ratios such as h/t or fu/fy: turned into a table's columns, and measured on a member.

Each side of a ratio is a column, or a flat width, which is linear in the columns. So any set of ratios is a
small linear system, and may be given in any order. A column's KL/r alone is not linear: a sweep finds its
length by trial.
"""

import math
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from analytic.columns import effective_lengths
from analytic.member import Member
from analytic.sections.geometry import Section
from analytic.sections.properties import properties
from analytic.setups import Column
from studies.inputs.columns import COLUMNS, SECOND
from studies.inputs.faults import quoted
from studies.inputs.fields import spelling

SYMBOLS = {"t": "thickness", "r": "radius", "R": "radius", "N": "bearing", "L": "length", "D": "lip"}
SYMBOLS |= {"dh": "hole_depth", "Lh": "hole_length", "x": "hole_distance"}
FLATS = {"h": "depth", "w": "width", "d": "lip"}
"""The flat part of each of these outside dimensions."""
OVERALL = "H"
"""The depth of the whole section, with any second hat or closing plate."""
SLENDERNESS = "KL/r"
"""Of a column, about the principal axis for which it is the greater. This r is a radius of gyration."""

_FLANGED = ("c", "z", "i", "c-pair", "sigma", "rack", "angle")  # whose `width` ends in a lip or a free edge
# Too few for a solution's last bits to change a case's key, and enough to stay on a stated limit.
_DIGITS = 12


class Undetermined(ValueError):
    """Ratios that do not settle the columns that they speak of."""


def is_ratio(key: str) -> bool:
    """Whether a key is meant as a ratio, and is not a heading such as "fy [N/mm2]" or "depth / mm"."""
    sides = key.split("/")
    return len(sides) == 2 and _side(sides[1]) is not None


def ratio_name(key: str) -> str:
    """The ratio as it is spelt from here on."""
    if "".join(key.split()).casefold() == SLENDERNESS.casefold():
        return SLENDERNESS
    sides = [_side(side) for side in key.split("/")]
    if sides[0] is None or sides[1] is None:
        raise ValueError(
            f"{quoted(key)} is not a known ratio; it is {SLENDERNESS}, or each side is a column or one of "
            f"{', '.join((*FLATS, OVERALL, *SYMBOLS))}, in that letter case"
        )
    top, bottom = (COLUMNS[spelling(_column(side or ""))].kinds for side in sides)
    if top != bottom:
        raise ValueError(f"{quoted(key)} divides {top[0].name} by {bottom[0].name}")
    return f"{sides[0]}/{sides[1]}"


def is_signed(name: str) -> bool:
    """Whether a column or a ratio may be negative, as an eccentricity may."""
    return name != SLENDERNESS and any(COLUMNS[spelling(_column(side))].signed for side in name.split("/"))


def as_columns(given: Mapping[str, Any], section: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """The values, with the columns that their ratios settle in place of those ratios.

    `section` has the sizes of one that is drawn or designated, which are known without being given.
    """
    columns = {name: value for name, value in given.items() if "/" not in name}
    ratios = {name: value for name, value in given.items() if "/" in name}
    if not ratios:
        return columns
    known = {**columns, **(section or {})}
    # A column that a ratio speaks of is there, whatever its size comes to.
    drawn = {_column(side): 1.0 for name in ratios for side in name.split("/")} | known
    equations = [_equation(name, value, drawn) for name, value in ratios.items()]
    unknown = sorted({column for each in equations for column in each} - known.keys())
    matrix = np.array([[each.get(column, 0.0) for column in unknown] for each in equations])
    rest = [-sum(share * known.get(column, 0.0) for column, share in each.items()) for each in equations]
    has_size = any(column in known for each in equations for column in each)
    if len(unknown) != len(ratios) or np.linalg.matrix_rank(matrix) < len(ratios) or not has_size:
        raise Undetermined(_why(list(ratios), unknown))
    solution = np.linalg.solve(matrix, rest)
    return columns | {
        name: float(f"{value:.{_DIGITS}g}") + 0.0 for name, value in zip(unknown, solution, strict=True)
    }


def measure(name: str, member: Member) -> float | None:
    """A column or a ratio of a member, or None if it has no such thing."""
    if name == SLENDERNESS:
        return _slenderness(member)
    values = _columns_of(member)
    sides = []
    for side in name.split("/"):
        terms = _terms(side, values)
        if not terms.keys() <= values.keys():
            return None
        sides.append(sum(share * values[column] for column, share in terms.items()))
    if len(sides) == 1:
        return sides[0]
    return sides[0] / sides[1] if sides[1] else None


def _slenderness(member: Member) -> float | None:
    if not isinstance(member.setup, Column):
        return None
    lengths, (major, minor) = effective_lengths(member.setup), _radii_of_gyration(member.section)
    return max(lengths.major / major, lengths.minor / minor)


@lru_cache(maxsize=256)  # a map tries several lengths at each of its nodes
def _radii_of_gyration(section: Section) -> tuple[float, float]:
    gross = properties(section)
    return math.sqrt(gross.I1 / gross.area), math.sqrt(gross.I2 / gross.area)


def _side(text: str) -> str | None:
    if (text := text.strip()) in (*SYMBOLS, *FLATS, OVERALL):
        return text
    field = COLUMNS.get(spelling(text))
    return field.name if field and len(field.kinds) == 1 else None


def _column(side: str) -> str:
    return {**SYMBOLS, **FLATS, OVERALL: "depth"}.get(side, side)


def _terms(side: str, values: Mapping[str, Any]) -> dict[str, float]:
    """A flat is its outside dimension, less (r + t) tan(turn / 2) for each of its bends.

    It is measured over any stiffener or recess, and a sloping web's along the slope.
    """
    if side == OVERALL:
        return _overall_depth(values)
    if side not in FLATS:
        return {_column(side): 1.0}
    section, slope = spelling(values.get("section", "")), math.radians(values.get("web_angle") or 90)
    at_web, at_lip = math.tan(slope / 2), math.tan(math.radians(values.get("lip_angle", 90)) / 2)
    if side == "h" and slope != math.pi / 2:  # the centre line rises by the depth less one thickness
        along = 1 / math.sin(slope)
        return {"depth": along, "radius": -2 * at_web, "thickness": -along - at_web}
    far_edge = at_web
    if section in map(spelling, _FLANGED):
        far_edge = at_lip if values.get("lip") else 0.0
    bends = {
        "h": 1 + far_edge if section == "angle" else 2.0,
        "w": at_web + far_edge,
        "d": 2 * at_lip if section == "rack" else at_lip,
    }[side]
    return {FLATS[side]: 1.0, "radius": -bends, "thickness": -bends}


def _overall_depth(values: Mapping[str, Any]) -> dict[str, float]:
    """A second part that is given no size of its own takes the first's."""
    sections = {spelling("double-hat"): "depth", spelling("closed-hat"): "thickness"}
    added = sections.get(spelling(values.get("section", "")))
    if added is None:
        return {"depth": 1.0}
    return dict(Counter(("depth", added + SECOND if added + SECOND in values else added)))


def _equation(name: str, value: float, values: Mapping[str, Any]) -> dict[str, float]:
    """The terms of top - value * bottom = 0."""
    top, bottom = (_terms(side, values) for side in name.split("/"))
    return {column: top.get(column, 0.0) - value * bottom.get(column, 0.0) for column in top | bottom}


def _why(ratios: list[str], unknown: list[str]) -> str:
    named, sought = ", ".join(ratios), ", ".join(unknown)
    if len(unknown) < len(ratios):
        left = f"only {sought} is" if len(unknown) == 1 else f"only {sought} are" if unknown else "nothing is"
        return f"too much is given: {left} left to follow from {named}; take out a ratio or a dimension"
    return f"too little is given: {sought} cannot all follow from {named}; give one of them"


def _columns_of(member: Member) -> dict[str, Any]:
    values: dict[str, Any] = member.inputs
    values["section"] = member.section.kind
    drawn = member.section.dimensions or ({},)
    for suffix, part, sizes, steel in zip(
        ("", SECOND), member.section.parts, drawn, member.steels, strict=False
    ):
        own = {"thickness": part.thickness, "radius": part.radius, "E": steel.E, "nu": steel.nu}
        values |= {name + suffix: value for name, value in {**own, **vars(steel.static), **sizes}.items()}
    values["strain_rate"] = member.strain_rate or member.steels[0].static.strain_rate
    return {name: value for name, value in values.items() if value is not None}
