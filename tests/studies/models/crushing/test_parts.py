"""The steel, the rigs and the reading of a crushed shape."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytic.sections import shapes
from meshes import mesh_member
from studies.inputs import load_study
from studies.models.crushing.case import prepare
from studies.models.crushing.outcome import crushing_mode, fold_length
from studies.models.crushing.rig import fold_density
from studies.models.crushing.steel import past_necking, rate_gain
from studies.models.protocol import Protocol

SPECIMENS = {specimen.id: specimen for specimen in load_study("pan-1993-crushing").specimens}


def rig(id, **changes):
    specimen = SPECIMENS[id]
    return prepare(replace(specimen, member=replace(specimen.member, **changes)), Protocol(), "coarse").rig


@given(st.floats(0.02, 0.4), st.floats(300, 1500))
def test_the_curve_past_necking_carries_its_highest_force_at_the_ultimate_stress(strain, stress):
    """Considere: the force, s exp(-e), falls from there on, although the true stress rises."""
    curve = past_necking(np.array([(0, 0.7 * stress), (strain, stress)]))[1:]
    assert (np.diff(curve[:, 1]) > 0).all()
    assert (np.diff(curve[:, 1] * np.exp(-curve[:, 0])) < 0).all()


@pytest.mark.parametrize("id", ["slow-A1-0.1", "slow-B1-0.1"])
def test_the_rate_gain_returns_each_coupons_yield_stress(id):
    """Pan and Yu's tension coupons of 50SK and 25AK."""
    steel = SPECIMENS[id].member.steels[0]
    rates, at_yield, _ = np.transpose(rate_gain(steel, 0.2).gains)
    for coupon in steel.coupons:
        gain = np.interp(np.log(coupon.strain_rate), np.log(rates), at_yield)
        assert steel.static.fy + gain == pytest.approx(coupon.fy, rel=1e-3)


def test_a_slow_test_is_run_fast_but_keeps_its_own_speed_for_the_steel():
    slow = rig("slow-E1-0.1")
    assert slow.ram.speed > 100 * slow.ram.test_speed
    assert slow.ram.test_speed == pytest.approx(75 * 25.4 / 60)
    assert not slow.supports.fixed.any()


def test_a_drop_test_has_welded_ends_and_its_real_speed():
    drop = rig("drop-E1-43.2")
    assert (drop.ram.speed, drop.ram.mass, drop.ram.test_speed) == (pytest.approx(12e3), 1.0, None)
    assert drop.supports.fixed.any() and drop.stroke == pytest.approx(127)


def test_a_fast_platen_moves_at_its_real_speed():
    ram = rig("drop-E1-43.2", drop_mass=None).ram
    assert (ram.speed, ram.mass, ram.test_speed) == (pytest.approx(12e3), np.inf, None)


def test_the_mode_and_the_fold_length_are_read_from_shapes_that_are_known():
    section = shapes.double_hat(shapes.hat(30, 80, 20, 1.5, 3), shapes.hat(30, 80, 20, 1.5, 3))
    mesh = mesh_member(section, 300.0, fold_density(section, "normal"), welds=[25.0, 150.0, 275.0])
    _, y, z = mesh.nodes.T
    upper = np.isin(np.arange(len(z)), mesh.node_sets["part 1"])
    arch = 40 * np.sin(np.pi * z / 300)[:, None] * (0, 1, 0)
    folds = (y - y.mean())[:, None] / 3 * np.sin(2 * np.pi * z / 60)[:, None] * (0, 1, 0)
    assert crushing_mode(mesh, folds) == "folding"
    assert crushing_mode(mesh, folds + arch) == "bending"
    assert crushing_mode(mesh, arch * np.where(upper, 0.5, -0.5)[:, None]) == "opening"
    assert fold_length(mesh, folds) == pytest.approx(60, rel=0.1)
    assert fold_length(mesh, arch * upper[:, None]) is None
