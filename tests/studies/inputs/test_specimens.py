"""What a row means, and what is said of a wrong one."""

import pickle

import pytest

from analytic.sections import shapes
from studies.inputs import InputError, load_study

ROW = {"id": "A", "test": "stub", "section": "c", "fy": "350 MPa", "length": "300 mm"}
ROW |= {"depth": "100 mm", "width": "50 mm", "thickness": "1.5 mm", "radius": "3 mm"}
HAT = shapes.hat(100, 50, 20, 1.5, 3)
CHANNEL = shapes.channel(100, 50, 1.5, 3)


def table(*rows):
    rows = [ROW | row for row in rows]
    names = list({name: None for row in rows for name in row})
    return "\n".join(";".join(line) for line in [names, *([row.get(n, "") for n in names] for row in rows)])


@pytest.mark.parametrize(
    ("row", "section"),
    [
        ({"lip": "0", "brim": "0", "lip_angle": "0"}, CHANNEL),
        ({"section": "Z", "lip": "15 mm", "lip_angle": "45"}, shapes.zed(100, 50, 1.5, 3, 15, 45)),
        ({"section": "tube", "lip_angle": "90"}, shapes.tube(100, 50, 1.5, 3)),
        ({"section": "hat", "brim": "20 mm"}, HAT),
        ({"section": "i"}, shapes.back_to_back(CHANNEL)),
        (
            {"section": "c-pair", "lip_2": "12 mm"},
            shapes.channel_pair(CHANNEL, shapes.channel(100, 50, 1.5, 3, 12)),
        ),
        ({"section": "Closed hat", "brim": "20 mm", "thickness_2": "1 mm"}, shapes.closed_hat(HAT, None, 1)),
        (
            {"section": "double_hat", "brim": "20 mm", "depth_2": "40 mm"},
            shapes.double_hat(HAT, shapes.hat(40, 50, 20, 1.5, 3)),
        ),
    ],
)
def test_a_row_draws_its_shape(read, row, section):
    assert read(table(row)).specimens[0].member.section == section


def test_a_second_steel_borrows_stiffness_but_never_strength(read):
    row = {"section": "i", "fu": "450 MPa", "E": "200 GPa", "fy_2": "250 MPa"}
    first, second = read(table(row)).specimens[0].member.steels
    assert (first.static.fu, second.static.fy, second.static.fu, second.E) == (450, 250, None, 200000)


def test_forces_and_moments_share_a_table(read):
    stub, beam = read(
        table({"tested [kN]": "5"}, {"id": "B", "test": "bending", "tested [kN-m]": "2"})
    ).specimens
    assert (stub.tested, beam.tested) == ({"peak": 5e3}, {"peak": 2e6})


def test_what_is_left_out_is_said_and_what_is_given_is_not(read):
    given = {"id": "B", "E": "200 GPa", "nu": "0.3", "fu": "400 MPa", "assumed": "fy is nominal | so is t"}
    bare, full = read(table({"length": "", "section": "i", "lip": "12 mm"}, given)).specimens
    assert {phrase.split()[0] for phrase in bare.assumed} == {
        "E",
        "nu",
        "fu",
        "length",
        "lip_angle",
        "weld_spacing",
    }
    assert bare.member.length == pytest.approx(300)
    assert full.assumed == ("fy is nominal", "so is t")


@pytest.mark.parametrize(
    ("row", "place", "cause"),
    [
        ({"depth": "100"}, (1, "depth"), "the unit is missing"),
        ({"lip [kN]": "10"}, (1, "lip [kN]"), "is a force, not a length"),
        ({"lip [furlong]": "10"}, (1, "lip [furlong]"), "not a known unit"),
        ({"strian_rate": "1"}, (1, "strian_rate"), "did you mean 'strain_rate'?"),
        ({"thickness": "", "t [mm]": "1"}, (1, "t [mm]"), "did you mean 'thickness'?"),
        ({"Depth": "90 mm"}, (1, "depth"), "2 times"),
        ({"test": "EOF"}, (1, "bearing"), "no such column"),
        ({"depth [in]": "4"}, (2, "depth"), "given twice"),
        ({"radius": "60 mm"}, (2, "radius"), "does not fit"),
        ({"section": "i", "radius_2": "60 mm"}, (2, "radius_2"), "does not fit"),
        ({"section": "closed-hat", "brim": "20 mm", "width_2": "9 mm"}, (2, "width_2"), "does not reach"),
        ({"fu": "300 MPa"}, (2, "fu"), "below fy"),
        ({"fy": "nan"}, (2, "fy"), "not a finite number"),
        ({"fy": "1e999 MPa"}, (2, "fy"), "not a finite number"),
        ({"fy": "1e300 MPa"}, (2, "fy"), "too large"),
        ({"fy": "-350 MPa"}, (2, "fy"), "above zero"),
        ({"fy": ""}, (2, "fy"), "missing"),
        ({"E": "203 MPa"}, (2, "E"), "check their units"),
        ({"nu": "0.5"}, (2, "nu"), "below 0.5"),
        ({"length": "1,200 mm"}, (2, "length"), "ambiguous"),
        ({"length": "0.3 mm"}, (2, "length"), "check its unit"),
        ({"span": "400 mm"}, (2, "span"), "more than the length"),
        ({"section": "doubel-hat"}, (2, "section"), "did you mean 'double-hat'?"),
        ({"test": "bend"}, (2, "test"), "did you mean 'bending'?"),
        ({"fastened": "partly"}, (2, "fastened"), "neither yes nor no"),
        ({"brim": "20 mm"}, (2, "brim"), "has no brim"),
        ({"fy_2": "200 MPa"}, (2, "fy_2"), "only one part"),
        ({"test": "bending", "tested [kN]": "3"}, (2, "tested [kN]"), "gives a moment"),
        ({"id": "A\x1b[2J"}, (2, "id"), "printable"),
    ],
)
def test_a_fault_is_reported_once_with_its_place_and_cause(refused, row, place, cause):
    (fault,) = refused(table(row)).faults
    assert (fault.row, fault.column) == place
    assert cause in fault.cause


def test_all_faults_come_at_once_in_the_order_of_the_file(refused):
    error = refused("Title\n\n" + table({"radius": "60 mm", "fu": "1 MPa"}, {"width": "x"}, {"id": "C"}))
    places = [(fault.row, fault.column) for fault in error.faults]
    assert places == [(4, "radius"), (4, "fu"), (5, "width"), (5, "id")]
    assert str(error).endswith(
        "tests.csv, row 5, column 'id': the id 'A' is repeated; it is already in row 4"
    )
    assert pickle.loads(pickle.dumps(error)).faults == error.faults


def test_one_fault_in_many_rows_takes_one_line(refused):
    error = refused(table(*({"id": str(n), "test": "stab"} for n in range(50))))
    assert (len(error.faults), len(str(error).splitlines())) == (50, 1)
    assert "row 13 and 38 more" in str(error)


def test_only_keeps_the_matching_ids_in_the_order_of_the_file(read, refused):
    three = table({"id": "A1"}, {"id": "A[1]"}, {"id": "B1"})
    assert [each.id for each in read(three, only=["B*", "A[1]"]).specimens] == ["A[1]", "B1"]
    assert "no specimen matches 'b1'; did you mean 'B1'?" in str(refused(three, only=["A1", "b1"]))


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("pan1993", "did you mean 'pan-1993'?"),
        ("absent.csv", "no such file"),
        ("x" * 999 + ".csv", "cannot be read"),
    ],
)
def test_a_source_that_is_not_there_is_named(source, cause):
    with pytest.raises(InputError, match=cause):
        load_study(source)
