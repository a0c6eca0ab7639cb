"""A user's own mesh, as gmsh, meshio and a text editor write it, is read and solved."""

import math

import meshio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fem
from meshes import MeshError, read_mesh

POINTS = [(0, 0, 0), (1, 0, 0), (2, 0, 0), (0, 1, 0), (1, 1, 0), (2, 1, 0)]
QUADS = [(0, 1, 4, 3), (1, 2, 5, 4)]
DECK = """*HEADING
a strip
*Node
10, 0, 0, 0
20, 1, 0, 0
** a comment among the nodes
99, 5, 5, 5
30, 2, 0, 0
40, 0, 1, 0
50, 1, 1, 0
60, 2, 1, 0
*Element, type=S4R
7, 10, 20, 50, 40
9, 20, 30, 60, 50
*Nset, nset=Root
10, 40
*Elset, elset=Tip
9,
"""


def plate_from_gmsh(path, version, binary, triangles):
    """100 mm square, with its surface in two groups, and a point that is in no quad."""
    import gmsh

    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        options = {"General.Terminal": 0, "Mesh.MshFileVersion": version, "Mesh.Binary": binary}
        for name, value in options.items():
            gmsh.option.setNumber(name, value)
        gmsh.model.occ.addRectangle(0, 0, 0, 100, 100)
        stray = gmsh.model.occ.addPoint(500, 0, 0)
        gmsh.model.occ.synchronize()
        for curve in range(1, 5):
            gmsh.model.mesh.setTransfiniteCurve(curve, 9 if triangles else 17)
        gmsh.model.mesh.setTransfiniteSurface(1)
        if not triangles:
            gmsh.model.mesh.setRecombine(2, 1)
        groups = {"sheet": (2, [1]), "steel": (2, [1]), "edges": (1, [1, 2, 3, 4]), "base": (1, [1])}
        for name, group in (groups | {"top": (1, [3]), "stray": (0, [stray])}).items():
            gmsh.model.addPhysicalGroup(*group, name=name)
        gmsh.model.addPhysicalGroup(0, [1], tag=70)
        gmsh.model.mesh.generate(2)
        gmsh.write(str(path))
    finally:
        gmsh.finalize()
    return path


@pytest.mark.parametrize(("version", "binary"), [(2.2, 0), (2.2, 1), (4.1, 0), (4.1, 1)])
@pytest.mark.parametrize("triangles", [False, True])
def test_a_plate_from_gmsh_buckles_at_k_of_4(tmp_path, capsys, version, binary, triangles):
    mesh = read_mesh(plate_from_gmsh(tmp_path / "plate.msh", version, binary, triangles), split=triangles)
    nodes, quads = (17 * 17 + 128, 3 * 128) if triangles else (17 * 17, 16 * 16)
    assert (len(mesh.nodes), len(mesh.quads)) == (nodes, quads) and capsys.readouterr() == ("", "")
    assert {name: len(each) for name, each in mesh.element_sets.items()} == {"sheet": quads, "steel": quads}
    assert "stray" not in mesh.node_sets

    sets = mesh.node_sets
    fixed, imposed = np.zeros((len(mesh.nodes), 6), bool), np.zeros((len(mesh.nodes), 6))
    fixed[sets["edges"], 2] = fixed[sets["base"], 1] = fixed[sets["top"], 1] = fixed[sets["point 70"], 0] = (
        True
    )
    imposed[sets["top"], 1] = -1
    model = fem.Model(mesh.nodes, mesh.quads, 0.2, fem.Material(200_000, 0.3), fixed=fixed, imposed=imposed)
    buckling = fem.buckle(model, 1)
    stress = buckling.factors[0] * buckling.forces[sets["base"], 1].sum() / (100 * 0.2)
    # Bryan's simply supported plate.
    assert stress == approx(4 * math.pi**2 * 200_000 / (12 * 0.91) * (0.2 / 100) ** 2, rel=0.01)


@pytest.mark.parametrize("saved", [str.encode, lambda text: text.replace("\n", "\r\n").encode("utf-8-sig")])
def test_a_deck_is_renumbered_with_its_sets(tmp_path, saved):
    (tmp_path / "strip.INP").write_bytes(saved(DECK))
    mesh = read_mesh(str(tmp_path / "strip.INP"))
    assert mesh.nodes.tolist() == [*map(list, POINTS)] and mesh.quads.tolist() == [*map(list, QUADS)]
    assert mesh.element_sets["Tip"].tolist() == [1]
    assert [mesh.node_sets[name].tolist() for name in ("Root", "Tip")] == [[0, 3], [1, 2, 4, 5]]


@pytest.mark.parametrize("name", ["strip.vtk", "strip.bdf", "strip.obj", "strip.mesh"])
def test_other_formats(tmp_path, name):
    meshio.write(tmp_path / name, meshio.Mesh(np.array(POINTS, float), [("quad", QUADS)]))
    mesh = read_mesh(tmp_path / name)
    assert (mesh.nodes[mesh.quads] == np.array(POINTS)[np.array(QUADS)]).all()


@given(st.permutations(range(8)), st.lists(st.integers(0, 1), max_size=3))
def test_fields_stay_with_their_nodes_and_quads(tmp_path_factory, order, repeated):
    """Whatever the numbering, with two spare nodes, a line, and some quads listed twice."""
    points, listed, order = np.empty((8, 3)), [1, 0, *repeated], np.array(order)
    points[order] = [*POINTS, (7, 7, 7), (8, 8, 8)]
    cells = [("line", order[[[0, 6]]]), ("quad", order[np.array(QUADS)[listed]])]
    path = tmp_path_factory.getbasetemp() / "strip.vtu"
    fields = {"x": points[:, 0], "set root": 1 * (points[:, 0] == 0)}
    meshio.write(path, meshio.Mesh(points, cells, fields, {"middle": [[9.0], np.add(listed, 0.5)]}))
    mesh = read_mesh(path)
    assert len(mesh.nodes) == 6 and (mesh.node_data["x"] == mesh.nodes[:, 0]).all()
    assert (
        mesh.element_data["middle"].tolist() == mesh.nodes[mesh.quads, 0].mean(axis=1).tolist() == [1.5, 0.5]
    )
    assert mesh.nodes[mesh.node_sets["root"], 0].tolist() == [0, 0]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.inp", DECK + "*Element, type=S3\n11, 30, 99, 60\n", "1 of type triangle"),
        ("a.inp", DECK.partition("*Element")[0], "no quads"),
        ("a.inp", DECK.replace("60, 2, 1", "60, nan, 1"), "finite"),
        ("a.inp", DECK.replace("7, 10", "7, 11"), "cannot read"),
        ("a.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nf 1 2 3 4\n", "does not define"),
        ("a.msh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 4", "cannot read"),
        ("a.vtu", "", "cannot read"),
        ("a.docx", "text", "deduce file format"),
    ],
)
def test_a_file_that_would_not_give_the_whole_shell_is_refused(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(MeshError, match=message):
        read_mesh(tmp_path / name)


def test_a_missing_file(tmp_path):
    with pytest.raises(MeshError, match="No such file"):
        read_mesh(tmp_path / "none.msh")
