"""The flat walls of a section. How they slide in their own planes tells the kinds of mode apart.

In a local mode no wall slides. A global mode is the deflection under wall forces that have a resultant, and
a distortional one is the deflection under wall forces that balance each other. These are the spaces of
generalised beam theory, but defined by forces, so they need no sharp corners and hold for any topology.

That is the force-based constrained finite strip method (fcFSM) of Jin, Adany and Schafer; the attribution is
recalled, and was not checked against their paper. The three spaces are orthogonal in strain energy and leave
nothing over: a wall's shear counts with the slide that causes it, and its transverse extension as local.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import svd

from fem.strips.matrices import ROTATION, Matrices, X, Y
from fem.strips.model import Strips, groups


@dataclass(frozen=True)
class Walls:
    """`forces` has a column for each wall: combinations of unit forces along them, on the joints' freedoms.

    The first `distortions` of the columns are self-balanced. `widest` is the width of the widest wall, and
    `weakest` the compressed width b of the wall with the largest stress times (b/t)^2. `on_edges`
    (strips, walls) has the same forces as they act on each edge of each strip, along it.
    """

    forces: np.ndarray
    distortions: int
    widest: float
    weakest: float
    on_edges: np.ndarray

    @property
    def count(self) -> int:
        return self.forces.shape[1]


def find_walls(strips: Strips, matrices: Matrices) -> Walls:
    members = _members(strips)
    first = members.argmax(axis=0)
    along = members * (strips.directions @ strips.directions[first].T) * strips.widths[:, None]
    on_strips = np.zeros((len(members), 8, len(first)))
    on_strips[:, 0] = on_strips[:, 1] = along / (2 * strips.widths @ members)
    forces = matrices.to_strips.T @ on_strips.reshape(-1, len(first))
    combinations, resultants, _ = svd(forces.T @ rigid_motions(strips, matrices))
    distortions = len(first) - int(np.sum(resultants > 1e-8))
    widest = max(np.hypot(*np.ptp(strips.nodes[strips.ends[wall].ravel()], axis=0)) for wall in members.T)
    balanced_first = combinations[:, ::-1]
    on_edges = on_strips[:, 0] @ balanced_first
    return Walls(forces @ balanced_first, distortions, float(widest), _weakest(strips, members), on_edges)


def rigid_motions(strips: Strips, matrices: Matrices) -> np.ndarray:
    """Two translations and a rotation of the whole section in its plane, as columns of like size."""
    size = np.ptp(strips.nodes, axis=0).max()
    x, y = (strips.nodes - strips.nodes.mean(axis=0)).T / size
    motions = np.zeros((len(x), 4, 3))
    motions[:, X, 0] = motions[:, Y, 1] = 1
    motions[:, X, 2], motions[:, Y, 2], motions[:, ROTATION, 2] = -y, x, 1 / size
    return matrices.from_nodes @ motions.reshape(-1, 3)


def has_cell(strips: Strips) -> bool:
    """Whether the strips close a loop. A connected tree has one joint more than it has strips."""
    return len(strips.ends) > strips.joints.max()


def has_compressed_free_edge(strips: Strips) -> bool:
    """Whether the stress compresses an edge that only one strip reaches."""
    joints = strips.joints[strips.ends]
    free = np.bincount(joints.ravel())[joints] == 1
    return bool(np.any(strips.stress[free] > 0))


def _weakest(strips: Strips, members: np.ndarray) -> float:
    peak = np.maximum(strips.stress.max(axis=1), 0)
    widths = (strips.widths * (peak > 0)) @ members
    demand = widths**2 * (members.T * peak / (strips.E * strips.thickness**2)).max(axis=1)
    return float(widths[demand.argmax()])


def _members(strips: Strips) -> np.ndarray:
    """(strips, walls): True where a strip is in a wall. Parallel flat strips that meet are one wall."""
    flat = strips.flat if strips.flat.any() else np.ones_like(strips.flat)
    joints, (cos, sin) = strips.joints[strips.ends], strips.directions.T
    meet = (joints[:, None, :, None] == joints[None, :, None, :]).any(axis=(2, 3))
    parallel = np.abs(np.outer(cos, sin) - np.outer(sin, cos)) < 1e-3
    wall = groups(np.argwhere(meet & parallel & np.outer(flat, flat)), len(flat))
    return wall[:, None] == np.unique(wall[flat])
