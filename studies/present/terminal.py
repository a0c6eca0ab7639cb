"""Tables for the terminal."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from rich.console import Console

from studies.core.results import MODE, Mode
from studies.core.units import SYSTEMS, UnitSystem
from studies.present import catalogue, findings
from studies.present.crushing import SHELL_QUANTITIES, crushed
from studies.present.layout import figure, show_table, show_text
from studies.run.sensitivity import is_variant, worth
from studies.run.statistics import in_reading_order, is_interval, ratios, shell_crushing, statistics
from studies.store.folder import Folder
from studies.store.record import Entry, Record
from studies.store.table import roster

_SHOWN_VALUES = 60
_SHOWN_SPECIMENS = 6
_INTERVAL = "90 % interval"


def summarise(record: Record, table: pd.DataFrame, console: Console) -> None:
    """Test/prediction for each series, the values with no test, the sensitivities, and the failure modes."""
    table = findings.labelled_rows(record, table)
    if is_crushing := not shell_crushing(table).empty:
        _show_crushing(table, SYSTEMS[record.units], console)
    by_series = statistics(table, by=["series"])
    for (series, quantity), figures in by_series.groupby(["series", "quantity"], sort=False):
        _show_statistics(f"{series}: {quantity}", figures, console)
    is_detail = table["quantity"].str.startswith(MODE) | is_variant(table) | is_interval(table)
    untested = table[(table["method"] != "test") & ~is_detail & ~table["id"].isin(ratios(table)["id"])]
    if is_crushing:
        untested = untested[untested["method"] != "shell"]
    if not untested.empty:
        _show_values(untested, _intervals(table), console)
    if not (changes := worth(table)).empty:
        _show_worth(changes, console)
    for series, rows in table.groupby("series", sort=False):
        if modes := findings.failure_modes(rows):
            show_text(console, f"{series!s}: {modes}")
        if summary := findings.interval_summary(rows):
            show_text(console, f"{series!s}: {summary}")
    for line in (*findings.inelastic_buckling(ratios(table)), *findings.overall_crushing(table)):
        show_text(console, line)


def show_modes(record: Record, folder: Folder, console: Console) -> None:
    """The shell modes of the first few specimens, each beside the strips' curve at its half-wavelength."""
    solved = [entry for entry in record.specimens if entry.id in record.cases]
    for entry in solved[:_SHOWN_SPECIMENS]:
        if (result := folder.case(record.cases[entry.id])) and result.modes:
            _show_modes(entry, result.modes, record, console)
    if len(solved) > _SHOWN_SPECIMENS:
        show_text(console, f"The modes of {len(solved) - _SHOWN_SPECIMENS} more specimens are in the report.")


def show_cautions(record: Record, table: pd.DataFrame, console: Console) -> None:
    for line in findings.cautions(findings.labelled_rows(record, table), roster(record.specimens)):
        show_text(console, line, "yellow")


def show_catalogue(specimens: pd.DataFrame, console: Console) -> None:
    studies, maps = catalogue.studies_table(), catalogue.maps_table()
    show_table(console, "Studies", studies.drop(columns="credit"), {"specimens": "d"}, prose=["title"])
    show_table(console, "Maps (`cfsverify map NAME` draws one)", maps[["name", "title"]], prose=["title"])
    ids = specimens.groupby("series", sort=False)["id"].agg(list).reset_index(name="ids")
    show_table(console, "Specimens (`cfsverify list STUDY` gives their inputs)", ids)
    show_table(console, "Formulas", catalogue.formulas_table()[["id", "title"]], prose=["title"])


def show_specimens(specimens: pd.DataFrame, console: Console) -> None:
    """A line breaks between inputs only, so that each keeps its number and unit."""
    phrases = specimens.assign(inputs=specimens["inputs"].str.split("(?<=[,;]) ", regex=True))
    for series, lines in phrases.groupby("series", sort=False):
        show_table(console, str(series), lines[["id", "test", "section", "inputs"]])


def _show_statistics(title: str, figures: pd.DataFrame, console: Console) -> None:
    lines = figures[["method", "n", "mean", "cov"]].rename(columns={"method": "test /", "cov": "CoV"})
    counts = _counts(figures, "outside_limits", "left_out")
    styles = {"n": "d", "mean": ".3f", "CoV": ".1%"} | dict.fromkeys(counts, "d")
    show_table(console, title, lines.assign(**counts), styles)


def _counts(table: pd.DataFrame, *names: str) -> dict[str, list[int | str]]:
    """Those of these columns that count anything, with blanks for their zeros."""
    return {name.replace("_", " "): [n or "" for n in table[name]] for name in names if table[name].any()}


def _show_crushing(table: pd.DataFrame, system: UnitSystem, console: Console) -> None:
    found, force = crushed(table), system.force.name
    # A tested column is judged by its test. Only where there is none is there room for the interval.
    is_tested, intervals = any(rows.mean("test") for rows in found.values()), _intervals(table)
    figures = [f"test mean [{force}]", f"shell mean [{force}]", "test/shell" if is_tested else _INTERVAL]
    figures.append(f"peak [{force}]")
    figures += [f"energy [{system.energy.name}]", f"fold [{system.length.name}]"]
    lines = []
    for id, rows in list(found.items())[:_SHOWN_VALUES]:
        means = [_outcome(rows.mean(method)) for method in ("test", "shell")]
        others = [_outcome(rows.get((quantity, "shell"))) for quantity in SHELL_QUANTITIES]
        beside = figure(rows.ratio, ".2f") if is_tested else intervals.get((id, "mean_crush", "shell"), "-")
        lines.append([id, *means, beside, *others, rows.mode])
    shown = pd.DataFrame(lines, columns=["id", *figures, "mode"])
    show_table(console, f"Crushing{_part(len(found))}", shown, dict.fromkeys(figures, ""))


def _outcome(row: Any) -> str:
    """A row's value, unless it is missing or failed, with a sign if it is a lower bound."""
    if row is None or row.status == "failed":
        return "failed" if row else "-"
    return f">{figure(row.value)}" if row.status == "no_peak" else figure(row.value)


def _show_worth(changes: pd.DataFrame, console: Console) -> None:
    lines = changes.rename(columns={"min": "lowest", "max": "highest"})
    counts = _counts(changes, "left_out")
    styles = {"n": "d"} | dict.fromkeys(("median", "lowest", "highest"), "+z.1f") | dict.fromkeys(counts, "d")
    title = "Assumed inputs: change in the shell's peak, in per cent"
    show_table(console, title, lines.assign(**counts)[["input", "setting", *styles]], styles, keys=2)


def _intervals(table: pd.DataFrame) -> dict[tuple[str, str, str], str]:
    """The shell's 90 % intervals in words, by the id, quantity and method of their strength."""
    rows = findings.intervals(table)[["id", "quantity", "low", "high"]].to_numpy()
    return {(id, quantity, "shell"): f"{figure(low)} to {figure(high)}" for id, quantity, low, high in rows}


def _show_values(rows: pd.DataFrame, intervals: Mapping[tuple[str, str, str], str], console: Console) -> None:
    shown = in_reading_order(rows, ["id"]).head(_SHOWN_VALUES)
    units = shown["unit"].str.ljust(shown["unit"].str.len().max())
    lines = shown[["id", "quantity", "method", "value", "status"]]
    status = shown["status"].astype(str).mask(shown["peak_kind"] == "limit", "ok, at limit")
    lines = lines.assign(value=shown["value"].map(figure) + " " + units, status=status)
    if any(ranges := [intervals.get(tuple(key), "") for key in shown[["id", "quantity", "method"]].values]):
        lines.insert(4, _INTERVAL, ranges)
    title = f"Predictions with no test to compare{_part(len(rows))}"
    show_table(console, title, lines, {"value": ""}, keys=3)


def _part(count: int) -> str:
    return f" (the first {_SHOWN_VALUES} of {count})" if count > _SHOWN_VALUES else ""


def _show_modes(entry: Entry, modes: Sequence[Mode], record: Record, console: Console) -> None:
    length, load = SYSTEMS[record.units].length, SYSTEMS[record.units].load(entry.test)
    waves, loads = np.array([(mode.half_wavelength, mode.load) for mode in modes]).T
    figures = {
        f"half-wavelength [{length.name}]": waves / length.size,
        f"shell [{load.name}]": loads / load.size,
    }
    title = f"{entry.id}: shell modes"
    if curve := record.signatures.get(entry.id):
        x, y = np.log(curve.half_wavelength), np.log(curve.load)
        strip = np.interp(np.log(np.where(waves > 0, waves, np.nan)), x, y, left=np.nan, right=np.nan)
        figures[f"strip [{load.name}]"] = np.exp(strip) / load.size
        title += " beside the finite strip curve"
    table = pd.DataFrame({"mode": range(1, len(modes) + 1), "kind": [mode.kind for mode in modes], **figures})
    show_table(console, title, table, dict.fromkeys(figures, ""))
