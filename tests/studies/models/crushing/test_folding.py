"""Whole crushing runs, against tests on square tubes."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from analytic.sections import shapes
from analytic.steels.steel import Coupon, Steel
from fem.explicit.crossings import count_crossings
from fem.explicit.crush import crush
from fem.explicit.dynamics import Dynamics
from studies.core.specimen import Specimen
from studies.models.crushing import case
from studies.models.crushing.steel import DENSITY
from studies.models.model import build_model
from studies.models.protocol import Protocol
from tests.studies.models.members import member

SIDE = 50.0  # between centre lines
THIN, THICK, STROKE = 1.25, 2.0, 100.0
MILD = Steel((Coupon(250.0, 360.0),))


def tube(t, length=150.0, **setup):
    corners = [(0, 0), (SIDE, 0), (SIDE, SIDE), (0, SIDE)]
    return member(shapes.polyline(corners, t, closed=True), "stub", MILD, length=length, **setup)


def prepared(column, mesh="normal", **protocol):
    return case.prepare(Specimen("x", column), Protocol(**protocol), mesh)


@cache
def crushed(t):
    result = case.solve(prepared(tube(t, stroke=STROKE)))
    return {row.quantity: row for row in result.rows}, result


def physical(side, t, radius, length, fy, fu, **setup):
    section = shapes.tube(side, side, t, radius)
    return member(section, "stub", Steel((Coupon(fy, fu),)), length=length, **setup)


# Of each programme, the tubes that are quickest to solve, with their mean loads in kN. The figures are
# model-transcribed, and the radii assumed.
# Jung (1997), as reprinted by Park, Cho and Kim, Materials 15 (2022) 2107: US-4 and US-5.
JUNG = [
    (physical(100, 4.2, 4.2, 450, 366.8, 450.8, speed=0.05, stroke=327), 271.6),
    (physical(75, 2.1, 2.1, 450, 328.5, 399.4, speed=0.05, stroke=342), 59.0),
]
# Abramowicz and Jones, Int. J. Impact Eng. 2 (1984) 179: S24, S139 and S141, and then I1 and T1.
SLOW = [
    (physical(49.3, 1.625, 0.812, 244.1, 264.5, 328.5, speed=0.0166), 35.28),
    (physical(37.1, 1.155, 0.578, 100.1, 277.5, 330.5, speed=0.0166), 19.75),
    (physical(37.06, 1.175, 0.588, 100.2, 277.5, 330.5, speed=0.0166), 18.5),
]
DROPPED = [
    (physical(37.07, 1.152, 0.576, 133.2, 277.5, 330.5, speed=6350, drop_mass=0.0736, stroke=62.24), 23.8),
    (physical(49.31, 1.63, 0.815, 133.3, 264.5, 328.5, speed=6364, drop_mass=0.0736, stroke=31.2), 47.8),
]
TOO_WEAK = pytest.mark.xfail(strict=True, raises=AssertionError, reason="see docs/validation.md")


@pytest.mark.parametrize(
    "tubes",
    [
        pytest.param(JUNG, id="Jung", marks=pytest.mark.long),
        pytest.param(SLOW, id="Abramowicz and Jones, slow", marks=[pytest.mark.long, TOO_WEAK]),
        pytest.param(DROPPED, id="Abramowicz and Jones, dropped", marks=pytest.mark.long),
    ],
)
def test_square_tubes_carry_their_tested_mean_loads_within_12_per_cent(tubes):
    ratios = [1e3 * tested / case.solve(prepared(column)).rows[0].value for column, tested in tubes]
    assert 0.88 <= np.mean(ratios) <= 1.12


@pytest.mark.long
def test_a_column_that_bends_gets_the_mean_of_three_imperfections():
    slender = member(shapes.tube(20, 20, 2, 2), "stub", MILD, length=200.0, stroke=40.0, speed=10e3)
    one, three = (case.solve(prepared(slender, "coarse", crush_imperfections=n)).rows[0] for n in (1, 3))
    assert one.failure == "bending" and "imperfections" not in one.note
    assert (
        f"3 imperfections, as the mode is in doubt (bending {one.value / three.value - 1:+.0%}" in three.note
    )


def test_the_rows_agree_with_the_curve_and_the_frames():
    """Wierzbicki and Abramowicz (1983): a face's whole wave is 4 H, where H = 0.983 (t c^2)^(1/3)."""
    rows, result = crushed(THIN)
    curve = result.collapsed
    assert rows["absorbed_energy"].value == pytest.approx(np.diff(curve.stroke) @ curve.load[1:], rel=0.005)
    assert rows["mean_crush"].value == pytest.approx(rows["absorbed_energy"].value / STROKE, rel=0.001)
    assert rows["mean_crush"].note == "mode: folding; over 100 mm"
    assert rows["peak"].value == curve.load.max()
    assert rows["fold_length"].value == pytest.approx(4 * 0.983 * (THIN * SIDE**2) ** (1 / 3), rel=0.25)
    assert result.frames.stroke[[0, -1]] == pytest.approx([0, STROKE], abs=0.1)


def test_no_sheet_passes_through_another_as_they_do_without_contact():
    result = crushed(THICK)[1]
    assert not any(
        count_crossings(result.nodes + shape, result.quads) for shape in result.frames.displacement
    )
    built = prepared(tube(THICK, stroke=STROKE))
    supports = replace(built.rig.supports, nodes=result.nodes + result.frames.displacement[0])
    model = build_model(supports, built.column.rig.mesh, built.sheets, Protocol())
    ghost = Dynamics(model, DENSITY, platens=built.rig.platens, friction=None, added_mass=0.2)
    assert crush(ghost, built.rig.ram, STROKE / 2).crossings > 0


def test_a_slow_test_run_too_fast_fails_its_check_and_gives_no_value():
    built = prepared(tube(THICK, 120.0), "coarse")
    hurried = replace(built.rig.ram, speed=5 * built.rig.ram.speed)
    result = case.solve(replace(built, rig=replace(built.rig, ram=hurried)))
    assert {(row.status, row.value) for row in result.rows} == {("failed", None)}
    assert "kinetic energy" in result.rows[0].note and result.frames is not None


def test_a_light_mass_is_stopped_and_says_so():
    """Theory: it gives up m v^2 / 2."""
    result = case.solve(prepared(tube(THICK, 120.0, speed=8e3, drop_mass=0.05)))
    row = next(row for row in result.rows if row.quantity == "absorbed_energy")
    assert "where the mass stopped" in row.note
    assert row.value == pytest.approx(0.05 * 8e3**2 / 2, rel=0.005)
