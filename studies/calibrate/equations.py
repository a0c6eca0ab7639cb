"""The equations that a verdict judges, as the formulas themselves record them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from analytic.formulas.explanation import Explanation, explain
from analytic.formulas.steps import Step
from studies.calibrate.cases import Estimated, Side
from studies.calibrate.judgement import Judgement
from studies.calibrate.rule import Rule

_WHOLE = 8  # a calculation of more equations than this shows only those with coefficients


@dataclass(frozen=True)
class RuleEquations:
    """One rule's equations in one row of its table. `changed` names the coefficients that differ."""

    side: Side
    formula: str
    steps: list[Step]
    coefficients: Mapping[str, float]
    changed: frozenset[str]


@dataclass(frozen=True)
class RowEquations:
    """`symbols` gives the meaning and the unit of every symbol in the equations of the `rules`."""

    label: str
    rules: tuple[RuleEquations, ...]
    symbols: Mapping[str, tuple[str, str]]


def equations(judgement: Judgement) -> Iterator[RowEquations]:
    """For each row that the evidence falls in, from the calculation for its first specimen."""
    for row in judgement.rows:
        subjects = [one for one in judgement.found.subjects if one.proposed and one.proposed.row == row]
        usable = [one for one in subjects if one.proposed and not one.proposed.failure]
        if subject := max(usable, key=lambda one: one.present is not None, default=None):
            yield _of_row(subject, judgement.proposed.label(row), judgement)


def _of_row(subject: Estimated, label: str, judgement: Judgement) -> RowEquations:
    sides: dict[Side, tuple[Rule, dict[str, float]]] = {}
    if subject.present:
        sides["present"] = judgement.present, judgement.present.coefficients_in(subject.present.row)
    if subject.proposed:
        sides["proposed"] = judgement.proposed, judgement.proposed.coefficients_in(subject.proposed.row)
    sets = [coefficients for _, coefficients in sides.values()]
    changed = frozenset(name for each in sets for name in each if len({one.get(name) for one in sets}) > 1)
    rules, symbols = [], dict[str, tuple[str, str]]()
    for side, (rule, coefficients) in sides.items():
        member = subject.specimen.member
        explanation = explain(rule.formula, member, coefficients, *rule.analyses(member))
        steps = _shown(explanation, changed)
        used = {
            name: coefficients[name] for step in steps for name in step.coefficients if name in coefficients
        }
        rules.append(RuleEquations(side, rule.formula.id, steps, used if steps else coefficients, changed))
        for symbol, (meaning, unit) in explanation.glossary(steps).items():
            earlier = symbols.get(symbol, (meaning, unit))[0]
            symbols[symbol] = (
                meaning if earlier == meaning else f"{earlier}; in the proposal, {meaning}",
                unit,
            )
    return RowEquations(label, tuple(rules), symbols)


def _shown(explanation: Explanation, changed: frozenset[str]) -> list[Step]:
    steps = (step for step in explanation.steps if step.equation and step.role == "step")
    distinct = list({(step.symbol, step.equation): step for step in steps}.values())
    if len(distinct) <= _WHOLE:
        return distinct
    return explanation.governing(changed) or explanation.governing()
