"""The bundles of arrays that the kernels read and write. There are m elements."""

from typing import NamedTuple

import numpy as np

# An element's measures are linear in its 24 local freedoms, and come in this order:
GAUSS_POINTS = 4  # 6 each: three membrane strains, then three curvatures
FIRST_SPRING = 24  # 8 that stay elastic, each scaled to unit stiffness: 4 in transverse shear, 4 in drilling
FIRST_SLOPE = 32  # 6 for bowing: how the slopes w,x and w,y vary over the element
FIRST_MEAN = 38  # 3 for the mean membrane strain
MEASURES = 41
QUADRATIC = MEASURES - FIRST_SLOPE


class Elements(NamedTuple):
    """The undeformed elements."""

    quads: np.ndarray  # (m, 4) node numbers
    axes: np.ndarray  # (m, 3, 3) local axes, one to a row
    corners: np.ndarray  # (m, 4, 3) node positions in those axes; z is the warp
    gradients: np.ndarray  # (m, 2, 4) N,x and N,y at the centre
    measures: np.ndarray  # (m, MEASURES, 24)
    areas: np.ndarray  # (m, 4) of each Gauss point
    thickness: np.ndarray  # (m,)
    material: np.ndarray  # (m,) index into Steels


class Steels(NamedTuple):
    """The materials, and the rule that integrates them through the thickness."""

    elasticity: np.ndarray  # (materials, 2): E and nu
    hardening: np.ndarray  # (materials, rows, 3): plastic strain, yield stress, and slope up to the next row
    layers: np.ndarray  # (points, 2): height and weight, both as shares of the thickness


class Scratch(NamedTuple):
    """Working space for one element at a time."""

    axes: np.ndarray  # (3, 3) current local axes, one to a row
    corners: np.ndarray  # (4, 3) current node positions in those axes
    spin: np.ndarray  # (3, 24) G: the spin of the axes for a unit change of each freedom
    jacobians: np.ndarray  # (4, 3, 3) H: the change of each local rotation for a unit spin
    displacement: np.ndarray  # (24,) local, less the rigid motion
    strains: np.ndarray  # (MEASURES,)
    stresses: np.ndarray  # (MEASURES,) their work conjugates
    slopes: np.ndarray  # (3, QUADRATIC) derivatives of the second-order membrane strain
    sections: np.ndarray  # (4, 6, 6) section tangents
    force: np.ndarray  # (24,) conjugate to `displacement`
    balanced: np.ndarray  # (24,) nodal forces in equilibrium, in the local axes
    stiffness: np.ndarray  # (24, 24)
    rows: np.ndarray  # (9, 24) for intermediate products
    block: np.ndarray  # (3, 3) likewise


def new_scratch() -> Scratch:
    shapes = [(3, 3), (4, 3), (3, 24), (4, 3, 3), 24, MEASURES, MEASURES, (3, QUADRATIC), (4, 6, 6), 24, 24]
    return Scratch(*(np.zeros(shape) for shape in [*shapes, (24, 24), (9, 24), (3, 3)]))
