"""Draws docs/report.webp, the report's first screen: python -m tests.benchmarks.report_picture DIR

DIR is what `cfsverify run quick` wrote. It needs Chromium.
"""

import io
import shutil
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from studies.store.folder import PAGE

PICTURE = Path(__file__).parents[2] / "docs" / "report.webp"
DRAWN = """!document.querySelector(".tile:not([data-shape='']) svg")
  && document.querySelector("#parity .point")"""


def first_screen(folder: Path) -> Image.Image:
    with sync_playwright() as playwright:
        chromium = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
        page = browser.new_page(offline=True, viewport={"width": 1366, "height": 768})
        page.goto((folder.resolve() / PAGE).as_uri())
        page.wait_for_function(DRAWN)
        return Image.open(io.BytesIO(page.screenshot()))


if __name__ == "__main__":
    first_screen(Path(sys.argv[1])).save(PICTURE, quality=88, method=6)
    print(f"{PICTURE}: {PICTURE.stat().st_size // 1000} kB")
