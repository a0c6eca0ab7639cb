"""Ties and contact, against beam theory, Coulomb's law and finite differences."""

import copy
import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import fem
from fem.connectors.connector import Ends, Response
from fem.connectors.plate_contact import SideContact
from fem.shell.structure import Structure
from tests.fem.grids import ALL, hold, node_areas, put, rectangle, rigid_move, tangent_and_differences

E, LENGTH, WIDTH = 200000.0, 100.0, 10.0
STEEL, EI = fem.Material(E, 0), E * WIDTH / 12  # of a strip 1 thick
TIP_STIFFNESS = 3 * EI / LENGTH**3
UP = np.array([0.0, 0.0, 1.0])

FACING = np.column_stack([np.arange(4), np.arange(4, 8)])
SIDES = np.column_stack([FACING, np.roll(FACING[:, 1], 1)])
CONNECTORS = {
    "ties": fem.Ties(FACING, 300, 200, at=0.3),
    "sheets": fem.SheetContact(FACING, [UP] * 4, 1, 300),
    "smooth plate": fem.PlateContact(FACING, [UP] * 4, 1, 300),
    "rough plate": fem.PlateContact(FACING, [UP] * 4, 1, 300, friction=0.3),
    "rolling": fem.PlateContact(FACING, [UP] * 4, 1, 300, friction=0.3, rolling=True),
    "sides": SideContact(SIDES, 0.3, [[(5, 1, -0.2), (4, -1, 0.3)]] * 4, [UP] * 4, 1, 300, friction=0.3),
}
EACH = pytest.mark.parametrize("connector", CONNECTORS.values(), ids=CONNECTORS)


def two_squares(connector):
    """Squares too soft to count, one above the other, joined at their corners."""
    nodes, quads, _ = rectangle(5, 5, 1, 1)
    nodes, quads = np.vstack([nodes, nodes + np.array([0.2, 0.1, 1])]), np.vstack([quads, quads + 4])
    return Structure(fem.Model(nodes, quads, 1, fem.Material(1e-6, 0), fixed=False, connectors=[connector]))


def pressed(structure):
    return structure.deform(
        structure.unloaded(), put(structure.model.nodes, (slice(4, 8), "z", -0.2)).ravel(), 0.0
    )


def test_normals_that_do_not_turn_keep_rolling_corners_apart():
    """Two nodes spin opposite ways, 0.2 into each other. The force is k (depth - half of the ramp)."""
    structure = two_squares(fem.SheetContact(FACING, [UP] * 4, 1, 300, turning=False))
    start = pressed(structure)
    spins = put(structure.model.nodes, (slice(4), "X", 1.0), (slice(4, 8), "X", -1.0))
    forces = structure.deform(start, spins.ravel(), 0.0).forces
    assert forces[:4, 2] == approx(300 * (0.2 - 1 / 400))
    tangent, differences = tangent_and_differences(structure, start, spins)
    assert np.abs(tangent - differences).max() < 1e-7 * np.abs(tangent).max()


@EACH
@pytest.mark.parametrize("size", [0.002, 0.05], ids=["sticking", "sliding"])
def test_tangent_against_finite_differences(connector, size):
    structure = two_squares(connector)
    start = pressed(structure)
    increment = rigid_move(structure.model.nodes + start.displacement, (1.2, -2.0, 0.9))
    increment += np.random.default_rng(0).normal(0, size, increment.shape)
    tangent, differences = tangent_and_differences(structure, start, increment)
    assert np.abs(tangent).max() > 100
    assert np.abs(tangent - differences).max() < 1e-7 * np.abs(tangent).max()


@EACH
def test_a_rigid_rotation_causes_no_force(connector):
    structure = two_squares(connector)
    state = structure.deform(structure.unloaded(), rigid_move(structure.model.nodes, (1, -2, 1)).ravel(), 0.0)
    assert np.abs(state.forces).max() < 1e-9


@EACH
def test_forces_are_in_equilibrium_on_the_deformed_shape(connector):
    structure = two_squares(connector)
    state = structure.deform(pressed(structure), np.random.default_rng(0).normal(0, 0.05, 48), 0.0)
    forces = state.forces[:, :3]
    moments = state.forces[:, 3:] + np.cross(structure.model.nodes + state.displacement, forces)
    assert np.abs(forces).max() > 10
    assert np.abs([forces.sum(axis=0), moments.sum(axis=0)]).max() < 1e-9


@EACH
def test_a_subclass_may_respond_in_its_own_way(connector):
    """One that doubles what its parent answers doubles the structure's forces and tangent."""

    class Doubled(type(connector)):
        def respond(self, ends, history, with_tangent):
            forces, stiffness, history = super().respond(ends, history, with_tangent)
            return Response(2 * forces, 2 * stiffness if with_tangent else None, history)

    doubled = copy.copy(connector)
    doubled.__class__ = Doubled
    found = []
    for structure in (two_squares(connector), two_squares(doubled)):
        tangent, increment = structure.pattern.zeros(), np.random.default_rng(0).normal(0, 0.05, 48)
        forces = structure.deform(pressed(structure), increment, 0.0, tangent).forces
        found.append(np.concatenate([forces.ravel(), tangent.ravel()]))
    assert np.abs(found[0]).max() > 100
    assert found[1] == approx(2 * found[0], abs=1e-4)  # the squares themselves have a stiffness of 1e-6


def test_a_tied_joint_in_a_cantilever():
    """Halfway along, it adds P/k and P (L/2)^2 / kr to the tip's deflection."""
    nodes, quads, at = rectangle(LENGTH / 2, WIDTH, 20, 1)
    outer = at + len(nodes)
    nodes, quads = (
        np.vstack([nodes, nodes + np.array([LENGTH / 2, 0, 0])]),
        np.vstack([quads, quads + len(nodes)]),
    )
    ties = fem.Ties(np.column_stack([at[-1], outer[0]]), 0.5, 1000)
    fixed, loads = hold(nodes, (at[0], ALL)), put(nodes, (outer[-1], "z", 0.5))
    solution = fem.solve_linear(
        fem.Model(nodes, quads, 1, STEEL, fixed=fixed, loads=loads, connectors=[ties])
    )
    assert solution.displacement[-1, 2] == approx(1 / TIP_STIFFNESS + 1 + 50**2 / 2000, rel=1e-3)


def stacked_cantilevers(connect, gap=0.0):
    """A strip 1 thick, `gap` above one 2 thick, with the upper tip moved down by the load factor."""
    nodes, quads, lower = rectangle(LENGTH, WIDTH, 20, 1)
    upper = lower + len(nodes)
    nodes, quads = np.vstack([nodes, nodes + (1.5 + gap) * UP]), np.vstack([quads, quads + len(nodes)])
    fixed, imposed = (
        hold(nodes, (lower[0], ALL), (upper[0], ALL), (upper[-1], "z")),
        put(nodes, (upper[-1], "z", -1)),
    )
    connector = connect(np.column_stack([lower[1:].ravel(), upper[1:].ravel()]))
    thickness = np.repeat([2, 1], 20)
    return fem.Model(nodes, quads, thickness, STEEL, fixed=fixed, imposed=imposed, connectors=[connector])


def reaction(model, state):
    return np.vdot(state.forces, model.imposed)


def test_sheets_that_are_tied_all_along_bend_as_one():
    """Plane sections: 3 thick, so 27 times as stiff. Ties 5 apart leave some Vierendeel shear."""
    model = stacked_cantilevers(lambda pairs: fem.Ties(pairs, 1e9, 1e9, at=2 / 3))
    assert reaction(model, fem.solve_linear(model)) == approx(27 * TIP_STIFFNESS, rel=0.01)


@pytest.mark.parametrize(
    ("gap", "stroke", "stiffnesses"), [(0, 1, 9), (0, -1, -1), (0.5, 0.4, 0.4), (0.5, 1, 5)]
)
def test_sheets_bear_on_each_other_but_do_not_pull(gap, stroke, stiffnesses):
    """Leaves that slide freely add their stiffnesses, here 1 and 8, from when the gap closes."""
    model = stacked_cantilevers(lambda pairs: fem.SheetContact(pairs, [UP] * len(pairs), 1.5, 1e5), gap)
    *_, state = fem.follow_load(model, np.linspace(0, stroke, 6)[1:])
    assert reaction(model, state) == approx(stiffnesses * TIP_STIFFNESS, rel=0.005)


def pushed_cantilever(gap=0.0, friction=0.0, sideways=0.0, stiffness=1e4, clearance=0.5):
    """A plate under the tip of a strip. It rises by the load factor, and moves `sideways` times as far."""
    nodes, quads, at = rectangle(LENGTH, WIDTH, 20, 2)
    nodes, plate = np.vstack([nodes, [LENGTH, WIDTH / 2, -clearance - gap]]), len(nodes)
    contact = fem.PlateContact([(plate, at[-1, 1])], [UP], clearance, stiffness, friction)
    fixed, imposed = (
        hold(nodes, (at[0], ALL), (plate, ALL)),
        put(nodes, (plate, "z", 1), (plate, "y", sideways)),
    )
    return fem.Model(nodes, quads, 1, STEEL, fixed=fixed, imposed=imposed, connectors=[contact])


@pytest.mark.parametrize(("gap", "stroke", "bent"), [(0, 1, 1), (0, -1, 0), (0.5, 0.4, 0), (0.5, 1.5, 1)])
def test_a_plate_pushes_once_its_gap_closes_and_never_pulls(gap, stroke, bent):
    """The plate rises by 2 and comes back. The force is 3 E I / L^3 times the deflection."""
    _, state = fem.follow_load(pushed_cantilever(gap), [2, stroke])
    assert state.forces[-1, 2] == approx(bent * TIP_STIFFNESS, rel=0.005)


@pytest.mark.parametrize(("stroke", "bent"), [(1, 1), (-1, 0)])
def test_a_linear_analysis_opens_and_closes_a_bearing(stroke, bent):
    model = pushed_cantilever()
    model = replace(model, imposed=stroke * model.imposed)
    assert fem.solve_linear(model).forces[-1, 2] == approx(bent * TIP_STIFFNESS, rel=0.005)


def test_a_heavy_strip_lifts_off_a_rigid_flat():
    """A force F at the end lifts a length a = 2 F / q, by q a^4 / (24 E I). The flat carries the rest."""
    nodes, quads, at = rectangle(4 * LENGTH, WIDTH, 80, 1)
    q, lifted = 0.05, 1.5 * LENGTH
    nodes, plate = np.vstack([nodes, -0.5 * UP]), len(nodes)
    loads = put(
        nodes, (slice(None), "z", -q / WIDTH * node_areas(nodes, quads)), (at[0], "z", q * lifted / 4)
    )
    contact = fem.PlateContact([(plate, node) for node in at.flat], [UP] * at.size, 0.5, 1e4)
    fixed = hold(nodes, (plate, ALL), (at[-1], "xy"))
    (state,) = fem.follow_load(
        fem.Model(nodes, quads, 1, STEEL, fixed=fixed, loads=loads, connectors=[contact]), [1]
    )
    rise = state.displacement[at[:, 0], 2]
    assert rise[0] == approx(q * lifted**4 / (24 * EI), rel=0.01)
    assert nodes[at[(rise < 0).argmax(), 0], 0] == approx(lifted, abs=5)  # one element
    assert state.forces[plate, 2] == approx(q * (4 * LENGTH - lifted / 2), rel=1e-4)


@pytest.mark.parametrize("friction", [0, 0.1, 0.4])
def test_a_sliding_plate_drags_with_mu_times_its_pressure(friction):
    """Friction may lag the pressure by a step, so the last steps are short."""
    model = pushed_cantilever(friction=friction, sideways=20)
    *_, state = fem.follow_load(model, [*np.linspace(0.1, 1, 10), 1.001, 1.002, 1.003])
    assert state.forces[-1, 1] == approx(friction * state.forces[-1, 2], rel=0.005, abs=1e-6)


def test_a_plate_sticks_inside_the_friction_cone():
    """The strip is 100 times as stiff sideways, so following the plate takes 0.2 of the pressure.

    The plate is free to follow the tip lengthwise, and a small clearance keeps the elastic slip small.
    """
    model = pushed_cantilever(friction=0.8, sideways=0.002, clearance=0.002)
    model = replace(model, fixed=model.fixed & ~hold(model.nodes, (-1, "x")))
    *_, state = fem.follow_load(model, np.linspace(0.1, 1, 10))
    assert state.displacement[-3, 1] == approx(0.002, rel=0.01)
    assert state.forces[-1, 1] == approx(0.2 * state.forces[-1, 2], rel=0.03)  # shear and twist soften it


def test_ten_times_the_penalty_stiffness_leaves_the_root_moment():
    soft, stiff = (next(fem.follow_load(pushed_cantilever(stiffness=k), [1])) for k in (1e4, 1e5))
    assert soft.forces[:3, 4].sum() == approx(stiff.forces[:3, 4].sum(), rel=0.001)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: fem.Ties([(1, 1)], 1, 1), "two different node numbers"),
        (lambda: fem.Ties([1, 2], 1, 1), "two different node numbers"),
        (lambda: fem.Ties(FACING, -1, 1), "stiffness must be finite and not negative"),
        (lambda: fem.Ties(FACING, 1, [1, 2]), "once or for each pair"),
        (lambda: fem.SheetContact(FACING, [2 * UP] * 4, 1, 1), "unit normal"),
        (lambda: fem.SheetContact(FACING, [UP] * 4, 0, 1), "positive clearance"),
        (lambda: fem.PlateContact(FACING, [UP], 1, 1), "unit normal"),
        (lambda: fem.PlateContact(FACING, [UP] * 4, 0, 1), "positive clearance"),
        (lambda: fem.PlateContact(FACING, [UP] * 4, 1, 1, math.nan), "friction must be finite"),
    ],
)
def test_bad_connectors_are_refused(build, message):
    with pytest.raises(fem.InvalidModel, match=message):
        build()


@pytest.mark.parametrize("turn", [0.0, 0.1, 0.25])
def test_a_facet_touches_where_its_arc_does(turn):
    """Geometry: however a cylinder has turned, it is as deep in a plate, right under its axis."""
    radius, half, depth = 10.0, 0.3, 0.05
    ends = np.array([(side * np.sin(half), 0, -np.cos(half)) for side in (-1, 1)]) * radius
    tangents = np.array([(np.cos(half), 0, side * np.sin(half)) for side in (-1, 1)]) * 2 * ends[1, 0]
    along = np.linspace(0, 1, 201)
    contact = SideContact([(0, 1, 2)] * 201, along, [tangents] * 201, [UP] * 201, 0.5, 1.0)
    first = np.vstack([(0, 0, -radius - 0.5), ends])
    spin = np.array([(np.cos(turn), 0, np.sin(turn)), (0, 1, 0), (-np.sin(turn), 0, np.cos(turn))])
    moved, rotations = np.vstack([first[0], ends @ spin.T - depth * UP]), np.array([np.eye(3), spin, spin])
    each = (np.broadcast_to(array, (201, *array.shape)) for array in (first, moved, rotations))
    forces = contact.respond(Ends(*each), None, False).forces
    assert forces[:, 2].max() == approx(depth, abs=0.015)  # a polygon would be up to 0.45 clear
    assert forces[forces[:, 2].argmax(), 4] / forces[:, 2].max() == approx(0, abs=0.1)  # the lever


def test_a_sheet_that_rolls_without_slip_meets_no_friction():
    """Kinematics: turning by a small angle carries the mid-surface along by the clearance times that."""
    structure = two_squares(fem.PlateContact(FACING, [UP] * 4, 1, 300, friction=0.3, rolling=True))
    start = structure.deform(pressed(structure), np.zeros(48), 0.0)
    turning = put(structure.model.nodes, (slice(4, 8), "Y", 0.05))
    rolling = turning + put(structure.model.nodes, (slice(4, 8), "x", np.sin(0.05)))
    rolled, spun = (structure.deform(start, each.ravel(), 0.0).forces[4:] for each in (rolling, turning))
    assert rolled[:, 0] == approx(0, abs=1e-6)
    assert spun[:, 0] == approx(0.3 * spun[:, 2])
