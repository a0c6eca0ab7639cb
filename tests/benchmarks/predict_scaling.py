"""Times `cfsverify predict` on 1,000 and 10,000 web crippling rows, with its table and report written.

Run: python -m tests.benchmarks.predict_scaling. It fails if ten times the rows take over 12 times as long.
"""

import os
import random
import sys
import tempfile
from pathlib import Path

from studies import api

HEADER = (
    "id,test,section,depth [mm],width [mm],lip [mm],thickness [mm],radius [mm],length [mm],"
    "bearing [mm],fastened,fy [MPa],tested [kN]"
)


def write_table(path, rows):
    draw = random.Random(rows)
    lines = [
        f"W{n},{draw.choice(['EOF', 'IOF', 'ETF', 'ITF'])},{draw.choice('cz')},{draw.uniform(100, 300):.1f},"
        f"{draw.uniform(50, 90):.1f},18,{draw.uniform(1, 3):.2f},{draw.uniform(2, 8):.1f},1200,"
        f"{draw.uniform(30, 100):.0f},{draw.choice(['yes', 'no'])},{draw.uniform(250, 550):.0f},10"
        for n in range(rows)
    ]
    path.write_text("\n".join([HEADER, *lines]))


def seconds(rows, folder):
    """Processor time, of any further processes too, which other work on the machine disturbs least."""
    write_table(folder / "table.csv", rows)
    start = sum(os.times()[:4])
    table = api.predict(folder / "table.csv", out=folder / str(rows))
    taken = sum(os.times()[:4]) - start
    assert table.loc[table["method"] != "test", "id"].nunique() == rows
    return taken


def main():
    with tempfile.TemporaryDirectory() as name:
        _, small, large = (seconds(rows, Path(name)) for rows in (10, 1_000, 10_000))  # the first warms up
    print(f"1,000 rows: {small:.2f} s. 10,000 rows: {large:.2f} s. Ratio: {large / small:.1f}")
    return 0 if large <= 12 * small else 1


if __name__ == "__main__":
    sys.exit(main())
