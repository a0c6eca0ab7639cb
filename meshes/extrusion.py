"""One way to make a mesh: a ring of nodes, repeated at each level along z.

This is the only module that knows a node's number from its level.
"""

from dataclasses import dataclass

import numpy as np

from meshes.mesh import Facing, Mesh, Segment


@dataclass(frozen=True, eq=False)
class Ring:
    """`points` (r, 2) joined by `edges` (s, 2), each on the one of `segments` that `segment` (s,) gives.

    `folds` are the points in the middle of corners and on junctions. `welds` (w, 2) and `facing` (f, 2) pair
    points of different parts: those on a seam, and those that touch or, on corners that curve apart, may come
    to. `normals` (f, 2) point from the first of a facing pair, `widths` (f,) are their shares of the width,
    and `curved` marks the corners'.
    """

    points: np.ndarray
    edges: np.ndarray
    segment: np.ndarray
    segments: tuple[Segment, ...]
    folds: np.ndarray
    welds: np.ndarray
    facing: np.ndarray
    normals: np.ndarray
    widths: np.ndarray
    curved: np.ndarray

    @property
    def part(self) -> np.ndarray:
        return np.array([self.segments[index].part for index in self.segment])

    @property
    def thickness(self) -> np.ndarray:
        return np.array([self.segments[index].thickness for index in self.segment])

    @property
    def name(self) -> np.ndarray:
        return np.array([self.segments[index].name for index in self.segment])

    @property
    def areas(self) -> np.ndarray:
        """The area of sheet on each edge."""
        widths = np.linalg.norm(np.diff(self.points[self.edges], axis=1)[:, 0], axis=1)
        return np.asarray(self.thickness * widths)

    def at_points(self, values: np.ndarray) -> np.ndarray:
        """A property that whole parts share, moved from the edges to the points."""
        result = np.empty(len(self.points), values.dtype)
        result[self.edges] = values[:, None]
        return result


@dataclass(frozen=True, eq=False, init=False)
class ShellMesh(Mesh):
    """A `Mesh` that is an extrusion, and can also be addressed as one.

    Node `level * r + point` is the `ring`'s point at that one of `levels` (z, in mm), and quad
    `level * s + edge` is its edge. A quad's normal is its edge's direction crossed with z. `weld_levels` are
    the levels that have welds. Code that is to serve any mesh must use only what `Mesh` has.

    >>> from analytic.sections.shapes import tube
    >>> from meshes import mesh_member
    >>> mesh = mesh_member(tube(50, 50, thickness=2, radius=2), 40, "coarse")
    >>> len(mesh.ring.points), mesh.levels.round(6).tolist(), mesh.at_levels(np.array([0])).ravel().tolist()
    (32, [0.0, 8.0, 16.0, 24.0, 32.0, 40.0], [0, 32, 64, 96, 128, 160])
    """

    ring: Ring
    levels: np.ndarray
    weld_levels: np.ndarray

    def __init__(self, ring: Ring, levels: np.ndarray, quads: np.ndarray, weld_levels: np.ndarray) -> None:
        vars(self).update(ring=ring, levels=levels, weld_levels=weld_levels)
        count = len(levels)
        super().__init__(
            nodes=np.column_stack([np.tile(ring.points, (count, 1)), np.repeat(levels, len(ring.points))]),
            quads=quads,
            segment=self.per_quad(ring.segment),
            segments=ring.segments,
            folds=self.at_levels(ring.folds).ravel(),
            welds=self.at_levels(ring.welds, weld_levels).reshape(-1, 2),
            facing=Facing(
                pairs=self.at_levels(ring.facing).reshape(-1, 2),
                normals=np.tile(np.pad(ring.normals, ((0, 0), (0, 1))), (count, 1)),
                areas=np.outer(self.level_widths, ring.widths).ravel(),
                curved=np.tile(ring.curved, count),
            ),
        )

    @property
    def level_widths(self) -> np.ndarray:
        """Each level's share of the length."""
        return np.convolve(np.diff(self.levels), [0.5, 0.5])

    def per_quad(self, per_edge: np.ndarray) -> np.ndarray:
        """A value for each quad, from one for each edge of the ring."""
        return np.tile(per_edge, len(self.levels) - 1)

    def at_levels(self, points: np.ndarray, levels: np.ndarray | None = None) -> np.ndarray:
        """The nodes of some ring points at some levels, by default all, with the level as the first axis."""
        levels = np.arange(len(self.levels)) if levels is None else levels
        return np.add.outer(levels * len(self.ring.points), points)

    def carry(self, vectors: np.ndarray, onto: Mesh) -> np.ndarray:
        """A field (n, 3) at these nodes, interpolated at those of another mesh of the same member."""
        _, first, line = np.unique(onto.node_line, return_index=True, return_inverse=True)
        starts, ends = self.ring.points[self.ring.edges.T]
        offsets, spans = onto.nodes[first, None, :2] - starts, ends - starts
        shares = np.clip((offsets * spans).sum(axis=2) / (spans**2).sum(axis=1), 0, 1)
        edge = np.linalg.norm(offsets - shares[..., None] * spans, axis=2).argmin(axis=1)
        across = shares[np.arange(len(first)), edge][line]
        place = np.interp(onto.nodes[:, 2], self.levels, np.arange(len(self.levels)))
        level = np.minimum(place.astype(int), len(self.levels) - 2)
        up = place - level
        weights = [(1 - across) * (1 - up), across * (1 - up), across * up, (1 - across) * up]
        corners = self.quads[level * len(spans) + edge[line]]
        return np.asarray(np.einsum("cn,ncd->nd", weights, vectors[corners]))


def extrude(ring: Ring, levels: np.ndarray, weld_levels: np.ndarray) -> ShellMesh:
    """Each quad goes along its edge first, and then up."""
    count = len(ring.points)
    first = np.hstack([ring.edges, ring.edges[:, ::-1] + count])
    quads = np.add.outer(count * np.arange(len(levels) - 1), first).reshape(-1, 4)
    return ShellMesh(ring, levels, quads, weld_levels)
