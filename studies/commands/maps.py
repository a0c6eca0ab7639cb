"""`map`, from study to result folder, as the command line and the Python API share it."""

from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path

from rich.console import Console
from threadpoolctl import threadpool_limits

from studies.commands.analysis import Outcome, make_record
from studies.core.options import Solving, Units, require_units
from studies.core.progress import say
from studies.inputs import bundled_maps, load_study
from studies.maps.job import Choices, MapJob, map_job
from studies.maps.map_file import MAP_FILE, MARKS, MapFile, read
from studies.present.page_shapes import case_files
from studies.present.report import publish
from studies.run.shell_record import add_intervals
from studies.store.folder import Folder, claimed, default_path
from studies.store.record import provenance
from studies.store.table import results_table


@dataclass(frozen=True)
class Mapped(Outcome):
    maps: MapFile
    job: MapJob


def map_study(
    source: str | PathLike[str],
    choices: Choices,
    out: Path | None,
    units: Units,
    solving: Solving,
    console: Console,
) -> Mapped:
    """If it is stopped while solving, it maps what it has, with gaps for the rest."""
    require_units(units)
    job = map_job(load_study(source), choices, console)
    is_bundled = isinstance(source, str) and source.lower() in bundled_maps()
    with claimed(out or default_path(job.study.name, "map"), MARKS) as folder, threadpool_limits(1):
        read(folder.path / MAP_FILE, MapFile)  # a map of a later format is refused, and not replaced
        try:
            if choices.solve or not is_bundled or not job.recall(console):
                job.solve(folder, solving, console, partial(case_files, units))
        except BaseException as error:
            if isinstance(error, KeyboardInterrupt):
                say(console, "Stopping. Finished cases are saved: the same command resumes.", "yellow")
            if job.keys:  # a run that got nowhere leaves the folder as it was
                _publish(job, units, folder, console)
            raise
        return _publish(job, units, folder, console)


def _publish(job: MapJob, units: Units, folder: Folder, console: Console) -> Mapped:
    study, found = job.predictions()
    solvers = ", ".join(sorted(job.solvers))
    made = provenance("map", job.plan.mesh, solvers) if solvers else provenance("map")
    rows = add_intervals(job.domains[0].record, study, job.plan.mesh, job.rows)
    record = replace(make_record(study, made, units, found, rows), cases=job.keys)
    maps, table = job.save(folder, made.created, units), results_table(record)
    publish(record, table, folder, console)
    return Mapped(record, table, folder, maps, job)
