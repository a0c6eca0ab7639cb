"""Built-up members whose screws slip."""

import math

import pytest
from pytest import approx

from analytic.sections import shapes
from analytic.sections.geometry import GeometryError
from analytic.sections.properties import properties
from fem import Ties
from studies.store.members import member_data, member_from
from tests.studies.models.members import E, case, member, solved

CHANNEL = shapes.channel(60, 25, 3, 3)
BUILT_UP = shapes.back_to_back(CHANNEL)


@pytest.mark.long
@pytest.mark.parametrize("slip", [0.05, 0.5])
def test_a_built_up_column_buckles_as_a_partly_composite_one(slip):
    """Newmark's theory: P = P0 + (Pfull - P0) / (1 + pi^2 (EA / 2) / (K Le^2)), for a slip modulus K."""
    length, pitch = 2400, 100
    column = member(BUILT_UP, "column", length=length, ends="fixed", screw_spacing=pitch)
    euler = math.pi**2 * E / (length / 2) ** 2
    apart, whole = 2 * euler * properties(CHANNEL).Iyy, euler * properties(BUILT_UP).Iyy
    modulus = 2 * 1000 / slip / pitch
    expected = apart + (whole - apart) / (1 + euler * CHANNEL.area / 2 / modulus)
    assert 1.05 * apart < expected < 0.9 * whole
    rows, _ = solved(column, collapse=False, screw_flexibility=slip)
    assert rows["buckling"].value == approx(expected, rel=0.03)


def test_each_screw_has_the_steel_deck_institutes_stiffness():
    """3.0 / sqrt(t) thousandths of an inch a kip, which is 67 kips an inch in sheet 0.04 in thick."""
    section = shapes.back_to_back(shapes.channel(60, 25, 0.04 * 25.4, 2))
    built = case(member(section, "stub", length=180, screw_spacing=60))
    screws = next(each for each in built.model.connectors if isinstance(each, Ties))
    assert screws.stiffness.sum() / 6 == approx(0.2 / 0.003 * 4448.22 / 25.4)
    assert any("3 screws on each seam" in note and "as recalled" in note for note in built.rig.notes)


def test_screws_are_stored_and_exclude_welds():
    screwed = member(BUILT_UP, "stub", length=180, screw_spacing=60)
    assert member_from(member_data(screwed)) == screwed
    assert (screwed.fastener_spacing, screwed.weld_spacing) == (60, None)
    with pytest.raises(GeometryError, match="not both"):
        screwed.with_inputs(weld_spacing=50)
