"""Everything about an element that its undeformed shape fixes, for all elements at once.

The element is flat, on the mean plane of its nodes; rigid offsets reach the nodes of a warped one.
"""

import numpy as np

from fem.kernels.arrays import BLOCK, WIDTH, Steels, empty_records

_CORNERS = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
_GAUSS = _CORNERS / np.sqrt(3)
_XI, _ETA = _CORNERS.T

_SHEAR_FACTOR = 5 / 6
# Of G t^3. A tenth of this lets a strongly bent element buckle in drilling; 100 times as much begins to show.
_DRILLING_HOURGLASS = 1e-2


def build_elements(
    nodes: np.ndarray,
    quads: np.ndarray,
    thickness: np.ndarray,
    material: np.ndarray,
    formed: np.ndarray,
    steels: Steels,
    slots: np.ndarray,
) -> np.ndarray:
    """The `BLOCK` records of all the quads, in their order."""
    axes, corners = _local_axes(nodes[quads])
    xy = corners[:, :, :2]
    centre, centre_area = _inverse(_shape_slopes(0, 0) @ xy)
    inverses, areas = _inverse(np.array([_shape_slopes(*point) for point in _GAUSS]) @ xy[:, None])
    gradients = centre @ _shape_slopes(0, 0)
    # These weights give nothing for a plane, and 1 for xi eta (Flanagan and Belytschko 1981).
    hourglass = (_XI * _ETA - (_XI * _ETA @ xy)[:, None] @ gradients) / 4
    slopes = (inverses @ _GAUSS[:, ::-1, None])[..., 0]
    E, nu, kinematic = steels.constants[material].T
    G = E / (2 * (1 + nu))
    drilling = [G * thickness * areas.sum(axis=1), _DRILLING_HOURGLASS * G * thickness**3]
    fields = {
        "nodes": quads,
        "slots": slots,
        "axes": axes,
        "corners": corners,
        "gradients": np.concatenate([gradients, hourglass], axis=1).mT,
        "hourglass_slopes": slopes,
        "hourglass_strains": _enhanced_membrane(slopes, centre * centre_area[:, None, None], areas, nu).mT,
        "areas": areas,
        "shear_stiffness": (_SHEAR_FACTOR * G * thickness)[:, None, None]
        * _edge_shear_energy(inverses, areas),
        "drilling_stiffness": np.column_stack(drilling),
        "thickness": thickness,
        "bulk": E / (2 * (1 - nu)),
        "shear": G,
        "yield_stress": steels.hardening[steels.first_rows[material], 2],
        "kinematic": kinematic,
        "formed": _first_centre(axes, formed),
        "first_row": steels.first_rows[material],
    }
    return _in_blocks(fields, len(quads))


def _in_blocks(fields: dict[str, np.ndarray], count: int) -> np.ndarray:
    """The last block is filled up with copies of the last element, which have no area and no stiffness."""
    blocks = empty_records((-(-count // WIDTH),), BLOCK)
    order = np.minimum(np.arange(len(blocks) * WIDTH), count - 1).reshape(-1, WIDTH)
    for name, values in fields.items():
        blocks[name] = np.moveaxis(values[order], 1, -1)
    for name in ("areas", "shear_stiffness", "drilling_stiffness"):
        blocks[name][-1, ..., count - (len(blocks) - 1) * WIDTH :] = 0
    return blocks


def _local_axes(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    along, across = np.moveaxis(_shape_slopes(0, 0) @ points, 1, 0)
    normal = np.cross(along, across)
    axes = np.stack([along, np.cross(normal, along), normal], axis=1)
    axes /= np.linalg.norm(axes, axis=2, keepdims=True)
    return axes, (points - points.mean(axis=1, keepdims=True)) @ axes.mT


def _first_centre(axes: np.ndarray, formed: np.ndarray) -> np.ndarray:
    """The back stress of bending in plane strain: half as much along the bend's axis as round it."""
    stretched, outwards = np.moveaxis(formed @ axes.mT, 1, 0)
    angle = np.arctan2(stretched[:, 1], stretched[:, 0])
    size = np.linalg.norm(stretched, axis=1) * np.sign(outwards[:, 2]) / np.sqrt(3)
    c, s = np.cos(angle), np.sin(angle)
    return np.asarray(size[:, None] * np.column_stack([1 + c * c, 1 + s * s, c * s]))


def _shape_slopes(xi: float, eta: float) -> np.ndarray:
    return np.array([_XI * (1 + _ETA * eta), _ETA * (1 + _XI * xi)]) / 4


def _inverse(jacobians: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The inverses and determinants of 2 x 2 matrices, in a tenth of LAPACK's time."""
    determinants = jacobians[..., 0, 0] * jacobians[..., 1, 1] - jacobians[..., 0, 1] * jacobians[..., 1, 0]
    adjugates = jacobians[..., ::-1, ::-1].mT * np.array([[1, -1], [-1, 1]])
    return adjugates / determinants[..., None, None], determinants


def _symmetric_gradient(gradients: np.ndarray) -> np.ndarray:
    """(u,x; v,y; u,y + v,x) of the fields with these `gradients` (..., 2, k): each as u, then each as v."""
    along_x, along_y = gradients[..., 0, :], gradients[..., 1, :]
    rows = [(along_x, 0 * along_x), (0 * along_y, along_y), (along_y, along_x)]
    return np.stack([np.concatenate(row, axis=-1) for row in rows], axis=-2)


def _enhanced_membrane(
    slopes: np.ndarray, adjugate: np.ndarray, areas: np.ndarray, nu: np.ndarray
) -> np.ndarray:
    """The hourglass modes' strains, with the modes 1 - xi^2 and 1 - eta^2 condensed out elastically.

    Those take the centre's Jacobian, so that they pass the patch test (Taylor, Beresford and Wilson 1976,
    IJNME 10, 1211-1219): a uniform strain does not excite them. Plane stress has no volumetric locking, so
    the same strains serve after yield.
    """
    compatible = _symmetric_gradient(slopes[..., None])
    modes = _symmetric_gradient(adjugate[:, None] * _GAUSS[None, :, None, :] / areas[:, :, None, None])
    moduli = np.zeros((len(nu), 1, 3, 3))
    moduli[:, 0, 0, 0] = moduli[:, 0, 1, 1] = 1
    moduli[:, 0, 0, 1] = moduli[:, 0, 1, 0] = nu
    moduli[:, 0, 2, 2] = (1 - nu) / 2
    work = areas[:, :, None, None] * modes.mT @ moduli
    amplitudes = np.linalg.solve((work @ modes).sum(axis=1), (work @ compatible).sum(axis=1))
    return compatible - modes @ amplitudes[:, None]


def _edge_shear_energy(inverses: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """MITC4's integral of the squared shear, as a form (m, 4, 4) in each edge's shear times its length.

    The shear along xi is blended between the edges 0-1 and 2-3, and that along eta between 1-2 and 3-0.
    """
    blend = np.array([[[1 - eta, 0, -1 - eta, 0], [0, 1 + xi, 0, xi - 1]] for xi, eta in _GAUSS]) / 4
    shear = inverses @ blend
    return np.asarray((areas[:, :, None, None] * shear.mT @ shear).sum(axis=1))
