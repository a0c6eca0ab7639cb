"""Three-vectors as tuples, which stay in registers. Their entries are plain numbers, or `Lanes`."""

import math

import numpy as np

from fem.kernels.compiler import inlined

Vector = tuple[float, float, float]


@inlined
def read(array: np.ndarray, start: int) -> Vector:
    return array[start], array[start + 1], array[start + 2]


@inlined
def write(array: np.ndarray, start: int, a: Vector) -> None:
    array[start], array[start + 1], array[start + 2] = a


@inlined
def add_to(array: np.ndarray, start: int, a: Vector) -> None:
    write(array, start, add(read(array, start), a))


@inlined
def add(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@inlined
def plus(a: Vector, factor: float, b: Vector) -> Vector:
    """a + factor b."""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@inlined
def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inlined
def scaled(factor: float, a: Vector) -> Vector:
    return factor * a[0], factor * a[1], factor * a[2]


@inlined
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inlined
def unit(a: Vector) -> Vector:
    return scaled(1 / math.sqrt(dot(a, a)), a)


@inlined
def basis(k: int) -> Vector:
    return 1.0 * (k == 0), 1.0 * (k == 1), 1.0 * (k == 2)


@inlined
def column(m: np.ndarray, j: int) -> Vector:
    return m[0, j], m[1, j], m[2, j]


@inlined
def times(m: np.ndarray, a: Vector) -> Vector:
    """M a."""
    return dot(read(m[0], 0), a), dot(read(m[1], 0), a), dot(read(m[2], 0), a)


@inlined
def transposed_times(m: np.ndarray, a: Vector) -> Vector:
    """M^T a."""
    return dot(column(m, 0), a), dot(column(m, 1), a), dot(column(m, 2), a)


@inlined
def lever(force: Vector, arm: Vector, spin: Vector) -> Vector:
    """(sym(f r^T) - (f . r) I) spin. That matrix is the second derivative of f . exp(spin) r."""
    both = plus(scaled(dot(arm, spin) / 2, force), dot(force, spin) / 2, arm)
    return plus(both, -dot(force, arm), spin)
