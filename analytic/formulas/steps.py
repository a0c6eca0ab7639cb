"""The steps that a calculation leaves behind it while it is being recorded."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from analytic.formulas.effective.record import SectionTable
    from analytic.formulas.written.expression import Node

Powers = tuple[float, float, float]  # of force, length and time


@dataclass(frozen=True)
class Step:
    """One value of a calculation, in N, mm and s.

    `equation` has all its branches, and is None for a value that is given or that an analysis found. `inputs`
    are the values that were put into it, and `coefficients` names those that are the formula's own. `explain`
    fills in any missing `powers`, the `role`, and in `sources` the step that gave each input.
    """

    symbol: str
    value: Any
    meaning: str = ""
    clause: str = ""
    equation: "Node | None" = None
    inputs: Mapping[Any, Any] = field(default_factory=dict)
    coefficients: tuple[str, ...] = ()
    powers: Powers | None = None
    role: Literal["step", "given", "coefficient", "result"] = "step"
    sources: Mapping[Any, "Step"] = field(default_factory=dict, repr=False)


@dataclass(frozen=True)
class Heading:
    """The start of a part of the calculation, which may be that of an effective `section`."""

    title: str
    section: "SectionTable | None" = None


Entry = Step | Heading
_recording: ContextVar[list[Entry] | None] = ContextVar("recording", default=None)
current = _recording.get  # the list that is being recorded into, or None


@contextmanager
def recording(entries: list[Entry] | None) -> Iterator[None]:
    """Appends the steps of what is calculated meanwhile to `entries`. With None, they are not recorded."""
    token = _recording.set(entries)
    try:
        yield
    finally:
        _recording.reset(token)
