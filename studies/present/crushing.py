"""Test, shell and crush formulas side by side, against aspect ratio and strain rate."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analytic.member import Member
from analytic.sections.geometry import Section
from studies.core.specimen import Specimen
from studies.core.units import SYSTEMS, UnitSystem, significant
from studies.run.families import strain_rate
from studies.store.record import Record, specimens_of

SHELL_QUANTITIES = ("peak", "absorbed_energy", "fold_length")
_ALIKE = 0.04  # nominally equal specimens are measured, and differ by a per cent or two
Family = list[Specimen]  # columns that differ only in aspect ratio, or only in strain rate


class Crushed(dict[tuple[str, str], Any]):
    """One specimen's `labelled_rows`, by quantity and method."""

    def mean(self, method: str) -> Any:
        return self.get(("mean_crush", method))

    @property
    def ratio(self) -> float:
        return _quotient(self.mean("test"), self.mean("shell"))

    @property
    def mode(self) -> str:
        return shell.failure if (shell := self.mean("shell")) else ""


def crushed(table: pd.DataFrame) -> dict[str, Crushed]:
    """By id, each specimen whose mean crushing load was tested or solved."""
    means = table[(table["quantity"] == "mean_crush") & table["method"].isin(["test", "shell"])]
    found: dict[str, Crushed] = defaultdict(Crushed)
    for row in table[table["id"].isin(means["id"])].itertuples():
        found[str(row.id)][str(row.quantity), str(row.method)] = row
    return dict(found)


def comparison(record: Record, table: pd.DataFrame) -> dict[str, Any] | None:
    """What crushing.html.jinja shows. None where there is nothing to compare, or peaks are the subject."""
    if record.provenance.command == "run" or not record.members or not (found := crushed(table)):
        return None
    entries = tuple(entry for entry in record.specimens if entry.id in found)
    if not (specimens := specimens_of(replace(record, specimens=entries, rows=()))):
        return None
    system = SYSTEMS[record.units]
    used = table.loc[(table["quantity"] == "mean_crush") & table["id"].isin(found), "method"].tolist()
    methods = [method for method in dict.fromkeys(["test", "shell", *used]) if method in used]
    places = {
        one.id: {"id": one.id, "aspect": aspect_ratio(one.member.section), "rate": strain_rate(one.member)}
        for one in specimens
    }
    charts: dict[str, Any] = {"methods": methods, "places": list(places.values()), "aspect": [], "rate": []}
    gains = []
    for family in by_aspect_ratio(specimens):
        rate = strain_rate(family[0].member)
        charts["aspect"].append(_choice(family, f"{significant(rate, 3)}/s" if rate else "static", system))
    for family in by_strain_rate(specimens):
        slow, fast = family[0], family[-1]
        charts["rate"].append(_choice(family, f"aspect ratio {places[slow.id]['aspect']:.2f}", system))
        ratios = [_quotient(found[fast.id].mean(method), found[slow.id].mean(method)) for method in methods]
        ends = places[slow.id], places[fast.id]
        gains.append({"ends": ends, "steels": _steels(slow, system), "ratios": ratios})
    return {"system": system, "methods": methods, "found": found, "gains": gains, "charts": charts}


def aspect_ratio(section: Section) -> float:
    """The overall depth over the width of a hat's crown (Pan and Yu 1993, Eq. 4.13), or else of the whole."""
    width, depth = _outside_size(section)
    return depth / (section.dimensions[0]["width"] if "hat" in section.kind else width)


def by_aspect_ratio(specimens: Sequence[Specimen]) -> list[Family]:
    """Columns of one kind, steel and thickness, at one strain rate, in order of aspect ratio."""

    def fixed(member: Member) -> list[float]:
        return [*_sheets(member), strain_rate(member) or 0.0]

    return _families(specimens, fixed, lambda member: aspect_ratio(member.section))


def by_strain_rate(specimens: Sequence[Specimen]) -> list[Family]:
    """One column at several strain rates, slowest first."""

    def fixed(member: Member) -> list[float]:
        sizes = aspect_ratio(member.section), *_outside_size(member.section), member.section.area
        return [*_sheets(member), *sizes, member.inputs.get("length", 0.0)]

    moving = [one for one in specimens if strain_rate(one.member)]
    return _families(moving, fixed, lambda member: strain_rate(member) or 0.0)


def _families(
    specimens: Sequence[Specimen], fixed: Callable[[Member], list[float]], varied: Callable[[Member], float]
) -> list[Family]:
    """Specimens whose `fixed` figures are alike, and whose `varied` one is not."""
    kinds = defaultdict(list)
    for one in specimens:
        kinds[one.member.section.kind, *(steel.name for steel in one.member.steels)].append(one)
    found = []
    for kind in kinds.values():
        figures, left = np.array([fixed(one.member) for one in kind]), np.arange(len(kind))
        while len(left):
            alike = np.isclose(figures[left], figures[left[0]], rtol=_ALIKE, atol=0).all(axis=1)
            found.append(sorted((kind[n] for n in left[alike]), key=lambda one: varied(one.member)))
            left = left[~alike]
    return [family for family in found if varied(family[-1].member) > (1 + _ALIKE) * varied(family[0].member)]


def _sheets(member: Member) -> list[float]:
    return [*(part.thickness for part in member.section.parts), *(steel.static.fy for steel in member.steels)]


def _outside_size(section: Section) -> tuple[float, float]:
    """The width and depth over the outer faces of the flats."""
    corners = []
    for part in section.parts:
        for flat in part.flats:
            ends = np.array([flat.start, flat.end])
            dx, dy = (ends[1] - ends[0]) * part.thickness / 2 / (flat.length or 1.0)
            corners += [ends + np.array([dy, -dx]), ends - np.array([dy, -dx])]
    width, depth = np.ptp(np.vstack(corners), axis=0)
    return float(width), float(depth)


def _quotient(top: Any, bottom: Any) -> float:
    """One row's value over another's. NaN unless both are there, and are results."""
    if all(row and row.status in ("ok", "outside_limits") and row.value > 0 for row in (top, bottom)):
        return top.value / bottom.value
    return math.nan


def _choice(family: Family, shared: str, system: UnitSystem) -> dict[str, Any]:
    first = family[0]
    label = f"{first.member.section.kind}, {_steels(first, system)}, {shared}"
    return {"label": f"{label} ({first.id} and {len(family) - 1} more)", "ids": [one.id for one in family]}


def _steels(specimen: Specimen, system: UnitSystem) -> str:
    unit, steels = system.stress, specimen.member.steels
    names = (one.name or f"fy {significant(one.static.fy / unit.size, 3)} {unit.name}" for one in steels)
    return " + ".join(dict.fromkeys(names))
