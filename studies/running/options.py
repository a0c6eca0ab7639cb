"""The options that the commands share. This module imports nothing heavy, so that `--help` is quick."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args

from studies.running.errors import RunError

Units = Literal["si", "us"]
Mesh = Literal["coarse", "normal", "fine"]


@dataclass(frozen=True)
class Solving:
    """The mesh, and who solves it: `workers` local processes, or the cluster of a running `scheduler`."""

    mesh: Mesh = "normal"
    workers: int | None = None
    scheduler: str | None = None
    cluster: Path | None = None
    time_limit: float | None = None

    def __post_init__(self) -> None:
        _require_choice("mesh", self.mesh, get_args(Mesh))
        if self.workers is not None and not (isinstance(self.workers, int) and self.workers >= 1):
            raise RunError(f"workers must be a whole number of at least 1, not {self.workers!r}")
        if self.scheduler is not None and not self.scheduler.strip():
            raise RunError("the scheduler's address is empty")
        if self.workers is not None and self.scheduler is not None:
            raise RunError("give workers or a scheduler, not both: a running cluster has its own workers")


def require_units(units: str) -> None:
    _require_choice("units", units, get_args(Units))


def _require_choice(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise RunError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
