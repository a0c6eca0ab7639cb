"""One sweep, from its cases to its map.

The shell's strength is interpolated, and each formula is then worked out at every node. So a formula's kinks
and jumps stay sharp, and all formulas share one interpolation.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from analytic.formulas.formula import CriticalLoads
from analytic.member import Member
from studies.core.errors import RunError
from studies.core.results import Row
from studies.core.specimen import Specimen
from studies.inputs.sweep import SHELL, Point, Sample, Sweep
from studies.maps import tested
from studies.maps.atlas import Case, Scatter
from studies.maps.lattice import Lattice
from studies.maps.readings import Reader, Reading
from studies.maps.surface import Surface, fit
from studies.store.bundled import model_error

# Any loads serve where only the limits of a formula are wanted.
_STAND_IN = CriticalLoads(1e6, 1e6, 1e6)


@dataclass(frozen=True)
class Ground:
    """What is known of a sweep before anything is solved. `given` are the study's other specimens."""

    sweep: Sweep
    readers: Sequence[Reader]
    given: Sequence[Specimen]
    tolerance: float
    corrected: bool

    @cached_property
    def lattice(self) -> Lattice:
        return Lattice(self.sweep.axes)

    @cached_property
    def first_samples(self) -> tuple[Sample, ...]:
        """The specimens whose group names the sweep, and then the sweep's own."""
        joined = []
        for one in (one for one in self.given if one.group == self.sweep.name):
            point = tested.place(self.sweep, one.member)
            if point is None or one.member.test != self.sweep.fixed["test"]:
                needs = ", ".join(axis.name for axis in self.sweep.axes)
                raise RunError(
                    f"{one.id} joins the sweep {self.sweep.name} by its group, so it must be "
                    f"a {self.sweep.fixed['test']} test and have {needs}"
                )
            joined.append(Sample(one.id, point, one))
        return (*joined, *self.sweep.samples)

    @cached_property
    def tests(self) -> list[tuple[Specimen, Point]]:
        return tested.like_tests(self.sweep, self.given)

    @cached_property
    def scatter(self) -> Scatter | None:
        error = model_error(self.sweep.fixed["test"], self.sweep.quantity) if self.shell else None
        return Scatter(**asdict(error)) if error else None

    @property
    def shell(self) -> bool:
        return self.sweep.against == SHELL

    @property
    def bias(self) -> float:
        return self.scatter.mean if self.scatter and self.corrected else 1.0

    @cached_property
    def members(self) -> list[Member | None]:
        """The member at each node, where one is possible."""
        specimens = (self.sweep.sample("node", point).specimen for point in self.lattice.points)
        return [specimen.member if specimen else None for specimen in specimens]

    @cached_property
    def readings(self) -> dict[str, list[Reading]]:
        """Each formula at each node."""
        found: dict[str, list[Reading]] = {reader.formula.id: [] for reader in self.readers}
        for member in self.members:  # node by node, so that the formulas share each section's cached working
            reading = None
            for reader in self.readers:
                reading = reader.read(member, _STAND_IN if self.is_dear(reader) else None, reading)
                found[reader.formula.id].append(reading)
        return found

    def is_dear(self, reader: Reader) -> bool:
        """A strip analysis at every node would cost more than the shells, so such a ratio is interpolated."""
        return self.shell and reader.formula.uses_critical_loads


@dataclass(frozen=True)
class Estimate:
    """The logarithm of a ratio at each node, its deviation, and the surface that it came from."""

    log_ratio: np.ndarray
    deviation: np.ndarray
    surface: Surface | None = None


@dataclass(frozen=True)
class Survey:
    """A sweep with the samples so far, and their shell rows by id."""

    ground: Ground
    samples: Sequence[Sample]
    rows: Mapping[str, Sequence[Row]]

    @cached_property
    def cases(self) -> tuple[Case, ...]:
        box = tested.span([point for _, point in self.ground.tests])
        return tuple(self._case(sample, tested.is_beyond(sample.point, box)) for sample in self.samples)

    @cached_property
    def x(self) -> np.ndarray:
        return self.ground.lattice.unit([case.point for case in self.cases])

    @cached_property
    def shell(self) -> Surface | None:
        return self._fitted(self._log_shell)

    @cached_property
    def holes(self) -> np.ndarray:
        """The nodes whose nearest case gave no strength. Nothing is interpolated across them."""
        tried = [index for index, case in enumerate(self.cases) if case.status != "impossible"]
        _, nearest = KDTree(self.x[tried]).query(self.ground.lattice.nodes)
        return np.array([self.cases[index].status != "ok" for index in tried])[nearest]

    def readings(self, reader: Reader) -> list[Reading]:
        return [reader.read(sample.specimen.member if sample.specimen else None) for sample in self.samples]

    def log_ratios(self, readings: Sequence[Reading]) -> np.ndarray:
        """At each case. It is a lower bound where the shell passed no peak."""
        return _log_ratio(self._log_shell if self.ground.shell else _log_references(readings), readings)

    def estimate(self, reader: Reader) -> Estimate:
        ground, readings = self.ground, self.ground.readings[reader.formula.id]
        if not ground.shell:
            return Estimate(_log_ratio(_log_references(readings), readings), np.zeros(len(readings)))
        dear = ground.is_dear(reader)
        found = self._fitted(self.log_ratios(self.readings(reader))) if dear else self.shell
        if found is None:
            return Estimate(np.full(len(readings), math.nan), np.full(len(readings), math.nan))
        mean, deviation = found.predict(ground.lattice.nodes)
        known = np.array([reading.covered for reading in readings]) & ~self.holes
        return Estimate(
            np.where(known, mean if dear else _log_ratio(mean, readings), math.nan), deviation, found
        )

    @cached_property
    def _log_shell(self) -> np.ndarray:
        return np.log([self.ground.bias * (case.value or math.nan) for case in self.cases])

    def _fitted(self, values: np.ndarray) -> Surface | None:
        good = np.array([case.status == "ok" for case in self.cases]) & np.isfinite(values)
        return fit(self.x[good], values[good])

    def _case(self, sample: Sample, beyond: bool) -> Case:
        id, point, quantity = sample.id, sample.point, self.ground.sweep.quantity
        if sample.specimen is None:
            return Case(id, point, "impossible", note=sample.cause, beyond=beyond)
        if not self.ground.shell:
            return Case(id, point, "ok", beyond=beyond)
        rows = self.rows.get(id, ())
        row = next((row for row in rows if row.quantity == quantity), None)
        if row is None or row.status == "failed" or row.value is None or row.value <= 0:
            failures = (each.note for each in (row, *rows) if each and each.status == "failed")
            return Case(
                id, point, "failed", note=next(failures, f"the shell gave no {quantity}"), beyond=beyond
            )
        return Case(id, point, "ok" if row.status == "ok" else "no_peak", row.value, row.note, beyond)


def _log_references(readings: Sequence[Reading]) -> np.ndarray:
    return np.log([one.reference if one.reference > 0 else math.nan for one in readings])


def _log_ratio(log_reference: np.ndarray, readings: Sequence[Reading]) -> np.ndarray:
    """A formula that gives nothing above zero is infinitely conservative."""
    with np.errstate(divide="ignore"):
        return log_reference - np.log(np.maximum([one.value for one in readings], 0))
