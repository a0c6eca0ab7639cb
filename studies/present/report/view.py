"""One saved case in 3D: in a window, or saved as a PNG or a GIF. PyVista is loaded in another process."""

import math
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from os import PathLike
from pathlib import Path

from studies.core.errors import RunError
from studies.core.options import Units, require_units
from studies.core.progress import console, printable
from studies.core.results import ShellResult
from studies.core.units import SYSTEMS
from studies.present.report import pictures, scene
from studies.present.report.picture import Field, Picture
from studies.present.report.stems import file_stems
from studies.store.folder import Folder, write_atomically
from studies.store.record import Entry, Record

_SIZES = {".png": (1600, 1150), ".gif": (800, 600)}


def view(
    folder: str | PathLike[str],
    id: str,
    *,
    mode: int | None = None,
    collapsed: bool = False,
    frame: int | None = None,
    field: Field | None = None,
    scale: float = 1.0,
    turn: float = 0.0,
    out: str | PathLike[str] | None = None,
    units: Units | None = None,
) -> Path | None:
    """Shows a specimen of a result folder in a window, or saves it and returns the file's path.

    Choose a buckling `mode`, the `collapsed` shape or a `frame` of crushing; numbers start at 1. By default
    it is the crushing, or else the collapsed shape, or else mode 1. `out` is a .png or .gif file, or a folder
    for one. With neither `out` nor a display, the file goes in the result folder's `views`.
    """
    require_units(units or "si")
    if not (math.isfinite(scale) and scale >= 0):
        raise RunError(f"scale must be a number that is not negative, not {scale!r}")
    if not math.isfinite(turn):
        raise RunError(f"turn must be an angle in degrees, not {turn!r}")
    results = Folder(Path(folder))
    record = results.record()
    entry, result = _saved_case(results, record, id)
    shapes = scene.shapes(result, SYSTEMS[record.units], entry.test)
    name = _chosen(shapes, id, mode, collapsed, frame) if shapes else _refuse_shapeless(record, id)
    if field is not None and field not in shapes[name].fields:
        raise RunError(f"{name} can be coloured by {' or '.join(shapes[name].fields)}, not by {field}")
    picture = picture_of(results, record, entry, result, name)
    picture = replace(picture, field=field, scale=scale, turn=turn, units=units or record.units)
    if out is None and pictures.has_display():
        if trouble := pictures.show(picture):
            raise RunError(f"the window failed: {trouble}. To save a picture, give --out FILE.png")
        return None
    path = results.path / "views" if out is None else Path(out)
    if path.is_dir() or not path.suffix:
        stem = file_stems(one.id for one in record.specimens)[id]
        folding = shapes[name].kind == "frame" and frame is None
        words = [stem, "folding" if folding else name.replace(" ", "-"), *filter(None, [field])]
        path /= "-".join(words) + (".gif" if folding else ".png")
    _save(picture, path)
    return path


def picture_of(folder: Folder, record: Record, entry: Entry, result: ShellResult, shape: str) -> Picture:
    """The title owns up to a run that gave no result, since a picture travels without its table."""
    statuses = {row.status for row in result.rows}
    warning = " (FAILED RUN)" if "failed" in statuses else ""
    case = str(folder.case_path(record.cases[entry.id]))
    title = " ".join(printable(entry.id).split()) + warning
    return Picture(case=case, title=title, test=entry.test, units=record.units, shape=shape)


def _saved_case(folder: Folder, record: Record, id: str) -> tuple[Entry, ShellResult]:
    entries = {entry.id: entry for entry in record.specimens}
    if id not in entries:
        near = [one for one in entries if one.casefold() == id.casefold()] or get_close_matches(id, entries)
        hint = f"Did you mean {' or '.join(near)}?" if near else "Its ids are in results.csv."
        raise RunError(f"{folder.path} has no specimen {id!r}. {hint}")
    if id not in record.cases:
        return entries[id], ShellResult(())
    if (result := folder.case(record.cases[id])) is None:
        raise RunError(f"{folder.case_path(record.cases[id])} is missing or damaged. Run the study again.")
    return entries[id], result


def _refuse_shapeless(record: Record, id: str) -> str:
    notes = (row.note for row in record.rows if (row.id, row.method) == (id, "shell") and row.status != "ok")
    why = next(notes, "this folder holds no shell model of it. `run`, `buckle` and `crush` solve one")
    raise RunError(f"{id} has no shape to show: {why}")


def _chosen(
    shapes: Mapping[str, scene.Shape], id: str, mode: int | None, collapsed: bool, frame: int | None
) -> str:
    asked = [f"{kind} {number}" for kind, number in (("mode", mode), ("frame", frame)) if number is not None]
    asked += [scene.COLLAPSED] * collapsed
    if len(asked) > 1:
        raise RunError(f"choose one shape, not {' and '.join(asked)}")
    if asked and asked[0] not in shapes:
        last = {shape.kind: name for name, shape in shapes.items()}
        held = [
            name if name in (kind, f"{kind} 1") else f"{kind}s 1 to {name.split()[1]}"
            for kind, name in last.items()
        ]
        raise RunError(f"{id} has no shape '{asked[0]}'. It has: {', '.join(held)}")
    return asked[0] if asked else scene.leading(shapes)


def _save(picture: Picture, path: Path) -> None:
    """The file is written here, so that a path that cannot be written is not blamed on OpenGL."""
    if (suffix := path.suffix.lower()) not in _SIZES:
        raise RunError(f"cannot save {path}: the name must end in .png or .gif")
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch) / f"picture{suffix}"
        if trouble := pictures.draw(
            [replace(picture, out=str(draft), size=_SIZES[suffix])], console(quiet=True)
        ):
            raise RunError(f"the picture could not be drawn: {trouble}")
        write_atomically(path, draft.read_bytes())
