"""The maps in report.html, in headless Chromium with the network off."""

from xml.etree import ElementTree

import numpy as np
import pytest
from playwright.sync_api import expect

from studies import api
from studies.maps.map_file import current_maps
from studies.store.folder import Folder
from tests.studies.maps import standin
from tests.studies.present.folders import ODD
from tests.studies.present.test_browser import browser, opened, point_at, pytestmark  # noqa: F401

STUDY = (
    standin.STUDY.replace(', "h/w" = 1 }', f" }}\ntitle = '{ODD}'").replace("steps = 5", "steps = 3")
    + '"h/w" = [0.5, 1]\n'
)


def trace(chart, name):
    return chart.evaluate("(node, name) => node.data.find((one) => one.name === name)", name)


@pytest.mark.long
def test_a_map_is_drawn_sliced_hovered_and_saved(mapped, browser):  # noqa: F811
    standin.MISHAPS["tube-010"] = "failed"  # at w/t = 20, fy = 400 MPa and h/w = 1
    with opened(browser, Folder(mapped(STUDY).folder.resolve())) as (page, _):
        expect(page.locator("#map-0")).to_contain_text(ODD)
        figure = page.locator(".map").nth(1).locator(".saved").first
        figure.scroll_into_view_if_needed()
        page.get_by_label("Map at h/w").select_option("1")
        expect(figure.locator(".gtitle")).to_contain_text("h/w = 1,")
        for words in (
            "fy [MPa]",
            "red: unsafe",
            "gap: no result",
            "failed run",
            "contour of the ratio",
            "outside stated limits",
            "beyond tested range",
        ):
            expect(figure.locator(".chart")).to_contain_text(words)
        expect(figure.locator(".contourlabels text").first).to_be_attached()

        marks = figure.locator(".cartesianlayer .trace.scatter").filter(has=page.locator(".point"))
        point_at(page, marks.last.locator(".point"))
        expect(figure.locator(".hoverlayer")).to_contain_text("diverged")

        with page.expect_download() as download:
            figure.get_by_text("Save as SVG").click()
        svg = ElementTree.parse(download.value.path())
        assert "aisi-s100-16-effective-width" in "".join(svg.getroot().itertext())
        assert "aisi-s100-16-effective-width" in download.value.suggested_filename


@pytest.mark.long
def test_a_slice_has_the_interval_and_the_tests_and_fits_a_phone_and_paper(browser):  # noqa: F811
    formula = "aisi-s100-16-crippling"
    made = api.map_formulas("two-flange-crippling", only="*-web", formulas=formula, progress=False)
    sweep = current_maps(folder := Folder(made.folder.resolve())).maps[0]
    with opened(browser, folder) as (page, _):
        page.set_viewport_size({"width": 390, "height": 800})
        shaded, sliced = (page.locator(".map .chart").nth(number) for number in (0, 1))
        sliced.scroll_into_view_if_needed()
        expect(sliced).to_contain_text("shell's 90 % interval")
        assert page.evaluate("document.documentElement.scrollWidth") <= 390

        shaded.scroll_into_view_if_needed()
        box = shaded.locator(".nsewdrag").first.bounding_box()
        page.mouse.click(box["x"] + 0.9 * box["width"], box["y"] + 0.5 * box["height"], delay=50)
        expect(sliced.locator(".gtitle")).to_contain_text("r/t = 7,")  # the middle of 1 to 13
        ratios = np.reshape(sweep.layers[0].ratios, (13, 13))[:, 6]
        assert trace(sliced, "ratio")["y"] == ratios.tolist()
        # The band is the record's interval about the shell's own ratio, a little wider for the interpolation.
        low, high = np.array(sweep.intervals[6 * 13 + 6]) * ratios[6] / sweep.bias
        band = trace(sliced, "shell's 90 % interval")["y"]
        assert 0.98 * low < band[6] < low and high < band[19] < 1.02 * high
        pairs = zip(sweep.tests, sweep.layers[0].tests, strict=True)
        near = [one.ratio for test, one in pairs if abs(test.point[1] - 7) <= 12 / 8]
        assert near and trace(sliced, "physical test")["y"] == near

        assert page.locator(".map .chart .gtitle").count() < 4
        page.pdf()
        assert page.locator(".map .chart .gtitle").count() == 4
