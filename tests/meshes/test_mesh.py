"""What any mesh answers, whatever its numbering and its holes, against plane geometry."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import fem
from analytic.sections import shapes
from meshes import Mesh, MeshError, mesh_member
from meshes.symmetry import find_mirror

LENGTH = 120.0
CHANNEL = shapes.polyline([(50, 100), (0, 100), (0, 0), (50, 0)], 2)


def shuffled(mesh):
    """In a random order, and with each quad starting at a random corner."""
    random = np.random.default_rng(0)
    other = mesh.subset(random.permutation(len(mesh.quads)), random.permutation(len(mesh.nodes)))
    corners = (np.arange(4) + random.integers(4, size=(len(other.quads), 1))) % 4
    return replace(other, quads=np.take_along_axis(other.quads, corners, axis=1))


def places(mesh, nodes):
    return sorted(map(tuple, mesh.nodes[nodes].reshape(len(nodes), -1).round(6).tolist()))


@pytest.fixture(scope="module")
def holed():
    """A hole 40 deep and 30 long in the middle of the web."""
    mesh = mesh_member(CHANNEL, LENGTH, "coarse", stations=[45, 75], marks=[(0, 30), (0, 70)])
    x, y, z = mesh.centres.T
    return shuffled(mesh.subset(np.flatnonzero((x > 1) | (abs(y - 50) > 20) | (abs(z - 60) > 15))))


def test_a_shuffled_mesh_gives_the_same_answers():
    hats = shapes.double_hat(shapes.hat(40, 60, 22, 1.2, 3, lip=10), shapes.hat(30, 60, 22, 2, 3))
    mesh = mesh_member(hats, LENGTH, "coarse", welds=[30, 90])
    other = shuffled(mesh)
    assert type(other) is Mesh
    assert other.stations == approx(mesh.levels)
    questions = [
        lambda m: m.folds,
        lambda m: m.welds,
        lambda m: m.facing.pairs[m.facing.curved],
        lambda m: m.nodes_between(28, 61),
        lambda m: m.nodes_near([(0, 40), (30, 20)], m.nodes_between(30)),
        lambda m: m.nodes_of(m.role == "lip"),
        lambda m: m.cut(30).nodes,
        lambda m: np.flatnonzero(m.node_thickness == 2),
        *(lambda m, name=name: m.node_sets[name] for name in mesh.node_sets),
    ]
    for ask in questions:
        assert places(other, ask(other)) == places(mesh, ask(mesh))
    assert other.cut_sums(other.centres[:, 1]) == approx(mesh.cut_sums(mesh.centres[:, 1]))
    assert not other.node_body.any()
    assert [find_mirror(other, axis) is not None for axis in range(3)] == [True, False, True]


def test_an_extrusion_answers_as_its_ring_and_levels_do():
    mesh = mesh_member(shapes.back_to_back(shapes.channel(100, 40, 2, 3)), LENGTH, "coarse", stations=[17])
    ring, everywhere = mesh.ring, np.arange(len(mesh.nodes))
    for level in (0, 2, len(mesh.levels) - 1):
        cut = mesh.cut(mesh.levels[level])
        assert (cut.nodes == mesh.at_levels(ring.edges, np.array([level]))[0]).all()
        assert cut.areas == approx(ring.areas)
    assert (mesh.node_line == everywhere % len(ring.points)).all()
    assert mesh.tributary_lengths(everywhere) == approx(np.repeat(mesh.level_widths, len(ring.points)))
    assert mesh.facing.areas[~mesh.facing.curved].sum() == approx(90 * LENGTH, rel=0.05)
    assert (mesh.node_body[mesh.quads[:, 0]] == mesh.part).all()  # with no welds, the parts are loose


def test_a_quad_knows_its_bend_and_its_wall():
    sigma = [(50, 0), (0, 0), (0, 40), (15, 55), (15, 145), (0, 160), (0, 200), (50, 200)]
    mesh = mesh_member(shapes.polyline(sigma, 2, 3), 50, "coarse")
    turns = np.degrees(mesh.per_segment([abs(getattr(each.shape, "turn", 0)) for each in mesh.segments]))
    assert turns[mesh.role == "corner"] == approx(90)
    assert turns[(mesh.role == "web") & (mesh.name == "corner")] == approx(45)
    assert np.ptp(mesh.nodes[mesh.nodes_of(mesh.role == "web"), 1]) == approx(192)


@pytest.mark.parametrize("radius", [None, 2])
def test_a_faint_kink_is_no_fold_whether_it_is_sharp_or_round(radius):
    swaged = [(45, 0), (0, 0), (0, 28), (0.5, 38), (0.5, 62), (0, 72), (0, 100), (45, 100)]
    mesh = mesh_member(shapes.polyline(swaged, 1.2, radius), 50, "coarse")
    assert (abs(mesh.nodes[mesh.folds, 1] - 50) > 45).all()


def test_cuts_and_lines_pass_through_a_hole(holed):
    assert [holed.cut(z).areas.sum() for z in (0, 44.9, 45, 61.7, 75, LENGTH)] == approx(
        [400, 400, 320, 320, 400, 400]
    )
    assert holed.cut(60).centroid == approx([200 * 25 / 320, 50])
    net = np.where(abs(holed.cut_positions - 60) < 15, 320, 400)
    assert holed.cut_sums(np.ones(len(holed.quads))) == approx(net)
    assert holed.areas.sum() == approx(200 * LENGTH - 40 * 30)
    line = holed.line(holed.nodes_near([(0, 50)])[0])
    assert (np.diff(holed.nodes[line, 2]) > 0).all()
    assert holed.tributary_lengths(line).sum() == approx(LENGTH - 30)
    assert all(find_mirror(holed, axis) for axis in (1, 2))


def test_a_cut_crosses_quads_that_are_not_in_rows(holed):
    """As in a patch round a hole. A linear field is interpolated exactly."""
    x, y, z = holed.nodes.T
    inside = (x < 1) & (y > 1) & (y < 29) & (z > 1) & (z < LENGTH - 1)
    noise = np.random.default_rng(1).uniform(-2, 2, holed.nodes.shape) * [0, 1, 1]
    mesh = replace(holed, nodes=holed.nodes + noise * inside[:, None])
    assert mesh.stations == approx(holed.stations)
    assert mesh.cut_sums(np.ones(len(mesh.quads))) == approx(holed.cut_sums(np.ones(len(mesh.quads))))
    for at in (*mesh.stations[1:3], 23.4):
        cut = mesh.cut(at)
        assert cut.areas.sum() == approx(400)
        assert cut.interpolate(mesh.nodes @ [1, 2, 3]) == approx(cut.points @ [1, 2] + 3 * at)
    with pytest.raises(MeshError, match="not on a member"):
        mesh.cut(LENGTH + 1)


def test_branches_share_their_nodes_along_a_fold():
    eye = shapes.polyline([(-50, 0), (50, 0), (0, 0), (0, 200), (-50, 200), (50, 200)], 2)
    mesh = mesh_member(eye, 300, "coarse")
    assert len(np.unique(mesh.nodes.round(6), axis=0)) == len(mesh.nodes)
    assert not mesh.node_body.any()
    assert {point[:2] for point in places(mesh, mesh.folds)} == {(0, 0), (0, 200)}
    assert mesh.cut(100).areas.sum() == approx(800)
    assert all(find_mirror(mesh, axis) for axis in range(3))


def test_a_branched_tee_buckles_in_torsion_at_the_load_of_theory():
    """P = G J A / Ip about the junction (Timoshenko and Gere, as recalled), as its walls turn together.

    The clamped ends, and coupling with flexure, are worth about 1 % each at this length.
    """
    E, t, length = 200_000, 0.5, 1200
    tee = shapes.polyline([(-40, 40), (40, 40), (0, 40), (0, 0)], t)
    mesh = mesh_member(tee, length, "coarse", longest=30)
    fixed, imposed = np.zeros((len(mesh.nodes), 6), bool), np.zeros((len(mesh.nodes), 6))
    fixed[mesh.node_sets["start"]] = fixed[mesh.node_sets["end"]] = True
    imposed[mesh.node_sets["end"], 2] = -1
    model = fem.Model(mesh.nodes, mesh.quads, t, fem.Material(E, 0.3), fixed=fixed, imposed=imposed)
    buckling = fem.buckle(model, 1)
    load = buckling.factors[0] * buckling.forces[mesh.node_sets["start"], 2].sum()
    assert load == approx(E / 2.6 * (120 * t**3 / 3) / (40**2 / 3), rel=0.02)
