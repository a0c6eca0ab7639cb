"""Running and resuming. Expected values follow from the stand-in solver's own rule, in fakes.py."""

import math
import pickle
import shutil
import socket
import threading
from dataclasses import replace

import dask
import pandas as pd
import pytest

from analytic.formulas.formula import Variant, Working
from analytic.formulas.registry import formula
from studies import api
from studies.commands import analysis as commands
from studies.core.errors import RunError
from studies.core.options import Solving
from studies.core.progress import console
from studies.inputs import load_study
from studies.inputs.formulas import from_toml
from studies.models.protocol import Protocol
from studies.present import page_shapes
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


def test_a_studys_own_formulas_go_to_the_workers_or_wait_for_the_shell(run):
    own = from_toml('formulas.squash.peak = "Py"\nformulas.buckled.peak = "1.2 * Pcr_shell"')
    study = replace(fakes.study("a"), formulas=own)
    (task,) = predictions.Predictor(study, formulas=True, strips=False).tasks()
    rows, _ = pickle.loads(pickle.dumps(task.work))()["a"]
    assert "squash" in {row.method for row in rows}
    values = run(study).table.set_index(["quantity", "method"])["value"]
    assert values["peak", "buckled"] == pytest.approx(1.2 * 0.5 * values["peak", "squash"])


def test_the_largest_case_goes_first_and_equal_members_are_solved_once(run, solved):
    specimens = fakes.stub("short", 300), fakes.stub("long", 600), fakes.stub("twin", 300)
    outcome = run(replace(fakes.study(), specimens=specimens))
    assert solved() == ["long", "twin"]
    assert shell(outcome).index.tolist() == ["short", "long", "twin"]


def test_the_longest_case_is_not_always_the_largest(tmp_path):
    """The measured times are about 60, 20, 7 and 4 s, for 6,300, 3,672, 9,964 and 3,268 elements."""
    ids = ["Z-200-7-60-ITF", "C1-DW40-1", "inland-30", "1A0A3"]
    batch = shells.Batch(load_study("all", ids), "normal", True, fakes.SOLVER, Folder(tmp_path))
    assert [job.specimen.id for job in shells.plan(batch, {}, console()).jobs] == ids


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
        return shells.Batch(study, density, collapse, solver, Folder(tmp_path)).key(
            *study.specimens, study.protocol
        )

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


def test_meshes_that_look_large_are_refused_before_any_solving(run, solved):
    specimens = fakes.stub("a"), fakes.stub("huge-1", 90_000), fakes.stub("huge-2", 80_000)
    with pytest.raises(RunError, match=r"^huge-1: too many elements\nhuge-2: too many elements$"):
        run(replace(fakes.study(), specimens=specimens))
    assert solved() == []


def test_a_mesh_that_only_proves_too_large_is_refused_at_the_end_and_costs_no_other_case(
    run, solved, tmp_path
):
    with pytest.raises(RunError, match="huge: too many elements"):
        run(fakes.study("a", "huge", "b"))
    assert solved() == ["a", "b"]
    table = pd.read_csv(tmp_path / "out" / "results.csv").query("method == 'shell' and quantity == 'peak'")
    assert table["status"].tolist() == ["ok", "failed", "ok"]


def test_with_no_gmsh_anywhere_the_run_is_refused(run, solved, monkeypatch):
    monkeypatch.setattr(shells, "has_gmsh", lambda: False)
    with pytest.raises(RunError, match="libglu1-mesa"):
        run(fakes.study("no-gmsh", "a"))
    assert solved() == []


@pytest.mark.parametrize("has_gmsh", [True, False])
def test_the_client_does_only_what_the_workers_cannot(run, monkeypatch, has_gmsh):
    """Here the workers are threads of this process. Each model is built only when its turn has come."""
    events = []

    def spy(module, name):
        def call(*arguments, real=getattr(module, name)):  # noqa: B008
            events.append((name, threading.current_thread() is threading.main_thread()))
            return real(*arguments)

        monkeypatch.setattr(module, name, call)

    for module, name in [
        (predictions, "strip_rows"),
        (predictions, "formula_rows"),
        (page_shapes, "scene_of"),
    ]:
        spy(module, name)
    spy(shells, "handlers_restored"), spy(fakes, "result")
    monkeypatch.setattr(shells, "has_gmsh", lambda: has_gmsh)
    outcome = run(fakes.study("a", "b"))
    assert shell(outcome)["status"].tolist() == ["ok", "ok"]
    assert {name for name, on_client in events if on_client} == (set() if has_gmsh else {"handlers_restored"})
    names = [name for name, _ in events]
    assert {"strip_rows", "formula_rows", "scene_of"} <= set(names)
    assert "handlers_restored" in names[names.index("result") :]


def test_the_page_is_the_same_whether_the_workers_or_the_client_drew_its_cases(run):
    path = run(fakes.study("a", "b")).folder.path
    page = (path / "report.html").read_bytes()
    assert len(list(path.glob("shapes/*.json"))) == 2
    shutil.rmtree(path / "shapes")
    api.report(path)
    assert (path / "report.html").read_bytes() == page


def test_a_registered_formula_that_no_worker_could_load_is_evaluated(run):
    lock = threading.Lock()  # which cannot be pickled
    own = replace(
        formula("aisi-s100-16-effective-width"), id="own", function=lambda *_: lock and Working({"peak": 7e3})
    )
    api.register_formula(replace(own, variants=(Variant({"test": ("stub",)}),)))
    try:
        outcome = run(fakes.study("a"))
    finally:
        api.unregister_formula("own")
    assert outcome.table.query("method == 'own'")["value"].tolist() == [7]
    assert "own" in outcome.record.formulas


def test_buckle_labels_each_mode_and_gives_no_strength(run):
    outcome = run(fakes.study("a"), collapse=False)
    assert outcome.table["quantity"].str.match(r"(\w+_share_of_)?buckling").all()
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
