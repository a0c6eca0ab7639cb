"""The options that the commands share. This module imports nothing heavy, so that `--help` is quick."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args

from studies.core.errors import RunError

Units = Literal["si", "us"]
Mesh = Literal["coarse", "normal", "fine"]
Field = Literal["plastic-strain", "stress", "displacement"]  # what the colours of a 3D view show
_LONGEST = 1_000_000  # s


@dataclass(frozen=True)
class BatchSystem:
    """The commands that `submit` a job, `cancel` one, and give a `listing` of the user's unfinished ones."""

    name: str
    submit: str
    cancel: str
    listing: tuple[str, ...]


@dataclass(frozen=True)
class Certificates:
    """PEM files, at the same paths on every node."""

    ca: Path
    certificate: Path
    key: Path


@dataclass(frozen=True)
class ClusterFile:
    """`cores`, `memory` (bytes) and `walltime` are each job's. Times are in seconds."""

    path: Path
    system: BatchSystem
    jobs: int
    cores: int
    memory: int
    walltime: float
    queue: str
    account: str
    directives: tuple[str, ...]
    omit: tuple[str, ...]
    setup: tuple[str, ...]
    python: str
    logs: Path | None
    wait: float
    interface: str
    login_interface: str
    port: int
    tls: bool | Certificates


@dataclass(frozen=True)
class Solving:
    """The mesh, who solves it, and the `time_limit` for each case, in seconds.

    Give `workers` for local processes, a running `scheduler`, or a `cluster` file for batch jobs.
    """

    mesh: Mesh = "normal"
    workers: int | None = None
    scheduler: str | None = None
    cluster: ClusterFile | None = None
    time_limit: float | None = None

    def __post_init__(self) -> None:
        _require_choice("mesh", self.mesh, get_args(Mesh))
        if self.workers is not None and not (isinstance(self.workers, int) and self.workers >= 1):
            raise RunError(f"workers must be a whole number of at least 1, not {self.workers!r}")
        if self.scheduler is not None and not self.scheduler.strip():
            raise RunError("the scheduler's address is empty")
        if self.workers is not None and self.scheduler is not None:
            raise RunError("give workers or a scheduler, not both: a running cluster has its own workers")
        if self.time_limit is not None and not _is_time(self.time_limit):
            raise RunError(
                f"time_limit must be above 0 and at most {_LONGEST} seconds, not {self.time_limit!r}"
            )
        if self.cluster is not None and (self.workers is not None or self.scheduler is not None):
            raise RunError(
                "give a cluster file without workers or a scheduler: it says what workers to start"
            )


def require_units(units: str) -> None:
    _require_choice("units", units, get_args(Units))


def _is_time(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 < value <= _LONGEST


def _require_choice(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise RunError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def several(given: str | Sequence[str]) -> tuple[str, ...]:
    """An option that takes one name or pattern, or a list of them."""
    return (given,) if isinstance(given, str) else tuple(given)
