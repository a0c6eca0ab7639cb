"""Feeding tasks to Dask workers, and collecting whatever comes of them.

Each task is sent to a named idle worker, and nothing waits on the scheduler. That keeps the tasks in order,
bounds the memory of client and scheduler, and means that a worker's death costs only the task that it had.
"""

import math
import time
from collections import Counter, deque
from collections.abc import Callable, Collection, Generator, Iterator, Mapping
from concurrent.futures import CancelledError
from dataclasses import dataclass
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

import dask.config
from distributed import Future, KilledWorker
from distributed.comm import get_address_host
from rich.console import Console

from studies.core.errors import RunError, SchedulerLost, WorkersLost, cause
from studies.core.progress import say, warn
from studies.execute.cluster import Cluster
from studies.execute.worker import Failure, Task, Work, libraries, packed, report_for_work, run

Answer = tuple[Any, Any]  # a task's tag, and what its work returned or a `Failure`
TRIES = 2  # the first worker may have died of something else
_DEATHS_BEFORE_COMPILING = 3
_RECOUNT_SECONDS = 0.5
_FETCH_SECONDS = 120.0
_FIRST_REMINDER_SECONDS = 15.0
_KILLED = (
    "the case killed its worker each time it was tried: it ran out of memory, crashed or outlasted a job"
)
# A task may hold one model, sent once. Dask's advice against large tasks would only puzzle the user.
_LARGE_TASKS = {"distributed.admin.large-graph-warning-threshold": "1GB"}


@dataclass
class _Attempt:
    """`since` is when the task was last sent, or lost."""

    task: Task
    tries: int = 0
    since: float = 0.0


class Roster:
    """The workers that are `ready`, each with whether it can do without the client's help.

    A worker that cannot get ready is left out, as it would otherwise fail every task at full speed.
    """

    def __init__(self, compiled: set[str], console: Console) -> None:
        self.ready: dict[str, bool] = {}
        self._compiled, self._console, self._ours = compiled, console, libraries()
        self._asked: set[str] = set()
        self._unfit: dict[str, str] = {}
        self._deaths: Counter[str] = Counter()
        self._said: set[str] = set()

    def to_ask(self, workers: Collection[str]) -> list[str]:
        """Those to get ready now. One on each host goes first, and compiles for the rest."""
        compiling = {get_address_host(worker) for worker in self._asked} - self._compiled
        chosen = []
        for worker in workers:
            if worker in self.ready or worker in self._asked or worker in self._unfit:
                continue
            if (host := get_address_host(worker)) not in compiling:
                chosen.append(worker)
                compiling |= {host} - self._compiled
        self._asked.update(chosen)
        return chosen

    def accept(self, worker: str, theirs: Mapping[str, str], unaided: bool) -> None:
        self._asked.discard(worker)
        self.ready[worker] = unaided
        self._compiled.add(host := get_address_host(worker))
        del self._deaths[host]
        if differ := [f"{n} {theirs[n]}, not {v}" for n, v in self._ours.items() if theirs.get(n, v) != v]:
            self._warn_once(
                f"Workers have {'; '.join(differ)}. The results record only the client's versions."
            )

    def refuse(self, worker: str, why: str) -> None:
        self._asked.discard(worker)
        self._unfit[worker] = why

    def lose(self, worker: str) -> None:
        """Takes note of a worker that went away while it was getting ready."""
        self._asked.discard(worker)
        self._deaths[get_address_host(worker)] += 1

    def review(self, workers: Collection[str]) -> None:
        """Warns of the workers that are left out. It is an error if there has never been another kind."""
        unfit = {worker: self._unfit[worker] for worker in workers if worker in self._unfit}
        if not self.ready and unfit and len(unfit) == len(workers):
            raise RunError(f"no worker can solve: {next(iter(unfit.values()))}")
        if not self.ready and self._deaths.total() >= _DEATHS_BEFORE_COMPILING * max(1, len(workers)):
            raise RunError("no worker can solve: they die as they load the solver. Do they lack memory?")
        for worker, why in unfit.items() if self.ready else ():
            self._warn_once(f"Workers on {get_address_host(worker)} are left out: {why}")

    def _warn_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            warn(self._console, text)


class Dispatcher:
    """Takes `tasks` from the left, and more may be added while it runs.

    Each worker first calls `get_ready`, which raises if it is unfit, and says whether it needs no help.
    """

    def __init__(
        self, cluster: Cluster, get_ready: Callable[[], bool], tasks: deque[Task], console: Console
    ) -> None:
        self._cluster, self._client, self._console = cluster, cluster.client, console
        self._get_ready, self._tasks = partial(report_for_work, get_ready), tasks
        self._roster = Roster(cluster.compiled, console)
        self._unanswered = 0  # of those taken from `tasks`
        self._lost: deque[_Attempt] = deque()
        self._out: dict[Future, tuple[str, _Attempt | None]] = {}  # with None, the worker is getting ready
        self._ended: SimpleQueue[Future] = SimpleQueue()
        self._open: set[str] = set()
        self._idle: list[str] = []  # the newest worker is last
        self._counted, self._staffed = -math.inf, time.monotonic()
        self._reminder = _FIRST_REMINDER_SECONDS
        self._demand: Future | None = None

    def answers(self) -> Generator[Answer, None, None]:
        try:
            while self._tasks or self._unanswered:
                for answer in self._turn():
                    self._unanswered -= 1
                    yield answer
        finally:
            for future in filter(None, (*self._out, self._demand)):
                future.release()

    def _turn(self) -> Iterator[Answer]:
        """Sends one task and collects one, at most, so that neither holds the other up."""
        if self._client.status != "running":
            raise SchedulerLost
        if time.monotonic() - self._counted >= _RECOUNT_SECONDS:
            yield from self._recount()
            return
        try:
            future = self._ended.get(timeout=0 if self._send() else _RECOUNT_SECONDS)
        except Empty:
            return
        if future in self._out:
            yield from self._collect(future)

    def _recount(self) -> Iterator[Answer]:
        """Workers come and go."""
        try:
            threads = self._client.nthreads()
        except OSError as error:
            raise SchedulerLost from error
        for future, (address, _) in list(self._out.items()):
            if address not in threads and future.status not in ("finished", "error"):
                yield from self._lose(future)
        busy = Counter(address for address, attempt in self._out.values() if attempt)
        offered = self._cluster.tend(threads, busy, len(self._tasks) + self._unanswered)
        self._roster.review(offered)
        for address in self._roster.to_ask(offered):
            self._submit(address, None, self._get_ready)
        self._open = self._roster.ready.keys() & offered
        self._idle = [one for one in offered if one in self._open for _ in range(threads[one] - busy[one])]
        self._counted = time.monotonic()
        if self._open or self._out:
            self._staffed, self._reminder = self._counted, _FIRST_REMINDER_SECONDS
        else:
            self._wait_for_workers(self._counted - self._staffed)

    def _wait_for_workers(self, waited: float) -> None:
        if self._demand is None or self._demand.done():  # an adaptive cluster grows only for a waiting task
            self._demand = self._client.submit(int, pure=False)
        if waited > self._cluster.patience:
            error = WorkersLost if self._roster.ready else RunError
            raise error(f"there has been no worker for {waited:.0f} s: {self._cluster.absence()}")
        if waited > self._reminder:
            self._reminder *= 4
            say(self._console, f"Waiting for workers: {self._cluster.absence()}")

    def _send(self) -> bool:
        # A lost task waits for a later count of the workers, as its worker's neighbours may have gone too.
        if self._idle and self._lost and self._lost[0].since + _RECOUNT_SECONDS < self._counted:
            attempt = self._lost.popleft()
        elif self._idle and self._tasks:
            attempt = _Attempt(self._tasks.popleft())
            self._unanswered += 1
        else:
            return False
        task, address = attempt.task, self._idle.pop()
        work = task.assisted() if task.assisted and not self._roster.ready[address] else task.work
        attempt.tries, attempt.since = attempt.tries + 1, time.monotonic()
        self._submit(address, attempt, work)
        return True

    def _submit(self, address: str, attempt: _Attempt | None, work: Work) -> None:
        with dask.config.set(_LARGE_TASKS):
            future = self._client.submit(run, packed(work), workers=[address], pure=False)
        self._out[future] = address, attempt
        future.add_done_callback(self._ended.put)

    def _collect(self, future: Future) -> Iterator[Answer]:
        try:
            answer = future.result(_FETCH_SECONDS)
        except KilledWorker:
            yield from self._lose(future)
            return
        except CancelledError as error:
            raise SchedulerLost from error
        except Exception as error:
            if isinstance(error, TimeoutError) and future.status != "error":  # its worker has just gone
                future.add_done_callback(self._ended.put)
                return
            answer = Failure(cause(error))
        address, attempt = self._out.pop(future)
        future.release()
        if attempt:
            if address in self._open:
                self._idle.append(address)
            yield attempt.task.tag, answer
            return
        if isinstance(answer, Failure):
            self._roster.refuse(address, answer.note)
        else:
            self._roster.accept(address, *answer)
        if self._ended.empty():
            self._counted = -math.inf  # so that the workers who are ready start at once

    def _lose(self, future: Future) -> Iterator[Answer]:
        """Deals with a task whose worker has died or left."""
        address, attempt = self._out.pop(future)
        future.release()
        if attempt is None:
            self._roster.lose(address)
        elif (
            limit := attempt.task.limit
        ) and time.monotonic() - attempt.since >= limit.seconds + limit.grace:
            yield attempt.task.tag, Failure(limit.note, timed_out=True)
        elif attempt.tries >= TRIES:
            yield attempt.task.tag, Failure(_KILLED)
        else:
            attempt.since = time.monotonic()
            self._lost.append(attempt)
