"""The maps as tables: each formula's summary and every case behind it, in the reader's units."""

import math
from collections import Counter
from collections.abc import Sequence

import pandas as pd

from studies.core.options import Units
from studies.core.units import RATIO, SYSTEMS, Unit, significant
from studies.inputs.columns import COLUMNS
from studies.inputs.fields import spelling
from studies.maps import map_file
from studies.maps.map_file import VERDICTS, Box, Extreme, FormulaMap, MapFile, SweepMap
from studies.run.objections import OBJECTIONS, Objection

_OBJECTIONS = {letter: OBJECTIONS[name] for name, letter in map_file.DOUBTS.items()}


def shares(layer: FormulaMap) -> dict[str, float]:
    """Each verdict's share of the map inside the formula's limits. They are NaN if none of it is inside."""
    nodes = zip(layer.verdicts.lower().replace(map_file.GAP, map_file.UNKNOWN), layer.outside, strict=True)
    counts = Counter(VERDICTS[letter] for letter, outside in nodes if outside == "0" and letter in VERDICTS)
    total = counts.total()
    return {word: counts[word] / total if total else math.nan for word in VERDICTS.values()}


def doubts(layer: FormulaMap) -> dict[Objection, tuple[float, float]]:
    """By each objection that stands inside the limits: its share of the map, and its lowest ratio."""
    nodes = zip(layer.verdicts.lower(), layer.ratios, layer.outside, strict=True)
    judged = (*VERDICTS, map_file.GAP)
    inside = [(letter, ratio) for letter, ratio, outside in nodes if outside == "0" and letter in judged]
    cases = [(one.verdict, one.ratio) for one in layer.cases if not one.breaches]
    found = {}
    for name, doubt in map_file.DOUBTS.items():
        if ratios := [ratio for letter, ratio in inside + cases if letter == doubt and ratio is not None]:
            found[name] = sum(letter == doubt for letter, _ in inside) / max(len(inside), 1), min(ratios)
    return found


def tested_ratios(layer: FormulaMap) -> list[float]:
    """Test / formula of the physical tests inside the formula's limits, lowest first."""
    return sorted(one.ratio for one in layer.tests if one.ratio and not one.breaches)


def unsafe_tests(layer: FormulaMap) -> int:
    """How many of the physical tests inside the formula's limits are unsafe."""
    return sum(one.verdict == map_file.UNSAFE and not one.breaches for one in layer.tests)


def worst_case(sweep: SweepMap, layer: FormulaMap) -> Extreme | None:
    """The unsafe case with the lowest ratio inside the formula's limits. It is never an interpolated one."""
    unsafe = [
        Extreme(case.point, one.ratio, case.id, case.beyond and sweep.uses_shell)
        for case, one in zip(sweep.cases, layer.cases, strict=True)
        if one.verdict == map_file.UNSAFE and one.ratio and not one.breaches
    ]
    if not sweep.uses_shell and layer.lowest and shares(layer)["unsafe"]:
        unsafe.append(layer.lowest)
    return min(unsafe, key=lambda one: one.ratio, default=None)


def findings(maps: MapFile, units: Units) -> pd.DataFrame:
    """A line for each sweep and formula. docs/maps.md describes the columns."""
    return pd.DataFrame([_finding(sweep, layer, units) for sweep in maps.maps for layer in sweep.layers])


def cases(maps: MapFile, units: Units) -> pd.DataFrame:
    """A line for each sweep, formula and case, impossible ones included."""
    lines = [
        {
            "sweep": sweep.name,
            "formula": layer.formula,
            "id": case.id,
            "status": case.status,
            "ratio": one.ratio or math.nan,
            "verdict": VERDICTS[one.verdict],
            "outside_limits": one.breaches,
            "beyond_tests": case.beyond,
            "note": case.note,
            "unknown_because": _OBJECTIONS.get(one.verdict, ""),
            "peak_kind": case.peak_kind,
        }
        | {
            heading(axis.name, units): value / unit_of(axis.name, units).size
            for axis, value in zip(sweep.axes, case.point, strict=True)
        }
        for sweep in maps.maps
        for layer in sweep.layers
        for case, one in zip(sweep.cases, layer.cases, strict=True)
    ]
    return pd.DataFrame(lines)


def _finding(sweep: SweepMap, layer: FormulaMap, units: Units) -> dict[str, object]:
    worst, statuses = worst_case(sweep, layer), Counter(case.status for case in sweep.cases)
    return {
        "sweep": sweep.name,
        "formula": layer.formula,
        **shares(layer),
        "holds_for": ranges(sweep, layer.holds, units),
        "safe_for": ranges(sweep, layer.safe, units),
        "lowest": layer.lowest.ratio if layer.lowest else math.nan,
        "highest": layer.highest.ratio if layer.highest else math.nan,
        "worst_id": worst.id if worst else "",
        "worst_ratio": worst.ratio if worst else math.nan,
        "worst_at": place(sweep, worst.point, units) if worst else "",
        "cases": statuses["ok"],
        "holes": statuses["failed"] + statuses["no_peak"],
        "impossible": statuses["impossible"],
        "tests": len(sweep.tests),
        "interpolation_error": layer.validation.rms if layer.validation else math.nan,
        "shell_bias": sweep.scatter.mean if sweep.scatter else math.nan,
        "shell_cov": sweep.scatter.cov if sweep.scatter else math.nan,
        "shell_tests": sweep.scatter.n if sweep.scatter else 0,
        "unconfirmed": sum((share for share, _ in doubts(layer).values()), 0.0),
        "unsafe_tests": unsafe_tests(layer),
        "next_tests": "; ".join(place(sweep, one.point, units) for one in sweep.next_tests),
    }


def unit_of(name: str, units: Units) -> Unit:
    """That of a column or a ratio."""
    field = COLUMNS.get(spelling(name))
    return SYSTEMS[units].of_kind(field.kinds[0] if field and field.kinds else RATIO)


def heading(name: str, units: Units) -> str:
    unit = unit_of(name, units).name
    return f"{name} [{unit}]" if unit else name


def setting(name: str, value: bool | float | str, units: Units) -> str:
    """As in "fy = 50 ksi"."""
    if isinstance(value, bool | str):
        return f"{name} = {value if isinstance(value, str) else 'yes' if value else 'no'}"
    unit = unit_of(name, units)
    return f"{name} = {significant(value / unit.size, 3)} {unit.name}".rstrip()


def place(sweep: SweepMap, point: Sequence[float], units: Units) -> str:
    return ", ".join(setting(axis.name, value, units) for axis, value in zip(sweep.axes, point, strict=True))


def ranges(sweep: SweepMap, box: Box | None, units: Units) -> str:
    """As in "h/t 50 to 120, fy 33 to 80 ksi". It is empty if there is no box."""
    parts = []
    for axis, ends in zip(sweep.axes, box or (), strict=False):
        unit = unit_of(axis.name, units)
        between = " to ".join(dict.fromkeys(significant(end / unit.size, 3) for end in ends))
        parts.append(f"{axis.name} {between} {unit.name}".rstrip())
    return ", ".join(parts)
