"""An equation's text as a tree, and the tree's value.

Python's `ast` finds the structure, and only the nodes that `_Reader` lists are taken from it. Names, numbers
and quoted words are swapped for placeholders first, so `lambda` can be a name and `228 MPa` a number.
"""

import ast
import math
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

from analytic.formulas.formula import FormulaError
from analytic.units import INCH, KIP, KSI

MOST_CHARACTERS, MOST_TOKENS, DEEPEST = 2000, 500, 100

Powers = tuple[float, float, float]  # of force, length and time
PURE, FORCE, LENGTH, STRESS, MOMENT = (0, 0, 0), (1, 0, 0), (0, 1, 0), (1, -2, 0), (1, 1, 0)
UNITS: dict[str, tuple[float, Powers]] = {
    "mm": (1.0, LENGTH),
    "in": (INCH, LENGTH),
    "MPa": (1.0, STRESS),
    "ksi": (KSI, STRESS),
    "kN": (1e3, FORCE),
    "kip": (KIP, FORCE),
    "s": (1.0, (0, 0, 1)),
}
FUNCTIONS: dict[str, Callable[..., float]] = {
    "sqrt": math.sqrt,
    "exp": math.exp,
    "ln": math.log,
    "log10": math.log10,
    "abs": abs,
    "min": min,
    "max": max,
    "sin": lambda degrees: math.sin(math.radians(degrees)),
    "cos": lambda degrees: math.cos(math.radians(degrees)),
    "tan": lambda degrees: math.tan(math.radians(degrees)),
    "tanh": math.tanh,
}
COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
KEYWORDS = ("if", "else", "and", "or", "not", "in")
RESERVED = (*KEYWORDS, *FUNCTIONS, "formula", "pi")
_LETTERS = "A-Za-z\u0391-\u03a9\u03b1-\u03c9"  # Latin and Greek
NAME = f"[{_LETTERS}][{_LETTERS}0-9_]*"

_BINARY: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": math.pow,  # on floats, so a huge power overflows at once
    **COMPARISONS,
}
_OPERATIONS: dict[str, Callable[..., Any]] = {**FUNCTIONS, "neg": operator.neg, "not": operator.not_}
_SIGNS: dict[type, str] = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"},
    **{ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="},
    **{ast.And: "and", ast.Or: "or", ast.Not: "not", ast.USub: "neg"},
}
_AS_PRINTED = {"^": "**", "×": "*", "·": "*", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "[": "(", "]": ")"}
_AS_PRINTED |= {"²": "**2", "³": "**3"}
_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)(?:\s*(?P<unit>{'|'.join(UNITS)})(?![\w]))?"
    rf"|(?P<name>{NAME})"
    r"""|(?P<text>"[^"\n]*"|'[^'\n]*')"""
    rf"|(?P<sign>\*\*|[<>=!]=|[-+*/(),<>{re.escape(''.join(_AS_PRINTED))}])"
    r"|(?P<other>\S)"
)


class EquationError(FormulaError):
    """A fault in an equation's text. `position` counts characters from 1, and `key` names the equation."""

    def __init__(self, cause: str, position: int = 0, key: str = "") -> None:
        super().__init__(f"at character {position}: {cause}" if position else cause)
        self.cause, self.position, self.key = cause, position, key


@dataclass(frozen=True, slots=True)
class Node:
    """An operator or function, `op`, and its operands. Those of "if" are the condition and its two results.

    The leaves are "number", "name", "text" and "formula", which have a `value`. A number's is in N, mm and s,
    and a formula's is its id and a quantity. `written` is a number and its unit, as they were typed.
    """

    op: str
    operands: tuple["Node", ...] = ()
    value: Any = None
    position: int = field(default=0, compare=False)
    written: tuple[str, str] = ("", "")

    def walk(self) -> Iterator["Node"]:
        yield self
        for operand in self.operands:
            yield from operand.walk()

    @property
    def names(self) -> list[str]:
        """The names in it, each once."""
        return list(dict.fromkeys(node.value for node in self.walk() if node.op == "name"))


@lru_cache(maxsize=1024)
def parse(text: str) -> Node:
    """The tree of an expression.

    >>> evaluate(parse("C * t^2 * min(fy, 360 MPa)"), {"C": 10, "t": 2, "fy": 450})
    14400.0
    >>> parse("t.real")
    Traceback (most recent call last):
    analytic.formulas.written.expression.EquationError: at character 2: '.' has no meaning in an equation
    """
    if len(text) > MOST_CHARACTERS:
        cause = f"an equation has at most {MOST_CHARACTERS} characters; split it into steps"
        raise EquationError(cause, MOST_CHARACTERS + 1)
    return _Reader(text).tree()


def evaluate(node: Node, values: Mapping[Any, Any]) -> Any:
    """The value, with each name and formula looked up in `values`. A branch not taken is not evaluated."""
    op, operands = node.op, node.operands
    if not operands:
        return values[node.value] if op in ("name", "formula") else node.value
    if op == "if":
        return evaluate(operands[1 if evaluate(operands[0], values) else 2], values)
    if op in ("and", "or"):
        return (all if op == "and" else any)(evaluate(each, values) for each in operands)
    given = [evaluate(each, values) for each in operands]
    try:
        result = (_BINARY.get(op) or _OPERATIONS[op])(*given)
    except ZeroDivisionError:
        raise EquationError("it divides by zero", node.position) from None
    except OverflowError:
        raise EquationError("the value is too large", node.position) from None
    except ValueError:
        result = math.nan
    if result != result:  # NaN, which min, max and a comparison would hide
        shown = f" {op} ".join(f"({each:.4g})" for each in given)
        raise EquationError(f"{shown if op in _BINARY else op + shown} has no value", node.position)
    return result


def nearest(name: str, known: list[str]) -> str:
    """The end of a message about an unknown name."""
    close = [each for each in known if each.casefold() == name.casefold()] or get_close_matches(
        name, known, 1
    )
    return f"; did you mean {close[0]!r}?" if close else ""


class _Reader:
    """`source` is what `ast` reads: signs, keywords and placeholders. `places` maps it back to the text."""

    def __init__(self, text: str) -> None:
        self.source, self.end = "", len(text.rstrip())
        self.places: list[int] = []
        self.leaves: dict[str, Node] = {}
        opened: list[tuple[int, str]] = []
        after_value, after_unit = False, False
        for count, match in enumerate(_TOKEN.finditer(text)):
            position, token = match.start() + 1, match[0]
            if count == MOST_TOKENS:
                cause = f"an equation has at most {MOST_TOKENS} names, numbers and signs; split it into steps"
                raise EquationError(cause, position)
            if leaf := _leaf(match):
                if after_value:
                    raise EquationError(f"a sign, such as *, is missing before {token!r}", position)
                piece = f"x{count}"
                self.leaves[piece] = leaf
            else:
                piece = _AS_PRINTED.get(token, token)
                _match_brackets(token, position, opened)
            if after_unit and piece.startswith("**"):
                raise EquationError("put brackets round a number and its unit, as in (1 mm)**2", position)
            after_value, after_unit = bool(leaf) or piece == ")", bool(match["unit"])
            self.source += f"{piece} "
            self.places += [position] * (len(piece) + 1)
        if opened:
            raise EquationError("this bracket is never closed", opened[-1][0])

    def tree(self) -> Node:
        if not self.source:
            raise EquationError("the equation is empty", 1)
        try:
            found = ast.parse(self.source, mode="eval")
        except SyntaxError as error:
            inside = error.offset and error.offset <= len(self.places)
            position = self.places[(error.offset or 0) - 1] if inside else self.end
            cause = "an `if` needs its `else`" if "'else'" in error.msg else "this cannot be read"
            raise EquationError(cause, position) from None
        except (MemoryError, RecursionError):  # the parser's own limit on nesting
            raise EquationError(f"it is nested over {DEEPEST} deep", 1) from None
        return self._node(found.body, 1)

    def _node(self, found: ast.expr, depth: int) -> Node:
        position = self.places[found.col_offset]
        if depth > DEEPEST:
            raise EquationError(f"it is nested over {DEEPEST} deep; split it into steps", position)

        def made(op: str, *operands: ast.expr, at: int = position) -> Node:
            return Node(op, tuple(self._node(each, depth + 1) for each in operands), position=at)

        match found:
            case ast.Name(id):
                return self.leaves[id]
            case ast.Constant(int(power)):  # of ² or ³
                return Node("number", value=float(power), position=position, written=(str(power), ""))
            case ast.UnaryOp(ast.UAdd(), operand):
                return self._node(operand, depth + 1)
            case ast.UnaryOp(sign, operand):
                return made(_SIGNS[type(sign)], operand)
            case ast.BinOp(left, sign, right):
                return made(_SIGNS[type(sign)], left, right, at=self._sign_after(left))
            case ast.BoolOp(sign, operands):
                return made(_SIGNS[type(sign)], *operands)
            case ast.IfExp(test, body, orelse):
                return made("if", test, body, orelse)
            case ast.Compare(left, [ast.In() | ast.NotIn() as sign], [ast.Tuple(choices)]) if choices:
                one, joined = ("==", "or") if isinstance(sign, ast.In) else ("!=", "and")
                return Node(joined, tuple(made(one, left, each) for each in choices), position=position)
            case ast.Compare(left, signs, others) if all(type(sign) in _SIGNS for sign in signs):
                pairs = zip(signs, [left, *others], others, strict=False)
                each = [made(_SIGNS[type(sign)], a, b, at=self._sign_after(a)) for sign, a, b in pairs]
                return each[0] if len(each) == 1 else Node("and", tuple(each), position=position)
            case ast.Call(ast.Name(id), operands, []) if self.leaves[id].op == "name":
                return _call(made(self.leaves[id].value, *operands))
            case ast.Call(function):
                raise EquationError("a sign, such as *, is missing here", self._sign_after(function))
            case ast.Tuple():
                cause = "a comma only parts a function's values; the decimal mark is a point"
                raise EquationError(cause, position)
        raise EquationError("this is not allowed in an equation", position)

    def _sign_after(self, operand: ast.expr) -> int:
        rest = self.source[operand.end_col_offset :]
        return self.places[len(self.source) - len(rest.lstrip(" )"))]


def _leaf(match: re.Match[str]) -> Node | None:
    token, position = match[0], match.start() + 1
    if match["other"]:
        advice = "; give the right-hand side alone, and compare with ==" if token == "=" else ""
        raise EquationError(f"{token!r} has no meaning in an equation{advice}", position)
    if match["number"]:
        unit = match["unit"] or ""
        value = float(match["number"]) * (UNITS[unit][0] if unit else 1.0)
        if not math.isfinite(value):
            raise EquationError("this number is too large", position)
        return Node("number", value=value, position=position, written=(match["number"], unit))
    if token in ("pi", "π"):
        return Node("number", value=math.pi, position=position, written=("pi", ""))
    if match["text"]:
        return Node("text", value=token[1:-1], position=position)
    return Node("name", value=token, position=position) if match["name"] and token not in KEYWORDS else None


def _match_brackets(token: str, position: int, opened: list[tuple[int, str]]) -> None:
    if token in ("(", "["):
        opened.append((position, ")" if token == "(" else "]"))
    elif token in (")", "]") and (not opened or opened.pop()[1] != token):
        raise EquationError("this bracket closes none", position)


def _call(call: Node) -> Node:
    name, count = call.op, len(call.operands)
    if name == "formula":
        if count not in (1, 2) or any(each.op != "text" for each in call.operands):
            raise EquationError(
                "name the formula in quotes, as in formula('aisi-s100-16-dsm')", call.position
            )
        id_, quantity, *_ = (*(each.value for each in call.operands), "peak")
        return Node("formula", value=(id_, quantity), position=call.position)
    if name not in FUNCTIONS:
        listed = ", ".join((*FUNCTIONS, "formula"))
        raise EquationError(f"{name!r} is no function; put * after it, or use one of {listed}", call.position)
    several = name in ("min", "max")
    if count == 0 or several != (count > 1):
        raise EquationError(f"{name} takes {'two or more values' if several else 'one value'}", call.position)
    return call
