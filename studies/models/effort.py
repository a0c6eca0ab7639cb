"""How long a shell case is likely to take beside the others, so that the longest can go first."""

from analytic.member import Member

_Z_SECTION = 4.0  # it has no mirror plane


def effort(member: Member, elements: int) -> float:
    """In elements of a stub column. It only orders the cases, and changes no result."""
    return member.setup.effort * (_Z_SECTION if member.section.kind == "z" else 1.0) * elements
