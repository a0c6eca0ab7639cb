"""The second-order motion of a turning sheet, against a rigid rotation."""

import numpy as np
from pytest import approx

import fem
from fem.shell.structure import Structure
from fem.solvers.turning import Turning
from tests.fem.grids import grid, hold


def test_the_bend_of_a_rigid_spin_is_the_centripetal_term():
    """exp(w) x = x + w x x + w x (w x x) / 2 + ..., about a pinned node at the origin."""
    nodes, quads, _ = grid(lambda u, v: (30 * u**1.5, 10 * np.sin(v), 10 * (1 - np.cos(v))), 4, 3)
    structure = Structure(fem.Model(nodes, quads, 1, fem.Material(2e5, 0.3), fixed=hold(nodes, (0, "xyz"))))
    spin = np.array([0.3, -0.1, 0.2])
    motion = np.hstack([np.cross(spin, nodes), np.tile(spin, (len(nodes), 1))]).take(structure.free)
    bend = structure.increment(Turning(structure).bend(structure.unloaded(), motion))
    assert bend[:, :3] == approx(np.cross(spin, np.cross(spin, nodes)) / 2, abs=1e-7)
    assert not bend[:, 3:].any()


def test_an_axis_may_be_held_everywhere():
    nodes, quads, at = grid(lambda u, v: (u, v, 0), 1, 1)
    structure = Structure(fem.Model(nodes, quads, 0.1, fem.Material(1, 0), fixed=hold(nodes, (at, "z"))))
    assert not Turning(structure).bend(structure.unloaded(), np.zeros(len(structure.free))).any()
