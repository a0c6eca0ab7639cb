"""The cells of a delimited text file or of one sheet of a workbook, from the header down."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from studies.inputs import limits
from studies.inputs.faults import refusal
from studies.inputs.fields import Fields, field_of

Line = tuple[int, Sequence[object]]
_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)


@dataclass(frozen=True)
class Grid:
    """The header and the rows that are not empty, each with its number. `delimiter` is None in a workbook."""

    file: str
    header: Line
    rows: list[Line]
    delimiter: str | None = None


def text_grid(text: str, file: str, fields: Fields) -> Grid | None:
    """The table in a text, split by whichever delimiter shows the most known headings."""
    declared = _DECLARED.match(text)
    head = text[:100_000].split("\n")[: limits.TITLE_ROWS]

    def best_score(delimiter: str) -> int:
        return max(score(next(_reader(line[:20_000], delimiter), []), fields) for line in head)

    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else max(_DELIMITERS, key=best_score)
    return find_grid(_lines(text, delimiter, file), file, fields, delimiter)


def find_grid(lines: Iterable[Line], file: str, fields: Fields, delimiter: str | None = None) -> Grid | None:
    """The header is the first row that names several fields; what stands above it is a title."""
    filled = _filled(lines, file)
    top = list(islice(filled, limits.TITLE_ROWS))
    scores = [score(cells, fields) for _, cells in top]
    if max(scores, default=0) < 2:
        return None
    start = next(index for index, found in enumerate(scores) if found >= min(max(scores), 4))
    for number, cells in top[:start]:
        if _is_data(cells, fields):
            raise refusal(
                file, f"this looks like data, but the header is below it, in row {top[start][0]}", number
            )
    rows = top[start + 1 :] + list(islice(filled, limits.SPECIMENS + 1))
    if len(rows) > limits.SPECIMENS:
        raise refusal(file, f"the table is over the limit of {limits.SPECIMENS} rows; split it")
    return Grid(file, top[start], rows, delimiter)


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


def score(cells: Sequence[object], fields: Fields) -> int:
    named = (field_of(cell, fields) for cell in cells[: limits.COLUMNS] if isinstance(cell, str))
    return len(set(named) - {None})


def _is_data(cells: Sequence[object], fields: Fields) -> bool:
    words = {word.casefold() for field in fields.values() for word in field.words}
    texts = [str(cell).strip().casefold() for cell in cells]
    return not words.isdisjoint(texts) and sum(text[:1].isdigit() for text in texts) >= 3


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _lines(text: str, delimiter: str, file: str) -> Iterator[Line]:
    """Rows numbered as a spreadsheet does. An open quotation mark would swallow the rows after it."""
    number = 0
    try:
        for number, cells in enumerate(_reader(text, delimiter), 1):
            if any("\n" in cell and _holds_rows(cell, delimiter, len(cells)) for cell in cells):
                raise refusal(file, 'a quotation mark (") opens here and is not closed in this row', number)
            yield number, cells
    except csv.Error:
        cause = 'a cell is far too long; look for a quotation mark (") that is not closed'
        raise refusal(file, cause, number + 1) from None


def _holds_rows(cell: str, delimiter: str, width: int) -> bool:
    return any(line.count(delimiter) >= max(width // 2, 6) for line in cell.split("\n")[1:])
