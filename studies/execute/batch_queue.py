"""Workers from a batch queue: a scheduler in this process, and as many jobs as the cases left can use.

dask-jobqueue's jobs are used without its clusters. Their adaptive scaling needs every case to wait on the
scheduler, their `--lifetime` interrupts running cases, and they do not notice a job that fails to start.
"""

import logging
import math
import re
import socket
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from itertools import count

import dask.config
from distributed import Client, Scheduler, Security, SpecCluster
from rich.console import Console

from studies.core.errors import RunError, WorkersLost
from studies.core.options import ClusterFile
from studies.core.progress import warn
from studies.execute import job_script
from studies.execute.cluster import HTTP_ADDRESS, SCHEDULER_SETTINGS, Cluster, quiet
from studies.execute.interrupts import interrupt_held, termination_as_interrupt

WORKING_SHARE = 0.75  # of its wall time, after which a job takes no new case
FALSE_STARTS = 2  # jobs in a row that may end without a worker
_SUBMITTED_AT_ONCE = 10
_RESUBMIT_SECONDS = 60.0
_RESTART_SECONDS = 120.0
_LISTING_SECONDS = (2.0, 60.0)  # the first interval between listings, and the longest


@dataclass
class _Job:
    """`started` and `seen` are when it first and last had a worker."""

    id: str
    started: float | None = None
    seen: float = math.inf
    unlisted: int = 0


class Queue:
    """The commands of the batch system, for jobs whose workers join the scheduler of `own`."""

    def __init__(self, file: ClusterFile, own: SpecCluster, keys: Security | None) -> None:
        self._file, self._own, self._keys = file, own, keys
        self.address = own.scheduler_address

    def submit(self, name: str) -> str:
        """The new job's id."""
        return job_script.submit(self._file, job_script.script(self._file, self.address, name, self._keys))

    def cancel(self, id: str) -> None:
        with suppress(OSError, subprocess.SubprocessError):  # its workers end once they find no scheduler
            subprocess.run(
                [self._file.system.cancel, id], capture_output=True, timeout=job_script.COMMAND_SECONDS
            )

    def listed(self) -> set[str] | None:
        """Numbers that include the id of every unfinished job, or None if the system will not say."""
        try:
            listing = subprocess.run(self._file.system.listing, capture_output=True, timeout=20, check=True)
        except (OSError, subprocess.SubprocessError):
            return None
        return set(re.findall(r"\d+", listing.stdout.decode(errors="replace")))

    def owners(self) -> dict[str, str]:
        """The name of each worker's job."""

        async def names() -> dict[str, str]:
            workers = self._own.scheduler.workers
            return {address: str(one.name).partition("-")[0] for address, one in workers.items()}

        return self._own.sync(names)


class Jobs(Cluster):
    """Keeps jobs in the queue while cases remain, and replaces each before its wall time is up."""

    def __init__(
        self, client: Client, queue: Queue, file: ClusterFile, console: Console, *, keep_idle: bool
    ) -> None:
        super().__init__(client, file.wait)
        self._queue, self._file, self._console, self._keep_idle = queue, file, console, keep_idle
        self._jobs: dict[str, _Job] = {}
        self._names = (f"job{number}" for number in count(1))
        self._false_starts: list[str] = []
        self._has_worked = self._has_warned = False
        self._submit_after = self._list_after = -math.inf
        self._list_every = _LISTING_SECONDS[0]

    def tend(self, workers: Collection[str], busy: Collection[str], unfinished: int) -> Collection[str]:
        now, owners, crews = time.monotonic(), self._queue.owners(), defaultdict(list)
        for worker in workers:
            crews[owners.get(worker, "")].append(worker)
        for name in crews.keys() & self._jobs.keys():
            job = self._jobs[name]
            if job.started is None:
                job.started, self._has_worked, self._false_starts = now, True, []
            job.seen, job.unlisted = now, 0
        self._drop_ended([name for name in self._jobs if name not in crews], now)
        wanted = min(self._file.jobs, math.ceil(unfinished / self._file.cores))
        self._shrink(wanted, {owners.get(worker, "") for worker in busy}, now)
        self._grow(wanted, now)
        return [worker for name in self._young(now) for worker in crews.get(name, ())]

    def absence(self) -> str:
        ids = ", ".join(job.id for job in self._jobs.values()) or "none"
        return f"no {self._file.system.name} job has reached {self._queue.address} (submitted: {ids})"

    def cancel_all(self) -> None:
        with interrupt_held():
            for name in list(self._jobs):
                self._cancel(name)

    def _young(self, now: float) -> list[str]:
        """The jobs that are waiting, or that have time left for a new case, oldest first."""
        oldest = now - WORKING_SHARE * self._file.walltime
        return [name for name, job in self._jobs.items() if job.started is None or job.started > oldest]

    def _drop_ended(self, empty: list[str], now: float) -> None:
        """A job with no worker may be waiting, or restarting one, or over."""
        if empty and now >= self._list_after:
            self._list_after = now + self._list_every
            self._list_every = min(1.5 * self._list_every, _LISTING_SECONDS[1])
            if (listed := self._queue.listed()) is not None:
                for job in (self._jobs[name] for name in empty):
                    job.unlisted = 0 if job.id in listed else job.unlisted + 1
        for name in empty:
            job = self._jobs[name]
            if job.unlisted >= 2 or now - job.seen > _RESTART_SECONDS:  # a new job may miss one listing
                self._false_starts += [job.id] if job.started is None else []
                self._cancel(name)

    def _shrink(self, wanted: int, busy: set[str], now: float) -> None:
        young = self._young(now)
        spare = [name for name in young if name not in busy]
        spare.sort(key=lambda name: self._jobs[name].started is not None)  # those still waiting go first
        surplus = 0 if self._keep_idle else max(0, len(young) - wanted)
        for name in (*self._jobs.keys() - {*young, *busy}, *spare[:surplus]):
            self._cancel(name)

    def _grow(self, wanted: int, now: float) -> None:
        lacking = min(wanted - len(self._young(now)), self._file.jobs - len(self._jobs), _SUBMITTED_AT_ONCE)
        if lacking <= 0 or (self._jobs and now < self._submit_after):
            return
        try:
            if len(self._false_starts) >= FALSE_STARTS:
                raise RunError(self._false_start(self._false_starts[-1]))
            for _ in range(lacking):
                with interrupt_held():  # or a job could be submitted, and not known to us
                    name = next(self._names)
                    self._jobs[name] = _Job(self._queue.submit(name))
        except RunError as error:
            if not self._jobs:
                raise (WorkersLost(str(error)) if self._has_worked else error) from None
            self._submit_after = now + _RESUBMIT_SECONDS  # as when a user may have only so many jobs
            if not self._has_warned:
                self._has_warned = True
                warn(self._console, f"Going on with fewer jobs ({len(self._jobs)}): {error}")

    def _cancel(self, name: str) -> None:
        self._queue.cancel(self._jobs[name].id)
        del self._jobs[name]

    def _false_start(self, id: str) -> str:
        """The fault, with the end of the job's log if we can find it."""
        file = self._file
        fault = (
            f"{file.system.name} job {id} ended before any of its workers reached {self._queue.address}. "
            f"See its log, and check setup, python and interface in {file.path}."
        )
        for path in sorted(file.logs.iterdir()) if file.logs else ():
            with suppress(OSError):
                if id in re.findall(r"\d+", path.name) and (text := path.read_text(errors="replace").strip()):
                    return "\n".join([f"{fault} {path} ends:", *text.splitlines()[-5:]])
        return fault


@contextmanager
def queued(file: ClusterFile, console: Console, *, keep_idle: bool) -> Iterator[Cluster]:
    """No job is submitted until there are cases. Every job is cancelled however the block ends."""
    _allow_many_connections()
    with dask.config.set(SCHEDULER_SETTINGS), quiet(), termination_as_interrupt(), ExitStack() as stack:
        with interrupt_held():  # Dask's thread then never sees Ctrl-C
            keys = job_script.security(file)
            own = stack.enter_context(_scheduler(file, keys))
            client = stack.enter_context(Client(own, set_as_default=False))
            jobs = Jobs(client, Queue(file, own, keys), file, console, keep_idle=keep_idle)
            stack.callback(jobs.cancel_all)
        yield jobs


def _scheduler(file: ClusterFile, keys: Security | None) -> SpecCluster:
    """It listens on one address: the named interface's, or else that of this machine's name."""
    where = {"interface": file.login_interface} if file.login_interface else {"host": socket.gethostname()}
    options = {"protocol": "tls" if keys else "tcp", "port": file.port, "security": keys, **where}
    options |= {"dashboard": False, "dashboard_address": HTTP_ADDRESS}
    try:
        scheduler = {"cls": Scheduler, "options": options}
        return SpecCluster(scheduler=scheduler, security=keys, silence_logs=logging.CRITICAL)
    except (OSError, ValueError, RuntimeError) as error:
        advice = f"Check interface, port and tls in {file.path}."
        raise RunError(f"cannot start a scheduler here: {error.__cause__ or error}. {advice}") from None


def _allow_many_connections() -> None:
    """Each worker keeps about three open to the scheduler, and the usual limit is 1,024 files."""
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
            resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
