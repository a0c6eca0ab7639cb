"""A table's header: where it is, how its rows join into one, and what a laboratory's own headings mean."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from studies.core.units import Unit, parse_unit
from studies.inputs import limits
from studies.inputs.faults import refusal
from studies.inputs.fields import Fields, field_of, spelling, split_heading, tidy
from studies.inputs.sheets import Line, Sheet, is_blank

PASSED_OVER = "#"
_NUMBER = re.compile(r"\s*[-+−]?[.,]?\d(?!/[a-z])")  # which 1/s is not


@dataclass(frozen=True)
class Naming:
    """The `fields` that a table can have, and a study file's [columns]. `found` gathers the keys in use."""

    fields: Fields
    renamed: Mapping[str, str] = field(default_factory=dict)
    found: set[str] = field(default_factory=set)

    def key(self, text: str) -> str | None:
        """The key of [columns] that stands for a heading. It may leave out the unit."""
        if not self.renamed or text in self.renamed:
            return text if self.renamed else None
        name, unit = _parts(text)
        for wanted in ((name, unit), (name, "")):
            if key := next((key for key in self.renamed if _parts(key) == wanted), None):
                return key
        return None

    def ours(self, text: str) -> str:
        """A heading in our names. It keeps its own unit, unless [columns] gives one."""
        if (key := self.key(text)) is None:
            return text
        target = self.renamed[key]
        meant, unit = field_of(target, self.fields), split_heading(text)[1]
        if meant is None:
            return PASSED_OVER if target.startswith(PASSED_OVER) else text
        return f"{target} [{unit}]" if unit and meant.kinds and not split_heading(target)[1] else target

    def score(self, cells: Sequence[object]) -> int:
        """How many fields the cells name."""
        texts = (tidy(cell) for cell in cells[: limits.COLUMNS] if isinstance(cell, str))
        return len({field_of(self.ours(text), self.fields) for text in texts} - {None})


@dataclass(frozen=True)
class Table:
    """The headings of a sheet, with the number of their row, and the rows below."""

    sheet: Sheet
    header: int
    headings: list[str]
    rows: list[Line]


def find_table(sheet: Sheet, naming: Naming) -> Table | None:
    """The header is the first row that names several fields; what stands above it is a title.

    Failing that, it is the widest row of text that has numbers under it, as a laboratory's own would be.
    """
    top = sheet.lines[: limits.TITLE_ROWS]
    scores = [naming.score(cells) for _, cells in top]
    # A heading may start with a digit, as "0.2 % proof stress" does, but few will.
    widths = [sum(not is_blank(cell) for cell in cells) for _, cells in top]
    widths = [
        width if 5 * numbers(cells) < width else 0 for width, (_, cells) in zip(widths, top, strict=True)
    ]
    over_data = [i for i, width in enumerate(widths) if width >= 4 and _has_data(sheet.lines[i + 1 : i + 4])]
    if max(scores, default=0) >= (4 if over_data else 2):
        start = next(index for index, found in enumerate(scores) if found >= min(max(scores), 4))
    elif over_data:
        start = max(over_data, key=lambda index: widths[index] * (not _is_units(top[index][1])))
    else:
        return None
    words = {word.casefold() for each in naming.fields.values() for word in each.words}
    for number, cells in top[:start]:
        if numbers(cells) >= 3 and not words.isdisjoint(str(cell).strip().casefold() for cell in cells):
            cause = f"this looks like data, but the header is below it, in row {top[start][0]}"
            raise refusal(sheet.file, cause, number)
    first, end = start, start + 1
    if start and top[start - 1][0] == top[start][0] - 1 and _is_groups(top[start - 1][1]):
        first -= 1
    while end < min(start + 3, len(sheet.lines)) and _continues(sheet.lines[end - 1][1], sheet.lines[end][1]):
        end += 1
    header = [cells for _, cells in sheet.lines[first:end]]
    rows = [(number, cells) for number, cells in sheet.lines[end:] if cells not in header]
    return Table(sheet, top[start][0], joined(header, naming), rows)


def joined(rows: Sequence[Sequence[object]], naming: Naming) -> list[str]:
    """One heading for each column, from rows of groups, of names and of units.

    A group's heading reaches over the empty cells to its right, and gives them its unit.
    """
    columns = [["" if is_blank(cell) else tidy(str(cell)) for cell in each] for each in zip_longest(*rows)]
    named = [index for index, cells in enumerate(rows) if not _is_units(cells)] or [0]
    parts, group = [], ""
    for cells in columns:
        names = list(dict.fromkeys(cells[index] for index in named if cells[index]))
        units = [text for i, text in enumerate(cells) if i not in named and text not in ("", *names)]
        # A unit may stand in a row of names. A lone letter there, such as t, h or N, is a symbol.
        if len(names) > 1 and _unit(names[-1]) and not re.fullmatch(r"[A-Za-z]", names[-1]):
            units.append(names.pop())
        if cells[0] or not names:
            group = names[0] if len(names) > 1 else ""
        parts.append((group, names, units[-1].strip("[](){} ") if units else ""))
    headings = [_heading(*part, naming) for part in parts]
    repeated = {text for text, count in Counter(headings).items() if count > 1}
    return [
        _heading(group, [f"{split_heading(group)[0]} {names[-1]}"], unit, naming)
        if group and text in repeated
        else text
        for text, (group, names, unit) in zip(headings, parts, strict=True)
    ]


def numbers(cells: Sequence[object]) -> int:
    return sum(isinstance(cell, int | float) or bool(_NUMBER.match(str(cell))) for cell in cells)


def _heading(group: str, names: list[str], unit: str, naming: Naming) -> str:
    """The name that is known, of the two together ("tested", "yield"), the lower or the upper."""
    if not names:
        return ""
    choices = [f"{split_heading(group)[0]} {names[-1]}".strip(), *reversed(names)]
    text = next((each for each in choices if naming.key(each) or naming.score([each])), names[-1])
    own = split_heading(text, naming.fields if field_of(text, naming.fields) else None)[1]
    if own and (not unit or spelling(own) == spelling(unit) or parse_unit(own)):
        return text
    known = field_of(naming.ours(text), naming.fields)
    if unit in ("", "-"):
        stated = [each for other in (*reversed(names), group) if (each := _unit(split_heading(other)[1]))]
        unit = next((each.name for each in stated if known is None or each.kind in known.kinds), "")
    return f"{text} [{unit}]" if unit else text


def _parts(text: str) -> tuple[str, str]:
    """A heading's name and unit, for comparing. Case counts in a symbol, as d is not D."""
    name, unit = split_heading(text)
    return name if len(name) == 1 else spelling(name), spelling(unit)


def _unit(text: str) -> Unit | None:
    bare = text.strip("[](){} ")
    return None if bare.isdigit() else parse_unit(bare)


def _is_units(cells: Sequence[object]) -> bool:
    texts = [tidy(str(cell)) for cell in cells if not is_blank(cell)]
    units = [text for text in texts if _unit(text)]
    # t, h and N are units too, but not in a row that has a B or a D.
    symbols = any(re.fullmatch("[A-Za-z]", text) for text in texts if text not in units)
    return not numbers(cells) and 2 * len(units) > len(texts) and not symbols


def _is_groups(cells: Sequence[object]) -> bool:
    """A title stands in the first column, and a row of groups does not."""
    return not numbers(cells) and not all(map(is_blank, cells[1:]))


def _continues(above: Sequence[object], cells: Sequence[object]) -> bool:
    """Whether a row belongs to the header: it has units, or names where the row above has none."""
    if numbers(cells) or cells == above:
        return False
    pairs = list(zip_longest(above, cells))
    gaps = sum(is_blank(upper) and not is_blank(lower) for upper, lower in pairs[1:])
    units = sum(bool(_unit(split_heading(str(cell))[1]) or _unit(str(cell))) for cell in cells)
    return _is_units(cells) or gaps > 0 or units > 2


def _has_data(lines: Sequence[Line]) -> bool:
    return any(numbers(cells) >= 2 for _, cells in lines)
