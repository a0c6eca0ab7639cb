"""The workers: a local Dask cluster of our own, or a running one that the user names."""

import gc
import logging
import math
import os
import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from importlib.machinery import ModuleSpec
from multiprocessing import get_context
from typing import Any

import dask
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster
from distributed.system import MEMORY_LIMIT

from studies.core.errors import RunError
from studies.execute.interrupts import end_with_parent, interrupt_held

THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
    "RAYON_NUM_THREADS",
)
_NO_DIAGNOSTICS = {
    "distributed.admin.low-level-log-length": 0,  # or 1,000 messages to each worker are kept, models and all
    "distributed.admin.tick.interval": "500ms",  # or each process wakes 50 times a second
    "distributed.admin.system-monitor.interval": "5s",
    "distributed.worker.profile.enabled": False,
}
SCHEDULER_SETTINGS = {
    **_NO_DIAGNOSTICS,
    # The dispatcher hears of a death at once, and itself decides whether to try the case again.
    "distributed.scheduler.allowed-failures": 0,
    # A long factorisation delays heartbeats, and the nanny sees a real death anyway.
    "distributed.scheduler.worker-ttl": None,
    "distributed.scheduler.work-stealing": False,  # each case is sent to a named worker
}
WORKER_SETTINGS = {
    **_NO_DIAGNOSTICS,
    # Dask's eager trimming would hand every work array back to the system, to be paged in again.
    "distributed.nanny.pre-spawn-environ": {"MALLOC_TRIM_THRESHOLD_": None},
    "distributed.worker.multiprocessing-method": "spawn",
}
# Dask serves HTTP even with no dashboard, and by default on every interface.
HTTP_ADDRESS = "127.0.0.1:0"
_LOOPBACK = "127.0.0.1"
_MEMORY_PER_WORKER = 2**30
_MOST_PROCESSES = 61 if sys.platform == "win32" else sys.maxsize  # in one pool
_RESTART_SECONDS = 300.0
# Ctrl-C reaches every process in the terminal. The client alone answers it, and stops the workers.
_IGNORE_INTERRUPT = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\n"
_TLS_ADVICE = (
    "a tls:// address needs DASK_DISTRIBUTED__COMM__TLS__CA_FILE, DASK_DISTRIBUTED__COMM__TLS__CLIENT__CERT "
    "and DASK_DISTRIBUTED__COMM__TLS__CLIENT__KEY to name the cluster's certificates"
)


@dataclass(eq=False)
class Cluster:
    """Started workers. A run gives up after `patience` seconds with none. `compiled` holds hosts."""

    client: Client
    patience: float = math.inf
    compiled: set[str] = field(default_factory=set)

    def tend(self, workers: Collection[str], busy: Collection[str], unfinished: int) -> Collection[str]:
        """Called twice a second while there are `unfinished` cases. Gives the workers that may take one."""
        return workers

    def absence(self) -> str:
        """Why there may be no worker."""
        return "none is connected to the scheduler"


def default_workers() -> int:
    """One for each core that we may use, as far as memory allows."""
    return max(1, min(CPU_COUNT, MEMORY_LIMIT // _MEMORY_PER_WORKER))


@contextmanager
def local(workers: int) -> Iterator[Cluster]:
    """Single-threaded worker processes that listen on loopback only."""
    with (
        dask.config.set(SCHEDULER_SETTINGS | WORKER_SETTINGS),
        _one_thread_each(),
        _main_script_hidden(),
        quiet(),
        ExitStack() as stack,
    ):
        with interrupt_held():  # it would kill starting workers, with a page of tracebacks each
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                processes=True,
                host=_LOOPBACK,
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": HTTP_ADDRESS},
                memory_limit=0,  # a factorisation cannot spill, so pausing a worker would only hang the run
                silence_logs=logging.CRITICAL,
                preload=[_IGNORE_INTERRUPT],
            )
            stack.enter_context(cluster)
            client = stack.enter_context(Client(cluster, set_as_default=False))
        yield Cluster(client, _RESTART_SECONDS)


@contextmanager
def in_processes(
    work: Callable[[Any], Any], items: Sequence[Any], chunk: int, processes: int | None
) -> Iterator[Iterator[Any]]:
    """The results of light work, in order, from plain processes that open no port. None, with one core."""
    if (count := min(processes or default_workers(), _MOST_PROCESSES)) == 1:
        yield iter(())
        return
    pool = ProcessPoolExecutor(count, get_context("spawn"), initializer=end_with_parent)
    try:
        with _one_thread_each(), _main_script_hidden(), interrupt_held():
            results = pool.map(work, items, chunksize=chunk)
        yield results
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def joined(address: str) -> Iterator[Cluster]:
    """A client of a running scheduler, with the certificates that Dask's settings name. It stays up."""
    gc.collect()  # a client that failed to join would hang the new one's thread, if it were collected there
    with quiet():
        try:
            with dask.config.set(_NO_DIAGNOSTICS):
                client = Client(address, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            advice = f"; {_TLS_ADVICE}" if address.startswith("tls://") else ""
            raise RunError(f"cannot join a Dask scheduler at {address}: {error}{advice}") from None
        with client:
            yield Cluster(client)


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """Workers inherit our own environment. Dask too passes settings through it, and leaves them there."""
    before = {name: os.environ.get(name) for name in (*THREAD_LIMITS, "PYTHONHASHSEED")}
    os.environ.update(dict.fromkeys(THREAD_LIMITS, "1"))
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value


@contextmanager
def _main_script_hidden() -> Iterator[None]:
    """Keeps workers from running the user's script again, so that it needs no `__main__` guard.

    A spawned process imports its parent's main module, unless that module's spec is named "__main__".
    """
    main = sys.modules["__main__"]
    spec = getattr(main, "__spec__", None)
    main.__spec__ = ModuleSpec("__main__", None)
    try:
        yield
    finally:
        main.__spec__ = spec


@contextmanager
def quiet() -> Iterator[None]:
    """Dask logs a traceback for each lost worker or closed connection; the results table reports ours."""
    levels = {
        logger: logger.level for logger in map(logging.getLogger, ("distributed", "distributed.client"))
    }
    for logger in levels:
        logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)
