"""A formula's calculation for one member, step by step, as the calculation itself recorded it."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from analytic.formulas.effective.record import SectionTable
from analytic.formulas.formula import Coefficients, Formula, Prediction
from analytic.formulas.steps import Entry, Heading, Powers, Step, recording
from analytic.formulas.worksheet import FORCE, LENGTH, MOMENT, PURE, STRESS
from analytic.formulas.written.dimensions import Kind, kind_of, unit_name
from analytic.formulas.written.equations import RESULTS
from analytic.formulas.written.expression import Node, evaluate
from analytic.formulas.written.symbols import symbols
from analytic.member import CriticalLoads, Member

_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}
_AS_TAKEN = {"Fy": ("yield stress", STRESS), "Fu": ("tensile strength", STRESS)}  # not always the static ones


@dataclass(frozen=True)
class Part:
    title: str
    steps: list[Step] = field(default_factory=list)
    section: SectionTable | None = None


@dataclass(frozen=True)
class Explanation:
    """The last part has one step for each quantity of the `prediction`."""

    formula: Formula
    prediction: Prediction
    parts: tuple[Part, ...]

    @property
    def steps(self) -> list[Step]:
        return [step for part in self.parts for step in part.steps]

    def governing(self, names: Collection[str] = ()) -> list[Step]:
        """Each equation that uses one of these coefficients, or by default any coefficient, once."""
        found: dict[tuple[str, Node | None], Step] = {}
        for step in self.steps:
            if any(name in names or not names for name in step.coefficients):
                found.setdefault((step.symbol, step.equation), step)
        return list(found.values())

    def glossary(self, steps: Iterable[Step]) -> dict[str, tuple[str, str]]:
        """The meaning and the unit of every symbol in these steps."""
        used = [each for step in steps for each in (step, *step.sources.values())]
        return {each.symbol: (each.meaning, unit_name(each.powers or PURE)) for each in used}


def explain(
    formula: Formula,
    member: Member,
    coefficients: Coefficients | None = None,
    critical: CriticalLoads | None = None,
    shell: Mapping[str, float] | None = None,
) -> Explanation:
    """Evaluates a formula, with the arguments of `Formula.evaluate`, and keeps its steps.

    >>> from analytic.formulas.registry import formula
    >>> from analytic.sections.shapes import tube
    >>> from analytic.steels.steel import Coupon, Steel
    >>> stub = Member(tube(100, 100, 1, 2), (Steel((Coupon(fy=350),)),), "stub")
    >>> steps = explain(formula("aisi-s100-16-effective-width"), stub).steps
    >>> [(step.symbol, round(step.value, 2)) for step in steps if step.symbol in ("k", "lambda", "b")]
    [('k', 4.0), ('lambda', 2.05), ('b', 40.88)]
    """
    entries: list[Entry] = []
    with recording(entries):
        prediction = formula.evaluate(member, coefficients, critical, shell)
    reader = _Reader(MOMENT if member.setup.result == "moment" else FORCE)
    for entry in entries:
        reader.read(entry)
    results = [reader.result(quantity, value) for quantity, value in prediction.values.items()]
    if any(step.equation is None for step in results):
        row = formula.variant(member)
        used = {**(row.coefficients if row else {}), **(coefficients or {})}
        reader.parts.append(Part("Coefficients and parameters", list(_unrecorded(used, prediction))))
    parts = (part for part in reader.parts if part.steps or part.title)
    return Explanation(formula, prediction, (*parts, Part("Result", results)))


def branch_taken(step: Step) -> tuple[Node, Node | None]:
    """A step's equation without the branches that it did not take, and the condition that led there."""
    conditions: list[Node] = []

    def taken(node: Node) -> Node:
        if node.op == "if":
            condition, first, second = node.operands
            holds = evaluate(condition, step.inputs)
            conditions.append(condition if holds else _denied(condition))
            return taken(first if holds else second)
        if node.op in ("and", "or") or not any(each.op == "if" for each in node.walk()):
            return node
        return replace(node, operands=tuple(map(taken, node.operands)))

    assert step.equation is not None
    equation = taken(step.equation)
    return equation, Node("and", tuple(conditions)) if conditions[1:] else next(iter(conditions), None)


def _denied(condition: Node) -> Node:
    if condition.op in _OPPOSITES:
        return replace(condition, op=_OPPOSITES[condition.op])
    return condition.operands[0] if condition.op == "not" else Node("not", (condition,))


def _unrecorded(coefficients: Coefficients, prediction: Prediction) -> Iterator[Step]:
    """All that is known of a function that records nothing. Only a symbol's name tells of a unit."""
    for name, value in coefficients.items():
        yield Step(name, value, "coefficient", role="coefficient")
    for name, value in prediction.parameters.items():
        if symbol := symbols().get(name):
            yield Step(name, value, symbol.meaning, powers=symbol.kind.powers, role="given")
        else:
            yield Step(name, value, "parameter, in N, mm and MPa", role="given")


@dataclass
class _Reader:
    """Sorts the entries into parts, and puts each input before the first step that uses it."""

    load: Powers
    parts: list[Part] = field(default_factory=lambda: [Part("")])
    seen: dict[str, list[Step]] = field(default_factory=dict)

    def read(self, entry: Entry) -> None:
        if isinstance(entry, Heading):
            self.parts.append(Part(entry.title, [], entry.section))
            return
        if entry.equation is not None:
            sources = {key: self._source(key, entry) for key in entry.inputs}
            equation, condition = branch_taken(entry)
            used = {node.value for tree in filter(None, (equation, condition)) for node in tree.walk()}
            for key, source in sources.items():
                if key in used and source is not self.seen.get(source.symbol, [None])[-1]:
                    self._add(source)
            is_number = not isinstance(entry.value, bool | str)
            powers = entry.powers or (_powers(equation, sources) if is_number else None)
            entry = replace(entry, sources=sources, powers=powers)
        self._add(entry)

    def result(self, quantity: str, value: float) -> Step:
        """It points to the last step that has this very value."""
        powers = LENGTH if quantity == "deflection" else self.load
        step = Step(quantity, value, RESULTS.get(quantity, quantity), powers=powers, role="result")
        for source in reversed([each for part in self.parts for each in part.steps]):
            if source.value == value and source.powers == powers and source.role == "step":
                name = source.symbol
                return replace(
                    step, equation=Node("name", value=name), inputs={name: value}, sources={name: source}
                )
        return step

    def _add(self, step: Step) -> None:
        self.parts[-1].steps.append(step)
        self.seen.setdefault(step.symbol, []).append(step)

    def _source(self, key: Any, step: Step) -> Step:
        """The latest step with this input's name and value. If another has the name since, it is restated."""
        value = step.inputs[key]
        name = key if isinstance(key, str) else f"{key[1]}({key[0]})"
        earlier = self.seen.get(name, [])
        for each in reversed(earlier):
            if each.value == value or _nearly(each.value, value):
                restated = Step(name, value, each.meaning, powers=each.powers, role="given")
                return each if each is earlier[-1] else restated
        if key in step.coefficients:
            return Step(name, value, "coefficient", powers=PURE, role="coefficient")
        if isinstance(key, tuple):
            return Step(name, value, "as found above", powers=self.load, role="given")
        meaning, powers = _AS_TAKEN.get(name) or (symbols()[name].meaning, symbols()[name].kind.powers)
        return Step(name, value, meaning, powers=powers, role="given")


def _nearly(first: Any, second: Any) -> bool:
    return isinstance(first, float) and isinstance(second, float) and math.isclose(first, second)


def _powers(equation: Node, sources: Mapping[Any, Step]) -> Powers | None:
    """A step's unit follows from those of its inputs, and raises `EquationError` if they do not agree."""
    return kind_of(equation, lambda leaf: Kind(sources[leaf.value].powers)).powers
