"""report.html and its pictures, built from format-1: a result folder that every later version must read."""

import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from studies import api
from studies.report import pictures
from studies.running.folder import Folder

STORED = Path(__file__).parent / "format-1"
ODD = '</script><img src=x id="injected">&amp;{{ 1 }}'
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


@pytest.fixture
def folder(tmp_path):
    return Folder(shutil.copytree(STORED, tmp_path / "out"))


@pytest.fixture
def undrawn(monkeypatch):
    monkeypatch.setattr(pictures, "draw", lambda *_: None)


def page(folder):
    return (folder.path / "report.html").read_text(encoding="utf-8")


def first_specimen(folder):
    return json.loads(re.search('id="data">(.*?)</script>', page(folder))[1])["specimens"][0]


def give_odd_names(folder):
    record = folder.record()
    specimens = tuple(replace(e, id=ODD + e.id, series=ODD, group=ODD, note=ODD) for e in record.specimens)
    rows = tuple(replace(row, id=ODD + row.id, note=ODD) for row in record.rows)
    by_id = {name: {ODD + "S1": getattr(record, name)["S1"]} for name in ("cases", "signatures")}
    folder.save_record(replace(record, title=ODD, credit=ODD, specimens=specimens, rows=rows, **by_id))
    (folder.path / "results.csv").unlink()


def test_a_stored_folder_gives_the_table_and_curves_that_it_gave_when_written(folder, undrawn):
    (folder.path / "results.csv").unlink()
    table = api.report(folder.path)
    assert (folder.path / "results.csv").read_text() == (STORED / "results.csv").read_text()
    shell = first_specimen(folder)["shell"]
    peak = table.set_index(["id", "quantity", "method"])["value"]["S1", "peak", "shell"]
    assert max(shell["curve"][1]) == pytest.approx(peak, rel=1e-5)
    assert [(mode["kind"], mode["halfWavelength"]) for mode in shell["modes"]] == [
        ("local", 112.5),
        ("local", 150),
    ]
    assert "No shell result for W1" in page(folder)


def test_a_lost_case_is_said_to_be_lost(folder, undrawn):
    shutil.rmtree(folder.path / "cases")
    api.report(folder.path)
    assert "missing or damaged" in first_specimen(folder)["shell"]["assumptions"][0]


def test_ids_and_notes_stay_text(folder, undrawn):
    give_odd_names(folder)
    api.report(folder.path)
    assert "<img src=x" not in page(folder)
    assert first_specimen(folder)["id"] == ODD + "S1"


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
def test_a_browser_draws_the_charts_with_no_error(folder, undrawn, tmp_path):
    give_odd_names(folder)
    api.report(folder.path)
    flags = "headless disable-gpu no-first-run disable-background-networking disable-component-update "
    flags += "disable-sync disable-quic enable-logging=stderr window-size=1300,3500 virtual-time-budget=5000"
    flags += " no-sandbox" if hasattr(os, "geteuid") and os.geteuid() == 0 else ""
    command = [CHROMIUM, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={tmp_path / 'profile'}"]
    address = (folder.path / "report.html").as_uri()
    done = subprocess.run([*command, "--dump-dom", address], capture_output=True, text=True, timeout=120)
    shown = done.stdout.partition('<script type="application/json"')[0]
    assert "CONSOLE" not in done.stderr
    for axis in ("Tested peak (kN)", "Shortening (mm)", "Half-wavelength (mm)"):
        assert f">{axis}</text>" in shown
    assert "<h3>&lt;/script&gt;&lt;img" in shown


def test_each_mode_and_the_collapse_are_drawn_and_travel_inside_the_page(folder, monkeypatch):
    api.report(folder.path)
    drawn = {path.stem: np.asarray(Image.open(path), int) for path in folder.path.glob("pictures/*/*")}
    assert set(drawn) == {"mode-1", "mode-2", "collapsed"}
    redness = {name: image[..., 0] - image[..., 2] for name, image in drawn.items()}
    assert (redness["collapsed"] > 60).mean() > 0.02
    assert (redness["mode-1"] < -60).mean() > 0.02
    assert (abs(redness["mode-1"] - redness["mode-2"]) > 40).mean() > 0.02
    assert first_specimen(folder)["shell"]["picture"].startswith("data:image/webp")

    monkeypatch.setattr(pictures, "EMBEDDED_BYTES", 0)
    monkeypatch.delattr(pictures, "draw")  # nothing is drawn twice
    api.report(folder.path)
    assert (folder.path / first_specimen(folder)["shell"]["picture"]).is_file()


def test_a_renderer_that_dies_costs_only_the_pictures(folder, monkeypatch):
    monkeypatch.setattr(pictures, "_RENDERER", (sys.executable, "-c", "raise SystemExit('no OpenGL')"))
    with pytest.warns(UserWarning, match="no OpenGL.*libosmesa6"):
        api.report(folder.path)
    shell = first_specimen(folder)["shell"]
    assert shell["picture"] is None
    assert len(shell["curve"][0]) == 21


@pytest.mark.parametrize(("busy", "side"), [([1, 0], [-1, -1]), ([0, 1], [1, 1]), ([1, 1], [-1, 1])])
def test_a_picture_is_taken_from_the_side_that_deforms(busy, side):
    towards = pictures.towards_viewer(np.array([[0.0, 0, 0], [1, 1, 1]]), np.array(busy))
    assert np.sign(towards[:2]).tolist() == side
