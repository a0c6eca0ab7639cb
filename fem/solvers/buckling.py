"""Elastic buckling: the lowest positive factors f for which K + f Kg is singular."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from fem.errors import InvalidModel, SolverError
from fem.linalg.factor import Factor
from fem.shell.model import Model
from fem.shell.structure import Structure
from fem.solvers.linear import Tangent, first_tangent, require_loading

_LARGEST_STRAIN = 0.25  # past this, an eigenvalue belongs to the element's formulation, not to the structure
_TWIN = 1e-4  # factors closer than this count as one repeated factor


@dataclass(frozen=True, eq=False)
class Buckling:
    """Rising load `factors`, and their `modes` (count, n, 6), each with a largest translation of 1.

    `forces` and `displacement` (n, 6), and the von Mises `membrane_stress` (m,), are those of the unbuckled
    structure at a factor of 1. No mode is sought above the factor `ceiling`, at which the strain is 25 %.
    """

    factors: np.ndarray
    modes: np.ndarray
    forces: np.ndarray
    displacement: np.ndarray
    membrane_stress: np.ndarray
    ceiling: float


def buckle(model: Model, count: int = 1) -> Buckling:
    """The `count` lowest modes, with sheet contact open. The pivots' signs prove that none is missed."""
    require_loading(model)
    structure = Structure(model)
    if not 1 <= count <= len(structure.free) // 4:
        raise InvalidModel(f"this model gives from 1 to {len(structure.free) // 4} modes, not {count}")
    found = buckle_about(structure, first_tangent(structure), count)
    if not len(found.factors):
        raise SolverError("the structure does not buckle under this loading")
    if len(found.factors) < count:
        raise SolverError(f"the structure has fewer than {count} buckling modes under this loading")
    return found


def buckle_about(structure: Structure, tangent: Tangent, count: int) -> Buckling:
    """The `count` lowest modes, or as many as there are below the ceiling."""
    displacement = structure.increment(tangent.rate, 1.0)
    geometric, stress = structure.geometric_stiffness(displacement)
    moduli = np.array([material.E for material in structure.model.materials])
    strain = float((stress[:, 0] / moduli[structure.model.material]).max())
    if strain == 0:
        raise SolverError("the structure does not buckle: its loading causes no stress")
    # Working per unit of strain keeps every tolerance free of the load's size and of the units.
    pencil = _Pencil(structure, tangent.stiffness, geometric / strain)
    strains, vectors = pencil.lowest(tangent.factor, count)
    modes = np.array([_normalised(structure.increment(vector)) for vector in vectors.T])
    forces = structure.pattern.matrix(tangent.stiffness) @ displacement.ravel()
    return Buckling(
        strains / strain, modes, forces.reshape(-1, 6), displacement, stress[:, 1], _LARGEST_STRAIN / strain
    )


@dataclass(frozen=True, eq=False)
class _Pencil:
    structure: Structure
    elastic: np.ndarray
    geometric: np.ndarray

    def lowest(self, unshifted: Factor, count: int) -> tuple[np.ndarray, np.ndarray]:
        shift, factor = self._shift_below_lowest(unshifted)
        if shift == _LARGEST_STRAIN:
            return np.empty(0), np.empty((len(self.structure.free), 0))
        for extra in (0, 4, count + 12):
            values, vectors = self._lanczos(shift, factor, count + extra, tolerance=1e-5)
            bound = min(values[count - 1], _LARGEST_STRAIN) * (1 - _TWIN)
            kept = min(count, (values <= _LARGEST_STRAIN).sum())
            values, vectors = values[:kept], vectors[:, :kept]
            if bound <= shift or self._factor(bound).negative == (values < bound).sum():
                return values, vectors
        raise SolverError("the count of negative pivots shows a buckling mode that Lanczos did not find")

    def _shift_below_lowest(self, unshifted: Factor) -> tuple[float, Factor]:
        """A rough Ritz value is an upper bound, so step down from it until the shifted matrix is definite."""
        try:
            shift = 0.9 * self._lanczos(0.0, unshifted, 1, tolerance=0.1)[0][0]
        except SolverError:
            shift = _LARGEST_STRAIN
        shift = min(shift, _LARGEST_STRAIN)
        while (factor := self._factor(shift)).negative:
            shift /= 2
        return shift, factor

    def _lanczos(
        self, shift: float, factor: Factor, count: int, tolerance: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """-Kg x = (K + shift Kg) x / (f - shift). Reversed loading gives negative values, which are left."""
        size = len(self.structure.free)
        try:
            values, vectors = eigsh(
                self._operator(-self.geometric),
                count,
                M=self._operator(self.elastic + shift * self.geometric),
                Minv=LinearOperator((size, size), factor.solve, dtype=float),
                which="LA",
                v0=np.random.default_rng(count).standard_normal(size),
                ncv=min(size, max(2 * count + 8, 12)),
                maxiter=100,
                tol=tolerance,
            )
        except ArpackError as error:
            raise SolverError(f"the buckling modes did not converge ({error})") from error
        return shift + 1 / np.maximum(values[::-1], 1e-30), vectors[:, ::-1]

    def _factor(self, shift: float) -> Factor:
        return self.structure.pattern.factor(self.elastic + shift * self.geometric)

    def _operator(self, blocks: np.ndarray) -> LinearOperator:
        matrix, free = self.structure.pattern.matrix(blocks), self.structure.free

        def multiply(vector: np.ndarray) -> np.ndarray:
            return (matrix @ self.structure.increment(vector).ravel())[free]

        return LinearOperator((len(free), len(free)), multiply, dtype=float)


def _normalised(mode: np.ndarray) -> np.ndarray:
    moves = mode[:, :3]
    first_large = moves.flat[np.argmax(np.abs(moves) > 0.9 * np.abs(moves).max())]
    return mode / np.copysign(np.linalg.norm(moves, axis=1).max(), first_large)
