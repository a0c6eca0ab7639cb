"""`explain`: its table against results.csv, its shown numbers, its page and its part of the report."""

import base64
import csv
import io
import re
import zlib
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from pytest import approx
from typer.testing import CliRunner

from analytic.formulas.registry import FORMULAS
from analytic.formulas.written.expression import evaluate, parse
from analytic.sections import shapes
from studies import api
from studies.cli import app
from studies.commands.analysis import predict
from studies.commands.explanation import explain
from studies.core.progress import console
from studies.inputs import load_study
from studies.present import explanation, report_steps
from studies.store.folder import Folder
from studies.store.table import csv_bytes
from tests.studies.present import folders

WEB = {"study": "beshara-2000", "only": "C-120-7-30-ETF"}
G5 = "aisi-s100-16-crippling"
OWN = """
version = 1

[[specimens]]
id = "<b>1"
test = "ITF"
section = "c"
depth = "150 mm"
width = "50 mm"
lip = "15 mm"
thickness = "1.5 mm"
radius = "3 mm"
fy = "350 MPa"
bearing = "50 mm"
fastened = true

[formulas.mine]
title = "<i>Mine"
peak = "share * formula('aisi-s100-16-crippling') if test == 'ITF' and stocky else t**2 * fy"
coefficients = { a = 0.03 }
steps = { share = "min(1, 1.02 - a * r/t)", stocky = "t > 1 mm" }
"""


@pytest.fixture(scope="module")
def study():
    """The first bundled specimen for each formula and kind of test, with the coefficients that users give."""
    whole, first = load_study("all"), {}
    for one in whole.specimens:
        for formula in (each for each in FORMULAS if (each.id, one.member.test) not in first):
            if formula.variant(one.member):
                first[formula.id, one.member.test] = one
    tube = load_study("pan-1993").specimens[0]
    own = {each.id: dict.fromkeys(each.user_coefficients, 2.5) for each in FORMULAS if each.user_coefficients}
    member = replace(
        tube.member, section=shapes.tube(100, 80, 2, 3), steels=tube.member.steels[:1], weld_spacing=None
    )
    specimens = {one.id: one for one in (*first.values(), replace(tube, id="tube", member=member))}
    return replace(whole, specimens=tuple(specimens.values()), undimensioned=(), coefficients=own)


@pytest.fixture(scope="module")
def workings(study):
    return explain(study, (), "si")


def read(content):
    return list(csv.DictReader(io.StringIO(content.decode())))


@pytest.mark.parametrize("units", ["si", "us"])
def test_the_last_steps_of_every_formula_are_its_rows_of_results_csv(
    study, workings, units, tmp_path, monkeypatch
):
    monkeypatch.setattr(report_steps, "IN_THE_PAGE", 0)
    predict(study, tmp_path, units, console(quiet=True))
    rows = [row for row in read((tmp_path / "results.csv").read_bytes()) if row["method"] != "test"]
    steps = read(csv_bytes(explanation.steps_table(workings, units)))
    results = [step for step in steps if step["part"] == "Result"]
    found = {(one["id"], one["formula"], one["symbol"]): (one["value"], one["unit"]) for one in results}
    assert found == {(row["id"], row["method"], row["quantity"]): (row["value"], row["unit"]) for row in rows}
    assert {one["formula"] for one in results} == {formula.id for formula in FORMULAS}
    assert all(one["equation"] for one in results)  # each is a recorded step, and no copy of the result
    assert all(
        one["part"] == "Result" for one in {(one["id"], one["formula"]): one for one in steps}.values()
    )


@pytest.mark.parametrize("units", ["si", "us"])
def test_the_numbers_as_printed_give_the_value_as_printed(workings, units, monkeypatch):
    def calculated(text):
        return evaluate(
            parse(re.sub(r"√([\d.]+)", r"√(\1)", text).replace("√", "sqrt").replace("∞", "1e150")), {}
        )

    monkeypatch.setattr(explanation, "DIGITS", 12)
    steps = explanation.steps_table(workings, units).drop_duplicates(["numbers", "condition", "value"])
    steps = steps[steps["part"] != "Result"]
    with_numbers = steps[steps["numbers"] != ""]
    assert len(with_numbers) > 500
    for step in with_numbers.itertuples():
        assert calculated(step.numbers) == approx(step.value, rel=1e-7, abs=1e-9), step
    for condition in set(steps["condition"]) - {""}:
        assert calculated(condition.split(": ")[1].replace(" = ", " == ")), condition


def test_the_terminal_fits_80_columns_and_a_page_has_the_drawing(tmp_path):
    arguments = ["explain", "pan-1991", "--only", "3C0A", "--formula", "aisi-s100-16-effective-width"]
    done = CliRunner().invoke(
        app, [*arguments, "--units", "us", "--out", str(tmp_path)], env={"COLUMNS": "80"}
    )
    assert done.exit_code == 0
    steps = done.output.split("Result")[0]
    assert max(map(len, steps.splitlines())) <= 80
    assert "governing fibre" in steps
    assert " mm" not in steps.split("Plate", 1)[1]
    page = (tmp_path / "explanation.html").read_text(encoding="utf-8")
    drawing = ElementTree.fromstring(re.search("<svg.*</svg>", page, re.S)[0])
    assert {"neutral axis", "governing fibre"} <= set(drawing.itertext())
    (lost,) = (group for group in drawing if group.get("stroke-dasharray") == "3 3")
    assert len(lost) == 1  # the middle of the crown


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("aisi-s100-16-cripling", f"did you mean '{G5}'"),
        ("aisi-s100-16-dsm", f"does not apply to any specimen chosen. Those that do: {G5}"),
    ],
)
def test_a_formula_that_cannot_be_explained_is_refused(formula, message):
    with pytest.raises(api.RunError, match=message):
        api.explain(**WEB, formula=formula)


def test_a_users_page_is_not_replaced(tmp_path):
    (tmp_path / "mine.html").write_text("<html>")
    with pytest.raises(api.RunError, match="not a page of `explain`"):
        api.explain(**WEB, out=tmp_path / "mine.html")


def test_a_formula_that_fails_says_why_and_exits_3():
    done = CliRunner().invoke(
        app, ["explain", "pan-1993", "--only", "1A1A1", "--formula", "wierzbicki-crush-rate"]
    )
    assert done.exit_code == 3
    assert "needs values for n" in done.output


def steps_in_report(folder):
    steps = folders.page_data(Folder(folder))["specimens"][0]["steps"]
    packed = steps and (steps.get("packed") or (folder / steps["file"]).read_text().split('"')[-2])
    return packed and zlib.decompress(base64.b64decode(packed)).decode()


def test_a_files_formula_is_explained_after_the_one_that_it_draws_on(tmp_path):
    (path := tmp_path / "own.toml").write_text(OWN)
    steps = api.explain(path, only="*", formula="mine").set_index("symbol")
    assert steps.loc["share", "numbers"] == "min(1, 1.02 − 0.03 × 3/1.5)"
    assert steps["value"].iloc[-1] == approx(0.96 * steps.loc["Pn", "value"] / 1000)
    api.predict(path, out=tmp_path / "out")
    html = steps_in_report(tmp_path / "out")
    assert "&lt;i&gt;Mine" in html
    assert "cautions" not in html.split("&lt;i&gt;Mine")[1]


@pytest.mark.filterwarnings("ignore:The folder held other results")
def test_a_large_study_gets_its_steps_from_report(tmp_path, monkeypatch):
    monkeypatch.setattr(report_steps, "IN_THE_PAGE", 0)
    api.predict(**WEB, out=tmp_path)
    assert steps_in_report(tmp_path) is None
    api.report(tmp_path)
    assert f"({G5})</span>: peak 3.9574 kN" in steps_in_report(tmp_path)
    api.report(tmp_path, units="us")
    assert "kip" in steps_in_report(tmp_path)


@pytest.mark.filterwarnings("ignore:The folder held other results")
def test_steps_that_miss_the_saved_result_say_so(tmp_path):
    api.predict(**WEB, out=tmp_path)
    assert "do not lead to the saved result" not in steps_in_report(tmp_path)
    folder = Folder(tmp_path)
    rows = tuple(replace(row, value=1.0) if row.method == G5 else row for row in folder.record().rows)
    folder.save_record(replace(folder.record(), rows=rows))
    api.report(tmp_path)
    assert steps_in_report(tmp_path).count("do not lead to the saved result") == 1
