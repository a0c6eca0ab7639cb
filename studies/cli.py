"""The `cfsverify` command. What is heavy is imported by the command that needs it, so `--help` is quick."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from studies.running.errors import RunError, SchedulerLost
from studies.running.options import Mesh, Solving, Units
from studies.running.progress import console, say

if TYPE_CHECKING:
    import pandas as pd

    from studies.running.commands import Outcome
    from studies.specimen import Study

BAD_INPUT, SOME_FAILED, INTERRUPTED = 2, 3, 130

_STUDY = "A bundled name (see `cfsverify list`), a specimen table (.csv, .xlsx) or a study file (.toml)."
_UNITS = "si: mm, MPa, kN, kN-m. us: in, ksi, kip, kip-in."
StudyArgument = Annotated[str, typer.Argument(metavar="STUDY", help=_STUDY)]
OnlyOption = Annotated[
    list[str] | None, typer.Option(metavar="GLOB", help="Only the specimens whose id matches. Repeatable.")
]
OutOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The result folder. By default, one under results/.")
]
CsvOption = Annotated[bool, typer.Option("--csv", help="Print the table alone, as CSV, on standard output.")]
UnitsOption = Annotated[Units, typer.Option(help=_UNITS, case_sensitive=False)]
MeshOption = Annotated[Mesh, typer.Option(help="The density of the shell mesh.", case_sensitive=False)]
WorkersOption = Annotated[
    int | None, typer.Option(metavar="N", help="Local worker processes. By default, one for each core.")
]
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Solve on the running Dask cluster at this address.")
]
SensitivityOption = Annotated[
    bool,
    typer.Option(
        "--sensitivity",
        help="Also vary each assumed input, for a band on each shell peak. Up to 10 more cases a specimen.",
    ),
]

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit status: 0 done; 2 bad input; 3 some cases failed and the rest were saved; 130 interrupted.",
)


def _show_version(asked: bool) -> None:
    if asked:
        print("cfsverify", version("cfsverify"))
        raise typer.Exit


@app.callback()
def _cfsverify(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Set cold-formed steel design formulas beside tests and shell models."""


@app.command(short_help="Solve the shell models, and compare with tests and formulas.")
def run(
    study: StudyArgument = "quick",
    only: OnlyOption = None,
    out: OutOption = None,
    csv: CsvOption = False,
    units: UnitsOption = "si",
    mesh: MeshOption = "normal",
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    sensitivity: SensitivityOption = False,
) -> None:
    """Mesh, buckle, collapse, evaluate the formulas, compare and report. A rerun resumes."""
    with _plain_errors():
        from studies.running.commands import analyse

        solving, loaded = Solving(mesh, workers, scheduler), _load(study, only)
        _finish(analyse(loaded, out, units, solving, console(), collapse=True, sensitivity=sensitivity), csv)


@app.command()
def predict(
    study: StudyArgument,
    only: OnlyOption = None,
    out: OutOption = None,
    csv: CsvOption = False,
    units: UnitsOption = "si",
) -> None:
    """Evaluate the formulas only. With --csv and no --out, nothing is saved."""
    with _plain_errors():
        from studies.running import commands
        from studies.running.folder import default_path

        loaded = _load(study, only)
        folder = out if out or csv else default_path(loaded.name, "predict")
        _finish(commands.predict(loaded, folder, units, console()), csv)


@app.command()
def buckle(
    study: StudyArgument,
    only: OnlyOption = None,
    out: OutOption = None,
    csv: CsvOption = False,
    units: UnitsOption = "si",
    mesh: MeshOption = "normal",
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Elastic buckling only: shell modes and finite strips."""
    with _plain_errors():
        from studies.running.commands import analyse

        solving = Solving(mesh, workers, scheduler)
        _finish(analyse(_load(study, only), out, units, solving, console(), collapse=False), csv)


@app.command()
def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.")],
    csv: CsvOption = False,
    units: Annotated[
        Units | None, typer.Option(help=f"{_UNITS} By default, as they are.", case_sensitive=False)
    ] = None,
) -> None:
    """Rebuild a result folder's table, report and missing pictures. Solves nothing."""
    with _plain_errors():
        from studies.running.commands import rebuild

        _finish(rebuild(folder, units, console()), csv)


@app.command("list", short_help="List the bundled studies, specimens and formulas.")
def list_(
    study: Annotated[str | None, typer.Argument(metavar="[STUDY]", help=_STUDY)] = None,
    only: OnlyOption = None,
    csv: CsvOption = False,
    units: UnitsOption = "si",
) -> None:
    """List the bundled studies, specimens and formulas; or one study's specimens, with their inputs."""
    with _plain_errors():
        from studies.report import catalogue, terminal

        specimens = catalogue.specimens_table(_load(study or "all", only), units)
        if csv:
            _print_csv(specimens)
        elif study or only:
            terminal.show_specimens(specimens, console(stderr=False))
        else:
            tables = catalogue.studies_table(), specimens, catalogue.formulas_table()
            terminal.show_catalogue(*tables, console(stderr=False))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):  # an id must not stop a terminal that cannot show it
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="replace")
    app(prog_name="cfsverify")


def _load(study: str, only: list[str] | None) -> "Study":
    from studies.inputs import InputError, load_study

    try:
        return load_study(study, tuple(only or ()))
    except InputError as error:
        raise RunError(str(error)) from None


def _finish(outcome: "Outcome", csv: bool) -> None:
    from studies.report import terminal
    from studies.running.folder import PAGE, TABLE

    record, table, folder = outcome.record, outcome.table, outcome.folder
    log = console(stderr=csv)
    if csv:
        _print_csv(table)
    else:
        if folder and record.provenance.command == "buckle":
            terminal.show_modes(record, folder, log)
        terminal.summarise(record, table, log)
    terminal.show_cautions(record, table, log)
    if folder:
        say(log, f"Table:  {folder.path / TABLE}\nReport: {folder.path / PAGE}")
    if (table["status"] == "failed").any():
        raise typer.Exit(SOME_FAILED)


def _print_csv(table: "pd.DataFrame") -> None:
    from studies.report.table import csv_bytes

    sys.stdout.buffer.write(csv_bytes(table))
    sys.stdout.buffer.flush()


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (RunError, OSError) as error:
        say(console(), f"Error: {error}", "red")
        raise typer.Exit(SOME_FAILED if isinstance(error, SchedulerLost) else BAD_INPUT) from None
    except KeyboardInterrupt:
        raise typer.Exit(INTERRUPTED) from None
