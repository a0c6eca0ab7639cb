"""From a cross-section and a length to a shell mesh."""

import math
from collections.abc import Sequence

import numpy as np

from analytic.sections.geometry import Point, Section
from meshes.density import DENSITIES, Density
from meshes.errors import MeshError, MeshTooLarge
from meshes.levels import Zone, place_levels
from meshes.mesh import Ring, ShellMesh
from meshes.pieces import Facing, Piece, cut_section
from meshes.sweep import sweep

MAX_QUADS = 150_000
"""The element limit, at which a solution takes some 10 GB."""

_FEWEST_ALONG = 4
_FOLD = math.radians(10)  # the least turn between two flats that makes a fold line


def mesh_member(
    section: Section,
    length: float,
    density: str | Density = "normal",
    *,
    welds: Sequence[float] = (),
    stations: Sequence[float] = (),
    marks: Sequence[Point] = (),
    zones: Sequence[Zone] = (),
    longest: float | None = None,
) -> ShellMesh:
    """Quads on the mid-surface, with a spot weld on every seam at each z in `welds`.

    There are nodes at every z in `stations`, and at every (x, y) in `marks` that is on a free flat. Elements
    are about square, or `longest` along the member, except that they shorten towards `zones`.
    """
    density = _density(density)
    _check(length, [*welds, *stations], zones, longest)
    size = density.size(section)
    parts, facings = cut_section(section, density, size, marks)
    spots = np.unique(welds if section.seams else [])
    along = min([longest or size, length / _FEWEST_ALONG, *(np.diff(spots) / density.between_welds)])
    spots = _snapped(spots, stations, min([along, *(zone.size for zone in zones)]) / 2)
    around = sum(piece.count for pieces in parts for piece in pieces)
    _check_size(around * max(length / along, sum((zone.end - zone.start) / zone.size for zone in zones)))
    levels = place_levels(length, along, [*spots, *stations], zones)
    _check_size(around * (len(levels) - 1))

    swept = [sweep(pieces, part.closed, levels) for pieces, part in zip(parts, section.parts, strict=True)]
    ring = _ring(section, parts, [points for points, _ in swept], facings)
    offsets = np.cumsum([0, *(len(points) for points, _ in swept)])
    quads = np.vstack([q[..., 0] * offsets[-1] + q[..., 1] + offsets[i] for i, (_, q) in enumerate(swept)])
    weld_levels = np.unique(np.abs(np.subtract.outer(spots, levels)).argmin(axis=1))
    return ShellMesh(ring, levels, _in_order(quads, ring), weld_levels)


def _snapped(spots: np.ndarray, stations: Sequence[float], reach: float) -> np.ndarray:
    """Welds moved onto any station within reach, where they would otherwise leave a sliver."""
    for station in stations:
        spots = np.where(np.abs(spots - station) < reach, station, spots)
    return spots


def _ring(
    section: Section, parts: list[list[Piece]], points: list[np.ndarray], facings: list[Facing]
) -> Ring:
    offsets = np.cumsum([0, *map(len, points)])
    edges, part, names, folds = [], [], [], []
    for index, pieces in enumerate(parts):
        first = np.arange(sum(piece.count for piece in pieces))
        edges.append(offsets[index] + np.column_stack([first, (first + 1) % len(points[index])]))
        part += [index] * len(first)
        names += [piece.name for piece in pieces for _ in range(piece.count)]
        folds += [offsets[index] + fold for fold in _folds(pieces, section.parts[index].closed)]

    def nearest(index: int, point: Sequence[float]) -> int:
        return int(offsets[index] + np.linalg.norm(points[index] - point, axis=1).argmin())

    everywhere = np.vstack(points)
    corners = {
        frozenset(edge) for edge, name in zip(np.vstack(edges), names, strict=True) if name == "corner"
    }
    facing, normals, widths, curved = [], [], [], []
    for touch in facings:
        runs = [
            _run(*(nearest(i, end) for end in line)) for i, line in zip(touch.parts, touch.lines, strict=True)
        ]
        if len(runs[0]) != len(runs[1]):
            raise MeshError(f"parts {touch.parts[0] + 1} and {touch.parts[1] + 1} cannot be meshed alike")
        flat = np.column_stack(runs)
        before, after = _round_corners(flat[::-1], corners)[::-1], _round_corners(flat, corners)
        pairs = np.vstack([before, flat, after])
        facing += list(pairs)
        normals += [touch.normal] * len(pairs)
        widths += list(
            np.convolve(np.linalg.norm(np.diff(everywhere[pairs[:, 0]], axis=0), axis=1), [0.5, 0.5])
        )
        curved += [True] * len(before) + [False] * len(flat) + [True] * len(after)
    welds = [[nearest(index, seam.point) for index in seam.parts] for seam in section.seams]
    return Ring(
        points=everywhere,
        edges=np.vstack(edges),
        part=np.array(part),
        thickness=np.array([section.parts[index].thickness for index in part]),
        name=np.array(names),
        folds=np.array(folds, dtype=int),
        welds=np.array(welds, dtype=int).reshape(-1, 2),
        facing=np.array(facing, dtype=int).reshape(-1, 2),
        normals=np.array(normals).reshape(-1, 2),
        widths=np.array(widths),
        curved=np.array(curved, dtype=bool),
    )


def _round_corners(run: np.ndarray, corners: set[frozenset[int]]) -> np.ndarray:
    """The pairs of points that carry a facing `run` (k, 2) on, for as long as both sheets are in a corner."""
    step, pairs = run[-1] - run[-2], [run[-1]]
    while all(frozenset(edge) in corners for edge in zip(pairs[-1], pairs[-1] + step, strict=True)):
        pairs.append(pairs[-1] + step)
    return np.array(pairs)[1:]


def _folds(pieces: list[Piece], closed: bool) -> list[int]:
    folds, first = [], 0
    for index, piece in enumerate(pieces):
        before = pieces[index - 1]
        if piece.centre is not None:
            folds += sorted({first + piece.count // 2, first + (piece.count + 1) // 2})
        elif before.centre is None and (index or closed):
            a, b = (complex(*line.end) - complex(*line.start) for line in (before, piece))
            folds += [first] * bool(abs(np.angle(b / a)) > _FOLD)
        first += piece.count
    return [fold % first if closed else fold for fold in folds]


def _run(first: int, last: int) -> list[int]:
    return list(range(first, last + 1) if last > first else range(first, last - 1, -1))


def _in_order(quads: np.ndarray, ring: Ring) -> np.ndarray:
    """gmsh's quads, sorted by level and edge. Each goes along its edge first, and then up."""
    level, point = np.divmod(quads, len(ring.points))
    edge_from = np.full(len(ring.points), -1)
    edge_from[ring.edges[:, 0]] = np.arange(len(ring.edges))
    edges = edge_from[point[:, 0]]
    if (ring.edges[edges] != point[:, :2]).any() or (level[:, 3] != level[:, 0] + 1).any():
        raise MeshError("gmsh numbered its quadrilaterals in an unexpected way")
    return quads[np.lexsort((edges, level[:, 0]))]


def _density(density: str | Density) -> Density:
    if isinstance(density, Density):
        return density
    if density not in DENSITIES:
        raise MeshError(f"the density must be one of {', '.join(DENSITIES)}, not {density!r}")
    return DENSITIES[density]


def _check(length: float, stations: list[float], zones: Sequence[Zone], longest: float | None) -> None:
    for size in [length, *(zone.size for zone in zones), *([] if longest is None else [longest])]:
        if not 0 < size < math.inf:
            raise MeshError(f"lengths and element sizes must be positive and finite, not {size:g}")
    for z in stations:
        if not 0 <= z <= length:
            raise MeshError(f"z = {z:g} mm is not on a member {length:g} mm long")


def _check_size(quads: float) -> None:
    if quads > MAX_QUADS:
        raise MeshTooLarge(
            f"the mesh would have about {quads:,.0f} elements, and the limit is {MAX_QUADS:,}: "
            "use a coarser mesh, or check the length and the weld spacing"
        )
