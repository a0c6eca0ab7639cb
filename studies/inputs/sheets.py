"""The cells of a table file, whichever program saved it: delimited text, or each sheet of a workbook."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from studies.inputs import limits, workbook
from studies.inputs.faults import refusal
from studies.inputs.files import decode, read_bytes

Line = tuple[int, Sequence[object]]
"""A row's number, as a spreadsheet counts, and its cells."""

_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, and the numbers of the hidden ones. `delimiter` is None in a workbook."""

    file: str
    lines: list[Line]
    delimiter: str | None = None
    hidden: frozenset[int] = frozenset()

    @property
    def name(self) -> str:
        """For a warning, which is stored with the results and so has no folder in it."""
        return Path(self.file).name


def read_sheets(path: Path, score: Callable[[Sequence[object]], int], code_page: str | None) -> list[Sheet]:
    """The visible sheets. Text is split by the delimiter that gives some row the best `score` as a header.

    The kind of file is told by its content, so a renamed one is still read.
    """
    file, data = str(path), read_bytes(path, limits.TABLE_BYTES)
    if workbook.is_workbook(data):
        tabs = workbook.read_tabs(data, file)
        names = [f"{file}, sheet {tab.name!r}" if len(tabs) > 1 else file for tab in tabs]
        return [
            Sheet(name, list(_filled(tab.rows.items(), name)), hidden=frozenset(tab.hidden))
            for name, tab in zip(names, tabs, strict=True)
        ]
    text = decode(data, file, code_page)
    head = text[:100_000].split("\n")[: limits.TITLE_ROWS]

    def merit(delimiter: str) -> tuple[int, int]:
        rows = (next(_reader(line[:20_000], delimiter), []) for line in head)
        return max((score(cells), sum(cell[:1].isalpha() for cell in cells)) for cells in rows)

    declared = _DECLARED.match(text)
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else max(_DELIMITERS, key=merit)
    return [Sheet(file, list(_filled(_lines(text, delimiter, file), file)), delimiter)]


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _filled(lines: Iterable[Line], file: str) -> Iterator[Line]:
    count = 0
    for number, cells in lines:
        count += len(cells) + 5  # an empty row takes time too
        if count > limits.CELLS:
            raise refusal(file, f"the table is over the limit of {limits.CELLS} cells, empty ones included")
        if not all(map(is_blank, cells[limits.COLUMNS :])):
            raise refusal(file, f"the row is over the limit of {limits.COLUMNS} columns", number)
        if not all(map(is_blank, cells)):
            yield number, cells[: limits.COLUMNS]


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _lines(text: str, delimiter: str, file: str) -> Iterator[Line]:
    """An open quotation mark would swallow the rows after it, so it is refused."""
    number = 0
    try:
        for number, cells in enumerate(_reader(text, delimiter), 1):
            inner = (line for cell in cells if "\n" in cell for line in cell.split("\n")[1:])
            if any(line.count(delimiter) >= max(len(cells) // 2, 6) for line in inner):
                raise refusal(file, 'a quotation mark (") opens here and is not closed in this row', number)
            yield number, cells
    except csv.Error:
        cause = 'a cell is far too long; look for a quotation mark (") that is not closed'
        raise refusal(file, cause, number + 1) from None
