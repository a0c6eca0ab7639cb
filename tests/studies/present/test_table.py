"""The results table and its statistics. Expected values are worked in each test."""

import csv
import io
import math
from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from studies.commands import analysis as commands
from studies.core.progress import console
from studies.core.results import COLUMNS
from studies.core.units import SYSTEMS
from studies.present.findings import cautions, findings
from studies.run.sensitivity import worth
from studies.run.statistics import statistics
from studies.store.table import csv_bytes
from tests.studies.run import fakes


def table(*predictions, quantity="peak", method="shell"):
    """Specimens that each carried 12 kN, from (value, status, note) and perhaps a row's typed fields."""
    rows, plain = (
        [],
        {"failure": "", "peak_kind": "", "series": "trial"}
        | dict.fromkeys(("inelastic", "extrapolated", "apart"), False),
    )
    for n, (value, status, note, *typed) in enumerate(predictions):
        tested = (f"S{n}", quantity, "test", 12.0, "kN", "ok", "")
        predicted = (f"S{n}", quantity, method, value, "kN", status, note)
        rows.append(dict(zip(COLUMNS, tested, strict=True)) | plain)
        rows.append(dict(zip(COLUMNS, predicted, strict=True)) | plain | dict(*typed))
    return pd.DataFrame(rows)


MIXED = table(
    (12.0, "ok", ""),
    (6.0, "ok", ""),
    (4.0, "outside_limits", "h/t"),
    (1.0, "no_peak", ""),
    (math.nan, "failed", "diverged"),
    (-3.0, "outside_limits", "peak is not positive"),
)


def test_only_strengths_are_averaged_and_the_rest_are_counted():
    (line,) = statistics(MIXED).to_dict("records")  # the ratios 1, 2 and 3 have a sample deviation of 1
    expected = {"n": 3, "mean": 2, "cov": 0.5, "min": 1, "max": 3, "outside_limits": 1, "left_out": 3}
    assert {name: line[name] for name in expected} == pytest.approx(expected)


def test_whatever_is_left_out_is_named():
    failed, bound, negative, bare = cautions(MIXED, pd.DataFrame({"id": ["S0", "S9"], "section": "c"}))
    assert failed == "No shell result for S4: diverged"
    assert "no peak for S3" in bound
    assert "negative for S5" in negative
    assert "Nothing was predicted for S9" in bare


def test_the_closest_formula_is_named():
    far, near = (table(*[(value, "ok", "")] * 6, method=f"at-{value}") for value in (6.0, 10.0))
    line = findings(pd.concat([MIXED, far, near], ignore_index=True).drop_duplicates(), str.upper)
    assert "The closest formula is AT-10.0, with test/formula 1.200" in line["trial"]["peak"]


def test_inelastic_buckling_is_set_apart():
    rows = table((24.0, "ok", "", {"inelastic": True}), (10.0, "ok", "not inelastic"), quantity="buckling")
    line = findings(rows)["trial"]["buckling"]
    assert "inelastic: there test/shell is 0.500" in line
    assert "elastic it is 1.200" in line


def test_failures_are_counted_by_kind_for_each_series():
    rows = table(
        (9.0, "ok", "", {"failure": "yielding", "peak_kind": "limit"}),
        (9.0, "ok", "no clear peak is sought", {"failure": "local", "peak_kind": "clear"}),
        (9.0, "ok", "", {"failure": "local"}),
        (9.0, "no_peak", "a lower bound"),
    )
    variant = table((9.0, "ok", "", {"failure": "global"}), quantity="peak_with_friction=0.1").tail(1)
    untested = table((9.0, "ok", "", {"failure": "crippling"})).tail(1).assign(id="W1", series="other")
    found = findings(pd.concat([rows, variant, untested], ignore_index=True))
    assert found["trial"]["modes"] == (
        "Failure modes of the shell models: 2 local, 1 yielding. "
        "Taken at a deformation limit, with no clear peak: 1 of 3."
    )
    assert found["other"] == {"modes": "Failure modes of the shell models: 1 crippling."}


def test_untested_crushing_is_summed_up_by_its_range_and_modes():
    results = (
        (9.0, "ok", "", {"failure": "folding"}),
        (math.nan, "failed", ""),
        (7.5, "ok", "", {"failure": "bending"}),
    )
    found = findings(table(*results, quantity="mean_crush").query("method == 'shell'"))["trial"]
    assert found == {
        "mean_crush": "The shell gives 7.5 kN (S2) to 9 kN (S0).",
        "modes": "Crushing modes of the shell models: 1 folding, 1 bending.",
    }


def test_an_inputs_worth_is_the_median_and_range_of_its_changes():
    own = table(*[(10.0, "ok", "")] * 4)
    varied = [(9.0, "ok", ""), (10.1, "ok", ""), (10.3, "ok", ""), (2.0, "no_peak", "")]
    rows = table(*varied, quantity="peak_with_friction=0.1").query("method == 'shell'")
    (line,) = worth(pd.concat([own, rows], ignore_index=True)).itertuples(index=False)
    assert tuple(line) == pytest.approx(("friction", "0.1", 3, 1, -10, 3, 1))
    assert worth(own).empty


@pytest.mark.parametrize(
    ("quantity", "test", "name", "size"),
    [
        ("peak", "stub", "kip", 4448.222),
        ("peak", "bending", "kip-in", 112984.8),
        ("deflection", "bending", "in", 25.4),
    ],
)
def test_us_units_are_those_of_nist_sp_811(quantity, test, name, size):
    unit = SYSTEMS["us"].of(quantity, test)
    assert (unit.name, unit.size) == (name, pytest.approx(size, rel=1e-6))


def test_a_prediction_names_its_assumed_inputs():
    study = replace(fakes.study(), specimens=(fakes.stub("a", tested=1e5, assumed=("radius assumed",)),))
    rows = commands.predict(study, None, "si", console()).table
    assert (rows["note"].str.contains("radius assumed") == (rows["method"] != "test")).all()


@given(st.text('=+-@\t\r\n ;,"a1é', min_size=1), st.sampled_from(",;\t"))
def test_no_text_starts_a_formula_however_a_spreadsheet_splits_it(text, separator):
    content = csv_bytes(pd.DataFrame({"id": [text], "value": [1.5], "note": [text]})).decode()
    cells = [cell for line in csv.reader(io.StringIO(content), delimiter=separator) for cell in line]
    assert not any(cell.startswith(tuple("=+-@")) for cell in cells)
    _, (id, value, _) = csv.reader(io.StringIO(content))
    assert (id.replace("'", ""), value) == (text.replace("\r", "\n"), "1.5")


def test_a_negative_value_stays_a_number():
    assert csv_bytes(pd.DataFrame({"id": ["-1"], "value": [-2.5]})) == b"id,value\n'-1,-2.5\n"
