"""Runs the renderer. It has a process of its own, because a failed OpenGL context can abort one."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import asdict

from rich.console import Console

from studies.core.progress import counting
from studies.present.report.picture import Picture

_WINDOW = "VTK_DEFAULT_OPENGL_WINDOW"
_RENDERER = (sys.executable, "-P", "-m", "studies.present.report.render")
_DONE = "drawn "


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


def show(picture: Picture) -> str | None:
    """Opens a window, and waits until it is closed. Returns the cause if it failed."""
    left, reason = _render([picture], dict(os.environ), lambda: None)
    return reason if left else None


def announce(number: int) -> None:
    """How the renderer says that it has finished a picture."""
    print(f"{_DONE}{number}", flush=True)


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
    left = {f"{_DONE}{number}": picture for number, picture in enumerate(pictures)}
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
