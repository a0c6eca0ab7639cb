"""A section's centre lines cut into straight pieces, for section properties and finite strips."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analytic.sections.geometry import Seam, Section
from analytic.sections.parts import Bend, Flat, Point

Division = Callable[[Flat | Bend, float], int]
"""The number of pieces for a segment, given the segment and its thickness."""
Gaps = Mapping[Flat, tuple[float, float]]
"""The stretch of each of some flats that a hole takes out, between two fractions of its length."""

GAP_THICKNESS = 1e-6  # of the sheet's: next to nothing, but the section still warps and bends as one


@dataclass(frozen=True)
class Wireframe:
    """`nodes` is (n, 2). `pieces` is (m, 2) node numbers, and `ties` holds the two nodes of each seam.

    Each piece has a `thickness`, the index of its `part`, and the `segment` that it was cut from.
    """

    nodes: np.ndarray
    pieces: np.ndarray
    thickness: np.ndarray
    part: np.ndarray
    segment: tuple[Flat | Bend, ...]
    ties: np.ndarray

    @property
    def spans(self) -> np.ndarray:
        return self.nodes[self.pieces[:, 1]] - self.nodes[self.pieces[:, 0]]

    @property
    def lengths(self) -> np.ndarray:
        return np.hypot(*self.spans.T)

    @property
    def areas(self) -> np.ndarray:
        return self.lengths * self.thickness

    def mean(self, values: np.ndarray, weights: np.ndarray | float = 1.0) -> float:
        """The mean over the area of a field given at the nodes, with a weight for each piece."""
        return float(np.average(values[self.pieces].mean(axis=1), weights=self.areas * weights))

    def integral(self, f: np.ndarray, g: np.ndarray, weights: np.ndarray | float = 1.0) -> float:
        """The integral of f g over the area, for fields that are linear along each piece."""
        (f0, f1), (g0, g1) = f[self.pieces].T, g[self.pieces].T
        return float(np.sum(weights * self.areas * (2 * f0 * g0 + f0 * g1 + f1 * g0 + 2 * f1 * g1)) / 6)


def wireframe(
    section: Section, division: Division, shortest: float = 1e-6, gaps: Gaps | None = None
) -> Wireframe:
    """Cut a section up, with a node on each side of every seam, and one at each junction of branches.

    `division` gives the number of pieces for each flat and bend. No piece is below `shortest` thicknesses.
    Those across `gaps` have `GAP_THICKNESS`.

    >>> from analytic.sections.shapes import channel
    >>> wire = wireframe(channel(100, 50, 2, 3), lambda segment, thickness: 2)
    >>> wire.nodes.shape, wire.pieces.shape
    ((11, 2), (10, 2))
    """
    nodes: list[Point] = []
    owners: list[int] = []
    pieces: list[tuple[int, int]] = []
    segments: list[Flat | Bend] = []
    shares: list[float] = []
    for index, part in enumerate(section.parts):
        first, least = len(nodes), shortest * part.thickness
        nodes.append(part.segments[0].start)
        for segment, point, in_gap in _stations(section, index, division, gaps or {}):
            if math.dist(point, nodes[-1]) >= least:
                pieces.append((len(nodes) - 1, len(nodes)))
                segments.append(segment)
                nodes.append(point)
                shares.append(GAP_THICKNESS if in_gap else 1.0)
        if part.closed:
            nodes.pop()
            pieces[-1] = pieces[-1][0], first
        owners += [index] * (len(nodes) - first)
    points, owner, ends = np.array(nodes, dtype=float), np.array(owners), np.array(pieces)
    ties = [[_nearest(points, owner == part, seam.point) for part in seam.parts] for seam in section.seams]
    parts = owner[ends[:, 0]]
    thickness = np.array([part.thickness for part in section.parts])[parts] * shares
    kept, number = merge_junctions(section, points, owner)
    tied = number[np.array(ties, int).reshape(-1, 2)]
    return Wireframe(points[kept], number[ends], thickness, parts, tuple(segments), tied)


def merge_junctions(section: Section, points: np.ndarray, part: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give branches one point where they meet. `points` (n, 2) run along each `part` (n,) in turn.

    Returns the points to keep, and the new number of every point.
    """
    same = np.arange(len(points))
    for ends in section.junctions.values():
        meeting = [np.flatnonzero(part == index)[end] for index, end in ends]
        same[meeting] = min(meeting)
    kept, number = np.unique(same, return_inverse=True)
    return kept, number


def bodies(section: Section) -> list[tuple[tuple[int, ...], Section]]:
    """Each of `section.bodies`, with its part numbers, as a section of its own."""
    return [(group, _extract(section, group)) for group in section.bodies]


def _extract(section: Section, group: tuple[int, ...]) -> Section:
    seams = tuple(
        Seam((group.index(seam.parts[0]), group.index(seam.parts[1])), seam.point)
        for seam in section.seams
        if seam.parts[0] in group
    )
    return Section(section.kind, tuple(section.parts[part] for part in group), seams)


def _stations(
    section: Section, index: int, division: Division, gaps: Gaps
) -> Iterator[tuple[Flat | Bend, Point, bool]]:
    """The far end of each piece of one part, in order, and whether the piece lies in a gap."""
    part = section.parts[index]
    seats = [section.seat(seam, index) for seam in section.seams if index in seam.parts]
    for segment in part.segments:
        count = division(segment, part.thickness)
        gap = gaps.get(segment, (0.0, 0.0)) if isinstance(segment, Flat) else (0.0, 0.0)
        stops = sorted({0.0, 1.0, *gap, *(fraction for flat, fraction in seats if flat is segment)})
        for start, end in pairwise(stops):
            steps = max(1, math.ceil(count * (end - start) - 1e-6))
            for step in range(1, steps + 1):
                yield segment, segment.point(start + (end - start) * step / steps), gap[0] <= start < gap[1]


def _nearest(nodes: np.ndarray, allowed: np.ndarray, point: Point) -> int:
    return int(np.argmin(np.where(allowed, np.hypot(*(nodes - point).T), np.inf)))
