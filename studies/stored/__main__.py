"""Solves the stored studies and maps again, whole or as a sample. A rerun resumes from results/."""

import random
from collections import defaultdict
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

from studies.cli.common import SOME_FAILED, ClusterOption, SchedulerOption, WorkersOption, plain_errors
from studies.commands import analysis as commands
from studies.commands.maps import map_study
from studies.core.errors import RunError
from studies.core.options import Solving
from studies.core.progress import console, say
from studies.inputs import bundled_maps, load_study
from studies.inputs.cluster_file import read_solving
from studies.maps.job import Choices
from studies.run import shells
from studies.store import bundled
from studies.store.folder import claimed, default_path
from studies.stored import record as shell_record

# Small beside the scatter of test over shell. In crushing, rounding can change the later folds.
TOLERANCE, CRUSHING_TOLERANCE = 0.01, 0.03
_CONFIRM_HELP = "Solve only a sample of each table, and record that this solver gives the same, if it does."
_OUTSIDE_HELP = "A folder that holds the outside test sets, to solve for the shell's record."


def main(
    names: Annotated[
        list[str] | None, typer.Argument(help="Studies, maps or `record`. By default, all.")
    ] = None,
    confirm: Annotated[bool, typer.Option("--confirm", help=_CONFIRM_HELP)] = False,
    sample: Annotated[int, typer.Option(min=1, help="Cases for each series, test and kind of section.")] = 1,
    outside: Annotated[Path | None, typer.Option(help=_OUTSIDE_HELP)] = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    cluster: ClusterOption = None,
) -> None:
    """Solve the stored studies and maps again, and replace or confirm their tables in this package."""
    known, log = [*bundled.TABLES, shell_record.NAME, *bundled_maps()], console()
    with plain_errors():
        if unknown := [name for name in names or () if name not in known]:
            raise RunError(f"{unknown[0]} is not stored; the names are {', '.join(known)}")
        solving = read_solving("normal", workers, scheduler, cluster, None)
        if outside:
            if confirm:
                raise RunError("--confirm does not solve the outside sets; leave out one of the two options")
            shell_record.outside_specimens(outside, log)  # a fault in them is found before anything is solved
        if not confirm:
            chosen = set(names or known)
            if outside or chosen & bundled.TABLES.keys():  # the record rests on the tables
                chosen.add(shell_record.NAME)
            for name in (name for name in known if name in chosen):
                renew(name, outside, solving, log)
        elif not all([is_confirmed(name, sample, solving, log) for name in names or known]):  # noqa: C419
            raise typer.Exit(SOME_FAILED)


def renew(name: str, outside: Path | None, solving: Solving, log: Console) -> None:
    if name == shell_record.NAME:
        shell_record.renew(outside, solving, log)
    elif name in bundled.TABLES:
        study = load_study(name)
        if bundled.TABLES[name] == "mean_crush":
            record = commands.crush(study, None, "si", solving, log).record
        else:
            record = commands.analyse(study, None, "si", solving, log, collapse=True).record
        bundled.store(name, record.provenance, record.rows, {}, {})
    else:
        mapped = map_study(name, Choices(solve=True), None, "si", solving, log)
        mapped.job.store(mapped.record.provenance)
    say(log, f"Done: {name}")


def is_confirmed(name: str, sample: int, solving: Solving, log: Console) -> bool:
    """Solves a seeded sample again, and records whether every status is the same and every value close."""
    table_name = name if name in bundled.TABLES else f"map-{name}"
    if not bundled.is_stored(table_name):  # the record, or a map that needs no shell
        return True
    table, study, kinds = bundled.table(table_name), load_study(name), defaultdict(list)
    for one in study.specimens:
        kinds[one.series, one.member.test, one.member.section.kind].append(one)
    draw = random.Random(name)
    chosen = [one for alike in kinds.values() for one in draw.sample(alike, min(sample, len(alike)))]
    solver = shells.crush_solver() if table.origin.crushing else shells.shell_solver()
    with claimed(default_path(name, "confirm")) as folder:
        batch = shells.Batch(replace(study, specimens=tuple(chosen)), table.origin.mesh, True, solver, folder)
        plan = shells.plan(batch, {}, log)
        settled = {**plan.settled, **dict(shells.solved(batch, plan.jobs, solving, log))}
    today = {(id, row.quantity): row for id, key in plan.keys.items() for row in settled[key]}
    changes = []
    for old in (row for row in table.rows if row.id in plan.keys and row.quantity in solver.quantities):
        new = today[old.id, old.quantity]
        if new.status != old.status:
            changes.append(float("inf"))
            say(log, f"{old.id}, {old.quantity}: {old.status} is now {new.status} ({new.note})")
        elif new.value and old.value:
            changes.append(abs(change := new.value / old.value - 1))
            say(log, f"{old.id}, {old.quantity}: {100 * change:+.2f} %")
    tolerance = CRUSHING_TOLERANCE if table.origin.crushing else TOLERANCE
    confirmation = None
    if changes and max(changes) <= tolerance:
        date = datetime.now(UTC).date().isoformat()
        confirmation = bundled.Confirmation(date, len(chosen), round(max(changes), 5))
    bundled.record_confirmation(table_name, solver.version(), confirmation)
    verdict = "is confirmed" if confirmation else "is NOT confirmed"
    say(log, f"{name} {verdict} within {100 * tolerance:g} % for solver {solver.version()}")
    return confirmation is not None


if __name__ == "__main__":
    typer.run(main)
