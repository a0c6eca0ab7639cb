"""Intervals from resampling whole groups of specimens."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, stdtrit

RESAMPLES = 4000
CONFIDENCE = 0.95
FEWEST_GROUPS = 5  # below this, there are too few different resamples for an interval
_SEED = 1
_CELLS = 2_000_000  # of the matrix of counts that is multiplied at one time


@dataclass(frozen=True)
class Interval:
    """An estimate and its confidence interval. The ends are NaN if there are too few groups."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan

    @property
    def excludes_zero(self) -> bool:
        return self.low > 0 or self.high < 0


class Bootstrap:
    """The same seeded resamples for every statistic, so that differences are paired.

    A statistic is a function of the means of some columns. Each mean is an array, whose first entry is that
    of the sample itself and whose others are those of the resamples.
    """

    def __init__(self, groups: Sequence[int]) -> None:
        labels, self._group = np.unique(np.asarray(groups, dtype=int), return_inverse=True)
        self.groups = len(labels)

    def means(self, columns: Sequence[np.ndarray]) -> np.ndarray:
        """(columns, 1 + RESAMPLES). A NaN is left out of its column's means."""
        values = np.array(columns, dtype=float)
        known = np.isfinite(values)
        stacked = np.concatenate([np.where(known, values, 0), known])
        sums = np.array([np.bincount(self._group, column, self.groups) for column in stacked])
        totals = [sums.sum(axis=1, keepdims=True), *(sums @ block.T for block in _counts(self.groups))]
        total, count = np.split(np.concatenate(totals, axis=1), 2)
        return total / np.where(count > 0, count, np.nan)

    def common_factor(self, error: float) -> np.ndarray:
        """A factor that all specimens share, such as a model's bias: 1 for the sample, and then random."""
        return np.exp(error * np.append(0, np.random.default_rng(_SEED + 1).standard_normal(RESAMPLES)))

    def interval(self, statistic: np.ndarray) -> Interval:
        """The expanded percentile interval (Hesterberg 2015, from memory), which allows for few groups."""
        value, resampled = float(statistic[0]), statistic[1:][np.isfinite(statistic[1:])]
        if self.groups < FEWEST_GROUPS or not math.isfinite(value) or len(resampled) < RESAMPLES / 2:
            return Interval(value)
        freedom = self.groups - 1
        tail = ndtr(math.sqrt(self.groups / freedom) * stdtrit(freedom, (1 - CONFIDENCE) / 2))
        low, high = np.quantile(resampled, [tail, 1 - tail])
        return Interval(value, float(low), float(high))


@lru_cache(maxsize=4)
def _counts(groups: int) -> list[np.ndarray]:
    """How often each resample draws each group, in blocks of (resamples, groups). Bytes keep them small."""
    random, step = np.random.default_rng(_SEED), max(_CELLS // groups, 1)
    sizes = (min(step, RESAMPLES - start) for start in range(0, RESAMPLES, step))
    return [random.multinomial(groups, np.full(groups, 1 / groups), size).astype(np.uint8) for size in sizes]


def deviation(mean: np.ndarray, mean_square: np.ndarray) -> np.ndarray:
    """The standard deviation that divides by n."""
    return np.sqrt(np.maximum(mean_square - mean**2, 0))
