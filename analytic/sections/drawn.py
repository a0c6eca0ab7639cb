"""A section from a drawn centre line, which may branch, and may turn out to be a named shape."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise, product

from analytic.sections.catalogue import MOST_RIBS
from analytic.sections.geometry import Section
from analytic.sections.parts import (
    GeometryError,
    Part,
    Point,
    along_and_across,
    direction,
    require_no_crossing,
    require_positive,
    turn_between,
)
from analytic.sections.registry import SHAPES, Shape
from analytic.sections.stiffeners import measure_stiffeners

# Typed coordinates are rounded. A point within a tenth of the thickness of a line, which is less than a real
# sheet's flatness, lies on it; but not if it turns as sharply as the facets of a drawn corner do.
ROUNDING = 0.1
STRAIGHT = math.radians(2.5)
_MOST_WALLS = 4 * MOST_RIBS + 3  # as many as any named shape has


def polyline(
    points: Sequence[Sequence[float]], thickness: float, radius: float | None = None, *, closed: bool = False
) -> Section:
    """Any section of one `thickness`, from the (x, y) `points` of its centre line, in mm.

    Corners are rounded to the inside `radius`, or with none stay sharp. A `closed` line runs on to its first
    point. A point inside a straight wall is passed over. A line that draws a named shape, upright, gets that
    shape's `kind`, walls and `dimensions`, and stays where it was drawn. Its corners may then be drawn as
    short chords of one radius.

    To draw a branch, go back along the line to where it starts. What is drawn twice counts once, and each
    stretch between junctions and free edges is a part.

    >>> channel = polyline([(49, 0), (0, 0), (0, 40), (0, 98), (49, 98)], thickness=2, radius=3)
    >>> channel.kind, channel.dimensions[0]["depth"]
    ('c', 100.0)
    >>> tee = polyline([(-50, 100), (50, 100), (0, 100), (0, 0)], thickness=2)
    >>> tee.area, [wall.role for wall in tee.walls]
    (400.0, ['flange', 'flange', 'web'])
    """
    section = as_drawn(points, thickness, radius, closed)
    if found := _recognise(section):
        named, corners = found
        return replace(named, parts=(replace(named.parts[0], points=corners),))
    return section


def centre_line(points: Sequence[Point], closed: bool) -> Shape:
    """A drawn section that takes its thickness and radius from each specimen.

    One that draws a named shape becomes that very shape, in its place and facing its way, so that the two
    have one model and one result.
    """

    def draw(thickness: float, radius: float | None = None) -> Section:
        return named_if_any(as_drawn(points, thickness, radius, closed))

    return Shape(draw, ("thickness",), ("radius",))


def named_if_any(section: Section) -> Section:
    """The named shape that a section draws, in that shape's own place, or else the section itself."""
    found = _recognise(section)
    return found[0] if found else section


def upright(section: Section) -> Section:
    """The named shape that a section draws once it is turned, or else the section itself.

    A column is the same whichever way up it lies. A beam or a web under a bearing is not.

    >>> trough = polyline([(0, 49), (0, 0), (98, 0), (98, 49)], thickness=2, radius=3)
    >>> trough.kind, upright(trough).kind
    ('polyline', 'c')
    """
    part = section.parts[0]
    if section.dimensions or len(section.parts) > 1 or len(section.walls) > _MOST_WALLS:
        return section
    points = [complex(*point) for point in part.points]
    chords = [complex(*wall.end) - complex(*wall.start) for wall in section.walls]
    turns = [
        way * abs(along) / along for ways in ((1j, -1j), (1, -1)) for along in chords if along for way in ways
    ]
    distinct: dict[float, complex] = {}
    for turn in turns:
        distinct.setdefault(round(cmath.phase(turn), 6), turn)
    for turn in distinct.values():
        turned = [point * turn for point in points]
        drawn = replace(part, points=tuple((point.real, point.imag) for point in turned))
        if found := _recognise(replace(section, parts=(drawn,))):
            return found[0]
    return section


def without_stiffeners(section: Section) -> Section:
    """A single sheet with each wall drawn straight, so that a sigma, say, gives the channel that bounds it.

    >>> sigma = [(50, 0), (0, 0), (0, 40), (15, 55), (15, 145), (0, 160), (0, 200), (50, 200)]
    >>> without_stiffeners(polyline(sigma, thickness=2)).kind
    'c'
    """
    part = section.parts[0]
    inner = [flat for wall in section.walls if wall.stiffeners for flat in wall.flats[1:]]
    if len(section.parts) > 1 or not inner:
        return section
    dropped = {leg[0] for leg, flat in zip(part.legs, part.flats, strict=True) if flat in inner}
    kept = [index for index, point in enumerate(part.points) if point not in dropped]
    radii = [part.radii[index] for index in kept] if part.radii else [part.radius]
    least = min((radius for radius in radii if radius is not None), default=None)
    return polyline([part.points[index] for index in kept], part.thickness, least, closed=part.closed)


def as_drawn(points: Sequence[Sequence[float]], t: float, radius: float | None, closed: bool) -> Section:
    """A `polyline` that is not taken for any named shape."""
    require_positive(thickness=t)
    corners = [(float(x), float(y)) for x, y in points]
    if len(corners) > 3 and corners[0] == corners[-1]:
        corners, closed = corners[:-1], True
    path = corners + corners[:1] if closed else corners
    sound = all(math.isfinite(c) for point in path for c in point) and all(a != b for a, b in pairwise(path))
    branches = _branches(path, ROUNDING * t) if sound and _goes_back(path, ROUNDING * t) else []
    parts, legs = [], 0
    for line in branches or [corners]:
        loop = closed and not branches
        kept = folds(line, loop, ROUNDING * t) if sound else list(range(len(line)))
        names = tuple(f"flat {legs + index + 1}" for index in (kept if loop else kept[:-1]))
        parts.append(Part(tuple(line[index] for index in kept), names, t, radius, loop))
        legs += len(line) - 1
    require_no_crossing([flat for part in parts for flat in part.flats], "points")
    return Section("polyline", tuple(parts))


def folds(points: list[Point], closed: bool, tolerance: float) -> list[int]:
    """The numbers of the points that are not inside a straight wall. The straightest are dropped first."""
    kept, count = list(range(len(points))), len(points)

    def kink(place: int) -> float:
        before, own, after = (kept[(place + step) % len(kept)] for step in (-1, 0, 1))
        turn = abs(turn_between((points[before], points[own]), (points[own], points[after])))
        if turn > STRAIGHT:
            return math.inf
        between = (points[(before + step) % count] for step in range(1, (after - before) % count))
        offset = max(abs(along_and_across((points[before], points[after]), point)[1]) for point in between)
        return offset if offset <= tolerance else math.inf

    while len(kept) > (3 if closed else 2):
        offset, place = min((kink(i), i) for i in (range(len(kept)) if closed else range(1, len(kept) - 1)))
        if offset == math.inf:
            break
        del kept[place]
    return kept


def _goes_back(path: list[Point], tolerance: float) -> bool:
    """Whether any stretch of the line is drawn twice."""
    for pair in combinations(pairwise(path), 2):
        shorter, longer = sorted(pair, key=lambda leg: math.dist(*leg))
        (start, left), (end, right) = sorted(along_and_across(longer, point) for point in shorter)
        shared = min(end, math.dist(*longer)) - max(start, 0)
        if shared > tolerance and max(abs(left), abs(right)) <= tolerance:
            return True
    return False


def _branches(path: list[Point], tolerance: float) -> list[list[Point]]:
    """The lines between junctions and free edges, each drawn once. Empty if there is no junction."""
    places: list[Point] = []
    for point in path:
        if all(math.dist(point, place) > tolerance for place in places):
            places.append(point)
    path = [min(places, key=lambda place: math.dist(place, point)) for point in path]
    onward: dict[Point, list[Point]] = {place: [] for place in places}
    for leg in pairwise(path):
        if leg[0] == leg[1]:
            continue
        offsets = [(*along_and_across(leg, place), place) for place in places if place not in leg]
        inside = [p for s, off, p in sorted(offsets) if 0 < s < math.dist(*leg) and abs(off) <= tolerance]
        for one, other in pairwise([leg[0], *inside, leg[1]]):
            if other not in onward[one]:
                onward[one].append(other)
                onward[other].append(one)
    if all(len(others) < 3 for others in onward.values()):
        return []
    for end in (path[0], path[-1]):
        if len(onward[end]) == 2:
            before, after = onward[end]
            if abs(turn_between((before, end), (end, after))) < STRAIGHT:
                raise GeometryError(
                    f"the centre line doubles back and ends inside a wall, at ({end[0]:g}, {end[1]:g}): "
                    "draw a hem as two legs a thickness apart",
                    "points",
                )

    lines, ends = [], [place for place, others in onward.items() if len(others) != 2]
    for start in ends:
        while onward[start]:
            line = [start]
            while len(line) == 1 or line[-1] not in ends:
                following = onward[line[-1]].pop(0)
                onward[following].remove(line[-1])
                line.append(following)
            lines.append(line)
    return lines


def _recognise(section: Section) -> tuple[Section, tuple[Point, ...]] | None:
    """The named shape that a section draws, and its corners as drawn but in that shape's order."""
    if len(section.parts) > 1 or section.parts[0].radii:
        return None
    part = _with_true_bends(section) or section.parts[0]
    readings = []
    for corners, hand in product(_orders(part), (1, -1)):
        points = [(hand * x, y) for x, y in corners]
        readings.append((corners, points, *measure_stiffeners(points, part.closed)))
    for shape, (corners, points, plain, grooves) in product(SHAPES.values(), readings):
        if not shape.measure or grooves.keys() - shape.optional:
            continue
        for sizes in shape.measure(plain, part.thickness):
            rounded = {name: round(size, 9) for name, size in {**sizes, **grooves}.items()}
            try:
                named = shape.draw(**rounded, thickness=part.thickness, radius=part.radius)
            except GeometryError:
                continue
            if named.parts[0].closed == part.closed and _coincide(named.parts[0], points):
                return named, corners
    return None


def _with_true_bends(section: Section) -> Part | None:
    """The same sheet with a `radius`, if every corner is drawn as two or more chords of that radius."""
    part, walls = section.parts[0], section.walls if section.parts[0].radius is None else ()
    if len(walls) < 3 or any(len(wall.flats) > 1 for wall in walls):
        return None
    count, tolerance = len(part.points), ROUNDING * part.thickness
    bends = []
    for before, after in pairwise(walls + walls[:1] if part.closed else walls):
        first, last = part.points.index(before.end), part.points.index(after.start)
        arc = [complex(*part.points[(first + step) % count]) for step in range((last - first) % count + 1)]
        turn = before.turns[1] or 0.0
        if len(arc) < 3 or not STRAIGHT < abs(turn) < math.pi - STRAIGHT:
            return None
        along = complex(*direction(before.start, before.end))
        chord = (arc[-1] - arc[0]) / along
        corner = arc[0] + along * (chord.real - chord.imag / math.tan(turn))
        # The centre of a circle that touches both walls is this far from the corner, for each mm of radius.
        inward = along * cmath.exp(1j * (turn + math.copysign(math.pi, turn)) / 2) / math.cos(turn / 2)
        middle = min((point - corner for point in arc), key=abs)
        a, b = math.tan(turn / 2) ** 2, (middle * inward.conjugate()).real
        bends.append((corner, inward, arc, (b + math.sqrt(max(b**2 - a * abs(middle) ** 2, 0))) / a))
    radius = sum(bend[-1] for bend in bends) / len(bends)
    for corner, inward, arc, _ in bends:
        if any(abs(abs(point - corner - radius * inward) - radius) > tolerance for point in arc):
            return None
    corners = tuple((corner.real, corner.imag) for corner, *_ in bends)
    points = corners if part.closed else (part.points[0], *corners, part.points[-1])
    names, inside = tuple(wall.flats[0].name for wall in walls), round(radius - part.thickness / 2, 9)
    try:
        return Part(points, names, part.thickness, 0.0 if -tolerance < inside < 0 else inside, part.closed)
    except GeometryError:
        return None


def _orders(part: Part) -> Iterator[tuple[Point, ...]]:
    """The points in each direction and, round a closed line, from each start."""
    for points in (part.points, part.points[::-1]):
        for start in range(len(points) if part.closed else 1):
            yield points[start:] + points[:start]


def _coincide(part: Part, points: list[Point]) -> bool:
    """Whether the points are the part's own, but for a shift and for rounding."""
    if len(points) != len(part.points):
        return False
    shifts = [(x - u, y - v) for (x, y), (u, v) in zip(points, part.points, strict=True)]
    return all(math.dist(*pair) <= ROUNDING * part.thickness for pair in combinations(shifts, 2))
