"""Catalogue shapes, from outside dimensions and the inside radius, in mm.

An outside dimension runs to where the outer faces of a bend would meet. So the flat of a square lip or brim
is its dimension less (radius + thickness), and that of a web is the depth less twice as much.
The underside of a single shape lies on y = 0. A `radius` of None leaves the centre line's corners sharp.

Each `measure_` function is the inverse of a shape: from a centre line, in the shape's own order, it gives the
dimensions that might draw it. That is how a polyline is recognised.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from analytic.sections.geometry import Seam, Section
from analytic.sections.parts import (
    Flat,
    GeometryError,
    Part,
    Point,
    require_count,
    require_positive,
    require_room,
    turn_between,
)

MOST_RIBS = 12


def channel(
    depth: float,
    width: float,
    thickness: float,
    radius: float | None,
    lip: float = 0.0,
    lip_angle: float = 90.0,
    *,
    bottom_width: float | None = None,
    bottom_lip: float | None = None,
) -> Section:
    """A plain or lipped C with the back of its web on x = 0, and its flanges pointing to +x.

    `depth`, `width` and `lip` are outside dimensions in mm, and `radius` is the inside one. `lip_angle` is
    the lip's turn, in degrees. `bottom_width` and `bottom_lip` are as the top's unless they are given.

    >>> [flat.length for flat in channel(100, 50, thickness=2, radius=3, lip=15).parts[0].flats]
    [10.0, 40.0, 90.0, 40.0, 10.0]
    """
    return _web_and_flanges("c", depth, width, thickness, radius, lip, lip_angle, bottom_width, bottom_lip)


def zed(
    depth: float,
    width: float,
    thickness: float,
    radius: float | None,
    lip: float = 0.0,
    lip_angle: float = 90.0,
    *,
    bottom_width: float | None = None,
    bottom_lip: float | None = None,
) -> Section:
    """A plain or lipped Z whose top flange points to +x. Its dimensions are those of a `channel`.

    >>> zed(200, 60, thickness=2, radius=3, lip=20, lip_angle=50).lipped
    True
    """
    return _web_and_flanges("z", depth, width, thickness, radius, lip, lip_angle, bottom_width, bottom_lip)


def hat(
    depth: float,
    width: float,
    brim: float,
    thickness: float,
    radius: float | None,
    lip: float = 0.0,
    *,
    web_angle: float = 90.0,
) -> Section:
    """A hat, crown up, centred on x = 0.

    `depth` and the crown's `width` are outside dimensions in mm, and `radius` is the inside one. `brim` runs
    from the inner face of the web, and a `lip` turns up. The webs stand at `web_angle` degrees to the
    flanges: below 90, they spread towards the brims.

    >>> hat(60, 80, brim=25, thickness=1, radius=2).parts[0].names
    ('brim', 'web', 'crown', 'web', 'brim')
    """
    sizes = {"depth": depth, "width": width, "brim": brim, "lip": lip, "thickness": thickness}
    sizes["radius"] = radius or 0.0
    if web_angle != 90:
        sizes["web_angle"] = web_angle
    return Section("hat", (_ribbed(sizes, radius),), dimensions=(sizes,))


def deck(
    depth: float,
    width: float,
    thickness: float,
    radius: float | None,
    *,
    ribs: float = 2,
    web_angle: float = 90.0,
    bottom_width: float | None = None,
    rib_spacing: float | None = None,
    brim: float | None = None,
    lip: float = 0.0,
) -> Section:
    """A profiled sheet of several `ribs`, each a `hat`, centred on x = 0.

    The troughs between ribs have the outside `bottom_width`, or what the `rib_spacing` from centre to centre
    leaves, or else the crown's `width`. The `brim` at each edge is by default half a trough.

    >>> deck(38, 90, thickness=0.9, radius=3, ribs=3, web_angle=70, rib_spacing=152).web_count
    6
    """
    count = require_count("ribs", ribs, 2, MOST_RIBS)
    sizes = {"depth": depth, "width": width, "thickness": thickness, "web_angle": web_angle}
    mitre, run = _web_slope(sizes)
    if rib_spacing is not None:
        if bottom_width is not None:
            raise GeometryError("rib_spacing and bottom_width each fix the other; give one", "rib_spacing")
        bottom_width = rib_spacing - width - 2 * (run - thickness * mitre)
        if bottom_width <= 2 * thickness:
            raise GeometryError(f"a rib_spacing of {rib_spacing:g} mm leaves no trough", "rib_spacing")
    bottom_width = width if bottom_width is None else bottom_width
    require_room(thickness, 2, bottom_width=bottom_width)
    sizes |= {"bottom_width": bottom_width, "brim": bottom_width / 2 if brim is None else brim, "lip": lip}
    sizes |= {"ribs": count, "radius": radius or 0.0}
    return Section("deck", (_ribbed(sizes, radius),), dimensions=(sizes,))


def tube(depth: float, width: float, thickness: float, radius: float | None) -> Section:
    """A rectangular hollow section centred on x = 0, from its outside `depth` and `width` in mm.

    >>> round(tube(100, 50, thickness=2, radius=3).area, 1)
    570.3
    """
    t = thickness
    require_room(t, 2, depth=depth, width=width)
    x, bottom, top = (width - t) / 2, t / 2, depth - t / 2
    points = (-x, bottom), (x, bottom), (x, top), (-x, top)
    part = Part(points, ("flange", "web", "flange", "web"), t, radius, closed=True)
    sizes = {"depth": depth, "width": width, "thickness": t, "radius": radius or 0.0}
    return Section("tube", (part,), dimensions=(sizes,))


def double_hat(top: Section, bottom: Section | None = None) -> Section:
    """Two hats welded brim to brim on y = 0, along the middle of the brims. The default is two equal hats.

    >>> double_hat(hat(40, 80, 25, 1, 2)).depth
    80.0
    """
    bottom = bottom or top
    _require_kind("hat", top, bottom)
    weld = (_mid_brim(top) + _mid_brim(bottom)) / 2
    parts = top.parts[0], _mirrored(bottom.parts[0], 1, -1)
    return Section("double-hat", parts, _seams((-weld, 0), (weld, 0)), top.dimensions + bottom.dimensions)


def closed_hat(
    top: Section, plate_width: float | None = None, plate_thickness: float | None = None
) -> Section:
    """A hat with a plate welded under the middle of its brims; by default as wide and thick as the hat.

    >>> closed_hat(hat(40, 80, 25, 1, 2), plate_thickness=2).dimensions[1]
    {'width': 128, 'thickness': 2}
    """
    _require_kind("hat", top)
    sizes = top.dimensions[0]
    t = sizes["thickness"] if plate_thickness is None else plate_thickness
    mitre, run = _web_slope(sizes)
    overall = sizes["width"] + 2 * (sizes["brim"] - sizes["thickness"] * mitre + run)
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
    """An I of two channels, welded on x = 0 at the quarter points of the shallower web's flat.

    Where that web has stiffeners, the seams run along the middle of its outermost flats.

    >>> [seam.point for seam in back_to_back(channel(100, 50, 2, 3)).seams]
    [(0, 72.5), (0, 27.5)]
    """
    left = left or right
    _require_kind("c", right, left)
    web = min(right.webs[0], left.webs[0], key=lambda wall: wall.length)
    upper, lower = web.flats[0], web.flats[-1]
    share = 0.25 if upper is lower else 0.5
    seams = _seams((0, upper.point(share)[1]), (0, lower.point(1 - share)[1]))
    parts = right.parts[0], _mirrored(left.parts[0], -1, 1)
    return Section("i", parts, seams, right.dimensions + left.dimensions)


def channel_pair(right: Section, left: Section | None = None) -> Section:
    """Two channels that a rig loads together. They do not touch, and are drawn a flange width apart.

    >>> channel_pair(channel(100, 50, 2, 3)).web_count
    2
    """
    left = left or right
    _require_kind("c", right, left)
    gap = right.dimensions[0]["width"]
    parts = right.parts[0], _mirrored(left.parts[0], -1, 1, shift=-gap)
    return Section("c-pair", parts, dimensions=right.dimensions + left.dimensions)


def measure_web_and_flanges(points: Sequence[Point], t: float) -> Iterator[dict[str, float]]:
    """A C or a Z, from the tip of its top flange. With one lip, that may be on either flange."""
    if len(points) == 5 and abs(math.dist(*points[:2]) - math.dist(*points[3:])) < t / 10:
        return  # its plain flange is as short as its lip, so it is a lipped angle
    for web in (1, 2):
        top, bottom = points[web::-1], points[web + 1 :]
        if len(bottom) not in (2, 3):
            continue
        turns = [abs(turn_between((f[0], f[1]), (f[1], f[2]))) for f in (top, bottom) if len(f) == 3]
        turn = sum(turns) / len(turns) if turns else math.pi / 2
        sizes = {"depth": top[0][1] - bottom[0][1] + t, "lip_angle": math.degrees(turn)}
        for prefix, (root, corner, *tip) in (("", top), ("bottom_", bottom)):
            mitre = t / 2 * math.tan(turn / 2) if tip else 0.0
            sizes[f"{prefix}width"] = abs(corner[0] - root[0]) + t / 2 + mitre
            sizes[f"{prefix}lip"] = math.dist(corner, tip[0]) + mitre if tip else 0.0
        yield sizes


def measure_hat(points: Sequence[Point], t: float) -> Iterator[dict[str, float]]:
    """A hat, from its left edge."""
    if len(points) in (6, 8):
        left, right, root, edge, *tip = points[len(points) // 2 - 1 :]
        slope = math.degrees(math.atan2(right[1] - root[1], root[0] - right[0]))
        for web_angle in (90, slope):  # typed coordinates are rounded, so square webs are tried first
            mitre = math.tan(math.radians(web_angle) / 2)
            yield {
                "depth": right[1] - root[1] + t,
                "width": right[0] - left[0] + t * mitre,
                "brim": edge[0] - root[0] + t / 2 * mitre + (t / 2 if tip else 0),
                "lip": tip[0][1] - edge[1] + t / 2 if tip else 0.0,
                "web_angle": web_angle,
            }


def measure_deck(points: Sequence[Point], t: float) -> Iterator[dict[str, float]]:
    """A deck, from its left edge."""
    ribs, lips = divmod(len(points) - 2, 4)
    if ribs > 1 and lips in (0, 2):
        first, last = (points[end][0] for end in (1 + lips // 2, -5 - lips // 2))
        last_rib = points[-6 - lips // 2 :]
        for sizes in measure_hat([last_rib[0], *last_rib] if lips else last_rib, t):
            yield sizes | {"ribs": ribs, "rib_spacing": (last - first) / (ribs - 1)}


def measure_tube(points: Sequence[Point], t: float) -> Iterator[dict[str, float]]:
    """A tube, anticlockwise from its bottom left corner."""
    if len(points) == 4:
        yield {"depth": points[2][1] - points[0][1] + t, "width": points[2][0] - points[0][0] + t}


def _web_and_flanges(
    kind: str,
    depth: float,
    width: float,
    t: float,
    radius: float | None,
    lip: float,
    lip_angle: float,
    bottom_width: float | None,
    bottom_lip: float | None,
) -> Section:
    bottom_width = width if bottom_width is None else bottom_width
    bottom_lip = lip if bottom_lip is None else bottom_lip
    require_room(t, 2, depth=depth)
    if not 0 < lip_angle <= 150:
        raise GeometryError(f"lip_angle must be above 0 and at most 150, not {lip_angle:g}", "lip_angle")
    top = _flange(t, math.radians(lip_angle), width, lip, prefix="")
    bottom = _flange(t, math.radians(lip_angle), bottom_width, bottom_lip, prefix="bottom_")
    if kind == "c" and top[-1][1] + bottom[-1][1] >= depth - t:
        raise GeometryError(f"lips of {lip:g} and {bottom_lip:g} mm meet in a depth of {depth:g} mm", "lip")
    side = 1 if kind == "c" else -1
    points = [(t / 2 + x, depth - t / 2 - y) for x, y in reversed(top)]
    points += [(t / 2 + side * x, t / 2 + y) for x, y in bottom]
    names = ["flange", "web", "flange"]
    if lip:
        names.insert(0, "lip")
    if bottom_lip:
        names.append("lip")
    sizes = {"depth": depth, "width": width, "lip": lip, "lip_angle": lip_angle, "thickness": t}
    sizes |= {"radius": radius or 0.0, "bottom_width": bottom_width, "bottom_lip": bottom_lip}
    return Section(kind, (Part(tuple(points), tuple(names), t, radius),), dimensions=(sizes,))


def _web_slope(sizes: Mapping[str, float]) -> tuple[float, float]:
    """tan(web_angle / 2), and how far a web's centre line runs across the section. Square webs are exact."""
    degrees = sizes.get("web_angle", 90)
    if not 30 <= degrees <= 135:
        raise GeometryError(f"web_angle must be from 30 to 135 degrees, not {degrees:g}", "web_angle")
    if degrees == 90:
        return 1, 0
    slope = math.radians(degrees)
    return math.tan(slope / 2), (sizes["depth"] - sizes["thickness"]) / math.tan(slope)


def _ribbed(sizes: Mapping[str, float], radius: float | None) -> Part:
    """The sheet of a hat or a deck, from its left edge."""
    depth, width, brim, lip, t = (sizes[name] for name in ("depth", "width", "brim", "lip", "thickness"))
    require_room(t, 2, depth=depth, width=width)
    require_room(t, 2 if lip else 1, brim=brim)
    (mitre, run), count = _web_slope(sizes), int(sizes.get("ribs", 1))
    crown = (width - t * mitre) / 2
    foot, trough = crown + run, sizes.get("bottom_width", math.inf) - t * mitre
    if min(2 * foot, trough + 2 * run) <= t:
        raise GeometryError(f"webs at {sizes['web_angle']:g} degrees meet each other", "web_angle")
    points: list[Point] = []
    for rib in range(count):
        x = (rib - (count - 1) / 2) * (2 * foot + trough) if count > 1 else 0
        points += [
            (x - foot, t / 2),
            (x - crown, depth - t / 2),
            (x + crown, depth - t / 2),
            (x + foot, t / 2),
        ]
    names = ["brim", *(["web", "crown", "web", "trough"] * count)[:-1], "brim"]
    edge = points[-1][0] + brim - t / 2 * (mitre + 1 if lip else mitre)
    points = [(-edge, t / 2), *points, (edge, t / 2)]
    if lip:
        require_room(t, 1, lip=lip)
        if (edge - points[-2][0]) + run * min(lip / depth, 1) <= t:
            raise GeometryError(f"a lip of {lip:g} mm meets the web", "lip")
        points, names = [(-edge, lip), *points, (edge, lip)], ["lip", *names, "lip"]
    return Part(tuple(points), tuple(names), t, radius)


def _flange(t: float, turn: float, width: float, lip: float, prefix: str) -> list[Point]:
    """A flange and its lip, as distances out from the web and in towards mid-depth."""
    require_room(t, 2 if lip else 1, **{f"{prefix}width": width})
    if not lip:
        return [(0, 0), (width - t / 2, 0)]
    mitre = math.tan(turn / 2)
    require_room(t, mitre, **{f"{prefix}lip": lip})
    corner, reach = width - t / 2 * (1 + mitre), lip - t / 2 * mitre
    return [(0, 0), (corner, 0), (corner + reach * math.cos(turn), reach * math.sin(turn))]


def _require_kind(kind: str, *sections: Section) -> None:
    for section in sections:
        if section.kind != kind:
            raise GeometryError(f"this section is built from {kind!r} shapes, not from {section.kind!r}")


def _named_flat(section: Section, name: str) -> Flat:
    return next(flat for flat in section.parts[0].flats if flat.name == name)


def _mid_brim(section: Section) -> float:
    """Midway between the outer face of the web and the tip, or mid-flat if a wide bend reaches there."""
    sizes, brim = section.dimensions[0], _named_flat(section, "brim")
    middle = (sizes["width"] + sizes["brim"] - sizes["thickness"]) / 2 + _web_slope(sizes)[1]
    inner, outer = sorted((abs(brim.start[0]), abs(brim.end[0])))
    margin = (outer - inner) / 5
    return middle if inner + margin <= middle <= outer - margin else (inner + outer) / 2


def _mirrored(part: Part, x_sign: int, y_sign: int, shift: float = 0.0) -> Part:
    return replace(part, points=tuple((x_sign * x + shift, y_sign * y) for x, y in part.points))


def _seams(*points: Point) -> tuple[Seam, ...]:
    return tuple(Seam((0, 1), point) for point in points)
