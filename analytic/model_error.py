"""The error of a model against tests, as a random-effects model of y = ln(test / prediction).

    y = family + programme + specimen + slope * distance

Each term is normal with a mean of zero, since the model was fitted to no test. `family` is the model's own
bias for a kind of member, `programme` what one laboratory's rig and steel add, and `specimen` the scatter
within a programme. `slope` is the drift of the error with the logarithm of a dimension, which counts only
over the `distance` beyond the tested range.

Few families have been tested twice, so the variances of the first two terms are shared by all families. They
are integrated out over a grid, under half-normal priors (Gelman et al., Bayesian Data Analysis, section 5.4,
recalled). Each family's scatter is moderated by the others' (Smyth 2004, recalled).
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import digamma, polygamma, stdtrit

# The scale of the priors, and the scatter and slope where there are no data: published shell models of
# cold-formed members mostly come within 10 % of their tests.
_PRIOR = 0.1
# What the other families' scatter is worth, in degrees of freedom. With 4, nine families in ten have from
# 0.65 to 2.4 times the typical scatter, much as the CoVs of test series run from 4 to 14 %.
_PRIOR_FREEDOM = 4
_LEAST_SCATTER = 0.005  # no load cell or micrometer does better
_DEVIATIONS = (np.arange(100) + 0.5) * _PRIOR / 20  # the grid, out to five times the priors' scale


@dataclass(frozen=True)
class Sample:
    """The `mean` and standard `deviation` of y over one programme's tests of one `family`.

    A model errs alike on like specimens. So the mean is known as well as the number of different `sections`
    allows, and the deviation as the number of different `designs` (section and set-up) does. `slopes` are
    those of y against the logarithm of each dimension that the programme varied.
    """

    family: Hashable
    mean: float
    deviation: float
    sections: int
    designs: int
    slopes: tuple[float, ...] = ()


@dataclass(frozen=True)
class Error:
    """What y will be in a new test, in a new programme: `mean`, give or take four standard deviations.

    They are those `of_mean`, `between` programmes, `within` one (known with so many degrees of `freedom`),
    and of the `drift` beyond the tested range.
    """

    mean: float
    of_mean: float
    between: float
    within: float
    freedom: float
    drift: float = 0.0

    @property
    def deviation(self) -> float:
        return math.hypot(self.of_mean, self.between, self.within, self.drift)

    def interval(self, probability: float = 0.9) -> tuple[float, float]:
        """Of test / prediction, by Student's t with Satterthwaite's degrees of freedom.

        >>> [round(end, 3) for end in Error(0, 0, 0, within=0.1, freedom=10).interval()]  # t is 1.812
        [0.834, 1.199]
        """
        freedom = self.freedom * (self.deviation / self.within) ** 4
        reach = float(stdtrit(freedom, (1 + probability) / 2)) * self.deviation
        return math.exp(self.mean - reach), math.exp(self.mean + reach)


class ErrorModel:
    """The model, given these samples. A family that has none takes the spread of all the families.

    >>> model = ErrorModel([Sample("tubes", 0.10, 0.04, 9, 9), Sample("tubes", 0.12, 0.05, 9, 9)])
    >>> round(model.error("tubes").mean, 2), model.error("angles").mean
    (0.08, 0.0)
    """

    def __init__(self, samples: Sequence[Sample]) -> None:
        families = defaultdict(list)
        for sample in samples:
            families[sample.family].append(sample)
        typical = _typical_variance(samples)
        slopes = [slope for sample in samples for slope in sample.slopes]
        self.slope = math.sqrt(np.mean(np.square(slopes))) if slopes else _PRIOR

        of_families, of_programmes = np.meshgrid(_DEVIATIONS**2, _DEVIATIONS**2)
        log_posterior = -(of_families + of_programmes) / (2 * _PRIOR**2)
        conditional = {}
        for family, own in families.items():
            freedom = _PRIOR_FREEDOM + sum(one.designs - 1 for one in own)
            squares = _PRIOR_FREEDOM * typical + sum((one.designs - 1) * one.deviation**2 for one in own)
            within = squares / freedom
            weights = np.array([1 / (of_programmes + within / one.sections) for one in own])
            means = np.array([one.mean for one in own])[:, None, None]
            variance = 1 / (1 / of_families + weights.sum(axis=0))
            mean = variance * (weights * means).sum(axis=0)
            # The likelihood of the programmes' means, with the family's own integrated out.
            log_posterior += (np.log(weights) - weights * means**2).sum(axis=0) / 2
            log_posterior += (mean**2 / variance + np.log(variance / of_families)) / 2
            conditional[family] = mean, variance, within, freedom
        posterior = np.exp(log_posterior - log_posterior.max())

        def expected(values: np.ndarray) -> float:
            return float(np.average(values, weights=posterior))

        between = math.sqrt(expected(of_programmes))
        spread = math.sqrt(expected(of_families))
        self._untested = Error(0.0, spread, between, math.sqrt(typical), _PRIOR_FREEDOM)
        self._errors = {}
        for family, (mean, variance, within, freedom) in conditional.items():
            of_mean = math.sqrt(expected(variance + mean**2) - expected(mean) ** 2)
            self._errors[family] = Error(expected(mean), of_mean, between, math.sqrt(within), freedom)

    def error(self, family: Hashable, distance: float = 0.0) -> Error:
        """`distance` is how far the member lies beyond the tested range, in natural logarithms.

        Far away, a member is no more unlike the tests than another family is, so the drift levels off at the
        difference between two families. A family with no tests has that doubt already, and takes no drift.
        """
        if family not in self._errors:
            return self._untested
        most = math.sqrt(2) * self._untested.of_mean
        drift = most * math.sqrt(-math.expm1(-((self.slope * distance / most) ** 2)))
        return replace(self._errors[family], drift=drift)


def _typical_variance(samples: Sequence[Sample]) -> float:
    """The scale of the prior on a family's variance, from the mean of the samples' log variances."""
    if not (usable := [one for one in samples if one.designs > 1]):
        return _PRIOR**2
    halves, half = np.array([(one.designs - 1) / 2 for one in usable]), _PRIOR_FREEDOM / 2
    logs = 2 * np.log([max(one.deviation, _LEAST_SCATTER) for one in usable])
    unbiased = logs - digamma(halves) + np.log(halves) + digamma(half) - math.log(half)
    return math.exp(np.average(unbiased, weights=1 / (polygamma(1, halves) + polygamma(1, half))))
