"""Runs 1,000 and then 10,000 trivial cases on two local workers, with their tables and reports.

Run: python -m tests.benchmarks.many_cases [FEWER], on an idle machine. It takes about two minutes.
It fails if ten times the cases take over 12 times as long, by the clock or in the client's processor time,
or if the client's memory grows by over a quarter while it feeds the workers.
"""

import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

import numpy as np

from studies.core.results import Row, ShellResult
from studies.run import shells
from tests.benchmarks.predict_scaling import write_table
from tests.benchmarks.stages import in_a_new_process, show, staged_run


def prepare(specimen, protocol, density):
    return "a model"


def solve(case, collapse, on_buckled):
    """Solves nothing, but gives 24 kB that do not compress, so that a client that kept them would show it."""
    rows = tuple(Row("", quantity, "shell", 1e4) for quantity in ("buckling", "peak"))
    return ShellResult(rows, nodes=np.random.default_rng(0).random((1000, 3)), quads=np.zeros((0, 4)))


def trivial_solver():
    return shells.Solver(prepare, solve, int, str, bytes)


def measure(cases):
    with tempfile.TemporaryDirectory() as name, patch.object(shells, "shell_solver", trivial_solver):
        write_table(study := Path(name) / "table.csv", cases)
        _, stages = staged_run(study, out := Path(name) / "out", workers=2)
        assert len(list(out.glob("cases/*.npz"))) == cases
    show(f"{cases:,} cases", stages, cases)
    return stages


def main(fewer="1000"):
    few, many = (in_a_new_process(measure, times * int(fewer)) for times in (1, 10))
    wall, client = many["whole"].wall / few["whole"].wall, many["whole"].client / few["whole"].client
    feeding, most = (many[name].memory / few[name].memory for name in ("solving", "whole"))
    print(f"Time: {wall:.1f} times as long, and {client:.1f} times the client's processor time")
    print(f"Memory: {feeding:.2f} times as much until the last case is saved, and {most:.2f} with the report")
    return 0 if max(wall, client) <= 12 and feeding <= 1.25 else 1


if __name__ == "__main__":
    from tests.benchmarks import many_cases  # by its own name, which the workers can import

    sys.exit(many_cases.main(*sys.argv[1:]))
