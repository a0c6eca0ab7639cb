"""The nodes' step by central differences, and the springs that tie them."""

import math

import numpy as np

from fem.explicit.kernels.algebra import accumulate, store, vector
from fem.explicit.kernels.layout import LANES
from fem.explicit.kernels.singles import add_exactly, lane_max, read_runs, singles, write_runs
from fem.kernels.compiler import inlined, kernel
from fem.kernels.lanes import larger
from fem.kernels.vectors import Vector, cross, dot, minus, plus, scaled


@kernel
def reaction(nodes: np.ndarray, held: np.ndarray) -> float:
    """The force with which the nodes that the ram drives resist it."""
    total = 0.0
    for k in range(len(held)):
        total += dot(vector(nodes[held[k].node].force), vector(held[k].driven))
    return total


@kernel
def move(
    nodes: np.ndarray, held: np.ndarray, kick: float, dt: float, ram_speed: float, drift: Vector
) -> float:
    """v += kick a, then x += dt v, and the forces are cleared. The `nodes` fill whole blocks.

    Returns the highest speed, as seen from a point that moves with `drift` times the ram's speed.
    """
    for k in range(len(held)):
        node, free = nodes[held[k].node], held[k].free
        store(node.velocity, plus(_masked(node.velocity, free, 0), ram_speed, vector(held[k].driven)))
        store(node.spin, _masked(node.spin, free, 3))
        store(node.force, _masked(node.force, free, 0))
        store(node.moment, _masked(node.moment, free, 3))
    fastest = nothing = singles(0.0)
    for first in range(0, len(nodes), LANES):
        motion, load = read_runs(nodes, first, "velocity"), read_runs(nodes, first, "force")
        velocity = plus(motion[:3], -kick / motion[6], load[:3])
        spin = plus(motion[3:6], -kick / motion[7], load[3:6])
        write_runs(nodes, first, "velocity", velocity + spin + motion[6:])
        write_runs(nodes, first, "force", (nothing,))

        place = read_runs(nodes, first, "position")
        step = plus(read_runs(nodes, first, "remainder")[:3], dt, velocity)
        x, y, z = (
            add_exactly(place[0], step[0]),
            add_exactly(place[1], step[1]),
            add_exactly(place[2], step[2]),
        )
        director = plus(place[3:6], dt, cross(spin, place[3:6]))
        director = scaled(1.5 - dot(director, director) / 2, director)  # back to unit length
        write_runs(nodes, first, "position", (x[0], y[0], z[0]) + director + place[6:])  # noqa: RUF005
        write_runs(nodes, first, "remainder", (x[1], y[1], z[1]))
        relative = plus(velocity, -ram_speed, drift)
        fastest = larger(dot(relative, relative), fastest)
    return math.sqrt(lane_max(fastest))


@kernel
def kinetic_energy(nodes: np.ndarray, free: np.ndarray, kick: float) -> float:
    """Of the `free` freedoms, (n, 6), after v += kick a."""
    total = 0.0
    for n in range(len(free)):
        node = nodes[n]
        for k in range(3):
            total += free[n, k] * node.mass * (node.velocity[k] - kick * node.force[k] / node.mass) ** 2
            total += (
                free[n, 3 + k] * node.inertia * (node.spin[k] - kick * node.moment[k] / node.inertia) ** 2
            )
    return total / 2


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


@inlined
def _masked(a: np.ndarray, free: np.ndarray, start: int) -> Vector:
    return a[0] * free[start], a[1] * free[start + 1], a[2] * free[start + 2]
