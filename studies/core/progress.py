"""Progress and messages, on standard error."""

import re
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_LOG_SECONDS = 10.0


def printable(text: str) -> str:
    """Text without the control characters by which an id or a note could drive a terminal."""
    return _CONTROL.sub(" ", text)


def console(*, stderr: bool = True, quiet: bool = False) -> Console:
    """A console that prints text as it is, never as Rich markup."""
    return Console(stderr=stderr, quiet=quiet, markup=False, emoji=False, highlight=False)


def say(where: Console, text: str, style: str | None = None) -> None:
    where.print(printable(text), style=style, soft_wrap=True)


def warn(where: Console, text: str) -> None:
    """What the user must hear of. With a quiet console, as from Python, it is a warning."""
    if where.quiet:
        warnings.warn(text, stacklevel=2)
    say(where, text, "yellow")


@contextmanager
def counting(where: Console, label: str, total: int) -> Iterator[Callable[[], None]]:
    """A function to call after each step. It moves a bar, or in a log writes a line now and then."""
    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    live = where.is_terminal and not where.quiet
    bar = Progress(*columns, console=where, transient=True, disable=not live, redirect_stdout=False)
    task, logged = bar.add_task(label, total=total), time.monotonic()

    def step() -> None:
        nonlocal logged
        bar.advance(task)
        if not live and time.monotonic() - logged >= _LOG_SECONDS:
            logged = time.monotonic()
            say(where, f"{label}: {bar.tasks[0].completed:.0f} of {total}")

    with bar:
        yield step
