"""What a reader does first with a report, in Chromium and in Firefox: look, choose, follow and come back."""

import json
from xml.etree import ElementTree

import pytest

from studies import api
from studies.store.folder import Folder
from tests.studies.present import firefox, folders
from tests.studies.present.test_browser import CHROMIUM, browser, opened  # noqa: F401

LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 360, "height": 800}
CRIPPLING = "aisi-s100-16-crippling"
in_chromium = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = folders.stored(tmp_path_factory.mktemp("solved") / "out")
    api.report(folder.path)
    return folder


@pytest.fixture(scope="module")
def crippling(tmp_path_factory):
    """A folder of 80 tests, and their test / AISI from its table, lowest first."""
    path = tmp_path_factory.mktemp("crippling")
    values = api.predict("beshara-2000", out=path).pivot(index="id", columns="method", values="value")
    return Folder(path), (values["test"] / values[CRIPPLING]).sort_values()


@pytest.fixture(
    scope="module",
    params=[
        pytest.param("chromium", marks=in_chromium),
        pytest.param("firefox", marks=pytest.mark.skipif(not firefox.FIREFOX, reason="needs Firefox")),
    ],
)
def tab(request, tmp_path_factory):
    if request.param == "firefox":
        with firefox.launched(tmp_path_factory.mktemp("profile")) as page:
            yield page
        return
    with request.getfixturevalue("browser").new_context(offline=True) as context:
        page = context.new_page()
        page.errors = []
        page.set_default_timeout(120_000)
        page.on("pageerror", lambda error: page.errors.append(error.message))
        yield page


@pytest.fixture
def read(tab):
    """Opens a folder's page, which must throw no error."""

    def read(folder, size=LAPTOP, address=""):
        tab.set_viewport_size(size)
        tab.goto("about:blank")
        tab.goto((folder.path / "report.html").as_uri() + address)
        return tab

    tab.errors.clear()
    yield read
    assert not tab.errors


def each(page, selector, value="node.textContent.trim()"):
    """Of the matches that are on view."""
    nodes = f"[...document.querySelectorAll({json.dumps(selector)})]"
    return page.evaluate(f"{nodes}.filter((node) => node.checkVisibility()).map((node) => {value})")


def edge(page, selector, side):
    return max(each(page, selector, f"node.getBoundingClientRect().{side}"))


def choose(page, name, value, event="change"):
    field = f"document.querySelector('[name={name}]')"
    page.evaluate(f"Object.assign({field}, {{ value: '{value}' }}).dispatchEvent(new Event('{event}'))")


def test_the_first_screen_has_the_shapes_the_ratios_and_the_failed_run(read, solved):
    page = read(solved)
    page.wait_for_function(
        "document.querySelector('.tile canvas') && document.querySelector('#parity .point')"
    )
    pixels = "node.getContext('2d').getImageData(0, 0, node.width, node.height).data"
    assert min(each(page, ".tile canvas", f"{pixels}.filter((level) => level < 230).length")) > 1000
    assert "1 of the 2 shell runs failed (W1)" in each(page, "#answer .cautions")[0]
    for part in ("#answer", "#gallery", "#scores tbody tr", "#parity .chart"):
        assert edge(page, part, "bottom") <= LAPTOP["height"]
    assert "aisi-1996-crippling" not in str(each(page, "#scores .method"))
    page.click("#scores .variants summary")
    assert "aisi-1996-crippling" in str(each(page, "#scores .method"))


def test_the_worst_prediction_is_two_clicks_away_and_back_retraces_them(read, crippling):
    folder, ratios = crippling
    page = read(folder)
    assert each(page, "#scores td:last-child a", "node.title")[0] == ratios.index[0]
    page.click(f"#scores a[href*='method={CRIPPLING}']")
    assert each(page, ".predictions .id")[:5] == list(ratios.index[:5])
    assert each(page, ".predictions .ratio") == [f"{ratio:.3f}" for ratio in ratios]
    assert edge(page, ".predictions tbody tr:first-child", "bottom") < LAPTOP["height"]
    place = page.evaluate("scrollY")
    page.click(".predictions .id a")
    assert each(page, "#specimen h3") == [ratios.index[0]]
    assert 0 < edge(page, "#specimen h3", "top") < LAPTOP["height"]
    for top in (place, 0):
        page.go_back()
        page.wait_for_function(f"Math.abs(scrollY - {top}) < 2")


def test_back_returns_to_the_chart_with_its_method_and_its_filter(read, crippling):
    page = read(crippling[0])
    choose(page, "method", "aisi-1996-crippling")
    choose(page, "filter", "c-s-u itf", "input")
    assert each(page, ".predictions .id") == ["C-S-U-ITF"]
    page.evaluate("document.querySelector('#comparisons .chart').scrollIntoView({ block: 'center' })")
    page.wait_for_function("document.querySelectorAll('#comparisons .scatterlayer .point').length === 2")
    place = page.evaluate("scrollY")
    page.click("#comparisons figure:last-child .scatterlayer .point", force=True)
    page.wait_for_function("location.hash === '#specimen=C-S-U-ITF'")
    choose(page, "filter", "", "input")
    page.go_back()
    page.wait_for_function(f"Math.abs(scrollY - {place}) < 2")
    assert each(page, "[name=method]", "node.value") == ["aisi-1996-crippling"]
    assert each(page, ".predictions .id") == ["C-S-U-ITF"]


def test_a_phone_shows_the_ratios_without_scrolling_sideways(read, solved):
    page = read(solved, PHONE)
    for part in ("#answer", "#gallery", "#scores tbody tr:first-child"):
        assert edge(page, part, "bottom") <= PHONE["height"]
    page.evaluate("document.querySelectorAll('.series, .variants').forEach((node) => (node.open = true))")
    for cells in ("#scores td", ".predictions td", "#statistics td", ".results td", "#index td"):
        assert edge(page, cells, "right") <= PHONE["width"], cells
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_a_dead_link_says_so_and_every_chart_is_printed(read, solved):
    page = read(solved, address="#method=mine")
    assert "no method “mine”" in each(page, "#comparisons [role=alert]")[0]
    page.evaluate("location.hash = 'specimen=S9'")
    page.wait_for_function("document.querySelector('#specimen').textContent.includes('no specimen “S9”')")
    page = read(solved)
    assert not all(each(page, ".chart", "Boolean(node.querySelector('.trace'))"))
    page.pdf()
    assert (
        each(page, ".chart", "Boolean(node.querySelector('.trace'))").count(True)
        == len(each(page, ".chart"))
        >= 5
    )


@in_chromium
def test_a_saved_chart_names_its_method_inside_and_in_its_file_name(browser, crippling):  # noqa: F811
    with opened(browser, crippling[0], f"#method={CRIPPLING}") as (page, _):
        for button in page.locator("#comparisons").get_by_text("Save as SVG").all():
            with page.expect_download() as download:
                button.click()
            assert CRIPPLING in download.value.suggested_filename
            words = " ".join(ElementTree.parse(download.value.path()).getroot().itertext())
            assert f"AISI S100-16 web crippling ({CRIPPLING})" in words
