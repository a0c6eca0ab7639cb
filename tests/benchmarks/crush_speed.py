"""The explicit solver's cost for an element and a time step, beside CalculiX in the same run, on one thread.

Run, on an idle machine: python -m tests.benchmarks.crush_speed. It fails if a target is missed.
"""

import cProfile
import pstats
import sys
import time

from threadpoolctl import threadpool_limits

from fem.explicit.dynamics import Dynamics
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


def peer(n):
    """The difference of two runs, so that CalculiX's start is not counted against it."""
    (few, short), (many, long) = (calculix.strike_tube(n, SPEED, time) for time in (2e-5, 2e-4))
    return (long - short) / (many - few) / (12 * n * n)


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
    print(f"  {dynamics.steps} steps; plastic strain to {dynamics.shells.plastic_strain.max():.2f}")
    larger, dynamics_38 = strike(38, FOLDED)
    print(f"At 10 times the elements: {1e9 * larger:.0f} ns, {larger / ours:.2f} times as much")
    return [theirs >= 20 * ours, larger <= 1.5 * ours, dynamics.deepest > 0, dynamics_38.deepest > 0]


if __name__ == "__main__":
    warm_up()
    with threadpool_limits(1):
        met = check_speed()
        profile()
    sys.exit(not all(met))
