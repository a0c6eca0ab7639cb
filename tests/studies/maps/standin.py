"""A stand-in for the shell, whose map is known: its peak is Winter's times 1.3 (w/t / 20)^-0.25.

So Winter's formula is conservative below `HOLDS[0]`, and unsafe above `HOLDS[1]`.
"""

from dataclasses import replace

from analytic.formulas.registry import formulas
from studies.core.results import Row, ShellResult
from studies.inputs.ratios import measure
from tests.studies.run import fakes

WINTER = "winter-effective-width"
HOLDS = 20 * (1.3 / 1.1) ** 4, 20 * (1.3 / 0.9) ** 4
SOLVED = []
MISHAPS = {}
"""The status to give, by id."""

STUDY = f"""version = 1
[map]
bias = false
[sweeps.tube]
formulas = ["{WINTER}", "aisi-s100-16-effective-width"]
refine = 0
fixed = {{ test = "stub", section = "tube", thickness = "1.5 mm", "r/t" = 1, "h/w" = 1 }}
[sweeps.tube.vary]
"w/t" = {{ from = 20, to = 200, steps = 5, scale = "log" }}
"fy [MPa]" = [200, 400, 800]
"""


def ratio(slenderness):
    return 1.3 * (slenderness / 20) ** -0.25


def prepare(specimen, protocol, density):
    return fakes.Case(specimen.id, specimen.member, 1, None, protocol)


def solve(case, collapse, on_buckled):
    SOLVED.append(case.id)
    status = MISHAPS.get(case.id, "ok")
    if status == "failed":
        raise ArithmeticError("diverged")
    winter = next(one for one in formulas() if one.id == WINTER).evaluate(case.member).values["peak"]
    peak = winter * ratio(measure("w/t", case.member))
    return ShellResult((Row("", "buckling", "shell", winter / 2), Row("", "peak", "shell", peak, status)))


SOLVER = replace(fakes.SOLVER, prepare=prepare, solve=solve)
