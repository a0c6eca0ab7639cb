"""The element in its own axes: from local displacements to local forces and stiffness.

Its measures are e = B d (see `arrays`). Every Gauss point adds the same second-order membrane strain,
c_a = q^T Q_a q / 2, where q is the last nine measures. It has two parts:

- bowing, the mean of w,i w,j / 2, because a bent element is longer than its chord;
- minus half the square of the mean strain, which makes that strain logarithmic, as true stress needs.
"""

import numpy as np

from fem.kernels.arrays import (
    FIRST_SLOPE,
    FIRST_SPRING,
    GAUSS_POINTS,
    MEASURES,
    QUADRATIC,
    Elements,
    Scratch,
    Steels,
)
from fem.kernels.compiler import kernel
from fem.kernels.rows import add_row, dot_rows
from fem.kernels.section import integrate_section
from fem.kernels.vectors import Vector, dot, plus, read, write

# The entries of the symmetric forms Q_a that are not zero, as (a, row, column, value).
_Q = (
    *((0, x, x, 1.0) for x in range(3)),
    *((1, y, y, 1.0) for y in range(3, 6)),
    *((2, i, (i + 3) % 6, 1.0) for i in range(6)),
    (0, 6, 6, -1.0), (0, 8, 8, -0.25), (1, 7, 7, -1.0), (1, 8, 8, -0.25),
    (2, 6, 8, -0.5), (2, 8, 6, -0.5), (2, 7, 8, -0.5), (2, 8, 7, -0.5),
)  # fmt: skip


@kernel
def measure(B: np.ndarray, displacement: np.ndarray, strains: np.ndarray) -> None:
    """e = B d."""
    for row in range(MEASURES):
        strains[row] = dot_rows(B[row], displacement)


@kernel
def second_order_strain(strains: np.ndarray, slopes: np.ndarray) -> Vector:
    """c, with its derivatives Q_a q left in `slopes`."""
    slopes[:] = 0.0
    for a, i, j, value in _Q:
        slopes[a, i] += value * strains[FIRST_SLOPE + j]
    c = (0.0, 0.0, 0.0)
    for i in range(QUADRATIC):
        c = plus(c, strains[FIRST_SLOPE + i] / 2, (slopes[0, i], slopes[1, i], slopes[2, i]))
    return c


@kernel
def local_force(
    elements: Elements,
    steels: Steels,
    e: int,
    second_order: Vector,
    old: np.ndarray,
    new: np.ndarray,
    work: Scratch,
    with_tangent: bool,
) -> tuple[Vector, float]:
    """f = B^T s. Returns N integrated over the element, and the largest squared von Mises stress."""
    strains, stresses, zero = work.strains, work.stresses, (0.0, 0.0, 0.0)
    material, t = elements.material[e], elements.thickness[e]
    membrane, largest = zero, 0.0
    for point in range(GAUSS_POINTS):
        strain, curvature = plus(read(strains, 6 * point), 1.0, second_order), read(strains, 6 * point + 3)
        N, M, mises = integrate_section(
            steels, material, t, strain, curvature, old[point], new[point], work.sections[point], with_tangent
        )
        area = elements.areas[e, point]
        write(stresses, 6 * point, plus(zero, area, N))
        write(stresses, 6 * point + 3, plus(zero, area, M))
        membrane, largest = plus(membrane, area, N), max(largest, mises)
    for row in range(FIRST_SPRING, FIRST_SLOPE):
        stresses[row] = strains[row]
    for i in range(QUADRATIC):
        stresses[FIRST_SLOPE + i] = dot(membrane, (work.slopes[0, i], work.slopes[1, i], work.slopes[2, i]))
    work.force[:] = 0.0
    for row in range(MEASURES):
        add_row(work.force, stresses[row], elements.measures[e, row])
    return membrane, largest


@kernel
def _add_outer(K: np.ndarray, factor: float, left: np.ndarray, right: np.ndarray) -> None:
    for i in range(24):
        add_row(K[i], factor * left[i], right)


@kernel
def add_stress_stiffness(B: np.ndarray, membrane: Vector, K: np.ndarray) -> None:
    """K += Bq^T (N . Q) Bq: the work of the membrane forces on the second-order strain."""
    for a, i, j, value in _Q:
        _add_outer(K, value * membrane[a], B[FIRST_SLOPE + i], B[FIRST_SLOPE + j])


@kernel
def add_material_stiffness(B: np.ndarray, areas: np.ndarray, work: Scratch) -> None:
    """K += the springs, and the sum over Gauss points of area b^T D b, where b includes dc/dd."""
    K, b, Db = work.stiffness, work.rows, work.rows[6]
    for row in range(FIRST_SPRING, FIRST_SLOPE):
        _add_outer(K, 1.0, B[row], B[row])
    for point in range(GAUSS_POINTS):
        b[:6] = 0.0
        for a in range(6):
            add_row(b[a], 1.0, B[6 * point + a])
        for a in range(3):
            for i in range(QUADRATIC):
                if work.slopes[a, i] != 0:
                    add_row(b[a], work.slopes[a, i], B[FIRST_SLOPE + i])
        for a in range(6):
            Db[:] = 0.0
            for c in range(6):
                add_row(Db, work.sections[point, a, c], b[c])
            _add_outer(K, areas[point], b[a], Db)
