"""The second-order motion that keeps a turning sheet from stretching.

A straight step along a motion that turns an edge e by the spin w lengthens it by w^2 / 2. Where a long member
sways or twists, that costs far more energy than the bending does, and allows only minute steps. The true arc
adds w x (w x e) / 2 to the edge. The nodes' motion that fits this best solves Poisson's equation on the mesh.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fem.connectors.couplings import Coupling
from fem.connectors.ties import Ties
from fem.shell.structure import State, Structure


class Turning:
    """Factors the mesh's Laplacian once, for the nodes that are free along each axis."""

    def __init__(self, structure: Structure) -> None:
        self._structure, model = structure, structure.model
        sides = np.column_stack([model.quads.ravel(), np.roll(model.quads, -1, axis=1).ravel()])
        ties = [connector.pairs for connector in model.connectors if isinstance(connector, Ties)]
        for carrier, *nodes in (each.pairs[0] for each in model.connectors if isinstance(each, Coupling)):
            if (
                model.imposed[carrier].any() or not model.fixed[carrier].all()
            ):  # a brace carries nothing along
                ties.append(np.column_stack([np.full(len(nodes), carrier), nodes]))
        edges = np.unique(np.sort(np.vstack([sides, *ties])), axis=0)
        shape, rows = (len(edges), len(model.nodes)), np.repeat(np.arange(len(edges)), 2)
        self._along = sparse.csr_matrix((np.tile([-1.0, 1.0], len(edges)), (rows, edges.ravel())), shape)
        self._mean = abs(self._along) / 2
        # An edge's weight makes its misfit a strain.
        lengths = np.maximum(np.linalg.norm(self._along @ model.nodes, axis=1), model.thickness.min())
        self._gather = (self._along.T @ sparse.diags(1 / lengths**2)).tocsr()
        laplacian = (self._gather @ self._along).tocsc()
        # Contact alone may hold a body, and a plate's node has no edge.
        laplacian += sparse.identity(len(model.nodes), format="csc") * (1e-12 / lengths.min() ** 2)
        self._free = [np.flatnonzero(~model.fixed[:, axis]) for axis in range(3)]
        self._factors = [splu(laplacian[free][:, free], "MMD_AT_PLUS_A", 0.0) for free in self._free]

    def bend(self, state: State, unknowns: np.ndarray) -> np.ndarray:
        """b, such that the motion a `unknowns` + a^2 b from `state` follows the arcs."""
        spins = self._mean @ self._structure.increment(unknowns)[:, 3:]
        edges = self._along @ (self._structure.model.nodes + state.displacement)
        inward = np.cross(spins, np.cross(spins, edges))
        pulls, bend = self._gather @ inward / 2, np.zeros_like(state.forces)
        for axis, (free, factor) in enumerate(zip(self._free, self._factors, strict=True)):
            bend[free, axis] = factor.solve(pulls[free, axis])
        return bend.take(self._structure.free)
