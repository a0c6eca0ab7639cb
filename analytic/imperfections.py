"""Published sizes of a wall's imperfection. The constants are recalled from the papers that are named."""

from typing import Literal

Rule = Literal["by-wall", "walker", "dawson-walker", "median"]

# Of the thickness: the mean on Afshan and Gardner's (2013) four sizes of tube, which run from 0.020 to 0.031.
_MEASURED_ON_TUBES = 0.025


def amplitude(rule: Rule, kind: str, slenderness: float, rolled_tube: bool = False) -> tuple[float, str]:
    """The amplitude over the thickness, and whose rule that is.

    Walker (1975) gives 0.3 s, which in a web of 350 MPa steel is the 0.006 of the width that Schafer and
    Pekoz (1998) measured on slender walls. Dawson and Walker (1972) give 0.2 s^2, so that a stocky wall,
    which forming hardly ripples, is flatter. "by-wall" takes the lesser of the two. For a rolled tube, which
    is sized between rolls, it takes Gardner and Nethercot's (2004) 0.023 s^2, but no less than was measured
    on stocky tubes. "median" is Schafer and Pekoz's median over all the walls that they collected.

    Args:
        kind: of the mode, "local" or "distortional".
        slenderness: s, the square root of fy over the mode's critical stress.

    >>> amplitude("by-wall", "local", 0.5), amplitude("by-wall", "local", 2.0)
    ((0.05, 'Dawson and Walker'), (0.6, 'Walker'))
    """
    walker = 0.3 * slenderness, "Walker"
    dawson_walker = 0.2 * slenderness**2, "Dawson and Walker"
    if rule == "median":
        return 0.34 if kind == "local" else 0.94, "Schafer and Pekoz's median"
    if rule != "by-wall":
        return walker if rule == "walker" else dawson_walker
    if rolled_tube:
        by_slenderness = 0.023 * slenderness**2, "Gardner and Nethercot, for rolled tubes"
        measured = _MEASURED_ON_TUBES, "the mean that Afshan and Gardner measured on rolled tubes"
        return min(max(by_slenderness, measured), walker)
    return min(dawson_walker, walker)
