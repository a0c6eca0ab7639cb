"""Times the finite strip signature curve of a lipped channel, a double hat and two corrugated sheets.

Run: python -m tests.benchmarks.strip_scaling. It fails if four times the folds take over 12 times as long.
"""

import sys
import time

from threadpoolctl import threadpool_limits

from analytic.member import Member
from analytic.sections import shapes
from analytic.steels.steel import Coupon, Steel
from studies.models.strips import signature


def seconds(name, section):
    """Processor time, which other work on the machine disturbs least."""
    start = time.process_time()
    curve = signature(Member(section, (Steel((Coupon(350),)),) * len(section.parts), "stub"))
    taken = time.process_time() - start
    print(f"{name}: {len(curve.strips)} strips, {len(curve.loads)} half-wavelengths, {taken:.2f} s")
    return taken


def corrugated(legs):
    return shapes.polyline([(30 * n, 30 * (n % 2)) for n in range(legs + 1)], 0.8, 2)


if __name__ == "__main__":
    with threadpool_limits(1):
        seconds("lipped channel", shapes.channel(150, 60, 1.5, 3, 18))
        seconds("double hat", shapes.double_hat(shapes.hat(50, 60, 22, 1.9, 4)))
        few, many = (seconds(f"{legs} folds", corrugated(legs)) for legs in (8, 32))
    print(f"four times the folds take {many / few:.1f} times as long")
    sys.exit(many > 12 * few)
