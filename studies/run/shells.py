"""The shell cases of a study: find those already saved, and have the workers mesh and solve the rest."""

import hashlib
import json
import math
from collections import deque
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field, fields, replace
from functools import partial
from importlib import import_module
from typing import Any

from rich.console import Console

from analytic.member import Member
from meshes import DENSITIES, MAX_QUADS, GmshUnavailable, MeshTooLarge
from studies.core.errors import RunError, cause
from studies.core.options import Solving
from studies.core.progress import counting, say
from studies.core.results import MODE, Row, ShellResult
from studies.core.specimen import Specimen
from studies.execute import worker
from studies.execute.interrupts import handlers_restored
from studies.execute.workforce import Workforce
from studies.inputs.study import Study
from studies.models.effort import effort
from studies.models.protocol import Protocol
from studies.models.version import solver_version
from studies.run.predictions import checked, formulas_version
from studies.store import case_file
from studies.store.folder import Folder, write_atomically
from studies.store.members import member_data

CaseFiles = Callable[[str, bytes, str], Mapping[str, bytes]]
"""From a case's key, its file's content and its kind of test, further files by their path in the folder."""

# Over `rough_size`, the meshes of the bundled tests have 0.8 to 6 times the elements.
_MOST_UNDERESTIMATE = 8


@dataclass(frozen=True)
class Solver:
    """The analysis that a run drives.

    `prepare` builds a model, and needs gmsh. Two models with the same `fingerprint` are equal. `solve` takes
    one, whether to go on to collapse, and a function that it calls with its result once buckling is done.
    `quantities` are those that a whole analysis must give. `warm_up` must compile all that `solve` needs,
    or compiling counts against a case's time limit.
    """

    prepare: Callable[[Specimen, Protocol, str], Any]
    solve: Callable[[Any, bool, Callable[[ShellResult], None]], ShellResult]
    warm_up: Callable[[], object]
    version: Callable[[], str]
    fingerprint: Callable[[Any], bytes]
    quantities: tuple[str, ...] = ("buckling", "peak")

    def model(self, specimen: Specimen, protocol: Protocol, density: str) -> Any:
        with handlers_restored():
            return self.prepare(specimen, protocol, density)


def shell_solver() -> Solver:
    """Buckling and collapse. Importing a solver loads Numba, so only the commands that need one do."""
    from studies.models.case import prepare, solve, warm_up
    from studies.models.fingerprint import fingerprint

    return Solver(prepare, solve, warm_up, solver_version, fingerprint)


def crush_solver() -> Solver:
    """Progressive crushing, by the explicit solver."""
    from studies.models.crushing.case import prepare, solve, warm_up
    from studies.models.crushing.outcome import QUANTITIES
    from studies.models.fingerprint import digest

    return Solver(prepare, solve, warm_up, partial(solver_version, crushing=True), digest, QUANTITIES)


@dataclass(frozen=True)
class Batch:
    """One study's shell cases, at one mesh density, through to collapse or for buckling only.

    The workers call any `case_files`, so that the client has nothing to draw for each case.
    """

    study: Study
    density: str
    collapse: bool
    solver: Solver
    folder: Folder
    case_files: CaseFiles | None = None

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

    def job(self, key: str, specimen: Specimen, protocol: Protocol) -> "Job":
        case_files = self.case_files if protocol == self.study.protocol else None  # variants are not drawn
        return Job(key, specimen, protocol, self.density, self.collapse, self.solver, case_files)


@dataclass(frozen=True)
class Solved:
    """A job's rows, and the `content` of its case file with any further `files`.

    A model that could not be built has no content, and may have been `too_large`.
    """

    rows: tuple[Row, ...]
    content: bytes = b""
    files: Mapping[str, bytes] = field(default_factory=dict)
    too_large: bool = False


@dataclass(frozen=True)
class Job:
    """One case, as a worker gets it. With a `collapse_failure`, only its buckling is solved again."""

    key: str
    specimen: Specimen
    protocol: Protocol
    density: str
    collapse: bool
    solver: Solver
    case_files: CaseFiles | None
    collapse_failure: str = ""

    def task(self, limit: worker.TimeLimit | None) -> worker.Task:
        """The client meshes for a worker that has no gmsh."""
        return worker.Task(
            self, partial(self.run, limit), lambda: partial(self.run, limit, self.built()), limit
        )

    def built(self) -> Any:
        """Its model, or a `Solved` that says why there is none."""
        try:
            return self.solver.model(self.specimen, self.protocol, self.density)
        except GmshUnavailable as error:
            raise RunError(str(error)) from None
        except Exception as error:
            return Solved(self.failed(cause(error)).rows, too_large=isinstance(error, MeshTooLarge))

    def run(self, limit: worker.TimeLimit | None, model: Any = None) -> Solved:
        if isinstance(model := model or self.built(), Solved):
            return model
        buckled: list[ShellResult] = []
        work = partial(self.solver.solve, model, self.collapse and not self.collapse_failure, buckled.append)
        try:
            result = limit.enforce(work) if limit else work()
        except Exception as error:
            return self.packed(self.failed(cause(error), *buckled))
        return self.packed(self.failed(self.collapse_failure, result) if self.collapse_failure else result)

    def failed(self, note: str, so_far: ShellResult | None = None) -> ShellResult:
        return _failed(self.solver, self.collapse, note, so_far or ShellResult(()))

    def packed(self, result: ShellResult) -> Solved:
        result = replace(result, rows=tuple(map(checked, result.rows)))
        content, files = case_file.encode(result), None
        if self.case_files:
            with suppress(Exception):  # the report makes what it lacks, or says why it cannot
                files = self.case_files(self.key, content, self.specimen.member.test)
        return Solved(_rows(result, self.collapse), content, files or {})


@dataclass(frozen=True)
class Plan:
    """The rows of the cases that are settled, by key, and the jobs that remain, longest first."""

    keys: Mapping[str, str]
    variant_keys: Mapping[str, Mapping[str, str]]
    settled: Mapping[str, tuple[Row, ...]]
    jobs: tuple[Job, ...]


def plan(batch: Batch, variants: Mapping[str, Mapping[str, Protocol]], console: Console) -> Plan:
    """Raises `RunError` for meshes over the element limit: only those that may be near it are built here.

    `variants` are further protocols to solve, by specimen id and then by label.
    """
    study, jobs, settled = batch.study, {}, {}

    def key_of(specimen: Specimen, protocol: Protocol) -> str:
        key = batch.key(specimen, protocol)
        jobs[key] = batch.job(key, specimen, protocol)
        return key

    keys = {one.id: key_of(one, study.protocol) for one in study.specimens}
    variant_keys = {
        one.id: {label: key_of(one, protocol) for label, protocol in variants[one.id].items()}
        for one in study.specimens
        if variants.get(one.id)
    }
    for key in jobs:
        if (saved := batch.folder.case(key)) and all(row.status != "failed" for row in saved.rows):
            settled[key] = _rows(saved, batch.collapse)
    if settled:
        say(console, f"{len(settled)} of {len(jobs)} cases are already solved in {batch.folder.path}")
    sizes = {key: rough_size(jobs[key].specimen.member, batch.density) for key in jobs if key not in settled}
    too_large = []
    for job in (jobs[key] for key, size in sizes.items() if size * _MOST_UNDERESTIMATE > MAX_QUADS):
        with suppress(RunError):  # the workers may have the gmsh that we lack
            too_large += _refusal(batch, job, job.built())
    if too_large:
        raise RunError("\n".join(too_large))
    order = sorted(sizes, key=lambda key: -effort(jobs[key].specimen.member, sizes[key]))
    return Plan(keys, variant_keys, settled, tuple(jobs[key] for key in order))


def rough_size(member: Member, density: str) -> int:
    """About how many elements the mesh will have, from its width and its set-up's longest dimension."""
    section, inputs = member.section, member.setup.given
    width = sum(segment.length for part in section.parts for segment in part.segments)
    lengths = [
        inputs.get(one.name, 0) for one in fields(member.setup) if one.metadata.get("measure") == "length"
    ]
    return math.ceil(width * (max(lengths, default=0) or width) / DENSITIES[density].size(section) ** 2)


def solved(
    batch: Batch,
    jobs: Sequence[Job],
    solving: Solving,
    console: Console,
    workforce: Workforce | None = None,
    first: Sequence[worker.Task] = (),
) -> Generator[tuple[str, tuple[Row, ...]], None, None]:
    """Each job's key and rows, once its result is safely on disk.

    Workers are started and stopped here, unless several rounds share a `workforce`. If there are jobs, the
    tasks in `first` go ahead of them, and each one's tag is called with its answer, unless it fails.
    A mesh that proves to be over the element limit raises `RunError`, once the other jobs are done.
    """
    if not jobs:
        return
    limit = None if solving.time_limit is None else worker.TimeLimit(solving.time_limit, worker.GRACE)
    tasks, too_large = deque([*first, *(job.task(limit) for job in jobs)]), []
    get_ready = partial(_get_ready, batch.solver, _versions(batch.solver))
    with ExitStack() as stack:
        workforce = workforce or stack.enter_context(Workforce(solving, console, one_round=True))
        answers = stack.enter_context(
            closing(workforce.answers(tasks, get_ready, f"Cases to solve: {len(jobs)}"))
        )
        step = stack.enter_context(counting(console, "Solving", len(jobs)))
        for job, answer in answers:
            if not isinstance(job, Job):
                if not isinstance(answer, worker.Failure):
                    job(answer)
                continue
            if isinstance(answer, worker.Failure):
                if answer.timed_out and _can_buckle_again(job):  # its buckling result ended with its worker
                    tasks.appendleft(replace(job, collapse_failure=answer.note).task(limit))
                    continue
                answer = job.packed(job.failed(answer.note))
            for refusal in _refusal(batch, job, answer):
                too_large.append(refusal)
                say(console, refusal, "yellow")
            _save(batch.folder, job.key, answer)
            step()
            yield job.key, answer.rows
    if too_large:
        raise RunError("\n".join([*too_large, "The other cases are solved and saved."]))


def shell_rows(batch: Batch, id: str, key: str, settled: Mapping[str, tuple[Row, ...]]) -> list[Row]:
    """A specimen's shell rows. A case that was never reached has failed ones, so that its lack shows."""
    note = "not solved: the run was stopped"
    rows = settled.get(key) or _failed(batch.solver, batch.collapse, note, ShellResult(())).rows
    return [replace(row, id=id) for row in rows]


def has_gmsh() -> bool:
    try:
        return bool(import_module("gmsh"))
    except (ImportError, OSError):
        return False


def _versions(solver: Solver) -> str:
    return f"solver {solver.version()} and formulas {formulas_version()}"


def _get_ready(solver: Solver, expected: str) -> bool:
    """Checks a worker's code and compiles it, so that no case's time includes that. True if it can mesh."""
    if (found := _versions(solver)) != expected:
        raise RunError(f"the worker has {found}, the client {expected}: install one cfsverify on both")
    solver.warm_up()
    return has_gmsh()


def _failed(solver: Solver, collapse: bool, note: str, so_far: ShellResult) -> ShellResult:
    """With a failed row for each quantity that was not reached."""
    reached = {row.quantity for row in so_far.rows}
    lacking = [name for name in (solver.quantities if collapse else ("buckling",)) if name not in reached]
    return replace(
        so_far, rows=(*so_far.rows, *(Row("", name, "shell", None, "failed", note) for name in lacking))
    )


def _rows(result: ShellResult, collapse: bool) -> tuple[Row, ...]:
    """Buckling alone also has a row for each mode."""
    rows = list(result.rows)
    for number, mode in enumerate(() if collapse else result.modes, 1):
        note = f"{mode.kind}; half-wavelength {mode.half_wavelength:.0f} mm"
        rows.append(checked(Row("", f"{MODE}{number}", "shell", mode.load, note=note, shares=mode.shares)))
    return tuple(rows)


def _can_buckle_again(job: Job) -> bool:
    return job.collapse and not job.collapse_failure and "buckling" in job.solver.quantities


def _refusal(batch: Batch, job: Job, built: object) -> list[str]:
    """A mesh over the element limit is bad input, unless it is a variant's, which the user did not give."""
    if isinstance(built, Solved) and built.too_large and job.protocol == batch.study.protocol:
        return [f"{job.specimen.id}: {built.rows[0].note}"]
    return []


def _save(folder: Folder, key: str, case: Solved) -> None:
    if not case.content:
        return
    try:
        write_atomically(folder.case_path(key), case.content)
    except KeyboardInterrupt:  # the case is in hand, and worth the moment that it takes to write
        write_atomically(folder.case_path(key), case.content)
        raise
    for name, content in case.files.items():
        write_atomically(folder.path / name, content)
