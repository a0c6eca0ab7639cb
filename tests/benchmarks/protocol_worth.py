"""What each choice of the modelling protocol is worth, in per cent of the peak load on the coarse mesh.

Run: python -m tests.benchmarks.protocol_worth
"""

from dataclasses import replace

from tests.benchmarks.convergence import one_flange
from tests.benchmarks.shell_cases import Trial, peak, print_changes, solve_all

SPECIMENS = ("1A1D1", "C-200-7-60-ETF", "inland-24", "3B1A", "C1-DW40-1")
CHOICES = {
    "imperfection": ("walker", "median"),
    "imperfection_scale": (0.5, 2.0),
    "steel_model": ("gardner-yun",),
    "yielding": ("sharp", "gradual"),
    "hardening_scale": (0.5, 1.5),
    "corner_strength": (False,),
    "cold_work_limits": (True,),
    "friction": (0.1, 0.4),
    "rocking_plates": (False,),
    "assumed_size_scale": (0.5, 2.0),
}
CRIPPLING = {
    "kinematic_hardening": (0.0, 0.5),
    "plate_contact": ("nodes",),
    "rocker_setback": (0.0, 50.0),
    "clamping_ties": ("always",),
    "crippling_peak": ("dwell",),
    "crippling_fall": (0.04, 0.16),
    "crippling_stroke": (0.15,),
}
CRIPPLED = {
    "EOF": one_flange("C-120-7-30-ETF", "EOF", fastened=False),
    "IOF": one_flange("C-120-7-30-ETF", "IOF", fastened=False),
    "ETF": Trial("C-120-7-30-ETF"),
    "ITF": Trial("C-120-7-30-ITF"),
    "C-S-U-ITF": Trial("C-S-U-ITF"),
}
BRACED = ("C1-DW40-1", "C2-DW40-2")
SPACINGS = (150.0, 300.0, 600.0)  # mm


def coarse(id, **protocol):
    return Trial(id).under("coarse", **protocol)


def print_choices(trials, keys):
    choices = [{name: value} for name, values in keys.items() for value in values]
    solve_all([trial.under("coarse", **choice) for trial in trials.values() for choice in [{}, *choices]])
    print("| choice |", " | ".join(trials), "|\n|" + "---|" * (len(trials) + 1))
    for choice in choices:
        ratios = [peak(t.under("coarse", **choice)) / peak(t.under("coarse")) for t in trials.values()]
        label = "`{} = {}`".format(*next(iter(choice.items())))
        print(f"| {label} |", " | ".join(f"{100 * (ratio - 1):+.1f}" for ratio in ratios), "|")


def print_bracing():
    braced = {
        f"{mm:g} mm": lambda trial, mm=mm: replace(trial, member={"unbraced_length": mm}) for mm in SPACINGS
    }
    print_changes({id: coarse(id) for id in BRACED}, braced)


if __name__ == "__main__":
    print_choices({id: Trial(id) for id in SPECIMENS}, CHOICES)
    print_choices(CRIPPLED, CRIPPLING)
    print_bracing()
