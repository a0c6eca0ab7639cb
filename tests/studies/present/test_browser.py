"""report.html as a reader uses it: opened from a disk in headless Chromium, with the network off."""

import shutil
from contextlib import contextmanager
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from studies import api
from studies.present import page_shapes, report_steps
from tests.studies.present import folders
from tests.studies.present.folders import ODD

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
expect.set_options(timeout=60_000)
# The canvas once it is at rest, when it has two pixels to each of the page's.
CANVAS = """(known) => {
  const canvas = document.querySelector(".viewer canvas");
  const picture = canvas?.width === 2 * canvas?.clientWidth && canvas.toDataURL();
  return !known.includes(picture) && picture;
}"""
MOVING = CANVAS.replace("canvas?.width === 2 * canvas?.clientWidth && ", "")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-gpu"])


@contextmanager
def opened(browser, folder, link=""):
    """The page, and the files that it asked for. It must log no error, and send nothing."""
    with browser.new_context(offline=True, viewport={"width": 1200, "height": 800}) as context:
        page, errors, requests = context.new_page(), [], []
        page.set_default_timeout(60_000)
        page.on(
            "console", lambda message: message.type in ("error", "warning") and errors.append(message.text)
        )
        page.on("pageerror", lambda error: errors.append(error.message))
        context.on("request", lambda request: requests.append(request.url))
        page.goto((folder.path / "report.html").as_uri() + link)
        yield page, requests
    assert not errors
    assert all(url.startswith((folder.path.as_uri(), "blob:", "data:")) for url in requests), requests


def new_picture(page, seen):
    """Waits until the canvas shows something that it has not shown before."""
    seen.append(page.wait_for_function(CANVAS, arg=seen, polling=100).json_value())


def chart(page, axis):
    """The chart with this axis title, among those that have been drawn."""
    found = page.locator(".saved").filter(has=page.get_by_text(axis, exact=True)).first
    found.scroll_into_view_if_needed()
    return found


def point_at(page, marker):
    marker.scroll_into_view_if_needed()
    box = marker.bounding_box()
    place = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(*place, steps=2)
    return place


def saved(page, button):
    with page.expect_download() as download:
        button.click()
    return download.value.path()


@pytest.mark.long
def test_the_3d_view_switches_rotates_scales_and_plays(browser, folder, monkeypatch):
    monkeypatch.setattr(page_shapes, "EMBEDDED_BYTES", 0)  # as for a large study
    api.report(folder.path)
    with opened(browser, folder) as (page, requests):
        seen, caption = [], page.locator(".viewer figcaption")
        page.locator(".viewer").scroll_into_view_if_needed()
        new_picture(page, seen)
        assert requests[-1].endswith(folders.first_case(folder)["scene"]["file"])
        expect(caption).to_contain_text("The largest plastic strain is 2 %")

        page.get_by_label("Colour").select_option("Von Mises stress")
        new_picture(page, seen)
        expect(caption).to_contain_text("300 MPa")
        for mode in ("Mode 1", "Mode 2"):
            page.get_by_role("radio", name=mode).check()
            new_picture(page, seen)
            expect(caption).to_contain_text(mode)
        pixels = np.asarray(Image.open(saved(page, page.get_by_text("Save as PNG"))), int)[:-120]
        assert (pixels[..., 2] - pixels[..., 0] > 60).mean() > 0.005  # blue buckles, above the colour bar

        page.get_by_label("Scale").fill("3")
        new_picture(page, seen)
        x, y = point_at(page, page.locator(".viewer canvas"))
        page.mouse.down()
        page.mouse.move(x + 80, y + 20)
        page.mouse.up()
        new_picture(page, seen)
        page.get_by_text("Reset view").click()
        page.wait_for_function(f"(known) => ({CANVAS})([]) === known", arg=seen[-2], polling=100)

        page.get_by_role("button", name="Play").click()
        for _ in range(3):
            seen.append(page.wait_for_function(MOVING, arg=seen, polling=100).json_value())
        page.get_by_role("button", name="Pause").click()


@pytest.mark.long
def test_a_page_sent_alone_has_its_tables_charts_and_shapes(browser, folder):
    folders.add_section_shapes(folder)
    folders.give_odd_names(folder)
    api.report(folder.path)
    shutil.rmtree(folder.path / "shapes")
    with opened(browser, folder) as (page, _):
        table = page.locator("#statistics table").first
        for way in (1, -1):
            table.get_by_role("button", name="Mean").click()
            texts = table.locator("td:nth-child(4)").all_inner_texts()
            means = [float(text) for text in texts if text != "–"]
            assert len(set(means)) > 2
            assert means == sorted(means)[::way]

        parity = page.locator("#comparisons .saved").first
        parity.scroll_into_view_if_needed()
        point_at(page, parity.locator(".scatterlayer .point").first)
        expect(parity.locator(".hovertext")).to_contain_text(ODD + "S")
        drawing = ElementTree.parse(saved(page, parity.get_by_text("Save as SVG"))).getroot()
        assert drawing.tag.endswith("svg")
        assert "Shell finite element model" in drawing.itertext()

        page.locator(".viewer").scroll_into_view_if_needed()
        new_picture(page, [])
        page.get_by_label("Half-wavelength").scroll_into_view_if_needed()
        section, curve = chart(page, "x (mm)"), chart(page, "Half-wavelength (mm)")
        shape = section.locator(".scatterlayer .trace").last
        before = shape.inner_html(), section.locator(".legendtext").last.text_content()
        curve.locator(".nsewdrag").first.click(position={"x": 250, "y": 100}, force=True, delay=100)
        expect(section.locator(".legendtext").last).not_to_have_text(before[1])
        assert shape.inner_html() != before[0]
        assert not page.locator("#injected").count()


@pytest.mark.slow
def test_crushing_is_charted_and_its_frames_follow_the_curve(browser, tmp_path, ordered):
    folder = folders.crushed(tmp_path)
    api.report(folder.path, units="us")
    with opened(browser, folder) as (page, _):
        page.locator("#crushing-charts").scroll_into_view_if_needed()
        expect(chart(page, "Aspect ratio (depth / width)")).to_contain_text("Mean crushing load (kip)")
        rates = chart(page, "Strain rate (1/s)")
        drawn = rates.locator(".chart").evaluate("({ data }) => data.map(({ name, x, y }) => [name, [x, y]])")
        tested = [23.50, 24.25, 28.21, 30.13]  # Pan and Yu 1993, case A1
        assert dict(drawn)["test"] == [[0.0001, 0.1, 25.97, 39.37], pytest.approx(tested)]
        assert dict(drawn)["shell"][1] == pytest.approx([load / 1.1 for load in tested[:3]])  # one failed
        assert any(name.startswith("Mean crushing load from") for name in dict(drawn))

        page.locator("#folds").get_by_text("drop-A1-43.2").click()
        expect(page.locator("#specimen .cautions")).to_contain_text("failed its own check")
        expect(page.locator(".health + .failed")).to_contain_text("over its limit of 0.05")
        seen, curve = [], chart(page, "Stroke (in)")
        expect(curve).to_contain_text("Shell (FAILED RUN)")
        new_picture(page, seen)
        page.get_by_role("slider", name="Frame").fill("2")
        new_picture(page, seen)
        ring = curve.locator(".chart").evaluate("({ data }) => data.at(-1).x[0]")
        assert ring == pytest.approx(5 / 3, 1e-5)


@pytest.mark.long
def test_warnings_coupons_and_a_dead_link_are_shown_and_every_chart_is_printed(browser, tmp_path):
    folder = folders.with_slips(tmp_path)
    with opened(browser, folder, "#specimen=W9") as (page, _):
        expect(page.locator("#specimen")).to_contain_text("no specimen “W9”")
        expect(page.locator("#warnings")).to_contain_text("W2: ")
        page.get_by_label("Filter specimens").fill("warning")
        page.locator("#index tbody tr:visible").last.click()
        expect(page.locator("#specimen ul.cautions")).to_contain_text("ksi")

        page.pdf()
        assert page.locator(".chart").count() == page.locator(".chart.js-plotly-plot").count() >= 4
        drawn = page.locator("#coupons .chart").last.evaluate("({ data }) => data.map(({ x, y }) => [x, y])")
        raw, cleaned = (np.interp(175, stress, strain) for strain, stress in drawn)
        assert (raw, cleaned) == pytest.approx([0.1 + 0.0862, 0.0862], rel=0.03)  # per cent: 175 MPa / E


@pytest.mark.long
def test_a_specimens_steps_load_from_their_file(browser, tmp_path, monkeypatch):
    monkeypatch.setattr(report_steps, "IN_THE_PAGE", 0)
    api.predict("pan-1991", only="3C0A", out=tmp_path)
    api.report(tmp_path)
    with opened(browser, folders.Folder(tmp_path)) as (page, requests):
        page.locator(".working summary", has_text="aisi-s100-16-effective-width").click()
        expect(page.locator(".working[open] svg")).to_contain_text("governing fibre")
    assert sum("/steps/" in url for url in requests) == 1
