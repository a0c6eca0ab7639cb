"""Collapse under imposed motion: up to the peak load, and down the far side."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fem.errors import InvalidModel
from fem.shell.model import Model
from fem.shell.structure import State, Structure
from fem.solvers.stepping import Stepper

CLEAR_DROP = 0.95  # a run that ends above this share of its highest load has not shown a peak
_STEPS = 1000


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
    expected: float = math.inf,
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
    expected : float
        Roughly the peak, where that is far below the load at first yield. It sizes the tolerances.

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
    for name, load in (("ceiling", ceiling), ("expected", expected)):
        if not load > 0:
            raise InvalidModel(f"{name} must be a positive load, not {load}")
    path = Stepper(Structure(model), stroke, dwell, resolution, expected)
    for _ in range(_STEPS):
        if not path.advance():
            return _result(path, "no equilibrium was found beyond the last step")
        if observe:
            observe(path.state)
        if path.has_passed(ceiling):
            return replace(
                _result(path, f"the load passed its ceiling of {ceiling:.6g}"), passed_ceiling=True
            )
        if path.has_fallen(drop):
            return _result(path, f"the load fell to {drop:.0%} of its peak")
        if path.has_dwelt:
            return _result(path, f"the load stayed below its peak for a further stroke of {dwell:.3g}")
        if until and path.is_seated and until(path.strokes, path.loads):
            return _result(path, "the peak was judged to be past", past_peak=True)
        if path.state.factor >= stroke * (1 - 1e-9):
            return _result(path, "the stroke ran out")
    return _result(path, f"the limit of {_STEPS} steps was reached")


def _result(path: Stepper, ending: str, past_peak: bool = False) -> Collapse:
    stroke, load = np.array(path.strokes), np.array(path.loads)
    rising = slice(int(load.argmax()) + 1)
    work = float(np.trapezoid(load[rising], stroke[rising]))
    share, imbalance = (sum(path.damped[rising]) / work, path.imbalance / load.max()) if work else (0, 0)
    counts = path.arc_steps, path.structure.pattern.factorisations, path.structure.evaluations
    stable = not any(path.unstable_modes[rising])
    if not stable:
        last_stable = load[np.flatnonzero(path.unstable_modes)[0] - 1]
        ending += f", but the path was unstable beyond a load of {last_stable:.6g}"
    peak = (
        float(load.max()) if stable and (past_peak or path.has_dwelt or path.has_fallen(CLEAR_DROP)) else None
    )
    return Collapse(
        stroke, load, peak, path.highest, path.state, ending, share, float(imbalance), *counts,
        stable, tuple(path.unstable_modes), tuple(path.bifurcations),
    )  # fmt: skip
