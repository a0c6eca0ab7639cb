"""A built-up section from drawn sheets, and the points of the seams that join them. Lengths are in mm."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from analytic.sections.drawn import ROUNDING, STRAIGHT, named_if_any
from analytic.sections.geometry import Seam, Section
from analytic.sections.parts import (
    Flat,
    GeometryError,
    Part,
    Point,
    along_and_across,
    direction,
    require_no_crossing,
)
from analytic.sections.registry import SHAPES, Shape

_REACH = 0.02  # of the section's size, or two thicknesses: from a seam to the sheets that it joins


def built_up(sheets: Sequence[Callable[..., Section]], seams: Sequence[Point]) -> Shape:
    """A shape of several `sheets`, each a function of a specimen's thickness and radius.

    The sheets after the first take the second thickness and radius.
    """

    def join(first: Section, sizes: Mapping[str, float], differences: Mapping[str, float]) -> Section:
        drawn = [first, *(sheet(**{**sizes, **differences}) for sheet in sheets[1:])]
        if any(len(each.parts) > 1 for each in drawn):
            raise GeometryError("a part of a built-up section is one formed sheet, and cannot branch")
        return joined([each.parts[0] for each in drawn], seams)

    return Shape(sheets[0], ("thickness",), ("radius",), join, ("thickness", "radius"))


def joined(parts: Sequence[Part], seams: Sequence[Point]) -> Section:
    """The `parts`, moved just enough to touch at each of the `seams`, which joins the two flats nearest it.

    So one drawing serves every thickness. Parts that make an I, a double hat or a closed hat become that
    shape, with the seams where they were drawn.

    >>> right = Part(((49, 98), (0, 98), (0, 0), (49, 0)), ("a", "b", "c"), thickness=2, radius=3)
    >>> left = replace(right, points=tuple((-x, y) for x, y in right.points))
    >>> section = joined([right, left], [(0, 20), (0, 78)])
    >>> section.kind, [seam.point for seam in section.seams]
    ('i', [(0.0, 21.0), (0.0, 79.0)])
    """
    size = np.ptp([point for part in parts for point in part.points], axis=0).max()
    reach = max(_REACH * size, 2 * max(part.thickness for part in parts))
    rows, gaps, found = np.zeros((len(seams), len(parts), 2)), [], []
    for row, seam in zip(rows, seams, strict=True):
        (a, flat), (b, other) = _mating_flats(parts, seam, reach)
        along, (ux, uy) = along_and_across((flat.start, flat.end), seam)[0], direction(flat.start, flat.end)
        normal = np.array([-uy, ux])
        apart = float(normal @ np.subtract(other.point(0.5), flat.start))
        # Flats that are drawn on one line part towards their own sheets.
        bulk = np.mean(parts[b].points, axis=0) - np.mean(parts[a].points, axis=0)
        normal *= math.copysign(1, apart if abs(apart) > 1e-4 * size else normal @ bulk)
        row[a], row[b] = -normal, normal
        gaps.append((parts[a].thickness + parts[b].thickness) / 2 - abs(apart))
        found.append(((a, b), flat.point(along / flat.length) + normal * parts[a].thickness / 2))
    matrix = rows[:, 1:].reshape(len(seams), -1)
    moves = np.linalg.lstsq(matrix, gaps, rcond=STRAIGHT)[0]
    if (misfit := np.abs(matrix @ moves - gaps).max()) > ROUNDING * min(part.thickness for part in parts):
        raise GeometryError(
            f"in sheet of this thickness, the parts miss each other by {misfit:.2g} mm at a seam: draw their "
            "centre lines there half the sum of their thicknesses apart",
            "thickness",
        )
    shifts = np.vstack([[0, 0], moves.reshape(-1, 2)])
    moved = tuple(map(shifted, parts, shifts))
    require_no_crossing([flat for part in moved for flat in part.flats], "section")
    section = Section(
        "polyline", moved, tuple(Seam(pair, _point(at + shifts[pair[0]])) for pair, at in found)
    )
    if len(section.bodies) > 1:
        raise GeometryError(f"no seam joins part {section.bodies[1][0] + 1} to the first")
    return next(filter(None, (_in_place_of(section, named) for named in _likenesses(moved))), section)


def shifted(part: Part, shift: Sequence[float] | np.ndarray) -> Part:
    return replace(part, points=tuple(_point(np.add(point, shift)) for point in part.points))


def _point(coordinates: np.ndarray) -> Point:
    x, y = (round(float(each), 9) + 0.0 for each in coordinates)
    return x, y


def _mating_flats(parts: Sequence[Part], seam: Point, reach: float) -> list[tuple[int, Flat]]:
    nearest: dict[int, Flat] = {}
    beside = []
    for index, part in enumerate(parts):
        for flat in (flat for flat in part.flats if flat.length):
            along, across = along_and_across((flat.start, flat.end), seam)
            if 0 <= along <= flat.length and abs(across) <= reach:
                beside.append((abs(across), index, flat))
    for _, index, flat in sorted(beside, key=lambda each: each[:2]):
        nearest.setdefault(index, flat)
    pair = sorted(list(nearest.items())[:2])
    if len(pair) == 2:
        (ux, uy), (vx, vy) = (direction(flat.start, flat.end) for _, flat in pair)
        if abs(ux * vy - uy * vx) < STRAIGHT:
            return pair
    raise GeometryError(
        f"the seam at ({seam[0]:g}, {seam[1]:g}) mm is not between parallel flats of two parts"
    )


def _likenesses(parts: Sequence[Part]) -> Iterator[Section]:
    """The named built-up shapes with the dimensions of these parts."""

    def sizes(part: Part, kind: str, way_up: int = 1) -> dict[str, float | None] | None:
        turned = replace(part, points=tuple((x, way_up * y) for x, y in part.points))
        named = named_if_any(Section("polyline", (turned,)))
        return {**named.dimensions[0], "radius": named.parts[0].radius} if named.kind == kind else None

    if len(parts) != 2:
        return
    first, second = parts
    plate = {"width": math.dist(second.points[0], second.points[-1]), "thickness": second.thickness}
    for kind, one, other in (
        ("i", sizes(first, "c"), sizes(second, "c")),
        ("double-hat", sizes(first, "hat"), sizes(second, "hat", -1)),
        ("closed-hat", sizes(first, "hat"), plate),
    ):
        if one and other:
            try:
                yield SHAPES[kind].build(one, other)  # type: ignore[arg-type]
            except GeometryError:
                continue


def _in_place_of(drawn: Section, named: Section) -> Section | None:
    """The `named` section with the seams of the `drawn` one, if they differ only in place and hand."""
    tolerance = ROUNDING * min(part.thickness for part in drawn.parts)
    if [len(part.points) for part in drawn.parts] != [len(part.points) for part in named.parts]:
        return None
    for hand in ((1, 1), (-1, 1)):
        shift = np.mean(named.parts[0].points, axis=0) - np.mean(drawn.parts[0].points, axis=0) * hand
        if all(
            min(math.dist(np.multiply(point, hand) + shift, other) for other in theirs.points) <= tolerance
            for own, theirs in zip(drawn.parts, named.parts, strict=True)
            for point in own.points
        ):
            places = [_point(np.multiply(seam.point, hand) + shift) for seam in drawn.seams]
            same = len(places) == len(named.seams) and all(
                min(math.dist(place, seam.point) for place in places) <= tolerance for seam in named.seams
            )
            return named if same else replace(named, seams=tuple(Seam((0, 1), place) for place in places))
    return None
