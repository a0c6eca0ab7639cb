"""The commands, from Python. Tables are pandas ones, with the columns that docs/results.md gives.

These arguments mean the same in every function:
    study: a bundled name, or the path of a specimen table or a study file.
    only: patterns for the ids to keep, such as "1A*".
    out: the result folder.
    units: "si" for mm, MPa, kN and kN-m, or "us" for in, ksi, kip and kip-in.
    mesh: "coarse", "normal" or "fine".
    workers, scheduler, cluster: a number of local processes, a running Dask scheduler, or a cluster file.
    time_limit: the seconds after which a case fails.
    progress: whether to show progress on standard error.

Bad input raises `InputError` (the study) or `RunError` (an option, the folder, a mesh or the cluster). A case
that fails raises nothing: it has a row whose `status` is "failed". `load` opens a result folder, for the
curves, shapes and plots of its specimens.
"""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import pandas as pd

from studies.api.calibration import CheckResult, FitResult, check, fit, register_formula, unregister_formula
from studies.api.maps import MapResult, map_formulas
from studies.api.results import Results, SpecimenResult, load
from studies.commands import analysis as commands
from studies.commands import explanation
from studies.core.errors import RunError
from studies.core.options import Mesh, Units, require_units, several
from studies.core.progress import console
from studies.export.command import export
from studies.inputs import InputError, load_study
from studies.inputs.cluster_file import read_solving
from studies.inputs.study import Study
from studies.present import catalogue
from studies.present.explanation import steps_table
from studies.present.view import view
from studies.run.sensitivity import worth
from studies.run.statistics import statistics

__all__ = [
    "CheckResult",
    "FitResult",
    "InputError",
    "MapResult",
    "Results",
    "RunError",
    "SpecimenResult",
    "buckle",
    "check",
    "crush",
    "explain",
    "export",
    "fit",
    "list_formulas",
    "list_maps",
    "list_specimens",
    "list_studies",
    "load",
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

    >>> table = run("pan-1991", only="3B1A", mesh="coarse", workers=1, progress=False)
    >>> table.query("method == 'shell' and quantity == 'peak'")[["unit", "status"]].values.tolist()
    [['kN-m', 'ok']]
    """
    solving, log = read_solving(mesh, workers, scheduler, cluster, time_limit), console(quiet=not progress)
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
    """Elastic buckling only: shell modes and finite strips. `out` defaults to results/<study>-buckle.

    >>> table = buckle("pan-1991", only="3B1A", mesh="coarse", workers=1, progress=False)
    >>> table.query("method == 'shell'")["quantity"].tolist()[:2]
    ['buckling', 'buckling_mode_1']
    """
    solving, log = read_solving(mesh, workers, scheduler, cluster, time_limit), console(quiet=not progress)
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
    """Progressive crushing of closed or built-up stub columns. `out` defaults to results/<study>-crush.

    >>> crush("rogers-1996", progress=False)
    Traceback (most recent call last):
    studies.core.errors.RunError: ...not a stub column...
    """
    solving, log = read_solving(mesh, workers, scheduler, cluster, time_limit), console(quiet=not progress)
    return commands.crush(_load(study, only), _path(out), units, solving, log).table


def predict(
    study: _Path, *, only: str | Sequence[str] = (), out: _Path | None = None, units: Units = "si"
) -> pd.DataFrame:
    """Tests and formulas only. Nothing is written unless `out` is given.

    >>> predict("pan-1991", only="3A0A", units="us").values[0, :5].tolist()
    ['3A0A', 'peak', 'test', 15.29, 'kip-in']
    """
    return commands.predict(_load(study, only), _path(out), units, console(quiet=True)).table


def explain(
    study: _Path,
    *,
    only: str | Sequence[str],
    formula: str | Sequence[str] | None = None,
    out: _Path | None = None,
    units: Units = "si",
) -> pd.DataFrame:
    """The calculation of each `formula`, by default of all that apply, with a row for each step.

    The columns are id, formula, part, clause, symbol, meaning, equation, numbers, condition, value and unit.
    Steps are in N, mm and MPa, or in kip, in and ksi. A formula's last part, "Result", is as in `predict`.
    `out` saves a page with the drawings: it is an .html file, or a folder.

    >>> steps = explain("beshara-2000", only="C-120-7-30-ETF", formula="aisi-s100-16-crippling")
    >>> steps[["symbol", "clause", "unit"]].values[-2:].tolist()
    [['Pn', 'S100-16 G5', 'N'], ['peak', '', 'kN']]
    """
    loaded = _load(study, only)
    workings = explanation.explain(loaded, several(formula or ()), units)
    if out is not None:
        explanation.save_page(loaded, workings, units, Path(out))
    return steps_table(workings, units)


def report(folder: _Path, *, units: Units | None = None) -> pd.DataFrame:
    """Rebuilds a result `folder`'s table and report, by default in the units that it has. Solves nothing.

    >>> _ = predict("beshara-2000", only="C-120-7-30-ETF", out="one", units="us")
    >>> set(report("one")["unit"])
    {'kip'}
    """
    return commands.rebuild(Path(folder), units, console(quiet=True)).table


def list_studies() -> pd.DataFrame:
    """The bundled studies: name, specimens, title, credit.

    >>> "pan-1993" in list_studies()["name"].tolist()
    True
    """
    return catalogue.studies_table()


def list_maps() -> pd.DataFrame:
    """The bundled maps: name, sweeps, title.

    >>> list_maps()["name"].iloc[0]
    'effective-width'
    """
    return catalogue.maps_table()


def list_specimens(
    study: _Path = "all", *, only: str | Sequence[str] = (), units: Units = "si"
) -> pd.DataFrame:
    """A study's specimens: id, series, group, test, section, and its inputs in words.

    >>> list_specimens(only="3A0A")[["series", "test", "section"]].values.tolist()
    [['pan-1991', 'bending', 'hat']]
    """
    require_units(units)
    return catalogue.specimens_table(_load(study, only), units)


def list_formulas() -> pd.DataFrame:
    """The formulas: id, tests, title, source.

    >>> "aisi-s100-16-crippling" in list_formulas()["id"].tolist()
    True
    """
    return catalogue.formulas_table()


def _load(study: _Path, only: str | Sequence[str]) -> Study:
    source = study if isinstance(study, str) else Path(study)
    return load_study(source, several(only))


def _path(given: _Path | None) -> Path | None:
    return None if given is None else Path(given)
