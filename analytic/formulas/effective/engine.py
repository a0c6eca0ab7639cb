"""The effective section of a line model, in compression or in bending about a horizontal axis.

The section is a set of lines of the sheet's thickness, so a flat has no stiffness about its own centre line.
Bending puts the top in compression, and the neutral axis is held horizontal, as bracing holds a C or a Z.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

from scipy.optimize import brentq

from analytic.formulas.effective.elements import Corner, Element, LineModel
from analytic.formulas.effective.rules import Arcs, Kept, Plate, Reduction, Rules, Sheet, Thinning
from analytic.sections.geometry import Flat, Point

_ON_AXIS = 1e-9  # mm; the centre line of a flat cover plate may lie on a trial axis, and never yields there
_CHORDS = 8  # to a bend, which puts the centroid of a quarter circle within 0.3 % of its radius


class Strip(NamedTuple):
    """Effective steel of one part, spread evenly between two heights."""

    part: int
    area: float
    low: float
    high: float


@dataclass(frozen=True)
class Effective:
    """A model under stress. `plates` and `kept` follow the order of its elements.

    Corners lead `strips`. What the `thinned` stiffeners lose comes last, as strips of negative area.
    """

    model: LineModel
    plates: tuple[Plate, ...]
    kept: tuple[Kept, ...]
    strips: tuple[Strip, ...]
    thinned: tuple[Thinning, ...] = field(default=(), kw_only=True)

    def width(self, index: int) -> float:
        """b, the effective width of an element."""
        return sum(self.kept[index])

    def share(self, index: int) -> float:
        """rho = b/w of an element."""
        width = self.model.elements[index].width
        return self.width(index) / width if width else 1.0

    def area(self, part: int) -> float:
        return sum(strip.area for strip in self.strips if strip.part == part)

    def lines(self) -> Iterator["Line"]:
        """The effective steel in the plane of the section, with what is thinned away as negative areas."""
        flats = [
            (index, *piece)
            for index, (element, kept) in enumerate(zip(self.model.elements, self.kept, strict=True))
            for piece in ((0.0, kept.start), (element.width - kept.end, element.width))
        ]
        yield from lines_of(self.model, flats, range(len(self.model.corners)))
        for stiffener in self.thinned:
            for line in lines_of(self.model, stiffener.flats, stiffener.corners):
                yield line._replace(area=(stiffener.share - 1) * line.area)


class Line(NamedTuple):
    """Steel spread evenly between two points."""

    area: float
    start: Point
    end: Point


def lines_of(
    model: LineModel, flats: Iterable[tuple[int, float, float]], corners: Iterable[int]
) -> Iterator[Line]:
    """Some pieces of flats, as in `Thinning`, and some corners."""
    for index, start, end in flats:
        element = model.elements[index]
        yield Line((end - start) * element.thickness, element.point(start), element.point(end))
    for corner in (model.corners[index] for index in corners):
        for chord in pairwise(corner.shape.point(n / _CHORDS) for n in range(_CHORDS + 1)):
            yield Line(corner.shape.length * corner.thickness / _CHORDS, *chord)


def centroid(lines: Iterable[Line]) -> Point:
    area = x = y = 0.0
    for line in lines:
        area += line.area
        x += line.area * (line.start[0] + line.end[0]) / 2
        y += line.area * (line.start[1] + line.end[1]) / 2
    return x / area, y / area


@dataclass(frozen=True)
class Compressed(Effective):
    force: float


@dataclass(frozen=True)
class Bent(Effective):
    """`axis` is the height of the neutral axis."""

    axis: float
    curvature: float
    moment: float


def compress(model: LineModel, rules: Rules, sheets: Sequence[Sheet], share: float = 1.0) -> Compressed:
    """P = sum of Ae f, each part at a `share` of its own yield stress (Pan and Yu 1993, Eqs. 4.5 and 4.6)."""
    stresses = [share * sheet.fy for sheet in sheets]
    plates = tuple(Plate(e, sheets[e.part], stresses[e.part], stresses[e.part]) for e in model.elements)
    kept, thinned = reduction = rules.reduce(model, plates)
    strips = _strips(model, _corner_strips(model, rules.arcs), reduction)
    force = sum(strip.area * stresses[strip.part] for strip in strips)
    return Compressed(model, plates, kept, strips, force, thinned=thinned)


def bend(
    model: LineModel, rules: Rules, sheets: Sequence[Sheet], curvature: Callable[[float], float]
) -> Bent:
    """The state with no axial force, where `curvature` is a function of the neutral axis's height."""
    corners = _corner_strips(model, rules.arcs)

    @cache
    def trial(axis: float) -> tuple[float, Bent]:
        kappa = curvature(axis)
        plates = tuple(_stressed(e, sheets[e.part], axis, kappa, model.centre_line) for e in model.elements)
        kept, thinned = reduction = rules.reduce(model, plates)
        strips = _strips(model, corners, reduction)
        forces, moments = zip(*(resultants(s, sheets[s.part], axis, kappa) for s in strips), strict=True)
        return sum(forces), Bent(model, plates, kept, strips, axis, kappa, sum(moments), thinned=thinned)

    # A bracket, unlike the usual repeated substitution, also ends where an edition's rules have a step.
    bottom, top = model.bottom, model.top
    middle = (bottom + top) / 2
    bracket = (middle, top) if trial(middle)[0] > 0 else (bottom, middle)
    return trial(brentq(lambda axis: trial(axis)[0], *bracket, xtol=1e-10 * (top - bottom)))[1]


def first_yield(model: LineModel, rules: Rules, sheets: Sequence[Sheet], share: float = 1.0) -> Bent:
    """My = Se Fy: the first outer fibre, of any part that is not `plastic`, reaches its yield stress.

    A fibre in compression may reach only a `share` of it, where the beam would then buckle laterally.
    """
    return bend(model, rules, sheets, partial(_yield_curvature, model, sheets, share))


def first_yield_of(model: LineModel, sheets: Sequence[Sheet], reduction: Reduction | None = None) -> Bent:
    """As `first_yield`, of an elastic section whose `reduction` is known. Without one, it is the gross."""
    kept, thinned = reduction = reduction or Reduction(tuple(Kept(e.width) for e in model.elements))
    strips = _strips(model, _corner_strips(model, Rules.arcs), reduction)
    rigidities = [(sheets[s.part].E * s.area, (s.low + s.high) / 2) for s in strips]
    axis = sum(EA * y for EA, y in rigidities) / sum(EA for EA, _ in rigidities)
    kappa = _yield_curvature(model, sheets, 1.0, axis)
    plates = tuple(_stressed(e, sheets[e.part], axis, kappa, model.centre_line) for e in model.elements)
    moment = sum(resultants(s, sheets[s.part], axis, kappa)[1] for s in strips)
    return Bent(model, plates, kept, strips, axis, kappa, moment, thinned=thinned)


def _yield_curvature(model: LineModel, sheets: Sequence[Sheet], share: float, axis: float) -> float:
    return min(
        sheets[part].fy / sheets[part].E / max((high - axis) / share, axis - low, _ON_AXIS)
        for part, low, high in model.extents
        if not sheets[part].plastic
    )


def under_moment(model: LineModel, rules: Rules, sheets: Sequence[Sheet], moment: float) -> Bent:
    """The elastic state that carries a given moment, for deflections."""
    gross = first_yield(model, Rules(), sheets)
    least = gross.curvature * moment / gross.moment

    def state(factor: float) -> Bent:
        return bend(model, rules, sheets, lambda _: factor * least)

    upper = 2.0
    while state(upper).moment < moment:
        upper *= 2
    return state(brentq(lambda factor: state(factor).moment - moment, 0.5, upper, xtol=1e-9))


def _stress(sheet: Sheet, strain: float) -> float:
    stress = sheet.E * strain
    return max(-sheet.fy, min(stress, sheet.fy)) if sheet.plastic else stress


def _stressed(element: Element, sheet: Sheet, axis: float, curvature: float, centre_line: bool) -> Plate:
    """Unless on the centre line, stresses are read on the upper face, as AISI's are in a flange."""
    offset = -axis if centre_line else element.face - axis
    start, end = curvature * (element.start[1] + offset), curvature * (element.end[1] + offset)
    return Plate(element, sheet, _stress(sheet, start), _stress(sheet, end))


def resultants(strip: Strip, sheet: Sheet, axis: float, curvature: float) -> tuple[float, float]:
    """A strip's force and its moment about the axis, integrated exactly between the yield fronts."""
    low, high = strip.low - axis, strip.high - axis
    if not sheet.plastic:
        gradient = strip.area * sheet.E * curvature
        return gradient * (low + high) / 2, gradient * (low**2 + low * high + high**2) / 3
    front = sheet.fy / sheet.E / curvature
    cuts = [low, *(y for y in (-front, front) if low < y < high), high]
    force = moment = 0.0
    for y0, y1 in pairwise(cuts):
        area = strip.area * ((y1 - y0) / (high - low) if high > low else 1)
        f0, f1 = _stress(sheet, curvature * y0), _stress(sheet, curvature * y1)
        force += area * (f0 + f1) / 2
        moment += area * (f0 * (2 * y0 + y1) + f1 * (y0 + 2 * y1)) / 6
    return force, moment


def flat_strips(elements: Sequence[Element], kept: Sequence[Kept]) -> Iterator[Strip]:
    for element, widths in zip(elements, kept, strict=True):
        (_, y0), (_, y1) = element.start, element.end
        for width, edge, other in ((widths.start, y0, y1), (widths.end, y1, y0)):
            if width > 0:
                reach = edge + (other - edge) * width / element.width
                yield Strip(element.part, width * element.thickness, min(edge, reach), max(edge, reach))


def thinning_strips(model: LineModel, corners: Sequence[Strip], stiffener: Thinning) -> list[Strip]:
    """What a stiffener loses, as negative areas. `corners` starts with the strips of the model's corners."""
    whole = [corners[index] for index in stiffener.corners]
    for index, start, end in stiffener.flats:
        element = model.elements[index]
        heights = sorted((element.point(start)[1], element.point(end)[1]))
        whole.append(Strip(element.part, (end - start) * element.thickness, *heights))
    return [strip._replace(area=(stiffener.share - 1) * strip.area) for strip in whole]


def _strips(model: LineModel, corners: Sequence[Strip], reduction: Reduction) -> tuple[Strip, ...]:
    strips = [*corners, *flat_strips(model.elements, reduction.kept)]
    for stiffener in reduction.thinned:
        strips += thinning_strips(model, corners, stiffener)
    return tuple(strips)


def _corner_strips(model: LineModel, arcs: Arcs) -> tuple[Strip, ...]:
    return tuple(_corner_strip(corner, arcs) for corner in model.corners)


def _corner_strip(corner: Corner, arcs: Arcs) -> Strip:
    """The strip with a corner's area, centroid and second moment."""
    shape, exact = corner.shape, Rules.arcs
    area = shape.length * corner.thickness
    if isinstance(shape, Flat):
        return Strip(corner.part, area, *sorted((shape.start[1], shape.end[1])))
    cx, cy = shape.centre
    first = math.atan2(shape.start[1] - cy, shape.start[0] - cx)
    last = first + shape.turn
    mean = (math.cos(first) - math.cos(last)) / shape.turn
    variance = 0.5 - (math.sin(2 * last) - math.sin(2 * first)) / (4 * shape.turn) - mean**2
    centroid = cy + shape.radius * mean * arcs.centroid / exact.centroid
    scale = arcs.length / exact.length
    reach = shape.radius * math.sqrt(3 * max(variance, 0) * arcs.inertia / exact.inertia / scale)
    return Strip(corner.part, area * scale, centroid - reach, centroid + reach)
