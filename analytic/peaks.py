"""The strength that a test would record, from a load that may dip and rise again."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

_UNNOTICED = 0.25  # of what ends every test; less ends none
_BEDDED = 0.1  # of the highest load; until then the specimen is bedding in, and a dip means nothing


@dataclass(frozen=True)
class GradedPeak:
    """The mean of the strengths that testers would record, if each gave up on a dip at a different point.

    Every test ends once the load is a share `fall` below its highest so far, or once the dips' area equals
    that of such a fall held for a stroke of `dwell`. None ends before a quarter of either, and they end
    evenly between. So a rise above an earlier peak counts for less, the deeper or longer the dips before it.
    Any one threshold would make the strength jump where a dip just reaches it.

    >>> rule = GradedPeak(fall=0.08, dwell=5)
    >>> [round(rule.strength(range(4), [0, 100, dip, 120])) for dip in (99, 95, 92)]
    [120, 110, 100]
    """

    fall: float
    dwell: float

    def strength(self, stroke: ArrayLike, load: ArrayLike) -> float:
        highest = np.maximum.accumulate(np.asarray(load, dtype=float))
        return float(highest[-1] - self._ended(stroke, load)[:-1] @ np.diff(highest))

    def is_over(self, stroke: ArrayLike, load: ArrayLike) -> bool:
        """Whether no later load could count."""
        return bool(self._ended(stroke, load)[-1] == 1)

    def _ended(self, stroke: ArrayLike, load: ArrayLike) -> np.ndarray:
        """The share of the tests that have ended, at each point."""
        loads = np.asarray(load, dtype=float)
        highest = np.maximum.accumulate(loads)
        dips = np.divide(
            highest - loads, highest, np.zeros(len(loads)), where=highest > _BEDDED * highest[-1]
        )
        areas = np.cumsum([0, *((dips[1:] + dips[:-1]) / 2 * np.abs(np.diff(stroke)))])
        worst = np.maximum(np.maximum.accumulate(dips), areas / self.dwell)
        return np.asarray(np.interp(worst, [_UNNOTICED * self.fall, self.fall], [0, 1]))
