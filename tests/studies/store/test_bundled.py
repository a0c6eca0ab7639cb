"""The shell results that come with the package, and their confirmation by a later solver."""

from dataclasses import replace

import pytest

from studies import api
from studies.core.options import Solving
from studies.core.progress import console
from studies.inputs import load_study
from studies.run import shells
from studies.store import bundled
from studies.store.record import provenance
from studies.stored import __main__ as stored
from tests.studies.run import fakes

NAMES = sorted(path.stem for path in bundled.FOLDER.glob("*.json"))


def values(name, quantity):
    return {row.id: row.value for row in bundled.table(name).rows if row.quantity == quantity}


@pytest.mark.parametrize(("study", "quantity"), bundled.TABLES.items())
def test_every_bundled_specimen_has_a_row(study, quantity):
    assert list(values(study, quantity)) == [specimen.id for specimen in load_study(study).specimens]
    assert bundled.origin(study).mesh == "normal"


def test_every_table_is_confirmed_for_this_solver():
    """After a change to the solver's code, run `python -m studies.stored --confirm`."""
    assert len(NAMES) > len(bundled.TABLES)
    assert [name for name in NAMES if bundled.origin(name).caution] == []


@pytest.mark.parametrize(
    ("gain", "status", "confirmed"), [(1.009, "ok", True), (1.02, "ok", False), (1, "no_peak", False)]
)
def test_a_table_is_confirmed_only_by_a_solver_that_agrees(
    gain, status, confirmed, scheduler, monkeypatch, tmp_path
):
    study = fakes.study("a", "b", "c")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(bundled, "FOLDER", tmp_path)
    monkeypatch.setattr(bundled, "solver_version", lambda crushing: fakes.version())
    monkeypatch.setattr(shells, "shell_solver", lambda: fakes.SOLVER)
    monkeypatch.setattr(stored, "load_study", lambda _: study)
    rows = [row for one in study.specimens for row in fakes.result(one.id, one.member, gain=gain).rows]
    rows = [replace(row, status=status) for row in rows]
    bundled.store("all", provenance("run", "normal", "an earlier solver"), rows, {}, {})
    assert [replace(row, stored="") for row in bundled.table("all").rows] == [
        replace(row, value=pytest.approx(row.value)) for row in rows
    ]
    assert "not confirmed" in bundled.table("all").rows[0].stored

    assert stored.is_confirmed("all", 2, Solving(scheduler=scheduler), console(quiet=True)) is confirmed
    origin = bundled.origin("all")
    assert origin.stands_for(fakes.version()) is confirmed
    assert ("not confirmed" in origin.label, bool(origin.caution)) == (not confirmed, not confirmed)
    assert len(list(tmp_path.glob("results/*/cases/*"))) == 2


@pytest.mark.parametrize(
    ("study", "id", "tolerance"),
    [
        ("all", "1A1E1", 0.005),
        ("all", "3B1A", 0.005),
        ("all", "C-120-7-30-ETF", 0.005),
        # Rounding differs between processors, and it can change the later folds.
        ("pan-1993-crushing", "drop-B3-43.2", 0.03),
        pytest.param("all", "inland-24", 0.005, marks=pytest.mark.slow),
        pytest.param("all", "C1-DW40-1", 0.005, marks=pytest.mark.slow),
    ],
)
@pytest.mark.long
def test_a_stored_row_is_what_the_solver_gives_today(study, id, tolerance):
    loaded, quantity = load_study(study, [id]), bundled.TABLES[study]
    solver = shells.crush_solver() if bundled.origin(study).crushing else shells.shell_solver()
    result = solver.solve(solver.prepare(loaded.specimens[0], loaded.protocol, "normal"), True)
    value = next(row.value for row in result.rows if row.quantity == quantity)
    assert value == pytest.approx(values(study, quantity)[id], rel=tolerance)


@pytest.mark.long
def test_run_solves_a_bundled_specimen_and_does_not_look_it_up(tmp_path):
    table = api.run("all", only="1A1E1", out=tmp_path, workers=1, progress=False)
    assert len(list((tmp_path / "cases").iterdir())) == 1
    assert not table["note"].str.contains("stored with").any()
