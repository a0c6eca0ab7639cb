"""The shell's record: its accuracy in tests of similar members, and so how far to trust each result."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from analytic.member import Member
from analytic.model_error import Error, ErrorModel, Sample
from studies.core.errors import RunError
from studies.core.results import INTERVAL, Row
from studies.core.specimen import Specimen
from studies.inputs.study import Study
from studies.models.protocol import Protocol
from studies.models.version import solver_version
from studies.run import families
from studies.run.families import MEASURES, STRENGTHS, family_of, key_of
from studies.run.groups import ALIKE
from studies.store import bundled, shell_record
from studies.store.folder import Folder
from studies.store.record import Record, specimens_of
from studies.store.shell_record import Family, Programme


@dataclass(frozen=True)
class Uncertainty:
    """What the record says of one member's shell result. With no `error`, it is that of a test: none.

    `programmes` are those of its `family`. `beyond` names the measures in which it lies outside their range.
    """

    family: Family | None = None
    error: Error | None = None
    programmes: tuple[Programme, ...] = ()
    beyond: tuple[str, ...] = ()

    @property
    def tests(self) -> int:
        return sum(one.n for one in self.programmes)

    @property
    def extrapolated(self) -> bool:
        return bool(self.beyond) or not self.programmes

    @property
    def bias(self) -> float:
        """The median of test / shell that is to be expected."""
        return math.exp(self.error.mean) if self.error else 1.0

    @property
    def cov(self) -> float:
        """The scatter about that of tests in different laboratories."""
        return math.hypot(self.error.within, self.error.between) if self.error else 0.0

    @property
    def bias_error(self) -> float:
        """The relative standard error of the bias, which no number of shell results can lessen."""
        return math.hypot(self.error.of_mean, self.error.drift) if self.error else 0.0

    @property
    def equivalent_tests(self) -> float:
        """So many tests would fix a mean as well as all the shell results of this family together do."""
        return (self.cov / self.bias_error) ** 2 if self.error else math.inf

    @property
    def basis(self) -> str:
        """The tests behind it, as a phrase."""
        if not self.programmes:
            return f"extrapolated: the record has no test of this family ({self.family})"
        series = ", ".join(one.series for one in self.programmes)
        tests = f"{self.tests} test{'s' if self.tests > 1 else ''} in {series} ({self.family})"
        return f"extrapolated in {', '.join(self.beyond)} from {tests}" if self.beyond else f"from {tests}"


class ShellRecord:
    """The record's `programmes`, with the error model fitted to them. `own` are the user's tests among them.

    It is fitted apart for each strength and loading, since the shell errs several times as much in web
    crippling as in a stub. Any other quantity is taken as an untested kind of peak.
    """

    def __init__(self, programmes: Iterable[Programme], own: Iterable[Specimen] = ()) -> None:
        self.programmes, self.own = tuple(programmes), tuple(own)
        self._keys = {(one.family, key) for one in self.programmes for key in one.keys.split()}
        self._families: dict[Family, tuple[tuple[Programme, ...], ErrorModel, np.ndarray]] = {}

    def uncertainty(self, member: Member, quantity: str, crushed: bool = False) -> Uncertainty:
        """`crushed` is as in `family_of`."""
        family = family_of(member, quantity, crushed)
        own, model, box = self._of(family)
        excess = np.maximum(families.excess(families.position(families.measures(member)), box) - ALIKE, 0)
        beyond = tuple(name for name, amount in zip(MEASURES, excess, strict=True) if amount)
        return Uncertainty(family, model.error(family, math.hypot(*excess)), own, beyond)

    def holds(self, specimen: Specimen, family: Family | None) -> bool:
        """Whether the specimen's own test is in the record."""
        return (family, key_of(specimen)) in self._keys

    def without(self, series: str) -> "ShellRecord":
        return ShellRecord(one for one in self.programmes if one.series != series)

    def joined(self, name: str, results: Record) -> "ShellRecord":
        """With the tests that a result folder has solved, but for those that are here already."""
        specimens = (replace(one, series=one.series or name) for one in specimens_of(results))
        tests = {
            (series, family): [(one, row) for one, row in pairs if not self.holds(one, family)]
            for (series, family), pairs in families.by_programme(specimens, results.rows).items()
        }
        made, changed = results.provenance, changed_keys(results.protocol)
        added = list(
            families.programmes(tests, origin="own", solver=made.solver, mesh=made.mesh, protocol=changed)
        )
        own = {one.id: one for pairs in tests.values() for one, _ in pairs}
        return ShellRecord([*self.programmes, *added], [*self.own, *own.values()]) if added else self

    def _of(self, family: Family) -> tuple[tuple[Programme, ...], ErrorModel, np.ndarray]:
        """Its programmes, its model and its tested range."""
        if family not in self._families:
            quantity = family.quantity if family.quantity in STRENGTHS else "peak"
            pool = [one for one in self.programmes if one.family.quantity == quantity]
            pool = [one for one in pool if one.family.loading == family.loading]
            own = tuple(one for one in pool if one.family == family)
            box = families.box_of(families.span(one.ranges for one in own))
            self._families[family] = own, ErrorModel(list(map(_sample, pool))), box
        return self._families[family]


@cache
def shipped() -> ShellRecord:
    return ShellRecord(shell_record.read())


def record_for(study: Study) -> ShellRecord:
    """The shipped record, with the result folders that the study's `record` key names."""
    found = shipped()
    for path in study.record:
        results = Folder(path).record()
        if not families.by_programme(specimens_of(results), results.rows):
            raise RunError(
                f"{path} cannot be added to the shell's record: no specimen in it has both a tested "
                "strength and a shell result. Name a folder that `run` or `crush` made from your tests."
            )
        found = found.joined(path.resolve().name, results)
    return found


def add_intervals(
    record: ShellRecord, study: Study, mesh: str, rows: Mapping[str, Sequence[Row]]
) -> dict[str, list[Row]]:
    """The shell's `rows` by specimen id, with each strength followed by the ends of its 90 % interval."""
    protocol, solved = changed_keys(study.protocol.model_dump(mode="json")), study.specimens
    return {
        one.id: list(_with_intervals(record, one, rows[one.id], mesh, protocol))
        for one in solved
        if one.id in rows
    }


def _with_intervals(
    record: ShellRecord, specimen: Specimen, rows: Sequence[Row], mesh: str, protocol: Mapping[str, Any]
) -> Iterator[Row]:
    crushed = any(row.quantity == "mean_crush" for row in rows)
    for row in rows:
        yield row
        if row.quantity not in STRENGTHS or row.value is None or not families.is_result(row):
            continue
        found = record.uncertainty(specimen.member, row.quantity, crushed)
        assert found.error
        notes = [found.basis]
        if row.quantity in specimen.tested and record.holds(specimen, found.family):
            notes.append("this specimen's own test is one of them")
        if row.peak_kind == "limit":
            notes.append("the strength is at a deformation limit, and a test may have stopped at another")
        notes += differences(found.programmes or shipped().programmes, mesh, protocol)
        notes += filter(None, [row.stored])
        common = Row(
            row.id,
            "",
            "shell",
            None,
            note="; ".join(notes),
            extrapolated=found.extrapolated,
            stored=row.stored,
        )
        for end, factor in zip(INTERVAL, found.error.interval(), strict=True):
            yield replace(common, quantity=row.quantity + end, value=factor * row.value)


def differences(programmes: Sequence[Programme], mesh: str, protocol: Mapping[str, Any]) -> Iterator[str]:
    """How results on this mesh and protocol differ from those of the record."""
    if meshes := sorted({one.mesh for one in programmes} - {mesh}):
        yield f"this is on the {mesh} mesh, and the record on the {' and '.join(meshes)}"
    keys = {key for one in programmes for key in (*one.protocol, *protocol)}
    if changed := [
        key for key in sorted(keys) if any(p.protocol.get(key) != protocol.get(key) for p in programmes)
    ]:
        yield f"the protocol differs from the record's in {', '.join(changed)}"
    if not all(_is_current(one.solver, one.family.setup.startswith(families.CRUSHED)) for one in programmes):
        yield "the record was made with another version of the solver"


def changed_keys(protocol: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a protocol's keys that are not at their defaults."""
    defaults = Protocol().model_dump(mode="json")
    return {key: value for key, value in protocol.items() if value != defaults.get(key)}


@cache
def _is_current(solver: str, crushing: bool) -> bool:
    """Whether it is the installed solver, or is known by the stored results to agree with that."""
    installed, table = solver_version(crushing=crushing), families.table_of(STRENGTHS[crushing])
    if solver == installed or not bundled.is_stored(table):
        return solver == installed
    return all(map(bundled.origin(table).stands_for, (solver, installed)))


def _sample(one: Programme) -> Sample:
    slopes = tuple(one.slopes.values())
    return Sample(one.family, one.log_mean, one.log_deviation, one.sections, one.designs, slopes)
