"""A crushing run's rows, the checks that it must pass for them to count, and the reading of its folds."""

import statistics
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import find_peaks

from analytic.sections.geometry import Flat
from fem.explicit.crush import Crush, Ram
from fem.explicit.dynamics import Dynamics
from meshes import Mesh
from studies.core.results import Collapsed, Frames, Row, ShellResult
from studies.models.crushing.rig import CrushRig
from studies.models.model import ShellCase
from studies.models.shapes import less_mean, nearest_station

QUANTITIES = ("mean_crush", "peak", "absorbed_energy")
_BENT, _OPEN = 0.5, 0.5  # of the section's least overall size
_PROMINENT = 0.4  # of the whole range of a face's movement


@dataclass(frozen=True)
class Check:
    name: str
    value: float
    limit: float

    @property
    def breach(self) -> str:
        if self.value <= self.limit:
            return ""
        return f"{self.name} = {self.value:.3g}, over its limit of {self.limit:g}"


def most_added_mass(ram: Ram) -> float:
    """In a slow test, added mass matters only through the kinetic energy, which has its own limit."""
    return 0.05 if ram.test_speed is None else 0.25


def checks(ram: Ram, dynamics: Dynamics, run: Crush) -> list[Check]:
    imbalance, kinetic = run.largest_shares()
    end = run.energies[-1]
    return [
        Check("largest energy imbalance / work", imbalance, 0.03),
        Check("hourglass energy / work", end.hourglass / end.supplied, 0.05),
        Check("largest kinetic energy / work", kinetic, np.inf if ram.test_speed is None else 0.05),
        Check("added mass / mass", float(dynamics.masses.most_added), most_added_mass(ram)),
        Check("deepest penetration / thickness", dynamics.deepest, 0.5),
        Check("edges through a sheet", run.crossings, 0),
    ]


def completed(
    result: ShellResult,
    column: ShellCase,
    rig: CrushRig,
    imperfection: np.ndarray,
    dynamics: Dynamics,
    run: Crush,
) -> ShellResult:
    """The result with its rows and pictures. A run that fails a check has the pictures, but no values."""
    made, mesh, shells = checks(rig.ram, dynamics, run), column.rig.mesh, dynamics.shells
    shapes = imperfection + np.array([frame.displacement for frame in run.frames])
    rows = _rows(column, rig, run, shapes[-1])
    if breaches := "; ".join(filter(None, (check.breach for check in made))):
        note = f"the run failed its own check: {breaches}"
        rows = [Row(column.id, quantity, "shell", None, "failed", note) for quantity in QUANTITIES]
    sway, gape = sway_and_gape(mesh, shapes[-1])
    health = {check.name: check.value for check in made} | {
        "friction and contact energy / work": run.energies[-1].contact / run.work,
        "sway of the axis / section size": sway,
        "widest gap in a seam / section size": gape,
        "time steps": dynamics.steps,
    }
    strains = np.array([frame.plastic_strain for frame in run.frames])
    return replace(
        result,
        rows=tuple(rows),
        health={**result.health, **health},
        collapsed=Collapsed(run.stroke, run.load, shapes[-1], shells.stress, shells.plastic_strain),
        frames=Frames(np.array([frame.stroke for frame in run.frames]), shapes, strains),
    )


def averaged(runs: Mapping[float, ShellResult]) -> ShellResult:
    """The mean load and energy of runs with these factors on the imperfection, and their commonest mode.

    The rest is the first's, but for the worst of each check. If any of them failed, so has the whole.
    """
    first = next(iter(runs.values()))
    failed = [run for run in runs.values() if run.rows[0].status == "failed"]
    if failed or len(runs) == 1:
        return (failed or [first])[0]
    rows = [{row.quantity: row for row in run.rows} for run in runs.values()]
    loads, energies = ([each[name] for each in rows] for name in ("mean_crush", "absorbed_energy"))
    load, energy = (statistics.fmean(row.value or 0 for row in each) for each in (loads, energies))
    mode = statistics.mode(row.failure for row in loads)
    spread = ", ".join(f"{row.failure} {(row.value or 0) / load - 1:+.0%}" for row in loads)
    over = f"{energies[0].note}; the mean of {len(runs)} imperfections"
    note = f"mode: {mode}; {over}, as the mode is in doubt ({spread})"
    rows[0]["mean_crush"] = replace(loads[0], value=load, note=note, failure=mode)
    rows[0]["absorbed_energy"] = replace(energies[0], value=energy, note=over)
    factors = ", ".join(f"{factor:g}" for factor in runs)
    note = f"the imperfection is taken {factors} times; the peak, the curve and the pictures are the first's"
    health = {name: max(run.health[name] for run in runs.values()) for name in first.health}
    return replace(first, rows=tuple(rows[0].values()), assumptions=(*first.assumptions, note), health=health)


def crushing_mode(mesh: Mesh, displacement: np.ndarray) -> str:
    """Bending if the axis has swayed by half the section, opening if a seam gapes by that, else folding."""
    sway, gape = sway_and_gape(mesh, displacement)
    if sway > _BENT:
        return "bending"
    return "opening" if gape > _OPEN else "folding"


def sway_and_gape(mesh: Mesh, displacement: np.ndarray) -> tuple[float, float]:
    """The axis's sideways range, and a seam's widest gap, over the section's least overall size."""
    size = np.ptp(mesh.nodes[:, :2], axis=0).min()
    cuts = map(mesh.cut, mesh.stations)
    axis = np.array([np.average(c.interpolate(displacement).mean(axis=1), 0, c.areas)[:2] for c in cuts])
    sway = np.linalg.norm(axis - axis[:, None], axis=2).max()
    pairs = np.vstack([mesh.facing.pairs, mesh.welds])
    first, second = pairs[np.isin(mesh.node_line[pairs], mesh.node_line[mesh.welds]).all(axis=1)].T
    gape = np.linalg.norm(displacement[first] - displacement[second], axis=1).max(initial=0)
    return float(sway / size), float(gape / size)


def fold_length(mesh: Mesh, displacement: np.ndarray) -> float | None:
    """The undeformed length of one whole wave, in and out, down the middle of the widest flat.

    None unless there is a crest and a trough.
    """
    flats = [segment.shape for segment in mesh.segments if isinstance(segment.shape, Flat)]
    widest = max(flats, key=lambda flat: round(flat.length, 6))
    line = mesh.line(int(mesh.nodes_near(widest.point(0.5))[0]))
    dx, dy = np.subtract(widest.end, widest.start)
    outward = less_mean(displacement[:, :2] @ (dy, -dx), nearest_station(mesh))[line]
    turns = [find_peaks(sign * outward, prominence=_PROMINENT * np.ptp(outward))[0] for sign in (1, -1)]
    if not all(map(len, turns)):
        return None
    # The median passes over any unfolded stretch between two groups of folds.
    return 2 * float(np.median(np.diff(mesh.nodes[line[np.sort(np.concatenate(turns))], 2])))


def _rows(column: ShellCase, rig: CrushRig, run: Crush, shape: np.ndarray) -> list[Row]:
    id, mesh, reached = column.id, column.rig.mesh, float(run.stroke[-1])
    mode = crushing_mode(mesh, shape)
    over = f"over {reached:.4g} mm" + (", where the mass stopped" if reached < rig.stroke else "")
    if (first := _first_peak(run)) is None:
        note = "a lower bound: the load never fell clearly"
        peak = Row(id, "peak", "shell", float(run.load.max()), "no_peak", note)
    else:
        peak = Row(id, "peak", "shell", first, note="the first peak of the crushing curve", peak_kind="clear")
    rows = [
        Row(id, "mean_crush", "shell", run.mean_load, note=f"mode: {mode}; {over}", failure=mode),
        peak,
        Row(id, "absorbed_energy", "shell", run.work, note=over),
    ]
    if mode != "bending" and (length := fold_length(mesh, shape)):
        rows.append(Row(id, "fold_length", "shell", length, note="one whole wave, before it folded"))
    return rows


def _first_peak(run: Crush) -> float | None:
    """The highest load until the column has folded so far as to lose a third of it."""
    highest = np.maximum.accumulate(run.load)
    fallen = (run.load < 2 / 3 * highest) & (highest > run.mean_load)
    if fallen.any():
        return float(highest[fallen.argmax()])
    return float(highest[-1]) if (run.load < 0.95 * highest[-1])[run.load.argmax() :].any() else None
