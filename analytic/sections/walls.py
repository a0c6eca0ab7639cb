"""A section's walls, found from its geometry: webs, flanges and lips, and the stiffeners within them.

A wall runs from one main corner to the next, so a web with a swage is one web of several flats. The limits
below are matters of definition, not of mechanics. Each is set well between the shapes that it tells apart.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import Literal

from analytic.sections.parts import Bend, Flat, Part, Point, along_and_across, turn_between

Role = Literal["web", "flange", "lip", "stiffener"]
Junctions = Mapping[Point, Sequence[tuple[int, int]]]

_NAMED: dict[str, Role] = {
    "web": "web",
    "lip": "lip",
    "flange": "flange",
    "crown": "flange",
    "brim": "flange",
    "plate": "flange",
    "trough": "flange",
    "rear flange": "lip",
    "rear lip": "lip",
    "stiffener": "stiffener",
}
_TALL = 0.7  # of the tallest wall's rise; a wall that rises this far is a web
_SHALLOW_SHEET = 0.3  # of the same in the whole section; a cover plate's turned edges are no webs
_STEEP = math.radians(35)  # above an eaves beam's flange, and below the 45 degrees of AISI S100-16 G5's webs
_PARALLEL = math.radians(5)
_KINK = {True: math.radians(61), False: math.radians(10)}  # the most within a steep wall, and a level one
_STIFFENER_DEPTH = 0.35  # of its wall's width
_STIFFENER_REACH = {True: 0.8, False: 0.5}  # of the sheet's size that way; a hat's crown reaches all of it
_FACET_TURN, _FACET_WIDTH = math.radians(46), 6.0  # thicknesses; the legs that draw a round corner


@dataclass(frozen=True)
class Wall:
    """A web, flange, lip or stiffener of the section's `part`, in mm and radians.

    `segments` are its flats and the bends between them, without the corners at its ends. `turns` are the
    angles of those two corners, positive anticlockwise; None is a free edge, and at a junction it is the
    sharpest turn into another branch. `beyond` are the points at which the corners end.

    >>> from analytic.sections.shapes import polyline
    >>> sigma = [(50, 0), (0, 0), (0, 40), (15, 55), (15, 145), (0, 160), (0, 200), (50, 200)]
    >>> (web,) = polyline(sigma, thickness=2).webs
    >>> web.length, math.degrees(web.slope), len(web.flats), len(web.stiffeners)
    (200.0, 90.0, 5, 2)
    """

    role: Role
    part: int
    segments: tuple[Flat | Bend, ...]
    slope: float
    """From the horizontal, between 0 and pi/2."""
    turns: tuple[float | None, float | None]
    beyond: tuple[Point, Point]
    stiffeners: tuple["Wall", ...] = ()

    @property
    def flats(self) -> tuple[Flat, ...]:
        return tuple(segment for segment in self.segments if isinstance(segment, Flat))

    @property
    def start(self) -> Point:
        return self.segments[0].start

    @property
    def end(self) -> Point:
        return self.segments[-1].end

    @property
    def length(self) -> float:
        """The flat width: straight from corner to corner, across any stiffeners."""
        return math.dist(self.start, self.end)

    def point(self, fraction: float) -> Point:
        """The point on the centre line at a fraction of the way along it."""
        if len(self.segments) == 1:
            return self.segments[0].point(fraction)
        left = fraction * sum(segment.length for segment in self.segments)
        for segment in self.segments:
            if left < segment.length:
                return segment.point(left / segment.length)
            left -= segment.length
        return self.end


def find_walls(parts: Sequence[Part], junctions: Junctions) -> tuple[Wall, ...]:
    """The walls of every part. A part whose legs are named "web", "flange" and so on is taken at its word."""
    lines = [_Line(parts, index, junctions) for index in range(len(parts))]
    runs = [run for line in lines for run in line.runs()]
    if all(line.named for line in lines):
        roles = [_NAMED[run.line.part.names[run.legs[0]]] for run in runs]
    else:
        roles = _roles(runs, connected(len(parts), [[part for part, _ in at] for at in junctions.values()]))
    return tuple(run.wall(role) for run, role in zip(runs, roles, strict=True))


def connected(count: int, joints: Iterable[Sequence[int]]) -> tuple[tuple[int, ...], ...]:
    """The numbers below `count`, in the sets that `joints` hold together."""
    label = list(range(count))
    for joint in joints:
        merged = {label[index] for index in joint}
        label = [min(merged) if old in merged else old for old in label]
    return tuple(tuple(i for i in range(count) if label[i] == each) for each in sorted(set(label)))


class _Line:
    """One part's centre line with sharp corners. Leg numbers run on round a closed one."""

    def __init__(self, parts: Sequence[Part], index: int, junctions: Junctions) -> None:
        self.parts, self.index, self.junctions = parts, index, junctions
        self.part = parts[index]
        self.named = all(name in _NAMED for name in self.part.names)
        self._legs = self.part.legs
        self.count = len(self._legs)

    def leg(self, number: int) -> tuple[Point, Point]:
        return self._legs[number % self.count]

    def width(self, number: int) -> float:
        return math.dist(*self.leg(number))

    def turn(self, number: int) -> float:
        """At the end of a leg."""
        return turn_between(self.leg(number), self.leg(number + 1))

    def runs(self) -> list["_Run"]:
        """The legs of each wall. The facets of a round corner between two walls belong to neither."""
        if self.named:
            names = self.part.names
            starts = [leg for leg in range(self.count) if "stiffener" not in (names[leg - 1], names[leg])]
            return [_Run(self, range(a, b), (a - 1, b)) for a, b in pairwise([*starts, self.count])]
        main = [leg for leg in range(self.count) if not self._is_facet(leg)] or list(range(self.count))
        reach = main + [leg + self.count for leg in main] if self.part.closed else main
        inner: set[int] = set()  # the legs whose far ends lie within a wall
        for place, first in enumerate(main):
            for skipped, last in enumerate(reach[place + 1 : place + len(main)]):
                if self._is_one_wall(first, last, skipped):
                    inner.update(leg % self.count for leg in range(first, last))
        breaks = [(one, other) for one, other in pairwise(reach[: len(main) + 1]) if one not in inner]
        if not self.part.closed:
            breaks = [(-1, 0), *breaks, (self.count - 1, self.count)]
        else:
            breaks = breaks or [(main[0], reach[1])]
            breaks.append((breaks[0][0] + self.count, breaks[0][1] + self.count))
        runs = [
            _Run(self, range(first, last + 1), (before, after))
            for (before, first), (last, after) in pairwise(breaks)
        ]
        return sorted(runs, key=lambda run: run.legs[-1] % self.count)

    def _is_facet(self, leg: int) -> bool:
        if not self.part.closed and leg in (0, self.count - 1):
            return False
        before, after = self.turn(leg - 1), self.turn(leg)
        gentle = before * after > 0 and max(abs(before), abs(after)) < _FACET_TURN
        return gentle and self.width(leg) < _FACET_WIDTH * self.part.thickness

    def _is_one_wall(self, first: int, last: int, skipped: int) -> bool:
        """Whether only a kink, a step or a stiffener parts two legs that have `skipped` legs between them."""
        one, other = self.leg(first), self.leg(last)
        turn, steep = abs(turn_between(one, other)), _slope(*one) > _STEEP
        if not skipped:
            alike = steep == (_slope(*other) > _STEEP)
            return alike and turn < _KINK[steep]
        if turn > _PARALLEL:
            return False
        (gap, offset), (width, _) = along_and_across(one, other[0]), along_and_across(one, other[1])
        if gap < self.width(first) - self.part.thickness:
            return False
        in_line = abs(offset) < max(self.part.thickness, 0.02 * width)
        step = skipped == 1 and math.dist(one[1], other[0]) < min(self.width(first), self.width(last))
        if not (in_line or step):
            return False
        depth = max(abs(along_and_across(one, self.leg(leg)[1])[1]) for leg in range(first, last))
        across = [along_and_across(one, point)[1] for part in self._sheet for point in part.points]
        return depth <= min(_STIFFENER_DEPTH * width, _STIFFENER_REACH[steep] * (max(across) - min(across)))

    @property
    def _sheet(self) -> Sequence[Part]:
        return self.parts if self.junctions else [self.part]


@dataclass(frozen=True)
class _Run:
    """The `legs` of one wall, and the nearest legs of its two `neighbours` along the line."""

    line: _Line
    legs: range
    neighbours: tuple[int, int]

    @property
    def chord(self) -> tuple[Point, Point]:
        return self.line.leg(self.legs[0])[0], self.line.leg(self.legs[-1])[1]

    @property
    def rise(self) -> float:
        return abs(self.chord[1][1] - self.chord[0][1])

    def joint(self, end: int) -> object:
        """What the start (0) or end (-1) shares with the walls that meet it there. None at a free edge."""
        line = self.line
        if line.part.closed or 0 <= self.neighbours[end] < line.count:
            return "corner", line.index, (self.legs[-1] if end else self.neighbours[0]) % line.count
        point = line.part.points[end]
        return point if point in line.junctions else None

    def wall(self, role: Role) -> Wall:
        part = self.line.part
        first, last = (part.flats[self.legs[end] % self.line.count] for end in (0, -1))
        segments = part.segments * 2
        start = next(index for index, segment in enumerate(segments) if segment is first)
        stop = next(index for index in range(start, len(segments)) if segments[index] is last)
        (before, root), (after, tip) = self._corner(0), self._corner(-1)
        own = segments[start : stop + 1]
        wall = Wall(role, self.line.index, own, _slope(*self.chord), (before, after), (root, tip))
        if role == "stiffener":
            return wall
        return replace(wall, stiffeners=tuple(run.wall("stiffener") for run in self._stiffeners()))

    def _corner(self, end: int) -> tuple[float | None, Point]:
        """The turn at one end, and the point beyond it."""
        line, other = self.line, self.neighbours[end]
        if line.part.closed or 0 <= other < line.count:
            flat = line.part.flats[other % line.count]
            corner = range(self.legs[-1], other) if end else range(other, self.legs[0])
            return sum(map(line.turn, corner)), flat.start if end else flat.end
        point, own = line.part.points[end], line.leg(self.legs[end])
        turns = []
        for index, at in line.junctions.get(point, ()):
            if (index, at) != (line.index, end):
                far = line.parts[index].points[-2 if at else 1]
                turns.append(turn_between(own, (point, far)) if end else turn_between((far, point), own))
        return max(turns, key=abs, default=None), point

    def _stiffeners(self) -> list["_Run"]:
        """Each stretch that leaves the wall's plane and turns back. A sigma's wide inner flat is plane."""
        line = self.line
        outer = line.leg(self.legs[0]), line.leg(self.legs[-1])

        def is_plane(leg: int) -> bool:
            ends = line.leg(leg)
            in_line = any(
                abs(turn_between(each, ends)) < 1e-2
                and all(abs(along_and_across(each, end)[1]) < line.part.thickness / 4 for end in ends)
                for each in outer
            )
            return in_line or line.width(leg) > line.width(leg - 1) + line.width(leg + 1)

        found = []
        for plane, group in groupby(self.legs[1:-1], is_plane):
            legs = list(group)
            turns = [line.turn(leg) for leg in (legs[0] - 1, *legs)]
            if not plane and min(turns) < 0 < max(turns):
                found.append(_Run(line, range(legs[0], legs[-1] + 1), (legs[0] - 1, legs[-1] + 1)))
        return found


def _roles(runs: list[_Run], sheets: Sequence[Sequence[int]]) -> list[Role]:
    """Webs rise furthest, and flanges adjoin them. What lies beyond a flange towards a free edge is a lip."""
    joints = [(run.joint(0), run.joint(-1)) for run in runs]
    touching = [
        [other for other, theirs in enumerate(joints) if other != index and (set(own) - {None}) & set(theirs)]
        for index, own in enumerate(joints)
    ]
    least = max(_SHALLOW_SHEET * max(run.rise for run in runs), runs[0].line.part.thickness)
    webs: set[int] = set()
    for sheet in sheets:
        own = [index for index, run in enumerate(runs) if run.line.index in sheet]
        height = max(_TALL * max(runs[index].rise for index in own), least)
        tall = [index for index in own if runs[index].rise >= height]
        # A tall wall with a free edge is the stem of a T or an angle, but beside a true web it is a long lip.
        webs.update([index for index in tall if None not in joints[index]] or tall)
    waiting = list(webs)
    while waiting:  # a web runs on through a junction
        web = waiting.pop()
        for other in set(touching[web]) - webs:
            if abs(math.sin(turn_between(runs[web].chord, runs[other].chord))) < _PARALLEL:
                webs.add(other)
                waiting.append(other)

    lips: set[int] = set()
    candidates = [i for i, others in enumerate(touching) if others and webs.isdisjoint([i, *others])]
    for _ in candidates:  # from the free edges inwards
        for index in candidates:
            held = [{other for other in touching[index] if joint in joints[other]} for joint in joints[index]]
            if None in joints[index] or any(others <= lips for others in held):
                lips.add(index)
    with_webs = {part for sheet in sheets for part in sheet if any(runs[i].line.index in sheet for i in webs)}
    lips = {index for index in lips if runs[index].line.index in with_webs or None in joints[index]}
    return ["web" if index in webs else "lip" if index in lips else "flange" for index in range(len(runs))]


def _slope(start: Point, end: Point) -> float:
    return math.atan2(abs(end[1] - start[1]), abs(end[0] - start[0]))
