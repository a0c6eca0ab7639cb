"""Half a model against the whole, and reactions against the loads."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import fem
from fem.shell.symmetry import half_model
from tests.fem.grids import ALL, hold, node_areas, put, rectangle
from tests.fem.reference_tube import STROKE, reference_tube

UP = np.array([0.0, 0.0, 1.0])


@pytest.fixture(scope="module")
def welded():
    """Two welded sheets under pressure, on a rough plate, with every kind of connector on y = 10 too."""
    nodes, quads, lower = rectangle(60, 20, 6, 4)
    upper, plate = lower + len(nodes), 2 * len(nodes)
    nodes, quads = np.vstack([nodes, nodes + UP, [60, 10, -0.5]]), np.vstack([quads, quads + len(nodes)])
    facing = np.stack([lower, upper], axis=2)
    connectors = [
        fem.Ties(facing[3, ::2], 1e4, 1e4),
        fem.SheetContact(facing[4:].reshape(-1, 2), [UP] * 15, 1, 1e3),
        fem.PlateContact([(plate, node) for node in lower[-1]], [UP] * 5, 0.5, 1e3, friction=0.2),
    ]
    fixed = hold(nodes, (lower[0], ALL), (upper[0], ALL), (plate, ALL))
    loads = put(nodes, (upper.ravel(), "z", -0.3 * node_areas(nodes, quads)[upper.ravel()]))
    return fem.Model(nodes, quads, 1, fem.Material(2e5, 0.3), fixed=fixed, loads=loads, connectors=connectors)


def loaded(model):
    return list(fem.follow_load(model, [0.25, 0.5, 0.75, 1]))[-1]


@pytest.mark.parametrize("solve", [fem.solve_linear, loaded])
def test_half_of_a_welded_pair_moves_as_the_whole(welded, solve):
    half, nodes, _ = half_model(welded, 1, 10)
    whole, part = solve(welded), solve(half)
    assert part.displacement == approx(whole.displacement[nodes], abs=1e-4 * np.abs(whole.displacement).max())
    assert 2 * part.forces[-1, 2] == approx(whole.forces[-1, 2], rel=1e-4)


def test_reactions_balance_the_loads_on_the_deformed_shape(welded):
    state = loaded(welded)
    external = np.where(welded.fixed, state.forces, welded.loads)
    moments = external[:, 3:] + np.cross(welded.nodes + state.displacement, external[:, :3])
    assert external[:, :3].sum(axis=0) == approx(0, abs=1e-4 * 360)
    assert moments.sum(axis=0) == approx(0, abs=1e-4 * 360 * 60)


@pytest.mark.parametrize("axis", [0, 1])
def test_half_of_the_tube_buckles_and_collapses_as_the_whole(axis):
    whole = reference_tube(6)[2]
    half, _, quads = half_model(whole, axis, 0)
    assert len(quads) == 0.5 * len(whole.quads)
    assert fem.buckle(half).factors == approx(fem.buckle(whole).factors, rel=1e-4)
    assert fem.collapse(half, STROKE).peak == approx(0.5 * fem.collapse(whole, STROKE).peak, rel=1e-3)


def test_a_plane_through_an_element_or_a_connector_gives_no_half(welded):
    assert half_model(welded, 1, 12) is None
    assert half_model(welded, 2, 0) is None
    assert half_model(replace(welded, connectors=[fem.Ties([(5, 9)], 1, 1)]), 1, 10) is None
