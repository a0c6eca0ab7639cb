"""A table file as entries, one for each row."""

import logging
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path

from studies.core.units import parse_unit
from studies.inputs import limits
from studies.inputs.entry import Entry
from studies.inputs.faults import Fault, quoted, refusal
from studies.inputs.fields import Fields, Heading, meant_field, parse_heading, tidy
from studies.inputs.files import decode, read_bytes
from studies.inputs.grid import Grid, is_blank, score, text_grid
from studies.inputs.numbers import decimal_mark
from studies.inputs.workbook import workbook_grids

_LOG = logging.getLogger(__name__)
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_grids(path: Path, fields: Fields, faults: list[Fault], code_page: str | None = None) -> list[Grid]:
    """The tables in a file, told apart by content: a renamed file is still read."""
    file, data = str(path), read_bytes(path, limits.TABLE_BYTES)
    if data.startswith(_OLD_OFFICE):
        raise refusal(file, "this is an old .xls workbook, or one with a password; save it as plain .xlsx")
    if data.startswith(_ZIP):
        grids = workbook_grids(data, file, fields, faults)
    else:
        grids = [grid] if (grid := text_grid(decode(data, file, code_page), file, fields)) else []
    if not grids:
        names = ", ".join(each.name for each in list(fields.values())[:4])
        raise refusal(file, f"no header was found: a row near the top must name the columns ({names})")
    # A sheet of coupons or of remarks may share a few headings with the tables.
    scores = [score(grid.header[1], fields) for grid in grids]
    enough = min(max(scores), 6)
    for grid, found in zip(grids, scores, strict=True):
        if found < enough:
            _LOG.warning("%s was passed over: it has too few of a table's columns.", grid.file)
    return [_with_units_row(grid) for grid, found in zip(grids, scores, strict=True) if found >= enough]


def entries(grid: Grid, fields: Fields, faults: list[Fault]) -> Iterator[Entry]:
    header, texts = grid.header
    headings, unreadable = _headings(grid, fields, faults)
    spelt = {heading.field.name: heading.text for heading in headings.values()}
    rows = [(number, cells) for number, cells in grid.rows if cells != texts and not _is_comment(cells)]
    numeric = [index for index, heading in headings.items() if heading.field.kinds]
    written = {cells[index] for _, cells in rows for index in numeric if index < len(cells)}
    mark = decimal_mark(
        (tidy(c) for c in written if isinstance(c, str)), "," if grid.delimiter == ";" else "."
    )
    width = max(len(texts), min((len(cells) for _, cells in rows), default=0))
    for number, cells in rows:
        if cause := _misfit(grid, cells, width):
            faults.append(Fault(grid.file, cause, number))
            continue
        entry = Entry(grid.file, faults, number, header, unreadable=set(unreadable), headings=dict(spelt))
        for index, heading in headings.items():
            if index < len(cells) and not is_blank(cells[index]):
                entry.take(heading, cells[index], mark)
        yield entry


def _headings(grid: Grid, fields: Fields, faults: list[Fault]) -> tuple[dict[int, Heading], set[str]]:
    """The headings by position, and the fields of those that cannot be read."""
    number, texts = grid.header
    headings, unreadable = {}, set()
    for index, cell in enumerate(texts):
        if is_blank(cell) or (text := tidy(str(cell))).startswith("#"):
            continue
        try:
            headings[index] = parse_heading(text, fields)
        except ValueError as error:
            faults.append(Fault(grid.file, str(error), number, text))
            if meant := meant_field(text, fields):
                unreadable.add(meant.name)
    # One field may have a column for each of several units, so that rows can differ.
    for (field, _), count in Counter((each.field, each.unit) for each in headings.values()).items():
        if count > 1 and not field.adds_up:
            faults.append(Fault(grid.file, f"the header has this column {count} times", number, field.name))
            unreadable.add(field.name)
            headings = {index: each for index, each in headings.items() if each.field != field}
    return headings, unreadable


def _misfit(grid: Grid, cells: Sequence[object], width: int) -> str | None:
    """Why a row's cells do not line up with the header, if they do not."""
    texts = grid.header[1]
    hint = "; a comma inside a number or a note needs quotation marks round it" * (grid.delimiter == ",")
    if grid.delimiter == "," and len(cells) > width:
        return f"the row has {len(cells)} cells and the header {len(texts)}{hint}"
    # A first column with no heading is the row number that pandas and R write.
    for position, (text, cell) in enumerate(zip_longest(texts[1:], cells[1:]), 2):
        if is_blank(text) and not is_blank(cell):
            return f"{quoted(cell)} stands in column {position}, which has no heading{hint}"
    return None


def _is_comment(cells: Sequence[object]) -> bool:
    first = cells[0]
    return (
        isinstance(first, str) and first.lstrip().startswith("#") and sum(not is_blank(c) for c in cells) < 4
    )


def _with_units_row(grid: Grid) -> Grid:
    """Units on a row of their own, under the names, join the header."""
    if not grid.rows:
        return grid
    units = ["" if is_blank(c) else re.sub(r"^[\[(]|[\])]$", "", tidy(str(c))) for c in grid.rows[0][1]]
    stated = [unit for unit in units if unit not in ("", "-")]
    if not stated or not all(parse_unit(unit) and not unit.isdigit() for unit in stated):
        return grid
    number, texts = grid.header
    pairs = zip_longest(texts, units[: len(texts)], fillvalue="")
    return replace(
        grid, header=(number, [_with_unit(text, unit) for text, unit in pairs]), rows=grid.rows[1:]
    )


def _with_unit(heading: object, unit: object) -> object:
    if is_blank(heading) or unit in ("", "-") or str(heading).rstrip().endswith((f"[{unit}]", f"({unit})")):
        return heading
    return f"{heading} [{unit}]"
