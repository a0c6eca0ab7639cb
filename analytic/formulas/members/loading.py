"""The statics of a simply supported beam: how much moment comes with a force in its webs."""

import math

from analytic.formulas.effective.elements import line_models
from analytic.member import Member


def moment_per_shear(member: Member) -> float:
    """The greatest moment for a unit shear force in each web. It is infinite in uniform bending."""
    return math.inf if member.shear_span is None else _web_count(member) * member.shear_span


def moment_per_load(member: Member) -> float:
    """The greatest moment for a unit load on each web under one bearing. It is infinite with no bearing.

    An IOF test has one load at midspan. So has a beam whose two bearings touch.
    """
    if member.bearing is None:
        return math.inf
    if member.test == "IOF":
        return math.inf if member.span is None else _web_count(member) * member.span / 4
    gap = between_loads(member)
    return moment_per_shear(member) / (2 if gap is not None and gap <= member.bearing else 1)


def between_loads(member: Member) -> float | None:
    """The length in uniform moment."""
    if member.span is None or member.shear_span is None:
        return None
    return member.span - 2 * member.shear_span


def linear_interaction(bending: float, crippling: float, weight: float, limit: float) -> float:
    """The moment M at which weight P/Pc + M/Mu = limit, and no more than either strength on its own.

    `bending` is Mu, and `crippling` is the moment that goes with Pc.
    """
    if math.isinf(crippling) or crippling + weight * bending == 0:
        return min(bending, crippling)
    return min(limit * crippling * bending / (crippling + weight * bending), bending, crippling)


def _web_count(member: Member) -> int:
    return sum(len(model.webs) for model in line_models(member.section))
