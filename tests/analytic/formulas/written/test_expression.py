"""The parser, its evaluator and the typesetting, against values worked by hand or by the test."""

import math
import operator
import string
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analytic.formulas.written.dimensions import Kind, kind_of
from analytic.formulas.written.expression import PURE, EquationError, evaluate, parse
from analytic.formulas.written.typeset import latex, mathml, plain

SEEDED = settings(derandomize=True, max_examples=120, deadline=None, database=None)
VALUES = {"a": 2.0, "lambda": 0.5, "yield": 3.0, "λ_1": 7.0}
SIGNS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "×": operator.mul, "/": operator.truediv}
CHARACTERS = string.printable + "λ²×−≤é\u00a0\u0663\uff41"
WORDS = [
    *[
        "a",
        "lambda",
        "2",
        "0",
        "1e308",
        ".5",
        "mm",
        "in",
        "+",
        "-",
        "*",
        "/",
        "**",
        "^",
        "(",
        ")",
        "[",
        "]",
        ",",
        "<",
        "==",
        "if",
        "else",
        "and",
        "not",
        "sqrt",
        "min",
        "formula",
        "pi",
        "²",
    ],
    *("'c'", '"', ".", "__import__", ":", "=", "\n", "\0", "{", "@", "é", "is", "for", "//", "<<"),
]


def _joined(parts):
    (left, x), sign, (right, y) = parts
    return (f"({left}) {sign} [{right}]", SIGNS[sign](x, y)) if y else (left, x)


LEAVES = st.sampled_from(list(VALUES.items())) | st.floats(0.01, 100).map(lambda x: (repr(x), x))
ARITHMETIC = st.recursive(
    LEAVES,
    lambda inner: (
        st.tuples(inner, st.sampled_from(list(SIGNS)), inner).map(_joined)
        | inner.map(lambda one: (f"-({one[0]})", -one[1]))
        | inner.map(lambda one: (f"sqrt(abs({one[0]}))", math.sqrt(abs(one[1]))))
        | st.tuples(inner, inner).map(
            lambda two: (f"({two[0][0]}) if a > 1 else ({two[1][0]})", two[0][1]),
        )
    ),
    max_leaves=8,
)


@SEEDED
@given(ARITHMETIC)
def test_an_expression_has_the_value_of_its_arithmetic_and_can_be_typeset(case):
    text, value = case
    assert evaluate(parse(text), VALUES) == value
    for values in (None, VALUES):
        assert ElementTree.fromstring(mathml(text, "P_n", values, ["a"])).tag == "math"
        assert latex(text, "P_n", values).count("{") - latex(text, "P_n", values).count("}") == 0


@SEEDED
@given(ARITHMETIC.filter(lambda case: "if" not in case[0] and "abs" not in case[0]))
def test_plain_text_keeps_the_brackets_that_matter(case):
    tree = parse(case[0])
    exact = {name: repr(value) for name, value in VALUES.items()}
    assert evaluate(parse(plain(tree, values=exact)), {}) == pytest.approx(case[1], rel=1e-6, abs=1e-6)


@SEEDED
@given(st.lists(st.sampled_from(WORDS), max_size=9).map(" ".join) | st.text(CHARACTERS, max_size=12))
def test_any_text_is_a_value_or_a_fault_with_a_place_in_it(text):
    try:
        tree = parse(text)
        kind_of(tree, lambda node: Kind(PURE))
        value = evaluate(tree, {node.value: 2.0 for node in tree.walk()})
    except EquationError as error:
        assert 1 <= error.position <= max(len(text), 1)
    else:
        assert value == value and plain(tree)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2^3^2", 512),
        ("-a² + 2 * 3^2", 14),
        ("1 in / 2 mm", 12.7),
        ("sin(30) + ln(exp(2))", 2.5),
        ("1 if 1 < a <= 2 else 1/0", 1),
        ("1 if a not in (1, 2) else\n  0", 0),
    ],
)
def test_values(text, value):
    assert evaluate(parse(text), VALUES) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "position", "cause"),
    [
        ("a.real", 2, "no meaning"),
        ("__import__('os')", 1, "no meaning"),
        ("2 * open('x')", 5, "is no function"),
        ("a[0]", 1, "is no function"),
        ("(a)(a + 1)", 1, "is no function"),
        ("(a + 1)(a + 1)", 8, "is missing"),
        ("2 a", 3, "is missing"),
        ("λ_1 * (a", 7, "never closed"),
        ("0,5 * a", 1, "decimal mark"),
        ("min(*a)", 5, "not allowed"),
        ("a if a > 1", 1, "needs its `else`"),
        ("2 mm**2", 5, "brackets"),
        ("1e999", 1, "too large"),
        ("9**9**9**9", 5, "too large"),
        ("1 + sqrt(a - 3)", 5, "has no value"),
        ("a / (a - 2)", 3, "divides by zero"),
        ("a" * 2001, 2001, "at most 2000"),
        ("a+" * 250 + "a", 501, "at most 500"),
        ("-" * 400 + "a", 101, "nested"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_fault_has_its_position(text, position, cause):
    with pytest.raises(EquationError, match=cause) as caught:
        evaluate(parse(text), VALUES)
    assert caught.value.position == position


def test_users_words_are_escaped():
    text = "formula('<b>&_%') * a"
    assert "<b>" not in mathml(text, values={"a": "<b>"})
    assert r"\text{$<$b$>$\&\_\%}" in latex(text)
