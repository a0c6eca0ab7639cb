"""No outliers: long columns, and 60 seeded random specimens of every section in every rig, on two seeds.

Each case runs alone in a fresh process, on one thread, and is saved as it ends, so the benchmark resumes. A
column may cost one of CalculiX's reference tubes, and a random specimen four. It fails if any is over its
time or memory, or crashes.

Run: python -m tests.benchmarks.random_specimens [--mesh MESH] [--seed N ...] [--workers N] [--only ID ...]
"""

import argparse
import itertools
import json
import math
import resource
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from studies.inputs import load_study
from studies.models.case import prepare, solve, warm_up
from studies.models.errors import ModelError
from studies.models.protocol import Protocol
from studies.models.version import solver_version
from tests.benchmarks import calculix

SAVED = Path("results/benchmarks/outliers")
COLUMN_TUBES, RANDOM_TUBES, MEGABYTES = 1, 4, 2000
SECTIONS = ("c", "z", "hat", "i", "tube", "closed-hat", "double-hat")
TESTS = ("stub", "bending", "EOF", "IOF", "ETF", "ITF")
COUNT = 60


def random_row(rng, number, test, section):
    """Webs from h/t = 15 to 250, corners from r/t = 1 to 12, and steels from 230 to 700 MPa."""
    t = rng.uniform(0.8, 3.0)
    h = t * np.exp(rng.uniform(np.log(15), np.log(250)))
    r = min(t * np.exp(rng.uniform(0, np.log(12))), h / 8)
    corner = r + t
    depth = h + 2 * corner
    width = max(depth * rng.uniform(0.25, 0.6), 2 * corner + 6 * t)
    row = {
        "id": f"{number:02}-{test}-{section}",
        "test": test,
        "section": section,
        "depth [mm]": depth,
        "width [mm]": width,
        "thickness [mm]": t,
        "radius [mm]": r,
        "fy [MPa]": rng.uniform(230, 700),
    }
    if section in ("c", "z", "i") and rng.random() < 0.6:
        row["lip [mm]"] = corner + max(width * rng.uniform(0.1, 0.25), 2 * t)
    if "hat" in section:
        row["brim [mm]"] = corner + max(width * rng.uniform(0.2, 0.4), 6 * t)
    if test == "stub":
        row["length [mm]"] = depth * rng.uniform(2, 4)
    elif test != "bending":
        row["bearing [mm]"] = max(depth * rng.uniform(0.2, 0.9), 10 * t)
        row["fastened"] = rng.choice(["yes", "no"])
    elif rng.random() < 0.5:
        row["span [mm]"] = depth * rng.uniform(10, 16)
        row["bearing [mm]"] = depth * rng.uniform(0.4, 1.0)
    return row


def random_table(seed):
    """Every pairing of section and rig comes once, and the open sections then come again."""
    rng = np.random.default_rng(seed)
    pairs = itertools.cycle(itertools.product(SECTIONS, TESTS))
    rows = [
        random_row(rng, n, test, section) for n, (section, test) in zip(range(COUNT), pairs, strict=False)
    ]
    return pd.DataFrame(rows).round(2)


def column_table():
    """Two ordinary lipped channels. The deeper buckles locally first, and the other mostly as a whole."""
    shape = {"width [mm]": 50, "lip [mm]": 15, "thickness [mm]": 1.5, "radius [mm]": 3, "fy [MPa]": 350}
    return pd.DataFrame(
        {
            "id": f"C{depth}-{length}",
            "test": "stub",
            "section": "c",
            "depth [mm]": depth,
            "length [mm]": length,
        }
        | shape
        for depth, length in itertools.product((150, 100), (2500, 4000, 6000))
    )


def measure(specimen, mesh, seconds, path):
    """Saves the outcome, the CPU seconds and the highest memory. The system ends it after twice `seconds`."""
    warm_up()
    start = time.process_time()
    resource.setrlimit(resource.RLIMIT_CPU, (math.ceil(start + 2 * seconds),) * 2)
    try:
        with threadpool_limits(1):
            result = solve(prepare(specimen, Protocol(), mesh), collapse=True)
        row = next(row for row in result.rows if row.quantity == "peak")
        found = {"status": row.status, "peak": row.value, "kind": row.peak_kind, "note": row.note}
    except ModelError as error:
        found = {"status": "refused", "note": str(error)}
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    path.write_text(json.dumps(found | {"seconds": time.process_time() - start, "megabytes": memory}))


def outcome(table, specimen, mesh, seconds):
    path = SAVED / solver_version() / f"{mesh}-{table}-{specimen.id}.json"
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        process = get_context("spawn").Process(target=measure, args=(specimen, mesh, seconds, path))
        process.start()
        process.join()
    unfinished = {"status": "stopped", "note": "it crashed or ran out of time", "seconds": math.inf}
    found = json.loads(path.read_text()) if path.exists() else unfinished
    print(f"{table} {specimen.id}: {found['status']} in {found['seconds']:.1f} s", flush=True)
    return {"table": table, "id": specimen.id, "allowed": seconds, "kind": "", "megabytes": 0} | found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mesh", default="normal")
    parser.add_argument("--seed", type=int, nargs="*", default=[2026, 1])
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--only", nargs="+", help="ids")
    parser.add_argument("--tube", type=float, help="CalculiX's CPU seconds on the tube, if already measured")
    options = parser.parse_args()
    SAVED.mkdir(parents=True, exist_ok=True)
    tube = options.tube or calculix.solve_tube(12)[1]
    print(f"CalculiX's reference tube: {tube:.1f} s")

    tables = {"columns": (column_table(), COLUMN_TUBES)}
    tables |= {f"seed-{seed}": (random_table(seed), RANDOM_TUBES) for seed in options.seed}
    cases = []
    for name, (table, tubes) in tables.items():
        table.to_csv(SAVED / f"{name}.csv", index=False)
        for specimen in load_study(SAVED / f"{name}.csv").specimens:
            if options.only is None or specimen.id in options.only:
                cases.append((name, specimen, options.mesh, tubes * tube))
    with ThreadPoolExecutor(options.workers) as pool:
        found = pd.DataFrame(pool.map(lambda case: outcome(*case), cases))

    for name, rows in found.groupby("table"):
        slowest = rows.loc[rows["seconds"].idxmax()]
        print(
            f"{name}: {(rows['status'] == 'ok').sum()} of {len(rows)} have a strength, "
            f"{(rows['kind'] == 'limit').sum()} at a deformation limit; "
            f"median {rows['seconds'].median():.1f} s; most memory {rows['megabytes'].max():.0f} MB; "
            f"slowest {slowest['id']}, {slowest['seconds'] / tube:.2f} tubes"
        )
    for row in found[found["status"] != "ok"].itertuples():
        print(f"{row.table} {row.id}: {row.status}: {row.note}")
    over = found[(found["seconds"] > found["allowed"]) | (found["megabytes"] > MEGABYTES)]
    for row in over.itertuples():
        print(f"OVER: {row.table} {row.id}: {row.seconds:.0f} s of {row.allowed:.0f}, {row.megabytes:.0f} MB")
    return len(over) > 0


if __name__ == "__main__":
    sys.exit(main())
