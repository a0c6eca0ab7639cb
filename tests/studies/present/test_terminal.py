"""What the commands print: every id, number, unit and status is whole, in a terminal of any width."""

import io
import re
from dataclasses import replace
from functools import partial

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len
from rich.console import Console
from typer.testing import CliRunner

from studies import api
from studies.cli import app
from studies.commands import calibration
from studies.core.progress import console
from studies.core.results import Row
from studies.inputs import load_study
from studies.maps.map_file import current_maps
from studies.present import catalogue, listing, terminal
from studies.present.layout import show_table
from studies.present.maps import show_maps
from studies.present.verdict import terminal as verdicts
from studies.store.folder import Folder
from studies.store.table import results_table
from tests.studies.present import folders

WIDTHS = (1, 12, 30, 40, 60, 80, 120)
LONG = "C300-100-25-t6.0-L900-first-of-three-repeats-in-the-second-batch-of-the-year-試験-"
STUB = f"""id,test,section,depth [mm],width [mm],lip [mm],thickness [mm],radius [mm],fy [MPa],length [mm]
{LONG},stub,c,300,100,25,6,6,450,900
"""


def printed(show, width):
    text = io.StringIO()
    show(Console(file=text, width=width, force_terminal=True, color_system=None, markup=False))
    return text.getvalue()


def require_whole(show, *expected):
    """At every width the words are those of an endless line, and only a single phrase overruns."""
    endless = printed(show, 10_000)
    assert all(phrase in re.sub(" +", " ", endless) for phrase in expected), endless
    words = {word.rstrip(":") for word in endless.split() if "─" not in word}
    for width in WIDTHS:
        text = printed(show, width)
        assert {word.rstrip(":") for word in text.split() if "─" not in word} == words, text
        assert width < 120 or max(map(cell_len, text.splitlines())) <= width


def lengthened(record):
    """With long ids, and values of seven figures in kN."""
    specimens = tuple(replace(entry, id=LONG + entry.id) for entry in record.specimens)
    rows = tuple(replace(row, id=LONG + row.id, value=row.value and 1e4 * row.value) for row in record.rows)
    by_id = {
        name: {LONG + id: one for id, one in getattr(record, name).items()}
        for name in ("cases", "signatures")
    }
    return replace(record, specimens=specimens, rows=rows, **by_id)


CELLS = st.text("ab-.1é漢", min_size=1, max_size=30)
ROWS = st.lists(st.tuples(CELLS, CELLS, st.floats(-1e9, 1e9), st.lists(CELLS).map(" ".join)), max_size=4)


@given(ROWS, st.integers(1, 150), st.integers(1, 2))
def test_any_table_keeps_every_cell_and_fits_if_its_words_do(rows, width, keys):
    table = pd.DataFrame(rows, columns=["id", "method", "load", "note"])
    text = printed(lambda log: show_table(log, "", table, {"load": ".2f"}, prose=["note"], keys=keys), width)
    words = [word for id, method, load, note in rows for word in (id, method, f"{load:.2f}", *note.split())]
    assert set(words) <= set(text.split())
    assert max(map(cell_len, text.splitlines())) <= max(width, 4 + max(map(cell_len, [*words, "method:"])))


@pytest.mark.parametrize("width", [20, 40, 80])
def test_a_piped_command_keeps_its_numbers_with_their_units(tmp_path, width):
    (tmp_path / "stub.csv").write_text(STUB, encoding="utf-8")
    run = partial(CliRunner().invoke, app, env={"COLUMNS": str(width)}, catch_exceptions=False)
    said = run(["predict", str(tmp_path / "stub.csv"), "--all", "--out", str(tmp_path / "out")]).stdout
    for row in pd.read_csv(tmp_path / "out" / "results.csv").itertuples():
        assert f"{row.value:.4g} {row.unit}" in said
        assert {row.id, row.method, row.status} <= set(said.split())
    assert "thickness 6 mm" in run(["list", str(tmp_path / "stub.csv")]).stdout


@pytest.mark.long
def test_run_and_buckle(folder):
    record = folder.record()
    peak = next(row for row in record.rows if (row.id, row.quantity, row.method) == ("S1", "peak", "shell"))
    variant = Row("S1", "peak_with_friction=0.1", "shell", 1.025 * peak.value)
    record = lengthened(replace(record, rows=(*record.rows, variant)))
    untested = replace(record, rows=tuple(row for row in record.rows if row.method != "test"))
    require_whole(partial(terminal.summarise, record, results_table(record)), "friction 0.1 1 +2.5", "CoV")
    require_whole(partial(terminal.summarise, untested, results_table(untested)), "shell 1233000 kN")
    require_whole(partial(terminal.show_all, untested, results_table(untested)), f"{LONG}S1 peak shell")
    require_whole(partial(terminal.show_modes, record, folder), "1 local 112.5")


def test_crush(tmp_path):
    record = lengthened(folders.crushed(tmp_path).record())
    require_whole(partial(terminal.summarise, record, results_table(record)), "950300 1.10 600000", "failed")


@pytest.mark.long
def test_list(monkeypatch):
    for name in ("studies_table", "maps_table"):  # each loads every bundled study
        monkeypatch.setattr(catalogue, name, getattr(catalogue, name)().copy)
    study = load_study("quick")
    require_whole(partial(listing.show_catalogue, study, everything=True), "aisi-1996-crippling", "1A0A3")
    require_whole(partial(listing.show_specimens, study, "si"), "1A0A3 stub")


def test_map(tmp_path):
    api.map_formulas("lip-gradient", only="k", formulas="*-method-5", out=tmp_path, progress=False)
    require_whole(partial(show_maps, current_maps(Folder(tmp_path)), "si"), "method-5 0 % 0 % 100 % 0 %")


def test_fit_and_check(tmp_path):
    keys = {"evidence": ["beshara-2000"], "where": {"section": ["z"], "test": ["ITF"]}}
    fit = calibration.fit("aisi-s100-16-crippling", keys, ["C"], "tests", console(quiet=True))
    require_whole(partial(verdicts.show_fit, fit), "95 % interval")
    path, _ = calibration.save_proposal(fit.proposal, tmp_path / "proposal.toml")
    judgement, verdict = calibration.check(path, (), "si")
    require_whole(partial(verdicts.show_figures, judgement), "φ used")
    require_whole(partial(verdicts.show_verdict, verdict), "Verdict:")
