"""The strength that forming adds to a corner: in carbon steel by AISI S100-16, A3.3.2, and in stainless."""

import math

# The range that the standard states for its rule. A bend through 60 degrees includes an angle of 120.
LEAST_STRENGTH_RATIO = 1.2
LARGEST_RADIUS_RATIO = 7.0
LEAST_BEND_ANGLE = 60.0
_ANGLE_ROUNDING = 0.05  # degrees: a 60 degree bend whose points were typed to 0.01 mm is still one


def corner_yield(fy: float, fu: float, radius_ratio: float, bend_angle: float = 90.0) -> float:
    """The yield stress of a corner: Fyc = Bc Fy / (R/t)^m.

    With q = Fu/Fy, Bc = 3.69 q - 0.819 q^2 - 1.79 and m = 0.192 q - 0.068. The rule does not cover a bend
    of less than 60 degrees, which keeps `fy`. Beyond its limits on q and R/t it is extrapolated:
    `outside_cold_work_rule` says when.

    Args:
        fy, fu: the flat sheet's yield and ultimate stresses, in MPa.
        radius_ratio: the inside radius over the thickness.
        bend_angle: the angle through which the sheet turns, in degrees.

    >>> round(corner_yield(300, 450, 2)), round(corner_yield(300, 450, 2, bend_angle=10))
    (490, 300)
    """
    if is_shallow(bend_angle):
        return fy
    q = fu / fy
    return (3.69 * q - 0.819 * q**2 - 1.79) * fy / radius_ratio ** (0.192 * q - 0.068)


def outside_cold_work_rule(fy: float, fu: float, radius_ratio: float, bend_angle: float = 90.0) -> str | None:
    """Why `corner_yield` does not cover a corner, or None if it does. It takes the same arguments.

    >>> outside_cold_work_rule(300, 450, 2, bend_angle=10)
    'a bend of 10 degrees is too shallow for the cold-work rule'
    """
    if is_shallow(bend_angle):
        return f"a bend of {abs(bend_angle):.0f} degrees is too shallow for the cold-work rule"
    if fu < LEAST_STRENGTH_RATIO * fy or radius_ratio > LARGEST_RADIUS_RATIO:
        return f"fu/fy = {fu / fy:.2f} and R/t = {radius_ratio:.1f} are outside the cold-work rule"
    return None


def power_law_corner_yield(E: float, fy: float, fu: float, eu: float, radius_ratio: float) -> float:
    """A stainless corner's proof stress: fyc = 0.85 p (ec + e02)^q, kept between fy and fu.

    The power law f = p e^q runs through the sheet's proof stress, at e02 = 0.002 + fy/E, and through fu, at
    the strain `eu`. The mean strain of forming is ec = t / (2 (2 R + t)). The rule is recalled from Rossi,
    Afshan and Gardner (2013).

    >>> round(power_law_corner_yield(200_000, 300, 650, 0.54, radius_ratio=1))
    463
    """
    e02 = 0.002 + fy / E
    if eu <= e02:
        return fy
    q = math.log(fy / fu) / math.log(e02 / eu)
    forming = 1 / (2 * (2 * radius_ratio + 1))
    return math.exp(min(max(math.log(0.85) + q * math.log(1 + forming / e02), 0), math.log(fu / fy))) * fy


def is_shallow(bend_angle: float) -> bool:
    """Whether a bend, in degrees, is a kink that no cold-work rule covers."""
    return abs(bend_angle) < LEAST_BEND_ANGLE - _ANGLE_ROUNDING
