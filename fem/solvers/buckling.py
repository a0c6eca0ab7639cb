"""Elastic buckling: the lowest positive factors f for which K + f Kg is singular."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh

from fem.errors import InvalidModel, SolverError
from fem.linalg.factor import Factor
from fem.linalg.lanczos import Lanczos
from fem.shell.model import Model
from fem.shell.structure import Structure
from fem.solvers.linear import Tangent, first_tangent, require_loading

_LARGEST_STRAIN = 0.25  # past this, an eigenvalue belongs to the element's formulation, not to the structure
_TWIN = 1e-4  # factors closer than this count as one repeated factor
_TOLERANCE = 1e-5  # of a mode's residual; the error of its factor goes with the square
_BATCH = 8  # Lanczos steps between looks at the Ritz values
_CROWDED = 0.2  # the gap between the lowest two, over their distance from the shift, that calls for a nearer
_BATCHES = 50
_SHIFTS = 4
_EXCITED = 0.4  # of the strain energy: under half, since two modes of like load may share one response
_KRYLOV = 3  # blocks of responses in a search near given forces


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
    """The lowest modes of elastic buckling, with sheet contact open. The pivots prove that none is missed.

    Parameters
    ----------
    model : Model
        With loads, imposed motion, or both. Its steels are taken as elastic.
    count : int
        How many modes. `SolverError` is raised if there are fewer below a strain of 25 %.

    Returns
    -------
    Buckling
        Its `factors` multiply the model's loading, and have no unit.

    Examples
    --------
    A cantilever strip, 100 x 10 x 1 mm, under 1 N. Euler's load is pi^2 E I / 4 L^2 = 41.1 N.

    >>> import fem, numpy as np
    >>> nodes = [(x, y, 0) for x in range(0, 101, 5) for y in (0, 10)]
    >>> quads = [(i, i + 2, i + 3, i + 1) for i in range(0, 40, 2)]
    >>> fixed, loads = np.zeros((42, 6), bool), np.zeros((42, 6))
    >>> fixed[:2], loads[-2:, 0] = True, -0.5
    >>> strip = fem.Model(nodes, quads, 1, fem.Material(200_000, 0), fixed=fixed, loads=loads)
    >>> fem.buckle(strip).factors.round(1)
    array([41.1])
    """
    require_loading(model)
    structure = Structure(model)
    if not 1 <= count <= len(structure.free) // 4:
        raise InvalidModel(f"this model gives from 1 to {len(structure.free) // 4} modes, not {count}")
    found = ModeSearch(structure, first_tangent(structure)).lowest(count)
    if not len(found.factors):
        raise SolverError("the structure does not buckle under this loading")
    if len(found.factors) < count:
        raise SolverError(f"the structure has fewer than {count} buckling modes under this loading")
    return found


class ModeSearch:
    """A search for modes that goes on from where it stopped when more are asked for.

    With K + s Kg = G D G^T definite, the eigenvalues of -D^-1/2 G^-1 Kg G^-T D^-1/2 are 1 / (f - s). Reversed
    loading gives negative ones, which are left.
    """

    def __init__(self, structure: Structure, tangent: Tangent) -> None:
        self._structure, self._elastic, self._unloaded = structure, tangent.stiffness, tangent.factor
        self._displacement = structure.increment(tangent.rate, 1.0)
        geometric, self._stress = structure.geometric_stiffness(self._displacement)
        moduli = np.array([material.E for material in structure.model.materials])
        self._strain = float((self._stress[:, 0] / moduli[structure.model.material]).max())
        if self._strain == 0:
            raise SolverError("the structure does not buckle: its loading causes no stress")
        # Working per unit of strain keeps every tolerance free of the load's size and of the units.
        geometric /= self._strain
        self._geometric, self._shifted_stiffness = geometric, np.empty_like(geometric)
        self._shifts = 0
        self._start(0.0, tangent.factor)
        self._lanczos.extend(_BATCH)
        self._shift_towards(self._ritz(1)[0][0], 0.1)

    def lowest(self, count: int) -> Buckling:
        """The `count` lowest modes, or as many as there are below the ceiling."""
        return self._as_buckling(*self._search(count))

    def near(self, forces: np.ndarray) -> Buckling:
        """The modes that some `forces` (k, n, 6) excite, however many others lie below them.

        They are the Rayleigh-Ritz modes of a Krylov space that have much of their strain energy in the static
        responses to those forces.
        """
        pattern, basis = self._structure.pattern, []
        loads = [each.take(self._structure.free) for each in forces]
        for _ in range(_KRYLOV):
            basis += (responses := [self._unloaded.solve(load) for load in loads])
            loads = [pattern.multiply(self._geometric, each) for each in responses]
        space = np.linalg.qr(np.transpose(basis))[0].T
        K, G = (
            space @ np.transpose([pattern.multiply(matrix, each) for each in space])
            for matrix in (self._elastic, self._geometric)
        )
        values, weights = eigh(-G, K)
        first = slice(len(forces))
        work = K[first] @ weights
        shares = np.sum(work * np.linalg.solve(K[first, first], work), axis=0)
        kept = np.flatnonzero((values > 1 / _LARGEST_STRAIN) & (shares > _EXCITED))[::-1]
        return self._as_buckling(1 / values[kept], list(weights[:, kept].T @ space))

    def _as_buckling(self, strains: np.ndarray, vectors: list[np.ndarray]) -> Buckling:
        modes = np.array([_normalised(self._structure.increment(vector)) for vector in vectors])
        forces = self._structure.pattern.matrix(self._elastic) @ self._displacement.ravel()
        return Buckling(
            strains / self._strain, modes, forces.reshape(-1, 6), self._displacement, self._stress[:, 1],
            _LARGEST_STRAIN / self._strain,
        )  # fmt: skip

    def _search(self, count: int) -> tuple[np.ndarray, list[np.ndarray]]:
        if self._shift == _LARGEST_STRAIN:
            return np.empty(0), []
        below_ceiling, missed, goal = None, np.inf, count
        for _ in range(_BATCHES):
            self._lanczos.extend(max(_BATCH, count - self._lanczos.steps, self._lanczos.steps // 12))
            strains, errors, weights = self._ritz(count)
            if below_ceiling is None and strains[-1] > _LARGEST_STRAIN and self._lanczos.steps > 2 * count:
                below_ceiling = self._factor(_LARGEST_STRAIN).negative
                goal = min(count, below_ceiling)
            if goal == 0:
                return np.empty(0), []
            if len(strains) < goal or errors[:goal].max() > _TOLERANCE:
                self._part_crowded_modes()
                continue
            bound = min(strains[goal - 1], _LARGEST_STRAIN) * (1 - _TWIN)
            if bound > self._shift and (missed := self._factor(bound).negative - (strains < bound).sum()):
                # One start vector holds only one of a repeated mode.
                self._lanczos.add_start()
                self._lanczos.extend(self._lanczos.steps // 4)
            elif strains[goal - 1] <= _LARGEST_STRAIN:
                vectors = self._lanczos.vectors(weights[:, :goal]) / self._roots
                return strains[:goal], [self._shifted.backward(vector) for vector in vectors]
        if np.isfinite(missed):
            raise SolverError("the count of negative pivots shows a buckling mode that Lanczos did not find")
        raise SolverError("the buckling modes did not converge")

    def _part_crowded_modes(self) -> None:
        """A long member has hundreds of local modes within a few per cent. A nearer shift parts them."""
        if self._shifts < _SHIFTS and self._lanczos.steps == 3 * _BATCH:
            (lowest, second), (error, _), _ = self._ritz(2)
            if second - lowest < _CROWDED * (lowest - self._shift):
                self._shift_towards(lowest, max(error, 0.02))

    def _shift_towards(self, ritz: float, share: float) -> None:
        """A Ritz value is an upper bound, so step down from it until the shifted matrix is definite."""
        shift = min(ritz - share * (ritz - self._shift), _LARGEST_STRAIN)
        while (factor := self._factor(shift)).negative:
            share *= 3
            shift = (
                min(ritz - share * (ritz - self._shift), shift) if share < 0.5 else (self._shift + shift) / 2
            )
        self._shifts += 1
        self._start(shift, factor)

    def _start(self, shift: float, factor: Factor) -> None:
        roots, geometric, pattern = np.sqrt(factor.pivots), self._geometric, self._structure.pattern

        def operator(vector: np.ndarray) -> np.ndarray:
            return -factor.forward(pattern.multiply(geometric, factor.backward(vector / roots))) / roots

        self._shift, self._shifted, self._roots = shift, factor, roots
        self._lanczos = Lanczos(operator, len(roots))

    def _ritz(self, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The lowest strains so far, their relative residuals, and their weights in the Lanczos basis."""
        values, residuals, weights = self._lanczos.largest(count)
        values = np.maximum(values, 1e-30)
        return self._shift + 1 / values, residuals / values, weights

    def _factor(self, shift: float) -> Factor:
        stiffness = np.multiply(shift, self._geometric, out=self._shifted_stiffness)
        stiffness += self._elastic
        return self._structure.pattern.factor(stiffness)


def _normalised(mode: np.ndarray) -> np.ndarray:
    moves = mode[:, :3]
    first_large = moves.flat[np.argmax(np.abs(moves) > 0.9 * np.abs(moves).max())]
    return mode / np.copysign(np.linalg.norm(moves, axis=1).max(), first_large)
