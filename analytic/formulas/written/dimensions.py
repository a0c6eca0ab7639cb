"""The check that an equation is consistent in its units.

A coefficient is a pure number. It may be the power of a quantity that has a unit only if the units balance
whatever its value, as in fy**a * E**(1 - a). Otherwise a fit would change the unit of the result.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from analytic.formulas.written.expression import (
    COMPARISONS,
    FORCE,
    LENGTH,
    MOMENT,
    PURE,
    STRESS,
    UNITS,
    EquationError,
    Node,
    Powers,
    evaluate,
    nearest,
)

_NAMES: dict[Powers, tuple[str, str]] = {
    PURE: ("a pure number", ""),
    FORCE: ("a force", "N"),
    LENGTH: ("a length", "mm"),
    STRESS: ("a stress", "MPa"),
    MOMENT: ("a moment", "N mm"),
    (0, 2, 0): ("an area", "mm²"),
}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Kind:
    """What an expression is: a number with `powers` of force, length and time; a word; or else a condition.

    A word is one of `words`. `constant` is the value of a number that is the same for every member.
    """

    powers: Powers | None = None
    words: tuple[str, ...] | None = None
    constant: float | None = None

    def __str__(self) -> str:
        if self.powers is None:
            return "a word" if self.words else "a condition"
        return _NAMES[self.powers][0] if self.powers in _NAMES else f"in {unit_name(self.powers)}"


CONDITION = Kind()


def unit_name(powers: Powers) -> str:
    """The unit in which a number is evaluated.

    >>> unit_name((1, -2, 0)), unit_name((0, 4, 0)), unit_name((1, -0.5, 0))
    ('MPa', 'mm⁴', 'N mm^-0.5')
    """
    if powers in _NAMES:
        return _NAMES[powers][1]
    factors = []
    for unit, power in zip(("N", "mm", "s"), powers, strict=True):
        raised = f"{power:g}".translate(_RAISED) if power == round(power) else f"^{power:.4g}"
        if power:
            factors.append(unit if power == 1 else unit + raised)
    return " ".join(factors)


def kind_of(node: Node, look_up: Callable[[Node], Kind]) -> Kind:
    """The kind of an expression, given that of each name and formula. Raises `EquationError`."""
    op = node.op
    if op in ("name", "formula"):
        return look_up(node)
    if op == "number":
        return Kind(UNITS[node.written[1]][1] if node.written[1] else PURE, constant=node.value)
    if op == "text":
        return Kind(words=(node.value,))
    kinds = [kind_of(each, look_up) for each in node.operands]
    conditions = {"if": 1, "and": len(kinds), "or": len(kinds), "not": 1}.get(op, 0)
    for operand, kind in zip(node.operands[:conditions], kinds, strict=False):
        if kind != CONDITION:
            raise EquationError(f"a condition is needed, such as h/t < 60; this is {kind}", operand.position)
    if conditions and op != "if":
        return CONDITION
    if op in ("==", "!=") and all(kind.words for kind in kinds):
        _check_words(node, kinds)
        return CONDITION
    for operand, kind in zip(node.operands[conditions:], kinds[conditions:], strict=True):
        if kind.powers is None:
            raise EquationError(f"a number is needed; this is {kind}", operand.position)
    powers = _powers(node, kinds[conditions:])
    return CONDITION if op in COMPARISONS else Kind(powers, constant=_constant(node, kinds))


def _check_words(node: Node, kinds: list[Kind]) -> None:
    """A misspelt word would make a branch that is never taken."""
    for operand, other in zip(node.operands, reversed(kinds), strict=True):
        if operand.op == "text" and operand.value not in (words := list(other.words or ())):
            advice = nearest(operand.value, words) or f"; it is one of {', '.join(words)}"
            raise EquationError(f"it is never {operand.value!r}{advice}", operand.position)


def _powers(node: Node, kinds: list[Kind]) -> Powers:
    op, first, last = node.op, kinds[0].powers or PURE, kinds[-1].powers or PURE
    if op in ("*", "/"):
        return _combined(first, last, 1 if op == "*" else -1)
    if op == "sqrt":
        return _combined(PURE, first, 0.5)
    if op in ("+", "-", "neg", "abs", "min", "max", "if", *COMPARISONS):
        return _common(node, kinds)
    if last != PURE:
        what = "a power" if op == "**" else f"what {op} takes"
        raise EquationError(f"{what} must be a pure number; this is {kinds[-1]}", node.operands[-1].position)
    if op in ("sin", "cos", "tan") and any(each.written[0] == "pi" for each in node.walk()):
        raise EquationError(f"{op} takes degrees, so write 180 for pi", node.position)
    if op != "**" or first == PURE:
        return PURE
    if (power := kinds[1].constant) is None:
        cause = f"this is {kinds[0]}, so its power must be the same for every member; make it a ratio"
        raise EquationError(cause, node.position)
    if abs(power) * max(map(abs, first)) > 100:
        raise EquationError("this power is too large", node.position)
    return _combined(PURE, first, power)


def _common(node: Node, kinds: list[Kind]) -> Powers:
    """The unit that all the operands share. A plain zero goes with any."""
    operands = node.operands[-len(kinds) :]
    sized = [kind for each, kind in zip(operands, kinds, strict=True) if each.op != "number" or each.value]
    for kind in sized[1:]:
        if kind.powers != sized[0].powers:
            cause = f"the units differ: one value is {sized[0]}, and another is {kind}"
            if PURE in (kind.powers, sized[0].powers):
                cause += "; a number takes its unit after it, as in 360 MPa"
            raise EquationError(cause, node.position)
    return (sized or kinds)[0].powers or PURE


def _combined(first: Powers, second: Powers, times: float) -> Powers:
    """Thirds and the like are brought back to whole numbers where they add up to them."""
    sums = [a + times * b for a, b in zip(first, second, strict=True)]
    force, length, time = (round(each) if abs(each - round(each)) < 1e-7 else round(each, 9) for each in sums)
    return force, length, time


def _constant(node: Node, kinds: list[Kind]) -> float | None:
    if any(kind.constant is None for kind in kinds):
        return None
    numbers = tuple(Node("number", value=kind.constant) for kind in kinds)
    values: Mapping[Any, Any] = {}
    value = evaluate(Node(node.op, numbers, position=node.position), values)
    if not math.isfinite(value):
        raise EquationError("the value is too large", node.position)
    return float(value)
