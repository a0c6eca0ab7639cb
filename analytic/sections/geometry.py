"""A thin-walled cross-section: formed sheets, the seams and junctions that join them, and its walls.

x runs across the section and y upwards. Bending puts the top (+y) in compression. Lengths are in mm.
A `side` is 1 for the top and -1 for the underside.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations

from analytic.sections.parts import Bend, Flat, GeometryError, Part, Point, along_and_across
from analytic.sections.walls import Wall, connected, find_walls

__all__ = ["Bend", "Flat", "GeometryError", "Part", "Point", "Seam", "Section", "Wall"]

_LEVEL = 0.01  # thicknesses; a flat within this of the outer face lies against a plate there


@dataclass(frozen=True)
class Seam:
    """A line of spot welds along the member, joining two `parts` at `point` (mm) on their mating faces."""

    parts: tuple[int, int]
    point: Point


@dataclass(frozen=True)
class Section:
    """A cross-section of one or more `parts`, which are joined by `seams` and wherever their ends meet.

    `kind` is the family that formulas and rigs select by: a named shape, whether it was named or drawn, and
    otherwise "polyline". `dimensions` holds a named shape's outside dimensions in mm, part by part.

    >>> from analytic.sections.shapes import hat
    >>> section = hat(depth=60, width=80, brim=25, thickness=1, radius=2, lip=10)
    >>> [wall.role for wall in section.walls]
    ['lip', 'flange', 'web', 'flange', 'web', 'flange', 'lip']
    >>> section.depth, section.web_count, section.webs[0].length
    (60.0, 2, 54.0)
    """

    kind: str
    parts: tuple[Part, ...]
    seams: tuple[Seam, ...] = ()
    dimensions: tuple[Mapping[str, float], ...] = field(default=(), hash=False)

    def __post_init__(self) -> None:
        if not self.parts:
            raise GeometryError("a section needs at least one part")
        for seam in self.seams:
            first, second = seam.parts
            if first == second or not all(0 <= index < len(self.parts) for index in seam.parts):
                raise GeometryError(f"a seam must join two different parts, not {first} and {second}")
            self.seat(seam, first)
            self.seat(seam, second)

    @property
    def area(self) -> float:
        return sum(part.area for part in self.parts)

    @cached_property
    def junctions(self) -> dict[Point, list[tuple[int, int]]]:
        """The points where branches meet, each with the (part, end) that meet there. An end is 0 or -1."""
        ends: dict[Point, list[tuple[int, int]]] = {}
        for index, part in enumerate(self.parts):
            for end in () if part.closed else (0, -1):
                ends.setdefault(part.points[end], []).append((index, end))
        return {point: meeting for point, meeting in ends.items() if len({part for part, _ in meeting}) > 1}

    @cached_property
    def bodies(self) -> tuple[tuple[int, ...], ...]:
        """The numbers of the parts, in the sets that seams and junctions hold together."""
        joints = [[part for part, _ in meeting] for meeting in self.junctions.values()]
        return connected(len(self.parts), [*joints, *(seam.parts for seam in self.seams)])

    @cached_property
    def walls(self) -> tuple[Wall, ...]:
        """The webs, flanges and lips, in order along each part. Each holds its own stiffeners."""
        return find_walls(self.parts, self.junctions)

    @property
    def webs(self) -> tuple[Wall, ...]:
        return tuple(wall for wall in self.walls if wall.role == "web")

    @property
    def lipped(self) -> bool:
        """Whether a flange has a lip. Of a built-up member's two sheets, the first decides."""
        return any(wall.role == "lip" and (wall.part == 0 or bool(self.junctions)) for wall in self.walls)

    @property
    def web_count(self) -> int:
        """How many webs share a bearing load. Those that stand one on another count once."""
        spans = [sorted((web.start[1], web.end[1])) for web in self.webs]
        return max((sum(low <= sum(span) / 2 <= high for low, high in spans) for span in spans), default=0)

    @property
    def webs_apart(self) -> bool:
        """Whether one body has two webs side by side and apart, as a hat or a tube has and an I has not."""
        for one, other in combinations(self.webs, 2):
            if any(one.part in body and other.part in body for body in self.bodies):
                clear = self.parts[one.part].thickness + self.parts[other.part].thickness
                if abs(along_and_across((one.start, one.end), other.point(0.5))[1]) > clear:
                    return True
        return False

    def face(self, side: int) -> float:
        """The y of the outer face on a `side`."""
        return side * max(
            side * segment.point(step / 16)[1] + part.thickness / 2
            for part in self.parts
            for segment in part.segments
            for step in range(17)
        )

    @cached_property
    def depth(self) -> float:
        """The overall depth."""
        return self.face(1) - self.face(-1)

    def bearing_flats(self, side: int) -> list[Flat]:
        """The flats that a plate on a `side` lies against."""
        y = self.face(side)
        return [
            flat
            for part in self.parts
            for flat in part.flats
            if all(
                abs(end[1] + side * part.thickness / 2 - y) < _LEVEL * part.thickness
                for end in (flat.start, flat.end)
            )
        ]

    @property
    def flange_roots(self) -> list[Point]:
        """Where each web's corners run into the flanges, or its own edge where it has no corner.

        A brace belongs here, in the flange's plane. On the web's edge, it would keep the corner from turning.
        """
        return [root for web in self.webs for root in web.beyond]

    def seat(self, seam: Seam, part: int) -> tuple[Flat, float]:
        """The flat of `part` that carries `seam`, and the fraction of its length at which it does."""
        for flat in self.parts[part].flats:
            if flat.length == 0:
                continue
            along, across = along_and_across((flat.start, flat.end), seam.point)
            if 0 <= along <= flat.length and abs(across) <= self.parts[part].thickness:
                return flat, along / flat.length
        x, y = seam.point
        raise GeometryError(f"the weld line at ({x:.4g}, {y:.4g}) mm is not on a flat of part {part + 1}")
