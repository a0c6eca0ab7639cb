"""The Python examples in the docs of release 0.1.0 (fe47f49) still run. docs/ holds them as they stood.

Each expected value is the one that the example's own comment or page gives, or follows from theory.
"""

import math
import re
import shutil
from pathlib import Path

import pytest
from pytest import approx

from studies import api

DOCS = Path(__file__).with_name("docs")


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a page's examples in order, in an empty folder. Gives the names that they leave."""
    monkeypatch.chdir(tmp_path)

    def run(page):
        names = {}
        for example in re.findall(r"```python\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL):
            exec(example, names)
        return names

    return run


def test_export(run):
    shutil.copy(DOCS / "plate.inp", ".")
    names = run("export.md")
    tips = names["fem"].solve_linear(names["model"]).displacement[names["mesh"].node_sets["tip"], 0]
    assert tips == approx([0.1, 0.1])


def test_finite_strips(run):
    names = run("finite-strips.md")
    # The web buckles between simple and clamped edges.
    web = names["section"].area * math.pi**2 * 203 / (12 * 0.91) * (1.5 / 148.5) ** 2
    assert 4 < names["local_kN"] / web < 6.97
    assert names["local_kN"] < names["distortional_kN"]
    assert names["square"] == approx(6.74, rel=0.005)  # a square plate with its loaded edges clamped
    assert names["lip"].k > 0.425 and names["lip"].half_wavelength > 0  # 0.425 under uniform stress


def test_formulas(run):
    names = run("formulas.md")
    assert names["SQUASH"].evaluate(names["stub"]).values == approx({"peak": 350 * names["section"].area})


@pytest.mark.long
def test_maps(run):
    findings = run("maps.md")["result"].findings
    assert len(findings) > 0 and findings["formula"].str.startswith("winter-").all()


def test_proposals(run):
    try:
        names = run("proposals.md")
    finally:
        api.unregister_formula("power-law")
    assert set(names["fitted"].proposal["coefficients"]) == {"C", "a", "b"}
    assert names["result"].reasons and names["result"].accepted in (True, False)


def test_python(run):
    names = run("python.md")
    assert set(names["table"]["unit"]) == {"kip"} and names["table"]["id"].str.endswith("-ITF").all()
    assert len(names["by_group"]) == len(names["table"])


def test_solver(run):
    names = run("solver.md")
    assert (names["deflection"], names["force"]) == approx((2, 0.5), rel=0.002)
    assert names["tips"] == approx([19.2, 60.3], rel=0.003)
    assert names["critical"] < names["result"].peak < 264.9 * 350  # below the squash load
