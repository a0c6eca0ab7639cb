"""The shell results that come with the bundled maps. Formulas are never stored: they are evaluated afresh."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from studies.core.errors import RunError
from studies.core.results import Row
from studies.inputs.sweep import Sample, Sweep
from studies.maps import map_file
from studies.store import bundled
from studies.store.record import Record

Sampled = Sequence[tuple[Sweep, Sequence[Sample]]]


@dataclass(frozen=True, kw_only=True)
class Added:
    """The points added near each sweep's boundaries, by the sweep's fingerprint.

    They are kept because they were chosen under one tolerance and one set of formulas, and must not be chosen
    again under another.
    """

    format: int = map_file.FORMAT
    points: dict[str, list[dict[str, float]]] = field(default_factory=dict)


@dataclass(frozen=True)
class StoredMap:
    """`rows` are by specimen id and place, so that none is served for a sweep that has since changed."""

    name: str
    origin: bundled.Origin
    added: Added
    rows: Mapping[tuple[str, str], Row]

    def row(self, sweep: Sweep, sample: Sample) -> Row:
        """The sample's result, labelled as stored."""
        found = self.rows.get((sample.id, _place(sweep, sample)))
        if found is None or found.quantity != sweep.quantity or sweep.fingerprint not in self.added.points:
            raise RunError(f"the stored results of {self.name} do not hold its {sample.id}; add --solve")
        return replace(found, note="; ".join(filter(None, (found.note, found.stored))))


def stored_map(name: str) -> StoredMap | None:
    """The results of a bundled map, or None if it has none."""
    if not bundled.is_stored(f"map-{name}"):
        return None
    table = bundled.table(f"map-{name}")
    rows = {(row.id, table.places[row.id]): row for row in table.rows}
    return StoredMap(name, table.origin, Added(points=table.origin.points), rows)


def store(record: Record, sampled: Sampled, added: Added) -> None:
    """Replaces the stored results of the record's map with the rows of the quantities that it maps."""
    places = {one.id: _place(sweep, one) for sweep, samples in sampled for one in samples}
    mapped = {(one.id, sweep.quantity) for sweep, samples in sampled for one in samples}
    rows = [row for row in record.rows if (row.id, row.quantity) in mapped]
    points = {one.fingerprint: added.points.get(one.fingerprint, [])[: one.refine] for one, _ in sampled}
    bundled.store(f"map-{record.name}", record.provenance, rows, places, points)


def _place(sweep: Sweep, sample: Sample) -> str:
    """As in "w/t=20 fy=206.8", in N, mm, MPa and s."""
    return " ".join(f"{name}={value:.4g}" for name, value in sweep.named(sample.point).items())
