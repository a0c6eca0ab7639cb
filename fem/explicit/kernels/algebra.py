"""What the explicit kernels need beyond `fem.kernels.vectors`: lanes, and the modes of a quadrilateral."""

import numpy as np

from fem.kernels.compiler import inlined
from fem.kernels.vectors import Vector, dot, minus, plus, scaled

Quad = tuple[Vector, Vector, Vector, Vector]
Axes = tuple[Vector, Vector, Vector]


@inlined
def vector(array: np.ndarray) -> Vector:
    return array[0], array[1], array[2]


@inlined
def store(array: np.ndarray, a: Vector) -> None:
    array[0], array[1], array[2] = a


@inlined
def accumulate(array: np.ndarray, factor: float, a: Vector) -> None:
    store(array, plus(vector(array), factor, a))


@inlined
def lane(field: np.ndarray, i: int) -> Vector:
    return field[0, i], field[1, i], field[2, i]


@inlined
def set_lane(field: np.ndarray, i: int, a: Vector) -> None:
    field[0, i], field[1, i], field[2, i] = a


@inlined
def row(field: np.ndarray, k: int, i: int) -> Vector:
    return field[k, 0, i], field[k, 1, i], field[k, 2, i]


@inlined
def set_row(field: np.ndarray, k: int, i: int, a: Vector) -> None:
    field[k, 0, i], field[k, 1, i], field[k, 2, i] = a


@inlined
def to_local(axes: Axes, a: Vector) -> Vector:
    return dot(axes[0], a), dot(axes[1], a), dot(axes[2], a)


@inlined
def to_global(axes: Axes, a: Vector) -> Vector:
    return plus(plus(scaled(a[0], axes[0]), a[1], axes[1]), a[2], axes[2])


@inlined
def modes(p: Vector, q: Vector, r: Vector, s: Vector) -> Quad:
    """The coefficients of 1, xi, eta and xi eta, in a field with these values at the four corners."""
    rising, falling, first, second = minus(r, p), minus(q, s), plus(p, 1.0, r), plus(q, 1.0, s)
    return (
        scaled(0.25, plus(first, 1.0, second)),
        scaled(0.25, plus(rising, 1.0, falling)),
        scaled(0.25, minus(rising, falling)),
        scaled(0.25, minus(first, second)),
    )


@inlined
def lane_modes(field: np.ndarray, i: int) -> Quad:
    return modes(row(field, 0, i), row(field, 1, i), row(field, 2, i), row(field, 3, i))


@inlined
def set_corner_forces(field: np.ndarray, i: int, axes: Axes, local: Quad) -> None:
    """The corner forces that do the same work as these forces on the modes: the transpose of `modes`."""
    mean, xi = to_global(axes, scaled(0.25, local[0])), to_global(axes, scaled(0.25, local[1]))
    eta, twist = to_global(axes, scaled(0.25, local[2])), to_global(axes, scaled(0.25, local[3]))
    first, second, rising, falling = (
        plus(mean, 1.0, twist),
        minus(mean, twist),
        plus(xi, 1.0, eta),
        minus(xi, eta),
    )
    set_row(field, 0, i, minus(first, rising))
    set_row(field, 1, i, plus(second, 1.0, falling))
    set_row(field, 2, i, plus(first, 1.0, rising))
    set_row(field, 3, i, minus(second, falling))
