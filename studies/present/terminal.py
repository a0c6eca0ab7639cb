"""Tables for the terminal."""

import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table

from studies.core.progress import printable, say
from studies.core.results import MODE, Mode
from studies.core.units import SYSTEMS, Unit, UnitSystem, significant
from studies.present.report.crushing import SHELL_QUANTITIES, crushed, mode_of, quotient
from studies.present.report.findings import cautions, failures, inelastic_buckling, overall_crushing
from studies.run.sensitivity import is_variant, worth
from studies.run.statistics import in_reading_order, ratios, shell_crushing, statistics
from studies.store.folder import Folder
from studies.store.record import Curve, Entry, Record
from studies.store.table import roster

_SHOWN_VALUES = 60
_SHOWN_SPECIMENS = 6
_PROSE = ("title", "ids", "inputs")


def summarise(record: Record, table: pd.DataFrame, console: Console) -> None:
    """Test/prediction for each series, the values that have no test, the inputs' worth, and the failures."""
    labelled = table.merge(roster(record.specimens), on="id")
    if is_crushing := not shell_crushing(table).empty:
        _show_crushing(table, SYSTEMS[record.units], console)
    by_series = statistics(labelled, by=["series"])
    for (series, quantity), figures in by_series.groupby(["series", "quantity"], sort=False):
        _show_statistics(f"{series}: {quantity}", figures, console)
    predicted = table[
        (table["method"] != "test") & ~table["quantity"].str.startswith(MODE) & ~is_variant(table)
    ]
    untested = predicted[~predicted["id"].isin(ratios(table)["id"])]
    if is_crushing:
        untested = untested[untested["method"] != "shell"]
    if not untested.empty:
        _show_values(untested, console)
    if not (changes := worth(table)).empty:
        _show_worth(changes, console)
    for series, rows in labelled.groupby("series", sort=False):
        if sentences := failures(rows):
            say(console, f"{series!s}: {' '.join(sentences)}")
    for line in (*inelastic_buckling(table), *overall_crushing(labelled)):
        say(console, line)


def show_modes(record: Record, folder: Folder, console: Console) -> None:
    """The shell modes of the first few specimens, each beside the strips' curve at its half-wavelength."""
    solved = [entry for entry in record.specimens if entry.id in record.cases]
    for entry in solved[:_SHOWN_SPECIMENS]:
        if (result := folder.case(record.cases[entry.id])) and result.modes:
            _show_modes(entry, result.modes, record, console)
    if len(solved) > _SHOWN_SPECIMENS:
        say(console, f"The modes of {len(solved) - _SHOWN_SPECIMENS} more specimens are in the report.")


def show_cautions(record: Record, table: pd.DataFrame, console: Console) -> None:
    for line in cautions(table, roster(record.specimens)):
        say(console, line, "yellow")


def show_catalogue(
    studies: pd.DataFrame,
    maps: pd.DataFrame,
    specimens: pd.DataFrame,
    formulas: pd.DataFrame,
    console: Console,
) -> None:
    show("Studies", studies[["name", "specimens", "title"]], console, right=["specimens"])
    show("Maps (`cfsverify map NAME` draws one)", maps[["name", "title"]], console)
    ids = specimens.groupby("series", sort=False)["id"].agg(" ".join).reset_index(name="ids")
    show("Specimens (`cfsverify list STUDY` gives their inputs)", ids, console)
    show("Formulas", formulas[["id", "title"]], console)


def show_specimens(specimens: pd.DataFrame, console: Console) -> None:
    for series, lines in specimens.groupby("series", sort=False):
        show(str(series), lines[["id", "test", "section", "inputs"]], console)


def show(title: str, table: pd.DataFrame, console: Console, right: Collection[str] = ()) -> None:
    """Prints a table of text. Ids are never cut short: long cells fold."""
    say(console, title, "bold")
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name in table.columns:
        whole = name not in _PROSE and max(map(len, map(str, table[name])), default=0) < console.width / 2
        grid.add_column(name, justify="right" if name in right else "left", overflow="fold", no_wrap=whole)
    for line in table.itertuples(index=False):
        grid.add_row(*(printable(str(cell)) for cell in line))
    console.print(grid)
    console.print()


def _show_statistics(title: str, figures: pd.DataFrame, console: Console) -> None:
    lines = pd.DataFrame(
        {
            "test /": figures["method"],
            "n": figures["n"],
            "mean": [_number(value, ".3f") for value in figures["mean"]],
            "CoV": [_number(value, ".1%") for value in figures["cov"]],
        }
    )
    for name, heading in (("outside_limits", "outside\nlimits"), ("left_out", "left\nout")):
        if figures[name].any():
            lines[heading] = [str(count or "") for count in figures[name]]
    show(title, lines, console, right=list(lines.columns[1:]))


def _show_crushing(table: pd.DataFrame, system: UnitSystem, console: Console) -> None:
    found, force = crushed(table), system.force.name
    figures = [f"test mean\n[{force}]", f"shell mean\n[{force}]", "test/\nshell", f"peak\n[{force}]"]
    figures += [f"energy\n[{system.energy.name}]", f"fold\n[{system.length.name}]"]
    lines = []
    for id, rows in list(found.items())[:_SHOWN_VALUES]:
        means = [rows.get(("mean_crush", method)) for method in ("test", "shell")]
        others = [_outcome(rows.get((quantity, "shell"))) for quantity in SHELL_QUANTITIES]
        lines.append([id, *map(_outcome, means), _number(quotient(*means), ".2f"), *others, mode_of(rows)])
    part = f" (the first {len(lines)} of {len(found)})" if len(lines) < len(found) else ""
    show(f"Crushing{part}", pd.DataFrame(lines, columns=["id", *figures, "mode"]), console, right=figures)


def _outcome(row: Any) -> str:
    """A row's value, unless it is missing or failed, with a sign if it is a lower bound."""
    if row is None or row.status == "failed":
        return "failed" if row else "-"
    return ">" * (row.status == "no_peak") + significant(row.value)


def _show_worth(changes: pd.DataFrame, console: Console) -> None:
    lines = changes[["input", "setting", "n"]].assign(input=_without_repeats(changes["input"]))
    for name, heading in (("median", "median"), ("min", "lowest"), ("max", "highest")):
        lines[heading] = [_number(value, "+z.1f") for value in changes[name]]
    if changes["left_out"].any():
        lines["left\nout"] = [str(count or "") for count in changes["left_out"]]
    show("Assumed inputs: change in the shell's peak, in per cent", lines, console, list(lines.columns[2:]))


def _show_values(rows: pd.DataFrame, console: Console) -> None:
    shown = in_reading_order(rows, ["id"]).head(_SHOWN_VALUES)
    lines = shown[["id", "quantity", "method"]].assign(
        id=_without_repeats(shown["id"]),
        quantity=shown["quantity"].mask(shown.duplicated(["id", "quantity"]), ""),
        value=[_figure(value) for value in shown["value"]],
        unit=shown["unit"],
        status=shown["status"],
    )
    part = f" (the first {len(shown)} of {len(rows)})" if len(shown) < len(rows) else ""
    show(f"Predictions with no test to compare{part}", lines, console, right=["value"])


def _show_modes(entry: Entry, modes: Sequence[Mode], record: Record, console: Console) -> None:
    system, curve = SYSTEMS[record.units], record.signatures.get(entry.id)
    length, load = system.length, system.load(entry.test)
    figures = [f"half-wavelength [{length.name}]", f"shell [{load.name}]", f"strip [{load.name}]"]
    lines = [[number, *_mode(mode, curve, length, load)] for number, mode in enumerate(modes, 1)]
    table = pd.DataFrame(lines, columns=["mode", "kind", *figures])
    if curve:
        show(f"{entry.id}: shell modes beside the finite strip curve", table, console, right=figures)
    else:
        show(f"{entry.id}: shell modes", table.drop(columns=figures[-1]), console, right=figures)


def _mode(mode: Mode, curve: Curve | None, length: Unit, load: Unit) -> list[str]:
    strip = math.nan
    if curve and mode.half_wavelength > 0:
        x, y = np.log(curve.half_wavelength), np.log(curve.load)
        strip = math.exp(np.interp(math.log(mode.half_wavelength), x, y, left=math.nan, right=math.nan))
    figures = mode.half_wavelength / length.size, mode.load / load.size, strip / load.size
    return [mode.kind, *map(_figure, figures)]


def _figure(value: float) -> str:
    return "-" if math.isnan(value) else significant(value)


def _without_repeats(column: pd.Series) -> pd.Series:
    return column.mask(column.duplicated(), "")


def _number(value: float, style: str) -> str:
    return "-" if math.isnan(value) else format(value, style)
