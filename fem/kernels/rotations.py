"""Finite rotations: the exponential map, its inverse, and that inverse's two derivatives.

The derivatives are H and L of Felippa and Haugen (2005), CMAME 194, 2285-2335.
"""

import math

import numpy as np

from fem.kernels.compiler import inlined
from fem.kernels.vectors import Vector, column, cross, dot, plus, scaled


@inlined
def turn(rotation: np.ndarray, spin: Vector, turned: np.ndarray) -> None:
    """R' = exp(spin) R at one node, by Rodrigues' formula."""
    angle2 = dot(spin, spin)
    if angle2 < 1e-3:  # the series are then exact to rounding, and far quicker
        first = 1 - angle2 / 6 * (1 - angle2 / 20 * (1 - angle2 / 42))
        second = (1 - angle2 / 12 * (1 - angle2 / 30 * (1 - angle2 / 56))) / 2
    else:
        half = math.sqrt(angle2) / 2
        sinc = math.sin(half) / half
        first, second = sinc * math.cos(half), sinc * sinc / 2
    for j in range(3):
        axis = column(rotation, j)
        swing = cross(spin, axis)
        turned[0, j], turned[1, j], turned[2, j] = plus(plus(axis, first, swing), second, cross(spin, swing))


@inlined
def rotation_vector(x: Vector, y: Vector) -> Vector:
    """theta = log(R), from the first two columns of R.

    tan(a/2) = sin a / (1 + cos a) is halved twice more, so that the arc tangent's series serves for any
    angle a. It is good to 1e-13 at one radian.
    """
    z = cross(x, y)
    axial = (y[2] - z[1]) / 2, (z[0] - x[2]) / 2, (x[1] - y[0]) / 2
    sine2, run = dot(axial, axial), (x[0] + y[1] + z[2] + 1) / 2
    run += math.sqrt(run * run + sine2)
    run += math.sqrt(run * run + sine2)
    inverse = 1 / run
    t2 = sine2 * inverse * inverse  # tan(a/8) squared
    series = 1 - t2 * (1 / 3 - t2 * (1 / 5 - t2 * (1 / 7 - t2 * (1 / 9 - t2 * (1 / 11 - t2 / 13)))))
    return scaled(8 * inverse * series, axial)


@inlined
def _eta(angle2: float) -> tuple[float, float]:
    """eta = (1 - (a/2) cot(a/2)) / a^2 and mu = eta'(a) / a, as series good to 1e-8 at one radian."""
    eta = 1 / 12 + angle2 * (1 / 720 + angle2 * (1 / 30240 + angle2 * (1 / 1209600 + angle2 / 47900160)))
    mu = 1 / 360 + angle2 * (1 / 7560 + angle2 * (1 / 201600 + angle2 / 5987520))
    return eta, mu


@inlined
def rotation_jacobian(theta: Vector, H: np.ndarray) -> None:
    """H = d theta / d spin = I - [theta]/2 + eta [theta]^2, where [a] b = a x b."""
    angle2, (x, y, z) = dot(theta, theta), theta
    eta, _ = _eta(angle2)
    one = 1 - eta * angle2
    H[0, 0], H[0, 1], H[0, 2] = eta * x * x + one, eta * x * y + z / 2, eta * x * z - y / 2
    H[1, 0], H[1, 1], H[1, 2] = eta * x * y - z / 2, eta * y * y + one, eta * y * z + x / 2
    H[2, 0], H[2, 1], H[2, 2] = eta * x * z + y / 2, eta * y * z - x / 2, eta * z * z + one


@inlined
def moment_correction(theta: Vector, moment: Vector, change: Vector) -> Vector:
    """The change of H^T m for a `change` of theta, with m held."""
    eta, mu = _eta(dot(theta, theta))
    swing, swing_change = cross(theta, moment), cross(change, moment)
    result = plus(scaled(eta, cross(change, swing)), 0.5, swing_change)
    result = plus(result, eta, cross(theta, swing_change))
    return plus(result, mu * dot(theta, change), cross(theta, swing))
