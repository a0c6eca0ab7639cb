"""The shell solver's CPU time beside the release's and CalculiX's. It needs Linux, git and an idle machine.

Run: python -m tests.benchmarks.speed [PART ...] [--only ID ...] [--resume]. The parts are `specimens`, `tube`
and `decks`. It fails if a target is missed. Every solution has a new process and one thread, with its kernels
already compiled. The release is taken from git, and needs its own solver: pip install 'rslab>=1.14,<1.15'.
"""

import argparse
import cProfile
import gc
import importlib.util
import json
import os
import pstats
import re
import resource
import subprocess
import sys
import tempfile
import time
from itertools import chain
from pathlib import Path

import fem
from studies import api
from studies.models.case import warm_up
from tests.benchmarks import calculix
from tests.fem.reference_tube import STROKE, reference_tube
from tests.studies.export import ccx

RELEASE = "fe47f49"
HERE = Path(__file__).parents[2]
SAVED = Path("results/benchmarks/speed.json")
PARTS = ("specimens", "tube", "decks")
QUARTILES = (0.25, 0.5, 0.75)
CRIPPLING = ("beshara-2000", "santaputra-1983")
DECKS = ("1A1E1", "C1-DW40-1")  # a stub of Pan and Yu's, and a beam of Rogers and Schuster's
PAST_PEAK = 0.01  # the fall in load at which CalculiX is stopped
TIMEOUT = 3600  # s

# Each of these is run in a tree, and prints its answer as JSON. The first suits the release alone.
SIZES = """
from studies.modelling.case import prepare
from studies.modelling.protocol import Protocol
from tests.benchmarks.shell_cases import specimens
answer = [(s.series, prepare(s, Protocol(), "normal").size, s.id) for s in specimens().values()]
"""
# With these, both trees solve one model. The release passes over the keys that it lacks.
RELEASED = {
    "imperfection": "walker",
    "steel_model": "gardner-yun",
    "yielding": "gradual",
    "cold_work_limits": True,
    "crush_rate_law": "pan-yu",
    "necking_weight": 0.0,
    "crush_imperfections": 1,
    "kinematic_hardening": 0.0,
    "plate_contact": "nodes",
    "rocker_setback": 0.0,
    "clamping_ties": "always",
    "crippling_peak": "dwell",
}
SPECIMEN = """
from tests.benchmarks.shell_cases import Protocol, Trial, solved, specimens
protocol = {{key: value for key, value in {protocol!r}.items() if key in Protocol.model_fields}}
answer = solved(Trial({id!r}, protocol=protocol, mesh={mesh!r})) | dict(series=specimens()[{id!r}].series)
"""
TUBE = """
from tests.benchmarks.speed import tube
answer = tube({n}, {profiled})
"""


class Measurements:
    """Each is saved as it finishes, so that a run can be resumed."""

    def __init__(self, resume):
        self.saved = json.loads(SAVED.read_text()) if resume and SAVED.exists() else {}

    def get(self, name, measure, *arguments):
        if name not in self.saved:
            self.saved[name] = measure(*arguments)
            SAVED.parent.mkdir(parents=True, exist_ok=True)
            SAVED.write_text(json.dumps(self.saved, indent=1))
        return self.saved[name]


def run_in(tree, code):
    """The `answer` of some code, in a new process that imports from `tree`."""
    script = f"{code}\nimport fem, json\nprint()\nprint(json.dumps([fem.__file__, answer]))"
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    environment = os.environ | threads | {"PYTHONPATH": str(tree)}
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tree, env=environment, check=True, stdout=subprocess.PIPE
    )
    source, answer = json.loads(done.stdout.splitlines()[-1])
    if Path(source).resolve().parents[1] != Path(tree).resolve():
        raise SystemExit(f"{source} was timed in place of the code in {tree}")
    return answer


def install_release(folder):
    if not importlib.util.find_spec("rslab"):
        raise SystemExit(
            "the release is slower than it should be without rslab: pip install 'rslab>=1.14,<1.15'"
        )
    archive = subprocess.run(["git", "archive", RELEASE], cwd=HERE, check=True, stdout=subprocess.PIPE)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)


def at_quartiles(sizes):
    """Three specimens of each series, by the size of the release's mesh, which is known without solving."""
    series = {}
    for name, _, id in sorted(sizes):
        series.setdefault(name, []).append(id)
    return [ids[int(share * len(ids))] for ids in series.values() for share in QUARTILES]


def check_specimens(measurements, only):
    """Meshing, buckling, and collapse in every sign. The two take turns, so that both meet any drift."""
    print("| specimen | series | release (s) | now (s) | ratio | change in peak |\n|---|---|---|---|---|---|")
    times, met = {}, []
    with tempfile.TemporaryDirectory() as release:
        install_release(release)
        for id in only or at_quartiles(measurements.get("sizes", run_in, release, SIZES)):
            code = SPECIMEN.format(id=id, mesh="normal", protocol=RELEASED)
            old = measurements.get(f"{id}, release", run_in, release, code)
            new = measurements.get(id, run_in, HERE, code)
            change = new["peak"] / old["peak"] - 1 if new["status"] == old["status"] == "ok" else float("nan")
            met.append(abs(change) <= (0.01 if new["series"] in CRIPPLING else 0.005))
            times.setdefault(new["series"], []).append((old["seconds"], new["seconds"]))
            print(
                f"| {id} | {new['series']} | {ratio(times[new['series']][-1:])[1]} | {change:+.2%} |",
                flush=True,
            )
    print("\n| series | release (s) | now (s) | ratio | target |\n|---|---|---|---|---|")
    for name, pairs in {**times, "all": [*chain(*times.values())]}.items():
        (share, cells), target = ratio(pairs), 0.4 if name == "all" else 0.6
        print(f"| {name} | {cells} | at most {target} |")
        met.append(share <= target)
    return met


def ratio(pairs):
    old, new = map(sum, zip(*pairs, strict=True))
    return new / old, f"{old:.1f} | {new:.1f} | {new / old:.2f}"


def megabytes(field):
    """This process's memory: VmRSS now, or VmHWM at its highest."""
    return int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def tube(n, profiled):
    """The collapse to the full stroke, with its CPU seconds and added memory, or the shares of its time."""
    warm_up()
    gc.collect()  # or the garbage of the imports is timed too
    model, idle, start = reference_tube(n)[2], megabytes("VmRSS"), time.process_time()
    if profiled:
        profiler = cProfile.Profile()
        profiler.runcall(fem.collapse, model, STROKE, drop=0)
        spent = {
            (Path(file).stem, name): row[3] for (file, _, name), row in pstats.Stats(profiler).stats.items()
        }
        parts = {
            "factors": spent["elimination", "eliminate"],
            "solves": spent["factor", "forward"] + spent["factor", "backward"],
            "ordering": spent["fronts", "analyse"],
            "elements": spent["structure", "deform"],
        }
        return {name: seconds / spent["collapse", "collapse"] for name, seconds in parts.items()}
    path = fem.collapse(model, STROKE, drop=0)
    return {
        "seconds": time.process_time() - start,
        "memory": megabytes("VmHWM") - idle,
        "peak": path.peak,
        "counts": f"{len(path.load) - 1} steps, {path.factorisations} factors, {path.evaluations} forces",
    }


def peer_tube():
    loads, seconds = calculix.solve_tube(12)
    return {"peak": loads.max(), "seconds": seconds}


def check_tube(measurements):
    peer = measurements.get("tube, CalculiX", peer_tube)
    code = TUBE.format(n=12, profiled=False)
    small = sorted(
        (measurements.get(f"tube, run {run}", run_in, HERE, code) for run in range(3)),
        key=lambda t: t["seconds"],
    )[1]
    shares = measurements.get("tube, profile", run_in, HERE, TUBE.format(n=12, profiled=True))
    large = measurements.get("large tube", run_in, HERE, TUBE.format(n=38, profiled=False))
    faster, slower, more = (
        a[key] / small[key] for a, key in ((peer, "seconds"), (large, "seconds"), (large, "memory"))
    )
    print(f"CalculiX, n = 12: peak {peer['peak'] / 1000:.1f} kN in {peer['seconds']:.1f} s")
    for name, run in (("n = 12, the median of three", small), ("n = 38, 10 times the elements", large)):
        print(
            f"{name}: peak {run['peak'] / 1000:.1f} kN in {run['seconds']:.2f} s and {run['memory']:.0f} MB"
        )
        print(f"  {run['counts']}")
    print(f"n = 12 is {faster:.0f} times as fast as CalculiX (at least 55): ", end="")
    print(", ".join(f"{name} {share:.0%}" for name, share in shares.items()))
    print(
        f"n = 38 takes {slower:.1f} times its time (at most 25), and {more:.1f} times its memory (at most 15)"
    )
    return [128e3 <= small["peak"] <= 135e3, faster >= 55, slower <= 25, more <= 15]


def peer_deck(id, mesh):
    """CalculiX on the exported collapse deck: one sign of the imperfection, to just past the peak."""
    with tempfile.TemporaryDirectory() as folder:
        files = api.export("all", to="calculix", only=id, out=folder, mesh=mesh, solve=True, progress=False)
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        output = ccx.run(files["file"].iloc[0], TIMEOUT, PAST_PEAK)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    peak = output.load.max() if len(output.load) else float("nan")
    return {"peak": peak, "passed": bool(output.fall >= PAST_PEAK), "seconds": seconds}


def check_decks(measurements, only, mesh):
    """Ours is the whole case, with its meshing, modes and every sign, so the ratio favours CalculiX."""
    print(
        "| specimen | CalculiX (s) | cfsverify (s) | times as fast | CalculiX's peak |\n|---|---|---|---|---|"
    )
    met = []
    for id in only or DECKS:
        code = SPECIMEN.format(id=id, mesh=mesh, protocol={})
        ours = measurements.get(f"{id}, {mesh}", run_in, HERE, code)
        peer = measurements.get(f"{id}, {mesh}, CalculiX", peer_deck, id, mesh)
        peak = f"{peer['peak'] / ours['peak'] - 1:+.1%}" if peer["passed"] else "not reached"
        times = f"{peer['seconds']:.0f} | {ours['seconds']:.2f} | {peer['seconds'] / ours['seconds']:.0f}"
        print(f"| {id} | {times} | {peak} |", flush=True)
        met.append(peer["passed"])
    return met


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument(
        "--only", nargs="+", metavar="ID", help="bundled specimens, in place of the usual ones"
    )
    parser.add_argument("--mesh", default="normal", help="of the exported decks")
    parser.add_argument("--resume", action="store_true", help=f"keep what {SAVED} already holds")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()!r}")
    measurements, met = Measurements(given.resume), []
    checks = {
        "specimens": lambda: check_specimens(measurements, given.only),
        "tube": lambda: check_tube(measurements),
        "decks": lambda: check_decks(measurements, given.only, given.mesh),
    }
    for part in given.parts or PARTS:
        met += checks[part]()
        print()
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
