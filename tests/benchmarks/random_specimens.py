"""No outliers: long stubs, and seeded random specimens of every section in every rig, on two seeds.

Each seed draws 60 of the plain shapes, and 50 columns, members with holes and other sections.
Each case runs alone in a fresh process, on one thread, and is saved as it ends, so the benchmark resumes. A
long stub may cost one of CalculiX's reference tubes, a random specimen four, and a member with holes three
times the same one without. It fails if any is over its time or memory, or under 98 % end with a strength.

Run: python -m tests.benchmarks.random_specimens [--mesh MESH] [--seed N ...] [--workers N] [--only ID ...]
"""

import argparse
import json
import math
import resource
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from multiprocessing import get_context, set_forkserver_preload
from pathlib import Path

import pandas as pd
from threadpoolctl import threadpool_limits

from studies.inputs import load_study
from studies.models.case import prepare, solve, warm_up
from studies.models.errors import ModelError
from studies.models.protocol import Protocol
from studies.models.version import solver_version
from tests.benchmarks import calculix
from tests.benchmarks.random_tables import column_table, member_table, random_table

SAVED = Path("results/benchmarks/outliers")
COLUMN_TUBES, RANDOM_TUBES, MEGABYTES = 1, 4, 2000
HOLE_COST, WITH_STRENGTH = 3, 0.98
PLAIN = "-without-holes"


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
        process = get_context("forkserver").Process(target=measure, args=(specimen, mesh, seconds, path))
        process.start()
        process.join()
    unfinished = {"status": "stopped", "note": "it crashed or ran out of time", "seconds": math.inf}
    found = json.loads(path.read_text()) if path.exists() else unfinished
    print(f"{table} {specimen.id}: {found['status']} in {found['seconds']:.1f} s", flush=True)
    return {"table": table, "id": specimen.id, "allowed": seconds, "kind": "", "megabytes": 0} | found


def with_plain_twins(table):
    holes = [name for name in table if name.startswith("hole_")]
    twins = table[table[holes].notna().any(axis=1)].drop(columns=holes)
    return pd.concat([table, twins.assign(id=twins["id"] + PLAIN)])


def hole_costs(found):
    """The time of each member with holes over that of its twin."""
    seconds = found.set_index(["table", "id"])["seconds"]
    pairs = [(table, id.removesuffix(PLAIN)) for table, id in seconds.index if id.endswith(PLAIN)]
    return pd.Series(
        {f"{table} {id}": seconds[table, id] / seconds[table, id + PLAIN] for table, id in pairs}
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mesh", default="normal")
    parser.add_argument("--seed", type=int, nargs="*", default=[2026, 1])
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--table", nargs="+", help="such as long-stubs, seed-1 or members-2026")
    parser.add_argument("--only", nargs="+", help="ids")
    parser.add_argument("--tube", type=float, help="CalculiX's CPU seconds on the tube, if already measured")
    options = parser.parse_args()
    SAVED.mkdir(parents=True, exist_ok=True)
    set_forkserver_preload(["studies.inputs", "studies.models.case"])  # so that no case waits for the imports
    tube = options.tube or calculix.solve_tube(12)[1]
    print(f"CalculiX's reference tube: {tube:.1f} s")

    tables = {"long-stubs": (column_table(), COLUMN_TUBES)}
    for seed in options.seed:
        tables[f"seed-{seed}"] = random_table(seed), RANDOM_TUBES
        tables[f"members-{seed}"] = with_plain_twins(member_table(seed)), RANDOM_TUBES
    tables = {name: table for name, table in tables.items() if name in (options.table or tables)}
    cases = []
    for name, (table, tubes) in tables.items():
        table.to_csv(SAVED / f"{name}.csv", index=False)
        for specimen in load_study(SAVED / f"{name}.csv").specimens:
            if options.only is None or specimen.id in options.only:
                cases.append((name, specimen, options.mesh, tubes * tube))
    with ThreadPoolExecutor(options.workers) as pool:
        found = pd.DataFrame(pool.map(lambda case: outcome(*case), cases))

    drawn = found[~found["id"].str.endswith(PLAIN)]
    for name, rows in drawn.groupby("table"):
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
    costs = hole_costs(found)
    if len(costs):
        print(f"holes cost {costs.median():.2f} times as much at the median, and {costs.max():.2f} at most")
    for name, cost in costs[costs > HOLE_COST].items():
        print(f"OVER: {name}: its holes cost {cost:.1f} times as much")
    return len(over) > 0 or any(costs > HOLE_COST) or bool((drawn["status"] == "ok").mean() < WITH_STRENGTH)


if __name__ == "__main__":
    sys.exit(main())
