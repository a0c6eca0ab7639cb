"""One saved case in 3D: in a window, or saved as a PNG or a GIF.

PyVista draws in a process of its own, renderer.py, because a failed OpenGL context can abort one.
"""

import hashlib
import json
import math
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from difflib import get_close_matches
from pathlib import Path

from rich.console import Console

from studies.core.errors import RunError
from studies.core.options import Field, Units, require_units
from studies.core.progress import console, counting, printable
from studies.core.results import ShellResult
from studies.present.scene import COLLAPSED, Scene, scene_of
from studies.store.folder import Folder, write_atomically
from studies.store.record import Entry, Record

DRAWN = "drawn "  # with a picture's number, how the renderer says that it has finished one
_RENDERER = (sys.executable, "-P", "-m", "studies.present.renderer")
_WINDOW = "VTK_DEFAULT_OPENGL_WINDOW"
_SIZES = {".png": (1600, 1150), ".gif": (800, 600)}
_LONGEST_STEM = 80  # bytes, well inside every file system's limit
_UNSAFE = re.compile(r"[^\w.+,=()-]+")
# Windows keeps these names for devices, and `x.gif` would be both one id's folder and another's picture.
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?|.*\.gif", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class Picture:
    """What the renderer is to draw, in plain values. With no `out`, it is for a window.

    `shape` names one of a scene's shapes. `scale` multiplies its displacement, and `turn` swings the camera
    about the vertical, in degrees. `size` is in pixels, and a GIF keeps `stamp` as its comment.
    """

    case: str
    title: str
    test: str
    units: str
    shape: str
    field: Field | None = None
    scale: float = 1.0
    turn: float = 0.0
    rig: bool = False
    out: str | None = None
    size: tuple[int, int] = (1000, 720)
    stamp: str = ""


def view(
    folder: str | os.PathLike[str],
    id: str,
    *,
    mode: int | None = None,
    collapsed: bool = False,
    frame: int | None = None,
    field: Field | None = None,
    scale: float = 1.0,
    turn: float = 0.0,
    rig: bool = False,
    out: str | os.PathLike[str] | None = None,
    units: Units | None = None,
) -> Path | None:
    """Shows the specimen `id` of a result `folder` in a window, or saves a picture and returns its path.

    Args:
        mode, collapsed, frame: a buckling mode, the end of the load curve, or a frame of the collapse or
            crushing, counted from 1. By default: the crushing, or else the collapsed shape, or else mode 1.
        field: what the colours show: "plastic-strain", "stress" or "displacement".
        scale: a factor on the displacement.
        turn: the camera's swing about the vertical, in degrees.
        rig: whether to draw the plates, pins, braces and fasteners, and to mark the holes.
        out: a .png or .gif file, or a folder for one. With no display, it defaults to the folder's `views`.
        units: "si" (mm, MPa, kN) or "us" (in, ksi, kip). By default, the folder's.

    >>> from studies import api
    >>> results = api.predict("quick", only="1A0A3", out=(folder := tempfile.mkdtemp()))
    >>> api.view(folder, "1A0A3", mode=1, out="mode.png")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    studies.core.errors.RunError: 1A0A3 has no shape to show: ... `run`, `buckle` and `crush` solve one
    """
    require_units(units or "si")
    if not (math.isfinite(scale) and scale >= 0):
        raise RunError(f"scale must be a number that is not negative, not {scale!r}")
    if not math.isfinite(turn):
        raise RunError(f"turn must be an angle in degrees, not {turn!r}")
    results = Folder(Path(folder))
    record = results.record()
    entry, result, scene = _saved_case(results, record, id)
    shape = scene.shapes[name := chosen_shape(scene, id, mode, collapsed, frame)]
    if field is not None and field not in shape.fields:
        raise RunError(f"{name} can be coloured by {' or '.join(shape.fields)}, not by {field}")
    if rig and scene.rig is None:
        raise RunError(f"{id} was saved by an earlier cfsverify, without its rig. Run the study again.")
    picture = picture_of(results, record, entry, result, name)
    picture = replace(picture, field=field, scale=scale, turn=turn, rig=rig, units=units or record.units)
    if out is None and has_display():
        left, trouble = _render([picture], dict(os.environ), lambda: None)
        if left:
            raise RunError(f"the window failed: {trouble}. To save a picture, give --out FILE.png")
        return None
    path = results.path / "views" if out is None else Path(out)
    if path.is_dir() or not path.suffix:
        stem = file_stems(one.id for one in record.specimens)[id]
        folding = shape.kind == "frame" and frame is None
        words = [
            stem,
            "folding" if folding else name.replace(" ", "-"),
            *filter(None, [field, "rig" if rig else ""]),
        ]
        path /= "-".join(words) + (".gif" if folding else ".png")
    _save(picture, path)
    return path


def picture_of(folder: Folder, record: Record, entry: Entry, result: ShellResult, shape: str) -> Picture:
    """The title marks a run that gave no result, since a picture travels without its table."""
    warning = " (FAILED RUN)" if any(row.status == "failed" for row in result.rows) else ""
    case, title = folder.case_path(record.cases[entry.id]), " ".join(printable(entry.id).split()) + warning
    return Picture(case=str(case), title=title, test=entry.test, units=record.units, shape=shape)


def has_display() -> bool:
    return sys.platform != "linux" or bool(os.environ.get("DISPLAY"))


def draw(pictures: Sequence[Picture], console: Console) -> str | None:
    """Saves these pictures. Returns the cause, and what may help, if some could not be drawn."""
    left, reason = list(pictures), ""
    with counting(console, "Drawing", len(left)) as step:
        for environment in _environments():
            if left:
                left, reason = _render(left, environment, step)
    if not left:
        return None
    return (
        f"{reason}. With no display, drawing needs the system package libosmesa6 "
        "(mesa-libOSMesa on Fedora and RHEL) or libegl1."
    )


def file_stems(ids: Iterable[str]) -> dict[str, str]:
    """For each id of a study, a file name that is safe on Linux, macOS and Windows, and is its own.

    It is the id itself where that will do. Otherwise, as for `a/b` or for ids that differ only in case, it is
    the id's safe characters and then `~` and a short hash of the whole id.
    """
    stems = {id: id for id in ids}
    uses = Counter(id.casefold() for id in stems)
    for id in stems:
        safe = _UNSAFE.sub("_", id).encode()[:_LONGEST_STEM].decode(errors="ignore").strip(".-") or "_"
        if _RESERVED.fullmatch(safe):
            safe = f"_{safe.replace('.', '_')}"
        if safe != id or uses[id.casefold()] > 1:
            stems[id] = f"{safe}~{hashlib.sha256(id.encode(errors='surrogatepass')).hexdigest()[:8]}"
    return stems


def _saved_case(folder: Folder, record: Record, id: str) -> tuple[Entry, ShellResult, Scene]:
    entries = {entry.id: entry for entry in record.specimens}
    if id not in entries:
        near = [one for one in entries if one.casefold() == id.casefold()] or get_close_matches(id, entries)
        hint = f"Did you mean {' or '.join(near)}?" if near else "Its ids are in results.csv."
        raise RunError(f"{folder.path} has no specimen {id!r}. {hint}")
    result = folder.case(record.cases[id]) if id in record.cases else ShellResult(())
    if result is None:
        raise RunError(f"{folder.case_path(record.cases[id])} is missing or damaged. Run the study again.")
    if scene := scene_of(result, record.units, entries[id].test):
        return entries[id], result, scene
    notes = (row.note for row in record.rows if (row.id, row.method) == (id, "shell") and row.status != "ok")
    why = next(notes, "this folder holds no shell model of it. `run`, `buckle` and `crush` solve one")
    raise RunError(f"{id} has no shape to show: {why}")


def chosen_shape(scene: Scene, id: str, mode: int | None, collapsed: bool, frame: int | None) -> str:
    asked = [f"{kind} {number}" for kind, number in (("mode", mode), ("frame", frame)) if number is not None]
    if collapsed:
        asked.append(COLLAPSED)
    if len(asked) > 1:
        raise RunError(f"choose one shape, not {' and '.join(asked)}")
    if asked and asked[0] not in scene.shapes:
        kinds = filter(None, map(scene.named, ("frame", "step", COLLAPSED, "mode")))
        held = [f"{names[0].split()[0]}s 1 to {len(names)}" if names[1:] else names[0] for names in kinds]
        raise RunError(f"{id} has no shape '{asked[0]}'. It has: {', '.join(held)}")
    return asked[0] if asked else scene.leading


def _save(picture: Picture, path: Path) -> None:
    """The file is written here, so that a path that cannot be written is not blamed on OpenGL."""
    if (suffix := path.suffix.lower()) not in _SIZES:
        raise RunError(f"cannot save {path}: the name must end in .png or .gif")
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch) / f"picture{suffix}"
        if trouble := draw([replace(picture, out=str(draft), size=_SIZES[suffix])], console(quiet=True)):
            raise RunError(f"the picture could not be drawn: {trouble}")
        write_atomically(path, draft.read_bytes())


def _environments() -> list[dict[str, str]]:
    """On Linux, VTK's own choice of OpenGL can crash, so software rendering is tried too."""
    own, software = dict(os.environ), os.environ | {_WINDOW: "vtkOSOpenGLRenderWindow"}
    if sys.platform != "linux" or _WINDOW in own:
        return [own]
    return [own, software] if has_display() else [software, own]


def _render(
    pictures: Sequence[Picture], environment: dict[str, str], step: Callable[[], None]
) -> tuple[list[Picture], str]:
    """The pictures that were not drawn, and the renderer's last words."""
    left = {f"{DRAWN}{number}": picture for number, picture in enumerate(pictures)}
    with tempfile.TemporaryFile("w+") as given, tempfile.TemporaryFile("w+", errors="replace") as log:
        json.dump([asdict(picture) for picture in pictures], given)
        given.seek(0)
        with subprocess.Popen(
            _RENDERER, stdin=given, stdout=subprocess.PIPE, stderr=log, env=environment, text=True
        ) as renderer:
            try:
                for line in renderer.stdout or ():
                    if left.pop(line.strip(), None):
                        step()
            except BaseException:
                renderer.kill()
                raise
        log.seek(0)
        words = log.read().strip().splitlines()
    last = words[-1].strip()[:200] if words else f"the renderer ended with code {renderer.returncode}"
    return list(left.values()), last
