"""A study's results in the terminal: a summary that fits one screen, or all of them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from rich.console import Console

from studies.core.results import HIGH, LOW, Mode
from studies.core.units import SYSTEMS, UnitSystem
from studies.present import findings
from studies.present.answer import answer, shared_assumptions
from studies.present.comparison import (
    Line,
    against_shell,
    comparisons,
    folded,
    leading_quantity,
    main_rows,
    scores,
    split,
    spoken,
    value_ranges,
)
from studies.present.crushing import SHELL_QUANTITIES, crushed
from studies.present.layout import figure, show_table, show_text
from studies.present.methods import Method, methods_of
from studies.run.sensitivity import worth
from studies.run.statistics import in_reading_order, ratios, shell_crushing
from studies.store.folder import Folder
from studies.store.record import Entry, Record
from studies.store.table import roster

# A summary gives so many specimens a table each, or so many a line each: more, if there are no statistics.
_WITH_A_TABLE, _WITH_A_LINE, _WITH_A_LINE_ALONE = 2, 6, 20
_INTERVAL = "90 % interval"


def summarise(record: Record, table: pd.DataFrame, console: Console) -> None:
    """The shell and the current rules in the leading quantity, and last, where the eye rests, the answer."""
    table, methods = findings.labelled_rows(record, table), methods_of(record)
    compared, quantity = comparisons(table, methods), leading_quantity(table)
    rows = table[table["quantity"] == quantity]
    untested = rows[~rows["id"].isin(rows.loc[rows["method"] == "test", "id"])]
    listed = list((rows if len(record.specimens) == 1 else untested)["id"].unique())
    most, keys = _WITH_A_LINE if compared else _WITH_A_LINE_ALONE, {}
    if record.provenance.command == "buckle":
        _show_buckling(table, console, _WITH_A_LINE)
        listed = []
    elif not shell_crushing(table).empty:
        _show_crushing(table, SYSTEMS[record.units], console, most)
    elif len(listed) > _WITH_A_TABLE:
        keys = _show_untested(table[table["id"].isin(listed)], methods, console, most)
    tabled = listed if len(listed) <= _WITH_A_TABLE else []
    for one in compared:
        if one.lines and not one.pairs["id"].isin(tabled).all():
            lines = split(one.lines)[0]
            _show_scores(one.title, lines, console, keys)
            keys = {id: key for id, key in keys.items() if methods[id] not in _methods(lines)}
    for id, key in keys.items():  # those that no table of statistics has named
        show_text(console, f"{key} {methods[id]}")
    _show_buckling(table[table["id"].isin(tabled)], console, _WITH_A_TABLE)
    for id in tabled:
        _show_specimen(table[table["id"] == id], methods, console)
    if not (changes := worth(table)).empty:
        _show_worth(changes, console)
    _show_answer(record, table, methods, console)


def show_all(record: Record, table: pd.DataFrame, console: Console) -> None:
    """Every method's statistics in each series and quantity, and every value that has no test."""
    table, methods = findings.labelled_rows(record, table), methods_of(record)
    if is_crushing := not shell_crushing(table).empty:
        _show_crushing(table, SYSTEMS[record.units], console)
    untested = table[~table["id"].isin(ratios(table)["id"])]
    for reference, rows in (("test", table), ("shell", against_shell(main_rows(untested)))):
        by_title: dict[str, list[Line]] = {}
        for line in scores(rows, methods, ["series"]):
            title = f"{line['series']}, {spoken(line['quantity'])}: {reference} / prediction"
            by_title.setdefault(title, []).append(line)
        for title, lines in by_title.items():
            _show_scores(title, lines, console, {})
    values = pd.concat([main_rows(untested), untested[untested["quantity"].isin([LOW, HIGH])]])
    values = values[~values["method"].isin(["test", "shell"] if is_crushing else ["test"])]
    if not values.empty:
        _show_values(values, _intervals(table), methods, console)
    if not (changes := worth(table)).empty:
        _show_worth(changes, console)
    for series, rows in table.groupby("series", sort=False):
        for words in filter(None, (findings.failure_modes(rows), findings.interval_summary(rows))):
            show_text(console, f"{series!s}: {words}")
    for words in (*findings.inelastic_buckling(ratios(table)), *findings.overall_crushing(table)):
        show_text(console, words)
    _show_answer(record, table, methods, console)


def show_modes(record: Record, folder: Folder, console: Console, everything: bool = False) -> None:
    """The shell's modes, each beside the strips' curve at its half-wavelength: of all specimens, or a few."""
    solved = [entry for entry in record.specimens if entry.id in record.cases]
    shown = solved if everything or len(solved) <= _WITH_A_TABLE else solved[:1]
    for entry in shown:
        if (result := folder.case(record.cases[entry.id])) and result.modes:
            _show_modes(entry, result.modes, record, console)
    if more := len(solved) - len(shown):
        show_text(console, f"--all and the report give the modes of {more} more.\n")


def show_cautions(record: Record, table: pd.DataFrame, console: Console, everything: bool = True) -> None:
    """Every failure is told. Unless `everything` is shown, a variant's negative strengths are not."""
    table, methods = findings.labelled_rows(record, table), methods_of(record)
    unshown = [] if everything else folded(table, methods)
    for line in findings.cautions(table, roster(record.specimens), methods.get, unshown):
        show_text(console, line, "yellow")


def _methods(lines: Sequence[Line]) -> list[Method]:
    return [line["method"] for line in lines]


def _caption(method: Method, key: str = "") -> str:
    """A formula's title, which goes above its id."""
    return f"{key} {method.title}".strip() if method.group != "analysis" else ""


def _show_answer(
    record: Record, table: pd.DataFrame, methods: Mapping[str, Method], console: Console
) -> None:
    for paragraph in answer(record, table, comparisons(table, methods), methods):
        show_text(console, str(paragraph).strip(), "yellow" if paragraph.alarm else None)
    if assumed := shared_assumptions(record.specimens):
        show_text(console, assumed)


def _show_scores(title: str, lines: Sequence[Line], console: Console, keys: Mapping[str, str]) -> None:
    figures, methods = pd.DataFrame(lines), _methods(lines)
    counts = _counts(figures, "outside_limits", "left_out")
    shown = figures[["method", "n", "mean", "cov", "min"]].rename(columns={"cov": "CoV", "min": "lowest"})
    shown = shown.assign(method=[one.id for one in methods], **counts)
    styles = {"n": "d", "mean": ".3f", "CoV": ".1%", "lowest": ".2f"} | dict.fromkeys(counts, "d")
    show_table(
        console, title, shown, styles, captions=[_caption(one, keys.get(one.id, "")) for one in methods]
    )


def _show_specimen(table: pd.DataFrame, methods: Mapping[str, Method], console: Console) -> None:
    """One specimen's leading quantity by each method, over which goes its test or else its shell result."""
    lines = split(value_ranges(table, methods))[0]
    rows = pd.DataFrame([line["lowest"] for line in lines])
    id, quantity = rows.iloc[0][["id", "quantity"]]
    shown = pd.DataFrame({"method": rows["method"], "value": _with_units(rows)})
    for reference, pairs in (("test", ratios(rows)), ("shell", ratios(against_shell(rows)))):
        if not pairs.empty:
            found = dict(zip(pairs["method"], pairs["ratio"], strict=True))
            shown[f"{reference}/value"] = [
                figure(found[m], ".3f") if m in found else "" for m in rows["method"]
            ]
            break
    numbers = dict.fromkeys(shown.columns[1:], "")
    captions = [_caption(one) for one in _methods(lines)]
    if interval := _intervals(table).get((id, quantity, "shell")):
        words = f"{methods['shell'].title}, {_INTERVAL} {interval} {rows['unit'].iloc[0]}"
        captions[list(rows["method"]).index("shell")] = words
    show_table(
        console, f"{id}: {spoken(quantity)}", shown.assign(status=_statuses(rows)), numbers, captions=captions
    )


def _show_untested(
    table: pd.DataFrame, methods: Mapping[str, Method], console: Console, most: int
) -> dict[str, str]:
    """The first specimens' values, with a column for each method. Returns the formulas' keys, by id."""
    rows = table[table["quantity"] == leading_quantity(table)]
    ids = rows["id"].unique()
    first = rows[rows["id"].isin(ids[:most])]
    columns = list(dict.fromkeys(_methods(split(value_ranges(first, methods))[0])))
    formulas = [one.id for one in columns if one.group != "analysis"]
    keys = {id: f"[{number}]" for number, id in enumerate(formulas, 1)}
    shown = first.drop_duplicates("id")[["id", "unit"]]
    for one in columns:
        cells = {row.id: _outcome(row) for row in first[first["method"] == one.id].itertuples()}
        shown = shown.assign(**{keys.get(one.id, one.id): [cells.get(id, "-") for id in shown["id"]]})
    title = f"{spoken(rows['quantity'].iloc[0]).capitalize()}, with no test{_part(len(shown), len(ids))}"
    if any(cell.endswith("*") for cell in shown.iloc[:, 2:].to_numpy().ravel()):
        title += "; * outside limits"
    show_table(console, title, shown, dict.fromkeys(shown.columns[2:], ""))
    return keys


def _show_buckling(table: pd.DataFrame, console: Console, most: int) -> None:
    """The first specimens' elastic buckling loads, with a column for each kind of mode."""
    rows = main_rows(table[table["method"].isin(["shell", "strip"])])
    rows = rows[rows["quantity"].str.startswith("buckling")]
    if rows.empty:
        return
    ids = rows["id"].unique()
    rows = rows[rows["id"].isin(ids[:most])]
    cells: dict[tuple[Any, ...], dict[str, str]] = {}
    for row in rows.itertuples():
        kind = str(row.quantity).removeprefix("buckling").strip("_") or "lowest"
        cells.setdefault((row.id, row.method, row.unit), {})[kind] = _outcome(row)
    shown = pd.DataFrame(list(cells), columns=["id", "method", "unit"])
    loads = pd.DataFrame(list(cells.values())).fillna("-")
    title = f"Elastic buckling loads{_part(len(ids[:most]), len(ids))}"
    show_table(console, title, shown.join(loads), dict.fromkeys(loads.columns, ""), keys=2)


def _counts(table: pd.DataFrame, *names: str) -> dict[str, list[int | str]]:
    """Those of these columns that count anything, with blanks for their zeros."""
    return {name.replace("_", " "): [n or "" for n in table[name]] for name in names if table[name].any()}


def _show_crushing(
    table: pd.DataFrame, system: UnitSystem, console: Console, most: int | None = None
) -> None:
    found, force = crushed(table), system.force.name
    # A tested column is judged by its test. Only where there is none is there room for the interval.
    is_tested, intervals = any(rows.mean("test") for rows in found.values()), _intervals(table)
    figures = [f"test mean [{force}]", f"shell mean [{force}]", "test/shell" if is_tested else _INTERVAL]
    figures.append(f"peak [{force}]")
    figures += [f"energy [{system.energy.name}]", f"fold [{system.length.name}]"]
    lines = []
    for id, rows in list(found.items())[:most]:
        means = [_outcome(rows.mean(method)) for method in ("test", "shell")]
        others = [_outcome(rows.get((quantity, "shell"))) for quantity in SHELL_QUANTITIES]
        beside = figure(rows.ratio, ".2f") if is_tested else intervals.get((id, "mean_crush", "shell"), "-")
        lines.append([id, *means, beside, *others, rows.mode])
    shown = pd.DataFrame(lines, columns=["id", *figures, "mode"])
    show_table(console, f"Crushing{_part(len(lines), len(found))}", shown, dict.fromkeys(figures, ""))


def _outcome(row: Any) -> str:
    """A row's value, unless it is missing or failed, with > for a lower bound and * outside limits."""
    if row is None or row.status == "failed":
        return "failed" if row else "-"
    return {"no_peak": ">{}", "outside_limits": "{}*"}.get(row.status, "{}").format(figure(row.value))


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


def _show_values(
    rows: pd.DataFrame,
    intervals: Mapping[tuple[str, str, str], str],
    methods: Mapping[str, Method],
    console: Console,
) -> None:
    shown = in_reading_order(rows, ["id"])
    lines = shown[["id", "quantity", "method"]].assign(value=_with_units(shown), status=_statuses(shown))
    if any(ranges := [intervals.get(tuple(key), "") for key in shown[["id", "quantity", "method"]].values]):
        lines.insert(4, _INTERVAL, ranges)
    formulas = [(one.title, id) for id, one in methods.items() if _caption(one) and id in set(rows["method"])]
    if formulas:
        show_table(
            console, "Formulas", pd.DataFrame(formulas, columns=["title", "id"]), prose=["title"], keys=0
        )
    show_table(console, "Predictions with no test to compare", lines, {"value": ""}, keys=3)


def _with_units(rows: pd.DataFrame) -> pd.Series:
    return rows["value"].map(figure) + " " + rows["unit"].str.ljust(rows["unit"].str.len().max())


def _statuses(rows: pd.DataFrame) -> pd.Series:
    return rows["status"].astype(str).mask(rows["peak_kind"] == "limit", "ok, at limit")


def _part(shown: int, count: int) -> str:
    return f" (the first {shown} of {count})" if shown < count else ""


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
    if shares := [mode.shares.by_kind.values() for mode in modes if mode.shares]:
        table["L/D/G [%]"] = ["/".join(f"{100 * share:.0f}" for share in each) for each in shares]
        title += ", with their local, distortional and global shares"
    show_table(console, title, table, dict.fromkeys(figures, ""))
