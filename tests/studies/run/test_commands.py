"""Running and resuming. Expected values follow from the stand-in solver's own rule, in fakes.py."""

import math
import socket
from dataclasses import replace
from types import SimpleNamespace

import dask
import pandas as pd
import pytest

from analytic.formulas.registry import formula
from studies.commands import analysis as commands
from studies.core.errors import RunError
from studies.core.options import Solving
from studies.core.progress import console
from studies.core.protocol import Protocol
from studies.inputs import load_study
from studies.run import predictions, shells
from studies.store.folder import Folder
from tests.studies.run import fakes


def shell(outcome, quantity="peak"):
    table = outcome.table
    return table[(table["method"] == "shell") & (table["quantity"] == quantity)].set_index("id")


def test_a_run_sets_test_shell_strip_and_formula_side_by_side(run):
    study = fakes.study("a")
    outcome = run(study)
    values = outcome.table.set_index(["quantity", "method"])["value"]
    assert values["peak", "test"] == 120
    assert values["peak", "shell"] == pytest.approx(0.8 * study.specimens[0].member.section.area * 0.350)
    assert {("buckling", "strip"), ("peak", "aisi-s100-16-effective-width")} <= set(values.index)
    saved = pd.read_csv(outcome.folder.path / "results.csv")
    assert saved["value"].tolist() == pytest.approx(outcome.table["value"].tolist(), rel=1e-8)
    assert outcome.folder.record() == outcome.record


def test_the_largest_case_goes_first_and_equal_members_are_solved_once(run, solved):
    specimens = fakes.stub("short", 300), fakes.stub("long", 600), fakes.stub("twin", 300)
    outcome = run(replace(fakes.study(), specimens=specimens))
    assert solved() == ["long", "twin"]
    assert shell(outcome).index.tolist() == ["short", "long", "twin"]


def test_the_longest_case_is_not_always_the_largest(tmp_path):
    """Elements, and the order of their measured times: about 60, 20, 7 and 4 s."""
    sizes = {"Z-200-7-60-ITF": 6300, "C1-DW40-1": 3672, "inland-30": 9964, "1A0A3": 3268}
    solver = replace(fakes.SOLVER, prepare=lambda specimen, *_: SimpleNamespace(size=sizes[specimen.id]))
    batch = shells.Batch(load_study("all", sizes), "normal", True, solver, Folder(tmp_path))
    assert [job.specimen.id for job in shells.plan(batch, {}, console()).jobs] == list(sizes)


def test_a_rerun_solves_nothing_and_gives_the_same_file(run, solved):
    path = run(fakes.study("a", "b")).folder.path
    first = (path / "results.csv").read_bytes()
    solved()
    run(fakes.study("a", "b"))
    assert solved() == []
    assert (path / "results.csv").read_bytes() == first
    assert not (path / "earlier").exists()


def test_the_key_follows_all_that_decides_a_result_and_nothing_else(tmp_path):
    def key(specimen=None, density="normal", collapse=True, version="1", **study):
        study = replace(fakes.study(**study), specimens=(specimen or fakes.stub("a"),))
        solver = replace(fakes.SOLVER, version=lambda: version)
        return shells.Batch(study, density, collapse, solver, Folder(tmp_path)).keys().popitem()[1]

    member = fakes.stub("a").member
    stiffer = replace(member, steels=(replace(member.steels[0], E=203000.001),))
    changed = [
        key(replace(fakes.stub("a"), member=stiffer)),
        key(fakes.stub("a", 451.0)),
        key(density="fine"),
        key(collapse=False),
        key(version="2"),
        key(protocol=Protocol(imperfection_scale=2.0)),
    ]
    assert len({key(), *changed}) == 7
    assert key(fakes.stub("b", tested=5.0, note="renamed"), coefficients={"any": {"C": 1}}) == key()


def test_failures_become_rows_and_only_they_are_tried_again(run, solved):
    study = fakes.study("raise", "nan", "rising", "good")
    rows = shell(run(study))
    assert rows["status"].tolist() == ["failed", "failed", "no_peak", "ok"]
    assert rows["value"].isna().tolist() == [True, True, False, False]
    assert rows.note["raise"] == "ZeroDivisionError: a bug"
    solved()
    run(study)
    assert solved() == ["raise", "nan"]


def test_a_model_that_cannot_be_built_keeps_its_strips_and_formulas(run):
    beam = fakes.stub("beam")
    beam = replace(beam, member=replace(beam.member, test="bending"))
    outcome = run(replace(fakes.study(), specimens=(beam,)))
    assert shell(outcome).loc["beam", ["status", "note"]].tolist() == [
        "failed",
        "the stand-in builds only stubs",
    ]
    valued = outcome.table.dropna(subset="value")
    assert {"strip", "aisi-s100-16-effective-width"} <= set(valued["method"])
    assert set(valued.loc[valued["quantity"] == "peak", "unit"]) == {"kN-m"}


@pytest.mark.parametrize(
    ("ids", "message"),
    [(("a", "huge-1", "huge-2"), "huge-1: too many elements\nhuge-2"), (("a", "no-gmsh"), "libglu1-mesa")],
)
def test_meshing_faults_stop_the_run_before_any_solving(run, solved, ids, message):
    with pytest.raises(RunError, match=message):
        run(fakes.study(*ids))
    assert solved() == []


def test_models_too_many_to_hold_are_built_again(run, monkeypatch):
    monkeypatch.setattr(shells, "HELD_BYTES", 1)
    assert shell(run(fakes.study("a", "b")))["status"].tolist() == ["ok", "ok"]


def test_buckle_labels_each_mode_and_gives_no_strength(run):
    outcome = run(fakes.study("a"), collapse=False)
    assert outcome.table["quantity"].str.startswith("buckling").all()
    assert shell(outcome, "buckling_mode_2").note["a"] == "local; half-wavelength 150 mm"
    assert min(outcome.record.signatures["a"].load) > 0


def test_a_scheduler_that_does_not_answer_is_bad_input(solved, tmp_path):
    with socket.socket() as closed, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        closed.bind(("127.0.0.1", 0))
        solving = Solving(scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")
        with pytest.raises(RunError, match="cannot join a Dask scheduler"):
            commands.analyse(fakes.study("a"), tmp_path, "si", solving, console(), collapse=True)
    assert not (tmp_path / "results.csv").exists()


def test_a_formula_that_fails_costs_only_its_own_row(monkeypatch):
    good = formula("aisi-s100-16-effective-width")
    broken = replace(good, id="broken", function=lambda *_: 1 / 0)
    unset = replace(good, id="needs-a-chart", user_coefficients=("k",))
    monkeypatch.setattr(predictions, "FORMULAS", (broken, unset, good))
    table = commands.predict(fakes.study("a"), None, "si", console()).table
    status = table[table["quantity"] == "peak"].set_index("method")["status"]
    assert status.to_dict() == {"test": "ok", "broken": "failed", good.id: "ok"}


@pytest.mark.parametrize(
    "options",
    [
        {"mesh": "finest"},
        {"workers": 0},
        {"scheduler": " "},
        {"workers": 2, "scheduler": "any"},
        {"cluster": "any", "workers": 2},
        {"cluster": "any", "scheduler": "any"},
        *({"time_limit": limit} for limit in (0, -1.0, math.nan, math.inf, True, "60")),
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(RunError, match=next(iter(options))):
        Solving(**options)
