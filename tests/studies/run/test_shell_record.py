"""The shell's record, and the intervals that follow from it."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx
from typer.testing import CliRunner

from studies import api
from studies.cli import app
from studies.core.options import Solving
from studies.core.progress import console
from studies.core.results import Row
from studies.inputs import load_study
from studies.models.protocol import Protocol
from studies.run import families, shells
from studies.run.shell_record import add_intervals, shipped
from studies.store import bundled, shell_record
from studies.stored import record as renewal
from tests.benchmarks import validation
from tests.studies.run import fakes

HEADINGS = "id,test,section,depth [mm],width [mm],lip [mm],thickness [mm],radius [mm],fy [MPa],tested [kN]"


def write_stubs(name, count=8, ratio=1.25):
    """Lipped channels, of which the record has no stub. The stand-in gives 0.8 A fy."""
    lines = [f"{name}{n},stub,c,{100 + 10 * n},50,15,1.5,2,350," for n in range(count)]
    Path(f"{name}.csv").write_text("\n".join([HEADINGS, *lines]))
    areas = [one.member.section.area for one in load_study(f"{name}.csv").specimens]
    loads = [ratio * 0.28 * area * (1 + 0.01 * (-1) ** n) for n, area in enumerate(areas)]
    Path(f"{name}.csv").write_text("\n".join([HEADINGS, *map("{}{}".format, lines, loads)]))


def interval_rows(one, row=None, mesh="normal", **protocol):
    study = replace(fakes.study(), specimens=(one,), protocol=Protocol(**protocol))
    return add_intervals(shipped(), study, mesh, {one.id: [row or Row(one.id, "peak", "shell", 1.0)]})[
        one.id
    ][1:]


@pytest.fixture(scope="module")
def web():
    return next(one for one in families.bundled_specimens("all") if one.id == "C-200-7-60-ETF")


def test_with_each_series_left_out_the_intervals_hold_80_to_97_per_cent_of_the_tests():
    tests = pd.concat(validation.coverage(validation.bundled_tests()).values())
    assert len(tests) > 400 and 0.80 <= tests["held"].mean() <= 0.97


def test_the_record_is_that_of_the_stored_results():
    """If not, `python -m studies.stored record` renews it."""
    kept = {(one.series, one.family): one for one in shipped().programmes if one.origin == "bundled"}
    tests = validation.bundled_tests()
    assert kept.keys() == tests.keys()
    for fresh in families.programmes(tests, origin="bundled", solver="", mesh="", protocol={}):
        old = kept[fresh.series, fresh.family]
        assert (old.n, old.keys, old.mean) == (fresh.n, fresh.keys, approx(fresh.mean, rel=1e-4))


def test_the_records_scores_are_those_of_todays_formulas():
    """Beshara and Schuster's tests stand for the rest, which need the finite strips."""
    for key, pairs in validation.bundled_tests().items():
        if key[0] == "beshara-2000":
            (kept,) = (one for one in shipped().programmes if (one.series, one.family) == key)
            fresh = renewal.scores([one for one, _ in pairs], "peak")
            assert all(score.mean == approx(fresh[id].mean, rel=1e-4) for id, score in kept.formulas.items())


def test_the_note_names_the_tests_and_owns_up_to_the_specimens_own(web):
    low, high = interval_rows(web)
    assert (low.quantity, high.quantity) == ("peak_p05", "peak_p95") and low.value < high.value
    assert "tests in beshara-2000" in low.note and "own test is one of them" in low.note
    assert not low.extrapolated and "extrapolated" not in low.note
    assert "own test" in interval_rows(replace(web, series="a copy"))[0].note
    assert "own test" not in interval_rows(replace(web, id="a new one"))[0].note


def test_a_specimen_beyond_the_range_or_of_another_family_is_extrapolated(web):
    def width(one):
        low, high = interval_rows(one)
        return high.value / low.value

    far = replace(web, member=replace(web.member, bearing=600))
    assert "extrapolated in N/t" in interval_rows(far)[0].note and width(far) > 1.02 * width(web)
    other = interval_rows(fakes.stub("a"))[0]
    assert other.extrapolated and "extrapolated: the record has no test" in other.note


def test_a_limit_another_mesh_and_another_protocol_are_named(web):
    row = Row(web.id, "peak", "shell", 1.0, peak_kind="limit")
    note = interval_rows(web, row, "fine", friction=0.5)[0].note
    assert all(words in note for words in ("deformation limit", "fine mesh", "in friction"))
    assert not any(words in interval_rows(web)[0].note for words in ("limit", "mesh", "protocol"))


@pytest.mark.parametrize("status", ["no_peak", "failed"])
def test_what_is_no_strength_has_no_interval(web, status):
    assert interval_rows(web, Row(web.id, "peak", "shell", 1.0, status)) == []


@pytest.mark.long
def test_a_users_tests_join_the_record_once_and_stay_out_of_the_statistics(solved, scheduler):
    def ends(study, out):
        table = api.run(study, out=out, scheduler=scheduler, progress=False)
        assert set(api.statistics(table)["quantity"]) == {"peak"}
        rows = table.query("method == 'shell'").groupby("quantity").first()
        return rows["value"][["peak_p05", "peak_p95"]] / rows["value"]["peak"], rows["note"]["peak_p05"]

    write_stubs("lab", 4)
    before, note = ends("lab.csv", "lab")
    assert note.startswith("extrapolated") and before.prod() == approx(1)
    Path("study.toml").write_text('version = 1\ntables = ["lab.csv"]\nrecord = ["lab", "lab"]')
    after, note = ends("study.toml", "again")
    assert note.startswith("from 4 tests in lab") and "own test is one of them" in note
    assert 1.05 < after.prod() ** 0.5 < 1.25


def test_the_terminal_gives_an_untested_specimens_interval_on_its_line(solved, scheduler):
    Path("new.csv").write_text(f"{HEADINGS}\nA,stub,c,100,50,15,1.5,2,350,")
    shown = (
        CliRunner().invoke(app, ["run", "new.csv", "--scheduler", scheduler], env={"COLUMNS": "120"}).stdout
    )
    assert re.search(r"interval [\d.]+ to [\d.]+ kN\n +shell +[\d.]+ kN", shown) and "p05" not in shown
    assert "extrapolated" in shown


@pytest.mark.parametrize(("folder", "said"), [("nowhere", "holds no results"), ("bare", "cannot be added")])
def test_a_folder_that_cannot_join_is_refused_before_anything_is_solved(solved, scheduler, folder, said):
    write_stubs("lab", 1)
    api.predict("lab.csv", out="bare")
    Path("study.toml").write_text(f'version = 1\ntables = ["lab.csv"]\nrecord = "{folder}"')
    with pytest.raises(api.RunError, match=said):
        api.run("study.toml", scheduler=scheduler, progress=False)
    assert solved() == []


def test_renewal_resumes_ships_no_load_and_keeps_the_outside_sets(solved, scheduler, monkeypatch, tmp_path):
    write_stubs("lab", 3)
    text = Path("lab.csv").read_text().replace("\n", ",\n").replace("[kN],", "[kN],operator") + ","
    Path("lab.csv").write_text(text)
    monkeypatch.setattr(shell_record, "PATH", tmp_path / "record.json")
    monkeypatch.setattr(renewal, "OUTSIDE", {"lab": "a laboratory"})
    monkeypatch.setattr(renewal, "bundled_tests", lambda _: {})
    monkeypatch.setattr(bundled, "TABLES", {"all": "peak"})
    monkeypatch.setattr(shells, "crush_solver", None)
    renew = lambda folder: renewal.renew(folder, Solving(scheduler=scheduler), console(quiet=True))  # noqa: E731

    renew(tmp_path)
    (found,), written = shell_record.read(), shell_record.PATH.read_text()
    assert (found.n, found.origin, found.mean) == (3, "outside", approx(1.25 * (1 + 0.01 / 3), rel=1e-4))
    assert found.rise == (approx(0.05), "imperfection_scale=0.5")  # as the stand-in is made
    assert "aisi-s100-16-effective-width" in found.formulas
    assert "lab0" not in written and json.loads(written)["format"] == 1
    assert solved()
    for folder in (tmp_path, None):
        renew(folder)
        assert solved() == [] and shell_record.PATH.read_text() == written
    with pytest.raises(api.RunError, match=r"no lab\.csv"):
        renew(tmp_path / "results")
