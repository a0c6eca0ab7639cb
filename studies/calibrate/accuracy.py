"""How near each rule comes to the evidence, how sure the change is, and whether the error drifts."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from studies.calibrate.bootstrap import Bootstrap, Interval, deviation
from studies.calibrate.cases import SIDES, Observation, Side, count_groups, ratios

NOTABLE = 0.1  # the least drift of the ratio that is worth a caution
LOGARITHMIC = ("strain rate",)
_LEAST_RANGE = 0.05  # a smaller share of a parameter's size is no more than the scatter of its measurement


@dataclass(frozen=True)
class Scatter:
    """The `n` ratios of reference to predicted. `cov` divides by n - 1, and is of those ratios alone.

    `no_strength` counts the predictions that failed or are not positive. They have no ratio, and count in
    `error` as zero strength. `error` is the root mean square of (predicted - tested) / tested.
    """

    n: int = 0
    no_strength: int = 0
    mean: float = math.nan
    cov: float = math.nan
    least: float = math.nan
    most: float = math.nan
    error: float = math.nan


@dataclass(frozen=True)
class Accuracy:
    """Both rules on the same `n` specimens. Each change is proposed less present."""

    n: int
    groups: int
    present: Scatter
    proposed: Scatter
    mean: Interval
    cov: Interval
    error: Interval


def accuracy(cases: Sequence[Observation], held_out: Mapping[str, float]) -> Accuracy:
    """On the cases that both rules cover. `held_out` multiplies the proposed predictions, by id."""
    cases = [case for case in cases if case.present and case.proposed]
    if not cases:
        return Accuracy(0, 0, Scatter(), Scatter(), Interval(), Interval(), Interval())
    old, new = (_shares(cases, side) for side in SIDES)
    new = np.fmax(new * [held_out.get(case.specimen.id, 1.0) for case in cases], 0)
    model = np.array([case.uncertainty.cov for case in cases])
    bootstrap = Bootstrap([case.group for case in cases])
    bias = bootstrap.common_factor(max(case.uncertainty.bias_error for case in cases))
    before, after = (_resampled(shares, model, bootstrap, bias) for shares in (old, new))
    mean, cov, error = (bootstrap.interval(change) for change in after - before)
    return Accuracy(
        len(cases), count_groups(cases), _scatter(old, model), _scatter(new, model), mean, cov, error
    )


def scatter(cases: Sequence[Observation], side: Side, predicted: np.ndarray | None = None) -> Scatter:
    """Of one rule, or of other `predicted` values."""
    references = [case.reference for case in cases]
    shares = _shares(cases, side) if predicted is None else np.fmax(predicted / references, 0)
    return _scatter(shares, np.array([case.uncertainty.cov for case in cases]))


def _shares(cases: Sequence[Observation], side: Side) -> np.ndarray:
    """Predicted over reference, which, unlike its inverse, stays finite as a prediction falls to zero."""
    return np.nan_to_num(1 / ratios(cases, side))


def _scatter(shares: np.ndarray, model: np.ndarray) -> Scatter:
    """Tests would scatter about a shell result by the `model` CoV, which adds (share CoV)^2 to the error."""
    found = 1 / shares[shares > 0]
    error = math.sqrt(np.mean((shares - 1) ** 2 + (shares * model) ** 2)) if len(shares) else math.nan
    if not len(found):
        return Scatter(0, len(shares), error=error)
    cov = float(found.std(ddof=1) / found.mean()) if len(found) > 1 else math.nan
    extremes = float(found.min()), float(found.max())
    return Scatter(len(found), len(shares) - len(found), float(found.mean()), cov, *extremes, error)


def _resampled(shares: np.ndarray, model: np.ndarray, bootstrap: Bootstrap, bias: np.ndarray) -> np.ndarray:
    """The mean, the CoV and the error of `_scatter`, for the sample and for each resample."""
    ratio = 1 / np.where(shares > 0, shares, np.nan)
    mean, square, share, share_square = bootstrap.means([ratio, ratio**2, shares, shares**2 * (1 + model**2)])
    n = np.count_nonzero(shares)
    cov = deviation(mean, square) / mean * (math.sqrt(n / (n - 1)) if n > 1 else math.nan)
    error = np.sqrt(np.maximum(share_square / bias**2 - 2 * share / bias + 1, 0))
    return np.array([mean * bias, cov, error])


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


def trends(cases: Sequence[Observation]) -> tuple[Trend, ...]:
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
