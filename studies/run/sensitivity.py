"""What the assumed inputs are worth, from the rows that `run --sensitivity` adds to a results table."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from studies.core.protocol import Protocol
from studies.core.results import HIGH, LOW, VARIANT

_ENDS = {LOW: "band=low end", HIGH: "band=high end"}


def is_variant(table: pd.DataFrame) -> pd.Series:
    return table["quantity"].str.startswith(VARIANT)


def is_sensitivity(table: pd.DataFrame) -> pd.Series:
    """The variants, and the ends of the band."""
    return is_variant(table) | table["quantity"].isin(_ENDS)


def shell_peaks(table: pd.DataFrame) -> pd.DataFrame:
    """The shell's peak rows under the study's own protocol."""
    return table[(table["method"] == "shell") & (table["quantity"] == "peak")]


def worth(table: pd.DataFrame, by: Sequence[str] = ()) -> pd.DataFrame:
    """The change in the shell's peak, in per cent, for each `input` and `setting` and each value of `by`.

    `median`, `min` and `max` are over the `n` specimens that the setting applies to. `left_out` counts those
    for which either run failed or had no peak. The last two lines, of the input "band", are the band's ends.
    """
    rows = _changes(table)
    labels = [_ENDS.get(name, name.removeprefix(VARIANT)).split("=") for name in rows["quantity"]]
    rows = rows.assign(
        input=[name for name, _ in labels],
        setting=[setting for _, setting in labels],
        left_out=rows["change"].isna(),
    )
    found = rows.groupby([*by, "input", "setting"], sort=False, dropna=False).agg(
        n=("change", "count"),
        median=("change", "median"),
        min=("change", "min"),
        max=("change", "max"),
        left_out=("left_out", "sum"),
    )
    places = {name: place for place, name in enumerate(Protocol.model_fields)}
    return found.reset_index().sort_values(
        [*by, "input"],
        key=lambda column: column.map(places) if column.name == "input" else column,
        kind="stable",
        ignore_index=True,
    )


def bands(table: pd.DataFrame) -> list[dict[str, Any]]:
    """For each specimen with a band: its `low`, `peak` and `high` rows, and the `tested` peak or None."""
    peaks = table[table["quantity"].isin(["peak", *_ENDS]) & table["method"].isin(["shell", "test"])]
    ids = table.loc[table["quantity"] == LOW, "id"]
    rows = {(row.id, row.quantity, row.method): row for row in peaks[peaks["id"].isin(ids)].itertuples()}
    return [
        {
            "low": rows[id, LOW, "shell"],
            "peak": rows[id, "peak", "shell"],
            "high": rows[id, HIGH, "shell"],
            "tested": rows.get((id, "peak", "test")),
        }
        for id in ids
    ]


def _changes(table: pd.DataFrame) -> pd.DataFrame:
    rows, peaks = table[is_sensitivity(table)], shell_peaks(table)
    own = peaks[peaks["status"] == "ok"].set_index("id")["value"]
    value = rows["value"].where(rows["status"] == "ok")
    return rows.assign(change=100 * (value / own.reindex(rows["id"]).to_numpy() - 1))
