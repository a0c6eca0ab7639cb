"""The client's processor time for each case of a study of stub columns, from the table to the report.

Run: python -m tests.benchmarks.client_cost [CASES [WORKERS]]. It takes about two minutes, and fails at 15 ms.
The workers mesh, and evaluate strips and formulas, as in any run. To save time each solves only its first
case, and answers the rest with that result, so that files and shapes are of the usual size.
"""

import random
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

from studies.run import shells
from tests.benchmarks.stages import in_a_new_process, show, staged_run

HEADER = "id,test,section,depth [mm],width [mm],lip [mm],thickness [mm],radius [mm],length [mm],fy [MPa]"
FEW, MOST_SECONDS = 10, 0.015
_FIRST = []


def solve_once(case, collapse, on_buckled):
    if not _FIRST:
        _FIRST.append(shells.shell_solver().solve(case, collapse, on_buckled))
    return _FIRST[0]


def measure(cases, workers):
    draw = random.Random(0)
    lines = [
        f"S{n},stub,c,{draw.uniform(140, 160):.1f},{draw.uniform(55, 65):.1f},18,1.5,3,600,350"
        for n in range(cases)
    ]
    solver = replace(shells.shell_solver(), solve=solve_once)
    with tempfile.TemporaryDirectory() as name, patch.object(shells, "shell_solver", lambda: solver):
        (study := Path(name) / "stubs.csv").write_text("\n".join([HEADER, *lines]))
        _, stages = staged_run(study, out := Path(name) / "out", workers=workers)
        assert len(list(out.glob("shapes/*.js"))) == cases
        size = sum(path.stat().st_size for path in out.glob("cases/*")) / cases
    show(f"{cases} cases", stages, cases)
    print(f"  A case file has {size / 1000:.0f} kB")
    return stages["whole"].client


def main(cases="400", workers="2"):
    few, many = (in_a_new_process(measure, count, int(workers)) for count in (FEW, int(cases)))
    each = (many - few) / (int(cases) - FEW)
    print(f"The client takes {few - FEW * each:.1f} s for a run, and {1000 * each:.1f} ms for each case")
    return 0 if each < MOST_SECONDS else 1


if __name__ == "__main__":
    from tests.benchmarks import client_cost  # by its own name, which the workers can import

    sys.exit(client_cost.main(*sys.argv[1:]))
