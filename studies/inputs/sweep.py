"""A sweep: a family of specimens over ranges of dimensions or ratios. Values are in N, mm, MPa and s."""

import hashlib
import itertools
import json
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from analytic.formulas.formula import Formula
from studies.core.options import Mesh
from studies.core.specimen import Specimen
from studies.core.units import RATIO, Kind
from studies.inputs import limits
from studies.inputs.columns import COLUMNS
from studies.inputs.entry import Entry
from studies.inputs.fields import spelling
from studies.inputs.ratios import as_columns
from studies.inputs.specimens import Setting, read_specimen

Point = tuple[float, ...]
"""A value for each axis."""

SHELL, PLATE = "shell", "plate"


@dataclass(frozen=True)
class Axis:
    """A swept column or ratio. `levels` are those of a grid."""

    name: str
    low: float
    high: float
    log: bool = False
    levels: tuple[float, ...] = ()

    @property
    def kind(self) -> Kind:
        return RATIO if "/" in self.name else COLUMNS[spelling(self.name)].kinds[0]

    def at(self, shares: Iterable[float]) -> tuple[float, ...]:
        """The values at these shares of the range, rounded so that every machine gets the same."""
        low, high = self.low, self.high
        values = (low * (high / low) ** x if self.log else low + (high - low) * x for x in shares)
        return tuple(float(f"{value:.9g}") for value in values)

    def spaced(self, count: int) -> tuple[float, ...]:
        return self.at(np.linspace(0, 1, count))


@dataclass(frozen=True)
class Sample:
    """A point of a sweep with its specimen, or with the `cause` that makes it impossible."""

    id: str
    point: Point
    specimen: Specimen | None
    cause: str = ""


@dataclass(frozen=True)
class Sweep:
    """`points` counts a Sobol sample, and is None for a grid. `refine` more go near the boundaries.

    The `quantity` of each of the `formulas` is set `against` the shell, the exact plate or another formula.
    """

    name: str
    axes: tuple[Axis, ...]
    fixed: Mapping[str, Any]
    setting: Setting
    title: str = ""
    points: int | None = None
    refine: int = 0
    quantity: str = "peak"
    against: str = SHELL
    formulas: tuple[str, ...] = ()

    @cached_property
    def samples(self) -> tuple[Sample, ...]:
        """The first sample. Neither its points nor their ids depend on the order of the axes."""
        axes = sorted(self.axes, key=lambda axis: axis.name)
        rows = (
            itertools.product(*(a.levels for a in axes)) if self.points is None else _sobol(axes, self.points)
        )
        order = [axes.index(axis) for axis in self.axes]
        return tuple(
            self.sample(f"{self.name}-{number:03}", tuple(row[index] for index in order))
            for number, row in enumerate(rows, 1)
        )

    def added(self, points: Sequence[Mapping[str, float]]) -> tuple[Sample, ...]:
        """The samples at points that were added near the boundaries."""
        return tuple(
            self.sample(f"{self.name}-added-{number:03}", tuple(point[axis.name] for axis in self.axes))
            for number, point in enumerate(points, 1)
        )

    def named(self, point: Point) -> dict[str, float]:
        return {axis.name: float(value) for axis, value in zip(self.axes, point, strict=True)}

    def entry(self, id: str, point: Point) -> Entry:
        """The point as a row of a table. Raises `Undetermined` if the ratios do not settle one."""
        values = as_columns({**self.fixed, **self.named(point)})
        entry = Entry("", [], values=values | {"id": id, "group": self.name})
        for name in values.keys() - self.fixed.keys():
            least = 0 if COLUMNS[spelling(name)].zero else limits.SMALLEST
            if not least <= values[name] <= limits.LARGEST:
                entry.blame(name, f"the ratios give a {name} of {values[name]:.4g}")
        return entry

    def sample(self, id: str, point: Point) -> Sample:
        try:
            entry = self.entry(id, point)
        except ValueError as error:
            return Sample(id, point, None, str(error))
        specimen = None if entry.faults else read_specimen(entry, self.setting)
        if entry.faults or not isinstance(specimen, Specimen):
            return Sample(id, point, None, entry.faults[0].cause if entry.faults else "it has no section")
        return Sample(id, point, specimen)

    @property
    def fingerprint(self) -> str:
        """The same for sweeps over the same space, however they are sampled or judged."""
        space = self.name, self.fixed, {axis.name: (axis.low, axis.high) for axis in self.axes}
        return hashlib.sha256(json.dumps(space, sort_keys=True).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class MapPlan:
    """A study's sweeps, and how they are judged. `formulas` are the file's own that serve only its maps.

    `given` are the study's other specimens.
    """

    sweeps: tuple[Sweep, ...]
    tolerance: float = 0.1
    bias: bool = True
    mesh: Mesh = "normal"
    formulas: tuple[Formula, ...] = ()
    given: tuple[Specimen, ...] = field(default=(), repr=False)


def _sobol(axes: Sequence[Axis], count: int) -> list[Point]:
    """Unscrambled, so that there is no seed, and a larger sample keeps every point of a smaller one."""
    from scipy.stats import qmc

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that a power of two is best balanced
        shares = qmc.Sobol(len(axes), scramble=False).random(count)
    return list(zip(*(axis.at(column) for axis, column in zip(axes, shares.T, strict=True)), strict=True))
