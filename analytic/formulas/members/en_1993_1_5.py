"""EN 1993-1-5:2006, 4.4: effective widths of plates without longitudinal stiffeners."""

import math
from dataclasses import dataclass

from analytic.formulas.effective.elements import Element
from analytic.formulas.effective.parameters import NO_LIP_RULE, SUPPORT_LIMITS, proportions
from analytic.formulas.effective.rules import Kept, Plate, Rules, static_sheets
from analytic.formulas.formula import Coefficients, Formula, Variant, Working
from analytic.formulas.members.common import has_plates, strength
from analytic.formulas.overall import COLUMN_LIMIT, EUROCODE_BEAM_LIMIT
from analytic.formulas.plates import winter_share
from analytic.member import Member


def internal_k(psi: float) -> float:
    """Table 4.1, held at its last value below psi = -3."""
    if psi > 0:
        return 8.2 / (1.05 + psi)
    return 7.81 - 6.29 * psi + 9.78 * psi**2 if psi > -1 else 5.98 * (1 - max(psi, -3)) ** 2


def outstand_k(psi: float, peak_at_tip: bool) -> float:
    """Table 4.2, held at its last values below psi = -3 and psi = -1."""
    if peak_at_tip:
        return 0.57 - 0.21 * max(psi, -3) + 0.07 * max(psi, -3) ** 2
    return 0.578 / (psi + 0.34) if psi > 0 else 1.7 - 5 * max(psi, -1) + 17.1 * max(psi, -1) ** 2


@dataclass(frozen=True)
class PlateRule(Rules):
    """The slenderness is taken at fy, whatever the stress, and psi from the effective section.

    The standard's bounds on the slenderness are where its curves leave 1, so they follow the coefficients.
    """

    c: Coefficients

    def stiffened(self, plate: Plate, flange: Element | None) -> Kept:
        psi = plate.psi
        reduction = self.c["internal"] * (3 + max(psi, -3))
        width = winter_share(self._slenderness(plate, internal_k(psi)), reduction) * plate.compressed_width
        first = width * (2 / (5 - psi) if psi >= 0 else 0.4)
        return plate.from_peak(first, width - first)

    def unstiffened(self, plate: Plate) -> Kept:
        peak_at_tip = plate.end_stress >= plate.start_stress
        slenderness = self._slenderness(plate, outstand_k(plate.psi, peak_at_tip))
        width = winter_share(slenderness, self.c["outstand"]) * plate.compressed_width
        in_tension = plate.element.width - plate.compressed_width
        return Kept(width + in_tension) if peak_at_tip else Kept(width, in_tension)

    def _slenderness(self, plate: Plate, k: float) -> float:
        return plate.element.ratio / (self.c["slenderness"] * math.sqrt(235 / plate.sheet.fy * k))


def effective_width(member: Member, c: Coefficients) -> Working:
    """Aeff fy or Weff fy, with gamma_M0 = 1."""
    peak, states = strength(member, PlateRule(c), static_sheets(member.steels))
    return Working({"peak": peak}, proportions(states), "plate buckling only, on the flat widths")


_COEFFICIENTS = {"slenderness": 28.4, "internal": 0.055, "outstand": 0.188}
FORMULAS = (
    Formula(
        id="en-1993-1-5-effective-width",
        title="Eurocode plate rule: local buckling of a stub column or a braced beam",
        source="EN 1993-1-5:2006 + AC:2009, 4.4 and Tables 4.1 and 4.2",
        checked="seen in an open implementation (metku), not in the standard",
        variants=(
            Variant(
                {"test": ("stub", "bending")},
                _COEFFICIENTS,
                (NO_LIP_RULE, *SUPPORT_LIMITS, COLUMN_LIMIT, EUROCODE_BEAM_LIMIT),
            ),
        ),
        function=effective_width,
        needs=has_plates,
    ),
)
