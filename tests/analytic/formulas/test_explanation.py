"""The steps that the formulas record, on members that no report tested."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from pytest import approx

from analytic.formulas.explanation import branch_taken, explain
from analytic.formulas.formula import Formula, FormulaError, Variant, Working
from analytic.formulas.registry import FORMULAS, formula
from analytic.formulas.steps import current
from analytic.formulas.worksheet import scratch
from analytic.formulas.written.expression import evaluate
from analytic.formulas.written.typeset import plain
from analytic.member import CriticalLoads
from analytic.sections import shapes
from tests.analytic.formulas.members.test_any_member import build, recipes

AISI, G5 = formula("aisi-s100-16-effective-width"), formula("aisi-s100-16-crippling")
HAT = build("hat", "bending", depth=100, width=150, lip=0, radius=2, fy=350)
CHANNEL = build("c", "IOF", depth=100, width=40, lip=12, radius=2, fy=350)


def critical_loads(member):
    load = 3e6 if member.setup.result == "moment" else 3e4
    return CriticalLoads(load, 2 * load, 3 * load)


def check_formula(method, member):
    own, critical = dict.fromkeys(method.user_coefficients, 2.5), critical_loads(member)
    prediction = method.evaluate(member, own, critical)
    explanation = explain(method, member, own, critical)
    assert explanation.prediction == prediction
    assert all(step.equation for step in explanation.parts[-1].steps), method.id
    for step in explanation.steps:
        assert step.meaning, (method.id, step)
        assert step.powers is not None, (method.id, step)
        if step.equation:
            shown = {name: source.value for name, source in step.sources.items()}
            found = evaluate(branch_taken(step)[0], shown)
            assert found == approx(step.value, rel=1e-7, abs=1e-9), (method.id, step)


def check_every_formula(member):
    for method in (each for each in FORMULAS if each.variant(member)):
        try:
            method.evaluate(member, dict.fromkeys(method.user_coefficients, 2.5), critical_loads(member))
        except FormulaError:
            continue
        check_formula(method, member)


@settings(max_examples=15)
@given(recipe=recipes)
def test_each_equation_gives_its_step_and_the_last_is_the_result(recipe):
    check_every_formula(build(**recipe))


@pytest.mark.parametrize(
    "member",
    [
        replace(build("i", "stub", 80, 40, 12, 2, 350), length=4000, weld_spacing=300),
        replace(build("z", "bending", 150, 50, 12, 2, 350), unbraced_length=4000),
        replace(CHANNEL, test="EOF", overhang=100),
        replace(build("i", "IOF", 100, 40, 12, 2, 350), test="ETF"),
    ],
    ids=["long built-up column", "unbraced beam", "overhang", "I in ETF"],
)
def test_the_same_for_the_rules_that_few_members_reach(member):
    check_every_formula(member)


def test_the_table_of_a_beam_adds_up_to_its_axis_and_second_moment():
    explanation = explain(AISI, HAT)
    (section,) = (part.section for part in explanation.parts if part.section)
    rows, values = [row for _, row in section.rows], {step.symbol: step.value for step in explanation.steps}
    assert sum(row["A"] * row["y"] for row in rows) / sum(row["A"] for row in rows) == approx(values["yn"])
    assert sum(row["I"] + row["A"] * (row["y"] - values["yn"]) ** 2 for row in rows) == approx(values["Ie"])


def test_a_plate_shows_the_converged_pass_and_the_fibre_that_yields():
    """The hat's narrow brims lift the neutral axis, so they yield first and the crown is below Fy."""
    explanation = explain(AISI, replace(HAT, section=shapes.hat(106, 66, 10, 1, 2)))
    (section,) = (part.section for part in explanation.parts if part.section)
    (crown,) = (part for part in explanation.parts if "crown" in part.title)
    values, state = {step.symbol: step.value for step in crown.steps}, section.state
    assert not section.fibre.compressed
    assert values["f1"] == approx(350 * (state.model.top - state.axis) / (state.axis - state.model.bottom))
    assert values["lambda"] == approx(1.052 / 2 * 60 * math.sqrt(values["f1"] / 203000), rel=1e-3)
    assert values["b"] == approx(state.width(state.model.top_flanges[0]))


def test_two_negative_factors_are_shown_to_make_no_strength():
    *_, product, turned, result = explain(G5, CHANNEL, {"CR": 2, "CH": 1}).steps
    assert product.value > 0
    assert turned.value == result.value == -product.value


def test_the_governing_equation_has_every_symbol_defined():
    explanation = explain(G5, CHANNEL)
    (step,) = explanation.governing(["CR"])
    assert plain(step.equation).startswith("C t² fy sin(θ) (1 − CR √(r/t))")
    assert set(explanation.glossary([step])) == {"Pn", *step.equation.names}
    assert explanation.glossary([step])["Pn"][1] == "N"


def test_a_function_that_records_nothing_gets_its_parameters_and_its_result():
    row = Variant({"test": ("IOF",)}, {"C": 2.0})
    mine = Formula("mine", "", "", "", (row,), lambda member, c: Working({"peak": 5e3}, {"h/t": 100.0}))
    steps = [(step.symbol, step.value) for step in explain(mine, CHANNEL).steps]
    assert steps == [("C", 2.0), ("h/t", 100.0), ("peak", 5e3)]


def test_recording_ends_with_a_failure():
    with pytest.raises(FormulaError):
        explain(G5, HAT)
    assert current() is None


def test_a_worksheet_keeps_the_order_of_operations():
    s = scratch(a=2.0, b=3.0)
    assert s.let("x = -a**2 - (a - b) / a * b if not a > b and b > 0 else 0") == -2.5
