"""A table as people save it gives the same specimens as a clean one."""

import csv
import io
import zipfile
from datetime import datetime

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from studies.inputs import InputError, limits

CLEAN = """\
id,test,section,depth [mm],width [mm],lip [mm],thickness [mm],radius [mm],length [mm],bearing [mm],\
fastened,fy [MPa],fu [MPa],tested [kN]
Größe-1,stub,c,150,60,18,1.905,3,450,,,350,430,
W1,ITF,c,200,68,20,1.2,5,1000,60,yes,330,,7.4
"""
HEADER, STUB, WEB = CLEAN.splitlines()
ROWS = list(csv.reader(io.StringIO(CLEAN)))
NAMES, UNITS = zip(
    *((name, unit[:-1]) for name, _, unit in (h.partition(" [") for h in ROWS[0])), strict=True
)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Windows code page": CLEAN.replace("MPa", "N/mm²").replace("\n", "\r\n").encode("cp1252"),
    "UTF-8 with a Windows paste": CLEAN.encode().replace(b"fy [MPa", b"fy [N/mm\xb2"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "semicolons and decimal commas": EUROPEAN,
    "declared separator": "sep=;\n" + EUROPEAN,
    "quoted decimal commas": CLEAN.replace("1.905", '"1,905"')
    .replace("1.2", '"1,2"')
    .replace("7.4", '"7,4"'),
    "title": "Series 4; test, section and steel,,,\n\nJune\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,,\n"),
    "comment": CLEAN + "# more to come, in May\n",
    "repeated header": f"{HEADER}\n{STUB}\n{HEADER}\n{WEB}",
    "capitals": f"{HEADER.upper()}\n{STUB.replace('stub,c', 'Stub,C')}\n{WEB.replace('ITF', 'itf')}",
    "spaces": CLEAN.replace(",", " ,\xa0"),
    "round brackets": CLEAN.replace("[", "(").replace("]", ")"),
    "unit as a suffix": CLEAN.replace(" [", "_").replace("]", ""),
    "row of units": "\n".join([",".join(NAMES), ",".join(UNITS), STUB, WEB]),
    "unit in the cell": CLEAN.replace("length [mm]", "length").replace("450", "45 cm").replace("1000", "1 m"),
    "dashes for nothing": CLEAN.replace("450,,,", "450,-,n/a,"),
    "short row": CLEAN.replace("430,\n", "430\n"),
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "row numbers from pandas": f",{HEADER}\n0,{STUB}\n1,{WEB}",
    "column passed over": f"{HEADER},# operator\n{STUB},AB\n{WEB},CD",
}
shared_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150)


def workbook(*sheets, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append([float(cell) if cell[:1].isdigit() else cell or None for cell in row])
    change(sheet)
    book.save(data := io.BytesIO())
    return data.getvalue()


def repacked(data, change):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out := io.BytesIO(), "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith("sheet2.xml") else old.read(name))
    return out.getvalue()


def test_a_clean_table_is_read_in_newtons_and_millimetres(read):
    stub, web = read(CLEAN).specimens
    assert (stub.id, stub.series, stub.member.length, stub.tested) == ("Größe-1", "tests", 450, {})
    assert stub.member.section.parts[0].thickness == 1.905
    assert (stub.member.steels[0].static.fy, stub.member.steels[0].static.fu) == (350, 430)
    assert (web.member.test, web.member.bearing, web.member.fastened) == ("ITF", 60, True)
    assert web.tested == {"peak": 7400}


@pytest.mark.parametrize("form", SAVED)
def test_a_saved_table_equals_the_clean_one(read, form):
    assert read(SAVED[form]) == read(CLEAN)


def test_inches_stand_beside_millimetres(read):
    table = (
        CLEAN.replace("thickness [mm]", "thickness [in]").replace("1.905", "0.075").replace("1.2,", "0.05,")
    )
    stub, web = read(table.replace("[kN]", "(kips)")).specimens
    assert stub.member.section.parts[0].thickness == pytest.approx(1.905)
    assert web.tested["peak"] == pytest.approx(7.4 * 4448.2216)


def test_a_guess_at_the_code_page_is_said_aloud(read, caplog):
    read(CLEAN.replace("Größe", "S").replace("MPa", "N/mm²").encode("cp1252"))
    assert not caplog.text
    read(CLEAN.encode("cp1252"))
    assert "Größe" in caplog.text


def test_ids_and_notes_stay_text(read):
    table = (
        f'{HEADER},note,Remarks\n{STUB.replace("Größe-1", "007")},=1+1,"a, ""b"""\n{WEB.replace("W1", "NA")}'
    )
    assert [(each.id, each.note) for each in read(table).specimens] == [("007", '=1+1; a, "b"'), ("NA", "")]


def test_a_workbook_equals_the_clean_table(read):
    coupons = [["steel", "fy [MPa]"], ["A", "350"]]
    study = read(workbook(coupons, [["Series 4"], [], *ROWS]), "tests.xlsx")
    assert study.specimens == read(CLEAN).specimens
    assert study.warnings == ("tests.xlsx, sheet 'Sheet1' is not read: it has too few of a table's columns",)
    assert read(workbook(ROWS[:2], ROWS[::2]), "tests.xlsx") == read(CLEAN)


def test_a_merged_cell_serves_every_row(read):
    study = read(workbook(ROWS, change=lambda sheet: sheet.merge_cells("M2:M3")), "tests.xlsx")
    assert [each.member.steels[0].static.fu for each in study.specimens] == [430, 430]


def test_a_formula_gives_its_saved_value(read):
    data = workbook(ROWS, change=lambda sheet: sheet.cell(2, 13, "=400+30"))
    saved = repacked(
        data, lambda xml: xml.replace(b"<v />", b"<v>430</v>").replace(b"<v></v>", b"<v>430</v>")
    )
    assert read(saved, "tests.xlsx") == read(CLEAN)


@pytest.mark.parametrize(
    ("value", "cause"), [("=400+30", "no saved value"), (datetime(2020, 5, 1), "a date")]
)
def test_a_cell_that_a_spreadsheet_spoilt_is_named(refused, value, cause):
    (fault,) = refused(workbook(ROWS, change=lambda sheet: sheet.cell(2, 13, value)), "tests.xlsx").faults
    assert (fault.row, fault.column) == (2, "fu [MPa]")
    assert cause in fault.cause


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda xml: xml + b" " * limits.UNPACKED_BYTES, "unpacks to over the limit"),
        (lambda xml: xml.replace(b"</row>", b"<c/>" * limits.WORKBOOK_ELEMENTS + b"</row>", 1), "the limit"),
        (lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml, "entities"),
        (lambda xml: xml[:900], "cannot be read"),
    ],
)
def test_a_workbook_that_swells_or_is_damaged_is_refused(refused, change, cause):
    assert cause in str(refused(repacked(workbook(ROWS), change), "tests.xlsx"))


def test_too_large_a_table_is_refused_before_its_rows_are_read(refused):
    assert "limit of 100000 rows" in str(refused(HEADER + "\nx" * (limits.SPECIMENS + 1)))
    assert "limit of 25 MB" in str(refused(b" " * (limits.TABLE_BYTES + 1)))
    assert "limit of 500 columns" in str(refused(CLEAN + "x," * 501))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (HEADER, "no specimens"),
        ("a,b\n1,2", "no header"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), ".xls"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" * 9, "not a text file"),
        (f"{STUB}\n{HEADER}\n{WEB}", "row 1: this looks like data"),
        (f'{HEADER},note\n{STUB},"open\n{WEB},', "row 2: a quotation mark"),
        (CLEAN.replace("1.905", "1,905"), "row 2: the row has 15 cells"),
    ],
)
def test_a_file_that_would_lose_or_shift_data_is_refused(refused, content, cause):
    assert cause in str(refused(content))


@shared_folder
@given(
    st.integers(0, 2),
    st.integers(0, 13),
    st.text(max_size=8) | st.floats().map(repr) | st.sampled_from(["0", "1e11", "1e-8", "i", "unknown"]),
)
def test_any_cell_gives_specimens_or_an_input_error(read, row, column, text):
    rows = [list(cells) for cells in ROWS]
    rows[row][column] = text
    csv.writer(table := io.StringIO(), quoting=csv.QUOTE_ALL).writerows(rows)
    try:
        study = read(table.getvalue())
    except InputError as error:
        assert str(error).count("tests.csv") >= 1
    else:
        assert len(study.specimens) + len(study.undimensioned) == 2


@shared_folder
@given(st.permutations(range(14)), st.sampled_from(",;\t|"), st.sampled_from(["utf-8", "utf-16", "cp1252"]))
def test_column_order_delimiter_and_encoding_change_nothing(read, order, delimiter, encoding):
    table = "\n".join(delimiter.join(row[index] for index in order) for row in ROWS)
    assert read(table.encode(encoding)) == read(CLEAN)
