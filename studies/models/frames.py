"""The few steps of a collapse that are kept, so that it can be watched."""

import numpy as np

from fem.shell.structure import State
from fem.solvers.collapse import Collapse
from studies.core.results import Frames
from studies.models.symmetry import SymmetricPart

_FRAMES = 12
_MOST_HELD = 120  # steps in memory; beyond that, every other one is let go
_LOAD_WEIGHT = 0.5  # beside the stroke, in the length of the curve: little happens on its straight rise


class Recorder:
    """Holds what is drawn of each step. Steps go by their stroke, since a path may drop one."""

    def __init__(self) -> None:
        self._steps: dict[float, tuple[np.ndarray, ...]] = {}
        self._seen, self._every = 0, 1

    def observe(self, state: State) -> None:
        self._seen += 1
        if self._seen % self._every == 0:
            self._steps[state.factor] = _drawn(state)
        if len(self._steps) > _MOST_HELD:
            self._steps, self._every = dict(list(self._steps.items())[1::2]), 2 * self._every

    def frames(self, path: Collapse, part: SymmetricPart, imperfection: np.ndarray) -> Frames:
        """The unloaded state, the highest load, the end, and steps spread evenly along the curve between."""
        held = {point: self._steps[at] for point, at in enumerate(path.stroke) if at in self._steps}
        held[int(path.load.argmax())], held[len(path.load) - 1] = _drawn(path.at_highest), _drawn(path.at_end)
        held[0] = tuple(map(np.zeros_like, _drawn(path.at_end)))
        points = spread_points(path.stroke, path.load, np.array(sorted(held)))
        displacement, stress, strain = zip(*(held[point] for point in points), strict=True)
        return Frames(
            stroke=path.stroke[points],
            displacement=imperfection + np.array([part.whole_vectors(each) for each in displacement]),
            plastic_strain=np.array([part.whole_quads(each) for each in strain]),
            stress=np.array([part.whole_quads(each) for each in stress]),
            point=points,
        )


def spread_points(stroke: np.ndarray, load: np.ndarray, among: np.ndarray) -> np.ndarray:
    """Of the curve's points `among`: its highest, and those nearest to even steps along its length.

    Where steps share a point, the points that lie furthest from the others make up the number.
    """
    across, up = (np.diff(each) / (np.ptp(each) or 1.0) for each in (stroke, load))
    travelled, peak = np.cumsum([0, *np.hypot(across, _LOAD_WEIGHT * up)]), int(load.argmax())
    marks = np.linspace(0, travelled[-1], _FRAMES)[1:-1]
    marks = np.delete(marks, np.abs(marks - travelled[peak]).argmin())
    chosen = {0, peak, len(load) - 1, *among[np.abs(travelled[among, None] - marks).argmin(axis=0)].tolist()}
    for _ in range(min(_FRAMES, len(among)) - len(chosen)):
        gaps = np.abs(travelled[among, None] - travelled[list(chosen)]).min(axis=1)
        chosen.add(int(among[gaps.argmax()]))
    return np.array(sorted(chosen))


def _drawn(state: State) -> tuple[np.ndarray, ...]:
    return tuple(each.astype(np.float32) for each in (state.displacement, state.stress, state.plastic_strain))
