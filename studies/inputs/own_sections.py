"""A study file's [sections]: centre lines by their points or from drawings, alone or built up."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from analytic.columns import bending
from analytic.formulas.beam_theory import bar
from analytic.sections.built_up import built_up, shifted
from analytic.sections.drawn import as_drawn, named_if_any
from analytic.sections.geometry import GeometryError, Section
from analytic.sections.shapes import SHAPES, Shape
from analytic.sections.tracing import Branch, Stroke, drawing_size, trace, traced
from analytic.setups import Axis
from studies.core.units import LENGTH, unit_of
from studies.inputs import limits
from studies.inputs.block import Block
from studies.inputs.drawings import Drawing, DrawingError, read_drawing
from studies.inputs.fields import Field, by_spelling, spelling

UNKNOWN_SECTION = "unknown"
_FREE_NAMES = ("sigma", "rack", "angle", "deck")  # older study files give these names to their own sections
_POINTS = by_spelling(Field("points", (LENGTH,), signed=True), Field("closed", flag=True), Field("file"))
_FILE = by_spelling(Field("file"), Field("unit", also=("units",)), Field("layer"))
_BUILT_UP = by_spelling(Field("parts"), Field("seams", (LENGTH,), signed=True))
_SIZES = 5, 5000  # mm, across any cold-formed section
_SYMMETRIC = 1e-6  # of the depth: the Wagner term that rounding leaves in a symmetric section


@dataclass(frozen=True, kw_only=True)
class OwnShape(Shape):
    """A drawn sheet that is turned or mirrored into a named shape, if it is one. `sheet` is as drawn."""

    sheet: Shape

    def is_reversed(self, section: Section, values: Mapping[str, float], axis: Axis) -> bool:
        """Whether the drawing's positive side about an `axis` has become the `section`'s negative one.

        Wagner's term tells the sides apart: turning and mirroring keep it, and the other side negates it.
        """
        if not section.dimensions:
            return False
        sizes = {name: values[name] for name in self.required + self.optional if name in values}
        drawn, named = (
            bar(each).under_moment(bending(each, axis).towards)[2, 2]
            for each in (self.sheet.draw(**sizes), section)
        )
        return bool(abs(named) > _SYMMETRIC * section.depth and drawn * named < 0)


def read_shapes(study: Block) -> dict[str, Shape | None]:
    """The catalogue shapes, and the study's own. None stands for one whose fault is already reported."""
    shapes: dict[str, Shape | None] = dict(SHAPES)
    taken = {spelling(name) for name in (*SHAPES, UNKNOWN_SECTION) if name not in _FREE_NAMES}
    for name, block in study.named_blocks("sections"):
        if spelling(name) in taken:
            block.blame("", "another section has this name; choose a new one")
        else:
            shapes.pop(spelling(name), None)
            is_built_up = any(block.key_of(key, _BUILT_UP) for key in ("parts", "seams"))
            shapes[name] = _built_up(block) if is_built_up else _single(block)
        taken.add(spelling(name))
    return shapes


def _single(block: Block) -> Shape | None:
    sheet = _sheet(block)
    if sheet is None:
        return None

    def draw(**sizes: float) -> Section:
        section = named_if_any(sheet.draw(**sizes))
        if section.dimensions or not block.key_of("file", _FILE):
            return section
        corner = np.min([point for part in section.parts for point in part.points], axis=0)
        return Section(section.kind, tuple(shifted(part, -corner) for part in section.parts))

    return OwnShape(draw, sheet.required, sheet.optional, sheet=sheet)


def _built_up(block: Block) -> Shape | None:
    block.entry(_BUILT_UP, apart=("parts", "seams"))
    parts, key = block.blocks(block.key_of("parts", _BUILT_UP) or "parts"), block.key_of("seams", _BUILT_UP)
    if not 2 <= len(parts) <= limits.BUILT_UP_PARTS:
        block.blame("parts", f"a built-up section has 2 to {limits.BUILT_UP_PARTS} [[{block.key}.parts]]")
        return None
    draws: list[Callable[..., Section]] = [sheet.draw for sheet in map(_sheet, parts) if sheet]
    seams = block.rows(key, _BUILT_UP) if key else []
    if seams is not None and not 0 < len(seams) <= limits.SEAMS:
        example = '"seams [mm]" = [[0, 25], [0, 75]]'
        block.blame(key or "seams", f"a built-up section has 1 to {limits.SEAMS} seams, as in {example}")
        return None
    return built_up(draws, seams) if seams and len(draws) == len(parts) else None


def _sheet(block: Block) -> Shape | None:
    """One centre line where it was drawn, before it is taken for any named shape."""
    if block.key_of("file", _FILE):
        return _from_file(block)
    entry = block.entry(_POINTS, apart=("points",))
    key = block.key_of("points", _POINTS)
    if key is None:
        entry.has("points", needed_by="a section with no file")
        return None
    points = block.rows(key, _POINTS)
    if points is None:
        return None
    if len(points) > limits.POLYLINE_POINTS:
        block.blame(key, f"the centre line is over the limit of {limits.POLYLINE_POINTS} points")
        return None

    def draw(thickness: float, radius: float | None = None) -> Section:
        section = as_drawn(points, thickness, radius, entry.values.get("closed", False))
        return _with_bends(section) if radius is None else section

    try:
        draw(thickness=1.0)  # with sharp corners, only the points can be at fault
    except GeometryError as error:
        block.blame(key, str(error))
        return None
    return Shape(draw, ("thickness",), ("radius",))


def _with_bends(section: Section) -> Section:
    """The sheet with bends in place of its chords, if only that makes it a named shape."""
    part, *others = section.parts
    if others or named_if_any(section).dimensions:
        return section
    try:
        rounded = traced(trace([Stroke(complex(*a), complex(*b)) for a, b in part.legs]), part.thickness)
    except GeometryError:
        return section
    return rounded if named_if_any(rounded).dimensions else section


def _from_file(block: Block) -> Shape | None:
    entry = block.entry(_FILE)
    if entry.unreadable or not entry.has("file", needed_by="a drawn section"):
        return None
    name, drawing = entry.values["file"], Drawing([])
    try:
        drawing = read_drawing(block.file(name), entry.values.get("layer", ""))
        strokes = _in_millimetres(drawing, entry.values.get("unit"), block)
        branches = trace(strokes, limits.POLYLINE_POINTS) if strokes else ()
        if branches:
            _require_a_section(branches)
    except (DrawingError, GeometryError) as error:
        layers = ", ".join(sorted(drawing.layers)[:20])
        choice = f". To read one layer only, set layer to one of {layers}" if len(drawing.layers) > 1 else ""
        entry.blame("file", f"in {name}, {error}{choice}")
        return None
    if not branches:
        return None
    if drawing.passed_over:
        block.warn("file", f"only the geometry is read, and not the {' or '.join(drawing.passed_over)}")
    if branches[0].thickness:
        return Shape(partial(traced, branches), (), ("thickness", "radius"))
    return Shape(partial(traced, branches), ("thickness",), ("radius",))


def _require_a_section(branches: tuple[Branch, ...]) -> None:
    """In sheet that is thin enough, only the drawing can be at fault."""
    least = min((radius for branch in branches for radius in branch.radii if radius), default=1.0)
    traced(branches, None if branches[0].thickness else min(least, 1.0))


def _in_millimetres(drawing: Drawing, given: str | None, block: Block) -> list[Stroke]:
    """The strokes, or none after blaming the unit. A given unit counts, since a file's own is often wrong."""
    try:
        if not (name := given or drawing.unit):
            raise ValueError('the file does not say its unit; give it, as in unit = "mm"')
        scale = unit_of(name, (LENGTH,)).size
        size = scale * drawing_size(drawing.strokes)
        if size and not _SIZES[0] <= size <= _SIZES[1]:
            limit = f"a section is {_SIZES[0]} to {_SIZES[1]} mm"
            raise ValueError(f"in {name}, the drawing is {size:.4g} mm across, and {limit}; check the unit")
    except ValueError as error:
        block.blame("unit", str(error))
        return []
    if drawing.unit and unit_of(drawing.unit, (LENGTH,)).size != scale:
        block.warn("unit", f"the drawing is read in {name}, though its $INSUNITS says {drawing.unit}")
    return [
        Stroke(scale * start, scale * end, turn, thickness and scale * thickness)
        for start, end, turn, thickness in drawing.strokes
    ]
