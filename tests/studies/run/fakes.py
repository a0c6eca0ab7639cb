"""A stand-in for the shell solver, so that the runner is tested alone and quickly.

Its peak is 0.8 A fy, and its buckling load 0.5 A fy. The start of a specimen's id chooses a mishap.
The peak follows the imperfection and the hardening, and no other input of the protocol.
Each solve adds a line to the file that the environment's FAKE_LOG names. Crashes and hangs, which are the
machine's and not the model's, end once there is a file named `calm` beside that.
"""

import os
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from analytic.member import Member
from analytic.sections.shapes import channel
from analytic.steels.steel import Coupon, Steel
from meshes import GmshUnavailable, MeshTooLarge
from studies.core.results import Collapsed, Mode, Row, ShellResult
from studies.core.specimen import Specimen
from studies.inputs.study import Study
from studies.models.protocol import Protocol
from studies.run.shells import Solver


class Unbuildable(ValueError):
    pass


@dataclass(frozen=True)
class Case:
    id: str
    member: Member
    size: int
    log: str | None
    protocol: Protocol


def prepare(specimen, protocol, density):
    if specimen.member.test != "stub":
        raise Unbuildable("the stand-in builds only stubs")
    if specimen.id.startswith("huge") or (
        specimen.id.startswith("grows") and protocol.assumed_size_scale > 1
    ):
        raise MeshTooLarge("too many elements")
    if specimen.id.startswith("no-gmsh"):
        raise GmshUnavailable("gmsh needs the package libglu1-mesa")
    size = round(specimen.member.length)
    return Case(specimen.id, specimen.member, size, os.environ.get("FAKE_LOG"), protocol)


def fingerprint(case):
    return str(case.protocol.hardening_scale).encode()


def solve(case, collapse, on_buckled=None):
    if case.log:
        with Path(case.log).open("a") as log:
            log.write(f"{case.id}\n")
    if collapse and on_buckled and not case.id.startswith("raise"):
        on_buckled(result(case.id, case.member, False))
    if collapse and not (case.log and Path(case.log).with_name("calm").exists()):
        _disturb(case)
    if case.id.startswith("raise"):
        raise ZeroDivisionError("a bug")
    imperfection, hardening = case.protocol.imperfection_scale, case.protocol.hardening_scale
    if case.id.startswith("fragile") and imperfection > 1:
        raise Unbuildable("diverged")
    id = "rising" if case.id.startswith("ductile") and hardening > 1 else case.id
    return result(id, case.member, collapse, 1 - 0.1 * (imperfection - 1) + 0.04 * (hardening - 1))


def _disturb(case):
    if case.id.startswith("crash"):
        os._exit(1)
    if case.id.startswith("hang"):  # as in one long call of compiled code
        Path(case.log).with_name(f"pid-{os.getpid()}").touch()
        time.sleep(120)
    if case.id.startswith("slow"):  # as in many short iterations, by a solver that survives their errors
        for _ in range(12_000):
            with suppress(Exception):
                time.sleep(0.01)


def result(id, member, collapse=True, gain=1.0):
    squash = member.section.area * member.steels[0].static.fy
    nodes, quads = _mesh(member)
    modes = tuple(_mode(nodes, waves, share * squash) for waves, share in ((4, 0.5), (3, 0.6)))
    rows = [Row(id, "buckling", "shell", modes[0].load, note="local")]
    collapsed = None
    if collapse:
        peak = float("nan") if id.startswith("nan") else 0.8 * gain * squash
        status, note = ("no_peak", "a lower bound") if id.startswith("rising") else ("ok", "failure: local")
        rows.append(Row(id, "peak", "shell", peak, status, note, failure="local" if status == "ok" else ""))
        stroke, strain = np.linspace(0, 2, 21), np.abs(modes[0].shape[quads[:, 0], 0])
        load = 0.8 * gain * squash * stroke * np.exp(1 - stroke)
        collapsed = Collapsed(stroke, load, 4 * modes[0].shape, 300 * strain, 0.02 * strain)
    health = {"steps": 20, "threads": float(os.environ.get("NUMBA_NUM_THREADS", 0))}
    return ShellResult(tuple(rows), ("a stand-in, not an analysis",), health, nodes, quads, modes, collapsed)


def _mesh(member):
    outline = [s.point(f) for s in member.section.parts[0].segments for f in (0, 0.25, 0.5, 0.75)]
    nodes = np.array([(x, y, z) for z in np.linspace(0, member.length, 25) for x, y in outline])
    n = len(outline)
    first = np.array([row * n + i for row in range(24) for i in range(n - 1)])
    return nodes, first[:, None] + [0, 1, n + 1, n]


def _mode(nodes, waves, load):
    _, y, z = (nodes / np.ptp(nodes, axis=0)).T
    shape = np.outer(np.sin(np.pi * y) * np.sin(waves * np.pi * z), [1, 0, 0])
    return Mode(load, "local", np.ptp(nodes[:, 2]) / waves, shape)


def warm_up():
    pass


def version():
    return "stand-in"


SOLVER = Solver(prepare, solve, warm_up, version, fingerprint)


def stub(id, length=450.0, tested=None, **more):
    member = Member(channel(150, 60, 1.5, 3, 18), (Steel((Coupon(350, 430),)),), "stub", length)
    return Specimen(id, member, {"peak": tested} if tested else {}, **more)


def study(*ids, **more):
    """Stubs that get shorter, so that each is a case of its own and they are solved in this order."""
    return Study("trial", tuple(stub(id, 450.0 - n, 120e3) for n, id in enumerate(ids)), **more)
