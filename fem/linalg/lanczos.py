"""The largest eigenvalues of a symmetric operator, by a Lanczos process that can be taken further.

ARPACK must be told how many are wanted, and starts again if more are. This keeps its whole basis instead,
fully orthogonal. Further start vectors may join it, as in the band method, to bring out repeated ones.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import eigh


class Lanczos:
    """The operator has been applied to the first `steps` vectors of the basis. The others wait their turn."""

    def __init__(self, operator: Callable[[np.ndarray], np.ndarray], size: int) -> None:
        self._operator, self._random = operator, np.random.default_rng(0)
        self._basis, self._projection = np.empty((min(size, 64), size)), np.zeros((min(size, 64),) * 2)
        self.steps = self._count = 0
        self.add_start()

    def add_start(self) -> None:
        self._append(self._random.standard_normal(self._basis.shape[1]), 0)

    def extend(self, steps: int) -> None:
        """Take so many more steps, or fewer if the basis then spans everything."""
        for _ in range(min(steps, self._basis.shape[1] - self.steps)):
            if self.steps == self._count:
                self.add_start()
            recent = max(2 * self.steps - self._count, 0)
            column = self._append(self._operator(self._basis[self.steps]), recent)
            self._projection[: len(column), self.steps] = column
            self.steps += 1

    def largest(self, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Falling Ritz values, the norms of their residuals, and their vectors' weights (steps, count)."""
        done = self.steps
        values, weights = eigh(
            self._projection[:done, :done], subset_by_index=(max(done - count, 0), done - 1)
        )
        residuals = np.linalg.norm(self._projection[done : self._count, :done] @ weights, axis=0)
        return values[::-1], residuals[::-1], weights[:, ::-1]

    def vectors(self, weights: np.ndarray) -> np.ndarray:
        """The Ritz vectors, one to a row."""
        return np.asarray(weights.T @ self._basis[: self.steps])

    def _append(self, vector: np.ndarray, recent: int) -> np.ndarray:
        """Add what is new in a vector to the basis, and return the vector's coordinates."""
        count, size = self._count, len(vector)
        whole, coordinates = np.linalg.norm(vector), np.zeros(count)
        # Nearly all that is old lies along those from `recent` on, so one pass over them all is then enough.
        for first in (recent, 0):
            along = self._basis[first:count] @ vector
            vector = vector - along @ self._basis[first:count]
            coordinates[first:] += along
        length = np.linalg.norm(vector)
        if count == size or length <= 1e-10 * whole:
            return coordinates
        if count == len(self._basis):
            more = min(count, size - count)
            self._basis = np.concatenate([self._basis, np.empty((more, size))])
            self._projection = np.pad(self._projection, (0, more))
        self._basis[count] = vector / length
        self._count += 1
        return np.append(coordinates, length)
