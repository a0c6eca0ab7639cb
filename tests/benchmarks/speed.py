"""The shell solver's time and memory, beside CalculiX in the same run. It needs Linux and an idle machine.

Run: python -m tests.benchmarks.speed. It fails if a target is missed. Every solution has a new process and
one thread, and its kernels already compiled.
"""

import cProfile
import pstats
import re
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from threadpoolctl import threadpool_limits

import fem
from studies.models.case import prepare, warm_up
from studies.models.protocol import Protocol
from tests.benchmarks import calculix
from tests.benchmarks.shell_cases import Trial, solved, specimens
from tests.fem.reference_tube import STROKE, reference_tube

SAMPLE = (0.25, 0.5, 0.75)  # quantiles of a series, by the size of its meshes


def megabytes(field):
    """This process's memory: VmRSS now, or VmHWM at its highest."""
    return int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def alone(function, *arguments):
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def tube(n):
    """The collapse to the full stroke, its CPU seconds, and the memory that it adds."""
    warm_up()
    idle, start = megabytes("VmRSS"), time.process_time()
    with threadpool_limits(1):
        path = fem.collapse(reference_tube(n)[2], STROKE, drop=0)
    return path, time.process_time() - start, megabytes("VmHWM") - idle


def profile(n):
    """The shares of the time in the sparse solver and in the element kernels."""
    warm_up()
    with cProfile.Profile() as profiler:
        tube(n)
    stats = pstats.Stats(profiler).get_stats_profile()
    spent = {name: function.cumtime for name, function in stats.func_profiles.items()}
    solves = sum(seconds for name, seconds in spent.items() if "solve" in name and "rslab" in name)
    parts = {"ordering": spent["_factoriser"], "solves": solves, "elements": spent["deform"]}
    parts["factors"] = sum(seconds for name, seconds in spent.items() if "factor" in name and "rslab" in name)
    return {name: seconds / spent["collapse"] for name, seconds in parts.items()}


def specimen(id):
    return solved(Trial(id))["seconds"], megabytes("VmHWM")


def check_tube(peer):
    path, seconds, memory = alone(tube, 12)
    print(f"n = 12: peak {path.peak / 1000:.1f} kN in {seconds:.2f} s, {peer / seconds:.1f} times as fast")
    print(
        f"  {len(path.load) - 1} steps, {path.factorisations} factors, {path.evaluations} force evaluations"
    )
    print("  " + ", ".join(f"{name} {share:.0%}" for name, share in alone(profile, 12).items()))
    large, slower, more = alone(tube, 38)
    print(
        f"n = 38, 10 times the elements: peak {large.peak / 1000:.1f} kN in {slower:.1f} s and {more:.0f} MB"
    )
    print(f"  {slower / seconds:.1f} times the time, and {more / memory:.1f} times the memory")
    return [128e3 <= path.peak <= 135e3, peer >= 10 * seconds, slower <= 25 * seconds, more <= 15 * memory]


def check_series(peer):
    series, met = {}, []
    for each in specimens().values():
        series.setdefault(each.series, []).append((prepare(each, Protocol(), "normal").size, each.id))
    for name, sizes in series.items():
        ids = [id for _, id in sorted(sizes)]
        median = statistics.median(alone(specimen, ids[int(share * len(ids))])[0] for share in SAMPLE)
        memory = alone(specimen, ids[-1])[1]
        print(f"{name}: median {median:.1f} s, {median / peer:.2f} of CalculiX; largest mesh {memory:.0f} MB")
        met += [median <= peer, memory < 1000]
    return met


if __name__ == "__main__":
    loads, peer_seconds = calculix.solve_tube(12)
    print(f"CalculiX, n = 12: peak {loads.max() / 1000:.1f} kN in {peer_seconds:.1f} s")
    sys.exit(not all(check_tube(peer_seconds) + check_series(peer_seconds)))
