"""What is drawn of each rig, against what its set-up says is there."""

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from analytic.sections.registry import SHAPES
from studies.core.specimen import Specimen
from studies.models.crushing import case as crushing
from studies.models.layout import rig_layout
from studies.models.protocol import Protocol
from studies.present.rig_drawing import STYLES, draw_rig
from tests.studies.models.members import HAT, LIPPED, STOCKY_TUBE, case, member

SIZES = {"depth": 60, "width": 40, "thickness": 1.5, "radius": 2}
PAIR, ANGLE = SHAPES["i"].build(SIZES), SHAPES["angle"].build(SIZES)


def drawn(section, test, **inputs):
    built = case(member(section, test, **inputs))
    mesh = built.rig.mesh
    return mesh, draw_rig(mesh.nodes, mesh.quads, rig_layout(built.member, mesh, built.rig.supports))


def numbers(rig, kind):
    return np.unique(rig.quads[rig.kinds == list(STYLES).index(kind)])


@pytest.mark.parametrize(
    ("section", "test", "inputs", "kinds"),
    [
        (PAIR, "stub", {"length": 200, "weld_spacing": 50}, "plate motion weld"),
        (PAIR, "column", {"length": 300, "ends": "fixed", "screw_spacing": 100}, "rigid motion screw"),
        (
            LIPPED,
            "column",
            {"length": 400, "hole_depth": 40, "unbraced_length": 200},
            "rigid pin motion brace hole",
        ),
        (ANGLE, "column", {"length": 400, "pin_axis": "minor", "warping": "free"}, "rigid pin motion"),
        (HAT, "bending", {"span": 400}, "rigid pin support motion brace"),
        (LIPPED, "ITF", {"bearing": 50, "fastened": True}, "plate motion bolt"),
    ],
)
def test_each_rig_shows_its_own_parts(section, test, inputs, kinds):
    _, rig = drawn(section, test, **inputs)
    assert [list(STYLES)[kind] for kind in rig.styles] == kinds.split()
    assert np.isfinite(rig.points).all()


def test_bearing_plates_have_their_length_lie_on_the_flanges_and_follow_them():
    mesh, rig = drawn(LIPPED, "ETF", bearing=50)
    plates = numbers(rig, "plate")
    _, y, z = rig.points[plates].T
    assert (z.min(), z.max()) == approx((0, 50))
    assert np.unique(y.round(6))[1:3] == approx([0, 100])
    squashed = (mesh.nodes - (0, 50, 0)) * (0, -0.1, 0)
    assert rig.displacement(squashed)[plates, 1] == approx(np.where(y > 50, -4.94, 4.94), abs=0.01)


@pytest.mark.parametrize("inputs", [{}, {"drop_mass": 0.1, "speed": 5000}])
def test_a_crushed_column_stands_between_two_platens(inputs):
    built = crushing.prepare(
        Specimen("x", member(STOCKY_TUBE, "stub", length=120, **inputs)), Protocol(), "coarse"
    )
    mesh = built.column.rig.mesh
    rig = draw_rig(mesh.nodes, mesh.quads, crushing._layout(built))
    plates = numbers(rig, "plate")
    z = rig.points[plates, 2]
    assert len(plates) == 16
    assert rig.displacement(mesh.nodes * (0, 0, -0.5))[plates, 2] == approx(np.where(z > 60, -60, 0))


def test_pins_lie_at_their_offset_and_turn_with_the_end_plates():
    mesh, rig = drawn(LIPPED, "column", length=400, pin_axis="minor", pin_offset=60)
    z = rig.points[numbers(rig, "pin"), 2]
    assert (z.min(), z.max()) == approx((-60, 460), abs=5)  # within a pin's radius
    turn = Rotation.from_rotvec([0, 0.3, 0])
    assert rig.points + rig.displacement(turn.apply(mesh.nodes) - mesh.nodes) == approx(
        turn.apply(rig.points)
    )
