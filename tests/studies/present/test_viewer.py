"""A real case's shares, frames and rig: in the table, in `view`, and on the page. Older folders have none."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from studies import api
from studies.core.results import SHARE
from studies.models.strips import signature
from studies.run.predictions import _curve
from studies.store.record import FORMAT
from tests.studies.models.members import LIPPED, member, solved
from tests.studies.present import folders
from tests.studies.present.test_browser import CHROMIUM, browser, chart, new_picture, opened  # noqa: F401

in_a_browser = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
STUB = member(LIPPED, "stub", length=160)
RING = "({ data }) => [data.at(-1).x[0], data.at(-1).y[0]]"


@pytest.fixture(scope="module")
def result():
    return solved(STUB)[1]


@pytest.fixture
def solved_folder(folder, result):
    """S1 is given a real analysis."""
    record = folder.record()
    rows = [row for row in record.rows if (row.id, row.method) != ("S1", "shell")]
    rows += [replace(row, id="S1") for row in result.rows]
    folder.save_case(record.cases["S1"], result)
    folder.save_record(replace(record, rows=tuple(rows), signatures={"S1": _curve(signature(STUB))}))
    (folder.path / "results.csv").unlink()
    return folder


def test_the_table_gives_each_share_a_row_that_no_unit_changes(solved_folder, result):
    table = api.report(solved_folder.path, units="us")
    shares = table[table["quantity"].str.contains(SHARE)].set_index("quantity")
    assert list(shares.index) == [f"{kind}_share_of_buckling" for kind in ("local", "distortional", "global")]
    assert set(shares["unit"]) == {"%"}
    assert shares["value"].iloc[0] == pytest.approx(100 * result.modes[0].shares.local, abs=0.05)
    assert shares["value"].sum() == pytest.approx(100, abs=0.15)


@pytest.mark.parametrize("format", [1, 2])
def test_an_older_folder_opens_whole_without_shares_frames_or_rig(tmp_path, format):
    folder = folders.stored(tmp_path / "out", format)
    record = folder.record()
    case = folder.case(record.cases["S1"])
    assert record.format == FORMAT
    assert (case.rig, case.frames, [mode.shares for mode in case.modes]) == (None, None, [None, None])
    assert len(api.report(folder.path)) == len(record.rows)
    assert not (folder.path / "earlier").exists()  # no value has changed
    scene = folders.first_case(folder)["scene"]
    assert (len(scene["shapes"]), scene["steps"], scene["rig"]) == (3, [], [])
    with pytest.raises(api.RunError, match="without its rig"):
        api.view(folder.path, "S1", rig=True)


@pytest.mark.long
def test_view_draws_a_frame_in_its_rig(solved_folder):
    with Image.open(api.view(solved_folder.path, "S1", frame=3, rig=True)) as image:
        red, green, _ = np.asarray(image.convert("RGB"), int)[:, image.width // 4 :].T
    assert (green - red > 60).sum() > 500  # the arrow of the imposed motion
    with pytest.raises(api.RunError, match=r"It has: frames 1 to \d+, collapsed, modes 1 to 4"):
        api.view(solved_folder.path, "S1", frame=99)


@pytest.mark.long
@in_a_browser
def test_the_slider_and_the_load_curve_move_each_other(browser, solved_folder, result):  # noqa: F811
    api.report(solved_folder.path)
    curve = result.collapsed
    points = np.column_stack([curve.stroke, curve.load / 1000])[result.frames.point]
    peak = int(points[:, 1].argmax())
    with opened(browser, solved_folder, "#specimen=S1") as (page, _):
        seen, slider = [], page.get_by_role("slider", name="Frame")
        caption, plot = page.locator(".viewer figcaption"), page.locator(".pictures .chart")
        page.locator(".viewer").scroll_into_view_if_needed()
        new_picture(page, seen)
        expect(plot).to_contain_text("Frame shown")

        slider.fill(str(peak + 1))
        new_picture(page, seen)
        expect(caption).to_contain_text("the highest load")
        assert plot.evaluate(RING) == pytest.approx(points[peak], rel=1e-4)
        plot.press("ArrowLeft")
        expect(slider).to_have_value(str(peak))

        page.get_by_role("radio", name="Mode 1").check()
        expect(caption).to_contain_text(str(result.modes[0].shares))
        plot.scroll_into_view_if_needed()
        dots = plot.locator(".scatterlayer .trace").nth(-2).locator(".point")
        first, last = (dots.nth(each).bounding_box() for each in (1, -1))
        page.mouse.move(first["x"] + 2, first["y"] + 2)
        page.mouse.down()
        expect(caption).to_contain_text("Frame 2 of")
        page.mouse.move(last["x"], last["y"] + 2, steps=3)
        page.mouse.up()
        expect(slider).to_have_value(str(len(points)))

        page.get_by_label("Rig", exact=True).uncheck()
        new_picture(page, seen)

        page.get_by_label("Half-wavelength").scroll_into_view_if_needed()
        labels = chart(page, "Half-wavelength (mm)").locator(".annotation-text")
        named = signature(STUB)
        for name, mode in (("Local", named.local), ("Distortional", named.distortional)):
            words = f"{name}{mode.load / 1000:.3g} kNat {mode.half_wavelength:.3g} mm"
            expect(labels.filter(has_text=words)).to_have_count(1)


@pytest.mark.long
@in_a_browser
def test_on_a_phone_a_tap_on_the_curve_chooses_a_frame(browser, solved_folder):  # noqa: F811
    api.report(solved_folder.path)
    with browser.new_context(viewport={"width": 390, "height": 800}, has_touch=True) as context:
        page = context.new_page()
        page.goto((solved_folder.path / "report.html").as_uri() + "#specimen=S1")
        page.locator(".viewer").scroll_into_view_if_needed()
        new_picture(page, [])
        plot = page.locator(".pictures .chart")
        plot.scroll_into_view_if_needed()
        expect(plot).to_contain_text("Frame shown")
        dot = plot.locator(".scatterlayer .trace").nth(-2).locator(".point").nth(1).bounding_box()
        page.touchscreen.tap(dot["x"] + 2, dot["y"] + 2)
        expect(page.get_by_role("slider", name="Frame")).to_have_value("2")
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
