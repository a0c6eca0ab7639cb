"""Stopping a case that takes too long, from outside the solver."""

import ctypes
import faulthandler
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")
GRACE = 10.0  # s


class TimeLimitPassed(ValueError):
    """The case was stopped."""


class _Stop(BaseException):
    """Not an `Exception`, so that no solver takes it for a step that failed."""


@dataclass(frozen=True)
class TimeLimit:
    """Wall-clock `seconds` for one case, and the `grace` in which it must then stop, or lose its worker."""

    seconds: float
    grace: float

    @property
    def note(self) -> str:
        return f"stopped at the time limit of {self.seconds:g} s"

    def enforce(self, work: Callable[[], Result], *, may_exit: bool) -> Result:
        """The result of `work`, or `TimeLimitPassed` once it has really stopped.

        It runs in a thread of its own, and is stopped by an exception when it next returns to Python, as a
        solver does at each iteration. With `may_exit`, work that is stuck in compiled code ends the process.
        """
        outcome: Future[Result] = Future()
        thread = threading.Thread(target=_into, args=(outcome, work), daemon=True)
        with _exit_after(self.seconds + self.grace if may_exit else None):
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


def _into(outcome: Future[Result], work: Callable[[], Result]) -> None:
    try:
        outcome.set_result(work())
    except BaseException as error:
        if not outcome.done():
            outcome.set_exception(error)


@contextmanager
def _exit_after(seconds: float | None) -> Iterator[None]:
    """The fault handler's watchdog needs no GIL, which a long factorisation holds."""
    if seconds is None:
        yield
        return
    with Path(os.devnull).open("w") as nowhere:
        faulthandler.dump_traceback_later(seconds, exit=True, file=nowhere)
        try:
            yield
        finally:
            faulthandler.cancel_dump_traceback_later()
