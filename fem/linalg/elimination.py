# mypy: disable-error-code="call-arg"
"""The kernels of S A S = L D L^T, front by front and six columns at a time.

S scales the diagonal to one, and is zero at a fixed freedom. A front's panel holds its columns of L one after
another, each padded. There is no pivoting, so the order and all the indices are found once.
"""

from typing import Any

import numpy as np

from fem.kernels.compiler import inlined, kernel
from fem.linalg.fronts import Fronts
from fem.linalg.registers import LINE, line, load, minus, six, store, tile, total, width

LEAST_PIVOT = 1e-15  # a smaller one is rounding error, and is raised to this


@kernel
def eliminate(
    fronts: Fronts,
    blocks: np.ndarray,
    scale: np.ndarray,
    shift: np.ndarray,
    full: np.ndarray,
    rough: np.ndarray,
    D: np.ndarray,
    L: np.ndarray,
    updates: np.ndarray,
    W: np.ndarray,
) -> None:
    """Factor `blocks`, with the scaled `shift` on the diagonal. The last three arrays are working space.

    Each panel is found in `L`, and then kept in `full`, or in single precision in `rough` if that has room.
    """
    for front in range(len(fronts.child)):
        first, own, later, height = _shape(fronts, front)
        update, span = fronts.update_starts[front], _padded(later)
        _clear(L, 0, 6 * own * height + LINE)
        for column in range(6 * later):
            top = _aligned(column - column % 6)
            _clear(updates, update + column * span + top, span - top)
        _add_matrix(fronts, front, blocks, scale, shift, L)
        child = fronts.child[front]
        while child >= 0:
            _add_child(fronts, front, child, L, updates)
            child = fronts.sibling[child]

        # Left-looking: a node's columns take the products of all the panel's columns before them.
        for node in range(own + later):
            depth = 6 * min(node, own)
            for p in range(depth):
                store(W, 6 * p, minus(six(), load(L, p * height + 6 * node, six()), -_at(D, 6 * first + p)))
            if node < own:
                target, start, rows, skipped = L, depth * height, height, 0
            else:
                target, start, rows, skipped = updates, update + 6 * (node - own) * span, span, 6 * own
            row = _aligned(6 * node - skipped)
            while row < 6 * (own + later) - skipped:
                source = skipped + row
                if source + LINE < 6 * (own + later):
                    row += _subtract_product(target, start + row, rows, L, source, height, W, depth, tile())
                else:
                    row += _subtract_product(target, start + row, rows, L, source, height, W, depth, line())
            if node < own:
                _divide(L, start, height, depth, D, 6 * (first + node), W)
        if len(rough):
            _keep(L, own, height, rough, fronts.panel_starts[front])
        else:
            _keep(L, own, height, full, fronts.panel_starts[front])


@kernel
def forward(fronts: Fronts, L: np.ndarray, x: np.ndarray, w: np.ndarray) -> None:
    """x becomes L^-1 x. `w` is working space, as long as the tallest front."""
    like = line()
    for front in range(len(fronts.child)):
        first, own, later, h = _shape(fronts, front)
        _clear(w, 0, h)
        for node in range(own):
            at, top = fronts.panel_starts[front] + 6 * node * h, 6 * node
            d, i = at + top, 6 * (first + node)
            y0 = _at(x, i) + _at(w, top)
            y1 = _at(x, i + 1) + _at(w, top + 1) - _at(L, d + 1) * y0
            y2 = _at(x, i + 2) + _at(w, top + 2) - _at(L, d + 2) * y0 - _at(L, d + h + 2) * y1
            y3 = _at(x, i + 3) + _at(w, top + 3) - _at(L, d + 3) * y0 - _at(L, d + h + 3) * y1
            y4 = _at(x, i + 4) + _at(w, top + 4) - _at(L, d + 4) * y0 - _at(L, d + h + 4) * y1
            y5 = _at(x, i + 5) + _at(w, top + 5) - _at(L, d + 5) * y0 - _at(L, d + h + 5) * y1
            y3 -= _at(L, d + 2 * h + 3) * y2
            y4 -= _at(L, d + 2 * h + 4) * y2 + _at(L, d + 3 * h + 4) * y3
            y5 -= _at(L, d + 2 * h + 5) * y2 + _at(L, d + 3 * h + 5) * y3 + _at(L, d + 4 * h + 5) * y4
            y = y0, y1, y2, y3, y4, y5
            for c in range(6):
                x[np.uintp(i + c)] = y[c]
            for row in range(_aligned(top + 6), 6 * (own + later), LINE):
                rest = load(w, row, like)
                for c in range(6):
                    rest = minus(rest, load(L, at + c * h + row, like), y[c])
                store(w, row, rest)
        for row in range(later):
            i = 6 * _at(fronts.rows, fronts.row_starts[front] + row)
            _add_six(x, i, w, 6 * (own + row))


@kernel
def backward(fronts: Fronts, L: np.ndarray, x: np.ndarray, w: np.ndarray) -> None:
    """x becomes L^-T x."""
    like = line()
    for front in range(len(fronts.child) - 1, -1, -1):
        first, own, later, h = _shape(fronts, front)
        _clear(w, 0, h)
        for row in range(later):
            i = 6 * _at(fronts.rows, fronts.row_starts[front] + row)
            store(w, 6 * (own + row), load(x, i, six()))
        for node in range(own - 1, -1, -1):
            at, top = fronts.panel_starts[front] + 6 * node * h, 6 * node
            s0 = s1 = s2 = s3 = s4 = s5 = like
            for row in range(_aligned(top + 6), 6 * (own + later), LINE):
                known = load(w, row, like)
                s0 = minus(s0, load(L, at + row, like), known)
                s1 = minus(s1, load(L, at + h + row, like), known)
                s2 = minus(s2, load(L, at + 2 * h + row, like), known)
                s3 = minus(s3, load(L, at + 3 * h + row, like), known)
                s4 = minus(s4, load(L, at + 4 * h + row, like), known)
                s5 = minus(s5, load(L, at + 5 * h + row, like), known)
            d, i = at + top, 6 * (first + node)
            y5 = _at(x, i + 5) + total(s5)
            y4 = _at(x, i + 4) + total(s4) - _at(L, d + 4 * h + 5) * y5
            y3 = _at(x, i + 3) + total(s3) - _at(L, d + 3 * h + 5) * y5 - _at(L, d + 3 * h + 4) * y4
            y2 = _at(x, i + 2) + total(s2) - _at(L, d + 2 * h + 5) * y5 - _at(L, d + 2 * h + 4) * y4
            y1 = _at(x, i + 1) + total(s1) - _at(L, d + h + 5) * y5 - _at(L, d + h + 4) * y4
            y0 = _at(x, i) + total(s0) - _at(L, d + 5) * y5 - _at(L, d + 4) * y4
            y2 -= _at(L, d + 2 * h + 3) * y3
            y1 -= _at(L, d + h + 3) * y3 + _at(L, d + h + 2) * y2
            y0 -= _at(L, d + 3) * y3 + _at(L, d + 2) * y2 + _at(L, d + 1) * y1
            y = y0, y1, y2, y3, y4, y5
            for c in range(6):
                x[np.uintp(i + c)] = w[np.uintp(top + c)] = y[c]


@inlined
def _shape(fronts: Fronts, front: int) -> tuple[int, int, int, int]:
    """Its first node, how many it eliminates, how many more it touches, and the length of a column."""
    first = fronts.first[front]
    own, later = fronts.first[front + 1] - first, fronts.row_starts[front + 1] - fronts.row_starts[front]
    return first, own, later, _padded(own + later)


@inlined
def _add_matrix(
    fronts: Fronts, front: int, blocks: np.ndarray, scale: np.ndarray, shift: np.ndarray, L: np.ndarray
) -> None:
    first, own, _, height = _shape(fronts, front)
    for entry in range(fronts.entry_starts[front], fronts.entry_starts[front + 1]):
        block, column, row = fronts.entries[entry, 0], fronts.entries[entry, 1], fronts.entries[entry, 2]
        node = first + row if row < own else fronts.rows[fronts.row_starts[front] + row - own]
        for a in range(6):
            across, start = _at(scale, 6 * (first + column) + a), (6 * column + a) * height + 6 * row
            for b in range(6):
                value = _at(blocks, 36 * block + 6 * a + b) * across * _at(scale, 6 * node + b)
                L[np.uintp(start + b)] = value
    for column in range(6 * own):
        L[np.uintp(column * height + column)] += _at(shift, 6 * first + column)


@inlined
def _add_child(fronts: Fronts, front: int, child: int, L: np.ndarray, updates: np.ndarray) -> None:
    _, own, later, height = _shape(fronts, front)
    places, count = fronts.row_starts[child], _shape(fronts, child)[2]
    for column in range(count):
        source, place = (
            fronts.update_starts[child] + 6 * column * _padded(count),
            fronts.in_parent[places + column],
        )
        if place < own:
            target, start, rows = L, 6 * place * height, height
        else:
            rows = _padded(later)
            target, start = updates, fronts.update_starts[front] + 6 * (place - own) * rows - 6 * own
        for row in range(column, count):
            at = start + 6 * _at(fronts.in_parent, places + row)
            for c in range(6):
                _add_six(target, at + c * rows, updates, source + c * _padded(count) + 6 * row)


@inlined
def _subtract_product(
    C: np.ndarray,
    c: int,
    rows: int,
    A: np.ndarray,
    a: int,
    height: int,
    W: np.ndarray,
    depth: int,
    like: object,
) -> int:
    """C -= A W, for one vector of rows and six columns. It returns the number of rows."""
    c0, c1, c2 = load(C, c, like), load(C, c + rows, like), load(C, c + 2 * rows, like)
    c3, c4, c5 = load(C, c + 3 * rows, like), load(C, c + 4 * rows, like), load(C, c + 5 * rows, like)
    for p in range(depth):
        column = load(A, a + p * height, like)
        c0, c1 = minus(c0, column, _at(W, 6 * p)), minus(c1, column, _at(W, 6 * p + 1))
        c2, c3 = minus(c2, column, _at(W, 6 * p + 2)), minus(c3, column, _at(W, 6 * p + 3))
        c4, c5 = minus(c4, column, _at(W, 6 * p + 4)), minus(c5, column, _at(W, 6 * p + 5))
    store(C, c, c0)
    store(C, c + rows, c1)
    store(C, c + 2 * rows, c2)
    store(C, c + 3 * rows, c3)
    store(C, c + 4 * rows, c4)
    store(C, c + 5 * rows, c5)
    return width(like)


@inlined
def _divide(
    L: np.ndarray, start: int, height: int, top: int, D: np.ndarray, first: int, W: np.ndarray
) -> None:
    """Eliminate a node whose six columns are up to date. Its diagonal block starts at row `top`."""
    like = line()
    for c in range(6):
        column = start + c * height
        pivot = _at(L, column + top + c)
        for p in range(c):
            entry = _at(L, start + p * height + top + c)
            W[p] = entry * _at(D, first + p)
            pivot -= entry * W[p]
        D[np.uintp(first + c)] = LEAST_PIVOT if abs(pivot) < LEAST_PIVOT else pivot
        inverse = -1 / _at(D, first + c)
        for row in range(_aligned(top), height, LINE):
            rest = load(L, column + row, like)
            for p in range(c):
                rest = minus(rest, load(L, start + p * height + row, like), _at(W, p))
            store(L, column + row, minus(like, rest, inverse))
    # The vectors reach above the diagonal, and what they left there must not grow.
    for c in range(6):
        for row in range(_aligned(top), top + c + 1):
            L[np.uintp(start + c * height + row)] = 0


@inlined
def _keep(L: np.ndarray, own: int, height: int, kept: np.ndarray, start: int) -> None:
    for column in range(6 * own):
        for at in range(column * height + _aligned(column - column % 6), (column + 1) * height, LINE):
            store(kept, start + at, load(L, at, line()))


@inlined
def _add_six(target: np.ndarray, at: int, source: np.ndarray, start: int) -> None:
    store(target, at, minus(load(target, at, six()), load(source, start, six()), -1))


@inlined
def _clear(array: np.ndarray, start: int, count: int) -> None:
    for at in range(start, start + count, LINE):
        store(array, at, line())


@inlined
def _aligned(row: int) -> int:
    return row & -LINE


@inlined
def _padded(nodes: int) -> int:
    return (6 * nodes + LINE - 1) & -LINE


@inlined
def _at(array: np.ndarray, index: int) -> Any:
    """An unsigned index spares the test for one that counts from the end."""
    return array[np.uintp(index)]
