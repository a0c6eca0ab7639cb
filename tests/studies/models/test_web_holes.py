"""Members with web holes: read, solved by strips and shells, and marked as extrapolated."""

import math

import numpy as np
import pytest
from pytest import approx

import fem
from analytic.member import Member
from analytic.sections import shapes
from analytic.steels.steel import Coupon, Steel
from studies.inputs import InputError, load_study
from studies.models.buckling import find_modes
from studies.models.crushing.scope import why_not_crushed
from studies.models.imperfection import choose_imperfections
from studies.models.strips import critical_loads
from studies.models.symmetry import symmetric_part
from studies.run.families import family_of
from studies.run.objections import highest_ratios
from studies.run.shell_record import shipped
from studies.store.members import member_data, member_from
from tests.benchmarks.stud_with_holes import STUD, braced_stud, shell_loads
from tests.studies.models.members import FY, IDEAL, LIPPED, PLAIN, STOCKY_TUBE, case, member, peak, solved

INCH, KSI, KIP_INCH = 25.4, 6.894757, 112_984.8
HEADER = "id,test,section,depth [mm],width [mm],thickness [mm],radius [mm],fy [MPa],bearing [mm],"


def test_a_table_gives_holes_that_are_stored_and_a_depth_of_zero_gives_none(tmp_path):
    table = tmp_path / "holes.csv"
    lines = [HEADER + "hole_depth [in],hole_distance [mm]", "a,EOF,c,150,60,2,3,350,50,2,0"]
    table.write_text("\n".join([*lines, "b,EOF,c,150,60,2,3,350,50,0,20"]))
    holed, whole = load_study(table).specimens
    assert holed.member.holes.inputs == approx({"hole_depth": 50.8, "hole_distance": 0})
    assert member_from(member_data(holed.member)) == holed.member
    assert whole.member.holes is None and "hole_distance is not used" in whole.warnings[0]
    table.write_text("\n".join([*lines, "b,EOF,c,150,60,2,3,350,50,6,0"]))
    with pytest.raises(InputError, match=r"row 3, column 'hole_depth \[in\]': a hole 152.4 mm deep"):
        load_study(table)


def test_strips_give_the_design_manuals_moments():
    """AISI Cold-Formed Steel Design Manual, example II-14: a 550S162-33 with slots of 1.5 by 4.5 in."""
    section = shapes.channel(*(INCH * np.array([5.5, 1.625, 0.0346, 0.0764, 0.5])).tolist())
    steel = Steel((Coupon(33 * KSI),), E=29_500 * KSI)
    slots = {"hole_depth": 1.5 * INCH, "hole_length": 4.5 * INCH, "hole_spacing": 24 * INCH}
    loads = critical_loads(Member(section, (steel,), "bending", **slots))
    assert (loads.local / KIP_INCH, loads.distortional / KIP_INCH) == approx((9.60, 20.5), rel=0.01)


def test_the_distortional_load_falls_steadily_as_slots_grow_past_the_half_wave():
    stub = member(LIPPED, "stub", length=3000, hole_depth=40)
    loads = [critical_loads(stub.with_inputs(hole_length=each)).distortional for each in (40, 200, 400, 900)]
    assert critical_loads(stub.with_inputs(hole_depth=None)).distortional > loads[0]
    assert loads == sorted(loads, reverse=True) and loads[-1] > 0


def test_a_stocky_tube_yields_on_its_net_section():
    """Theory: the net area times fy, with an ideally plastic steel. A long slot leaves a uniform stress."""
    tube = member(STOCKY_TUBE, "stub", length=100, hole_depth=12, hole_length=50)
    assert peak(tube, **IDEAL) == approx((STOCKY_TUBE.area - 2 * 12 * 3) * FY, rel=0.04)
    assert "web holes" in why_not_crushed(tube)


@pytest.mark.parametrize(
    ("test", "distance", "axes"), [("ITF", None, [1, 2]), ("ITF", 10, [1]), ("IOF", 10, []), ("EOF", 10, [2])]
)
def test_only_the_planes_that_the_holes_keep_are_used(test, distance, axes):
    prepared = case(member(PLAIN, test, bearing=30, hole_depth=30, hole_distance=distance))
    assert [cut.axis for cut in symmetric_part(prepared).cuts] == axes


def test_an_assumed_span_grows_to_hold_a_distant_hole():
    prepared = case(member(PLAIN, "IOF", bearing=30, hole_depth=30, hole_distance=200))
    assert prepared.rig.mesh.length == approx(2 * (15 + 200 + 30 + 80 / 4 + 30))
    assert prepared.unholed.rig.mesh.length == approx(prepared.rig.mesh.length)


def test_a_linear_field_is_carried_exactly_onto_the_mesh_with_holes():
    prepared = case(member(PLAIN, "ITF", bearing=30, hole_depth=30, hole_distance=250))
    plain, holed = prepared.unholed.rig.mesh, prepared.rig.mesh
    on_flats = holed.nodes_of(holed.name != "corner")
    assert plain.carry(plain.nodes, holed)[on_flats] == approx(holed.nodes[on_flats], abs=1e-9)


def test_a_larger_hole_is_not_stronger_and_a_tiny_one_changes_nearly_nothing():
    """With its own modes as the imperfection, this joist is stronger with the largest hole than the next."""
    section, steel = shapes.channel(203.2, 63.5, 1.146, 1.81, 15.9), Steel((Coupon(228, 310),))
    joist = member(section, "EOF", steel, fastened=True, tied=True, bearing=88.9, span=1350)
    tiny, large, largest = (peak(joist.with_inputs(hole_depth=dh, hole_distance=49)) for dh in (4, 118, 158))
    assert tiny == approx(peak(joist), rel=0.01) and tiny > large > largest


def test_the_imperfection_tends_to_that_of_the_member_without_holes():
    holed = case(member(LIPPED, "stub", length=300, hole_depth=3))
    chosen, plain = (
        choose_imperfections(each, find_modes(each, symmetric_part(each), search=True))
        for each in (holed, holed.unholed)
    )
    expected = holed.unholed.rig.mesh.carry(plain.shapes[0], holed.rig.mesh)
    assert np.abs(chosen.shapes[0] - expected).max() < 0.05 * np.abs(expected).max()
    assert "of the member without its holes" in chosen.notes[0]


@pytest.mark.long
def test_a_symmetric_part_with_a_hole_carries_what_the_whole_does():
    tested = member(PLAIN, "ITF", bearing=30, length=200, hole_depth=35, fastened=True)
    part, whole = (solved(tested, symmetry=used)[0] for used in (True, False))
    for quantity in ("buckling", "peak"):
        assert part[quantity].value == approx(whole[quantity].value, rel=0.01)


@pytest.mark.long
def test_a_slotted_stud_buckles_locally_as_in_another_program():
    """Moen and Shabhari (2026), by their own shells: 16.0 kN."""
    assert fem.buckle(braced_stud(STUD, "normal")[1]).factors[0] == approx(16.0e3, rel=0.03)


@pytest.mark.slow
def test_its_higher_modes_do_too():
    """The same source: distortional and flexural-torsional."""
    loads = [load for load, _ in shell_loads(STUD, "normal").values()]
    assert loads[1:] == approx([36.4e3, 34.8e3], rel=0.03)


BOX = shapes.closed_hat(shapes.hat(40, 50, 25, 1.2, 2.4))
UNTESTED = {
    "holes": member(LIPPED, "ITF", bearing=50, fastened=True, hole_depth=40),
    "screws": member(BOX, "stub", length=200, screw_spacing=40),
    "deck": member(shapes.deck(38, 90, 0.9, 3), "bending"),
    "sloping hat": member(shapes.hat(40, 50, 25, 1.2, 2.4, web_angle=70), "bending"),
    "grooved": member(shapes.with_stiffeners(LIPPED, web_stiffener_depth=6), "bending"),
    "open column": member(LIPPED, "column", length=1500),
}


@pytest.mark.parametrize("name", UNTESTED)
def test_an_untested_kind_is_extrapolated_and_cannot_make_a_formula_unsafe(name):
    found = shipped().uncertainty(UNTESTED[name], "peak")
    assert found.extrapolated and found.basis.startswith("extrapolated: the record has no test")
    assert set(highest_ratios(0.5, found, 0.0, math.nan).values()) == {math.inf}


def test_braces_and_a_real_eccentricity_make_other_families_of_column():
    plain = member(STOCKY_TUBE, "column", length=1500)
    changes = [{"eccentricity": 1}, {"eccentricity": 10}, {"unbraced_length": 750}, {"ends": "fixed"}]
    alike = [family_of(plain.with_inputs(**each), "peak") == family_of(plain, "peak") for each in changes]
    assert alike == [True, False, False, False]
