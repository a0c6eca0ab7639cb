"""Shell results as evidence. Those in the folders here are invented, so that nothing is solved."""

import math
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from studies import api
from studies.core.results import Row
from studies.run.statistics import model_error
from studies.store import bundled as tables
from studies.store.folder import Folder


@pytest.fixture
def solved(webs):
    """A result folder of untested webs, whose shell peaks, once corrected for bias, follow the given law."""

    def write(test="ITF", failed=0, **truth):
        table = webs(**truth, name="swept.csv", seed=3, scatter=0.02).assign(test=test)
        table.drop(columns="tested [kN]").to_csv("swept.csv", index=False)
        api.predict("swept.csv", out="swept")
        folder, model = Folder(Path("swept")), model_error(test)
        peaks = 1000 * table["tested [kN]"] / (model.mean if model else 1)
        rows = [Row(id, "peak", "shell", peak) for id, peak in zip(table["id"], peaks, strict=True)]
        rows[:failed] = [replace(row, status="no_peak") for row in rows[:failed]]
        record = folder.record()
        made = replace(record.provenance, command="run", mesh="coarse", solver="other")
        folder.save_record(replace(record, provenance=made, rows=(*record.rows, *rows)))
        return {"formula": "aisi-s100-16-crippling", "evidence": ["swept"]}

    return write


def test_stored_results_are_labelled_and_kept_apart_from_the_tests(c_itf, figures):
    result = api.check(c_itf, out="page")
    assert figures(result).loc["n", "present"] == 20
    assert tables.origin("all").label in result.page.read_text(encoding="utf-8")
    stored = pd.Series({row.id: row.value for row in tables.table("all").rows if row.quantity == "peak"})
    shell = result.cases.query("evidence == 'shell'").set_index("id")["reference"]
    assert len(shell) > 10
    assert shell.tolist() == approx((stored[shell.index] * model_error("ITF").mean / 1000).tolist())


def test_shell_results_carry_the_models_scatter(solved, figures):
    result = api.check(solved(C=30, failed=2) | {"coefficients": {"C": 30}, "phi": 0.8})
    assert result.verdict == "better"
    own, carried = figures(result, "shell-only")["proposed"], figures(result, "shell-only", "ITF")["proposed"]
    assert (own["n"], own["mean"]) == (28, approx(1, abs=0.01))
    assert carried["cov"] == approx(math.hypot(own["cov"], model_error("ITF").cov), rel=0.03)
    cautions = " ".join(result.cautions)
    assert "rests on shell results alone" in cautions
    assert "another mesh and solver version" in cautions
    assert "failed or passed no peak (2)" in cautions


def test_shell_results_can_overrule_tests_for_the_worse(solved, webs):
    webs(C=25)
    proposal = solved(C=16) | {"evidence": ["webs.csv", "swept"], "coefficients": {"C": 25}}
    assert api.check(proposal | {"evidence": "webs.csv"}).verdict == "better"
    assert api.check(proposal).verdict == "unsafe"


def test_a_rig_that_no_test_confirms_cannot_carry_a_change(solved):
    truth = {"C": 30, "CR": 0.23, "CN": 0.14, "CH": 0.01}
    result = api.check(solved("IOF", **truth, R=(1, 4)) | {"coefficients": truth, "phi": 0.7})
    assert result.verdict == "too little evidence"
    assert "No test has confirmed this shell model" in result.reasons[0]


def test_a_fit_falls_back_on_shell_results(solved):
    solved(C=30)
    fitted = api.fit("aisi-s100-16-crippling", "swept", free="C")
    assert fitted.coefficients["value"].item() == approx(30, rel=0.02)
    assert fitted.proposal["fitted"]["to"] == "shell"


def test_a_table_and_its_result_folder_count_once(webs, on_webs, figures):
    webs(n=8)
    api.predict("webs.csv", out="predicted", units="us")
    assert figures(api.check(on_webs | {"evidence": ["webs.csv", "predicted"]})).loc["n", "present"] == 8


def test_a_rig_with_no_tests_counts_as_three_however_many_runs_it_has(solved, figures):
    truth = {"C": 13, "CR": 0.23, "CN": 0.14, "CH": 0.01}
    found = figures(api.check(solved("IOF", **truth, R=(1, 4), n=60)), "shell-only", "IOF")["present"]
    # AISI S100-16 Eq. K2.1.1-2, with the CP of 5.7 that it gives for three tests.
    spread = math.sqrt(0.1**2 + 0.05**2 + 5.7 * found["cov"] ** 2 + 0.21**2)
    assert found["phi"] == approx(1.52 * 1.1 * found["mean"] * math.exp(-2.5 * spread))
    assert "gamma_m" not in found  # EN 1990, Table D2, starts at four tests
