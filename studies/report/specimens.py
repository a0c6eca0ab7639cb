"""What the page shows of each specimen, as plain data in the report's units."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from studies.report.findings import is_inelastic
from studies.report.pictures import COLLAPSED, mode_name, sources
from studies.report.statistics import in_reading_order, ratios
from studies.report.table import without_assumed
from studies.report.units import SYSTEMS, Unit, UnitSystem
from studies.results import ShellResult
from studies.running.folder import Folder
from studies.running.record import Entry, Record

Data = dict[str, Any]
_SHOWN_AS_IS = ("id", "series", "group", "test", "section", "assumed", "note")
_STRESSES = ("fy", "fu", "E")
_LOST = "The saved case is missing or damaged, with its shapes and assumptions. Run the study again."


def specimens_data(record: Record, table: pd.DataFrame, folder: Folder) -> list[Data]:
    """One item for each specimen. Cases are read one at a time, and their meshes are not kept."""
    system, rows = SYSTEMS[record.units], _rows_by_id(table)
    pictures = sources(folder, set(record.cases.values()))
    items = []
    for entry in record.specimens:
        load = system.load(entry.test)
        item: Data = {name: getattr(entry, name) for name in _SHOWN_AS_IS}
        item |= {"unit": load.name, "rows": rows.get(entry.id, []), "inputs": describe(entry, system)}
        if curve := record.signatures.get(entry.id):
            item["signature"] = [_scaled(curve.half_wavelength, system.length), _scaled(curve.load, load)]
        if key := record.cases.get(entry.id):
            result = folder.case(key) or ShellResult((), (_LOST,))
            item["shell"] = _shell(result, pictures[key], system.length, load)
        items.append(item)
    return items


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
            [quantity, method, _short(value, 9), unit, status, note, _short(ratio), int(inelastic)]
        )
    return found


def _shell(result: ShellResult, pictures: Mapping[str, str], length: Unit, load: Unit) -> Data:
    data: Data = {
        "assumptions": result.assumptions,
        "health": [[name, _short(value)] for name, value in result.health.items()],
        "modes": [
            {
                "load": _short(mode.load / load.size),
                "kind": mode.kind,
                "halfWavelength": _short(mode.half_wavelength / length.size),
                "picture": pictures.get(mode_name(number)),
            }
            for number, mode in enumerate(result.modes, 1)
        ],
    }
    if (state := result.collapsed) is not None:
        data["curve"] = [_scaled(state.stroke, length), _scaled(state.load, load)]
        data["plasticStrain"] = _short(float(state.plastic_strain.max()))
        data["picture"] = pictures.get(COLLAPSED)
    return data


def _input(name: str, value: float | str, system: UnitSystem) -> str:
    words = name.replace("_", " ")
    if isinstance(value, bool):
        return words if value else f"not {words}"
    if isinstance(value, str):
        return f"{words} {value}"
    if name == "strain_rate":
        return f"{words} {value:g}/s"
    if name.endswith("angle"):
        return f"{words} {value:.4g}°"
    unit = system.stress if name in _STRESSES else system.length
    return f"{words} {float(f'{value / unit.size:.4g}'):g} {unit.name}"


def _scaled(values: Iterable[float], unit: Unit) -> list[float | None]:
    return [_short(value / unit.size) for value in values]


def _short(value: float, digits: int = 6) -> float | None:
    return float(f"{value:.{digits}g}") if math.isfinite(value) else None
