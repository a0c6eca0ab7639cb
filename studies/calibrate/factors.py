"""The resistance and safety factors that the evidence supports, and the reliability that a rule has."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analytic.reliability import Calibration, annex_d
from studies.calibrate.accuracy import Accuracy
from studies.calibrate.bootstrap import Bootstrap, Interval, deviation
from studies.calibrate.cases import Observation, Side, count_groups, ratios
from studies.calibrate.least_squares import weights
from studies.calibrate.rule import Rule

FEWEST_TESTS = 3  # AISI S100-16, K2.1.1
LABELS = {
    "n": "Ratios",
    "mean": "Mean",
    "cov": "CoV, with any model scatter",
    "phi_used": "φ to be used",
    "beta": "AISI K2: β at that φ (target 2.5)",
    "phi": "AISI K2: φ supported",
    "omega": "AISI K2: Ω",
    "phi_lsd": "CSA S136 (K2, limit states): φ supported",
    "phi_lsd_used": "CSA S136: published φ",
    "beta_lsd": "CSA S136: β at that φ (target 3.0)",
    "phi_beshara": "Beshara and Schuster: AISI φ",
    "omega_beshara": "Beshara and Schuster: Ω",
    "phi_lsd_beshara": "Beshara and Schuster: S136 φ",
    "b": "EN 1990 Annex D: b",
    "v_delta": "EN 1990 Annex D: Vδ",
    "gamma_m": "EN 1990 Annex D: γM",
    "gamma_m_star": "EN 1990 Annex D: γM* on the nominal value",
}


@dataclass(frozen=True)
class Factors:
    """One rule on one set of specimens. `figures` has those of `LABELS` that the set is large enough for."""

    figures: dict[str, float]
    calibration: Calibration | None
    phi: float | None


@dataclass(frozen=True)
class RowStatistics:
    """Specimens that share a row of the table, and so a resistance factor.

    `beta` is the proposed rule's reliability index, and `changes` holds proposed less present.
    """

    label: str
    cases: Sequence[Observation]
    accuracy: Accuracy
    present: Factors
    proposed: Factors
    beta: Interval
    changes: dict[str, Interval]

    @property
    def groups(self) -> int:
        return count_groups(self.cases)


def row_statistics(
    cases: Sequence[Observation], found: Accuracy, present: Rule, proposed: Rule, phi: float | None
) -> RowStatistics:
    """Of the cases of one row. It takes the proposal's `phi`, or else its own, or else the present one."""
    combined = _combines_forces(cases, "present", present) or _combines_forces(cases, "proposed", proposed)
    old = factors_of(cases, "present", present, combined=combined)
    own = _published(cases, "proposed", proposed, "phi")
    new = factors_of(cases, "proposed", proposed, phi or own or old.phi, combined=combined)
    bootstrap = Bootstrap([case.group for case in cases])
    before, after = (
        _resampled(cases, "present", old, bootstrap),
        _resampled(cases, "proposed", new, bootstrap),
    )
    changes = {name: bootstrap.interval(after[name] - before[name]) for name in after if name in before}
    beta = bootstrap.interval(after["beta"]) if "beta" in after else Interval()
    return RowStatistics(proposed.label(cases[0].row), cases, found, old, new, beta, changes)


def factors_of(
    cases: Sequence[Observation], side: Side, rule: Rule, phi: float | None = None, *, combined: bool = False
) -> Factors:
    """`combined` says that the cases are under combined forces, even if this rule does not."""
    combined = combined or _combines_forces(cases, side, rule)
    phi, phi_lsd = phi or _published(cases, side, rule, "phi"), _published(cases, side, rule, "phi_lsd")
    cases = [case for case in cases if case.value(side) > 0]
    found = ratios(cases, side)
    figures = {"n": float(len(found))} | ({"mean": float(found.mean())} if cases else {})
    figures |= {name: value for name, value in (("phi_used", phi), ("phi_lsd_used", phi_lsd)) if value}
    if len(found) < FEWEST_TESTS:
        return Factors(figures, None, phi)
    model = _model_cov(cases)
    n = _tests_behind(cases)
    worth = weights(cases)  # all 1, unless a fit has pooled tests and shell results
    figures["mean"] = mean = float(np.average(found, weights=worth))
    own = math.sqrt(np.average((found - mean) ** 2, weights=worth)) / mean
    fit = Calibration(n, mean, math.hypot(own, model), combined)
    figures |= {"cov": fit.cov * math.sqrt(fit.n / (fit.n - 1)), "phi": fit.phi_k2(), "omega": fit.omega_k2}
    figures |= {"phi_lsd": fit.phi_k2(lsd=True), "phi_beshara": fit.phi, "omega_beshara": fit.omega}
    figures["phi_lsd_beshara"] = fit.phi_lsd
    if phi:
        figures["beta"] = fit.beta_k2(phi)
    if phi_lsd:
        figures["beta_lsd"] = fit.beta_k2(phi_lsd, lsd=True)
    if n > FEWEST_TESTS:
        figures |= vars(annex_d([c.reference for c in cases], [c.value(side) for c in cases], model, tests=n))
    return Factors(figures, fit, phi)


def _tests_behind(cases: Sequence[Observation]) -> int:
    """Shell results are worth no more than the tests that their model was measured on.

    Those of a rig with no tests count as the fewest that give a factor, however many they are.
    """
    if len({case.body == "tests" for case in cases}) > 1:
        return max(int(weights(cases).sum()), FEWEST_TESTS)
    worth = [case.uncertainty.tests for case in cases if case.body != "tests"]
    return max(min([len(cases), *worth]), FEWEST_TESTS)


def _published(cases: Sequence[Observation], side: Side, rule: Rule, name: str) -> float | None:
    """Of several rows' factors, the highest, which is the least safe."""
    rows = {estimate.row for case in cases if (estimate := case.estimate(side))}
    return max((factor for row in rows if (factor := rule.factor(row, name))), default=None)


def _combines_forces(cases: Sequence[Observation], side: Side, rule: Rule) -> bool:
    estimates = filter(None, (case.estimate(side) for case in cases))
    return any(rule.formula.variants[estimate.row].combined_forces for estimate in estimates)


def _model_cov(cases: Sequence[Observation]) -> float:
    return math.sqrt(np.average([case.uncertainty.cov**2 for case in cases], weights=weights(cases)))


def _resampled(
    cases: Sequence[Observation], side: Side, found: Factors, bootstrap: Bootstrap
) -> dict[str, np.ndarray]:
    if found.calibration is None:
        return {}
    ratio, model = ratios(cases, side), _model_cov([case for case in cases if case.value(side) > 0])
    mean, square = bootstrap.means([ratio, ratio**2])
    covs = np.hypot(deviation(mean, square) / mean, model)
    means = mean * bootstrap.common_factor(max(case.uncertainty.bias_error for case in cases))
    fits = [
        replace(found.calibration, mean=m, cov=v) for m, v in zip(means.tolist(), covs.tolist(), strict=True)
    ]
    resampled = {"phi": np.array([fit.phi_k2() for fit in fits])}
    if phi := found.phi:
        resampled["beta"] = np.array([fit.beta_k2(phi) for fit in fits])
    return resampled
