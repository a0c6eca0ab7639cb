"""Small displacements of an elastic structure."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fem.errors import InvalidModel, SolverError
from fem.linalg.factor import Factor
from fem.shell.model import Model
from fem.shell.structure import Structure

_CONTACT_PASSES = 12
_LOOSE = "the structure can move without straining: check its supports and connections"


@dataclass(frozen=True, eq=False)
class LinearSolution:
    """At a load factor of 1. `displacement` and `forces` (loads plus reactions) are (n, 6).

    `stress` (m,) is the largest von Mises stress in each element.
    """

    displacement: np.ndarray
    forces: np.ndarray
    stress: np.ndarray


@dataclass(frozen=True, eq=False)
class Tangent:
    """The unloaded structure's stiffness, its factor, and the free freedoms' `rate` per unit load factor."""

    stiffness: np.ndarray
    factor: Factor
    rate: np.ndarray


def solve_linear(model: Model) -> LinearSolution:
    """The elastic response to small displacements, with sheet contact open.

    Parameters
    ----------
    model : Model
        Its loads and imposed motion are applied at a factor of 1. Loose supports raise `SolverError`.

    Returns
    -------
    LinearSolution
        In the model's units, with rotations in radians.

    Examples
    --------
    A cantilever strip, 100 x 10 x 1 mm, under 1 N at its tip: P L^3 / 3 E I = 2 mm.

    >>> import fem, numpy as np
    >>> nodes = [(x, y, 0) for x in range(0, 101, 5) for y in (0, 10)]
    >>> quads = [(i, i + 2, i + 3, i + 1) for i in range(0, 40, 2)]
    >>> fixed, loads = np.zeros((42, 6), bool), np.zeros((42, 6))
    >>> fixed[:2], loads[-2:, 2] = True, 0.5
    >>> strip = fem.Model(nodes, quads, 1, fem.Material(200_000, 0), fixed=fixed, loads=loads)
    >>> fem.solve_linear(strip).displacement[-2:, 2].round(2)
    array([2., 2.])
    """
    structure = Structure(model)
    return linear_solution(structure, first_tangent(structure))


def first_tangent(structure: Structure) -> Tangent:
    """Bearings are opened and closed until they agree with the solution."""
    _require_supports(structure.model)
    tangent = _factored(structure, structure.linear_stiffness())
    for _ in range(_CONTACT_PASSES if any(c.unilateral for c in structure.model.connectors) else 0):
        before = tangent.rate
        tangent = _factored(structure, structure.linear_stiffness(structure.increment(before, 1.0)))
        if np.linalg.norm(tangent.rate - before) <= 0.01 * np.linalg.norm(before):
            return tangent
    return tangent


def _factored(structure: Structure, stiffness: np.ndarray) -> Tangent:
    try:
        factor = structure.pattern.factor(stiffness)
    except SolverError as error:
        raise SolverError(_LOOSE) from error
    load = structure.load_rate(stiffness)
    rate = factor.solve(load)
    # A mechanism leaves a pivot of rounding error, and a solution that the rounding errors decide.
    left = load - (structure.pattern.matrix(stiffness) @ structure.increment(rate).ravel())[structure.free]
    correction = factor.solve(left)
    if factor.negative or not np.linalg.norm(correction) <= 1e-2 * np.linalg.norm(rate):
        raise SolverError(_LOOSE)
    return Tangent(stiffness, factor, rate + correction)


def linear_solution(structure: Structure, tangent: Tangent) -> LinearSolution:
    displacement = structure.increment(tangent.rate, 1.0)
    forces = structure.pattern.matrix(tangent.stiffness) @ displacement.ravel()
    return LinearSolution(
        displacement, forces.reshape(-1, 6), structure.geometric_stiffness(displacement)[1][:, 0]
    )


def require_loading(model: Model) -> None:
    if not model.loads[~model.fixed].any() and not model.imposed.any():
        raise InvalidModel("the model has neither loads nor imposed motion")


def _require_supports(model: Model) -> None:
    """Each connected body must have all six of its rigid motions held."""
    links = np.vstack([model.quads[:, :2], model.quads[:, 1:3], model.quads[:, 2:]])
    links = np.vstack([links, *(connector.pairs[:, :2] for connector in model.connectors)])
    graph = sparse.coo_matrix((np.ones(len(links)), links.T), shape=(len(model.nodes),) * 2)
    count, bodies = connected_components(graph, directed=False)
    for body in range(count):
        nodes = np.flatnonzero(bodies == body)
        arms = model.nodes[nodes] - model.nodes[nodes].mean(axis=0)
        motions = np.tile(np.eye(6), (len(nodes), 1, 1))
        motions[:, :3, 3:] = np.cross(arms[:, None, :], np.eye(3)) / (np.abs(arms).max() or 1)
        held = motions[model.fixed[nodes]]
        if len(held) < 6 or np.linalg.matrix_rank(held, tol=1e-9) < 6:
            raise SolverError(f"the supports leave the body with node {nodes[0]} free to move as a whole")
