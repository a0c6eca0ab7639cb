"""The maps as tables: what each formula comes to on each sweep, and every case behind that."""

import math
from collections import Counter
from dataclasses import dataclass

import pandas as pd

from studies.core.options import Units
from studies.inputs.sweep import SHELL, Point
from studies.maps import shown
from studies.maps.atlas import BLANK, HOLE, UNKNOWN, UNSAFE, VERDICTS, Atlas, Layer, SweepMap


@dataclass(frozen=True)
class Worst:
    """`id` is empty for a node that is no sampled case. `beyond` says that no test lies so far out."""

    id: str
    point: Point
    ratio: float
    beyond: bool = False


def shares(layer: Layer) -> dict[str, float]:
    """Each verdict's share of the map inside the formula's limits. They are NaN if none of it is inside."""
    letters = layer.verdicts.lower().replace(HOLE, UNKNOWN)
    counts = Counter(
        one for one, out in zip(letters, layer.outside, strict=True) if out == "0" and one != BLANK
    )
    total = counts.total()
    return {word: counts[letter] / total if total else math.nan for letter, word in VERDICTS.items()}


def worst_case(sweep: SweepMap, layer: Layer) -> Worst | None:
    """The unsafe case with the lowest ratio inside the formula's limits. It is never an interpolated one."""
    exact = sweep.against != SHELL
    unsafe = [
        Worst(case.id, case.point, one.ratio, case.beyond and not exact)
        for case, one in zip(sweep.cases, layer.cases, strict=True)
        if one.verdict == UNSAFE and one.ratio and not one.breaches
    ]
    if exact and layer.lowest and shares(layer)["unsafe"]:
        unsafe.append(Worst("", layer.lowest.point, layer.lowest.ratio))
    return min(unsafe, key=lambda one: one.ratio, default=None)


def findings(atlas: Atlas, units: Units) -> pd.DataFrame:
    """A line for each sweep and formula. docs/maps.md describes the columns."""
    return pd.DataFrame([_finding(sweep, layer, units) for sweep in atlas.maps for layer in sweep.layers])


def cases(atlas: Atlas, units: Units) -> pd.DataFrame:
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
        }
        | {
            shown.heading(axis.name, units): value / shown.unit_of(axis.name, units).size
            for axis, value in zip(sweep.axes, case.point, strict=True)
        }
        for sweep in atlas.maps
        for layer in sweep.layers
        for case, one in zip(sweep.cases, layer.cases, strict=True)
    ]
    return pd.DataFrame(lines)


def _finding(sweep: SweepMap, layer: Layer, units: Units) -> dict[str, object]:
    worst, statuses = worst_case(sweep, layer), Counter(case.status for case in sweep.cases)
    return {
        "sweep": sweep.name,
        "formula": layer.formula,
        **shares(layer),
        "holds_for": shown.ranges(sweep, layer.holds, units),
        "safe_for": shown.ranges(sweep, layer.safe, units),
        "lowest": layer.lowest.ratio if layer.lowest else math.nan,
        "highest": layer.highest.ratio if layer.highest else math.nan,
        "worst_id": worst.id if worst else "",
        "worst_ratio": worst.ratio if worst else math.nan,
        "worst_at": shown.place(sweep, worst.point, units) if worst else "",
        "cases": statuses["ok"],
        "holes": statuses["failed"] + statuses["no_peak"],
        "impossible": statuses["impossible"],
        "tests": len(sweep.tests),
        "interpolation_error": layer.validation.rms if layer.validation else math.nan,
        "shell_bias": sweep.scatter.mean if sweep.scatter else math.nan,
        "shell_cov": sweep.scatter.cov if sweep.scatter else math.nan,
    }


def per_cent(share: float) -> str:
    """A sliver is never rounded away."""
    if math.isnan(share):
        return "-"
    return "<1 %" if 0 < share < 0.01 else ">99 %" if 0.99 < share < 1 else f"{100 * share:.0f} %"
