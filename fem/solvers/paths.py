"""Equilibrium paths of large displacement, by load control or by arc length."""

import math
import warnings
from collections.abc import Iterable, Iterator

import numpy as np

from fem.errors import InvalidModel, SolverError, UnstablePath
from fem.shell.model import Model
from fem.shell.structure import State, Structure
from fem.solvers.linear import first_tangent, require_loading
from fem.solvers.newton import Converged, Step, newton_step
from fem.solvers.stability import falling_mode

_HALVINGS = 12
_LARGEST_TURN = math.radians(25)  # between steps; a sharper turn may be a jump to another branch
_AMPLITUDES = (10, 3, 1, 0.3, 0.1, 0.03, 0.01)  # thicknesses of buckle, at which a new branch is sought
_NEAR = 0.02  # of the load factor: a state further from a bifurcation may be on some other branch
_CLOSE = 1e-3  # of the path so far: a step this short that loses stability has passed a true bifurcation


def follow_load(model: Model, factors: Iterable[float]) -> Iterator[State]:
    """The state at each load factor in turn, by Newton's method, in as many smaller steps as it takes.

    A step that loses stability is halved, which keeps an imperfect structure on its stable branch. A perfect
    one switches onto it. If there is none, states are not `stable`, with an `UnstablePath` warning.

    Parameters
    ----------
    model : Model
        With loads, imposed motion, or both.
    factors : iterable of float
        What to multiply those by. They may fall as well as rise.

    Yields
    ------
    State
        In the model's units. `SolverError` is raised where no equilibrium is found.

    Examples
    --------
    A cantilever 100 x 10 x 1 under a tip load, which would deflect by 2 for each unit if it stayed linear.

    >>> import fem, numpy as np
    >>> nodes = [(x, y, 0) for x in range(0, 101, 5) for y in (0, 10)]
    >>> quads = [(i, i + 2, i + 3, i + 1) for i in range(0, 40, 2)]
    >>> fixed, loads = np.zeros((42, 6), bool), np.zeros((42, 6))
    >>> fixed[:2], loads[-2:, 2] = True, 0.5
    >>> strip = fem.Model(nodes, quads, 1, fem.Material(200_000, 0), fixed=fixed, loads=loads)
    >>> [(round(state.displacement[-1, 2]), state.stable) for state in fem.follow_load(strip, [10, 50])]
    [(19, True), (60, True)]
    """
    require_loading(model)
    structure = Structure(model)
    state, last = structure.unloaded(), Step(first_tangent(structure).rate, 1.0)
    for target in factors:
        size = interval = target - state.factor
        shortest = abs(interval) / 2**_HALVINGS
        while abs(remaining := target - state.factor) > 1e-9 * abs(interval):
            size = min(size, remaining, key=abs)
            found = newton_step(structure, state, last.scaled(size / last.factor))
            if found and state.stable and not found.state.stable:
                is_close = abs(size) <= max(_CLOSE * abs(state.factor), 2 * shortest)
                found = _switch_branch(structure, state, found, remaining) if is_close else None
            if found:
                state, last, size = found.state, found.step, 2 * size
            elif abs(size := size / 2) < shortest:
                raise SolverError(f"no equilibrium was found beyond a load factor of {state.factor:.6g}")
        yield state


def follow_arc(model: Model, first_step: float, largest_step: float | None = None) -> Iterator[State]:
    """States along the path without end, through limit points and snap-backs (Riks 1979).

    A state is `stable` if it would stay where it is at a held load factor, as none does past a limit point.
    A step that loses stability in any other way is halved, which keeps an imperfect structure on its own
    branch. A perfect one switches onto a stable branch, or else goes on with an `UnstablePath` warning.

    Parameters
    ----------
    model : Model
        With loads, imposed motion, or both.
    first_step, largest_step : float
        Step lengths, each as the load factor that would move the linear structure as far.
        By default, no step is longer than the first.

    Yields
    ------
    State
        In the model's units. `SolverError` is raised where the path is lost.

    Examples
    --------
    A shallow clamped arch snaps through: its load rises, and then falls while it is unstable.

    >>> import fem, numpy as np
    >>> nodes = [(x, y, 1.5 * np.cos(np.pi * x / 100) ** 2) for x in range(0, 51, 5) for y in (0, 10)]
    >>> quads = [(i, i + 2, i + 3, i + 1) for i in range(0, 20, 2)]
    >>> fixed, loads = np.zeros((22, 6), bool), np.zeros((22, 6))
    >>> fixed[-2:], fixed[:2, [0, 4]], loads[:2, 2] = True, True, -0.5
    >>> half = fem.Model(nodes, quads, 1, fem.Material(200_000, 0), fixed=fixed, loads=loads)
    >>> round(next(state.factor for state in fem.follow_arc(half, 3) if not state.stable))
    28
    """
    require_loading(model)
    if not 0 < first_step <= (largest_step := largest_step or first_step) < math.inf:
        raise InvalidModel(f"first_step must be positive and at most largest_step, not {first_step:g}")
    structure = Structure(model)
    unit = Step(first_tangent(structure).rate, 1.0)
    state, guess = structure.unloaded(), unit.scaled(first_step)
    longest, shortest = largest_step * _length(structure, unit), _length(structure, guess) / 2**_HALVINGS
    while True:
        found = arc_step(structure, state, guess)
        if found is None:
            raise SolverError(f"the path was lost at a load factor of {state.factor:.6g}")
        if state.stable and _has_bifurcated(structure, state, found):
            length = min(_length(structure, found.step), _length(structure, guess))
            if length > max(_CLOSE * float(np.linalg.norm(state.displacement)), shortest):
                guess = guess.scaled(length / _length(structure, guess) / 2)
                continue
            found = _switch_branch(structure, state, found, math.copysign(state.factor, found.step.factor))
        growth = min(2.0, math.sqrt(6 / found.iterations))
        state, guess = found.state, found.step.scaled(min(growth, longest / _length(structure, found.step)))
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


def _has_bifurcated(structure: Structure, start: State, found: Converged) -> bool:
    """A limit point leaves one unstable mode, and turns the load factor back. A bifurcation does not."""
    if found.state.unstable_modes != 1:
        return not found.state.stable
    tangent, taken, headings = structure.pattern.zeros(), _translations(structure, found.step), []
    for step in (found.step.scaled(1e-3), found.step):
        structure.deform(start, step.unknowns, step.factor, tangent)
        rate = Step(structure.pattern.factor(tangent).solve(structure.load_rate(tangent)), 1.0)
        headings.append(np.sign(_translations(structure, rate) @ taken))
    return bool(headings[0] == headings[1])


def _switch_branch(structure: Structure, start: State, saddle: Converged, most: float) -> Converged:
    """A step of at most `most` onto the stable branch, or else `saddle` and a warning.

    An arc step along the buckling mode holds the buckle's size, and lets the load factor find its level.
    """
    tangent = structure.pattern.zeros()
    structure.deform(start, saddle.step.unknowns, saddle.step.factor, tangent)
    mode = falling_mode(structure, tangent, np.zeros(len(structure.free)), structure.pattern.factor(tangent))
    longest = min(abs(most), abs(saddle.step.factor) + _NEAR * abs(saddle.state.factor))
    for amplitude in np.outer(_AMPLITUDES, (1, -1)).ravel() * structure.model.thickness.min():
        guess = Step(saddle.step.unknowns + amplitude * mode, saddle.step.factor)
        found = newton_step(structure, start, guess, arc=True)
        if found and found.state.stable and 0 < np.sign(most) * found.step.factor <= longest:
            return found
    message = (
        f"the path passed a bifurcation at a load factor of {saddle.state.factor:.4g}, and goes on along an "
        "unstable branch that a real structure would leave: add an imperfection in the buckling mode's shape"
    )
    warnings.warn(message, UnstablePath, stacklevel=3)
    return saddle


def _length(structure: Structure, step: Step) -> float:
    return float(np.linalg.norm(_translations(structure, step)))


def _translations(structure: Structure, step: Step) -> np.ndarray:
    return structure.increment(step.unknowns, step.factor)[:, :3].ravel()
