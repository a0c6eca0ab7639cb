"""A formula's function made of written equations: named steps, and the results that follow from them."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from analytic.formulas.formula import Coefficients, Formula, FormulaError, Limit, Prediction, Working
from analytic.formulas.steps import Heading, Step, current, recording
from analytic.formulas.worksheet import heading
from analytic.formulas.written.dimensions import Kind, kind_of, unit_name
from analytic.formulas.written.expression import (
    DEEPEST,
    FORCE,
    LENGTH,
    MOMENT,
    NAME,
    PURE,
    RESERVED,
    STRESS,
    EquationError,
    Node,
    evaluate,
    nearest,
    parse,
)
from analytic.formulas.written.symbols import Subject, symbols
from analytic.formulas.written.typeset import plain
from analytic.member import CriticalLoads, Member
from analytic.setups import Column, Setup

RESULTS = {
    "peak": "nominal strength",
    "buckling": "elastic buckling load",
    "yield": "load at first yield",
    "mean_crush": "mean crushing force",
}
MOST_STEPS = 50
MOST_FORMULAS = 16  # that one draws on, directly or through others, counting each time it does
_LIMITED = (LENGTH, STRESS, FORCE, MOMENT, (0, 0, -1), (0, 1, -1))  # a file has units for these
_POWERS = {"force": FORCE, "moment": MOMENT}
_ECCENTRIC = "an eccentric load"


@dataclass(frozen=True)
class Equations:
    """The `function` of a written formula. `written` makes one, and checks it.

    `equations` holds the steps and results, each after those that it uses. `parameters` are what limits and
    trends may be stated on. `others` are the formulas that it draws on, by id, and `table` is the one whose
    rows it takes. `kinds` has the kind of every name in it, and `members` those names that are the member's.
    If it gives both forces and moments, `for_moments` is its twin with the other units.
    """

    equations: Mapping[str, Node]
    parameters: Mapping[str, Node]
    kinds: Mapping[str, Kind]
    members: tuple[str, ...]
    others: Mapping[str, Formula] = field(default_factory=dict)
    table: Formula | None = None
    meanings: Mapping[str, str] = field(default_factory=dict)
    for_moments: "Equations | None" = None

    @property
    def results(self) -> list[str]:
        return [name for name in RESULTS if name in self.equations]

    @property
    def drawn_on(self) -> list[Formula]:
        return [*self.others.values(), *filter(None, [self.table])]

    @property
    def uses_critical_loads(self) -> bool:
        own = any(symbols()[name].from_strips for name in self.members)
        return own or any(other.uses_critical_loads for other in self.drawn_on)

    @property
    def shell_quantities(self) -> tuple[str, ...]:
        own = [quantity for name in self.members if (quantity := symbols()[name].shell_quantity)]
        others = (quantity for other in self.drawn_on for quantity in other.shell_quantities)
        return tuple(dict.fromkeys((*own, *others)))

    def glossary(self) -> dict[str, tuple[str, str]]:
        """The meaning and the unit of every name."""
        found = {}
        for name, kind in self.kinds.items():
            usual = RESULTS.get(name, "step") if name in self.equations else "coefficient"
            meaning = symbols()[name].meaning if name in self.members else usual
            found[name] = self.meanings.get(name, meaning), unit_name(kind.powers or PURE)
        return found

    def covers(self, member: Member) -> bool:
        """For `Formula.needs`: whether the formulas that it draws on cover the member."""
        return all(other.variant(member) for other in self.drawn_on)

    def __call__(
        self,
        member: Member,
        c: Coefficients,
        critical: CriticalLoads | None = None,
        shell: Mapping[str, float] | None = None,
    ) -> Working:
        if self.for_moments and member.setup.result == "moment":
            return self.for_moments(member, c, critical, shell)
        known = _Values(self, Subject(member, critical, shell or {}), c)
        values = {name: known[name] for name in self.results}
        parameters = known.subject.web.parameters if known.subject.web else {}
        limits: list[Limit] = []
        for id_, other in known.predictions.items():
            parameters |= other.parameters
            limits += () if self.table and id_ == self.table.id else other.limits
        if self.table:
            with recording(None):
                parameters |= known.prediction(self.table).parameters
        for name, node in self.parameters.items():
            try:
                parameters[name] = evaluate(node, known)
            except FormulaError:
                continue  # it belongs to a branch that this member does not take
        if (steps := current()) is not None:
            steps += [Heading("The formula's own equations"), *self._steps(known, c)]
        drawn = [known.predictions[id_] for id_ in self.others if id_ in known.predictions]
        note = "; ".join(filter(None, (other.note for other in drawn)))
        combined = any(other.combined_forces for other in drawn)
        return Working(values, parameters, note, tuple(limits), self._uncovered(member, drawn), combined)

    def _uncovered(self, member: Member, drawn: Sequence[Prediction]) -> tuple[str, ...]:
        """An eccentric load is covered by using or limiting e, or by drawing on formulas that cover it."""
        inherited = [name for other in drawn for name in other.uncovered]
        # A formula that says it covers holes has its own rule for them.
        found = [] if member.holes else [name for name in inherited if name != _ECCENTRIC]
        has_e = "e" in self.members or "eccentricity" in self.members
        if _is_beam_column(member.setup) and not has_e and (not drawn or _ECCENTRIC in inherited):
            found.append(_ECCENTRIC)
        return tuple(found)

    def _steps(self, known: "_Values", c: Coefficients) -> Iterator[Step]:
        """The values that were used, in the order in which they were found."""
        glossary = self.glossary()
        for name, value in known.items():
            if name not in glossary:
                continue
            step = Step(name, value, glossary[name][0], powers=self.kinds[name].powers)
            if tree := self.equations.get(name):
                leaves = (node.value for node in tree.walk() if node.op in ("name", "formula"))
                inputs = {key: known[key] for key in leaves if key in known}
                own = tuple(key for key in inputs if key in c)
                yield replace(step, equation=tree, inputs=inputs, coefficients=own)
            else:
                yield replace(step, role="coefficient" if name in c else "given")


def _is_beam_column(setup: Setup) -> bool:
    """Whether an eccentricity makes it another kind of test. A column curve allows for a slight one."""
    return isinstance(setup, Column) and setup.arrangement != replace(setup, eccentricity=None).arrangement


class _Values(dict[Any, Any]):
    """One member's values by name, each found when it is first asked for."""

    def __init__(self, function: Equations, subject: Subject, coefficients: Coefficients) -> None:
        super().__init__(coefficients)
        self.function, self.subject, self.symbols = function, subject, symbols()
        self.predictions: dict[str, Prediction] = {}

    def __missing__(self, key: str | tuple[str, str]) -> Any:
        if isinstance(key, tuple):
            value = self._of_formula(*key)
        elif key in self.function.equations:
            value = self._of_step(key)
        elif (value := self.symbols[key].measure(self.subject)) is None:
            symbol = self.symbols[key]
            if symbol.shell_quantity:
                raise FormulaError(
                    f"it needs {key}, the {symbol.meaning}, and there is none; `run` solves it"
                )
            raise FormulaError(f"it needs {key}, the {symbol.meaning}, which this specimen does not have")
        self[key] = value
        return value

    def prediction(self, other: Formula) -> Prediction:
        if other.id not in self.predictions:
            given = {name: self[name] for name in other.user_coefficients}
            subject = self.subject
            heading(f"By {other.id}")
            self.predictions[other.id] = other.evaluate(
                subject.member, given, subject.critical, subject.shell
            )
        return self.predictions[other.id]

    def _of_step(self, name: str) -> Any:
        try:
            return evaluate(self.function.equations[name], self)
        except EquationError as error:
            raise FormulaError(f"in {name}, {error}") from None

    def _of_formula(self, id_: str, quantity: str) -> float:
        values = self.prediction(self.function.others[id_]).values
        if quantity not in values:
            raise FormulaError(f"{id_} gives no {quantity} for this specimen")
        return float(values[quantity])


def written(
    texts: Mapping[str, str],
    rows: Sequence[Coefficients],
    setups: Sequence[type[Setup]],
    find: Callable[[str], Formula],
    *,
    limited: Sequence[str] = (),
    table: Formula | None = None,
    meanings: Mapping[str, str] | None = None,
) -> Equations:
    """Checked equations. Raises `EquationError`, whose `key` is the step, result or parameter at fault.

    Args:
        texts: the equation of each step and result.
        rows: the coefficients of each row of the formula's table.
        setups: the kinds of test that it is for.
        find: gives another formula by its id, or raises `FormulaError`.
        limited: the expressions that have limits.
        table: the formula whose rows, and so whose parameters, it takes.
        meanings: of its steps and coefficients, in words.

    >>> from analytic.formulas.registry import formula
    >>> from analytic.setups import ITF
    >>> written({"peak": "C * t**2 * fy"}, [{"C": 20}], [ITF], formula).glossary()["peak"]
    ('nominal strength', 'N')
    """
    groups = [[setup for setup in setups if setup.result == result] for result in _POWERS]
    if all(groups):
        one = partial(written, texts, rows, find=find, limited=limited, table=table, meanings=meanings)
        return replace(one(groups[0]), for_moments=one(groups[1]))
    checks = [_Check(texts, row, setups, find) for row in rows]
    for check in checks:
        check.all()
        check.whatever_the_coefficients()
    check = checks[0]
    members = tuple(name for name in check.kinds if name not in texts and name not in check.coefficients)
    equations = {name: check.trees[name] for name in check.kinds if name in texts}
    kinds, parameters = dict(check.kinds), {}
    for node in (node for tree in equations.values() for node in tree.walk()):
        ratio = node.op == "/" and all(each.op == "name" and each.value in members for each in node.operands)
        if ratio and check.kind(node, "").powers == PURE:
            parameters[plain(node)] = node
    for name in equations:
        if kinds[name] == Kind(PURE) and name not in symbols():  # a pure number that is no constant
            parameters[name] = Node("name", value=name)
    for text in limited:
        parameters[text] = check.parameter(text)
    members += tuple(name for name in check.kinds if name not in (*kinds, *texts, *check.coefficients))
    found = Equations(equations, parameters, check.kinds, members, check.others, table, meanings or {})
    if _formulas_behind(found) > MOST_FORMULAS:
        raise EquationError(f"it draws on over {MOST_FORMULAS} formulas, counting those that they draw on")
    return found


def require_name(name: str) -> None:
    """Of a step or a coefficient. Raises `EquationError`."""
    if not re.fullmatch(NAME, name) or len(name) > 40:
        raise EquationError("a name is a letter, and then up to 39 letters, digits and underscores", key=name)
    if name in RESERVED:
        raise EquationError(f"{name!r} has its own meaning in an equation; choose another name", key=name)


def _formulas_behind(function: object) -> int:
    others = function.drawn_on if isinstance(function, Equations) else []
    return sum(1 + _formulas_behind(other.function) for other in others)


@dataclass
class _Check:
    """Finds the kind of each name, with one row's coefficients. `kinds` fills in order of dependence."""

    texts: Mapping[str, str]
    coefficients: Coefficients
    setups: Sequence[type[Setup]]
    find: Callable[[str], Formula]
    trees: dict[str, Node] = field(default_factory=dict)
    kinds: dict[str, Kind] = field(default_factory=dict)
    others: dict[str, Formula] = field(default_factory=dict)
    _open: list[str] = field(default_factory=list)

    def all(self) -> None:
        """A step that no result uses is checked too."""
        if len(self.texts) > MOST_STEPS + len(RESULTS):
            raise EquationError(f"a formula has at most {MOST_STEPS} steps", key=list(self.texts)[MOST_STEPS])
        for name in self.texts:
            require_name(name)
            if name in self.coefficients:
                raise EquationError("this is also the name of a coefficient", key=name)
            self.trees[name] = self._parsed(self.texts[name], name)
        for name in self.texts:
            self._step(name, 0)
        for name in (name for name in self.texts if name in RESULTS):
            for setup in self.setups:
                if self.kinds[name].powers != _POWERS[setup.result]:
                    cause = f"the result is {self.kinds[name]}, and must be a {setup.result} in the test"
                    raise EquationError(f"{cause} {setup.test}", self.trees[name].position, name)
        depths: dict[str, int] = {}
        for name in (name for name in self.kinds if name in self.trees):
            depths[name] = _depth(self.trees[name], depths)
            if depths[name] > DEEPEST:
                raise EquationError(f"with the steps that it uses, it is nested over {DEEPEST} deep", 1, name)

    def whatever_the_coefficients(self) -> None:
        """The units must not hang on a coefficient, which a fit or a proposal may change."""
        powers = {
            name: (node.position, key)
            for key, tree in self.trees.items()
            for node in tree.walk()
            if node.op == "**" and self.kind(node.operands[0], key).powers != PURE
            for name in sorted(self._names_behind(node.operands[1]) & self.coefficients.keys())
        }
        moved = dict(self.coefficients)
        for name, place in powers.items():
            moved[name] += 1e-3 * math.e
            try:
                _Check(self.texts, moved, self.setups, self.find).all()
            except EquationError:
                cause = f"the units change with {name}; take the power of a ratio, such as (t / 1 mm)**{name}"
                raise EquationError(cause, *place) from None

    def parameter(self, text: str) -> Node:
        tree = self._parsed(text, text)
        kind = self.kind(tree, text)
        own = text in (*self.texts, *self.coefficients)
        if own and text in symbols():
            raise EquationError(f"{text} is also the {symbols()[text].meaning}; rename yours", key=text)
        if kind.powers != PURE and (own or text not in symbols() or kind.powers not in _LIMITED):
            cause = f"a limit is on a pure number, or on a symbol such as t or fy; this is {kind}"
            raise EquationError(cause, tree.position, text)
        return tree

    def kind(self, tree: Node, key: str) -> Kind:
        try:
            return kind_of(tree, self._look_up)
        except EquationError as error:
            raise EquationError(error.cause, error.position, error.key or key) from None

    def _parsed(self, text: str, key: str) -> Node:
        try:
            return parse(text)
        except EquationError as error:
            raise EquationError(error.cause, error.position, key) from None

    def _names_behind(self, tree: Node) -> set[str]:
        found, due = set(), tree.names
        while due:
            if (name := due.pop()) not in found:
                found.add(name)
                due += self.trees[name].names if name in self.trees else []
        return found

    def _step(self, name: str, position: int) -> None:
        """The steps that it uses come first, so that the calls do not nest as deep as all their trees."""
        if name in self._open:
            circle = " uses ".join([*self._open[self._open.index(name) :], name])
            raise EquationError(f"the steps go round in a circle: {circle}", position, self._open[-1])
        if name not in self.kinds:
            self._open.append(name)
            for node in self.trees[name].walk():
                if node.op == "name" and node.value in self.trees:
                    self._step(node.value, node.position)
            self.kinds[name] = self.kind(self.trees[name], name)
            self._open.pop()

    def _look_up(self, node: Node) -> Kind:
        if node.op == "formula":
            return self._formula(node)
        name = node.value
        if name in self.kinds:
            return self.kinds[name]
        if name in self.coefficients:
            return self.kinds.setdefault(name, Kind(PURE, constant=self.coefficients[name]))
        if (symbol := symbols().get(name)) is None:
            known = [*self.coefficients, *self.texts, *symbols()]
            cause = f"{name!r} is no symbol, step or coefficient{nearest(name, known)}"
            raise EquationError(cause, node.position)
        if not any(map(symbol.suits, self.setups)):
            tests = " or ".join(dict.fromkeys(setup.test for setup in self.setups))
            raise EquationError(f"the test {tests} has no {name}, the {symbol.meaning}", node.position)
        return self.kinds.setdefault(name, symbol.kind)

    def _formula(self, node: Node) -> Kind:
        id_, quantity = node.value
        try:
            other = self.find(id_)
        except FormulaError as error:
            raise EquationError(str(error), node.position) from None
        tests = {setup.test for setup in self.setups}
        if not any(tests.intersection(row.where.get("test", tests)) for row in other.variants):
            raise EquationError(f"{id_} has no row for the test {' or '.join(sorted(tests))}", node.position)
        if quantity not in RESULTS:
            raise EquationError(f"choose a result from {', '.join(RESULTS)}, not {quantity!r}", node.position)
        if missing := [name for name in other.user_coefficients if name not in self.coefficients]:
            cause = f"{id_} has no published {', '.join(missing)}; give it among the coefficients"
            raise EquationError(cause, node.position)
        self.others[id_] = other
        return Kind(_POWERS[self.setups[0].result])


def _depth(node: Node, of_steps: Mapping[str, int]) -> int:
    below = of_steps.get(node.value, 0) if node.op == "name" else 0
    return 1 + max((_depth(each, of_steps) for each in node.operands), default=below)


def with_equations(formula: Formula, function: Equations) -> Formula:
    """The formula, with these equations as its function."""
    return replace(
        formula,
        function=function,
        needs=function.covers if function.drawn_on else None,
        uses_critical_loads=function.uses_critical_loads,
        shell_quantities=function.shell_quantities,
    )
