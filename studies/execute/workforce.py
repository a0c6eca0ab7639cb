"""The workers of one command: local, joined or queued. Dask is imported only once there is work for them."""

import math
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import AbstractContextManager, ExitStack, suppress
from multiprocessing import current_process
from typing import TYPE_CHECKING, Any, TypeVar

from rich.console import Console
from threadpoolctl import threadpool_limits

from studies.core.options import Solving
from studies.core.progress import counting, say
from studies.execute.worker import Task

if TYPE_CHECKING:
    from studies.execute.cluster import Cluster

Item = TypeVar("Item")
Result = TypeVar("Result")
CHUNK_SECONDS = 0.5  # of light work, against a few milliseconds to hand it over
WORTH_PROCESSES = 6.0  # s of work, against about 2 s to start them


class Workforce(ExitStack):
    """Workers that start when there is first a task, and stop at the end of the `with` block.

    The rounds of a command share them, and so wait in a batch queue only once. With `one_round`, no more
    workers are started or kept than that round can use.
    """

    def __init__(self, solving: Solving, console: Console, *, one_round: bool = False) -> None:
        super().__init__()
        self._solving, self._console, self._one_round = solving, console, one_round
        self._cluster: Cluster | None = None

    def answers(
        self, tasks: deque[Task], get_ready: Callable[[], bool], title: str
    ) -> Generator[tuple[Any, Any], None, None]:
        """Each task's tag and answer, as a `Dispatcher` gives them. The `title` is announced first."""
        from studies.execute.dispatch import Dispatcher

        if self._cluster is None:
            where, starting = self._chosen(len(tasks))
            say(self._console, title + where)
            self._cluster = self.enter_context(starting)
        else:
            say(self._console, title)
        return Dispatcher(self._cluster, get_ready, tasks, self._console).answers()

    def _chosen(self, tasks: int) -> tuple[str, AbstractContextManager["Cluster"]]:
        from studies.execute import cluster

        if (address := self._solving.scheduler) is not None:
            return f", on the workers of {address}", cluster.joined(address)
        if (file := self._solving.cluster) is not None:
            from studies.execute.batch_queue import queued

            where = f", in at most {file.jobs} {file.system.name} jobs. Workers in each: {file.cores}"
            return where, queued(file, self._console, keep_idle=not self._one_round)
        count = self._solving.workers or cluster.default_workers()
        count = min(count, tasks) if self._one_round else count
        return f". Workers: {count}. A first run also compiles the solver.", cluster.local(count)


def mapped(
    work: Callable[[Item], Result], items: Sequence[Item], console: Console, label: str, processes: int | None
) -> list[Result]:
    """The result for each item, in order. Once the first show that it pays, the rest go to local `processes`.

    By default there is one for each core. Whatever they cannot do, for whatever cause, is done here.
    """
    results: list[Result] = []
    may_share = processes != 1 and not current_process().daemon  # a daemon may have no children
    with threadpool_limits(1), counting(console, label, len(items)) as step:
        while len(results) < len(items):
            results.append(work(items[len(results)]))
            step()
            if len(results) == 1:  # which may have had modules to load
                started = time.thread_time()
            elif may_share and (spent := time.thread_time() - started) >= CHUNK_SECONDS:
                each = spent / (len(results) - 1)
                if each * (len(items) - len(results)) >= WORTH_PROCESSES:
                    from studies.execute.cluster import in_processes

                    may_share, chunk = False, math.ceil(CHUNK_SECONDS / each)
                    with (
                        suppress(BrokenExecutor, OSError),
                        in_processes(work, items[len(results) :], chunk, processes) as shared,
                    ):
                        for result in shared:
                            results.append(result)
                            step()
    return results
