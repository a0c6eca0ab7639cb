"""Collapse, against CalculiX and OpenSees on the reference tube, Sze's roof, and closed forms."""

import math
from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest
from pytest import approx

import fem
from fem.shell.structure import Structure
from fem.solvers.descent import Descent
from tests.fem.grids import ALL, hinged_roof, hold, put, rectangle
from tests.fem.reference_tube import STROKE, reference_tube
from tests.fem.solvers import sze


@pytest.fixture(scope="module")
def tube():
    return reference_tube(6)[2]


@pytest.fixture(scope="module")
def plain(tube):
    return fem.collapse(tube, STROKE, drop=0)


def test_the_reference_tube():
    """OpenSees's ASDShellQ4 is the same kind of element, and ends at 110.7 kN on this mesh."""
    result = fem.collapse(reference_tube(12)[2], STROKE, drop=0)
    assert 128e3 < result.peak < 135e3
    assert result.load[-1] == approx(110.7e3, rel=0.01)
    assert (result.stroke[-1], result.stabilisation) == (approx(STROKE), 0)


@pytest.mark.slow
def test_the_reference_tube_on_a_fine_mesh():
    """CalculiX and OpenSees extrapolate to 130.3 and 127.9 kN."""
    result = fem.collapse(reference_tube(24)[2], STROKE, drop=0)
    assert 127e3 < result.peak < 132e3


def test_descent_agrees_with_newtons_method(tube, plain):
    """Full Newton iterations on the same strokes, which share only the element with it."""
    loads = [np.vdot(state.forces, tube.imposed) for state in fem.follow_load(tube, plain.stroke[1:])]
    assert plain.load[1:] == approx(loads, rel=0.002)


@pytest.mark.parametrize(("points", "resolution"), [(5, 0.005), (11, 0.02)], ids=["steps", "layers"])
def test_finer_steps_or_layers_move_the_peak_by_under_one_percent(tube, plain, points, resolution):
    finer = fem.collapse(replace(tube, thickness_points=points), STROKE, resolution=resolution)
    assert finer.peak == approx(plain.peak, rel=0.01)


def test_both_ends_carry_the_reported_load(tube, plain):
    """Equilibrium."""
    forces = plain.at_highest.forces[:, 2]
    assert [forces[:24].sum(), -forces[-24:].sum()] == approx([plain.peak] * 2, rel=0.002)
    assert plain.imbalance < 0.005


def test_the_run_stops_at_the_drop_and_shows_every_step(tube):
    seen = []
    result = fem.collapse(tube, 10 * STROKE, drop=0.85, observe=seen.append)
    assert result.load[-1] < 0.85 * result.peak <= result.load[-2]
    assert "85%" in result.ending
    assert [state.factor for state in seen] == list(result.stroke[1:])
    assert result.at_highest.factor == result.stroke[result.load.argmax()]


@pytest.mark.parametrize("stroke", [0.3, 0.7], ids=["still rising", "barely past the top"])
def test_no_clear_fall_is_no_peak(tube, stroke):
    result = fem.collapse(tube, stroke)
    assert (result.peak, result.ending) == (None, "the stroke ran out")


def test_a_shallow_peak_counts_once_the_load_has_dwelt_below_it(tube, plain):
    result = fem.collapse(tube, STROKE, dwell=0.05)
    assert result.peak == approx(plain.peak, rel=0.005)
    assert result.load[-1] > 0.95 * result.peak


def test_a_plastic_plateau_is_no_peak():
    """A strip in pure bending stays at Mp = fy b t^2 / 4."""
    nodes, quads, at = rectangle(2, 1, 1, 1)
    fixed, imposed = (
        hold(nodes, (at[0], "xzY"), (0, "y"), (at[-1], "Y"), (at, "Z")),
        put(nodes, (at[-1], "Y", 1)),
    )
    steel = fem.Material(2e5, 0.3, [(0, 300)])
    result = fem.collapse(fem.Model(nodes, quads, 1, steel, fixed=fixed, imposed=imposed), 0.1)
    assert result.peak is None
    assert result.load.max() == approx(75, rel=0.005)


@pytest.mark.parametrize(
    "arguments",
    [{"stroke": 0}, {"stroke": -1}, {"stroke": math.inf}, {"stroke": math.nan}, {"drop": -0.1},
     {"drop": 0.99}, {"dwell": 0}, {"resolution": 0}, {"resolution": 0.5}],
)  # fmt: skip
def test_bad_arguments_are_refused(tube, arguments):
    with pytest.raises(fem.InvalidModel, match=next(iter(arguments))):
        fem.collapse(tube, **{"stroke": 1} | arguments)


@pytest.mark.parametrize("change", [{"imposed": 0.0}, {"loads": 1.0}])
def test_collapse_takes_imposed_motion_only(tube, change):
    with pytest.raises(fem.InvalidModel, match="imposed motion and no loads"):
        fem.collapse(replace(tube, **change), 1)


def refuse_plain_steps(monkeypatch, start, end=math.inf, damped_too=False):
    """Make descent fail for steps that start between two strokes."""
    step = Descent.step

    def refusing(self, state, guess, tolerance, damping=0.0):
        refused = start <= state.factor < end and (damped_too or not damping)
        return None if refused else step(self, state, guess, tolerance, damping)

    monkeypatch.setattr(Descent, "step", refusing)


def refuse_arcs(monkeypatch):
    monkeypatch.setattr(import_module("fem.solvers.stepping"), "arc_step", lambda *_, **__: None)


def test_arc_length_takes_the_tube_over_its_peak(monkeypatch, tube, plain):
    refuse_plain_steps(monkeypatch, 0.45, 0.75)
    result = fem.collapse(tube, STROKE, drop=0)
    assert result.arc_steps > 0
    assert result.stabilisation == 0
    assert (result.peak, result.load[-1]) == approx((plain.peak, plain.load[-1]), rel=0.01)


def test_damping_takes_the_tube_over_its_peak_and_reports_its_share(monkeypatch, tube, plain):
    refuse_plain_steps(monkeypatch, 0.45, 0.75)
    refuse_arcs(monkeypatch)
    result = fem.collapse(tube, STROKE, drop=0)
    assert 0 < result.stabilisation < 0.01
    assert (result.peak, result.load[-1]) == approx((plain.peak, plain.load[-1]), rel=0.01)


def test_a_run_that_no_method_can_continue_says_so(monkeypatch, tube):
    refuse_plain_steps(monkeypatch, 0.3, damped_too=True)
    refuse_arcs(monkeypatch)
    result = fem.collapse(tube, STROKE)
    assert result.peak is None
    assert "no equilibrium" in result.ending


SPRING = 30.0


def roof_in_a_soft_machine():
    """Sze's thick roof, pushed through a spring so soft that the stroke snaps back."""
    roof = hinged_roof(12.7, 8)
    nodes, ram = np.vstack([roof.nodes, roof.nodes[0]]), len(roof.nodes)
    fixed = np.vstack([roof.fixed, np.ones(len(ALL), bool)])
    spring, imposed = fem.Ties([(ram, 0)], SPRING, 0), put(nodes, (ram, "z", -1))
    return fem.Model(
        nodes, roof.quads, 12.7, roof.materials, fixed=fixed, imposed=imposed, connectors=[spring]
    )


def distances_from_the_table(result):
    points = np.column_stack([result.load / 750, result.stroke - result.load / SPRING])[1:]
    return sze.distances(points, np.vstack([[0, 0], sze.table("thick roof")]), 0)


@pytest.mark.parametrize("resolution", [0.02, 0.013, 0.005])
def test_a_snap_lands_on_the_far_branch(resolution):
    """Every state is on Sze's path, and one step jumps its unstable part, however the steps close in."""
    result = fem.collapse(roof_in_a_soft_machine(), 40, drop=0, resolution=resolution)
    assert result.ending == "the stroke ran out"
    assert 4 * result.load.max() == approx(2226, rel=0.02)
    assert np.diff(result.load).min() < -0.3 * result.load.max()
    assert distances_from_the_table(result).max() < 0.02
    assert (result.arc_steps, result.stabilisation) == (0, 0)


def test_arc_length_follows_a_snap_back(monkeypatch):
    refuse_plain_steps(monkeypatch, 20, 35)
    result = fem.collapse(roof_in_a_soft_machine(), 40, drop=0.3)
    assert 4 * result.peak == approx(2226, rel=0.02)
    assert np.diff(result.stroke).min() < 0
    assert distances_from_the_table(result).max() < 0.02


def test_the_damped_share_of_an_elastic_bar(monkeypatch):
    """The drag's work, the sum of c K_ii du_i^2, over the bar's k u^2 / 2. The bar stretches evenly."""
    nodes, quads, at = rectangle(100, 10, 10, 1)
    fixed, imposed = hold(nodes, (at, "yzXYZ"), (at[[0, -1]], "x")), put(nodes, (at[-1], "x", 1))
    structure = Structure(fem.Model(nodes, quads, 1, fem.Material(2e5, 0), fixed=fixed, imposed=imposed))
    refuse_plain_steps(monkeypatch, 0)
    refuse_arcs(monkeypatch)
    monkeypatch.setattr(import_module("fem.solvers.stepping"), "_DAMPING", (1e-5,))
    result = fem.collapse(structure.model, 0.01)
    moves = np.outer(np.diff(result.stroke), nodes[at[1:-1].ravel(), 0] / 100)
    drag = 1e-5 * structure.pattern.diagonal(structure.linear_stiffness())
    assert result.stabilisation == approx((moves**2 @ drag).sum() / (2e4 * 0.01**2 / 2), rel=0.01)
