"""Feeding cases to Dask workers, and collecting whatever comes of them."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from itertools import islice
from queue import Empty, SimpleQueue

import dask.config
from distributed import Client, Future, KilledWorker

from studies.results import ShellResult
from studies.running.errors import SchedulerLost, cause

Task = Callable[[], ShellResult]
_RECOUNT_SECONDS = 2.0
# A task is one model, sent once. Dask's advice against large tasks would only puzzle the user.
_LARGE_TASKS = {"distributed.admin.large-graph-warning-threshold": "1GB"}


def outcomes(client: Client, tasks: Iterator[tuple[str, Task]]) -> Iterator[tuple[str, ShellResult | str]]:
    """Each task's key with its result, or the cause of its failure, as they finish.

    Only one task for each worker thread is out at a time. That keeps the order of `tasks`, bounds the
    memory of client and scheduler, and leaves no queued case to be blamed when another kills its worker.
    """
    out: dict[Future, str] = {}
    finished: SimpleQueue[Future] = SimpleQueue()
    threads, counted = 0, -math.inf
    while True:
        if client.status != "running":
            raise SchedulerLost
        if time.monotonic() - counted >= _RECOUNT_SECONDS:  # workers come and go
            threads, counted = _threads(client), time.monotonic()
        for key, task in islice(tasks, max(0, threads - len(out))):
            with dask.config.set(_LARGE_TASKS):
                future = client.submit(task, pure=False)
            future.add_done_callback(finished.put)
            out[future] = key
        if not out:
            return
        with suppress(Empty):
            future = finished.get(timeout=_RECOUNT_SECONDS)
            yield out.pop(future), _outcome(future)


def _threads(client: Client) -> int:
    """At least one, so that a case is waiting for a cluster that has no workers yet."""
    try:
        return max(1, sum(client.nthreads().values()))
    except OSError as error:
        raise SchedulerLost from error


def _outcome(future: Future) -> ShellResult | str:
    try:
        return future.result()
    except KilledWorker:
        return "the case killed its worker each time it was tried: it ran out of memory or crashed"
    except CancelledError as error:
        raise SchedulerLost from error
    except Exception as error:
        return cause(error)
    finally:
        future.release()
