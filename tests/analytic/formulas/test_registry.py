"""The registry, and the catalogue and example in docs/formulas.md."""

import re
from pathlib import Path

import pytest
from pytest import approx

from analytic.formulas.formula import FormulaError
from analytic.formulas.registry import FORMULAS, formula, formulas_in

DOCS = Path(__file__).parents[3] / "docs"


def test_each_formula_is_found_by_its_own_id_and_says_where_it_came_from():
    for one in FORMULAS:
        assert formula(one.id) is one
        assert re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)+", one.id)
        assert all((one.title, one.source, one.checked, one.variants)), one.id


def test_a_misspelt_id_gets_a_suggestion():
    with pytest.raises(FormulaError, match="did you mean 'aisi-s100-16-crippling'"):
        formula("AISI-S100-16-cripling")
    with pytest.raises(FormulaError, match=r"the formulas are .*aisi-s100-16-dsm"):
        formula("?")


def test_the_page_lists_every_formula_that_is_not_on_the_effective_section():
    text = (DOCS / "formulas.md").read_text(encoding="utf-8")
    assert [
        one.id for one in FORMULAS if one not in formulas_in("members") and f"`{one.id}`" not in text
    ] == []


def test_the_manuals_examples_run():
    names = {}
    for block in re.findall(r"```python\n(.*?)```", (DOCS / "formulas.md").read_text(encoding="utf-8"), re.S):
        exec(block, names)
    assert names["SQUASH"].evaluate(names["stub"]).values == approx({"peak": 350 * names["section"].area})


@pytest.mark.parametrize(
    ("id", "phi_lsd"),
    [("effective-width", 0.90), ("dsm", 0.90), ("dsm-reserve", 0.90), ("bending-crippling", 0.75)],
)
def test_aisi_beams_have_the_standards_limit_states_factor(id, phi_lsd):
    """AISI S100-16, sections F3, F4 and H3."""
    rows = [row for row in formula(f"aisi-s100-16-{id}").variants if "bending" in row.where["test"]]
    assert {(row.factors["phi_lsd"], row.combined_forces) for row in rows} == {
        (phi_lsd, id == "bending-crippling")
    }
