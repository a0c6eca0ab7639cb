"""Contact, welds and rams, against the laws of impact."""

import numpy as np
import pytest

import fem
from fem.explicit.contact import Platen
from fem.explicit.crossings import count_crossings
from fem.explicit.crush import Ram, crush
from fem.explicit.dynamics import Dynamics
from tests.fem.grids import ALL, grid, hold, put, rectangle
from tests.fem.reference_tube import STROKE, reference_tube

DENSITY, STEEL = 7.85e-9, fem.Material(200_000.0, 0.3)


def two_sheets(lower, upper, velocity, connectors=(), **options):
    """The upper sheet starts with the `velocity`. Also returns its nodes."""
    nodes, moving = np.vstack([lower[0], upper[0]]), slice(len(lower[0]), None)
    model = fem.Model(
        nodes,
        np.vstack([lower[1], upper[1] + moving.start]),
        1.0,
        STEEL,
        fixed=hold(nodes),
        connectors=connectors,
    )
    start = np.zeros((len(nodes), 6))
    start[moving, :3] = velocity
    return Dynamics(model, DENSITY, velocity=start, **options), moving


def momentum(dynamics, nodes=slice(None)):
    return (dynamics.inertia * dynamics.velocity)[nodes, :3].sum(axis=0)


def advance(dynamics, time):
    while dynamics.time < time:
        dynamics.step()


def test_a_sheet_that_skids_on_a_platen_takes_coulombs_impulse():
    """Theory: while it slides, the impulse along the platen is mu times that across it."""
    nodes, quads, _ = rectangle(40, 40, 8, 8)
    model, platen = (
        fem.Model(nodes, quads, 1.0, STEEL, fixed=hold(nodes)),
        Platen((0, 0, -0.51), (0, 0, 1), friction=0.25),
    )
    dynamics = Dynamics(model, DENSITY, velocity=(4e3, 3e3, -500, 0, 0, 0), platens=[platen])
    before = momentum(dynamics)
    advance(dynamics, 1e-4)
    impulse = momentum(dynamics) - before
    assert momentum(dynamics)[2] > 0
    assert impulse[:2] == pytest.approx(-0.25 * impulse[2] * np.array([0.8, 0.6]), rel=0.02)
    assert abs(dynamics.energy.imbalance) < 0.002 * dynamics.energy.supplied


def test_a_sheet_that_skids_on_another_passes_it_coulombs_impulse():
    """Theory, as on a platen. The pair keeps its momentum."""
    upper = grid(lambda u, v: (11 + 20 * u, 9 + 20 * v, 1.01), 4, 4)
    dynamics, moving = two_sheets(rectangle(40, 40, 8, 8), upper, (8e3, 0, -500), friction=0.25)
    before = momentum(dynamics)
    advance(dynamics, 1e-4)
    impulse = momentum(dynamics, moving) - before
    assert impulse[2] > 0.5 * -before[2]
    assert impulse[0] == pytest.approx(-0.25 * impulse[2], rel=0.03)
    assert momentum(dynamics) == pytest.approx(before, abs=1e-6 * before[0])  # single precision


@pytest.mark.parametrize(("friction", "passes"), [(0.0, False), (None, True)])
def test_two_blades_that_meet_edge_on_between_their_nodes_do_not_cut_each_other(friction, passes):
    lower = grid(lambda u, v: (30 * u - 15, 0, -10 * v), 3, 1)
    upper = grid(lambda u, v: (0.3, 30 * u - 14, 2 + 10 * v), 3, 1)
    dynamics, _ = two_sheets(lower, upper, (0, 0, -5e3), friction=friction)
    advance(dynamics, 1e-3)
    model = dynamics.model
    assert bool(count_crossings(model.nodes + dynamics.displacement, model.quads)) is passes


def test_a_fold_pressed_into_a_groove_rests_on_both_its_walls():
    """Theory: by symmetry it goes straight down. One wall alone would push it aside."""
    groove = grid(lambda u, v: (20 * u - 10, 20 * v, 5 * abs(2 * u - 1)), 2, 1)
    fold = grid(lambda u, v: (12 * u - 6, 5 + 10 * v, 1.9 + 5 * abs(2 * u - 1)), 2, 1)
    nodes, top = np.vstack([groove[0], fold[0]]), 6 + fold[2][[0, 2]]
    fixed, imposed = hold(nodes, (range(6), ALL), (top, ALL)), put(nodes, (top, "z", -1.0))
    model = fem.Model(nodes, np.vstack([groove[1], 6 + fold[1]]), 1.0, STEEL, fixed=fixed, imposed=imposed)
    dynamics = Dynamics(model, DENSITY)
    while dynamics.stroke < 1:
        dynamics.step(500.0)
    energy = dynamics.energy
    assert dynamics.deepest > 0.05 and np.abs(dynamics.displacement[:, 0]).max() < 1e-6
    assert max(abs(energy.imbalance), energy.kinetic) < 0.005 * energy.supplied


def test_welded_sheets_leave_together():
    """Theory: the pair goes on at half the speed, where unwelded sheets would part by 1 mm."""
    lower, upper = rectangle(10, 10, 1, 1), grid(lambda u, v: (10 * u, 10 * v, 1.0), 1, 1)
    welds = fem.Ties(np.column_stack([range(4), range(4, 8)]), 1e9, 1e9)
    dynamics, _ = two_sheets(lower, upper, (0, 0, 1e3), [welds])
    advance(dynamics, 1e-3)
    assert dynamics.displacement[:, 2] == pytest.approx(0.5, abs=0.01)


def test_slow_loading_of_the_reference_tube_gives_the_implicit_peak():
    model = reference_tube(12)[2]
    run = crush(Dynamics(model, DENSITY), Ram(200.0, run_up=0.1), STROKE)
    assert run.load.max() == pytest.approx(fem.collapse(reference_tube(12)[2], STROKE).peak, rel=0.03)
    imbalance, kinetic = run.largest_shares()
    assert imbalance < 0.001 and kinetic < 0.05


def test_a_mass_stops_once_the_tube_has_taken_its_energy():
    """Theory: the work is m v^2 / 2."""
    run = crush(Dynamics(reference_tube(4)[2], DENSITY), Ram(5e3, mass=0.03), 100.0)
    assert run.stroke[-1] < 20
    assert run.work == pytest.approx(0.03 * 5e3**2 / 2, rel=0.005)
    assert run.frames[-1].stroke == run.stroke[-1]
