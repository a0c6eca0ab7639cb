"""Solves the stored studies and maps again, and replaces their tables. A rerun resumes from results/."""

from typing import Annotated

import typer

from studies.cli.common import ClusterOption, SchedulerOption, WorkersOption, plain_errors
from studies.commands import analysis as commands
from studies.commands.maps import store_map
from studies.core.errors import RunError
from studies.core.options import Solving
from studies.core.progress import console, say
from studies.inputs import bundled_maps, load_study
from studies.store.bundled import TABLES, store


def regenerate(
    names: Annotated[list[str] | None, typer.Argument(help="Studies or maps. By default, all.")] = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    cluster: ClusterOption = None,
) -> None:
    """Solve the stored studies and maps again, and replace their tables in this package."""
    known, log = [*TABLES, *bundled_maps()], console()
    with plain_errors():
        if unknown := [name for name in names or () if name not in known]:
            raise RunError(f"{unknown[0]} is not stored; the names are {', '.join(known)}")
        solving = Solving(workers=workers, scheduler=scheduler, cluster=cluster)
        for name in names or known:
            if name not in TABLES:
                store_map(name, None, solving, log)
            elif TABLES[name] == "mean_crush":
                store(commands.crush(load_study(name), None, "si", solving, log).record)
            else:
                store(commands.analyse(load_study(name), None, "si", solving, log, collapse=True).record)
            say(log, f"Done: {name}")


if __name__ == "__main__":
    typer.run(regenerate)
