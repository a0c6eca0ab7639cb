"""Which members the crushing rigs take."""

from analytic.member import Member

_LONGEST_STROKE = 0.75  # of the length: about where the folds pack solid


def why_not_crushed(member: Member) -> str | None:
    if member.test != "stub":
        return "not a stub column"
    if not (member.section.seams or all(part.closed for part in member.section.parts)):
        return "neither closed nor built up"
    return None


def bad_stroke(member: Member) -> str | None:
    if member.length and (member.stroke or 0) > _LONGEST_STROKE * member.length * (1 + 1e-9):
        return f"the stroke is over {_LONGEST_STROKE:.0%} of the length, by when the folds are packed solid"
    return None
