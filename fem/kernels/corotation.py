"""The axes that ride with an element, and the way through them to global forces and stiffness.

The framework is that of Nour-Omid and Rankin (1991), CMAME 93, 353-384. The axes are the polar rotation at
the element's centre, so they do not depend on how its nodes are numbered. With G the spin of the axes and S
the nodal motion of a rigid spin, P = I - S G strips a change of its rigid part. docs/theory.md has the
derivation.

The exact second derivative of the element's energy is P^T (H^T K H + sym(L)) P + G^T F + F^T G + G^T A G.
It is applied to one small motion at a time: `strip_motion`, the flat element's K, then `balance_response`.
"""

from typing import Any

import numpy as np

from fem.kernels.compiler import inlined
from fem.kernels.lanes import Lanes, gather, zero
from fem.kernels.rotations import moment_correction, rotation_jacobian, rotation_vector
from fem.kernels.vectors import (
    Vector,
    add,
    add_to,
    basis,
    column,
    cross,
    dot,
    lever,
    minus,
    plus,
    read,
    times,
    transposed_times,
    unit,
    write,
)


@inlined
def place_axes(block: Any, positions: np.ndarray, work: Any) -> None:
    """With a = dx/dX and b = dx/dY at the centre, e3 lies along a x b and e1 along a + b x e3."""
    a = b = centre = zero()
    for i in range(4):
        x = gather(positions, block.nodes[i], 0, 3)
        write(work.corners[i], 0, x)
        a, b = plus(a, block.gradients[i, 0], x), plus(b, block.gradients[i, 1], x)
        centre = plus(centre, 0.25, x)
    e3 = unit(cross(a, b))
    e1 = unit(add(a, cross(b, e3)))
    e2 = cross(e3, e1)
    write(work.axes[0], 0, e1)
    write(work.axes[1], 0, e2)
    write(work.axes[2], 0, e3)
    for i in range(4):
        write(work.corners[i], 0, times(work.axes, minus(read(work.corners[i], 0), centre)))
    _spin_of_axes(block.gradients, dot(a, e1), dot(b, e2), dot(a, e2), work.spin)


@inlined
def _spin_of_axes(gradients: np.ndarray, U11: Lanes, U22: Lanes, U12: Lanes, G: np.ndarray) -> None:
    """G, which keeps e3 normal to a and b, and the stretch U symmetric. Its other entries are always zero."""
    over_determinant, over_trace = 1 / (U11 * U22 - U12 * U12), 1 / (U11 + U22)
    for i in range(4):
        Nx, Ny = gradients[i, 0], gradients[i, 1]
        G[i, 0, 2] = (U11 * Ny - U12 * Nx) * over_determinant
        G[i, 1, 2] = (U12 * Ny - U22 * Nx) * over_determinant
        G[i, 2, 0], G[i, 2, 1] = -Ny * over_trace, Nx * over_trace


@inlined
def _times_spin(G: np.ndarray, a: Vector) -> Vector:
    """G a, for one node's part of G."""
    return G[0, 2] * a[2], G[1, 2] * a[2], G[2, 0] * a[0] + G[2, 1] * a[1]


@inlined
def _transposed_spin(G: np.ndarray, a: Vector) -> Vector:
    return G[2, 0] * a[2], G[2, 1] * a[2], G[0, 2] * a[0] + G[1, 2] * a[1]


@inlined
def deform(block: Any, rotations: np.ndarray, work: Any) -> None:
    """What is left once the axes E have moved: each node's x - X, and its rotation log(E R E0^T)."""
    first_x, first_y = read(block.axes[0], 0), read(block.axes[1], 0)
    for i in range(4):
        node = block.nodes[i]
        R = gather(rotations, node, 0, 3), gather(rotations, node, 3, 3), gather(rotations, node, 6, 3)
        x = times(work.axes, (dot(R[0], first_x), dot(R[1], first_x), dot(R[2], first_x)))
        y = times(work.axes, (dot(R[0], first_y), dot(R[1], first_y), dot(R[2], first_y)))
        theta = rotation_vector(x, y)
        write(work.displacement[i], 0, minus(read(work.corners[i], 0), read(block.corners[i], 0)))
        write(work.displacement[i], 3, theta)
        rotation_jacobian(theta, work.jacobians[i])


@inlined
def balance(work: Any) -> None:
    """P^T H^T f: nodal forces that are in equilibrium on the deformed element."""
    unbalanced = zero()
    for i in range(4):
        moment = transposed_times(work.jacobians[i], read(work.force[i], 3))
        write(work.balanced[i], 3, moment)
        unbalanced = add(add(unbalanced, moment), cross(read(work.corners[i], 0), read(work.force[i], 0)))
    for i in range(4):
        write(work.balanced[i], 0, minus(read(work.force[i], 0), _transposed_spin(work.spin[i], unbalanced)))


@inlined
def prepare_tangent(work: Any) -> None:
    """sym(L) at each node, and A = the sum of sym(n x^T) - (n . x) I over the balanced forces n."""
    for i in range(4):
        L, theta, moment = work.corrections[i], read(work.displacement[i], 3), read(work.force[i], 3)
        for j in range(3):
            write(L[j], 0, moment_correction(theta, moment, column(work.jacobians[i], j)))
        L[0, 1] = L[1, 0] = (L[0, 1] + L[1, 0]) / 2
        L[0, 2] = L[2, 0] = (L[0, 2] + L[2, 0]) / 2
        L[1, 2] = L[2, 1] = (L[1, 2] + L[2, 1]) / 2
    for j in range(3):
        total = zero()
        for i in range(4):
            total = add(total, lever(read(work.balanced[i], 0), read(work.corners[i], 0), basis(j)))
        write(work.levers[j], 0, total)


@inlined
def strip_motion(work: Any) -> Vector:
    """change = H P motion. Returns the spin of the axes, G motion."""
    spin = zero()
    for i in range(4):
        spin = add(spin, _times_spin(work.spin[i], read(work.motion[i], 0)))
    for i in range(4):
        write(work.change[i], 0, minus(read(work.motion[i], 0), cross(spin, read(work.corners[i], 0))))
        write(work.change[i], 3, times(work.jacobians[i], minus(read(work.motion[i], 3), spin)))
    return spin


@inlined
def balance_response(work: Any, spin: Vector) -> None:
    """From the flat element's `response` to that of the balanced forces n and moments m.

    F has [n] at each translation and [m]/2 at each spin.
    """
    turning = times(work.levers, spin)  # all that G^T acts on
    for i in range(4):
        n, m = read(work.balanced[i], 0), read(work.balanced[i], 3)
        move, turn = read(work.motion[i], 0), read(work.motion[i], 3)
        moment = transposed_times(work.jacobians[i], read(work.response[i], 3))
        moment = add(moment, times(work.corrections[i], minus(turn, spin)))
        turning = minus(turning, add(moment, cross(read(work.corners[i], 0), read(work.response[i], 0))))
        turning = plus(add(turning, cross(n, move)), 0.5, cross(m, turn))
        write(work.response[i], 3, plus(moment, 0.5, cross(spin, m)))
    for i in range(4):
        swing = cross(spin, read(work.balanced[i], 0))
        add_to(work.response[i], 0, add(swing, _transposed_spin(work.spin[i], turning)))
