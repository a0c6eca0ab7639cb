"""`cfsverify map`."""

from typing import Annotated

import typer

from studies.cli.common import (
    SOME_FAILED,
    ClusterOption,
    CsvOption,
    OutOption,
    SchedulerOption,
    TimeLimitOption,
    UnitsOption,
    WorkersOption,
    plain_errors,
    print_csv,
)
from studies.core.options import Mesh
from studies.core.progress import console, say

MapArgument = Annotated[
    str,
    typer.Argument(
        metavar="STUDY", help="A bundled map (see `cfsverify list`), or a study file with sweeps."
    ),
]
SweepsOption = Annotated[
    list[str] | None, typer.Option(metavar="GLOB", help="Only the sweeps whose name matches. Repeatable.")
]
FormulaOption = Annotated[
    list[str] | None, typer.Option(metavar="GLOB", help="Map these formulas, not the study's. Repeatable.")
]
ToleranceOption = Annotated[
    str | None,
    typer.Option(metavar="SHARE", help="How far from 1 a ratio may be and still hold, as in 0.1 or 10%."),
]
SolveOption = Annotated[bool, typer.Option("--solve", help="Solve a bundled map, whose results are stored.")]
OwnMeshOption = Annotated[
    Mesh | None,
    typer.Option(help="The density of the shell mesh. By default, the study's.", case_sensitive=False),
]


def map_(
    study: MapArgument,
    only: SweepsOption = None,
    formula: FormulaOption = None,
    tolerance: ToleranceOption = None,
    solve: SolveOption = False,
    out: OutOption = None,
    csv: CsvOption = False,
    units: UnitsOption = "si",
    mesh: OwnMeshOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    cluster: ClusterOption = None,
    time_limit: TimeLimitOption = None,
) -> None:
    """Sweep parameters, and draw where each formula holds, is conservative, is unsafe or is unknown.

    A rerun resumes. A changed formula or tolerance solves nothing again.
    """
    with plain_errors():
        from studies.commands.maps import map_study
        from studies.inputs.cluster_file import read_solving
        from studies.maps.job import Choices
        from studies.maps.map_file import FINDINGS
        from studies.present.maps import show_maps
        from studies.store.folder import PAGE, TABLE

        choices = Choices(only or (), formula or (), tolerance, mesh, solve)
        solving = read_solving(mesh or "normal", workers, scheduler, cluster, time_limit)
        found = map_study(study, choices, out, units, solving, console())
        log = console(stderr=csv)
        if csv:
            print_csv(found.table)
        show_maps(found.maps, units, log)
        assert found.folder
        path = found.folder.path
        say(log, f"Tables: {path / FINDINGS}, {path / TABLE}\nReport: {path / PAGE}")
        cases = (case for sweep in found.maps.maps for case in sweep.cases)
        if (found.table["status"] == "failed").any() or any(case.status == "failed" for case in cases):
            raise typer.Exit(SOME_FAILED)
