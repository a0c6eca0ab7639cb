"""The steel, the rigs and the reading of a crushed shape."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytic.sections import shapes
from analytic.steels.steel import Coupon, Steel
from meshes import mesh_member
from studies.core.results import Row, ShellResult
from studies.inputs import load_study
from studies.models.crushing.case import prepare
from studies.models.crushing.outcome import averaged, crushing_mode, fold_length
from studies.models.crushing.rig import fold_density
from studies.models.crushing.steel import past_necking, rate_gain
from studies.models.protocol import Protocol

SPECIMENS = {specimen.id: specimen for specimen in load_study("pan-1993-crushing").specimens}


def rig(id, **changes):
    specimen = SPECIMENS[id]
    return prepare(replace(specimen, member=replace(specimen.member, **changes)), Protocol(), "coarse").rig


@given(st.floats(0.02, 0.4), st.floats(300, 1500), st.floats(0, 1))
def test_the_curve_past_necking_carries_its_highest_force_at_the_ultimate_stress(strain, stress, weight):
    """Considere: the force, s exp(-e), falls from there on, although the true stress rises."""
    curve = past_necking(np.array([(0, 0.7 * stress), (strain, stress)]), weight)[1:]
    assert (np.diff(curve[:, 1]) > 0).all()
    assert (np.diff(curve[:, 1] * np.exp(-curve[:, 0])) < 0).all()


@pytest.mark.parametrize("id", ["slow-A1-0.1", "slow-B1-0.1"])
def test_the_rate_gain_returns_each_coupons_yield_stress(id):
    """Pan and Yu's tension coupons of 50SK and 25AK."""
    steel = SPECIMENS[id].member.steels[0]
    rates, at_yield, _ = np.transpose(rate_gain(steel, 0.2, "cowper-symonds").gains)
    for coupon in steel.coupons:
        gain = np.interp(np.log(coupon.strain_rate), np.log(rates), at_yield)
        assert steel.static.fy + gain == pytest.approx(coupon.fy, rel=1e-3)


def gains_at(rate, steel, law):
    rates, *gains = np.transpose(rate_gain(steel, 0.2, law).gains)
    return [np.interp(np.log(rate), np.log(rates), gain) for gain in gains]


def test_a_mild_steel_with_no_fast_coupon_follows_cowper_and_symonds():
    """By hand at 100/s: 1 + (rate/D)^(1/q) is 2.199 at fy and 1.339 at fu; at 0.0001/s, 1.076 and 1.010."""
    at_yield, at_ultimate = gains_at(100, Steel((Coupon(250.0, 350.0),)), "cowper-symonds")
    assert 250 + at_yield == pytest.approx(250 * 2.199 / 1.076, rel=1e-3)
    assert 350 + at_ultimate / np.exp(0.2) == pytest.approx(350 * 1.339 / 1.010, rel=1e-3)


@pytest.mark.parametrize("steel", [Steel((Coupon(400.0),)), Steel((Coupon(250.0),), material="austenitic")])
def test_the_mild_steels_law_is_kept_from_other_steels(steel):
    assert gains_at(100, steel, "cowper-symonds") == gains_at(100, steel, "pan-yu")


def run_of(load, mode, status="ok"):
    rows = Row("x", "mean_crush", "shell", load, status, failure=mode), Row("x", "peak", "shell", 3 * load)
    return ShellResult((*rows, Row("x", "absorbed_energy", "shell", 50 * load)), health={"check": load})


def test_several_imperfections_give_their_mean_their_commonest_mode_and_their_worst_check():
    result = averaged({1: run_of(80, "bending"), -0.5: run_of(115, "folding"), 2: run_of(105, "folding")})
    assert [row.value for row in result.rows] == [100, 240, 5000]
    assert (result.rows[0].failure, result.health) == ("folding", {"check": 115})
    assert "3 imperfections" in result.rows[0].note and "bending -20%" in result.rows[0].note


def test_a_mean_is_not_taken_over_a_failed_run():
    result = averaged({1: run_of(80, "bending"), -0.5: run_of(0, "", "failed"), 2: run_of(90, "folding")})
    assert result.rows[0].status == "failed"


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
