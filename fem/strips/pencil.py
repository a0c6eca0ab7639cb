"""The eigenproblem K x = factor G x, for a banded, positive definite K and any symmetric G."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cholesky_banded
from scipy.linalg.lapack import dtbtrs
from scipy.sparse import coo_array, csr_array
from scipy.sparse.linalg import LinearOperator, eigsh


def lower_band(matrix: csr_array, width: int | None = None) -> np.ndarray:
    """LAPACK's storage of a symmetric matrix, with `width` diagonals below the main one."""
    entries = coo_array(matrix)
    below = entries.row >= entries.col
    band = np.zeros((1 + (bandwidth(matrix) if width is None else width), matrix.shape[0]), order="F")
    band[(entries.row - entries.col)[below], entries.col[below]] = entries.data[below]
    return band


def bandwidth(matrix: csr_array) -> int:
    entries = coo_array(matrix)
    return int(np.max(entries.row - entries.col))


@dataclass(frozen=True)
class Pencil:
    """With K = L L', the problem in y = L' x: there, strain energy is length squared.

    It is solved for its largest eigenvalue, 1/factor, so the negative factors of bending never intrude.
    """

    L: np.ndarray
    G: csr_array

    @classmethod
    def of(cls, stiffness_band: np.ndarray, geometric: csr_array) -> "Pencil":
        return cls(cholesky_banded(stiffness_band, lower=True), geometric)

    def response(self, forces: np.ndarray) -> np.ndarray:
        """The static deflection under `forces`, as y."""
        return dtbtrs(self.L, forces, uplo="L")[0]

    def displacement(self, y: np.ndarray) -> np.ndarray:
        return dtbtrs(self.L, y, uplo="L", trans="T")[0]

    def lowest(self, without: np.ndarray | None = None) -> tuple[float, np.ndarray]:
        """The lowest positive factor and its unit y, clear of the orthonormal columns of `without`."""

        def clear(y: np.ndarray) -> np.ndarray:
            return y if without is None else y - without @ (without.T @ y)

        size = self.L.shape[1]
        operator = LinearOperator((size, size), lambda y: clear(self._apply(clear(y))), dtype=float)
        start = np.random.default_rng(0).standard_normal(size)  # repeatable, and with no symmetry
        values, vectors = eigsh(operator, k=1, which="LA", v0=start, ncv=min(size, 12), tol=1e-7)
        return _reciprocal(values[0]), vectors[:, 0]

    def lowest_within(self, space: np.ndarray) -> tuple[float, np.ndarray]:
        """The same, among the combinations of a few orthonormal columns."""
        values, vectors = np.linalg.eigh(space.T @ self._apply(space))
        return _reciprocal(values[-1]), space @ vectors[:, -1]

    def _apply(self, y: np.ndarray) -> np.ndarray:
        return self.response(self.G @ self.displacement(y))


def _reciprocal(value: float) -> float:
    return 1 / float(value) if value > 0 else math.inf
