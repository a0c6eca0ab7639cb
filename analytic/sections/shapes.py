"""Catalogue shapes, from outside dimensions and the inside radius, in mm.

An outside dimension runs to where the outer faces of a bend would meet. So the flat of a square lip or brim
is its dimension less (radius + thickness), and that of a web is the depth less twice as much.
The underside of a single shape lies on y = 0.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from analytic.sections.geometry import Flat, GeometryError, Part, Point, Seam, Section, require_positive


def channel(
    depth: float,
    width: float,
    thickness: float,
    radius: float,
    lip: float = 0.0,
    lip_angle: float = 90.0,
    *,
    bottom_width: float | None = None,
    bottom_lip: float | None = None,
) -> Section:
    """A plain or lipped C with the back of its web on x = 0. `lip_angle` is the lip's turn, in degrees."""
    return _web_and_flanges("c", depth, width, thickness, radius, lip, lip_angle, bottom_width, bottom_lip)


def zed(
    depth: float,
    width: float,
    thickness: float,
    radius: float,
    lip: float = 0.0,
    lip_angle: float = 90.0,
    *,
    bottom_width: float | None = None,
    bottom_lip: float | None = None,
) -> Section:
    """A plain or lipped Z whose top flange points to +x. `lip_angle` is the lip's turn, in degrees."""
    return _web_and_flanges("z", depth, width, thickness, radius, lip, lip_angle, bottom_width, bottom_lip)


def hat(
    depth: float, width: float, brim: float, thickness: float, radius: float, lip: float = 0.0
) -> Section:
    """A hat, crown up, centred on x = 0. `brim` runs from the inner face of the web; a `lip` turns up."""
    t = thickness
    _require_room(t, 2, depth=depth, width=width)
    _require_room(t, 2 if lip else 1, brim=brim)
    web = (width - t) / 2
    right = [(web, depth - t / 2), (web, t / 2), (web + brim - (t if lip else t / 2), t / 2)]
    names = ["web", "brim"]
    if lip:
        _require_room(t, 1, lip=lip)
        right.append((right[-1][0], lip))
        names.append("lip")
    points = [(-x, y) for x, y in reversed(right)] + right
    part = Part(tuple(points), (*reversed(names), "crown", *names), t, radius)
    sizes = {"depth": depth, "width": width, "brim": brim, "lip": lip, "thickness": t, "radius": radius}
    return Section("hat", (part,), dimensions=(sizes,))


def tube(depth: float, width: float, thickness: float, radius: float) -> Section:
    """A rectangular hollow section centred on x = 0."""
    t = thickness
    _require_room(t, 2, depth=depth, width=width)
    x, bottom, top = (width - t) / 2, t / 2, depth - t / 2
    points = (-x, bottom), (x, bottom), (x, top), (-x, top)
    part = Part(points, ("flange", "web", "flange", "web"), t, radius, closed=True)
    sizes = {"depth": depth, "width": width, "thickness": t, "radius": radius}
    return Section("tube", (part,), dimensions=(sizes,))


def double_hat(top: Section, bottom: Section | None = None) -> Section:
    """Two hats welded brim to brim on y = 0, along the middle of the brims. The default is two equal hats."""
    bottom = bottom or top
    _require_kind("hat", top, bottom)
    weld = (_mid_brim(top) + _mid_brim(bottom)) / 2
    parts = top.parts[0], _mirrored(bottom.parts[0], 1, -1)
    return Section("double-hat", parts, _seams((-weld, 0), (weld, 0)), top.dimensions + bottom.dimensions)


def closed_hat(
    top: Section, plate_width: float | None = None, plate_thickness: float | None = None
) -> Section:
    """A hat with a plate welded under the middle of its brims; by default as wide and thick as the hat."""
    _require_kind("hat", top)
    sizes = top.dimensions[0]
    t = sizes["thickness"] if plate_thickness is None else plate_thickness
    overall = sizes["width"] + 2 * (sizes["brim"] - sizes["thickness"])
    width = overall if plate_width is None else plate_width
    require_positive(plate_width=width, plate_thickness=t)
    weld = _mid_brim(top)
    if width <= 2 * weld:
        message = f"a plate {width:g} mm wide does not reach weld lines {2 * weld:.4g} mm apart"
        raise GeometryError(message, "plate_width")
    plate = Part(((-width / 2, -t / 2), (width / 2, -t / 2)), ("plate",), t, None)
    dimensions = sizes, {"width": width, "thickness": t}
    return Section("closed-hat", (top.parts[0], plate), _seams((-weld, 0), (weld, 0)), dimensions)


def back_to_back(right: Section, left: Section | None = None) -> Section:
    """An I of two channels, welded on x = 0 at the quarter points of the shallower web's flat."""
    left = left or right
    _require_kind("c", right, left)
    web = min(_named_flat(right, "web"), _named_flat(left, "web"), key=lambda flat: flat.length)
    seams = _seams((0, web.point(0.25)[1]), (0, web.point(0.75)[1]))
    parts = right.parts[0], _mirrored(left.parts[0], -1, 1)
    return Section("i", parts, seams, right.dimensions + left.dimensions)


def channel_pair(right: Section, left: Section | None = None) -> Section:
    """Two channels that a rig loads together. They do not touch, and are drawn a flange width apart."""
    left = left or right
    _require_kind("c", right, left)
    gap = right.dimensions[0]["width"]
    parts = right.parts[0], _mirrored(left.parts[0], -1, 1, shift=-gap)
    return Section("c-pair", parts, dimensions=right.dimensions + left.dimensions)


def polyline(
    points: Sequence[Sequence[float]], thickness: float, radius: float | None = None, *, closed: bool = False
) -> Section:
    """Any single sheet, from its centre line. With no inside `radius` the corners stay sharp."""
    corners = tuple((float(x), float(y)) for x, y in points)
    if len(corners) > 3 and corners[0] == corners[-1]:
        corners, closed = corners[:-1], True
    names = tuple(f"flat {index + 1}" for index in range(len(corners) - (not closed)))
    part = Part(corners, names, thickness, radius, closed)
    _require_no_crossing(part)
    return Section("polyline", (part,))


def _web_and_flanges(
    kind: str,
    depth: float,
    width: float,
    t: float,
    radius: float,
    lip: float,
    lip_angle: float,
    bottom_width: float | None,
    bottom_lip: float | None,
) -> Section:
    bottom_width = width if bottom_width is None else bottom_width
    bottom_lip = lip if bottom_lip is None else bottom_lip
    _require_room(t, 2, depth=depth)
    if not 0 < lip_angle <= 150:
        raise GeometryError(f"lip_angle must be above 0 and at most 150, not {lip_angle:g}", "lip_angle")
    top = _flange(t, math.radians(lip_angle), width, lip, prefix="")
    bottom = _flange(t, math.radians(lip_angle), bottom_width, bottom_lip, prefix="bottom_")
    if kind == "c" and top[-1][1] + bottom[-1][1] >= depth - t:
        raise GeometryError(f"lips of {lip:g} and {bottom_lip:g} mm meet in a depth of {depth:g} mm", "lip")
    side = 1 if kind == "c" else -1
    points = [(t / 2 + x, depth - t / 2 - y) for x, y in reversed(top)]
    points += [(t / 2 + side * x, t / 2 + y) for x, y in bottom]
    names = ["lip"] * bool(lip) + ["flange", "web", "flange"] + ["lip"] * bool(bottom_lip)
    sizes = {"depth": depth, "width": width, "lip": lip, "lip_angle": lip_angle, "thickness": t}
    sizes |= {"radius": radius, "bottom_width": bottom_width, "bottom_lip": bottom_lip}
    return Section(kind, (Part(tuple(points), tuple(names), t, radius),), dimensions=(sizes,))


def _flange(t: float, turn: float, width: float, lip: float, prefix: str) -> list[Point]:
    """A flange and its lip, as distances out from the web and in towards mid-depth."""
    _require_room(t, 2 if lip else 1, **{f"{prefix}width": width})
    if not lip:
        return [(0, 0), (width - t / 2, 0)]
    mitre = math.tan(turn / 2)
    _require_room(t, mitre, **{f"{prefix}lip": lip})
    corner, reach = width - t / 2 * (1 + mitre), lip - t / 2 * mitre
    return [(0, 0), (corner, 0), (corner + reach * math.cos(turn), reach * math.sin(turn))]


def _require_room(thickness: float, walls: float, **dimensions: float) -> None:
    require_positive(thickness=thickness, **dimensions)
    for name, value in dimensions.items():
        if value <= walls * thickness:
            raise GeometryError(f"a {name} of {value:g} mm is too small for {thickness:g} mm sheet", name)


def _require_kind(kind: str, *sections: Section) -> None:
    for section in sections:
        if section.kind != kind:
            raise GeometryError(f"this section is built from {kind!r} shapes, not from {section.kind!r}")


def _require_no_crossing(part: Part) -> None:
    def separates(flat: Flat, other: Flat) -> bool:
        (x0, y0), (x1, y1) = flat.start, flat.end
        first, second = ((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0) for x, y in (other.start, other.end))
        return first * second < -1e-12 * (flat.length * other.length) ** 2

    for one, other in combinations(part.flats, 2):
        if separates(one, other) and separates(other, one):
            raise GeometryError(f"the centre line crosses itself: {one.name} and {other.name}", "points")


def _named_flat(section: Section, name: str) -> Flat:
    return next(flat for flat in section.parts[0].flats if flat.name == name)


def _mid_brim(section: Section) -> float:
    """Midway between the outer face of the web and the tip, or mid-flat if a wide bend reaches there."""
    sizes, brim = section.dimensions[0], _named_flat(section, "brim")
    middle = (sizes["width"] + sizes["brim"] - sizes["thickness"]) / 2
    inner, outer = sorted((abs(brim.start[0]), abs(brim.end[0])))
    margin = (outer - inner) / 5
    return middle if inner + margin <= middle <= outer - margin else (inner + outer) / 2


def _mirrored(part: Part, x_sign: int, y_sign: int, shift: float = 0.0) -> Part:
    return replace(part, points=tuple((x_sign * x + shift, y_sign * y) for x, y in part.points))


def _seams(*points: Point) -> tuple[Seam, ...]:
    return tuple(Seam((0, 1), point) for point in points)
