"""Whether a rule's error drifts with a parameter."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from studies.calibrate.bootstrap import Bootstrap, Interval
from studies.calibrate.cases import SIDES, Case, ratios

NOTABLE = 0.1  # the least drift of the ratio that is worth a caution
LOGARITHMIC = ("strain rate",)
_LEAST_RANGE = 0.05  # a smaller share of a parameter's size is no more than the scatter of its measurement


@dataclass(frozen=True)
class Trend:
    """The change in each ratio from a parameter's `least` to its `most`, along a least-squares line."""

    parameter: str
    least: float
    most: float
    present: Interval
    proposed: Interval

    @property
    def notable(self) -> bool:
        return self.proposed.excludes_zero and abs(self.proposed.value) >= NOTABLE


def trends(cases: Sequence[Case]) -> tuple[Trend, ...]:
    """One for each parameter that varies."""
    parameters = [case.parameters for case in cases]
    bootstrap, found = Bootstrap([case.group for case in cases]), []
    by_side = [ratios(cases, side) for side in SIDES]
    for name in dict.fromkeys(name for each in parameters for name in each):
        values = np.array([each.get(name, np.nan) for each in parameters])
        known = values[np.isfinite(values)]
        if len(known) >= 3 and np.ptp(known) > _LEAST_RANGE * np.abs(known).max():
            along = np.log(values) if name in LOGARITHMIC else np.where(np.isfinite(values), values, np.nan)
            share = (along - np.nanmin(along)) / (np.nanmax(along) - np.nanmin(along))
            slopes = (_slope(share, ratio, bootstrap) for ratio in by_side)
            found.append(Trend(name, float(known.min()), float(known.max()), *slopes))
    return tuple(found)


def _slope(along: np.ndarray, ratio: np.ndarray, bootstrap: Bootstrap) -> Interval:
    both = np.where(np.isfinite(along * ratio), 1, np.nan)
    x, y, xx, xy = bootstrap.means([along * both, ratio * both, along**2 * both, along * ratio])
    variance = xx - x**2
    return bootstrap.interval((xy - x * y) / np.where(variance > 1e-9, variance, np.nan))
