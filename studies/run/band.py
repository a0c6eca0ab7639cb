"""The band that a specimen's variants put on its peak, as result rows."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from studies.core.results import HIGH, LOW, VARIANT, Row

_OWN = "the study's own protocol"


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
