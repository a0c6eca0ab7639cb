"""Nothing depends on how a mesh is numbered, on its being an extrusion, or on how a section was entered."""

import numpy as np
import pytest
from pytest import approx

from analytic.sections import shapes
from studies.export.analyses import collapse_deck
from studies.export.source import SCALES, analyse
from studies.models.rigs import fixture
from tests.studies.models.members import (
    FY,
    HAT,
    LIPPED,
    PLAIN,
    STOCKY_TUBE,
    case,
    member,
    peak,
    solved,
    squash_load,
)

STUB = member(LIPPED, "stub", length=200)
SETUPS = {
    "stub": {"length": 150},
    "bending": {"span": 500, "bearing": 30},
    "EOF": {"bearing": 30},
    "ITF": {"bearing": 30, "fastened": True},
}


def remesh(monkeypatch, change):
    extrude = fixture.mesh_member
    monkeypatch.setattr(fixture, "mesh_member", lambda *a, **k: change(extrude(*a, **k)))


def shuffled(mesh):
    rng = np.random.default_rng(0)
    return mesh.subset(rng.permutation(len(mesh.quads)), rng.permutation(len(mesh.nodes)))


def holed(mesh):
    """Half of the web's depth, over a quarter of the length."""
    _, y, z = mesh.centres.T
    return mesh.subset(np.flatnonzero((mesh.role != "web") | (np.abs(y - 50) > 25) | (np.abs(z - 100) > 25)))


@pytest.mark.parametrize(
    "tested",
    [
        STUB,
        member(shapes.closed_hat(HAT), "stub", length=90, weld_spacing=45),
        member(HAT, "bending", span=240, bearing=20, fastened=True),
    ],
    ids=["stub", "welded stub", "bolted beam"],
)
def test_shuffled_nodes_and_quads_give_the_same_loads_and_names(monkeypatch, tested):
    """The order of summation differs, so the steps may: peaks agree only to the solver's tolerance."""
    rows, result = solved(tested)
    remesh(monkeypatch, shuffled)
    again, other = solved(tested)
    assert not np.array_equal(result.quads, other.quads)
    assert [row.value for row in again.values()] == approx([row.value for row in rows.values()], rel=2e-3)
    assert [row.note for row in again.values()] == [row.note for row in rows.values()]
    assert [mode.kind for mode in other.modes] == [mode.kind for mode in result.modes]
    assert other.assumptions == result.assumptions


def test_a_stub_with_a_hole_is_solved_and_exported(monkeypatch):
    """Theory: the middle of a buckled web carries little, so a hole there costs less than its area."""
    whole = peak(STUB)
    remesh(monkeypatch, lambda mesh: shuffled(holed(mesh)))
    prepared = case(STUB)
    net, gross = (prepared.rig.mesh.cut(z).areas.sum() for z in (100, 10))
    assert net / gross * whole < peak(STUB) < min(whole, net * FY)
    source = analyse(prepared, (), choose_sign=False, follow_path=False)
    assert "*ELEMENT, TYPE=S8R" in collapse_deck(source, "calculix", SCALES["si"])


@pytest.mark.parametrize("test", SETUPS)
@pytest.mark.parametrize(
    "section", [LIPPED, shapes.zed(80, 32, 1.5, 3), HAT, STOCKY_TUBE], ids=lambda s: s.kind
)
def test_a_named_shape_drawn_as_a_polyline_gets_the_same_model(section, test):
    (part,) = section.parts
    drawn = shapes.polyline(part.points[::-1], part.thickness, part.radius, closed=part.closed)
    one, other = (case(member(each, test, **SETUPS[test])) for each in (section, drawn))
    assert (other.rig.notes, other.rig.scale) == (one.rig.notes, one.rig.scale)
    # One node stops a beam from sliding along z. It carries no force, and is on the web that was drawn first.
    assert other.model.fixed[:, 2].sum() == one.model.fixed[:, 2].sum()
    first, second = (np.c_[c.model.nodes.round(5), np.delete(c.model.fixed, 2, axis=1)] for c in (one, other))
    assert np.array_equal(np.unique(first, axis=0), np.unique(second, axis=0))


def test_a_hat_with_sloping_webs_is_loaded_as_a_hat_is_and_strapped():
    points = [(-55, 0), (-35, 0), (-25, 40), (25, 40), (35, 0), (55, 0)]
    sloping, upright = (
        case(member(s, "EOF", bearing=30)).rig for s in (shapes.polyline(points, 1.2, 2.4), HAT)
    )
    assert sloping.scale == upright.scale == 1 / 4
    assert sloping.notes[-1] == upright.notes[-1]
    assert sloping.notes[0].startswith("straps keep") and upright.notes[0].startswith("bars tie")


def test_a_slight_swage_leaves_one_web_and_its_strength():
    """A swage under half a thickness deep is like an imperfection, which is worth a few per cent."""
    web = [(0, 72), (0.5, 62), (0.5, 38), (0, 28)]
    flat, swaged = (
        shapes.polyline([(45, 88), (45, 100), (0, 100), *between, (0, 0), (45, 0), (45, 12)], 1.2, 2)
        for between in ([], web)
    )
    assert peak(member(swaged, "ETF", bearing=50)) == approx(peak(member(flat, "ETF", bearing=50)), rel=0.05)


def test_a_stocky_branched_section_carries_its_squash_load():
    """Theory: A fy, with an ideally plastic steel."""
    eye = shapes.polyline([(-15, 0), (15, 0), (0, 0), (0, 40), (-15, 40), (15, 40)], 3)
    ideal = {"yielding": "sharp", "hardening_scale": 0.0}
    _, result = solved(member(eye, "stub", length=80), **ideal)
    assert squash_load(result, length=80) == approx(300 * FY, rel=0.03)
    assert case(member(eye, "ITF", bearing=20)).rig.scale == 1


def test_an_input_that_the_rig_cannot_use_is_named():
    notes = case(member(PLAIN, "bending", shear_span=200, bearing=30)).rig.notes
    assert "without a span, the shell does not use shear_span or bearing" in notes


def test_the_overhang_of_an_itf_test_gives_its_length():
    assert case(member(PLAIN, "ITF", bearing=30, overhang=50)).rig.mesh.length == approx(130)
