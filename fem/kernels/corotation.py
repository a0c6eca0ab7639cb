"""The axes that ride with an element, and the way through them to global forces and stiffness.

The framework is that of Nour-Omid and Rankin (1991), CMAME 93, 353-384. The axes are the polar rotation at
the element's centre, so they do not depend on how its nodes are numbered. With G the spin of the axes and S
the nodal motion of a rigid spin, P = I - S G strips a change of its rigid part. docs/theory.md has the
derivation.
"""

import numpy as np

from fem.kernels.arrays import Elements, Scratch
from fem.kernels.compiler import kernel
from fem.kernels.rotations import local_rotation, moment_correction, rotation_jacobian
from fem.kernels.rows import add_row, dot_rows
from fem.kernels.vectors import basis, cross, dot, plus, read, times, transposed_times, unit, write


@kernel
def place_axes(quad: np.ndarray, gradients: np.ndarray, positions: np.ndarray, work: Scratch) -> None:
    """With a = dx/dX and b = dx/dY at the centre, e3 lies along a x b and e1 along a + b x e3."""
    a = b = centre = (0.0, 0.0, 0.0)
    for i in range(4):
        x = read(positions[quad[i]], 0)
        a, b, centre = plus(a, gradients[0, i], x), plus(b, gradients[1, i], x), plus(centre, 0.25, x)
    e3 = unit(cross(a, b))
    e1 = unit(plus(a, 1.0, cross(b, e3)))
    e2 = cross(e3, e1)
    write(work.axes[0], 0, e1)
    write(work.axes[1], 0, e2)
    write(work.axes[2], 0, e3)
    for i in range(4):
        write(work.corners[i], 0, times(work.axes, plus(read(positions[quad[i]], 0), -1.0, centre)))
    _spin_of_axes(gradients, dot(a, e1), dot(b, e2), dot(a, e2), work.spin)


@kernel
def _spin_of_axes(gradients: np.ndarray, U11: float, U22: float, U12: float, G: np.ndarray) -> None:
    """G, which keeps e3 normal to a and b, and the stretch U symmetric. Its other entries are always zero."""
    determinant, trace = U11 * U22 - U12 * U12, U11 + U22
    for i in range(4):
        Nx, Ny = gradients[0, i], gradients[1, i]
        G[0, 6 * i + 2] = (U11 * Ny - U12 * Nx) / determinant
        G[1, 6 * i + 2] = (U12 * Ny - U22 * Nx) / determinant
        G[2, 6 * i], G[2, 6 * i + 1] = -Ny / trace, Nx / trace


@kernel
def deform(elements: Elements, e: int, rotations: np.ndarray, work: Scratch) -> None:
    """The local displacements and rotations that are left once the axes have moved."""
    for i in range(4):
        moved = plus(read(work.corners[i], 0), -1.0, read(elements.corners[e, i], 0))
        theta = local_rotation(work.axes, rotations[elements.quads[e, i]], elements.axes[e])
        write(work.displacement, 6 * i, moved)
        write(work.displacement, 6 * i + 3, theta)
        rotation_jacobian(theta, work.jacobians[i])


@kernel
def balance(work: Scratch) -> None:
    """P^T H^T f: nodal forces that are in equilibrium on the deformed element."""
    G, unbalanced = work.spin, (0.0, 0.0, 0.0)
    for i in range(4):
        moment = transposed_times(work.jacobians[i], read(work.force, 6 * i + 3))
        write(work.balanced, 6 * i + 3, moment)
        lever = cross(read(work.corners[i], 0), read(work.force, 6 * i))
        unbalanced = plus(plus(unbalanced, 1.0, moment), 1.0, lever)
    for i in range(4):
        for k in range(6 * i, 6 * i + 3):
            work.balanced[k] = work.force[k] - dot(unbalanced, (G[0, k], G[1, k], G[2, k]))


@kernel
def _to_spins(work: Scratch) -> None:
    """K <- H^T K H + sym(L), which turns local rotations into spins."""
    K = work.stiffness
    for i in range(4):
        H, r = work.jacobians[i], 6 * i + 3
        for k in range(24):
            write(K[k], r, transposed_times(H, read(K[k], r)))
        for k in range(24):
            K[r, k], K[r + 1, k], K[r + 2, k] = transposed_times(H, (K[r, k], K[r + 1, k], K[r + 2, k]))
        theta, moment = read(work.displacement, r), read(work.force, r)
        for j in range(3):
            column = moment_correction(theta, moment, (H[0, j], H[1, j], H[2, j]))
            for k in range(3):
                K[r + k, r + j] += column[k] / 2
                K[r + j, r + k] += column[k] / 2


@kernel
def corotate_stiffness(work: Scratch) -> None:
    """K <- P^T K P + G^T F + F^T G + G^T A G, the exact second derivative of the element's energy.

    F has [n] at each translation and [m]/2 at each spin, and A = sum of sym(n x^T) - (n . x) I, for the
    balanced forces n and moments m. All of it is K + G^T W + W^T G, with W = F - S^T K + (S^T K S + A) G / 2.
    """
    _to_spins(work)
    K, G, A = work.stiffness, work.spin, work.block
    S, W = work.rows[:3], work.rows[3:6]
    W[:] = 0.0
    for a in range(3):
        for i in range(4):
            write(S[a], 6 * i, cross(basis(a), read(work.corners[i], 0)))
            write(S[a], 6 * i + 3, basis(a))
        for k in range(24):
            add_row(W[a], -S[a, k], K[k])
    for a in range(3):
        for b in range(3):
            total = -dot_rows(W[a], S[b])
            for i in range(4):
                n, x = read(work.balanced, 6 * i), read(work.corners[i], 0)
                total += (n[a] * x[b] + n[b] * x[a]) / 2 - (a == b) * dot(n, x)
            A[a, b] = total
    for a in range(3):
        for b in range(3):
            add_row(W[a], A[a, b] / 2, G[b])
        for block in range(8):
            row, share = cross(basis(a), read(work.balanced, 3 * block)), 0.5 if block % 2 else 1.0
            write(W[a], 3 * block, plus(read(W[a], 3 * block), share, row))
    for a in range(3):
        for k in range(24):
            add_row(K[k], G[a, k], W[a])
            add_row(K[k], W[a, k], G[a])
