"""A section's centre lines cut into pieces, so that welds fall on nodes and touching sheets mesh alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise, product

import numpy as np

from analytic.sections.geometry import Section
from analytic.sections.parts import Bend, Flat, Point
from meshes.density import Density, divisions
from meshes.mesh import Segment

_SLIVER = 0.05  # thicknesses; a narrower flat is absorbed by its neighbours


@dataclass(frozen=True)
class Piece:
    """A line, or an arc about `centre`, of `count` elements. `graded` ones are finer towards their ends."""

    segment: Segment
    start: Point
    end: Point
    count: int
    centre: Point | None = None
    graded: bool = False


@dataclass(frozen=True)
class Touch:
    """Two parts that touch along `lines`, one on each and running alike. `normal` points to the second."""

    parts: tuple[int, int]
    lines: tuple[tuple[Point, Point], tuple[Point, Point]]
    normal: Point


@dataclass(frozen=True)
class _Span:
    """A stretch of a flat, between two fractions of its length."""

    start: float
    end: float
    count: int


def cut_section(
    section: Section, density: Density, size: float, marks: Sequence[Point]
) -> tuple[list[list[Piece]], list[Touch]]:
    """The pieces of each part in order, and where the parts touch."""
    spans: dict[tuple[int, Flat], list[_Span]] = {}
    touches = []
    for pair in combinations(range(len(section.parts)), 2):
        for flats in product(*(section.parts[index].flats for index in pair)):
            if found := _match(section, pair, (flats[0], flats[1]), density, size):
                touches.append(found[0])
                for index, flat, matched in zip(pair, flats, found[1], strict=True):
                    spans.setdefault((index, flat), []).extend(matched)

    parts = []
    for index, part in enumerate(section.parts):
        pieces: list[Piece] = []
        roles = {shape: wall.role for wall in section.walls if wall.part == index for shape in wall.segments}
        for shape in part.segments:
            name = shape.name if isinstance(shape, Flat) else "corner"
            segment = Segment(index, name, roles.get(shape, "corner"), part.thickness, shape)
            if isinstance(shape, Bend):
                rolls = segment.role == "corner" and _corner_side(section, shape) in density.rolling
                count = density.across_bend(shape, size, part.thickness, rolls)
                pieces.append(Piece(segment, shape.start, shape.end, count, shape.centre))
            elif shape.length > _SLIVER * part.thickness:
                cuts = _weld_fractions(section, index, shape) + _mark_fractions(shape, marks)
                pieces += _cut_flat(segment, spans.get((index, shape), []), cuts, density, size)
        parts.append(_joined(pieces, part.closed))
    return parts, touches


def _corner_side(section: Section, bend: Bend) -> int:
    """1 for a corner in the upper half of the section, -1 in the lower, and 0 for that of a lip."""
    if any({wall.start, wall.end} & {bend.start, bend.end} for wall in section.walls if wall.role == "lip"):
        return 0
    heights = [y for each in section.parts for _, y in each.points]
    return 1 if 2 * bend.centre[1] > min(heights) + max(heights) else -1


def _match(
    section: Section, pair: tuple[int, int], flats: tuple[Flat, Flat], density: Density, size: float
) -> tuple[Touch, list[list[_Span]]] | None:
    """Equal spans on two flats, over the width where they lie against each other."""
    first, second = flats
    clearance = sum(section.parts[index].thickness for index in pair) / 2
    if min(first.length, second.length) < clearance:
        return None
    along = np.subtract(first.end, first.start) / first.length
    normal = np.array([-along[1], along[0]])
    ends = np.subtract([second.start, second.end], first.start)
    heights, reach = ends @ normal, np.clip(np.sort(ends @ along), 0, first.length)
    if abs(heights[0] - heights[1]) > 0.05 * clearance or not 0.5 < abs(heights[0]) / clearance < 1.1:
        return None
    if reach[1] - reach[0] < clearance:
        return None

    welds = [first.length * fraction for fraction in _weld_fractions(section, pair[0], first)]
    marks = [
        reach[0],
        *sorted(s for s in welds if reach[0] + clearance / 2 < s < reach[1] - clearance / 2),
        reach[1],
    ]
    fine = (reach[1] - reach[0]) / density.across_flat(reach[1] - reach[0], size, clearance)
    counts = [divisions(end - start, fine) for start, end in pairwise(marks)]
    lines, spans = [], []
    for flat in flats:
        fractions = [_fraction(flat, first.point(mark / first.length)) for mark in marks]
        for i in (0, -1):  # a flat that only just outreaches the other keeps its own end
            if min(fractions[i], 1 - fractions[i]) * flat.length < 0.45 * clearance:
                fractions[i] = round(fractions[i])
        lines.append((flat.point(fractions[0]), flat.point(fractions[-1])))
        spans.append(
            [_Span(min(ends), max(ends), n) for ends, n in zip(pairwise(fractions), counts, strict=True)]
        )
    x, y = np.sign(heights[0]) * normal
    return Touch(pair, (lines[0], lines[1]), (x, y)), spans


def _cut_flat(
    segment: Segment, matched: list[_Span], cuts: list[float], density: Density, size: float
) -> list[Piece]:
    flat, t = segment.shape, segment.thickness
    counts = {(span.start, span.end): span.count for span in matched}
    marks = {0.0, 1.0, *(end for ends in counts for end in ends)}
    for cut in cuts:
        inside = any(start < cut < end for start, end in counts)
        if not inside and all(abs(cut - mark) * flat.length > t / 2 for mark in marks):
            marks.add(cut)
    pieces = []
    for start, end in pairwise(sorted(marks)):
        count, graded = counts.get((start, end)), False
        if count is None:
            count = divisions(end - start, 1 / density.across_flat(flat.length, size, t))
            if count > 2:
                count += count % 2  # a node at mid-width, for the crest of a buckle and for symmetry
            # A buckled plate sheds its load to strips some 20 thicknesses wide along its edges.
            graded = (end - start) * flat.length / count > 6 * t and count >= 6
        pieces.append(Piece(segment, flat.point(start), flat.point(end), count, graded=graded))
    return pieces


def _joined(pieces: list[Piece], closed: bool) -> list[Piece]:
    """Close the gaps that slivers left: neighbours meet halfway, and an arc's centre follows its ends."""
    starts, ends = np.array([piece.start for piece in pieces]), np.array([piece.end for piece in pieces])
    joints = (ends + np.roll(starts, -1, axis=0)) / 2
    points = np.vstack([joints[-1], joints] if closed else [starts[0], joints[:-1], ends[-1]])
    joined = []
    for piece, (start, end) in zip(pieces, pairwise(points), strict=True):
        centre = piece.centre
        if centre is not None:
            chord = end - start
            centre = tuple(centre + chord * (((start + end) / 2 - centre) @ chord) / (chord @ chord))
        joined.append(replace(piece, start=tuple(start), end=tuple(end), centre=centre))
    return joined


def _weld_fractions(section: Section, part: int, flat: Flat) -> list[float]:
    seats = [section.seat(seam, part) for seam in section.seams if part in seam.parts]
    return [fraction for seat, fraction in seats if seat == flat]


def _mark_fractions(flat: Flat, marks: Sequence[Point]) -> list[float]:
    fractions = [(_fraction(flat, mark), mark) for mark in marks]
    return [f for f, mark in fractions if 0 < f < 1 and math.dist(flat.point(f), mark) < 1e-6 * flat.length]


def _fraction(flat: Flat, point: Point) -> float:
    along = np.subtract(flat.end, flat.start)
    return float(np.subtract(point, flat.start) @ along / math.dist(flat.start, flat.end) ** 2)
