"""Where each entry of a stiffness matrix lives.

A matrix is stored as `blocks` (pairs, 6, 6), one for each ordered pair of nodes that share an element.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from fem.kernels.compiler import kernel
from fem.linalg.factor import Factor, Factoriser


class Pattern:
    """`groups` are (count, nodes each) arrays of elements. `free` numbers the unknowns among all freedoms."""

    def __init__(self, node_count: int, groups: Sequence[np.ndarray], free: np.ndarray) -> None:
        keys = [group[:, :, None] * node_count + group[:, None, :] for group in groups]
        pairs = np.unique(np.concatenate([key.ravel() for key in keys]))
        self.slots = [np.searchsorted(pairs, key) for key in keys]
        self.factorisations = 0
        self._rows, self._columns = np.divmod(pairs, node_count)
        self._starts = np.searchsorted(self._rows, np.arange(node_count + 1))
        self._size = 6 * node_count
        self._free = free
        own = np.searchsorted(pairs, free // 6 * (node_count + 1))
        self._diagonal = 36 * own + 7 * (free % 6)

    def zeros(self) -> np.ndarray:
        return np.zeros((len(self._rows), 6, 6))

    def matrix(self, blocks: np.ndarray) -> sparse.bsr_matrix:
        """The matrix over all freedoms, sharing the blocks' memory."""
        return sparse.bsr_matrix((blocks, self._columns, self._starts), shape=(self._size, self._size))

    def multiply(self, blocks: np.ndarray, unknowns: np.ndarray) -> np.ndarray:
        """The free freedoms' part, times a vector."""
        whole, product = np.zeros(self._size), np.zeros(self._size)
        whole[self._free] = unknowns
        _add_product(blocks, self._starts, self._columns, whole, product)
        return product[self._free]

    def diagonal(self, blocks: np.ndarray) -> np.ndarray:
        return blocks.ravel()[self._diagonal]

    def factor(self, blocks: np.ndarray, shift: np.ndarray | float = 0.0, rough: bool = False) -> Factor:
        """The factor of the free freedoms' part, with `shift` added to its diagonal."""
        self.factorisations += 1
        shifts = np.broadcast_to(shift, self._free.shape)
        return self._factoriser.factor(blocks, self.diagonal(blocks), shifts, rough)

    @cached_property
    def _factoriser(self) -> Factoriser:
        return Factoriser(self._size // 6, self._rows, self._columns, self._free)


def compile_factor() -> None:
    """Compile every kernel of this package, or load it from the cache."""
    pattern, blocks = Pattern(1, [np.zeros((1, 1), int)], np.arange(6)), np.eye(6)[None]
    for rough in (False, True):
        pattern.multiply(blocks, pattern.factor(blocks, rough=rough).solve(np.ones(6)))


@kernel
def _add_product(
    blocks: np.ndarray, starts: np.ndarray, columns: np.ndarray, x: np.ndarray, y: np.ndarray
) -> None:
    """y += A x. A is symmetric, so only half of it need be read."""
    for row in range(len(starts) - 1):
        for block in range(starts[row], starts[row + 1]):
            if columns[block] < row:
                continue
            i, j, k = np.uintp(6 * row), np.uintp(6 * columns[block]), np.uintp(block)
            mirrored = 1.0 if j != i else 0.0
            for a in range(np.uintp(6)):
                along, opposite = 0.0, mirrored * x[i + a]
                for b in range(np.uintp(6)):
                    along += blocks[k, a, b] * x[j + b]
                    y[j + b] += blocks[k, a, b] * opposite
                y[i + a] += along
