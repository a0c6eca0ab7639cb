"""Paths through bifurcations: each takes the stable branch, or says that it did not."""

import math
import warnings
from dataclasses import replace
from importlib import import_module
from itertools import islice, takewhile

import numpy as np
import pytest
from pytest import approx

import fem
from analytic.sections.properties import properties
from analytic.sections.shapes import channel
from analytic.steels.curves import rounded_curve, true_hardening
from meshes import mesh_member
from tests.fem.grids import ALL, grid, hinged_roof, hold, put, rectangle
from tests.fem.reference_tube import SIDE, STROKE, reference_tube

E = 203_000.0
STEEL = fem.Material(E, 0.3, true_hardening(E, rounded_curve(E, fy=350, fu=450)))
EULER = 4 * math.pi**2 * E * 10 / 12 / 200**2

pytestmark = pytest.mark.filterwarnings("error::fem.errors.UnstablePath")


def strut(bow=0.0, waves=1, length=200, steel=STEEL, loaded=False, width=10):
    """A clamped strip, 1 thick, that is shortened or else loaded. Two `waves` make an antisymmetric bow."""
    nodes, quads, at = rectangle(length, width, 20, 1)
    along = np.pi * nodes[:, 0] / length
    nodes[:, 2] = bow * np.sin(along) * np.sin(waves * along)
    if loaded:
        fixed, loads = hold(nodes, (at[0], ALL), (at[-1], "yzXYZ")), put(nodes, (at[-1], "x", -0.5))
        return fem.Model(nodes, quads, 1, steel, fixed=fixed, loads=loads)
    fixed, imposed = hold(nodes, (at[[0, -1]], ALL)), put(nodes, (at[-1], "x", -1))
    return fem.Model(nodes, quads, 1, steel, fixed=fixed, imposed=imposed)


@pytest.mark.parametrize(
    ("bow", "waves"), [(0, 1), (1e-9, 1), (0.01, 2)], ids=["straight", "nearly", "other mode"]
)
def test_a_strut_collapses_at_eulers_load(bow, waves):
    """Left straight, it would carry 22 times as much. Twenty elements make it 1.5 % too stiff."""
    states = []
    result = fem.collapse(strut(bow, waves), 2, observe=states.append)
    assert result.peak == approx(EULER, rel=0.02)
    assert result.stable and all(state.stable for state in states)
    assert result.bifurcations == approx([EULER], rel=0.02)


def test_a_bowed_strut_has_no_bifurcation():
    result = fem.collapse(strut(0.1), 2)
    assert (result.stable, result.bifurcations) == (True, ())


@pytest.mark.parametrize("length", [200, 2000])
def test_an_elastic_strut_follows_the_elastica(length):
    """P / Pe = 1 + shortening / 2 L, to first order (Timoshenko and Gere, section 2.7; recalled)."""
    result = fem.collapse(strut(length=length, steel=fem.Material(E, 0)), length / 100)
    assert result.load[-1] == approx(1.005 * EULER * (200 / length) ** 2, rel=0.02)
    assert result.load.max() == approx(result.load[-1], rel=0.005)


def test_a_stocky_strut_bifurcates_between_the_tangent_and_reduced_modulus_loads():
    """Shanley's column, 1 x 1. It yields at 100 N, Euler's load is 740 N, and Et = E / 5."""
    steel, euler = fem.Material(E, 0, [(0, 100), (1, 100 + E / 4)]), EULER / 10 * (200 / 30) ** 2
    result = fem.collapse(strut(length=30, steel=steel, width=1), 1, resolution=0.005)
    assert result.bifurcations[0] == approx(euler / 5, rel=0.1)
    assert euler / 5 < result.load.max() < euler * 4 / (1 + math.sqrt(5)) ** 2


def test_a_perfect_tube_is_as_strong_as_one_with_a_minute_imperfection():
    """Its faces buckle at 100 kN, and it would squash at 228 kN if they stayed flat."""
    nodes, _, tube = reference_tube(4)
    perfect = nodes.copy()
    on_face = np.abs(nodes[:, :2]) > 0.9 * SIDE / 2
    perfect[:, :2][on_face] = np.copysign(SIDE / 2, nodes[:, :2])[on_face]
    tube = replace(tube, nodes=perfect)
    nearly = fem.collapse(replace(tube, nodes=perfect + 0.01 * fem.buckle(tube).modes[0, :, :3]), 2 * STROKE)
    result = fem.collapse(tube, 2 * STROKE)
    assert result.bifurcations
    assert result.peak == approx(nearly.peak, rel=0.02)


def arch(loaded=False):
    """A high sine arch on pins, pushed at its crown. It bifurcates at the thrust of its second Euler mode."""
    nodes, quads, at = grid(lambda u, v: (200 * u, 10 * v, 8 * np.sin(np.pi * u)), 20, 1)
    pins, down = hold(nodes, (at[[0, -1]], "xyz")), put(nodes, (at[10], "z", -1))
    push = {"fixed": pins, "loads": down} if loaded else {"fixed": pins | (down != 0), "imposed": down}
    return fem.Model(nodes, quads, 1, fem.Material(E, 0), **push)


def test_a_symmetric_arch_buckles_sideways():
    result = fem.collapse(arch(), 8)
    assert result.at_end.forces[:2, 0].sum() == approx(EULER, rel=0.03)
    assert result.peak == approx(result.bifurcations[0], rel=0.03)


@pytest.mark.parametrize("stroke", [5, 7, 9, 11])
def test_a_sharp_peak_is_not_stepped_over(stroke):
    """The arch's load has a corner at its bifurcation, wherever the steps fall. Fine steps find it."""
    fine = fem.collapse(arch(), 5, resolution=0.001)
    assert fem.collapse(arch(), stroke).peak == approx(fine.peak, rel=0.005)


def test_a_path_that_cannot_leave_an_unstable_branch_has_no_peak(monkeypatch):
    monkeypatch.setattr(import_module("fem.solvers.descent"), "_PUSHES", 0)
    result = fem.collapse(strut(), 0.5, dwell=0.2)
    assert result.load.max() > 10 * EULER
    assert (result.stable, result.peak, result.at_highest.stable) == (False, None, False)
    assert len(result.unstable_modes) == len(result.load) and max(result.unstable_modes) > 1
    assert "unstable" in result.ending


@pytest.mark.parametrize("loaded", [True, False], ids=["load", "shortening"])
def test_newtons_method_takes_a_straight_strut_onto_the_elastica(loaded):
    """P / Pe = 1 + shortening / 2 L, where Pe is this mesh's own buckling load."""
    model = strut(steel=fem.Material(E, 0), loaded=loaded)
    critical = fem.buckle(strut(steel=fem.Material(E, 0), loaded=True)).factors[0]
    (state,) = fem.follow_load(model, [1.02 * critical if loaded else 8])
    assert state.stable
    assert state.forces[:2, 0].sum() == approx(1.02 * critical, rel=0.003)
    assert state.displacement[-1, 0] == approx(-8, rel=0.15)


@pytest.mark.parametrize("loaded", [True, False], ids=["load", "shortening"])
def test_newtons_method_says_so_if_it_stays_on_an_unstable_branch(monkeypatch, loaded):
    """A clamped strut's modes come at 1, 2.05 and 4 times Euler's load."""
    monkeypatch.setattr(import_module("fem.solvers.paths"), "_AMPLITUDES", ())
    unit = EULER if loaded else EULER * 200 / (10 * E)
    model = strut(steel=fem.Material(E, 0), loaded=loaded)
    with pytest.warns(fem.UnstablePath, match="bifurcation") as warned:
        states = list(fem.follow_load(model, unit * np.array([0.9, 1.1, 3])))
    assert [state.unstable_modes for state in states] == [0, 1, 2]
    assert len(warned) == 1


def test_one_long_step_keeps_a_bowed_strut_on_its_stable_branch():
    """Newton's method alone would find it nearly straight, and bent against its bow."""
    (state,) = fem.follow_load(strut(0.05, steel=fem.Material(E, 0), loaded=True), [1.1 * EULER])
    assert state.stable
    assert state.displacement[20, 2] > 10


def test_arc_length_takes_a_straight_strut_over_its_peak():
    states = list(takewhile(lambda state: state.stable, fem.follow_arc(strut(loaded=True), 5000)))
    assert states[-1].factor == approx(EULER, rel=0.02)
    assert np.abs(states[-1].displacement[:, 2]).max() > 1


def test_arc_length_says_so_where_no_branch_is_stable():
    """The arch sways at a falling load, so a dead load would make it snap."""
    with pytest.warns(fem.UnstablePath):
        state = next(state for state in fem.follow_arc(arch(loaded=True), 5) if not state.stable)
    assert state.forces[:2, 0].sum() == approx(EULER, rel=0.03)


def test_a_limit_point_is_unstable_but_no_bifurcation():
    states = list(islice(fem.follow_arc(hinged_roof(12.7, 4), 0.1), 60))
    rises = np.diff([state.factor for state in states]) > 0
    inside = rises[1:] == rises[:-1]
    assert not rises.all()
    assert (np.array([state.stable for state in states[1:-1]]) == rises[1:])[inside].all()


def test_a_ceiling_ends_the_run_and_gives_no_peak():
    tube = reference_tube(4)[2]
    whole = fem.collapse(tube, 2 * STROKE)
    cut, same = (fem.collapse(tube, 2 * STROKE, ceiling=share * whole.peak) for share in (0.8, 1.0))
    assert (cut.passed_ceiling, cut.peak) == (True, None)
    assert cut.load[-2] <= 0.8 * whole.peak < cut.load[-1]
    assert (same.passed_ceiling, same.peak) == (False, whole.peak)
    with pytest.raises(fem.InvalidModel, match="ceiling"):
        fem.collapse(tube, 1, ceiling=math.nan)


@pytest.mark.long
def test_arc_length_on_a_bowed_column_is_stable_only_up_to_its_strength():
    """A pinned lipped channel, 2.5 m long, with no local imperfection. Shortening gives the strength."""
    section = channel(200, 75, 1.5, 3, 20)
    mesh = mesh_member(section, 2500, "coarse", longest=50)
    foot, head, x = len(mesh.nodes), len(mesh.nodes) + 1, properties(section).centroid[0]
    nodes = np.vstack([mesh.nodes, (x, 100, 0), (x, 100, 2500)])
    nodes[:, 0] -= 2.5 * np.sin(np.pi * nodes[:, 2] / 2500)
    pairs = [(foot, i) for i in mesh.node_sets["start"]] + [(head, i) for i in mesh.node_sets["end"]]
    fixed, push = hold(nodes, (foot, "xyzZ"), (head, "xyZ")), put(nodes, (head, "z", -1))
    platens = [fem.Ties(pairs, 1e7, 1e9, at=1.0)]
    column = fem.Model(
        nodes, mesh.quads, mesh.thickness, STEEL, fixed=fixed, loads=1000 * push, connectors=platens
    )
    shortened = fem.collapse(replace(column, fixed=fixed | (push != 0), loads=0, imposed=push), 15)
    assert shortened.peak == approx(61e3, rel=0.03)
    with warnings.catch_warnings(action="ignore", category=fem.UnstablePath):
        stable = list(takewhile(lambda state: state.stable, fem.follow_arc(column, 5, 10)))
    # The collapse's steps resolve its load to 2 %.
    assert 1000 * max(state.factor for state in stable) == approx(shortened.peak, rel=0.02)
