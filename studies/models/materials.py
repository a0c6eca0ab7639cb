"""The protocol's steel: a true-stress curve for every flat and corner, from the tension coupon."""

import math
from dataclasses import dataclass, replace

import numpy as np

from analytic.member import Member
from analytic.sections.geometry import Bend
from analytic.steels import curves
from analytic.steels.steel import Coupon, Steel
from fem.shell.material import Material
from meshes import Mesh
from studies.models.protocol import Protocol

_PROPORTIONAL_LIMIT = 0.7  # of fy, where none was measured: the least usual in sheet steel (recalled)
_TIGHTEST_BEND = 1.0  # R/t. The cold-work rule grows without bound as that falls, and its tests stop here


@dataclass(frozen=True, eq=False)
class Sheets:
    """Each quad's `material` among `materials`, its `thickness`, and its flat's `fy` and elastic limit.

    There is one of the `descriptions` for each material, and the `assumptions` hold for them all.
    """

    materials: tuple[Material, ...]
    material: np.ndarray
    thickness: np.ndarray
    fy: np.ndarray
    proportional_limit: np.ndarray
    descriptions: tuple[str, ...]
    assumptions: tuple[str, ...]

    @property
    def notes(self) -> tuple[str, ...]:
        return self.descriptions + self.assumptions

    @property
    def yield_strain(self) -> np.ndarray:
        return np.asarray(self.fy / np.array([material.E for material in self.materials])[self.material])


def assign_sheets(member: Member, mesh: Mesh, protocol: Protocol) -> Sheets:
    numbers: dict[object, int] = {}
    materials: list[Material] = []
    descriptions, rows = [], []
    for segment in mesh.segments:
        steel, thickness = _as_formed(member, segment.part, segment.role)
        coupon, ratio = steel.at(member.strain_rate), None
        curve, note = _flat_curve(steel, coupon, protocol)
        if isinstance(segment.shape, Bend) and protocol.corner_strength:
            part = member.section.parts[segment.part]
            ratio = max((part.radius or 0) / part.thickness, _TIGHTEST_BEND)
            curve, note = _corner_curve(steel, coupon, ratio, math.degrees(segment.shape.turn), curve)
        number = numbers.setdefault((steel, ratio, note), len(materials))
        if number == len(materials):
            materials.append(Material(steel.E, steel.nu, curves.true_hardening(steel.E, curve)))
            descriptions.append(f"{steel.name or 'steel'}: {note}")
        limit = coupon.proportional_limit or _PROPORTIONAL_LIMIT * coupon.fy
        rows.append((number, thickness, coupon.fy, limit))
    material, thicknesses, fy, limits = (np.array(each)[mesh.segment] for each in zip(*rows, strict=True))
    assumptions = ["compression follows the tensile curve, and there are no residual stresses"]
    if member.as_formed:
        note = "the as-formed web values apply to the webs, and the flange values to the rest of that part"
        assumptions.insert(0, note)
    return Sheets(
        tuple(materials), material, thicknesses, fy, limits, tuple(descriptions), tuple(assumptions)
    )


def _as_formed(member: Member, part: int, role: str) -> tuple[Steel, float]:
    """A wall's steel and thickness. The as-formed values are for the first sheet, with its branches."""
    steel, formed = member.steels[part], member.as_formed
    if formed is None or (part > 0 and not member.section.junctions):
        return steel, member.section.parts[part].thickness
    if role == "web":
        place, fy, t = "web", formed.web_fy, formed.web_thickness
    else:
        place, fy, t = "flange", formed.flange_fy, formed.flange_thickness
    fu = steel.static.fu if steel.static.fu and steel.static.fu > fy else None
    label = f"{steel.name or 'steel'} as formed in the {place}"
    return replace(steel, coupons=(Coupon(fy, fu),), name=label, curve=None), t


def _flat_curve(steel: Steel, coupon: Coupon, protocol: Protocol) -> tuple[np.ndarray, str]:
    fy, rate = coupon.fy, f"at {coupon.strain_rate:g}/s"
    if steel.curve is not None:
        curve = curves.measured_curve(steel.E, steel.curve)
        gain = (
            fy
            - steel.static.fy
            + (protocol.hardening_scale - 1) * np.maximum(curve[:, 1] - steel.static.fy, 0)
        )
        return curve + np.outer(gain, [1 / steel.E, 1]), f"the measured curve, with fy = {fy:.0f} MPa {rate}"
    fu = fy + protocol.hardening_scale * (_ultimate(steel, coupon) - fy)
    values = f"fy = {fy:.0f} MPa and fu = {fu:.0f} MPa{'' if coupon.fu else ' (estimated from fy)'} {rate}"
    unknown = "" if steel.yielding else ", since its yielding is not given"
    curve, shape = steel.law.flat(steel.E, fy, fu, (steel.yielding or protocol.yielding) == "sharp")
    return curve, f"{values}; {shape}{unknown}"


def _corner_curve(
    steel: Steel, coupon: Coupon, radius_ratio: float, angle: float, flat: np.ndarray
) -> tuple[np.ndarray, str]:
    curve, phrase = steel.law.corner(steel.E, coupon.fy, _ultimate(steel, coupon), radius_ratio, angle)
    return (flat, f"corners as the flats, since {phrase}") if curve is None else (curve, phrase)


def _ultimate(steel: Steel, coupon: Coupon) -> float:
    return coupon.fu or steel.law.ultimate(coupon.fy)
