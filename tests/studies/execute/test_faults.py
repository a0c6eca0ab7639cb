"""Runs that are disturbed. None may lose or repeat a finished case, or end with another table."""

import os
import signal

import pandas as pd
import psutil
import pytest

from studies import api
from studies.store.folder import Folder
from tests.studies.run.processes import command, ended, hanging_worker, python, write_study

pytestmark = pytest.mark.skipif(os.name != "posix", reason="signals a process group")


def peaks(folder, quantity="peak"):
    table = pd.read_csv(folder / "out" / "results.csv")
    return table[(table["method"] == "shell") & (table["quantity"] == quantity)].set_index("id")


@pytest.mark.long
def test_a_killed_worker_costs_only_a_second_try_of_its_case(rerun, solved, tmp_path):
    write_study(tmp_path, "a", "hang", "b")
    with command(tmp_path, "--workers", "1") as process:
        worker = hanging_worker(process, tmp_path)
        (tmp_path / "calm").touch()
        os.kill(worker, signal.SIGKILL)
        output = ended(process, 0)
    assert output.count("script started") == 1
    assert solved() == ["a", "hang", "hang", "b"]
    table = (tmp_path / "out" / "results.csv").read_bytes()
    assert rerun() == []
    assert (tmp_path / "out" / "results.csv").read_bytes() == table
    folder = Folder(tmp_path / "out")
    assert folder.case(folder.record().cases["b"]).health["threads"] == 1


@pytest.mark.long
def test_a_case_that_crashes_its_worker_or_will_not_stop_fails_alone(rerun, solved, tmp_path):
    write_study(tmp_path, "a", "crash", "b", "hang", "c")
    with command(tmp_path, "--workers", "2", "--time-limit", "2") as process:
        ended(process, 3)
    assert sorted(solved()) == ["a", "b", "c", "crash", "crash", "hang", "hang"]  # the last, for its buckling
    assert peaks(tmp_path)["status"].tolist() == ["ok", "failed", "ok", "failed", "ok"]
    assert "killed its worker" in peaks(tmp_path).note["crash"]
    assert peaks(tmp_path).note["hang"] == "stopped at the time limit of 2 s"
    assert peaks(tmp_path, "buckling").status["hang"] == "ok"
    assert rerun() == ["crash", "hang"]


@pytest.mark.long
def test_a_case_past_the_time_limit_keeps_its_buckling_and_frees_its_worker(
    rerun, solved, scheduler, tmp_path
):
    write_study(tmp_path, "a", "slow", "b")
    api.run("study.csv", out="out", scheduler=scheduler, time_limit=1, progress=False)
    assert solved() == ["a", "slow", "b"]
    assert peaks(tmp_path)["status"].tolist() == ["ok", "failed", "ok"]
    assert peaks(tmp_path).note["slow"] == "stopped at the time limit of 1 s"
    assert peaks(tmp_path, "buckling").status["slow"] == "ok"
    folder = Folder(tmp_path / "out")
    assert len(folder.case(folder.record().cases["slow"]).modes) == 2
    assert rerun() == ["slow"]


@pytest.mark.long
def test_ctrl_c_saves_what_is_finished_and_a_rerun_resumes(rerun, tmp_path):
    write_study(tmp_path, "a", "hang", "b")
    with command(tmp_path, "--workers", "1") as process:
        hanging_worker(process, tmp_path)
        family = [client := psutil.Process(process.pid), *client.children(recursive=True)]
        sockets = [one for member in family for one in member.net_connections()]
        os.killpg(process.pid, signal.SIGINT)
        ended(process, 130)
    assert {one.laddr.ip for one in sockets if one.status == "LISTEN"} == {"127.0.0.1"}
    assert peaks(tmp_path)["status"].tolist() == ["ok", "failed", "failed"]
    assert rerun() == ["hang", "b"]


@pytest.mark.long
def test_a_second_run_is_refused_until_the_first_is_killed_and_then_resumes_it(rerun, solved, tmp_path):
    write_study(tmp_path, "a", "hang", "b")
    with command(tmp_path, "--workers", "1") as process:
        hanging_worker(process, tmp_path)
        with pytest.raises(api.RunError, match="another run is using"):
            api.run("study.csv", out="out", progress=False)
        assert process.poll() is None
        process.kill()
        process.communicate(timeout=60)  # the workers share the pipe, so this waits for them too
    assert solved() == ["a", "hang"]
    assert rerun() == ["hang", "b"]


def test_neither_gmsh_nor_dask_jobqueue_changes_what_a_signal_does(tmp_path):
    """A hang-up under nohup and a broken connection must not end a run, and Ctrl-C must not exit with 0."""
    program = """
import signal
from concurrent.futures import ThreadPoolExecutor
from analytic.sections.shapes import channel
from meshes import mesh_member
from studies.run.shells import Solver

signal.signal(signal.SIGHUP, signal.SIG_IGN)
solver = Solver(lambda *_: mesh_member(channel(100, 50, 2, 3), 100), *[None] * 4)
with ThreadPoolExecutor() as thread:
    thread.submit(solver.model, None, None, None).result()
    thread.submit(__import__, "studies.execute.job_script").result()
try:
    for one in (signal.SIGHUP, signal.SIGPIPE, signal.SIGINT):
        signal.raise_signal(one)
except KeyboardInterrupt:
    print("interrupted")
"""
    with python(tmp_path, "-c", program) as process:
        assert ended(process, 0) == "interrupted\n"


@pytest.mark.long
def test_truncated_files_cost_only_their_own_cases(rerun, tmp_path):
    write_study(tmp_path, "a", "b", "c")
    assert rerun() == ["a", "b", "c"]
    folder = Folder(tmp_path / "out")
    cases = {id: folder.case_path(key) for id, key in folder.record().cases.items()}
    for path in (cases["b"], folder.path / "cfsverify.json", folder.path / "results.csv"):
        path.write_bytes(path.read_bytes()[:-100])
    cases["c"].write_bytes(b"")
    assert rerun() == ["b", "c"]


@pytest.mark.long
def test_an_unwritable_folder_is_refused_before_any_solving(rerun, solved, tmp_path):
    write_study(tmp_path, "a")
    rerun()
    write_study(tmp_path, "a", "b")
    (cases := tmp_path / "out" / "cases").chmod(0o555)
    with command(tmp_path) as process:
        assert "Permission denied" in ended(process, 2)
    cases.chmod(0o755)
    assert solved() == []
    assert rerun() == ["b"]
