"""The commands, from Python. Each returns a pandas table; docs/commands.md describes the arguments.

Bad input raises `InputError` (the study) or `RunError` (an option, the folder, a mesh or the cluster). A case
that fails raises nothing: it has a row whose `status` is "failed".
"""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import pandas as pd

from studies.api.calibration import CheckResult, FitResult, check, fit, register_formula, unregister_formula
from studies.api.maps import MapResult, map_formulas
from studies.commands import analysis as commands
from studies.core.errors import RunError
from studies.core.options import Mesh, Solving, Units, require_units
from studies.core.progress import console
from studies.core.specimen import Study
from studies.export.command import export
from studies.inputs import InputError, load_study
from studies.present.report import catalogue
from studies.present.report.view import view
from studies.run.sensitivity import worth
from studies.run.statistics import statistics

__all__ = [
    "CheckResult",
    "FitResult",
    "InputError",
    "MapResult",
    "RunError",
    "buckle",
    "check",
    "crush",
    "export",
    "fit",
    "list_formulas",
    "list_maps",
    "list_specimens",
    "list_studies",
    "map_formulas",
    "predict",
    "register_formula",
    "report",
    "run",
    "statistics",
    "unregister_formula",
    "view",
    "worth",
]

_Path = str | PathLike[str]


def run(
    study: _Path = "quick",
    *,
    only: str | Sequence[str] = (),
    out: _Path | None = None,
    units: Units = "si",
    mesh: Mesh = "normal",
    workers: int | None = None,
    scheduler: str | None = None,
    cluster: _Path | None = None,
    time_limit: float | None = None,
    sensitivity: bool = False,
    progress: bool = True,
) -> pd.DataFrame:
    """Tests, shell buckling and collapse, finite strips and formulas. `out` defaults to results/<study>.

    `sensitivity` adds the band that the assumed inputs put on each shell peak; `worth` summarises it.
    """
    solving, log = Solving(mesh, workers, scheduler, _path(cluster), time_limit), console(quiet=not progress)
    return commands.analyse(
        _load(study, only), _path(out), units, solving, log, collapse=True, sensitivity=sensitivity
    ).table


def buckle(
    study: _Path,
    *,
    only: str | Sequence[str] = (),
    out: _Path | None = None,
    units: Units = "si",
    mesh: Mesh = "normal",
    workers: int | None = None,
    scheduler: str | None = None,
    cluster: _Path | None = None,
    time_limit: float | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Elastic buckling only: shell modes and finite strips. `out` defaults to results/<study>-buckle."""
    solving, log = Solving(mesh, workers, scheduler, _path(cluster), time_limit), console(quiet=not progress)
    return commands.analyse(_load(study, only), _path(out), units, solving, log, collapse=False).table


def crush(
    study: _Path,
    *,
    only: str | Sequence[str] = (),
    out: _Path | None = None,
    units: Units = "si",
    mesh: Mesh = "normal",
    workers: int | None = None,
    scheduler: str | None = None,
    cluster: _Path | None = None,
    time_limit: float | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Progressive crushing of closed or built-up stub columns. `out` defaults to results/<study>-crush."""
    solving, log = Solving(mesh, workers, scheduler, _path(cluster), time_limit), console(quiet=not progress)
    return commands.crush(_load(study, only), _path(out), units, solving, log).table


def predict(
    study: _Path, *, only: str | Sequence[str] = (), out: _Path | None = None, units: Units = "si"
) -> pd.DataFrame:
    """Tests and formulas only. Nothing is written unless `out` is given."""
    return commands.predict(_load(study, only), _path(out), units, console(quiet=True)).table


def report(folder: _Path, *, units: Units | None = None) -> pd.DataFrame:
    """Rebuilds a result folder's table and report, by default in the units that it has. Solves nothing."""
    return commands.rebuild(Path(folder), units, console(quiet=True)).table


def list_studies() -> pd.DataFrame:
    """The bundled studies: name, specimens, title, credit."""
    return catalogue.studies_table()


def list_maps() -> pd.DataFrame:
    """The bundled maps: name, sweeps, title."""
    return catalogue.maps_table()


def list_specimens(
    study: _Path = "all", *, only: str | Sequence[str] = (), units: Units = "si"
) -> pd.DataFrame:
    """A study's specimens: id, series, group, test, section, and its inputs in words."""
    require_units(units)
    return catalogue.specimens_table(_load(study, only), units)


def list_formulas() -> pd.DataFrame:
    """The formulas: id, tests, title, source."""
    return catalogue.formulas_table()


def _load(study: _Path, only: str | Sequence[str]) -> Study:
    source = study if isinstance(study, str) else Path(study)
    return load_study(source, (only,) if isinstance(only, str) else tuple(only))


def _path(given: _Path | None) -> Path | None:
    return None if given is None else Path(given)
