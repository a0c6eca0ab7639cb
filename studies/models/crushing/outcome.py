"""A crushing run's rows, and the checks that it must pass for them to count."""

from dataclasses import dataclass, replace

import numpy as np

from fem.explicit.crush import Crush, Ram
from fem.explicit.dynamics import Dynamics
from studies.core.results import Collapsed, Frames, Row, ShellResult
from studies.models.case import Case
from studies.models.crushing.folds import crushing_mode, fold_length, sway_and_gape
from studies.models.crushing.rigs import CrushRig

QUANTITIES = ("mean_crush", "peak", "absorbed_energy")


@dataclass(frozen=True)
class Check:
    name: str
    value: float
    limit: float

    @property
    def breach(self) -> str:
        return (
            ""
            if self.value <= self.limit
            else f"{self.name} = {self.value:.3g}, over its limit of {self.limit:g}"
        )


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
        Check("added mass / mass", dynamics.masses.most_added, most_added_mass(ram)),
        Check("deepest penetration / thickness", dynamics.deepest, 0.5),
        Check("edges through a sheet", run.crossings, 0),
    ]


def completed(
    result: ShellResult, stub: Case, rig: CrushRig, imperfection: np.ndarray, dynamics: Dynamics, run: Crush
) -> ShellResult:
    """The result with its rows and pictures. A run that fails a check has the pictures, but no values."""
    made, mesh, shells = checks(rig.ram, dynamics, run), stub.rig.mesh, dynamics.shells
    shapes = imperfection + np.array([frame.displacement for frame in run.frames])
    rows = _rows(stub, rig, run, shapes[-1])
    if breaches := "; ".join(filter(None, (check.breach for check in made))):
        note = f"the run failed its own check: {breaches}"
        rows = [Row(stub.id, quantity, "shell", None, "failed", note) for quantity in QUANTITIES]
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


def weld_notes(stub: Case) -> tuple[str, ...]:
    """The static rig's note on the welds, less what it says of friction."""
    return tuple(note.partition(", and between them")[0] for note in stub.rig.notes if " welds on " in note)


def _rows(stub: Case, rig: CrushRig, run: Crush, shape: np.ndarray) -> list[Row]:
    mesh, reached = stub.rig.mesh, float(run.stroke[-1])
    mode = crushing_mode(mesh, shape)
    over = f"over {reached:.4g} mm" + (", where the mass stopped" if reached < rig.stroke else "")
    peak = _first_peak(run)
    rows = [
        Row(stub.id, "mean_crush", "shell", run.mean_load, note=f"mode: {mode}; {over}"),
        Row(
            stub.id,
            "peak",
            "shell",
            float(run.load.max()),
            "no_peak",
            "a lower bound: the load never fell clearly",
        )
        if peak is None
        else Row(stub.id, "peak", "shell", peak, note="the first peak of the crushing curve"),
        Row(stub.id, "absorbed_energy", "shell", run.work, note=over),
    ]
    if mode != "bending" and (length := fold_length(mesh, shape)):
        rows.append(Row(stub.id, "fold_length", "shell", length, note="one whole wave, before it folded"))
    return rows


def _first_peak(run: Crush) -> float | None:
    """The highest load until the column has folded so far as to lose a third of it."""
    highest = np.maximum.accumulate(run.load)
    fallen = (run.load < 2 / 3 * highest) & (highest > run.mean_load)
    if fallen.any():
        return float(highest[fallen.argmax()])
    return float(highest[-1]) if (run.load < 0.95 * highest[-1])[run.load.argmax() :].any() else None
