"""Runs the same bundled specimens on one local worker and then on two, from meshing to report.

Run: python -m tests.benchmarks.workers [SPECIMENS], on an idle machine with two cores or more. It takes about
two minutes. It fails if two workers are not 1.8 times as fast as one, or give another table.
"""

import sys
import tempfile
from pathlib import Path

from studies import api
from studies.run.shells import shell_solver
from tests.benchmarks.stages import in_a_new_process, show, staged_run

STUDY = "pan-1993"


def measure(ids, workers):
    with tempfile.TemporaryDirectory() as name:
        table, stages = staged_run(STUDY, name, only=ids, workers=workers)
        show(f"Workers: {workers}", stages, len(list(Path(name).glob("cases/*.npz"))))
    return table, stages


def main(specimens="18"):
    every, count = api.list_specimens(STUDY)["id"].tolist(), int(specimens)
    ids = [every[number * len(every) // count] for number in range(count)]
    shell_solver().warm_up()  # or the first run alone would compile
    (table, one), (again, two) = (in_a_new_process(measure, ids, workers) for workers in (1, 2))
    whole, solving = (one[name].wall / two[name].wall for name in ("whole", "solving"))
    print(f"Two workers are {whole:.2f} times as fast as one, and {solving:.2f} in the solving alone")
    print("The tables are equal" if table.equals(again) else "The tables differ")
    return 0 if whole >= 1.8 and table.equals(again) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
