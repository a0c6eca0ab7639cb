"""Collapse under imposed motion: up to the peak load, and down the far side."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fem.errors import InvalidModel, SolverError
from fem.shell.model import Model
from fem.shell.structure import State, Structure
from fem.solvers.descent import Descent
from fem.solvers.linear import first_tangent
from fem.solvers.newton import Converged, Step
from fem.solvers.paths import arc_step

CLEAR_DROP = 0.95  # a run that ends above this share of its highest load has not shown a peak
_ENERGY_TOLERANCE = 1e-6  # of the elastic work of the highest load
_DOUBT = 3 * math.sqrt(_ENERGY_TOLERANCE)  # the most error that this should leave in a load, as a share
_TIGHTER = (1e-2, 1e-4)  # of that tolerance, where it leaves more
_STEPS = 1000
_ARC_STEPS = 60
_REJECT = 3.0  # resolutions of departure
_GROWTH = 12.5  # resolutions of load
_SEATING = 0.02  # of the load at first yield
_FLOW = 0.1  # the plastic strain of a step, over the square root of the resolution
_CUTS = 5  # times that a step is cut before another method takes over
_SHORTEST = 1e-5  # of the stroke so far: cutting further would close in on a snap for ever
_DAMPING = (1e-5, 1e-4, 1e-3)  # of the stiffness's diagonal


@dataclass(frozen=True, eq=False)
class Collapse:
    """The path, as the load factor `stroke` and the reaction `load` that works on the imposed motion.

    `peak` is the strength, or None if no peak was passed: `load.max()` is then only a lower bound. `ending`
    says why the path stops. `stabilisation` is the share of the work up to the highest load that artificial
    damping took, and `imbalance` the most that out-of-balance forces put into any reaction, over that load.
    """

    stroke: np.ndarray
    load: np.ndarray
    peak: float | None
    at_highest: State
    at_end: State
    ending: str
    stabilisation: float
    imbalance: float
    arc_steps: int
    factorisations: int
    evaluations: int


def collapse(
    model: Model,
    stroke: float,
    *,
    drop: float = 0.9,
    dwell: float = math.inf,
    resolution: float = 0.02,
    observe: Callable[[State], object] | None = None,
) -> Collapse:
    """Raise the load factor towards `stroke`, and stop early once the load is down to `drop` times its peak.

    A peak also counts, and ends the run, once the load has stayed below it for a further stroke of `dwell`.
    Steps are sized so that each departs from a straight line by about `resolution` of the highest load.
    """
    if not model.imposed.any() or model.loads.any():
        raise InvalidModel("collapse needs imposed motion and no loads; follow_arc takes loads")
    if not (0 < stroke < math.inf and dwell > 0 and 0 <= drop < CLEAR_DROP and 0 < resolution <= 0.1):
        raise InvalidModel(
            f"collapse needs stroke > 0, dwell > 0, 0 <= drop < {CLEAR_DROP} and 0 < resolution <= 0.1"
        )
    path = _Path(Structure(model), stroke, dwell, resolution)
    for _ in range(_STEPS):
        if not path.advance():
            return path.result("no equilibrium was found beyond the last step")
        if observe:
            observe(path.state)
        if path.has_fallen(drop):
            return path.result(f"the load fell to {drop:.0%} of its peak")
        if path.has_dwelt:
            return path.result(f"the load stayed below its peak for a further stroke of {dwell:.3g}")
        if path.state.factor >= stroke * (1 - 1e-9):
            return path.result("the stroke ran out")
    return path.result(f"the limit of {_STEPS} steps was reached")


class _Path:
    """The accepted steps so far, and the choice of the next."""

    def __init__(self, structure: Structure, stroke: float, dwell: float, resolution: float) -> None:
        self.structure, self.limit, self.dwell, self.resolution = structure, stroke, dwell, resolution
        first = first_tangent(structure)
        self.descent = Descent(structure, first)
        self.state = self.highest = structure.unloaded()
        self.strokes, self.loads, self.damped = [0.0], [0.0], [0.0]
        self.imbalance, self.flow, self.arc_steps = 0.0, 0.0, 0
        self.lagged = any(connector.lagged for connector in structure.model.connectors)

        unit = structure.increment(first.rate, 1.0)
        self.stiffness = float(unit.ravel() @ (structure.pattern.matrix(first.stiffness) @ unit.ravel()))
        if not self.stiffness > 0:
            raise SolverError("nothing resists the imposed motion: check that every plate touches the shell")
        self.elastic = self.last = Step(first.rate, 1.0)
        self.rise = self.stiffness
        self.size = min(_first_yield(structure, unit) / 2, stroke / 10)
        # Until the load has grown, tolerances go by this, or seating a contact would take for ever.
        self.least_scale = 2 * self.size * self.stiffness
        bears = any(connector.unilateral for connector in structure.model.connectors)
        self.seating_load = _SEATING * self.least_scale * bears

    def advance(self) -> bool:
        """Take one step, by the first method that succeeds."""
        if self.last.factor < 0:
            return self._along_arc() or self._with_damping()
        return self._by_stroke() or self._along_arc() or self._with_damping()

    @property
    def is_seated(self) -> bool:
        """While a plate closes a gap, the load is only noise, and has no peak."""
        return max(self.loads) > self.seating_load

    @property
    def has_dwelt(self) -> bool:
        return self.is_seated and self.state.factor - self.highest.factor >= self.dwell

    def has_fallen(self, share: float) -> bool:
        return self.is_seated and self.loads[-1] < share * max(self.loads)

    def result(self, ending: str) -> Collapse:
        stroke, load = np.array(self.strokes), np.array(self.loads)
        rising = slice(int(load.argmax()) + 1)
        work = float(np.trapezoid(load[rising], stroke[rising]))
        share, imbalance = (sum(self.damped[rising]) / work, self.imbalance / load.max()) if work else (0, 0)
        counts = self.arc_steps, self.structure.pattern.factorisations, self.structure.evaluations
        peak = float(load.max()) if self.has_dwelt or self.has_fallen(CLEAR_DROP) else None
        return Collapse(
            stroke, load, peak, self.highest, self.state, ending, share, float(imbalance), *counts
        )

    def _by_stroke(self) -> bool:
        size = first_size = min(
            self.size,
            self._friction_step(),
            self._plastic_step(),
            self.dwell / 2,
            self.limit - self.state.factor,
        )
        snap = None
        for _ in range(_CUTS):
            found = self._descend(size)
            if found is None:
                size /= 4
            elif (error := self._departure(found)) > _REJECT:
                snap, size = found, size * max(1 / math.sqrt(error), 0.3)
            else:
                self.size = size * min(max(0.9 / math.sqrt(error + 1e-9), 0.5), 2.0)
                self._accept(found)
                return True
            if size < _SHORTEST * self.state.factor:
                break
        if snap is None:
            return False
        # No short step is smooth, so the structure snaps here, as it would in a stiff machine.
        self._accept(snap)
        self._restart(first_size / 8)
        return True

    def _friction_step(self) -> float:
        """Friction goes by the pressure a step earlier, so a step may add only so much to the load."""
        if not self.lagged or self.rise <= 0 or len(self.loads) == 1:
            return math.inf
        allowed = _GROWTH * self.resolution * max(self.loads[-1], self.least_scale / 2)
        return allowed * self.last.factor / self.rise

    def _plastic_step(self) -> float:
        """A hinge that travels bends the sheet and unbends it, and a long step would miss that work."""
        allowed = _FLOW * math.sqrt(self.resolution)
        return allowed * self.last.factor / self.flow if self.flow > 0 else math.inf

    def _along_arc(self) -> bool:
        found = arc_step(self.structure, self.state, self.last, halvings=4) if len(self.loads) > 1 else None
        if found is None or self.arc_steps >= _ARC_STEPS or found.state.factor > self.limit:
            return False
        self.arc_steps += 1
        self.size = abs(found.step.factor)
        self._accept(found)
        return True

    def _with_damping(self) -> bool:
        size = min(self.size, self.limit - self.state.factor)
        self._restart(size)
        for damping in _DAMPING:
            if found := self._descend(size, damping):
                self._accept(found, self.descent.damped_work(found.step, damping))
                return True
        return False

    def _restart(self, size: float) -> None:
        """Forget the last step, which says nothing of the next."""
        self.last, self.rise, self.flow, self.size = self.elastic, 0.0, 0.0, size

    def _descend(self, size: float, damping: float = 0.0) -> Converged | None:
        """A stale factor can pass a step whose reaction is still in doubt. That step is iterated further."""
        tolerance = _ENERGY_TOLERANCE * self._scale**2 / self.stiffness
        found = self.descent.step(self.state, self.last.scaled(size / self.last.factor), tolerance, damping)
        for tighter in _TIGHTER:
            if found is None or damping or abs(self._load_error(found)) <= _DOUBT * self._scale:
                break
            found = self.descent.step(self.state, found.step, tighter * tolerance) or found
        return found

    @property
    def _scale(self) -> float:
        return max(*self.loads, self.least_scale)

    def _load(self, found: Converged) -> float:
        """The reaction, less its first-order error. In a snap that is kept to what the tolerance allows."""
        most = _DOUBT * self._scale
        return self._reaction(found.state) - float(np.clip(self._load_error(found), -most, most))

    def _load_error(self, found: Converged) -> float:
        """The work of what is left out of balance, over the stroke. It holds only along a smooth path."""
        left = float(self.structure.residual(found.state) @ found.step.unknowns)
        return left / (found.step.factor or math.inf)

    def _reaction(self, state: State) -> float:
        return float(np.vdot(state.forces, self.structure.model.imposed))

    def _departure(self, found: Converged) -> float:
        """How far a step ends from the straight line through the last, in units of the resolution."""
        load = self._load(found)
        expected = self.loads[-1] + self.rise * found.step.factor / self.last.factor
        return abs(load - expected) / (self.resolution * max(self._scale, load))

    def _accept(self, found: Converged, damped: float = 0.0) -> None:
        load = self._load(found)
        if self.lagged and len(self.loads) == 2 and load < self.loads[1]:
            # The first step holds its bearings stuck, whatever the friction, so its load is no peak.
            del self.strokes[1], self.loads[1], self.damped[1]
        if load > max(self.loads):
            self.highest = found.state
        elif self.is_seated and self.loads[-1] == max(self.loads):
            self.least_scale = min(self.least_scale, self.loads[-1])
        self.flow = float((found.state.plastic_strain - self.state.plastic_strain).max())
        self.state, self.last, self.rise = found.state, found.step, load - self.loads[-1]
        self.strokes.append(found.state.factor)
        self.loads.append(load)
        self.damped.append(damped)
        self.imbalance = max(self.imbalance, abs(load - self._reaction(found.state)))


def _first_yield(structure: Structure, displacement: np.ndarray) -> float:
    """The load factor at which the linear solution first yields."""
    model = structure.model
    strengths = np.array([math.inf if m.hardening is None else m.hardening[0][1] for m in model.materials])
    usage = (structure.geometric_stiffness(displacement)[1][:, 0] / strengths[model.material]).max()
    return 1 / usage if usage > 0 else math.inf
