"""Member meshes, against the geometry and the section properties that they are made from."""

import builtins
import math
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fem
from analytic.sections import shapes
from analytic.sections.properties import properties
from meshes import DENSITIES, MAX_QUADS, GmshUnavailable, MeshError, MeshTooLarge, Zone, mesh_member
from meshes.symmetry import find_mirror
from tests.fem.grids import quad_areas

LENGTH, WELDS = 120.0, (20.0, 60.0, 100.0)
CHANNEL, HAT = shapes.channel(150, 60, 1.5, 3, lip=18), shapes.hat(50, 80, 22, 1.2, 3)

# Each with the axes, of x and y, that are normal to a mirror plane.
SECTIONS = {
    "plain C": (shapes.channel(100, 40, 2, 2), [1]),
    "lipped C": (CHANNEL, [1]),
    "unequal C": (shapes.channel(150, 60, 1.5, 3, lip=18, bottom_width=45, bottom_lip=12), []),
    "plain Z": (shapes.zed(100, 40, 2, 2), []),
    "Z with sloping lips": (shapes.zed(200, 60, 1.5, 5, lip=20, lip_angle=50), []),
    "hat": (HAT, [0]),
    "lipped hat": (shapes.hat(50, 80, 25, 1.2, 3, lip=12), [0]),
    "tube": (shapes.tube(100, 60, 2, 4), [0, 1]),
    "double hat": (shapes.double_hat(HAT), [0, 1]),
    "unequal double hat": (shapes.double_hat(HAT, shapes.hat(35, 80, 25, 2, 4)), [0]),
    "closed hat": (shapes.closed_hat(HAT, plate_thickness=2), [0]),
    "I": (shapes.back_to_back(CHANNEL), [0, 1]),
    "pair": (shapes.channel_pair(CHANNEL), [0, 1]),
    "sharp polyline": (shapes.polyline([(0, 50), (0, 0), (70, 0), (90, 30)], 1.5), []),
    "closed polyline": (shapes.polyline([(-40, 0), (40, 0), (0, 60)], 1, 3, closed=True), [0]),
}
BUILT_UP = ["double hat", "unequal double hat", "closed hat", "I"]
EACH = pytest.mark.parametrize("name", SECTIONS)


@pytest.fixture(scope="module")
def meshes():
    return {name: mesh_member(section, LENGTH, welds=WELDS) for name, (section, _) in SECTIONS.items()}


def volumes(mesh):
    return quad_areas(mesh.nodes, mesh.quads) * mesh.thickness


@EACH
def test_area_centroid_and_second_moment_are_the_sections(meshes, name):
    """Chords of 30 degrees are 1.1 % short of their arcs, and corners are under a fifth of any of these."""
    mesh, expected = meshes[name], properties(SECTIONS[name][0])
    areas, corners = volumes(mesh) / LENGTH, mesh.nodes[mesh.quads][:, :2, :2]
    low, high = (corners[:, :, 1] - expected.centroid[1]).T
    assert areas.sum() == approx(expected.area, rel=0.002)
    assert areas @ corners.mean(axis=1) / areas.sum() == approx(expected.centroid, abs=0.05)
    assert areas @ (low**2 + low * high + high**2) / 3 == approx(expected.Ixx, rel=0.005)


@EACH
def test_normals_agree_across_every_edge(meshes, name):
    """Neighbours with like normals run their common edge in opposite directions, so none comes twice."""
    mesh = meshes[name]
    edges = np.stack([mesh.quads, np.roll(mesh.quads, -1, axis=1)], axis=2).reshape(-1, 2)
    assert len(np.unique(edges, axis=0)) == len(edges)
    a, b, c, d = np.moveaxis(mesh.nodes[mesh.quads], 1, 0)
    assert ((np.cross(c - a, d - b) * np.cross(b - a, [0, 0, 1])).sum(axis=1) > 0).all()


@EACH
def test_each_sheet_is_in_one_piece(meshes, name):
    """An open sheet has one more point than it has edges, and a closed one as many."""
    mesh, parts = meshes[name], SECTIONS[name][0].parts
    assert len(mesh.ring.points) - len(mesh.ring.edges) == sum(not part.closed for part in parts)
    assert len(np.unique(mesh.nodes.round(6), axis=0)) == len(np.unique(mesh.quads)) == len(mesh.nodes)


@EACH
def test_named_sets_hold_their_flats_and_parts(meshes, name):
    mesh, parts = meshes[name], SECTIONS[name][0].parts
    flats = [flat for part in parts for flat in part.flats]
    for label in {flat.name for flat in flats}:
        width = sum(flat.length for flat in flats if flat.name == label)
        assert quad_areas(mesh.nodes, mesh.quads[mesh.element_sets[label]]).sum() == approx(width * LENGTH)
    for number, part in enumerate(parts, 1):
        assert set(mesh.thickness[mesh.element_sets[f"part {number}"]]) == {part.thickness}
    for label, z in (("start", 0), ("end", LENGTH)):
        assert list(mesh.node_sets[label]) == list(np.flatnonzero(mesh.nodes[:, 2] == z))


def test_corner_nodes_lie_on_their_arcs(meshes):
    mesh, bends = meshes["Z with sloping lips"], SECTIONS["Z with sloping lips"][0].parts[0].bends
    points = mesh.nodes[mesh.node_sets["corner"], None, :2]
    assert np.linalg.norm(points - [bend.centre for bend in bends], axis=2).min(axis=1) == approx(5.75)


@EACH
def test_mirror_planes(meshes, name):
    mesh = meshes[name]
    mirrors = [mirror for axis in range(3) if (mirror := find_mirror(mesh, axis))]
    assert [mirror.axis for mirror in mirrors] == [*SECTIONS[name][1], 2]
    for mirror in mirrors:
        arms = mesh.nodes - mirror.position * np.eye(3)[mirror.axis]
        assert mirror.reflect(arms) == approx(arms, abs=1e-3)
        assert volumes(mesh)[mirror.quads] == approx(volumes(mesh), rel=1e-3)


def test_unlike_steels_and_uneven_welds_break_a_mirror(meshes):
    assert find_mirror(meshes["double hat"], 1, meshes["double hat"].part) is None
    assert find_mirror(mesh_member(SECTIONS["I"][0], LENGTH, welds=[20], stations=[100]), 2) is None


@pytest.mark.parametrize("name", BUILT_UP)
def test_welds_join_facing_nodes_on_their_seams(meshes, name):
    mesh, section = meshes[name], SECTIONS[name][0]
    ends, clearance = mesh.nodes[mesh.welds], sum(part.thickness for part in section.parts) / 2
    assert np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) == approx(clearance)
    share = section.parts[0].thickness / 2 / clearance
    expected = [(*seam.point, z) for z in WELDS for seam in section.seams]
    assert ends[:, 0] + share * (ends[:, 1] - ends[:, 0]) == approx(np.array(expected), abs=1e-6)


@pytest.mark.parametrize("name", BUILT_UP)
def test_touching_sheets_have_facing_nodes(meshes, name):
    ring, parts = meshes[name].ring, SECTIONS[name][0].parts
    first, second = np.moveaxis(ring.points[ring.facing], 1, 0)
    gaps = second - first - ring.normals * sum(part.thickness for part in parts) / 2
    assert gaps[~ring.curved] == approx(0, abs=1e-6)
    if name in ("I", "double hat"):
        touching = [flat.length for flat in parts[0].flats if flat.name == ("web" if name == "I" else "brim")]
        # The pairs go on round two corners, which face each other squarely across a growing gap.
        arcs = 2 * parts[0].bends[0].length
        assert ring.widths.sum() == approx(sum(touching) + arcs, abs=0.012 * arcs)  # chords of 30 degrees
        across = np.linalg.norm(gaps[ring.curved], axis=1)
        assert across.min() > 0
        assert gaps[ring.curved] == approx(across[:, None] * ring.normals[ring.curved], abs=1e-6)


def test_stations_and_marks_get_nodes():
    mesh = mesh_member(CHANNEL, LENGTH, stations=[33.3, 77.7], marks=[(27.1, 0.75)])
    for z in (33.3, 77.7):
        assert np.linalg.norm(mesh.nodes - [27.1, 0.75, z], axis=1).min() < 1e-6


def test_elements_grow_smoothly_away_from_a_zone():
    levels = mesh_member(CHANNEL, 600, stations=[100, 150], zones=[Zone(100, 150, 2)], longest=20).levels
    sizes = np.diff(levels)
    assert sizes[(levels[:-1] >= 100) & (levels[1:] <= 150)] == approx(2, rel=0.05)
    assert sizes.max() == approx(20, rel=0.05)
    assert np.exp(np.abs(np.diff(np.log(sizes)))).max() < 1.35


@pytest.mark.parametrize("name", ["lipped C", "closed hat"])
def test_each_density_is_finer_and_nearer_the_true_area(name):
    section = SECTIONS[name][0]
    assert list(DENSITIES) == ["coarse", "normal", "fine"]
    for coarser, finer in pairwise(mesh_member(section, LENGTH, density) for density in DENSITIES):
        assert len(coarser.ring.edges) < len(finer.ring.edges)
        assert len(coarser.levels) < len(finer.levels)
        assert volumes(coarser).sum() <= volumes(finer).sum() * (1 + 1e-9) < section.area * LENGTH


@given(
    st.sampled_from([shapes.channel, shapes.zed]),
    st.floats(0.5, 3),
    st.floats(30, 250),
    st.floats(0, 8),
    st.floats(0, 10),
    st.floats(40, 90),
)
def test_any_c_or_z_is_a_valid_model_of_the_right_area(shape, t, slenderness, bend, flat_lip, angle):
    """The flat of the lip runs down to nothing. Corners are at most 1.2 % short."""
    section = shape(slenderness * t, 25 * t, t, bend * t, lip=(bend + 1.001 + flat_lip) * t, lip_angle=angle)
    mesh = mesh_member(section, 20 * t)
    model = fem.Model(mesh.nodes, mesh.quads, mesh.thickness, fem.Material(1, 0), fixed=False)
    assert quad_areas(model.nodes, model.quads).sum() * t == approx(section.area * 20 * t, rel=0.012)


@pytest.mark.parametrize(
    "arguments",
    [{"length": 1e7}, {"longest": 1e-6}, {"zones": [Zone(0, 100, 1e-6)]}, {"welds": [10, 10.0001]}],
    ids=["length", "longest", "zone", "welds"],
)
def test_a_mesh_past_the_limit_is_refused_before_gmsh_starts(monkeypatch, arguments):
    break_gmsh(monkeypatch, ImportError())
    with pytest.raises(MeshTooLarge, match=f"the limit is {MAX_QUADS:,}"):
        mesh_member(SECTIONS["I"][0], **{"length": LENGTH} | arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"length": 0}, "positive and finite, not 0"),
        ({"length": math.nan}, "positive and finite, not nan"),
        ({"longest": -1}, "positive and finite, not -1"),
        ({"zones": [Zone(0, 10, 0)]}, "positive and finite, not 0"),
        ({"density": "medium"}, "coarse, normal, fine, not 'medium'"),
        ({"stations": [121]}, "z = 121 mm is not on a member"),
        ({"welds": [-1]}, "z = -1 mm is not on a member"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(MeshError, match=message):
        mesh_member(CHANNEL, **{"length": LENGTH} | arguments)


def break_gmsh(monkeypatch, error):
    real = builtins.__import__

    def failing(name, *arguments, **options):
        if name == "gmsh":
            raise error
        return real(name, *arguments, **options)

    monkeypatch.setattr(builtins, "__import__", failing)


@pytest.mark.parametrize(
    ("error", "machine", "message"),
    [
        (ImportError(), "x86_64", "pip install gmsh"),
        (ImportError(), "aarch64", "install python3-gmsh"),
        (
            OSError("libGLU.so.1: cannot open shared object file"),
            "x86_64",
            "libGLU.*apt-get install libglu1-mesa",
        ),
    ],
)
def test_a_missing_gmsh_or_library_names_the_package(monkeypatch, error, machine, message):
    monkeypatch.setattr("platform.system", lambda: "Linux")
    monkeypatch.setattr("platform.machine", lambda: machine)
    break_gmsh(monkeypatch, error)
    with pytest.raises(GmshUnavailable, match=message):
        mesh_member(CHANNEL, LENGTH)


def test_threads_get_the_same_mesh(meshes):
    with ThreadPoolExecutor(2) as pool:
        for mesh in pool.map(mesh_member, [CHANNEL] * 3, [LENGTH] * 3):
            assert np.array_equal(mesh.nodes, meshes["lipped C"].nodes)


def test_a_callers_own_gmsh_model_is_left_alone(meshes):
    import gmsh

    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.model.add("theirs")
        gmsh.option.setNumber("Mesh.ElementOrder", 2)
        assert np.array_equal(mesh_member(CHANNEL, LENGTH).quads, meshes["lipped C"].quads)
        assert (gmsh.model.getCurrent(), gmsh.option.getNumber("Mesh.ElementOrder")) == ("theirs", 2)
    finally:
        gmsh.finalize()
