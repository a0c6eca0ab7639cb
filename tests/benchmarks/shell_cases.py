"""Peak loads of bundled specimens under changed settings, for the benchmarks that compare such loads.

Each is saved as it finishes, so that a benchmark resumes, and so that the benchmarks share their base cases.
"""

import hashlib
import json
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cache
from multiprocessing import get_context
from pathlib import Path

from threadpoolctl import threadpool_limits

from studies.inputs import load_study
from studies.models.case import prepare, solve, warm_up
from studies.models.protocol import Protocol
from studies.models.version import solver_version

SAVED = Path("results/benchmarks")


@dataclass(frozen=True)
class Trial:
    """A bundled specimen, with some of its `member`'s fields and of the `protocol` changed."""

    id: str
    member: dict = field(default_factory=dict)
    protocol: dict = field(default_factory=dict)
    mesh: str = "normal"

    def under(self, mesh="normal", **protocol):
        return replace(self, mesh=mesh, protocol=protocol)


@cache
def specimens():
    return {specimen.id: specimen for specimen in load_study("all").specimens}


def solved(trial):
    """The peak, its status and note, and the CPU seconds of meshing, buckling and collapse."""
    specimen = specimens()[trial.id]
    specimen = replace(specimen, member=replace(specimen.member, **trial.member))
    warm_up()
    start = time.process_time()
    with threadpool_limits(1):
        result = solve(prepare(specimen, Protocol(**trial.protocol), trial.mesh), collapse=True)
    row = next(row for row in result.rows if row.quantity == "peak")
    return {"peak": row.value, "status": row.status, "note": row.note, "seconds": time.process_time() - start}


def peak(trial):
    """The strength, or NaN if there is none."""
    path = SAVED / f"{hashlib.sha256(repr((trial, solver_version())).encode()).hexdigest()[:24]}.json"
    if not path.exists():
        SAVED.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".part").write_text(json.dumps({"trial": repr(trial), **solved(trial)}))
        path.with_suffix(".part").replace(path)
    result = json.loads(path.read_text())
    return result["peak"] if result["status"] == "ok" else float("nan")


def solve_all(trials):
    """Solve on every core, so that `peak` then answers at once."""
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        list(pool.map(peak, {repr(trial): trial for trial in trials}.values()))


def print_changes(rows, columns):
    """A Markdown table: how much each of `columns` (trial to trial) changes the peak of each of `rows`."""
    solve_all(
        [changed for trial in rows.values() for changed in (trial, *(f(trial) for f in columns.values()))]
    )
    print("| specimen |", " | ".join(columns), "|\n|" + "---|" * (len(columns) + 1))
    for name, trial in rows.items():
        changes = [100 * (peak(change(trial)) / peak(trial) - 1) for change in columns.values()]
        print(f"| {name} |", " | ".join(f"{change:+.1f}" for change in changes), "|")
