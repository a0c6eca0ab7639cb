"""Intermediate stiffeners: V grooves, rolled inwards and evenly spaced across a named shape's walls.

A groove's depth and width are those of the centre line drawn with sharp folds, in mm.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from analytic.sections.geometry import Section
from analytic.sections.parts import (
    GeometryError,
    Part,
    Point,
    along_and_across,
    direction,
    require_count,
    require_no_crossing,
    require_positive,
    turn_between,
)

MOST_STIFFENERS = 6
_LEGS = {"web": ("web",), "flange": ("flange", "crown")}
_IN_LINE = math.radians(2.5)


def stiffener_sizes(*walls: str) -> tuple[str, ...]:
    """The names of the depth, the width and the number of the grooves in each of these `walls`."""
    return tuple(f"{wall}_stiffener{end}" for wall in walls for end in ("_depth", "_width", "s"))


def with_stiffeners(section: Section, **sizes: float) -> Section:
    """A single named shape with grooves in each web, each flange, or both. A hat's flange is its crown.

    `sizes` are `web_stiffener_depth`, `web_stiffener_width` (by default twice the depth) and
    `web_stiffeners` (by default one), and the same for `flange`.

    >>> from analytic.sections.shapes import channel
    >>> (web,) = with_stiffeners(channel(200, 60, 2, 3), web_stiffener_depth=10, web_stiffeners=2).webs
    >>> web.length, len(web.stiffeners)
    (190.0, 2)
    """
    (part,), (dimensions,) = section.parts, section.dimensions
    if unknown := sizes.keys() - stiffener_sizes(*_LEGS):
        raise TypeError(f"a stiffener has no {min(unknown)}")
    for wall in _LEGS:
        names = stiffener_sizes(wall)
        depth, width, count = (sizes.get(name) for name in names)
        if depth is None and (width or count):
            raise GeometryError(f"{names[0]} is missing, and a stiffener in the {wall} needs it", names[0])
        if not depth or count == 0:
            continue
        width, count = width or 2 * depth, count or 1
        require_positive(**{names[0]: depth, names[1]: width})
        part = _grooved(part, wall, depth, width, require_count(names[2], count, 1, MOST_STIFFENERS))
        dimensions = {**dimensions, **dict(zip(names, (depth, width, count), strict=True))}
    return replace(section, parts=(part,), dimensions=(dimensions,))


def stiffened(draw: Callable[..., Section]) -> Callable[..., Section]:
    """A shape's function, which now also takes the `sizes` of `with_stiffeners`."""

    def draw_stiffened(**sizes: float) -> Section:
        grooves = {name: sizes.pop(name) for name in stiffener_sizes(*_LEGS) if name in sizes}
        return with_stiffeners(draw(**sizes), **grooves) if grooves else draw(**sizes)

    return draw_stiffened


def measure_stiffeners(points: Sequence[Point], closed: bool) -> tuple[list[Point], dict[str, float]]:
    """A centre line without its grooves, and the sizes that might put them back."""
    line = [*points, points[0]] if closed else list(points)
    sizes: dict[str, float] = {}
    at = count = 0
    while at + 4 < len(line):
        before, start, apex, end, after = line[at : at + 5]
        mouth = start, end
        if start == end or any(
            abs(turn_between(mouth, leg)) > _IN_LINE for leg in ((before, start), (end, after))
        ):
            at, count = at + 1, 0
            continue
        wall = "flange" if abs(direction(*mouth)[1]) < _IN_LINE else "web"
        count += 1
        measured = abs(along_and_across(mouth, apex)[1]), math.dist(*mouth), count
        sizes |= zip(stiffener_sizes(wall), measured, strict=True)
        del line[at + 1 : at + 4]
    return line[:-1] if closed else line, sizes


def _grooved(part: Part, wall: str, depth: float, width: float, count: int) -> Part:
    depth_name, width_name, _ = stiffener_sizes(wall)
    points: list[Point] = []
    names: list[str] = []
    for index, (name, (start, end)) in enumerate(zip(part.names, part.legs, strict=True)):
        points.append(start)
        names.append(name)
        if name not in _LEGS[wall]:
            continue
        length, (ux, uy) = math.dist(start, end), direction(start, end)
        flat = (length - count * width) / (count + 1)
        if flat <= part.thickness:
            message = f"{count} x {width:g} mm of stiffener leaves no flat in a {wall} {length:.4g} mm wide"
            raise GeometryError(message, width_name)
        rise = depth * _inward(part, index, wall)
        for number in range(count):
            mouth = flat + number * (flat + width)
            for along, left in ((mouth, 0.0), (mouth + width / 2, rise), (mouth + width, 0.0)):
                points.append((start[0] + along * ux - left * uy, start[1] + along * uy + left * ux))
            names += ["stiffener", "stiffener", name]
    if not part.closed:
        points.append(part.points[-1])
    for axis in (0, 1):
        bounds = [point[axis] for point in part.points]
        if any(not min(bounds) - 1e-9 <= point[axis] <= max(bounds) + 1e-9 for point in points):
            raise GeometryError(f"a stiffener {depth:g} mm deep stands out of the section", depth_name)
    grooved = replace(part, points=tuple(points), names=tuple(names))
    require_no_crossing(grooved.flats, depth_name)
    return grooved


def _inward(part: Part, index: int, wall: str) -> float:
    """1 if a groove goes to the left of a leg: in a flange towards mid-depth, in a web under the top."""
    legs = part.legs
    start, end = legs[index]
    if wall == "flange":
        heights = [y for _, y in part.points]
        return math.copysign(1, (max(heights) + min(heights) - 2 * start[1]) * (end[0] - start[0]))
    corner = index if end[1] > start[1] else index - 1
    return math.copysign(1, turn_between(legs[corner], legs[(corner + 1) % len(legs)]))
