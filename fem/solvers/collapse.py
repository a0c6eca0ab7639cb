"""Collapse under imposed motion: up to the peak load, and down the far side."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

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
_LOAD_TOLERANCE = 3 * math.sqrt(
    _ENERGY_TOLERANCE
)  # the most error that this should leave in a load, as a share
_TIGHTER = (1e-2, 1e-4)  # of that tolerance, where it leaves more
_FINE = 0.01  # a finer resolution tightens those tolerances in proportion
_STEPS = 1000
_ARC_STEPS = 60
_REJECT = 3.0  # resolutions of departure
_GROWTH = 12.5  # resolutions of load
_SEATING = 0.02  # of the load at first yield
_FLOW = 0.1  # the plastic strain of a step, over the square root of the resolution
_SMOOTH = 0.2  # of a step: a parabola that departs further from the straight line is no better a guess
_MISSED = 0.05  # resolutions of load that a step over a peak may hide
_ITERATIONS, _SNAP_ITERATIONS = 60, 600
_CUTS = 5  # times that a step is cut before another method takes over
_SHORTEST = 1e-5  # of the stroke so far: cutting further would close in on a snap for ever
_DAMPING = (1e-5, 1e-4, 1e-3)  # of the stiffness's diagonal


@dataclass(frozen=True, eq=False)
class Collapse:
    """The path, as the load factor `stroke` and the reaction `load` that works on the imposed motion.

    `peak` is the strength, or None if no peak was passed: `load.max()` is then only a lower bound. `ending`
    says why the path stops. `stabilisation` is the share of the work up to the highest load that artificial
    damping took, and `imbalance` the most that out-of-balance forces put into any reaction, over that load.

    `bifurcations` are the loads on the stable branch just after each place where the path left an unstable
    one. `unstable_modes` is that of the state at each point, and so zero unless no stable branch was found.
    `stable` is False if that happened on the way to the highest load. `peak` is then None, and `load.max()`
    bounds nothing. `passed_ceiling` tells that the run was ended by its `ceiling`.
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
    stable: bool = True
    unstable_modes: tuple[int, ...] = ()
    bifurcations: tuple[float, ...] = ()
    passed_ceiling: bool = False


def collapse(
    model: Model,
    stroke: float,
    *,
    drop: float = 0.9,
    dwell: float = math.inf,
    resolution: float = 0.02,
    observe: Callable[[State], object] | None = None,
    ceiling: float = math.inf,
    until: Callable[[list[float], list[float]], bool] | None = None,
) -> Collapse:
    """Raise the load factor towards `stroke`, and stop early once the load is down to `drop` times its peak.

    A peak also counts, and ends the run, once the load has stayed below it for a further stroke of `dwell`.
    Every state is checked for stability, and at a bifurcation the path takes the stable branch.

    Parameters
    ----------
    model : Model
        With imposed motion, and no loads.
    stroke : float
        The largest load factor. With a unit of imposed motion, that is a length, and the load is a force.
    drop : float
        A share of the peak, below 0.95. With 0 the run goes on to the end of the stroke.
    dwell : float
        A further stroke, in the units of `stroke`.
    resolution : float
        How far a step may depart from a straight line, as a share of the highest load; at most 0.1.
    observe : callable, optional
        Called with each `State`.
    ceiling : float
        End the run once its load is above this, as when another imperfection is known to be weaker.
    until : callable, optional
        A rule of one's own: given the strokes and loads so far, whether the peak is past and the run may end.

    Returns
    -------
    Collapse

    Examples
    --------
    A straight clamped strip, 200 x 10 x 1 mm, buckles at Euler's load of 4 pi^2 E I / L^2 = 164 N.

    >>> import fem, numpy as np
    >>> nodes = [(x, y, 0) for x in range(0, 201, 5) for y in (0, 10)]
    >>> quads = [(i, i + 2, i + 3, i + 1) for i in range(0, 80, 2)]
    >>> fixed, imposed = np.zeros((82, 6), bool), np.zeros((82, 6))
    >>> fixed[[0, 1, -2, -1]], imposed[-2:, 0] = True, -1
    >>> steel = fem.Material(200_000, 0, hardening=[(0, 350)])
    >>> path = fem.collapse(fem.Model(nodes, quads, 1, steel, fixed=fixed, imposed=imposed), stroke=5)
    >>> round(path.peak), path.stable, len(path.bifurcations)
    (165, True, 1)
    """
    if not model.imposed.any() or model.loads.any():
        raise InvalidModel("collapse needs imposed motion and no loads; follow_arc takes loads")
    if not (0 < stroke < math.inf and dwell > 0 and 0 <= drop < CLEAR_DROP and 0 < resolution <= 0.1):
        raise InvalidModel(
            f"collapse needs stroke > 0, dwell > 0, 0 <= drop < {CLEAR_DROP} and 0 < resolution <= 0.1"
        )
    if not ceiling > 0:
        raise InvalidModel(f"ceiling must be a positive load, not {ceiling}")
    path = _Path(Structure(model), stroke, dwell, resolution)
    for _ in range(_STEPS):
        if not path.advance():
            return path.result("no equilibrium was found beyond the last step")
        if observe:
            observe(path.state)
        if path.has_passed(ceiling):
            return replace(path.result(f"the load passed its ceiling of {ceiling:.6g}"), passed_ceiling=True)
        if path.has_fallen(drop):
            return path.result(f"the load fell to {drop:.0%} of its peak")
        if path.has_dwelt:
            return path.result(f"the load stayed below its peak for a further stroke of {dwell:.3g}")
        if until and path.is_seated and until(path.strokes, path.loads):
            return path.result("the peak was judged to be past", past_peak=True)
        if path.state.factor >= stroke * (1 - 1e-9):
            return path.result("the stroke ran out")
    return path.result(f"the limit of {_STEPS} steps was reached")


class _Path:
    """The accepted steps so far, and the choice of the next."""

    def __init__(self, structure: Structure, stroke: float, dwell: float, resolution: float) -> None:
        self.structure, self.limit, self.dwell, self.resolution = structure, stroke, dwell, resolution
        # Noise in the load must stay below the resolution, or the steps would shrink for ever.
        self.fineness = min(resolution / _FINE, 1.0)
        first = first_tangent(structure)
        self.descent = Descent(structure, first)
        self.state = self.highest = structure.unloaded()
        self.strokes, self.loads, self.damped = [0.0], [0.0], [0.0]
        self.unstable_modes, self.unstable_at, self.branched = [0], 0.0, False
        self.bifurcations: list[float] = []
        self.imbalance, self.flow, self.arc_steps = 0.0, 0.0, 0
        self.lagged = any(connector.lagged for connector in structure.model.connectors)

        unit = structure.increment(first.rate, 1.0)
        self.stiffness = float(unit.ravel() @ (structure.pattern.matrix(first.stiffness) @ unit.ravel()))
        if not self.stiffness > 0:
            raise SolverError("nothing resists the imposed motion: check that every plate touches the shell")
        self.elastic = self.last = Step(first.rate, 1.0)
        self.before: Step | None = None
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

    @property
    def _holds_bearings_stuck(self) -> bool:
        """The first step does, whatever the friction, so its load is no peak."""
        return self.lagged and len(self.loads) == 2

    def has_passed(self, ceiling: float) -> bool:
        return self.loads[-1] > ceiling and not self._holds_bearings_stuck

    def has_fallen(self, share: float) -> bool:
        return self.is_seated and self.loads[-1] < share * max(self.loads)

    def result(self, ending: str, past_peak: bool = False) -> Collapse:
        stroke, load = np.array(self.strokes), np.array(self.loads)
        rising = slice(int(load.argmax()) + 1)
        work = float(np.trapezoid(load[rising], stroke[rising]))
        share, imbalance = (sum(self.damped[rising]) / work, self.imbalance / load.max()) if work else (0, 0)
        counts = self.arc_steps, self.structure.pattern.factorisations, self.structure.evaluations
        stable = not any(self.unstable_modes[rising])
        if not stable:
            last_stable = load[np.flatnonzero(self.unstable_modes)[0] - 1]
            ending += f", but the path was unstable beyond a load of {last_stable:.6g}"
        peak = (
            float(load.max())
            if stable and (past_peak or self.has_dwelt or self.has_fallen(CLEAR_DROP))
            else None
        )
        return Collapse(
            stroke, load, peak, self.highest, self.state, ending, share, float(imbalance), *counts,
            stable, tuple(self.unstable_modes), tuple(self.bifurcations),
        )  # fmt: skip

    def _by_stroke(self) -> bool:
        size = first_size = min(
            self.size,
            self._friction_step(),
            self._plastic_step(),
            self.dwell / 2,
            self.limit - self.state.factor,
        )
        snap, cuts, growth, shortest = None, 0, 2.0, _SHORTEST * max(size, self.state.factor)
        while cuts < _CUTS:
            is_short = self._is_short(size)
            # The way down from a snap is long, and not worth finding for a step that would then be cut.
            self.descent.iterations = _SNAP_ITERATIONS if is_short or cuts >= _CUTS - 2 else _ITERATIONS
            found = self._descend(size)
            if found and not self._steps_over_peak(found) and (is_short or self._departure(found) <= _REJECT):
                found = self._settle(found, fall=self._may_fall(found))
            if found is None:
                size, cuts = size / 4, cuts + 1
            elif self._steps_over_peak(found):
                size, growth = size / 2, 1.0
                continue
            elif self.state.stable and not found.state.stable and size > shortest:
                # A branch is found from near its start. A fall from far beyond may end on another.
                self.unstable_at, size, growth = found.state.factor, size / 3, 1.0
                continue
            elif (error := self._departure(found)) <= _REJECT:
                self.size = size * min(max(0.9 / math.sqrt(error + 1e-9), 0.5), growth)
                self._accept(found)
                return True
            elif is_short:
                self._snap(found, first_size)
                return True
            else:
                snap, size, cuts = found, size * max(1 / math.sqrt(error), 0.3), cuts + 1
            if size < _SHORTEST * self.state.factor:
                break
        if snap is None:
            return False
        self._snap(self._settle(snap), first_size)
        return True

    def _may_fall(self, found: Converged) -> bool:
        """Only near the load of the bifurcation, and once a shorter step has had its chance to avoid it.

        The tangent of a long plastic step is softer than the steel's, and can show a false instability.
        """
        is_near = abs(self._load(found) - self.loads[-1]) <= _REJECT * self.resolution * max(self.loads)
        return not self.state.stable or (is_near and self.state.factor < self.unstable_at)

    def _steps_over_peak(self, found: Converged) -> bool:
        """Whether the load stops rising in a step long enough to have passed a higher one."""
        size, at_highest = found.step.factor, self.loads[-1] == max(self.loads)
        # A bifurcation is a corner, which may be a peak though the step ends higher than it began.
        least_rise = self.rise * size / self.last.factor / 2 if found.branched else 0.0
        flattens = self._load(found) - self.loads[-1] < least_rise
        is_real = self.is_seated and not self._holds_bearings_stuck and size > _SHORTEST * self.state.factor
        return is_real and at_highest and flattens and self._could_hide_load(size)

    def _is_short(self, size: float) -> bool:
        """Whether a step is too short to hide a higher load, or to be rough for any reason but a snap."""
        is_rough = size * self.stiffness > _REJECT * self.resolution * max(self.loads)
        return not is_rough and not self._could_hide_load(size)

    def _could_hide_load(self, size: float) -> bool:
        """A path that bends over stays below the straight line through its last step."""
        expected = self.loads[-1] + self.rise * size / self.last.factor
        return expected > (1 + _MISSED * self.resolution) * max(self.loads)

    def _snap(self, found: Converged, tried: float) -> None:
        """No short step is smooth, so the structure snaps here, as it would in a stiff machine."""
        self._accept(found)
        self._restart(tried / 8)

    def _settle(self, found: Converged, damping: float = 0.0, fall: bool = True) -> Converged:
        found = self.descent.settle(self.state, found, self._tolerance, damping, fall)
        if not found.state.stable and self._load(found) > self.seating_load:
            # A slender member may never come near the load at which it would yield if it stayed straight.
            self.least_scale = min(self.least_scale, self._load(found))
        return found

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
        if not found.state.stable and self._load(found) > max(self.loads):
            return False
        self.arc_steps += 1
        self.size = abs(found.step.factor)
        self._accept(found)
        return True

    def _with_damping(self) -> bool:
        size = min(self.size, self.limit - self.state.factor)
        self._restart(size)
        self.descent.iterations = _SNAP_ITERATIONS
        for damping in _DAMPING:
            if found := self._descend(size, damping):
                found = self._settle(found, damping)
                self._accept(found, self.descent.damped_work(found.step, damping))
                return True
        return False

    def _restart(self, size: float) -> None:
        """Forget the last step, which says nothing of the next."""
        self.last, self.before, self.rise, self.flow, self.size = self.elastic, None, 0.0, 0.0, size

    def _descend(self, size: float, damping: float = 0.0) -> Converged | None:
        """A stale factor can pass a step whose reaction is still in doubt. That step is iterated further."""
        tolerance = self._tolerance
        found = self.descent.step(self.state, self._guess(size), tolerance, damping)
        for tighter in _TIGHTER:
            if (
                found is None
                or damping
                or abs(self._load_error(found)) <= _LOAD_TOLERANCE * self.fineness * self._scale
            ):
                break
            found = self.descent.step(self.state, found.step, tighter * tolerance) or found
        return found

    def _guess(self, size: float) -> Step:
        """Straight on, with a bend from a slender member's turning or a smooth path's last three states."""
        last, before = self.last, self.before
        straight = last.scaled(size / last.factor)
        if turning := self.descent.turning:
            ratio = size / last.factor
            # The last step is the chord of an arc, unless it is the elastic rate, which is a tangent.
            share = ratio**2 if last is self.elastic else ratio * (ratio + 1)
            return Step(straight.unknowns + share * turning.bend(self.state, last.unknowns), size)
        if before is None:
            return straight
        turn = last.unknowns / last.factor - before.unknowns / before.factor
        bend = size * (size + last.factor) / (last.factor + before.factor) * turn
        if np.linalg.norm(bend) > _SMOOTH * np.linalg.norm(straight.unknowns):
            return straight
        return Step(straight.unknowns + bend, size)

    @property
    def _tolerance(self) -> float:
        return _ENERGY_TOLERANCE * (self.fineness * self._scale) ** 2 / self.stiffness

    @property
    def _scale(self) -> float:
        return max(*self.loads, self.least_scale)

    def _load(self, found: Converged) -> float:
        """The reaction, less its first-order error. In a snap that is kept to what the tolerance allows."""
        most = _LOAD_TOLERANCE * self.fineness * self._scale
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
        if self._holds_bearings_stuck and load < self.loads[1]:
            del self.strokes[1], self.loads[1], self.damped[1], self.unstable_modes[1]
        if load > max(self.loads):
            self.highest = found.state
        elif self.is_seated and self.loads[-1] == max(self.loads):
            self.least_scale = min(self.least_scale, self.loads[-1])
        self.flow = float((found.state.plastic_strain - self.state.plastic_strain).max())
        goes_on = self.last is not self.elastic and min(self.last.factor, found.step.factor) > 0
        self.before = self.last if goes_on else None
        self.state, self.last, self.rise = found.state, found.step, load - self.loads[-1]
        self.strokes.append(found.state.factor)
        self.loads.append(load)
        self.damped.append(damped)
        self.unstable_modes.append(found.state.unstable_modes)
        if found.branched and not self.branched:
            self.bifurcations.append(load)
        self.branched = found.branched
        self.imbalance = max(self.imbalance, abs(load - self._reaction(found.state)))


def _first_yield(structure: Structure, displacement: np.ndarray) -> float:
    """The load factor at which the linear solution first yields."""
    model = structure.model
    strengths = np.array([math.inf if m.hardening is None else m.hardening[0][1] for m in model.materials])
    usage = (structure.geometric_stiffness(displacement)[1][:, 0] / strengths[model.material]).max()
    return 1 / usage if usage > 0 else math.inf
