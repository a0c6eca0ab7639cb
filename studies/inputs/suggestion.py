"""The [columns] and [defaults] that would read a refused table. They are guesses, for the user to check."""

import json
import re
from collections.abc import Sequence

from analytic.sections.shapes import SHAPES
from studies.core.units import MOMENT, parse_unit
from studies.inputs.columns import COLUMNS
from studies.inputs.fields import Field, field_of, meant_field, spelling, split_heading
from studies.inputs.header import PASSED_OVER, Naming, Table, numbers
from studies.inputs.sheets import is_blank

_TESTS = COLUMNS["test"].words


def block_to_paste(table: Table, file: str, naming: Naming, defaults: dict[str, object] | None) -> str:
    """With no study file yet, `defaults` is None, and the block is a whole one. Empty if none would help."""
    cells = _cells(table, naming)
    fields = likely_fields(table, naming)
    columns = {key: _line(key, target) for key, target in naming.renamed.items()}
    for text, values in cells.items():
        if text not in fields:
            columns[text] = _line(text, PASSED_OVER, "passed over; name it if it is an input")
        elif _lacks_unit(naming.ours(text), fields[text], values):
            target = f"{fields[text].name} [{fields[text].kinds[0].usual[0]}]"
            columns[naming.key(text) or text] = _line(naming.key(text) or text, target, "check the unit")
        elif fields[text] != field_of(naming.ours(text), COLUMNS):
            columns[text] = _line(text, fields[text].name)
    given = {each.name for each in fields.values()} | {spelling(key) for key in defaults or ()}
    missing = []
    if "test" not in given:
        missing.append(_line("test", _test(table, file, given), f"check: {', '.join(_TESTS)}"))
    if "section" not in given:
        missing.append(_line("section", "hat" if "brim" in given else "c", f"check: {', '.join(SHAPES)}"))
    if not missing and columns == {key: _line(key, target) for key, target in naming.renamed.items()}:
        return ""
    if defaults is None:
        lines = [f"To read {file} as it is, check this, save it beside it as study.toml, and run that:", ""]
        lines += ["version = 1", f"tables = [{json.dumps(file, ensure_ascii=False)}]"]
    else:
        lines = [f"To read {file} as it is, check this, and put it in place of any such blocks:"]
    if columns:
        lines += ["", "[columns]", *columns.values()]
    if missing:
        lines += ["", "[defaults]", *(_line(key, value) for key, value in (defaults or {}).items()), *missing]
    return "\n".join(lines)


def _cells(table: Table, naming: Naming) -> dict[str, list[object]]:
    return {
        text: [row[index] for _, row in table.rows[:200] if index < len(row) and not is_blank(row[index])]
        for index, text in enumerate(table.headings)
        if text and not naming.ours(text).startswith(PASSED_OVER)
    }


def likely_fields(table: Table, naming: Naming) -> dict[str, Field]:
    """By heading. A field goes to the heading that is earliest in its `also`: beside an H, a D is the lip."""
    found: dict[str, Field] = {}
    offers = []
    for position, (text, values) in enumerate(_cells(table, naming).items()):
        known = field_of(naming.ours(text), COLUMNS)
        if known and known.name == "material" and numbers([re.sub(r"\D", "", str(v)) for v in values]):
            known = COLUMNS["steel"]  # a grade, such as S350, and not a kind of steel
        if known:
            found[text] = known
            continue
        near = meant_field(text, COLUMNS, likeness=0.8)
        name, unit = split_heading(text)
        words, stated = {spelling(str(value)) for value in values}, parse_unit(unit)
        for each in COLUMNS.values():
            also = [spelling(other) for other in (each.name, *each.also)]
            if stated and stated.kind not in each.kinds:
                continue
            choice = SHAPES if each.name == "section" else each.words
            if words and words <= set(map(spelling, choice)):
                offers.append((-1, position, text, each))
            elif choice or (each.kinds and 2 * numbers(values) < len(values)):
                continue
            elif spelling(name) in also:
                offers.append((also.index(spelling(name)), position, text, each))
            elif each == near:
                offers.append((50, position, text, each))
            elif each.name == "id" and position == 0 and len(words) == len(values):
                offers.append((99, position, text, each))
    for _, _, text, each in sorted(offers, key=lambda offer: offer[:2]):
        if text not in found and (each.adds_up or each not in found.values()):
            found[text] = each
    return found


def _lacks_unit(text: str, of: Field, values: Sequence[object]) -> bool:
    if not of.kinds or of.needs_no_unit or split_heading(text)[1]:
        return False
    return any(re.fullmatch(r"[\d.,\s]+", str(value)) for value in values)


def _test(table: Table, file: str, given: set[str]) -> str:
    """The one kind of test that the ids, the title or the file's name speak of, or that the columns imply."""
    text = " ".join(
        [file, table.sheet.file.rpartition(file)[2], *(str(row) for _, row in table.sheet.lines[:50])]
    )
    named = [test for test in _TESTS if re.search(rf"(?<![a-z]){test}(?![a-z])", text, re.IGNORECASE)]
    if named:
        return named[0] if len(named) == 1 else "?"
    if any((unit := parse_unit(split_heading(each)[1])) and unit.kind == MOMENT for each in table.headings):
        return "bending"
    return "?" if given & {"bearing", "span"} else "stub"


def _line(key: str, value: object, comment: str = "") -> str:
    if not re.fullmatch(r"[A-Za-z0-9_-]+", key):
        key = json.dumps(key, ensure_ascii=False)
    line = f"{key} = {json.dumps(value, ensure_ascii=False, default=str)}"
    return f"{line}  # {comment}" if comment else line
