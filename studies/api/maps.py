"""Maps, from Python. docs/maps.md describes the arguments and the tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import pandas as pd

from studies.core.options import Mesh, Units
from studies.core.progress import console
from studies.inputs.cluster_file import read_solving

_Path = str | PathLike[str]


@dataclass(frozen=True, eq=False)
class MapResult:
    """The tables of map.csv, map-cases.csv and results.csv, and the folder that holds them."""

    findings: pd.DataFrame
    cases: pd.DataFrame
    results: pd.DataFrame
    folder: Path


def map_formulas(
    study: _Path,
    *,
    only: str | Sequence[str] = (),
    formulas: str | Sequence[str] = (),
    tolerance: float | None = None,
    solve: bool = False,
    out: _Path | None = None,
    units: Units = "si",
    mesh: Mesh | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    cluster: _Path | None = None,
    time_limit: float | None = None,
    progress: bool = True,
) -> MapResult:
    """Maps where each formula holds over a study's sweeps. `out` defaults to results/<study>-map.

    `only` chooses sweeps by name. `formulas`, `tolerance` and `mesh` replace the study file's.
    A bundled map uses its stored shell results, unless told to `solve`.
    """
    from studies.commands import maps as command
    from studies.maps import tables
    from studies.maps.job import Choices

    choices = Choices(_patterns(only), _patterns(formulas), tolerance, mesh, solve)
    solving = read_solving(mesh or "normal", workers, scheduler, cluster or None, time_limit)
    folder, log = None if out is None else Path(out), console(quiet=not progress)
    found = command.map_study(study, choices, folder, units, solving, log)
    assert found.folder
    summary, cases = tables.findings(found.maps, units), tables.cases(found.maps, units)
    return MapResult(summary, cases, found.table, found.folder.path)


def _patterns(given: str | Sequence[str]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given)
