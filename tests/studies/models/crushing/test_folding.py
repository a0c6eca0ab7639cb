"""Whole crushing runs, against the folding theory of square tubes."""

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
THIN, THICK, STROKE = 1.25, 2.0, 150.0
MILD = Steel((Coupon(250.0, 360.0),))


def tube(t, length=225.0, **setup):
    """With sharp corners and so one steel throughout, as in the theory."""
    corners = [(0, 0), (SIDE, 0), (SIDE, SIDE), (0, SIDE)]
    return member(shapes.polyline(corners, t, closed=True), "stub", MILD, length=length, **setup)


def prepared(column, mesh="normal", **protocol):
    return case.prepare(Specimen("x", column), Protocol(**protocol), mesh)


@cache
def crushed(t):
    result = case.solve(prepared(tube(t, stroke=STROKE)))
    return {row.quantity: row for row in result.rows}, result


@pytest.mark.parametrize("t", [SIDE / 30, THICK])
@pytest.mark.long
def test_a_square_tubes_mean_load_is_abramowicz_and_joness(t):
    """Abramowicz and Jones (1986): Pm = 13.06 s0 t^(5/3) c^(1/3), with s0 the mean of fy and fu.

    Thinner walls than these fall just over 15 % short of it: docs/verification.md has the figures.
    """
    row, flow = crushed(t)[0]["mean_crush"], (MILD.static.fy + MILD.static.fu) / 2
    assert row.status == "ok" and "mode: folding" in row.note, row.note
    assert row.value == pytest.approx(13.06 * flow * t ** (5 / 3) * SIDE ** (1 / 3), rel=0.15)


@pytest.mark.xfail(strict=True, reason="the exponent is 1.88: see docs/verification.md")
@pytest.mark.long
def test_the_mean_load_goes_as_the_thickness_to_five_thirds():
    thin, thick = (crushed(t)[0]["mean_crush"].value for t in (THIN, THICK))
    assert np.log(thick / thin) / np.log(THICK / THIN) == pytest.approx(5 / 3, abs=0.15)


def test_the_rows_agree_with_the_curve_and_the_frames():
    """Wierzbicki and Abramowicz (1983): a face's whole wave is 4 H, where H = 0.983 (t c^2)^(1/3)."""
    rows, result = crushed(THIN)
    curve = result.collapsed
    assert rows["absorbed_energy"].value == pytest.approx(np.diff(curve.stroke) @ curve.load[1:], rel=0.005)
    assert rows["mean_crush"].value == pytest.approx(rows["absorbed_energy"].value / STROKE, rel=0.001)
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
