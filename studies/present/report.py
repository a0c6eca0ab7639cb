"""report.html: one offline page. The answer and the statistics are plain HTML; charts are drawn on demand."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict
from functools import partial
from typing import Any

import pandas as pd
from markupsafe import Markup
from rich.console import Console

from analytic.setups import setup_class
from studies.core.errors import cause
from studies.core.progress import counting, warn
from studies.core.specimen import warning_lines
from studies.core.units import SYSTEMS
from studies.present import crushing, findings, page_shapes
from studies.present.catalogue import describe
from studies.present.comparison import against_shell, folded, main_rows, scores, split, spoken
from studies.present.maps import map_section
from studies.present.methods import GROUPS, Method, methods_of
from studies.present.overview import overview
from studies.present.pages import render, short
from studies.present.report_steps import ON_REQUEST, page_steps
from studies.present.scene import RAMPS
from studies.run.sensitivity import bands, worth
from studies.run.statistics import in_reading_order, ratios
from studies.store.folder import PAGE, Folder, write_atomically
from studies.store.record import Entry, Record
from studies.store.table import csv_bytes, roster

TRY_AGAIN = "The results are complete, and `cfsverify report` on the result folder tries again."
_ENTRY_FIELDS = ("id", "series", "group", "test", "section", "assumed", "warnings", "note")
_ROW_FIELDS = ["quantity", "method", "value", "unit", "status", "note", "ratio", "inelastic"]


def publish(
    record: Record, table: pd.DataFrame, folder: Folder, console: Console, *, all_steps: bool = False
) -> None:
    """Saves the record, results.csv, and then report.html with its 3D data. None of it needs OpenGL.

    With `all_steps`, even a large study's page gets each specimen's formulas, step by step.
    """
    folder.save_record(record)
    if kept := folder.save_table(csv_bytes(table)):
        warn(console, f"The folder held other results. Their table is kept as {kept}")
    try:
        html = page(record, table, folder, console, all_steps)
    except Exception as error:  # an earlier run's page must not stay beside this table
        trouble = f"The report could not be made: {cause(error)}. {TRY_AGAIN}"
        warn(console, trouble)
        html = render("base", trouble=trouble)
    write_atomically(folder.path / PAGE, html.encode(errors="replace"))


def page(
    record: Record, table: pd.DataFrame, folder: Folder, console: Console, all_steps: bool = False
) -> str:
    """The page for a record and its results table. The scripts of its 3D views are saved on the way."""
    rows, system = findings.labelled_rows(record, table), SYSTEMS[record.units]
    by_id, cases = _rows_by_id(rows), {}
    tests = {record.cases[entry.id]: entry.test for entry in record.specimens if entry.id in record.cases}
    with counting(console, "Writing the report", len(tests)) as step:
        for key, test in tests.items():  # one at a time, so that their meshes are not kept
            cases[key] = page_shapes.case_data(folder, key, record.units, test)
            step()
    methods, is_map = methods_of(record), record.provenance.command == "map"
    first_screen = overview(record, rows, methods, cases)
    shown = [key for key, case in cases.items() if "scene" in case]
    embedded = page_shapes.embedded(folder, shown)
    pictured = dict.fromkeys(tile["case"] for tile in first_screen["tiles"] if tile["shape"])
    steps = _steps(record, folder, console, all_steps)
    cautions = partial(findings.cautions, rows, roster(record.specimens), methods.get)
    return render(
        "report",
        **first_screen,
        record=record,
        stress=system.stress,
        tested=rows.loc[rows["method"] == "test", "id"].nunique(),
        warnings=warning_lines(record.warnings, ((entry.id, entry.warnings) for entry in record.specimens)),
        cautions=(foremost := cautions(folded(rows, methods))),
        lesser_cautions=[line for line in cautions(()) if line not in foremost],
        overall=findings.overall_crushing(rows),
        series=[] if is_map else list(_series(rows, methods)),
        maps=_section("maps", lambda: map_section(folder, record.units), console),
        crushing=_section("crushing charts", lambda: crush_section(record, rows, methods), console),
        worth=worth(rows).to_dict("records"),
        bands=bands(rows),
        shapes=Markup(embedded or page_shapes.embedded(folder, pictured)),
        side_files=bool(shown) and not embedded,
        data={
            **{name: asdict(getattr(system, name)) for name in ("length", "stress")},
            "coupons": [vars(coupon) for coupon in record.coupons],
            "methods": [vars(method) for method in methods.values()],
            "groups": GROUPS,
            "quantities": _quantities(rows),
            "mostSteps": ON_REQUEST,
            "ramps": RAMPS,
            "rowFields": _ROW_FIELDS,
            "specimens": [
                _specimen_data(record, one) | {"rows": by_id[one.id], "steps": steps.get(one.id)}
                for one in record.specimens
            ],
            "cases": cases,
        },
    )


def crush_section(record: Record, rows: pd.DataFrame, methods: Mapping[str, Method]) -> Markup | None:
    if not (shown := crushing.comparison(record, rows)):
        return None
    return render("crushing", **shown, quantities=crushing.SHELL_QUANTITIES, named=methods)


def _section(subject: str, draw: Callable[[], Markup | None], console: Console) -> Markup | None:
    """A section that cannot be drawn says so, and does not cost the rest of the page."""
    try:
        return draw()
    except Exception as error:
        trouble = f"The report's {subject} could not be drawn: {cause(error)}"
        warn(console, trouble)
        return Markup('<p class="cautions">{}</p>').format(trouble)


def _steps(record: Record, folder: Folder, console: Console, requested: bool) -> dict[str, dict[str, str]]:
    try:
        return page_steps(record, folder, console, requested=requested)
    except Exception as error:  # as a section, they must not cost the rest of the page
        warn(console, f"The report's worked formulas could not be made: {cause(error)}")
        return {}


def _series(table: pd.DataFrame, methods: Mapping[str, Method]) -> Iterator[dict[str, Any]]:
    """Each series' findings and statistics: against its tests, or if it has none, against the shell."""
    found = findings.findings(table, methods.get)
    for name, own in main_rows(table).groupby("series", sort=False):
        reference, rows = ("shell", against_shell(own)) if ratios(own).empty else ("test", own)
        first, variants = split(scores(rows, methods))
        grouped = scores(rows[rows["group"] != ""], methods, ["group"])
        order = {(line["quantity"], line["method"]): place for place, line in enumerate(first + variants)}
        grouped.sort(key=lambda line: order[line["quantity"], line["method"]])
        if first or name in found:
            about = {"name": name, "count": own["id"].nunique(), "findings": found.get(str(name), {})}
            yield about | {"reference": reference, "first": first, "variants": variants, "groups": grouped}


def _quantities(table: pd.DataFrame) -> dict[str, str]:
    """The names of those that are predicted, in reading order."""
    kinds = main_rows(table[table["method"] != "test"])[["quantity", "method"]].drop_duplicates()
    return {quantity: spoken(quantity) for quantity in in_reading_order(kinds)["quantity"]}


def _rows_by_id(rows: pd.DataFrame) -> dict[str, list[list[Any]]]:
    """Each row as a list of `_ROW_FIELDS`, since names in each would double a large page's data."""
    names = ["id", "quantity", "method"]
    rows = in_reading_order(rows.merge(ratios(rows)[[*names, "ratio"]], on=names, how="left"))
    columns = {name: rows[name].tolist() for name in _ROW_FIELDS}
    columns |= {name: [short(value, 9) for value in columns[name]] for name in ("value", "ratio")}
    found = defaultdict(list)
    for id, *values in zip(rows["id"], *columns.values(), strict=True):
        found[id].append(values)
    return found


def _specimen_data(record: Record, entry: Entry) -> dict[str, Any]:
    """In the report's units. `case` is the key of its shell model."""
    system, setup = SYSTEMS[record.units], setup_class(entry.test, entry.setup)
    load = system.load(entry.test)
    data = {name: getattr(entry, name) for name in _ENTRY_FIELDS}
    data |= {"unit": load.name, "loadName": setup.load_name, "strokeName": setup.stroke_name}
    if curve := record.signatures.get(entry.id):
        data |= page_shapes.signature_data(curve, system.length, load)
    return data | {"inputs": describe(entry, record.units), "case": record.cases.get(entry.id)}
