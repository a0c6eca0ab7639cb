"""L D L^T of symmetric matrices that share one pattern: by rslab, or by SuperLU where that is missing."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fem.errors import SolverError

try:
    import rslab
except ImportError:
    rslab = None  # type: ignore[assignment]


@dataclass(frozen=True)
class Factor:
    """`negative` counts the negative pivots, and so, by Sylvester's law, the negative eigenvalues."""

    solve: Callable[[np.ndarray], np.ndarray]
    negative: int


class Factoriser:
    """Orders the pattern of a lower triangle once, then factors any values on it."""

    def __init__(self, lower: sparse.csc_matrix, superlu: bool = False) -> None:
        self._lower = lower
        self._analysis = None
        if rslab is not None and not superlu:
            self._analysis = rslab.analyze(lower, path="ldlt", ordering="metis", threads=1)

    def factor(self, values: np.ndarray, rough: bool = False) -> Factor:
        """A `rough` factor may be in single precision: quicker, and good enough to precondition with."""
        if not np.isfinite(values).all():
            raise SolverError("the stiffness matrix is not finite")
        try:
            if self._analysis is None:
                return self._superlu(values)
            factor = self._analysis.factor(values, factor_dtype="float32" if rough else None)
        except RuntimeError as error:
            raise SolverError(f"the stiffness matrix is singular ({error})") from error
        return Factor(factor.solve, int(factor.inertia[1]))

    def _superlu(self, values: np.ndarray) -> Factor:
        lower = sparse.csc_matrix((values, self._lower.indices, self._lower.indptr), self._lower.shape)
        whole = (lower + sparse.tril(lower, -1).T).tocsc()
        factor = splu(whole, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
        if (factor.perm_r != factor.perm_c).any():
            raise RuntimeError("a pivot is zero")
        return Factor(factor.solve, int((factor.U.diagonal() < 0).sum()))
