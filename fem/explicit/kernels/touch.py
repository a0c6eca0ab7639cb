"""Penalty forces with Coulomb friction: of sheet on sheet, and of a platen on the sheet."""

import math

import numpy as np

from fem.explicit.kernels.algebra import accumulate, store, vector
from fem.kernels.compiler import inlined, kernel
from fem.kernels.vectors import Vector, cross, dot, minus, plus, scaled

DAMPING = 0.3  # the dashpot over the spring, in time steps; it stops sheets from chattering
Tally = tuple[float, float, float]
"""The energy now in the springs, the work lost to friction and damping in this step, and the deepest
penetration as a share of the clearance."""


@kernel
def add_sheet_forces(nodes: np.ndarray, contacts: np.ndarray, dt: float) -> Tally:
    """The contacts keep their weights and normals from the last search."""
    stored = lost = deepest = 0.0
    for k in range(len(contacts)):
        contact = contacts[k]
        apart, normal = (0.0, 0.0, 0.0), vector(contact.normal)
        for j in range(contact.count):
            apart = plus(apart, contact.weights[j], vector(nodes[contact.nodes[j]].position))
        depth = contact.clearance - dot(apart, normal)
        if depth <= 0:
            lost += _spring_energy(vector(contact.drag), contact.stiffness)
            store(contact.drag, (0.0, 0.0, 0.0))
            continue
        slip = (0.0, 0.0, 0.0)
        for j in range(contact.count):
            slip = plus(slip, dt * contact.weights[j], vector(nodes[contact.nodes[j]].velocity))
        force, energy, loss = _press(depth, normal, slip, contact.drag, contact.stiffness, contact.friction)
        for j in range(contact.count):
            accumulate(nodes[contact.nodes[j]].force, contact.weights[j], force)
        stored, lost, deepest = stored + energy, lost + loss, max(deepest, depth / contact.clearance)
    return stored, lost, deepest


@kernel
def add_platen_forces(
    nodes: np.ndarray,
    near: np.ndarray,
    drags: np.ndarray,
    normal: Vector,
    offset: float,
    advance: float,
    friction: float,
    dt: float,
) -> tuple[float, Tally]:
    """The plane normal . x = offset, which has just moved on by `advance`. Returns its load, and the tally.

    It touches a node on either face of the sheet, so a square-cut edge resists turning until it lifts off.
    """
    load = stored = lost = deepest = 0.0
    for n in near:
        node = nodes[n]
        height = dot(vector(node.position), normal) - offset
        for side in range(2):
            arm, drag = scaled((side - 0.5) * node.thickness, vector(node.director)), drags[n, side]
            depth = -height - dot(arm, normal)
            if depth <= 0:
                lost += _spring_energy(vector(drag), node.penalty)
                store(drag, (0.0, 0.0, 0.0))
                continue
            velocity = plus(vector(node.velocity), 1.0, cross(vector(node.spin), arm))
            slip = minus(scaled(dt, velocity), scaled(advance, normal))
            force, energy, loss = _press(depth, normal, slip, drag, node.penalty, friction)
            accumulate(node.force, 1.0, force)
            accumulate(node.moment, 1.0, cross(arm, force))
            load -= dot(force, normal)
            stored, lost, deepest = stored + energy, lost + loss, max(deepest, depth / node.thickness)
    return load, (stored, lost, deepest)


@inlined
def _press(
    depth: float, normal: Vector, slip: Vector, drag: np.ndarray, stiffness: float, friction: float
) -> tuple[Vector, float, float]:
    """The force that resists the slip, the springs' energy and the step's loss. Updates the friction force.

    Friction is a spring that slides once its force reaches mu times the pressure (Wriggers 2006, 10.3).
    """
    closing = -dot(slip, normal)
    pressure = stiffness * max(depth + DAMPING * closing, 0.0)
    before, sliding = vector(drag), plus(slip, closing, normal)
    trial = plus(plus(before, -dot(before, normal), normal), stiffness, sliding)
    size, limit = dot(trial, trial), friction * pressure
    force = scaled(limit / math.sqrt(size), trial) if size > limit * limit else trial
    store(drag, force)
    held = _spring_energy(force, stiffness)
    loss = dot(plus(before, 1.0, force), sliding) / 2 - held + _spring_energy(before, stiffness)
    loss += (pressure - stiffness * depth) * closing
    return plus(force, -pressure, normal), stiffness * depth * depth / 2 + held, loss


@inlined
def _spring_energy(force: Vector, stiffness: float) -> float:
    return dot(force, force) / (2 * stiffness)
