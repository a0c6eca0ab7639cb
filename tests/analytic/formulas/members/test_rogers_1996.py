"""Against the tables of Rogers and Schuster 1996.

Depths are printed to 1 mm, which is worth 0.7 % of a moment. The five beams of "inferred" geometry were
fitted to these tables, so only the other 18 check the formulas independently.
"""

from dataclasses import replace

import pytest
from pytest import approx

from analytic.formulas.registry import formula
from analytic.sections import shapes
from tests.analytic.printed.tables import mean_and_deviation, predicted, specimens, table

STUDY = "rogers-1996"
METHODS = {1: "s136-94-effective-width"} | {n: f"rogers-1996-method-{n}" for n in (2, 3, 4, 5)}


def moment(id, method, cold_work=False):
    return predicted(STUDY, id, METHODS[method] + "-cold-work" * cold_work).values["peak"]


@pytest.mark.parametrize("cold_work", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_moments_of_table_a2(method, cold_work):
    column = f"Mp{method}" + "*" * cold_work
    printed = {row["specimen"]: row[column] for row in table(STUDY) if column in row}
    assert len(printed) == 23 - cold_work
    assert {id: moment(id, method, cold_work) for id in printed} == approx(printed, rel=0.007)


@pytest.mark.parametrize("method", [2, 3, 4, 5])
def test_each_method_changes_the_moment_as_printed(method):
    """A ratio of two moments is free of the error in the depth; what is left is their three digits."""
    for row in table(STUDY):
        gain = moment(row["specimen"], method) / moment(row["specimen"], 1)
        rounding = 0.1e6 if row["Mp1"] >= 10e6 else 0.01e6
        assert gain * row["Mp1"] == approx(row[f"Mp{method}"], abs=1.5 * rounding), row["specimen"]


@pytest.mark.parametrize("method", [4, 5])
@pytest.mark.parametrize("channel", [0, 1])
def test_lip_buckling_coefficients_of_table_2(method, channel):
    for row in table(STUDY):
        pair = specimens(STUDY)[row["specimen"]].member
        single = replace(
            pair, section=shapes.channel(**pair.section.dimensions[channel]), steels=pair.steels[:1]
        )
        printed = row.get(f"k{method} {'AB'[channel]}", row[f"k{method} A"])
        assert formula(METHODS[method]).evaluate(single).parameters["lip k"] == approx(
            float(printed), abs=0.002
        )


@pytest.mark.parametrize(("id", "printed"), [("C2-DW40-2", 1.047), ("C2R-DW35-1", 1.034)])
def test_cold_work_stops_where_the_flange_or_lip_would_be_reduced(id, printed):
    """The full raised yield stress would give 1.101 and 1.042."""
    assert moment(id, 1, True) / moment(id, 1) == approx(printed, abs=0.003)


@pytest.mark.parametrize(
    ("cold_work", "mean", "deviations"),
    [(False, 1.12, (0.094, 0.095, 0.095, 0.096, 0.097)), (True, 1.07, (0.065, 0.065, 0.065, 0.065, 0.066))],
)
@pytest.mark.parametrize("method", METHODS)
def test_printed_means_and_deviations_of_table_1(method, cold_work, mean, deviations):
    """The dimensions of the 24th beam, C2-DW45-1, are lost; it enters with its printed moments."""
    ratios = [
        specimens(STUDY)[row["specimen"]].tested["peak"] / moment(row["specimen"], method, cold_work)
        for row in table(STUDY)
    ]
    found = mean_and_deviation([*ratios, 5.16 / 4.84])
    assert found[0] == approx(mean, abs=0.005)
    assert found[1] == approx(deviations[method - 1], abs=0.002)


def test_the_four_beams_past_the_papers_own_lip_limit_are_flagged():
    flagged = {
        row["specimen"]
        for row in table(STUDY)
        if any(b.startswith("d/t") for b in predicted(STUDY, row["specimen"], METHODS[1]).breaches)
    }
    assert flagged == {"C2-DW65-1", "C2R-DW65-1", "C3-DW35-1", "C3-DW45-1"}
