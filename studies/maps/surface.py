"""Interpolation with its uncertainty: a Gaussian process (Rasmussen and Williams 2006, chapters 2 and 5).

It is given logarithms on the unit cube, so its linear trend is a power law. What the trend leaves follows a
Matern 5/2 kernel with a length for each axis, plus noise for what the axes do not explain.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import cho_solve, cholesky, solve_triangular
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

_TREND = 3.0  # the prior deviation of the trend's terms: a factor of 20 across the cube
# The kernel's deviation, the noise and each length: the median of a log-normal prior, and its bounds.
# They are a judgement: strengths depart from a power law by about 15 %, over lengths like the whole range,
# and the solver's steps and mesh leave about 0.5 % of noise. The data outweigh them.
_PRIORS = (0.15, 1e-3, 3.0), (0.005, 1e-3, 0.5), (1.0, 0.1, 10.0)
_PRIOR_SPREAD = 1.0  # of each logarithm: a factor of e is one deviation
_FOLDS = 16  # a usual sweep has 20 to 30 cases, so one or two are left out at a time
_MOST_TUNED = 150  # points. More change the settings little, and cost their cube.


@dataclass(frozen=True)
class Surface:
    """`settings` are the logarithms of the kernel's deviation, the noise and the lengths.

    `errors` are the cross-validated errors, prediction less value, at each point.
    `widening` scales the process's own deviation up to them.
    """

    x: np.ndarray
    y: np.ndarray
    settings: np.ndarray
    errors: np.ndarray | None = None
    widening: float = 1.0

    def predict(self, at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the standard deviation of a new value at each row of `at`."""
        across = solve_triangular(self._factor, _kernel(self.x, at, self.settings), lower=True)
        deviation, noise = np.exp(self.settings[:2])
        prior = deviation**2 + _TREND**2 * (1 + ((at - 0.5) ** 2).sum(axis=1))
        variance = np.maximum(prior - (across**2).sum(axis=0), 0) + noise**2
        weights = solve_triangular(self._factor, self.y - self.y.mean(), lower=True)
        return self.y.mean() + across.T @ weights, self.widening * np.sqrt(variance)

    def with_points(self, at: np.ndarray) -> "Surface":
        """As it will be once these rows are solved. Its deviation does not depend on how they come out."""
        return replace(self, x=np.vstack([self.x, at]), y=np.append(self.y, self.predict(at)[0]))

    @cached_property
    def _factor(self) -> np.ndarray:
        return _factorised(self.x, self.settings)


def fit(x: np.ndarray, y: np.ndarray) -> Surface | None:
    """The surface through `y` at the rows of `x`, or None if they are too few.

    Each fold of the cross-validation is tuned again, so that no value helps to predict itself.
    """
    if len(y) < x.shape[1] + 4:  # enough to fix the trend with one point left out, and two to spare
        return None
    folds = np.random.default_rng(0).permutation(len(y)) % _FOLDS
    errors, deviations = np.zeros(len(y)), np.zeros(len(y))
    for fold in np.unique(folds):
        out = folds == fold
        mean, deviations[out] = Surface(x[~out], y[~out], _tuned(x[~out], y[~out])).predict(x[out])
        errors[out] = mean - y[out]
    return Surface(x, y, _tuned(x, y), errors, max(1.0, math.sqrt(np.mean((errors / deviations) ** 2))))


def _tuned(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The most probable settings."""
    some = np.random.default_rng(0).permutation(len(y))[:_MOST_TUNED]
    x, y = x[some], y[some] - y[some].mean()
    priors = np.log([*_PRIORS[:2], *[_PRIORS[2]] * x.shape[1]])
    squares = (x[:, None] - x[None]) ** 2

    def negative_log_posterior(settings: np.ndarray) -> tuple[float, np.ndarray]:
        """With its gradient (Eqs. 5.8 and 5.9)."""
        factor = _factorised(x, settings)
        inverse = cho_solve((factor, True), np.eye(len(y)), check_finite=False)
        alpha, off = inverse @ y, (settings - priors[:, 0]) / _PRIOR_SPREAD
        weight = (inverse - np.outer(alpha, alpha)) / 2
        variance, noise = np.exp(2 * settings[:2])
        scaled = 5 * squares / np.exp(2 * settings[2:])
        r = np.sqrt(scaled.sum(axis=2))
        by_length = np.einsum("ij,ijk->k", weight * variance * (1 + r) * np.exp(-r) / 3, scaled)
        gradient = np.array(
            [2 * variance * np.sum(weight * _matern(r)), 2 * noise * np.trace(weight), *by_length]
        )
        return (y @ alpha + off @ off) / 2 + np.log(np.diag(factor)).sum(), gradient + off / _PRIOR_SPREAD

    return minimize(
        negative_log_posterior, priors[:, 0], jac=True, bounds=priors[:, 1:], options={"ftol": 1e-6}
    ).x


def _factorised(x: np.ndarray, settings: np.ndarray) -> np.ndarray:
    covariance = _kernel(x, x, settings) + math.exp(2 * settings[1]) * np.eye(len(x))
    return cholesky(covariance, lower=True, check_finite=False)


def _kernel(a: np.ndarray, b: np.ndarray, settings: np.ndarray) -> np.ndarray:
    lengths = np.exp(settings[2:])
    local = math.exp(2 * settings[0]) * _matern(math.sqrt(5) * cdist(a / lengths, b / lengths))
    return local + _TREND**2 * (1 + (a - 0.5) @ (b - 0.5).T)


def _matern(r: np.ndarray) -> np.ndarray:
    return (1 + r + r**2 / 3) * np.exp(-r)
