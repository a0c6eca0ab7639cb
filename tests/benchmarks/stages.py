"""A whole `run`, timed in its stages. The benchmarks of workers and of many cases share it."""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from multiprocessing import get_context
from unittest.mock import patch

from studies import api
from studies.run import shells


@dataclass(frozen=True)
class Stage:
    """Wall-clock seconds, the client's own processor seconds, and the most MB that it has held so far."""

    wall: float
    client: float
    memory: float


def staged_run(study, out, **options):
    """The results table, and the `Stage` of each name, with that of the `whole` run."""
    marks = {}

    def mark(name):
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        marks[name] = Stage(time.perf_counter(), time.process_time(), peak)

    def solved(*arguments, solved=shells.solved):
        mark("planning")
        yield from solved(*arguments)
        mark("solving")

    mark("start")
    with patch.object(shells, "solved", solved):
        table = api.run(study, out=out, progress=False, **options)
    mark("report")
    if (table.loc[table["method"] == "shell", "status"] == "failed").any():
        raise RuntimeError("a case failed, so the times mean nothing")
    stages = {name: _between(marks[last], marks[name]) for last, name in pairwise(marks)}
    return table, stages | {"whole": _between(marks["start"], marks["report"])}


def in_a_new_process(measure, *arguments):
    """So that each run has its own peak of memory, and gains nothing from the caches of the last."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(measure, *arguments).result()


def show(title, stages, cases):
    print(f"{title:<14}{'wall (s)':>10}{'client CPU, each case (ms)':>28}{'client peak (MB)':>18}")
    for name, stage in stages.items():
        print(f"  {name:<12}{stage.wall:>10.1f}{1000 * stage.client / cases:>28.1f}{stage.memory:>18.0f}")


def _between(start, end):
    return Stage(end.wall - start.wall, end.client - start.client, end.memory)
