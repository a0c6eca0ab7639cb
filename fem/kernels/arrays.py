"""The records that the element's kernels read and write.

Elements are kept in blocks of `WIDTH`. The last axis of every field runs over a block's elements, and is left
out of the shapes below; `lanes.in_lanes` hides it from the kernels too.
"""

import math
from typing import NamedTuple

import numpy as np

WIDTH = 8  # one AVX-512 register, two of AVX2 or four of NEON; 16 was measured to be slower
GAUSS_POINTS = 4
_CACHE_LINE = 64  # bytes; a vector that straddles two takes twice as long to move


def _record(**shapes: tuple[int, ...]) -> np.dtype:
    return np.dtype([(name, float, (*shape, WIDTH)) for name, shape in shapes.items()])


BLOCK = _record(
    nodes=(4,),  # node numbers
    slots=(4, 4),  # where the stiffness between each two of those nodes is stored
    axes=(3, 3),  # local axes, one to a row
    corners=(4, 3),  # node positions in those axes; z is the warp
    gradients=(4, 3),  # each node's weight in a field's f,x and f,y at the centre, and in its hourglass mode
    hourglass_slopes=(GAUSS_POINTS, 2),  # the gradient of that mode, xi eta
    hourglass_strains=(GAUSS_POINTS, 2, 3),  # the enhanced membrane strain of a unit of it in u, and in v
    areas=(GAUSS_POINTS,),
    shear_stiffness=(4, 4),  # between the transverse shears of the four edges
    drilling_stiffness=(2,),  # of the mean drilling rotation, and of its variation
    thickness=(),
    bulk=(),  # E / (2 (1 - nu))
    shear=(),  # G
    yield_stress=(),  # at first yield
    kinematic=(),  # the share of the hardening that moves the yield surface
    formed=(3,),  # the yield surface's first centre, at the face that the normal points out of
    first_row=(),  # of the steel's rows in the hardening table
)
"""The undeformed elements."""

PLASTIC = _record(strain=(3,), centre=(3,), equivalent=(), row=())
"""One layer at one Gauss point: its plastic strains, back stress, and row in the hardening table."""

PEAKS = _record(stress=(), membrane_stress=(), plastic_strain=(GAUSS_POINTS,))
"""The largest von Mises stress, that of the mean membrane force (in a linear analysis only), and the
largest equivalent plastic strain at each Gauss point. Where that is zero throughout a block, the point's
`PLASTIC` records hold nothing."""

WORK = _record(
    axes=(3, 3),  # current local axes, one to a row
    corners=(4, 3),  # current node positions in those axes
    spin=(4, 3, 3),  # G: the spin of the axes for a unit translation of each node
    jacobians=(4, 3, 3),  # H: the change of each local rotation for a unit spin
    corrections=(4, 3, 3),  # sym(L): the change of each H^T f for a unit spin
    levers=(3, 3),  # A: the stiffness of the balanced forces against a spin of the axes
    displacement=(4, 6),  # local, less the rigid motion
    force=(4, 6),  # conjugate to it
    balanced=(4, 6),  # nodal forces in equilibrium, in the local axes
    resultants=(GAUSS_POINTS, 6),  # N and M, times the point's area
    sections=(GAUSS_POINTS, 3, 6),  # their tangents: the moduli's integrals times 1, z and z^2
    motion=(4, 6),  # a small change of the nodes' translations and spins, in the local axes
    change=(4, 6),  # the change of `displacement` that it makes
    response=(4, 6),  # and that of `force`, then of `balanced`
)
"""Working space for one block at a time."""


class Steels(NamedTuple):
    """The materials, and the rule that integrates them through the thickness."""

    constants: np.ndarray  # (materials, 3): E, nu and the kinematic share of the hardening
    first_rows: np.ndarray  # (materials,) where each starts in `hardening`
    hardening: np.ndarray  # (rows, 4): the plastic strains at both ends, the stress at the first, the slope
    layers: np.ndarray  # (points, 2): height and weight, both as shares of the thickness


def empty_records(shape: tuple[int, ...], record: np.dtype) -> np.ndarray:
    """Records that start on a cache line, with no values yet."""
    size = math.prod(shape) * record.itemsize
    memory = np.empty(size + _CACHE_LINE, np.uint8)
    return np.ndarray(shape, record, memory, -memory.ctypes.data % _CACHE_LINE)


def zero_records(shape: tuple[int, ...], record: np.dtype) -> np.ndarray:
    records = empty_records(shape, record)
    records.view(np.uint8).fill(0)
    return records


def by_element(field: np.ndarray, count: int) -> np.ndarray:
    """A field (blocks, WIDTH) as (count,), without the lanes that only fill up the last block."""
    return field.flatten()[:count]
