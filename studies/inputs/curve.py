"""A steel's measured tensile curve: engineering strain, elastic part included, and engineering stress."""

from itertools import pairwise

from studies.core.units import RATIO, STRESS
from studies.inputs.block import Block
from studies.inputs.entry import Entry
from studies.inputs.faults import InputError
from studies.inputs.fields import Field, by_spelling
from studies.inputs.table import entries, read_grids

Curve = tuple[tuple[float, float], ...]

CURVE = Field("curve", (STRESS,), zero=True)
_STRAIN = Field("strain", (RATIO,), zero=True)
_COLUMNS = by_spelling(_STRAIN, Field("stress", (STRESS,), zero=True))
_PROOF_STRAIN = 0.002
_STRAIN_ADVICE = "strains are total ones, and ratios unless marked %"


def read_curve(block: Block, key: str) -> Curve | None:
    """The curve from the origin, given as pairs or as the name of a table with a strain and a stress."""
    value = block.content[key]
    points = (
        _from_table(block, value) if isinstance(value, str) else block.rows(key, {"curve": CURVE}, _STRAIN)
    )
    if points is None:
        return None
    curve = tuple(points if points[:1] == [(0, 0)] else [(0.0, 0.0), *points])
    for (before, _), (strain, stress) in pairwise(curve):
        if strain <= before or strain > 1:
            rule = "must rise from zero" if strain <= before else "cannot pass 1"
            block.blame(key, f"the strain {rule}, but is {strain:g} at {stress:.5g} MPa; {_STRAIN_ADVICE}")
            return None
    return curve


def strengths_from_curve(steel: Entry, curve: Curve, E: float) -> list[str]:
    """Give the steel any fy and fu that it lacks, and check that the curve goes with what it has."""
    proof = _crossing(curve, E, _PROOF_STRAIN)
    if not proof:
        steel.blame(
            "curve", f"the curve must rise elastically and pass its 0.2 % proof stress; {_STRAIN_ADVICE}"
        )
    elif _crossing(curve, E / 2, 0.0002, default=proof) < proof / 2 or proof < max(s for _, s in curve) / 5:
        steel.blame("curve", f"the curve starts far less steeply than E = {E:.6g} MPa; {_STRAIN_ADVICE}")
    elif abs(steel.values.get("fy", proof) / proof - 1) > 0.1:
        steel.blame("curve", f"its 0.2 % proof stress of {proof:.4g} MPa is more than 10 % away from fy")
    if "curve" in steel.unreadable:
        steel.unreadable.add("fy")
        return []
    derived = {"fy": (proof, "0.2 % proof stress"), "fu": (max(s for _, s in curve), "highest stress")}
    phrases = [
        f"{k} not given: the curve's {words}" for k, (_, words) in derived.items() if k not in steel.values
    ]
    steel.values = {name: value for name, (value, _) in derived.items()} | steel.values
    return phrases


def _crossing(curve: Curve, slope: float, offset: float, default: float = 0.0) -> float:
    """The stress at which the curve first falls below the line stress = slope (strain - offset)."""
    for (strain0, stress0), (strain1, stress1) in pairwise(curve):
        above, below = stress0 - slope * (strain0 - offset), stress1 - slope * (strain1 - offset)
        if below <= 0:
            return stress0 + (stress1 - stress0) * above / (above - below)
    return default


def _from_table(block: Block, name: str) -> list[tuple[float, float]] | None:
    before = len(block.faults)
    try:
        grid, *others = read_grids(block.file(name), _COLUMNS, block.faults)
    except InputError as error:
        block.faults.extend(error.faults)
        return None
    if others:
        block.blame("curve", "the workbook has a curve on more than one sheet; keep one")
    rows = [
        row
        for row in entries(grid, _COLUMNS, block.faults)
        if row.has("strain", "stress", needed_by="a point")
    ]
    return (
        [(row.values["strain"], row.values["stress"]) for row in rows]
        if len(block.faults) == before
        else None
    )
