"""Contact of the sheets with each other, and with platens."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fem.errors import InvalidModel
from fem.explicit.kernels import search, touch
from fem.explicit.kernels.layout import CONTACT, NEAR, PAIR
from fem.shell.model import Model

# How far the nodes may travel between searches of the grid, and of its pairs, in the least thickness.
_GRID_TRAVEL, _PAIR_TRAVEL = 0.5, 0.05
_MOST_CELLS = 16  # for each point; a model that flies apart gets larger cells


@dataclass(frozen=True)
class Platen:
    """A rigid plane through `point`, whose `normal` points at the sheet. It `moves` with the ram, or not."""

    point: tuple[float, float, float]
    normal: tuple[float, float, float]
    friction: float = 0.0
    moves: bool = False

    def __post_init__(self) -> None:
        if not math.isclose(math.hypot(*self.normal), 1) or not 0 <= self.friction < math.inf:
            raise InvalidModel("a platen needs a unit normal, and a friction of zero or more")


class PlatenContact:
    """`tally` is that of the last step, as `touch.Tally` describes."""

    def __init__(self, platen: Platen, nodes: np.ndarray) -> None:
        self.platen, self._nodes = platen, nodes
        x, y, z = map(float, platen.normal)
        self._normal = x, y, z
        self._offset = float(np.dot(platen.point, platen.normal))
        self._drags = np.zeros((len(nodes), 2, 3))
        self._near, self._due = np.zeros(0, np.int64), 0.0
        self.tally = 0.0, 0.0, 0.0

    def add_forces(self, travel: float, advance: float, dt: float) -> float:
        """The load on the ram, which has moved on by `advance`."""
        advance *= self.platen.moves
        self._offset += advance
        if travel >= self._due:
            heights = self._nodes["position"] @ self._normal - self._offset
            self._near = np.flatnonzero(heights < 1.5 * self._nodes["thickness"])
            self._due = travel + float(self._nodes["thickness"].min()) / 2
        load, self.tally = touch.add_platen_forces(
            self._nodes,
            self._near,
            self._drags,
            self._normal,
            self._offset,
            advance,
            self.platen.friction,
            dt,
        )
        return load * self.platen.moves


class SelfContact:
    """Nodes against faces, with friction, and edges against edges. Sheets keep their first thickness here."""

    def __init__(self, model: Model, nodes: np.ndarray, friction: float) -> None:
        self._nodes, self._friction = nodes, friction
        quads = model.quads.astype(np.uint32)
        self._sheets = search.Sheets(
            model.nodes.copy(),
            nodes["director"].astype(float),
            nodes["thickness"].astype(float),
            quads,
            edges_of(quads),
        )
        self._thinnest, self._thickest = self._sheets.thickness.min(), self._sheets.thickness.max()
        self._face_pairs = self._edge_pairs = np.zeros(0, PAIR)
        self._near = np.zeros(0, NEAR)
        self._room, self._found = np.zeros(6 * len(nodes), CONTACT), np.full(4 * len(nodes), -1)
        self._faces = self._contacts = self._room[:0]
        self._drags = np.zeros((4 * len(nodes), 3))
        self._grid_due = self._pairs_due = 0.0
        self.tally = 0.0, 0.0, 0.0

    def add_forces(self, travel: float, dt: float) -> None:
        if travel >= self._pairs_due:
            points = self._nodes["position"].astype(float)
            if travel >= self._grid_due:
                self._find_pairs(points)
                self._grid_due = travel + _GRID_TRAVEL * self._thinnest
            self._find_contacts(points, travel)
            self._pairs_due = min(travel + _PAIR_TRAVEL * self._thinnest, self._grid_due)
        self.tally = touch.add_sheet_forces(self._nodes, self._contacts, dt)

    def _find_pairs(self, points: np.ndarray) -> None:
        sheets, skin = self._sheets, 2 * _GRID_TRAVEL * self._thinnest
        starts, ends = points[sheets.edges[:, 0]], points[sheets.edges[:, 1]]
        half = np.linalg.norm(ends - starts, axis=1) / 2
        size = half.mean() + self._thickest
        nodes, middles = _grid(points, size), _grid((starts + ends) / 2, size)
        reach = self._thickest + skin
        self._face_pairs = _filled(
            lambda pairs: search.pair_faces(sheets, points, nodes, reach, pairs), self._face_pairs
        )
        if len(self._near) < len(self._face_pairs):
            self._near = np.zeros(2 * len(self._face_pairs), NEAR)
        near = search.EDGE_CLEARANCE * self._thickest + skin
        self._edge_pairs = _filled(
            lambda pairs: search.pair_edges(sheets, points, middles, near, half, pairs), self._edge_pairs
        )

    def _find_contacts(self, points: np.ndarray, travel: float) -> None:
        """A node's friction force stays with it as it slides from quad to quad."""
        slots, margin = self._faces["slot"].astype(np.intp), 2 * _PAIR_TRAVEL * self._thinnest
        self._drags[slots] = self._faces["drag"]
        near = search.near_faces(self._sheets, points, self._face_pairs, travel, margin, self._near)
        faces = search.touch_faces(self._sheets, self._nodes, self._near[:near], self._found, self._room)
        mesh = self._sheets, self._nodes, points
        edges = search.touch_edges(*mesh, self._edge_pairs, travel, margin, self._room[faces:])
        self._faces, self._contacts = self._room[:faces], self._room[: faces + edges]
        self._faces["drag"], self._faces["friction"] = self._drags[self._faces["slot"]], self._friction
        self._contacts["friction"][faces:] = 0
        self._drags[slots] = 0


def edges_of(quads: np.ndarray) -> np.ndarray:
    sides = np.stack([quads, np.roll(quads, -1, axis=1)], axis=2).reshape(-1, 2)
    count = int(quads.max()) + 1
    keys = np.unique(sides.min(axis=1).astype(np.int64) * count + sides.max(axis=1))
    return np.column_stack(np.divmod(keys, count)).astype(quads.dtype)


def _grid(points: np.ndarray, size: float) -> search.Grid:
    x, y, z = points.T
    low, high = np.array([x.min(), y.min(), z.min()]), np.array([x.max(), y.max(), z.max()])
    while ((high - low) // size + 1).prod() > _MOST_CELLS * len(points):
        size *= 1.25
    i, j, k = ((points - low) * (1 / size)).astype(np.int64).T
    shape = int(i.max()) + 1, int(j.max()) + 1, int(k.max()) + 1
    cells = (i * shape[1] + j) * shape[2] + k
    items = np.argsort(cells, kind="stable")
    starts = np.concatenate([[0], np.cumsum(np.bincount(cells, minlength=math.prod(shape)))])
    return search.Grid(
        tuple(low.tolist()), size, shape, starts.astype(np.uint32), items.astype(np.uint32), points[items]
    )


def _filled(find: Callable[[np.ndarray], int], last: np.ndarray) -> np.ndarray:
    """The pairs that `find` gives, which are about as many as the `last`."""
    room = np.empty(2 * len(last) + 1000, PAIR)
    if (count := find(room)) > len(room):
        room = np.empty(count, PAIR)
        find(room)
    return room[:count]
