"""The protocol's steel for crushing: its static curve, carried on past necking, and what speed adds to it."""

from dataclasses import replace

import numpy as np

from analytic.steels.rate import mild_steel_gains, mildness
from analytic.steels.steel import Steel
from fem.explicit.steel import RateGain
from fem.shell.material import Material
from studies.models.materials import Sheets
from studies.models.model import ShellCase

DENSITY = 7.85e-9  # t/mm^3
_FURTHEST = 4.0  # the plastic strain that a curve is carried to: more than any fold reaches
_RATES = np.logspace(-6, 3, 37)  # 1/s. Pan and Yu's fit to the coupons turns over beyond them


def crushing_sheets(column: ShellCase) -> tuple[Sheets, tuple[RateGain, ...]]:
    """The static column's sheets, carried on past necking, and a rate gain for each of their materials."""
    member, mesh, sheets = column.member, column.rig.mesh, column.sheets
    weight, law = column.protocol.necking_weight, column.protocol.crush_rate_law
    materials, gains = [], []
    for index, material in enumerate(sheets.materials):
        part = mesh.part[sheets.material == index][0]
        least_worked = np.where(mesh.part == part, sheets.worked, np.inf).argmin()
        flat = np.asarray(sheets.materials[sheets.material[least_worked]].hardening)
        materials.append(_at_least(material, flat, weight))
        gains.append(rate_gain(member.steels[part], max(flat[-1, 0], 0.01), law))
    notes = (
        *sheets.assumptions,
        f"past the ultimate stress, the true stress runs {weight:.0%} of the way from the power law that "
        "necks there to its tangent (Ling); nothing tears",
        *(_rate_note(steel, law) for steel in dict.fromkeys(member.steels)),
    )
    return replace(sheets, materials=tuple(materials), assumptions=notes), tuple(gains)


def past_necking(hardening: np.ndarray, weight: float) -> np.ndarray:
    """Ling's weighted mean of two bounds on the true curve (1996, AMP J. Technol. 5, 37-48).

    The lower is the power law s = su (e / eu)^eu, and the upper, which has the `weight`, is its tangent
    s = su (1 + e - eu). Both meet Considere's condition, ds/de = s, at the ultimate stress.
    """
    strain, stress = hardening[-1]
    if not 0 < strain < _FURTHEST:
        return hardening
    further = np.geomspace(strain, _FURTHEST, 25)[1:]
    power, tangent = (further / strain) ** strain, 1 + further - strain
    return np.vstack([hardening, np.column_stack([further, stress * (power + weight * (tangent - power))])])


def rate_gain(steel: Steel, ultimate_strain: float, law: str) -> RateGain:
    """The rise of fy and of the true ultimate stress, from the static coupon to those at each rate."""
    static, fastest, mild = steel.static, steel.coupons[-1].strain_rate, _mildness(steel, law)
    fu = static.fu or steel.law.ultimate(steel.E, static.fy)

    def gains(rate: float) -> np.ndarray:
        coupon = steel.at(max(rate, static.strain_rate))
        at_yield = coupon.fy - static.fy
        return np.array([at_yield, coupon.fu - static.fu if coupon.fu and static.fu else at_yield])

    rows = []
    for rate in _RATES:
        gain = gains(rate)
        if rate > fastest:
            gain += mild * (gains(fastest) + mild_steel_gains(static.fy, fu, fastest, rate) - gain)
        rows.append((rate, gain[0], gain[1] * np.exp(ultimate_strain)))
    return RateGain(rows, ultimate_strain)


def _mildness(steel: Steel, law: str) -> float:
    return mildness(steel.static.fy) if law == "cowper-symonds" and steel.material == "carbon" else 0.0


def _at_least(material: Material, flat: np.ndarray, weight: float) -> Material:
    """A corner is its flat's steel, cold-worked, so it is nowhere the weaker."""
    own, flat = past_necking(np.asarray(material.hardening), weight), past_necking(flat, weight)
    strains = np.union1d(own[:, 0], flat[:, 0])
    stresses = np.maximum(np.interp(strains, *own.T), np.interp(strains, *flat.T))
    return replace(material, hardening=np.column_stack([strains, np.maximum.accumulate(stresses)]))


def _rate_note(steel: Steel, law: str) -> str:
    fastest = steel.coupons[-1].strain_rate
    source = f"its coupons up to {fastest:g}/s, and then " if len(steel.coupons) > 1 else ""
    mild, rules = _mildness(steel, law), ("Pan and Yu's Eq. 4.14", "Cowper and Symonds's law for mild steel")
    rule = rules[int(mild)] if mild in (0, 1) else f"{mild:.0%} of {rules[1]}, and the rest of {rules[0]}"
    return f"{steel.name or 'steel'}: each point's plastic strain rate raises its stress by {source}{rule}"
