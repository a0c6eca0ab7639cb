"""What a picture of a saved case is to show. This imports nothing heavy, so that `--help` is quick."""

from dataclasses import dataclass
from typing import Literal

Field = Literal["plastic-strain", "stress", "displacement"]


@dataclass(frozen=True, kw_only=True)
class Picture:
    """An order for the renderer, in plain values. With no `out`, it is for a window.

    `shape` names one of `scene.shapes`. `scale` multiplies its displacement, and `turn` swings the camera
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
    out: str | None = None
    size: tuple[int, int] = (1000, 720)
    stamp: str = ""
