"""Equilibrium paths of large displacement, by load control or by arc length."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from fem.errors import InvalidModel, SolverError
from fem.shell.model import Model
from fem.shell.structure import State, Structure
from fem.solvers.linear import first_tangent, require_loading
from fem.solvers.newton import Converged, Step, newton_step

_HALVINGS = 12
_LARGEST_TURN = math.radians(25)  # between steps; a sharper turn may be a jump to another branch


def follow_load(model: Model, factors: Iterable[float]) -> Iterator[State]:
    """The state at each load factor in turn, in as many smaller steps as it takes."""
    require_loading(model)
    structure = Structure(model)
    state, last = structure.unloaded(), Step(first_tangent(structure).rate, 1.0)
    for target in factors:
        size = interval = target - state.factor
        while abs(remaining := target - state.factor) > 1e-9 * abs(interval):
            size = min(size, remaining, key=abs)
            if found := newton_step(structure, state, last.scaled(size / last.factor)):
                state, last, size = found.state, found.step, 2 * size
            elif abs(size := size / 2) < abs(interval) / 2**_HALVINGS:
                raise SolverError(f"no equilibrium was found beyond a load factor of {state.factor:.6g}")
        yield state


def follow_arc(model: Model, first_step: float, largest_step: float | None = None) -> Iterator[State]:
    """States along the path without end, through limit points and snap-backs (Riks 1979).

    Step lengths are given as the load factor that would move the linear structure as far.
    """
    require_loading(model)
    if not 0 < first_step <= (largest_step := largest_step or first_step) < math.inf:
        raise InvalidModel(f"first_step must be positive and at most largest_step, not {first_step:g}")
    structure = Structure(model)
    unit = Step(first_tangent(structure).rate, 1.0)
    state, guess = structure.unloaded(), unit.scaled(first_step)
    longest = largest_step * np.linalg.norm(_translations(structure, unit))
    while True:
        found = arc_step(structure, state, guess)
        if found is None:
            raise SolverError(f"the path was lost at a load factor of {state.factor:.6g}")
        growth = min(2.0, math.sqrt(6 / found.iterations))
        room = float(longest / np.linalg.norm(_translations(structure, found.step)))
        state, guess = found.state, found.step.scaled(min(growth, room))
        yield state


def arc_step(structure: Structure, start: State, guess: Step, halvings: int = _HALVINGS) -> Converged | None:
    """A step as long as `guess`, halved until it converges and goes on in much the same direction."""
    heading = _translations(structure, guess)
    for halving in range(halvings):
        if found := newton_step(structure, start, guess.scaled(0.5**halving), arc=True):
            taken = _translations(structure, found.step)
            cosine = heading @ taken / (np.linalg.norm(heading) * np.linalg.norm(taken))
            # A turn that shorter steps do not soften is a real corner of the path.
            if cosine > math.cos(_LARGEST_TURN) or halving >= 3:
                return found
    return None


def _translations(structure: Structure, step: Step) -> np.ndarray:
    return structure.increment(step.unknowns, step.factor)[:, :3].ravel()
