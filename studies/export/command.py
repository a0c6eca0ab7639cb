"""`export`, from a study to its files. The solver and gmsh are loaded only when it is called."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from tempfile import TemporaryFile
from typing import get_args

import pandas as pd
from rich.console import Console

from studies.core.errors import RunError, cause
from studies.core.options import Mesh, Solving, Units, require_units, several
from studies.core.progress import console, counting, warn
from studies.core.specimen import Specimen
from studies.export import Format, files
from studies.inputs import load_study
from studies.inputs.study import Study
from studies.store.folder import default_path

COLUMNS = ["id", "content", "file", "status", "note"]


def export(
    study: str | PathLike[str],
    *,
    to: Format,
    only: str | Sequence[str] = (),
    out: str | PathLike[str] | None = None,
    units: Units = "si",
    mesh: Mesh = "normal",
    solve: bool = True,
    progress: bool = True,
) -> pd.DataFrame:
    """Writes each specimen's model, and lists the files: id, content, file, status, note.

    `out` defaults to results/<study>-<to>. With `solve`, our own collapse analysis picks the weakest sign of
    the imperfection and sizes a deck's step.
    """
    source = study if isinstance(study, str) else Path(study)
    loaded = load_study(source, several(only))
    folder = None if out is None else Path(out)
    return export_study(loaded, to, folder, units, mesh, solve, console(quiet=not progress))


def export_study(
    study: Study, to: Format, out: Path | None, units: Units, mesh: Mesh, solve: bool, log: Console
) -> pd.DataFrame:
    if to not in get_args(Format):
        raise RunError(f"to must be one of {', '.join(get_args(Format))}, not {to!r}")
    require_units(units)
    Solving(mesh)
    if not study.specimens:
        raise RunError("there is nothing to export: none of these specimens has a section")
    if study.undimensioned:
        warn(log, f"Left out, since they have no section: {', '.join(s.id for s in study.undimensioned)}")
    folder = out or default_path(study.name, to)
    paths = {
        id: _paths(folder, stem, to) for id, stem in files.stems([s.id for s in study.specimens]).items()
    }
    _require_writable(folder, [path for each in paths.values() for path in each.values()])

    rows = []
    with counting(log, "Exporting", len(study.specimens)) as step:
        for specimen in study.specimens:
            try:
                made = _contents(specimen, study, to, units, mesh, solve)
            except RunError:
                raise
            except Exception as error:
                rows += [_failed(specimen.id, name, path, error) for name, path in paths[specimen.id].items()]
            else:
                for name, path in paths[specimen.id].items():
                    files.save(path, made[name][0])
                    rows.append((specimen.id, name, str(path), "ok", made[name][1]))
            step()
    return pd.DataFrame(rows, columns=COLUMNS)


def _paths(folder: Path, stem: str, to: Format) -> dict[str, Path]:
    if to in ("vtu", "msh"):
        return {"mesh": folder / f"{stem}.{to}"}
    return {"collapse": folder / f"{stem}.inp", "buckling": folder / f"{stem}{files.BUCKLE}.inp"}


def _require_writable(folder: Path, paths: Sequence[Path]) -> None:
    """Finds what is in the way now, and not after the first specimens have been solved."""
    for path in paths:
        files.require_replaceable(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError as error:
        raise RunError(f"cannot write to {folder}: {error.strerror}. Choose a folder with --out.") from None


def _contents(
    specimen: Specimen, study: Study, to: Format, units: Units, mesh: Mesh, solve: bool
) -> dict[str, tuple[bytes, str]]:
    """Each of a specimen's files, with a note."""
    from threadpoolctl import threadpool_limits

    from meshes import GmshUnavailable
    from studies.export import analyses, grids
    from studies.export.source import SCALES, analyse
    from studies.models.case import prepare

    try:
        case = prepare(specimen, study.protocol, mesh)
    except GmshUnavailable as error:
        raise RunError(str(error)) from None
    decks, scale = to in analyses.PROGRAMS, SCALES[units]
    with threadpool_limits(1):  # as in `run`, so that the modes are the same
        source = analyse(case, specimen.assumed, choose_sign=solve, follow_path=solve and decks)
        note = "; ".join(source.remarks)
        if not decks:
            return {"mesh": (grids.grid_file(source, to, scale), note)}
        return {
            "collapse": (analyses.collapse_deck(source, to, scale).encode("ascii"), note),
            "buckling": (analyses.buckling_deck(source, to, scale).encode("ascii"), ""),
        }


def _failed(id: str, content: str, path: Path, error: Exception) -> tuple[str, ...]:
    stale = f"; {path.name} is from an earlier export" if path.exists() else ""
    return id, content, "", "failed", cause(error) + stale
