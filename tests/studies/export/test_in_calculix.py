"""The decks run as they are in CalculiX, an independent program, and agree with our solver within 4 %."""

import pytest
from pytest import approx

from studies import api
from tests.studies.export import ccx

pytestmark = pytest.mark.skipif(not ccx.INSTALLED, reason="CalculiX (ccx) is not installed")
TIMEOUT = 900


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.long
def test_a_stub_column_runs_through_its_peak_to_the_end_of_its_step(exported):
    collapse, _ = exported("short-c", "calculix", solve=True)
    output = ccx.run(collapse, TIMEOUT)
    assert output.finished and output.fall > 0.05
    assert output.load.max() == approx(ccx.stated_result(collapse), rel=0.04)


@pytest.mark.parametrize(
    ("id", "units"),
    [
        ("lipped-c", "si"),
        ("uniform-moment", "us"),
        ("ETF-bolted", "si"),
        pytest.param("skew-pins", "us", marks=pytest.mark.long),
        pytest.param("pinned", "si", marks=pytest.mark.long),
        slow("skew-links", "us"),
        slow("free-warping-links", "si"),
        slow("free-warping", "si"),
        *(slow(id, "us") for id in ("tube", "four-point", "four-point-plates", "ETF", "ITF", "IOF")),
    ],
)
def test_buckling(exported, id, units):
    _, buckling = exported(id, "calculix", units=units)
    output = ccx.run(buckling, TIMEOUT)
    assert output.finished
    assert output.buckling == approx(ccx.stated_result(buckling), rel=0.04)


@pytest.mark.slow
@pytest.mark.parametrize("id", ["closed-hat", "uniform-moment"])
def test_the_peak_is_the_one_that_run_reports(exported, table, tmp_path, id):
    collapse, _ = exported(id, "calculix", solve=True)
    results = api.run(table, only=id, out=tmp_path / "run", mesh="coarse", workers=1, progress=False)
    (ours,) = results.query("quantity == 'peak' and method == 'shell'")["value"] * (
        1e3 if "hat" in id else 1e6
    )
    assert ccx.stated_result(collapse) == approx(ours, rel=1e-4)
    output = ccx.run(collapse, TIMEOUT, stop_at_fall=0.01)
    assert output.fall >= 0.01 and output.load.max() == approx(ours, rel=0.04)


@pytest.mark.slow
def test_the_peak_of_a_pinned_column(exported):
    collapse, _ = exported("pinned", "calculix", solve=True)
    output = ccx.run(collapse, TIMEOUT, stop_at_fall=0.01)
    assert output.fall >= 0.01 and output.load.max() == approx(ccx.stated_result(collapse), rel=0.04)
