"""The command and its workers as processes of their own, to be disturbed as users disturb them."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
HEADER = "id,test,section,depth [mm],width [mm],lip [mm],thickness [mm],radius [mm],length [mm],fy [MPa]\n"
# A plain script with no main guard.
_SCRIPT = """
from studies import cli
from studies.present import view
from studies.run import shells
from studies.execute import worker
from tests.studies.run import fakes

print("script started")
shells.shell_solver = lambda: fakes.SOLVER
view.draw = lambda *_: None
worker.GRACE = 1.0
cli.main()
"""
_PR_CAPBSET_DROP, _CAP_DAC_OVERRIDE = 24, 1


def write_study(folder, *ids):
    """Stubs that get shorter, so that they are solved in this order."""
    rows = (f"{id},stub,c,150,60,18,1.5,3,{450 - n},350\n" for n, id in enumerate(ids))
    (folder / "study.csv").write_text(HEADER + "".join(rows))


def command(folder, *options):
    """`cfsverify run` on that study, with the stand-in solver."""
    (folder / "script.py").write_text(_SCRIPT)
    return python(folder, "script.py", "run", "study.csv", "--out", "out", *options)


@contextmanager
def python(folder, *words, environment=None):
    """A process in a group of its own, none of which outlives the block."""
    with subprocess.Popen(
        [sys.executable, *words],
        cwd=folder,
        env=(environment or os.environ) | {"PYTHONPATH": str(ROOT)},
        start_new_session=True,
        preexec_fn=_as_a_user,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)


def _as_a_user():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background shell ignores it
    if os.geteuid() == 0 and sys.platform == "linux":  # root too must then heed a file's permissions
        ctypes.CDLL(None).prctl(_PR_CAPBSET_DROP, _CAP_DAC_OVERRIDE, 0, 0, 0)


def hanging_worker(process, folder):
    """Waits for the stand-in's case `hang` to start, and gives its worker's process id."""
    for _ in range(3600):
        if marks := list(folder.glob("pid-*")):
            marks[0].unlink()
            return int(marks[0].name.removeprefix("pid-"))
        assert process.poll() is None, process.stdout.read()
        time.sleep(0.05)
    pytest.fail("the run never reached the case that hangs")


def ended(process, status):
    """The output of a process that must end with `status`, and with no traceback."""
    output, _ = process.communicate(timeout=180)
    assert process.returncode == status, output
    assert "Traceback" not in output, output
    return output
