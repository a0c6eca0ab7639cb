"""`export` as its user meets it: the files, the table, the exit status, and what it refuses to replace."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from typer.testing import CliRunner

from meshes import read_mesh
from studies import api
from studies.cli import app
from studies.export.files import BUCKLE, stems
from tests.studies.export.specimens import ROWS, write_table


def export(*arguments):
    return CliRunner().invoke(app, ["export", *map(str, arguments), "--mesh", "coarse", "--no-solve"])


def test_decks_go_to_a_folder_under_results_and_are_listed(table, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = export(table, "--to", "abaqus", "--only", "short-c", "--csv")
    listed = pd.read_csv(io.StringIO(result.stdout))
    assert result.exit_code == 0 and "not been run in Abaqus" in result.stderr
    assert listed["content"].tolist() == ["collapse", "buckling"]
    files = [tmp_path / "results" / "specimens-abaqus" / f"short-c{end}.inp" for end in ("", "-buckle")]
    assert [tmp_path / file for file in listed["file"]] == files
    assert set(files[0].parent.iterdir()) == set(files)


@pytest.mark.parametrize(("to", "units", "unit", "size"), [("vtu", "si", "mm", 1), ("msh", "us", "in", 25.4)])
def test_a_mesh_comes_back_with_its_sets_and_fields(exported, to, units, unit, size):
    (path,) = exported("closed-hat", to, units=units)
    mesh = read_mesh(path)
    imperfection = size * mesh.node_data[f"imperfection [{unit}]"]
    perfect = size * mesh.nodes - imperfection
    assert np.abs(imperfection).max() > 0.1
    assert perfect[mesh.node_sets["start"], 2] == approx(0, abs=1e-9)
    assert perfect[mesh.node_sets["end"], 2] == approx(120)
    assert size * mesh.element_data[f"thickness [{unit}]"] == approx(1)
    webs = perfect[mesh.quads[mesh.element_sets["web"]], 0]
    assert np.unique(webs.round(6)) == approx([-29.5, 29.5])
    nugget = perfect[mesh.node_data["weld"] == 1]
    assert len(nugget) == 2 and np.linalg.norm(nugget[0] - nugget[1]) == approx(1)


def test_vtk_and_gmsh_read_their_own_formats(exported):
    import gmsh
    import pyvista

    grid = pyvista.read(exported("short-c", "vtu")[0])
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.open(str(exported("short-c", "msh")[0]))
        quads, _ = gmsh.model.mesh.getElementsByType(3)
        groups = {gmsh.model.getPhysicalName(*group) for group in gmsh.model.getPhysicalGroups()}
        views = len(gmsh.view.getTags())
    finally:
        gmsh.finalize()
    assert len(quads) == grid.n_cells and {"web", "corner"} <= groups
    assert views == len(grid.point_data) + len(grid.cell_data)
    # The centre line of the 50 x 25 x 1 channel, with two corners of 2.5 mm, times its length.
    assert grid.area == approx((44 + 2 * 22 + np.pi * 2.5) * 50, rel=0.005)


def test_an_edited_or_foreign_file_is_never_replaced(table, tmp_path):
    arguments = table, "--to", "calculix", "--only", "short-c", "--out", tmp_path / "out"
    assert export(*arguments).exit_code == export(*arguments).exit_code == 0
    deck = tmp_path / "out" / "short-c.inp"
    for text, reason in (
        (deck.read_text().replace("203000", "210000"), "edited"),
        ("mine", "not cfsverify's"),
    ):
        deck.write_text(text)
        result = export(*arguments)
        assert (
            result.exit_code == 2 and reason in " ".join(result.stderr.split()) and deck.read_text() == text
        )


def test_a_specimen_that_cannot_be_modelled_fails_alone(tmp_path):
    table = write_table(tmp_path, {"no-room": "IOF,c,60,30,,,,40,25,no,", "good": ROWS["short-c"]})
    result = export(table, "--to", "vtu", "--out", tmp_path / "out")
    assert result.exit_code == 3 and "no-room failed" in result.stderr
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["good.vtu"]


@pytest.mark.parametrize(
    "arguments",
    [("--to", "ansys"), ("--to", "vtu", "--only", "none"), ("--to", "vtu", "--out", "specimens.csv")],
)
def test_bad_input_exits_with_2_and_writes_nothing(table, tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    assert export(table, *arguments).exit_code == 2
    assert list(tmp_path.iterdir()) == [table]


@pytest.mark.parametrize("option", [{"to": "ansys"}, {"units": "metric"}, {"mesh": "finest"}])
def test_the_api_refuses_an_unknown_choice(table, tmp_path, option):
    with pytest.raises(api.RunError, match="must be one of"):
        api.export(table, out=tmp_path / "out", **{"to": "vtu"} | option)


AWKWARD = st.sampled_from(
    ["a", "A", "a-buckle", "../a", "a/b", "a b", "CON", "nul.x", ".", "a.", "é", "x" * 200]
)


@given(st.lists(AWKWARD | st.text(min_size=1, max_size=8), unique=True, max_size=8))
def test_any_ids_give_plain_and_distinct_file_names(ids):
    names = [(stem + end).lower() for stem in stems(ids).values() for end in ("", BUCKLE)]
    assert len(set(names)) == 2 * len(ids)
    assert all(re.fullmatch(r'(?![.-]|con$|nul\.)[^\0- /\\:*?"<>|]{1,70}(?<!\.)', name) for name in names)


def test_bundled_ids_are_their_own_file_names():
    ids = api.list_specimens()["id"].tolist()
    assert list(stems(ids).values()) == ids
