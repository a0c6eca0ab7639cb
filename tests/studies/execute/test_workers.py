"""What a worker needs, and what it is given."""

import os
import time
from collections import deque
from contextlib import contextmanager
from dataclasses import replace

import dask.config
import pytest
from distributed import Client, LocalCluster, Security

from studies import api
from studies.core.errors import RunError, SchedulerLost
from studies.core.options import Solving
from studies.core.progress import console
from studies.execute import cluster, dispatch, worker, workforce
from studies.execute.dispatch import Roster
from studies.execute.workforce import Workforce
from studies.run import shells
from studies.store.folder import Folder
from tests.studies.run import fakes, processes

LOOPBACK = {
    "host": "127.0.0.1",
    "processes": False,
    "threads_per_worker": 1,
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
}
# A worker that cannot mesh or draw, and cannot touch the client's files.
BARE_WORKER = """
import sys
from distributed.cli.dask_worker import main

sys.modules.update(dict.fromkeys(["gmsh", "pyvista", "vtk", "vtkmodules"]))

def refuse(event, arguments):
    if event in ("open", "os.listdir", "os.scandir", "os.mkdir") and {hidden!r} in str(arguments[0]):
        raise FileNotFoundError(arguments[0])

sys.addaudithook(refuse)
main()
"""
# It counts the specimens that the script's own process evaluates, of a small table and of a large one.
PREDICTING = """
from studies import api
from studies.execute import cluster, workforce
from studies.run import predictions

print("started")
here, test_rows = [], predictions._test_rows
predictions._test_rows = lambda *arguments: here.append(1) or test_rows(*arguments)
cluster.default_workers = lambda: 2
workforce.WORTH_PROCESSES = 1e9
alone = api.predict("study.csv")
print(len(here))
here.clear()
workforce.CHUNK_SECONDS = workforce.WORTH_PROCESSES = 1e-9
shared = api.predict("study.csv")
print(len(here), shared.equals(alone))
"""


def solve(folder, solving, *ids, solver=fakes.SOLVER, workforce=None):
    batch = shells.Batch(fakes.study(*ids), "normal", True, solver, Folder(folder))
    jobs = shells.plan(batch, {}, console()).jobs
    return [rows for _, rows in shells.solved(batch, jobs, solving, console(), workforce)]


@pytest.mark.long
def test_a_worker_behind_tls_needs_no_gmsh_no_display_and_no_shared_disk(tmp_path):
    client, node, pem = tmp_path / "client", tmp_path / "node", tmp_path / "node" / "cluster.pem"
    client.mkdir(), node.mkdir()
    (client / "study.csv").write_text(processes.HEADER + "S1,stub,c,100,50,0,2,3,200,350\n")
    keys = Security.temporary()
    pem.write_text(keys.tls_worker_cert + keys.tls_worker_key)
    options = ["--no-nanny", "--nthreads=1", "--host=127.0.0.1", "--dashboard-address=127.0.0.1:0"]
    options += [f"--tls-{name}={pem}" for name in ("ca-file", "cert", "key")]
    settings = {f"distributed.comm.tls.{name}": str(pem) for name in ("ca-file", "client.cert", "client.key")}
    headless = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    with LocalCluster(n_workers=0, protocol="tls://", security=keys, **LOOPBACK) as own:
        program = ("-c", BARE_WORKER.format(hidden=str(client)), own.scheduler_address, *options)
        with pytest.raises(RunError, match="TLS__CA_FILE"), cluster.joined(own.scheduler_address):
            pass
        with processes.python(node, *program, environment=headless), dask.config.set(settings):
            study = api._load(client / "study.csv", ())
            batch = shells.Batch(study, "coarse", True, shells.shell_solver(), Folder(client))
            solving = Solving(scheduler=own.scheduler_address, time_limit=100)
            ((key, rows),) = shells.solved(batch, shells.plan(batch, {}, console()).jobs, solving, console())
    assert {row.quantity: row.status for row in rows} == {"buckling": "ok", "peak": "ok"}
    assert batch.folder.case(key).collapsed.load.max() > 0


def test_warming_up_leaves_nothing_of_the_shell_solver_to_compile(tmp_path):
    """Otherwise compiling would count against the first case's time limit."""
    (tmp_path / "study.csv").write_text(processes.HEADER + "S1,stub,c,100,50,0,2,3,200,350\n")
    program = """
from numba.core.event import install_recorder
from studies.inputs import load_study
from studies.models.case import prepare, solve, warm_up

study = load_study("study.csv")
case = prepare(study.specimens[0], study.protocol, "coarse")
with install_recorder("numba:compiler_lock") as before:
    warm_up()
with install_recorder("numba:compiler_lock") as after:
    solve(case, True)
print(bool(before.buffer), bool(after.buffer))
"""
    with processes.python(tmp_path, "-c", program) as process:
        assert processes.ended(process, 0).split() == ["True", "False"]


def slow_warm_up():
    time.sleep(1.5)


def test_compiling_does_not_count_against_the_time_limit(scheduler, tmp_path):
    solver = replace(fakes.SOLVER, warm_up=slow_warm_up)
    (rows,) = solve(tmp_path, Solving(scheduler=scheduler, time_limit=1), "a", solver=solver)
    assert [row.status for row in rows] == ["ok", "ok"]


def test_workers_with_another_solver_are_given_no_case(solved, scheduler, tmp_path):
    def version():
        import threading

        return "old" if "Dask" in threading.current_thread().name else "new"

    with pytest.raises(
        RunError, match=r"no worker can solve: the worker has solver old .*, the client solver new"
    ):
        solve(tmp_path, Solving(scheduler=scheduler), "a", solver=replace(fakes.SOLVER, version=version))
    assert solved() == []


def test_one_worker_compiles_for_its_host_and_a_bad_one_is_left_out(capsys):
    roster = Roster(set(), console())
    a1, a2, a3, b1 = workers = [f"tcp://127.0.0.{host}" for host in ("1:1", "1:2", "1:3", "2:1")]
    assert roster.to_ask(workers) == [a1, b1]
    assert roster.to_ask(workers) == []
    roster.refuse(b1, "no module named studies")
    roster.review(workers)  # the others may yet be good
    roster.accept(a1, worker.libraries() | {"numpy": "1.0"}, True)
    assert roster.to_ask(workers) == [a2, a3]
    roster.review(workers), roster.review(workers)
    said = capsys.readouterr().err
    assert "Workers have numpy 1.0, not" in said
    assert said.count("Workers on 127.0.0.2 are left out: no module named studies") == 1


def test_workers_that_die_as_they_load_the_solver_are_not_restarted_for_ever():
    roster = Roster(set(), console())
    with pytest.raises(RunError, match="die as they load"):
        for port in range(1, 5):
            roster.review(workers := [f"tcp://127.0.0.1:{port}"])
            roster.lose(*roster.to_ask(workers))


def test_rounds_share_one_cluster(scheduler, monkeypatch, tmp_path):
    events = []

    @contextmanager
    def local(workers):
        events.append(f"start {workers}")
        with cluster.joined(scheduler) as started:
            yield started
        events.append("stop")

    monkeypatch.setattr(cluster, "local", local)
    with Workforce(solving := Solving(workers=3), console()) as shared:
        assert events == []
        counts = [len(solve(tmp_path, solving, *ids, workforce=shared)) for ids in ("a", "a", "abc")]
    assert (counts, events) == ([1, 0, 2], ["start 3", "stop"])


def test_every_worker_has_a_task_and_no_more_are_taken_ahead():
    """Each case waits for a case on every other worker, so none can end unless all are fed at once."""
    import threading

    workers = 12
    fakes.barrier = threading.Barrier(workers, timeout=60)

    def meet():
        from tests.studies.run import fakes

        return fakes.barrier.wait()

    tasks = deque(worker.Task(number, meet) for number in range(3 * workers))
    with LocalCluster(n_workers=workers, protocol="tcp://", **LOOPBACK) as own:
        with cluster.joined(own.scheduler_address) as joined:
            for done, (_, answer) in enumerate(dispatch.Dispatcher(joined, bool, tasks, console()).answers()):
                assert answer in range(workers), answer
                assert 3 * workers - len(tasks) - done <= workers
        assert done == 3 * workers - 1


def process_id(_):
    return os.getpid()


def test_light_work_stays_here_if_there_is_little():
    assert workforce.mapped(process_id, range(50), console(), "", 2) == [os.getpid()] * 50


@pytest.mark.long
def test_a_large_table_is_predicted_in_other_processes_with_no_main_guard_and_the_same_result(tmp_path):
    processes.write_study(tmp_path, *"abcd")
    (tmp_path / "script.py").write_text(PREDICTING)
    with processes.python(tmp_path, "script.py") as process:
        assert processes.ended(process, 0).split() == ["started", "4", "2", "True"]


@pytest.mark.long
def test_a_worker_that_leaves_hands_its_case_on_and_a_lost_scheduler_ends_the_run(solved, tmp_path):
    def leave(case, collapse, on_buckled):
        from distributed import get_worker

        if case.id == "leaves" and not os.path.exists(mark := f"{case.log}.left"):  # noqa: PTH110
            os.mkdir(mark)  # noqa: PTH102
            (here := get_worker()).loop.add_callback(here.close_gracefully)
            time.sleep(2)
        return fakes.solve(case, collapse)

    with LocalCluster(n_workers=2, protocol="tcp://", **LOOPBACK) as own:
        solving, solver = Solving(scheduler=own.scheduler_address), replace(fakes.SOLVER, solve=leave)
        found = solve(tmp_path, solving, "leaves", "b", solver=solver)
        assert [row.status for rows in found for row in rows] == ["ok"] * 4
        batch = shells.Batch(fakes.study("a", "b", "c", "d"), "normal", True, fakes.SOLVER, Folder(tmp_path))
        results = shells.solved(batch, shells.plan(batch, {}, console()).jobs, solving, console())
        key, rows = next(results)
        with (
            Client(own, set_as_default=False) as other,
            dask.config.set({"distributed.comm.timeouts.connect": "1s"}),
        ):
            other.shutdown()
            with pytest.raises(SchedulerLost):
                list(results)
    assert [row.value for row in batch.folder.case(key).rows] == [row.value for row in rows]
