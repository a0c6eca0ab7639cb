"""Published strengths, from a specimen table to the result, on our own strips where a section is given.

They are the examples of the AISI Design Manual (2017), as quoted in the repository gogohkm/cufsmAi, and the
SFIA guide's, as quoted in runtosolve/AISIS100.jl. Units are kips, inches and ksi.
"""

import pytest
from pytest import approx

from analytic.formulas.explanation import explain
from analytic.formulas.registry import formula
from analytic.member import CriticalLoads, Member
from analytic.sections import shapes
from analytic.sections.properties import properties
from analytic.steels.steel import Coupon, Steel
from analytic.units import INCH, KSI
from studies.inputs.load import load_study
from studies.run.predictions import explained

DSM, WIDTH = formula("aisi-s100-16-dsm"), formula("aisi-s100-16-effective-width")
KIP = KSI * INCH**2
UNITS = {"P": KIP, "M": KIP * INCH}
HEADER = (
    "id,test,section,depth [in],width [in],lip [in],lip_angle,thickness [in],radius [in],fy [ksi],E [ksi],"
    "length [in],global_buckling [kips],hole_depth [in],hole_length [in],hole_spacing [in]"
)
# The Z's lip and radius are recalled; they give its published area, 0.822, and so its squash load.
ROWS = """
II-1B,bending,c,9,2.5,0.773,,0.059,0.1875,55,29500,,,,,
I-8B,stub,c,9,2.5,0.773,,0.059,0.1875,55,29500,,,,,
III-7B,column,z,8,2.25,0.910,50,0.059,0.1875,55,29500,180,25.07,,,
II-14,bending,c,5.5,1.625,0.5,,0.0346,0,33,29500,,,1.5,4.5,24
550S162-33,bending,550S162-33,,,,,,,33,29500,,,1.5,4.5,24
362S162-33,bending,362S162-33,,,,,,,33,29500,,,,,
362T125-33,bending,362T125-33,,,,,,,33,29500,,,,,
600T200-54,bending,600T200-54,,,,,,,50,29500,,,,,
1200T200-97,bending,1200T200-97,,,,,,,33,29500,,,,,
"""


@pytest.fixture(scope="module")
def specimens(tmp_path_factory):
    table = tmp_path_factory.mktemp("manual") / "examples.csv"
    table.write_text(HEADER + ROWS)
    return {one.id: one for one in load_study(table).specimens}


def loads(explanation, names):
    found = {step.symbol: step.value for step in explanation.steps}
    return {name: found[name] / UNITS[name[0]] for name in names}


@pytest.mark.parametrize(
    ("example", "published"),
    [
        ("II-1B", {"My": 126, "Mcrl": 84.4, "Mnl": 93.6}),
        ("I-8B", {"Py": 48.5, "Pnl": 19.4}),
        ("III-7B", {"Py": 45.2, "Pne": 21.3, "Pn": 12.5}),  # its Fcre is given, as its length is not quoted
        # The Manual's yield moments are those of square corners: with round ones My is 17.5.
        ("II-14", {"My": 18.0, "Mynet": 17.8, "Mcrl": 9.60, "Mcrd": 20.5, "Mnl": 12.4, "Mnd": 14.7}),
        ("550S162-33", {"Mcrl": 9.60, "Mcrd": 20.5}),
    ],
)
def test_the_design_manuals_examples(specimens, example, published):
    found = explained(specimens[example], DSM, {}).explanation
    assert loads(found, published) == approx(published, rel=0.015)
    assert found.prediction.breaches == ()


@pytest.mark.parametrize(
    ("test", "first_yield", "critical", "published"),
    [
        ("bending", 86.4, (82.9, 100, None), {"Mnl": 72.4, "Mnd": 71.0, "Mn": 71.0}),
        ("stub", 37.4, (34.4, 19.4, 38.9), {"Pne": 24.9, "Pnl": 23.5, "Pnd": 21.0, "Pn": 21.0}),
    ],
    ids=["II-13", "III-14"],
)
def test_the_sigma_examples_on_their_published_buckling_loads(test, first_yield, critical, published):
    """Their dimensions are not quoted, so any sigma takes the yield stress that gives their yield load."""
    section, unit = shapes.sigma(200, 62, 1.8, 2, 18), UNITS["M" if test == "bending" else "P"]
    fy = first_yield * unit / (properties(section).Sx if test == "bending" else section.area)
    given = CriticalLoads(*(load and load * unit for load in critical))
    member = Member(section, (Steel((Coupon(fy),)),), test, critical=given)
    assert loads(explain(DSM, member), published) == approx(published, rel=0.015)


@pytest.mark.parametrize(
    ("track", "Se"), [("362T125-33", 0.174), ("600T200-54", 0.718), ("1200T200-97", 4.303)]
)
def test_sfias_effective_moduli_of_tracks(specimens, track, Se):
    member = specimens[track].member
    moment = WIDTH.evaluate(member).values["peak"]
    assert moment / member.steels[0].static.fy / INCH**3 == approx(Se, rel=0.005)


def test_sfias_gross_properties_of_a_stud(specimens):
    member = specimens["362S162-33"].member
    gross = properties(member.section)
    found = gross.area / INCH**2, gross.Ixx / INCH**4, gross.Sx / INCH**3
    assert found == approx((0.262, 0.551, 0.304), rel=0.005)
