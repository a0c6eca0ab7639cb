"""How many of 60 seeded random specimens, of every section in every rig, end with a strength unattended.

Run: python -m tests.benchmarks.random_specimens [MESH] [SEED] [SECONDS, the most for a case]
"""

import itertools
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from studies import api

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


def main(mesh="coarse", seed="2026", seconds=None):
    folder = "results/random"
    Path(folder).mkdir(parents=True, exist_ok=True)
    table = Path(folder) / "random.csv"
    random_table(int(seed)).to_csv(table, index=False)
    results = api.run(table, out=folder, mesh=mesh, time_limit=float(seconds) if seconds else None)
    peaks = results.query("quantity == 'peak' and method == 'shell'")
    missed = peaks[peaks["status"] != "ok"]
    limited = peaks["note"].str.contains("no clear peak").sum()
    print(f"{len(peaks) - len(missed)} of {len(peaks)} have a strength; {limited} at a deformation limit")
    for row in missed.itertuples():
        print(f"{row.id}: {row.status}: {row.note}")


if __name__ == "__main__":
    main(*sys.argv[1:])
