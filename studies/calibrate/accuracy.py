"""How near each rule comes to the evidence, and how sure the change is."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from studies.calibrate.bootstrap import Bootstrap, Interval, deviation
from studies.calibrate.cases import SIDES, Case, Side, count_groups, ratios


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


def accuracy(cases: Sequence[Case], held_out: Mapping[str, float]) -> Accuracy:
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


def scatter(cases: Sequence[Case], side: Side, predicted: np.ndarray | None = None) -> Scatter:
    """Of one rule, or of other `predicted` values."""
    references = [case.reference for case in cases]
    shares = _shares(cases, side) if predicted is None else np.fmax(predicted / references, 0)
    return _scatter(shares, np.array([case.uncertainty.cov for case in cases]))


def _shares(cases: Sequence[Case], side: Side) -> np.ndarray:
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
