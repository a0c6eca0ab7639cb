"""Finite rotations: the exponential map, its inverse, and that inverse's two derivatives.

The derivatives are H and L of Felippa and Haugen (2005), CMAME 194, 2285-2335.
"""

import math

import numpy as np

from fem.kernels.compiler import kernel
from fem.kernels.vectors import Vector, basis, cross, dot, plus, read, times


@kernel
def turn_nodes(rotations: np.ndarray, increment: np.ndarray, turned: np.ndarray) -> None:
    """R' = exp(spin) R at every node, by Rodrigues' formula. `increment` is (nodes, 6)."""
    for node in range(len(rotations)):
        spin = read(increment[node], 3)
        half = math.sqrt(dot(spin, spin)) / 2
        sinc = math.sin(half) / half if half > 1e-8 else 1.0
        first, second = sinc * math.cos(half), sinc * sinc / 2
        for j in range(3):
            column = rotations[node, 0, j], rotations[node, 1, j], rotations[node, 2, j]
            swing = cross(spin, column)
            column = plus(plus(column, first, swing), second, cross(spin, swing))
            turned[node, 0, j], turned[node, 1, j], turned[node, 2, j] = column


@kernel
def local_rotation(axes: np.ndarray, rotation: np.ndarray, first_axes: np.ndarray) -> Vector:
    """theta = log(E R E0^T): what is left of a node's rotation, seen from the element's axes."""
    x = times(axes, times(rotation, read(first_axes[0], 0)))
    y = times(axes, times(rotation, read(first_axes[1], 0)))
    z = cross(x, y)
    axial = (y[2] - z[1]) / 2, (z[0] - x[2]) / 2, (x[1] - y[0]) / 2
    s2, cosine = dot(axial, axial), (x[0] + y[1] + z[2] - 1) / 2
    if s2 < 1e-3 and cosine > 0:
        scale = 1 + s2 * (1 / 6 + s2 * (3 / 40 + s2 * 5 / 112))  # asin(s)/s, to 3e-14
    else:
        scale = math.atan2(math.sqrt(s2), cosine) / math.sqrt(s2)
    return scale * axial[0], scale * axial[1], scale * axial[2]


@kernel
def _eta(angle2: float) -> tuple[float, float]:
    """eta = (1 - (a/2) cot(a/2)) / a^2 and mu = eta'(a) / a, as series good to 1e-8 at one radian."""
    eta = 1 / 12 + angle2 * (1 / 720 + angle2 * (1 / 30240 + angle2 * (1 / 1209600 + angle2 / 47900160)))
    mu = 1 / 360 + angle2 * (1 / 7560 + angle2 * (1 / 201600 + angle2 / 5987520))
    return eta, mu


@kernel
def rotation_jacobian(theta: Vector, H: np.ndarray) -> None:
    """H = d theta / d spin = I - [theta]/2 + eta [theta]^2, where [a] b = a x b."""
    eta, _ = _eta(dot(theta, theta))
    for j in range(3):
        swing = cross(theta, basis(j))
        H[0, j], H[1, j], H[2, j] = plus(plus(basis(j), -0.5, swing), eta, cross(theta, swing))


@kernel
def moment_correction(theta: Vector, moment: Vector, change: Vector) -> Vector:
    """The change of H^T m for a `change` of theta, with m held."""
    eta, mu = _eta(dot(theta, theta))
    swing, swing_change = cross(theta, moment), cross(change, moment)
    result = plus((0.0, 0.0, 0.0), 0.5, swing_change)
    result = plus(plus(result, eta, cross(change, swing)), eta, cross(theta, swing_change))
    return plus(result, mu * dot(theta, change), cross(theta, swing))
