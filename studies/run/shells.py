"""The shell cases of a study: find those already saved, build the rest, and solve them longest first."""

import hashlib
import json
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from rich.console import Console

from meshes import GmshUnavailable, MeshTooLarge
from studies.core.errors import RunError, cause
from studies.core.options import Solving
from studies.core.progress import counting, say
from studies.core.protocol import Protocol
from studies.core.results import MODE, Row, ShellResult
from studies.core.specimen import Specimen, Study
from studies.execute import time_limit, worker
from studies.execute.interrupts import handlers_restored
from studies.execute.workforce import Workforce
from studies.models.effort import effort
from studies.models.version import solver_version
from studies.run.predictions import checked
from studies.store.folder import Folder
from studies.store.members import member_data

# Models beyond this, some 3,000 once packed, are dropped once sized, and built again when their turn comes.
HELD_BYTES = 400_000_000


@dataclass(frozen=True)
class Solver:
    """The analysis that a run drives. `prepare` runs here, and `solve` on the workers.

    A prepared case has a `size`, in elements. Of the errors from `prepare`, a `too_large` one is bad input
    and an `unavailable` one stops the run; any other fails its own case. Two prepared cases with the same
    `fingerprint` have the same model. `quantities` are those that a whole analysis must give.
    `warm_up` must compile all that `solve` needs, or compiling counts against a case's time limit.
    """

    prepare: Callable[[Specimen, Protocol, Any], Any]
    solve: Callable[[Any, bool], ShellResult]
    warm_up: Callable[[], object]
    version: Callable[[], str]
    fingerprint: Callable[[Any], bytes]
    too_large: type[Exception]
    unavailable: type[Exception]
    quantities: tuple[str, ...] = ("buckling", "peak")


@dataclass(frozen=True)
class Batch:
    """One study's shell cases, at one mesh density, through to collapse or for buckling only."""

    study: Study
    density: str
    collapse: bool
    solver: Solver
    folder: Folder

    def keys(self) -> dict[str, str]:
        """Each specimen's key under the study's own protocol."""
        return {specimen.id: self.key(specimen, self.study.protocol) for specimen in self.study.specimens}

    def key(self, specimen: Specimen, protocol: Protocol) -> str:
        """A hash of all that a result depends on, and of nothing else."""
        inputs = {
            "member": member_data(replace(specimen.member, critical=None)),
            "protocol": protocol.model_dump(mode="json"),
            "density": self.density,
            "stage": "collapse" if self.collapse else "buckling",
            "solver": self.solver.version(),
        }
        return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()[:32]

    def prepare(self, specimen: Specimen, protocol: Protocol) -> Any:
        with handlers_restored():
            return self.solver.prepare(specimen, protocol, self.density)

    def failure(self, note: str) -> ShellResult:
        quantities = self.solver.quantities if self.collapse else ("buckling",)
        return ShellResult(tuple(Row("", name, "shell", None, "failed", note) for name in quantities))


@dataclass(frozen=True)
class Job:
    """A case to solve. `case` is its packed model, or None if that was not kept."""

    key: str
    specimen: Specimen
    protocol: Protocol
    size: int
    case: bytes | None


@dataclass(frozen=True)
class Plan:
    """The rows of the cases that are settled, by key, and the jobs that remain, longest first."""

    keys: Mapping[str, str]
    variant_keys: Mapping[str, Mapping[str, str]]
    settled: Mapping[str, tuple[Row, ...]]
    jobs: tuple[Job, ...]


def shell_solver() -> Solver:
    """The shell solver. Importing it loads Numba, so only the commands that need it do."""
    from studies.models.case import prepare, solve, warm_up
    from studies.models.fingerprint import fingerprint

    return Solver(prepare, solve, warm_up, solver_version, fingerprint, MeshTooLarge, GmshUnavailable)


def crush_solver() -> Solver:
    """Progressive crushing, by the explicit solver."""
    from studies.models.crushing.case import prepare, solve, warm_up
    from studies.models.crushing.outcome import QUANTITIES
    from studies.models.fingerprint import digest

    version = partial(solver_version, crushing=True)
    return Solver(prepare, solve, warm_up, version, digest, MeshTooLarge, GmshUnavailable, QUANTITIES)


def plan(batch: Batch, variants: Mapping[str, Mapping[str, Protocol]], console: Console) -> Plan:
    """Builds every model that has no good saved result, so that all bad input shows before any solving.

    `variants` are further protocols to solve, by specimen id and then by label.
    """
    keys = batch.keys()
    cases = {keys[specimen.id]: (specimen, batch.study.protocol) for specimen in batch.study.specimens}
    variant_keys: dict[str, dict[str, str]] = {}
    for specimen in batch.study.specimens:
        for label, protocol in variants.get(specimen.id, {}).items():
            key = batch.key(specimen, protocol)
            variant_keys.setdefault(specimen.id, {})[label] = key
            cases[key] = specimen, protocol
    settled = {key: rows for key in cases if (rows := _saved_rows(batch.folder, key))}
    if settled:
        say(console, f"{len(settled)} of {len(cases)} cases are already solved in {batch.folder.path}")
    unsolved = {key: cases[key] for key in cases if key not in settled}
    jobs, unbuilt = _build(batch, unsolved, console)
    jobs.sort(key=lambda job: -effort(job.specimen.member, job.size))
    return Plan(keys, variant_keys, settled | unbuilt, tuple(jobs))


def solved(
    batch: Batch,
    jobs: tuple[Job, ...],
    solving: Solving,
    console: Console,
    workforce: Workforce | None = None,
) -> Generator[tuple[str, tuple[Row, ...]], None, None]:
    """Each job's key and rows, once its result is safely on disk.

    Workers are started and stopped here, unless several rounds share a `workforce`, as its docstring shows.
    """
    if not jobs:
        return
    from studies.execute import dispatch

    solver, seconds = batch.solver, solving.time_limit
    limit = None if seconds is None else time_limit.TimeLimit(seconds, time_limit.GRACE)
    orders = worker.Orders(
        solver.solve, solver.warm_up, solver.version, solver.version(), batch.collapse, limit
    )
    with ExitStack() as stack:
        workforce = workforce or stack.enter_context(Workforce(solving, console, one_round=True))
        cluster = workforce.started(len(jobs), solver.warm_up)
        step = stack.enter_context(counting(console, "Solving", len(jobs)))
        outcomes = dispatch.outcomes(cluster, orders, _models(batch, jobs), len(jobs), console)
        for key, outcome in stack.enter_context(closing(outcomes)):
            case = worker.Solved.of(batch.failure(outcome)) if isinstance(outcome, str) else outcome
            _save(batch.folder, key, case.content)
            step()
            yield key, case.rows


def shell_rows(batch: Batch, id: str, key: str, settled: Mapping[str, tuple[Row, ...]]) -> list[Row]:
    """A specimen's shell rows. A case that was never reached has failed ones, so that its lack shows."""
    rows = list(settled.get(key) or batch.failure("not solved: the run was stopped").rows)
    if not batch.collapse and key in settled and (result := batch.folder.case(key)):
        for number, mode in enumerate(result.modes, 1):
            note = f"{mode.kind}; half-wavelength {mode.half_wavelength:.0f} mm"
            rows.append(checked(Row(id, f"{MODE}{number}", "shell", mode.load, note=note)))
    return [replace(row, id=id) for row in rows]


def _save(folder: Folder, key: str, content: bytes) -> None:
    try:
        folder.save_case_file(key, content)
    except KeyboardInterrupt:  # the case is in hand, and worth the moment that it takes to write
        folder.save_case_file(key, content)
        raise


def _saved_rows(folder: Folder, key: str) -> tuple[Row, ...]:
    result = folder.case(key)
    return () if result is None or any(row.status == "failed" for row in result.rows) else result.rows


def _build(
    batch: Batch, cases: Mapping[str, tuple[Specimen, Protocol]], console: Console
) -> tuple[list[Job], dict[str, tuple[Row, ...]]]:
    jobs, unbuilt, too_large, held = [], {}, [], 0
    with counting(console, "Meshing", len(cases)) as step:
        for key, (specimen, protocol) in cases.items():
            try:
                case = batch.prepare(specimen, protocol)
            except batch.solver.unavailable as error:
                raise RunError(str(error)) from None
            except batch.solver.too_large as error:
                if protocol == batch.study.protocol:
                    too_large.append(f"{specimen.id}: {error}")
                else:  # a variant is not the user's input
                    unbuilt[key] = batch.failure(cause(error)).rows
            except Exception as error:
                unbuilt[key] = batch.failure(cause(error)).rows
            else:
                model = worker.packed(case) if held < HELD_BYTES else None
                held += len(model or b"")
                jobs.append(Job(key, specimen, protocol, case.size, model))
            step()
    if too_large:
        raise RunError("\n".join(too_large))
    return jobs, unbuilt


def _models(batch: Batch, jobs: tuple[Job, ...]) -> Iterator[tuple[str, bytes]]:
    for job in jobs:
        yield job.key, job.case or worker.packed(batch.prepare(job.specimen, job.protocol))
