"""The strength that a test would record, from a load that may dip and rise again."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

# Shares of what ends every test, below which none ends. Both lie above the ripples of the normal mesh.
_LEAST_FALL, _LEAST_AREA = 1 / 4, 1 / 6
_BEDDED = 0.1  # of the highest load; until then the specimen is bedding in, and a dip means nothing


@dataclass(frozen=True)
class GradedPeak:
    """The mean of the strengths that testers would record, if each gave up on a dip at a different point.

    Every test ends once the load is a share `fall` below its highest so far, or once the dips' area equals
    that of such a fall held for a stroke of `dwell`. They end evenly from a quarter of that fall, and
    evenly on a logarithmic scale from a sixth of that area. So a rise above an earlier peak counts for less,
    the deeper or longer the dips before it. Any one threshold would make the strength jump where a dip just
    reaches it.

    >>> rule = GradedPeak(fall=0.08, dwell=50)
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
        by_depth = np.interp(np.maximum.accumulate(dips) / self.fall, [_LEAST_FALL, 1], [0, 1])
        by_area = 1 - np.log(np.clip(areas / (self.fall * self.dwell), _LEAST_AREA, 1)) / np.log(_LEAST_AREA)
        return np.asarray(np.maximum(by_depth, by_area))
