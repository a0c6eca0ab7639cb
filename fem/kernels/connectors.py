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

PLATE_HISTORY = 10  # numbers that a point of a plate's contact carries from step to step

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
    triples: np.ndarray,
    positions: np.ndarray,
    rotations: np.ndarray,
    forces: np.ndarray,
    slots: np.ndarray,
    stiffness: np.ndarray,
    old: np.ndarray,
    new: np.ndarray,
) -> None:
    """A penalty on a point's depth in a plate, and a spring to where it stuck, up to Coulomb's limit.

    Each of `triples` is the plate's node, then shell nodes a and b, which may be the same. The point is at
    (1 - s) xa + s xb + Ra ua + Rb ub, for the share s `along` the way and the `bulges` u. Friction acts on
    the steel that lay `face` nearer to the plate at the end of the step before.

    `old` and `new` (k, `PLATE_HISTORY`) hold the normal force, the sticking point in the plate's axes, and
    the arm from the point to that steel in the axes of a and of b. In the first step `old` is empty.
    """
    for index in range(len(contacts)):
        contact, plate, a, b = contacts[index], triples[index, 0], triples[index, 1], triples[index, 2]
        R, Ra, Rb, s = rotations[plate], rotations[a], rotations[b], contact.along
        bulge_a, bulge_b = times(Ra, read(contact.bulges[0], 0)), times(Rb, read(contact.bulges[1], 0))
        chord = plus(scaled(1 - s, read(positions[a], 0)), s, read(positions[b], 0))
        apart = minus(add(chord, add(bulge_a, bulge_b)), read(positions[plate], 0))
        normal, stick = read(contact.normal, 0), STICK * contact.clearance
        n = times(R, normal)
        pressure, slope = _penalty(contact.touching - dot(n, apart), contact.stiffness, contact.clearance)
        limit = contact.friction * old[index, 0] if len(old) else contact.first_grip * stick
        new[index, 0] = pressure
        if pressure == 0 and limit == 0:
            continue

        face_a = face_b = scaled(-contact.face, normal)
        anchor = add(read(contact.link, 0), face_a)
        if len(old) and limit > 0:
            anchor, face_a, face_b = read(old[index], 1), read(old[index], 4), read(old[index], 7)
        face_a, face_b = scaled(1 - s, times(Ra, face_a)), scaled(s, times(Rb, face_b))
        rubbed = add(apart, add(face_a, face_b))
        slip = minus(rubbed, times(R, anchor))
        slip = plus(slip, -dot(n, slip), n)
        distance = max(math.sqrt(dot(slip, slip)), stick)
        face = scaled(-contact.face, n)
        stuck = plus(add(apart, face), -stick / distance if limit > 0 else 0.0, slip)
        write(new[index], 1, transposed_times(R, stuck))
        write(new[index], 4, transposed_times(Ra, face))
        write(new[index], 7, transposed_times(Rb, face))

        grip, heading = limit / distance, scaled(1 / distance if distance > stick else 0.0, slip)
        springs = (
            (scaled(-pressure, n), apart, bulge_a, bulge_b, slope, 0.0),
            (scaled(grip, slip), rubbed, add(bulge_a, face_a), add(bulge_b, face_b), 0.0, grip),
        )
        for force, lever_arm, arm_a, arm_b, pressing, gripping in springs:
            if pressing == 0 and gripping == 0:
                continue
            moments = cross(force, lever_arm), cross(arm_a, force), cross(arm_b, force)
            _add_triple(forces[plate], forces[a], forces[b], s, force, moments)
            for freedom in range(18 if len(stiffness) else 0):
                spin, spin_a, spin_b = basis(freedom - 3), basis(freedom - 9), basis(freedom - 15)
                move = plus(
                    plus(scaled(-1.0, basis(freedom)), 1 - s, basis(freedom - 6)), s, basis(freedom - 12)
                )
                move = add(move, add(cross(spin_a, arm_a), cross(spin_b, arm_b)))
                seen = add(move, cross(lever_arm, spin))
                change = scaled(gripping, plus(seen, -dot(heading, seen), heading))
                change = plus(change, (pressing - gripping) * dot(n, seen), n)
                turned = add(change, cross(spin, force))
                moments = (
                    add(add(cross(change, lever_arm), lever(force, lever_arm, spin)), cross(force, move)),
                    add(cross(arm_a, turned), lever(force, arm_a, spin_a)),
                    add(cross(arm_b, turned), lever(force, arm_b, spin_b)),
                )
                row, k = slots[index, freedom // 6], freedom % 6
                _add_triple(
                    stiffness[row[0], k], stiffness[row[1], k], stiffness[row[2], k], s, turned, moments
                )


@inlined
def _add_triple(
    plate: np.ndarray,
    a: np.ndarray,
    b: np.ndarray,
    s: float,
    force: Vector,
    moments: tuple[Vector, Vector, Vector],
) -> None:
    """Adds to the six entries of each node. b takes the share `s` of the `force`, and a the rest."""
    _add_pair(plate, a, scaled(1 - s, force), moments[0], moments[1])
    _add_pair(plate, b, scaled(s, force), _ZERO, moments[2])
