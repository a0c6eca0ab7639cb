"""All that is known of a study without a shell model: its tests, the formulas and the finite strips."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import astuple, dataclass, field, replace
from functools import cache, cached_property, partial

import numpy as np
from rich.console import Console

from analytic.formulas.explanation import Explanation, explain
from analytic.formulas.formula import Coefficients, CriticalLoads, Formula
from analytic.formulas.registry import FORMULAS, registered
from analytic.member import Member
from analytic.setups import setup_class
from studies.core.errors import cause
from studies.core.results import Row, Status
from studies.core.specimen import Specimen, Undimensioned
from studies.execute.worker import Task
from studies.execute.workforce import mapped
from studies.inputs.formulas import as_toml, from_toml
from studies.inputs.study import Study
from studies.models.registry import TESTS
from studies.models.strips import Signature, critical_loads, signature, strip_rows
from studies.models.version import ROOT, code_version, sources
from studies.store.packing import pack
from studies.store.record import Citation, Curve

Evaluated = tuple[list[Row], Curve | None]
_TASK_SIZE = 8  # specimens: a second or two of strips and formulas


@dataclass(frozen=True)
class Predictions:
    """`rows` and `signatures` are by specimen id, and `formulas` holds those that gave a row."""

    rows: dict[str, list[Row]] = field(default_factory=dict)
    signatures: dict[str, Curve] = field(default_factory=dict)
    formulas: dict[str, Citation] = field(default_factory=dict)


@dataclass(frozen=True)
class Explained:
    """A formula's steps for a specimen. `fault` says why there are none, or what is wrong with them."""

    specimen: Specimen
    method: str
    cited: Formula | Citation
    explanation: Explanation | None
    fault: str = ""


@dataclass
class Predictor:
    """Evaluates a study's specimens, on the workers of a run or else on this machine.

    Without `formulas`, only buckling is of interest, and the other tested values are left out.
    """

    study: Study
    formulas: bool
    strips: bool
    _done: dict[str, Evaluated] = field(default_factory=dict)

    def tasks(self) -> list[Task]:
        specimens = self.study.specimens
        parts = (specimens[start : start + _TASK_SIZE] for start in range(0, len(specimens), _TASK_SIZE))
        return [Task(self._done.update, partial(_by_id, self._work, part)) for part in parts]

    def finish(
        self,
        console: Console,
        processes: int | None = None,
        shells: Mapping[str, Iterable[Row]] | None = None,
    ) -> Predictions:
        """Evaluates whatever no task has, and the formulas that need the `shells`' rows, which are by id.

        Registered formulas also run here, as a worker may lack their code.
        """
        study, found = self.study, Predictions()
        due = [one for one in study.specimens if one.id not in self._done]
        results = mapped(
            self._work, due, console, "Formulas" if self.formulas else "Finite strips", processes
        )
        self._done.update(zip((one.id for one in due), results, strict=True))
        late = self._usable([*registered(), *(one for one in study.formulas if one.shell_quantities)])
        for one in study.specimens:
            rows, curve = self._done[one.id]
            for formula in late:
                shell = (shells or {}).get(one.id, ())
                rows = rows + formula_rows(one, formula, study.coefficients.get(formula.id, {}), shell)
            found.rows[one.id] = rows
            if curve:
                found.signatures[one.id] = curve
        found.rows.update({one.id: _test_rows(one, one.test, self.formulas) for one in study.undimensioned})
        used = {row.method for rows in found.rows.values() for row in rows}
        cited = (*FORMULAS, *registered(), *study.formulas)
        found.formulas.update({one.id: citation(one, study) for one in cited if one.id in used})
        return found

    @cached_property
    def _work(self) -> Callable[[Specimen], Evaluated]:
        """It names the formulas for each kind of test, since a worker has its own copy of them.

        The study's own formulas travel as their text.
        """
        own = [one for one in self.study.formulas if not one.shell_quantities]
        usable = self._usable([*FORMULAS, *own])
        ids = {test: {one.id for one in usable if test in tests_of(one)} for test in TESTS}
        return partial(_evaluated, self.formulas, self.strips, ids, as_toml(own), self.study.coefficients)

    def _usable(self, formulas: Iterable[Formula]) -> list[Formula]:
        """A formula with no published coefficients is used only if the study gives it some."""
        given = self.study.coefficients
        return [one for one in formulas if self.formulas and (one.id in given or not one.user_coefficients)]


def predictions(study: Study, console: Console, *, formulas: bool, strips: bool) -> Predictions:
    return Predictor(study, formulas, strips).finish(console)


@cache
def formulas_version() -> str:
    """The fingerprint of the strips and the formulas, which a worker must share with its client."""
    entries = (
        "analytic/formulas/registry.py",
        "analytic/formulas/written/equations.py",
        "studies/models/strips.py",
    )
    return code_version(sources([ROOT / name for name in entries]))


def formula_rows(
    specimen: Specimen, formula: Formula, coefficients: Coefficients, shell: Iterable[Row] = ()
) -> list[Row]:
    """A row for each quantity that the formula gives, one failed row, or none if it does not apply."""
    member = specimen.member
    try:
        if formula.variant(member) is None:
            return []
        prediction = formula.evaluate(member, coefficients, _critical(formula, member), shell_values(shell))
    except Exception as error:  # one awkward specimen must not cost the others their results
        return [Row(specimen.id, "peak", formula.id, None, "failed", cause(error))]
    status: Status = "outside_limits" if prediction.breaches else "ok"
    note = "; ".join(filter(None, (*prediction.breaches, prediction.note)))
    return [
        checked(Row(specimen.id, quantity, formula.id, float(value), status, note))
        for quantity, value in prediction.values.items()
    ]


def explained(
    specimen: Specimen, formula: Formula, coefficients: Coefficients, shell: Iterable[Row] = ()
) -> Explained | None:
    """The steps behind `formula_rows`, or None if the formula does not apply."""
    member = specimen.member
    try:
        if formula.variant(member) is None:
            return None
        found = explain(formula, member, coefficients, _critical(formula, member), shell_values(shell))
    except Exception as error:
        return Explained(specimen, formula.id, formula, None, f"Failed: {cause(error)}")
    if not all(map(math.isfinite, found.prediction.values.values())):
        return Explained(specimen, formula.id, formula, None, "Failed: the result is not a finite number")
    return Explained(specimen, formula.id, formula, found)


def shell_values(rows: Iterable[Row]) -> dict[str, float]:
    """The sound results among a specimen's shell rows, by quantity."""
    return {row.quantity: row.value for row in rows if row.status == "ok" and row.value}


def tests_of(formula: Formula) -> list[str]:
    """The kinds of test for which the formula has a variant."""
    covered = {test for variant in formula.variants for test in variant.where.get("test", TESTS)}
    return [test for test in TESTS if test in covered]


def checked(row: Row) -> Row:
    """The row, or a failed one in its place if it claims a result and has no finite value."""
    if row.status == "failed":
        return replace(row, value=None)
    if row.value is None or not math.isfinite(row.value):
        return Row(row.id, row.quantity, row.method, None, "failed", "the result is not a finite number")
    return row


def _by_id(work: Callable[[Specimen], Evaluated], specimens: Iterable[Specimen]) -> dict[str, Evaluated]:
    return {one.id: work(one) for one in specimens}


def _evaluated(
    formulas: bool,
    strips: bool,
    ids: Mapping[str, set[str]],
    own: str,
    given: Mapping[str, Coefficients],
    one: Specimen,
) -> Evaluated:
    rows, curve = _strips(one) if strips and one.member.setup.action else ([], None)
    rows, wanted = _test_rows(one, one.member.test, formulas) + rows, ids[one.member.test]
    for formula in (each for each in (*FORMULAS, *from_toml(own)) if each.id in wanted):
        rows += formula_rows(one, formula, given.get(formula.id, {}))
    return rows, curve


def _critical(formula: Formula, member: Member) -> CriticalLoads | None:
    return critical_loads(member) if formula.uses_critical_loads else None


def _test_rows(specimen: Specimen | Undimensioned, test: str, every_quantity: bool) -> list[Row]:
    note = "; ".join(filter(None, ("per web" if setup_class(test).per_web else "", specimen.note)))
    return [
        Row(specimen.id, quantity, "test", value, note=note)
        for quantity, value in specimen.tested.items()
        if every_quantity or quantity == "buckling"
    ]


def _strips(specimen: Specimen) -> Evaluated:
    try:
        rows = [checked(row) for row in strip_rows(specimen.id, specimen.member)]
        solved = any(row.status != "failed" for row in rows)
        return rows, _curve(signature(specimen.member)) if solved else None
    except Exception as error:
        return [Row(specimen.id, "buckling", "strip", None, "failed", cause(error))], None


def _curve(found: Signature) -> Curve:
    solved = np.isfinite(found.loads)
    shapes = found.shapes[solved]
    # A mode's sign is arbitrary. Each takes its neighbour's, so that the drawing does not flip.
    turns = np.where(np.sum(shapes[1:] * shapes[:-1], axis=(1, 2)) < 0, -1, 1)
    shapes[1:] *= np.cumprod(turns)[:, None, None]
    section = {
        "nodes": (found.nodes.T, np.ptp(found.nodes) / 4000),
        "strips": (found.strips.T, 1),
        "shapes": (shapes.T, 0.01),
    }
    lengths, loads = found.half_wavelengths[solved].tolist(), found.loads[solved].tolist()
    shares = np.round([astuple(each) for each in found.shares], 3)[solved].tolist()
    named = [
        (mode.half_wavelength, mode.load) if mode else None for mode in (found.local, found.distortional)
    ]
    return Curve(tuple(lengths), tuple(loads), pack(section), tuple(map(tuple, shares)), *named)


def citation(formula: Formula, study: Study) -> Citation:
    own = dict(study.coefficients.get(formula.id, {}))
    return Citation(formula.title, formula.source, formula.checked, own, as_toml([formula]))
