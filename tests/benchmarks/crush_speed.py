"""The explicit solver's cost for an element and a time step, beside CalculiX in the same run, on one thread.

Run, on an idle machine: python -m tests.benchmarks.crush_speed. It fails if a target is missed.
"""

import cProfile
import os
import pstats
import re
import subprocess
import sys
import tempfile
import time

import numba
from threadpoolctl import threadpool_limits

from fem.explicit.dynamics import Dynamics
from fem.explicit.kernels import kinematics, stresses
from fem.explicit.kernels.layout import BLOCK, LAYER, WORK
from studies.models.crushing.case import warm_up
from tests.benchmarks import calculix
from tests.fem.reference_tube import LENGTH, reference_tube

SPEED = 20e3  # mm/s
FOLDED = 0.4 * LENGTH  # the first fold closes at about half of this


def strike(n, stroke):
    """Seconds for an element and a step, plastic and with self-contact, and the solver as it ends."""
    dynamics = Dynamics(reference_tube(n)[2], calculix.DENSITY, friction=0.2, added_mass=0.05)
    start = time.process_time()
    while dynamics.stroke < stroke:
        dynamics.step(SPEED)
    return (time.process_time() - start) / dynamics.steps / len(dynamics.model.quads), dynamics


def unvectorised():
    """The same, in a process whose compiler may not use vectors."""
    program = "from tests.benchmarks.crush_speed import *; warm_up(); print(strike(12, FOLDED)[0])"
    with tempfile.TemporaryDirectory() as cache:
        env = os.environ | {"NUMBA_LOOP_VECTORIZE": "0", "NUMBA_CACHE_DIR": cache}
        return float(subprocess.check_output([sys.executable, "-c", program], env=env))


def peer(n):
    """The difference of two runs, so that CalculiX's start is not counted against it."""
    (few, short), (many, long) = (calculix.strike_tube(n, SPEED, time) for time in (2e-5, 2e-4))
    return (long - short) / (many - few) / (12 * n * n)


def vector_share(kernel, *arguments):
    """The share of the kernel's floating-point arithmetic that LLVM does on vectors."""
    fresh = numba.njit(**{k: v for k, v in kernel.targetoptions.items() if k != "nopython"})(kernel.py_func)
    fresh.compile(arguments)
    types = re.findall(
        r"= f(?:add|sub|mul|div) [a-z ]*?(<\d+ x double>|double)", fresh.inspect_llvm(arguments)
    )
    return sum(each != "double" for each in types) / len(types), max(types, key=len)


def check_vectors():
    block, layer, work = map(numba.from_dtype, (BLOCK, LAYER, WORK))
    loops = [
        kinematics.find_axes,
        kinematics.find_strains,
        kinematics.find_forces,
        stresses.stabilise,
        stresses.thin,
    ]
    found = {loop.__name__: vector_share(loop, block, work) for loop in loops}
    found["strain_layer"] = vector_share(
        stresses.strain_layer, block, layer, work, numba.float64, numba.float64
    )
    for name, (share, widest) in found.items():
        print(f"{name}: {share:.0%} of the arithmetic is on {widest}")
    return [share > 0.4 for share, _ in found.values()]  # a scalar copy is kept for overlapping arguments


def profile():
    with cProfile.Profile() as profiler:
        strike(12, FOLDED)
    stats = pstats.Stats(profiler).get_stats_profile()
    spent = sorted(((each.tottime, name) for name, each in stats.func_profiles.items()), reverse=True)
    print(", ".join(f"{name} {seconds / stats.total_tt:.0%}" for seconds, name in spent[:7]))


def check_speed():
    theirs, (ours, dynamics) = peer(12), strike(12, FOLDED)
    print(f"CalculiX, S4R, no contact: {1e9 * theirs:.0f} ns")
    print(f"Ours: {1e9 * ours:.0f} ns, {theirs / ours:.1f} times as fast")
    print(f"  {1e9 * unvectorised():.0f} ns with vectorising off")
    print(f"  {dynamics.steps} steps; plastic strain to {dynamics.shells.plastic_strain.max():.2f}")
    larger, dynamics_38 = strike(38, FOLDED)
    print(f"At 10 times the elements: {1e9 * larger:.0f} ns, {larger / ours:.2f} times as much")
    return [theirs >= 20 * ours, larger <= 1.5 * ours, dynamics.deepest > 0, dynamics_38.deepest > 0]


if __name__ == "__main__":
    warm_up()
    with threadpool_limits(1):
        met = check_vectors() + check_speed()
        profile()
    sys.exit(not all(met))
