"""Drawn sections. The model and the formulas see only the member, so equal members have one result."""

import pytest

from analytic.columns import bending
from studies.inputs import load_study

SHEET = 'thickness = "2 mm"\nradius = "3 mm"\nfy = "350 MPa"\n'
SIZES = 'depth = "100 mm"\nwidth = "50 mm"\n'
INVERTED_HAT = [[-24, 98], [0, 98], [0, 0], [48, 0], [48, 98], [72, 98]]


def members(folder, points, test, *others, own=""):
    rows = [f'section = "drawn"\n{own}', *others]
    text = f'version = 1\n[sections.drawn]\n"points [mm]" = {points}\n'
    for number, row in enumerate(rows):
        bearing = 'bearing = "50 mm"\n' if test == "ITF" else ""
        text += f'[[specimens]]\nid = "s{number}"\ntest = "{test}"\n{SHEET}{bearing}{row}'
    (folder / "study.toml").write_text(text)
    return [each.member for each in load_study(folder / "study.toml").specimens]


@pytest.mark.parametrize("test", ["stub", "bending", "ITF"])
@pytest.mark.parametrize(
    ("points", "named"),
    [
        ([[-48, 14], [-48, 0], [0, 0], [0, 33.3], [0, 98], [-48, 98], [-48, 84]], '"c"\nlip = "15 mm"'),
        ([[549, -98], [500, -98], [500, 0], [451, 0]], '"z"'),
        ([[72, 0], [48, 0], [48, 98], [0, 98], [0, 0], [-24, 0]], '"hat"\nbrim = "25 mm"'),
        ([[0, 40], [0, 98], [48, 98], [48, 0], [0, 0], [0, 40]], '"tube"'),
    ],
)
def test_a_drawn_shape_is_the_same_member_as_the_named_one(tmp_path, test, points, named):
    drawn, other = members(tmp_path, points, test, f"{SIZES}section = {named}\n")
    assert drawn == other


def test_an_inverted_hat_is_a_hat_only_as_a_column(tmp_path):
    drawn, named = members(tmp_path, INVERTED_HAT, "stub", f'{SIZES}section = "hat"\nbrim = "25 mm"\n')
    assert drawn == named
    assert members(tmp_path, INVERTED_HAT, "bending")[0].section.kind == "polyline"


def test_a_branched_i_is_entered_by_going_back_along_the_line(tmp_path):
    (member,) = members(tmp_path, [[-50, 0], [50, 0], [0, 0], [0, 200], [-50, 200], [50, 200]], "stub")
    assert (member.section.area, member.section.web_count, len(member.section.bodies)) == (800, 1, 1)


RIGHT = [[49, 98], [0, 98], [0, 0], [49, 0]]
HAT = [[-48, 0], [-24, 0], [-24, 98], [24, 98], [24, 0], [48, 0]]


def built_up(parts, seams, *rows):
    text = f'version = 1\n[sections.own]\n"seams [mm]" = {seams}\n'
    text += "".join(f'[[sections.own.parts]]\n"points [mm]" = {points}\n' for points in parts)
    for number, row in enumerate(rows or ['section = "own"']):
        text += f'[[specimens]]\nid = "s{number}"\ntest = "stub"\n{SHEET}screw_spacing = "90 mm"\n{row}\n'
    return text


@pytest.mark.parametrize(
    ("parts", "seams", "named"),
    [
        ([RIGHT, [[-x, y] for x, y in RIGHT]], [[0, 26.5], [0, 71.5]], '"i"'),
        ([HAT, [[x, -2 - y] for x, y in HAT]], [[-36.5, -1], [36.5, -1]], '"double-hat"\nbrim = "25 mm"'),
        ([HAT, [[-48, 0], [48, 0]]], [[-36.5, 0], [36.5, 0]], '"closed-hat"\nbrim = "25 mm"'),
    ],
)
def test_a_drawn_built_up_shape_is_the_same_member_as_the_named_one(read, parts, seams, named):
    study = read(built_up(parts, seams, 'section = "own"', f"{SIZES}section = {named}"), "study.toml")
    assert study.specimens[0].member == study.specimens[1].member


def test_a_stud_in_a_track_is_a_box_if_it_fits(read, refused):
    track = [[9, 100], [58, 100], [58, -2], [9, -2]]
    text = built_up([RIGHT, track], [[30, 99], [30, -1]], 'section = "own"\nfy_2 = "250 MPa"')
    (box,) = (each.member for each in read(text, "study.toml").specimens)
    assert (box.section.web_count, box.section.webs_apart, len(box.section.seams)) == (2, True, 2)
    assert [steel.static.fy for steel in box.steels] == [350, 250]
    assert "miss each other by 0.5 mm" in str(refused(text + 'thickness_2 = "1 mm"', "study.toml"))
    assert "not between parallel flats" in str(refused(built_up([RIGHT, track], [[30, 50]]), "study.toml"))
    assert "not both" in str(refused(text + 'weld_spacing = "50 mm"', "study.toml"))


@pytest.mark.parametrize(
    "fixed", ['"deck"\nweb_angle = 55', '"angle"', '"sigma"\n"d/t" = 6', '"rack"\n"d/t" = 6\nlip_angle = 45']
)
def test_a_sweeps_ratios_are_those_of_the_flats_that_are_drawn(read, fixed):
    text = f'version = 1\n[sweeps.s.fixed]\ntest = "stub"\n{SHEET}"w/t" = 25\nsection = {fixed}\n'
    section = read(text + '[sweeps.s.vary]\n"h/t" = [60, 70]\n', "study.toml").specimens[0].member.section
    widths = {flat.name: flat.length for flat in section.parts[0].flats}
    found = section.webs[0].length, widths.get("crown") or widths["flange"], widths.get("lip", 12)
    assert found == pytest.approx((120, 50, 12))


@pytest.mark.parametrize("hand", [1, -1])
@pytest.mark.parametrize("lip", [0, 12])
def test_a_turned_channel_is_loaded_on_the_side_that_was_drawn(tmp_path, hand, lip):
    """It lies on its web, with the wider flange on the right if `hand` is 1. Positive is to the right."""
    corners = [[0, 25], [0, 0], [90, 0], [90, 40]]
    points = [[hand * x, y] for x, y in ([[lip, 25], *corners, [90 - lip, 40]] if lip else corners)]
    row = 'length = "1 m"\npin_axis = "major"\neccentricity = "10 mm"\nbow = "1 mm"\n'
    (column,) = members(tmp_path, points, "column", own=row)
    section = column.section
    wider_on_top = max(section.parts[0].points)[1] > section.depth / 2
    assert section.kind == "c" and bending(section, "major").side == "the top"
    sign = hand if wider_on_top else -hand
    assert (column.setup.eccentricity, column.imperfections.bow) == (10 * sign, sign)
