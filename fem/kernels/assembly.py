"""The loops over all elements, which scatter straight into global arrays.

`blocks` (pairs, 6, 6) is the stiffness between pairs of nodes; `slots` (m, 4, 4) finds an element's pairs.
"""

import math

import numpy as np

from fem.kernels.arrays import Elements, Scratch, Steels
from fem.kernels.compiler import kernel
from fem.kernels.corotation import balance, corotate_stiffness, deform, place_axes
from fem.kernels.flat_shell import (
    add_material_stiffness,
    add_stress_stiffness,
    local_force,
    measure,
    second_order_strain,
)
from fem.kernels.plasticity import mises_squared
from fem.kernels.rotations import rotation_jacobian
from fem.kernels.vectors import plus, read, times, transposed_times, write


@kernel
def _scatter_force(quad: np.ndarray, work: Scratch, forces: np.ndarray) -> None:
    for i in range(4):
        node = forces[quad[i]]
        for start in (0, 3):
            turned = transposed_times(work.axes, read(work.balanced, 6 * i + start))
            write(node, start, plus(read(node, start), 1.0, turned))


@kernel
def _scatter_stiffness(slots: np.ndarray, work: Scratch, blocks: np.ndarray) -> None:
    K, E = work.stiffness, work.axes
    for k in range(24):
        for r in range(0, 24, 3):
            write(K[k], r, transposed_times(E, read(K[k], r)))
    for r in range(0, 24, 3):
        for k in range(24):
            K[r, k], K[r + 1, k], K[r + 2, k] = transposed_times(E, (K[r, k], K[r + 1, k], K[r + 2, k]))
    for i in range(4):
        for j in range(4):
            block = blocks[slots[i, j]]
            for a in range(6):
                for b in range(6):
                    block[a, b] += K[6 * i + a, 6 * j + b]


@kernel
def add_internal_forces(
    elements: Elements,
    steels: Steels,
    positions: np.ndarray,
    rotations: np.ndarray,
    old: np.ndarray,
    new: np.ndarray,
    forces: np.ndarray,
    mises: np.ndarray,
    slots: np.ndarray,
    blocks: np.ndarray,
    work: Scratch,
) -> None:
    """The internal forces of a deformed state, and its tangent unless `blocks` is empty."""
    with_tangent = len(blocks) > 0
    for e in range(len(elements.quads)):
        B = elements.measures[e]
        place_axes(elements.quads[e], elements.gradients[e], positions, work)
        deform(elements, e, rotations, work)
        measure(B, work.displacement, work.strains)
        second_order = second_order_strain(work.strains, work.slopes)
        membrane, largest = local_force(elements, steels, e, second_order, old[e], new[e], work, with_tangent)
        mises[e] = math.sqrt(largest)
        balance(work)
        _scatter_force(elements.quads[e], work, forces)
        if with_tangent:
            work.stiffness[:] = 0.0
            add_material_stiffness(B, elements.areas[e], work)
            add_stress_stiffness(B, membrane, work.stiffness)
            corotate_stiffness(work)
            _scatter_stiffness(slots[e], work, blocks)


@kernel
def add_geometric_stiffness(
    elements: Elements,
    steels: Steels,
    positions: np.ndarray,
    displacement: np.ndarray,
    virgin: np.ndarray,
    mises: np.ndarray,
    slots: np.ndarray,
    blocks: np.ndarray,
    work: Scratch,
) -> None:
    """The stresses of a small displacement, and their stiffness on the undeformed shape.

    `steels` must be elastic, and `virgin` is one element's plastic state, all zero.
    """
    zero = (0.0, 0.0, 0.0)
    work.slopes[:] = 0.0
    for e in range(len(elements.quads)):
        B, quad = elements.measures[e], elements.quads[e]
        place_axes(quad, elements.gradients[e], positions, work)
        for i in range(4):
            for start in (0, 3):
                write(work.displacement, 6 * i + start, times(work.axes, read(displacement[quad[i]], start)))
            rotation_jacobian(zero, work.jacobians[i])
        measure(B, work.displacement, work.strains)
        membrane, largest = local_force(elements, steels, e, zero, virgin, virgin, work, len(blocks) < 0)
        mises[e, 0] = math.sqrt(largest)
        mises[e, 1] = math.sqrt(mises_squared(membrane)) / (elements.areas[e].sum() * elements.thickness[e])
        work.displacement[:] = 0.0
        balance(work)
        work.stiffness[:] = 0.0
        add_stress_stiffness(B, membrane, work.stiffness)
        corotate_stiffness(work)
        _scatter_stiffness(slots[e], work, blocks)
