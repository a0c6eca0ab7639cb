"""A one-point shell's strains from its corners' motion, and its corners' forces from its stresses.

The surface is x = x0 + a xi + b eta + h xi eta, and every other field has the same four modes. A warped
element is joined to its mean plane by rigid links of length h_z. With the rotations written as the normal's
displacement, beta = (theta_y, -theta_x), a fibre at height z moves by u + z beta.
Belytschko, Lin and Tsay (1984), with the assumed transverse shear of Dvorkin and Bathe (1984).
"""

import math
from typing import Any, NamedTuple

from fem.explicit.kernels.algebra import Axes, Quad, corner_forces, to_local
from fem.kernels.compiler import inlined
from fem.kernels.lanes import Lanes
from fem.kernels.vectors import Vector, cross, plus, scaled, unit


class Shape(NamedTuple):
    """An element's own axes, and a, b and h in them."""

    axes: Axes
    a: Vector
    b: Vector
    h: Vector
    over_j: Lanes  # 1 / the Jacobian
    over_a: Lanes  # 1 / |a|
    over_b: Lanes


class Strains(NamedTuple):
    """Those of one step. The last three go with the block's stresses of the same names."""

    stretch: Vector
    curvature: Vector
    shear: tuple[Lanes, Lanes]
    shear_gradient: tuple[Lanes, Lanes]
    hourglass: tuple[Lanes, Lanes, Lanes, Lanes, Lanes]


@inlined
def find_shape(block: Any, position: Quad) -> Shape:
    """The normal at the centre, and in-plane axes that turn as a rectangle's polar decomposition does."""
    _, a, b, h = position
    normal = unit(cross(a, b))
    first = unit(plus(a, block.aspect, cross(b, normal)))
    axes = first, cross(normal, first), normal
    a, b, h = to_local(axes, a), to_local(axes, b), to_local(axes, h)
    over_a, over_b = 1 / math.sqrt(_flat_dot(a, a)), 1 / math.sqrt(_flat_dot(b, b))
    return Shape(axes, a, b, h, 1 / (a[0] * b[1] - a[1] * b[0]), over_a, over_b)


@inlined
def find_strains(block: Any, shape: Shape, translation: Quad, rotation: Quad) -> Strains:
    """The strains of one step, on the shape at its end, from the modes of its motion.

    The membrane strain is Almansi's, sym G - G^T G / 2 for a displacement gradient G, so that a finite
    rotation leaves none. The hourglass strains are the stretch of each pair of sides against the other, which
    is exact for a rectangle in pure bending (Pian and Sumihara 1984).
    """
    axes, a, b, h, over_j, over_a, over_b = shape
    _, u_xi, u_eta, u_h = translation
    turn, turn_xi, turn_eta, turn_h = rotation
    turn = to_local(axes, turn)
    beta, beta_xi = _beta(turn), _beta(to_local(axes, turn_xi))
    beta_eta, beta_h = _beta(to_local(axes, turn_eta)), _beta(to_local(axes, turn_h))
    u_xi, u_eta = plus(to_local(axes, u_xi), -h[2], beta_eta), plus(to_local(axes, u_eta), -h[2], beta_xi)
    u_h = plus(to_local(axes, u_h), -h[2], beta)

    u_x, u_y = _gradient(a, b, over_j, u_xi, u_eta)
    beta_x, beta_y = _gradient(a, b, over_j, beta_xi, beta_eta)
    curvature = beta_x[0], beta_y[1], beta_y[0] + beta_x[1]

    tilt = plus(beta, 0.5 * turn[2], (turn[0], turn[1], 0.0))  # a finite rotation leaves no shear either
    along_a = u_xi[2] + _flat_dot(tilt, a) + _flat_dot(beta_eta, h)
    along_b = u_eta[2] + _flat_dot(tilt, b) + _flat_dot(beta_xi, h)
    shear = (b[1] * along_a - a[1] * along_b) * over_j, (a[0] * along_b - b[0] * along_a) * over_j
    twist = u_h[2] + _flat_dot(tilt, h)
    gradient = (twist + _flat_dot(beta_eta, a)) * over_a, (twist + _flat_dot(beta_xi, b)) * over_b

    membrane = plus(plus(u_h, -h[0], u_x), -h[1], u_y)
    bending = scaled(block.thickness / 2, plus(plus(beta_h, -h[0], beta_x), -h[1], beta_y))
    hourglass = (
        _flat_dot(membrane, a) * over_a * over_a,
        _flat_dot(membrane, b) * over_b * over_b,
        _flat_dot(bending, a) * over_a * over_a,
        _flat_dot(bending, b) * over_b * over_b,
        turn[2] - (u_x[1] - u_y[0]) / 2,
    )
    return Strains(_almansi(u_x, u_y), curvature, shear, gradient, hourglass)


@inlined
def find_forces(block: Any, shape: Shape, mean_stress: Vector, bending_stress: Vector) -> tuple[Quad, Quad]:
    """Corner forces and moments, by virtual work: the transpose of the linear part of `find_strains`."""
    axes, a, b, h, over_j, over_a, over_b = shape
    t = block.thickness
    t4 = 4 * t * block.used  # the volume over the Jacobian
    volume = t4 * (a[0] * b[1] - a[1] * b[0])
    dual_a, dual_b = scaled(over_a * over_a, a), scaled(over_b * over_b, b)

    stress = block.hourglass
    f_h = scaled(volume / 3, plus(scaled(stress[0], dual_a), stress[1], dual_b))
    m_h = scaled(volume * t / 18, plus(scaled(stress[2], dual_a), stress[3], dual_b))
    drill = volume * stress[4]
    f_xi, f_eta = _on_modes(a, b, h, over_j, scaled(volume, mean_stress), drill, f_h)
    m_xi, m_eta = _on_modes(a, b, h, over_j, scaled(volume * t, bending_stress), 0.0, m_h)

    along_a = t4 * (block.shear[0] * b[1] - block.shear[1] * b[0])
    along_b = t4 * (block.shear[1] * a[0] - block.shear[0] * a[1])
    edge_a = volume / 3 * block.shear_gradient[0] * over_a
    edge_b = volume / 3 * block.shear_gradient[1] * over_b
    m_0 = plus(plus(plus(scaled(along_a, a), along_b, b), edge_a + edge_b, h), -h[2], f_h)
    m_xi = plus(plus(plus(m_xi, along_b, h), edge_b, b), -h[2], f_eta)
    m_eta = plus(plus(plus(m_eta, along_a, h), edge_a, a), -h[2], f_xi)

    f_xi, f_eta = (f_xi[0], f_xi[1], along_a), (f_eta[0], f_eta[1], along_b)
    forces = (0.0, 0.0, 0.0), f_xi, f_eta, (f_h[0], f_h[1], edge_a + edge_b)
    moments = (-m_0[1], m_0[0], drill), _moment(m_xi), _moment(m_eta), _moment(m_h)
    return corner_forces(axes, forces), corner_forces(axes, moments)


@inlined
def _flat_dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1]


@inlined
def _beta(turn: Vector) -> Vector:
    return turn[1], -turn[0], 0.0


@inlined
def _moment(on_beta: Vector) -> Vector:
    return -on_beta[1], on_beta[0], 0.0


@inlined
def _gradient(a: Vector, b: Vector, over_j: float, by_xi: Vector, by_eta: Vector) -> tuple[Vector, Vector]:
    """A field's slopes along x and y, at the centre."""
    return (
        plus(scaled(b[1] * over_j, by_xi), -a[1] * over_j, by_eta),
        plus(scaled(a[0] * over_j, by_eta), -b[0] * over_j, by_xi),
    )


@inlined
def _almansi(u_x: Vector, u_y: Vector) -> Vector:
    return (
        u_x[0] - (_flat_dot(u_x, u_x) + u_x[2] * u_x[2]) / 2,
        u_y[1] - (_flat_dot(u_y, u_y) + u_y[2] * u_y[2]) / 2,
        u_x[1] + u_y[0] - _flat_dot(u_x, u_y) - u_x[2] * u_y[2],
    )


@inlined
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
