"""A mesh with triangles made all of quads: each element is split at its centre and its sides' middles."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    import meshio

_PIECES = {"line": 2, "triangle": 3, "quad": 4}


def split_into_quads(mesh: "meshio.Mesh", flags: Sequence[str]) -> "meshio.Mesh":
    """Three quads for a triangle, four for a quad and two lines for a line, with their sets and fields.

    The old nodes keep their numbers. Fields are interpolated, but for the `flags`, which mark node sets.
    """
    import meshio

    added: dict[frozenset[int], int] = {}

    def middle(*nodes: int) -> int:
        return added.setdefault(frozenset(nodes), len(mesh.points) + len(added))

    cells, faces = [], dict[int, list[int]]()
    for block in mesh.cells:
        pieces = []
        for cell in block.data.tolist():
            if block.type == "line":
                pieces += [[cell[0], middle(*cell)], [middle(*cell), cell[1]]]
            elif block.type in _PIECES:
                sides = [middle(*side) for side in zip(cell, cell[1:] + cell[:1], strict=True)]
                pieces += [[node, sides[i], middle(*cell), sides[i - 1]] for i, node in enumerate(cell)]
                faces[middle(*cell)] = sides
            else:
                pieces.append(cell)
        if block.type in ("triangle", "quad"):
            cells.append(("quad", np.array(pieces, int).reshape(-1, 4)))
        else:
            cells.append((block.type, np.array(pieces, int).reshape(-1, block.data.shape[1])))
    parents = {number: nodes for nodes, number in added.items()}

    def interpolated(values: np.ndarray) -> np.ndarray:
        return np.array([*values, *(values[sorted(nodes)].mean(axis=0) for nodes in added)], float)

    point_data = {name: interpolated(np.asarray(values)) for name, values in mesh.point_data.items()}
    for name in flags:
        members = _grown(np.flatnonzero(mesh.point_data[name]), parents, faces)
        point_data[name] = np.isin(np.arange(len(point_data[name])), members)
    counts = [_PIECES.get(block.type, 1) for block in mesh.cells]
    return meshio.Mesh(
        interpolated(mesh.points),
        cells,
        point_data,
        {
            name: [np.repeat(values, count, axis=0) for values, count in zip(blocks, counts, strict=True)]
            for name, blocks in mesh.cell_data.items()
        },
        mesh.field_data,
        {name: _grown(nodes, parents, faces) for name, nodes in mesh.point_sets.items()},
        {
            name: [_pieces(cells, count) for cells, count in zip(blocks, counts, strict=False)]
            for name, blocks in mesh.cell_sets.items()
            if not name.startswith("gmsh:")
        },
    )


def _pieces(cells: np.ndarray | None, count: int) -> np.ndarray:
    return np.add.outer(count * np.asarray([] if cells is None else cells, int), np.arange(count)).ravel()


def _grown(nodes: np.ndarray, parents: dict[int, frozenset[int]], faces: dict[int, list[int]]) -> np.ndarray:
    """A node set with the new nodes that lie between its own, so that a supported edge stays supported.

    A side that only cuts across from one of the set's boundary edges to another, as at a corner, stays out.
    `parents` are the old nodes round each new one, and `faces` the middles of the sides round each centre.
    """
    own = set(np.asarray(nodes).tolist())
    beside: dict[int, list[int]] = {}
    for centre, sides in faces.items():
        for side in sides:
            if parents[side] <= own:
                beside.setdefault(side, []).append(centre)
    boundary = {node for side, centres in beside.items() if len(centres) == 1 for node in parents[side]}
    between = {
        side
        for side, centres in beside.items()
        if len(centres) == 1 or not parents[side] <= boundary or all(parents[c] <= own for c in centres)
    }
    inside = {centre for centre, sides in faces.items() if between.issuperset(sides)}
    return np.array(sorted(own | between | inside), int)
