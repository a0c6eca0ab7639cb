"""The visible sheets of an .xlsx, .xls or .ods workbook. Each format's library is imported only when needed.

A cell that has no value to read, though it is not empty, holds the ValueError that says why.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree

from studies.inputs import limits
from studies.inputs.faults import InputError, refusal

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_HIDDEN = re.compile(rb'<(?:\w+:)?row(?=[^>]* hidden="(?:1|true)")[^>]* r="(\d{1,7})"')
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_UNSAVED = "the formula has no saved value; open the workbook in a spreadsheet and save it"


@dataclass
class Tab:
    """A sheet's rows by number. `merged` has the column (from 0) and the rows of each merged cell."""

    name: str
    rows: dict[int, list[object]]
    hidden: set[int] = field(default_factory=set)
    merged: list[tuple[int, range]] = field(default_factory=list)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def read_tabs(data: bytes, file: str) -> list[Tab]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no values
            if data.startswith(_OLD_OFFICE):
                tabs = list(_xls(data))
            else:
                archive = zipfile.ZipFile(io.BytesIO(data))
                _check_size(archive, file)
                tabs = list((_ods if "content.xml" in archive.namelist() else _xlsx)(data, archive, file))
    except InputError:
        raise
    except Exception as error:  # no library has one error for a damaged file
        cause = f"the workbook cannot be read ({type(error).__name__}): it is damaged, or has a password"
        raise refusal(file, f"{cause}; save it again as plain .xlsx or as CSV") from error
    if len(tabs) > limits.TABLES:
        raise refusal(file, f"the workbook is over the limit of {limits.TABLES} sheets")
    if sum(len(span) for tab in tabs for _, span in tab.merged) > limits.CELLS:
        raise refusal(file, f"the merged cells are over the limit of {limits.CELLS}")
    for tab in tabs:
        _unmerge(tab)
    return tabs


def _check_size(archive: zipfile.ZipFile, file: str) -> None:
    """zipfile never unpacks more than a part declares, so the declared sizes are a true bound."""
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > limits.UNPACKED_BYTES:
        most = limits.UNPACKED_BYTES // limits.MEGABYTE
        raise refusal(file, f"the workbook unpacks to over the limit of {most} MB; save the table as CSV")
    elements = 0
    for part in parts:
        xml = archive.read(part).replace(b"\0", b"")  # so that UTF-16 is searched too
        elements += xml.count(b"<") - min(xml.count(b"</"), xml.count(b"<") // 2)
        _check_cells(elements // 2, limits.WORKBOOK_ELEMENTS // 2, file)
        if b"<!ENTITY" in xml and part.filename.endswith((".xml", ".rels")):
            raise refusal(file, "the workbook defines XML entities, which no spreadsheet does")


def _check_cells(count: int, most: int, file: str) -> None:
    if count >= most:
        raise refusal(file, f"the workbook is over the limit of about {most} cells; save the table as CSV")


def _unmerge(tab: Tab) -> None:
    """A cell merged down several rows gives its value to each of them that is not empty."""
    for column, span in tab.merged:
        top = tab.rows.get(span.start, [])
        for cells in map(tab.rows.get, span[1:]):
            if cells and column < len(top) and any(cell not in (None, "") for cell in cells):
                cells.extend([None] * (column + 1 - len(cells)))
                cells[column] = top[column]


def _xlsx(data: bytes, archive: zipfile.ZipFile, file: str) -> Iterator[Tab]:
    import openpyxl

    def visible(values: bool) -> list[Any]:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs state them wrongly
        return [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]

    cells = 0
    formulas: list[Any] = []
    for index, sheet in enumerate(visible(True)):
        xml = archive.read(sheet._worksheet_path)  # a sheet read as a stream hides its merged cells
        tab = Tab(sheet.title, {}, set(map(int, _HIDDEN.findall(xml))))
        for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
            _check_cells(cells := cells + len(row) + 1, limits.CELLS, file)
            tab.rows[number] = list(row)
        for letters, first, last in _MERGED.findall(xml):
            column = openpyxl.utils.column_index_from_string(letters.decode()) - 1
            tab.merged.append((column, range(int(first), int(last) + 1)))
        if _FORMULA.search(xml):  # one that a script wrote has no value until a spreadsheet saves it
            formulas = formulas or visible(False)
            for row, written in zip(sheet.iter_rows(), formulas[index].iter_rows(), strict=True):
                for cell, source in zip(row, written, strict=False):
                    if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                        tab.rows[source.row][source.column - 1] = ValueError(_UNSAVED)
        yield tab


def _xls(data: bytes) -> Iterator[Tab]:
    """By xlrd, since calamine shows neither hidden rows nor cells with errors."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    readers = {
        xlrd.XL_CELL_DATE: lambda value: xlrd.xldate_as_datetime(value, book.datemode),
        xlrd.XL_CELL_BOOLEAN: bool,
        xlrd.XL_CELL_ERROR: xlrd.error_text_from_code.get,
    }
    for sheet in book.sheets():
        if not sheet.visibility:
            rows = {
                number: [
                    readers[cell.ctype](cell.value) if cell.ctype in readers else cell.value for cell in row
                ]
                for number, row in enumerate(sheet.get_rows(), 1)
            }
            hidden = {index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden}
            merged = [(column, range(top + 1, end + 1)) for top, end, column, _ in sheet.merged_cells]
            yield Tab(sheet.name, rows, hidden, merged)


def _ods(data: bytes, archive: zipfile.ZipFile, file: str) -> Iterator[Tab]:
    """Values come from calamine. Hidden rows, merged cells and errors, which it hides, come from the XML."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    tabs, errors, cells = {}, [], 0
    for table in ElementTree.fromstring(archive.read("content.xml")).iter(_TABLE + "table"):
        name, number, width, height = table.attrib[_TABLE + "name"], 1, 0, 0
        tab = tabs[name] = Tab(name, {})
        for row in table.iter(_TABLE + "table-row"):
            rows, column = range(number, number + int(row.get(_TABLE + "number-rows-repeated", 1))), 0
            for cell in row:
                repeats = int(cell.get(_TABLE + "number-columns-repeated", 1))
                if len(cell) or any(key.endswith("value-type") for key in cell.attrib):
                    width, height = max(width, column + repeats), rows.stop
                    _check_cells(cells + height * width, limits.CELLS, file)  # before they are unpacked
                    tab.hidden.update(rows if row.get(_TABLE + "visibility", "visible") != "visible" else ())
                if (span := int(cell.get(_TABLE + "number-rows-spanned", 1))) > 1:
                    tab.merged.append((column, range(number, number + span)))
                if "error" in cell.attrib.values():
                    errors.append((tab, number, column, "".join(cell.itertext())))
                column += repeats
            number = rows.stop
        cells += height * width
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    shown = [tabs[each.name] for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible]
    for tab in shown:
        values = book.get_sheet_by_name(tab.name).to_python(skip_empty_area=False)
        tab.rows = {number: list(row) for number, row in enumerate(values, 1)}
    for tab, number, column, text in errors:
        if column < len(tab.rows.get(number, ())):
            tab.rows[number][column] = text
    yield from shown
