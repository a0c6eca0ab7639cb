"""Plane-stress von Mises plasticity with tabulated isotropic hardening, by backward Euler.

After Simo and Taylor (1986), IJNME 22, 649-670. With P = [[1, -1/2, 0], [-1/2, 1, 0], [0, 0, 3]], the
equivalent stress is sqrt(s^T P s), and an equivalent plastic strain dp adds dp P s / k to the plastic strain.
"""

import math

import numpy as np

from fem.kernels.compiler import kernel
from fem.kernels.vectors import Vector, dot

Tangent = tuple[float, float, float, float, float, float]
"""A symmetric 3 x 3 matrix: 11, 22, 33, 12, 13, 23."""


@kernel
def hooke(bulk: float, shear: float, strain: Vector) -> Vector:
    """Plane stress, with bulk = E / (2 (1 - nu)) and shear = G."""
    mean, half_difference = bulk * (strain[0] + strain[1]), shear * (strain[0] - strain[1])
    return mean + half_difference, mean - half_difference, shear * strain[2]


@kernel
def hooke_tangent(bulk: float, shear: float) -> Tangent:
    return bulk + shear, bulk + shear, shear, bulk - shear, 0.0, 0.0


@kernel
def mises_squared(s: Vector) -> float:
    return s[0] * s[0] - s[0] * s[1] + s[1] * s[1] + 3 * s[2] * s[2]


@kernel
def flow_stress(curve: np.ndarray, plastic_strain: float, row: int) -> tuple[float, float, int]:
    """The yield stress k, its slope, and their row of the table, found by walking from `row`."""
    while row + 1 < len(curve) and curve[row + 1, 0] <= plastic_strain:
        row += 1
    while row > 0 and curve[row, 0] > plastic_strain:
        row -= 1
    return curve[row, 1] + curve[row, 2] * (plastic_strain - curve[row, 0]), curve[row, 2], row


@kernel
def plastic_increment(
    bulk: float, shear: float, curve: np.ndarray, trial: Vector, plastic_strain: float, row: int
) -> tuple[float, float, float]:
    """dp, with k and its slope there, from a / (k + bulk dp)^2 + b / (k + 3 G dp)^2 = 1.

    a and b are the mean and deviatoric parts of the squared trial stress. Newton's method works on the
    left side to the power -1/2, which is nearly linear in dp. It can hop for ever across a steep stretch of
    the table, so bisection backs it up. If both fail, dp is NaN and so is the step.
    """
    a = (trial[0] + trial[1]) ** 2 / 4
    b = mises_squared(trial) - a
    dp, low, high = 0.0, 0.0, math.inf
    for iteration in range(100):
        k, slope, row = flow_stress(curve, plastic_strain + dp, row)
        first, second = 1 / (k + bulk * dp), 1 / (k + 3 * shear * dp)
        mean, deviator = a * first * first, b * second * second
        total = mean + deviator
        if abs(total - 1) < 1e-10:
            return dp, k, slope
        descent = mean * first * (slope + bulk) + deviator * second * (slope + 3 * shear)
        low, high = (dp, high) if total > 1 else (low, dp)
        dp += total * (math.sqrt(total) - 1) / descent
        if high < math.inf and (not low < dp < high or (iteration > 6 and iteration % 2 == 1)):
            dp = (low + high) / 2
    return math.nan, math.nan, math.nan


@kernel
def consistent_tangent(bulk: float, shear: float, normal: Vector, slope: float, ratio: float) -> Tangent:
    """D = X - c (X n)(X n)^T / (c n^T X n + k'), with c = 1 - k' dp/k and X the softened moduli."""
    v = hooke(bulk, shear, normal)
    c = 1 - slope * ratio
    scale = c / (c * dot(normal, v) + slope)
    return (
        bulk + shear - scale * v[0] * v[0],
        bulk + shear - scale * v[1] * v[1],
        shear - scale * v[2] * v[2],
        bulk - shear - scale * v[0] * v[1],
        -scale * v[0] * v[2],
        -scale * v[1] * v[2],
    )


@kernel
def update_stress(
    bulk: float, shear: float, curve: np.ndarray, strain: Vector, old: np.ndarray, new: np.ndarray
) -> tuple[Vector, Tangent]:
    """The stress and its derivative at a total strain.

    `old` and `new` hold the three plastic strains, the equivalent one, and its row in the hardening table.
    """
    elastic = strain[0] - old[0], strain[1] - old[1], strain[2] - old[2]
    trial = hooke(bulk, shear, elastic)
    k, slope, row = flow_stress(curve, old[3], int(old[4]))
    new[4] = row
    if mises_squared(trial) <= k * k:
        new[0], new[1], new[2], new[3] = old[0], old[1], old[2], old[3]
        return trial, hooke_tangent(bulk, shear)
    dp, k, slope = plastic_increment(bulk, shear, curve, trial, old[3], row)
    ratio = dp / k
    bulk, shear = bulk / (1 + bulk * ratio), shear / (1 + 3 * shear * ratio)
    s = hooke(bulk, shear, elastic)
    normal = (s[0] - s[1] / 2) / k, (s[1] - s[0] / 2) / k, 3 * s[2] / k
    new[0], new[1], new[2] = old[0] + dp * normal[0], old[1] + dp * normal[1], old[2] + dp * normal[2]
    new[3] = old[3] + dp
    return s, consistent_tangent(bulk, shear, normal, slope, ratio)
