"""The default cluster, started from a plain script with no main guard, and disturbed as users disturb it."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pandas as pd
import psutil
import pytest

from studies.running.folder import Folder
from tests.studies.running import fakes

pytestmark = pytest.mark.skipif(os.name != "posix", reason="signals a process group")

SCRIPT = """
import sys
from studies import cli
from studies.report import pictures
from studies.running import shells
from tests.studies.running import fakes

print("started")
shells.shell_solver = lambda: fakes.SOLVER
pictures.draw = lambda *_: None
cli._load = lambda *_: fakes.study(*{ids!r})
sys.argv[1:] = ["run", "--out", "out", "--workers", "1"]
cli.main()
"""


@contextmanager
def started(folder, *ids):
    (folder / "script.py").write_text(SCRIPT.format(ids=ids))
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[3])}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(
        [sys.executable, "script.py"],
        cwd=folder,
        env=environment,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background shell ignores it
        **pipes,
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def wait_for_hang(process, folder):
    log = folder / "solved.log"
    for _ in range(2400):
        if log.exists() and "hang" in log.read_text():
            return
        assert process.poll() is None, process.stdout.read()
        time.sleep(0.05)
    pytest.fail("the run never reached its second case")


def peaks(folder):
    table = pd.read_csv(folder / "out" / "results.csv")
    return table[(table["method"] == "shell") & (table["quantity"] == "peak")].set_index("id")


def test_a_case_that_kills_its_worker_fails_alone(solved, tmp_path):
    with started(tmp_path, "a", "crash", "b") as process:
        output, _ = process.communicate(timeout=180)
    assert process.returncode == 3, output
    assert output.count("started") == 1
    assert "Traceback" not in output
    assert solved() == ["a", "crash", "crash", "b"]
    assert peaks(tmp_path)["status"].tolist() == ["ok", "failed", "ok"]
    assert "killed its worker" in peaks(tmp_path).note["crash"]
    folder = Folder(tmp_path / "out")
    assert folder.case(folder.record().cases["b"]).health["threads"] == 1


def test_ctrl_c_saves_what_is_finished_and_a_rerun_resumes(run, solved, tmp_path):
    with started(tmp_path, "a", "hang") as process:
        wait_for_hang(process, tmp_path)
        family = [client := psutil.Process(process.pid), *client.children(recursive=True)]
        sockets = [one for member in family for one in member.net_connections()]
        os.killpg(process.pid, signal.SIGINT)
        output, _ = process.communicate(timeout=60)
    assert {one.laddr.ip for one in sockets if one.status == "LISTEN"} == {"127.0.0.1"}
    assert process.returncode == 130, output
    assert "Traceback" not in output
    assert peaks(tmp_path)["status"].tolist() == ["ok", "failed"]
    solved()
    run(fakes.study("a", "b"))
    assert solved() == ["b"]
    assert peaks(tmp_path)["status"].tolist() == ["ok", "ok"]


@pytest.mark.slow
def test_a_killed_client_frees_its_folder_and_its_workers(run, solved, tmp_path):
    with started(tmp_path, "a", "hang") as process:
        wait_for_hang(process, tmp_path)
        process.kill()
        process.communicate(timeout=60)  # the workers share the pipe, so this waits for them too
    solved()
    run(fakes.study("a", "b"))
    assert solved() == ["b"]
