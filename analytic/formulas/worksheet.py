"""A formula's calculation as named values and equations, which are recorded if anyone asks.

Each equation is written once, as text: that text is what is evaluated, and what `explain` shows.

>>> s = worksheet("Eq. 1", {"C": 20}, t=2.0, fy=350.0)
>>> s.let("Pn = C * t**2 * fy", "nominal strength")
28000.0
"""

import math
from collections.abc import Callable, Mapping
from functools import cache

from analytic.formulas.steps import Entry, Heading, Powers, Step, current
from analytic.formulas.written.expression import FUNCTIONS, Node, parse

PURE, FORCE, MOMENT, STRESS = (0, 0, 0), (1, 0, 0), (1, 1, 0), (1, -2, 0)
LENGTH, AREA, INERTIA, RATE, SPEED = (0, 1, 0), (0, 2, 0), (0, 4, 0), (0, 0, -1), (0, 1, -1)

_Function = Callable[[Mapping[str, float]], float]


class Worksheet:
    """`values` are by symbol, in N, mm and s. `clause` is cited by the steps that follow, unless they name
    their own. They are appended to `steps`, unless that is None."""

    __slots__ = ("c", "clause", "steps", "values")

    def __init__(
        self, clause: str, c: Mapping[str, float], given: Mapping[str, float], steps: list[Entry] | None
    ) -> None:
        self.clause, self.c, self.values, self.steps = clause, c, {**c, **given}, steps

    def __getitem__(self, symbol: str) -> float:
        return self.values[symbol]

    def let(self, text: str, meaning: str = "", clause: str | None = None) -> float:
        """Evaluates "symbol = expression", in a study file's syntax, and keeps the result."""
        symbol, function = _compiled(text)
        value = function(self.values)
        if self.steps is not None:
            self._record(text, value, meaning, clause)
        self.values[symbol] = value
        return value

    def product(self, text: str, meaning: str = "") -> float:
        """As `let`, but negative if any factor is: two negatives must not make a strength."""
        symbol, function = _compiled_product(text)
        value = function(self.values)
        if self.steps is not None and value <= 0 and self.let(text, meaning) > 0:
            self.show(f"{symbol} = -{symbol}", value, "two negative factors make no strength", "")
        elif self.steps is not None and value > 0:
            self._record(text, value, meaning, None)
        self.values[symbol] = value
        return value

    def show(self, text: str, value: float, meaning: str, clause: str | None = None) -> float:
        """Keeps a `value` that other code found by this equation. The tests check that the two agree."""
        if self.steps is not None:
            self._record(text, value, meaning, clause)
        self.values[_sides(text)[0]] = value
        return value

    def take(self, symbol: str, value: float, powers: Powers, meaning: str, clause: str = "") -> float:
        """Keeps a value that has no short equation, such as a section property or a buckling load."""
        if self.steps is not None:
            self.steps.append(Step(symbol, value, meaning, clause, powers=powers))
        self.values[symbol] = value
        return value

    def _record(self, text: str, value: float, meaning: str, clause: str | None) -> None:
        assert self.steps is not None
        (symbol, tree), values = _sides(text), self.values
        inputs = {name: values[name] for name in _names(text) if name in values}
        coefficients = tuple(name for name in inputs if self.c.get(name) is inputs[name])
        cited = self.clause if clause is None else clause
        self.steps.append(Step(symbol, value, meaning, cited, tree, inputs, coefficients))


def worksheet(clause: str = "", c: Mapping[str, float] | None = None, /, **given: float) -> Worksheet:
    """A sheet with the coefficients `c`. Each `given` name is one of `symbols()`, or an earlier step."""
    return Worksheet(clause, c or {}, given, current())


def scratch(c: Mapping[str, float] | None = None, /, **given: float) -> Worksheet:
    """A sheet that is never recorded, for a trial or for a limit."""
    return Worksheet("", c or {}, given, None)


def heading(title: str) -> None:
    """Starts a new part of the explanation."""
    if (steps := current()) is not None:
        steps.append(Heading(title))


@cache
def _sides(text: str) -> tuple[str, Node]:
    symbol, expression = text.split(" = ", 1)
    return symbol, parse(expression)


@cache
def _names(text: str) -> list[str]:
    return _sides(text)[1].names


@cache
def _compiled(text: str) -> tuple[str, _Function]:
    symbol, tree = _sides(text)
    return symbol, _function(_python(tree))


@cache
def _compiled_product(text: str) -> tuple[str, _Function]:
    symbol, tree = _sides(text)
    factors: list[Node] = []
    while tree.op == "*":
        tree, last = tree.operands
        factors.insert(0, last)
    return symbol, _function(f"signed({', '.join(map(_python, (tree, *factors)))})")


def _signed(*factors: float) -> float:
    return math.copysign(math.prod(factors), min(factors))


def _function(body: str) -> _Function:
    """Walking a tree is ten times slower. Only the code's own equations come here, never a user's file."""
    function: _Function = eval(f"lambda v: {body}", {"__builtins__": {}, "signed": _signed, **FUNCTIONS})
    return function


def _python(node: Node) -> str:
    if node.op == "name":
        return f"v[{node.value!r}]"
    if node.op == "number":
        return repr(node.value)
    operands = [_python(each) for each in node.operands]
    if node.op == "if":
        return f"({operands[1]} if {operands[0]} else {operands[2]})"
    if node.op in FUNCTIONS:
        return f"{node.op}({', '.join(operands)})"
    if node.op in ("neg", "not"):
        return f"({'-' if node.op == 'neg' else 'not '}{operands[0]})"
    return f"({f' {node.op} '.join(operands)})"
