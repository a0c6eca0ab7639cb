"""SSMA and SFIA designations in the section column."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from analytic.sections.designations import designation
from analytic.sections.geometry import GeometryError
from analytic.sections.properties import properties
from analytic.units import INCH, KSI

SIZES = st.sampled_from([125, 162, 200, 600]) | st.integers(0, 2000)
HEADER = "id,test,section,fy [MPa],thickness [mm]\n"


@pytest.mark.parametrize("name", ["362S162-33", "362s162\u201333", "362 S 162-33 (33 ksi)"])
def test_a_stud_has_the_properties_in_the_sfia_guide(read, name):
    (specimen,) = read(f"{HEADER}a,bending,{name},230,\n").specimens
    gross = properties(specimen.member.section)
    found = gross.area / INCH**2, gross.Ixx / INCH**4, gross.Sx_top / INCH**3
    assert found == approx((0.262, 0.551, 0.304), abs=6e-4)
    assert any("nominal ones of a 362S162-33" in phrase for phrase in specimen.assumed)


def test_a_track_fits_over_its_stud(read):
    section = read(f"{HEADER}a,bending,600T200-54,345,\n").specimens[0].member.section
    assert (section.depth / INCH, section.lipped) == (approx(6 + 2 * 0.0566 + 0.0849), False)


def test_what_a_row_gives_counts_and_a_large_difference_is_warned_of(read):
    rows = "".join(f"{n},stub,600S162-54[50],{cells}\n" for n, cells in enumerate((",", "390,1.41", "240,2")))
    nominal, measured, odd = read(HEADER + rows).specimens
    assert nominal.member.steels[0].static.fy == approx(50 * KSI)
    assert (measured.member.steels[0].static.fy, measured.member.section.parts[0].thickness) == (390, 1.41)
    assert (len(nominal.warnings), len(measured.warnings), len(odd.warnings)) == (0, 0, 2)


def test_defaults_give_way_to_a_designation_and_ratios_take_its_sizes(read):
    study = read(
        'version = 1\n[defaults]\nthickness = "3 mm"\nfy = "200 MPa"\n'
        '[[specimens]]\nid = "a"\ntest = "stub"\nsection = "600S162-54[50]"\n'
        '[sweeps.s.fixed]\ntest = "ITF"\nsection = "600S162-54[50]"\n'
        '[sweeps.s.vary]\n"N/t" = [20, 40]\n',
        "study.toml",
    )
    first, swept = study.specimens[0].member, study.specimens[1].member
    assert (first.section, first.steels) == (swept.section, swept.steels)
    assert swept.setup.bearing == approx(20 * 0.0566 * INCH)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("362S162-35", "Nearest: 362S162-33, 362S162-30"),
        ("610S162-54", "Nearest: 600S162-54"),
        ("600T162-54", "Nearest: 600T150-54"),
        ("150U50-54", "S (a stud) or T (a track), not U"),
        ("600S162", "thickness in mils"),
        ("600S162-54[345]", "grade in ksi"),
        ("162S350-54", "meet"),
    ],
)
def test_one_that_does_not_exist_is_refused_with_the_nearest(refused, name, cause):
    (fault,) = refused(f"{HEADER}a,stub,{name},345,\n").faults
    assert cause in fault.cause


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.builds("{}{}{}-{}".format, SIZES, st.sampled_from("STsU"), SIZES, st.sampled_from([0, 33, 55, 97]))
    | st.text("0126ST-[]. \u0663", max_size=15)
)
def test_any_text_is_no_designation_or_leads_to_ones_that_exist(text):
    try:
        named = designation(text)
    except GeometryError as error:
        assert all(map(designation, str(error).partition("Nearest: ")[2].split(", ")))
    else:
        assert named is None or named.sizes["depth"] > named.sizes["thickness"] > 0
