"""Which members the crushing rigs take."""

from analytic.member import Member
from analytic.setups import Crush, Stub

_LONGEST_STROKE = 0.85  # of the length. Folds begin to pack solid near 0.75, and tests have gone on to 0.82


def why_not_crushed(member: Member) -> str | None:
    if not isinstance(member.setup, Stub):
        return "not a stub column"
    if member.holes:
        return "it has web holes, whose edges the crushing solver cannot bring into contact"
    if not (member.section.seams or all(part.closed for part in member.section.parts)):
        return "neither closed nor built up"
    return None


def bad_stroke(member: Member) -> str | None:
    setup = member.setup
    if not (isinstance(setup, Crush) and setup.length and setup.stroke):
        return None
    if setup.stroke > _LONGEST_STROKE * setup.length * (1 + 1e-9):
        return f"the stroke is over {_LONGEST_STROKE:.0%} of the length, by when the folds are packed solid"
    return None
