"""The shell results that come with the package: those of the bundled tests, and of the bundled maps.

Each table is NAME.csv, in N and mm, with its `Origin` in NAME.json. `python -m studies.stored` writes both.
"""

import csv
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path

import pandas as pd
from pydantic import TypeAdapter

from studies.core.results import INTERVAL, Row
from studies.models.version import solver_version
from studies.store.folder import write_atomically
from studies.store.record import Provenance
from studies.store.table import csv_bytes

FORMAT = 2
FOLDER = Path(__file__).parent / "results"
TABLES = {"all": "peak", "pan-1993-crushing": "mean_crush"}
"""The studies that are stored, each with the quantity on which it is validated. A map's table is map-NAME."""

Points = dict[str, list[dict[str, float]]]
_COLUMNS = [
    each.name for each in fields(Row) if each.name not in ("method", "stored", "extrapolated", "shares")
]
_ROWS = TypeAdapter(list[Row])


@dataclass(frozen=True)
class Confirmation:
    """A later solver gave a sample of so many `cases` again, none off by more than `largest_change`."""

    date: str
    cases: int
    largest_change: float


@dataclass(frozen=True, kw_only=True)
class Origin:
    """The solver, mesh and date that a table came from, and the later solvers that have `confirmed` it.

    `points` are those that a map added near its boundaries, by the fingerprint of their sweep.
    """

    format: int = FORMAT
    solver: str
    mesh: str
    created: str
    crushing: bool = False
    confirmed: Mapping[str, Confirmation] = field(default_factory=dict)
    points: Points = field(default_factory=dict)

    def stands_for(self, solver: str | None) -> bool:
        """Whether the solver of that fingerprint is known to give the table's results."""
        return solver == self.solver or solver in self.confirmed

    @property
    def caution(self) -> str:
        """What a reader must be told, unless the table stands for the solver that is installed."""
        if self.stands_for(solver_version(crushing=self.crushing)):
            return ""
        return (
            "The stored shell results are not confirmed for this version of the solver, whose own may "
            "differ. `python -m studies.stored --confirm` tests them."
        )

    @property
    def label(self) -> str:
        label = f"stored with cfsverify: solver {self.solver}, {self.mesh} mesh, {self.created[:10]}"
        return f"{label}, not confirmed for this version of the solver" if self.caution else label


@dataclass(frozen=True)
class Table:
    """Each row says that it is `stored`. `places` gives where in its sweep each case of a map lies, by id."""

    origin: Origin
    rows: tuple[Row, ...]
    places: Mapping[str, str]


def is_stored(name: str) -> bool:
    return (FOLDER / f"{name}.json").exists()


def origin(name: str) -> Origin:
    return TypeAdapter(Origin).validate_json((FOLDER / f"{name}.json").read_bytes())


def table(name: str) -> Table:
    with (FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        lines = list(csv.DictReader(file))
    found = origin(name)
    common = {"method": "shell", "stored": found.label}
    rows = _ROWS.validate_python([line | common | {"value": line["value"] or None} for line in lines])
    return Table(found, tuple(rows), {line["id"]: line["at"] for line in lines})


def store(
    name: str, made: Provenance, rows: Iterable[Row], places: Mapping[str, str], points: Points
) -> None:
    """Replaces a table with the shell's among `rows`, which no later solver has yet confirmed."""
    assert made.solver and made.mesh
    kept = (row for row in rows if row.method == "shell" and not row.quantity.endswith(INTERVAL))
    lines = pd.DataFrame(list(map(vars, kept)))[_COLUMNS]
    lines = lines.astype({"value": float}).assign(at=[places.get(id, "") for id in lines["id"]])
    write_atomically(FOLDER / f"{name}.csv", csv_bytes(lines))
    crushing = "mean_crush" in set(lines["quantity"])
    _save(
        name,
        Origin(solver=made.solver, mesh=made.mesh, created=made.created, crushing=crushing, points=points),
    )


def record_confirmation(name: str, solver: str, confirmation: Confirmation | None) -> None:
    """None withdraws any that this solver had."""
    old = origin(name)
    confirmed = {other: each for other, each in old.confirmed.items() if other != solver}
    if confirmation is not None:
        confirmed[solver] = confirmation
    _save(name, replace(old, confirmed=confirmed))


def _save(name: str, header: Origin) -> None:
    write_atomically(FOLDER / f"{name}.json", TypeAdapter(Origin).dump_json(header, indent=1) + b"\n")
