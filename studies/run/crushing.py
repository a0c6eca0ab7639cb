"""The part of a study, and of its predictions, that crushing concerns."""

from collections import defaultdict
from dataclasses import replace

from rich.console import Console

from studies.core.errors import RunError
from studies.core.progress import say
from studies.core.results import Row
from studies.inputs.study import Study
from studies.models.crushing.scope import bad_stroke, why_not_crushed
from studies.run.predictions import Predictions

_NAMED = 5  # ids in a message


def crushable(study: Study, console: Console) -> Study:
    """Says which specimens are left out. Raises `RunError` if none is left, or a stroke is too long."""
    by_reason = defaultdict(list)
    for specimen in study.specimens:
        by_reason[why_not_crushed(specimen.member)].append(specimen)
    kept = tuple(by_reason.pop(None, ()))
    left_out = "; ".join(f"{_named([one.id for one in found])} ({why})" for why, found in by_reason.items())
    if not kept:
        raise RunError(f"crush takes closed or built-up stub columns, and {study.name} has none: {left_out}")
    if faults := [f"{one.id}: {fault}" for one in kept if (fault := bad_stroke(one.member))]:
        raise RunError("\n".join(faults))
    if left_out:
        say(console, f"Not crushed: {left_out}", "yellow")
    return replace(study, specimens=kept, undimensioned=())


def of_crushing(found: Predictions) -> Predictions:
    """The tests, the formulas for the mean crushing load, and any formula that failed, which may be one."""

    def wanted(row: Row) -> bool:
        tested = row.method == "test" and row.quantity == "peak"
        return tested or row.quantity == "mean_crush" or row.status == "failed"

    rows = {id: list(filter(wanted, each)) for id, each in found.rows.items()}
    used = {row.method for each in rows.values() for row in each}
    return Predictions(rows, formulas={id: cited for id, cited in found.formulas.items() if id in used})


def _named(ids: list[str]) -> str:
    return ", ".join(ids[:_NAMED]) + (f" and {len(ids) - _NAMED} more" if ids[_NAMED:] else "")
