"""Sections from DXF and CUFSM files. Each is set beside the named shape, or the area, that it should give."""

import math
from itertools import pairwise

import ezdxf
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.io import savemat

from analytic.sections import shapes
from analytic.sections.geometry import Bend, GeometryError
from analytic.sections.tracing import Stroke, trace, traced
from studies.inputs import InputError, limits
from studies.store.members import member_data, member_from

STUD = shapes.channel(100, 50, 2, 3, lip=15)
SHEET = {"depth": 100, "width": 60, "thickness": 2, "radius": 3}
QUICK = settings(max_examples=25, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))


def study(file="s.dxf", keys='unit = "mm"', row='thickness = "2 mm"'):
    specimen = f'id = "a"\ntest = "bending"\nsection = "own"\nfy = "350 MPa"\n{row}'
    return f'version = 1\n[sections.own]\nfile = "{file}"\n{keys}\n[[specimens]]\n{specimen}\n'


def vertices(section, scale=1.0):
    """x, y and bulge, as in a polyline."""
    segments = section.parts[0].segments
    rows = [(*each.start, math.tan(each.turn / 4) if isinstance(each, Bend) else 0) for each in segments]
    return [(x * scale, y * scale, bulge) for x, y, bulge in [*rows, (*segments[-1].end, 0)]]


def facets(section, count=4):
    points = [each.point(n / count) for each in section.parts[0].segments for n in range(count)]
    return [*points, section.parts[0].segments[-1].end]


@pytest.fixture
def dxf(tmp_path):
    """Saves what a function draws in model space."""

    def save(draw, units=0, fmt="asc"):
        document = ezdxf.new(units=units)
        draw(document.modelspace())
        document.saveas(tmp_path / "s.dxf", fmt=fmt)

    return save


@pytest.fixture
def mat(tmp_path):
    def save(points, pairs, thickness, **options):
        node = [[10 * n + 10, x, z, 1, 1, 1, 1, 50] for n, (x, z) in enumerate(points)]
        sheets = np.broadcast_to(thickness, len(pairs))
        elem = [[n + 1, 10 * a + 10, 10 * b + 10, sheets[n], 100] for n, (a, b) in enumerate(pairs)]
        savemat(tmp_path / "s.mat", {"node": node, "elem": elem, "springs": 0, "constraints": 0}, **options)

    return save


def section_of(read, text):
    return read(text, "study.toml").specimens[0].member.section


def polyline(space):
    return space.add_lwpolyline(vertices(STUD), format="xyb")


def exploded(space):
    polyline(space).explode()
    space.add_text("C 100")
    space.add_linear_dim((0, -20), (0, 0), (50, 0)).render()


def mirrored_block(space):
    polyline(space.doc.blocks.new("stud"))
    space.doc.blocks.new("outer").add_blockref("stud", (5, 5), {"xscale": -1})
    space.add_blockref("outer", (4000, -300))


def with_a_hidden_frame(space):
    space.add_polyline2d(vertices(STUD), format="xyb")
    space.doc.layers.add("frame").off()
    space.add_circle((0, 0), 500, {"layer": "frame"})


@pytest.mark.parametrize("draw", [polyline, exploded, mirrored_block, with_a_hidden_frame])
def test_a_drawn_stud_is_the_named_one(dxf, read, draw):
    dxf(draw, fmt="bin" if draw is polyline else "asc")
    drawn = section_of(read, study())
    assert (drawn.kind, drawn.dimensions[0]) == ("c", approx(STUD.dimensions[0]))


def test_the_given_unit_counts_and_the_files_serves_without_it(dxf, read, refused):
    dxf(lambda space: space.add_lwpolyline(vertices(STUD, 1 / 25.4), format="xyb"), units=1)
    assert section_of(read, study(keys="")).depth == approx(100)
    dxf(polyline, units=6)
    assert "$INSUNITS says m" in read(study(), "study.toml").warnings[0]
    assert "check the unit" in str(refused(study(keys=""), "study.toml"))
    dxf(polyline)
    assert "does not say its unit" in str(refused(study(keys=""), "study.toml"))


def test_a_layer_is_chosen(dxf, read, refused):
    dxf(lambda space: (polyline(space).dxf.set("layer", "Centre"), space.add_line((-50, -50), (200, -50))))
    assert "set layer to one of 0, Centre" in str(refused(study(), "study.toml"))
    assert section_of(read, study(keys='unit = "mm"\nlayer = "centre"')).kind == "c"
    assert "did you mean 'Centre'" in str(refused(study(keys='unit = "mm"\nlayer = "center"'), "study.toml"))


def test_unequal_bends_and_a_hem_keep_their_lengths_and_are_stored(dxf, read):
    quarter = math.tan(math.pi / 8)
    line = [(40, 6, 0), (50, 6, -1), (50, 0, 0), (4, 0, -quarter), (0, 4, 0), (0, 90, -quarter), (10, 100, 0)]
    members = []
    for tip in (50, 51):
        dxf(lambda space, tip=tip: space.add_lwpolyline([*line, (tip, 100, 0)], format="xyb"))
        members.append(read(study(), "study.toml").specimens[0].member)
    assert members[0].section.area == approx(2 * (10 + 46 + 86 + 40 + math.pi * (3 + 2 + 5)))
    assert [bend.radius for bend in members[0].section.parts[0].bends] in (
        [approx(r) for r in (3, 3, 4, 10)],
        [approx(r) for r in (10, 4, 3, 3)],
    )
    assert members[0].section.parts[0].bend_at(1).radius in (approx(3), approx(10))
    assert member_from(member_data(members[0])) == members[0]
    assert member_data(members[0]) != member_data(members[1])  # and a saved case is keyed by this


FACES = [(0, 0), (50, 0), (50, 2), (2, 2), (2, 98), (50, 98), (50, 100), (0, 100)]
ANGLE = [(0, 80), (0, 0), (50, 0)]


def endless(space):
    space.doc.blocks.new("loop").add_blockref("loop", (1, 1))
    space.add_blockref("loop", (0, 0))


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda s: s.add_lwpolyline(FACES, close=True), "not an outline of both its faces"),
        (lambda s: [s.add_lwpolyline(np.add(ANGLE, shift)) for shift in (0, 2)], "both its faces"),
        (lambda s: [s.add_lwpolyline(ANGLE), s.add_line((50.5, 0), (70, 0))], "gap is 0.5 mm"),
        (lambda s: s.add_lwpolyline([*ANGLE, (50, 80), (0.3, 80)]), "gap of 0.3 mm"),
        (lambda s: s.add_lwpolyline([*ANGLE, (-20, 40)]), "crosses itself"),
        (lambda s: s.add_polyline3d([(0, 0, 0), (0, 50, 0), (50, 50, 9)]), "three-dimensional"),
        (lambda s: s.add_spline([(0, 0), (20, 30), (50, 0)]), "a spline"),
        (lambda s: s.add_text("nothing"), "no lines"),
        (lambda s: s.add_lwpolyline([(n, n % 2) for n in range(300)]), "limit of 200 corners"),
        (lambda s: s.add_lwpolyline([(n, 0) for n in range(limits.DRAWING_LINES + 2)]), "limit of 2,000"),
        (endless, "nested"),
    ],
)
def test_what_is_not_one_thin_wall_is_refused_with_its_cause(dxf, refused, draw, cause):
    dxf(draw)
    (fault,) = refused(study(), "study.toml").faults
    assert (fault.column, cause in fault.cause) == ("sections.own.file", True), fault


def test_a_cufsm_model_in_inches_gives_its_thickness_and_its_bends(mat, read):
    """The DSM Design Guide's 9CS2.5x059, whose area is 0.881 in^2, with its nodes to four decimals."""
    points = np.round(facets(shapes.channel(9, 2.5, 0.059, 0.1875, lip=0.773)), 4)
    mat(points, list(pairwise(range(len(points)))), 0.059, do_compression=True)
    section = section_of(read, study("s.mat", 'unit = "in"', ""))
    assert (section.kind, section.area / 25.4**2) == ("c", approx(0.881, abs=5e-4))
    assert section.parts[0].radius / 25.4 == approx(0.1875, rel=0.005)
    (warning,) = read(study("s.mat", 'unit = "in"'), "study.toml").specimens[0].warnings
    assert "though the drawing has 1.499 mm" in warning


def test_a_sigma_typed_with_chords_at_its_corners_is_the_named_one(read):
    named = shapes.sigma(200, 60, 2, 3, lip=20)
    text = study().replace(
        'file = "s.dxf"\nunit = "mm"', f'"points [mm]" = {np.round(facets(named), 3).tolist()}'
    )
    assert section_of(read, text).dimensions[0] == approx(named.dimensions[0], abs=0.02)


def test_a_model_with_an_unknown_type_of_number_is_refused(tmp_path, mat, refused):
    mat(ANGLE, [(0, 1), (1, 2)], 2)
    data = bytearray((tmp_path / "s.mat").read_bytes())
    data[data.index(b"node") + 4] = 92
    (tmp_path / "s.mat").write_bytes(data)
    assert "damaged" in str(refused(study("s.mat"), "study.toml"))


def test_a_branched_model_has_a_thickness_for_each_branch(mat, read, refused):
    points = [(-50, 0), (0, 0), (50, 0), (0, 100), (0, 200), (-50, 200), (50, 200)]
    pairs = [(0, 1), (1, 2), (1, 3), (4, 3), (5, 4), (4, 6)]
    mat(points, pairs, [3, 3, 2, 2, 3, 3])
    section = section_of(read, study("s.mat", row=""))
    assert (section.area, section.web_count, len(section.junctions)) == (1000, 1, 2)
    for thickness, cause in (
        ([3, 3, 2, 1, 3, 3], "changes along a wall"),
        ([3, 3, 0, 2, 3, 3], "hole_depth"),
    ):
        mat(points, pairs, thickness)
        assert cause in str(refused(study("s.mat", row=""), "study.toml"))


@pytest.mark.parametrize("name", ["s.dxf", "s.mat"])
@settings(QUICK, max_examples=8)
@given(share=st.floats(0, 0.95), junk=st.binary(max_size=20))
def test_a_file_that_is_cut_short_is_refused_or_whole(tmp_path, dxf, mat, read, name, share, junk):
    dxf(polyline)
    points = facets(STUD)
    mat(points, list(pairwise(range(len(points)))), 2)
    data = (tmp_path / name).read_bytes()
    (tmp_path / name).write_bytes(data[: int(share * len(data))] or junk)
    try:
        assert section_of(read, study(name)).area == approx(STUD.area)
    except InputError as error:
        assert [fault.column for fault in error.faults] == ["sections.own.file"]


@QUICK
@given(st.sampled_from(["c", "z", "tube", "sigma", "rack", "angle", "deck"]), st.integers(0, 6), st.randoms())
def test_strokes_in_any_order_and_direction_give_the_shape(kind, chords, random):
    named = shapes.SHAPES[kind].build(SHEET | ({} if kind == "tube" else {"lip": 16}))
    if chords > 1:
        strokes = [Stroke(complex(*a), complex(*b)) for a, b in pairwise(facets(named, chords))]
    else:
        ends = pairwise(vertices(named))
        strokes = [Stroke(complex(*a[:2]), complex(*b[:2]), 4 * math.atan(a[2])) for a, b in ends]
    strokes = [each.backwards() if random.random() < 0.5 else each for each in strokes + strokes[:2]]
    random.shuffle(strokes)
    drawn = shapes.upright(traced(trace(strokes), 2))
    assert (drawn.kind, drawn.area, drawn.parts[0].radius) == (kind, approx(named.area), approx(3))


_GRID = st.builds(complex, *[st.integers(0, 3).map(lambda n: 20 * n)] * 2)


@settings(QUICK, max_examples=100)
@given(st.lists(st.tuples(_GRID, st.sampled_from([0, 0, 0, 1.57, -3.14, 5])), max_size=7))
def test_any_scribble_is_a_section_or_is_refused(path):
    try:
        section = traced(trace([Stroke(a, b, turn) for (a, turn), (b, _) in pairwise(path)]), 1)
    except GeometryError:
        return
    assert section.area > 0
    assert len(section.bodies) == 1
    assert section.walls
