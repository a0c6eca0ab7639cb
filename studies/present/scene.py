"""How a case is shown in 3D, for the page and for PyVista alike: its shapes, colours and camera."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
from scipy.spatial.transform import Rotation

from analytic.setups import setup_class
from fem.strips.shares import Shares
from studies.core.options import Field
from studies.core.results import Mode, ShellResult
from studies.core.units import SYSTEMS, Unit, UnitSystem, significant
from studies.present.rig_drawing import RigDrawing, draw_rig

COLLAPSED = "collapsed"
# Both ramps start from steel grey and only ever darken, so they read without colour vision, and in print.
BLUES = ("#e4e7ea", "#9cc8e4", "#3d95c9", "#0a62a3", "#0a2c5e")
HEAT = ("#e4e7ea", "#f3cf5b", "#e88f14", "#bf3f14", "#5e1238")
RAMPS = (BLUES, HEAT)
# A mode's largest translation is drawn as this share of the section's size, or of a long member's length.
_SHARE_OF_SECTION, _SHARE_OF_LENGTH = 0.09, 0.015
_STRAIN_PERCENTILE = 99  # a few elements in a hinge strain far more, and would leave all the others grey
_ROUND = (1, 1.2, 1.6, 2, 2.4, 2.8, 3.2, 3.6, 4, 4.8, 5.6, 6, 7.2, 8, 10)  # with round quarters


@dataclass(frozen=True)
class Colouring:
    """`values` are at the nodes, or else in the elements. The colour bar runs from 0 to `top`."""

    title: str
    unit: Unit
    values: np.ndarray
    top: float
    at_nodes: bool

    @property
    def ramp(self) -> tuple[str, ...]:
        return BLUES if self.at_nodes else HEAT


@dataclass(frozen=True)
class Shape:
    """A "mode", the "collapsed" state, a "step" on the way to that, or a "frame" of crushing.

    The first of its `fields` is the default. All but a mode have a `stroke` and a `load` on the load curve.
    """

    kind: str
    caption: str
    displacement: np.ndarray
    fields: Mapping[Field, Colouring]
    stroke: float = math.nan
    load: float = math.nan
    shares: Shares | None = None


@dataclass(frozen=True)
class Camera:
    """The rows of `axes` point right, up and at the viewer. `size` is the member's extent along them."""

    axes: np.ndarray
    centre: np.ndarray
    size: np.ndarray


@dataclass(frozen=True)
class Scene:
    """A mesh with its `shapes` by name: `frame 1` and so on, then `collapsed`, then `mode 1` and so on.

    The steps of a collapse are also named `frame 1` and so on, and come last.
    """

    nodes: np.ndarray
    quads: np.ndarray
    shapes: Mapping[str, Shape]
    upright: bool
    rig: RigDrawing | None = None

    def named(self, kind: str) -> list[str]:
        return [name for name, shape in self.shapes.items() if shape.kind == kind]

    @property
    def leading(self) -> str:
        """The shape to open with: the last frame, or else the collapsed state, or else the first mode."""
        return frames[-1] if (frames := self.named("frame")) else next(iter(self.shapes))

    def camera(self, name: str, scale: float = 1.0, turn: float = 0.0, rig: bool = False) -> Camera:
        """Looks at the side that deforms most, with all in sight. The frames share the last one's camera."""
        shape = self.shapes[self.leading if self.shapes[name].kind in ("frame", "step") else name]
        colouring = next(iter(shape.fields.values()))
        places = self.nodes if colouring.at_nodes else self.nodes[self.quads[:, 0]]
        towards = towards_viewer(places, np.clip(colouring.values / colouring.top, 0, 1))
        up = np.array([0.0, 1.0, 0.0])
        if self.upright:
            up, towards = np.array([0.0, 0.0, 1.0]), towards * [1, 1, 0.5]
        towards = Rotation.from_rotvec(turn * up, degrees=True).apply(towards)
        right = np.cross(up, towards)
        axes = np.array([right, np.cross(towards, right), towards])
        axes /= np.linalg.norm(axes, axis=1, keepdims=True)
        points = [self.nodes, self.nodes + scale * shape.displacement]
        if rig and self.rig:
            points += [self.rig.points, self.rig.points + scale * self.rig.displacement(shape.displacement)]
        seen = axes @ np.vstack(points).T
        low, high = seen.min(axis=1), seen.max(axis=1)
        return Camera(axes, (low + high) / 2 @ axes, high - low)


def scene_of(result: ShellResult, units: str, test: str) -> Scene | None:
    """None if the case has no shape. A member in compression stands upright."""
    if result.nodes is None or result.quads is None:
        return None
    system, upright = SYSTEMS[units], setup_class(test).action == "compression"
    modes = _modes(result.modes, result.nodes, system.length, system.load(test))
    end = dict(_collapsed(result, system, system.load(test)))
    steps = _steps(result, end[COLLAPSED], system.length, system.load(test)) if end else ()
    if not (shapes := dict(chain(_frames(result, system), end.items(), modes, steps))):
        return None
    rig = draw_rig(result.nodes, result.quads, result.rig) if result.rig else None
    return Scene(result.nodes, result.quads, shapes, upright, rig)


def towards_viewer(points: np.ndarray, share: np.ndarray) -> np.ndarray:
    """The unit vector to look from: above and to the left, unless the points of high `share` lie opposite."""
    towards = np.array([-0.62, 0.50, 0.60])
    if (weights := share**4).any():
        low, high = points.min(axis=0), points.max(axis=0)
        offset = weights @ points / weights.sum() - (low + high) / 2
        hidden = offset * np.sign(towards) < -0.1 * (high - low)
        towards[:2] *= np.where(hidden[:2], -1, 1)
    return towards / np.linalg.norm(towards)


def _modes(modes: Sequence[Mode], nodes: np.ndarray, wave: Unit, load: Unit) -> Iterator[tuple[str, Shape]]:
    width, depth, length = np.ptp(nodes, axis=0)
    amplitude = max(_SHARE_OF_SECTION * max(width, depth), _SHARE_OF_LENGTH * length)
    for number, mode in enumerate(modes, 1):
        half_wavelength = _amount(mode.half_wavelength, wave)
        caption = f"Mode {number}: {_amount(mode.load, load)}, {mode.kind}, half-wavelength {half_wavelength}"
        moved = amplitude * mode.shape
        share = Unit("% of the largest", amplitude / 100)
        colouring = Colouring("Displacement", share, _lengths(moved), amplitude, at_nodes=True)
        yield f"mode {number}", Shape("mode", caption, moved, {"displacement": colouring}, shares=mode.shares)


def _collapsed(result: ShellResult, system: UnitSystem, unit: Unit) -> Iterator[tuple[str, Shape]]:
    if (state := result.collapsed) is None:
        return
    fields: dict[Field, Colouring] = {
        "plastic-strain": _strain(state.plastic_strain, state.plastic_strain),
        "stress": _colouring("Von Mises stress", system.stress, state.stress, state.stress.max()),
        "displacement": _movement(state.displacement, _lengths(state.displacement).max(), system),
    }
    stroke, load = float(state.stroke[-1]), float(state.load[-1])
    caption = f"The end of the curve, {_amount(load, unit)} at a stroke of {_amount(stroke, system.length)}"
    yield COLLAPSED, Shape(COLLAPSED, caption, state.displacement, fields, stroke, load)


def _steps(result: ShellResult, end: Shape, length: Unit, unit: Unit) -> Iterator[tuple[str, Shape]]:
    """The steps have the colour bars of the `end`, which is the last of them."""
    frames, curve = result.frames, result.collapsed
    if frames is None or frames.point is None or frames.stress is None or curve is None:
        return
    for index, point in enumerate(frames.point):
        moved, stroke, load = frames.displacement[index], float(curve.stroke[point]), float(curve.load[point])
        values = frames.plastic_strain[index], frames.stress[index], _lengths(moved)
        fields = {
            name: replace(colouring, values=own)
            for (name, colouring), own in zip(end.fields.items(), values, strict=True)
        }
        state = f"{_amount(load, unit)} at a stroke of {_amount(stroke, length)}"
        if point == 0:
            state = "unloaded, with its imperfection"
        elif point == curve.load.argmax():
            state = f"the highest load, {state}"
        caption = f"Frame {index + 1} of {len(frames.point)}: {state}"
        yield f"frame {index + 1}", Shape("step", caption, moved, fields, stroke, load)


def _frames(result: ShellResult, system: UnitSystem) -> Iterator[tuple[str, Shape]]:
    """All frames share their colour bars, so that a colour means the same throughout."""
    if (frames := result.frames) is None or not len(frames.stroke) or frames.point is not None:
        return
    reach = _lengths(frames.displacement).max()
    for index, (stroke, moved) in enumerate(zip(frames.stroke, frames.displacement, strict=True)):
        fields: dict[Field, Colouring] = {
            "plastic-strain": _strain(frames.plastic_strain[index], frames.plastic_strain[-1]),
            "displacement": _movement(moved, reach, system),
        }
        caption = f"Frame {index + 1} of {len(frames.stroke)}, stroke {_amount(stroke, system.length)}"
        load = np.interp(stroke, curve.stroke, curve.load) if (curve := result.collapsed) else math.nan
        yield f"frame {index + 1}", Shape("frame", caption, moved, fields, float(stroke), float(load))


def _strain(values: np.ndarray, final: np.ndarray) -> Colouring:
    yielded = final[final > 0]
    top = float(np.percentile(yielded, _STRAIN_PERCENTILE)) if len(yielded) else 0.0
    return _colouring("Plastic strain", Unit("%", 0.01), values, top)


def _movement(displacement: np.ndarray, top: float, system: UnitSystem) -> Colouring:
    return _colouring("Displacement", system.length, _lengths(displacement), top, at_nodes=True)


def _colouring(title: str, unit: Unit, values: np.ndarray, top: float, at_nodes: bool = False) -> Colouring:
    """The bar's top is rounded up, so that its quarters are round numbers in the reader's unit."""
    shown = top / unit.size if 0 < top < math.inf else 1.0
    decade = 10.0 ** math.floor(math.log10(shown))
    rounded = next(decade * number for number in _ROUND if decade * number >= 0.9999 * shown)
    return Colouring(title, unit, values, rounded * unit.size, at_nodes)


def _lengths(vectors: np.ndarray) -> np.ndarray:
    return np.sqrt(np.einsum("...i,...i", vectors, vectors))


def _amount(value: float, unit: Unit) -> str:
    return f"{significant(value / unit.size)} {unit.name}"
