"""The reference tube in CalculiX, on one thread: S4 shells, shortened in 30 equal steps."""

import os
import re
import resource
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from tests.fem import reference_tube as tube

STEPS = 30


def deck(n):
    nodes, quads, _ = tube.reference_tube(n)
    ring = np.arange(1, 4 * n + 1)
    lines = ["*NODE", *(f"{i},{x:.8g},{y:.8g},{z:.8g}" for i, (x, y, z) in enumerate(nodes.round(9), 1))]
    lines += ["*ELEMENT,TYPE=S4,ELSET=TUBE"]
    lines += [",".join(map(str, [i, *quad])) for i, quad in enumerate(quads + 1, 1)]
    lines += ["*NSET,NSET=BASE", *map(str, ring), "*NSET,NSET=TOP", *map(str, ring + len(nodes) - 4 * n)]
    lines += ["*MATERIAL,NAME=STEEL", "*ELASTIC", f"{tube.E},{tube.NU}"]
    lines += ["*PLASTIC", f"{tube.YIELD},0", f"{tube.YIELD + tube.HARDENING},1"]
    lines += ["*SHELL SECTION,ELSET=TUBE,MATERIAL=STEEL", str(tube.THICKNESS)]
    lines += ["*BOUNDARY", "BASE,1,6", "TOP,1,2", "TOP,4,6"]
    lines += ["*STEP,NLGEOM,INC=1000", "*STATIC", f"{1 / STEPS:.8f},1,1e-5,{1 / STEPS:.8f}"]
    lines += ["*BOUNDARY", f"TOP,3,3,{-tube.STROKE}", "*NODE PRINT,NSET=BASE,TOTALS=ONLY", "RF", "*END STEP"]
    return "\n".join(lines) + "\n"


def solve_tube(n):
    """The load at each step, and the CPU seconds."""
    if not shutil.which("ccx"):
        raise SystemExit("this benchmark needs CalculiX: apt-get install calculix-ccx")
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "tube.inp").write_text(deck(n))
        one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        subprocess.run(["ccx", "tube"], cwd=folder, env=one_thread, check=True, capture_output=True)
        printed = (Path(folder) / "tube.dat").read_text()
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    loads = [float(row.split()[2]) for row in re.findall(r"total force.*\n\s*\n(.*)", printed)]
    if len(loads) < STEPS:
        raise SystemExit(f"CalculiX stopped after {len(loads)} of {STEPS} steps")
    return np.array(loads), after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
