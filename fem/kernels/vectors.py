"""Three-vectors as tuples, which stay in registers."""

import math

import numpy as np

from fem.kernels.compiler import kernel

Vector = tuple[float, float, float]


@kernel
def read(array: np.ndarray, start: int) -> Vector:
    return array[start], array[start + 1], array[start + 2]


@kernel
def write(array: np.ndarray, start: int, a: Vector) -> None:
    array[start], array[start + 1], array[start + 2] = a


@kernel
def plus(a: Vector, factor: float, b: Vector) -> Vector:
    """a + factor b."""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@kernel
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@kernel
def unit(a: Vector) -> Vector:
    scale = 1 / math.sqrt(dot(a, a))
    return scale * a[0], scale * a[1], scale * a[2]


@kernel
def basis(k: int) -> Vector:
    return 1.0 * (k == 0), 1.0 * (k == 1), 1.0 * (k == 2)


@kernel
def times(m: np.ndarray, a: Vector) -> Vector:
    """M a."""
    return (
        m[0, 0] * a[0] + m[0, 1] * a[1] + m[0, 2] * a[2],
        m[1, 0] * a[0] + m[1, 1] * a[1] + m[1, 2] * a[2],
        m[2, 0] * a[0] + m[2, 1] * a[1] + m[2, 2] * a[2],
    )


@kernel
def transposed_times(m: np.ndarray, a: Vector) -> Vector:
    """M^T a."""
    return (
        m[0, 0] * a[0] + m[1, 0] * a[1] + m[2, 0] * a[2],
        m[0, 1] * a[0] + m[1, 1] * a[1] + m[2, 1] * a[2],
        m[0, 2] * a[0] + m[1, 2] * a[1] + m[2, 2] * a[2],
    )
