"""The strength that forming adds to a corner (AISI S100-16, A3.3.2)."""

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
    if _is_shallow(bend_angle):
        return fy
    q = fu / fy
    return (3.69 * q - 0.819 * q**2 - 1.79) * fy / radius_ratio ** (0.192 * q - 0.068)


def outside_cold_work_rule(fy: float, fu: float, radius_ratio: float, bend_angle: float = 90.0) -> str | None:
    """Why `corner_yield` does not cover a corner, or None if it does. It takes the same arguments.

    >>> outside_cold_work_rule(300, 450, 2, bend_angle=10)
    'a bend of 10 degrees is too shallow for the cold-work rule'
    """
    if _is_shallow(bend_angle):
        return f"a bend of {abs(bend_angle):.0f} degrees is too shallow for the cold-work rule"
    if fu < LEAST_STRENGTH_RATIO * fy or radius_ratio > LARGEST_RADIUS_RATIO:
        return f"fu/fy = {fu / fy:.2f} and R/t = {radius_ratio:.1f} are outside the cold-work rule"
    return None


def _is_shallow(bend_angle: float) -> bool:
    return abs(bend_angle) < LEAST_BEND_ANGLE - _ANGLE_ROUNDING
