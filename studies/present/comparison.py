"""Each method against the tests, or against the shell where there are none. Tables are `labelled_rows`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from studies.core.results import MODE
from studies.present.methods import Method
from studies.run.sensitivity import is_sensitivity
from studies.run.statistics import in_reading_order, is_interval, ratios, statistics

Line = dict[Any, Any]
"""A row of a table of methods, with its `Method` under "method"."""

_QUANTITIES = {"peak": "ultimate load", "mean_crush": "mean crushing load", "buckling": "buckling load"}


@dataclass(frozen=True)
class Comparison:
    """One quantity's `ratios` and `scores`, as `pairs` and `lines`. `reference` is "test" or "shell".

    The pairs that are set `apart` are in no line, and are not `counted`.
    """

    reference: str
    quantity: str
    pairs: pd.DataFrame
    lines: list[Line]

    @property
    def counted(self) -> pd.DataFrame:
        return self.pairs[self.pairs["ratio"].notna() & ~self.pairs["apart"]]

    @property
    def title(self) -> str:
        return f"{spoken(self.quantity).capitalize()}: {self.reference} / prediction"


def spoken(quantity: str) -> str:
    return _QUANTITIES.get(quantity, quantity.replace("_", " "))


def main_rows(table: pd.DataFrame) -> pd.DataFrame:
    """Without the shell's single modes, its intervals and the runs of a sensitivity study."""
    return table[~(table["quantity"].str.startswith(MODE) | is_sensitivity(table) | is_interval(table))]


def leading_quantity(table: pd.DataFrame) -> str | None:
    """The first that is predicted, in reading order: the ultimate load, unless columns were crushed."""
    kinds = main_rows(table[table["method"] != "test"])[["quantity", "method"]].drop_duplicates()
    return None if kinds.empty else str(in_reading_order(kinds)["quantity"].iloc[0])


def comparisons(table: pd.DataFrame, methods: Mapping[str, Method]) -> list[Comparison]:
    """That with the tests, and then that of the formulas with the shell, over the untested specimens."""
    table, found = main_rows(table), []
    if quantity := leading_quantity(ratios(table)):
        found.append(_comparison("test", table[table["quantity"] == quantity], methods))
    rows = table[table["quantity"] == leading_quantity(table)]
    rows = against_shell(rows[~rows["id"].isin(rows.loc[rows["method"] == "test", "id"])])
    if not ratios(rows).empty:
        found.append(_comparison("shell", rows, methods))
    return found


def against_shell(table: pd.DataFrame) -> pd.DataFrame:
    """The formulas' rows, with each shell result in the place of a test. A failure or a bound is none."""
    solved = table[(table["method"] == "shell") & (table["status"] == "ok")].assign(method="test")
    return pd.concat([solved, table[~table["method"].isin(["test", "shell", "strip"])]])


def scores(table: pd.DataFrame, methods: Mapping[str, Method], by: Sequence[str] = ()) -> list[Line]:
    """The rows of `statistics`, each with the `lowest` and the `highest` of its `ratios`, if it has any."""
    keys, pairs = [*by, "quantity", "method"], ratios(table).dropna(subset="ratio")
    pairs = pairs.sort_values("ratio", kind="stable")[[*keys, "id", "ratio", "status"]]
    ends = {
        name: {tuple(row[key] for key in keys): row for row in rows.to_dict("records")}
        for name, rows in (
            ("lowest", pairs.drop_duplicates(keys)),
            ("highest", pairs.drop_duplicates(keys, keep="last")),
        )
    }
    return [
        line
        | {name: rows.get(tuple(line[key] for key in keys)) for name, rows in ends.items()}
        | {"method": methods[line["method"]]}
        for line in statistics(table, by).to_dict("records")
    ]


def value_ranges(table: pd.DataFrame, methods: Mapping[str, Method]) -> list[Line]:
    """Each method's `lowest` and `highest` row of the leading quantity, by unit, with the counts of `scores`.

    It is what there is to show of one specimen, or of predictions that nothing can be compared with.
    """
    rows, lines = table[table["quantity"] == leading_quantity(table)], []
    for (method, unit), own in rows.groupby(["method", "unit"], sort=False):
        usable = own[own["status"].isin(["ok", "outside_limits"]) & (own["value"] > 0)]
        ordered = (own if usable.empty else usable).sort_values("value").to_dict("records")
        line = {"method": methods[str(method)], "unit": unit, "lowest": ordered[0], "highest": ordered[-1]}
        outside = int((usable["status"] == "outside_limits").sum())
        lines.append(line | {"n": len(usable), "outside_limits": outside, "left_out": len(own) - len(usable)})
    return _in_order(lines, methods)


def split(lines: Sequence[Line]) -> tuple[list[Line], list[Line]]:
    """Those to show first, and the variants. Where all the formulas are variants, they are shown first."""
    first = [line for line in lines if line["method"].group != "variant"]
    if all(line["method"].group == "analysis" for line in first):
        return list(lines), []
    return first, [line for line in lines if line["method"].group == "variant"]


def folded(table: pd.DataFrame, methods: Mapping[str, Method]) -> set[str]:
    """The ids of the variants that a summary leaves out."""
    first = {line["method"].id for line in split(value_ranges(table, methods))[0]}
    return {id for id, one in methods.items() if one.group == "variant" and id not in first}


def _comparison(reference: str, rows: pd.DataFrame, methods: Mapping[str, Method]) -> Comparison:
    lines = _in_order(scores(rows[~rows["apart"]], methods), methods)
    return Comparison(reference, rows["quantity"].iloc[0], ratios(rows), lines)


def _in_order(lines: list[Line], methods: Mapping[str, Method]) -> list[Line]:
    return sorted(lines, key=lambda line: list(methods).index(line["method"].id))
