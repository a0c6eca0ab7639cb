"""A specimen's collapse, in the weakest of its imperfect shapes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fem.errors import InvalidModel, SolverError
from fem.shell.structure import State
from fem.solvers.collapse import CLEAR_DROP, Collapse, collapse
from studies.core.results import Collapsed, Frames, PeakKind, Row
from studies.models.failure import name_failure
from studies.models.frames import Recorder
from studies.models.imperfection import same_shape
from studies.models.model import ShellCase
from studies.models.symmetry import SymmetricPart

_DROP = 0.9  # of the peak: far enough to show how a specimen fails
_MOST_IMBALANCE = 0.03  # of the highest load: ten times what the solver's tolerance should leave
_MOST_DAMPING = 0.01  # of the work up to the peak; more would prop the strength up


@dataclass(frozen=True, eq=False)
class CollapseRun:
    """The analysis of one `imperfection`. `load` is the whole specimen's, in the set-up's terms.

    `usage` is a beam's strain over its yield strain at each step, and empty in other rigs.
    """

    part: SymmetricPart
    imperfection: np.ndarray
    path: Collapse
    load: np.ndarray
    usage: np.ndarray
    recorder: Recorder

    @property
    def frames(self) -> Frames:
        return self.recorder.frames(self.path, self.part, self.imperfection)

    @property
    def collapsed(self) -> Collapsed:
        end, part = self.path.at_end, self.part
        displacement = self.imperfection + part.whole_vectors(end.displacement)
        stress, plastic = part.whole_quads(end.stress), part.whole_quads(end.plastic_strain)
        return Collapsed(self.path.stroke, self.load, displacement, stress, plastic)


@dataclass(frozen=True, eq=False)
class Strength:
    """The `rows`, the peak first, of the `run` that governs: that of the shape numbered `sign`, from 0.

    There is no run if the solver could not start.
    """

    rows: tuple[Row, ...]
    run: CollapseRun | None = None
    sign: int = 0
    health: dict[str, float] = field(default_factory=dict)


def find_strength(
    case: ShellCase, part: SymmetricPart, shapes: Sequence[np.ndarray], first: int = 0
) -> Strength:
    """After the `first` shape, each is followed only until it has carried more, and so cannot govern."""
    paths, weakest, sign = [], None, 0
    for number in np.roll(range(len(shapes)), -first).tolist():
        try:
            run = _run(case, part, shapes[number], weakest.load.max() if weakest else math.inf)
        except (SolverError, InvalidModel) as error:
            return Strength((Row(case.id, "peak", "shell", None, "failed", str(error)),))
        paths.append((run.path.factorisations, run.path.evaluations))
        if weakest is None or run.load.max() < weakest.load.max() or not run.path.stable:
            weakest, sign = run, number
        if not run.path.stable:  # its strength is unknown, and so is the least of them all
            break
    assert weakest is not None
    path, rows = weakest.path, [_peak_row(case, weakest)]
    if rows[0].status != "failed" and (moment := _first_yield(weakest)):
        note = "the mid-surface strain at mid-span reaches fy/E"
        rows.append(Row(case.id, "yield", "shell", moment, note=note))
    health = {
        "elements solved": len(weakest.part.quads),
        "steps": len(path.load) - 1,
        "steps by arc length": path.arc_steps,
        "bifurcations onto a stable branch": len(path.bifurcations),
        "last load / highest load": float(path.load[-1] / path.load.max()) if path.load.max() else 0.0,
        "largest imbalance / highest load": path.imbalance,
        "share of work in artificial damping": path.stabilisation,
        "factorisations, all signs": sum(count for count, _ in paths),
        "force evaluations, all signs": sum(count for _, count in paths),
    }
    return Strength(tuple(rows), weakest, sign, health)


def _run(case: ShellCase, part: SymmetricPart, shape: np.ndarray, ceiling: float) -> CollapseRun:
    rig = case.rig
    along_first = sorted(part.mirrors, key=lambda mirror: mirror.axis != 2)
    for mirror in along_first if case.protocol.symmetry else ():
        if mirror.axis in rig.collapse_planes and same_shape(shape, mirror.reflect(shape)):
            shape = (shape + mirror.reflect(shape)) / 2
            part = part.halved(mirror)
            if part.cuts and mirror.axis != 2:
                break  # a second plane would rule out the column bending as it fails
    scale = rig.scale * part.copies
    gauge = _Gauge(case, part, shape, rig.gauge) if rig.gauge else None
    yielded, recorder = False, Recorder()

    def observe(state: State) -> None:
        nonlocal yielded
        yielded = bool(state.plastic_strain.any())
        recorder.observe(state)
        if gauge:
            gauge.read(state)

    def is_over(stroke: ArrayLike, load: ArrayLike) -> bool:
        """A dip before anything yields may be the specimen bedding in, which only the later load can tell."""
        return yielded and rig.graded is not None and rig.graded.is_over(stroke, load)

    path = collapse(
        part.moved(shape),
        rig.stroke,
        drop=0.0 if rig.graded else _DROP,
        dwell=math.inf if rig.graded else rig.dwell,
        until=is_over,
        resolution=case.protocol.resolution,
        ceiling=ceiling / scale,
        observe=observe,
        expected=rig.euler_load / scale,
    )
    usage = [gauge.readings[stroke] for stroke in path.stroke] if gauge else []
    return CollapseRun(part, shape, path, scale * path.load, np.array(usage), recorder)


def _peak_row(case: ShellCase, run: CollapseRun) -> Row:
    rig, path, highest = case.rig, run.path, float(run.load.max())
    if fault := _fault(path):
        return Row(case.id, "peak", "shell", None, "failed", fault)
    kind: PeakKind
    stood = path.stroke[-1] - path.at_highest.factor
    ran_out = path.stroke[-1] >= rig.stroke * (1 - 1e-6)
    if path.peak is None and not (rig.graded and ran_out and stood >= rig.dwell):
        if not rig.limit or not ran_out:
            return Row(case.id, "peak", "shell", highest, "no_peak", f"a lower bound: {path.ending}")
        kind, remark = "limit", f"; no clear peak, so this is the highest load up to {rig.limit}"
    elif run.load[-1] > CLEAR_DROP * highest:
        fall = f"{1 - run.load[-1] / highest:.1%} in a stroke of {stood if rig.graded else rig.dwell:.3g} mm"
        kind, remark = "shallow", f"; a first, shallow peak: the load then fell by {fall}"
    else:
        kind, remark = "clear", ""
    strength = rig.graded.strength(path.stroke, run.load) if rig.graded else highest
    if strength < 0.999 * highest:
        remark += f"; the load dipped before that, so {strength / highest:.1%} of it counts"
    failure = name_failure(case, run.part, run.imperfection, path)
    note = f"failure: {failure}{remark}"
    return Row(case.id, "peak", "shell", strength, note=note, failure=failure, peak_kind=kind)


def _fault(path: Collapse) -> str:
    """Why the path gives neither a strength nor a bound on it, if that is so."""
    if len(path.load) == 1:
        return path.ending
    if not path.stable:
        return "the path passed through unstable states, so its load may be above the strength"
    if path.stabilisation > _MOST_DAMPING:
        return f"artificial damping took {path.stabilisation:.1%} of the work, and held the load up"
    if path.imbalance > _MOST_IMBALANCE:
        return f"forces of {path.imbalance:.1%} of the highest load were left out of balance"
    return ""


class _Gauge:
    """Reads the lengthwise mid-surface strain as strain gauges would, averaged over a `stretch` of z.

    The `readings` are the largest over the yield strain. They go by stroke, since a path may drop a step.
    """

    def __init__(
        self, case: ShellCase, part: SymmetricPart, imperfection: np.ndarray, stretch: tuple[float, float]
    ) -> None:
        mesh = case.rig.mesh
        nodes = mesh.nodes_between(*stretch)
        nodes = nodes[mesh.unbroken[nodes]]  # no gauge spans a hole
        nodes = nodes[np.lexsort((mesh.nodes[nodes, 2], mesh.node_line[nodes]))]
        in_line = np.diff(mesh.node_line[nodes]) == 0
        self._first, self._second = nodes[:-1][in_line], nodes[1:][in_line]
        _, one_of_each, self._line = np.unique(mesh.node_line[self._first], True, True)
        yield_strain = np.full(len(mesh.nodes), np.inf)
        np.minimum.at(yield_strain, mesh.quads, case.sheets.yield_strain[:, None])
        self._yield_strain = yield_strain[self._first[one_of_each]]
        self._part, self._start = part, mesh.nodes + imperfection
        self.readings = {0.0: 0.0}

    def read(self, state: State) -> None:
        moved = self._start + self._part.whole_vectors(state.displacement)
        strain = np.abs(self._lengths(moved) / self._lengths(self._start) - 1)
        self.readings[state.factor] = float((strain / self._yield_strain).max())

    def _lengths(self, nodes: np.ndarray) -> np.ndarray:
        return np.bincount(self._line, np.linalg.norm(nodes[self._second] - nodes[self._first], axis=1))


def _first_yield(run: CollapseRun) -> float | None:
    """The load at which the gauge first reads the yield strain, unless the highest load comes before that."""
    yielded = np.flatnonzero(run.usage[: int(run.load.argmax()) + 1] >= 1)
    if not len(yielded):
        return None
    step = slice(yielded[0] - 1, yielded[0] + 1)
    return float(np.interp(1, run.usage[step], run.load[step]))
