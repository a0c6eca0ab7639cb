"""The meshed cross-section, which an extrusion repeats along the member."""

import math
from collections.abc import Sequence

import numpy as np

from analytic.sections.geometry import Section
from analytic.sections.parts import Bend
from analytic.sections.wireframe import merge_junctions
from meshes.errors import MeshError
from meshes.extrusion import Ring
from meshes.gmsh_calls import mesh_lines
from meshes.pieces import Piece, Touch

_FOLD = math.radians(10)  # the least turn between two flats that makes a fold line


def mesh_ring(section: Section, parts: list[list[Piece]], touches: list[Touch]) -> Ring:
    """The ring of a section that is cut into `parts` of pieces, which lie on each other at `touches`."""
    lines = mesh_lines(parts)
    lines = [line[:-1] if part.closed else line for line, part in zip(lines, section.parts, strict=True)]
    points, offsets = np.vstack(lines), np.cumsum([0, *map(len, lines)])
    each, folds = [], []
    for index, pieces in enumerate(parts):
        first = np.arange(sum(piece.count for piece in pieces))
        each.append(offsets[index] + np.column_stack([first, (first + 1) % len(lines[index])]))
        folds += [offsets[index] + fold for fold in _folds(pieces, section.parts[index].closed)]
    edges, every = np.vstack(each), [piece for pieces in parts for piece in pieces]
    segments = tuple(dict.fromkeys(piece.segment for piece in every))
    segment = np.repeat([segments.index(piece.segment) for piece in every], [piece.count for piece in every])

    def nearest(index: int, point: Sequence[float]) -> int:
        return int(offsets[index] + np.linalg.norm(lines[index] - point, axis=1).argmin())

    corners = {
        frozenset(edge) for edge, on in zip(edges, segment, strict=True) if segments[on].name == "corner"
    }
    facing, normals, widths, curved = [], [], [], []
    for touch in touches:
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
        widths += list(np.convolve(np.linalg.norm(np.diff(points[pairs[:, 0]], axis=0), axis=1), [0.5, 0.5]))
        curved += [True] * len(before) + [False] * len(flat) + [True] * len(after)
    welds = [[nearest(index, seam.point) for index in seam.parts] for seam in section.seams]
    folds += [nearest(ends[0][0], point) for point, ends in section.junctions.items()]

    kept, number = merge_junctions(section, points, np.repeat(np.arange(len(lines)), np.diff(offsets)))
    return Ring(
        points=points[kept],
        edges=number[edges],
        segment=segment,
        segments=segments,
        folds=number[np.array(folds, dtype=int)],
        welds=number[np.array(welds, dtype=int).reshape(-1, 2)],
        facing=number[np.array(facing, dtype=int).reshape(-1, 2)],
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
        if isinstance(bend := piece.segment.shape, Bend):
            if abs(bend.turn) > _FOLD:
                folds += sorted({first + piece.count // 2, first + (piece.count + 1) // 2})
        elif before.centre is None and (index or closed):
            a, b = (complex(*line.end) - complex(*line.start) for line in (before, piece))
            if abs(np.angle(b / a)) > _FOLD:
                folds.append(first)
        first += piece.count
    return [fold % first if closed else fold for fold in folds]


def _run(first: int, last: int) -> list[int]:
    return list(range(first, last + 1) if last > first else range(first, last - 1, -1))
