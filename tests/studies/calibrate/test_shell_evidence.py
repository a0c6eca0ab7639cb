"""Shell results as evidence. Those in the folders here are invented, so that nothing is solved."""

import math
import re
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from studies import api
from studies.calibrate import evidence
from studies.core.results import Row
from studies.inputs import load_study
from studies.run import families
from studies.run.shell_record import ShellRecord, shipped
from studies.store import bundled as tables
from studies.store.folder import Folder
from studies.store.shell_record import Family, Score
from tests.studies.records import invented

AISI = "aisi-s100-16-crippling"
WEBS = Family("peak", "bearing", "fastened ITF", "lipped C or Z", "carbon")
WIDE = {"h/t": (10, 300), "r/t": (0.5, 20), "N/t": (5, 300), "fy": (100, 1000)}


def uncertainty(table="swept.csv"):
    return evidence.shipped().uncertainty(load_study(table).specimens[0].member, "peak")


@pytest.fixture
def solved(webs):
    """A result folder of untested webs, whose shell peaks, once corrected for bias, follow the given law."""

    def write(test="ITF", failed=0, **truth):
        table = webs(**truth, name="swept.csv", seed=3, scatter=0.02).assign(test=test)
        table.drop(columns="tested [kN]").to_csv("swept.csv", index=False)
        api.predict("swept.csv", out="swept")
        folder = Folder(Path("swept"))
        peaks = 1000 * table["tested [kN]"] / uncertainty().bias
        rows = [Row(id, "peak", "shell", peak) for id, peak in zip(table["id"], peaks, strict=True)]
        rows[:failed] = [replace(row, status="no_peak") for row in rows[:failed]]
        record = folder.record()
        made = replace(record.provenance, command="run", mesh="coarse", solver="other")
        folder.save_record(replace(record, provenance=made, rows=(*record.rows, *rows)))
        return {"formula": "aisi-s100-16-crippling", "evidence": ["swept"]}

    return write


@pytest.mark.long
def test_stored_results_are_labelled_and_kept_apart_from_the_tests(c_itf, figures):
    result = api.check(c_itf, out="page")
    assert figures(result).loc["n", "present"] == 20
    assert tables.origin("all").label in result.page.read_text(encoding="utf-8")
    stored = pd.Series({row.id: row.value for row in tables.table("all").rows if row.quantity == "peak"})
    shell = result.cases.query("evidence == 'shell'").set_index("id")["reference"]
    bias = shipped().uncertainty(load_study("beshara-2000", shell.index[0]).specimens[0].member, "peak").bias
    assert len(shell) > 10
    assert shell.tolist() == approx((stored[shell.index] * bias / 1000).tolist())


def test_shell_results_carry_the_models_scatter(solved, figures, monkeypatch):
    monkeypatch.setattr(evidence, "shipped", lambda: invented(WEBS, WIDE))
    result = api.check(solved(C=30, failed=2) | {"coefficients": {"C": 30}, "phi": 0.8})
    assert result.verdict == "better"
    own, carried = figures(result, "shell-only")["proposed"], figures(result, "shell-only", "ITF")["proposed"]
    assert (own["n"], own["mean"]) == (28, approx(1, abs=0.01))
    assert carried["cov"] == approx(math.hypot(own["cov"], uncertainty().cov), rel=0.03)
    cautions = " ".join(result.cautions)
    assert "rests on shell results alone" in cautions
    assert "another mesh and solver version" in cautions
    assert "failed or reached no peak (2)" in cautions


@pytest.mark.long
def test_shell_results_can_overrule_tests_for_the_worse(solved, webs):
    webs(C=25)
    proposal = solved(C=16) | {"evidence": ["webs.csv", "swept"], "coefficients": {"C": 25}}
    assert api.check(proposal | {"evidence": "webs.csv"}).verdict == "better"
    result = api.check(proposal)
    assert result.verdict == "worse"
    assert "tests of similar members contradict it" in " ".join(result.findings)


@pytest.mark.parametrize(
    ("record", "objection"),
    [
        (invented(WEBS, WIDE), None),
        (ShellRecord([]), "not been compared with enough tests"),
        (invented(WEBS, WIDE, formulas={AISI: Score(20, 1.5, 0.05, 1.3)}), "contradict it"),
        (invented(WEBS, WIDE, formulas={AISI: Score(20, 1.0, 0.05, 0.9)}), None),
        (invented(WEBS, WIDE, rise=(0.5, "friction=0.4")), "modelling assumptions"),
        (invented(WEBS, WIDE | {"fy": (10, 20)}, slopes={"fy": 0.2}, rise=(0.1, "")), "beyond the tests"),
    ],
)
def test_shell_results_show_a_change_unsafe_only_if_no_objection_stands(
    solved, monkeypatch, record, objection
):
    """C is raised by 40 %, and the shell agrees with the present value."""
    monkeypatch.setattr(evidence, "shipped", lambda: record)
    monkeypatch.setattr(families, "bundled_specimens", lambda _: ())
    result = api.check(solved(n=10) | {"coefficients": {"C": 28}})
    assert (result.verdict == "unsafe") == (objection is None) and not result.accepted
    if objection:
        assert re.search(
            f"mean ratio is 0.7.*unknown: .*{objection}", " ".join(result.reasons + result.findings)
        )


@pytest.mark.long
def test_the_tests_in_a_result_folder_join_the_record(solved, webs):
    proposal = solved("IOF", R=(1, 4))
    webs(n=6, R=(1, 4)).assign(test="IOF").to_csv("webs.csv", index=False)
    api.predict("webs.csv", out="tested")
    record = (folder := Folder(Path("tested"))).record()
    rows = [
        replace(row, method="shell", value=row.value / 1.2) for row in record.rows if row.method == "test"
    ]
    made = replace(record.provenance, command="run", mesh="normal", solver="other")
    folder.save_record(replace(record, provenance=made, rows=(*record.rows, *rows)))
    alone, joined = (api.check(proposal | {"evidence": names}) for names in (["swept"], ["swept", "tested"]))
    assert set(alone.cases["shell_bias"]) == {1} and 1.02 < joined.cases["shell_bias"].max() < 1.2
    assert "6 solved tests were added" in " ".join(joined.cautions)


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
