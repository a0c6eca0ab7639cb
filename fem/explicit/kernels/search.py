"""Finding what may touch: pairs within reach of each other on a grid of cells, and the contacts among them.

`travel` is the sum, over the steps so far, of the furthest that any node moved, less a common drift. No two
points can have closed on each other by more than twice its growth, which says when a pair must next
be looked at.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from fem.explicit.kernels.algebra import store, vector
from fem.explicit.kernels.nearest import edge_to_edge, node_to_quad, point
from fem.kernels.compiler import inlined, kernel
from fem.kernels.vectors import Vector, dot, minus, plus, scaled

EDGE_CLEARANCE = 0.7  # of a face's. Edges only catch a crossing that the nodes, being far apart, would miss
_NEIGHBOURS = 1.6  # clearances: the arc, pi t / 2, round which a sheet folds flat on to itself
_GROOVE = math.cos(math.radians(20))  # two faces at less of an angle are one wall


class Sheets(NamedTuple):
    """The mesh as it was undeformed, with each node's thickness and normal."""

    points: np.ndarray
    normals: np.ndarray
    thickness: np.ndarray
    quads: np.ndarray
    edges: np.ndarray


class Grid(NamedTuple):
    """Points sorted into cubic cells: cell c holds `items[starts[c] : starts[c + 1]]`, at `places`."""

    origin: Vector
    size: float
    shape: tuple[int, int, int]
    starts: np.ndarray
    items: np.ndarray
    places: np.ndarray


@kernel
def pair_faces(sheets: Sheets, points: np.ndarray, grid: Grid, reach: float, pairs: np.ndarray) -> int:
    """Each node with every quad within `reach`. Returns how many pairs there are, even if they do not fit."""
    count = 0
    for q in range(len(sheets.quads)):
        quad = sheets.quads[q]
        low, high = _box(points, quad, reach)
        (i0, j0, k0), (i1, j1, k1) = _cell(grid, low), _cell(grid, high)
        for i in range(i0, i1 + 1):
            for j in range(j0, j1 + 1):
                column = (i * grid.shape[1] + j) * grid.shape[2]
                for slot in range(grid.starts[column + k0], grid.starts[column + k1 + 1]):
                    n = grid.items[slot]
                    if _inside(point(grid.places, slot), low, high) and _faces(
                        sheets, points, n, quad, reach
                    ):
                        count = _append(pairs, count, n, q)
    return count


@kernel
def pair_edges(
    sheets: Sheets, points: np.ndarray, grid: Grid, reach: float, half: np.ndarray, pairs: np.ndarray
) -> int:
    """Likewise for edges, whose middles are in the grid. Of two, the longer `half` finds the other."""
    count = 0
    for own in range(len(grid.items)):
        e, middle = grid.items[own], point(grid.places, own)
        low, high = _box(points, sheets.edges[e], reach + half[e])
        (i0, j0, k0), (i1, j1, k1) = _cell(grid, low), _cell(grid, high)
        for i in range(i0, i1 + 1):
            for j in range(j0, j1 + 1):
                column = (i * grid.shape[1] + j) * grid.shape[2]
                for slot in range(grid.starts[column + k0], grid.starts[column + k1 + 1]):
                    f, apart = grid.items[slot], minus(point(grid.places, slot), middle)
                    near = dot(apart, apart) < (reach + half[e] + half[f]) ** 2
                    shorter = (half[f] < half[e]) | ((half[f] == half[e]) & (f < e))
                    if near & shorter and _cross(sheets, points, sheets.edges[e], sheets.edges[f], reach):
                        count = _append(pairs, count, e, f)
    return count


@kernel
def near_faces(
    sheets: Sheets, points: np.ndarray, pairs: np.ndarray, travel: float, margin: float, near: np.ndarray
) -> int:
    """Counts and stores the pairs within `margin` of touching. The rest are put off until they can be."""
    count = 0
    for k in range(len(pairs)):
        pair = pairs[k]
        if pair.due > travel:
            continue
        n, quad = pair.first, sheets.quads[pair.second]
        apart, xi, eta = node_to_quad(points, n, quad)
        pair.due = travel + (math.sqrt(dot(apart, apart)) - _clearance(sheets, n, quad[0]) - margin) / 2
        if pair.due <= travel:
            one, count = near[count], count + 1
            one.node, one.quad, one.xi, one.eta = n, pair.second, xi, eta
            store(one.apart, apart)
    return count


@kernel
def touch_faces(
    sheets: Sheets, nodes: np.ndarray, near: np.ndarray, found: np.ndarray, contacts: np.ndarray
) -> int:
    """On each side of each node, the nearest of the `near` quads. Returns how many contacts there are.

    One contact a side bounds the stiffness on a node, and leaves no bump where two quads meet. But a node in
    a groove also gets the other wall, or it would be thrown from one to the other and gain energy.
    `found` gives the contact of each node, side and wall. It is -1 throughout before and after.
    """
    count = 0
    for wall in range(2):
        for k in range(len(near)):
            n, quad, xi, eta = near[k].node, sheets.quads[near[k].quad], near[k].xi, near[k].eta
            apart = vector(near[k].apart)
            slot = 4 * n + 2 * (dot(apart, vector(nodes[n].director)) > 0) + wall
            distance, clearance = math.sqrt(dot(apart, apart)), _clearance(sheets, n, quad[0])
            if wall and not _is_other_wall(contacts[found[slot - 1]], apart):
                continue
            if found[slot] < 0:
                found[slot], count = count, count + 1
            elif contacts[found[slot]].gap <= distance - clearance:
                continue
            contact = contacts[found[slot]]
            _begin(contact, nodes[n].penalty, nodes[quad[0]].penalty, apart, distance, clearance)
            contact.count, contact.slot, contact.nodes[4], contact.weights[4] = 5, slot, n, 1.0
            for corner, (x, y) in enumerate(((-xi, -eta), (xi, -eta), (xi, eta), (-xi, eta))):
                contact.nodes[corner], contact.weights[corner] = quad[corner], -(1 + x) * (1 + y) / 4
    for k in range(count):
        found[contacts[k].slot] = -1
    return count


@inlined
def _is_other_wall(nearest: Any, apart: Vector) -> bool:
    """Whether a point stands clear above the nearest face's plane, as none of a flat or convex sheet does."""
    return bool(dot(apart, vector(nearest.normal)) < _GROOVE * (nearest.gap + nearest.clearance))


@kernel
def touch_edges(
    sheets: Sheets,
    nodes: np.ndarray,
    points: np.ndarray,
    pairs: np.ndarray,
    travel: float,
    margin: float,
    contacts: np.ndarray,
) -> int:
    """The edges that cross within `margin` of touching, as many as fit. Returns how many that is."""
    count = 0
    for k in range(len(pairs)):
        pair = pairs[k]
        if pair.due > travel or count == len(contacts):
            continue
        first, second = sheets.edges[pair.first], sheets.edges[pair.second]
        apart, s, t = edge_to_edge(points, first, second)
        distance = math.sqrt(dot(apart, apart))
        clearance = EDGE_CLEARANCE * _clearance(sheets, first[0], second[0])
        pair.due = travel + (distance - clearance - margin) / 2
        if pair.due <= travel and 0 < s < 1 and 0 < t < 1:
            contact, count = contacts[count], count + 1
            _begin(contact, nodes[first[0]].penalty, nodes[second[0]].penalty, apart, distance, clearance)
            contact.count = 4
            for j, (n, weight) in enumerate(
                ((first[0], 1 - s), (first[1], s), (second[0], t - 1), (second[1], -t))
            ):
                contact.nodes[j], contact.weights[j] = n, weight
    return count


@inlined
def _begin(
    contact: Any, first: float, second: float, apart: Vector, distance: float, clearance: float
) -> None:
    store(contact.normal, scaled(1 / (distance + 1e-100), apart))
    store(contact.drag, (0.0, 0.0, 0.0))
    contact.clearance, contact.gap, contact.stiffness = clearance, distance - clearance, min(first, second)


@inlined
def _faces(sheets: Sheets, points: np.ndarray, n: int, quad: np.ndarray, reach: float) -> bool:
    """Whether a node is within reach of a quad, and is not merely its neighbour in the sheet."""
    if n in (quad[0], quad[1], quad[2], quad[3]):
        return False
    apart = node_to_quad(points, n, quad)[0]
    if dot(apart, apart) > reach * reach:
        return False
    apart = node_to_quad(sheets.points, n, quad)[0]
    in_plane = 2 * dot(apart, point(sheets.normals, n)) ** 2 < dot(apart, apart)
    return not (in_plane and dot(apart, apart) < (_NEIGHBOURS * _clearance(sheets, n, quad[0])) ** 2)


@inlined
def _cross(sheets: Sheets, points: np.ndarray, first: np.ndarray, second: np.ndarray, reach: float) -> bool:
    """Whether two edges are within reach, and were not together from the start."""
    if first[0] in (second[0], second[1]) or first[1] in (second[0], second[1]):
        return False
    apart = edge_to_edge(points, first, second)[0]
    if dot(apart, apart) > reach * reach:
        return False
    apart = edge_to_edge(sheets.points, first, second)[0]
    return dot(apart, apart) > (_NEIGHBOURS * _clearance(sheets, first[0], second[0])) ** 2


@inlined
def _clearance(sheets: Sheets, first: int, second: int) -> float:
    return float(sheets.thickness[first] + sheets.thickness[second]) / 2


@inlined
def _append(pairs: np.ndarray, count: int, first: int, second: int) -> int:
    if count < len(pairs):
        pairs[count].first, pairs[count].second, pairs[count].due = first, second, 0.0
    return count + 1


@inlined
def _box(points: np.ndarray, corners: np.ndarray, reach: float) -> tuple[Vector, Vector]:
    low = high = point(points, corners[0])
    for k in range(1, len(corners)):
        x, y, z = point(points, corners[k])
        low = min(low[0], x), min(low[1], y), min(low[2], z)
        high = max(high[0], x), max(high[1], y), max(high[2], z)
    return plus(low, -reach, (1.0, 1.0, 1.0)), plus(high, reach, (1.0, 1.0, 1.0))


@inlined
def _inside(p: Vector, low: Vector, high: Vector) -> bool:
    above = (p[0] >= low[0]) & (p[1] >= low[1]) & (p[2] >= low[2])
    return above & (p[0] <= high[0]) & (p[1] <= high[1]) & (p[2] <= high[2])


@inlined
def _cell(grid: Grid, p: Vector) -> tuple[int, int, int]:
    x, y, z = scaled(1 / grid.size, minus(p, grid.origin))
    return (
        min(max(int(x), 0), grid.shape[0] - 1),
        min(max(int(y), 0), grid.shape[1] - 1),
        min(max(int(z), 0), grid.shape[2] - 1),
    )
