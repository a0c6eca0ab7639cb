"""The workers: a local Dask cluster of our own, or a running one that the user names."""

import logging
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from importlib.machinery import ModuleSpec
from multiprocessing import resource_tracker

import dask
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster
from distributed.comm import get_address_host
from distributed.system import MEMORY_LIMIT

from studies.running.errors import RunError

_MEMORY_PER_WORKER = 2**30
_THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
    "RAYON_NUM_THREADS",
)
_SETTINGS = {
    # Dask's eager trimming would hand every work array back to the system, to be paged in again.
    "distributed.nanny.pre-spawn-environ": dict.fromkeys(_THREAD_LIMITS, 1)
    | {"MALLOC_TRIM_THRESHOLD_": None},
    # A case that kills its worker gets a second one, in case the first died of something else.
    "distributed.scheduler.allowed-failures": 1,
    # A long factorisation delays heartbeats, and the nanny sees a real death anyway.
    "distributed.scheduler.worker-ttl": None,
    "distributed.worker.profile.enabled": False,
    "distributed.worker.multiprocessing-method": "spawn",
}
# Ctrl-C reaches every process in the terminal. The client alone answers it, and stops the workers.
_IGNORE_INTERRUPT = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\n"


def default_workers() -> int:
    """One for each core that we may use, as far as memory allows."""
    return max(1, min(CPU_COUNT, MEMORY_LIMIT // _MEMORY_PER_WORKER))


@contextmanager
def local(workers: int) -> Iterator[Client]:
    """Single-threaded worker processes that listen on loopback only."""
    with (
        dask.config.set(_SETTINGS),
        _environment_restored(),
        _main_script_hidden(),
        _quiet(),
        ExitStack() as stack,
    ):
        with _interrupt_held():
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                processes=True,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                memory_limit=0,  # a factorisation cannot spill, so pausing a worker would only hang the run
                silence_logs=logging.CRITICAL,
                preload=[_IGNORE_INTERRUPT],
            )
            stack.enter_context(cluster)
            client = stack.enter_context(Client(cluster, set_as_default=False))
        yield client


@contextmanager
def joined(address: str, warm_up: Callable[[], object]) -> Iterator[Client]:
    """A client of a running scheduler. Closing it leaves the cluster up."""
    with _quiet():
        try:
            client = Client(address, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise RunError(f"cannot join a Dask scheduler at {address}: {error}") from None
        with client:
            _warm_each_host(client, warm_up)
            yield client


def _warm_each_host(client: Client, warm_up: Callable[[], object]) -> None:
    """One worker on each host compiles for the rest. If that fails, the cases will say why."""
    workers = {get_address_host(worker): worker for worker in client.nthreads()}.values()
    futures = [client.submit(warm_up, workers=[one], allow_other_workers=True, pure=False) for one in workers]
    for future in futures:
        with suppress(CancelledError, OSError):
            future.exception()


@contextmanager
def _interrupt_held() -> Iterator[None]:
    """Holds Ctrl-C back while workers start, which it would kill with a page of tracebacks each.

    They inherit the signal mask. Python's resource tracker clears that mask as it starts, so it goes first.
    """
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        yield
        return
    resource_tracker.ensure_running()
    pressed: list[int] = []
    handler = signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler)
    if pressed:
        signal.raise_signal(signal.SIGINT)


@contextmanager
def _environment_restored() -> Iterator[None]:
    """Dask passes settings to its workers through our own environment, and leaves them there."""
    before = {name: os.environ.get(name) for name in (*_THREAD_LIMITS, "PYTHONHASHSEED")}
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
def _quiet() -> Iterator[None]:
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
