"""`cfsverify export`."""

from pathlib import Path
from typing import Annotated

import typer

from studies.cli.common import (
    SOME_FAILED,
    CsvOption,
    MeshOption,
    OnlyOption,
    StudyArgument,
    load,
    plain_errors,
    print_csv,
)
from studies.core.options import Units
from studies.core.progress import console, say
from studies.export import Format

_OUT_HELP = "The folder for the files. By default, one under results/."
_UNITS_HELP = "si: mm, N, MPa. us: in, kip, ksi."
_SOLVE_HELP = (
    "Collapse each model here first, to pick the weakest sign of its imperfection and size its step."
)


def export(
    study: StudyArgument,
    to: Annotated[Format, typer.Option(help="The program or the format.", case_sensitive=False)],
    only: OnlyOption = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help=_OUT_HELP)] = None,
    csv: CsvOption = False,
    units: Annotated[Units, typer.Option(help=_UNITS_HELP, case_sensitive=False)] = "si",
    mesh: MeshOption = "normal",
    solve: Annotated[bool, typer.Option(help=_SOLVE_HELP)] = True,
) -> None:
    """Write each specimen's model: as decks, DIR/<id>.inp for collapse and DIR/<id>-buckle.inp for buckling,
    or as an imperfect mesh, DIR/<id>.vtu or DIR/<id>.msh."""
    with plain_errors():
        from studies.export.command import export_study

        table = export_study(load(study, only), to, out, units, mesh, solve, console())
        failed = table[table["status"] == "failed"].drop_duplicates("id")
        if csv:
            print_csv(table)
        else:
            for file, note in table.loc[table["status"] == "ok", ["file", "note"]].to_numpy():
                say(console(stderr=False), f"{file}  ({note})" if note else file)
        for id, note in failed[["id", "note"]].to_numpy():
            say(console(), f"{id} failed: {note}", "red")
        if to == "abaqus":
            say(console(), "These decks have not been run in Abaqus: run a datacheck first.", "yellow")
        if len(failed):
            raise typer.Exit(SOME_FAILED)
