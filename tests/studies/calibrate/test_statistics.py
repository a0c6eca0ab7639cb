"""The figures behind a verdict, against pandas, SciPy and known truths."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from studies import api
from studies.calibrate.bootstrap import Bootstrap
from studies.inputs import load_study
from studies.run.groups import group_numbers


def test_the_figures_are_those_of_predict(webs, on_webs, figures):
    table = webs(CH=0.04)
    result = api.check(on_webs | {"coefficients": {"CH": 0.04}})
    predicted = api.predict("webs.csv").query("method == 'aisi-s100-16-crippling'")["value"].to_numpy()
    ratios = table["tested [kN]"] / predicted
    found = figures(result)["present"]
    expected = [30, ratios.mean(), ratios.std() / ratios.mean(), ratios.min(), ratios.max()]
    assert found[["n", "mean", "cov", "min", "max"]].tolist() == approx(expected)
    assert found["error"] == approx(np.sqrt(np.mean((1 / ratios - 1) ** 2)))
    assert result.cases["present_ratio"].tolist() == approx(ratios.tolist())
    drift = result.trends.query("parameter == 'fy' and rule == 'present'")["drift"].item()
    assert drift == approx(stats.linregress(table["fy [MPa]"], ratios).slope * np.ptp(table["fy [MPa]"]))


def test_the_order_of_the_table_changes_nothing(webs, on_webs):
    table, proposal = webs(n=12), on_webs | {"coefficients": {"C": 19}}
    first = api.check(proposal).statistics
    table[::-1].to_csv("webs.csv", index=False)
    second = api.check(proposal).statistics
    assert second.select_dtypes(float).to_numpy() == approx(
        first.select_dtypes(float).to_numpy(), nan_ok=True
    )


@pytest.mark.parametrize("copies", [1, 5])
def test_the_interval_of_a_mean_is_students_on_the_groups(copies):
    """Copies within a group add nothing. The bootstrap's own noise is about 3 % of the width."""
    values = np.random.default_rng(0).standard_normal(20)
    bootstrap = Bootstrap(np.repeat(np.arange(20), copies))
    found = bootstrap.interval(bootstrap.means([np.repeat(values, copies)])[0])
    low, high = stats.ttest_1samp(values, 0).confidence_interval()
    assert (found.low, found.high) == approx((low, high), abs=0.05 * (high - low))


@given(st.lists(st.floats(0.5, 2), min_size=5, max_size=30))
def test_an_interval_holds_its_estimate_and_stays_within_the_data(values):
    bootstrap = Bootstrap(range(len(values)))
    found = bootstrap.interval(bootstrap.means([np.array(values)])[0])
    ordered = [min(values), found.low, found.value, found.high, max(values)]
    assert all(np.diff(ordered) > -1e-12)


def test_repeats_of_one_section_are_one_group():
    """Beshara and Schuster's C sections under ITF have three depths, and three radii for each."""
    specimens = [one for one in load_study("beshara-2000").specimens if one.group == "C ITF"]
    numbers = group_numbers(specimens, "section")
    nominal = [tuple(one.id.split("-")[1:3]) for one in specimens]
    assert len(set(numbers)) == len(set(nominal)) == len(set(zip(numbers, nominal, strict=True))) == 9
