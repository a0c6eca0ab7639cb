"""How long a shell case is likely to take beside the others, so that the longest can go first.

The element count alone ranks cases badly, as the rig decides how many steps it takes and how much of the mesh
its symmetry saves. The weights are the bundled series' median times for each element, over a stub column's.
They only order the cases, and change no result.
"""

from analytic.member import Member

_BY_TEST = {"bending": 0.5, "EOF": 1.0, "ETF": 1.0, "IOF": 2.0, "ITF": 2.0}  # EOF and IOF are guessed
_Z_SECTION = 4.0  # no mirror plane
_UNIFORM_MOMENT = 8.0  # a beam with no span: both signs of the imperfection, and seldom a mirror plane


def effort(member: Member, elements: int) -> float:
    """In elements of a stub column."""
    weight = _BY_TEST.get(member.test, 1.0)
    if member.section.kind == "z":
        weight *= _Z_SECTION
    if member.test == "bending" and member.span is None:
        weight *= _UNIFORM_MOMENT
    return weight * elements
