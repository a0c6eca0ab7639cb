"""Drawn sections. The model and the formulas see only the member, so equal members have one result."""

import pytest

from studies.inputs import load_study

SHEET = 'thickness = "2 mm"\nradius = "3 mm"\nfy = "350 MPa"\n'
SIZES = 'depth = "100 mm"\nwidth = "50 mm"\n'
INVERTED_HAT = [[-24, 98], [0, 98], [0, 0], [48, 0], [48, 98], [72, 98]]


def members(folder, points, test, *others):
    rows = ['section = "drawn"\n', *others]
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
