"""The resistance and safety factors that the evidence supports, and the reliability that a rule has."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analytic.reliability import (
    AISI,
    CODES,
    CSA,
    EN,
    EN_VARIABLES,
    AnnexD,
    BasicVariables,
    Calibration,
    Code,
    annex_d,
    partial_factors,
)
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
    "phi_used": "AISI K2: φ to be used",
    "beta": "AISI K2: β at that φ (target 2.5)",
    "phi": "AISI K2: φ supported",
    "omega": "AISI K2: Ω",
    "phi_lsd_used": "CSA S136: φ to be used",
    "beta_lsd": "CSA S136: β at that φ (target 3.0)",
    "phi_lsd": "CSA S136 (K2, limit states): φ supported",
    "phi_beshara": "Beshara and Schuster: AISI φ",
    "omega_beshara": "Beshara and Schuster: Ω",
    "phi_lsd_beshara": "Beshara and Schuster: S136 φ",
    "gamma_m_used": "EN 1990 Annex D: γM to be used",
    "beta_en": "EN 1990 Annex D: β at that γM (target 3.8)",
    "b": "EN 1990 Annex D: b",
    "v_delta": "EN 1990 Annex D: Vδ",
    "gamma_m": "EN 1990 Annex D: γM on the characteristic value",
    "gamma_m_star": "EN 1990 Annex D: γM* needed on the nominal value",
}
FIGURES = {
    AISI: ("phi_used", "beta", "phi"),
    CSA: ("phi_lsd_used", "beta_lsd", "phi_lsd"),
    EN: ("gamma_m_used", "beta_en", "gamma_m_star"),
}
"""Each code's names for the factor to be used, the reliability index, and the factor supported."""


@dataclass(frozen=True)
class Factors:
    """One rule on one set of specimens. `figures` has those of `LABELS` that the set is large enough for.

    `phi` is the factor to be used under the `code` that decides, and `calibration` is None if that code needs
    more results.
    """

    figures: dict[str, float]
    code: Code
    phi: float | None
    calibration: Calibration | None = None
    annex: AnnexD | None = None

    @property
    def beta(self) -> float:
        return self.figures.get(FIGURES[self.code][1], math.nan)

    def supported(self, code: Code | None = None) -> float:
        """The phi that a code supports, by default the one that decides."""
        code = code or self.code
        figure = self.figures.get(FIGURES[code][2], math.nan)
        return 1 / figure if code.partial_factor else figure

    def supported_in_words(self, code: Code) -> str:
        verb = "needs" if code.partial_factor else "supports"
        return f"{code.title} {verb} {code.factor_in_words(self.supported(code), '.2f')}"


@dataclass(frozen=True)
class RowStatistics:
    """Specimens that share a row of the table, and so a resistance factor.

    `beta` is the proposed rule's reliability index, and `changes` holds proposed less present, by figure.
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

    @property
    def change_in_beta(self) -> Interval:
        return self.changes.get(FIGURES[self.proposed.code][1], Interval())


def row_statistics(
    cases: Sequence[Observation], found: Accuracy, present: Rule, proposed: Rule, phi: float | None
) -> RowStatistics:
    """Of the cases of one row. It takes the proposal's `phi`, or else its own, or else the present one."""
    combined = _combines_forces(cases, "present") or _combines_forces(cases, "proposed")
    old = factors_of(cases, "present", present, combined=combined)
    own = _published(cases, "proposed", proposed, proposed.code)
    new = factors_of(cases, "proposed", proposed, phi or own or old.phi, combined=combined)
    bootstrap = Bootstrap([case.group for case in cases])
    before = _resampled(cases, "present", old, present, bootstrap)
    after = _resampled(cases, "proposed", new, proposed, bootstrap)
    changes = {name: bootstrap.interval(after[name] - before[name]) for name in after if name in before}
    name = FIGURES[proposed.code][1]
    beta = bootstrap.interval(after[name]) if name in after else Interval()
    return RowStatistics(proposed.label(cases[0].row), cases, found, old, new, beta, changes)


def factors_of(
    cases: Sequence[Observation], side: Side, rule: Rule, phi: float | None = None, *, combined: bool = False
) -> Factors:
    """`combined` says that the cases are under combined forces, even if this rule does not."""
    combined = combined or _combines_forces(cases, side)
    used = {code: _published(cases, side, rule, code) for code in CODES.values()}
    used[rule.code] = phi = phi or used[rule.code]
    if rule.code is CSA:  # for comparison, where AISI publishes no factor of its own
        used[AISI] = used[AISI] or phi
    cases = [case for case in cases if case.value(side) > 0]
    found = ratios(cases, side)
    figures = {"n": float(len(found))} | ({"mean": float(found.mean())} if cases else {})
    figures |= {
        FIGURES[code][0]: 1 / one if code.partial_factor else one for code, one in used.items() if one
    }
    if len(found) < FEWEST_TESTS:
        return Factors(figures, rule.code, phi)
    model = _model_cov(cases)
    n = _tests_behind(cases)
    worth = weights(cases)  # all 1, unless a fit has pooled tests and shell results
    figures["mean"] = mean = float(np.average(found, weights=worth))
    own = math.sqrt(np.average((found - mean) ** 2, weights=worth)) / mean
    fit = Calibration(n, mean, math.hypot(own, model), combined)
    figures |= {"cov": fit.cov * math.sqrt(fit.n / (fit.n - 1)), "phi": fit.phi_k2(), "omega": fit.omega_k2}
    figures |= {"phi_lsd": fit.phi_k2(lsd=True), "phi_beshara": fit.phi, "omega_beshara": fit.omega}
    figures["phi_lsd_beshara"] = fit.phi_lsd
    annex = None
    if n > FEWEST_TESTS:
        tested, predicted = [case.reference for case in cases], [case.value(side) for case in cases]
        annex = annex_d(tested, predicted, model, tests=n, variables=basic_variables(cases, rule))
        figures |= {name: value for name, value in vars(annex).items() if name in LABELS}
    for code, one in used.items():
        if one and code is not EN:
            figures[FIGURES[code][1]] = fit.beta_k2(one, lsd=code is CSA)
        elif one and annex:
            figures[FIGURES[code][1]] = annex.beta(one)
    return Factors(figures, rule.code, phi, None if rule.code is EN and annex is None else fit, annex)


def basic_variables(cases: Sequence[Observation], rule: Rule) -> BasicVariables:
    """Those of the steel with the least over-strength, but for any that the proposal sets."""
    materials = {steel.material for case in cases for steel in case.specimen.member.steels}
    known = [EN_VARIABLES.get(material, BasicVariables()) for material in sorted(materials)]
    return replace(min(known, key=lambda each: each.over_strength), **rule.statistics)


def _tests_behind(cases: Sequence[Observation]) -> int:
    """Shell results are worth no more than the tests that their model was measured on.

    Those of a rig with no tests count as the fewest that give a factor, however many they are.
    """
    if len({case.body == "tests" for case in cases}) > 1:
        return max(int(weights(cases).sum()), FEWEST_TESTS)
    worth = [case.uncertainty.tests for case in cases if case.body != "tests"]
    return max(min([len(cases), *worth]), FEWEST_TESTS)


def _published(cases: Sequence[Observation], side: Side, rule: Rule, code: Code) -> float | None:
    """Of several rows' factors, the highest, which is the least safe."""
    rows = {estimate.row for case in cases if (estimate := case.estimate(side))}
    return max((factor for row in rows if (factor := rule.factor(row, code))), default=None)


def _combines_forces(cases: Sequence[Observation], side: Side) -> bool:
    estimates = filter(None, (case.estimate(side) for case in cases))
    return any(estimate.combined_forces for estimate in estimates)


def _model_cov(cases: Sequence[Observation]) -> float:
    return math.sqrt(np.average([case.uncertainty.cov**2 for case in cases], weights=weights(cases)))


def _resampled(
    cases: Sequence[Observation], side: Side, found: Factors, rule: Rule, bootstrap: Bootstrap
) -> dict[str, np.ndarray]:
    """The deciding code's supported factor and reliability index, for the sample and for each resample."""
    if found.calibration is None:
        return {}
    ratio, model = ratios(cases, side), _model_cov([case for case in cases if case.value(side) > 0])
    bias = bootstrap.common_factor(max(case.uncertainty.bias_error for case in cases))
    n, phi, lsd = found.calibration.n, found.phi or math.nan, found.code is CSA
    if found.code is EN:
        squares = (np.array([case.reference for case in cases]) / ratio) ** 2  # of the predictions
        top, bottom, mean, square = bootstrap.means(
            [ratio * squares, squares, np.log(ratio), np.log(ratio) ** 2]
        )
        count, variables = np.isfinite(ratio).sum(), basic_variables(cases, rule)
        deltas = deviation(mean, square) ** 2 * count / (count - 1) + math.log1p(model**2)
        annexes = [
            partial_factors(n, b, delta, variables)
            for b, delta in zip(bias * top / bottom, deltas, strict=True)
        ]
        pairs = [(each.beta(phi), each.gamma_m_star) for each in annexes]
    else:
        mean, square = bootstrap.means([ratio, ratio**2])
        covs = np.hypot(deviation(mean, square) / mean, model)
        means = (mean * bias).tolist()
        fits = [replace(found.calibration, mean=m, cov=v) for m, v in zip(means, covs.tolist(), strict=True)]
        pairs = [(fit.beta_k2(phi, lsd=lsd), fit.phi_k2(lsd=lsd)) for fit in fits]
    (betas, supported), (_, beta_name, supported_name) = np.array(pairs).T, FIGURES[found.code]
    return {supported_name: supported} | ({beta_name: betas} if found.phi else {})
