"""What users stored with release 0.1.0 (fe47f49) opens whole. That release wrote all that is in stored/:

    cfsverify run study.toml --mesh coarse --out run
    cfsverify run study.toml --mesh coarse --only tube --sensitivity --out sensitivity
    cfsverify buckle study.toml --mesh coarse --only tube --only drawn --out buckle
    cfsverify crush study.toml --mesh coarse --only tube --out crush
    cfsverify map sweep.toml --out map
    cfsverify fit s136-94-crippling beshara-2000 --where "group=C ITF" --out fitted.toml
    cfsverify check fitted.toml --out verdict

The pages, shapes and animations are left out, since `report` makes them again. Never write these afresh.
"""

import json
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from studies import api
from studies.inputs import load_study
from studies.inputs.cluster_file import read_cluster_file
from studies.present import view
from studies.store.folder import Folder
from studies.store.record import specimens_of

STORED = Path(__file__).with_name("stored")
FOLDERS = ("run", "sensitivity", "buckle", "crush", "map")
KEYS = ["id", "quantity", "method"]


@pytest.fixture(autouse=True)
def copied(tmp_path, monkeypatch):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DISPLAY", raising=False)


@pytest.fixture
def undrawn(monkeypatch):
    monkeypatch.setattr(view, "draw", lambda *_: None)


def table(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def values(path, method):
    rows = pd.read_csv(path).query("method == @method")
    return {(row.id, row.quantity): row.value for row in rows.itertuples()}


def cases(folder):
    return {path.name: path.read_bytes() for path in (folder / "cases").iterdir()}


@pytest.mark.parametrize("name", FOLDERS)
def test_report_gives_the_same_table_and_a_page(name, undrawn, recwarn):
    old = table(STORED / name / "results.csv")
    for _ in range(2):  # the second time from the record that the first has written
        api.report(name)
        pd.testing.assert_frame_equal(table(f"{name}/results.csv")[old.columns], old)
    page = Path(name, "report.html").read_text(encoding="utf-8")
    assert all(id in page for id in old["id"])
    assert cases(Path(name)) == cases(STORED / name)
    assert not Path(name, "earlier").exists()
    assert not [str(one.message) for one in recwarn if one.category is UserWarning]


@pytest.mark.parametrize("name", FOLDERS)
def test_every_case_gives_back_every_array_and_row(name):
    folder = Folder(Path(name))
    record = folder.record()
    keys = {*record.cases.values(), *(key for some in record.variant_cases.values() for key in some.values())}
    assert {f"{key}.npz" for key in keys} == set(cases(folder.path))
    for key in keys:
        result = folder.case(key)
        with np.load(folder.case_path(key)) as arrays:
            header = json.loads(arrays["header"].tobytes())
            for array in set(arrays) - {"header"}:
                group, _, field = array.partition("_")
                if group == "mode":
                    found = result.modes[int(field) - 1].shape
                else:
                    found = getattr(getattr(result, group), field) if field else getattr(result, group)
                np.testing.assert_array_equal(found, arrays[array])
        for row, old in zip(result.rows, header["rows"], strict=True):
            assert {field: getattr(row, field) for field in old} == old
        assert list(result.assumptions) == header["assumptions"] and result.health == header["health"]


def test_the_facts_in_old_notes_become_fields():
    folder = Folder(Path("run"))
    record = folder.record()
    in_cases = [row for key in record.cases.values() for row in folder.case(key).rows]
    for rows in ([row for row in record.rows if row.method == "shell"], in_cases):
        peaks = [(row.failure, row.peak_kind) for row in rows if row.quantity == "peak"]
        assert peaks == [(name, "clear") for name in ("yielding", "crippling", "crippling", "local")]
        assert [row.quantity for row in rows if row.inelastic] == ["buckling"] * 4


def test_a_folder_gives_back_the_specimens_of_its_study_file():
    study, kept = load_study("study.toml"), specimens_of(Folder(Path("run")).record())
    assert study.protocol.friction == 0.25
    assert [one.id for one in study.specimens] == ["tube", "beam", "web", "drawn"]
    for one, other in zip(kept, study.specimens, strict=True):
        assert (one.id, one.tested, one.note) == (other.id, other.tested, other.note)
        assert one.member == other.member


@pytest.mark.parametrize(
    ("name", "id", "choice"),
    [
        ("run", "web", {}),
        pytest.param("buckle", "drawn", {"mode": 2}, marks=pytest.mark.long),
        pytest.param("crush", "tube", {"frame": 20}, marks=pytest.mark.long),
        pytest.param("map", "tubes-added-001", {"collapsed": True}, marks=pytest.mark.long),
    ],
)
def test_view_draws_a_case(name, id, choice):
    from PIL import Image

    with Image.open(api.view(name, id, out="picture.png", **choice)) as picture:
        assert len(picture.convert("RGB").getcolors(2**24)) > 100


@pytest.mark.parametrize(
    ("name", "formula", "quantity", "count"),
    [
        ("run", "aisi-s100-16-dsm", "peak", 3),
        ("map", "winter-effective-width", "peak", 4),
        ("crush", "wierzbicki-abramowicz-crush", "mean_crush", 1),
    ],
)
def test_check_takes_a_folder_as_evidence(name, formula, quantity, count):
    found = api.check({"formula": formula, "evidence": [name], "quantity": quantity, "phi": 0.8}).cases
    found, old = found[found["evidence"] != "tests"], values(STORED / name / "results.csv", "shell")
    assert len(found) == count
    assert list(found["reference"] / found["shell_bias"]) == approx([old[id, quantity] for id in found["id"]])


def test_a_fitted_proposal_gets_its_verdict_again_in_its_own_folder():
    result, old = api.check("fitted.toml", out="verdict"), STORED / "verdict"
    # The release judged this CSA S136 formula on AISI's target, which a proposal must now ask for.
    assert "CSA S136 supports" in result.reasons[0]
    as_released = api.check(tomllib.loads(Path("fitted.toml").read_text(encoding="utf-8")) | {"code": "aisi"})
    assert as_released.verdict == json.loads((old / "verdict.json").read_text(encoding="utf-8"))["outcome"]
    now, then = (
        pd.read_csv(at / "verdict-cases.csv").query("evidence == 'tests'") for at in (Path("verdict"), old)
    )
    assert list(now["id"]) == list(then["id"])
    for column in ("reference", "present", "proposed"):
        assert list(now[column]) == approx(list(then[column]), rel=1e-4)


def test_a_cluster_file():
    file = read_cluster_file(Path("cluster.toml"))
    assert (file.system.name, file.jobs, file.cores, file.memory) == ("Slurm", 4, 16, 32 * 2**30)
    assert (file.walltime, file.wait, file.queue, file.account) == (7200, 21600, "compute", "steel")
    assert (file.directives, file.omit, file.setup) == (
        ("--constraint=avx2",),
        ("--mem",),
        ("module load python",),
    )
    assert (file.interface, file.login_interface, file.port, file.tls) == ("ib0", "ib1", 8786, False)
    assert (file.python, file.logs) == ("python3", Path("logs").absolute())


@pytest.mark.parametrize(
    ("name", "command", "options"),
    [
        ("buckle", api.buckle, {"only": ["tube", "drawn"]}),
        pytest.param("run", api.run, {}, marks=pytest.mark.long),
        pytest.param("crush", api.crush, {"only": "tube"}, marks=pytest.mark.long),
        pytest.param("map", api.map_formulas, {}, marks=pytest.mark.long),
    ],
)
@pytest.mark.filterwarnings("ignore:The folder held other results")
def test_a_rerun_in_the_folder_loses_nothing(name, command, options, undrawn):
    """The solver has changed since, so the cases are solved again. The old ones and their table are kept."""
    study = "sweep.toml" if name == "map" else "study.toml"
    command(study, out=name, mesh="coarse", workers=1, progress=False, **options)
    assert cases(Path(name)).items() >= cases(STORED / name).items()
    old, new = table(STORED / name / "results.csv"), table(f"{name}/results.csv")
    tables = [new, *map(table, Path(name).glob("earlier/*.csv"))]
    lines = {line for one in tables for line in one[old.columns].itertuples(index=False)}
    assert lines >= set(old.itertuples(index=False))
    assert set(new[KEYS].itertuples(index=False)) >= set(
        old[KEYS].query("method in ('test', 'shell')").itertuples(index=False)
    )
    assert "failed" not in set(new["status"])
