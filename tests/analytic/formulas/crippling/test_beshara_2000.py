"""Tables 4 to 7 and Charts 1 to 4 of Beshara and Schuster (2000), model-transcribed from a scan."""

import csv
from pathlib import Path
from statistics import fmean, pstdev

import pytest
from pytest import approx

from tests.analytic.printed.tables import predicted, specimens

STUDY = "beshara-2000"
IDS = {"S136-94": "s136-94-crippling", "AISI-96": "aisi-1996-crippling", "new": "beshara-2000-crippling"}
with (Path(__file__).parents[2] / "printed" / f"{STUDY}.csv").open(encoding="utf-8") as file:
    ROWS = list(csv.DictReader(file))  # kept as text: the last printed digit sets the tolerance

# The mean, deviation and coefficient of variation of tested/computed, in the order of IDS.
STATISTICS = {
    "4": ("1.53 10.2 6.66", "1.67 0.13 0.08", "1.03 0.12 0.12"),
    "5": ("1.89 0.59 0.31", "2.05 0.68 0.33", "1.01 0.13 0.13"),
    "6": ("1.80 13.0 7.21", "2.18 0.19 0.09", "1.00 0.12 0.12"),
    "7": ("2.02 0.58 0.29", "2.19 0.73 0.34", "1.03 0.18 0.18"),
}


def within(digits, text):
    return approx(float(text), abs=digits * 10.0 ** -len(text.partition(".")[2]))


def prediction(row, name):
    return predicted(STUDY, row["specimen"], IDS[name])


def ratio(row, name):
    return specimens(STUDY)[row["specimen"]].tested["peak"] / prediction(row, name).values["peak"]


@pytest.mark.parametrize("name", IDS)
def test_every_printed_load_and_ratio(name):
    assert len(ROWS) == 72
    for row in ROWS:
        assert prediction(row, name).values["peak"] / 1000 == within(0.6, row[f"Pc {name} [kN]"]), row
        assert ratio(row, name) == approx(float(row[f"ratio {name}"]), rel=0.01), row


@pytest.mark.parametrize("table", STATISTICS)
def test_the_printed_means_and_deviations(table):
    """The paper divides by n, and averages S136-94's negative loads in."""
    for name, printed in zip(IDS, STATISTICS[table], strict=True):
        ratios = [ratio(row, name) for row in ROWS if row["table"] == table]
        mean, deviation = fmean(ratios), pstdev(ratios)
        assert [mean, deviation, deviation / mean] == [within(1, text) for text in printed.split()], name


def test_each_negative_load_is_flagged():
    flagged = [row for row in ROWS if "peak is not positive" in prediction(row, "S136-94").breaches]
    assert flagged == [row for row in ROWS if row["Pc S136-94 [kN]"].startswith("-")]
    assert len(flagged) == 24


def test_the_papers_own_limits_exclude_ten_of_its_tests():
    breaches = [breach[:3] for row in ROWS for breach in prediction(row, "new").breaches]
    assert sorted(breaches) == ["N/h"] * 2 + ["r/t"] * 8


def test_aisi_s100_adopted_the_new_coefficients():
    for row in ROWS:
        assert (
            predicted(STUDY, row["specimen"], "aisi-s100-16-crippling").values
            == prediction(row, "new").values
        )
