"""Test, shell and crush formulas side by side: what the page's section on crushing shows."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from studies.core.specimen import Specimen
from studies.core.units import SYSTEMS, UnitSystem, significant
from studies.present.report import families
from studies.present.report.families import Family, aspect_ratio, strain_rate
from studies.store.record import Record, specimens_of

Rows = dict[tuple[str, str], Any]  # one specimen's lines of a results table, by quantity and method
SHELL_QUANTITIES = ("peak", "absorbed_energy", "fold_length")


def crushed(table: pd.DataFrame) -> dict[str, Rows]:
    """By id, the rows of each specimen whose mean crushing load was tested or solved."""
    means = table[(table["quantity"] == "mean_crush") & table["method"].isin(["test", "shell"])]
    found: dict[str, Rows] = defaultdict(dict)
    for row in table[table["id"].isin(means["id"])].itertuples():
        found[str(row.id)][str(row.quantity), str(row.method)] = row
    return dict(found)


def quotient(top: Any, bottom: Any) -> float:
    """One row's value over another's. NaN unless both are there, and are results."""
    if all(row and row.status in ("ok", "outside_limits") and row.value > 0 for row in (top, bottom)):
        return top.value / bottom.value
    return math.nan


def mode_of(rows: Rows) -> str:
    """How the shell model crushed, as its note says."""
    note = shell.note if (shell := rows.get(("mean_crush", "shell"))) else ""
    return note.split()[1].rstrip(";") if note.startswith("mode: ") else ""


def comparison(record: Record, table: pd.DataFrame) -> dict[str, Any] | None:
    """What crushing.html.jinja shows. None where there is nothing to compare, or peaks are the subject."""
    if record.provenance.command == "run" or not record.members or not (found := crushed(table)):
        return None
    entries = tuple(entry for entry in record.specimens if entry.id in found)
    specimens, system = specimens_of(replace(record, specimens=entries, rows=())), SYSTEMS[record.units]
    if not specimens:
        return None
    used = table.loc[(table["quantity"] == "mean_crush") & table["id"].isin(found), "method"].tolist()
    methods = [method for method in dict.fromkeys(["test", "shell", *used]) if method in used]
    speeds = families.by_strain_rate(specimens)
    places = [
        {"id": one.id, "aspect": aspect_ratio(one.member.section), "rate": strain_rate(one.member)}
        for one in specimens
    ]
    return {
        "system": system,
        "methods": methods,
        "lines": [place | _line(found[one.id]) for one, place in zip(specimens, places, strict=True)],
        "gains": [_gain(family, found, methods, system) for family in speeds],
        "charts": {
            "methods": methods,
            "places": places,
            "aspect": [_choice(one, _rate(one), system) for one in families.by_aspect_ratio(specimens)],
            "rate": [_choice(one, _aspect(one), system) for one in speeds],
        },
    }


def _line(rows: Rows) -> dict[str, Any]:
    ratio = quotient(rows.get(("mean_crush", "test")), rows.get(("mean_crush", "shell")))
    return {"rows": rows, "ratio": ratio, "mode": mode_of(rows)}


def _gain(
    family: Family, found: dict[str, Rows], methods: Sequence[str], system: UnitSystem
) -> dict[str, Any]:
    """By each method, the mean load at the family's highest strain rate over that at its lowest."""
    slow, fast = family[0], family[-1]
    ends = [[found[one.id].get(("mean_crush", method)) for one in (fast, slow)] for method in methods]
    return {
        "ids": (slow.id, fast.id),
        "steels": _steels(slow, system),
        "rates": [strain_rate(one.member) for one in (slow, fast)],
        "ratios": [quotient(*pair) for pair in ends],
    }


def _choice(family: Family, shared: str, system: UnitSystem) -> dict[str, Any]:
    first = family[0]
    label = f"{first.member.section.kind}, {_steels(first, system)}, {shared}"
    return {"label": f"{label} ({first.id} and {len(family) - 1} more)", "ids": [one.id for one in family]}


def _rate(family: Family) -> str:
    rate = strain_rate(family[0].member)
    return f"{significant(rate, 3)}/s" if rate else "static"


def _aspect(family: Family) -> str:
    return f"aspect ratio {aspect_ratio(family[0].member.section):.2f}"


def _steels(specimen: Specimen, system: UnitSystem) -> str:
    unit = system.stress
    names = (
        steel.name or f"fy {significant(steel.static.fy / unit.size, 3)} {unit.name}"
        for steel in specimen.member.steels
    )
    return " + ".join(dict.fromkeys(names))
