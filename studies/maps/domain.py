"""What is known of a sweep before anything is solved: its grid, its formulas, and the like tests."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from analytic.formulas.formula import CriticalLoads
from analytic.member import Member
from studies.core.errors import RunError
from studies.core.specimen import Specimen
from studies.inputs.columns import TESTED
from studies.inputs.ratios import measure
from studies.inputs.sweep import SHELL, Axis, MapPlan, Point, Sample, Sweep
from studies.maps.formulas import Evaluation, MappedFormula
from studies.maps.map_file import Box, GridAxis
from studies.run import objections
from studies.run.families import family_of
from studies.run.shell_record import ShellRecord, Uncertainty, shipped
from studies.store.shell_record import Family, Programme

# By the number of axes: the nodes along each of the two that are drawn, and along each of the others.
# A node costs a millisecond a formula, so there are a few thousand in all.
_NODES = {1: (101, 0), 2: (41, 0), 3: (25, 5), 4: (19, 3), 5: (13, 3), 6: (9, 3)}
_SLACK = 0.02  # on the tested range, since a measured size differs this much from its nominal one
_ANY_LOADS = CriticalLoads(1e6, 1e6, 1e6)  # where only the limits of a formula are wanted


@dataclass(frozen=True)
class Grid:
    """The regular nodes at which a map is shaded."""

    axes: tuple[Axis, ...]

    @cached_property
    def scales(self) -> tuple[GridAxis, ...]:
        drawn, sliced = _NODES[len(self.axes)]
        return tuple(
            GridAxis(axis.name, axis.log, axis.spaced(drawn if index < 2 else sliced))
            for index, axis in enumerate(self.axes)
        )

    @cached_property
    def points(self) -> list[Point]:
        return list(itertools.product(*(scale.values for scale in self.scales)))

    @cached_property
    def nodes(self) -> np.ndarray:
        return self.unit(self.points)

    def unit(self, points: Sequence[Point]) -> np.ndarray:
        """Points on the unit cube. An axis that stays above zero is logarithmic, for power laws."""
        x = np.array(points, dtype=float).reshape(-1, len(self.axes))
        for column, axis in zip(x.T, self.axes, strict=True):
            if axis.low > 0:
                column[:] = np.log(np.maximum(column / axis.low, 1e-3)) / np.log(axis.high / axis.low)
            else:
                column[:] = (column - axis.low) / (axis.high - axis.low)
        return x

    def largest_box(self, good: np.ndarray) -> Box | None:
        """The ranges of the box with the most nodes, all of them `good`, that is at least a cell wide."""
        mask = good.reshape([len(scale.values) for scale in self.scales])
        best = max(_boxes(mask), key=lambda box: np.prod([j - i + 1 for i, j in box]), default=None)
        if best is None:
            return None
        return tuple((s.values[i], s.values[j]) for s, (i, j) in zip(self.scales, best, strict=True))


def _boxes(mask: np.ndarray) -> Iterator[tuple[tuple[int, int], ...]]:
    """First and last indices of true boxes: for each range on the later axes, the longest on the first."""
    if mask.ndim == 1:
        starts, ends = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2).T
        if len(starts) and (ends - starts).max() > 1:
            longest = np.argmax(ends - starts)
            yield ((int(starts[longest]), int(ends[longest]) - 1),)
        return
    for first in range(mask.shape[-1]):
        common = mask[..., first]
        for last in range(first + 1, mask.shape[-1]):
            if not (common := common & mask[..., last]).any():
                break
            yield from ((*box, (first, last)) for box in _boxes(common))


@dataclass(frozen=True)
class Domain:
    """One sweep of a plan, with the formulas that are mapped over it, and the shell's record."""

    plan: MapPlan
    sweep: Sweep
    formulas: Sequence[MappedFormula]
    record: ShellRecord = field(default_factory=shipped)

    @cached_property
    def grid(self) -> Grid:
        return Grid(self.sweep.axes)

    @property
    def uses_shell(self) -> bool:
        return self.sweep.against == SHELL

    @cached_property
    def family(self) -> Family:
        """That of most of its samples, which is all of them unless a feature comes and goes."""
        return Counter(family_of(one, self.sweep.quantity) for one in self._sampled).most_common(1)[0][0]

    @cached_property
    def shell_error(self) -> Uncertainty:
        """Of the family, within its tested range if any sample is."""
        like = (one for one in self._sampled if family_of(one, self.sweep.quantity) == self.family)
        return min(map(self.uncertainty, like), key=lambda one: one.bias_error)

    @property
    def bias(self) -> float:
        return self.shell_error.bias if self.uses_shell and self.plan.bias else 1.0

    def uncertainty(self, member: Member) -> Uncertainty:
        """The record is of strengths, and says nothing of a strength over its baseline."""
        found = self.record.uncertainty(member, self.sweep.quantity)
        return Uncertainty(found.family) if self.sweep.baseline else found

    @cached_property
    def uncertainties(self) -> list[Uncertainty | None]:
        """Of the shell at each node."""
        return [self.uncertainty(one) if one and self.uses_shell else None for one in self.members]

    @cached_property
    def first_samples(self) -> tuple[Sample, ...]:
        """The study's specimens whose group names the sweep, and then the sweep's own."""
        joined, name, test = [], self.sweep.name, self.sweep.fixed["test"]
        for one in (one for one in self.plan.given if one.group == name):
            if (point := self._point_of(one.member)) is None or one.member.test != test:
                needs = ", ".join(axis.name for axis in self.sweep.axes)
                raise RunError(
                    f"{one.id} joins sweep {name} by its group, so it must be a {test} test and have {needs}"
                )
            joined.append(Sample(one.id, point, one))
        return (*joined, *self.sweep.samples)

    @cached_property
    def members(self) -> list[Member | None]:
        """The member at each node, where one is possible."""
        specimens = (self.sweep.sample("node", point).specimen for point in self.grid.points)
        return [specimen.member if specimen else None for specimen in specimens]

    @cached_property
    def at_nodes(self) -> dict[str, list[Evaluation]]:
        """Each formula at each node, by the formula's id."""
        found: dict[str, list[Evaluation]] = {one.formula.id: [] for one in self.formulas}
        for member in self.members:  # node by node, so that the formulas share each section's cached working
            last = None
            for one in self.formulas:
                last = one.evaluate(member, _ANY_LOADS if self.is_interpolated(one) else None, last, {})
                found[one.formula.id].append(last)
        return found

    def is_interpolated(self, mapped: MappedFormula) -> bool:
        """Where a formula needs a strip or shell analysis, one at every node would cost too much."""
        return self.uses_shell and (
            mapped.formula.uses_critical_loads or bool(mapped.formula.shell_quantities)
        )

    @cached_property
    def tests(self) -> list[tuple[Specimen, Point]]:
        """The bundled and the user's tests of the sweep's family, at their points. None has a baseline."""
        if self.sweep.baseline:
            return []
        quantity, family = self.sweep.quantity, self.family
        tests = objections.tests_of(self.record, family, self.plan.given)
        chosen = (one for one in tests if quantity in one.tested or quantity not in TESTED)
        return [(one, point) for one in chosen if (point := self._point_of(one.member)) is not None]

    @cached_property
    def outside(self) -> list[Programme]:
        """The family's programmes of which the record has only the statistics."""
        programmes = () if self.sweep.baseline else self.record.programmes
        return [one for one in programmes if (one.family, one.origin) == (self.family, "outside")]

    @cached_property
    def tested_range(self) -> Box | None:
        ranges = [self._tested(axis.name) for axis in self.sweep.axes]
        return None if None in ranges else tuple(filter(None, ranges))

    def untested(self) -> Iterator[str]:
        """The fixed values that lie beyond those of the tests."""
        for name, value in self.sweep.fixed.items():
            tested = self.uses_shell and isinstance(value, float) and self._tested(name)
            if tested and is_beyond((value,), (tested,)):
                yield name

    @property
    def _sampled(self) -> Iterator[Member]:
        return (sample.specimen.member for sample in self.sweep.samples if sample.specimen)

    def _tested(self, name: str) -> tuple[float, float] | None:
        """The like tests' range of a column or ratio."""
        values = [value for one, _ in self.tests if (value := measure(name, one.member)) is not None]
        values += [end for one in self.outside for end in one.ranges.get(name, ())]
        return (min(values), max(values)) if values else None

    def _point_of(self, member: Member) -> Point | None:
        """Where a member lies on the sweep's axes, if it has them all."""
        values = [measure(axis.name, member) for axis in self.sweep.axes]
        return None if None in values else tuple(value or 0.0 for value in values)


def is_beyond(point: Point, box: Box | None) -> bool:
    return box is None or any(
        not low - _SLACK * abs(low) <= value <= high + _SLACK * abs(high)
        for value, (low, high) in zip(point, box, strict=True)
    )
