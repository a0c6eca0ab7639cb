"""What a sweep fixes and what it varies, from a study file's blocks."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from studies.core.units import RATIO, parse_unit, unit_of
from studies.inputs import limits
from studies.inputs.block import Block
from studies.inputs.columns import COLUMNS
from studies.inputs.faults import quoted
from studies.inputs.fields import Field, Heading, MissingUnit, meant_field, parse_heading, spelling
from studies.inputs.ratios import is_ratio, ratio_name
from studies.inputs.sweep import Axis

_RANGE = "{ from = 20, to = 200 }"
_STEPS = 5
T = TypeVar("T")


def read_fixed(block: Block) -> dict[str, Any]:
    """Columns and ratios, by name."""
    found = _each(block, lambda heading, key: _value(heading, block.content[key]))
    return {name: value for name, value in found if value is not None}


def read_axes(block: Block) -> tuple[Axis, ...]:
    return tuple(axis for _, axis in _each(block, lambda heading, key: _axis(heading, block, key)))


def whole_number(block: Block, key: str, default: int, least: int) -> int:
    value = block.content.get(key, default)
    if isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,9}\s*", value):
        value = int(value)
    if type(value) is int and least <= value <= limits.SWEEP_POINTS:
        return value
    block.blame(key, f"a whole number from {least} to {limits.SWEEP_POINTS} is needed, not {quoted(value)}")
    return default


def choice(block: Block, key: str, choices: tuple[str, ...]) -> str:
    """One of the choices, in any letter case. The first is the default."""
    word = block.text(key).casefold() or choices[0]
    if word not in choices:
        block.blame(key, f"choose from {', '.join(choices)}, not {quoted(block.content[key])}")
    return word if word in choices else choices[0]


def _each(block: Block, read: Callable[[Heading, str], T]) -> Iterator[tuple[str, T]]:
    seen = set()
    for key in block.content:
        try:
            heading = _heading(key)
            if heading.field.name in seen:
                raise ValueError(f"{heading.field.name} is given twice")
            seen.add(heading.field.name)
            yield heading.field.name, read(heading, key)
        except ValueError as error:
            block.blame(key, str(error))


def _heading(key: str) -> Heading:
    mistyped = "/" in key and not meant_field(key, COLUMNS) and not parse_unit(key.rpartition("/")[2])
    if is_ratio(key) or mistyped:
        return Heading(key, Field(ratio_name(key), (RATIO,), zero=True), unit_of("-", (RATIO,)))
    heading = parse_heading(key, COLUMNS)
    if heading.field.name in ("id", "group") or spelling(heading.field.name).startswith("tested"):
        raise ValueError(f"a sweep's specimens cannot be given {heading.field.name}")
    return heading


def _value(heading: Heading, cell: object) -> Any:
    try:
        return heading.read(cell)
    except MissingUnit as error:
        raise ValueError(f'{error}, as in "{cell} {heading.field.kinds[0].usual[0]}"') from None


def _axis(heading: Heading, block: Block, key: str) -> Axis:
    name, given = heading.field.name, block.content[key]
    if not heading.field.kinds:
        raise ValueError(f"only numbers can be varied; give each {name} a sweep of its own")
    if isinstance(given, list):
        values = {_value(heading, cell) for cell in given}
        if len(values) < 2 or None in values:
            raise ValueError("at least two different values are needed, and no empty one")
        return Axis(name, min(values), max(values), levels=tuple(sorted(values)))
    if not isinstance(given, dict):
        raise ValueError(f"a list of values or a range is needed, as in {_RANGE}, not {quoted(given)}")
    return _range(heading, block.block(key))


def _range(heading: Heading, block: Block) -> Axis:
    block.allow(("from", "to", "steps", "scale"))
    low, high = (_value(heading, block.content.get(end, "")) for end in ("from", "to"))
    if low is None or high is None:
        raise ValueError(f"both ends of the range are needed, as in {_RANGE}")
    if high <= low * (1 + 1e-6):
        raise ValueError("`to` must be above `from`")
    axis = Axis(heading.field.name, low, high, choice(block, "scale", ("linear", "log")) == "log")
    if axis.log and low == 0:
        raise ValueError("a log scale cannot start at zero")
    return replace(axis, levels=axis.spaced(whole_number(block, "steps", _STEPS, 2)))
