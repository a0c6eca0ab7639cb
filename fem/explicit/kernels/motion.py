"""The nodes' step by central differences, and the springs that tie them."""

import math

import numpy as np

from fem.explicit.kernels.algebra import accumulate, store, vector
from fem.kernels.compiler import kernel
from fem.kernels.vectors import Vector, cross, dot, minus, plus, scaled


@kernel
def reaction(nodes: np.ndarray, driven: np.ndarray) -> float:
    """The force with which the nodes that the ram drives resist it."""
    total = 0.0
    for n in driven:
        total += dot(vector(nodes[n].force), vector(nodes[n].driven))
    return total


@kernel
def move(nodes: np.ndarray, kick: float, dt: float, ram_speed: float) -> float:
    """v += kick a, then x += dt v, and the forces are cleared. Returns the highest speed."""
    fastest = 0.0
    for n in range(len(nodes)):
        node = nodes[n]
        both = kick / (node.mass * node.inertia)
        velocity = plus(vector(node.velocity), -both * node.inertia, vector(node.force))
        spin = plus(vector(node.spin), -both * node.mass, vector(node.moment))
        velocity = plus(_masked(velocity, node.free, 0), ram_speed, vector(node.driven))
        spin = _masked(spin, node.free, 3)
        store(node.velocity, velocity)
        store(node.spin, spin)
        accumulate(node.position, dt, velocity)
        director = plus(vector(node.director), dt, cross(spin, vector(node.director)))
        store(node.director, scaled(1.5 - dot(director, director) / 2, director))  # back to unit length
        store(node.force, (0.0, 0.0, 0.0))
        store(node.moment, (0.0, 0.0, 0.0))
        fastest = max(fastest, dot(velocity, velocity))
    return math.sqrt(fastest)


@kernel
def add_tie_forces(nodes: np.ndarray, ties: np.ndarray, dt: float) -> float:
    """Springs between rigid arms from two nodes, as in `fem.Ties`. Returns the step's work on them."""
    work = 0.0
    for k in range(len(ties)):
        tie = ties[k]
        a, b = nodes[tie.nodes[0]], nodes[tie.nodes[1]]
        link = minus(vector(b.position), vector(a.position))
        arm_a, arm_b = scaled(tie.at, link), scaled(tie.at - 1, link)
        slip = minus(cross(vector(b.spin), arm_b), cross(vector(a.spin), arm_a))
        slip = scaled(dt, plus(slip, 1.0, minus(vector(b.velocity), vector(a.velocity))))
        turn = scaled(dt, minus(vector(b.spin), vector(a.spin)))
        work += dot(plus(vector(tie.force), tie.stiffness / 2, slip), slip)
        work += dot(plus(vector(tie.moment), tie.rotational_stiffness / 2, turn), turn)
        accumulate(tie.force, tie.stiffness, slip)
        accumulate(tie.moment, tie.rotational_stiffness, turn)
        force, moment = vector(tie.force), vector(tie.moment)
        accumulate(a.force, -1.0, force)
        accumulate(b.force, 1.0, force)
        accumulate(a.moment, -1.0, plus(moment, 1.0, cross(arm_a, force)))
        accumulate(b.moment, 1.0, plus(moment, 1.0, cross(arm_b, force)))
    return work


@kernel
def _masked(a: Vector, free: np.ndarray, start: int) -> Vector:
    return a[0] * free[start], a[1] * free[start + 1], a[2] * free[start + 2]
