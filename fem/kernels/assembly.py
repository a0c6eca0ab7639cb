"""The loops over all nodes and all blocks of elements, which scatter straight into global arrays.

`stiffness` (pairs, 36) holds the 6 x 6 stiffness between pairs of nodes, and `rotations` is (nodes, 9).
"""

import math
from typing import Any

import numpy as np

from fem.kernels.arrays import GAUSS_POINTS, Steels
from fem.kernels.compiler import inlined, kernel
from fem.kernels.corotation import (
    balance,
    balance_response,
    deform,
    place_axes,
    prepare_tangent,
    strip_motion,
)
from fem.kernels.flat_shell import (
    Measures,
    add_drilling_forces,
    add_shear_forces,
    gather_resultants,
    measure,
    offset_displacement,
    offset_force,
    point_strains,
    second_order,
    set_forces,
    with_second_order,
)
from fem.kernels.lanes import Lanes, any_lane, clear, gather, in_lanes, larger, scatter_add, spread, zero
from fem.kernels.plasticity import mises_squared
from fem.kernels.rotations import rotation_jacobian, turn
from fem.kernels.section import elastic_section, integrate_section, section_response
from fem.kernels.vectors import Vector, add, column, read, scaled, times, transposed_times, write


@kernel
def move_nodes(
    nodes: np.ndarray,
    increment: np.ndarray,
    old_displacement: np.ndarray,
    old_rotations: np.ndarray,
    displacement: np.ndarray,
    positions: np.ndarray,
    rotations: np.ndarray,
) -> None:
    """Every node after an (n, 6) `increment` of translations and spins. These rotations are (n, 3, 3)."""
    for node in range(len(nodes)):
        moved = add(read(old_displacement[node], 0), read(increment[node], 0))
        write(displacement[node], 0, moved)
        write(positions[node], 0, add(read(nodes[node], 0), moved))
        turn(old_rotations[node], read(increment[node], 3), rotations[node])


@kernel
def add_internal_forces(
    blocks: np.ndarray,
    steels: Steels,
    positions: np.ndarray,
    rotations: np.ndarray,
    old_peaks: np.ndarray,
    old: np.ndarray,
    peaks: np.ndarray,
    new: np.ndarray,
    forces: np.ndarray,
    stiffness: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """The internal forces of a deformed state, and its tangent unless `stiffness` is empty."""
    work, with_tangent = in_lanes(scratch[0]), len(stiffness) > 0
    for b in range(len(blocks)):
        block, before, after = in_lanes(blocks[b]), in_lanes(old_peaks[b]), in_lanes(peaks[b])
        place_axes(block, positions, work)
        deform(block, rotations, work)
        offset_displacement(block, work.displacement)
        e = measure(block, work.displacement)
        c, largest = scaled(0.5, second_order(e, e)), spread(0.0)
        for point in range(GAUSS_POINTS):
            strain, curvature = point_strains(block, point, e, c)
            has_yielded = any_lane(before.plastic_strain[point] > 0)
            N, M, mises, after.plastic_strain[point] = integrate_section(
                block, steels, strain, curvature, has_yielded, old[b, point], new[b, point],
                work.sections[point], with_tangent,
            )  # fmt: skip
            _set_resultants(block, point, N, M, work)
            largest = larger(largest, mises)
        after.stress = math.sqrt(largest)
        s = gather_resultants(block, work.resultants)
        _local_forces(block, with_second_order(s, s.stretch, e), work.displacement, work.force, True)
        balance(work)
        for i in range(4):
            _scatter(work.axes, work.balanced[i], forces, block.nodes[i], 0)
        if with_tangent:
            _add_stiffness(block, e, s.stretch, True, work, stiffness)


@kernel
def add_geometric_stiffness(
    blocks: np.ndarray,
    positions: np.ndarray,
    displacement: np.ndarray,
    peaks: np.ndarray,
    stiffness: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """The elastic stresses of a small (n, 6) displacement, and their stiffness on the undeformed shape."""
    work = in_lanes(scratch[0])
    for b in range(len(blocks)):
        block, found = in_lanes(blocks[b]), in_lanes(peaks[b])
        place_axes(block, positions, work)
        for i in range(4):
            for start in range(0, 6, 3):
                moved = gather(displacement, block.nodes[i], start, 3)
                write(work.displacement[i], start, times(work.axes, moved))
            rotation_jacobian(zero(), work.jacobians[i])
        offset_displacement(block, work.displacement)
        e, largest, area = measure(block, work.displacement), spread(0.0), spread(0.0)
        for point in range(GAUSS_POINTS):
            strain, curvature = point_strains(block, point, e, zero())
            N, M, mises = elastic_section(block, strain, curvature)
            _set_resultants(block, point, N, M, work)
            largest, area = larger(largest, mises), area + block.areas[point]
        s = gather_resultants(block, work.resultants)
        found.stress = math.sqrt(largest)
        found.membrane_stress = math.sqrt(mises_squared(s.stretch)) / (area * block.thickness)
        _local_forces(block, s, work.displacement, work.force, True)
        clear(work.displacement)
        balance(work)
        _add_stiffness(block, e, s.stretch, False, work, stiffness)


@inlined
def _set_resultants(block: Any, point: int, N: Vector, M: Vector, work: Any) -> None:
    write(work.resultants[point], 0, scaled(block.areas[point], N))
    write(work.resultants[point], 3, scaled(block.areas[point], M))


@inlined
def _local_forces(block: Any, s: Measures, d: np.ndarray, f: np.ndarray, with_springs: bool) -> None:
    set_forces(block, s, f)
    if with_springs:
        add_shear_forces(block, d, f)
        add_drilling_forces(block, d, f)
    offset_force(block, f)


@inlined
def _scatter(axes: np.ndarray, local: np.ndarray, table: np.ndarray, rows: Lanes, start: int) -> None:
    """Adds one node's force and moment, turned to the global axes, to six entries of a table's rows."""
    force, moment = transposed_times(axes, read(local, 0)), transposed_times(axes, read(local, 3))
    scatter_add(table, rows, start, force + moment)


@inlined
def _add_stiffness(
    block: Any, e: Measures, membrane: Vector, with_material: bool, work: Any, stiffness: np.ndarray
) -> None:
    """Each row is the response to a unit motion of one freedom. Without the material's part, it is Kg."""
    prepare_tangent(work)
    for freedom in range(24):
        node, k = freedom // 6, freedom % 6
        clear(work.motion)
        write(work.motion[node], k - k % 3, column(work.axes, k % 3))
        spin = strip_motion(work)
        offset_displacement(block, work.change)
        de = measure(block, work.change)
        if with_material:
            dc = second_order(e, de)
            for point in range(GAUSS_POINTS):
                strain, curvature = point_strains(block, point, de, dc)
                N, M = section_response(work.sections[point], strain, curvature)
                _set_resultants(block, point, N, M, work)
        else:
            clear(work.resultants)
        ds = gather_resultants(block, work.resultants)
        ds = with_second_order(with_second_order(ds, ds.stretch, e), membrane, de)
        _local_forces(block, ds, work.change, work.response, with_material)
        balance_response(work, spin)
        for other in range(4):
            _scatter(work.axes, work.response[other], stiffness, block.slots[node, other], 6 * k)
