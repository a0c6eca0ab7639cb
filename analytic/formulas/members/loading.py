"""The statics of a simply supported beam: how much moment comes with a force in its webs."""

import math

from analytic.formulas.worksheet import LENGTH, Worksheet
from analytic.member import Member
from analytic.setups import IOF, Beam


def moment_per_shear(member: Member) -> float:
    """A beam's greatest moment for a unit shear force in each web. It is infinite in uniform bending."""
    shear_span = member.setup_as(Beam).shear_span
    return math.inf if shear_span is None else member.section.web_count * shear_span


def moment_per_load(member: Member) -> float:
    """The greatest moment for a unit load on each web under one bearing. It is infinite with no bearing.

    An IOF test has one load at midspan. So has a beam whose two bearings touch.
    """
    if isinstance(member.setup, IOF):
        span = member.setup.span
        return math.inf if span is None else member.section.web_count * span / 4
    bearing, gap = member.setup_as(Beam).bearing, between_loads(member)
    if bearing is None:
        return math.inf
    return moment_per_shear(member) / (2 if gap is not None and gap <= bearing else 1)


def between_loads(member: Member) -> float | None:
    """The length of a beam that is in uniform moment."""
    beam = member.setup_as(Beam)
    if beam.span is None or beam.shear_span is None:
        return None
    return beam.span - 2 * beam.shear_span


def take_arm(s: Worksheet, member: Member) -> float:
    """Puts `moment_per_load` on a worksheet, as `arm`."""
    meaning = "greatest moment for a unit load on each web, by statics"
    return s.take("arm", moment_per_load(member), LENGTH, meaning)


def linear_interaction(s: Worksheet) -> float:
    """Mi, at which interaction_load P/Pc + M/Mu = interaction, and no more than either strength on its own.

    The worksheet has Mu, and the moment Mc that goes with Pc. Without an `interaction_load`, that is 1.
    """
    meaning = "strength in bending with crippling"
    if math.isinf(s["Mc"]) or s["Mc"] + s.values.get("interaction_load", 1.0) * s["Mu"] == 0:
        return s.let("Mi = min(Mu, Mc)", meaning)
    weighted = "interaction_load * Mu" if "interaction_load" in s.c else "Mu"
    return s.let(f"Mi = min(interaction * Mc * Mu / (Mc + {weighted}), Mu, Mc)", meaning)
