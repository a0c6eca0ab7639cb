"""A one-point shell's strains from its corners' motion, and its corners' forces from its stresses.

The surface is x = x0 + a xi + b eta + h xi eta, and every other field has the same four modes. A warped
element is joined to its mean plane by rigid links of length h_z. With the rotations written as the normal's
displacement, beta = (theta_y, -theta_x), a fibre at height z moves by u + z beta.
Belytschko, Lin and Tsay (1984), with the assumed transverse shear of Dvorkin and Bathe (1984).
"""

import math
from typing import Any

from fem.explicit.kernels.algebra import (
    Axes,
    lane,
    lane_modes,
    row,
    set_corner_forces,
    set_lane,
    set_row,
    to_local,
)
from fem.explicit.kernels.layout import LANES
from fem.kernels.compiler import kernel
from fem.kernels.vectors import Vector, cross, plus, scaled, unit


@kernel
def find_axes(block: Any, work: Any) -> None:
    """The normal at the centre, and in-plane axes that turn as a rectangle's polar decomposition does."""
    for i in range(LANES):
        _, a, b, h = lane_modes(work.position, i)
        normal = unit(cross(a, b))
        first = unit(plus(a, block.aspect[i], cross(b, normal)))
        axes = first, cross(normal, first), normal
        a, b, h = to_local(axes, a), to_local(axes, b), to_local(axes, h)
        for k, (axis, side) in enumerate(((axes[0], a), (axes[1], b), (axes[2], h))):
            set_row(work.axes, k, i, axis)
            set_row(work.shape, k, i, side)
        jacobian = a[0] * b[1] - a[1] * b[0]
        length_a, length_b = math.sqrt(_flat_dot(a, a)), math.sqrt(_flat_dot(b, b))
        inverse = 1 / (jacobian * length_a * length_b)
        work.inverse_jacobian[i] = inverse * length_a * length_b
        work.inverse_sides[0, i] = inverse * jacobian * length_b
        work.inverse_sides[1, i] = inverse * jacobian * length_a


@kernel
def find_strains(block: Any, work: Any) -> None:
    """The strains of one step, on the shape at its end.

    The membrane strain is Almansi's, sym G - G^T G / 2 for a displacement gradient G, so that a finite
    rotation leaves none. The hourglass strains are the stretch of each pair of sides against the other, which
    is exact for a rectangle in pure bending (Pian and Sumihara 1984).
    """
    for i in range(LANES):
        axes = _axes(work, i)
        a, b, h = row(work.shape, 0, i), row(work.shape, 1, i), row(work.shape, 2, i)
        over_a, over_b = work.inverse_sides[0, i], work.inverse_sides[1, i]
        _, u_xi, u_eta, u_h = lane_modes(work.translation, i)
        turn, turn_xi, turn_eta, turn_h = lane_modes(work.rotation, i)
        turn = to_local(axes, turn)
        beta, beta_xi = _beta(turn), _beta(to_local(axes, turn_xi))
        beta_eta, beta_h = _beta(to_local(axes, turn_eta)), _beta(to_local(axes, turn_h))
        u_xi, u_eta = plus(to_local(axes, u_xi), -h[2], beta_eta), plus(to_local(axes, u_eta), -h[2], beta_xi)
        u_h = plus(to_local(axes, u_h), -h[2], beta)

        u_x, u_y = _gradient(a, b, work.inverse_jacobian[i], u_xi, u_eta)
        beta_x, beta_y = _gradient(a, b, work.inverse_jacobian[i], beta_xi, beta_eta)
        set_lane(work.stretch, i, _almansi(u_x, u_y))
        set_lane(work.curvature, i, (beta_x[0], beta_y[1], beta_y[0] + beta_x[1]))

        beta = plus(beta, 0.5 * turn[2], (turn[0], turn[1], 0.0))  # a finite rotation leaves no shear either
        along_a = u_xi[2] + _flat_dot(beta, a) + _flat_dot(beta_eta, h)
        along_b = u_eta[2] + _flat_dot(beta, b) + _flat_dot(beta_xi, h)
        work.shear[0, i] = (b[1] * along_a - a[1] * along_b) * work.inverse_jacobian[i]
        work.shear[1, i] = (a[0] * along_b - b[0] * along_a) * work.inverse_jacobian[i]
        twist = u_h[2] + _flat_dot(beta, h)
        work.shear_gradient[0, i] = (twist + _flat_dot(beta_eta, a)) * over_a
        work.shear_gradient[1, i] = (twist + _flat_dot(beta_xi, b)) * over_b

        membrane = plus(plus(u_h, -h[0], u_x), -h[1], u_y)
        bending = scaled(block.thickness[i] / 2, plus(plus(beta_h, -h[0], beta_x), -h[1], beta_y))
        work.hourglass[0, i] = _flat_dot(membrane, a) * over_a * over_a
        work.hourglass[1, i] = _flat_dot(membrane, b) * over_b * over_b
        work.hourglass[2, i] = _flat_dot(bending, a) * over_a * over_a
        work.hourglass[3, i] = _flat_dot(bending, b) * over_b * over_b
        work.hourglass[4, i] = turn[2] - (u_x[1] - u_y[0]) / 2


@kernel
def find_forces(block: Any, work: Any) -> None:
    """Corner forces and moments, by virtual work: the transpose of the linear part of `find_strains`."""
    for i in range(LANES):
        axes = _axes(work, i)
        a, b, h = row(work.shape, 0, i), row(work.shape, 1, i), row(work.shape, 2, i)
        over_a, over_b, t = work.inverse_sides[0, i], work.inverse_sides[1, i], block.thickness[i]
        t4 = 4 * t * block.used[i]  # the volume over the Jacobian
        volume = t4 * (a[0] * b[1] - a[1] * b[0])
        flat_a, flat_b = (a[0], a[1], 0.0), (b[0], b[1], 0.0)
        dual_a, dual_b = scaled(over_a * over_a, flat_a), scaled(over_b * over_b, flat_b)

        stress = block.hourglass
        f_h = scaled(volume / 3, plus(scaled(stress[0, i], dual_a), stress[1, i], dual_b))
        m_h = scaled(volume * t / 18, plus(scaled(stress[2, i], dual_a), stress[3, i], dual_b))
        drill, over_j = volume * stress[4, i], work.inverse_jacobian[i]
        f_xi, f_eta = _on_modes(a, b, h, over_j, scaled(volume, lane(work.mean_stress, i)), drill, f_h)
        m_xi, m_eta = _on_modes(a, b, h, over_j, scaled(volume * t, lane(work.bending_stress, i)), 0.0, m_h)

        along_a = t4 * (block.shear[0, i] * b[1] - block.shear[1, i] * b[0])
        along_b = t4 * (block.shear[1, i] * a[0] - block.shear[0, i] * a[1])
        edge_a = volume / 3 * block.shear_gradient[0, i] * over_a
        edge_b = volume / 3 * block.shear_gradient[1, i] * over_b
        m_0 = plus(plus(plus(scaled(along_a, a), along_b, b), edge_a + edge_b, h), -h[2], f_h)
        m_xi = plus(plus(plus(m_xi, along_b, h), edge_b, b), -h[2], f_eta)
        m_eta = plus(plus(plus(m_eta, along_a, h), edge_a, a), -h[2], f_xi)

        f_xi, f_eta = (f_xi[0], f_xi[1], along_a), (f_eta[0], f_eta[1], along_b)
        forces = (0.0, 0.0, 0.0), f_xi, f_eta, (f_h[0], f_h[1], edge_a + edge_b)
        moments = (-m_0[1], m_0[0], drill), _moment(m_xi), _moment(m_eta), _moment(m_h)
        set_corner_forces(work.translation, i, axes, forces)
        set_corner_forces(work.rotation, i, axes, moments)


@kernel
def _axes(work: Any, i: int) -> Axes:
    return row(work.axes, 0, i), row(work.axes, 1, i), row(work.axes, 2, i)


@kernel
def _flat_dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1]


@kernel
def _beta(turn: Vector) -> Vector:
    return turn[1], -turn[0], 0.0


@kernel
def _moment(on_beta: Vector) -> Vector:
    return -on_beta[1], on_beta[0], 0.0


@kernel
def _gradient(a: Vector, b: Vector, over_j: float, by_xi: Vector, by_eta: Vector) -> tuple[Vector, Vector]:
    """A field's slopes along x and y, at the centre."""
    return (
        plus(scaled(b[1] * over_j, by_xi), -a[1] * over_j, by_eta),
        plus(scaled(a[0] * over_j, by_eta), -b[0] * over_j, by_xi),
    )


@kernel
def _almansi(u_x: Vector, u_y: Vector) -> Vector:
    return (
        u_x[0] - (_flat_dot(u_x, u_x) + u_x[2] * u_x[2]) / 2,
        u_y[1] - (_flat_dot(u_y, u_y) + u_y[2] * u_y[2]) / 2,
        u_x[1] + u_y[0] - _flat_dot(u_x, u_y) - u_x[2] * u_y[2],
    )


@kernel
def _on_modes(
    a: Vector, b: Vector, h: Vector, over_j: float, resultant: Vector, drill: float, hourglass: Vector
) -> tuple[Vector, Vector]:
    """The forces on the xi and eta modes: the transpose of `_gradient`."""
    on_x = plus((resultant[0], resultant[2] - drill / 2, 0.0), -h[0], hourglass)
    on_y = plus((resultant[2] + drill / 2, resultant[1], 0.0), -h[1], hourglass)
    return (
        plus(scaled(b[1] * over_j, on_x), -b[0] * over_j, on_y),
        plus(scaled(a[0] * over_j, on_y), -a[1] * over_j, on_x),
    )
