"""Tables and paragraphs for a terminal of any width. No word or number is ever cut, split or left out."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from rich.cells import cell_len
from rich.console import Console

from studies.core.progress import printable, say
from studies.core.units import significant

_GAP = "  "  # between columns, and for each level of indentation
_NARROWEST_PROSE = 28  # characters: a narrower column of sentences is harder to read than a stacked table


@dataclass(frozen=True)
class _Column:
    """A heading and its cells, each as the pieces between which a line may break."""

    heading: list[str]
    cells: list[list[str]]
    is_number: bool

    @property
    def width(self) -> int:
        """With no cell or heading wrapped."""
        return max(cell_len(" ".join(pieces)) for pieces in (self.heading, *self.cells))

    @property
    def least_width(self) -> int:
        longest = max(cell_len(piece) for pieces in (self.heading, *self.cells) for piece in pieces or [""])
        is_prose = any(len(pieces) > 1 for pieces in self.cells)
        return max(longest, min(self.width, _NARROWEST_PROSE)) if is_prose else longest


def show_table(
    console: Console,
    title: str,
    table: pd.DataFrame,
    numbers: Mapping[str, str] | None = None,
    *,
    prose: Collection[str] = (),
    keys: int = 1,
    captions: Sequence[str] = (),
) -> None:
    """Prints every cell of `table` whole.

    The columns of `numbers` are right-aligned, in the format given for each: "" is four significant figures.
    Only headings and the columns of `prose` wrap. The first `keys` columns name a row. If the table is too
    wide they become headings above their rows, one by one, and if it still is, each row is stacked.
    Each of the `captions` goes on a line of its own above its row, unless it is empty.
    """
    columns = [_column(name, table[name], (numbers or {}).get(name), name in prose) for name in table.columns]
    names = [[" ".join(column.cells[row]) for column in columns[:keys]] for row in range(len(table))]
    margin = _GAP if any(captions) else ""
    for lifted in range(min(keys, len(columns) - 1) + 1):
        room = console.width - lifted * len(_GAP) - len(margin)
        if widths := _widths(columns[lifted:], room):
            break
    indent, rest = margin + _GAP * lifted, columns[lifted:]
    lines = [margin + _GAP * level + " ".join(columns[level].heading) for level in range(lifted)]
    if widths:
        rule = ("-" if console.options.ascii_only else "─") * (sum(widths) + len(_GAP) * (len(widths) - 1))
        lines += [indent + line for line in (*_row([one.heading for one in rest], rest, widths), rule)]
    for row, name in enumerate(names):
        repeated = _repeated(name[:-1], names[row - 1]) if row else 0
        if captions and captions[row]:
            lines += _wrap(printable(captions[row]).split(), console.width)
        lines += [margin + _GAP * level + name[level] for level in range(repeated, lifted)]
        cells = [[] if place < repeated else one.cells[row] for place, one in enumerate(columns)][lifted:]
        body = _row(cells, rest, widths) if widths else _stack(cells, rest, room)
        lines += [indent + line for line in body]
    show_text(console, title, "bold")
    say(console, "\n".join([*lines, ""]))


def show_text(console: Console, text: str, style: str | None = None) -> None:
    """Prints paragraphs, which break at spaces only. Piped, each is one line, so that it can be searched."""
    width = console.width if console.is_terminal else math.inf
    lines = (line for paragraph in text.split("\n") for line in _wrap(paragraph.split(" "), width))
    say(console, "\n".join(lines), style)


def figure(value: float, style: str = "") -> str:
    """A number in this format, or to four significant figures. A dash where there is none."""
    if math.isnan(value):
        return "-"
    return format(value, style) if style else significant(value)


def _column(heading: str, values: Iterable[Any], style: str | None, is_prose: bool) -> _Column:
    """A cell of prose may be a list of phrases, which are then kept whole."""

    def pieces(value: Any) -> list[str]:
        if isinstance(value, list):
            return value
        text = str(value) if style is None or isinstance(value, str) else figure(value, style)
        return text.split() if is_prose else [text]

    cells = [[printable(piece).replace("\n", " ") for piece in pieces(value) if piece] for value in values]
    return _Column(heading.split(), cells, style is not None)


def _widths(columns: Sequence[_Column], room: int) -> list[int] | None:
    """The columns' widths, or None if they cannot fit. Spare room goes first to those that need least."""
    widths = [column.least_width for column in columns]
    spare = room - sum(widths) - len(_GAP) * (len(widths) - 1)
    if spare < 0:
        return None
    for need, place in sorted((column.width - widths[n], n) for n, column in enumerate(columns)):
        widths[place] += min(need, spare)
        spare -= min(need, spare)
    return widths


def _row(cells: Sequence[list[str]], columns: Sequence[_Column], widths: Sequence[int]) -> list[str]:
    wrapped = [_wrap(cell, width) for cell, width in zip(cells, widths, strict=True)]
    lines = []
    for level in range(max(map(len, wrapped))):
        texts = []
        for cell, column, width in zip(wrapped, columns, widths, strict=True):
            text = cell[level] if level < len(cell) else ""
            padding = " " * (width - cell_len(text))
            texts.append(padding + text if column.is_number else text + padding)
        lines.append(_GAP.join(texts).rstrip())
    return lines


def _stack(cells: Sequence[list[str]], columns: Sequence[_Column], room: int) -> list[str]:
    """A line of "heading: cell" for each cell that is not empty."""
    labelled = ([f"{' '.join(one.heading)}:", *cell] for one, cell in zip(columns, cells, strict=True))
    return [line.rstrip() for pieces in labelled if pieces[1:] for line in _wrap(pieces, room)]


def _wrap(pieces: Sequence[str], width: float) -> list[str]:
    """A piece that is wider than a line has a line to itself, and overruns it."""
    lines = list(pieces[:1]) or [""]
    for piece in pieces[1:]:
        if cell_len(lines[-1]) + 1 + cell_len(piece) <= width:
            lines[-1] += f" {piece}"
        else:
            lines.append(piece)
    return lines


def _repeated(names: Sequence[str], above: Sequence[str]) -> int:
    """How many of a row's leading names are those of the row above."""
    return next((place for place, name in enumerate(names) if name != above[place]), len(names))
