"""The curves of a formed member's flats and corners, from what is known of its steel and what is assumed.

Each comes with a phrase that says what it is. Curves are those of `analytic.steels.curves`.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from analytic.steels import curves
from analytic.steels.cold_work import is_shallow, outside_cold_work_rule
from analytic.steels.materials import AISI, GARDNER_YUN, KARREN, MaterialLaw
from analytic.steels.steel import Coupon, Steel, Yielding

SteelModel = Literal["coupons", "gardner-yun"]

_TIGHTEST_BEND = 1.0  # R/t. Karren's rule grows without bound as that falls, and its tests stop here


@dataclass(frozen=True)
class Assumed:
    """The choices that a coupon report leaves open. docs/protocol.md describes them under these names."""

    steel_model: SteelModel = "coupons"
    yielding: Yielding | Literal["typical"] = "typical"
    hardening_scale: float = 1.0
    cold_work_limits: bool = False

    def law(self, steel: Steel) -> MaterialLaw:
        if self.steel_model == "gardner-yun" and steel.law.family == "carbon":
            return GARDNER_YUN
        return steel.law


def flat_curve(
    steel: Steel, coupon: Coupon, assumed: Assumed, in_tube: bool = False
) -> tuple[np.ndarray, str]:
    """The flats' curve at the strain rate of `coupon`, which is one of `steel.at`."""
    E, fy, law, rate = steel.E, coupon.fy, assumed.law(steel), f"at {coupon.strain_rate:g}/s"
    if steel.curve is not None:
        curve = curves.measured_curve(E, steel.curve)
        hardening = np.maximum(curve[:, 1] - steel.static.fy, 0)
        gain = fy - steel.static.fy + (assumed.hardening_scale - 1) * hardening
        return curve + np.outer(gain, [1 / E, 1]), f"the measured curve, with fy = {fy:.0f} MPa {rate}"
    fu = fy + assumed.hardening_scale * ((coupon.fu or law.ultimate(E, fy)) - fy)
    left_open = law.may_yield_sharply and not (steel.yielding or steel.ramberg_osgood)
    yielding = assumed.yielding if left_open else steel.yielding
    if yielding == "sharp":
        curve, shape = curves.plateau_curve(E, fy, fu), "a yield plateau (Yun and Gardner)"
    else:
        if yielding == "gradual" and law.may_yield_sharply:
            law = GARDNER_YUN
        curve, shape = law.curve(E, fy, fu, steel.ramberg_osgood), law.description
        if in_tube and law.tube_curve:
            curve = law.tube_curve(E, fy, fu, steel.ramberg_osgood)
            shape += ", less the yield plateau that rolling a tube removes"
        if steel.ramberg_osgood:
            shape += f", with n = {steel.ramberg_osgood:g} as given"
    if left_open:
        shape += ", since its yielding is not given"
    estimated = "" if coupon.fu else " (estimated from fy)"
    return curve, f"fy = {fy:.0f} MPa and fu = {fu:.0f} MPa{estimated} {rate}; {shape}"


def corner_curve(
    steel: Steel, coupon: Coupon, assumed: Assumed, radius_ratio: float, angle: float, in_tube: bool
) -> tuple[np.ndarray | None, str]:
    """The curve of a bend of inside radius `radius_ratio` thicknesses, which turns through `angle` degrees.

    It is None for a bend that is like the flats. Forming takes away any yield plateau.
    """
    E, law, ratio = steel.E, assumed.law(steel), max(radius_ratio, _TIGHTEST_BEND)
    flat_fu = coupon.fu or law.ultimate(E, coupon.fy)
    rule = law.tube_cold_work if in_tube and law.tube_cold_work else law.cold_work
    if assumed.cold_work_limits and rule is KARREN and not steel.corner_fy:
        rule = AISI
    reason = outside_cold_work_rule(coupon.fy, flat_fu, ratio, angle)
    if reason and (rule is AISI or is_shallow(angle)):
        return None, f"corners as the flats, since {reason}"
    rate_gain = coupon.fy - steel.static.fy
    if steel.corner_fy:
        fy, source = steel.corner_fy + rate_gain, "measured"
    else:
        fy, source = rule.corner_yield(E, coupon.fy, flat_fu, ratio), rule.name
        if fy <= coupon.fy:
            return None, f"corners as the flats, since {rule.name} finds no gain at R/t = {ratio:.1f}"
    if law.may_yield_sharply:
        fu = steel.corner_fu + rate_gain if steel.corner_fu else max(flat_fu, curves.ultimate_stress(fy))
        curve = curves.rounded_curve(E, fy, fu, curves.CORNER_EXPONENT)
    else:
        fu = steel.corner_fu + rate_gain if steel.corner_fu else max(flat_fu, law.ultimate(E, fy))
        curve = law.curve(E, fy, fu, None if steel.curve else steel.ramberg_osgood)
    return curve, f"corners yield at {fy:.0f} MPa ({source}), on a rounded curve"
