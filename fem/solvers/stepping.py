"""The steps of a collapse: how long each is, and by which method it is taken."""

import math

import numpy as np

from fem.errors import SolverError
from fem.shell.structure import State, Structure
from fem.solvers.descent import Descent
from fem.solvers.linear import first_tangent
from fem.solvers.newton import Converged, Step
from fem.solvers.paths import arc_step

_ENERGY_TOLERANCE = 1e-6  # of the elastic work of the highest load
_LOAD_TOLERANCE = 3 * math.sqrt(_ENERGY_TOLERANCE)  # the share of a load that this should leave in doubt
_TIGHTER = (1e-2, 1e-4)  # of that tolerance, where it leaves more
_FINE = 0.01  # a finer resolution tightens those tolerances in proportion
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


class Stepper:
    """The accepted steps so far, and the choice of the next."""

    def __init__(
        self, structure: Structure, stroke: float, dwell: float, resolution: float, expected: float = math.inf
    ) -> None:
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
        self.size = min(_first_yield(structure, unit) / 2, stroke / 10, expected / self.stiffness / 2)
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
