"""One formed sheet of a cross-section: its centre line, as flats and bends.

x runs across the section and y upwards. Bending puts the top (+y) in compression. Lengths are in mm.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

Point = tuple[float, float]


class GeometryError(ValueError):
    """An impossible section. `dimension` names the input to change, where one is to blame."""

    def __init__(self, message: str, dimension: str | None = None) -> None:
        super().__init__(message)
        self.dimension = dimension


@dataclass(frozen=True)
class Flat:
    """The straight length of centre line between two bends, or between a bend and a free edge."""

    name: str
    start: Point
    end: Point

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    def point(self, fraction: float) -> Point:
        (x0, y0), (x1, y1) = self.start, self.end
        return x0 + fraction * (x1 - x0), y0 + fraction * (y1 - y0)


@dataclass(frozen=True)
class Bend:
    """A circular arc of centre line. `turn` is in radians, positive anticlockwise."""

    start: Point
    end: Point
    centre: Point
    radius: float
    turn: float

    @property
    def length(self) -> float:
        return self.radius * abs(self.turn)

    def point(self, fraction: float) -> Point:
        cx, cy = self.centre
        angle = math.atan2(self.start[1] - cy, self.start[0] - cx) + fraction * self.turn
        return cx + self.radius * math.cos(angle), cy + self.radius * math.sin(angle)


@dataclass(frozen=True)
class Part:
    """One formed sheet.

    `points` is its centre line drawn with sharp corners, and `names` has one name for each leg between them.
    Every corner is rounded to the inside `radius`; None keeps the corners sharp. A `closed` centre line runs
    on from its last point to its first. Where the corners differ, as in a drawing, `radii` has the radius at
    each point, and `radius` is the commonest. Lengths are in mm.

    >>> angle = Part(((0, 50), (0, 0), (40, 0)), ("web", "flange"), thickness=2, radius=3)
    >>> [flat.length for flat in angle.flats], angle.bends[0].radius
    ([46.0, 36.0], 4.0)
    """

    points: tuple[Point, ...]
    names: tuple[str, ...]
    thickness: float
    radius: float | None
    closed: bool = False
    radii: tuple[float | None, ...] = ()

    def __post_init__(self) -> None:
        require_positive(thickness=self.thickness)
        for radius in (self.radius, *self.radii):
            if radius is not None and not 0 <= radius < math.inf:
                raise GeometryError(f"radius must be zero or more, not {radius:g}", "radius")
        if len(self.radii) not in (0, len(self.points)):
            raise GeometryError(f"{len(self.points)} points cannot take {len(self.radii)} radii", "radius")
        if len(self.points) < (3 if self.closed else 2):
            raise GeometryError(f"a centre line of {len(self.points)} points is too short", "points")
        if not all(math.isfinite(c) for point in self.points for c in point):
            raise GeometryError("the centre line has a point that is not finite", "points")
        if len(self.names) != len(self.legs):
            raise GeometryError(f"{len(self.legs)} legs cannot take {len(self.names)} names", "names")
        self.segments  # noqa: B018 - building them proves that the radius fits

    @cached_property
    def segments(self) -> tuple[Flat | Bend, ...]:
        """Flats and bends in order along the centre line, starting with a flat."""
        legs = self.legs
        for name, (start, end) in zip(self.names, legs, strict=True):
            if start == end:
                raise GeometryError(f"the {name} has no length: the point {start} is repeated", "points")
        bends = [self._bend(before, after) for before, after in zip(legs, legs[1:] + legs[:1], strict=True)
                 if self.closed or before is not legs[-1]]  # fmt: skip
        ends = bends if self.closed else [*bends, None]
        segments: list[Flat | Bend] = []
        for index, (name, leg) in enumerate(zip(self.names, legs, strict=True)):
            segments.append(self._flat(name, leg, ends[index - 1], ends[index]))
            if (bend := ends[index]) is not None:
                segments.append(bend)
        return tuple(segments)

    @property
    def flats(self) -> tuple[Flat, ...]:
        return tuple(segment for segment in self.segments if isinstance(segment, Flat))

    @property
    def bends(self) -> tuple[Bend, ...]:
        return tuple(segment for segment in self.segments if isinstance(segment, Bend))

    @property
    def area(self) -> float:
        return self.thickness * sum(segment.length for segment in self.segments)

    @property
    def legs(self) -> list[tuple[Point, Point]]:
        """The ends of each straight line between `points`."""
        ends = self.points[1:] + self.points[:1] if self.closed else self.points[1:]
        return list(zip(self.points, ends, strict=False))

    def bend_at(self, index: int) -> Bend | None:
        """The bend at one of the corners among `points`, or None if that corner is sharp."""
        legs = self.legs
        return self._bend(legs[index - 1], legs[index])

    def _bend(self, before: tuple[Point, Point], after: tuple[Point, Point]) -> Bend | None:
        (ux, uy), (vx, vy) = direction(*before), direction(*after)
        turn = turn_between(before, after)
        x, y = after[0]
        if math.pi - abs(turn) < 1e-6:
            raise GeometryError(f"the centre line doubles back on itself at ({x:g}, {y:g})", "points")
        inside = self.radii[self.points.index(after[0])] if self.radii else self.radius
        if inside is None or abs(turn) < 1e-6:
            return None
        radius = inside + self.thickness / 2
        setback = radius * math.tan(abs(turn) / 2)
        start = x - setback * ux, y - setback * uy
        inward = math.copysign(radius, turn)
        centre = start[0] - inward * uy, start[1] + inward * ux
        return Bend(start, (x + setback * vx, y + setback * vy), centre, radius, turn)

    def _flat(self, name: str, leg: tuple[Point, Point], before: Bend | None, after: Bend | None) -> Flat:
        start, end = before.end if before else leg[0], after.start if after else leg[1]
        needed, available = math.dist(leg[0], start) + math.dist(end, leg[1]), math.dist(*leg)
        if needed > available * (1 + 1e-9):
            radius = max(bend.radius for bend in (before, after) if bend) - self.thickness / 2
            raise GeometryError(
                f"a radius of {radius:g} mm does not fit the {name}: its bends take {needed:.4g} mm "
                f"of a centre line {available:.4g} mm long",
                "radius",
            )
        return Flat(name, start, end)


def require_positive(**dimensions: float) -> None:
    for name, value in dimensions.items():
        if not 0 < value < math.inf:
            raise GeometryError(f"{name} must be positive and finite, not {value:g}", name)


def require_room(thickness: float, walls: float, **dimensions: float) -> None:
    """Each dimension must be more than the thickness of so many `walls`."""
    require_positive(thickness=thickness, **dimensions)
    for name, value in dimensions.items():
        if value <= walls * thickness:
            raise GeometryError(f"a {name} of {value:g} mm is too small for {thickness:g} mm sheet", name)


def require_count(name: str, value: float, least: int, most: int) -> int:
    if not least <= value <= most or abs(value - round(value)) > 1e-9:
        raise GeometryError(f"{name} must be a whole number from {least} to {most}, not {value:g}", name)
    return round(value)


def require_no_crossing(flats: Sequence[Flat], dimension: str) -> None:
    def separates(flat: Flat, other: Flat) -> bool:
        (x0, y0), (x1, y1) = flat.start, flat.end
        first, second = ((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0) for x, y in (other.start, other.end))
        return first * second < -1e-12 * (flat.length * other.length) ** 2

    for one, other in combinations(flats, 2):
        if separates(one, other) and separates(other, one):
            raise GeometryError(f"the centre line crosses itself: {one.name} and {other.name}", dimension)


def direction(start: Point, end: Point) -> Point:
    length = math.dist(start, end)
    return (end[0] - start[0]) / length, (end[1] - start[1]) / length


def turn_between(before: tuple[Point, Point], after: tuple[Point, Point]) -> float:
    """The angle from one line's direction to another's, in radians and positive anticlockwise."""
    (ux, uy), (vx, vy) = direction(*before), direction(*after)
    return math.atan2(ux * vy - uy * vx, ux * vx + uy * vy)


def along_and_across(line: tuple[Point, Point], point: Point) -> tuple[float, float]:
    """How far a point lies along a line from its start, and how far to the left of it."""
    (ux, uy), (x, y) = direction(*line), line[0]
    dx, dy = point[0] - x, point[1] - y
    return dx * ux + dy * uy, dy * ux - dx * uy
