"""A toy formula: a share of the squash load."""

from analytic.formulas.formula import Coefficients, Formula, Variant, Working
from analytic.member import Member


def _squash(member: Member, c: Coefficients) -> Working:
    return Working({"peak": c["share"] * member.section.area * member.steels[0].static.fy})


_ROW = Variant({"test": ("gripped",)}, {"share": 0.3})
FORMULAS = (Formula("squash", "A share of the squash load", "a test", "not checked", (_ROW,), _squash),)
