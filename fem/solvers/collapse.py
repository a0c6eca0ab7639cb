"""Collapse under imposed motion: up to the peak load, and down the far side."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fem.errors import InvalidModel
from fem.shell.model import Model
from fem.shell.structure import State, Structure
from fem.solvers.descent import Descent
from fem.solvers.linear import first_tangent
from fem.solvers.newton import Converged, Step
from fem.solvers.paths import arc_step

_CLEAR_DROP = 0.95  # a run that ends above this share of its highest load has not shown a peak
_ENERGY_TOLERANCE = float(os.environ.get("TOL", 1e-6))  # of the elastic work of the highest load
_STEPS = 400
_CUTS = 5  # times that a step is cut before another method takes over
_DAMPING = (1e-5, 1e-4, 1e-3)  # of the stiffness's diagonal


@dataclass(frozen=True, eq=False)
class Collapse:
    """The path, as the load factor `stroke` and the reaction `load` that works on the imposed motion.

    `ending` says why it stops. `stabilisation` is the share of the work up to the highest load that artificial
    damping took, and `imbalance` the largest net out-of-balance force of any step, as a share of that load.
    """

    stroke: np.ndarray
    load: np.ndarray
    at_highest: State
    at_end: State
    ending: str
    stabilisation: float
    imbalance: float
    arc_steps: int
    factorisations: int
    evaluations: int

    @property
    def peak(self) -> float | None:
        """The strength, or None if the load never fell clearly: `load.max()` is then only a lower bound."""
        highest = float(self.load.max())
        return highest if self.load[-1] < _CLEAR_DROP * highest else None


def collapse(
    model: Model,
    stroke: float,
    *,
    drop: float = 0.9,
    resolution: float = 0.02,
    observe: Callable[[State], object] | None = None,
) -> Collapse:
    """Raise the load factor towards `stroke`, and stop early once the load is down to `drop` times its peak.

    Steps are sized so that each departs from a straight line by about `resolution` of the highest load.
    """
    if not model.imposed.any() or model.loads.any():
        raise InvalidModel("collapse needs imposed motion and no loads; follow_arc takes loads")
    if not (0 < stroke < math.inf and 0 <= drop < _CLEAR_DROP and 0 < resolution <= 0.1):
        raise InvalidModel(f"collapse needs stroke > 0, 0 <= drop < {_CLEAR_DROP} and 0 < resolution <= 0.1")
    path = _Path(Structure(model), stroke, resolution)
    for _ in range(_STEPS):
        if not path.advance():
            return path.result("no equilibrium was found beyond the last step")
        if observe:
            observe(path.state)
        if path.loads[-1] < drop * max(path.loads):
            return path.result(f"the load fell to {drop:.0%} of its peak")
        if path.state.factor >= stroke * (1 - 1e-9):
            return path.result("the stroke ran out")
    return path.result(f"the limit of {_STEPS} steps was reached")


class _Path:
    def __init__(self, structure: Structure, stroke: float, resolution: float) -> None:
        self.structure, self.limit, self.resolution = structure, stroke, resolution
        first = first_tangent(structure)
        self.descent = Descent(structure, first)
        self.state = self.highest = structure.unloaded()
        self.strokes, self.loads, self.damped = [0.0], [0.0], [0.0]
        self.imbalance, self.arc_steps = 0.0, 0

        unit = structure.increment(first.rate, 1.0)
        self.stiffness = float(unit.ravel() @ (structure.pattern.matrix(first.stiffness) @ unit.ravel()))
        self.last, self.rise = Step(first.rate, 1.0), self.stiffness
        self.size = min(_first_yield(structure, unit) / 3, stroke / 5)

    def advance(self) -> bool:
        """Take one step: under displacement control, or else by arc length, or else with damping."""
        size = min(self.size, self.limit - self.state.factor)
        for cut in range(_CUTS):
            found = self._descend(size)
            if found is None:
                size /= 4
                continue
            error = self._departure(found)
            if error <= 3 or cut == _CUTS - 1:
                self.size = size * min(max(0.9 / math.sqrt(error + 1e-9), 0.4), 2.0)
                self._accept(found)
                return True
            size *= max(1 / math.sqrt(error), 0.3)
        return False

    def _descend(self, size: float, damping: float = 0.0) -> Converged | None:
        scale = max(*self.loads, self.stiffness * size * (len(self.loads) == 1))
        tolerance = _ENERGY_TOLERANCE * scale**2 / self.stiffness
        found = self.descent.step(self.state, self.last.scaled(size / self.last.factor), tolerance, damping)
        if os.environ.get("V"):
            print(
                f"{self.state.factor:.4f}+{size:.4f}",
                found
                and (round(self._load(found.state)), found.iterations, round(self._departure(found), 2)),
                self.structure.pattern.factorisations,
                self.structure.evaluations,
            )
        return found

    def _load(self, state: State) -> float:
        return float(np.vdot(state.forces, self.structure.model.imposed))

    def _departure(self, found: Converged) -> float:
        """How far a step ends from the straight line through the last, in units of the resolution."""
        load = self._load(found.state)
        expected = self.loads[-1] + self.rise * found.step.factor / self.last.factor
        return abs(load - expected) / (self.resolution * max(*self.loads, abs(load)))

    def _accept(self, found: Converged, damped: float = 0.0) -> None:
        load = self._load(found.state)
        if load > max(self.loads):
            self.highest = found.state
        self.state, self.last, self.rise = found.state, found.step, load - self.loads[-1]
        self.strokes.append(found.state.factor)
        self.loads.append(load)
        self.damped.append(damped)

    def result(self, ending: str) -> Collapse:
        stroke, load = np.array(self.strokes), np.array(self.loads)
        counts = self.arc_steps, self.structure.pattern.factorisations, self.structure.evaluations
        return Collapse(stroke, load, self.highest, self.state, ending, 0.0, 0.0, *counts)


def _first_yield(structure: Structure, displacement: np.ndarray) -> float:
    """The load factor at which the linear solution first yields."""
    model = structure.model
    strengths = np.array([math.inf if m.hardening is None else m.hardening[0][1] for m in model.materials])
    usage = (structure.geometric_stiffness(displacement)[1][:, 0] / strengths[model.material]).max()
    return 1 / usage if usage > 0 else math.inf
