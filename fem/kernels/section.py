"""Forces and moments per unit width, from the stresses through the thickness.

A `section` (3, 6) is their tangent: the integrals of the moduli D, of z D and of z^2 D.
"""

from typing import Any

import numpy as np

from fem.kernels.arrays import Steels
from fem.kernels.compiler import inlined
from fem.kernels.lanes import Lanes, any_lane, clear, in_lanes, larger, spread, zero
from fem.kernels.plasticity import (
    Moduli,
    consistent_tangent,
    hooke,
    hooke_tangent,
    mises_squared,
    update_stress,
)
from fem.kernels.vectors import Vector, add, minus, plus, read, scaled, write


@inlined
def _add_moduli(integral: np.ndarray, weight: Lanes, D: Moduli) -> None:
    for k in range(6):
        integral[k] += weight * D[k]


@inlined
def _times_moduli(D: np.ndarray, e: Vector) -> Vector:
    return (
        D[0] * e[0] + D[3] * e[1] + D[4] * e[2],
        D[3] * e[0] + D[1] * e[1] + D[5] * e[2],
        D[4] * e[0] + D[5] * e[1] + D[2] * e[2],
    )


@inlined
def section_response(section: np.ndarray, strain: Vector, curvature: Vector) -> tuple[Vector, Vector]:
    """The change of N and M for a small change of the strain and the curvature."""
    N = add(_times_moduli(section[0], strain), _times_moduli(section[1], curvature))
    M = add(_times_moduli(section[1], strain), _times_moduli(section[2], curvature))
    return N, M


@inlined
def elastic_section(block: Any, strain: Vector, curvature: Vector) -> tuple[Vector, Vector, Lanes]:
    """N and M in closed form, and the larger squared von Mises stress of the two faces."""
    t = block.thickness
    mean, slope = hooke(block.bulk, block.shear, strain), hooke(block.bulk, block.shear, curvature)
    largest = larger(mises_squared(plus(mean, t / 2, slope)), mises_squared(plus(mean, -t / 2, slope)))
    return scaled(t, mean), scaled(t * t * t / 12, slope), largest


@inlined
def integrate_section(
    block: Any,
    steels: Steels,
    strain: Vector,
    curvature: Vector,
    has_yielded: bool,
    old: np.ndarray,
    new: np.ndarray,
    section: np.ndarray,
    with_tangent: bool,
) -> tuple[Vector, Vector, Lanes, Lanes]:
    """N and M, the integrals of stress and z stress; the largest squared von Mises stress and plastic strain.

    `old` and `new` hold the plastic state of each layer. `old` is read only if the section `has_yielded`.
    """
    t, formed = block.thickness, read(block.formed, 0)
    if with_tangent:
        clear(section)

    # The yield surface is convex, so the inside is elastic for as long as both faces have been.
    if not has_yielded:
        N, M, largest = elastic_section(block, strain, curvature)
        mean, rise = scaled(1 / t, N), plus(scaled(6 / (t * t), M), -1.0, formed)
        off_centre = larger(mises_squared(add(mean, rise)), mises_squared(minus(mean, rise)))
        if not any_lane(off_centre > block.yield_stress * block.yield_stress):
            if with_tangent:
                _add_moduli(section[0], t, hooke_tangent(block.bulk, block.shear))
                _add_moduli(section[2], t * t * t / 12, hooke_tangent(block.bulk, block.shear))
            return N, M, largest, spread(0.0)

    N, M, largest, plastic_strain = zero(), zero(), spread(0.0), spread(0.0)
    for layer in range(len(steels.layers)):
        z, weight = t * steels.layers[layer, 0], t * steels.layers[layer, 1]
        before, after = in_lanes(old[layer] if has_yielded else new[layer]), in_lanes(new[layer])
        if not has_yielded:
            write(before.strain, 0, zero())
            write(before.centre, 0, scaled(2 * steels.layers[layer, 0], formed))
            before.equivalent, before.row = spread(0.0), block.first_row
        stress, flow = update_stress(block, steels.hardening, plus(strain, z, curvature), before, after)
        N, M = plus(N, weight, stress), plus(M, weight * z, stress)
        largest, plastic_strain = (
            larger(largest, mises_squared(stress)),
            larger(plastic_strain, after.equivalent),
        )
        if with_tangent:
            D = consistent_tangent(flow)
            _add_moduli(section[0], weight, D)
            _add_moduli(section[1], weight * z, D)
            _add_moduli(section[2], weight * z * z, D)
    return N, M, largest, plastic_strain
