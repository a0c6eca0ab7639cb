"""The workers of one command: local, joined or queued, as its options say."""

from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from typing import TYPE_CHECKING, Self

from rich.console import Console

from studies.core.options import Solving
from studies.core.progress import say

if TYPE_CHECKING:
    from studies.execute.cluster import Cluster


class Workforce:
    """Workers that start when there is first a case to solve, and stop at the end of the `with` block.

    `shells.solved` makes its own. A command that solves in several rounds passes it one, so that the rounds
    share one cluster and wait in a batch queue only once:

        with Workforce(solving, console) as workforce:
            for batch in rounds:
                jobs = shells.plan(batch, {}, console).jobs
                settled.update(shells.solved(batch, jobs, solving, console, workforce))

    With `one_round`, no more workers are started or kept than that round can use.
    """

    def __init__(self, solving: Solving, console: Console, *, one_round: bool = False) -> None:
        self._solving, self._console, self._one_round = solving, console, one_round
        self._stack = ExitStack()
        self._cluster: Cluster | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._cluster = None
        self._stack.close()

    def started(self, cases: int, warm_up: Callable[[], object]) -> "Cluster":
        """The cluster, for a round of so many `cases`."""
        if self._cluster is None:
            self._cluster = self._stack.enter_context(self._chosen(cases, warm_up))
        else:
            say(self._console, f"Cases to solve: {cases}")
        return self._cluster

    def _chosen(self, cases: int, warm_up: Callable[[], object]) -> AbstractContextManager["Cluster"]:
        from studies.execute import cluster

        solving, console = self._solving, self._console
        if solving.scheduler is not None:
            say(console, f"Cases to solve: {cases}, on the workers of {solving.scheduler}")
            return cluster.joined(solving.scheduler)
        if solving.cluster is not None:
            from studies.execute.batch_queue import queued

            file = solving.cluster
            jobs = f"at most {file.jobs} {file.system.name} jobs"
            say(console, f"Cases to solve: {cases}, in {jobs}. Workers in each: {file.cores}")
            return queued(file, console, keep_idle=not self._one_round)
        count = solving.workers or cluster.default_workers()
        count = min(count, cases) if self._one_round else count
        say(console, f"Cases to solve: {cases}. Workers: {count}. A first run also compiles the solver.")
        warm_up()  # fills Numba's cache, so that the workers only load it
        return cluster.local(count)
