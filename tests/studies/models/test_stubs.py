"""The stub rig, against theory and finite strips."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analytic.sections import shapes
from analytic.sections.properties import properties
from analytic.steels.steel import Coupon, Steel
from studies.inputs import load_study
from studies.models.case import prepare, solve
from studies.models.protocol import Protocol
from studies.models.strips import clamped_load
from tests.studies.models.members import (
    FY,
    IDEAL,
    LIPPED,
    STEEL,
    STOCKY_TUBE,
    E,
    case,
    member,
    peak,
    solved,
    squash_load,
)


def test_a_stocky_tube_carries_its_squash_load():
    """Theory: A fy. The clamped ends add a little, and so does the true stress until the walls fold."""
    rows, result = solved(member(STOCKY_TUBE, "stub", length=100), **IDEAL)
    squash = properties(STOCKY_TUBE).area * FY
    assert squash_load(result, length=100) == approx(squash, rel=0.02)
    assert rows["peak"].value > squash
    assert (rows["peak"].note, rows["peak"].failure) == ("failure: yielding", "yielding")
    assert "inelastic" in rows["buckling"].note and rows["buckling"].inelastic


@pytest.mark.parametrize("size", [80, 81.5])
def test_a_tube_that_buckles_well_below_its_squash_load_is_not_said_to_yield(size):
    """Its walls bend past yield all round, but A fy is out of reach at b/t = 50 (Winter)."""
    section = shapes.tube(size, size, 1.5, 3)
    row = solved(member(section, "stub", Steel((Coupon(FY),), E=E), length=240))[0]["peak"]
    assert row.value < 0.8 * properties(section).area * FY
    assert (row.failure, row.peak_kind) == ("local", "clear")


def test_a_slender_tube_buckles_locally_and_then_carries_winters_load():
    """Theory: k = 4 on the centre-line width. Winter's formula is a mean of tests, which scatter by 10 %."""
    section, b, t = shapes.tube(101, 101, 1.0, 0.5), 100, 1.0
    rows, result = solved(member(section, "stub", length=600), "normal", **IDEAL)
    stress = 4 * math.pi**2 * E / (12 * (1 - 0.3**2)) * (t / b) ** 2
    area, slenderness = properties(section).area, math.sqrt(FY / stress)
    assert rows["buckling"].value == approx(area * stress, rel=0.05)  # clamped ends add 3 % at this length
    assert (result.modes[0].kind, result.modes[0].half_wavelength) == ("local", approx(b, rel=0.1))
    assert rows["peak"].value == approx(area * FY * (1 - 0.22 / slenderness) / slenderness, rel=0.1)
    assert rows["peak"].note == "failure: local"
    assert "inelastic" not in rows["buckling"].note


def test_buckling_is_inelastic_if_a_softer_part_yields_first():
    """The thin hat buckles near 180 MPa, within its own limit of 0.7 fy, but past that of the soft one."""
    section = shapes.double_hat(shapes.hat(25, 84, 15, 1.0, 2), shapes.hat(25, 84, 15, 2.0, 2))
    stub = member(section, "stub", length=210, weld_spacing=35)
    hybrid = replace(stub, steels=(STEEL, Steel((Coupon(170),), E=E)))
    assert "inelastic" not in solved(stub, collapse=False)[0]["buckling"].note
    assert "proportional limit of 119 MPa" in solved(hybrid, collapse=False)[0]["buckling"].note


def test_a_long_column_fails_globally_just_below_eulers_load():
    """Theory: 4 pi^2 E I / L^2 for clamped ends, which a bowed column approaches from below."""
    section, length = shapes.tube(30, 24, 3, 2), 2400
    rows, result = solved(member(section, "stub", length=length), **IDEAL)
    euler = 4 * math.pi**2 * E * properties(section).Iyy / length**2
    assert result.modes[0].kind == "global"
    assert rows["buckling"].value == approx(euler, rel=0.03)  # two chords to a corner lose 2 % of I
    assert 0.85 * euler < rows["peak"].value < euler
    assert rows["peak"].note == "failure: global"


@pytest.mark.parametrize(
    ("section", "length", "kind"),
    [(LIPPED, 1000, "local"), (shapes.channel(90, 70, 2, 3, 10), 1400, "distortional")],
)
def test_a_long_member_buckles_as_the_finite_strips_do(section, length, kind):
    """Another method: finite strips with clamped ends, which share no code with the shell."""
    stub = member(section, "stub", length=length)
    mode = solved(stub, "normal", collapse=False)[1].modes[0]
    assert (mode.load, mode.kind) == (approx(clamped_load(stub), rel=0.03), kind)


def test_a_short_lip_fails_by_distortion():
    """Finite strips put this section's distortional load well below its local one."""
    rows, _ = solved(member(shapes.channel(90, 70, 2, 3, 10), "stub", length=450))
    assert rows["peak"].note == "failure: distortional"


def test_symmetry_leaves_the_peak_as_it_is():
    stub = member(LIPPED, "stub", length=300)
    assert peak(stub) == approx(peak(stub, symmetry=False), rel=0.005)


@pytest.mark.slow
def test_a_long_column_is_solved_from_its_middle_with_the_whole_ones_result():
    stub = member(shapes.channel(40, 20, 1.0, 1.5), "stub", length=640)
    (half, result), (whole, _) = solved(stub), solved(stub, symmetry=False)
    assert 2 * result.health["elements solved"] == result.health["elements"]
    assert [row.value for row in half.values()] == approx([row.value for row in whole.values()], rel=0.01)


def test_a_larger_imperfection_never_strengthens():
    stub = member(shapes.tube(60, 60, 1.3, 2), "stub", length=180)
    assert peak(stub, imperfection_scale=3.0) < 0.97 * peak(stub, imperfection_scale=0.3)


def test_welded_sheets_bear_on_each_other_and_do_not_pass_through():
    stub = member(shapes.double_hat(shapes.hat(25, 45, 18, 1.0, 2)), "stub", length=150, weld_spacing=75)
    mesh = case(stub).rig.mesh
    pairs = mesh.facing.pairs[~mesh.facing.curved]

    def gaps(**protocol):
        """Between the faces of sheets 1 mm thick."""
        moved = mesh.nodes + solved(stub, **protocol)[1].collapsed.displacement
        return np.abs(moved[pairs[:, 0], 1] - moved[pairs[:, 1], 1]) - 1

    assert gaps().min() > -0.1 > gaps(contact_stiffness_scale=0.01).min()


@pytest.mark.parametrize(
    ("tube", "length", "steel", "tested"),
    [
        (shapes.tube(100, 100, 2.2, 2.2), 450, Steel((Coupon(286.1, 351.9),), E=199_200), 231.3e3),
        (
            shapes.tube(80.1, 80.1, 2.83, 3.67),
            242,
            Steel((Coupon(431, 447),), E=210e3, material="ferritic"),
            392e3,
        ),
    ],
)
def test_a_tested_tube(tube, length, steel, tested):
    """US-1 of Jung (1997), and SHS80x80x3-SC1 of Afshan and Gardner (2013), to the aim for tubes."""
    assert 0.95 < tested / peak(member(tube, "stub", steel, length=length)) < 1.07


@pytest.mark.parametrize(
    "protocol",
    [
        Protocol(imperfection="walker"),
        pytest.param(
            Protocol(), marks=pytest.mark.xfail(strict=True, reason="the shell is over 9 % too strong")
        ),
    ],
    ids=["Walker's imperfection", "the default"],
)
def test_a_tested_stub(protocol):
    """Pan and Yu's 1A1D1. The series' scatter about the model is 3 %, so this allows three times that."""
    (specimen,) = load_study("pan-1993", ("1A1D1",)).specimens
    rows = {row.quantity: row for row in solve(prepare(specimen, protocol, "coarse"), True).rows}
    assert rows["peak"].value == approx(specimen.tested["peak"], rel=0.09)
