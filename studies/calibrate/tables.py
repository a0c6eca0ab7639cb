"""A judgement or a fit, as tables. docs/proposals.md describes the columns."""

import math
from collections.abc import Iterator, Mapping

import pandas as pd

from analytic.formulas.formula import Limit
from studies.calibrate.accuracy import Accuracy, Scatter
from studies.calibrate.bootstrap import Interval
from studies.calibrate.cases import SIDES, Observation
from studies.calibrate.factors import LABELS, RowStatistics
from studies.calibrate.fitting import CORRELATED, Fit
from studies.calibrate.judgement import Judgement
from studies.calibrate.parameters import shown, unit_of
from studies.calibrate.reasons.limits import place_of
from studies.core.units import UnitSystem

STATISTICS = ("evidence", "scope", "row", "statistic", "present", "proposed", "change", "low", "high")
CASES = (
    *("id", "evidence", "group", "quantity", "unit", "reference", "shell_bias"),
    *(f"{side}{part}" for side in SIDES for part in ("", "_ratio", "_outside")),
    "used",
    "peak_kind",
)
COEFFICIENTS = ("coefficient", "start", "value", "low", "high", "inseparable_from")
_TRENDS = ("evidence", "parameter", "unit", "least", "most", "rule", "drift", "low", "high")
_Line = tuple[str, float, float, Interval | None]
Change = tuple[str, str, str]  # what, present, proposed
_NONE = "–"


def statistics(judgement: Judgement) -> pd.DataFrame:
    """The accuracy, under the `row` "all", and then the factors of each row of the formula's table."""
    lines = []
    for comparison in judgement.comparisons:
        parts = [("all", _accuracy(comparison.accuracy))]
        parts += [(row.label, _factors(row, judgement.of_strength)) for row in comparison.strata.values()]
        for label, figures in parts:
            for name, before, after, interval in figures:
                change = interval or Interval(after - before)
                place = comparison.body, comparison.scope, label
                lines.append((*place, name, before, after, change.value, change.low, change.high))
    return pd.DataFrame(lines, columns=list(STATISTICS)).astype(dict.fromkeys(STATISTICS[4:], float))


def cases(judgement: Judgement) -> pd.DataFrame:
    return pd.DataFrame([_case(case, judgement) for case in judgement.found.cases], columns=list(CASES))


def trends(judgement: Judgement) -> pd.DataFrame:
    lines = []
    for comparison in judgement.comparisons:
        for trend in comparison.trends:
            unit = unit_of(trend.parameter, judgement.system)
            span = (
                comparison.body,
                trend.parameter,
                unit.name,
                trend.least / unit.size,
                trend.most / unit.size,
            )
            drifts = zip(SIDES, (trend.present, trend.proposed), strict=True)
            lines += [(*span, side, drift.value, drift.low, drift.high) for side, drift in drifts]
    return pd.DataFrame(lines, columns=list(_TRENDS))


def defects(judgement: Judgement) -> pd.DataFrame:
    lines = [
        (d.side, f"the strength {d.kind}", d.fall, place_of(d, judgement)) for d in judgement.search.defects
    ]
    return pd.DataFrame(lines, columns=["rule", "defect", "fall", "at"])


def coefficients(fit: Fit) -> pd.DataFrame:
    """A coefficient that the data do not fix has an infinite interval."""
    lines = []
    for name, start in fit.start.items():
        value, half = fit.proposal.coefficients[name], fit.precision.half_widths[name]
        lines.append((name, start, value, value - half, value + half, ", ".join(_partners(name, fit))))
    return pd.DataFrame(lines, columns=list(COEFFICIENTS))


def scatters(found: Mapping[str, Scatter]) -> pd.DataFrame:
    lines = [
        (rule, s.n + s.no_strength, s.no_strength, s.mean, s.cov, s.least, s.most, s.error)
        for rule, s in found.items()
    ]
    return pd.DataFrame(lines, columns=["rule", "n", "no_strength", "mean", "cov", "min", "max", "error"])


def _partners(name: str, fit: Fit) -> list[str]:
    """The coefficients from which the data cannot separate this one."""
    tied, correlations = fit.precision.tied, fit.precision.correlations
    sets = [tied, *(pair for pair, correlation in correlations.items() if abs(correlation) > CORRELATED)]
    return [other for each in sets if name in each for other in each if other != name]


def _accuracy(found: Accuracy) -> Iterator[_Line]:
    old, new = found.present, found.proposed
    yield "n", found.n, found.n, None
    yield "groups", found.groups, found.groups, None
    yield "no_strength", old.no_strength, new.no_strength, None
    yield "mean", old.mean, new.mean, found.mean
    yield "cov", old.cov, new.cov, found.cov
    yield "min", old.least, new.least, None
    yield "max", old.most, new.most, None
    yield "error", old.error, new.error, found.error


def _factors(row: RowStatistics, of_strength: bool) -> Iterator[_Line]:
    old, new = row.present.figures, row.proposed.figures
    for name in LABELS if of_strength else ("n", "mean", "cov"):
        if name in old or name in new:
            yield name, old.get(name, math.nan), new.get(name, math.nan), row.changes.get(name)


def _case(case: Observation, judgement: Judgement) -> list[object]:
    unit = judgement.system.of(case.quantity, case.specimen.member.test)
    bias = math.nan if case.body == "tests" else case.uncertainty.bias
    line: list[object] = [case.specimen.id, case.body, case.group + 1, case.quantity, unit.name]
    line += [case.reference / unit.size, bias]
    for side in SIDES:
        estimate = case.estimate(side)
        outside = estimate.failure or ", ".join(estimate.broken) if estimate else "not covered"
        line += [case.value(side) / unit.size, case.ratio(side), outside]
    return [*line, case.eligible(judgement.proposal), case.peak_kind]


def changes(judgement: Judgement) -> dict[str, list[Change]]:
    """For each row of the table that the evidence falls in. What stays as it is has no line."""
    rows = {
        (s.proposed.row, s.present.row if s.present else -1) for s in judgement.found.subjects if s.proposed
    }
    found: dict[str, list[Change]] = {}
    for new, old in sorted(rows):
        lines = found.setdefault(judgement.proposed.label(new), [])
        lines += [line for line in _lines(judgement, old, new) if line[1] != line[2] and line not in lines]
    return found


def _lines(judgement: Judgement, old_row: int, new_row: int) -> Iterator[Change]:
    """`old_row` is -1 where the present formula has none."""
    present, proposed, covered = judgement.present, judgement.proposed, old_row >= 0
    system = judgement.system
    old, new = present.coefficients_in(old_row) if covered else {}, proposed.coefficients_in(new_row)
    for name in new:
        yield name, _number(old.get(name)), _number(new[name])
    before, after = present.limits[old_row] if covered else {}, proposed.limits[new_row]
    for name in {**before, **after}:
        yield f"limit on {name}", _range(before.get(name), system), _range(after.get(name), system)
    code = proposed.code
    phi = present.factor(old_row, code) if covered else None
    factors = [phi, judgement.proposal.phi or proposed.factor(new_row, code) or phi]
    if code.partial_factor:
        factors = [factor and 1 / factor for factor in factors]
    yield f"{'γM' if code.partial_factor else 'φ'} ({code.title})", _number(factors[0]), _number(factors[1])


def _number(value: float | None) -> str:
    return _NONE if value is None else f"{value:.6g}"


def _range(limit: Limit | None, system: UnitSystem) -> str:
    if limit is None:
        return _NONE
    bounds = (("≥", limit.low), ("≤", limit.high))
    sides = [
        f"{sign} {shown(limit.parameter, bound, system)}" for sign, bound in bounds if math.isfinite(bound)
    ]
    return ", ".join(sides) or _NONE
