"""L D L^T of symmetric matrices that share one pattern of 6 x 6 blocks, with their inertia."""

import weakref
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fem.errors import SolverError
from fem.linalg.elimination import backward, eliminate, forward
from fem.linalg.fronts import Fronts, analyse
from fem.linalg.registers import LINE

_SMALL_PIVOT = 1e-11  # of the diagonal; in an indefinite matrix, a smaller one leaves too few digits


@dataclass(frozen=True, eq=False)
class Factor:
    """A = G D G^T. G is a lower triangle with its rows scaled and reordered, and D holds the `pivots`."""

    pivots: np.ndarray
    _lower: np.ndarray
    _fronts: Fronts
    _places: np.ndarray  # of the unknowns among the pivots
    _scale: np.ndarray  # of the unknowns
    _work: np.ndarray
    _pivoted: Callable[[np.ndarray], np.ndarray] | None = None

    @property
    def negative(self) -> int:
        """The number of negative pivots, and so, by Sylvester's law, of negative eigenvalues."""
        return int(np.count_nonzero(self.pivots < 0))

    def solve(self, load: np.ndarray) -> np.ndarray:
        """A^-1 load"""
        if self._pivoted:
            return self._pivoted(load)
        return self.backward(self.forward(load) / self.pivots)

    def solve_downhill(self, load: np.ndarray) -> np.ndarray:
        """The same with every pivot made positive, so that the load does work on the answer."""
        return self.backward(self.forward(load) / np.abs(self.pivots))

    def forward(self, load: np.ndarray) -> np.ndarray:
        """G^-1 load"""
        vector = np.zeros_like(self.pivots)
        vector[self._places] = load * self._scale
        forward(self._fronts, self._lower, vector, self._work)
        return vector

    def backward(self, vector: np.ndarray) -> np.ndarray:
        """G^-T vector"""
        vector = vector.astype(float)
        backward(self._fronts, self._lower, vector, self._work)
        return vector[self._places] * self._scale


class Factoriser:
    """Orders a pattern once, then factors any values on it.

    Block k joins the nodes `rows[k]` and `columns[k]`, in rising order. `free` numbers the unknowns.
    """

    def __init__(self, node_count: int, rows: np.ndarray, columns: np.ndarray, free: np.ndarray) -> None:
        self._rows, self._columns, self._free = rows, columns, free
        order, self._fronts = analyse(rows, columns, np.bincount(free // 6, minlength=node_count) > 0)
        position = np.empty(node_count, np.intp)
        position[order] = np.arange(len(order))
        self._places, self._size = 6 * position[free // 6] + free % 6, 6 * len(order)
        tallest = (np.diff(self._fronts.first) + np.diff(self._fronts.row_starts)).max()
        self._updates, self._work = _room(self._fronts.update_starts[-1]), _room(36 * tallest)
        self._panel = _room(np.diff(self._fronts.panel_starts).max())
        # Fresh memory costs as much as the arithmetic, so that of a discarded factor serves the next.
        self._spare: dict[bool, list[np.ndarray]] = {False: [], True: []}

    def factor(self, blocks: np.ndarray, diagonal: np.ndarray, shift: np.ndarray, rough: bool) -> Factor:
        """Of `blocks`, with `shift` added to their `diagonal`.

        A `rough` factor is found in double precision, so its inertia is as sure, but is kept in single. Its
        solves read half as much memory, and are good to about four digits.
        """
        fronts = self._fronts
        size = np.abs(diagonal + shift)
        scale, added = np.zeros(self._size), np.ones(self._size)
        scale[self._places] = own = 1 / np.sqrt(np.where(size > 0, size, 1))
        added[self._places] = shift * own**2
        spare, pivots = self._spare[rough], np.empty(self._size)
        room = spare.pop() if spare else _room(fronts.panel_starts[-1], np.float32 if rough else np.float64)
        weakref.finalize(lower := room[:], spare.append, room)
        full, single = (np.empty(0), lower) if rough else (lower, np.empty(0, np.float32))
        eliminate(
            fronts,
            blocks.reshape(-1),
            scale,
            added,
            full,
            single,
            pivots,
            self._panel,
            self._updates,
            self._work,
        )
        if not np.isfinite(pivots).all():
            raise SolverError("the stiffness matrix is singular, or not finite")
        factor = Factor(pivots, lower, fronts, self._places, own, self._work)
        if not rough and np.abs(pivots).min() < _SMALL_PIVOT:
            return replace(factor, _pivoted=self._superlu(blocks, shift))
        return factor

    def _superlu(self, blocks: np.ndarray, shift: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        """Solves with row exchanges, which are far slower, but need no pivot to be large."""
        starts = np.searchsorted(self._rows, np.arange(self._rows[-1] + 2))
        whole = sparse.bsr_matrix((blocks, self._columns, starts)).tocsr()[self._free][:, self._free]
        try:
            return splu((whole + sparse.diags(shift)).tocsc()).solve
        except RuntimeError as error:
            raise SolverError(f"the stiffness matrix is singular ({error})") from error


def _room(count: int, kind: type = np.float64) -> np.ndarray:
    """Memory for so many numbers and some padding, that starts on a whole vector."""
    room: np.ndarray = np.empty(count + 2 * LINE, kind)
    return room[-room.ctypes.data // room.itemsize % LINE :]
