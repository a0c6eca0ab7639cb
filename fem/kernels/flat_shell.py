"""The element in its own axes: from local displacements d (4, 6) to local forces f, and their changes.

The strains are e = B d and the forces f = B^T s, but B is never formed. A bilinear field is a plane plus the
hourglass mode xi eta, so ten `Measures` give the strains at all four Gauss points. Each point adds the same
second-order membrane strain, c = Q(e, e) / 2, which has two parts:

- bowing, the mean of w,i w,j / 2, because a bent element is longer than its chord;
- minus half the square of the mean strain, which makes that strain logarithmic, as true stress needs.

A fibre at height z moves by (z ry, -z rx), and the slopes are w,x = -ry and w,y = rx.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from fem.kernels.arrays import GAUSS_POINTS
from fem.kernels.compiler import inlined
from fem.kernels.lanes import Lanes, spread, zero
from fem.kernels.vectors import Vector, add, dot, minus, plus, read, scaled

U, V, W, RX, RY, RZ = range(6)

# Each node's weights xi / sqrt(3), eta / sqrt(3) and xi eta / 3, over four. The squares of the three weighted
# sums of a field's nodal values add up to its variance over the element.
_A, _B = 1 / (4 * math.sqrt(3)), 1 / 12
_VARIATION = ((-_A, -_A, _B), (_A, -_A, -_B), (_A, _A, _B), (-_A, _A, -_B))


class Measures(NamedTuple):
    """What the strains depend on. Each is linear in d."""

    stretch: Vector  # the membrane strain at the centre, which is also its mean
    curvature: Vector  # at the centre
    hourglass: tuple[Lanes, Lanes, Lanes, Lanes]  # of u, v, ry and -rx
    slope_x: Vector  # the variation of w,x
    slope_y: Vector


@inlined
def offset_displacement(block: Any, d: np.ndarray) -> None:
    """From the nodes of a warped element to its mean plane, along rigid offsets."""
    for i in range(4):
        d[i, U] -= block.corners[i, 2] * d[i, RY]
        d[i, V] += block.corners[i, 2] * d[i, RX]


@inlined
def offset_force(block: Any, f: np.ndarray) -> None:
    """From the mean plane back to the nodes."""
    for i in range(4):
        f[i, RY] -= block.corners[i, 2] * f[i, U]
        f[i, RX] += block.corners[i, 2] * f[i, V]


@inlined
def measure(block: Any, d: np.ndarray) -> Measures:
    u = v = rx = ry = slope_x = slope_y = zero()
    for i in range(4):
        weights = read(block.gradients[i], 0)
        u, v = plus(u, d[i, U], weights), plus(v, d[i, V], weights)
        rx, ry = plus(rx, d[i, RX], weights), plus(ry, d[i, RY], weights)
        slope_x, slope_y = plus(slope_x, -d[i, RY], _VARIATION[i]), plus(slope_y, d[i, RX], _VARIATION[i])
    stretch, curvature = (u[0], v[1], u[1] + v[0]), (ry[0], -rx[1], ry[1] - rx[0])
    return Measures(stretch, curvature, (u[2], v[2], ry[2], -rx[2]), slope_x, slope_y)


@inlined
def second_order(a: Measures, b: Measures) -> Vector:
    """Q(a, b), which is symmetric: the strain is Q(e, e) / 2, and its change Q(e, de)."""
    m, n = a.stretch, b.stretch
    twist = dot(a.slope_x, b.slope_y) + dot(a.slope_y, b.slope_x)
    return (
        dot(a.slope_x, b.slope_x) - m[0] * n[0] - m[2] * n[2] / 4,
        dot(a.slope_y, b.slope_y) - m[1] * n[1] - m[2] * n[2] / 4,
        twist - ((m[0] + m[1]) * n[2] + m[2] * (n[0] + n[1])) / 2,
    )


@inlined
def point_strains(block: Any, point: int, e: Measures, c: Vector) -> tuple[Vector, Vector]:
    """The membrane strain, with its second-order part `c`, and the curvature at a Gauss point."""
    u, v, along_x, along_y = e.hourglass
    modes, hx, hy = (
        block.hourglass_strains[point],
        block.hourglass_slopes[point, 0],
        block.hourglass_slopes[point, 1],
    )
    strain = plus(plus(add(e.stretch, c), u, read(modes[0], 0)), v, read(modes[1], 0))
    return strain, add(e.curvature, (hx * along_x, hy * along_y, hy * along_x + hx * along_y))


@inlined
def gather_resultants(block: Any, resultants: np.ndarray) -> Measures:
    """The work conjugates of the measures, from N and M times the area at each Gauss point."""
    membrane = bending = zero()
    u = v = along_x = along_y = spread(0.0)
    for point in range(GAUSS_POINTS):
        N, M = read(resultants[point], 0), read(resultants[point], 3)
        modes, hx, hy = (
            block.hourglass_strains[point],
            block.hourglass_slopes[point, 0],
            block.hourglass_slopes[point, 1],
        )
        membrane, bending = add(membrane, N), add(bending, M)
        u, v = u + dot(N, read(modes[0], 0)), v + dot(N, read(modes[1], 0))
        along_x, along_y = along_x + hx * M[0] + hy * M[2], along_y + hy * M[1] + hx * M[2]
    return Measures(membrane, bending, (u, v, along_x, along_y), zero(), zero())


@inlined
def with_second_order(s: Measures, N: Vector, e: Measures) -> Measures:
    """s + N . Q(e, ): the conjugates, with the work of the membrane force N on the second-order strain."""
    m = e.stretch
    lost = (
        N[0] * m[0] + N[2] * m[2] / 2,
        N[1] * m[1] + N[2] * m[2] / 2,
        (N[0] + N[1]) * m[2] / 4 + N[2] * (m[0] + m[1]) / 2,
    )
    slope_x = plus(plus(s.slope_x, N[0], e.slope_x), N[2], e.slope_y)
    slope_y = plus(plus(s.slope_y, N[1], e.slope_y), N[2], e.slope_x)
    return Measures(minus(s.stretch, lost), s.curvature, s.hourglass, slope_x, slope_y)


@inlined
def set_forces(block: Any, s: Measures, f: np.ndarray) -> None:
    """f = B^T s, the transpose of `measure`."""
    N, M, (u, v, along_x, along_y) = s.stretch, s.curvature, s.hourglass
    for i in range(4):
        weights = read(block.gradients[i], 0)
        f[i, U], f[i, V] = dot(weights, (N[0], N[2], u)), dot(weights, (N[2], N[1], v))
        f[i, RX] = dot(s.slope_y, _VARIATION[i]) - dot(weights, (M[2], M[1], along_y))
        f[i, RY] = dot(weights, (M[0], M[2], along_x)) - dot(s.slope_x, _VARIATION[i])
        f[i, W] = f[i, RZ] = spread(0.0)


@inlined
def _half_edge(block: Any, i: int) -> tuple[Lanes, Lanes]:
    j = (i + 1) % 4
    return (block.corners[j, 0] - block.corners[i, 0]) / 2, (block.corners[j, 1] - block.corners[i, 1]) / 2


@inlined
def _edge_shear(block: Any, d: np.ndarray, i: int) -> Lanes:
    """The transverse shear at the middle of the edge from node i to the next, times the edge's length."""
    j, (dx, dy) = (i + 1) % 4, _half_edge(block, i)
    return d[j, W] - d[i, W] + dx * (d[i, RY] + d[j, RY]) - dy * (d[i, RX] + d[j, RX])


@inlined
def add_shear_forces(block: Any, d: np.ndarray, f: np.ndarray) -> None:
    """Elastic transverse shear by MITC4 (Dvorkin and Bathe 1984, Eng. Comput. 1, 77)."""
    a, b, c, e = (
        _edge_shear(block, d, 0),
        _edge_shear(block, d, 1),
        _edge_shear(block, d, 2),
        _edge_shear(block, d, 3),
    )
    for i in range(4):
        k, j, (dx, dy) = block.shear_stiffness[i], (i + 1) % 4, _half_edge(block, i)
        force = k[0] * a + k[1] * b + k[2] * c + k[3] * e
        f[i, W], f[i, RX], f[i, RY] = f[i, W] - force, f[i, RX] - dy * force, f[i, RY] + dx * force
        f[j, W], f[j, RX], f[j, RY] = f[j, W] + force, f[j, RX] - dy * force, f[j, RY] + dx * force


@inlined
def add_drilling_forces(block: Any, d: np.ndarray, f: np.ndarray) -> None:
    """Springs on rz's variation, and on the mean of rz - (v,x - u,y)/2 (Hughes and Brezzi 1989, CMAME 72)."""
    slip, variation = spread(0.0), zero()
    for i in range(4):
        slip += d[i, RZ] / 4 + (block.gradients[i, 1] * d[i, U] - block.gradients[i, 0] * d[i, V]) / 2
        variation = plus(variation, d[i, RZ], _VARIATION[i])
    moment, moments = block.drilling_stiffness[0] * slip, scaled(block.drilling_stiffness[1], variation)
    for i in range(4):
        f[i, U] += block.gradients[i, 1] * moment / 2
        f[i, V] -= block.gradients[i, 0] * moment / 2
        f[i, RZ] += moment / 4 + dot(moments, _VARIATION[i])
