"""Tasks, and how a worker runs them. It may have been installed apart from the client, and started by anyone.

A worker reads no file of the client's and writes none: a task comes over the network, and its answer returns.
"""

import ctypes
import faulthandler
import os
import pickle
import platform
import threading
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import cloudpickle
from threadpoolctl import threadpool_limits

from studies.core.errors import cause
from studies.core.libraries import installed

GRACE = 10.0  # s, from the time limit until a task that has not stopped loses its worker
Result = TypeVar("Result")
Work = Callable[[], Any]


class TimeLimitPassed(ValueError):
    """The work was stopped."""


class _Stop(BaseException):
    """Not an `Exception`, so that no solver takes it for a step that failed."""


@dataclass(frozen=True)
class TimeLimit:
    """Wall-clock `seconds` for some work, and the `grace` in which it must then stop, or lose its worker."""

    seconds: float
    grace: float

    @property
    def note(self) -> str:
        return f"stopped at the time limit of {self.seconds:g} s"

    def enforce(self, work: Callable[[], Result]) -> Result:
        """On a worker: the result of `work`, or `TimeLimitPassed` once it has really stopped.

        It runs in a thread of its own, and is stopped by an exception when it next returns to Python, as a
        solver does at each iteration. Work that is stuck in compiled code ends the process.
        """
        outcome: Future[Result] = Future()
        thread = threading.Thread(target=_into, args=(outcome, work), daemon=True)
        with _exit_after(self.seconds + self.grace):
            thread.start()
            thread.join(self.seconds)
            while thread.is_alive():  # more than once, as Python drops an exception that lands in a __del__
                ctypes.pythonapi.PyThreadState_SetAsyncExc(
                    ctypes.c_ulong(thread.ident or 0), ctypes.py_object(_Stop)
                )
                thread.join(1.0)
        if not outcome.done() or isinstance(outcome.exception(), _Stop):
            raise TimeLimitPassed(self.note)
        return outcome.result()


@dataclass(frozen=True, slots=True)
class Task:
    """`work` is sent to a worker. The rest stays with the client, which knows the task by its `tag`.

    If a worker may lack a library that the work needs, `assisted` does that part on the client, and returns
    the work that is left. `limit` is any that the work enforces, so that its worker's end is understood.
    """

    tag: Any
    work: Work
    assisted: Callable[[], Work] | None = None
    limit: TimeLimit | None = None


@dataclass(frozen=True)
class Failure:
    """The answer of a task that raised an error, or lost its worker."""

    note: str
    timed_out: bool = False


def packed(work: Work) -> bytes:
    """For the network, never for a file. The scheduler passes bytes on, where it would unpack an object."""
    return zlib.compress(cloudpickle.dumps(work), 1)


def run(content: bytes) -> Any:
    """The answer of some packed work, which gets one thread."""
    try:
        work = pickle.loads(zlib.decompress(content))
        with threadpool_limits(1):
            return work()
    except Exception as error:
        return Failure(cause(error))


def report_for_work(get_ready: Callable[[], bool]) -> tuple[dict[str, str], bool]:
    """A worker's first task. Gives its libraries, and whether it can do without the client's help."""
    return libraries(), get_ready()


def libraries() -> dict[str, str]:
    """The versions that client and workers should share."""
    return {"Python": ".".join(platform.python_version_tuple()[:2]), **installed()}


def _into(outcome: Future[Result], work: Callable[[], Result]) -> None:
    try:
        outcome.set_result(work())
    except BaseException as error:
        if not outcome.done():
            outcome.set_exception(error)


@contextmanager
def _exit_after(seconds: float) -> Iterator[None]:
    """Ends a worker that runs nothing else and has a nanny to start it again. The watchdog needs no GIL."""
    from distributed import get_worker

    if not (get_worker().nanny and get_worker().state.nthreads == 1):
        yield
        return
    with Path(os.devnull).open("w") as nowhere:
        faulthandler.dump_traceback_later(seconds, exit=True, file=nowhere)
        try:
            yield
        finally:
            faulthandler.cancel_dump_traceback_later()
