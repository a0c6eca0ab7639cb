"""What the commands share: their options, their exit statuses and their way of ending."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from studies.core.errors import SchedulerLost, UserError
from studies.core.options import Mesh, Units
from studies.core.progress import console, say

if TYPE_CHECKING:
    import pandas as pd

    from studies.commands.analysis import Outcome
    from studies.inputs.study import Study

BAD_INPUT, SOME_FAILED, INTERRUPTED = 2, 3, 130

STUDY_HELP = "A bundled name (see `cfsverify list`), a specimen table (.csv, .xlsx) or a study file (.toml)."
UNITS_HELP = "si: mm, MPa, kN, kN-m. us: in, ksi, kip, kip-in."
StudyArgument = Annotated[str, typer.Argument(metavar="STUDY", help=STUDY_HELP)]
OnlyOption = Annotated[
    list[str] | None, typer.Option(metavar="GLOB", help="Only the specimens whose id matches. Repeatable.")
]
OutOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The result folder. By default, one under results/.")
]
CsvOption = Annotated[bool, typer.Option("--csv", help="Print the table alone, as CSV, on standard output.")]
AllOption = Annotated[
    bool, typer.Option("--all", help="Print every formula, series and quantity, in place of the summary.")
]
UnitsOption = Annotated[Units, typer.Option(help=UNITS_HELP, case_sensitive=False)]
MeshOption = Annotated[Mesh, typer.Option(help="The density of the shell mesh.", case_sensitive=False)]
WorkersOption = Annotated[
    int | None, typer.Option(metavar="N", help="Local worker processes. By default, one for each core.")
]
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Solve on the running Dask cluster at this address.")
]
ClusterOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Start Slurm, PBS, LSF or SGE workers, as FILE says."),
]
TimeLimitOption = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="Fail any case that takes longer than this.")
]
FolderArgument = Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.")]


def load(study: str, only: list[str] | None) -> "Study":
    from studies.inputs import load_study

    return load_study(study, tuple(only or ()))


def finish(outcome: "Outcome", csv: bool, everything: bool = False) -> None:
    from studies.present import terminal
    from studies.store.folder import PAGE, TABLE

    record, table, folder = outcome.record, outcome.table, outcome.folder
    log = console(stderr=csv)
    if csv:
        print_csv(table)
    else:
        if folder and record.provenance.command == "buckle":
            terminal.show_modes(record, folder, log, everything)
        (terminal.show_all if everything else terminal.summarise)(record, table, log)
    terminal.show_cautions(record, table, log, everything or csv)
    if not (everything or csv):
        say(log, "--all shows every formula, series and quantity.", "dim")
    if folder:
        say(log, f"Table:  {folder.path / TABLE}\nReport: {folder.path / PAGE}")
    if (table["status"] == "failed").any():
        raise typer.Exit(SOME_FAILED)


def print_csv(table: "pd.DataFrame") -> None:
    from studies.store.table import csv_bytes

    sys.stdout.buffer.write(csv_bytes(table))
    sys.stdout.buffer.flush()


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (UserError, OSError) as error:
        say(console(), f"Error: {error}", "red")
        raise typer.Exit(SOME_FAILED if isinstance(error, SchedulerLost) else BAD_INPUT) from None
    except KeyboardInterrupt:
        raise typer.Exit(INTERRUPTED) from None
