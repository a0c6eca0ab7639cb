"""The tables in an Excel workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from studies.inputs import limits
from studies.inputs.faults import Fault, InputError, refusal
from studies.inputs.fields import Fields
from studies.inputs.grid import Grid, Line, find_grid

_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")


def workbook_grids(data: bytes, file: str, fields: Fields, faults: list[Fault]) -> list[Grid]:
    """The table on each visible sheet that has one."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no values
            _check_size(archive, file)
            return list(_grids(data, archive, file, fields, faults))
    except InputError:
        raise
    except Exception as error:  # openpyxl has no one error for a damaged file
        cause = f"the workbook cannot be read ({type(error).__name__}); save it again as .xlsx or as CSV"
        raise refusal(file, cause) from error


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
        if elements > limits.WORKBOOK_ELEMENTS:
            most = limits.WORKBOOK_ELEMENTS // 2
            raise refusal(
                file, f"the workbook is over the limit of about {most} cells; save the table as CSV"
            )
        if b"<!ENTITY" in xml and part.filename.endswith((".xml", ".rels")):
            raise refusal(file, "the workbook defines XML entities, which no spreadsheet does")


def _grids(
    data: bytes, archive: zipfile.ZipFile, file: str, fields: Fields, faults: list[Fault]
) -> Iterator[Grid]:
    sheets = _visible_sheets(data, formulas=False)
    if len(sheets) > limits.TABLES:
        raise refusal(file, f"the workbook is over the limit of {limits.TABLES} sheets")
    for index, sheet in enumerate(sheets):
        name = f"{file}, sheet {sheet.title!r}" if len(sheets) > 1 else file
        if grid := find_grid(_lines(sheet), name, fields):
            xml = archive.read(sheet._worksheet_path)  # a sheet read as a stream hides its merged cells
            if _FORMULA.search(xml):
                faults += _uncalculated(sheet, _visible_sheets(data, formulas=True)[index], grid)
            yield _unmerged(grid, xml)


def _visible_sheets(data: bytes, formulas: bool) -> list[Any]:
    import openpyxl  # slow to import, and most studies do without

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas, keep_links=False)
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    for sheet in sheets:
        sheet.reset_dimensions()  # some programs state them wrongly
    return sheets


def _lines(sheet: Any) -> Iterator[Line]:
    return enumerate(sheet.iter_rows(values_only=True), 1)


def _uncalculated(values: Any, formulas: Any, grid: Grid) -> Iterator[Fault]:
    """A formula that a script wrote has no value until a spreadsheet saves it. It is not an empty cell."""
    cause = "the formula has no saved value; open the workbook in a spreadsheet and save it"
    header, headings = grid.header
    for row, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        for heading, cell, source in zip(headings, row, written, strict=False):
            unsaved = source.data_type == "f" and cell.value is None and cell.data_type == "n"
            if unsaved and source.row > header and heading and not str(heading).startswith("#"):
                yield Fault(grid.file, cause, source.row, str(heading))


def _unmerged(grid: Grid, xml: bytes) -> Grid:
    """A cell merged down several rows gives its value to each of them."""
    from openpyxl.utils import column_index_from_string

    rows = {number: list(cells) for number, cells in grid.rows}
    spans = [(letters, range(int(first), int(last) + 1)) for letters, first, last in _MERGED.findall(xml)]
    if sum(len(span) for _, span in spans) > limits.CELLS:
        raise refusal(grid.file, f"the merged cells are over the limit of {limits.CELLS}")
    for letters, span in spans:
        column, top = column_index_from_string(letters.decode()) - 1, rows.get(span.start, [])
        for cells in filter(None, map(rows.get, span[1:])) if column < len(top) else ():
            cells.extend([None] * (column + 1 - len(cells)))
            cells[column] = top[column]
    return replace(grid, rows=list(rows.items()))
