"""The shell results that come with the bundled maps. Formulas are never stored: they are evaluated afresh."""

import csv
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import cast

import pandas as pd

from studies.core.errors import RunError
from studies.core.results import Row, Status
from studies.inputs.sweep import Sample, Sweep
from studies.maps import map_file
from studies.store.bundled import FOLDER, Origin
from studies.store.folder import write_atomically
from studies.store.record import Record
from studies.store.table import csv_bytes

_COLUMNS = ["id", "at", "quantity", "value", "status", "note"]
Sampled = Sequence[tuple[Sweep, Sequence[Sample]]]


@dataclass(frozen=True, kw_only=True)
class Added:
    """The points added near each sweep's boundaries, by the sweep's fingerprint.

    They are kept because they were chosen under one tolerance and one set of formulas, and must not be chosen
    again under another.
    """

    format: int = map_file.FORMAT
    points: dict[str, list[dict[str, float]]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class _Header(Added):
    solver: str
    mesh: str
    created: str


@dataclass(frozen=True)
class StoredMap:
    """`rows` are by specimen id and place, so that none is served for a sweep that has since changed."""

    name: str
    origin: Origin
    added: Added
    rows: Mapping[tuple[str, str], Row]

    def row(self, sweep: Sweep, sample: Sample) -> Row:
        """The sample's result, labelled as stored."""
        found = self.rows.get((sample.id, _place(sweep, sample)))
        if found is None or found.quantity != sweep.quantity or sweep.fingerprint not in self.added.points:
            raise RunError(f"the stored results of {self.name} do not hold its {sample.id}; add --solve")
        return found


def stored_map(name: str) -> StoredMap | None:
    """The results of a bundled map, or None if it has none."""
    header = map_file.read(FOLDER / f"map-{name}.json", _Header)
    if header is None:
        return None
    origin, rows = Origin(header.solver, header.mesh, header.created), {}
    text = (FOLDER / f"map-{name}.csv").read_text(encoding="utf-8")
    for id, at, quantity, value, status, note in list(csv.reader(io.StringIO(text)))[1:]:
        labelled = "; ".join(filter(None, (note, origin.label)))
        rows[id, at] = Row(
            id, quantity, "shell", float(value) if value else None, cast(Status, status), labelled
        )
    return StoredMap(name, origin, header, rows)


def store(record: Record, sampled: Sampled, added: Added) -> None:
    """Replaces the stored results of the record's map with the rows of the quantities that it maps."""
    made = record.provenance
    assert made.solver and made.mesh
    shell = {(row.id, row.quantity): row for row in record.rows if row.method == "shell"}
    lines = [
        (row.id, _place(sweep, sample), row.quantity, row.value, row.status, row.note)
        for sweep, samples in sampled
        for sample in samples
        if (row := shell.get((sample.id, sweep.quantity)))
    ]
    table = pd.DataFrame(lines, columns=_COLUMNS).astype({"value": float})
    write_atomically(FOLDER / f"map-{record.name}.csv", csv_bytes(table))
    points = {one.fingerprint: added.points.get(one.fingerprint, [])[: one.refine] for one, _ in sampled}
    header = _Header(points=points, solver=made.solver, mesh=made.mesh, created=made.created)
    map_file.write(FOLDER / f"map-{record.name}.json", header, indent=1)


def _place(sweep: Sweep, sample: Sample) -> str:
    """As in "w/t=20 fy=206.8", in N, mm, MPa and s."""
    return " ".join(f"{name}={value:.4g}" for name, value in sweep.named(sample.point).items())
