"""What a web hole needs of the mesh, and what it costs: `python -m tests.benchmarks.holes [CASE ...]`.

Each member is solved without its holes and with them on the normal mesh and, with --fine, on the fine one.
"""

import argparse
import time

from analytic.member import Member
from analytic.sections import shapes
from tests.studies.models.members import member, solved

STUD = shapes.channel(92.1, 41.3, 0.879, 1.32, 12.7)
JOIST = shapes.channel(150, 60, 1.5, 3, 15)
SLOT = {"hole_depth": 38.1, "hole_length": 101.6}
CASES = {
    "stub-slot": member(STUD, "stub", length=300, **SLOT),
    "stub-round": member(JOIST, "stub", length=450, hole_depth=85),
    "stub-tube": member(shapes.tube(60, 60, 4, 4), "stub", length=180, hole_depth=20),
    "stub-i": member(shapes.back_to_back(STUD), "stub", length=300, weld_spacing=100, **SLOT),
    "beam": member(JOIST, "bending", span=1800, shear_span=600, hole_spacing=300, **SLOT),
    "beam-close": member(JOIST, "bending", span=1800, shear_span=750, hole_depth=60, hole_spacing=150),
    "beam-uniform": member(JOIST, "bending", hole_depth=70, hole_spacing=450),
    "column": member(STUD, "column", length=1220, hole_spacing=305, **SLOT),
    "EOF": member(JOIST, "EOF", bearing=50, hole_depth=70, hole_distance=20),
    "IOF": member(JOIST, "IOF", bearing=80, hole_depth=70, hole_distance=20),
    "ETF": member(JOIST, "ETF", bearing=90, hole_depth=60),
    "ITF": member(JOIST, "ITF", bearing=50, hole_depth=85),
    "ITF-offset": member(JOIST, "ITF", bearing=50, hole_depth=60, hole_distance=30),
}


def timed(tested: Member, mesh: str) -> tuple[float, float, str]:
    """The strength, the CPU seconds, and the way in which it failed."""
    start = time.process_time()
    peak = solved(tested, mesh)[0]["peak"]
    if peak.status != "ok":
        raise SystemExit(f"no strength on the {mesh} mesh: {peak.note}")
    return peak.value, time.process_time() - start, peak.failure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help=f"of {', '.join(CASES)}; by default all")
    parser.add_argument("--fine", action="store_true")
    options = parser.parse_args()
    timed(member(shapes.tube(40, 40, 3, 3), "stub", length=60), "coarse")  # loads the compiled kernels
    print(f"{'':12}{'failure':>14}{'with / without':>16}{'seconds':>9}{'cost':>6}{'normal / fine':>15}")
    for name in options.cases or CASES:
        whole, seconds, _ = timed(CASES[name].with_inputs(hole_depth=None), "normal")
        strength, cost, failure = timed(CASES[name], "normal")
        fine = f"{strength / timed(CASES[name], 'fine')[0]:15.3f}" if options.fine else ""
        print(
            f"{name:12}{failure:>14}{strength / whole:16.3f}{cost:9.1f}{cost / seconds:6.1f}{fine}",
            flush=True,
        )


if __name__ == "__main__":
    main()
