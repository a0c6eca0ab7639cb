"""Structured meshes, supports and loads, for the tests of the shell solver."""

import numpy as np
from scipy.spatial.transform import Rotation

import fem

ALL = "xyzXYZ"
"""A node's freedoms: translations in lower case, rotations in upper case."""


def grid(surface, along, across):
    """Nodes, quads and the (along + 1, across + 1) node numbers, for `surface(u, v)` on the unit square."""
    u, v = np.meshgrid(np.linspace(0, 1, along + 1), np.linspace(0, 1, across + 1), indexing="ij")
    nodes = np.stack(np.broadcast_arrays(*surface(u, v)), axis=2).reshape(-1, 3).astype(float)
    at = np.arange(len(nodes)).reshape(u.shape)
    return nodes, np.stack([at[:-1, :-1], at[1:, :-1], at[1:, 1:], at[:-1, 1:]], axis=2).reshape(-1, 4), at


def rectangle(length, width, along, across):
    return grid(lambda u, v: (length * u, width * v, 0), along, across)


def hold(nodes, *supports):
    """`fixed`, from pairs of node numbers and the letters of their freedoms."""
    fixed = np.zeros((len(nodes), 6), bool)
    for numbers, freedoms in supports:
        fixed[np.ix_(np.ravel(numbers), [freedom in freedoms for freedom in ALL])] = True
    return fixed


def put(nodes, *entries):
    """Loads or imposed motion, from triples of node numbers, one freedom's letter and values."""
    field = np.zeros((len(nodes), 6))
    for numbers, freedom, values in entries:
        field[numbers, ALL.index(freedom)] += values
    return field


def shares(line):
    """Each node's share of a load that is even along a line of equal elements."""
    return np.convolve(np.ones(len(line) - 1), [0.5, 0.5]) / (len(line) - 1)


def quad_areas(nodes, quads):
    a, b, c, d = np.moveaxis(nodes[quads], 1, 0)
    return np.linalg.norm(np.cross(c - a, d - b), axis=1) / 2


def node_areas(nodes, quads):
    return np.bincount(quads.ravel(), np.repeat(quad_areas(nodes, quads) / 4, 4), len(nodes))


def rigid_move(positions, spin):
    """The (n, 6) increment that turns a body about the origin and then shifts it."""
    moved = Rotation.from_rotvec(spin).apply(np.array(positions)) + np.array([3.0, -2.0, 5.0])
    return np.hstack([moved - positions, np.tile(spin, (len(positions), 1))])


def tangent_and_differences(structure, start, increment, h=1e-6):
    """The derivative of an unsupported structure's forces: from its tangent, and by central differences.

    The stored tangent is the energy's second derivative. Spins do not commute, so the derivative of a nodal
    moment m has -[m]/2 as well, which vanishes in equilibrium.
    """
    blocks = structure.pattern.zeros()
    state = structure.deform(start, increment.ravel(), 0.0, blocks)
    tangent = structure.pattern.matrix(blocks).toarray()
    for node, moment in enumerate(state.forces[:, 3:]):
        spins = slice(6 * node + 3, 6 * node + 6)
        tangent[spins, spins] -= np.cross(np.eye(3), moment) / 2

    def forces(nudge):
        spins = Rotation.from_rotvec(nudge[:, 3:]) * Rotation.from_rotvec(increment[:, 3:])
        nudged = np.hstack([increment[:, :3] + nudge[:, :3], spins.as_rotvec()])
        return structure.deform(start, nudged.ravel(), 0.0).forces.ravel()

    nudges = h * np.eye(increment.size).reshape(-1, *increment.shape)
    return tangent, np.column_stack([(forces(nudge) - forces(-nudge)) / (2 * h) for nudge in nudges])


def hinged_roof(thickness, n):
    """A quarter of Sze, Liu and Lo's hinged roof under its share of 3000. Node 0 is the centre."""
    nodes, quads, at = grid(lambda u, v: (254 * u, 2540 * np.sin(v / 10), 2540 * np.cos(v / 10)), n, n)
    fixed = hold(nodes, (at[0], "xYZ"), (at[:, 0], "yXZ"), (at[:, -1], "xyz"))
    loads = put(nodes, (0, "z", -750))
    return fem.Model(nodes, quads, thickness, fem.Material(3102.75, 0.3), fixed=fixed, loads=loads)
