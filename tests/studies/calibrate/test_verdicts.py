"""Each rule of docs/proposals.md, on invented tests whose true law is known."""

import pandas as pd
import pytest

from analytic.formulas.formula import Formula, Limit, Variant, Working
from analytic.formulas.registry import formula
from studies import api

# With 5 % scatter, K2.1.1 gives beta = ln(1.672 mean / phi) / 0.248: 2.7 for a mean of 1 at phi = 0.85.
CHANGES = {
    "nothing": ({}, {}, "no real difference", "changes no prediction"),
    "a hair": ({}, {"coefficients": {"C": 20.05}}, "no real difference", "the error goes"),
    "to the truth": ({"C": 25}, {"coefficients": {"C": 25}}, "better", "the error goes"),
    "wasteful": ({}, {"coefficients": {"C": 14}}, "worse", "the error goes"),
    "bold": ({}, {"coefficients": {"C": 26}}, "unsafe", "below the target"),
    "nearer but still unsafe": ({"C": 14}, {"coefficients": {"C": 17}}, "unsafe", "below the target"),
    "zero": ({}, {"coefficients": {"C": 0}}, "unsafe", "no positive strength for 30"),
    "phi eroded": ({}, {"phi": 0.93}, "unsafe", "below the target"),
    "phi earned": ({"C": 23}, {"phi": 0.95}, "better", "higher factor is supported"),
    "phi mended": ({"C": 17}, {"phi": 0.7}, "better", "meets the target"),
    "phi thrown away": ({}, {"phi": 0.4}, "worse", "gives up strength"),
    "few": ({"C": 22, "n": 4}, {"coefficients": {"C": 22}}, "too little evidence", "needs 5 independent"),
    "few but gross": ({"n": 4}, {"coefficients": {"C": 30}}, "unsafe", "below the target"),
    "untested limit": ({}, {"limits": {"h/t": {"max": 300}}}, "too little evidence", "has no result"),
    "no limit": (
        {},
        {"limits": {"N/t": {"max": float("inf")}}},
        "too little evidence",
        "taken",
    ),
    "tested limit": ({"H": (120, 290)}, {"limits": {"h/t": {"max": 300}}}, "better", "moves to 300"),
    "rounded limit": ({}, {"limits": {"N/t": {"max": 220}}}, "no real difference", "no prediction"),
    # 1 - 0.072 sqrt(h/t) is zero at h/t = 193, past the tests but inside the limit of 200.
    "negative": (
        {"CH": 0.072, "H": (120, 150)},
        {"coefficients": {"CH": 0.072}},
        "unsafe",
        "zero or negative",
    ),
    "negative kept out": (
        {"CH": 0.072, "H": (120, 150)},
        {"coefficients": {"CH": 0.072}, "limits": {"h/t": {"max": 150}}},
        "better",
        "the error goes",
    ),
    "backward": ({"CN": -0.02}, {"coefficients": {"CN": -0.02}}, "unsafe", "falls as bearing length rises"),
}


@pytest.mark.parametrize(("truth", "change", "verdict", "reason"), CHANGES.values(), ids=CHANGES)
def test_a_change_gets_its_verdict(webs, on_webs, truth, change, verdict, reason):
    webs(**truth)
    result = api.check(on_webs | change)
    assert (result.verdict, result.accepted) == (verdict, verdict in ("better", "no real difference"))
    assert reason in " ".join(result.reasons)


def test_copies_of_a_few_tests_are_no_more_evidence(webs, on_webs):
    few = webs(n=3, C=22)
    pd.concat(few.assign(id=few["id"] + f"-{copy}") for copy in range(20)).to_csv("webs.csv", index=False)
    result = api.check(on_webs | {"coefficients": {"C": 22}})
    assert result.verdict == "too little evidence"
    assert "n = 60, in 3 groups" in result.reasons[0]


def test_a_range_that_is_let_in_must_be_safe_by_itself(webs, on_webs):
    """No phi goes with S136-94, and on average the tests are well above it."""
    s136 = {"C": 29.5, "CR": 0.135, "CN": 0.08, "CH": 0.06}
    webs(**s136, R=(1, 4), N=(20, 60), factor=1.2)
    webs(**s136, R=(4.5, 8), N=(20, 60), factor=0.7, n=8, seed=2, name="wide.csv")
    proposal = {"formula": "s136-94-crippling", "evidence": ["webs.csv", "wide.csv"]}
    result = api.check(proposal | {"limits": {"r/t": {"max": 8}}})
    assert result.verdict == "unsafe"
    assert "only the proposal admits (n = 8), the proposal over-predicts" in result.reasons[0]


def test_a_limit_that_shuts_out_an_unsafe_range_is_better(webs, on_webs):
    webs(fy=(250, 450))
    webs(fy=(600, 700), factor=0.6, n=8, seed=2, name="strong.csv")
    on_webs["evidence"].append("strong.csv")
    result = api.check(on_webs | {"limits": {"fy": {"max": "80 ksi"}}})
    assert result.verdict == "better"
    assert "no longer admits 8 of the tests" in result.reasons[0]


def test_a_coefficient_that_the_evidence_never_meets_is_not_accepted():
    """These stubs have no lip, so the rule for a lip's stiffness plays no part."""
    proposal = {"formula": "aisi-s100-16-effective-width", "evidence": "pan-1993", "only": "1?0*"}
    result = api.check(proposal | {"coefficients": {"Ia_cubic": 1}})
    assert not result.accepted
    assert "The change to Ia_cubic alters no prediction in the evidence." in result.reasons


def test_evidence_with_no_result_is_too_little(webs, on_webs):
    webs().drop(columns="tested [kN]").to_csv("webs.csv", index=False)
    result = api.check(on_webs | {"coefficients": {"C": 21}}, out="page")
    assert result.verdict == "too little evidence"
    assert "no tested or shell peak (30)" in result.cautions[-1]


def test_picking_specimens_is_made_known(webs, on_webs):
    webs()
    assert any("leaves out 19 more" in line for line in api.check(on_webs, only="W1-1*").cautions)


@pytest.fixture
def own_formula():
    """Registers AISI's strength times a function of the member and the coefficient `a`."""

    def register(factor):
        def function(member, c):
            aisi = formula("aisi-s100-16-crippling").evaluate(member)
            return Working({"peak": aisi.values["peak"] * factor(aisi.parameters, c["a"])}, aisi.parameters)

        row = Variant({"test": ("ITF",)}, {"a": 1.0}, (Limit("h/t", high=200), Limit("r/t", high=12)))
        return api.register_formula(Formula("mine", "Mine", "invented", "not at all", (row,), function)).id

    yield register
    api.unregister_formula("mine")


def test_a_registered_formula_is_fitted_and_judged_like_any_other(webs, on_webs, own_formula):
    webs(factor=1.3)
    fitted = api.fit(own_formula(lambda _, a: a), "webs.csv")
    assert fitted.coefficients.loc[0, "low"] < 1.3 < fitted.coefficients.loc[0, "high"]
    result = api.check(fitted.proposal | on_webs | {"proposed": "mine"})
    assert result.verdict == "better"


def test_a_strength_that_falls_with_fy_past_the_tests_is_found(webs, on_webs, own_formula):
    webs()
    result = api.check(on_webs | {"proposed": own_formula(lambda p, _: min(1, 700 / p["fy"]) ** 2)})
    assert result.verdict == "unsafe"
    assert "falls as fy rises" in result.reasons[0]


def test_a_formula_that_raises_is_never_accepted(webs, on_webs, own_formula):
    webs()
    result = api.check(on_webs | {"proposed": own_formula(lambda p, _: 1 / (p["fy"] < 500))})
    assert result.verdict == "unsafe"
    assert "ZeroDivisionError" in result.reasons[0]


def test_harm_to_a_few_specimens_is_not_lost_among_the_many(webs, on_webs, own_formula):
    webs(n=200, fy=(250, 450), scatter=0.1, factor=1.05)
    webs(n=2, fy=(600, 650), seed=2, name="strong.csv")
    on_webs["evidence"].append("strong.csv")
    result = api.check(on_webs | {"proposed": own_formula(lambda p, _: 1.25 if p["fy"] > 500 else 1)})
    assert result.verdict == "too little evidence"
    assert "moves only 2 of the tests" in result.reasons[0]
