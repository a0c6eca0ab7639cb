"""A field is a named input: a column of a table, or a key of a study file. This reads one value of one."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from dataclasses import field as attribute
from datetime import date, time, timedelta
from typing import Any

from studies.core.units import ANGLE, RATE, RATIO, Kind, Unit, examples, parse_unit, unit_of
from studies.inputs import limits
from studies.inputs.faults import advice, closest, quoted
from studies.inputs.numbers import parse_number

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))
_NO_VALUE = {"", "-", "--", "–", "—", "n/a", "na", "n.a.", "none", "null"}
_YES = {"yes", "y", "true", "t", "1", "1.0", "x", "fastened", "ja", "oui", "si", "sí", "wahr", "vrai"}
_NO = {"no", "n", "false", "f", "0", "0.0", "unfastened", "nein", "non", "falsch", "faux"}
_BRACKETED = re.compile(r"(.*?)[ _]*[\[({](.*)[\])}]")


class MissingUnit(ValueError):
    """A number with no unit in its heading or beside it."""


@dataclass(frozen=True)
class Field:
    """A number of one of the `kinds`, one of the `words`, a yes-or-no `flag`, or else free text.

    Numbers must be positive, unless they are `signed` or may be `zero`. Text that `adds_up` can be given more
    than once. `also` has other people's names for the field. They are suggested, never guessed at: one
    author's d is the depth, and another's the lip.
    """

    name: str
    kinds: tuple[Kind, ...] = ()
    words: tuple[str, ...] = ()
    flag: bool = False
    zero: bool = False
    signed: bool = False
    adds_up: bool = False
    also: tuple[str, ...] = attribute(default=(), compare=False)

    @property
    def is_text(self) -> bool:
        return not (self.kinds or self.words or self.flag)


Fields = Mapping[str, Field]


@dataclass(frozen=True)
class Quantity:
    """The value of a field that can be of several kinds, as a test's result is a force or a moment."""

    value: float
    kind: Kind


@dataclass(frozen=True)
class Heading:
    """A field as a file names it, such as "Depth (mm)", with the unit that it states."""

    text: str
    field: Field
    unit: Unit | None
    _seen: dict[tuple[str, str | None], Any] = attribute(default_factory=dict, compare=False, repr=False)

    def read(self, cell: object, mark: str | None = ".") -> Any:
        """The cell's value in N, mm, MPa and s, or None if it is empty. `mark` is the decimal mark."""
        if not isinstance(cell, str):
            return self._value(cell, mark)
        if (cell, mark) not in self._seen:  # most columns repeat a few values
            self._seen[cell, mark] = self._value(cell, mark)
        return self._seen[cell, mark]

    def _value(self, cell: object, mark: str | None) -> Any:
        if isinstance(cell, date | time | timedelta):
            raise ValueError(f"this is a date or a time ({cell}); enter it again as text or as a number")
        if isinstance(cell, list | dict):
            raise ValueError(f"a single value is needed, not {quoted(cell)}")
        if self.field.is_text:
            return _text(cell) or None
        if isinstance(cell, str) and (cell := tidy(cell)).casefold() in _NO_VALUE:
            return None
        if self.field.kinds:
            return self._number(cell, mark)
        return _flag(cell) if self.field.flag else _word(str(cell), self.field)

    def _number(self, cell: object, mark: str | None) -> float | Quantity:
        kinds = self.field.kinds
        if isinstance(cell, bool) or not isinstance(cell, int | float | str):
            raise ValueError(f"{quoted(cell)} is not a number")
        number, suffix = parse_number(cell, mark) if isinstance(cell, str) else (cell, "")
        if suffix and parse_unit(suffix) is None:
            raise ValueError(f"{quoted(cell)} is not a number, or a number and a known unit")
        unit = unit_of(suffix, kinds) if suffix else self.unit
        if number == 0 and (self.field.zero or self.field.signed):
            return 0.0
        if unit is None:
            raise MissingUnit(f"the unit is missing; {self.field.name} can be in {examples(kinds)}")
        if isinstance(number, float) and not math.isfinite(number):
            raise ValueError(f"{quoted(cell)} is not a finite number")
        if number <= 0 and not self.field.signed:
            least = "zero or more" if self.field.zero else "above zero"
            raise ValueError(f"{self.field.name} must be {least}, not {quoted(cell).strip(chr(39))}")
        if abs(number) > limits.LARGEST / unit.size:
            raise ValueError(f"{quoted(cell)} is too large to be a real {self.field.name}")
        if number < limits.SMALLEST / unit.size and not self.field.signed:
            raise ValueError(f"{quoted(cell)} is too small to be a real {self.field.name}")
        return Quantity(number * unit.size, unit.kind) if len(kinds) > 1 else number * unit.size


def by_spelling(*fields: Field) -> Fields:
    return {spelling(each.name): each for each in fields}


def spelling(name: str) -> str:
    """What is left of a name when case, spaces, hyphens and underscores do not count."""
    return re.sub(
        r"[\s_\-\u2010\u2011–]+", "", unicodedata.normalize("NFKC", name).translate(_INVISIBLE).casefold()
    )


def tidy(text: str) -> str:
    """Text with single spaces, and without the invisible characters that pasting brings."""
    return " ".join((text if text.isascii() else text.translate(_INVISIBLE)).split())


def split_heading(text: str, fields: Fields) -> tuple[str, str]:
    """The name and the unit of "depth [mm]", "Depth (mm)", "depth, mm", "depth / mm" or "depth_mm"."""
    text = tidy(unicodedata.normalize("NFKC", text[:200]))
    if match := _BRACKETED.fullmatch(text):
        return match[1], match[2].strip()
    if spelling(text) not in fields:
        for gap in reversed(list(re.finditer(r"[ _,/]+", text))):
            name, unit = text[: gap.start()], text[gap.end() :]
            if spelling(name) in fields and not unit.isdigit() and parse_unit(unit):
                return name, unit
    return text, ""


def field_of(text: str, fields: Fields) -> Field | None:
    return fields.get(spelling(split_heading(text, fields)[0]))


def meant_field(text: str, fields: Fields) -> Field | None:
    """The field that a heading names, or the one that it most likely stands for."""
    name = spelling(split_heading(text, fields)[0])
    known = {spelling(other): each for each in fields.values() for other in each.also} | dict(fields)
    return known.get(name) or known.get(closest(name, tuple(known)) or "")


def parse_heading(text: str, fields: Fields) -> Heading:
    name, unit = split_heading(text, fields)
    found = fields.get(spelling(name))
    if found is None:
        meant = meant_field(text, fields)
        hint = f"did you mean {meant.name!r}?" if meant else "start it with # to have it passed over"
        raise ValueError(f"{quoted(name)} is not a known name; {hint}")
    if not found.kinds:
        if unit and (stated := parse_unit(unit)) and stated.kind != RATIO:
            raise ValueError(f"{found.name} takes no unit")
        return Heading(text, found, None)
    if not unit and found.kinds in ((RATIO,), (ANGLE,), (RATE,)):
        unit = found.kinds[0].usual[0]  # nobody writes these in any other unit without saying so
    return Heading(text, found, unit_of(unit, found.kinds) if unit else None)


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    text = str(cell)
    return tidy(text if text.isascii() else unicodedata.normalize("NFC", text))


def _flag(cell: object) -> bool:
    word = str(cell).casefold()
    if word not in _YES | _NO:
        raise ValueError(f"{quoted(cell)} is neither yes nor no")
    return word in _YES


def _word(text: str, of: Field) -> str:
    if text in of.words:
        return text
    for word in of.words:
        if spelling(word) == spelling(text):
            return word
    raise ValueError(f"{quoted(text)} is not a known {of.name}; {advice(text, of.words)}")
