"""`run --sensitivity`: variants of the protocol, the band that they put on a peak, and what each is worth."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from rich.console import Console

from studies.core.results import HIGH, LOW, VARIANT, Row
from studies.core.specimen import Specimen
from studies.execute.workforce import mapped
from studies.models.protocol import Protocol
from studies.run.shells import Batch, Solver

_FACTORS = {
    "imperfection_scale": (0.5, 2.0),  # about the quartiles of Schafer and Pekoz's measurements (1998)
    "hardening_scale": (0.5, 1.5),
    "friction": (0.5, 2.0),
    "assumed_size_scale": (0.5, 2.0),
}
# These act after the buckling analysis, so the prepared model cannot show them.
_IN_SOLVE = ("imperfection_scale",)
_OWN = "the study's own protocol"
_ENDS = {LOW: "band=low end", HIGH: "band=high end"}


def variants(protocol: Protocol) -> dict[str, Protocol]:
    """By a label such as "friction=0.1", each protocol with one input changed. A value stops at its bound."""
    changes: list[tuple[str, object]] = [
        (name, _bounded(name, factor * getattr(protocol, name)))
        for name, factors in _FACTORS.items()
        for factor in factors
    ]
    changes += [
        ("yielding", "sharp"),
        ("yielding", "gradual"),
        ("corner_strength", not protocol.corner_strength),
        ("screw_flexibility", 0.25),  # the ECCS's value, as recalled
    ]
    order, found = list(Protocol.model_fields), {}
    for name, value in sorted(changes, key=lambda change: order.index(change[0])):
        if value != getattr(protocol, name):
            setting = f"{value:g}" if isinstance(value, float) else str(value).lower()
            found[f"{name}={setting}"] = Protocol.model_validate(protocol.model_dump() | {name: value})
    return found


def effective_variants(
    batch: Batch, console: Console, processes: int | None = None
) -> dict[str, dict[str, Protocol]]:
    """By specimen id and then by label, the protocols that can change its result."""
    specimens, choose = (
        batch.study.specimens,
        partial(_effective, batch.solver, batch.study.protocol, batch.density),
    )
    found = mapped(choose, specimens, console, "Choosing variants", processes)
    return {one.id: chosen for one, chosen in zip(specimens, found, strict=True)}


def _effective(solver: Solver, own: Protocol, density: str, specimen: Specimen) -> dict[str, Protocol]:
    def fingerprint(protocol: Protocol) -> object:
        try:
            case = solver.model(specimen, protocol, density)
        except Exception:  # it is like no other, so that it is kept and its fault reported
            return object()
        return solver.fingerprint(case)

    usual = fingerprint(own)
    return {
        label: protocol
        for label, protocol in variants(own).items()
        if any(getattr(protocol, name) != getattr(own, name) for name in _IN_SOLVE)
        or fingerprint(protocol) != usual
    }


def _bounded(name: str, value: float) -> float:
    for bound in Protocol.model_fields[name].metadata:
        value = min(max(value, getattr(bound, "ge", -math.inf)), getattr(bound, "le", math.inf))
    return float(value)


def band_rows(peak: Row, variants: Mapping[str, Row]) -> list[Row]:
    """The two ends, and a row for each variant, from the study's own `peak` and the variants' by label."""
    runs = {_OWN: peak, **variants}
    return [
        _end(LOW, min, runs),
        _end(HIGH, max, runs),
        *(replace(row, quantity=f"{VARIANT}{label}") for label, row in variants.items()),
    ]


def _end(quantity: str, extreme: Callable[..., str], runs: Mapping[str, Row]) -> Row:
    """An end is `ok` only if no run could lie beyond it."""
    own = runs[_OWN]
    end = Row(own.id, quantity, own.method, None, "failed")
    if own.value is None:
        return replace(end, note=f"no band, since there is no result with {_OWN}")
    values = {label: row.value for label, row in runs.items() if row.value is not None}
    label = extreme(values, key=values.get)
    source = label
    if label != _OWN and own.status == "ok":
        source += f" ({100 * (values[label] / own.value - 1):+.1f} %)"
    if failed := [name for name in runs if name not in values]:
        return replace(
            end, note=f"no result with {', '.join(failed)}; of the rest, this end is from {source}"
        )
    # A run with no peak is stronger than its value: it may pass the high end, but cannot lower the low one.
    rivals = runs if quantity == HIGH else [label]
    if bounds := [name for name in rivals if runs[name].status == "no_peak"]:
        note = f"from {source}; a lower bound, since there was no peak with {', '.join(bounds)}"
        return replace(end, value=values[label], status="no_peak", note=note)
    return replace(end, value=values[label], status="ok", note=f"from {source}")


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
