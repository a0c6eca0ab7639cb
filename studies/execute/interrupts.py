"""Signals: when they would leave workers or jobs behind, and when a library would take them over."""

import ctypes
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing import parent_process, resource_tracker
from multiprocessing.process import BaseProcess
from typing import cast
from unittest.mock import patch


@contextmanager
def interrupt_held() -> Iterator[None]:
    """Holds Ctrl-C back until the end, from us and from the threads and processes started meanwhile.

    They inherit the signal mask. Python's resource tracker clears that mask as it starts, so it goes first.
    """
    if not _can_handle_signals():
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
def termination_as_interrupt() -> Iterator[None]:
    """Makes `kill` and a closed terminal act as Ctrl-C does. A signal that `nohup` ignores stays ignored."""
    if not _can_handle_signals():
        yield
        return
    fatal = [one for one in (signal.SIGTERM, signal.SIGHUP) if signal.getsignal(one) == signal.SIG_DFL]
    for one in fatal:
        signal.signal(one, _interrupt)
    try:
        yield
    finally:
        for one in fatal:
            signal.signal(one, signal.SIG_DFL)


@contextmanager
def handlers_kept() -> Iterator[None]:
    """Ignores attempts to set a signal's handler. Undoing them is not enough, as in a thread they raise."""
    with patch.object(signal, "signal", lambda number, _: signal.getsignal(number)):
        yield


@contextmanager
def handlers_restored() -> Iterator[None]:
    """Undoes what compiled code does, unknown to Python, to the signals that end a process.

    gmsh resets them as it starts. A run under `nohup` would then end with its terminal, and any run would
    end, without a word, at its first write to a worker that has gone. Python's C calls work in any thread.
    """
    if sys.platform == "win32":
        yield
        return
    handler, number = ctypes.c_void_p, ctypes.c_int
    get = ctypes.PYFUNCTYPE(handler, number)(("PyOS_getsig", ctypes.pythonapi))
    put = ctypes.PYFUNCTYPE(handler, number, handler)(("PyOS_setsig", ctypes.pythonapi))
    before = {one: get(one) for one in (signal.SIGHUP, signal.SIGPIPE, signal.SIGTERM)}
    try:
        yield
    finally:
        for one, was in before.items():
            if get(one) != was:
                put(one, was)


def end_with_parent() -> None:
    """For a process of a pool, which would otherwise wait for ever if its parent were killed."""

    def watch() -> None:
        cast(BaseProcess, parent_process()).join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _interrupt(*_: object) -> None:
    handler = signal.getsignal(signal.SIGINT)  # which may be holding interrupts back
    (handler if callable(handler) else signal.default_int_handler)(signal.SIGINT, None)


def _can_handle_signals() -> bool:
    return sys.platform != "win32" and threading.current_thread() is threading.main_thread()
