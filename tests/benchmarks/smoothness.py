"""Whether crippling strength is a smooth function: `python -m tests.benchmarks.smoothness [--mesh coarse]`.

Each of 20 seeded members, five in each rig, is solved again with one dimension at a time 1 % larger. No
strength may move by 4 % or more, and a thicker sheet may never be weaker.
"""

import argparse
import random
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

from threadpoolctl import threadpool_limits

from analytic.member import Member
from analytic.sections import shapes
from analytic.steels.steel import Coupon, Steel
from studies.core.specimen import Specimen
from studies.models.case import prepare, solve
from studies.models.protocol import Protocol

DIMENSIONS = ("thickness", "depth", "width", "lip", "radius", "bearing")
RIGS = ("EOF", "IOF", "ETF", "ITF")
STEP, MOST = 0.01, 0.04


def seeded(seed, count):
    """Plain and lipped channels of h/t from 25 to 200, with r/t from 1 to 8."""
    draw = random.Random(seed)
    for number in range(count):
        depth = draw.uniform(80, 250)
        t, width = depth / (25 * 8 ** draw.random()), depth * draw.uniform(0.3, 0.55)
        radius = min(t * 8 ** draw.random(), width / 6)
        yield {
            "test": RIGS[number % 4],
            "fastened": draw.random() < 0.5,
            "fy": draw.uniform(250, 550),
            "thickness": t,
            "depth": depth,
            "width": width,
            "lip": (radius + t + width / 6) * (draw.random() < 0.7),
            "radius": radius,
            "bearing": draw.uniform(25, 100),
        }


def strength(mesh, case):
    section = shapes.channel(*(case[name] for name in ("depth", "width", "thickness", "radius", "lip")))
    steel = Steel(coupons=(Coupon(case["fy"]),))
    member = Member(section, (steel,), case["test"], bearing=case["bearing"], fastened=case["fastened"])
    with threadpool_limits(1):
        rows = solve(prepare(Specimen("case", member), Protocol(), mesh), collapse=True).rows
    peak = next(row for row in rows if row.quantity == "peak")
    return (peak.value if peak.status == "ok" else float("nan")), peak.peak_kind or peak.status


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mesh", default="normal")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=20)
    parser.add_argument("--workers", type=int)
    options, met = parser.parse_args(), True
    print("| rig | h/t | r/t | kN | peak |", " | ".join(DIMENSIONS), "|\n|" + "---|" * (5 + len(DIMENSIONS)))
    with ProcessPoolExecutor(options.workers, get_context("spawn")) as pool:
        for case in seeded(options.seed, options.count):
            names = [name for name in DIMENSIONS if case[name]]
            changed = [case | {name: (1 + STEP) * case[name]} for name in names]
            (base, kind), *others = pool.map(partial(strength, options.mesh), [case, *changed])
            changes = {name: value / base - 1 for name, (value, _) in zip(names, others, strict=True)}
            met &= all(abs(change) < MOST for change in changes.values()) and changes["thickness"] >= 0
            ratios = (f"{case[name] / case['thickness']:.3g}" for name in ("depth", "radius"))
            cells = (f"{100 * changes[name]:+.1f}" if name in changes else "" for name in DIMENSIONS)
            print(
                "|", " | ".join([case["test"], *ratios, f"{base / 1000:.2f}", kind, *cells]), "|", flush=True
            )
    print("met" if met else "MISSED")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
