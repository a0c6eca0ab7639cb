"""The commands that take a study to a table of results."""

from pathlib import Path
from typing import Annotated

import typer

from studies.cli.common import (
    SOME_FAILED,
    STUDY_HELP,
    UNITS_HELP,
    AllOption,
    ClusterOption,
    CsvOption,
    FolderArgument,
    MeshOption,
    OnlyOption,
    OutOption,
    SchedulerOption,
    StudyArgument,
    TimeLimitOption,
    UnitsOption,
    WorkersOption,
    finish,
    load,
    plain_errors,
    print_csv,
)
from studies.core.options import Units
from studies.core.progress import console, say

SensitivityOption = Annotated[
    bool,
    typer.Option(
        "--sensitivity",
        help="Also vary each assumed input, for a band on each shell peak. Up to 10 more cases a specimen.",
    ),
]


def run(
    study: StudyArgument = "quick",
    only: OnlyOption = None,
    out: OutOption = None,
    csv: CsvOption = False,
    units: UnitsOption = "si",
    mesh: MeshOption = "normal",
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    cluster: ClusterOption = None,
    time_limit: TimeLimitOption = None,
    sensitivity: SensitivityOption = False,
    everything: AllOption = False,
) -> None:
    """Mesh, buckle, collapse, evaluate the formulas, compare and report. A rerun resumes."""
    with plain_errors():
        from studies.commands.analysis import analyse
        from studies.inputs.cluster_file import read_solving

        solving, loaded = read_solving(mesh, workers, scheduler, cluster, time_limit), load(study, only)
        finish(
            analyse(loaded, out, units, solving, console(), collapse=True, sensitivity=sensitivity),
            csv,
            everything,
        )


def predict(
    study: StudyArgument,
    only: OnlyOption = None,
    out: OutOption = None,
    csv: CsvOption = False,
    units: UnitsOption = "si",
    everything: AllOption = False,
) -> None:
    """Evaluate the formulas only. With --csv and no --out, nothing is saved."""
    with plain_errors():
        from studies.commands import analysis as commands
        from studies.store.folder import default_path

        loaded = load(study, only)
        folder = out if out or csv else default_path(loaded.name, "predict")
        finish(commands.predict(loaded, folder, units, console()), csv, everything)


def explain(
    study: StudyArgument,
    only: Annotated[list[str], typer.Option(metavar="ID", help="A specimen, or a glob. Repeatable.")],
    formula: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="A formula. Repeatable. By default, all that apply."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="Save a page, with drawings: an .html file, or a folder."),
    ] = None,
    csv: CsvOption = False,
    units: UnitsOption = "si",
) -> None:
    """Show each formula's calculation: clause, equation, numbers put in, result and unit."""
    with plain_errors():
        from studies.commands import explanation as commands
        from studies.core.specimen import warning_lines
        from studies.present.explanation import show_steps, steps_table
        from studies.present.layout import show_text

        loaded, log = load(study, only), console(stderr=csv)
        workings = commands.explain(loaded, formula or (), units)
        saved = out and commands.save_page(loaded, workings, units, out)
        if csv:
            print_csv(steps_table(workings, units))
        else:
            show_steps(workings, units, log)
        for line in warning_lines(
            loaded.warnings, ((one.id, commands.cautions(one)) for one in loaded.specimens)
        ):
            show_text(log, line, "yellow")
        if saved:
            say(log, f"Page: {saved}")
        if any(each.explanation is None for each in workings):
            raise typer.Exit(SOME_FAILED)


def buckle(
    study: StudyArgument,
    only: OnlyOption = None,
    out: OutOption = None,
    csv: CsvOption = False,
    units: UnitsOption = "si",
    mesh: MeshOption = "normal",
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    cluster: ClusterOption = None,
    time_limit: TimeLimitOption = None,
    everything: AllOption = False,
) -> None:
    """Elastic buckling only: shell modes and finite strips."""
    with plain_errors():
        from studies.commands.analysis import analyse
        from studies.inputs.cluster_file import read_solving

        solving = read_solving(mesh, workers, scheduler, cluster, time_limit)
        finish(analyse(load(study, only), out, units, solving, console(), collapse=False), csv, everything)


def crush(
    study: StudyArgument,
    only: OnlyOption = None,
    out: OutOption = None,
    csv: CsvOption = False,
    units: UnitsOption = "si",
    mesh: MeshOption = "normal",
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    cluster: ClusterOption = None,
    time_limit: TimeLimitOption = None,
    everything: AllOption = False,
) -> None:
    """Fold closed or built-up stub columns through a stroke, under a platen or a drop mass."""
    with plain_errors():
        from studies.commands import analysis as commands
        from studies.inputs.cluster_file import read_solving

        solving = read_solving(mesh, workers, scheduler, cluster, time_limit)
        finish(commands.crush(load(study, only), out, units, solving, console()), csv, everything)


def report(
    folder: FolderArgument,
    csv: CsvOption = False,
    units: Annotated[
        Units | None, typer.Option(help=f"{UNITS_HELP} By default, as they are.", case_sensitive=False)
    ] = None,
    everything: AllOption = False,
) -> None:
    """Rebuild a result folder's table, report and missing pictures. Solves nothing."""
    with plain_errors():
        from studies.commands.analysis import rebuild

        finish(rebuild(folder, units, console()), csv, everything)


def list_(
    study: Annotated[str | None, typer.Argument(metavar="[STUDY]", help=STUDY_HELP)] = None,
    only: OnlyOption = None,
    csv: CsvOption = False,
    units: UnitsOption = "si",
    everything: Annotated[
        bool, typer.Option("--all", help="With no STUDY, also print every specimen's id and every formula.")
    ] = False,
) -> None:
    """List the bundled studies, maps and code rules; or one study's specimens, with their inputs."""
    with plain_errors():
        from studies.present import catalogue, listing

        loaded = load(study or "all", only)
        if csv:
            print_csv(catalogue.specimens_table(loaded, units))
        elif study or only:
            listing.show_specimens(loaded, units, console(stderr=False))
        else:
            listing.show_catalogue(loaded, console(stderr=False), everything)
