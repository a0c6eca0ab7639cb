"""Tested over predicted values, and their statistics."""

from collections.abc import Sequence

import pandas as pd

from studies.core.results import HIGH, INTERVAL, LOW


def ratios(table: pd.DataFrame) -> pd.DataFrame:
    """The predictions that have a test to compare with, with the columns `tested` and `ratio` added.

    The ratio is missing where the prediction is no strength: failed, a lower bound, or not positive.
    """
    is_test = table["method"] == "test"
    tested = table.loc[is_test, ["id", "quantity", "value"]].rename(columns={"value": "tested"})
    pairs = table[~is_test].merge(tested, on=["id", "quantity"])
    usable = pairs["status"].isin(["ok", "outside_limits"]) & (pairs["value"] > 0)
    return pairs.assign(ratio=pairs["tested"] / pairs["value"].where(usable))


def statistics(table: pd.DataFrame, by: Sequence[str] = ()) -> pd.DataFrame:
    """Test/prediction for each quantity and method of a results table, and each value of the columns `by`.

    `n` counts the ratios, of which `outside_limits` are outside their formula's limits. `cov` is their sample
    standard deviation (n - 1) over their mean. `left_out` counts the predictions that give no ratio: failed,
    a lower bound (`no_peak`), or not positive.
    """
    pairs = ratios(table)
    counted = pairs["ratio"].notna()
    pairs = pairs.assign(outside=counted & (pairs["status"] == "outside_limits"), left_out=~counted)
    found = pairs.groupby([*by, "quantity", "method"], sort=False, dropna=False).agg(
        n=("ratio", "count"),
        mean=("ratio", "mean"),
        cov=("ratio", "std"),
        min=("ratio", "min"),
        max=("ratio", "max"),
        outside_limits=("outside", "sum"),
        left_out=("left_out", "sum"),
    )
    found["cov"] /= found["mean"]
    return in_reading_order(found.reset_index(), by)


def is_interval(table: pd.DataFrame) -> pd.Series:
    """The ends of the shell's 90 % intervals."""
    return table["quantity"].str.endswith(INTERVAL) & (table["method"] == "shell")


def shell_crushing(table: pd.DataFrame) -> pd.DataFrame:
    """The shell's mean crushing loads."""
    return table[(table["method"] == "shell") & (table["quantity"] == "mean_crush")]


def in_reading_order(table: pd.DataFrame, by: Sequence[str] = ()) -> pd.DataFrame:
    """Sorted by `by` as first met, then with peak loads first, and the analyses ahead of the formulas.

    Where shell models were crushed, the mean crushing load comes before the peak.
    """
    leaders = {"quantity": ["peak", LOW, HIGH, "buckling"], "method": ["test", "shell", "strip"]}
    if not shell_crushing(table).empty:
        leaders["quantity"].insert(0, "mean_crush")

    def rank(column: pd.Series) -> pd.Series:
        found = column.unique().tolist()
        if column.name == "quantity":
            found.sort(key=lambda quantity: not quantity.startswith("buckling"))
        order = dict.fromkeys([*leaders.get(str(column.name), []), *found])
        return column.map({value: place for place, value in enumerate(order)})

    return table.sort_values([*by, "quantity", "method"], key=rank, kind="stable", ignore_index=True)
