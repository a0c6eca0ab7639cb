"""Forces and moments per unit width, from the stresses through the thickness."""

import numpy as np

from fem.kernels.arrays import Steels
from fem.kernels.compiler import kernel
from fem.kernels.plasticity import Tangent, hooke, hooke_tangent, mises_squared, update_stress
from fem.kernels.vectors import Vector, plus

_ZERO = (0.0, 0.0, 0.0)


@kernel
def _add_moduli(section: np.ndarray, row: int, column: int, weight: float, D: Tangent) -> None:
    section[row, column] += weight * D[0]
    section[row + 1, column + 1] += weight * D[1]
    section[row + 2, column + 2] += weight * D[2]
    for i, j, k in ((0, 1, 3), (0, 2, 4), (1, 2, 5)):
        section[row + i, column + j] += weight * D[k]
        section[row + j, column + i] += weight * D[k]


@kernel
def _add_layer(section: np.ndarray, weight: float, z: float, D: Tangent) -> None:
    _add_moduli(section, 0, 0, weight, D)
    _add_moduli(section, 0, 3, weight * z, D)
    _add_moduli(section, 3, 0, weight * z, D)
    _add_moduli(section, 3, 3, weight * z * z, D)


@kernel
def integrate_section(
    steels: Steels,
    material: int,
    t: float,
    strain: Vector,
    curvature: Vector,
    old: np.ndarray,
    new: np.ndarray,
    section: np.ndarray,
    with_tangent: bool,
) -> tuple[Vector, Vector, float]:
    """N and M, the integrals of stress and z stress, and the largest squared von Mises stress.

    `section` (6, 6) takes their tangent. `old` and `new` hold the plastic state of each layer.
    """
    E, nu = steels.elasticity[material, 0], steels.elasticity[material, 1]
    bulk, shear, curve = E / (2 * (1 - nu)), E / (2 * (1 + nu)), steels.hardening[material]
    if with_tangent:
        section[:] = 0.0

    # The yield surface is convex, so the inside is elastic for as long as both faces have been.
    if old[0, 3] == 0 and old[-1, 3] == 0:
        mean, slope = hooke(bulk, shear, strain), hooke(bulk, shear, curvature)
        largest = max(mises_squared(plus(mean, t / 2, slope)), mises_squared(plus(mean, -t / 2, slope)))
        if largest <= curve[0, 1] ** 2:
            new[:] = 0.0
            if with_tangent:
                _add_moduli(section, 0, 0, t, hooke_tangent(bulk, shear))
                _add_moduli(section, 3, 3, t**3 / 12, hooke_tangent(bulk, shear))
            return plus(_ZERO, t, mean), plus(_ZERO, t**3 / 12, slope), largest

    N, M, largest = _ZERO, _ZERO, 0.0
    for layer in range(len(steels.layers)):
        z, weight = t * steels.layers[layer, 0], t * steels.layers[layer, 1]
        stress, D = update_stress(bulk, shear, curve, plus(strain, z, curvature), old[layer], new[layer])
        N, M = plus(N, weight, stress), plus(M, weight * z, stress)
        largest = max(largest, mises_squared(stress))
        if with_tangent:
            _add_layer(section, weight, z, D)
    return N, M, largest
