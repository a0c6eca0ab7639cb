"""A sweep: a family of specimens over ranges of dimensions or ratios. Values are in N, mm, MPa and s."""

import hashlib
import itertools
import json
import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from analytic.formulas.formula import Formula
from analytic.member import Member
from analytic.sections.shapes import SHAPES
from studies.core.options import Mesh
from studies.core.specimen import Specimen
from studies.core.units import RATIO, Kind
from studies.inputs import limits
from studies.inputs.columns import COLUMNS
from studies.inputs.entry import Entry
from studies.inputs.fields import spelling
from studies.inputs.ratios import SLENDERNESS, Undetermined, as_columns, measure
from studies.inputs.specimens import Setting, read_specimen

Point = tuple[float, ...]
"""A value for each axis."""

SHELL, PLATE = "shell", "plate"
NO_HOLES = "no holes"

_FIRST_LENGTH = 3000.0  # mm, from which the length for a KL/r is sought: ample for any hole or pin
_MOST_TRIALS = 12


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
    With a `baseline` of `NO_HOLES`, each side is first divided by its own value without the member's holes.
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
    baseline: str = ""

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

    def baselines(self, samples: Iterable[Sample]) -> dict[str, Sample]:
        """By each possible sample's id, its member with no holes. Those that are then the same share one."""
        found: dict[str, Sample] = {}
        distinct: dict[Member, Sample] = {}
        for sample in samples:
            if self.baseline and sample.specimen:
                if (member := without_holes(sample.specimen.member)) not in distinct:
                    id = f"{self.name}-no-holes-{len(distinct) + 1:03}"
                    plain = replace(sample.specimen, id=id, member=member, tested={})
                    distinct[member] = Sample(id, sample.point, plain)
                found[sample.id] = distinct[member]
        return found

    def named(self, point: Point) -> dict[str, float]:
        return {axis.name: float(value) for axis, value in zip(self.axes, point, strict=True)}

    def entry(self, id: str, point: Point) -> Entry:
        """The point as a row of a table. Raises `Undetermined` if the ratios do not settle one."""
        given = {**self.fixed, **self.named(point)}
        if (slenderness := given.pop(SLENDERNESS, None)) is not None:
            given["length"] = self._length_for(slenderness, given)
        return self._entry(id, given)

    def _entry(self, id: str, given: Mapping[str, Any]) -> Entry:
        try:
            values = as_columns(given)
        except Undetermined:
            if not (sizes := self._section_sizes(given)):
                raise
            values = as_columns(given, sizes)
        entry = Entry("", [], values=values | {"id": id, "group": self.name})
        for name in values.keys() - self.fixed.keys():
            column = COLUMNS[spelling(name)]
            least = -limits.LARGEST if column.signed else 0 if column.zero else limits.SMALLEST
            if not least <= values[name] <= limits.LARGEST:
                entry.blame(name, f"the ratios give a {name} of {values[name]:.4g}")
        return entry

    def _member(self, entry: Entry) -> Member | None:
        specimen = None if entry.faults else read_specimen(entry, self.setting)
        return specimen.member if isinstance(specimen, Specimen) else None

    def _section_sizes(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Those that a designation or a drawing settles, so that ratios can speak of them too."""
        if spelling(given.get("section", "c")) in map(spelling, SHAPES):
            return {}
        sheet = {name: given[name] for name in ("section", "thickness", "radius") if name in given}
        member = self._member(Entry("", [], values={"id": "any", "test": "stub", "fy": 350.0, **sheet}))
        if member is None:
            return {}
        section, part = member.section, member.section.parts[0]
        sizes = {**next(iter(section.dimensions), {}), "section": section.kind, "thickness": part.thickness}
        if part.radius is None:  # a drawing leaves it open
            sizes.pop("radius", None)
        return sizes

    def _length_for(self, slenderness: float, given: Mapping[str, Any]) -> float:
        """By the secant method, whose first step is exact unless there are pin offsets or braces."""
        if "length" in given:
            raise Undetermined(f"too much is given: {SLENDERNESS} settles the length; take one out")
        length, earlier = _FIRST_LENGTH, (0.0, 0.0)
        for _ in range(_MOST_TRIALS):
            if (member := self._member(self._entry("any", {**given, "length": length}))) is None:
                return length  # and its entry then shows what is wrong
            if (found := measure(SLENDERNESS, member)) is None:
                raise Undetermined(f'{SLENDERNESS} is that of test = "column"; give this test a length')
            if math.isclose(found, slenderness, rel_tol=1e-9):
                return length
            if (slope := (found - earlier[1]) / (length - earlier[0])) <= 0:
                break
            earlier, length = (length, found), float(f"{length + (slenderness - found) / slope:.11g}")
            if length <= 0 or length == earlier[0]:
                break
        raise Undetermined(f"no length gives {SLENDERNESS} = {slenderness:.4g} with these pins and braces")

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


def without_holes(member: Member) -> Member:
    return member.with_inputs(hole_depth=None)


def _sobol(axes: Sequence[Axis], count: int) -> list[Point]:
    """Unscrambled, so that there is no seed, and a larger sample keeps every point of a smaller one."""
    from scipy.stats import qmc

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that a power of two is best balanced
        shares = qmc.Sobol(len(axes), scramble=False).random(count)
    return list(zip(*(axis.at(column) for axis, column in zip(axes, shares.T, strict=True)), strict=True))
