"""The renderer: a program that view.py starts, with a JSON list of `Picture`s on standard input."""

import io
import json
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from matplotlib.colors import LinearSegmentedColormap
from PIL import Image
from vtkmodules.vtkRenderingAnnotation import vtkScalarBarActor
from vtkmodules.vtkRenderingCore import vtkTextActor, vtkTextProperty

from studies.core.errors import RunError, cause
from studies.core.units import significant
from studies.present.rig_drawing import STYLES, RigDrawing
from studies.present.scene import Camera, Colouring, scene_of
from studies.present.view import DRAWN, Picture
from studies.store import case_file
from studies.store.folder import write_atomically

_OVERSAMPLING = 1.5  # smooths the edges
_STEPS = 20  # of a mode's swing, or of a collapsed shape's growth
_FRAME_MS, _STEP_MS, _SWING_MS, _LAST_MS = 140, 300, 70, 1200
_KEYS = "Left, Right: shape    Up, Down: scale    c: colour    r: rig    Space: play    q: close"
_INK = (0.11, 0.14, 0.16)
_TICKS = 5
# The member keeps clear of the caption above it and the colour bar below: shares of the height.
_ABOVE, _BELOW = 0.11, 0.15
_LEGEND_LINE = 0.04


class Stage:
    """A member, its colour bar and its caption. The actors are kept, as new ones would compile shaders."""

    def __init__(self, *, off_screen: bool) -> None:
        self.plotter = plotter = pv.Plotter(off_screen=off_screen, lighting="none", title="cfsverify")
        plotter.background_color = pv.Color("white")
        # One light over the viewer's shoulder: no face in sight is dark, and buckles still cast shade.
        plotter.add_light(pv.Light(position=(-0.12, 0.22, 1), light_type="camera light"))
        if off_screen:
            plotter.disable_anti_aliasing()  # in software, drawing larger and shrinking is far quicker
        self._surface, self._edges, self._colours = pv.Plane(), pv.Line(), pv.LookupTable()
        sheet = plotter.add_mesh(self._surface, ambient=0.38, diffuse=0.72)
        sheet.prop.interpolation = "Gouraud"
        self._mapper = sheet.mapper
        self._mapper.SetLookupTable(self._colours)
        self._mapper.UseLookupTableScalarRangeOn()
        self._mapper.ScalarVisibilityOn()
        self._mapper.SetColorModeToMapScalars()
        self._mapper.SetScalarModeToDefault()
        plotter.add_mesh(self._edges, color="#222222", line_width=2, lighting=False)
        self._aimed: tuple[tuple[float, ...], float] | None = None
        self._add_bar()
        self._caption = self._add_text(0.02, 0.98)
        self._label = self._add_text(0.5, 0.135, centred=True)
        self._ticks = [self._add_text(x, 0.05, centred=True) for x in np.linspace(0.2, 0.8, _TICKS)]
        self._rig: dict[int, tuple[pv.PolyData, pv.Actor, vtkTextActor]] = {}

    def aim(self, view: Camera) -> None:
        (width, height), camera = self.plotter.window_size, self.plotter.camera
        for text in (self._caption, self._label, *self._ticks):
            text.GetTextProperty().SetFontSize(round(min(height / 36, width / 29)))
        half = 0.53 * max(view.size[1] / (1 - _ABOVE - _BELOW), view.size[0] * height / width)
        centre = view.centre - (_BELOW - _ABOVE) * half * view.axes[1]
        camera.position = centre + 3 * view.size.max() * view.axes[2]
        camera.focal_point, camera.up = centre, view.axes[1]
        camera.parallel_projection, camera.parallel_scale, camera.is_set = True, half, True
        self._aimed = camera.position, camera.parallel_scale

    @property
    def is_steered(self) -> bool:
        return self._aimed != (self.plotter.camera.position, self.plotter.camera.parallel_scale)

    def show_rig(self, rig: RigDrawing | None, displacement: np.ndarray) -> None:
        """The rig, or none, for the next `show`. The legend names each kind of part in its own colour."""
        styles = rig.styles if rig else {}
        for kind in styles.keys() - self._rig.keys():
            style, solids = list(STYLES.values())[kind], pv.Plane()
            actor = self.plotter.add_mesh(
                solids,
                color=style.colour,
                opacity=style.opacity,
                ambient=0.45,
                diffuse=0.7,
                reset_camera=False,
            )
            name = self._add_text(0.02, 0)
            name.SetInput(style.title)
            name.GetTextProperty().SetColor(*pv.Color(style.colour).float_rgb)
            name.GetTextProperty().BoldOn()
            self._rig[kind] = solids, actor, name
        for kind, (solids, actor, name) in self._rig.items():
            actor.visibility = kind in styles
            name.SetVisibility(kind in styles)
            if rig and kind in styles:
                quads = rig.quads[rig.kinds == kind]
                solids.shallow_copy(pv.PolyData.from_regular_faces(rig.points + displacement, quads))
                name.SetPosition(0.02, _BELOW + _LEGEND_LINE * (len(styles) - list(styles).index(kind)))
                name.GetTextProperty().SetFontSize(self._caption.GetTextProperty().GetFontSize())

    def show(self, points: np.ndarray, quads: np.ndarray, colouring: Colouring, caption: str) -> None:
        surface = pv.PolyData.from_regular_faces(points, quads)
        edges = surface.extract_feature_edges(feature_edges=False, manifold_edges=False, clear_data=True)
        data = surface.point_data if colouring.at_nodes else surface.cell_data
        data["share"] = np.asarray(colouring.values / colouring.top, float)
        shaded = surface.compute_normals(cell_normals=False, split_vertices=True, feature_angle=50)
        self._surface.shallow_copy(shaded)
        self._edges.shallow_copy(edges)
        self._colour(colouring)
        # VTK reads $ and | as the markup of mathematical text.
        self._caption.SetInput(caption.replace("$", r"\$").replace("|", "¦"))
        self.plotter.reset_camera_clipping_range()
        self.plotter.render()

    def _colour(self, colouring: Colouring) -> None:
        ramp = LinearSegmentedColormap.from_list("ramp", colouring.ramp)
        self._colours.values = ramp(np.arange(ramp.N), bytes=True)
        self._colours.scalar_range = (0, 1)
        self._label.SetInput(f"{colouring.title} ({colouring.unit.name})")
        values = np.linspace(0, colouring.top / colouring.unit.size, _TICKS)
        words = [significant(value, 3) for value in values]
        if colouring.values.max() > 1.001 * colouring.top:
            words[-1] += " or more"
        for tick, word in zip(self._ticks, words, strict=True):
            tick.SetInput(word)

    def _add_bar(self) -> None:
        bar = vtkScalarBarActor()
        bar.SetLookupTable(self._colours)
        bar.SetOrientationToHorizontal()
        bar.DrawTickLabelsOff()
        bar.SetBarRatio(1)
        bar.SetMaximumNumberOfColors(256)
        bar.SetPosition(0.2, 0.06)
        bar.SetPosition2(0.6, 0.03)
        self.plotter.renderer.AddViewProp(bar)

    def _add_text(self, x: float, top: float, *, centred: bool = False) -> vtkTextActor:
        text, style = vtkTextActor(), vtkTextProperty()
        style.SetColor(*_INK)
        style.SetVerticalJustificationToTop()
        style.SetJustification(int(centred))
        text.SetTextProperty(style)
        text.GetPositionCoordinate().SetCoordinateSystemToNormalizedViewport()
        text.SetPosition(x, top)
        self.plotter.renderer.AddViewProp(text)
        return text


class Viewer:
    """A saved case on a stage. `picture` says what is shown of it now."""

    def __init__(self, stage: Stage, picture: Picture) -> None:
        result = case_file.decode(Path(picture.case).read_bytes())
        scene = scene_of(result, picture.units, picture.test) if result else None
        assert scene is not None
        self.stage, self.picture, self.scene = stage, picture, scene

    def aim(self) -> None:
        picture = self.picture
        self.stage.aim(self.scene.camera(picture.shape, picture.scale, picture.turn, picture.rig))

    def show(self, share: float = 1.0, **changes: Any) -> None:
        """With this share of the displacement, after any `changes` to the picture."""
        self.picture = picture = replace(self.picture, **changes)
        shape, scale, field = self.scene.shapes[picture.shape], share * picture.scale, picture.field
        colouring = shape.fields[field if field and field in shape.fields else next(iter(shape.fields))]
        size = "true scale" if scale == 1 else f"displacement × {significant(scale, 3)}"
        lines = [picture.title, shape.caption if shape.kind == "mode" else f"{shape.caption}; {size}"]
        if shape.shares:
            lines.append(f"Strain energy: {shape.shares}")
        rig = self.scene.rig if picture.rig else None
        self.stage.show_rig(rig, scale * rig.displacement(shape.displacement) if rig else np.zeros(0))
        caption = "\n".join(lines if picture.out else [*lines, _KEYS])
        self.stage.show(self.scene.nodes + scale * shape.displacement, self.scene.quads, colouring, caption)

    def step(self, by: int) -> None:
        """A mode may lie on the far side. The camera goes there, unless the user has moved it."""
        names = list(self.scene.shapes)
        self._change(shape=names[(names.index(self.picture.shape) + by) % len(names)])

    def toggle_rig(self) -> None:
        self._change(rig=not self.picture.rig)

    def _change(self, **changes: Any) -> None:
        self.picture = replace(self.picture, **changes)
        if not self.stage.is_steered:
            self.aim()
        self.show()

    def recolour(self) -> None:
        fields, field = list(self.scene.shapes[self.picture.shape].fields), self.picture.field
        place = fields.index(field) if field in fields else 0
        self.show(field=fields[(place + 1) % len(fields)])

    def play(self) -> Iterator[int]:
        """Shows each step of an animation, and yields its duration in milliseconds."""
        if (kind := self.scene.shapes[self.picture.shape].kind) == "frame":
            for name in self.scene.named(kind):
                self.show(shape=name)
                yield _LAST_MS if name == self.scene.leading else _FRAME_MS
        elif kind != "mode" and (steps := self.scene.named("step")):
            for name in steps:
                self.show(shape=name)
                yield _LAST_MS if name == steps[-1] else _STEP_MS
        elif kind == "mode":
            for share in np.cos(2 * np.pi * np.arange(_STEPS) / _STEPS):
                self.show(share)
                yield _SWING_MS
        else:
            for share in np.linspace(0, 1, _STEPS + 1):
                self.show(share)
                yield _LAST_MS if share == 1 else _SWING_MS

    def play_once(self) -> None:
        for duration in self.play():
            time.sleep(min(duration, _STEP_MS) / 1000)
        self.show()


def main() -> None:
    pictures = [Picture(**given) for given in json.load(sys.stdin)]
    stage = Stage(off_screen=bool(pictures[0].out))
    for number, picture in enumerate(pictures):
        try:
            viewer = Viewer(stage, picture)
            oversampling = _OVERSAMPLING if picture.out else 1
            stage.plotter.window_size = [round(oversampling * side) for side in picture.size]
            viewer.aim()
            if picture.out:
                _save(viewer, Path(picture.out))
            else:
                _open_window(viewer)
        except Exception as error:  # one case must not cost the others their pictures
            print(cause(error), file=sys.stderr)
        else:
            print(f"{DRAWN}{number}", flush=True)
    stage.plotter.close()


def _open_window(viewer: Viewer) -> None:
    plotter = viewer.stage.plotter
    # With no X server to reach, VTK turns to a window that cannot be seen or closed.
    if any(kind in type(plotter.render_window).__name__ for kind in ("EGL", "OSOpenGL")):
        raise RunError("the display cannot be reached")
    actions = {
        "Right": lambda: viewer.step(1),
        "Left": lambda: viewer.step(-1),
        "Up": lambda: viewer.show(scale=viewer.picture.scale * 2),
        "Down": lambda: viewer.show(scale=viewer.picture.scale / 2),
        "c": viewer.recolour,
        "r": viewer.toggle_rig,
        "space": viewer.play_once,
    }
    for key, action in actions.items():
        plotter.clear_events_for_key(key)
        plotter.add_key_event(key, action)
    viewer.show()
    plotter.show(auto_close=False)


def _save(viewer: Viewer, out: Path) -> None:
    buffer = io.BytesIO()

    def image() -> Image.Image:
        pixels = np.asarray(viewer.stage.plotter.screenshot(return_img=True))
        return Image.fromarray(pixels).resize(viewer.picture.size, Image.Resampling.HAMMING)

    if out.suffix.lower() == ".gif":
        images, durations = zip(*((image(), duration) for duration in viewer.play()), strict=True)
        # One palette for all, so that colours do not flicker. The colour bar puts every hue in each image.
        palette = images[-1].quantize(255, Image.Quantize.MAXCOVERAGE)
        first, *rest = (one.quantize(palette=palette, dither=Image.Dither.NONE) for one in images)
        first.info["comment"] = viewer.picture.stamp
        first.save(buffer, "gif", save_all=True, append_images=rest, duration=durations, loop=0)
    else:
        viewer.show()
        image().save(buffer, "png")
    write_atomically(out, buffer.getvalue())


if __name__ == "__main__":
    main()
