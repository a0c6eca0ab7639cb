"""One step by Newton's method, at a set load factor or a set arc length. The state may be unstable."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from fem.errors import SolverError
from fem.linalg.factor import Factor
from fem.shell.structure import State, Structure

_TOLERANCE = 1e-9  # on the work of the residual, against that of the step
_ROUNDING = 1e-10  # of the step; with no forces, as across an open gap, there is no work to compare with
_ITERATIONS = 20


@dataclass(frozen=True, eq=False)
class Step:
    """A move along the path: of the free freedoms, and of the load factor."""

    unknowns: np.ndarray
    factor: float

    def scaled(self, ratio: float) -> "Step":
        return Step(ratio * self.unknowns, ratio * self.factor)


@dataclass(frozen=True, eq=False)
class Converged:
    state: State
    step: Step
    iterations: int
    branched: bool = False  # whether it left an unstable branch


def newton_step(structure: Structure, start: State, guess: Step, arc: bool = False) -> Converged | None:
    """Equilibrium near `guess`, or None. With `arc`, corrections stay normal to the guess's translations."""
    tangent = structure.pattern.zeros()
    unknowns, factor_step = guess.unknowns, guess.factor
    normal = np.where(structure.free % 6 < 3, guess.unknowns, 0)
    for iteration in range(1, _ITERATIONS + 1):
        state = structure.deform(start, unknowns, factor_step, tangent)
        try:
            factor = structure.pattern.factor(tangent)
        except SolverError:
            return None
        solve, residual = _solver(structure, factor, state.factor), structure.residual(state)
        correction, rise = solve(residual), 0.0
        work = np.abs(
            structure.increment(unknowns, factor_step) * (np.abs(state.forces) + np.abs(start.forces))
        )
        unstressed = np.linalg.norm(correction) <= _ROUNDING * np.linalg.norm(unknowns)
        if unstressed or np.abs(residual) @ np.abs(correction) <= _TOLERANCE * work.sum():
            state = replace(state, unstable_modes=factor.negative)
            return Converged(state, Step(unknowns, factor_step), iteration)
        if arc:
            rate = solve(structure.load_rate(tangent))
            if normal @ rate == 0:
                return None
            rise = -(normal @ correction) / (normal @ rate)
            correction += rise * rate
        unknowns, factor_step = unknowns + correction, factor_step + rise
    return None


def _solver(structure: Structure, factor: Factor, load_factor: float) -> Callable[[np.ndarray], np.ndarray]:
    """Solves with the Jacobian: K, less [m]/2 where a moment m is applied, since that is not conservative."""
    moments = load_factor * structure.model.loads[:, 3:]
    if not moments.any():
        return factor.solve

    def preconditioned(unknowns: np.ndarray) -> np.ndarray:
        skew = np.pad(np.cross(moments, structure.increment(unknowns)[:, 3:]) / 2, ((0, 0), (3, 0)))
        return np.asarray(unknowns - factor.solve(skew.ravel()[structure.free]))

    operator = LinearOperator((len(structure.free),) * 2, preconditioned, dtype=float)
    return lambda load: gmres(operator, factor.solve(load), rtol=1e-10, restart=60, maxiter=3)[0]
