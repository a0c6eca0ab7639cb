"""Large displacements, against the five paths of Sze, Liu and Lo (2004), within 2 %."""

import math
from itertools import islice

import numpy as np
import pytest
from pytest import approx

import fem
from tests.fem.grids import ALL, grid, hinged_roof, hold, put, rectangle, shares
from tests.fem.solvers import sze


def displacements(nodes, quads, t, material, fixed, loads, factors):
    model = fem.Model(nodes, quads, t, fem.Material(*material), fixed=fixed, loads=loads)
    return np.array([state.displacement for state in fem.follow_load(model, factors)])


def cantilever_tip(length, freedom, load, factors):
    nodes, quads, at = rectangle(length, 1, 16, 1)
    fixed, loads = hold(nodes, (at[0], ALL)), put(nodes, (at[-1], freedom, load / 2))
    return displacements(nodes, quads, 0.1, (1.2e6, 0), fixed, loads, factors)[:, -1, ::2] * [-1, 1]


def test_cantilever_under_end_shear():
    table = sze.table("cantilever")
    assert cantilever_tip(10, "z", 4, table[:, 0]) == approx(table[:, 1:], rel=0.02)


@pytest.mark.filterwarnings("ignore::fem.errors.UnstablePath")  # as a ring, it could twist out of its plane
def test_cantilever_rolled_into_a_circle():
    """Table 3a is this closed form. The tip comes back to the root, where 2 % of W is nothing."""
    angle = np.linspace(0, 2 * math.pi, 21)[1:]
    exact = 12 * np.column_stack([1 - np.sin(angle) / angle, (1 - np.cos(angle)) / angle])
    tip = cantilever_tip(12, "Y", -50 * math.pi / 3, angle / (2 * math.pi))
    assert tip[:-1] == approx(exact[:-1], rel=0.02)
    assert tip[-1] == approx([12, 0], abs=1e-3)


@pytest.mark.long
def test_slit_annular_plate():
    def surface(u, v):
        return (6 + 4 * u) * np.cos(2 * math.pi * v), (6 + 4 * u) * np.sin(2 * math.pi * v), 0

    nodes, quads, at = grid(surface, 6, 48)
    fixed, loads = hold(nodes, (at[:, 0], ALL)), put(nodes, (at[:, -1], "z", 3.2 * shares(at[:, -1])))
    table = sze.table("annulus")
    moved = displacements(nodes, quads, 0.03, (21e6, 0), fixed, loads, table[:, 0])
    assert moved[:, at[[0, -1], -1], 2] == approx(table[:, 1:], rel=0.02)


def test_pinched_hemisphere():
    """On the table's own 16 x 16 mesh, this element is up to 2.9 % stiffer."""

    def surface(u, v):
        around, up = u * math.pi / 2, v * math.radians(72)
        return 10 * np.cos(up) * np.cos(around), 10 * np.cos(up) * np.sin(around), 10 * np.sin(up)

    nodes, quads, at = grid(surface, 24, 24)
    a, b = at[[0, -1], 0]
    fixed, loads = (
        hold(nodes, (at[0], "yXZ"), (at[-1], "xYZ"), (a, "z")),
        put(nodes, (a, "x", 200), (b, "y", -200)),
    )
    table = sze.table("hemisphere")
    moved = displacements(nodes, quads, 0.04, (6.825e7, 0.3), fixed, loads, table[:, 0])
    assert np.column_stack([moved[:, a, 0], -moved[:, b, 1]]) == approx(table[:, 1:], rel=0.02)


def roof_path(thickness, step):
    """Rows of P/Pmax and the central deflection, to beyond the end of the table."""
    path = [(0.0, 0.0)]
    for state in islice(fem.follow_arc(hinged_roof(thickness, 16), step), 500):
        path.append((state.factor, -state.displacement[0, 2]))
        if state.factor > 1.1:
            break
    return np.array(path)


def turning_points(values):
    return values[1:-1][np.diff(np.sign(np.diff(values))) != 0]


def test_thick_roof_snaps_through():
    """The lower limit load lies between two rows of the table, so the lowest row is compared instead."""
    path = roof_path(12.7, 0.08)
    assert 3000 * turning_points(path[:, 0])[0] == approx(2226, rel=0.02)
    assert 3000 * np.interp(19.852, path[:, 1], path[:, 0]) == approx(519, rel=0.02)
    assert sze.distances(sze.table("thick roof"), path, 0).max() < 0.02


def test_thin_roof_snaps_back():
    """Where the load is small, 2 % is taken of the lower limit load."""
    path = roof_path(6.35, 0.02)
    assert 3000 * turning_points(path[:, 0]) == approx([586, -386], rel=0.02)
    assert turning_points(path[:, 1]) == approx([17.008, 14.451], rel=0.02)
    assert sze.distances(sze.table("thin roof"), path, 0.1288).max() < 0.02


def test_load_control_says_where_it_lost_equilibrium():
    """A perfectly plastic bar carries no more than fy A."""
    nodes, quads, at = rectangle(1, 1, 1, 1)
    fixed, loads = hold(nodes, (at, "zXY"), (at[0], "x"), (0, "y")), put(nodes, (at[-1], "x", 0.5))
    model = fem.Model(nodes, quads, 1, fem.Material(2e5, 0.3, [(0, 300)]), fixed=fixed, loads=loads)
    with pytest.raises(fem.SolverError, match=r"beyond a load factor of 299\."):
        list(fem.follow_load(model, [400]))


@pytest.mark.parametrize("steps", [(0,), (-1,), (2, 1), (1, math.inf), (math.nan,)])
def test_bad_arc_lengths_are_refused(steps):
    with pytest.raises(fem.InvalidModel, match="first_step"):
        next(fem.follow_arc(hinged_roof(12.7, 2), *steps))
