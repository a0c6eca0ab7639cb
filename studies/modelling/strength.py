"""A specimen's collapse, in the weakest of its imperfect shapes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.shell.structure import State
from fem.solvers.collapse import Collapse, collapse
from meshes.symmetry import Mirror
from studies.modelling.failure import name_failure, yield_usage
from studies.modelling.imperfection import same_shape
from studies.modelling.materials import Sheets
from studies.modelling.protocol import Protocol
from studies.modelling.reduction import Reduction
from studies.modelling.rigs.rig import Rig
from studies.results import Collapsed, Row, Status

_MOST_DAMPING = 0.01  # of the work up to the peak; more would prop the strength up


@dataclass(frozen=True, eq=False)
class Run:
    """One collapse analysis. `usage` is the strain over the yield strain at each step, for a beam."""

    reduction: Reduction
    imperfection: np.ndarray
    path: Collapse
    load: np.ndarray
    usage: np.ndarray


def run_collapse(
    rig: Rig,
    sheets: Sheets,
    reduction: Reduction,
    shape: np.ndarray,
    mirrors: Sequence[Mirror],
    protocol: Protocol,
) -> Run:
    for mirror in mirrors:
        if (
            protocol.symmetry
            and mirror.axis in rig.collapse_planes
            and same_shape(shape, mirror.reflect(shape))
        ):
            shape = (shape + mirror.reflect(shape)) / 2
            if (reduction := reduction.cut(mirror)).mirrors:
                break  # a second plane would rule out the column bending as it fails
    usage = [0.0]

    def read_gauge(state: State) -> None:
        displacement = reduction.whole_vectors(state.displacement, len(shape))
        usage.append(yield_usage(rig, sheets, displacement, shape))

    observe = read_gauge if rig.gauge else None
    path = collapse(reduction.moved(shape), rig.stroke, resolution=protocol.resolution, observe=observe)
    return Run(reduction, shape, path, rig.scale * reduction.copies * path.load, np.array(usage))


def strength_rows(name: str, rig: Rig, sheets: Sheets, runs: Sequence[Run]) -> tuple[list[Row], Run]:
    """The rows of the weakest run, and that run. One that stopped short of the others makes the result a bound."""
    run = min(runs, key=lambda run: float(run.load.max()))
    path, highest = run.path, float(run.load.max())
    status: Status = "ok"
    if len(run.load) == 1:
        return [Row(name, "peak", "shell", None, "failed", path.ending)], run
    if path.stabilisation > _MOST_DAMPING:
        note = (
            f"artificial damping took {path.stabilisation:.1%} of the work, so the load is not to be trusted"
        )
        return [Row(name, "peak", "shell", None, "failed", note)], run
    if path.peak is not None:
        note = f"failure: {_failure(rig, sheets, run)}"
    elif rig.limit and path.stroke[-1] >= rig.stroke * (1 - 1e-6):
        note = f"failure: {_failure(rig, sheets, run)}; no clear peak, so this is the highest load up to {rig.limit}"
    else:
        status, note = "no_peak", f"a lower bound: {path.ending}"
    rows = [Row(name, "peak", "shell", highest, status, note)]
    before = run.usage[: int(run.load.argmax()) + 1]
    if before.max() >= 1:
        after = int((before >= 1).argmax())
        moment = float(np.interp(1, before[after - 1 : after + 1], run.load[after - 1 : after + 1]))
        rows.append(
            Row(name, "yield", "shell", moment, note="the mid-surface strain at mid-span reaches fy/E")
        )
    return rows, run


def collapsed_shape(run: Run) -> Collapsed:
    end, reduction = run.path.at_end, run.reduction
    displacement = run.imperfection + reduction.whole_vectors(end.displacement, len(run.imperfection))
    stress, plastic = reduction.whole_quads(end.stress), reduction.whole_quads(end.plastic_strain)
    return Collapsed(run.path.stroke, run.load, displacement, stress, plastic)


def health(runs: Sequence[Run], reported: Run) -> dict[str, float]:
    path = reported.path
    return {
        "elements solved": len(reported.reduction.quads),
        "steps": len(path.load) - 1,
        "steps by arc length": path.arc_steps,
        "last load / highest load": float(path.load[-1] / path.load.max()) if path.load.max() else 0.0,
        "largest imbalance / highest load": path.imbalance,
        "share of work in artificial damping": path.stabilisation,
        "factorisations, all signs": sum(run.path.factorisations for run in runs),
        "force evaluations, all signs": sum(run.path.evaluations for run in runs),
    }


def _failure(rig: Rig, sheets: Sheets, run: Run) -> str:
    path, reduction = run.path, run.reduction
    motion = None
    if path.peak is not None:
        motion = reduction.whole_vectors(
            path.at_end.displacement - path.at_highest.displacement, len(run.imperfection)
        )
    return name_failure(rig, sheets, motion, reduction.whole_quads(path.at_highest.plastic_strain))
