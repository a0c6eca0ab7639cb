"""One step of displacement control, found by going downhill in the step's energy.

The method is L-BFGS (Nocedal 1980) on a kept factor, with a line search (Matthies and Strang 1979). It
needs few factorisations, and comes to rest only in equilibrium: after a small snap, on the far side.
"""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fem.errors import SolverError
from fem.shell.structure import State, Structure
from fem.solvers.linear import Tangent
from fem.solvers.newton import Converged, Step

_MEMORY = 12
_PATIENCE = 10  # iterations on one factor; about the cost of making another
_ITERATIONS = 150
_SMALLEST_SHIFT = 1e-6


@dataclass(frozen=True, eq=False)
class _Trial:
    unknowns: np.ndarray
    state: State
    residual: np.ndarray


class Descent:
    """Keeps a factor, and what it has learnt since, from one step to the next."""

    def __init__(self, structure: Structure, first: Tangent) -> None:
        self._structure = structure
        self._factor = first.factor
        self._diagonal = structure.pattern.diagonal(first.stiffness)
        self._tangent = structure.pattern.zeros()
        self._pairs: deque[tuple[np.ndarray, np.ndarray, float]] = deque(maxlen=_MEMORY)
        self._shift = 0.0
        self._stale = False

    def step(self, start: State, guess: Step, tolerance: float, damping: float = 0.0) -> Converged | None:
        """Equilibrium at the guess's load factor, to within `tolerance` of energy, or None.

        `damping` adds forces of that share of the stiffness's diagonal, against the motion in this step.
        """
        drag = damping * self._diagonal

        def attempt(unknowns: np.ndarray, tangent: np.ndarray | None = None) -> _Trial:
            state = self._structure.deform(start, unknowns, guess.factor, tangent)
            return _Trial(unknowns, state, self._structure.residual(state) - drag * unknowns)

        trial = attempt(guess.unknowns)
        refactor_at = 0 if self._stale else _PATIENCE
        for iteration in range(_ITERATIONS):
            if not np.isfinite(trial.residual).all():
                break
            if iteration == refactor_at:
                attempt(trial.unknowns, self._tangent)
                if not self._refactor(damping):
                    break
                refactor_at += _PATIENCE
            direction = self._direction(trial.residual)
            if trial.residual @ direction <= tolerance:
                self._stale = iteration >= _PATIENCE
                return Converged(trial.state, Step(trial.unknowns, guess.factor), iteration)
            found = _search_line(attempt, trial, direction)
            self._remember(found.unknowns - trial.unknowns, trial.residual - found.residual)
            trial = found
        self._stale = True
        self._pairs.clear()
        return None

    def damped_work(self, step: Step, damping: float) -> float:
        return float(damping * self._diagonal @ step.unknowns**2)

    def _refactor(self, damping: float) -> bool:
        """Factor the tangent, shifted until it is definite, since only then does it point downhill."""
        shift = self._shift / 4 if self._shift > _SMALLEST_SHIFT else 0.0
        while shift < 1:
            try:
                factor = self._structure.pattern.factor(
                    self._tangent, (shift + damping) * self._diagonal, True
                )
            except SolverError:
                return False
            if not factor.negative:
                self._factor, self._shift = factor, shift
                self._pairs.clear()
                return True
            shift = max(8 * shift, _SMALLEST_SHIFT)
        return False

    def _direction(self, residual: np.ndarray) -> np.ndarray:
        """The two-loop recursion, around one solve."""
        vector, weights = residual.copy(), []
        for move, change, curvature in reversed(self._pairs):
            weights.append(move @ vector / curvature)
            vector -= weights[-1] * change
        vector = self._factor.solve(vector)
        for (move, change, curvature), weight in zip(self._pairs, reversed(weights), strict=True):
            vector += (weight - change @ vector / curvature) * move
        return vector

    def _remember(self, move: np.ndarray, change: np.ndarray) -> None:
        if (curvature := float(move @ change)) > 0:
            self._pairs.append((move, change, curvature))


def _search_line(attempt: Callable[[np.ndarray], _Trial], start: _Trial, direction: np.ndarray) -> _Trial:
    """A point along `direction` where the energy's slope has eased, by regula falsi."""
    first = float(start.residual @ direction)
    low, high = (0.0, first), None
    length = 1.0
    for _ in range(6):
        trial = attempt(start.unknowns + length * direction)
        slope = float(trial.residual @ direction)
        if abs(slope) <= 0.9 * first:
            break
        if slope > 0:
            low = length, slope
        else:
            high = length, slope if math.isfinite(slope) else -1e3 * first
        if high is None:
            length *= 3
        else:
            share = low[1] / (low[1] - high[1])
            length = low[0] + min(max(share, 0.15), 0.85) * (high[0] - low[0])
    return trial
