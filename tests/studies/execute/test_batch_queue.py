"""Jobs in a batch queue: their number over time, then whole runs on stand-ins for Slurm's commands.

.ci/slurm runs a study through Slurm itself.
"""

import os
import signal
from types import SimpleNamespace

import psutil
import pytest

from studies import api
from studies.core.errors import RunError, WorkersLost
from studies.core.progress import console
from studies.execute import batch_queue
from studies.inputs.cluster_file import read_cluster_file
from tests.studies.run.processes import command, ended, hanging_worker, write_study

pytestmark = pytest.mark.skipif(os.name != "posix", reason="runs shell scripts")

FILE = 'version = 1\nsystem = "slurm"\nmemory = "4 GB"\nwalltime = "1000 s"\ninterface = "lo"\n'
# A job's id is its process's. It reads its script from a file that is already open, as sbatch's is removed.
RUNS = (
    'exec 3<"$1"; bash -s <&3 >"logs/job-$$.err" 2>&1 & echo $! | tee -a submitted; mv logs/job-{$$,$!}.err'
)
WAITS = "echo $$ | tee -a submitted"


class Queue:
    """A batch system whose jobs have two workers each, and start when they are told to."""

    address = "tls://127.0.0.1:1"

    def __init__(self):
        self.jobs, self.running, self.room, self.lists = [], [], 99, True

    def submit(self, name):
        if len(self.jobs) >= self.room:
            raise RunError("too many jobs")
        self.jobs.append(name)
        return name

    def cancel(self, name):
        self.jobs, self.running = (
            [one for one in names if one != name] for names in (self.jobs, self.running)
        )

    def listed(self):
        return set(self.jobs) if self.lists else None

    def owners(self):
        return {f"{name}-{number}": name for name in self.running for number in (0, 1)}


@pytest.fixture
def site(monkeypatch, tmp_path):
    """Up to three jobs of 1,000 s on that system, with a clock that `tend` sets."""
    (tmp_path / "cluster.toml").write_text(FILE + "jobs = 3\ncores = 2\n")
    queue, clock = Queue(), SimpleNamespace(now=0)
    monkeypatch.setattr(batch_queue, "time", SimpleNamespace(monotonic=lambda: clock.now))

    def site(keep_idle=False):
        file = read_cluster_file(tmp_path / "cluster.toml")
        jobs = batch_queue.Jobs(None, queue, file, console(), keep_idle=keep_idle)

        def tend(now, unfinished, *busy):
            clock.now = now
            return jobs.tend(queue.owners(), busy, unfinished)

        return queue, tend

    return site


@pytest.mark.parametrize(("cases", "jobs"), [(1, 1), (3, 2), (1000, 3)])
def test_no_more_jobs_are_asked_for_than_the_cases_can_use(site, cases, jobs):
    queue, tend = site()
    tend(0, cases), tend(100, cases)
    assert len(queue.jobs) == jobs


def test_jobs_are_given_back_as_the_cases_run_out_and_never_a_busy_one(site):
    queue, tend = site()
    tend(0, 100)
    queue.running = ["job1", "job2"]
    assert len(tend(1, 4)) == 4
    assert queue.jobs == ["job1", "job2"]
    tend(2, 2, "job1-0", "job2-1")
    assert queue.jobs == ["job1", "job2"]
    assert tend(3, 1, "job2-1") == ["job2-0", "job2-1"]
    assert queue.jobs == ["job2"]


def test_jobs_are_kept_for_another_round(site):
    queue, tend = site(keep_idle=True)
    tend(0, 100), tend(1, 1)
    assert len(queue.jobs) == 3


def test_an_old_job_ends_its_cases_takes_no_more_and_is_replaced(site):
    queue, tend = site()
    tend(0, 100)
    queue.running = ["job1"]
    tend(500, 100)  # its wall time starts here
    assert tend(1249, 100, "job1-0") == ["job1-0", "job1-1"]
    assert tend(1251, 100, "job1-0") == []
    assert queue.jobs == ["job1", "job2", "job3"]
    tend(1300, 99)
    assert queue.jobs == ["job2", "job3", "job4"]


@pytest.mark.parametrize("lists", [True, False])
def test_a_job_that_is_killed_is_replaced(site, lists):
    queue, tend = site()
    tend(0, 2)
    queue.running, queue.lists = ["job1"], lists
    tend(1, 2)
    queue.cancel("job1")
    tend(10, 2), tend(20 if lists else 200, 2)
    assert queue.jobs == ["job2"]


def test_a_limit_on_jobs_slows_the_run_and_only_having_none_stops_it(site, capsys):
    queue, tend = site()
    queue.room = 1
    tend(0, 100)
    queue.running = ["job1"]
    tend(100, 100)
    assert capsys.readouterr().err.count("Going on with fewer jobs (1): too many jobs") == 1
    queue.room = 0
    with pytest.raises(WorkersLost, match="too many jobs\nFinished cases are saved"):
        tend(900, 50)


@pytest.fixture
def slurm(solved, monkeypatch, tmp_path):
    """Stand-ins for the commands, first on the path. Gives the ids that were submitted and cancelled."""

    def slurm(sbatch, more="", squeue="cat submitted", scancel=""):
        (tmp_path / "cluster.toml").write_text(FILE + f'logs = "logs"\n{more}')
        scripts = {"sbatch": sbatch, "squeue": squeue, "scancel": f"echo $1 >>cancelled; {scancel}"}
        for name, script in scripts.items():
            (tmp_path / name).write_text(f"#!/usr/bin/env bash\n{script}\n")
            (tmp_path / name).chmod(0o755)
        return lambda: [sorted((tmp_path / name).read_text().split()) for name in ("submitted", "cancelled")]

    write_study(tmp_path, "a", "hang", "b")
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    return slurm


def run():
    return api.run("study.csv", out="out", cluster="cluster.toml", progress=False)


def test_a_refused_job_is_bad_input(slurm, tmp_path):
    slurm("echo 'sbatch: error: invalid partition' >&2; exit 1", "cores = 1")
    with pytest.raises(RunError, match=r"took no job from cluster\.toml: sbatch: error: invalid partition$"):
        run()
    assert not (tmp_path / "out" / "results.csv").exists()


def test_an_interface_that_is_not_there_is_bad_input(slurm, tmp_path):
    slurm(WAITS, 'cores = 1\nlogin_interface = "ib99"')
    with pytest.raises(RunError, match=r"cannot start a scheduler here: .*ib99.*'lo'"):
        run()
    assert not (tmp_path / "submitted").exists()


def test_jobs_that_never_start_are_given_up_and_cancelled(slurm):
    ids = slurm(WAITS, 'cores = 1\njobs = 2\nwait = "1 s"')
    with pytest.raises(RunError, match=r"no worker for \d+ s: no Slurm job has reached tls://127.0.0.1:"):
        run()
    submitted, cancelled = ids()
    assert len(submitted) == 2
    assert cancelled == submitted


def test_jobs_that_end_at_once_stop_the_run_with_their_log(slurm, monkeypatch):
    monkeypatch.setattr(batch_queue, "_LISTING_SECONDS", (0.1, 0.1))
    ids = slurm(RUNS, 'cores = 1\npython = "/no/such/python"', squeue="true")
    with pytest.raises(RunError, match=r"ended before any of its workers reached .*\n.*/no/such/python"):
        run()
    assert len(ids()[0]) == batch_queue.FALSE_STARTS


@pytest.mark.long
def test_a_run_in_jobs_listens_on_its_interface_alone_and_cancels_them_when_it_is_ended(
    slurm, rerun, solved, tmp_path
):
    ids = slurm(RUNS, "cores = 1", scancel="kill $1")
    with command(tmp_path, "--cluster", "cluster.toml") as process:
        worker = psutil.Process(hanging_worker(process, tmp_path))
        family = (psutil.Process(process.pid), worker, worker.parent())
        sockets = [one for member in family for one in member.net_connections()]
        environment = worker.environ()
        process.send_signal(signal.SIGTERM)
        ended(process, 130)
    assert {one.laddr.ip for one in sockets if one.status == "LISTEN"} == {"127.0.0.1"}
    assert environment["NUMBA_NUM_THREADS"] == "1"
    assert "MALLOC_TRIM_THRESHOLD_" not in environment
    assert ids()[0] == ids()[1]
    assert solved() == ["a", "hang"]
    assert rerun() == ["hang", "b"]
