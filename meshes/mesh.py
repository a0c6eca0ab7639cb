"""A member's shell mesh, however it was made. Nothing here depends on how nodes and quads are numbered."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from analytic.sections.parts import Bend, Flat
from meshes.errors import MeshError

_SAME = 1e-9  # of the member's size; coordinates this close differ only by rounding


@dataclass(frozen=True)
class Segment:
    """The flat or bend of a section's `part` on which a quad lies. `shape` has a bend's radius and turn.

    `name` is the flat's, or "corner" on any bend. `role` is its wall's ("web", "flange" or "lip"), or
    "corner" between two walls.
    """

    part: int
    name: str
    role: str
    thickness: float
    shape: Flat | Bend


@dataclass(frozen=True, eq=False)
class Facing:
    """The `pairs` (f, 2) of nodes at which sheets touch or, on `curved` corners, may come to.

    `normals` (f, 3) point from the first of a pair to the second, and `areas` (f,) are their shares in mm^2.
    """

    pairs: np.ndarray
    normals: np.ndarray
    areas: np.ndarray
    curved: np.ndarray


@dataclass(frozen=True, eq=False)
class Cut:
    """A mesh's cross-section at `z`: a straight line across each of `quads` (c,), in mm.

    The ends of a line are at `points` (c, 2, 2), each a share `fractions` (c, 2) of the way along one of the
    quad's `sides` (c, 2, 2), which are pairs of nodes. `thickness` (c,) is the sheet's.
    """

    z: float
    quads: np.ndarray
    sides: np.ndarray
    fractions: np.ndarray
    points: np.ndarray
    thickness: np.ndarray

    @property
    def widths(self) -> np.ndarray:
        return np.asarray(np.linalg.norm(self.points[:, 1] - self.points[:, 0], axis=1))

    @property
    def areas(self) -> np.ndarray:
        return np.asarray(self.widths * self.thickness)

    @property
    def centroid(self) -> np.ndarray:
        return np.asarray(np.average(self.points.mean(axis=1), axis=0, weights=self.areas))

    @property
    def nodes(self) -> np.ndarray:
        """The (c, 2) nodes nearest to the ends. On a row of nodes they are the ends themselves."""
        return np.where(self.fractions < 0.5, self.sides[..., 0], self.sides[..., 1])

    def interpolate(self, values: np.ndarray) -> np.ndarray:
        """A field (n, ...) given at the mesh's nodes, at the ends of the lines: (c, 2, ...)."""
        return _interpolate(values, self.sides, self.fractions)


@dataclass(frozen=True, eq=False)
class Mesh:
    """Four-node `quads` (m, 4) on `nodes` (n, 3) of the mid-surface, in mm, with z from 0 along the member.

    `segment` (m,) gives each quad's place among `segments`. `folds` are the nodes in the middle of corners
    and on junctions, `welds` (k, 2) the nodes that each spot weld joins, and `facing` where sheets touch.

    >>> from analytic.sections.shapes import channel
    >>> from meshes import mesh_member
    >>> mesh = mesh_member(channel(100, 50, thickness=2, radius=3), 200, "coarse", stations=[75])
    >>> round(float(mesh.cut(33.3).areas.sum()))  # mm^2; the chords are a little short of the arcs
    384
    >>> mesh.nodes[mesh.nodes_near([(1, 50)], mesh.nodes_between(75))].round(6).tolist()
    [[1.0, 50.0, 75.0]]
    """

    nodes: np.ndarray
    quads: np.ndarray
    segment: np.ndarray
    segments: tuple[Segment, ...]
    folds: np.ndarray
    welds: np.ndarray
    facing: Facing

    def per_segment(self, values: ArrayLike) -> np.ndarray:
        """A value for each quad, from one for each of `segments`."""
        return np.asarray(np.asarray(values)[self.segment])

    @property
    def thickness(self) -> np.ndarray:
        return self.per_segment([each.thickness for each in self.segments])

    @property
    def part(self) -> np.ndarray:
        return self.per_segment([each.part for each in self.segments])

    @property
    def name(self) -> np.ndarray:
        return self.per_segment([each.name for each in self.segments])

    @property
    def role(self) -> np.ndarray:
        return self.per_segment([each.role for each in self.segments])

    @property
    def centres(self) -> np.ndarray:
        return np.asarray(self.nodes[self.quads].mean(axis=1))

    @property
    def areas(self) -> np.ndarray:
        """Each quad's area of mid-surface."""
        a, b, c, d = self.nodes[self.quads.T]
        return np.asarray(np.linalg.norm(np.cross(c - a, d - b), axis=1) / 2)

    @property
    def length(self) -> float:
        return float(self.nodes[:, 2].max())

    @cached_property
    def element_sets(self) -> dict[str, np.ndarray]:
        """Quads by the name of their flat ("web", "lip", ...), and in "corner", "part 1", "part 2", ..."""
        names, parts = self.name, self.part
        sets = {str(name): np.flatnonzero(names == name) for name in np.unique(names)}
        return sets | {f"part {part + 1}": np.flatnonzero(parts == part) for part in np.unique(parts)}

    @cached_property
    def node_sets(self) -> dict[str, np.ndarray]:
        """The nodes of each element set, and those in "start" (z = 0), "end" and "welds"."""
        sets = {name: self.nodes_of(quads) for name, quads in self.element_sets.items()}
        ends = {"start": self.nodes_between(0), "end": self.nodes_between(self.length)}
        return sets | ends | {"welds": np.unique(self.welds)}

    def nodes_of(self, quads: np.ndarray) -> np.ndarray:
        """The nodes of some quads, given by number or as a mask."""
        return np.unique(self.quads[quads])

    @property
    def node_thickness(self) -> np.ndarray:
        """The thickest sheet at each node."""
        thickness = np.zeros(len(self.nodes))
        np.maximum.at(thickness, self.quads, self.thickness[:, None])
        return thickness

    @property
    def node_areas(self) -> np.ndarray:
        """Each node's share of the mid-surface."""
        return np.bincount(self.quads.ravel(), np.repeat(self.areas / 4, 4), len(self.nodes))

    @cached_property
    def node_body(self) -> np.ndarray:
        """A label for each node, from 0, shared by all that quads and welds hold together."""
        links = np.vstack([self._sides, self.welds])
        graph = coo_array((np.ones(len(links)), tuple(links.T)), shape=(len(self.nodes),) * 2)
        return np.asarray(connected_components(graph, directed=False)[1])

    @cached_property
    def node_line(self) -> np.ndarray:
        """A label for each node, from 0, shared by those on one line along the member."""
        across, up = (_clusters(self.nodes[:, axis], self._tolerance) for axis in (0, 1))
        _, first, line = np.unique(across * (up.max() + 1) + up, return_index=True, return_inverse=True)
        return np.asarray(np.argsort(np.argsort(first))[line])

    @cached_property
    def stations(self) -> np.ndarray:
        """The rising z of the rows of nodes. They are read on the folds, which no hole interrupts."""
        z = np.sort(self.nodes[self.folds, 2] if len(self.folds) else self.nodes[:, 2])
        return np.asarray(z[np.diff(z, prepend=-np.inf) > self._tolerance])

    def nodes_between(self, start: float, end: float | None = None) -> np.ndarray:
        """The nodes from the station nearest `start` to that nearest `end`, by z and then by line."""
        ends = start, start if end is None else end
        first, last = (self.stations[np.abs(self.stations - each).argmin()] for each in ends)
        z = self.nodes[:, 2]
        inside = np.flatnonzero((z >= first - self._tolerance) & (z <= last + self._tolerance))
        return inside[np.lexsort((self.node_line[inside], _clusters(z[inside], self._tolerance)))]

    def nodes_near(self, points: ArrayLike, among: np.ndarray | None = None) -> np.ndarray:
        """Of the nodes `among`, by default all, those on the line nearest to each of some (x, y) `points`."""
        among = np.arange(len(self.nodes)) if among is None else among
        lines, first = np.unique(self.node_line[among], return_index=True)
        if not len(lines):
            return among
        offsets = np.reshape(points, (-1, 1, 2)) - self.nodes[among[first], :2]
        nearest = lines[np.linalg.norm(offsets, axis=2).argmin(axis=1)]
        return np.asarray(among[np.isin(self.node_line[among], nearest)])

    def line(self, node: int) -> np.ndarray:
        """The nodes on the line along the member through `node`, by rising z."""
        nodes = np.flatnonzero(self.node_line == self.node_line[node])
        return nodes[np.argsort(self.nodes[nodes, 2])]

    @cached_property
    def unbroken(self) -> np.ndarray:
        """Whether each node is on a line that has a node at every station. Those through a patch have not."""
        z = self.nodes[:, 2]
        nearest = self.stations[np.searchsorted(self.cut_positions, z)]
        on_rows = np.bincount(self.node_line, np.abs(z - nearest) <= self._tolerance)
        return np.asarray(on_rows[self.node_line] >= len(self.stations))

    def along(self, node: int, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Rising z on the line along the member through `node`, and a nodal field's `values` there.

        Through the patch round a hole, these are where the line crosses the quads' sides.
        """
        if self.unbroken[node]:
            line = self.line(node)
            return self.nodes[line, 2], values[line]
        segment = self.segment[(self.quads == node).any(axis=1)][0]
        flat = self.segments[segment].shape
        offsets = (self.nodes[:, :2] - self.nodes[node, :2]) @ np.subtract(flat.end, flat.start)
        offsets[self.node_line == self.node_line[node]] = 0
        sides = self._sides[np.repeat(self.segment == segment, 4)]
        sides = sides[(offsets[sides].prod(axis=1) <= 0) & offsets[sides].any(axis=1)]
        fractions = _fractions(offsets[sides], 0.0)
        z = _interpolate(self.nodes[:, 2], sides, fractions)
        _, first = np.unique(_clusters(z, self._tolerance), return_index=True)
        return z[first], _interpolate(values, sides[first], fractions[first])

    def tributary_lengths(self, nodes: np.ndarray) -> np.ndarray:
        """Each node's share of its line along the member, within `nodes`. A gap at a hole counts for none.

        A node in the patch round a hole is on no line, and takes the square root of its share of the area.
        """
        sides = self._sides
        lines = self.node_line[sides]
        sides = sides[(lines[:, 0] == lines[:, 1]) & np.isin(sides, nodes).all(axis=1)]
        first, second = np.divmod(np.unique(np.sort(sides) @ [len(self.nodes), 1]), len(self.nodes))
        halves = np.abs(self.nodes[second, 2] - self.nodes[first, 2]) / 2
        shares = np.bincount(np.append(first, second), np.tile(halves, 2), len(self.nodes))
        return np.where(
            shares[nodes] > 0, shares[nodes], np.sqrt(self.node_areas[nodes]) * ~self.unbroken[nodes]
        )

    def sides_across(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The quads' sides (s, 2) that run across the member among `nodes`, and their tangents (s, 2, 3).

        Those follow the section's true arcs, from a side's first end to its second, and are as long as it is.
        """
        sides = np.sort(np.stack([self.quads, np.roll(self.quads, -1, axis=1)], axis=2))
        level = np.abs(np.diff(self.nodes[sides, 2]))[..., 0] <= self._tolerance
        quads, which = np.nonzero(level & np.isin(sides, nodes).all(axis=2))
        sides, first = np.unique(sides[quads, which], axis=0, return_index=True)
        x, y, _ = np.moveaxis(self.nodes[sides], 2, 0)
        ends = x + 1j * y
        centres = [complex(*s.shape.centre) if isinstance(s.shape, Bend) else np.nan for s in self.segments]
        radii = ends - self.per_segment(centres)[quads[first], None]
        half_turns = np.nan_to_num(np.angle(radii[:, 1:] * radii[:, :1].conj())) / 2
        tangents = np.diff(ends) * np.exp(1j * half_turns * [-1, 1])
        return sides, np.stack([tangents.real, tangents.imag, np.zeros_like(x)], axis=2)

    def cut(self, z: float) -> Cut:
        """The cross-section at any `z`. On a row of nodes it takes the quads beyond, if there are any."""
        if not -self._tolerance <= z <= self.length + self._tolerance:
            raise MeshError(f"z = {z:g} mm is not on a member {self.length:g} mm long")
        plane = min(z + self._tolerance, self.length - self._tolerance)
        quads, sides = _crossed(self.quads, self.nodes[self.quads, 2] <= plane)
        fractions = _fractions(self.nodes[sides, 2], z)
        points = _interpolate(self.nodes[:, :2], sides, fractions)
        return Cut(z, quads, sides, fractions, points, self.thickness[quads])

    @property
    def cut_positions(self) -> np.ndarray:
        """The z midway between each station and the next."""
        return np.asarray((self.stations[1:] + self.stations[:-1]) / 2)

    def cut_sums(self, values: ArrayLike) -> np.ndarray:
        """The integral of a value in each quad over the area of the cut, at each of `cut_positions`."""
        return np.asarray(self._cut_areas @ np.asarray(values, float))

    def subset(self, quads: np.ndarray, nodes: np.ndarray | None = None) -> "Mesh":
        """The mesh of some `quads`, in that order. It keeps the nodes that they use, in the order `nodes`."""
        used = self.nodes_of(quads)
        kept = used if nodes is None else nodes[np.isin(nodes, used)]
        number = np.full(len(self.nodes), -1)
        number[kept] = np.arange(len(kept))
        folds, welds, pairs = number[self.folds], number[self.welds], number[self.facing.pairs]
        whole, old = (pairs >= 0).all(axis=1), self.facing
        return Mesh(
            self.nodes[kept],
            number[self.quads[quads]],
            self.segment[quads],
            self.segments,
            folds[folds >= 0],
            welds[(welds >= 0).all(axis=1)],
            Facing(pairs[whole], old.normals[whole], old.areas[whole], old.curved[whole]),
        )

    @cached_property
    def _tolerance(self) -> float:
        return _SAME * float(np.abs(self.nodes).max())

    @property
    def _sides(self) -> np.ndarray:
        return np.stack([self.quads, np.roll(self.quads, -1, axis=1)], axis=-1).reshape(-1, 2)

    @cached_property
    def _cut_areas(self) -> csr_array:
        """The (cuts, m) area of each quad on each cut."""
        positions, z = self.cut_positions, self.nodes[self.quads, 2]
        first, stop = np.searchsorted(positions, z.min(axis=1)), np.searchsorted(positions, z.max(axis=1))
        counts = stop - first
        quad = np.repeat(np.arange(len(z)), counts)
        cut = np.arange(len(quad)) - np.repeat(np.cumsum(counts) - stop, counts)
        rows, sides = _crossed(self.quads[quad], z[quad] <= positions[cut, None])
        quad, cut = quad[rows], cut[rows]
        ends = _interpolate(self.nodes, sides, _fractions(self.nodes[sides, 2], positions[cut, None]))
        areas = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) * self.thickness[quad]
        return csr_array((areas, (cut, quad)), shape=(len(positions), len(z)))


def _crossed(quads: np.ndarray, before: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The quads with only some corners `before` a plane, and the two sides of each that pass through it."""
    following, after = np.roll(quads, -1, axis=1), np.roll(before, -1, axis=1)
    falling, rising = ~before & after, before & ~after
    sides = [[following[falling], quads[falling]], [quads[rising], following[rising]]]
    return np.nonzero(rising)[0], np.moveaxis(np.array(sides), -1, 0)


def _fractions(ends: np.ndarray, z: np.ndarray | float) -> np.ndarray:
    return np.asarray(np.clip((z - ends[..., 0]) / (ends[..., 1] - ends[..., 0]), 0, 1))


def _interpolate(values: np.ndarray, sides: np.ndarray, fractions: np.ndarray) -> np.ndarray:
    share = fractions.reshape(fractions.shape + (1,) * (values.ndim - 1))
    return np.asarray((1 - share) * values[sides[..., 0]] + share * values[sides[..., 1]])


def _clusters(values: np.ndarray, tolerance: float) -> np.ndarray:
    """A rising label for each value, shared by those that differ only by rounding."""
    order = np.argsort(values)
    labels = np.empty(len(values), int)
    labels[order] = np.cumsum(np.diff(values[order], prepend=-np.inf) > tolerance)
    return labels
