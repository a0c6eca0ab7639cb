"""A section as plate elements and corners, each element classed by what holds its edges.

Only the geometry, the walls and the seams count here, never the section's kind or the names of its flats.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Literal

from analytic.formulas.formula import FormulaError
from analytic.sections.geometry import Bend, Flat, Part, Point, Seam, Section
from analytic.sections.parts import direction

Support = Literal["stiffened", "unstiffened", "edge-stiffened"]

# A flat this short, between two turns this gentle, is a facet of a corner drawn with straight lines.
FACET_THICKNESSES = 6
FACET_TURN = math.radians(60)
WIDEST_MITRE = math.radians(150)


@dataclass(frozen=True)
class Fold:
    """The corner at one edge of an element: its turn in radians, and the length of its centre line."""

    turn: float
    length: float
    neighbour: int

    @cached_property
    def radius(self) -> float:
        """Of the centre line."""
        return self.length / self.turn if self.turn > 1e-6 else 0.0


@dataclass(frozen=True)
class Element:
    """A flat plate. An unstiffened one has its free edge at `end`, and an edge-stiffened one its lip.

    `folds` holds the corner at `start` and at `end`, or None at a free edge, a weld line or a junction.
    `web_depth` is the flat depth of the web that it is a flat of, across any stiffeners, and otherwise zero.
    `leg` is its number among its part's legs, and `direction` the unit vector from `start` to `end`, which a
    flat of no width has too.
    """

    name: str
    part: int
    start: Point
    end: Point
    thickness: float
    folds: tuple[Fold | None, Fold | None]
    support: Support = "stiffened"
    welded: bool = False
    web_depth: float = 0.0
    leg: int = 0
    direction: Point = (0.0, 1.0)

    @cached_property
    def width(self) -> float:
        return math.dist(self.start, self.end)

    @cached_property
    def ratio(self) -> float:
        """The flat width over the thickness."""
        return self.width / self.thickness

    @cached_property
    def overall(self) -> float:
        """The outside dimension, to where the outer faces of its corners would meet."""
        return self.width + sum(
            (fold.radius + self.thickness / 2) * math.tan(min(fold.turn, WIDEST_MITRE) / 2)
            for fold in self.folds
            if fold
        )

    @cached_property
    def level(self) -> bool:
        """Whether it is horizontal, so that bending stresses it uniformly. So is a flat of no width."""
        return abs(self.end[1] - self.start[1]) <= 1e-3 * self.width + 1e-9 * self.thickness

    @cached_property
    def face(self) -> float:
        """How far its upper face lies above its centre line."""
        return self.thickness / 2 * abs(self.end[0] - self.start[0]) / self.width if self.width else 0.0

    @cached_property
    def lip(self) -> Fold | None:
        """The corner that leads to its edge stiffener."""
        return self.folds[1] if self.support == "edge-stiffened" else None

    def reversed(self) -> "Element":
        folds, back = (self.folds[1], self.folds[0]), (-self.direction[0], -self.direction[1])
        return replace(self, start=self.end, end=self.start, folds=folds, direction=back)

    def point(self, distance: float) -> Point:
        """On its line, at a distance from `start`."""
        return self.start[0] + distance * self.direction[0], self.start[1] + distance * self.direction[1]


@dataclass(frozen=True)
class Corner:
    """A bend, or one facet of a bend. It loses no width. `plates` are the elements that its fold joins."""

    part: int
    thickness: float
    shape: Bend | Flat
    plates: frozenset[int]


@dataclass(frozen=True)
class LineModel:
    """Parts that are welded together. `extents` has (part, lowest fibre, highest fibre) for each.

    `section` is the one that it was cut from. Stresses are read on the faces, unless on the `centre_line`.
    """

    elements: tuple[Element, ...]
    corners: tuple[Corner, ...]
    extents: tuple[tuple[int, float, float], ...]
    section: Section = field(compare=False, repr=False)
    centre_line: bool = False

    def turned(self, up: Point = (0.0, 1.0), *, centre_line: bool = False) -> "LineModel":
        """With the unit vector `up` pointing upwards, so that bending compresses that side."""

        def moved(point: Point) -> Point:
            return point[0] * up[1] - point[1] * up[0], point[0] * up[0] + point[1] * up[1]

        def shape(old: Bend | Flat) -> Bend | Flat:
            new = replace(old, start=moved(old.start), end=moved(old.end))
            return replace(new, centre=moved(new.centre)) if isinstance(new, Bend) else new

        elements = tuple(
            replace(e, start=moved(e.start), end=moved(e.end), direction=moved(e.direction))
            for e in self.elements
        )
        corners = tuple(replace(corner, shape=shape(corner.shape)) for corner in self.corners)
        extents = []
        for index, _, _ in self.extents:
            part = self.section.parts[index]
            half = 0.0 if centre_line else part.thickness / 2
            extents.append((index, *_extent([shape(each) for each in part.segments], half)))
        return LineModel(elements, corners, tuple(extents), self.section, centre_line)

    @cached_property
    def bottom(self) -> float:
        return min(low for _, low, _ in self.extents)

    @cached_property
    def top(self) -> float:
        return max(high for _, _, high in self.extents)

    @cached_property
    def top_flanges(self) -> tuple[int, ...]:
        """The indices of the horizontal elements whose upper face is the top of the section."""
        return tuple(
            index
            for index, element in enumerate(self.elements)
            if element.level and self.top - element.start[1] <= element.thickness
        )

    @cached_property
    def webs(self) -> tuple[Element, ...]:
        """The flats of the section's webs that are supported at both edges."""
        return tuple(e for e in self.elements if e.web_depth and e.support != "unstiffened" and not e.level)


@lru_cache(maxsize=256)
def line_models(section: Section) -> tuple[LineModel, ...]:
    """One model for each set of parts that seams join. Two loose channels bend each on its own."""
    return tuple(_line_model(section, parts) for parts in section.bodies)


def sharp_cornered(section: Section) -> Section:
    """The same centre line without its bends."""
    parts = (Part(each.points, each.names, each.thickness, None, each.closed) for each in section.parts)
    return replace(section, parts=tuple(parts))


def has_supported_plates(section: Section) -> bool:
    """False where some sheet has neither a corner nor a weld, so that no plate rule applies to it."""
    try:
        line_models(section)
    except FormulaError:
        return False
    return True


def _line_model(section: Section, parts: tuple[int, ...]) -> LineModel:
    elements: list[Element] = []
    corners: list[Corner] = []
    extents = []
    for index in parts:
        part = section.parts[index]
        welds = [_weld_point(section, seam, index) for seam in section.seams if index in seam.parts]
        plates, between = _split(section, index, first=len(elements))
        free = [not part.closed and part.points[end] not in section.junctions for end in (0, -1)]
        if len(plates) == 1 and all(free):
            elements += _between_welds(plates[0], welds)
        else:
            plates = [replace(plate, welded=any(_carries(plate, at) for at in welds)) for plate in plates]
            elements += _classed(plates, *free)
        corners += between
        extents.append((index, *_extent(part.segments, part.thickness / 2)))
    return LineModel(tuple(elements), tuple(corners), tuple(extents), section)


def _weld_point(section: Section, seam: Seam, part: int) -> Point:
    flat, fraction = section.seat(seam, part)
    return flat.point(fraction)


def _carries(element: Element, point: Point) -> bool:
    return math.dist(element.start, point) + math.dist(point, element.end) <= element.width * (1 + 1e-9)


def _turns(part: Part) -> list[float]:
    """The signed turn at each point of the centre line; zero at a free edge."""
    points = part.points
    headings = [math.atan2(b[1] - a[1], b[0] - a[0]) for a, b in pairwise(points + points[:1])]
    turns = [math.remainder(after - before, math.tau) for before, after in pairwise(headings[-1:] + headings)]
    return turns if part.closed else [0.0, *turns[1:-1], 0.0]


def _split(section: Section, index: int, first: int) -> tuple[list[Element], list[Corner]]:
    """A part's plates in order, numbered from `first`, and the bends and facets between them."""
    part = section.parts[index]
    flats, turns = part.flats, _turns(part)
    depths = {flat: web.length for web in section.webs if web.part == index for flat in web.flats}
    legs = [leg for leg in range(len(flats)) if not _is_facet(part, leg, turns)] or list(range(len(flats)))
    folds: list[tuple[float, float]] = []
    for leg, following in pairwise([*legs, legs[0] + len(flats)] if part.closed else legs):
        points = [point % len(turns) for point in range(leg + 1, following + 1)]
        arcs = sum(bend.length for bend in map(part.bend_at, points) if bend)
        facets = sum(flats[point].length for point in points[:-1])
        folds.append((abs(sum(turns[point] for point in points)), arcs + facets))
    plates = []
    for n, leg in enumerate(legs):
        before = Fold(*folds[n - 1], first + (n - 1) % len(legs)) if n or part.closed else None
        after = Fold(*folds[n], first + (n + 1) % len(legs)) if n < len(folds) else None
        flat = flats[leg]
        plate = Element(flat.name, index, flat.start, flat.end, part.thickness, (before, after), leg=leg)
        plates.append(replace(plate, web_depth=depths.get(flat, 0.0), direction=direction(*part.legs[leg])))
    bends, facets_between, leg = [], [], -1
    for segment in part.segments:
        leg += isinstance(segment, Flat)
        passed = bisect_right(legs, leg)
        joined = frozenset(first + n % len(legs) for n in (passed - 1, passed))
        if isinstance(segment, Bend):
            bends.append(Corner(index, part.thickness, segment, joined))
        elif leg not in legs:
            facets_between.append(Corner(index, part.thickness, segment, joined))
    return plates, bends + facets_between


def _is_facet(part: Part, leg: int, turns: list[float]) -> bool:
    ends = turns[leg], turns[(leg + 1) % len(turns)]
    gentle = all(0 < abs(turn) < FACET_TURN for turn in ends)
    return gentle and part.flats[leg].length < FACET_THICKNESSES * part.thickness


def _classed(plates: list[Element], free_start: bool, free_end: bool) -> list[Element]:
    """A flat with a free edge is unstiffened, and unless it is welded it may be the lip of its neighbour.

    A plate between two such flats is a web, and so is the wider of two lipped plates that share a corner.
    A junction with other branches counts as a support.
    """
    classed, tips = list(plates), []
    if free_start:
        classed[0] = replace(plates[0].reversed(), support="unstiffened")
        tips.append((1, 0))
    if free_end:
        classed[-1] = replace(plates[-1], support="unstiffened")
        tips.append((-2, -1))
    fewest = 4 if free_start and free_end else 2
    lipped = [inner for inner, tip in tips if len(plates) >= fewest and not plates[tip].welded]
    if len(plates) == 4 and len(lipped) == 2:
        lipped.remove(max(lipped, key=lambda inner: plates[inner].width))
    for inner in lipped:
        flange = plates[inner].reversed() if inner == 1 else plates[inner]
        classed[inner] = replace(flange, support="edge-stiffened")
    return classed


def _between_welds(sheet: Element, welds: list[Point]) -> Iterator[Element]:
    """A flat sheet is stiffened between its weld lines, and unstiffened outside them."""
    if not welds:
        raise FormulaError(f"the {sheet.name} has no corner or weld to support it")
    lines = sorted(welds, key=lambda point: math.dist(sheet.start, point))
    for start, end in pairwise(lines):
        yield replace(sheet, start=start, end=end, welded=True)
    for outwards, root in ((sheet.reversed(), lines[0]), (sheet, lines[-1])):
        yield replace(outwards, start=root, welded=True, support="unstiffened")


def _extent(segments: Sequence[Flat | Bend], half: float) -> tuple[float, float]:
    """The lowest and highest fibres, `half` a thickness off the centre line of the flats or the bends."""
    heights = []
    for flat in (each for each in segments if isinstance(each, Flat)):
        face = half * abs(flat.end[0] - flat.start[0]) / flat.length if flat.length else 0.0
        heights += [y + side * face for y in (flat.start[1], flat.end[1]) for side in (-1, 1)]
    for bend in (each for each in segments if isinstance(each, Bend)):
        (cx, cy), (_, middle) = bend.centre, bend.point(0.5)
        if (bend.start[0] - cx) * (bend.end[0] - cx) <= 1e-9:
            heights.append(cy + math.copysign(bend.radius + half, middle - cy))
    return min(heights), max(heights)
