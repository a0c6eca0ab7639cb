"""Maps, from Python. docs/maps.md describes the arguments and the tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import pandas as pd

from studies.core.options import Mesh, Units, several
from studies.core.progress import console
from studies.inputs.cluster_file import read_solving

_Path = str | PathLike[str]


@dataclass(frozen=True, eq=False)
class MapResult:
    """What `map_formulas` found. Dimensions and loads are in its `units`; ratios and shares have none.

    Attributes:
        findings: map.csv, with a line for each sweep and formula.
        cases: map-cases.csv, with a line for each sweep, formula and sampled point.
        results: results.csv, with the shell's and the formulas' values at those points.
        folder: where those files and report.html are.
    """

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
    """Maps where each formula holds, is conservative or is unsafe, over a study's sweeps.

    Args:
        study: a bundled map's name, or a study file with sweeps.
        only: patterns that choose sweeps by name.
        formulas, mesh: patterns of formula ids, and the mesh density, in place of the study file's.
        tolerance: how far from 1 a ratio may be and still hold, as a share: 0.1 is 10 %.
        solve: solve a bundled map, in place of using its stored shell results.
        out: the result folder. By default, results/<study>-map.
        units: "si" (mm, MPa, kN) or "us" (in, ksi, kip).
        workers, scheduler, cluster, time_limit, progress: as for `run`. The time limit is in seconds.

    ISO's buckling coefficient for a lip is 16 % above that of the exact plate:

    >>> from tempfile import mkdtemp
    >>> result = map_formulas("lip-gradient", only="k", formulas="*-method-5", out=mkdtemp(), progress=False)
    >>> result.findings[["formula", "unsafe", "lowest"]].round(3)
                    formula  unsafe  lowest
    0  rogers-1996-method-5     1.0   0.865
    """
    from studies.commands import maps as command
    from studies.maps import tables
    from studies.maps.job import Choices

    choices = Choices(several(only), several(formulas), tolerance, mesh, solve)
    solving = read_solving(mesh or "normal", workers, scheduler, cluster or None, time_limit)
    folder, log = None if out is None else Path(out), console(quiet=not progress)
    found = command.map_study(study, choices, folder, units, solving, log)
    assert found.folder
    summary, cases = tables.findings(found.maps, units), tables.cases(found.maps, units)
    return MapResult(summary, cases, found.table, found.folder.path)
