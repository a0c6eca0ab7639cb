import pytest
from distributed import LocalCluster

from studies import api
from studies.commands import analysis as commands
from studies.core.options import Solving
from studies.core.progress import console
from studies.present import view
from studies.run import shells
from tests.studies.run import fakes


@pytest.fixture(scope="session")
def scheduler():
    """A cluster inside this process, which starts at once."""
    loopback = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, scheduler_kwargs=quiet, **loopback
    ) as cluster:
        yield cluster.scheduler_address


@pytest.fixture
def solved(monkeypatch, tmp_path):
    """Puts the stand-in in the solver's place, with no pictures. Gives the ids solved since the last call."""
    log = tmp_path / "solved.log"
    monkeypatch.setenv("FAKE_LOG", str(log))
    monkeypatch.setattr(shells, "shell_solver", lambda: fakes.SOLVER)
    monkeypatch.setattr(view, "draw", lambda *_: None)
    monkeypatch.chdir(tmp_path)

    def since():
        ids = log.read_text().splitlines() if log.exists() else []
        log.unlink(missing_ok=True)
        return ids

    return since


@pytest.fixture
def run(solved, scheduler, tmp_path):
    def run(study, mesh="normal", collapse=True, **more):
        solving = Solving(mesh, scheduler=scheduler)
        return commands.analyse(study, tmp_path / "out", "si", solving, console(), collapse=collapse, **more)

    return run


@pytest.fixture
def rerun(solved, scheduler, tmp_path):
    """Runs study.csv with no mishap. Gives the ids that it solved in `out`, whose table must then be the
    same, byte for byte, as that of a run that was never disturbed."""

    def rerun():
        (tmp_path / "calm").touch()
        api.run("study.csv", out="undisturbed", scheduler=scheduler, progress=False)
        solved()
        api.run("study.csv", out="out", scheduler=scheduler, progress=False)
        undisturbed = (tmp_path / "undisturbed" / "results.csv").read_bytes()
        assert (tmp_path / "out" / "results.csv").read_bytes() == undisturbed
        assert b",failed," not in undisturbed
        return solved()

    return rerun
