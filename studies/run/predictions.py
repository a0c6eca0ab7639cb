"""All that is known of a study without a shell model: its tests, the formulas and the finite strips."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from rich.console import Console
from threadpoolctl import threadpool_limits

from analytic.formulas.formula import Coefficients, CriticalLoads, Formula
from analytic.formulas.registry import FORMULAS, registered
from analytic.member import Member
from analytic.setups import setup_class
from studies.core.errors import cause
from studies.core.progress import counting
from studies.core.results import Row, Status
from studies.core.specimen import Specimen, Study, Undimensioned
from studies.models.registry import TESTS
from studies.models.strips import Signature, critical_loads, signature, strip_rows
from studies.store.packing import pack
from studies.store.record import Citation, Curve


@dataclass(frozen=True)
class Predictions:
    """`rows` and `signatures` are by specimen id, and `formulas` holds those that gave a row."""

    rows: dict[str, list[Row]] = field(default_factory=dict)
    signatures: dict[str, Curve] = field(default_factory=dict)
    formulas: dict[str, Citation] = field(default_factory=dict)


def predictions(study: Study, console: Console, *, formulas: bool, strips: bool) -> Predictions:
    """Without `formulas`, only buckling is of interest, and the other tested values are left out."""
    chosen, found = _usable_formulas(study) if formulas else [], Predictions()
    by_test = {test: [f for f in chosen if test in tests_of(f)] for test in TESTS}
    label = "Formulas" if formulas else "Finite strips"
    # The strips' matrices are too small to gain from threads.
    with threadpool_limits(1), counting(console, label, len(study.specimens)) as step:
        for specimen in study.specimens:
            rows = _test_rows(specimen, specimen.member.test, formulas)
            if strips and specimen.member.setup.action:
                rows += _strips(specimen, found.signatures)
            for formula in by_test[specimen.member.test]:
                rows += formula_rows(specimen, formula, study.coefficients.get(formula.id, {}))
            found.rows[specimen.id] = rows
            step()
    found.rows.update({one.id: _test_rows(one, one.test, formulas) for one in study.undimensioned})
    used = {row.method for rows in found.rows.values() for row in rows}
    found.formulas.update({formula.id: _citation(formula, study) for formula in chosen if formula.id in used})
    return found


def formula_rows(specimen: Specimen, formula: Formula, coefficients: Coefficients) -> list[Row]:
    """A row for each quantity that the formula gives, one failed row, or none if it does not apply."""
    member = specimen.member
    try:
        if formula.variant(member) is None:
            return []
        prediction = formula.evaluate(member, coefficients, _critical(formula, member))
    except Exception as error:  # one awkward specimen must not cost the others their results
        return [Row(specimen.id, "peak", formula.id, None, "failed", cause(error))]
    status: Status = "outside_limits" if prediction.breaches else "ok"
    note = "; ".join(filter(None, (*prediction.breaches, prediction.note)))
    return [
        checked(Row(specimen.id, quantity, formula.id, float(value), status, note))
        for quantity, value in prediction.values.items()
    ]


def tests_of(formula: Formula) -> list[str]:
    """The kinds of test for which the formula has a variant."""
    every = TESTS
    covered = {test for variant in formula.variants for test in variant.where.get("test", every)}
    return [test for test in every if test in covered]


def checked(row: Row) -> Row:
    """The row, or a failed one in its place if it claims a result and has no finite value."""
    if row.status == "failed":
        return replace(row, value=None)
    if row.value is None or not math.isfinite(row.value):
        return Row(row.id, row.quantity, row.method, None, "failed", "the result is not a finite number")
    return row


def _usable_formulas(study: Study) -> list[Formula]:
    """A formula with no published coefficients is used only if the study gives it some."""
    return [f for f in (*FORMULAS, *registered()) if not f.user_coefficients or f.id in study.coefficients]


def _critical(formula: Formula, member: Member) -> CriticalLoads | None:
    return critical_loads(member) if formula.uses_critical_loads else None


def _test_rows(specimen: Specimen | Undimensioned, test: str, every_quantity: bool) -> list[Row]:
    note = "; ".join(filter(None, ("per web" if setup_class(test).per_web else "", specimen.note)))
    return [
        Row(specimen.id, quantity, "test", value, note=note)
        for quantity, value in specimen.tested.items()
        if every_quantity or quantity == "buckling"
    ]


def _strips(specimen: Specimen, signatures: dict[str, Curve]) -> list[Row]:
    try:
        rows = [checked(row) for row in strip_rows(specimen.id, specimen.member)]
        if any(row.status != "failed" for row in rows):
            signatures[specimen.id] = _curve(signature(specimen.member))
    except Exception as error:
        return [Row(specimen.id, "buckling", "strip", None, "failed", cause(error))]
    return rows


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
    return Curve(tuple(lengths), tuple(loads), pack(section))


def _citation(formula: Formula, study: Study) -> Citation:
    own = dict(study.coefficients.get(formula.id, {}))
    return Citation(formula.title, formula.source, formula.checked, own)
