"""What the explicit kernels need beyond `fem.kernels.vectors`: nodes' fields, and a quad's modes."""

import numpy as np

from fem.kernels.compiler import inlined
from fem.kernels.vectors import Vector, add, dot, minus, plus, scaled

Quad = tuple[Vector, Vector, Vector, Vector]
Axes = tuple[Vector, Vector, Vector]


@inlined
def vector(array: np.ndarray) -> Vector:
    return np.float64(array[0]), np.float64(array[1]), np.float64(array[2])


@inlined
def store(array: np.ndarray, a: Vector) -> None:
    array[0], array[1], array[2] = a


@inlined
def accumulate(array: np.ndarray, factor: float, a: Vector) -> None:
    store(array, plus(vector(array), factor, a))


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
def corner_forces(axes: Axes, local: Quad) -> Quad:
    """The corner forces that do the same work as these forces on the modes: the transpose of `modes`."""
    mean, xi = to_global(axes, scaled(0.25, local[0])), to_global(axes, scaled(0.25, local[1]))
    eta, twist = to_global(axes, scaled(0.25, local[2])), to_global(axes, scaled(0.25, local[3]))
    first, second, rising, falling = add(mean, twist), minus(mean, twist), add(xi, eta), minus(xi, eta)
    return minus(first, rising), add(second, falling), add(first, rising), minus(second, falling)
