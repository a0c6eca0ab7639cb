"""The symbolic analysis: in what order the nodes are eliminated, and in which dense fronts.

A front has the columns of some nodes that are eliminated together, and the rows of those nodes and of all the
later ones that they touch (Duff and Reid's multifrontal method). Everything here counts nodes, not freedoms.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fem.linalg.registers import LINE

_MERGE = 3.0  # the cost of passing a number on to the parent, over that of storing a zero; found by timing


class Fronts(NamedTuple):
    """The f fronts, children first. Nodes are numbered in the order of their elimination."""

    first: np.ndarray  # (f + 1,) the first node that each eliminates
    row_starts: np.ndarray  # (f + 1,) into the next two
    rows: np.ndarray  # the later nodes that it touches
    in_parent: np.ndarray  # where each of those is in the parent's front
    child: np.ndarray  # (f,) its last child, or -1
    sibling: np.ndarray  # (f,) its parent's child before it, or -1
    panel_starts: np.ndarray  # (f + 1,) where its columns are in the factor
    update_starts: (
        np.ndarray
    )  # (f + 1,) where its Schur complement waits for the parent; then the room needed
    entry_starts: np.ndarray  # (f + 1,) into the next
    entries: np.ndarray  # (blocks, 3) a block of the matrix, with its column and its row in the front


def analyse(rows: np.ndarray, columns: np.ndarray, active: np.ndarray) -> tuple[np.ndarray, Fronts]:
    """The `active` nodes in their order, and the fronts, for a matrix with blocks at `rows` and `columns`."""
    blocks = np.flatnonzero(active[rows] & active[columns])
    count, numbers = int(active.sum()), np.cumsum(active) - 1
    rows, columns = numbers[rows[blocks]], numbers[columns[blocks]]
    position = _minimum_degree(rows, columns, count)
    filled = _fill(position[rows], position[columns], count)
    groups, heads, parent = _postorder(*_amalgamate(filled))

    sizes, touched = np.array([len(group) for group in groups]), np.array([len(filled[h]) for h in heads])
    renumbered = np.argsort(np.concatenate(groups))
    position, first, row_starts = renumbered[position], _starts(sizes), _starts(touched)
    owner = np.repeat(np.arange(len(sizes)), touched)
    keys = np.sort(owner * count + renumbered[[node for head in heads for node in filled[head]]])
    later = keys % count

    def place(front: np.ndarray, node: np.ndarray) -> np.ndarray:
        among_later = np.searchsorted(keys, front * count + node) - row_starts[front]
        return np.where(node < first[front + 1], node - first[front], sizes[front] + among_later)

    rows, columns = position[rows], position[columns]
    upper = np.flatnonzero(rows <= columns)
    upper = upper[np.argsort(rows[upper], kind="stable")]
    front = np.repeat(np.arange(len(sizes)), sizes)[rows[upper]]
    fronts = Fronts(
        first,
        row_starts,
        later,
        place(parent[owner], later),
        *_families(parent),
        _starts(6 * sizes * _padded(sizes + touched)),
        _stack(parent, 6 * touched * _padded(touched)),
        _starts(np.bincount(front, minlength=len(sizes))),
        np.column_stack([blocks[upper], rows[upper] - first[front], place(front, columns[upper])]),
    )
    return np.flatnonzero(active)[np.argsort(position)], fronts


def _minimum_degree(rows: np.ndarray, columns: np.ndarray, count: int) -> np.ndarray:
    """Each node's position, as SuperLU orders a matrix with the same graph.

    On members' meshes, this order needs about as much arithmetic as nested dissection by METIS.
    """
    graph = sparse.csc_matrix((np.where(rows == columns, count, -1.0), (rows, columns)), (count, count))
    factor = splu(graph, "MMD_AT_PLUS_A", 0.0, relax=1, panel_size=1, options={"SymmetricMode": True})
    return np.asarray(factor.perm_c, np.intp)


def _fill(rows: np.ndarray, columns: np.ndarray, count: int) -> list[set[int]]:
    """The later nodes that each touches when its turn comes. The first of them, its parent, inherits them."""
    below = sparse.tril(sparse.coo_matrix((np.ones(len(rows)), (rows, columns)), (count, count)), -1, "csc")
    listed = below.indices.tolist()
    filled = [set(listed[start:end]) for start, end in pairwise(below.indptr.tolist())]
    for later in filled:
        if later:
            parent = min(later)
            filled[parent] |= later
            filled[parent].remove(parent)
    return filled


def _amalgamate(filled: list[set[int]]) -> tuple[list[list[int]], list[list[int]], list[int]]:
    """The nodes and the children of the front that each node heads, and the roots.

    A child joins its parent where the zeros that this adds cost less than passing its complement on.
    """
    touched = [len(later) for later in filled]
    groups = [[node] for node in range(len(touched))]
    children: list[list[int]] = [[] for _ in touched]
    roots: list[int] = []
    for node, rows in enumerate(touched):
        kept = []
        for child in sorted(children[node], key=lambda child: -touched[child]):
            size = len(groups[node]) + rows
            zeros = len(groups[child]) * (size - touched[child])
            if zeros * (10 + size) <= _MERGE * (touched[child] ** 2 + 100):
                groups[node] = groups[child] + groups[node]
                kept += children[child]
            else:
                kept.append(child)
        children[node] = kept
        (children[min(filled[node])] if rows else roots).append(node)
    return groups, children, roots


def _postorder(
    groups: list[list[int]], children: list[list[int]], roots: list[int]
) -> tuple[list[list[int]], list[int], np.ndarray]:
    """Each front's nodes, its last node, and its parent or -1, with every subtree just before its root."""
    heads: list[int] = []
    parents, waiting = [], [(root, -1) for root in roots]
    while waiting:
        head, parent = waiting.pop()
        waiting += [(child, len(heads)) for child in children[head]]
        heads.append(head)
        parents.append(parent)
    backwards = np.array(parents[::-1])
    heads.reverse()
    return [groups[head] for head in heads], heads, np.where(backwards < 0, -1, len(heads) - 1 - backwards)


def _families(parent: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    child, sibling = np.full(len(parent), -1), np.full(len(parent), -1)
    for front in np.flatnonzero(parent >= 0):
        sibling[front], child[parent[front]] = child[parent[front]], front
    return child, sibling


def _stack(parent: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Odd and even generations have a stack each, so that no complement is written over its children's."""
    side, start, ends = np.zeros(len(parent), np.intp), np.zeros(len(parent), np.intp), [0, 0]
    for front in np.flatnonzero(parent >= 0)[::-1]:
        side[front] = 1 - side[parent[front]]
    freed = np.bincount(parent + 1, sizes, len(parent) + 1)[1:].astype(np.intp)
    for front, own in enumerate(side):
        start[front] = ends[own]
        ends[own] += sizes[front]
        ends[1 - own] -= freed[front]
    room = (start + sizes).max()
    return np.append(start + side * room, 2 * room)


def _padded(nodes: np.ndarray) -> np.ndarray:
    """A column is a whole number of vectors long, so that no loop over it has a remainder."""
    return -(-6 * nodes // LINE) * LINE


def _starts(sizes: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(sizes)])
