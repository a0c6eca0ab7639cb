"""The command line and the Python API, on files as a user writes them."""

import io
import subprocess
import sys

import pandas as pd
import pytest
from typer.testing import CliRunner

from studies import api
from studies.cli import app
from studies.core.results import COLUMNS

HEADER = (
    "id,test,section,depth [mm],width [mm],lip [mm],thickness [mm],radius [mm],length [mm],"
    "bearing [mm],fastened,fy [MPa],fu [MPa],tested [kN]\n"
)
STUB = "S1,stub,c,150,60,18,1.5,3,450,,,350,430,\n"
CRIPPLING = "W1,ITF,c,200,68,20,1.2,5,1000,60,yes,330,,7.4\n"


@pytest.fixture
def cfsverify(solved, tmp_path):
    (tmp_path / "mine.csv").write_text(HEADER + STUB + CRIPPLING)
    return lambda *words: CliRunner().invoke(app, words, catch_exceptions=False)


def read(result):
    return pd.read_csv(io.StringIO(result.stdout), keep_default_na=False, na_values={"value": ""})


def test_csv_prints_the_table_alone_and_it_is_the_apis(cfsverify, tmp_path):
    result = cfsverify("predict", "mine.csv", "--csv")
    assert result.exit_code == 0
    assert tuple(read(result).columns) == COLUMNS
    pd.testing.assert_frame_equal(read(result), api.predict(tmp_path / "mine.csv"), rtol=1e-8)
    assert not (tmp_path / "results").exists()


def test_units_and_only(cfsverify):
    table = read(cfsverify("predict", "mine.csv", "--csv", "--units", "us", "--only", "W*"))
    assert set(table["id"]) == {"W1"}
    assert table.loc[0, ["method", "value", "unit"]].tolist() == [
        "test",
        pytest.approx(7.4 / 4.448222),
        "kip",
    ]


def test_the_summary_has_statistics_and_the_values_of_untested_specimens(cfsverify, tmp_path):
    words = " ".join(cfsverify("predict", "mine.csv").stdout.split())
    saved = pd.read_csv(tmp_path / "results" / "mine-predict" / "results.csv")
    peaks = saved[saved["quantity"] == "peak"].set_index("method")["value"]
    assert f"aisi-s100-16-crippling 1 {7.4 / peaks['aisi-s100-16-crippling']:.3f} -" in words
    assert "aisi-1996-crippling" not in words
    assert f"aisi-s100-16-effective-width {peaks['aisi-s100-16-effective-width']:.4g} kN" in words


@pytest.mark.long
def test_a_run_exits_3_only_if_a_result_is_missing(cfsverify, scheduler, tmp_path):
    assert cfsverify("run", "mine.csv", "--only", "S1", "--scheduler", scheduler).exit_code == 0
    result = cfsverify("run", "mine.csv", "--csv")
    assert result.exit_code == 3
    assert "No shell result for W1: the stand-in builds only stubs" in result.stderr
    assert result.stdout_bytes == (tmp_path / "results" / "mine" / "results.csv").read_bytes()


@pytest.mark.long
def test_sensitivity_shows_what_each_input_is_worth(cfsverify, scheduler):
    result = cfsverify("run", "mine.csv", "--only", "S1", "--sensitivity", "--all", "--scheduler", scheduler)
    words = " ".join(result.stdout.split())
    assert result.exit_code == 0
    assert "imperfection_scale 0.5 1 +5.0 +5.0 +5.0 2 1 -10.0 -10.0 -10.0" in words
    assert "mine: Failure modes of the shell models: 1 local." in words
    table = api.run("mine.csv", only="S1", sensitivity=True, progress=False)
    assert f"peak_low shell {table.set_index('quantity').value['peak_low']:.4g} kN" in words
    assert cfsverify("report", "results/mine", "--all").stdout == result.stdout


def test_buckle_shows_the_modes_beside_the_strips(cfsverify, scheduler):
    result = cfsverify("buckle", "mine.csv", "--only", "S1", "--scheduler", scheduler)
    table = api.buckle("mine.csv", only="S1", progress=False).set_index(["quantity", "method"])["value"]
    (line,) = [line.split() for line in result.stdout.splitlines() if line.split()[:2] == ["1", "local"]]
    assert float(line[2]) == 112.5
    assert f"{table['buckling_distortional', 'strip']:.4g}" in result.stdout.split()
    assert float(line[3]) == pytest.approx(table["buckling_mode_1", "shell"], rel=1e-3)
    # The stand-in's half-wavelength is near the trough of the curve, at about 3/4 of the depth.
    assert float(line[4]) == pytest.approx(table["buckling_local", "strip"], rel=0.02)


def test_report_rebuilds_from_the_folder_alone(cfsverify, scheduler, solved, tmp_path):
    first = api.run("mine.csv", out="out", scheduler=scheduler, progress=False)
    solved()
    for name in ("mine.csv", "out/results.csv", "out/report.html"):
        (tmp_path / name).unlink()
    pd.testing.assert_frame_equal(api.report("out"), first)
    assert set(read(cfsverify("report", "out", "--csv", "--units", "us"))["unit"]) == {"kip", "%"}
    assert (tmp_path / "out" / "report.html").exists()
    assert solved() == []


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("predict", "pan-1994"), "did you mean"),
        (("predict", "absent.csv"), "absent.csv"),
        (("predict", "mine.csv", "--only", "X*"), "no specimen matches"),
        (("predict", "mine.csv", "--out", "mine.csv"), "cannot write"),
        (("predict", "mine.csv", "--units", "cgs"), "cgs"),
        (("run", "mine.csv", "--workers", "0"), "at least 1"),
        (("buckle", "mine.csv", "--mesh", "finest"), "finest"),
        (("report", "absent"), "holds no results"),
    ],
)
def test_bad_input_is_exit_2_with_a_message(cfsverify, words, message):
    result = cfsverify(*words)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_an_id_is_not_read_as_terminal_markup(cfsverify, tmp_path):
    (tmp_path / "odd.csv").write_text(HEADER + STUB.replace("S1", "[/bold]:cat:"))
    assert "[/bold]:cat:" in cfsverify("predict", "odd.csv").stdout


@pytest.mark.long
def test_list_names_studies_specimens_and_formulas(cfsverify):
    assert {"pan-1993", "1A0A1", "aisi-1996-crippling"} <= set(cfsverify("list", "--all").stdout.split())
    assert "depth 7.874 in" in read(cfsverify("list", "mine.csv", "--csv", "--units", "us"))["inputs"][1]
    assert api.list_formulas().set_index("id").tests["aisi-s100-16-crippling"].split()[-2:] == ["ETF", "ITF"]


def test_a_test_of_an_unknown_section_is_kept_and_said_to_have_no_prediction(cfsverify, tmp_path):
    (tmp_path / "old.csv").write_text("id,test,section,tested [kN]\nU1,stub,unknown,50\n")
    result = cfsverify("run", "old.csv", "--csv")
    assert read(result)[["id", "method", "value"]].values.tolist() == [["U1", "test", 50]]
    assert "U1: the section is not known" in result.stderr
    assert "U1: the section is not known" in cfsverify("report", "results/old").stdout


def test_predict_loads_no_mesher_compiler_cluster_or_renderer(cfsverify):
    program = (
        "import sys; from studies import api, cli; "
        "cli.app(['predict', 'mine.csv'], standalone_mode=False); "
        "print({'gmsh', 'numba', 'distributed', 'pyvista'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-2:] == ["Report: results/mine-predict/report.html", "set()"]
