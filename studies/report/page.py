"""report.html: one offline page. Findings and statistics are plain HTML; charts are drawn on demand."""

import math
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from studies.report.findings import cautions, findings
from studies.report.sensitivity import bands, worth
from studies.report.specimens import specimens_data
from studies.report.statistics import in_reading_order, statistics
from studies.report.table import roster, without_assumed
from studies.report.units import SYSTEMS
from studies.running.folder import Folder
from studies.running.record import Record


def page(record: Record, table: pd.DataFrame, folder: Folder) -> str:
    """The page for a record and its results table."""
    members = roster(record.specimens)
    labelled = table.merge(members, on="id")
    by_group = statistics(labelled[labelled["group"] != ""], ["series", "group"])
    data = {"length": SYSTEMS[record.units].length.name, "specimens": specimens_data(record, table, folder)}
    return (
        _environment()
        .get_template("report.html.jinja")
        .render(
            record=record,
            count=len(members),
            tested=table.loc[table["method"] == "test", "id"].nunique(),
            cautions=cautions(table, members),
            findings=findings(labelled),
            statistics=_by_series(statistics(labelled, ["series"])),
            groups=_by_series(in_reading_order(by_group)),
            worth=worth(table).to_dict("records"),
            bands=bands(without_assumed(table)),
            data=data,
            style=_asset("report.css"),
            script=_asset("charts.js") + _asset("report.js"),
            plotly=Markup(get_plotlyjs()),
        )
    )


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("studies.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters["figure"] = lambda value, style: "–" if math.isnan(value) else format(value, style)
    environment.filters["significant"] = lambda value: f"{float(f'{value:.4g}'):g}"
    return environment


def _by_series(figures: pd.DataFrame) -> dict[Any, Sequence[Any]]:
    return {series: rows.to_dict("records") for series, rows in figures.groupby("series", sort=False)}


def _asset(name: str) -> Markup:
    return Markup((files("studies.report") / "templates" / name).read_text(encoding="utf-8"))
