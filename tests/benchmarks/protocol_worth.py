"""What each choice of the modelling protocol is worth, in per cent of the peak load on the coarse mesh.

Run: python -m tests.benchmarks.protocol_worth
"""

from dataclasses import replace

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
BRACED = ("C1-DW40-1", "C2-DW40-2")
SPACINGS = (150.0, 300.0, 600.0)  # mm


def coarse(id, **protocol):
    return Trial(id).under("coarse", **protocol)


def print_choices():
    choices = [(name, value) for name, values in CHOICES.items() for value in values]
    solve_all([coarse(id, **dict(choice)) for id in SPECIMENS for choice in [(), *zip(choices)]])
    print("| choice |", " | ".join(SPECIMENS), "|\n|" + "---|" * (len(SPECIMENS) + 1))
    for name, value in choices:
        changes = [100 * (peak(coarse(id, **{name: value})) / peak(coarse(id)) - 1) for id in SPECIMENS]
        print(f"| `{name} = {value}` |", " | ".join(f"{change:+.1f}" for change in changes), "|")


def print_bracing():
    braced = {
        f"{mm:g} mm": lambda trial, mm=mm: replace(trial, member={"unbraced_length": mm}) for mm in SPACINGS
    }
    print_changes({id: coarse(id) for id in BRACED}, braced)


if __name__ == "__main__":
    print_choices()
    print_bracing()
