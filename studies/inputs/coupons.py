"""A steel's tensile test, given as pairs of strain and stress or as the file that a testing machine wrote."""

import math
import re
from collections.abc import Sequence
from itertools import groupby, pairwise, takewhile

from analytic.steels.steel import Steel
from analytic.steels.tensile_test import CurveError, TensileTest, clean
from studies.core.units import FORCE, LENGTH, RATIO, STRESS, parse_unit
from studies.inputs.block import Block
from studies.inputs.entry import Entry
from studies.inputs.faults import Fault, InputError, quoted, refusal
from studies.inputs.fields import Field, by_spelling, field_of, parse_heading, split_heading
from studies.inputs.header import Naming, Table, joined, numbers
from studies.inputs.numbers import table_mark
from studies.inputs.sheets import Sheet, is_blank, read_sheets
from studies.inputs.table import Reader

CURVE = Field("curve", (STRESS,), signed=True)
COUPON_SIZES = tuple(Field(name, (LENGTH,)) for name in ("coupon_width", "coupon_thickness", "gauge_length"))
READINGS = by_spelling(
    *(Field(name, (kind,), signed=True) for name, kind in (("strain", RATIO), ("stress", STRESS))),
    *(Field(name, (kind,), signed=True) for name, kind in (("extension", LENGTH), ("force", FORCE))),
)
_HEADINGS = {  # what the names of a machine's channels hold
    "strain": r"strain(?![ _]rate)|dehnung|d[eé]formation|elongation|extensometer|\beps|ε|^e$",
    "stress": r"stress|spannung|contrainte|sigma|σ|^s$|force|kraft",
    "extension": r"extens|displacement|elongation|position|stroke|crosshead|travel|weg",
    "force": r"load|force|kraft",
}
_NOT_READINGS = re.compile(r"true|plastic|transverse|lateral|wahre", re.IGNORECASE)
_CROSSHEAD = re.compile(r"crosshead|displacement|position|stroke|\(extension\)", re.IGNORECASE)
_STRAIN_ADVICE = "strains are total ones, and ratios unless marked %"


def read_test(block: Block, key: str, steel: Entry, name: str, reader: Reader) -> TensileTest | None:
    """The cleaned test under a steel's `key`, or None after blaming what is wrong with it."""
    given, E = block.content[key], steel.values.get("E", Steel.E)
    readings: list[tuple[float, float]] | None
    try:
        if isinstance(given, str):
            readings = _from_file(block, given, steel, reader)
        elif (readings := block.rows(key, {"curve": CURVE}, READINGS["strain"])) and len(readings) < 10:
            # So few are typed, not logged, and one out of order is a slip of the hand.
            for before, after in pairwise(readings):
                if after[0] <= before[0]:
                    raise CurveError(f"the strain must rise, but is {after[0]:g} at {after[1]:.5g} MPa")
        if readings is None:
            return None
        test = clean(readings, E, name)
    except InputError as error:
        block.faults.extend(error.faults)
        return None
    except CurveError as error:
        block.blame(key, f"{error}; {_STRAIN_ADVICE}")
        return None
    if abs(steel.values.get("fy", test.fy) / test.fy - 1) > 0.1:
        block.blame(key, f"its 0.2 % proof stress of {test.fy:.4g} MPa is more than 10 % away from fy")
        return None
    if test.steps:
        block.warn(key, f"the curve was cleaned, and gives fy = {test.fy:.4g} MPa: {'; '.join(test.steps)}")
    if test.slope and test.slope > 1.5 * E:
        block.warn(key, f"the measured slope is {test.slope / E:.2g} times E; check the extensometer")
    strain, stress = test.cleaned[1]
    if not test.slope and stress < min(0.8 * E * strain, 0.98 * test.fy):
        block.warn(key, "the curve starts below the slope of E, with too few readings there to correct it")
    return test


def _from_file(block: Block, name: str, steel: Entry, reader: Reader) -> list[tuple[float, float]]:
    path, naming = block.file(name), Naming(READINGS, reader.naming.renamed, reader.naming.found)
    sheets = read_sheets(path, lambda cells: len(_channels(cells, naming)), reader.code_page)
    tables = [table for sheet in sheets if (table := _readings(sheet, naming))]
    if not tables:
        raise refusal(str(path), "no readings were found: rows of numbers are needed, under their headings")
    curves = [table for table in tables if len(_channels(table.headings, naming)) > 1] or tables[:1]
    if len(curves) > 1:
        raise refusal(str(path), "the workbook has a curve on more than one sheet; keep one")
    (table,) = curves
    channels = _channels(table.headings, naming)
    across, up = _choose(table, channels, "strain", "extension"), _choose(table, channels, "stress", "force")
    scale = [1.0, 1.0]
    for axis, (channel, sizes) in enumerate(((across, COUPON_SIZES[2:]), (up, COUPON_SIZES[:2]))):
        names = [size.name for size in sizes]
        if channel[0] in ("extension", "force"):
            if not steel.has(*names, needed_by=f"a curve of {channel[0]}"):
                raise InputError([])
            scale[axis] = math.prod(steel.values.pop(each) for each in names)
    if len(table.headings) > 2:
        used = " and ".join(quoted(table.headings[index]) for _, index in (across, up))
        block.warn("curve", f"of the columns of {name}, {used} are read")
    columns = [_column(table, naming, *channel) for channel in (across, up)]
    return [(x / scale[0], y / scale[1]) for x, y in zip(*columns, strict=True) if None not in (x, y)]


def _readings(sheet: Sheet, naming: Naming) -> Table | None:
    """The longest run of rows of numbers marks the readings, which passes over a preamble of results."""
    lines = sheet.lines
    numeric = [_is_reading(cells) for _, cells in lines]
    runs = [list(run) for is_data, run in groupby(range(len(lines)), numeric.__getitem__) if is_data]
    longest = max(runs, key=len, default=[0])[0]
    above = [index for index in reversed(range(longest)) if not numbers(lines[index][1])]
    if not above:
        return None
    # The header is the nearest row of text that names the channels, or else the last one or two.
    last = (
        above[1] if above[1:2] == [above[0] - 1] and not _channels(lines[above[0]][1], naming) else above[0]
    )
    start = next((index for index in above if len(_channels(lines[index][1], naming)) > 1), last)
    header = [cells for _, cells in takewhile(lambda line: not numbers(line[1]), lines[start : start + 3])]
    rows = [line for line in lines[start + len(header) :] if numbers(line[1]) and line[1] not in header]
    while len(rows) > 1 and numbers(rows[-1][1][:1]) < numbers(lines[longest][1][:1]):
        rows.pop()  # results under the readings, each after its label
    return Table(sheet, lines[start][0], joined(header, naming), rows)


def _is_reading(cells: Sequence[object]) -> bool:
    return numbers(cells) >= max(2, sum(not is_blank(cell) for cell in cells) / 2)


def _channels(cells: Sequence[object], naming: Naming) -> dict[str, list[int]]:
    """The columns that may hold each reading. One that [columns] or its name settles comes alone."""
    ranked: dict[str, dict[int, list[int]]] = {}
    for index, cell in enumerate(cells):
        text = naming.ours(cell.strip()) if isinstance(cell, str) else "#"
        name, unit = split_heading(text)
        stated = parse_unit(unit)
        for each in READINGS.values():
            if field_of(text, READINGS) == each and (not stated or stated.kind in each.kinds):
                rank = 0 if naming.key(str(cell).strip()) else 1
            elif (
                text.startswith("#")
                or _NOT_READINGS.search(name)
                or (stated and stated.kind not in each.kinds)
            ):
                continue
            elif re.search(_HEADINGS[each.name], name, re.IGNORECASE):
                rank = 3 if _CROSSHEAD.search(name) else 2
            else:
                continue
            ranked.setdefault(each.name, {}).setdefault(rank, []).append(index)
            break
    return {name: ranks[min(ranks)] for name, ranks in ranked.items()}


def _choose(table: Table, channels: dict[str, list[int]], wanted: str, other: str) -> tuple[str, int]:
    name = wanted if wanted in channels else other
    found = channels.get(name, [])
    if len(found) == 1:
        return name, found[0]
    among = [table.headings[index] for index in found] or [text for text in table.headings if text]
    cause = (
        f"{'more than one' if found else 'no'} column is plainly the engineering {wanted}: there are "
        f"{', '.join(map(quoted, among[:12]))}"
    )
    remedy = f'Name the right one in the study file, as in:\n\n[columns]\n"{among[0]}" = "{wanted}"'
    raise InputError([Fault(table.sheet.file, cause, table.header, remedy=remedy)])


def _column(table: Table, naming: Naming, name: str, index: int) -> list[float | None]:
    text = table.headings[index]
    if key := naming.key(text):
        naming.found.add(key)
    cells = [row[index] if index < len(row) else None for _, row in table.rows]
    mark = table_mark((cell for _, row in table.rows[:2000] for cell in row), table.sheet.delimiter)
    values, number = [], table.header
    try:
        heading = parse_heading(f"{name} [{split_heading(naming.ours(text))[1]}]", READINGS)
        for (number, row), cell in zip(table.rows, cells, strict=True):  # noqa: B007 - for the fault
            if table.sheet.delimiter == "," and not all(map(is_blank, row[len(table.headings) :])):
                raise ValueError("the row has more cells than the header; put decimal commas in quotes")
            values.append(None if is_blank(cell) or str(cell).lower() == "nan" else heading.read(cell, mark))
    except ValueError as error:
        raise InputError([Fault(table.sheet.file, str(error), number, text)]) from None
    return values
