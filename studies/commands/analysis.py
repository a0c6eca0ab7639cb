"""Each command from study to result folder, as the command line and the Python API share it."""

from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pandas as pd
from rich.console import Console

from studies.core.options import Solving, Units, require_units
from studies.core.progress import say
from studies.core.results import Row
from studies.inputs.study import Study
from studies.present.animations import illustrate
from studies.present.page_shapes import case_files
from studies.present.report import publish
from studies.run import shells
from studies.run.crushing import crushable, of_crushing
from studies.run.predictions import Predictions, Predictor, predictions
from studies.run.sensitivity import band_rows, effective_variants
from studies.run.shell_record import add_intervals, record_for
from studies.store.folder import Folder, claimed, default_path
from studies.store.members import member_data
from studies.store.record import Provenance, Record, coupons, entries, provenance
from studies.store.table import results_table


@dataclass(frozen=True)
class Outcome:
    """`folder` is None if nothing was saved."""

    record: Record
    table: pd.DataFrame
    folder: Folder | None


def predict(study: Study, out: Path | None, units: Units, console: Console) -> Outcome:
    """The formulas only."""
    require_units(units)
    found = predictions(study, console, formulas=True, strips=False)
    record = make_record(study, provenance("predict"), units, found, {})
    table = results_table(record)
    if out is None:
        return Outcome(record, table, None)
    with claimed(out) as folder:
        publish(record, table, folder, console)
    return Outcome(record, table, folder)


def analyse(
    study: Study,
    out: Path | None,
    units: Units,
    solving: Solving,
    console: Console,
    *,
    collapse: bool,
    sensitivity: bool = False,
) -> Outcome:
    """`run` with `collapse`, and `buckle` without. If it is stopped while solving, it saves what it has."""
    require_units(units)
    command, predictor = "run" if collapse else "buckle", Predictor(study, formulas=collapse, strips=True)
    return _solve(command, shells.shell_solver(), predictor, out, units, solving, console, sensitivity)


def crush(study: Study, out: Path | None, units: Units, solving: Solving, console: Console) -> Outcome:
    """Progressive crushing of the study's closed and built-up stub columns, beside the crush formulas."""
    require_units(units)
    predictor = Predictor(crushable(study, console), formulas=True, strips=False)
    return _solve("crush", shells.crush_solver(), predictor, out, units, solving, console)


def rebuild(path: Path, units: Units | None, console: Console) -> Outcome:
    """The table, the page and any missing animations, from the folder alone."""
    require_units(units or "si")
    Folder(path).record()  # a folder that holds no results is refused before anything is written in it
    with claimed(path) as folder:
        record = folder.record()
        record = replace(record, units=units or record.units)
        table = results_table(record)
        publish(record, table, folder, console, all_steps=True)
        illustrate(record, folder, console)
    return Outcome(record, table, folder)


def _solve(
    command: str,
    solver: shells.Solver,
    predictor: Predictor,
    out: Path | None,
    units: Units,
    solving: Solving,
    console: Console,
    sensitivity: bool = False,
) -> Outcome:
    study, made = predictor.study, provenance(command, solving.mesh, solver.version())
    track_record = record_for(study)
    with claimed(out or default_path(study.name, command)) as folder:
        batch = shells.Batch(
            study, solving.mesh, command != "buckle", solver, folder, partial(case_files, units)
        )
        variants = effective_variants(batch, console, solving.workers) if sensitivity else {}
        plan = shells.plan(batch, variants, console)
        settled = dict(plan.settled)
        try:
            with closing(
                shells.solved(batch, plan.jobs, solving, console, None, predictor.tasks())
            ) as results:
                settled.update(results)
        except KeyboardInterrupt:
            say(console, "Stopping. Finished cases are saved: the same command resumes.", "yellow")
            raise
        finally:
            if settled or not plan.jobs:  # a run that got nowhere leaves the folder as it was
                rows = {id: _shell_rows(batch, plan, id, settled) for id in plan.keys}
                found = predictor.finish(console, solving.workers, rows)
                rows = add_intervals(track_record, study, solving.mesh, rows)
                record = replace(
                    make_record(
                        study, made, units, of_crushing(found) if command == "crush" else found, rows
                    ),
                    cases=_saved(folder, plan.keys),
                    variant_cases={id: _saved(folder, keys) for id, keys in plan.variant_keys.items()},
                )
                table = results_table(record)
                publish(record, table, folder, console)
        illustrate(record, folder, console)
    return Outcome(record, table, folder)


def _shell_rows(
    batch: shells.Batch, plan: shells.Plan, id: str, settled: Mapping[str, tuple[Row, ...]]
) -> list[Row]:
    def peak(key: str) -> Row:
        return next(row for row in shells.shell_rows(batch, id, key, settled) if row.quantity == "peak")

    rows = shells.shell_rows(batch, id, plan.keys[id], settled)
    if variants := plan.variant_keys.get(id):
        rows += band_rows(peak(plan.keys[id]), {label: peak(key) for label, key in variants.items()})
    return rows


def _saved(folder: Folder, keys: Mapping[str, str]) -> dict[str, str]:
    return {name: key for name, key in keys.items() if folder.case_path(key).exists()}


def make_record(
    study: Study, made: Provenance, units: Units, found: Predictions, shell: Mapping[str, Iterable[Row]]
) -> Record:
    rows: list[Row] = []
    for id, predicted in found.rows.items():
        rows += sorted([*shell.get(id, ()), *predicted], key=lambda row: row.method != "test")
    return Record(
        provenance=made,
        name=study.name,
        title=study.title,
        credit=study.credit,
        units=units,
        protocol=study.protocol.model_dump(mode="json"),
        specimens=entries(study.name, study.specimens, study.undimensioned),
        rows=tuple(rows),
        formulas=found.formulas,
        signatures=found.signatures,
        members={one.id: member_data(one.member) for one in study.specimens},
        warnings=study.warnings,
        coupons=coupons(study.coupons),
    )
