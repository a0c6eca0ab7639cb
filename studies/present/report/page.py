"""report.html: one offline page. Findings and statistics are plain HTML; charts are drawn on demand."""

import math
from collections.abc import Callable, Sequence
from importlib.resources import files
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape
from plotly.offline import get_plotlyjs
from rich.console import Console

from studies.core.errors import cause
from studies.core.progress import warn
from studies.core.units import SYSTEMS, significant
from studies.present.maps.page import map_section
from studies.present.report import crushing, scene, shape_files
from studies.present.report.findings import cautions, findings, overall_crushing, overview
from studies.present.report.specimens import cases_data, specimens_data
from studies.run.sensitivity import bands, worth
from studies.run.statistics import in_reading_order, statistics
from studies.store.folder import Folder
from studies.store.record import Record
from studies.store.table import roster, without_assumed

_SCRIPTS = ("tables", "charts", "shapes", "signature", "raster", "viewer", "specimen", "crushing", "report")


def page(record: Record, table: pd.DataFrame, folder: Folder, console: Console) -> str:
    """The page for a record and its results table. The scripts of its 3D views are saved on the way."""
    members = roster(record.specimens)
    labelled = table.merge(members, on="id")
    by_group = statistics(labelled[labelled["group"] != ""], ["series", "group"])
    cases = cases_data(record, folder, console)
    shown = [key for key, case in cases.items() if "scene" in case]
    embedded = shape_files.embedded(folder, shown)
    data = {
        "length": vars(SYSTEMS[record.units].length),
        "ramps": scene.RAMPS,
        "specimens": specimens_data(record, table),
        "cases": cases,
    }
    return (
        _environment()
        .get_template("report.html.jinja")
        .render(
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
            style=_asset("report.css"),
            script=Markup().join(_asset(f"{name}.js") for name in _SCRIPTS),
            shapes=Markup(embedded),
            side_files=bool(shown) and not embedded,
            plotly=Markup(get_plotlyjs()),
        )
    )


def crush_section(record: Record, table: pd.DataFrame) -> Markup | None:
    """Test, shell and crush formulas against aspect ratio and strain rate. crushing.js draws its charts."""
    if (shown := crushing.comparison(record, table)) is None:
        return None
    template = _environment().get_template("crushing.html.jinja")
    return Markup(template.render(shown, quantities=crushing.SHELL_QUANTITIES))


def stand_in(trouble: str) -> str:
    """What takes the place of a page that could not be made."""
    head = '<meta charset="utf-8"><meta name="generator" content="cfsverify"><title>cfsverify</title>'
    return f"<!doctype html>{head}<p>{escape(trouble)}</p>"


def _section(subject: str, draw: Callable[[], Markup | None], console: Console) -> Markup | None:
    """A section that cannot be drawn says so, and does not cost the rest of the page."""
    try:
        return draw()
    except Exception as error:
        trouble = f"The report's {subject} could not be drawn: {cause(error)}"
        warn(console, trouble)
        return Markup('<p class="cautions">{}</p>').format(trouble)


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("studies.present.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters["figure"] = lambda value, style: "–" if math.isnan(value) else format(value, style)
    environment.filters["significant"] = significant
    return environment


def _by_series(figures: pd.DataFrame) -> dict[Any, Sequence[Any]]:
    return {series: rows.to_dict("records") for series, rows in figures.groupby("series", sort=False)}


def _asset(name: str) -> Markup:
    return Markup((files("studies.present.report") / "templates" / name).read_text(encoding="utf-8"))
