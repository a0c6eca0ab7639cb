"""Everything about an element that its undeformed shape fixes, for all elements at once.

The element is flat, on the mean plane of its nodes; rigid offsets reach the nodes of a warped one.
"""

import numpy as np

from fem.kernels.arrays import FIRST_MEAN, FIRST_SLOPE, FIRST_SPRING, MEASURES, Elements

_U, _V, _W, _RX, _RY, _RZ = (slice(freedom, 24, 6) for freedom in range(6))
_CORNERS = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
_GAUSS = _CORNERS / np.sqrt(3)
_XI, _ETA = _CORNERS.T

# The squares of these three, times a field's nodal values, add up to its variance over the element.
_VARIATION = np.array([_XI / np.sqrt(3), _ETA / np.sqrt(3), _XI * _ETA / 3]) / 4

_SHEAR_FACTOR = 5 / 6
# Of G t^3. A tenth of this lets a strongly bent element buckle in drilling; 100 times as much begins to show.
_DRILLING_HOURGLASS = 1e-2


def build_elements(
    nodes: np.ndarray, quads: np.ndarray, thickness: np.ndarray, material: np.ndarray, elasticity: np.ndarray
) -> Elements:
    """`elasticity` is (materials, 2), with E and nu."""
    axes, corners = _local_axes(nodes[quads])
    xy = corners[:, :, :2]
    centre = np.linalg.solve(_jacobian(xy, 0, 0), _shape_slopes(0, 0))
    jacobians = np.stack([_jacobian(xy, *point) for point in _GAUSS], axis=1)
    gradients = np.linalg.solve(jacobians, np.array([_shape_slopes(*point) for point in _GAUSS]))
    areas = np.linalg.det(jacobians)
    E, nu = elasticity[material].T
    G = E / (2 * (1 + nu))

    B = np.zeros((len(quads), MEASURES, 24))
    membrane = _enhanced_membrane(xy, gradients, areas, nu)
    for point in range(4):
        B[:, 6 * point : 6 * point + 3] = membrane[:, point]
        B[:, 6 * point + 3 : 6 * point + 6] = _curvatures(gradients[:, point])
    B[:, FIRST_SPRING : FIRST_SPRING + 4] = _shear_springs(xy, jacobians, _SHEAR_FACTOR * G * thickness)
    B[:, FIRST_SPRING + 4 : FIRST_SLOPE] = _drilling_springs(centre, areas.sum(axis=1), G, thickness)
    B[:, FIRST_SLOPE : FIRST_SLOPE + 3, _RY] = -_VARIATION
    B[:, FIRST_SLOPE + 3 : FIRST_MEAN, _RX] = _VARIATION
    B[:, FIRST_MEAN:] = _symmetric_gradient(centre, _U, _V)

    warp = corners[:, None, :, 2]
    B[:, :, _RY] -= warp * B[:, :, _U]
    B[:, :, _RX] += warp * B[:, :, _V]
    arrays = quads, axes, corners, centre, B, areas, thickness, material
    return Elements(*(np.array(array, order="C") for array in arrays))


def _local_axes(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    along, across = np.moveaxis(_shape_slopes(0, 0) @ points, 1, 0)
    normal = np.cross(along, across)
    axes = np.stack([along, np.cross(normal, along), normal], axis=1)
    axes /= np.linalg.norm(axes, axis=2, keepdims=True)
    return axes, (points - points.mean(axis=1, keepdims=True)) @ axes.mT


def _shape_slopes(xi: float, eta: float) -> np.ndarray:
    return np.array([_XI * (1 + _ETA * eta), _ETA * (1 + _XI * xi)]) / 4


def _jacobian(xy: np.ndarray, xi: float, eta: float) -> np.ndarray:
    return _shape_slopes(xi, eta) @ xy


def _symmetric_gradient(gradients: np.ndarray, u: slice, v: slice, columns: int = 24) -> np.ndarray:
    """(u,x; v,y; u,y + v,x), for fields whose values stand in the columns `u` and `v`."""
    B = np.zeros((*gradients.shape[:-2], 3, columns))
    B[..., 0, u] = B[..., 2, v] = gradients[..., 0, :]
    B[..., 1, v] = B[..., 2, u] = gradients[..., 1, :]
    return B


def _curvatures(gradients: np.ndarray) -> np.ndarray:
    """A fibre at height z moves by (z ry, -z rx)."""
    B = _symmetric_gradient(gradients, _RY, _RX)
    B[..., _RX] *= -1
    return B


def _enhanced_membrane(
    xy: np.ndarray, gradients: np.ndarray, areas: np.ndarray, nu: np.ndarray
) -> np.ndarray:
    """Bilinear strains, plus the modes 1 - xi^2 and 1 - eta^2 condensed out with the elastic moduli.

    The modes take the centre's Jacobian, so that they pass the patch test (Taylor, Beresford and Wilson 1976,
    IJNME 10, 1211-1219). Plane stress has no volumetric locking, so the same strains serve after yield.
    """
    compatible = _symmetric_gradient(gradients, _U, _V)
    centre = _jacobian(xy, 0, 0)
    slopes = np.linalg.inv(centre)[:, None] * _GAUSS[None, :, None, :]
    slopes *= (np.linalg.det(centre)[:, None] / areas)[:, :, None, None]
    modes = _symmetric_gradient(slopes, slice(0, 2), slice(2, 4), columns=4)
    moduli = np.zeros((len(nu), 1, 3, 3))
    moduli[:, 0, 0, 0] = moduli[:, 0, 1, 1] = 1
    moduli[:, 0, 0, 1] = moduli[:, 0, 1, 0] = nu
    moduli[:, 0, 2, 2] = (1 - nu) / 2
    work = areas[:, :, None, None] * modes.mT @ moduli
    amplitudes = np.linalg.solve((work @ modes).sum(axis=1), (work @ compatible).sum(axis=1))
    return compatible - modes @ amplitudes[:, None]


def _shear_springs(xy: np.ndarray, jacobians: np.ndarray, stiffness: np.ndarray) -> np.ndarray:
    """MITC4: each edge's shear is taken at its middle (Dvorkin and Bathe 1984, Eng. Comput. 1, 77)."""
    tied = np.zeros((len(xy), 4, 24))
    for row, (start, end) in enumerate([(0, 1), (3, 2), (0, 3), (1, 2)]):
        dx, dy = (xy[:, end] - xy[:, start]).T
        for node, sign in ((start, -1), (end, 1)):
            tied[:, row, 6 * node + 2] = sign / 2
            tied[:, row, 6 * node + 3] = -dy / 4
            tied[:, row, 6 * node + 4] = dx / 4
    blend = np.array([[[1 - eta, 1 + eta, 0, 0], [0, 0, 1 - xi, 1 + xi]] for xi, eta in _GAUSS]) / 2
    shear = np.linalg.solve(jacobians, blend)
    energy = (np.linalg.det(jacobians)[:, :, None, None] * shear.mT @ shear).sum(axis=1)
    return np.sqrt(stiffness)[:, None, None] * np.linalg.cholesky(energy).mT @ tied


def _drilling_springs(centre: np.ndarray, area: np.ndarray, G: np.ndarray, t: np.ndarray) -> np.ndarray:
    """G t (rz - (v,x - u,y)/2)^2 / 2 at the centre (Hughes and Brezzi 1989, CMAME 72, 105-121)."""
    B = np.zeros((len(area), 4, 24))
    B[:, 0, _RZ], B[:, 0, _U], B[:, 0, _V] = 1 / 4, centre[:, 1] / 2, -centre[:, 0] / 2
    B[:, 0] *= np.sqrt(G * t * area)[:, None]
    B[:, 1:, _RZ] = np.sqrt(_DRILLING_HOURGLASS * G * t**3)[:, None, None] * _VARIATION
    return B
