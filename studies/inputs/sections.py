"""A specimen's cross-section, from its row or from a study file's centre line."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from analytic.sections import shapes
from analytic.sections.geometry import GeometryError, Point, Section
from studies.inputs.columns import SECOND, SHAPE
from studies.inputs.entry import Entry

Sizes = tuple[tuple[str, float], ...]

_SHEET = ("depth", "width", "thickness", "radius")
_LIPS = ("lip", "lip_angle", "bottom_width", "bottom_lip")
_ALL_SIZES = frozenset(field.name + suffix for suffix in ("", SECOND) for field in SHAPE)


@dataclass(frozen=True)
class Shape:
    """How a section is drawn: one part from its dimensions and, if it is built up, joined to a second.

    `second` names the dimensions in which the second part can differ.
    """

    draw: Callable[..., Section]
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    join: Callable[..., Section] | None = None
    second: tuple[str, ...] = ()


def _pair(of: Shape, join: Callable[[Section, Section], Section]) -> Shape:
    def joined(first: Section, sizes: Mapping[str, float], differences: Mapping[str, float]) -> Section:
        return join(first, of.draw(**{**sizes, **differences}) if differences else first)

    return Shape(of.draw, of.required, of.optional, joined, of.required + of.optional)


def _plated(hat: Section, _: Mapping[str, float], plate: Mapping[str, float]) -> Section:
    return shapes.closed_hat(hat, plate.get("width"), plate.get("thickness"))


_CHANNEL = Shape(shapes.channel, _SHEET, _LIPS)
_HAT = Shape(shapes.hat, (*_SHEET, "brim"), ("lip",))
SHAPES = {
    "c": _CHANNEL,
    "z": Shape(shapes.zed, _SHEET, _LIPS),
    "hat": _HAT,
    "tube": Shape(shapes.tube, _SHEET),
    "double-hat": _pair(_HAT, shapes.double_hat),
    "closed-hat": Shape(shapes.hat, _HAT.required, _HAT.optional, _plated, ("width", "thickness")),
    "i": _pair(_CHANNEL, shapes.back_to_back),
    "c-pair": _pair(_CHANNEL, shapes.channel_pair),
}


def centre_line(points: tuple[Point, ...], closed: bool) -> Shape:
    def draw(thickness: float, radius: float | None = None) -> Section:
        return shapes.polyline(points, thickness, radius, closed=closed)

    return Shape(draw, ("thickness",), ("radius",))


def read_section(entry: Entry, name: str, shape: Shape, assumed: list[str]) -> Section | None:
    """The section, or None after blaming what is wrong with it."""
    first, second = shape.required + shape.optional, tuple(size + SECOND for size in shape.second)
    for size in sorted((entry.values.keys() & _ALL_SIZES).difference(first, second)):
        # A zero, or a square lip angle, is how people fill a column that does not apply to the row.
        if entry.values[size] not in ((0, 90) if size.startswith("lip_angle") else (0,)):
            entry.blame(size, f"the section {name!r} has no {size}; leave it empty")
    if not entry.has(*shape.required, needed_by=f"the section {name!r}") or entry.unreadable & {
        *first,
        *second,
    }:
        return None
    sizes, differences = _given(entry, first, ""), _given(entry, shape.second, SECOND)
    suffix = ""
    try:
        _drawn(shape, sizes, None)
        suffix = SECOND
        section = _drawn(shape, sizes, differences if shape.join else None)
    except GeometryError as error:
        size = (error.dimension or "section").removeprefix("plate_")
        entry.blame(size + suffix if size in first else "section", str(error))
        return None
    assumed += _assumptions(entry, shape, section)
    return section


def _given(entry: Entry, names: tuple[str, ...], suffix: str) -> Sizes:
    sizes = {name: entry.values[name + suffix] for name in names if name + suffix in entry.values}
    if sizes.get("lip_angle") == 0 and not (sizes.get("lip") or sizes.get("bottom_lip")):
        del sizes["lip_angle"]
    return tuple(sizes.items())


@lru_cache(maxsize=1024)
def _drawn(shape: Shape, sizes: Sizes, differences: Sizes | None) -> Section:
    if shape.join is None or differences is None:
        return shape.draw(**dict(sizes))
    return shape.join(_drawn(shape, sizes, None), dict(sizes), dict(differences))


def _assumptions(entry: Entry, shape: Shape, section: Section) -> list[str]:
    lipped, plated = "lip" in section.parts[0].names, section.kind == "closed-hat"
    phrases = {
        "lip_angle": lipped and "lip_angle" in shape.optional and "square lips",
        "radius": "sharp corners",
        "width_2": plated and "the plate is as wide as the hat",
        "thickness_2": plated and "the plate is as thick as the hat",
    }
    return [
        f"{size} not given: {words}" for size, words in phrases.items() if words and size not in entry.values
    ]
