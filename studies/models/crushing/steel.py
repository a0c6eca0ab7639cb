"""The protocol's steel for crushing: its static curve, carried on past necking, and what speed adds to it."""

from dataclasses import replace

import numpy as np

from analytic.steels.steel import Steel
from fem.explicit.steel import RATES, RateGain
from fem.shell.material import Material
from studies.models.materials import Sheets
from studies.models.model import ShellCase

DENSITY = 7.85e-9  # t/mm^3
_FURTHEST = 4.0  # the plastic strain that a curve is carried to: more than any fold reaches
_FASTEST = 1e3  # 1/s. Pan and Yu's fit to the coupons turns over beyond it


def crushing_sheets(column: ShellCase) -> tuple[Sheets, tuple[RateGain, ...]]:
    """The static column's sheets, carried on past necking, and a rate gain for each of their materials."""
    member, mesh, sheets = column.member, column.rig.mesh, column.sheets
    materials, gains = [], []
    for index, material in enumerate(sheets.materials):
        part = mesh.part[sheets.material == index][0]
        least_worked = np.where(mesh.part == part, sheets.worked, np.inf).argmin()
        flat = np.asarray(sheets.materials[sheets.material[least_worked]].hardening)
        materials.append(_at_least(material, past_necking(flat)))
        gains.append(rate_gain(member.steels[part], max(flat[-1, 0], 0.01)))
    notes = (
        *sheets.assumptions,
        "past the ultimate stress, the true stress follows the power law that necks there; nothing tears",
        *(_rate_note(steel) for steel in dict.fromkeys(member.steels)),
    )
    return replace(sheets, materials=tuple(materials), assumptions=notes), tuple(gains)


def past_necking(hardening: np.ndarray) -> np.ndarray:
    """s = su (e / eu)^eu, the power law that meets Considere's condition, ds/de = s, at the ultimate stress.

    It is the lower of Ling's two bounds on the true curve (1996, AMP J. Technol. 5, 37-48).
    """
    strain, stress = hardening[-1]
    if not 0 < strain < _FURTHEST:
        return hardening
    further = np.geomspace(strain, _FURTHEST, 25)[1:]
    return np.vstack([hardening, np.column_stack([further, stress * (further / strain) ** strain])])


def rate_gain(steel: Steel, ultimate_strain: float) -> RateGain:
    """The rise of fy and of the true ultimate stress, from the static coupon to those at each rate."""
    static = steel.static
    rows = []
    for rate in RATES[RATES <= _FASTEST * 1.001]:
        coupon = steel.at(max(rate, static.strain_rate))
        at_yield = coupon.fy - static.fy
        at_ultimate = coupon.fu - static.fu if coupon.fu and static.fu else at_yield
        rows.append((rate, at_yield, at_ultimate * np.exp(ultimate_strain)))
    return RateGain(rows, ultimate_strain)


def _at_least(material: Material, flat: np.ndarray) -> Material:
    """A corner is its flat's steel, cold-worked, so it is nowhere the weaker."""
    own = past_necking(np.asarray(material.hardening))
    strains = np.union1d(own[:, 0], flat[:, 0])
    stresses = np.maximum(np.interp(strains, *own.T), np.interp(strains, *flat.T))
    return replace(material, hardening=np.column_stack([strains, np.maximum.accumulate(stresses)]))


def _rate_note(steel: Steel) -> str:
    fastest = steel.coupons[-1].strain_rate
    source = f"its coupons up to {fastest:g}/s, and then " if len(steel.coupons) > 1 else ""
    name = steel.name or "steel"
    return f"{name}: each point's plastic strain rate raises its stress by {source}Pan and Yu's Eq. 4.14"
