"""Draws the pictures of docs/findings.md from the stored maps, with the report's own charts and Chromium.

python -m tests.benchmarks.map_pictures [NAME...]
"""

import io
import json
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, sync_playwright
from plotly.offline import get_plotlyjs

from studies import api
from studies.maps.map_file import current_maps
from studies.present.maps import Description
from studies.present.pages import asset
from studies.store.folder import Folder

DOCS = Path(__file__).parents[2] / "docs" / "maps"
WIDTH = 470
WINTER, S100 = "winter-effective-width", "aisi-s100-16-crippling"
EUROCODE = "en-1993-1-3-effective-section"
# Each map's units, and its panels as sweep and formula, two to a row. A third word makes one a slice.
PICTURES = {
    "effective-width": (
        "us",
        [
            (name, WINTER)
            for name in ("stiffened", "stiffened-restrained", "unstiffened-hinged", "unstiffened")
        ],
    ),
    "two-flange-crippling": (
        "si",
        [(name, S100) for name in ("etf-web", "itf-web", "etf-length", "itf-length")],
    ),
    "high-strength-crippling": (
        "us",
        [("hat-iof", "aisi-1980"), *((name, S100) for name in ("hat-iof", "hat-eof", "i-iof"))],
    ),
    "lip-gradient": ("si", [("k", "rogers-1996-method-5"), ("moment", "rogers-1996-method-5")]),
    "mean-crush": ("si", [(name, "pan-1993-mean-crush") for name in ("50SK", "25AK")]),
    "pinned-columns": (
        "si",
        [
            *(("lipped-channel", id) for id in ("aisi-s100-16-dsm", "aisi-s100-24-dsm", EUROCODE)),
            ("lipped-channel", "aisi-s100-16-dsm", "slice"),
        ],
    ),
    "web-hole-crippling": ("si", [(name, S100) for name in ("eof", "eof-reduction", "iof", "iof-reduction")]),
}
SCRIPT = """async ({ sweeps, panels, width }) => {
  for (const [name, formula, kind] of panels) {
    const sweep = sweeps.find((one) => one.name === name);
    const slice = sweep.axes.slice(2).map((axis) => Math.floor(axis.values.length / 2));
    const layer = sweep.layers.find((one) => one.formula === formula);
    const cut = sweep.axes.length > 1 && firstCut(sweep, 0);
    const drawn = kind ? sliceFigure(sweep, layer, slice, cut) : mapFigure(sweep, layer, slice);
    const { data, layout, height } = drawn;
    const chart = document.body.appendChild(document.createElement("div"));
    chart.style.height = `${height}px`;
    await Plotly.newPlot(chart, data, { ...layout, width, height }, { staticPlot: true });
  }
}"""


def draw(name: str, scratch: Path, browser: Browser) -> None:
    units, panels = PICTURES[name]
    folder = api.map_formulas(name, out=scratch / name, progress=False).folder
    maps = current_maps(Folder(folder))
    given = {
        "sweeps": [Description(maps, sweep, units).chart_data() for sweep in maps.maps],
        "panels": panels,
        "width": WIDTH,
    }
    page = browser.new_page(viewport={"width": 2 * WIDTH, "height": 100})
    page.set_content('<body style="margin: 0; display: flex; flex-wrap: wrap">')
    page.add_script_tag(content=get_plotlyjs() + "\n" + str(asset("plots.js", "map_charts.js")))
    page.evaluate(SCRIPT, json.loads(json.dumps(given)))
    DOCS.mkdir(exist_ok=True)
    picture = (
        Image.open(io.BytesIO(page.screenshot(full_page=True)))
        .convert("RGB")
        .quantize(256, Image.Quantize.MAXCOVERAGE)
    )
    picture.save(DOCS / f"{name}.webp", lossless=True, method=6)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        chromium = playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--disable-lcd-text"]
        )
        for name in sys.argv[1:] or PICTURES:
            draw(name, Path(scratch), chromium)
