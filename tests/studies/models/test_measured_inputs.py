"""What a specimen gives of its imperfections and steel reaches its model, or draws a warning."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analytic.formulas.registry import formula
from analytic.member import MeasuredImperfections
from analytic.sections import shapes
from studies.inputs import InputError, load_study
from studies.models.buckling import find_modes
from studies.models.imperfection import choose_imperfections
from studies.models.symmetry import symmetric_part
from studies.store.members import member_data, member_from
from tests.studies.models.members import LIPPED, PLAIN, STEEL, case, member, peak, solved

TUBE = shapes.tube(50, 50, 1.5, 2)
HEADINGS = "id,test,section,depth [mm],width [mm],thickness [mm],radius [mm],bearing [mm],fy [MPa]"


def measured(section, test, setup, **sizes):
    return member(section, test, features=(MeasuredImperfections(**sizes),), **setup)


def imperfection(specimen, **protocol):
    prepared = case(specimen, **protocol)
    return choose_imperfections(prepared, find_modes(prepared, symmetric_part(prepared), search=True))


def largest(chosen):
    return np.linalg.norm(chosen.shapes[0], axis=1).max()


def loaded(tmp_path, columns, values, row="A,ITF,c,100,40,1.5,3,50,350"):
    (tmp_path / "mine.csv").write_text(f"{HEADINGS},{columns}\n{row},{values}\n")
    return load_study(tmp_path / "mine.csv").specimens[0]


@pytest.mark.parametrize(
    ("section", "test", "setup"),
    [(TUBE, "stub", {"length": 100}), (TUBE, "bending", {"length": 100}), (TUBE, "ITF", {"bearing": 30})],
)
def test_a_measured_amplitude_is_used_as_it_is(section, test, setup):
    chosen = imperfection(measured(section, test, setup, local=0.4, distortional=0), imperfection_scale=2.0)
    assert largest(chosen) == approx(0.4, rel=0.01)


def test_a_measured_distortion_is_not_cut_to_70_per_cent():
    chosen = imperfection(measured(LIPPED, "stub", {"length": 300}, local=0, distortional=0.9))
    assert largest(chosen) == approx(0.9, rel=0.01)


def test_an_amplitude_that_no_mode_can_carry_is_named_beside_the_strength():
    rows, _ = solved(measured(shapes.tube(20, 20, 5, 2), "stub", {"length": 16}, local=0.1))
    assert "local_imperfection is not used" in rows["peak"].note


@pytest.mark.parametrize(
    ("test", "setup"), [("stub", {"length": 100}), ("bending", {"length": 400, "unbraced_length": 200})]
)
def test_a_measured_bow_moves_the_centroid_by_that_much(test, setup):
    rig = case(measured(PLAIN, test, setup, bow=-0.8)).rig
    moved = [rig.bow[rig.mesh.nodes_between(z), 0].mean() for z in rig.mesh.stations]
    assert np.abs(moved).max() == approx(0.8, rel=0.03)


def test_a_tube_measured_as_perfect_is_as_strong_as_a_nearly_perfect_one():
    slender, setup = shapes.tube(81, 81, 1.0, 1.0), {"length": 160}
    perfect, nearly = (peak(measured(slender, "stub", setup, local=size, bow=0)) for size in (0, 0.01))
    assert perfect == approx(nearly, rel=0.02)


def test_a_rolled_tube_is_as_flat_as_those_measured():
    """Afshan and Gardner (2013) measured 0.061 to 0.087 mm on tubes of this thickness."""
    assert 0.061 < largest(imperfection(member(shapes.tube(80, 80, 2.83, 3.6), "stub", length=160))) < 0.087


@pytest.mark.parametrize("mesh", ["coarse", "normal", "fine"])
def test_corner_strength_reaches_as_far_on_any_mesh(mesh):
    """Two thicknesses at each end of each flat (Zhao et al. 2016). The flats are 43 mm wide."""
    steel = replace(STEEL, material="austenitic", corner_fy=500)
    prepared = case(member(TUBE, "stub", steel, length=60), mesh)
    flats, sheets = prepared.rig.mesh.name != "corner", prepared.sheets
    proof = np.array([np.interp(0.002, *np.transpose(each.hardening)) for each in sheets.materials])
    mean = np.average(proof[sheets.material][flats], weights=prepared.rig.mesh.areas[flats])
    assert mean == approx(1.004 * (350 + 150 * 2 * 2 * 1.5 / 43), rel=0.002)  # as a true stress


def test_corner_strength_stays_in_the_corners_of_an_open_section():
    prepared = case(member(PLAIN, "stub", length=60), corner_reach=2.0)
    assert np.array_equal(prepared.sheets.worked, prepared.rig.mesh.name == "corner")


def test_the_columns_are_read_and_stored(tmp_path):
    columns = "material,ramberg_osgood,corner_fy [MPa],corner_fu [MPa],local_imperfection [in]"
    specimen = loaded(tmp_path, columns, "Ferritic,9,420,500,0.01")
    (steel,) = specimen.member.steels
    assert (steel.material, steel.ramberg_osgood, steel.corner_fy, steel.corner_fu) == (
        "ferritic",
        9,
        420,
        500,
    )
    assert (specimen.member.imperfections.local, specimen.warnings) == (approx(0.254), ())
    assert member_from(member_data(specimen.member)) == specimen.member


@pytest.mark.parametrize(
    ("material", "undeclared"), [("dual-phase", ()), ("martensitic", ()), ("duplex", ("duplex steel",))]
)
def test_a_formula_for_carbon_steel_covers_all_but_stainless(tmp_path, material, undeclared):
    specimen = loaded(tmp_path, "material,local_imperfection [mm]", f"{material},0.2")
    assert formula("aisi-s100-16-crippling").evaluate(specimen.member).undeclared == undeclared


@pytest.mark.parametrize(
    ("columns", "values", "row", "idle"),
    [
        ("bow [mm]", "0.5", "A,ITF,c,100,40,1.5,3,50,350", "bow"),
        ("bow [mm]", "0.5", "A,bending,c,100,40,1.5,3,,350", "bow"),
        (
            "distortional_imperfection [mm]",
            "0.5",
            "A,stub,tube,100,40,1.5,3,,350",
            "distortional_imperfection",
        ),
        ("yielding,ramberg_osgood", "sharp,9", "A,stub,c,100,40,1.5,3,,350", "ramberg_osgood"),
    ],
)
def test_an_input_without_effect_draws_a_warning(tmp_path, columns, values, row, idle):
    (warning,) = loaded(tmp_path, columns, values, row).warnings
    assert warning.startswith(f"{idle} is not used")


@pytest.mark.parametrize(
    ("columns", "values", "cause"),
    [
        ("ramberg_osgood", "0.2", "must be above 1"),
        ("corner_fu [MPa]", "500", "corner_fy"),
        ("corner_fy [MPa],corner_fu [MPa]", "500,450", "below corner_fy"),
        ("local_imperfection [mm]", "-0.1", "zero or more"),
        ("material", "stainless", "not a known material"),
    ],
)
def test_an_impossible_input_is_refused(tmp_path, columns, values, cause):
    with pytest.raises(InputError, match=cause):
        loaded(tmp_path, columns, values)
