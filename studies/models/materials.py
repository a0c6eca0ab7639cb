"""The protocol's steel: a true-stress curve for every flat and corner, from the tension coupon."""

from dataclasses import dataclass, replace

import numpy as np

from analytic.member import Member
from analytic.sections.geometry import Part
from analytic.steels import curves
from analytic.steels.cold_work import corner_yield
from analytic.steels.steel import Coupon, Steel
from fem.shell.material import Material
from meshes import ShellMesh
from studies.core.protocol import Protocol

_LEAST_RATIO, _WIDEST_BEND = 1.2, 7.0  # the cold-work rule's limits on fu/fy and R/t
_PROPORTIONAL_LIMIT = 0.7  # of fy, where none was measured


@dataclass(frozen=True, eq=False)
class Sheets:
    """Each quad's `material` among `materials`, its `thickness`, and its flat's `fy` and elastic limit."""

    materials: tuple[Material, ...]
    material: np.ndarray
    thickness: np.ndarray
    fy: np.ndarray
    proportional_limit: np.ndarray
    notes: tuple[str, ...]

    @property
    def yield_strain(self) -> np.ndarray:
        return np.asarray(self.fy / np.array([material.E for material in self.materials])[self.material])


def assign_sheets(member: Member, mesh: ShellMesh, protocol: Protocol) -> Sheets:
    ring = mesh.ring
    materials: dict[tuple[Steel, float | None], int] = {}
    built: list[Material] = []
    notes, rows = [], []
    for index, name in zip(ring.part, ring.name, strict=True):
        part = member.section.parts[index]
        steel, thickness = _as_formed(member, index, name)
        coupon = steel.at(member.strain_rate)
        bend = _bend_ratio(part) if name == "corner" and protocol.corner_strength else None
        if (steel, bend) not in materials:
            materials[steel, bend] = len(built)
            curve, note = _flat_curve(steel, coupon, protocol)
            if bend is not None:
                curve, note = _corner_curve(steel, coupon, bend, curve)
            built.append(Material(steel.E, steel.nu, curves.true_hardening(steel.E, curve)))
            notes.append(f"{steel.name or 'steel'}: {note}")
        limit = coupon.proportional_limit or _PROPORTIONAL_LIMIT * coupon.fy
        rows.append((materials[steel, bend], thickness, coupon.fy, limit))
    material, thicknesses, fy, limits = (
        mesh.per_quad(np.array(column)) for column in zip(*rows, strict=True)
    )
    if member.as_formed:
        notes.append(
            "the as-formed web values apply to the webs, and the flange values to the rest of that part"
        )
    notes.append("compression follows the tensile curve, and there are no residual stresses")
    return Sheets(tuple(built), material, thicknesses, fy, limits, tuple(notes))


def _as_formed(member: Member, index: int, name: str) -> tuple[Steel, float]:
    steel, formed = member.steels[index], member.as_formed
    if formed is None or index > 0:
        return steel, member.section.parts[index].thickness
    fy, t = (
        (formed.web_fy, formed.web_thickness)
        if name == "web"
        else (formed.flange_fy, formed.flange_thickness)
    )
    fu = steel.static.fu if steel.static.fu and steel.static.fu > fy else None
    label = f"{steel.name or 'steel'} as formed in the {'web' if name == 'web' else 'flange'}"
    return replace(steel, coupons=(Coupon(fy, fu),), name=label, curve=None), t


def _bend_ratio(part: Part) -> float:
    # The rule grows without bound as R/t falls, and its tests stop near 1.
    return max((part.radius or 0) / part.thickness, 1.0)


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
    fu = fy + protocol.hardening_scale * (_ultimate(coupon) - fy)
    values = f"fy = {fy:.0f} MPa and fu = {fu:.0f} MPa{'' if coupon.fu else ' (estimated from fy)'} {rate}"
    unknown = "" if steel.yielding else ", since its yielding is not given"
    if (steel.yielding or protocol.yielding) == "sharp":
        return curves.plateau_curve(steel.E, fy, fu), f"{values}; a yield plateau (Yun and Gardner){unknown}"
    return curves.rounded_curve(steel.E, fy, fu), f"{values}; a rounded curve (Gardner and Yun){unknown}"


def _corner_curve(steel: Steel, coupon: Coupon, bend: float, flat: np.ndarray) -> tuple[np.ndarray, str]:
    fu = _ultimate(coupon)
    if fu < _LEAST_RATIO * coupon.fy or bend > _WIDEST_BEND:
        reason = f"fu/fy = {fu / coupon.fy:.2f} and R/t = {bend:.1f} are outside the cold-work rule"
        return flat, f"corners as the flats, since {reason}"
    fy = max(corner_yield(coupon.fy, fu, bend), coupon.fy)
    curve = curves.rounded_curve(steel.E, fy, max(fu, curves.ultimate_stress(fy)), curves.CORNER_EXPONENT)
    return curve, f"corners yield at {fy:.0f} MPa (AISI cold-work rule), on a rounded curve"


def _ultimate(coupon: Coupon) -> float:
    return coupon.fu or curves.ultimate_stress(coupon.fy)
