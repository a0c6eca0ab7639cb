"""Stiffness and geometric matrices of a section, as polynomials in the wavenumber k = pi/half-wavelength.

Across a strip, s runs from edge to edge; z runs along the member. The displacements are

    u(s) sin kz across the strip,    k v(s) cos kz along it,    w(s) sin kz normal to it,

with u and v linear and w cubic (Cheung's lower-order strip). With D = E t^3/12(1 - nu^2) and
C = E t/(1 - nu^2), twice the strain energy and twice the work of the stress are proportional to

    C (u'^2 - 2 nu k^2 u' v + k^4 v^2) + G t k^2 (u + v')^2
        + D (w''^2 - 2 nu k^2 w'' w + k^4 w^2 + 2 (1 - nu) k^2 w'^2)
    and    stress t (k^2 u^2 + k^2 w^2 + k^4 v^2).

A joint has four freedoms: translations x and y, warping v, and the anticlockwise rotation.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.sparse import bsr_array, coo_array, csr_array, eye_array
from scipy.sparse.csgraph import reverse_cuthill_mckee
from skfem import Basis, BilinearForm, ElementLineHermite, ElementLineP1, MeshLine

from fem.strips.model import Strips

X, Y, WARPING, ROTATION = range(4)
# A strip's own freedoms: u at both edges, v at both edges, then w and w' at each edge in turn.
_U, _V, _W = slice(0, 2), slice(2, 4), slice(4, 8)


@dataclass(frozen=True)
class Matrices:
    """`stiffness` and `geometric` map each power of k to its matrix, on the joints' freedoms.

    `beam` replaces `stiffness[4]` where the section is held rigid: it has E for E/(1 - nu^2).
    `to_nodes` gives the four freedoms of each node, and `to_strips` the eight of each strip.
    `from_nodes` picks the joints' freedoms out of the nodes'.
    """

    stiffness: dict[int, csr_array]
    geometric: dict[int, csr_array]
    beam: csr_array
    to_nodes: csr_array
    to_strips: csr_array
    from_nodes: csr_array

    def shape(self, mode: np.ndarray) -> np.ndarray:
        """The (n, 2) translations of a mode, scaled so that the largest is 1."""
        translations = (self.to_nodes @ mode).reshape(-1, 4)[:, :2]
        largest = np.hypot(*translations.T).max()
        return translations / largest if largest > 0 else translations


def assemble(strips: Strips) -> Matrices:
    to_nodes, from_nodes = _node_maps(strips)
    to_strips = _strip_map(strips) @ to_nodes

    def gather(blocks: np.ndarray) -> csr_array:
        return csr_array(to_strips.T @ (_block_diagonal(blocks) @ to_strips))

    stiffness = _stiffness(strips)
    return Matrices(
        stiffness={power: gather(blocks) for power, blocks in stiffness.items()},
        geometric={power: gather(blocks) for power, blocks in _geometric(strips).items()},
        beam=gather((1 - strips.nu**2)[:, None, None] * stiffness[4]),
        to_nodes=to_nodes,
        to_strips=to_strips,
        from_nodes=from_nodes,
    )


@cache
def _unit_form(cubic: bool, left: int, right: int, power: int) -> np.ndarray:
    """The integral of s^power times two derivatives of the shape functions, on a line mesh of unit width."""
    element = ElementLineHermite() if cubic else ElementLineP1()
    basis = Basis(MeshLine(np.array([0.0, 1.0])), element, intorder=8)

    def derivative(field: Basis, order: int) -> np.ndarray:
        return field if order == 0 else field.grad[0] if order == 1 else field.hess[0, 0]

    form = BilinearForm(lambda u, v, w: w.x[0] ** power * derivative(v, left) * derivative(u, right))
    return form.assemble(basis).toarray()


def _form(widths: np.ndarray, cubic: bool, left: int, right: int, power: int = 0) -> np.ndarray:
    """`_unit_form`, stretched to each strip's width."""
    form = widths[:, None, None] ** (1 - left - right) * _unit_form(cubic, left, right, power)
    if not cubic:
        return form
    slopes = widths[:, None] ** np.array([0, 1, 0, 1])
    return form * slopes[:, :, None] * slopes[:, None, :]


def _stiffness(strips: Strips) -> dict[int, np.ndarray]:
    b = strips.widths
    E, nu, t = (values[:, None, None] for values in (strips.E, strips.nu, strips.thickness))
    C = E * t / (1 - nu**2)
    D, Gt = C * t**2 / 12, C * (1 - nu) / 2
    K0, K2, K4 = np.zeros((3, len(b), 8, 8))
    K0[:, _U, _U] = C * _form(b, False, 1, 1)
    K0[:, _W, _W] = D * _form(b, True, 2, 2)
    K2[:, _U, _U] = Gt * _form(b, False, 0, 0)
    K2[:, _V, _V] = Gt * _form(b, False, 1, 1)
    K2[:, _U, _V] = Gt * _form(b, False, 0, 1) - nu * C * _form(b, False, 1, 0)
    K2[:, _V, _U] = K2[:, _U, _V].mT
    K2[:, _W, _W] = D * (2 * (1 - nu) * _form(b, True, 1, 1) - nu * _form(b, True, 2, 0))
    K2[:, _W, _W] -= D * nu * _form(b, True, 0, 2)
    K4[:, _V, _V] = C * _form(b, False, 0, 0)
    K4[:, _W, _W] = D * _form(b, True, 0, 0)
    return {0: K0, 2: K2, 4: K4}


def _geometric(strips: Strips) -> dict[int, np.ndarray]:
    b = strips.widths
    first, second = (strips.stress.T * strips.thickness)[:, :, None, None]

    def weighted(cubic: bool) -> np.ndarray:
        return first * _form(b, cubic, 0, 0) + (second - first) * _form(b, cubic, 0, 0, power=1)

    G2, G4 = np.zeros((2, len(b), 8, 8))
    G2[:, _U, _U] = G4[:, _V, _V] = weighted(cubic=False)
    G2[:, _W, _W] = weighted(cubic=True)
    return {2: G2, 4: G4}


def _strip_map(strips: Strips) -> csr_array:
    """Each strip's own freedoms from those of its two nodes."""
    count = len(strips.ends)
    cos, sin = strips.directions.T
    blocks = np.zeros((count, 2, 8, 4))
    for edge in (0, 1):
        block, w = blocks[:, edge], _W.start + 2 * edge
        block[:, edge, X], block[:, edge, Y] = cos, sin
        block[:, w, X], block[:, w, Y] = -sin, cos
        block[:, _V.start + edge, WARPING] = block[:, w + 1, ROTATION] = 1
    layout = blocks.reshape(-1, 8, 4), strips.ends.ravel(), 2 * np.arange(count + 1)
    return csr_array(bsr_array(layout, shape=(8 * count, 4 * len(strips.nodes))))


def _node_maps(strips: Strips) -> tuple[csr_array, csr_array]:
    """Nodes' freedoms from joints' and back. A joint moves as a rigid body; joints are in band order."""
    joints = strips.joints
    count = joints.max() + 1
    graph = coo_array((np.ones(len(strips.ends)), tuple(joints[strips.ends].T)), shape=(count, count))
    order = reverse_cuthill_mckee(csr_array(graph))
    leaders = np.unique(joints, return_index=True)[1]
    dx, dy = (strips.nodes - strips.nodes[leaders[joints]]).T
    blocks = np.tile(np.eye(4), (len(joints), 1, 1))
    blocks[:, X, ROTATION], blocks[:, Y, ROTATION] = -dy, dx
    blocks[:, WARPING, X], blocks[:, WARPING, Y] = -dx, -dy
    to_nodes = bsr_array((blocks, np.argsort(order)[joints], np.arange(len(joints) + 1)))
    picked = 4 * leaders[order, None] + np.arange(4)
    return csr_array(to_nodes), eye_array(4 * len(joints), format="csr")[picked.ravel()]


def _block_diagonal(blocks: np.ndarray) -> csr_array:
    return csr_array(bsr_array((blocks, np.arange(len(blocks)), np.arange(len(blocks) + 1))))
