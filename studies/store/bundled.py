"""The stored shell results of the bundled tests, and the model's error against those tests."""

import json
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

import pandas as pd

from studies.inputs import load_study
from studies.store.record import Record
from studies.store.table import csv_bytes

FORMAT = 1
FOLDER = Path(__file__).parent / "results"
TABLES = {"all": "peak", "pan-1993-crushing": "mean_crush"}
"""The studies that are stored, each with the quantity on which it is validated."""

_COLUMNS = ["id", "quantity", "value", "status"]


@dataclass(frozen=True)
class Origin:
    """The solver's version, the mesh density and the date that a stored table came from."""

    solver: str
    mesh: str
    created: str

    @property
    def label(self) -> str:
        return f"stored with cfsverify: solver {self.solver}, {self.mesh} mesh, {self.created[:10]}"


@dataclass(frozen=True)
class ShellError:
    """The count, mean and CoV of test over shell."""

    n: int
    mean: float
    cov: float


def origin(study: str) -> Origin:
    content = json.loads((FOLDER / f"{study}.json").read_text(encoding="utf-8"))
    return Origin(content["solver"], content["mesh"], content["created"])


def shell_rows(study: str) -> pd.DataFrame:
    """The columns id, quantity, value and status, in N and mm, for one of `TABLES`."""
    return pd.read_csv(FOLDER / f"{study}.csv", dtype={"id": str})


@cache
def model_error(test: str, quantity: str = "peak") -> ShellError | None:
    """Over the bundled tests of this kind, such as "ITF". None if there are none, as for EOF and IOF."""
    ratios = []
    for study in (name for name, validated in TABLES.items() if validated == quantity):
        rows = shell_rows(study).query("quantity == @quantity and status == 'ok'")
        shell = dict(zip(rows["id"], rows["value"], strict=True))
        ratios += [
            specimen.tested[quantity] / shell[specimen.id]
            for specimen in load_study(study).specimens
            if specimen.member.test == test and quantity in specimen.tested and specimen.id in shell
        ]
    found = pd.Series(ratios, dtype=float)
    return (
        ShellError(len(found), float(found.mean()), float(found.std() / found.mean())) if ratios[1:] else None
    )


def store(record: Record) -> None:
    """Replaces the stored table of the record's study."""
    made = record.provenance
    assert made.solver and made.mesh
    rows = [(row.id, row.quantity, row.value, row.status) for row in record.rows if row.method == "shell"]
    table = pd.DataFrame(rows, columns=_COLUMNS).astype({"value": float})
    (FOLDER / f"{record.name}.csv").write_bytes(csv_bytes(table))
    header = {"format": FORMAT, **asdict(Origin(made.solver, made.mesh, made.created))}
    (FOLDER / f"{record.name}.json").write_text(json.dumps(header, indent=2) + "\n", encoding="utf-8")
