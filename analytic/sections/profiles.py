"""Sigma, rack and angle sections, with dimensions and `measure_` functions as in the catalogue."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from analytic.sections.catalogue import channel, measure_web_and_flanges
from analytic.sections.geometry import Section
from analytic.sections.parts import (
    GeometryError,
    Part,
    Point,
    require_no_crossing,
    require_positive,
    require_room,
)


def sigma(
    depth: float,
    width: float,
    thickness: float,
    radius: float | None,
    lip: float = 0.0,
    lip_angle: float = 90.0,
    *,
    bottom_width: float | None = None,
    bottom_lip: float | None = None,
    recess: float | None = None,
    outer_web: float | None = None,
    inner_web: float | None = None,
) -> Section:
    """A `channel` with the middle of its web set in by `recess`, in mm.

    `outer_web` runs from each outer face to the first fold of the centre line, and `inner_web` lies between
    the two inner folds. Those left out are in the proportions of a purlin: a recess of a quarter of the width
    but at most a tenth of the depth, outer webs a fifth of the depth, and slopes of 45 degrees.

    >>> sigma(200, 60, thickness=2, radius=3, lip=20).dimensions[0]["inner_web"]
    90.0
    """
    t = thickness
    plain = channel(depth, width, t, radius, lip, lip_angle, bottom_width=bottom_width, bottom_lip=bottom_lip)
    recess = min(width / 4, depth / 10) if recess is None else recess
    if outer_web is None:
        outer_web = depth / 5 if inner_web is None else (depth - inner_web) / 2 - recess
    inner_web = depth - 2 * (outer_web + recess) if inner_web is None else inner_web
    require_positive(recess=recess)
    if recess >= min(width, bottom_width or width) - 2 * t:
        raise GeometryError(f"a recess of {recess:g} mm reaches the edge of the flange", "recess")
    if min(outer_web, inner_web) <= t or 2 * outer_web + inner_web > depth * (1 + 1e-9):
        webs = f"outer webs of {outer_web:.4g} mm and an inner web of {inner_web:.4g} mm"
        raise GeometryError(f"{webs} do not fit a depth of {depth:g} mm", "outer_web")
    (part,) = plain.parts
    at, inner = part.names.index("web") + 1, t / 2 + recess
    folds = (
        (t / 2, depth - outer_web),
        (inner, (depth + inner_web) / 2),
        (inner, (depth - inner_web) / 2),
        (t / 2, outer_web),
    )
    part = replace(
        part,
        points=part.points[:at] + folds + part.points[at:],
        names=(*part.names[:at], "stiffener", "web", "stiffener", "web", *part.names[at:]),
    )
    require_no_crossing(part.flats, "recess")
    sizes = {**plain.dimensions[0], "recess": recess, "outer_web": outer_web, "inner_web": inner_web}
    return Section("sigma", (part,), dimensions=(sizes,))


def rack(
    depth: float,
    width: float,
    thickness: float,
    radius: float | None,
    lip: float,
    lip_angle: float = 90.0,
    *,
    rear_flange: float | None = None,
    rear_lip: float = 0.0,
) -> Section:
    """A storage rack's upright: a lipped `channel` whose lips run on into rear flanges.

    Each `rear_flange` is parallel to the flange, and by default half as wide. A `rear_lip` turns square and
    outwards from it. All are outside dimensions in mm.

    >>> rack(90, 40, thickness=2, radius=2, lip=12, rear_flange=30).parts[0].names[:4]
    ('rear flange', 'lip', 'flange', 'web')
    """
    t = thickness
    rear_flange = width / 2 if rear_flange is None else rear_flange
    if not 0 < lip_angle <= 90:
        raise GeometryError(f"a rack's lip_angle is above 0 and at most 90, not {lip_angle:g}", "lip_angle")
    mitre = math.tan(math.radians(lip_angle) / 2)
    require_room(t, 2 * mitre, lip=lip)
    require_room(t, mitre + (1 if rear_lip else 0), rear_flange=rear_flange)
    (plain,) = channel(depth, width, t, None, lip - t / 2 * mitre, lip_angle).parts
    x, y = plain.points[0]
    rear = [(x + rear_flange - t / 2 * mitre - (t / 2 if rear_lip else 0), y)]
    names = ["rear flange"]
    if rear_lip:
        require_room(t, 1, rear_lip=rear_lip)
        rear.append((rear[0][0], y + rear_lip - t / 2))
        names.append("rear lip")
    points = (*reversed(rear), *plain.points, *((x, depth - y) for x, y in rear))
    part = Part(points, (*reversed(names), *plain.names, *names), t, radius)
    sizes = {"depth": depth, "width": width, "lip": lip, "lip_angle": lip_angle, "thickness": t}
    sizes |= {"radius": radius or 0.0, "rear_flange": rear_flange, "rear_lip": rear_lip}
    return Section("rack", (part,), dimensions=(sizes,))


def angle(
    depth: float, thickness: float, radius: float | None, *, width: float | None = None, lip: float = 0.0
) -> Section:
    """An L with its heel at the origin: an upright leg of `depth`, and a level one of `width`, in mm.

    The legs are equal unless `width` is given. A `lip` turns square and inwards from each.

    >>> [flat.length for flat in angle(60, thickness=2, radius=3, width=40).parts[0].flats]
    [55.0, 35.0]
    """
    t = thickness
    width = depth if width is None else width
    require_room(t, 2 if lip else 1, depth=depth, width=width)
    top, toe = (depth - t / 2, width - t / 2) if lip else (depth, width)
    points, names = [(t / 2, top), (t / 2, t / 2), (toe, t / 2)], ["web", "flange"]
    if lip:
        require_room(t, 1, lip=lip)
        if lip >= max(depth, width) - t:
            raise GeometryError(f"lips of {lip:g} mm meet each other", "lip")
        points, names = [(lip, top), *points, (toe, lip)], ["lip", *names, "lip"]
    sizes = {"depth": depth, "width": width, "lip": lip, "thickness": t, "radius": radius or 0.0}
    return Section("angle", (Part(tuple(points), tuple(names), t, radius),), dimensions=(sizes,))


def measure_sigma(points: Sequence[Point], t: float) -> Iterator[dict[str, float]]:
    """A sigma, from the tip of its top flange."""
    for top in (1, 2):
        if len(points) - top in (7, 8):
            corner, outer, upper, lower = points[top : top + 4]
            web = {
                "recess": upper[0] - outer[0],
                "outer_web": corner[1] - outer[1] + t / 2,
                "inner_web": upper[1] - lower[1],
            }
            for sizes in measure_web_and_flanges([*points[: top + 1], *points[top + 5 :]], t):
                yield sizes | web


def measure_rack(points: Sequence[Point], t: float) -> Iterator[dict[str, float]]:
    """A rack section, from its upper edge."""
    if len(points) in (8, 10):
        skipped = len(points) // 2 - 3
        root, edge, *tip = points[skipped::-1]
        for sizes in measure_web_and_flanges(points[skipped:-skipped], t):
            mitre = t / 2 * math.tan(math.radians(sizes["lip_angle"]) / 2)
            yield {name: sizes[name] for name in ("depth", "width", "lip_angle")} | {
                "lip": sizes["lip"] + mitre,
                "rear_flange": edge[0] - root[0] + mitre + (t / 2 if tip else 0),
                "rear_lip": tip[0][1] - edge[1] + t / 2 if tip else 0.0,
            }


def measure_angle(points: Sequence[Point], t: float) -> Iterator[dict[str, float]]:
    """An angle, from the edge of its upright leg."""
    if len(points) in (3, 5):
        lipped = len(points) == 5
        top, heel, toe = points[1:4] if lipped else points
        ends = t if lipped else t / 2
        yield {
            "depth": top[1] - heel[1] + ends,
            "width": toe[0] - heel[0] + ends,
            "lip": points[0][0] - top[0] + t / 2 if lipped else 0.0,
        }
