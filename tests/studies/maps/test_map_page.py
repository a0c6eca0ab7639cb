"""The maps in report.html, in headless Chromium with the network off."""

from xml.etree import ElementTree

from playwright.sync_api import expect

from studies.store.folder import Folder
from tests.studies.maps import standin
from tests.studies.present.folders import ODD
from tests.studies.present.test_browser import browser, opened, point_at, pytestmark, saved  # noqa: F401

STUDY = (
    standin.STUDY.replace(', "h/w" = 1 }', f" }}\ntitle = '{ODD}'").replace("steps = 5", "steps = 3")
    + '"h/w" = [0.5, 1]\n'
)


def test_a_map_is_drawn_sliced_hovered_and_saved(mapped, browser):  # noqa: F811
    standin.MISHAPS["tube-010"] = "failed"  # at w/t = 20, fy = 400 MPa and h/w = 1
    with opened(browser, Folder(mapped(STUDY).folder.resolve())) as (page, _):
        expect(page.locator("#map-0")).to_contain_text(ODD)
        figure = page.locator(".map").nth(1)
        figure.scroll_into_view_if_needed()
        page.get_by_label("Slice at h/w").select_option("1")
        expect(figure.locator(".gtitle")).to_contain_text("h/w = 1,")
        for words in (
            "fy [MPa]",
            "unsafe",
            "hole",
            "failed run",
            "outside stated limits",
            "beyond tested range",
        ):
            expect(figure.locator(".chart")).to_contain_text(words)

        marks = figure.locator(".scatterlayer .trace").filter(has=page.locator(".point"))
        point_at(page, marks.last.locator(".point"))
        expect(figure.locator(".hoverlayer")).to_contain_text("diverged")

        svg = ElementTree.parse(saved(page, figure.get_by_text("Save as SVG")))
        assert "aisi-s100-16-effective-width" in "".join(svg.getroot().itertext())
