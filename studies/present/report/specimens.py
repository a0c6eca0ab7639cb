"""What the page shows of each specimen, as plain data in the report's units."""

from collections import defaultdict
from typing import Any

import pandas as pd
from rich.console import Console

from studies.core.progress import counting
from studies.core.units import SYSTEMS, UnitSystem, significant
from studies.present.report.case_data import Data, case_data, scaled, short
from studies.present.report.findings import is_inelastic
from studies.run.statistics import in_reading_order, ratios
from studies.store.folder import Folder
from studies.store.record import Entry, Record
from studies.store.table import without_assumed

_SHOWN_AS_IS = ("id", "series", "group", "test", "section", "assumed", "note")
_STRESSES = ("fy", "fu", "E")


def specimens_data(record: Record, table: pd.DataFrame) -> list[Data]:
    """One item for each specimen. `case` is the key of its item in `cases_data`."""
    system, rows, items = SYSTEMS[record.units], _rows_by_id(table), []
    for entry in record.specimens:
        load = system.load(entry.test)
        item: Data = {name: getattr(entry, name) for name in _SHOWN_AS_IS}
        item |= {"unit": load.name, "rows": rows.get(entry.id, []), "inputs": describe(entry, system)}
        if curve := record.signatures.get(entry.id):
            item["signature"] = [scaled(curve.half_wavelength, system.length), scaled(curve.load, load)]
            item["strips"] = curve.section
        items.append(item | {"case": record.cases.get(entry.id)})
    return items


def cases_data(record: Record, folder: Folder, console: Console) -> dict[str, Data]:
    """By key. Cases are read one at a time, and their meshes are not kept."""
    tests = {record.cases[entry.id]: entry.test for entry in record.specimens if entry.id in record.cases}
    found = {}
    with counting(console, "Writing the report", len(tests)) as step:
        for key, test in tests.items():
            found[key] = case_data(folder, key, SYSTEMS[record.units], test)
            step()
    return found


def describe(entry: Entry, system: UnitSystem) -> list[str]:
    """A line for each part, unless they are alike, and one for the test."""
    parts = [", ".join(_input(*item, system) for item in part.items()) for part in entry.parts]
    if len(set(parts)) > 1:
        parts = [f"Part {number}: {words}" for number, words in enumerate(parts, 1)]
    setup = ", ".join(_input(*item, system) for item in entry.setup.items())
    return [*dict.fromkeys(parts), *filter(None, [setup])]


def _rows_by_id(table: pd.DataFrame) -> dict[str, list[list[Any]]]:
    """Each row as [quantity, method, value, unit, status, note, ratio, inelastic]."""
    names = ["id", "quantity", "method"]
    table = in_reading_order(table.merge(ratios(table)[[*names, "ratio"]], on=names, how="left"))
    table = without_assumed(table).assign(inelastic=is_inelastic(table))
    shown = [*names, "value", "unit", "status", "note", "ratio", "inelastic"]
    columns = (table[name].tolist() for name in shown)
    found = defaultdict(list)
    for id_, quantity, method, value, unit, status, note, ratio, inelastic in zip(*columns, strict=True):
        found[id_].append(
            [quantity, method, short(value, 9), unit, status, note, short(ratio), int(inelastic)]
        )
    return found


def _input(name: str, value: float | str, system: UnitSystem) -> str:
    words = name.replace("_", " ")
    if isinstance(value, bool):
        return words if value else f"not {words}"
    if isinstance(value, str):
        return f"{words} {value}"
    if name == "strain_rate":
        return f"{words} {value:g}/s"
    if name == "speed":
        return f"{words} {significant(value / system.length.size)} {system.length.name}/s"
    if name == "drop_mass":
        return f"{words} {significant(value / system.mass.size)} {system.mass.name}"
    if name.endswith("angle"):
        return f"{words} {value:.4g}°"
    unit = system.stress if name in _STRESSES else system.length
    return f"{words} {significant(value / unit.size)} {unit.name}"
