"""The kinds of steel, each with the laws that give whole curves from a coupon's fy and fu, in MPa.

A new kind is a `MaterialLaw` and its line in `MATERIALS`. A table's `material` column can then name it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analytic.steels import curves
from analytic.steels.cold_work import corner_yield, outside_cold_work_rule

Described = tuple[np.ndarray, str]
"""A curve as in `analytic.steels.curves`, and a phrase that says what it is."""


@dataclass(frozen=True)
class MaterialLaw:
    """How a kind of steel hardens.

    Args:
        ultimate: fu from fy, for a coupon that does not give it.
        flat: the curve of the flats, from E, fy, fu and whether the steel yields sharply.
        corner: that of a bend, from E, fy, fu, R/t and the angle turned in degrees. It gives None and the
            reason, in their place, for a bend that is to be like the flats.
    """

    ultimate: Callable[[float], float]
    flat: Callable[[float, float, float, bool], Described]
    corner: Callable[[float, float, float, float, float], Described | tuple[None, str]]


def _carbon_flat(E: float, fy: float, fu: float, sharp: bool) -> Described:
    if sharp:
        return curves.plateau_curve(E, fy, fu), "a yield plateau (Yun and Gardner)"
    return curves.rounded_curve(E, fy, fu), "a rounded curve (Gardner and Yun)"


def _carbon_corner(
    E: float, fy: float, fu: float, ratio: float, angle: float
) -> Described | tuple[None, str]:
    if reason := outside_cold_work_rule(fy, fu, ratio, angle):
        return None, reason
    raised = max(corner_yield(fy, fu, ratio, angle), fy)
    curve = curves.rounded_curve(E, raised, max(fu, curves.ultimate_stress(raised)), curves.CORNER_EXPONENT)
    return curve, f"corners yield at {raised:.0f} MPa (AISI cold-work rule), on a rounded curve"


MATERIALS = {
    "carbon": MaterialLaw(curves.ultimate_stress, _carbon_flat, _carbon_corner),
}
