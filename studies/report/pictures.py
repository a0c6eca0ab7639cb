"""The pictures of modes and collapsed shapes: drawn once, in another process, and kept beside the page."""

import os
import subprocess
import sys
import tempfile
from base64 import b64encode
from collections.abc import Callable, Iterable
from itertools import chain
from pathlib import Path

import numpy as np
from rich.console import Console

from studies.results import ShellResult
from studies.running.folder import Folder
from studies.running.progress import counting

COLLAPSED = "collapsed.webp"
EMBEDDED_BYTES = 10_000_000
_WINDOW = "VTK_DEFAULT_OPENGL_WINDOW"
_RENDERER = (sys.executable, "-P", "-m", "studies.report.render")


def mode_name(number: int) -> str:
    return f"mode-{number}.webp"


def towards_viewer(points: np.ndarray, share: np.ndarray) -> np.ndarray:
    """The unit vector to look from: above and to the left, unless the nodes of high `share` lie opposite."""
    towards = np.array([-0.62, 0.50, 0.60])
    if share.any():
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        offset = np.average(points, axis=0, weights=share**4) - middle
        hidden = offset * np.sign(towards) < -0.1 * np.ptp(points, axis=0)
        towards[:2] *= np.where(hidden[:2], -1, 1)
    return towards / np.linalg.norm(towards)


def is_drawn(folder: Folder, key: str, result: ShellResult) -> bool:
    names = [mode_name(number) for number in range(1, len(result.modes) + 1)]
    names += [COLLAPSED] if result.collapsed else []
    return all((folder.picture_folder(key) / name).is_file() for name in names)


def sources(folder: Folder, keys: Iterable[str]) -> dict[str, dict[str, str]]:
    """The address of each picture, by its case's key and then its name.

    The pictures go inside the page, so that it can be sent alone, unless that would make it too large.
    """
    paths = {key: list(folder.picture_folder(key).glob("*.webp")) for key in keys}
    embedded = sum(path.stat().st_size for path in chain(*paths.values())) <= EMBEDDED_BYTES

    def address(path: Path) -> str:
        if embedded:
            return "data:image/webp;base64," + b64encode(path.read_bytes()).decode()
        return path.relative_to(folder.path).as_posix()

    return {key: {path.name: address(path) for path in found} for key, found in paths.items()}


def draw(folder: Folder, keys: Iterable[str], console: Console) -> str | None:
    """Draws these cases. Returns what to tell the user if some could not be drawn."""
    left, reason = set(keys), ""
    with counting(console, "Drawing", len(left)) as step:
        for environment in _environments():
            if left:
                drawn, reason = _render(folder, sorted(left), environment, step)
                left -= drawn
    if not left:
        return None
    return (
        f"Pictures could not be drawn for {len(left)} of the cases ({reason}). The results are complete. "
        "With no display, drawing needs the system package libosmesa6 (mesa-libOSMesa on Fedora and RHEL) "
        "or libegl1. Install it, then run `cfsverify report` on the result folder."
    )


def _environments() -> list[dict[str, str]]:
    """On Linux, VTK's own choice of OpenGL can crash, so software rendering is tried too."""
    own, software = dict(os.environ), os.environ | {_WINDOW: "vtkOSOpenGLRenderWindow"}
    if sys.platform != "linux" or _WINDOW in own:
        return [own]
    return [own, software] if own.get("DISPLAY") else [software, own]


def _render(
    folder: Folder, keys: list[str], environment: dict[str, str], step: Callable[[], None]
) -> tuple[set[str], str]:
    """The keys that were drawn, and the renderer's last words."""
    drawn, wanted = set(), set(keys)
    with tempfile.TemporaryFile("w+") as given, tempfile.TemporaryFile("w+", errors="replace") as log:
        given.write("\n".join(keys))
        given.seek(0)
        command = [*_RENDERER, str(folder.path)]
        with subprocess.Popen(
            command, stdin=given, stdout=subprocess.PIPE, stderr=log, env=environment, text=True
        ) as renderer:
            try:
                for line in renderer.stdout or ():
                    if (key := line.strip()) in wanted:
                        drawn.add(key)
                        step()
            except BaseException:
                renderer.kill()
                raise
        log.seek(0)
        words = log.read().strip().splitlines()
    return drawn, words[-1].strip()[:200] if words else f"the renderer ended with code {renderer.returncode}"
