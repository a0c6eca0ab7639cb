"""What a result folder's page costs to write and to open: python -m tests.benchmarks.report_cost DIR

It works on a copy, in processor time. Writing is set beside reading the saved cases, and opening beside a
page that holds Plotly alone. It needs Chromium.
"""

import shutil
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright
from plotly.offline import get_plotlyjs

from studies.core.progress import console
from studies.present.report import publish
from studies.store.folder import PAGE, Folder
from studies.store.table import results_table


def seconds(action):
    start = time.process_time()
    action()
    return time.process_time() - start


def writing(folder):
    record = folder.record()
    table, keys = results_table(record), set(record.cases.values())
    reading = seconds(lambda: sum(folder.case(key) is not None for key in keys))
    print(f"{len(keys)} cases, read in {reading:.1f} s")
    for label in ("first", "again"):
        spent = seconds(lambda: publish(record, table, folder, console(quiet=True)))
        print(f"report, {label}: {spent:.1f} s, {spent / reading:.1f} times the reading")
    shapes = sum(path.stat().st_size for path in folder.path.glob("shapes/*"))
    print(f"page {(folder.path / PAGE).stat().st_size / 1e6:.1f} MB, shapes {shapes / 1e6:.1f} MB")


def opening(folder):
    bare = folder.path / "bare.html"
    bare.write_text(f'<meta charset="utf-8"><script>{get_plotlyjs()}</script>', encoding="utf-8")
    with sync_playwright() as playwright:
        chromium = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
        _, busy = opened(browser, bare)
        alone = busy()
        page, busy = opened(browser, folder.path / PAGE)
        page.locator(".tile canvas").last.wait_for()
        page.wait_for_function(
            """!document.querySelector(".tile:not([data-shape='']) svg, #parity .chart:empty")"""
        )
        print(
            f"opening, with the first screen drawn: {busy():.2f} s, {busy() / alone:.1f} times Plotly alone"
        )
        before = busy()
        page.locator("#scores .method a").nth(1).click()
        page.locator("#comparisons .scatterlayer").first.wait_for(state="attached")
        print(f"another method, with its table and charts: {busy() - before:.2f} s")
        page.locator(".viewer").scroll_into_view_if_needed()
        page.locator(".viewer figcaption:not(:empty)").wait_for()
        before, others = busy(), page.locator("#index tbody tr:not(.open)").all()
        chosen = others[:: max(1, len(others) // 5)][:5]  # the last of `all` have no section, and no view
        for line in chosen:
            line.click()
            page.locator(".viewer figcaption:not(:empty)").wait_for()
        print(f"another specimen, with its 3D view: {(busy() - before) / len(chosen):.2f} s")


def opened(browser, path):
    """The page, and a function for the processor time that its thread has taken."""
    page = browser.new_page(offline=True, viewport={"width": 1366, "height": 768})
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})
    page.goto(path.as_uri())

    def busy():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")

    return page, busy


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        made = shutil.ignore_patterns("shapes", "animations")
        copy = Folder(shutil.copytree(sys.argv[1], Path(scratch) / "copy", ignore=made))
        writing(copy)
        opening(copy)
