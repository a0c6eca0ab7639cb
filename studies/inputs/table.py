"""Specimen tables as entries, one for each row that is a specimen."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from pathlib import Path

from studies.inputs import limits
from studies.inputs.columns import COLUMNS
from studies.inputs.entry import Entry
from studies.inputs.faults import Fault, InputError, quoted, refusal
from studies.inputs.fields import Heading, meaning_of_f, meant_field, parse_heading
from studies.inputs.header import PASSED_OVER, Naming, Table, find_table
from studies.inputs.numbers import table_mark
from studies.inputs.sheets import is_blank, read_sheets
from studies.inputs.suggestion import block_to_paste, likely_fields

_SUMMARY = re.compile(
    r"(mean|average|avg|ave|median|c\.? ?o\.? ?v|c\.?v|v_?p|p_?m|coeff?\w*\.? of var\w*|s\.?d|std?\.? ?dev\w*"
    r"|std|standard dev\w*|variance|min|max|minimum|maximum|count|total|sum|n|number of \w+|no\. of \w+"
    r"|mittelwert|moyenne|reliability index|resistance factor|beta|phi)\.?(\s*[(\[:=,].*|\s+[^\d\s].+)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Reader:
    """How a study's tables are read, and where their faults and warnings go.

    `defaults` is the study file's block as it is written, and None if there is no study file.
    """

    faults: list[Fault]
    warnings: list[str]
    naming: Naming = field(default_factory=lambda: Naming(COLUMNS))
    code_page: str | None = None
    defaults: dict[str, object] | None = None

    def entries(self, paths: Sequence[Path]) -> Iterator[Entry]:
        """Every table is counted before any row is read, so that too large a study is refused at once."""
        tables: list[Table] = []
        for path in paths:
            try:
                tables += self._tables(path)
            except InputError as error:
                self.faults.extend(error.faults)
            if sum(len(table.rows) for table in tables) > limits.SPECIMENS:
                raise refusal(str(path), f"the study is over the limit of {limits.SPECIMENS} rows; split it")
        for table in tables:
            before = len(self.faults)
            yield from self._rows(table)
            faults = self.faults[before:]
            if any(fault.row == table.header for fault in faults):
                path = next(path for path in paths if table.sheet.file.startswith(str(path)))
                remedy = block_to_paste(table, path.name, self.naming, self.defaults)
                self.faults[before] = replace(faults[0], remedy=remedy)

    def _tables(self, path: Path) -> list[Table]:
        sheets = read_sheets(path, self.naming.score, self.code_page)
        tables = [table for sheet in sheets if (table := find_table(sheet, self.naming))]
        if not tables:
            cause = "no header was found: a row near the top must name the columns (id, test, section, depth)"
            raise refusal(str(path), cause)
        # A sheet of coupons or of remarks may share a few headings with the tables.
        scores = [self.naming.score(table.headings) for table in tables]
        if max(scores) < 4:  # none is understood yet, and the widest is the likeliest
            scores = [len(table.headings) for table in tables]
            enough = max(scores)
        else:
            enough = min(max(scores), 6)
        for table, score in zip(tables, scores, strict=True):
            if score < enough:
                self.warnings.append(f"{table.sheet.name} is not read: it has too few of a table's columns")
        return [table for table, score in zip(tables, scores, strict=True) if score >= enough]

    def _rows(self, table: Table) -> Iterator[Entry]:
        sheet = table.sheet
        headings, unreadable = self._headings(table)
        spelt = {heading.field.name: heading.text for heading in headings.values()}
        rows = [(number, cells) for number, cells in table.rows if self._is_specimen(table, number, cells)]
        for index, heading in headings.items():
            if heading.field.flag:
                column = (cells[index] for _, cells in rows if index < len(cells))
                headings[index] = replace(heading, f_means=meaning_of_f(column))
        numeric = [index for index, heading in headings.items() if heading.field.kinds]
        mark = table_mark((cells[i] for _, cells in rows for i in numeric if i < len(cells)), sheet.delimiter)
        width = max(len(table.headings), min((len(cells) for _, cells in rows), default=0))
        for number, cells in rows:
            if cause := _misfit(table, cells, width):
                self.faults.append(Fault(sheet.file, cause, number))
                continue
            entry = Entry(sheet.file, self.faults, number, table.header)
            entry.unreadable, entry.headings = set(unreadable), dict(spelt)
            for index, heading in headings.items():
                if index < len(cells) and not is_blank(cells[index]):
                    entry.take(heading, cells[index], mark)
            if number in sheet.hidden:
                entry.warnings.append(
                    "its row is hidden, and is read all the same; delete it to leave it out"
                )
            if str(cells[0]).lstrip().startswith("#") and not _is_numbered(rows):
                entry.warnings.append(
                    "its row starts with #, and is read all the same; delete it to leave it out"
                )
            if entry.values or entry.unreadable:
                yield entry

    def _headings(self, table: Table) -> tuple[dict[int, Heading], set[str]]:
        """The headings by position, and the fields of those that cannot be read."""
        headings, unreadable, likely = {}, set(), likely_fields(table, self.naming)
        for index, text in enumerate(table.headings):
            if key := self.naming.key(text):
                self.naming.found.add(key)
            if not text or (ours := self.naming.ours(text)).startswith(PASSED_OVER):
                continue
            try:
                headings[index] = replace(parse_heading(ours, COLUMNS, likely.get(text)), text=text)
            except ValueError as error:
                self.faults.append(Fault(table.sheet.file, str(error), table.header, text))
                if meant := likely.get(text) or meant_field(ours, COLUMNS):
                    unreadable.add(meant.name)
        # One field may have a column for each of several units, so that rows can differ.
        uses = Counter((each.field, each.unit and each.unit.size) for each in headings.values())
        for (repeated, _), count in uses.items():
            if count > 1 and not repeated.adds_up:
                cause = f"the header has this column {count} times"
                self.faults.append(Fault(table.sheet.file, cause, table.header, repeated.name))
                unreadable.add(repeated.name)
                headings = {index: each for index, each in headings.items() if each.field != repeated}
        return headings, unreadable

    def _is_specimen(self, table: Table, number: int, cells: Sequence[object]) -> bool:
        """A comment is not. Nor is a row of statistics or a caption, and those draw a warning."""
        filled = [cell for cell in cells if not is_blank(cell)]
        if str(cells[0]).lstrip().startswith("#") and len(filled) < 4:
            return False
        sparse = len(filled) <= min(4, len(table.headings) / 2)
        labels = (cell for cell in (filled[:3] if sparse else filled[:1]) if isinstance(cell, str))
        if label := next((cell for cell in labels if _SUMMARY.fullmatch(cell.strip())), None):
            words = {str(cell).strip().casefold() for cell in filled}
            if not sparse and not words.isdisjoint(word.casefold() for word in COLUMNS["test"].words):
                return True  # it has a kind of test, so the label is its id
            what = f"{quoted(label)} marks a summary"
        elif len(filled) == 1 and isinstance(filled[0], str) and len(table.headings) >= 4:
            what = f"it holds only {quoted(filled[0])}"
        else:
            return True
        self.warnings.append(f"{table.sheet.name}, row {number} is not read as a specimen: {what}")
        return False


def _is_numbered(rows: Sequence[tuple[int, Sequence[object]]]) -> bool:
    """Whether the ids run #1, #2 and so on."""
    return all(re.match(r"\s*# ?\d", str(cells[0])) for _, cells in rows[:20])


def _misfit(table: Table, cells: Sequence[object], width: int) -> str | None:
    """Why a row's cells do not line up with the header, if they do not."""
    commas = table.sheet.delimiter == ","
    hint = "; a comma inside a number or a note needs quotation marks round it" if commas else ""
    if commas and len(cells) > width:
        return f"the row has {len(cells)} cells and the header {len(table.headings)}{hint}"
    # A first column with no heading is the row number that pandas and R write.
    for position, (text, cell) in enumerate(zip_longest(table.headings[1:], cells[1:]), 2):
        if not text and not is_blank(cell):
            return f"{quoted(cell)} stands in column {position}, which has no heading{hint}"
    return None
