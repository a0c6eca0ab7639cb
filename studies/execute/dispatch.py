"""Feeding cases to Dask workers, and collecting whatever comes of them.

Each case is sent to a named idle worker, and nothing waits on the scheduler. That keeps the cases in order,
bounds the memory of client and scheduler, and means that a worker's death costs only the case that it had.
"""

import math
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from dataclasses import dataclass
from queue import Empty, SimpleQueue

import dask.config
from distributed import Future, KilledWorker
from rich.console import Console

from studies.core.errors import RunError, SchedulerLost, WorkersLost, cause
from studies.core.progress import say
from studies.execute import worker
from studies.execute.cluster import Cluster
from studies.execute.roster import Roster

Outcome = tuple[str, worker.Solved | str]
TRIES = 2  # the first worker may have died of something else
_RECOUNT_SECONDS = 0.5
_FETCH_SECONDS = 120.0
_FIRST_REMINDER_SECONDS = 15.0
_KILLER = (
    "the case killed its worker each time it was tried: it ran out of memory, crashed or outlasted a job"
)
# A task is one model, sent once. Dask's advice against large tasks would only puzzle the user.
_LARGE_TASKS = {"distributed.admin.large-graph-warning-threshold": "1GB"}


@dataclass
class _Case:
    """`since` is when it was last sent, or lost."""

    key: str
    model: bytes
    tries: int = 0
    since: float = 0.0


def outcomes(
    cluster: Cluster, orders: worker.Orders, cases: Iterator[tuple[str, bytes]], count: int, console: Console
) -> Generator[Outcome, None, None]:
    """For each of `count` keys and packed models, the solved case or the cause of its failure."""
    dispatcher = _Dispatcher(cluster, orders, cases, count, console)
    try:
        while dispatcher.unfinished:
            for outcome in dispatcher.turn():
                dispatcher.unfinished -= 1
                yield outcome
    finally:
        dispatcher.release()


class _Dispatcher:
    def __init__(
        self,
        cluster: Cluster,
        orders: worker.Orders,
        cases: Iterator[tuple[str, bytes]],
        count: int,
        console: Console,
    ) -> None:
        self.unfinished = count
        self._cluster, self._client, self._console = cluster, cluster.client, console
        self._orders, self._limit = worker.packed(orders), orders.limit
        self._roster = Roster(cluster.compiled, console)
        self._fresh = (_Case(key, model) for key, model in cases)
        self._again: deque[_Case] = deque()
        self._out: dict[Future, tuple[str, _Case | None]] = {}  # with no case, the worker is getting ready
        self._ended: SimpleQueue[Future] = SimpleQueue()
        self._open: set[str] = set()
        self._idle: list[str] = []  # the newest worker is last
        self._counted, self._staffed = -math.inf, time.monotonic()
        self._reminder = _FIRST_REMINDER_SECONDS
        self._demand: Future | None = None

    def turn(self) -> Iterator[Outcome]:
        """Sends one case and collects one, at most, so that neither holds the other up."""
        if self._client.status != "running":
            raise SchedulerLost
        if time.monotonic() - self._counted >= _RECOUNT_SECONDS:
            yield from self._recount()
            return
        try:
            future = self._ended.get(timeout=0 if self._send_case() else _RECOUNT_SECONDS)
        except Empty:
            return
        if future in self._out:
            yield from self._collect(future)

    def release(self) -> None:
        for future in filter(None, (*self._out, self._demand)):
            future.release()

    def _recount(self) -> Iterator[Outcome]:
        """Workers come and go."""
        try:
            threads = self._client.nthreads()
        except OSError as error:
            raise SchedulerLost from error
        for future, (address, _) in list(self._out.items()):
            if address not in threads and future.status not in ("finished", "error"):
                yield from self._lose(future)
        busy = Counter(address for address, case in self._out.values() if case)
        offered = self._cluster.tend(threads, busy, self.unfinished)
        self._roster.review(offered)
        for address in self._roster.to_ask(offered):
            self._submit(address, None, worker.get_ready)
        self._open = self._roster.ready.intersection(offered)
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

    def _send_case(self) -> bool:
        if not self._idle:
            return False
        # A lost case waits for a later count of the workers, as its worker's neighbours may have gone too.
        due = self._again and self._again[0].since + _RECOUNT_SECONDS < self._counted
        if (case := self._again.popleft() if due else next(self._fresh, None)) is None:
            return False
        case.tries, case.since = case.tries + 1, time.monotonic()
        self._submit(self._idle.pop(), case, worker.solve, case.model)
        return True

    def _submit(self, address: str, case: _Case | None, task: Callable[..., object], *more: bytes) -> None:
        with dask.config.set(_LARGE_TASKS):
            future = self._client.submit(task, self._orders, *more, workers=[address], pure=False)
        self._out[future] = address, case
        future.add_done_callback(self._ended.put)

    def _collect(self, future: Future) -> Iterator[Outcome]:
        address, case = self._out[future]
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
            answer = cause(error)
        self._forget(future)
        if case:
            self._idle += [address] if address in self._open else []
            yield case.key, answer
            return
        if isinstance(answer, str):
            self._roster.refuse(address, answer)
        else:
            self._roster.accept(address, answer)
        if self._ended.empty():
            self._counted = -math.inf  # so that the workers who are ready start at once

    def _lose(self, future: Future) -> Iterator[Outcome]:
        """Deals with a task whose worker has died or left."""
        address, case = self._out[future]
        self._forget(future)
        if case is None:
            self._roster.lose(address)
        elif self._limit and time.monotonic() - case.since >= self._limit.seconds + self._limit.grace:
            yield case.key, self._limit.note
        elif case.tries >= TRIES:
            yield case.key, _KILLER
        else:
            case.since = time.monotonic()
            self._again.append(case)

    def _forget(self, future: Future) -> None:
        del self._out[future]
        future.release()
