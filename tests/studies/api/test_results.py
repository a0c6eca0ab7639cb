"""`api.load`, on the folders that the first release wrote. Expected values are read from their own files."""

import shutil
from dataclasses import replace
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from analytic.units import INCH, KIP, KSI
from studies import api
from studies.store.folder import Folder
from tests.studies.present import folders

RELEASED = Path(__file__).parents[2] / "release" / "stored"
matplotlib.use("agg")


@pytest.fixture(autouse=True)
def no_figures_left():
    yield
    plt.close("all")


def saved_arrays(name, id):
    folder = Folder(RELEASED / name)
    return np.load(folder.case_path(folder.record().cases[id]))


def test_a_released_folder_gives_its_own_numbers_in_either_units_and_is_not_touched():
    before = {path: path.stat().st_mtime_ns for path in (RELEASED / "run").rglob("*")}
    si, us = (api.load(RELEASED / "run", units=units)["tube"] for units in ("si", "us"))
    arrays = saved_arrays("run", "tube")
    assert si.curve()["load [kN]"].to_numpy() == pytest.approx(arrays["collapsed_load"] / 1000)
    assert us.curve()["stroke [in]"].to_numpy() == pytest.approx(arrays["collapsed_stroke"] / INCH)
    assert us.value() * KIP == pytest.approx(si.value() * 1000)
    assert si.modes()["load [kN]"][1] == pytest.approx(si.value("buckling"))
    assert si.modes()["local [%]"].isna().all()
    curve = si.signature()
    assert curve["load [kN]"][curve["half_wavelength [mm]"] < 200].min() == pytest.approx(
        si.value("buckling_local", "strip")
    )

    shape = us.collapsed()
    assert shape.points * INCH == pytest.approx(arrays["nodes"] + arrays["collapsed_displacement"], abs=1e-4)
    assert shape["stress [ksi]"] * KSI == pytest.approx(arrays["collapsed_stress"])
    assert np.array_equal(shape.regular_faces, arrays["quads"])
    assert np.array_equal(si.mode(2)["displacement"], arrays["mode_2"])
    assert np.array_equal(si.mode(2, scale=0).points, arrays["nodes"])
    assert set(si.assumptions()["kind"]) == {"input", "model"}
    assert before == {path: path.stat().st_mtime_ns for path in (RELEASED / "run").rglob("*")}


def test_a_beams_load_is_a_moment():
    beam = api.load(RELEASED / "run", units="si")["beam"]
    assert beam.curve()["load [kN-m]"].max() == pytest.approx(beam.value(), rel=0.01)
    assert beam.plot_curve().get_ylabel() == "bending moment [kN-m]"


def test_a_crushing_folder_gives_its_frames():
    ((id, column),) = api.load(RELEASED / "crush", units="si").items()
    arrays = saved_arrays("crush", id)
    assert column.frames()["stroke [mm]"].to_numpy() == pytest.approx(arrays["frames_stroke"])
    assert column.collapsed(2)["plastic_strain"] == pytest.approx(arrays["frames_plastic_strain"][1])
    assert "mean crush" in " ".join(column.plot_curve().get_legend_handles_labels()[1])
    assert "Frame 2" in column.plot_shape(frame=2).get_title()


@pytest.mark.parametrize(
    ("folder", "id", "ask", "said"),
    [
        ("run", "Tube", lambda one: one, "has no specimen 'Tube'; did you mean 'tube'"),
        ("run", "tube", lambda one: one.mode(9), "It has: collapsed, modes 1 to"),
        ("run", "tube", lambda one: one.mode(0), "no shape 'mode 0'"),
        ("run", "tube", lambda one: one.value("peek"), "did you mean 'peak'"),
        ("run", "tube", lambda one: one.value("peak", "shel"), "did you mean 'shell'"),
        ("run", "tube", lambda one: one.frames(), "an earlier cfsverify"),
        ("run", "tube", lambda one: one.rig(), "an earlier cfsverify"),
        (
            "run",
            "tube",
            lambda one: one.plot_shape(mode=1, field="stress"),
            "can be coloured by displacement",
        ),
        ("run", "tube", lambda one: one.collapsed(scale=np.nan), "finite"),
        ("run", "web", lambda one: one.signature(), "no signature curve"),
        ("buckle", "tube", lambda one: one.curve(), "`buckle` does not solve one"),
        ("buckle", "tube", lambda one: one.plot_shape(), "no collapsed shape"),
        ("verdict", "tube", lambda one: one, "holds no results"),
    ],
)
def test_what_is_not_there_is_refused_with_its_cause(folder, id, ask, said):
    with pytest.raises(api.RunError, match=said):
        ask(api.load(RELEASED / folder)[id])


@pytest.mark.parametrize(("status", "mark"), [("failed", "FAILED RUN"), ("no_peak", "NO PEAK")])
def test_a_run_with_no_strength_never_passes_for_one(tmp_path, status, mark):
    folder = folders.stored(tmp_path / "out")
    record = folder.record()
    spoilt = {"status": status, "note": "it diverged"} | ({"value": None} if status == "failed" else {})
    rows = [replace(r, **spoilt) if (r.quantity, r.method) == ("peak", "shell") else r for r in record.rows]
    folder.save_record(replace(record, rows=tuple(rows)))
    one = api.load(folder.path)["S1"]
    for ask in (one.value, one.curve, one.collapsed, one.plot_curve, one.plot_shape):
        with pytest.raises(api.RunError, match="it diverged"):
            ask()
    assert isinstance(one.curve(partial=True), pd.DataFrame) and len(one.modes())
    ax = one.plot_curve(partial=True)
    assert mark in ax.get_title() and ax.get_legend_handles_labels()[1] == ["shell"]
    assert mark in one.plot_shape(partial=True).get_title()
    assert ("failed" if status == "failed" else "at least") in repr(one)
    assert "it diverged" in one._repr_html_()


def test_a_lost_case_is_named_and_odd_names_are_escaped(tmp_path):
    folders.give_odd_names(folder := folders.stored(tmp_path / "out"))
    results = api.load(folder.path)
    one = results[folders.ODD + "S1"]
    assert "<img" not in results._repr_html_() + one._repr_html_()
    one.plot_signature().figure.canvas.draw()  # the id's $_$ is no mathematics
    shutil.rmtree(folder.path / "cases")
    with pytest.raises(api.RunError, match="missing or damaged"):
        results[one.id].curve()
    assert results.get("other") is None and "other" not in results


def test_a_formula_outside_its_limits_warns(tmp_path):
    table = api.predict("pan-1991", only="3A0A", out=tmp_path)
    line = table[table["status"] == "outside_limits"].iloc[0]
    with pytest.warns(UserWarning, match="outside the limits"):
        assert api.load(tmp_path)["3A0A"].value(line["quantity"], line["method"]) == line["value"]
