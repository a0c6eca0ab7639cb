"""The forces and tangents of ties and contacts, added straight into the global arrays.

Each kernel takes a table of its connectors' properties, their `pairs` of nodes a and b, every node's position
and rotation, and the `forces` (n, 6) to add to. Unless `stiffness` (pairs of nodes, 6, 6) is empty, it also
adds the energy's second derivative at the `slots` (k, 2, 2): row by row, as the response to each unit motion.
"""

import math

import numpy as np

from fem.kernels.compiler import inlined, kernel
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
    scaled,
    times,
    transposed_times,
    write,
)

# Both in clearances. They are small enough to leave a strength as it is, and large enough to iterate on.
SOFTENING = 1 / 200  # the depth over which a contact's stiffness builds up
STICK = 1 / 50  # the elastic slip before sliding

_ZERO = (0.0, 0.0, 0.0)


@inlined
def _penalty(depth: float, stiffness: float, clearance: float) -> tuple[float, float]:
    """The force at a penetration, and its slope, which rises from 0 to `stiffness`.

    A slope without a jump lets the iterations settle where surfaces only just touch.
    """
    softening = SOFTENING * clearance
    if depth <= 0:
        return 0.0, 0.0
    if depth < softening:
        return stiffness * depth * depth / (2 * softening), stiffness * depth / softening
    return stiffness * (depth - softening / 2), stiffness


@inlined
def _unit_motion(freedom: int) -> tuple[Vector, Vector, Vector]:
    """For a unit of one of the 12 freedoms: b's translation less a's, a's spin, and b's spin."""
    return minus(basis(freedom - 6), basis(freedom)), basis(freedom - 3), basis(freedom - 9)


@inlined
def _add_pair(a: np.ndarray, b: np.ndarray, force: Vector, moment_a: Vector, moment_b: Vector) -> None:
    """Adds to the six entries of each node. The `force` is b's, and a has its opposite."""
    add_to(a, 0, scaled(-1.0, force))
    add_to(a, 3, moment_a)
    add_to(b, 0, force)
    add_to(b, 3, moment_b)


@inlined
def _add_row(
    stiffness: np.ndarray, slots: np.ndarray, freedom: int, force: Vector, moment_a: Vector, moment_b: Vector
) -> None:
    node, k = freedom // 6, freedom % 6
    _add_pair(stiffness[slots[node, 0], k], stiffness[slots[node, 1], k], force, moment_a, moment_b)


@kernel
def add_ties(
    ties: np.ndarray,
    pairs: np.ndarray,
    positions: np.ndarray,
    rotations: np.ndarray,
    forces: np.ndarray,
    slots: np.ndarray,
    stiffness: np.ndarray,
) -> None:
    """The energy is k |xb + rb - xa - ra|^2 / 2 + kr (3 - tr(Rb Ra^T)) / 2, for the turned arms ra and rb."""
    for index in range(len(ties)):
        tie, a, b = ties[index], pairs[index, 0], pairs[index, 1]
        Ra, Rb, link, half = rotations[a], rotations[b], read(tie.link, 0), tie.rotational_stiffness / 2
        arm_a, arm_b = scaled(tie.at, times(Ra, link)), scaled(tie.at - 1, times(Rb, link))
        pull = scaled(
            tie.stiffness, minus(add(read(positions[b], 0), arm_b), add(read(positions[a], 0), arm_a))
        )
        moment, trace = _ZERO, 0.0
        for j in range(3):
            moment = plus(moment, half, cross(column(Ra, j), column(Rb, j)))
            trace += dot(column(Ra, j), column(Rb, j))
        _add_pair(
            forces[a], forces[b], pull, minus(cross(pull, arm_a), moment), add(cross(arm_b, pull), moment)
        )

        for freedom in range(12 if len(stiffness) else 0):
            move, spin_a, spin_b = _unit_motion(freedom)
            change = scaled(tie.stiffness, add(move, minus(cross(arm_a, spin_a), cross(arm_b, spin_b))))
            # With Q = Rb Ra^T, the spring has tr(Q) I - sym(Q) at each node, and Q - tr(Q) I from b to a.
            twist = scaled(trace, minus(spin_b, spin_a))
            on_a = _relative(Ra, Rb, minus(spin_b, scaled(0.5, spin_a)), scaled(-0.5, spin_a))
            on_b = _relative(Ra, Rb, scaled(-0.5, spin_b), minus(spin_a, scaled(0.5, spin_b)))
            on_a = plus(minus(cross(change, arm_a), lever(pull, arm_a, spin_a)), half, minus(on_a, twist))
            on_b = plus(add(cross(arm_b, change), lever(pull, arm_b, spin_b)), half, add(on_b, twist))
            _add_row(stiffness, slots[index], freedom, change, on_a, on_b)


@inlined
def _relative(Ra: np.ndarray, Rb: np.ndarray, forward: Vector, backward: Vector) -> Vector:
    """Q forward + Q^T backward, with Q = Rb Ra^T."""
    return add(times(Rb, transposed_times(Ra, forward)), times(Ra, transposed_times(Rb, backward)))


@kernel
def add_sheet_contacts(
    contacts: np.ndarray,
    pairs: np.ndarray,
    positions: np.ndarray,
    rotations: np.ndarray,
    forces: np.ndarray,
    slots: np.ndarray,
    stiffness: np.ndarray,
) -> None:
    """A penalty on the depth, touching - n . (xb - xa), where n is (Ra + Rb) n0 / 2 if it turns, or n0."""
    for index in range(len(contacts)):
        contact, a, b = contacts[index], pairs[index, 0], pairs[index, 1]
        first, apart = read(contact.normal, 0), minus(read(positions[b], 0), read(positions[a], 0))
        carried = scaled(contact.turning / 2, first)
        na, nb = times(rotations[a], carried), times(rotations[b], carried)
        n = plus(add(na, nb), 1 - contact.turning, first)
        depth = contact.touching - dot(n, apart)
        if depth <= 0:
            continue
        force, slope = _penalty(depth, contact.stiffness, contact.clearance)
        turn_a, turn_b = cross(na, apart), cross(nb, apart)
        _add_pair(forces[a], forces[b], scaled(-force, n), scaled(-force, turn_a), scaled(-force, turn_b))

        for freedom in range(12 if len(stiffness) else 0):
            move, spin_a, spin_b = _unit_motion(freedom)
            eased = slope * (dot(n, move) + dot(turn_a, spin_a) + dot(turn_b, spin_b))
            change = plus(scaled(eased, n), force, add(cross(na, spin_a), cross(nb, spin_b)))
            on_a = plus(scaled(eased, turn_a), -force, add(lever(apart, na, spin_a), cross(na, move)))
            on_b = plus(scaled(eased, turn_b), -force, add(lever(apart, nb, spin_b), cross(nb, move)))
            _add_row(stiffness, slots[index], freedom, change, on_a, on_b)


@kernel
def add_plate_contacts(
    contacts: np.ndarray,
    pairs: np.ndarray,
    positions: np.ndarray,
    rotations: np.ndarray,
    forces: np.ndarray,
    slots: np.ndarray,
    stiffness: np.ndarray,
    old: np.ndarray,
    new: np.ndarray,
) -> None:
    """A penalty on b's depth in a's plate, and a spring to b's sticking point, up to Coulomb's limit.

    `old` and `new` (k, 4) are that point in the plate's axes, then the normal force. In the first step
    `old` is empty.
    """
    for index in range(len(contacts)):
        contact, a, b = contacts[index], pairs[index, 0], pairs[index, 1]
        R, n, stick = rotations[a], read(contact.normal, 0), STICK * contact.clearance
        apart = minus(read(positions[b], 0), read(positions[a], 0))
        place = transposed_times(R, apart)
        pressure, slope = _penalty(contact.touching - dot(n, place), contact.stiffness, contact.clearance)
        if len(old):
            anchor, limit = read(old[index], 0), contact.friction * old[index, 3]
        else:
            anchor, limit = read(contact.link, 0), contact.first_grip * stick
        write(new[index], 0, place)
        new[index, 3] = pressure
        if pressure == 0 and limit == 0:
            continue

        slip = minus(place, anchor)
        slip = plus(slip, -dot(n, slip), n)
        distance = max(math.sqrt(dot(slip, slip)), stick)
        if limit > 0:
            write(new[index], 0, plus(place, -stick / distance, slip))
        grip, n, slip = limit / distance, times(R, n), times(R, slip)
        force = plus(scaled(grip, slip), -pressure, n)
        _add_pair(forces[a], forces[b], force, cross(force, apart), _ZERO)

        heading = scaled(1 / distance if distance > stick else 0.0, slip)
        for freedom in range(9 if len(stiffness) else 0):  # the shell node's spin does nothing
            move, spin, _ = _unit_motion(freedom)
            seen = add(move, cross(apart, spin))
            change = plus(
                scaled(grip, plus(seen, -dot(heading, seen), heading)), (slope - grip) * dot(n, seen), n
            )
            moment = add(add(cross(change, apart), lever(force, apart, spin)), cross(force, move))
            _add_row(stiffness, slots[index], freedom, add(change, cross(spin, force)), moment, _ZERO)
