"""A sheet as a laboratory keeps it gives the same specimens as a table in our own form."""

import shutil
import zipfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from studies.inputs import InputError, load, load_study

FILES = Path(__file__).parent / "files"
HEADER = "id,test,section,depth [mm],width [mm],lip [mm],thickness [mm],radius [mm],bearing [mm],fy [MPa]"
W1, W2 = "W1,ITF,c,200,68,20,1.2,4,60,330", "W2,ITF,c,200,68,20,1.2,4,90,330"
CLEAN = f"{HEADER}\n{W1}\n{W2}\n"
NUMBERS = "\nW1,200,68,20,1.2,4,60,330\nW2,200,68,20,1.2,4,90,330\n"
NAMES = "id,test,section,depth,width,lip,thickness,radius,bearing,fy"
OURS = {
    "groups above": "id,test,section,Dimensions (mm),,,,,,fy [MPa]\n"
    ",,,depth,width,lip,thickness,radius,bearing,",
    "groups and units": ",,,Section,,,,,Plate,Steel\n" + NAMES + "\n,,,(mm),(mm),(mm),(mm),(mm),(mm),(MPa)",
    "symbols below": NAMES + "\n,,,H (mm),B (mm),D (mm),t (mm),r (mm),N (mm),Fy (MPa)",
    "dashes for no unit": NAMES + "\n-,-,-,mm,mm,mm,mm,mm,mm,MPa",
}
THEIRS = {
    "symbols": "Specimen,H (mm),B (mm),D (mm),t (mm),ri (mm),N (mm),Fy (MPa)",
    "suffixes": "Label,h_mm,bf_mm,d_mm,t_mm,r_mm,N_mm,0.2% proof (MPa)",
    "a row of units": "ITF tests\n\nNo.,H,B,D,t,ri,N,Fy\n,mm,mm,mm,mm,mm,mm,MPa",
    "groups": "Specimen,Measured (mm),,,,,,Yield stress\n,H,B,D,t,ri,N,(MPa)",
    "no units": "Specimen,Web depth,Flange width,Lip length,Thickness,Inside radius,Bearing length,Yield",
}


def members(study):
    return [(each.id, each.member) for each in study.specimens]


def pasted(error):
    return str(error).partition("\n\n")[2].partition(":\n\n")[2]


@pytest.mark.parametrize("header", OURS)
def test_a_header_of_several_rows_is_joined(read, header):
    assert read(CLEAN.replace(HEADER, OURS[header])) == read(CLEAN)


@pytest.mark.parametrize("header", THEIRS)
@pytest.mark.parametrize("delimiter", ",;")
def test_the_block_that_a_refusal_prints_reads_the_sheet(read, refused, header, delimiter):
    error = refused((THEIRS[header] + NUMBERS).replace(",", delimiter), "itf.csv")
    study = read(pasted(error), "study.toml")
    assert members(study) == members(read(CLEAN))
    assert not study.warnings


@pytest.mark.parametrize(
    ("name", "peaks"), [("lab-headers.csv", [7400, 7900]), ("extra-columns.csv", [7400])]
)
def test_a_refused_file_is_read_by_its_block(read, tmp_path, name, peaks):
    with pytest.raises(InputError) as raised:
        load_study(shutil.copy(FILES / name, tmp_path))
    specimens = read(pasted(raised.value), "study.toml").specimens
    assert [each.tested["peak"] for each in specimens] == peaks
    assert specimens[0].member.section == read(CLEAN).specimens[0].member.section
    assert specimens[0].member.setup.length == 1000


def test_the_block_for_a_study_file_keeps_what_it_has(read, refused, tmp_path):
    (tmp_path / "itf.csv").write_text(THEIRS["symbols"].replace("D (", "Lippe (") + NUMBERS)
    top = 'version = 1\ntables = "itf.csv"\n'
    error = refused(top + '[columns]\nLippe = "lip"\n[defaults]\nsection = "c"', "study.toml")
    assert members(read(top + pasted(error), "study.toml")) == members(read(CLEAN))


def test_repeated_names_are_told_apart_by_their_groups(read, tmp_path):
    header = ",Nominal (mm),Measured (mm),\nid,t,t,depth\n"
    (tmp_path / "a.csv").write_text(header + "A,1.5,1.46,100")
    columns = '[columns]\n"Nominal t" = "#"\n"Measured t" = "thickness"\n'
    defaults = '[defaults]\ntest = "stub"\nsection = "c"\nwidth = "2 in"\nradius = "3 mm"\nfy = "50 ksi"'
    (specimen,) = read(f'version = 1\ntables = "a.csv"\n{columns}{defaults}', "study.toml").specimens
    assert specimen.member.section.parts[0].thickness == 1.46


def test_defaults_fill_what_is_left_out_where_it_applies(read):
    text = """version = 1
    specimens = [
        { id = "A" },
        { id = "B", section = "tube", test = "stub", fy = "500 MPa" },
        { id = "C", lip = 0, bearing = "90 mm" },
    ]
    steels.mild.fy = "250 MPa"
    [defaults]
    test = "ITF"
    section = "c"
    steel = "mild"
    """ + "\n".join(f'{name} = "{size} mm"' for name, size in SIZES.items())
    study = read(text, "study.toml")
    a, b, c = (each.member for each in study.specimens)
    assert (a.section.lipped, a.setup.bearing, a.steels[0].static.fy) == (True, 60, 250)
    assert (b.section.kind, b.steels[0].static.fy) == ("tube", 500)
    assert (c.section.lipped, c.setup.bearing) == (False, 90)
    assert not study.warnings
    assert not any(each.warnings for each in study.specimens)


SIZES = {"depth": 200, "width": 68, "lip": 20, "thickness": 1.2, "radius": 4, "bearing": 60}


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        ('columns.H = "dpeth"', "did you mean 'depth'?"),
        ('columns.H = "depth [kN]"', "is a force"),
        ("columns.H = 3", "text in quotation marks"),
        ('defaults.id = "A"', "an id of its own"),
        ("defaults.depth = 200", "the unit is missing"),
        ('defaults.fastened = "F"', "ambiguous"),
    ],
)
def test_a_wrong_column_or_default_is_refused_once(refused, tmp_path, block, cause):
    (tmp_path / "a.csv").write_text(CLEAN)
    (fault,) = refused(f'version = 1\ntables = "a.csv"\n{block}', "study.toml").faults
    assert (fault.column, cause in fault.cause) == (block.partition(" ")[0], True)


@pytest.mark.parametrize("name", ["laboratory.xls", "laboratory.ods"])
def test_older_and_open_workbooks_are_read_with_merged_cells_and_hidden_rows(read, name):
    study = load_study(FILES / name)
    assert members(study) == members(read(f"{HEADER},fu [MPa]\n{W1},400\n{W2},400"))
    assert ["hidden" in "".join(each.warnings) for each in study.specimens] == [False, True]


def test_an_open_workbook_that_would_swell_is_refused(refused, tmp_path):
    with zipfile.ZipFile(FILES / "laboratory.ods") as old, zipfile.ZipFile(tmp_path / "a.zip", "w") as new:
        for name in old.namelist():
            repeated = b'table:number-rows-repeated="9999999"'
            new.writestr(name, old.read(name).replace(b'table:visibility="collapse"', repeated))
    assert "over the limit" in str(refused((tmp_path / "a.zip").read_bytes(), "a.ods"))


def test_merged_headings_in_a_workbook(read):
    (specimen,) = load_study(FILES / "two-row-header.xlsx").specimens
    assert specimen.member.section == read(CLEAN).specimens[0].member.section


@pytest.mark.parametrize(("name", "word"), [("hidden-row.xlsx", "hidden"), ("commented-row.csv", "#")])
def test_a_row_that_looks_left_out_is_read_with_a_warning(name, word):
    first, second = load_study(FILES / name).specimens
    assert not first.warnings
    assert word in second.warnings[0]


@pytest.mark.parametrize(
    "row",
    [
        "Mean,,,200,68,20,1.2,4,75,330",
        ",,,,,,,,C.O.V.,0.02",
        "St. dev. (n = 2),,,,,,,,,0",
        "Series B,,,,,,,,,",
    ],
)
def test_a_summary_or_a_caption_is_passed_over_with_a_warning(read, row):
    study = read(f"{HEADER}\n{W1}\n{row}\n{W2}")
    assert members(study) == members(read(CLEAN))
    assert [warning.split(":")[0] for warning in study.warnings] == [
        "tests.csv, row 3 is not read as a specimen"
    ]


def test_a_specimen_may_bear_the_name_of_a_statistic(read):
    assert [each.id for each in read(CLEAN.replace("W1", "Max").replace("W2", "SD-1")).specimens] == [
        "Max",
        "SD-1",
    ]


@pytest.mark.parametrize(
    ("column", "expected"), [("FU", [True, False]), ("uf", [False, True]), ("TF", [True, False])]
)
def test_the_rest_of_its_column_says_what_f_means(read, column, expected):
    study = read(f"{HEADER},fastened\n{W1},{column[0]}\n{W2},{column[1]}")
    assert [each.member.setup.fastened for each in study.specimens] == expected


@pytest.mark.parametrize("other", ["F", "yes", "no", ""])
def test_f_alone_is_ambiguous(refused, other):
    assert "'F' is ambiguous" in str(refused(f"{HEADER},fastened\n{W1},F\n{W2},{other}"))


def test_a_new_series_is_only_its_files(tmp_path, monkeypatch):
    (tmp_path / "new-2030.csv").write_text(CLEAN)
    (tmp_path / "new-2030.toml").write_text('version = 1\ntables = "new-2030.csv"')
    monkeypatch.setattr(load, "_DATA", tmp_path)
    assert load.bundled_names() == ("new-2030",)
    assert {each.series for each in load_study("new-2030").specimens} == {"new-2030"}


CELLS = st.sampled_from(
    ["", "id", "t", "depth", "mm", "(mm)", "H (mm)", "Mean", "#", "1.5", "ITF", "c", "F", "-"]
)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=80, derandomize=True)
@given(st.lists(st.lists(CELLS, min_size=1, max_size=10), max_size=4), st.integers(0, 2))
def test_any_rows_about_the_header_give_specimens_or_an_input_error(read, rows, at):
    lines = CLEAN.splitlines()
    lines[at:at] = map(",".join, rows)
    try:
        study = read("\n".join(lines))
    except InputError as error:
        assert "tests.csv" in str(error)
    else:
        assert {"W1", "W2"} <= {each.id for each in study.specimens}
