"""What is wrong with the input, and where. Faults are collected, so that the user sees them all at once."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache

from studies.core.errors import UserError, quoted

_MOST_LINES = 200
_MOST_ROWS = 12


@dataclass(frozen=True)
class Fault:
    """One fault. `row` counts as a spreadsheet does; in a study file, `column` is the key's dotted path.

    `remedy` is a passage, such as a block to paste, that follows the list of faults.
    """

    file: str
    cause: str
    row: int | None = None
    column: str | None = None
    remedy: str = ""

    def __str__(self) -> str:
        return _line(self.file, [] if self.row is None else [self.row], self.column, self.cause)


class InputError(UserError):
    """Input that cannot be used. `faults` has every fault, and the message has a line for each cause."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(dict.fromkeys(faults))
        super().__init__(self.faults)

    def __str__(self) -> str:
        rows: dict[tuple[str, str | None, str], list[int]] = defaultdict(list)
        for fault in self.faults:
            rows[fault.file, fault.column, fault.cause] += [] if fault.row is None else [fault.row]
        lines = [_line(file, found, column, cause) for (file, column, cause), found in rows.items()]
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES:] = [f"and {len(lines) - _MOST_LINES} more faults"]
        remedies = dict.fromkeys(fault.remedy for fault in self.faults if fault.remedy)
        return "\n\n".join(["\n".join(lines), *remedies])


def refusal(file: str, cause: str, row: int | None = None) -> InputError:
    """The error for a fault that stops a whole file from being read."""
    return InputError([Fault(file, cause, row)])


@lru_cache(maxsize=1024)
def closest(word: str, known: tuple[str, ...], likeness: float = 0.6) -> str | None:
    by_spelling = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold()[:100], by_spelling, n=1, cutoff=likeness)
    return by_spelling[close[0]] if close else None


def advice(word: str, known: Iterable[str]) -> str:
    """The nearest known word, or failing that the choice."""
    choice = tuple(known)
    if close := closest(word, choice):
        return f"did you mean {close!r}?"
    return f"choose from {', '.join(choice[:40])}" if choice else "there is none to choose from"


def _line(file: str, rows: list[int], column: str | None, cause: str) -> str:
    place = [file]
    if rows:
        more = f" and {len(rows) - _MOST_ROWS} more" if len(rows) > _MOST_ROWS else ""
        place.append(", ".join(f"row {row}" for row in rows[:_MOST_ROWS]) + more)
    if column is not None:
        place.append(f"{'column' if rows else 'key'} {quoted(column) if rows else repr(column[:200])}")
    return f"{', '.join(place)}: {cause}"
