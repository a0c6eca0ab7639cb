"""A specimen's collapse, in the weakest of its imperfect shapes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.shell.structure import State
from fem.solvers.collapse import CLEAR_DROP, Collapse, collapse
from meshes.symmetry import Mirror
from studies.core.protocol import Protocol
from studies.core.results import Collapsed, Row, Status
from studies.models.failure import name_failure
from studies.models.gauge import first_yield, yield_usage
from studies.models.imperfection import same_shape
from studies.models.materials import Sheets
from studies.models.reduction import Reduction
from studies.models.rigs.rig import Rig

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
    readings = {0.0: 0.0}  # by stroke, since the path may drop a step that has been read

    def read_gauge(state: State) -> None:
        displacement = reduction.whole_vectors(state.displacement, len(shape))
        readings[state.factor] = yield_usage(rig, sheets, displacement, shape)

    observe = read_gauge if rig.gauge else None
    path = collapse(
        reduction.moved(shape), rig.stroke, dwell=rig.dwell, resolution=protocol.resolution, observe=observe
    )
    usage = np.array([readings[stroke] for stroke in path.stroke] if rig.gauge else [])
    return Run(reduction, shape, path, rig.scale * reduction.copies * path.load, usage)


def strength_rows(name: str, rig: Rig, sheets: Sheets, runs: Sequence[Run]) -> tuple[list[Row], Run]:
    """The rows of the weakest run, and that run. If it stopped short of a peak, the result is a bound."""
    run = min(runs, key=lambda run: float(run.load.max()))
    status, note = _verdict(rig, sheets, run)
    if status == "failed":
        return [Row(name, "peak", "shell", None, status, note)], run
    rows = [Row(name, "peak", "shell", float(run.load.max()), status, note)]
    if rig.gauge and (moment := first_yield(run.usage, run.load)):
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


def _verdict(rig: Rig, sheets: Sheets, run: Run) -> tuple[Status, str]:
    path = run.path
    if len(run.load) == 1:
        return "failed", path.ending
    if path.stabilisation > _MOST_DAMPING:
        return "failed", f"artificial damping took {path.stabilisation:.1%} of the work, and held the load up"
    if path.peak is not None:
        fall = 1 - path.load[-1] / path.peak
        shallow = (
            f"; a first, shallow peak: the load then fell by {fall:.1%} in a stroke of {rig.dwell:.3g} mm"
        )
        return "ok", f"failure: {_failure(rig, sheets, run)}{shallow * bool(fall < 1 - CLEAR_DROP)}"
    if rig.limit and path.stroke[-1] >= rig.stroke * (1 - 1e-6):
        judged = f"no clear peak, so this is the highest load up to {rig.limit}"
        return "ok", f"failure: {_failure(rig, sheets, run)}; {judged}"
    return "no_peak", f"a lower bound: {path.ending}"


def _failure(rig: Rig, sheets: Sheets, run: Run) -> str:
    highest, end, reduction = run.path.at_highest, run.path.at_end, run.reduction
    motion = None
    if run.path.peak is not None:
        motion = reduction.whole_vectors(end.displacement - highest.displacement, len(run.imperfection))
    strains = reduction.whole_quads(highest.plastic_strain), reduction.whole_quads(end.plastic_strain)
    return name_failure(rig, sheets, motion, *strains)
