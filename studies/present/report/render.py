"""The renderer: a program that `pictures` starts, with a JSON list of `Picture`s on standard input."""

import io
import json
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image

from studies.core.errors import RunError, cause
from studies.core.units import SYSTEMS, significant
from studies.present.report import scene
from studies.present.report.picture import Picture
from studies.present.report.pictures import announce
from studies.present.report.stage import Stage
from studies.store import case_file
from studies.store.folder import write_atomically

_OVERSAMPLING = 1.5  # smooths the edges
_STEPS = 20  # of a mode's swing, or of a collapsed shape's growth
_FRAME_MS, _SWING_MS, _LAST_MS = 140, 70, 1200
_KEYS = "Left, Right: shape    Up, Down: scale    c: colour    Space: play    q: close"


class Showing:
    """A saved case on a stage. `picture` says what is shown of it now."""

    def __init__(self, stage: Stage, picture: Picture) -> None:
        result = case_file.read(Path(picture.case))
        assert result.nodes is not None and result.quads is not None
        self.stage, self.picture, self.nodes, self.quads = stage, picture, result.nodes, result.quads
        self.shapes = scene.shapes(result, SYSTEMS[picture.units], picture.test)

    @property
    def shape(self) -> scene.Shape:
        return self.shapes[self.picture.shape]

    def set_up(self, width: int, height: int) -> None:
        self.stage.resize(width, height)
        self.aim()

    def aim(self) -> None:
        """A crushing column is seen from one place, whichever frame is asked for."""
        shape = self.shapes[scene.leading(self.shapes)] if self.shape.kind == "frame" else self.shape
        shape = replace(shape, displacement=self.picture.scale * shape.displacement)
        self.stage.aim(scene.camera(self.nodes, self.quads, shape, self.picture.test, self.picture.turn))

    def show(self, share: float = 1.0) -> None:
        """With this share of the displacement."""
        shape, scale, field = self.shape, self.picture.scale, self.picture.field
        colouring = shape.fields[field if field and field in shape.fields else next(iter(shape.fields))]
        size = "true scale" if scale * share == 1 else f"displacement × {significant(scale * share, 3)}"
        lines = [self.picture.title, shape.caption + ("" if shape.kind == "mode" else f"; {size}")]
        caption = "\n".join(lines if self.picture.out else [*lines, _KEYS])
        self.stage.show(self.nodes + scale * share * shape.displacement, self.quads, colouring, caption)

    def step(self, by: int) -> None:
        """A mode may lie on the far side. The camera goes there, unless the user has moved it."""
        names = list(self.shapes)
        self.picture = replace(self.picture, shape=names[(names.index(self.picture.shape) + by) % len(names)])
        if not self.stage.is_steered:
            self.aim()
        self.show()

    def magnify(self, factor: float) -> None:
        self._change(replace(self.picture, scale=factor * self.picture.scale))

    def recolour(self) -> None:
        fields, field = list(self.shape.fields), self.picture.field
        place = fields.index(field) if field in fields else 0
        self._change(replace(self.picture, field=fields[(place + 1) % len(fields)]))

    def play(self) -> Iterator[int]:
        """Shows each step of an animation, and yields its duration in milliseconds."""
        if self.shape.kind == "frame":
            names = [name for name, shape in self.shapes.items() if shape.kind == "frame"]
            for name in names:
                self._change(replace(self.picture, shape=name))
                yield _LAST_MS if name == names[-1] else _FRAME_MS
        elif self.shape.kind == "mode":
            for share in np.cos(2 * np.pi * np.arange(_STEPS) / _STEPS):
                self.show(share)
                yield _SWING_MS
        else:
            for share in np.linspace(0, 1, _STEPS + 1):
                self.show(share)
                yield _LAST_MS if share == 1 else _SWING_MS

    def play_once(self) -> None:
        for duration in self.play():
            time.sleep(min(duration, _FRAME_MS) / 1000)
        self.show()

    def _change(self, picture: Picture) -> None:
        self.picture = picture
        self.show()


def main() -> None:
    pictures = [Picture(**given) for given in json.load(sys.stdin)]
    stage = Stage(off_screen=bool(pictures[0].out))
    for number, picture in enumerate(pictures):
        try:
            showing = Showing(stage, picture)
            if picture.out:
                _save(showing, Path(picture.out))
            else:
                _open_window(showing)
        except Exception as error:  # one case must not cost the others their pictures
            print(cause(error), file=sys.stderr)
        else:
            announce(number)
    stage.plotter.close()


def _open_window(showing: Showing) -> None:
    plotter = showing.stage.plotter
    # With no X server to reach, VTK turns to a window that cannot be seen or closed.
    if any(kind in type(plotter.render_window).__name__ for kind in ("EGL", "OSOpenGL")):
        raise RunError("the display cannot be reached")
    actions = {
        "Right": partial(showing.step, 1),
        "Left": partial(showing.step, -1),
        "Up": partial(showing.magnify, 2.0),
        "Down": partial(showing.magnify, 0.5),
        "c": showing.recolour,
        "space": showing.play_once,
    }
    for key, action in actions.items():
        plotter.clear_events_for_key(key)
        plotter.add_key_event(key, action)
    showing.set_up(*showing.picture.size)
    showing.show()
    plotter.show(auto_close=False)


def _save(showing: Showing, out: Path) -> None:
    (width, height), buffer = showing.picture.size, io.BytesIO()
    showing.set_up(round(_OVERSAMPLING * width), round(_OVERSAMPLING * height))

    def image() -> Image.Image:
        return Image.fromarray(showing.stage.pixels()).resize((width, height), Image.Resampling.HAMMING)

    if out.suffix.lower() == ".gif":
        images, durations = zip(*((image(), duration) for duration in showing.play()), strict=True)
        # One palette for all, so that colours do not flicker. The colour bar puts every hue in each image.
        palette = images[-1].quantize(255, Image.Quantize.MAXCOVERAGE)
        first, *rest = (one.quantize(palette=palette, dither=Image.Dither.NONE) for one in images)
        comment = showing.picture.stamp
        first.save(
            buffer, "gif", save_all=True, append_images=rest, duration=durations, loop=0, comment=comment
        )
    else:
        showing.show()
        image().save(buffer, "png")
    write_atomically(out, buffer.getvalue())


if __name__ == "__main__":
    main()
