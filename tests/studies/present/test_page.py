"""report.html and its 3D data, built from format-1: a result folder that every later version must read."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from PIL import ImageColor

from studies import api
from studies.present import page_shapes, report, scene
from studies.store.packing import pack, unpack
from tests.studies.present import folders
from tests.studies.present.folders import ODD, STORED, first_case


def test_a_stored_folder_gives_the_table_and_curves_that_it_gave_when_written(folder):
    (folder.path / "results.csv").unlink()
    table = api.report(folder.path)
    assert (folder.path / "results.csv").read_text() == (STORED / "results.csv").read_text()
    case = first_case(folder)
    peak = table.set_index(["id", "quantity", "method"])["value"]["S1", "peak", "shell"]
    assert max(case["curve"][1]) == pytest.approx(peak, rel=1e-5)
    waves = [(mode["kind"], mode["halfWavelength"]) for mode in case["modes"]]
    assert waves == [("local", 112.5), ("local", 150)]
    assert [shape["name"] for shape in case["scene"]["shapes"]] == ["collapsed", "mode 1", "mode 2"]
    assert "No shell result for W1" in folders.page(folder)


def test_a_lost_case_is_said_to_be_lost(folder):
    shutil.rmtree(folder.path / "cases")
    api.report(folder.path)
    assert "missing or damaged" in first_case(folder)["trouble"]


def test_ids_and_notes_stay_text(folder):
    folders.give_odd_names(folder)
    api.report(folder.path)
    assert "<img src=x" not in folders.page(folder)
    assert folders.page_data(folder)["specimens"][0]["id"] == ODD + "S1"


def test_shapes_travel_inside_a_small_page_and_beside_a_large_one(folder, monkeypatch):
    api.report(folder.path)
    script = folder.path / first_case(folder)["scene"]["file"]
    whole = script.read_text()
    assert whole in folders.page(folder)

    script.write_text(whole[:-40])
    monkeypatch.setattr(page_shapes, "EMBEDDED_BYTES", 0)
    api.report(folder.path)
    assert script.read_text() == whole
    assert whole not in folders.page(folder)

    monkeypatch.delattr(page_shapes, "pack")  # nothing is packed twice, whatever the units
    (folder.path / "results.csv").unlink()
    api.report(folder.path, units="us")
    assert "scene" in first_case(folder)


def test_a_run_that_blew_up_keeps_its_figures(folder):
    key = folder.record().cases["S1"]
    result = folder.case(key)
    wild = replace(result.collapsed, displacement=np.full_like(result.collapsed.displacement, np.nan))
    folder.save_case(key, replace(result, collapsed=wild))
    api.report(folder.path)
    case = first_case(folder)
    assert "cannot be shown" in case["trouble"]
    assert (len(case["curve"][0]), len(case["modes"])) == (21, 2)


def test_a_section_that_fails_costs_only_itself(folder, monkeypatch):
    monkeypatch.setattr(report, "crush_section", lambda *_: 1 / 0)
    with pytest.warns(UserWarning, match="crushing charts could not be drawn"):
        api.report(folder.path)
    assert "ZeroDivisionError" in folders.page(folder)
    assert "scene" in first_case(folder)


def test_a_page_that_fails_costs_no_result_and_leaves_no_older_page(folder, monkeypatch):
    api.report(folder.path)
    (folder.path / "results.csv").unlink()
    with monkeypatch.context() as patch, pytest.warns(UserWarning, match="report could not be made"):
        patch.setattr(report, "page", lambda *_: 1 / 0)
        api.report(folder.path)
    assert (folder.path / "results.csv").read_text() == (STORED / "results.csv").read_text()
    assert "Findings" not in folders.page(folder)
    api.report(folder.path)
    assert "Findings" in folders.page(folder)


@pytest.mark.parametrize(("busy", "side"), [([1, 0], [-1, -1]), ([0, 1], [1, 1]), ([1, 1], [-1, 1])])
def test_a_picture_is_taken_from_the_side_that_deforms(busy, side):
    towards = scene.towards_viewer(np.array([[0.0, 0, 0], [1, 1, 1]]), np.array(busy))
    assert np.sign(towards[:2]).tolist() == side


def test_a_mode_on_the_far_side_has_a_camera_of_its_own(folder):
    key = folder.record().cases["S1"]
    result = folder.case(key)
    y = result.nodes[:, 1]
    flanges = y > y.max() - 1, y < y.min() + 1
    modes = [replace(result.modes[0], shape=np.outer(flange, [0, 1.0, 0])) for flange in flanges]
    folder.save_case(key, replace(result, modes=tuple(modes)))
    api.report(folder.path)
    shown = first_case(folder)["scene"]
    towards_y = [shown["cameras"][shape["camera"]]["axes"][2][1] for shape in shown["shapes"][1:]]
    assert np.sign(towards_y).tolist() == [1, -1]


@pytest.mark.parametrize("ramp", scene.RAMPS)
def test_a_colour_bar_can_be_read_with_no_colour_vision(ramp):
    """Each stop is clearly darker than the last, in CIE lightness L*, from sRGB by IEC 61966-2-1."""
    rgb = np.array([ImageColor.getrgb(colour) for colour in ramp]) / 255
    luminance = np.where(rgb < 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4) @ (
        0.2126,
        0.7152,
        0.0722,
    )
    assert (np.diff(116 * np.cbrt(luminance) - 16) < -5).all()


@given(arrays(float, array_shapes(min_side=0), elements=st.floats(-1e4, 1e4)), st.floats(1e-3, 10))
def test_a_packed_array_is_kept_to_half_its_step(values, step):
    found = unpack(pack({"first": (values, step), "second": (-values, step)}))
    assert found["first"] == pytest.approx(values, abs=0.5001 * step)
    assert found["second"] == pytest.approx(-values, abs=0.5001 * step)


def test_a_long_coupon_is_thinned_with_its_knee_and_its_end(tmp_path):
    (coupon,) = folders.with_slips(tmp_path).record().coupons
    assert len(coupon.raw) <= 601 and coupon.raw[-1][0] == 0.2
    assert sum(strain < 0.02 for strain, _ in coupon.raw) > 150
