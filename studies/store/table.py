"""The results table: one long pandas table, and results.csv."""

import csv
import io
import math
import re
from collections.abc import Iterable

import pandas as pd

from studies.core.results import COLUMNS, SHARE
from studies.core.units import SYSTEMS
from studies.store.record import Entry, Record

ASSUMED = "[inputs: "
# Where a spreadsheet would start a formula: at the start of a cell, or, where it splits lines at
# semicolons or tabs, straight after one of those.
_FORMULA_START = re.compile(r"^(?=\s*[=+\-@]|[\t\r])|(?<=[;\t\r\n])(?=[=+\-@])")


def roster(specimens: Iterable[Entry]) -> pd.DataFrame:
    """One line for each specimen."""
    lines = [(entry.id, entry.series, entry.group, entry.test, entry.section) for entry in specimens]
    return pd.DataFrame(lines, columns=["id", "series", "group", "test", "section"])


def results_table(record: Record) -> pd.DataFrame:
    """The rows in the record's units. A failed row has no value; a prediction names its assumed inputs.

    After them come three lines for each row that has a mode's shares.
    """
    system, tests = SYSTEMS[record.units], {entry.id: entry.test for entry in record.specimens}
    assumed = {entry.id: "; ".join(entry.assumed) for entry in record.specimens if entry.assumed}
    warnings = {entry.id: entry.warnings for entry in record.specimens}
    lines = []
    for row in record.rows:
        unit = system.of(row.quantity, tests[row.id])
        value = math.nan if row.value is None else row.value / unit.size
        note = "; ".join(filter(None, (row.note, *(f"warning: {each}" for each in warnings[row.id]))))
        if row.id in assumed and row.method != "test" and row.status != "failed":
            note = f"{note} {ASSUMED}{assumed[row.id]}]".lstrip()
        lines.append((row.id, row.quantity, row.method, value, unit.name, row.status, note))
    for row in record.rows:
        for kind, share in row.shares.by_kind.items() if row.shares else ():
            quantity, note = f"{kind}{SHARE}{row.quantity}", "of the mode's strain energy"
            lines.append((row.id, quantity, row.method, round(100 * share, 1), "%", row.status, note))
    return pd.DataFrame(lines, columns=list(COLUMNS)).astype({"value": float})


def csv_bytes(table: pd.DataFrame) -> bytes:
    """UTF-8 CSV, in which an apostrophe keeps a spreadsheet from running any text as a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(table.columns)
    writer.writerows(zip(*(map(_cell, table[name].tolist()) for name in table.columns), strict=True))
    return text.getvalue().encode(errors="replace")


def _cell(value: object) -> object:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.9g}"
    # The csv module quotes only the line ending in use, so a bare carriage return would split the row.
    return _FORMULA_START.sub("'", value.replace("\r", "\n")) if isinstance(value, str) else value
