"""Nonlinear least squares on (predicted - reference) / reference, and the precision of its result."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from rich.console import Console
from scipy.optimize import least_squares
from scipy.special import stdtrit

from studies.calibrate.bootstrap import CONFIDENCE
from studies.calibrate.cases import Observation
from studies.calibrate.proposal import Source
from studies.calibrate.rule import Rule
from studies.core.progress import counting

FOLDS = 10
_STEP = 1e-4  # for differences; well above the tolerance to which effective sections are iterated
_ANCHOR = 1e-4  # a pull to the starting values, felt only along directions that the data leave free
_SINGULAR = 1e-5
_FAILED = 10.0  # the residual where the formula gives no value, which turns the search back
_MOST_STEPS = 100


@dataclass(frozen=True)
class Solution:
    coefficients: dict[str, float]
    converged: bool


@dataclass(frozen=True)
class Precision:
    """Half the width of each coefficient's interval, and the correlations of the estimates.

    An `idle` coefficient changes no prediction. Each `tied` one can be made up for exactly by others.
    """

    half_widths: dict[str, float]
    correlations: dict[tuple[str, str], float]
    idle: tuple[str, ...]
    tied: tuple[str, ...]


def of_source(cases: Sequence[Observation], source: Source) -> list[Observation]:
    """In a pool, a tested specimen is there by its test alone."""
    bodies = {"tests": ("tests",), "shell": ("shell", "shell-only"), "both": ("tests", "shell-only")}[source]
    return [case for case in cases if case.body in bodies]


def weights(cases: Sequence[Observation]) -> np.ndarray:
    """What each case is worth, in tests. That differs from 1 only where tests and shell results are pooled.

    The shell's bias is common to all the runs of a family. So together they fix a mean no better than
    (CoV / error of the bias)^2 tests would, and they share that weight.
    """
    runs = Counter(case.uncertainty.family for case in cases if case.body != "tests")
    if runs.total() == len(cases):
        return np.ones(len(cases))
    shares = (
        1.0 if case.body == "tests" else case.uncertainty.equivalent_tests / runs[case.uncertainty.family]
        for case in cases
    )
    return np.minimum(list(shares), 1.0)


def predictions(rule: Rule, cases: Sequence[Observation], coefficients: Mapping[str, float]) -> np.ndarray:
    """NaN where the formula fails."""
    trial = replace(rule, coefficients={**rule.coefficients, **coefficients})
    estimates = ((trial.estimate(case.specimen.member), case.quantity) for case in cases)
    return np.array(
        [found.values.get(quantity, math.nan) if found else math.nan for found, quantity in estimates]
    )


def influential(rule: Rule, cases: Sequence[Observation], at: Mapping[str, float]) -> list[str]:
    """The coefficients on which some prediction depends."""
    return [name for name in at if _counts(_slopes(rule, cases, at, name), at[name])]


def solve(rule: Rule, cases: Sequence[Observation], start: Mapping[str, float]) -> Solution:
    """The best values of the coefficients in `start`, found from there."""
    first = np.array(list(start.values()))
    scale = np.where(first != 0, np.abs(first), 1.0)
    roots = np.sqrt(weights(cases))

    def coefficients(moves: np.ndarray) -> dict[str, float]:
        return dict(zip(start, (first + (moves - 1) * scale).tolist(), strict=True))

    def residuals(moves: np.ndarray) -> np.ndarray:
        return np.append(roots * _residuals(rule, cases, coefficients(moves)), _ANCHOR * (moves - 1))

    found = least_squares(
        residuals, np.ones(len(first)), diff_step=_STEP / 100, ftol=1e-7, max_nfev=_MOST_STEPS
    )
    return Solution(coefficients(found.x), found.status > 0)


def held_out(
    rule: Rule, cases: Sequence[Observation], start: Mapping[str, float], console: Console
) -> tuple[np.ndarray, int]:
    """Each case's prediction from a fit that saw nothing of its group, and the number of such fits."""
    folds = np.unique([case.group for case in cases], return_inverse=True)[1] % FOLDS
    found, count = np.empty(len(cases)), int(folds.max()) + 1
    with counting(console, "Cross-validating", count) as step:
        for fold in range(count):
            kept, left = list(compress(cases, folds != fold)), list(compress(cases, folds == fold))
            found[folds == fold] = predictions(rule, left, solve(rule, kept, start).coefficients)
            step()
    return found, count


def precision(rule: Rule, cases: Sequence[Observation], best: Mapping[str, float]) -> Precision:
    """The variance is the larger of the classical one and the jackknife's over groups, both linearised."""
    worth = weights(cases)
    columns = {name: np.sqrt(worth) * _slopes(rule, cases, best, name) for name in best}
    norms = {name: float(np.linalg.norm(column)) for name, column in columns.items()}
    names = [name for name in best if _counts(columns[name], best[name])]
    idle, half_widths = tuple(name for name in best if name not in names), dict.fromkeys(best, math.inf)
    if not names:
        return Precision(half_widths, {}, idle, ())
    jacobian = np.array([columns[name] / norms[name] for name in names]).T
    _, singular, directions = np.linalg.svd(jacobian, full_matrices=False)
    free = np.linalg.norm(directions[singular < _SINGULAR], axis=0) > 0.01
    inverse = np.linalg.pinv(jacobian.T @ jacobian, rcond=_SINGULAR**2)
    errors = _standard_errors(jacobian, inverse, _residuals(rule, cases, best), cases, worth)
    groups = np.minimum(np.bincount([case.group for case in cases], worth), 1).sum()
    t = stdtrit(max(groups - 1, 1), (1 + CONFIDENCE) / 2)
    known = [index for index in range(len(names)) if not free[index]]
    half_widths |= {names[index]: float(t * errors[index] / norms[names[index]]) for index in known}
    correlations = {
        (names[i], names[j]): float(inverse[i, j] / math.sqrt(inverse[i, i] * inverse[j, j]))
        for i in known
        for j in known
        if i < j
    }
    tied = tuple(name for name, loose in zip(names, free, strict=True) if loose)
    return Precision(half_widths, correlations, idle, tied)


def _standard_errors(
    jacobian: np.ndarray,
    inverse: np.ndarray,
    errors: np.ndarray,
    cases: Sequence[Observation],
    worth: np.ndarray,
) -> np.ndarray:
    """The `jacobian` is weighted. No resampling shows the shell's bias, so the jackknife gains its effect.

    In a pool, a shell result stands for a test, and so takes the scatter that a test would have about it.
    """
    residuals, pooled = np.sqrt(worth) * errors, len({case.body == "tests" for case in cases}) > 1
    squares = residuals @ residuals + (worth @ [case.uncertainty.cov**2 for case in cases] if pooled else 0)
    classical = np.diag(inverse) * squares / (worth.sum() - jacobian.shape[1])
    normal, labels, moves = jacobian.T @ jacobian, np.array([case.group for case in cases]), []
    for group in np.unique(labels):
        rows = labels == group
        without = np.linalg.pinv(normal - jacobian[rows].T @ jacobian[rows], rcond=_SINGULAR**2)
        moves.append(without @ jacobian[rows].T @ residuals[rows])
    variance = np.sum(np.square(moves), axis=0) * (len(moves) - 1) / len(moves)
    shifts = np.sqrt(worth) * (1 + errors) * [case.uncertainty.bias_error for case in cases]
    for family in {case.uncertainty.family for case in cases if case.body != "tests"}:
        rows = np.array([case.body != "tests" and case.uncertainty.family == family for case in cases])
        variance += (inverse @ jacobian[rows].T @ shifts[rows]) ** 2
    return np.sqrt(np.maximum(classical, variance))


def _residuals(rule: Rule, cases: Sequence[Observation], coefficients: Mapping[str, float]) -> np.ndarray:
    shares = predictions(rule, cases, coefficients) / [case.reference for case in cases]
    return np.nan_to_num(shares - 1, nan=_FAILED)


def _counts(slopes: np.ndarray, coefficient: float) -> bool:
    return bool(np.linalg.norm(slopes) * (abs(coefficient) or 1) > 1e-8)


def _slopes(rule: Rule, cases: Sequence[Observation], at: Mapping[str, float], name: str) -> np.ndarray:
    step = _STEP * (abs(at[name]) or 1)
    above, below = (_residuals(rule, cases, {**at, name: at[name] + change}) for change in (step, -step))
    return (above - below) / (2 * step)
