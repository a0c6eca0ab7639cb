"""A member's mesh: one ring of nodes, repeated at each level along z."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True, eq=False)
class Ring:
    """The meshed cross-section: `points` (r, 2) joined by `edges` (s, 2).

    Each edge has a `part`, a `thickness` and a `name`, which is its flat's or "corner". `folds` are the
    points in the middle of corners. `welds` (w, 2) and `facing` (f, 2) pair points of different parts: those
    on a seam, and those that touch or, on corners that curve apart, may come to. `normals` (f, 2) point from
    the first of a facing pair, `widths` (f,) are their shares of the width, and `curved` marks the corners'.
    """

    points: np.ndarray
    edges: np.ndarray
    part: np.ndarray
    thickness: np.ndarray
    name: np.ndarray
    folds: np.ndarray
    welds: np.ndarray
    facing: np.ndarray
    normals: np.ndarray
    widths: np.ndarray
    curved: np.ndarray

    @property
    def areas(self) -> np.ndarray:
        """The area of sheet on each edge."""
        return np.asarray(
            self.thickness * np.linalg.norm(np.diff(self.points[self.edges], axis=1)[:, 0], axis=1)
        )

    def at_points(self, values: np.ndarray) -> np.ndarray:
        """A property that whole parts share, moved from the edges to the points."""
        result = np.empty(len(self.points), values.dtype)
        result[self.edges] = values[:, None]
        return result


@dataclass(frozen=True, eq=False)
class ShellMesh:
    """Node `level * r + point` is the ring's point at that level, and quad `level * s + edge` is its edge.

    A quad's normal is its edge's direction crossed with z. `weld_levels` are the levels that have welds.
    """

    ring: Ring
    levels: np.ndarray
    quads: np.ndarray
    weld_levels: np.ndarray

    @cached_property
    def nodes(self) -> np.ndarray:
        z = np.repeat(self.levels, len(self.ring.points))
        return np.column_stack([np.tile(self.ring.points, (len(self.levels), 1)), z])

    @property
    def thickness(self) -> np.ndarray:
        return self.per_quad(self.ring.thickness)

    @property
    def part(self) -> np.ndarray:
        return self.per_quad(self.ring.part)

    @property
    def welds(self) -> np.ndarray:
        """The (k, 2) nodes that each spot weld joins."""
        return self.at_levels(self.ring.welds, self.weld_levels).reshape(-1, 2)

    @cached_property
    def element_sets(self) -> dict[str, np.ndarray]:
        """Quads by the name of their flat ("web", "lip", ...), and in "corner", "part 1", "part 2", ..."""
        names = self.per_quad(self.ring.name)
        sets = {str(name): np.flatnonzero(names == name) for name in np.unique(self.ring.name)}
        return sets | {
            f"part {part + 1}": np.flatnonzero(self.part == part) for part in np.unique(self.ring.part)
        }

    @cached_property
    def node_sets(self) -> dict[str, np.ndarray]:
        """The nodes of each element set, and those in "start" (z = 0), "end" and "welds"."""
        start, end = self.at_levels(np.arange(len(self.ring.points)), np.array([0, len(self.levels) - 1]))
        sets = {name: np.unique(self.quads[quads]) for name, quads in self.element_sets.items()}
        return sets | {"start": start, "end": end, "welds": np.unique(self.welds)}

    @property
    def level_widths(self) -> np.ndarray:
        """Each level's share of the length."""
        return np.convolve(np.diff(self.levels), [0.5, 0.5])

    def per_quad(self, per_edge: np.ndarray) -> np.ndarray:
        return np.tile(per_edge, len(self.levels) - 1)

    def at_levels(self, points: np.ndarray, levels: np.ndarray | None = None) -> np.ndarray:
        """The nodes of some ring points at some levels, by default all, with the level as the first axis."""
        levels = np.arange(len(self.levels)) if levels is None else levels
        return np.add.outer(levels * len(self.ring.points), points)
