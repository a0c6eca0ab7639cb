"""Decisions that the sources made, replayed. Each verdict is its authors' conclusion."""

import pytest
from pytest import approx

from studies import api

TABLE_3 = {  # of Beshara and Schuster (2000): omega, AISI's phi and S136's phi
    "section c.*ETF": (1.71, 0.89, 0.77),
    "section c.*ITF": (1.77, 0.86, 0.74),
    "section z.*ETF": (1.76, 0.86, 0.74),
    "section z.*ITF": (1.86, 0.82, 0.69),
}


def swap(present, proposed, evidence, **more):
    return api.check({"formula": present, "proposed": proposed, "evidence": evidence, **more})


def test_besharas_coefficients_beat_s136_94_and_give_his_factors(figures):
    main = {"group": ["C ETF", "C ITF", "Z ETF", "Z ITF"]}
    result = swap("s136-94-crippling", "beshara-2000-crippling", "beshara-2000", where=main)
    assert (result.verdict, result.accepted) == ("better", True)
    assert figures(result).loc["no_strength", ["present", "proposed"]].tolist() == [24, 0]  # Tables 4 and 6
    for row, (omega, *phis) in TABLE_3.items():
        found = figures(result, row=row)["proposed"]
        # The paper's own rounding leaves up to 0.015 in omega and 0.007 in phi.
        assert (found["n"], found["omega_beshara"]) == (18, approx(omega, abs=0.015))
        assert [found["phi_beshara"], found["phi_lsd_beshara"]] == approx(phis, abs=0.007)


def test_they_also_beat_it_when_typed_in_with_a_wider_limit():
    result = api.check(
        {
            "formula": "s136-94-crippling",
            "evidence": "beshara-2000",
            "where": {"section": "c", "test": "ITF", "fastened": True},
            "coefficients": {"C": 20, "CR": 0.1, "CN": 0.08, "CH": 0.031},
            "limits": {"r/t": {"max": 12}, "N/t": {"max": 210}},
            "phi": 0.74,  # their factor for S136, in Table 3
        }
    )
    assert result.verdict == "better"
    assert "the limit of 4 on r/t moves to 12" in result.reasons[1]


@pytest.mark.parametrize("edition", ["aisi-1980", pytest.param("aisi-1981-guide", marks=pytest.mark.slow)])
@pytest.mark.long
def test_the_1983_cap_on_the_yield_function_is_better(edition, figures):
    result = swap(edition, f"{edition}-capped", "santaputra-1983")
    assert result.verdict == "better"
    lost = figures(result).loc["no_strength"]
    assert lost["present"] > lost["proposed"] == 0
    if edition == "aisi-1980":  # it has no limit on fy, and its function peaks at 91.5 ksi and is zero at 183
        found = result.defects.groupby("rule")["defect"].agg(set)
        assert {"the strength falls as fy rises", "the strength is zero or negative"} <= found["present"]
        assert "the strength is zero or negative" not in found["proposed"]


@pytest.mark.parametrize("method", [4, *(pytest.param(each, marks=pytest.mark.slow) for each in (2, 3, 5))])
@pytest.mark.long
def test_rogerss_lip_methods_make_no_real_difference(method):
    result = swap("s136-94-effective-width", f"rogers-1996-method-{method}", "rogers-1996")
    assert (result.verdict, result.accepted) == ("no real difference", True)


@pytest.mark.long
def test_the_dynamic_yield_stress_beats_the_static():
    result = swap("pan-1993-static-tension", "pan-1993-dynamic-tension", "pan-1993")
    assert result.verdict == "better"
    drifts = result.trends.query("evidence == 'tests' and parameter == 'strain rate'").set_index("rule")
    assert drifts.loc["present", "low"] > drifts.loc["proposed", "high"]


def test_c_raised_by_half_is_unsafe(c_itf, figures):
    result = api.check(c_itf | {"coefficients": {"C": 30}})
    assert (result.verdict, result.accepted) == ("unsafe", False)
    phi = figures(result, row="ITF").loc["phi"]
    assert phi["proposed"] == approx(phi["present"] / 1.5)
