"""report.html: one offline page. Findings and statistics are plain HTML; charts are drawn on demand."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
from markupsafe import Markup
from rich.console import Console

from studies.core.errors import cause
from studies.core.progress import warn
from studies.core.units import SYSTEMS
from studies.present.maps import map_section
from studies.present.pages import render
from studies.present.report import crushing, scene, shape_files
from studies.present.report.findings import cautions, findings, overall_crushing, overview
from studies.present.report.specimens import cases_data, specimens_data
from studies.run.sensitivity import bands, worth
from studies.run.statistics import in_reading_order, statistics
from studies.store.folder import Folder
from studies.store.record import Record
from studies.store.table import roster, without_assumed


def page(record: Record, table: pd.DataFrame, folder: Folder, console: Console) -> str:
    """The page for a record and its results table. The scripts of its 3D views are saved on the way."""
    members = roster(record.specimens)
    labelled = table.merge(members, on="id")
    by_group = statistics(labelled[labelled["group"] != ""], ["series", "group"])
    cases = cases_data(record, folder, console)
    shown = [key for key, case in cases.items() if "scene" in case]
    embedded = shape_files.embedded(folder, shown)
    data = {
        "length": {"name": SYSTEMS[record.units].length.name, "size": SYSTEMS[record.units].length.size},
        "ramps": scene.RAMPS,
        "specimens": specimens_data(record, table),
        "cases": cases,
    }
    return render(
        "report",
        record=record,
        count=len(members),
        tested=table.loc[table["method"] == "test", "id"].nunique(),
        cautions=cautions(table, members),
        findings=findings(labelled),
        overview=overview(labelled),
        overall=overall_crushing(labelled),
        maps=_section("maps", lambda: map_section(folder, record.units), console),
        crushing=_section("crushing charts", lambda: crush_section(record, table), console),
        statistics=_by_series(statistics(labelled, ["series"])),
        groups=_by_series(in_reading_order(by_group)),
        worth=worth(table).to_dict("records"),
        bands=bands(without_assumed(table)),
        data=data,
        shapes=Markup(embedded),
        side_files=bool(shown) and not embedded,
    )


def crush_section(record: Record, table: pd.DataFrame) -> Markup | None:
    """Test, shell and crush formulas against aspect ratio and strain rate. crushing.js draws its charts."""
    if (shown := crushing.comparison(record, table)) is None:
        return None
    return render("crushing", **shown, quantities=crushing.SHELL_QUANTITIES)


def stand_in(trouble: str) -> str:
    """What takes the place of a page that could not be made."""
    return render("base", trouble=trouble)


def _section(subject: str, draw: Callable[[], Markup | None], console: Console) -> Markup | None:
    """A section that cannot be drawn says so, and does not cost the rest of the page."""
    try:
        return draw()
    except Exception as error:
        trouble = f"The report's {subject} could not be drawn: {cause(error)}"
        warn(console, trouble)
        return Markup('<p class="cautions">{}</p>').format(trouble)


def _by_series(figures: pd.DataFrame) -> dict[Any, Sequence[Any]]:
    return {series: rows.to_dict("records") for series, rows in figures.groupby("series", sort=False)}
