"""Maps of the stand-in, whose boundaries are known."""

import json
import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from studies import api
from studies.cli import app
from studies.core.results import Row, ShellResult
from studies.inputs.ratios import measure
from studies.maps import map_file
from studies.maps.map_file import MapFile
from studies.run import shell_record, shells
from tests.studies.maps import standin
from tests.studies.maps.conftest import TUBES, WIDE
from tests.studies.maps.standin import HOLDS, STUDY, WINTER
from tests.studies.records import invented

pytestmark = pytest.mark.filterwarnings("ignore:The folder held other results")
CELL = 10 ** (1 / 12)  # between the lattice's nodes in w/t
CRIPPLING = """version = 1
[map.formulas.bolder]
like = "aisi-s100-16-crippling"
coefficients = { C = 25 }
[sweeps.web]
against = "aisi-s100-16-crippling"
formulas = ["bolder"]
vary = { "h/t" = [50, 250] }
[sweeps.web.fixed]
test = "ITF"
section = "c"
fastened = true
thickness = "1 mm"
fy = "300 MPa"
"r/t" = 2
"N/t" = 40
"w/t" = 40
"d/t" = 10
"""


def drawn():
    return map_file.read(Path("out/map.json"), MapFile).maps[0]


def letters(sweep, layer=0):
    return np.array(list(sweep.layers[layer].verdicts)).reshape([len(axis.values) for axis in sweep.axes])


def cfsverify(*words):
    return CliRunner().invoke(app, words, catch_exceptions=False)


def test_the_shading_ranges_and_worst_case_are_the_known_ones(mapped):
    result = mapped()
    sweep = drawn()
    for slenderness, column in zip(sweep.axes[0].values, np.char.lower(letters(sweep)), strict=True):
        known = "c" if slenderness < HOLDS[0] else "h" if slenderness < HOLDS[1] else "u"
        near = min(abs(math.log(slenderness / edge)) for edge in HOLDS) < math.log(CELL)
        assert near or set(column) == {known}
    (low, high), strengths = sweep.layers[0].holds
    assert HOLDS[0] < low < HOLDS[0] * CELL**2 and HOLDS[1] / CELL**2 < high < HOLDS[1]
    assert strengths == (200, 800)

    winter = result.findings.iloc[0]
    assert winter["worst_ratio"] == pytest.approx(standin.ratio(200))
    assert winter["worst_at"].startswith("w/t = 200")
    assert winter["unsafe"] == pytest.approx(math.log10(200 / HOLDS[1]), abs=0.08)
    assert 0 < winter["interpolation_error"] < 0.05
    assert result.cases["ratio"][:15].tolist() == pytest.approx(
        standin.ratio(result.cases["w/t"][:15]).tolist()
    )

    # AISI S100-16 stops at 80 ksi.
    outside = np.array(list(sweep.layers[1].outside)).reshape(13, 13) == "1"
    assert (outside == (np.array(sweep.axes[1].values) > 551.6)).all()
    assert "fy = 800" not in result.findings["worst_at"][1]
    assert sweep.tests == ()  # the bundled stubs are spot-welded hats, which are no tubes
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert winter["holds_for"] in page and "cross-validated error" in page


def test_the_shells_bias_moves_the_ratio_and_its_scatter_decides_what_is_firm(mapped, monkeypatch):
    record = invented(TUBES, WIDE | {"fy": (200, 400)}, log_mean=0.05)
    monkeypatch.setattr(shell_record, "shipped", lambda: record)
    result, error = mapped(STUDY.replace("bias = false", "")), drawn().scatter
    assert error.mean == pytest.approx(math.exp(0.05), abs=0.01) and 0.03 < error.cov < 0.05
    assert {case.point[1] for case in drawn().cases if case.beyond} == {800}
    assert result.findings["worst_ratio"][0] == pytest.approx(error.mean * standin.ratio(200))
    assert result.findings["shell_cov"][0] == error.cov
    layer = drawn().layers[0]
    margins = np.minimum(*(abs(np.log(np.array(layer.ratios) / edge)) for edge in (0.9, 1.1)))
    firm = np.char.isupper(list(layer.verdicts))
    within = np.tile(np.array(drawn().axes[1].values) <= 400, 13)
    assert not firm[margins < 0.95 * error.cov].any() and firm[within & (margins > 2 * error.cov)].all()
    assert firm[~within].mean() < firm[within].mean()


@pytest.mark.long
def test_a_failed_run_and_a_lower_bound_are_gaps_and_only_the_failure_is_run_again(mapped, scheduler):
    standin.MISHAPS.update({"tube-008": "failed", "tube-015": "no_peak"})
    result = mapped()
    sweep = drawn()
    # tube-008 is at w/t = 63 and fy = 400, and tube-015 at 200 and 800.
    assert (letters(sweep)[6, 4], letters(sweep)[-1, -1], letters(sweep)[0, 0].lower()) == ("x", "x", "c")
    assert result.findings[["cases", "holes"]].iloc[0].tolist() == [13, 2]
    assert result.cases.set_index("id")["verdict"][["tube-008", "tube-015"]].eq("unknown").all()
    (low, high), (weakest, strongest) = sweep.layers[0].holds
    assert not (low <= 63.2 <= high and weakest <= 400 <= strongest)
    assert "diverged" in Path("out/report.html").read_text(encoding="utf-8")

    standin.SOLVED.clear()
    done = cfsverify("map", "study.toml", "--out", "out", "--scheduler", scheduler)
    assert done.exit_code == 3 and standin.SOLVED == ["tube-008"]
    assert "Gaps: 1 failed and 1 reached no peak" in " ".join(done.stdout.split())


@pytest.mark.long
def test_further_runs_go_near_the_boundaries_and_are_kept_under_another_tolerance(mapped):
    text = STUDY.replace("refine = 0", "refine = 6")
    first = mapped(text).cases.query("formula == @WINTER")
    added = first[first["id"].str.contains("added")]
    assert len(added) == 6 and len(standin.SOLVED) == 21
    # A sixth of the axis lies so near a boundary.
    assert all(min(abs(math.log(one / edge)) for edge in HOLDS) < math.log(CELL) for one in added["w/t"])

    again = mapped(text, tolerance=0.35, formulas=WINTER)
    assert standin.SOLVED == []
    assert again.cases["w/t"].tolist() == first["w/t"].tolist()
    assert again.findings["holds"].tolist() == [1]  # the ratio runs from 0.73 to 1.3


@pytest.mark.long
def test_an_interrupted_map_keeps_its_cases_and_resumes(mapped, monkeypatch):
    save = shells._save

    def interrupted(folder, key, content):
        save(folder, key, content)
        if len(list(folder.path.glob("cases/*.npz"))) == 3:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(shells, "_save", interrupted)
        mapped()
    assert set(letters(drawn()).ravel()) == {"x", "?"}
    kept = {path: path.stat().st_mtime_ns for path in Path("out/cases").iterdir()}
    assert mapped().findings["cases"][0] == 15
    assert len(kept) == 3 and all(path.stat().st_mtime_ns == time for path, time in kept.items())


def test_impossible_points_are_counted_and_left_blank(mapped):
    text = STUDY.replace('"r/t" = 1, "h/w" = 1', '"r/t" = 1, "depth/width" = 1, fy = "300 MPa"')
    text = text[: text.index('"w/t" =')] + '"width [mm]" = [4, 40, 60, 90, 130, 200]\n'
    assert mapped(text).findings[["cases", "impossible"]].iloc[0].tolist() == [5, 1]
    assert letters(drawn())[0] == "." and len(standin.SOLVED) == 5


def test_a_formula_against_its_own_multiple_needs_no_shell(mapped):
    """Strength is proportional to C, which Table G5-2 of AISI S100-16 gives as 20."""
    findings = mapped(CRIPPLING).findings
    assert findings[["unsafe", "lowest", "highest"]].iloc[0].tolist() == pytest.approx([1, 0.8, 0.8])
    assert standin.SOLVED == []


def test_a_negative_strength_is_never_conservative(mapped):
    """With Ch = 0.08, the factor 1 - Ch sqrt(h/t) of AISI S100-16, Eq. G5-1, is negative above h/t = 156."""
    result = mapped(CRIPPLING.replace("C = 25", "CH = 0.08").replace("[50, 250]", "[110, 200]"))
    sweep = drawn()
    beyond = np.array(sweep.axes[0].values) > 156.25
    assert set(letters(sweep)[beyond]) == {"n"} and "n" not in letters(sweep)[:10]
    assert result.cases["verdict"].tolist() == ["conservative", "unknown"]
    assert "falls to a zero or negative strength" in Path("out/report.html").read_text(encoding="utf-8")


@pytest.mark.long
def test_the_report_is_rebuilt_in_other_units_from_the_folder_alone(mapped):
    mapped()
    Path("study.toml").unlink()
    api.report("out", units="us")
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert json.loads(re.search('id="map-data">(.*?)</script>', page)[1])[0]["axes"][1]["label"] == "fy [ksi]"
    assert "fy 29 to 116 ksi" in page
    assert "fy ≤ 80.06 ksi" in page  # the 552 MPa of AISI S100-16


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["quick"], "no sweep to map"),
        (["study.toml", "--only", "tub"], "did you mean 'tube'"),
        (["study.toml", "--formula", "nothing"], "no formula matches"),
        (["study.toml", "--formula", "*-crippling"], "none of the chosen formulas"),
        (["study.toml", "--tolerance", "10"], "a share below 1"),
        (["study.toml", "--out", "."], "map.csv is not cfsverify's"),
    ],
)
def test_bad_input_exits_with_2_and_costs_no_file(words, said):
    Path("study.toml").write_text(STUDY)
    Path("map.csv").write_text("my own")
    done = cfsverify("map", *words)
    assert done.exit_code == 2 and said in done.stderr
    assert Path("map.csv").read_text() == "my own"


def test_a_slip_in_a_sweep_is_warned_of_above_the_maps(mapped):
    mapped(CRIPPLING.replace('"300 MPa"', '"50 MPa"'))
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "web-002: fy of 50" in page[page.index('id="warnings"') : page.index('id="map-section"')]


@pytest.mark.long
def test_a_files_own_equation_on_the_shells_buckling_load_is_mapped(mapped):
    """The stand-in buckles at half of Winter's strength. So this is Winter's, for slender tubes only."""
    own = '[formulas.twice]\npeak = "2 * Pcr_shell"\nlimits."2 * Pcr_shell / Py" = { max = 0.5 }\n'
    result = mapped(STUDY + own, formulas=["twice", WINTER])
    twice, winter = drawn().layers
    assert [one.ratio for one in twice.cases] == pytest.approx([one.ratio for one in winter.cases])
    assert (twice.outside[0], twice.outside[-1]) == ("1", "0")
    assert result.results.query("method == 'twice'")["value"].notna().sum() == 15


HOLES = """version = 1
[sweeps.hole]
formulas = ["straight"]
baseline = "no holes"
vary = { "dh/h" = [0.1, 0.3, 0.5, 0.7], "h/t" = [50, 100] }
fixed = { test = "stub", section = "c", thickness = "1.5 mm", "r/t" = 1, "w/t" = 20, fy = "350 MPa" }
[formulas.straight]
peak = "3 * t**2 * fy * (1 - 0.5 * dh / h)"
"""


def test_a_baseline_leaves_only_the_reduction_for_the_holes(mapped, monkeypatch):
    """The stand-in loses 80 % of dh/h, from a strength that is unlike the formula's in size and in trend."""

    def solve(case, collapse, on_buckled):
        standin.SOLVED.append(case.id)
        peak = 1e3 * measure("h/t", case.member) * (1 - 0.8 * (measure("dh/h", case.member) or 0))
        return ShellResult((Row("", "peak", "shell", peak, standin.MISHAPS.get(case.id, "ok")),))

    monkeypatch.setattr(shells, "shell_solver", lambda: replace(standin.SOLVER, solve=solve))
    standin.MISHAPS["hole-no-holes-002"] = "no_peak"
    result = mapped(HOLES.replace("[50, 100]", "[50, 100, 150]"))
    assert len(standin.SOLVED) == 12 + 3
    lost, cases = (result.cases[(result.cases["h/t"] == 100) == side] for side in (True, False))
    assert lost["ratio"].isna().all() and lost["note"].str.contains("its baseline").all()
    expected = (1 - 0.8 * cases["dh/h"]) / (1 - 0.5 * cases["dh/h"])
    assert cases["ratio"].tolist() == pytest.approx(expected.tolist())
    assert set(cases["verdict"]) == {"holds", "unknown"}  # 0.68 is low, but no test bears the shell out
    assert "All of this is extrapolated" in (result.folder / "report.html").read_text(encoding="utf-8")


def test_a_baseline_needs_holes(mapped):
    with pytest.raises(api.InputError, match="no holes to leave out"):
        mapped(standin.STUDY.replace("refine = 0", 'baseline = "no holes"'))
