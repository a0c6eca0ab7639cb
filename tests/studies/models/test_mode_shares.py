"""The shares of a shell's modes, against theory and against the finite strips' exact ones."""

from dataclasses import astuple

import numpy as np
import pytest
from pytest import approx

from analytic.sections import shapes
from analytic.sections.registry import SHAPES
from studies.models import case as shell_case
from studies.models.mode_shares import mode_shares
from studies.models.strips import strip_rows
from tests.studies.models.members import LIPPED, STOCKY_TUBE, case, member, solved

SHORT_LIPS = shapes.channel(100, 60, 2, 2, 8)
SIZES = {"depth": 100, "width": 45, "lip": 14, "thickness": 1.5, "radius": 2}


def lowest(member, mesh="coarse"):
    rows, result = solved(member, mesh, collapse=False)
    assert rows["buckling"].shares == result.modes[0].shares
    assert all(mode.kind == mode.shares.kind for mode in result.modes)
    assert rows["buckling"].note.startswith(result.modes[0].kind)
    return result.modes[0].shares


def test_a_tubes_walls_buckle_locally():
    assert lowest(member(shapes.tube(80, 80, 1, 2), "stub", length=160)).local > 0.99


@pytest.mark.long
@pytest.mark.parametrize("section", [STOCKY_TUBE, shapes.channel(60, 45, 2.5, 2.4, 14)])
def test_euler_and_flexural_torsional_modes_are_global(section):
    assert lowest(member(section, "column", length=2000)).overall > 0.99


@pytest.mark.parametrize("mesh", ["coarse", pytest.param("fine", marks=pytest.mark.long)])
def test_a_distortional_mode_has_the_shares_that_clamped_strips_give_it(mesh):
    stub = member(SHORT_LIPS, "stub", length=700)
    exact = next(row.shares for row in strip_rows("x", stub) if row.quantity == "buckling_clamped")
    assert exact.distortional > 0.85
    assert astuple(lowest(stub, mesh)) == approx(astuple(exact), abs=0.02)


@pytest.mark.parametrize(
    ("section", "inputs"),
    [
        (LIPPED, {"hole_depth": 40, "hole_length": 80, "hole_spacing": 250}),
        (SHAPES["i"].build(SIZES), {"screw_spacing": 250}),
        (SHAPES["sigma"].build(SIZES | {"depth": 200}), {}),
        (SHAPES["hat"].build(SIZES | {"brim": 30, "web_angle": 60}), {}),
    ],
    ids=["holes", "built-up", "stiffened", "sloping"],
)
def test_a_bow_is_global_and_a_dent_local_on_any_mesh_however_numbered(section, inputs):
    mesh = case(member(section, "stub", length=1000, **inputs)).rig.mesh
    random = np.random.default_rng(0)
    mesh = mesh.subset(random.permutation(len(mesh.quads)), random.permutation(len(mesh.nodes)))
    x, y, z = mesh.nodes.T
    bow = np.sin(np.pi * z / 1000)[:, None] * [1, 0.5, 0]
    flat = max(section.parts[0].flats, key=lambda flat: flat.length)
    along = np.subtract(flat.end, flat.start) / flat.length
    offsets = np.c_[x, y] - flat.start
    across, off = offsets @ along / flat.length, offsets @ (along[::-1] * [-1, 1])
    bulge = np.sin(np.pi * np.clip(across, 0, 1)) ** 2 * (np.abs(off) < 2) * np.sin(8 * np.pi * z / 1000)
    bowed, dented = mode_shares(mesh, [bow, bulge[:, None] * [-along[1], along[0], 0]])
    assert (bowed.overall, dented.local) == approx((1, 1), abs=0.02)


def test_a_load_stands_if_its_shares_cannot_be_found(monkeypatch):
    monkeypatch.setattr(shell_case, "mode_shares", lambda *_: 1 / 0)
    row = solved(member(LIPPED, "stub", length=150), collapse=False)[0]["buckling"]
    assert (row.status, row.shares) == ("ok", None)
    assert "the modes have no shares" in row.note
