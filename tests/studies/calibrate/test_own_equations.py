"""`fit` and `check` on a file's own equation, and fits that pool tests with shell results.

The data are invented from a known equation, so the right answer is known.
"""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from analytic.formulas.written.equations import Equations
from studies import api
from studies.calibrate import least_squares
from studies.calibrate.cases import cases_of
from studies.calibrate.factors import factors_of
from studies.calibrate.proposal import proposal_from
from studies.calibrate.rule import rules_of

AISI = "aisi-s100-16-crippling"
UNIFIED = """
[formulas.mine]
where = { test = "ITF" }
peak = "C * t**2 * fy * (1 - CR*sqrt(r/t)) * (1 + 0.08*sqrt(N/t)) * (1 - 0.031*sqrt(h/t))"
coefficients = { C = 12, CR = 0.05 }
"""
POWER_LAW = {"peak": "C * t**2 * fy * (h/t)**a * (N/t)**b", "coefficients": {"C": 15, "a": -0.1, "b": 0.2}}
TRUE = {"C": 20.0, "a": -0.2, "b": 0.1}


@pytest.mark.long
def test_a_study_files_equation_is_fitted_and_then_checked_from_the_proposal_alone(webs):
    webs(n=12, scatter=0)
    Path("study.toml").write_text(f'version = 1\ntables = ["webs.csv"]\n{UNIFIED}')
    api.predict("study.toml", out="folder")
    by_name, by_file = api.fit("mine", "folder"), api.fit("study.toml", present=AISI)
    for found in (by_name, by_file):
        assert found.proposal["coefficients"] == pytest.approx({"C": 20, "CR": 0.1}, rel=1e-4)
    api.fit("mine", ["webs.csv", "study.toml"], present=AISI, out="fitted.toml")
    shutil.rmtree("folder")
    Path("study.toml").write_text('version = 1\ntables = ["webs.csv"]')
    cases = api.check("fitted.toml").cases
    assert cases["proposed"].tolist() == pytest.approx(cases["reference"].tolist(), rel=1e-4)


def test_a_proposal_must_use_the_formula_that_it_defines(webs, on_webs):
    with pytest.raises(api.InputError, match='add proposed = "mine"'):
        api.check(on_webs | {"formulas": {"mine": POWER_LAW}})


def test_a_shell_load_comes_from_the_stored_results_or_is_asked_for(webs, c_itf):
    mine = {"proposed": "mine", "formulas": {"mine": {"peak": "Pcr_shell"}}}
    proposal = proposal_from(c_itf | mine)
    found = cases_of(proposal, *rules_of(proposal))
    stored = {item.specimen.id: item.shells["buckling"] for item in found.evidence.items}
    assert {case.specimen.id: case.value("proposed") for case in found.cases} == stored != {}
    webs(n=3)
    with pytest.raises(api.InputError, match="no shell buckling load, which mine needs"):
        api.check(c_itf | mine | {"evidence": ["webs.csv"]})


def exact_cases(webs, n):
    """A rule, and tests that follow it exactly with the `TRUE` coefficients."""
    webs(n=n, H=(40, 190))
    proposal = proposal_from({"formula": "mine", "formulas": {"mine": POWER_LAW}, "evidence": ["webs.csv"]})
    present, rule = rules_of(proposal)
    assert isinstance(rule.formula.function, Equations)
    cases = cases_of(proposal, present, rule).cases

    def strength(at):
        return TRUE["C"] * at["thickness"] ** 2 * at["fy"] * at["h/t"] ** TRUE["a"] * at["N/t"] ** TRUE["b"]

    return rule, [replace(case, reference=strength(case.parameters)) for case in cases]


@pytest.mark.slow
def test_the_intervals_cover_the_true_coefficients(webs):
    rule, exact = exact_cases(webs, 30)
    random, found, covered = np.random.default_rng(1), [], []
    for _ in range(200):
        cases = [replace(case, reference=case.reference * random.lognormal(0, 0.1)) for case in exact]
        best = least_squares.solve(rule, cases, POWER_LAW["coefficients"]).coefficients
        widths = least_squares.precision(rule, cases, best).half_widths
        found.append(list(best.values()))
        covered.append([abs(best[name] - TRUE[name]) <= widths[name] for name in TRUE])
    shares = np.mean(covered, axis=0)
    print(f"medians {np.median(found, axis=0)}, covered in {shares}")
    assert np.median(found, axis=0) == pytest.approx(list(TRUE.values()), rel=0.1)
    assert ((shares >= 0.90) & (shares <= 0.99)).all()


def test_a_thousand_runs_count_as_the_few_tests_that_their_record_allows(webs, c_itf):
    """Ten tests say C = 20, and the runs say 24. The pool is their mean, by the weights of least squares."""
    proposal = proposal_from(c_itf)
    bundled = cases_of(proposal, *rules_of(proposal)).cases
    record = next(case.uncertainty for case in bundled if case.body == "shell")
    worth = (record.cov / record.bias_error) ** 2
    rule, exact = exact_cases(webs, 10)
    rule = replace(rule, coefficients=TRUE)
    exact = [replace(case, proposed=rule.estimate(case.specimen.member)) for case in exact]
    runs = [replace(case, reference=1.2 * case.reference, uncertainty=record) for case in exact]

    def pooled(count):
        untested = [replace(runs[n % 10], body="shell-only", group=10 + n) for n in range(count)]
        cases = least_squares.of_source(
            [*exact, *(replace(run, body="shell") for run in runs), *untested], "both"
        )
        best = least_squares.solve(rule, cases, {"C": 15}).coefficients
        width = least_squares.precision(rule, cases, best).half_widths["C"]
        return best["C"], width, factors_of(cases, "proposed", rule).calibration

    (C, width, calibration), (_, fewer_width, fewer) = pooled(1000), pooled(100)
    assert worth < 50
    assert pytest.approx((10 / 20 + worth / 24) / (10 / 20**2 + worth / 24**2), rel=1e-4) == C
    assert calibration.n == int(10 + worth) == fewer.n
    assert calibration.mean == pytest.approx((10 + 1.2 * worth) / (10 + worth))
    assert width == pytest.approx(fewer_width, rel=0.1)


def test_a_tested_specimens_shell_result_is_not_pooled_with_its_test(c_itf):
    options = {"where": c_itf["where"], "free": "C"}
    both, tests = (api.fit(AISI, "beshara-2000", to=to, **options) for to in ("both", "tests"))
    assert both.proposal == tests.proposal
    assert "nothing to pool" in both.warnings[0]
