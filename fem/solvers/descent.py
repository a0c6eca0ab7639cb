"""One step of displacement control, found by going downhill in the step's energy.

The method is L-BFGS (Nocedal 1980) on a kept factor, with a line search (Matthies and Strang 1979). It comes
to rest only in equilibrium: after a small snap, on the far side. Symmetry can still bring it to a saddle, so
the state is then checked, and pushed off any saddle. A slender member takes Newton's steps, along arcs.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fem.errors import SolverError
from fem.shell.structure import State, Structure
from fem.solvers.linear import Tangent
from fem.solvers.newton import Converged, Step
from fem.solvers.stability import falling_mode
from fem.solvers.turning import Turning

_PATIENCE = 14  # iterations on one factor; any number from 10 to 20 is about as quick
_SMALLEST_SHIFT = 1e-10  # of the stiffness's diagonal
_TRIALS = 6  # in a line search
_EASED_ON_LINE, _EASED_ON_ARC = 0.5, 0.9  # of its first value: a slope that ends a search
_SLENDER = 2e-8  # the softest mode's stiffness, over the diagonal; a stub's is 1e-5, and a 6 m stud's 3e-9
_PUSHES = 8  # off one saddle after another, before the state is called unstable
_FIRST_PUSH = 1e-3  # of the thickness


@dataclass(frozen=True, eq=False)
class _Trial:
    unknowns: np.ndarray
    state: State
    residual: np.ndarray


class Descent:
    """Keeps a factor from one step to the next. A step fails after so many `iterations`."""

    iterations = 150

    def __init__(self, structure: Structure, first: Tangent) -> None:
        self._structure = structure
        self._factor = first.factor
        self._diagonal = structure.pattern.diagonal(first.stiffness)
        self._tangent = structure.pattern.zeros()
        self._pairs: list[tuple[np.ndarray, np.ndarray, float]] = []
        self._shift = 1e-6
        self._stale = False
        self.turning = Turning(structure) if _softness(first, self._diagonal) < _SLENDER else None

    def step(self, start: State, guess: Step, tolerance: float, damping: float = 0.0) -> Converged | None:
        """Equilibrium at the guess's load factor, to within `tolerance` of energy, or None.

        `damping` adds forces of that share of the stiffness's diagonal, against the motion in this step.
        """
        attempt = self._attempts(start, guess.factor, damping)
        # Once a slender member has turned a little, no older factor knows the way along its softest mode.
        self._stale |= self.turning is not None
        patience, iterations = (1, self.iterations // 3) if self.turning else (_PATIENCE, self.iterations)
        refactor_at = 0 if self._stale else patience
        trial = attempt(guess.unknowns, self._stale)
        for iteration in range(iterations):
            if not np.isfinite(trial.residual).all():
                break
            if iteration == refactor_at:
                if iteration:
                    attempt(trial.unknowns, True)
                if not self._refactor(damping):
                    break
                refactor_at += patience
            direction = self._direction(trial.residual)
            if trial.residual @ direction <= tolerance:
                self._stale = False
                return Converged(trial.state, Step(trial.unknowns, guess.factor), iteration)
            bend = self.turning.bend(trial.state, direction) if self.turning else None
            found = _search_line(attempt, trial, direction, bend)
            self._remember(found.unknowns - trial.unknowns, trial.residual - found.residual)
            trial = found
        self._stale = True
        return None

    def settle(
        self, start: State, found: Converged, tolerance: float, damping: float = 0.0, fall: bool = True
    ) -> Converged:
        """`found` if it is stable, else the stable state that it falls to, else a state marked unstable.

        A state from which a fall frees less energy than `tolerance` is as stable as a step can tell.
        Without `fall`, any other is only marked.
        """
        attempt, drag = self._attempts(start, found.step.factor, damping), damping * self._diagonal
        for push in range(_PUSHES + 1):
            saddle = attempt(found.step.unknowns, True)
            factor = self._factor = self._structure.pattern.factor(self._tangent, drag, rough=True)
            # An indefinite factor serves only for the few iterations after a push that frees no energy.
            self._pairs, self._stale = [], factor.negative > 0
            if not factor.negative:
                return found
            if push == _PUSHES:
                break
            mode = falling_mode(self._structure, self._tangent, drag, factor)
            pushed, freed = _fall(attempt, saddle, _FIRST_PUSH * self._structure.model.thickness.min() * mode)
            if freed > tolerance and not fall:
                break
            self._stale = freed > tolerance
            fallen = self.step(start, Step(pushed.unknowns, found.step.factor), tolerance, damping)
            if freed <= tolerance:
                return replace(fallen or found, branched=True)
            if fallen is None:
                break
            found = replace(fallen, branched=True)
        return replace(found, state=replace(found.state, unstable_modes=factor.negative))

    def damped_work(self, step: Step, damping: float) -> float:
        return float(damping * self._diagonal @ step.unknowns**2)

    def _attempts(self, start: State, factor_step: float, damping: float) -> Callable[..., _Trial]:
        """A function that tries a motion from `start`, and keeps its tangent if asked to."""

        def attempt(unknowns: np.ndarray, with_tangent: bool = False) -> _Trial:
            tangent = self._tangent if with_tangent else None
            state = self._structure.deform(start, unknowns, factor_step, tangent)
            residual = self._structure.residual(state)
            if damping:
                residual -= damping * self._diagonal * unknowns
            return _Trial(unknowns, state, residual)

        return attempt

    def _refactor(self, damping: float) -> bool:
        """Factor the tangent, shifted until it is definite, since only then does it point downhill."""
        shift = 0.0
        while shift < 1:
            try:
                factor = self._structure.pattern.factor(
                    self._tangent, (shift + damping) * self._diagonal, rough=True
                )
            except SolverError:
                return False
            if not factor.negative:
                self._factor, self._pairs, self._shift = factor, [], shift or self._shift
                return True
            shift = 8 * shift or max(self._shift / 4, _SMALLEST_SHIFT)
        return False

    def _direction(self, residual: np.ndarray) -> np.ndarray:
        """The two-loop recursion, around one solve."""
        vector, weights = residual.copy(), []
        for move, change, curvature in reversed(self._pairs):
            weights.append(move @ vector / curvature)
            vector -= weights[-1] * change
        vector = self._factor.solve_downhill(vector)
        for (move, change, curvature), weight in zip(self._pairs, reversed(weights), strict=True):
            vector += (weight - change @ vector / curvature) * move
        return vector

    def _remember(self, move: np.ndarray, change: np.ndarray) -> None:
        if (curvature := float(move @ change)) > 0:
            self._pairs.append((move, change, curvature))


def _softness(first: Tangent, diagonal: np.ndarray) -> float:
    """The least eigenvalue of the stiffness over its diagonal, roughly, by inverse iteration."""
    motion = np.random.default_rng(0).standard_normal(len(diagonal)) / np.sqrt(diagonal)
    for _ in range(2):
        load = diagonal * motion
        motion = first.factor.solve(load)
    return float(motion @ load / (diagonal @ motion**2))


def _fall(attempt: Callable[..., _Trial], saddle: _Trial, push: np.ndarray) -> tuple[_Trial, float]:
    """The last of ever longer pushes at which the energy still falls, and the energy freed up to there."""
    push = np.copysign(1, saddle.residual @ push) * push
    last, freed = saddle, 0.0
    for power in range(14):
        trial = attempt(saddle.unknowns + 3**power * push)
        if not trial.residual @ push > 0:
            break
        freed += float((last.residual + trial.residual) @ (trial.unknowns - last.unknowns)) / 2
        last = trial
    return last, freed


def _search_line(
    attempt: Callable[..., _Trial], start: _Trial, direction: np.ndarray, bend: np.ndarray | None
) -> _Trial:
    """A point along `direction`, with any `bend`, where the energy's slope has eased, by regula falsi."""
    first = float(start.residual @ direction)
    low, high = (0.0, first, start), None
    length, eased = 1.0, _EASED_ON_LINE if bend is None else _EASED_ON_ARC
    for _ in range(_TRIALS):
        if bend is None:
            trial = attempt(start.unknowns + length * direction)
            slope = float(trial.residual @ direction)
        else:
            trial = attempt(start.unknowns + length * direction + length**2 * bend)
            slope = float(trial.residual @ (direction + 2 * length * bend))
        if abs(slope) <= eased * first:
            return trial
        if slope > 0:
            low = length, slope, trial
        else:
            high = length, slope if math.isfinite(slope) else -1e3 * first
        if high is None:
            length *= 3
        else:
            share = low[1] / (low[1] - high[1])
            length = low[0] + min(max(share, 0.15 if low[0] else 0.05), 0.85) * (high[0] - low[0])
    # A point beyond the lowest may be far up the other side.
    return low[2] if low[0] else trial
