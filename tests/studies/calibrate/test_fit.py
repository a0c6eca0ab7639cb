"""`fit`, on invented tests whose coefficients are known."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import curve_fit

from studies import api

FORMULA = "aisi-s100-16-crippling"
TRUTH = {"C": 26, "CR": 0.15, "CN": 0.05, "CH": 0.04}


def test_exact_tests_give_back_their_coefficients(webs):
    webs(**TRUTH, n=12, scatter=0)
    fitted = api.fit(FORMULA, "webs.csv")
    assert fitted.proposal["coefficients"] == approx(TRUTH, rel=1e-3)
    assert fitted.validation.set_index("rule").loc["cross-validated", "error"] < 1e-3


def test_the_fit_is_scipys_and_its_intervals_are_no_narrower(webs):
    table = webs(**TRUTH, n=40)
    t, tested = table["thickness [mm]"], table["tested [kN]"]
    R, N = table["radius [mm]"] / t, table["bearing [mm]"] / t
    H = table["depth [mm]"] / t - 2 * R - 2

    def load(_, C, CR, CN, CH):
        return C * t**2 * table["fy [MPa]"] * (1 - CR * R**0.5) * (1 + CN * N**0.5) * (1 - CH * H**0.5) / 1000

    best, covariance = curve_fit(load, None, tested, list(TRUTH.values()), sigma=tested)
    found = api.fit(FORMULA, "webs.csv").coefficients
    assert found["value"].tolist() == approx(best, rel=1e-3)
    widths = (found["high"] - found["value"]) / np.sqrt(np.diag(covariance))
    assert widths.between(2.0, 2.8).all()  # Student's t is 2.02; the jackknife may add to it
    assert (found["low"] < list(TRUTH.values())).all() and (found["high"] > list(TRUTH.values())).all()


def test_coefficients_that_the_data_cannot_separate_are_named(webs):
    """At one r/t, only the product C (1 - CR sqrt(r/t)) is seen."""
    webs(**TRUTH, n=15, R=(4, 4))
    fitted = api.fit(FORMULA, "webs.csv")
    found = fitted.coefficients.set_index("coefficient")
    assert "cannot separate C, CR at all" in fitted.warnings[0]
    assert np.isinf(found["high"]).tolist() == [True, True, False, False]
    assert found.loc["C", "inseparable_from"] == "CR"


def test_cross_validation_leaves_out_whole_groups(webs):
    """For a factor alone, the least-squares value is sum(s) / sum(s^2), with s = predicted / tested."""
    few = webs(n=5, scatter=0.2)
    pd.concat(few.assign(id=few["id"] + f"-{copy}") for copy in range(4)).to_csv("webs.csv", index=False)
    s = (webs(n=5, scatter=0, name="exact.csv")["tested [kN]"] / few["tested [kN]"]).to_numpy()
    held_out = s * (s.sum() - s) / ((s**2).sum() - s**2)
    fitted = api.fit(FORMULA, "webs.csv", free="C")
    errors = fitted.validation.set_index("rule")["error"]
    assert errors["cross-validated"] == approx(np.sqrt(np.mean((held_out - 1) ** 2)), rel=1e-4)


def test_check_judges_a_fit_on_what_it_has_not_seen(webs, figures):
    webs(n=7, scatter=0.1)
    fitted = api.fit(FORMULA, "webs.csv", out="deep/down/fit.toml")
    errors, result = fitted.validation.set_index("rule")["error"], api.check(fitted.path)
    assert errors["fitted"] < errors["present"] < errors["cross-validated"]
    assert figures(result).loc["error", "proposed"] == approx(errors["cross-validated"], rel=1e-3)
    assert not result.accepted


def test_a_coefficient_edited_after_the_fit_is_judged_as_edited(webs):
    webs(C=25, n=12)
    proposal = api.fit(FORMULA, "webs.csv", free="C").proposal
    assert api.check(proposal).verdict == "better"
    assert api.check(proposal | {"coefficients": {"C": 10}}).verdict == "worse"


def test_a_start_at_negative_strengths_still_reaches_the_optimum():
    """S136-94 is negative for two thirds of these tests. Beshara's own coefficients bound the optimum."""
    where = {"group": "C ETF"}
    fitted = api.fit("s136-94-crippling", "beshara-2000", where=where).validation.set_index("rule")
    his = api.fit("beshara-2000-crippling", "beshara-2000", where=where, free="C").validation.set_index(
        "rule"
    )
    assert fitted.loc["present", "no_strength"] == 12
    assert fitted.loc["fitted", "error"] < his.loc["present", "error"]


def test_a_coefficient_with_no_published_value_is_fitted_from_its_start():
    Path("drops.toml").write_text('version = 1\ninclude = ["pan-1993-drop-tower"]')
    fitted = api.fit("wierzbicki-crush-rate", "drops.toml", start={"n": 40})
    errors = fitted.validation.set_index("rule")["error"]
    assert errors["fitted"] < errors["present"]
    assert fitted.proposal["present_coefficients"] == {"n": 40}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"only": "W1-[0-4]"}, "needs 6 results, and there are 5"),
        ({"group": "series"}, "needs 3 groups, and the evidence has 1"),
        ({"free": "Ch"}, "did you mean 'CH'"),
        ({"start": {"D": 1}}, "--start D: .* has no such coefficient"),
        ({"to": "shell"}, "from the shell model"),
    ],
)
def test_what_cannot_be_fitted_is_refused(webs, options, message):
    webs()
    with pytest.raises(api.InputError, match=message):
        api.fit(FORMULA, "webs.csv", **options)


def test_rows_with_their_own_coefficients_are_not_pooled_unasked():
    with pytest.raises(api.InputError, match=r"--where test=ITF  \(18\)"):
        api.fit(FORMULA, "beshara-2000", where={"section": "z"})
