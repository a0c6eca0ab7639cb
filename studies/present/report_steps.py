"""Each specimen's worked formulas, for the report. They are packed, and opened when the reader asks."""

import base64
import hashlib
import json
import zlib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from math import isclose
from pathlib import Path
from typing import Any

from rich.console import Console

from analytic.formulas.registry import formulas, registered
from studies.core.results import Row
from studies.core.specimen import Specimen
from studies.execute.workforce import mapped
from studies.inputs.formulas import from_toml
from studies.models.version import ROOT
from studies.present.explanation import steps_html
from studies.run.predictions import Explained, explained
from studies.store.folder import Folder, write_atomically
from studies.store.members import member_from
from studies.store.record import Citation, Record

# A specimen's steps take about a tenth of a second to set, so a larger study gets them only from `report`.
IN_THE_PAGE, ON_REQUEST = 30, 1000  # specimens
_ADDRESS = "steps/{}.js"

_Inputs = tuple[str, Mapping[str, Any], list[Row]]  # a specimen's id, member and rows


def page_steps(
    record: Record, folder: Folder, console: Console, *, requested: bool
) -> dict[str, dict[str, str]]:
    """By specimen: the `packed` HTML of its steps, or the `name` and the `file` of a script that holds it."""
    rows = defaultdict(list)
    for row in record.rows:
        if row.method in record.formulas or row.method == "shell":
            rows[row.id].append(row)
    due = [
        (id, member, rows[id])
        for id, member in record.members.items()
        if any(row.method != "shell" for row in rows[id])
    ]
    work = partial(_packed, dict(record.formulas), record.units)
    if len(due) <= IN_THE_PAGE:
        return {one[0]: {"packed": work(one)} for one in due}
    if not requested or len(due) > ON_REQUEST:
        return {}
    shared = json.dumps([_version(), record.units, repr(record.formulas)])
    names = {
        one[0]: hashlib.sha256(f"{shared}{one!r}".encode(errors="replace")).hexdigest()[:32] for one in due
    }
    paths = {id: folder.path / _ADDRESS.format(name) for id, name in names.items()}
    lacking = [one for one in due if not paths[one[0]].is_file()]
    processes = 1 if registered() else None  # another process would lack their code
    for (id, _, _), packed in zip(
        lacking, mapped(work, lacking, console, "Worked formulas", processes), strict=True
    ):
        write_atomically(paths[id], f'(window.STEPS ??= {{}})["{names[id]}"] = "{packed}";\n'.encode())
    return {id: {"name": name, "file": _ADDRESS.format(name)} for id, name in names.items()}


def _packed(cited: Mapping[str, Citation], units: str, inputs: _Inputs) -> str:
    id, member, rows = inputs
    try:
        specimen = Specimen(id, member_from(member))
    except (ValueError, KeyError, TypeError):
        html = '<p class="cautions">The results lack some inputs of this specimen. Run the study again.</p>'
    else:
        methods = dict.fromkeys(row.method for row in rows if row.method in cited)
        html = steps_html(
            [_again(specimen, each, cited[each], rows) for each in methods], units, opened=False
        )
    return base64.b64encode(zlib.compress(html.encode(errors="replace"))).decode()


def _again(specimen: Specimen, id: str, citation: Citation, rows: list[Row]) -> Explained:
    """The formula as it is today, with a caution unless that gives what the table holds."""
    known = [*from_toml(citation.definition), *formulas()] if citation.definition else formulas()
    formula = next((one for one in known if one.id == id), None)
    shell = [row for row in rows if row.method == "shell"]
    if formula is None or (found := explained(specimen, formula, citation.coefficients, shell)) is None:
        fault = "This formula is not known here, or no longer covers the specimen."
        return Explained(specimen, id, citation, None, fault)
    values = found.explanation.prediction.values if found.explanation else {}
    saved = {row.quantity: row.value for row in rows if row.method == id and row.value is not None}
    if found.explanation and (
        saved.keys() != values.keys() or not all(isclose(values[q], saved[q], rel_tol=1e-6) for q in saved)
    ):
        return replace(
            found,
            fault="These steps do not lead to the saved result. Run the study again.",
        )
    return found


@cache
def _version() -> str:
    here = Path(__file__).parent
    own = [Path(__file__), here / "explanation.py", here / "effective_section.py"]
    own += [here / "templates" / f"{name}.html.jinja" for name in ("steps", "effective_section")]
    paths = [*own, *sorted((ROOT / "analytic/formulas").rglob("*.py"))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()
