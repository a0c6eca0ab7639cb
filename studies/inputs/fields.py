"""A field is a named input: a column of a table, or a key of a study file. This reads one value of one."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from dataclasses import field as attribute
from datetime import date, time, timedelta
from functools import lru_cache
from typing import Any

from studies.core.units import ANGLE, RATE, RATIO, Kind, Unit, examples, parse_unit, unit_of
from studies.inputs import limits
from studies.inputs.faults import advice, closest, quoted
from studies.inputs.numbers import parse_number

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))
_NO_VALUE = {"", "-", "--", "–", "—", "n/a", "na", "n.a.", "none", "null"}
_YES = {"yes", "y", "true", "t", "1", "1.0", "x", "fastened", "ja", "oui", "si", "sí", "wahr", "vrai"}
_UNFASTENED = {"u", "uf", "nf", "unfastened"}
_NO = {"no", "n", "false", "f", "0", "0.0", "nein", "non", "falsch", "faux", *_UNFASTENED}
_BRACKETED = re.compile(r"(.*?)[ _]*[\[({]((?:[^()\[\]{}]|\([^()]*\))*)[\])}]")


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
    words: Collection[str] = attribute(default=(), compare=False)
    flag: bool = False
    zero: bool = False
    signed: bool = False
    adds_up: bool = False
    also: tuple[str, ...] = attribute(default=(), compare=False)

    @property
    def is_text(self) -> bool:
        return not (self.kinds or self.words or self.flag)

    @property
    def needs_no_unit(self) -> bool:
        """Nobody writes these in any but the usual unit without saying so."""
        return self.kinds in ((RATIO,), (ANGLE,), (RATE,))


Fields = Mapping[str, Field]


@dataclass(frozen=True)
class Quantity:
    """The value of a field that can be of several kinds, as a test's result is a force or a moment."""

    value: float
    kind: Kind


@dataclass(frozen=True)
class Heading:
    """A field as a file names it, such as "Depth (mm)", with the unit that it states.

    `f_means` is what the rest of its column shows a bare F to mean, if it does.
    """

    text: str
    field: Field
    unit: Unit | None
    f_means: bool | None = None
    _seen: dict[tuple[str, str | None], Any] = attribute(default_factory=dict, init=False, compare=False)

    def read(self, cell: object, mark: str | None = ".") -> Any:
        """The cell's value in N, mm, MPa and s, or None if it is empty. `mark` is the decimal mark."""
        if not isinstance(cell, str):
            return self._value(cell, mark)
        if (cell, mark) not in self._seen:  # most columns repeat a few values
            self._seen[cell, mark] = self._value(cell, mark)
        return self._seen[cell, mark]

    def _value(self, cell: object, mark: str | None) -> Any:
        if isinstance(cell, ValueError):
            raise cell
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
        return self._flag(cell) if self.field.flag else _word(str(cell), self.field)

    def _flag(self, cell: object) -> bool:
        word = str(cell).casefold()
        if word == "f" and self.field.name == "fastened":
            if self.f_means is None:
                raise ValueError(f"{cell!r} is ambiguous: it can mean fastened or false; write yes or no")
            return self.f_means
        if word not in _YES | _NO:
            raise ValueError(f"{quoted(cell)} is neither yes nor no")
        return word in _YES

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


def meaning_of_f(column: Iterable[object]) -> bool | None:
    """F is fastened beside U, and false beside T. With neither or both, it is not known."""
    words = {str(cell).strip().casefold() for cell in column}
    unfastened, true = bool(words & _UNFASTENED), bool(words & {"t", "true"})
    return unfastened if unfastened != true else None


def by_spelling(*fields: Field) -> Fields:
    return {spelling(each.name): each for each in fields}


@lru_cache(maxsize=4096)
def spelling(name: str) -> str:
    """What is left of a name when case, spaces, hyphens and underscores do not count."""
    return re.sub(
        r"[\s_\-\u2010\u2011–]+", "", unicodedata.normalize("NFKC", name).translate(_INVISIBLE).casefold()
    )


def tidy(text: str) -> str:
    """Text with single spaces, and without the invisible characters that pasting brings."""
    return " ".join((text if text.isascii() else text.translate(_INVISIBLE)).split())


def split_heading(text: str, fields: Fields | None = None) -> tuple[str, str]:
    """The name and the unit of "depth [mm]", "Depth (mm)", "depth, mm", "depth / mm" or "depth_mm".

    With no brackets, the name must be one of the `fields`, if they are given.
    """
    text = tidy(unicodedata.normalize("NFKC", text[:200]))
    if match := _BRACKETED.fullmatch(text):
        return match[1], match[2].strip()
    if fields is None or spelling(text) not in fields:
        for gap in re.finditer(r"[ _,/]+", text):
            name, unit = text[: gap.start()], text[gap.end() :]
            # In an unknown name, as in Pexp/N or b_t, one letter is too little to take for a unit.
            plausible = (len(unit) > 1 or unit == "%") if fields is None else spelling(name) in fields
            if plausible and not unit.isdigit() and parse_unit(unit):
                return name, unit
    return text, ""


def field_of(text: str, fields: Fields) -> Field | None:
    return fields.get(spelling(split_heading(text, fields)[0]))


def meant_field(text: str, fields: Fields, likeness: float = 0.6) -> Field | None:
    """The field that a heading names, or the one that it most likely stands for."""
    name, unit = split_heading(text, fields)
    known = {spelling(other): each for each in reversed(list(fields.values())) for other in each.also}
    known |= fields
    if stated := parse_unit(unit):
        known = {key: each for key, each in known.items() if stated.kind in each.kinds}
    name, ours = spelling(name), tuple(key for key in known if key in fields)
    return fields.get(name) or known.get(name) or known.get(closest(name, ours, likeness) or "")


def parse_heading(text: str, fields: Fields, meant: Field | None = None) -> Heading:
    """Raises `ValueError`, which for an unknown name suggests the field `meant`, or else the nearest."""
    name, unit = split_heading(text, fields)
    found = fields.get(spelling(name))
    if found is None:
        meant = meant or meant_field(text, fields, likeness=0.75)
        hint = f"did you mean {meant.name!r}?" if meant else "if it is no input, start it with #"
        raise ValueError(f"{quoted(name)} is not a known name; {hint}")
    if not found.kinds:
        if unit and (stated := parse_unit(unit)) and stated.kind != RATIO:
            raise ValueError(f"{found.name} takes no unit")
        return Heading(text, found, None)
    if not unit and found.needs_no_unit:
        unit = found.kinds[0].usual[0]
    return Heading(text, found, unit_of(unit, found.kinds) if unit else None)


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    text = str(cell)
    return tidy(text if text.isascii() else unicodedata.normalize("NFC", text))


def _word(text: str, of: Field) -> str:
    if text in of.words:
        return text
    for word in of.words:
        if spelling(word) == spelling(text):
            return word
    raise ValueError(f"{quoted(text)} is not a known {of.name}; {advice(text, of.words)}")
