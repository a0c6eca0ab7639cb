"""The reference tube in CalculiX, on one thread: statically in 30 equal steps, or by explicit dynamics."""

import os
import re
import resource
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from tests.fem import reference_tube as tube

STEPS, DENSITY = 30, 7.85e-9


def model(n, element):
    nodes, quads, _ = tube.reference_tube(n)
    ring = np.arange(1, 4 * n + 1)
    lines = ["*NODE", *(f"{i},{x:.8g},{y:.8g},{z:.8g}" for i, (x, y, z) in enumerate(nodes.round(9), 1))]
    lines += [f"*ELEMENT,TYPE={element},ELSET=TUBE"]
    lines += [",".join(map(str, [i, *quad])) for i, quad in enumerate(quads + 1, 1)]
    lines += ["*NSET,NSET=BASE", *map(str, ring), "*NSET,NSET=TOP", *map(str, ring + len(nodes) - 4 * n)]
    lines += ["*MATERIAL,NAME=STEEL", "*ELASTIC", f"{tube.E},{tube.NU}"]
    lines += ["*PLASTIC", f"{tube.YIELD},0", f"{tube.YIELD + tube.HARDENING},1", "*DENSITY", str(DENSITY)]
    lines += ["*SHELL SECTION,ELSET=TUBE,MATERIAL=STEEL", str(tube.THICKNESS)]
    return [*lines, "*BOUNDARY", "BASE,1,6", "TOP,1,2", "TOP,4,6"]


def solve_tube(n):
    """The load at each step with S4 shells, and the CPU seconds."""
    lines = [*model(n, "S4"), "*STEP,NLGEOM,INC=1000", "*STATIC", f"{1 / STEPS:.8f},1,1e-5,{1 / STEPS:.8f}"]
    lines += ["*BOUNDARY", f"TOP,3,3,{-tube.STROKE}", "*NODE PRINT,NSET=BASE,TOTALS=ONLY", "RF", "*END STEP"]
    printed, seconds = run(lines)
    loads = [float(row.split()[2]) for row in re.findall(r"total force.*\n\s*\n(.*)", printed)]
    if len(loads) < STEPS:
        raise SystemExit(f"CalculiX stopped after {len(loads)} of {STEPS} steps")
    return np.array(loads), seconds


def strike_tube(n, speed, time):
    """The number of time steps with S4R shells and no contact, and the CPU seconds."""
    lines = [
        *model(n, "S4R"),
        "*NSET,NSET=ONE",
        "1",
        "*AMPLITUDE,NAME=RAMP",
        "0,0,1,1",
        "*STEP,NLGEOM,INC=1000000",
    ]
    lines += ["*DYNAMIC,EXPLICIT", f"1e-7,{time}", "*BOUNDARY,AMPLITUDE=RAMP", f"TOP,3,3,{-speed}"]
    lines += ["*NODE PRINT,NSET=ONE,FREQUENCY=1", "U", "*END STEP"]
    printed, seconds = run(lines)
    return printed.count("displacements"), seconds


def run(lines):
    """What CalculiX printed, and its CPU seconds."""
    if not shutil.which("ccx"):
        raise SystemExit("this benchmark needs CalculiX: apt-get install calculix-ccx")
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "tube.inp").write_text("\n".join(lines) + "\n")
        one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        subprocess.run(["ccx", "tube"], cwd=folder, env=one_thread, check=True, capture_output=True)
        printed = (Path(folder) / "tube.dat").read_text()
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return printed, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
