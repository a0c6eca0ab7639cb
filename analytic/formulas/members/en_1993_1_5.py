"""EN 1993-1-5:2006, 4.4: effective widths of plates without longitudinal stiffeners."""

import math
from dataclasses import dataclass

from analytic.formulas.effective.elements import Element
from analytic.formulas.effective.parameters import NO_LIP_RULE, SUPPORT_LIMITS, proportions
from analytic.formulas.effective.rules import Kept, Plate, Rules, static_sheets
from analytic.formulas.formula import Coefficients, Formula, Variant, Working
from analytic.formulas.members.common import has_plates, lost_edge, strength
from analytic.formulas.overall import COLUMN_LIMIT, EUROCODE_BEAM_LIMIT
from analytic.formulas.plates import PSI, SLENDERNESS, K, effective_share
from analytic.formulas.worksheet import Worksheet
from analytic.member import Member

_CLAUSE = "EN 1993-1-5, 4.4"
_INTERNAL, _OUTSTAND = "EN 1993-1-5, Table 4.1", "EN 1993-1-5, Table 4.2"


@dataclass(frozen=True)
class PlateRule(Rules):
    """The slenderness is taken at fy, whatever the stress, and psi from the effective section.

    The standard's bounds on the slenderness are where its curves leave 1, so they follow the coefficients.
    Each k is held at its last value beyond the end of its table.
    """

    c: Coefficients

    def stiffened(self, plate: Plate, flange: Element | None) -> Kept:
        return plate.split(self.internal(plate))

    def internal(self, plate: Plate) -> Worksheet:
        """The worksheet of a plate with both edges supported, as far as its two effective parts."""
        s = plate.worksheet(_INTERNAL, self.c)
        if math.isclose(s.let(*PSI), -1, rel_tol=1e-12):  # k has a step here, which rounding must not decide
            s.values["psi"] = -1.0
        s.let(
            "k = 8.2 / (1.05 + psi) if psi > 0 else 7.81 - 6.29 * psi + 9.78 * psi**2 if psi > -1"
            " else 5.98 * (1 - max(psi, -3))**2",
            K,
        )
        self._effective_part(s, internal=True)
        s.let("b1 = beff * (2 / (5 - psi) if psi >= 0 else 0.4)", "width kept at the more compressed edge")
        s.let("b2 = beff - b1", "the rest of it")
        return s

    def unstiffened(self, plate: Plate) -> Kept:
        s = plate.worksheet(_OUTSTAND, self.c)
        s.let(*PSI)
        if peak_at_tip := plate.end_stress >= plate.start_stress:
            s.let("k = 0.57 - 0.21 * max(psi, -3) + 0.07 * max(psi, -3)**2", K + ", f1 at the free edge")
        else:
            s.let(
                "k = 0.578 / (psi + 0.34) if psi > 0 else 1.7 - 5 * max(psi, -1) + 17.1 * max(psi, -1)**2",
                K + ", f1 at the supported edge",
            )
        width = self._effective_part(s, internal=False)
        b = s.let("b = beff + (w - wc)", "effective width, with any part in tension")
        return Kept(b) if peak_at_tip else Kept(width, s["w"] - s["wc"])

    def share(self, s: Worksheet, *, internal: bool) -> float:
        """rho, from k, and from psi in an internal plate."""
        s.clause = _CLAUSE
        term = "internal * (3 + max(psi, -3))" if internal else "outstand"
        s.let(f"reduction = {term}", "term of the curve")
        s.let("lambda = w / (t * slenderness * sqrt(235 MPa / Fy) * sqrt(k))", SLENDERNESS)
        return effective_share(s)

    def _effective_part(self, s: Worksheet, *, internal: bool) -> float:
        """beff, from k."""
        table = s.clause
        self.share(s, internal=internal)
        s.clause = table
        s.let("wc = w if psi >= 0 else w / (1 - psi)", "width in compression")
        return s.let("beff = rho * wc", "effective part of it")


def effective_width(member: Member, c: Coefficients) -> Working:
    """Aeff fy or Weff fy, with gamma_M0 = 1."""
    peak, states = strength(member, PlateRule(c), static_sheets(member.steels))
    note = "plate buckling only, on the flat widths"
    return Working({"peak": peak}, proportions(states), note, uncovered=lost_edge(member, states))


COEFFICIENTS = {"slenderness": 28.4, "internal": 0.055, "outstand": 0.188}
FORMULAS = (
    Formula(
        id="en-1993-1-5-effective-width",
        code="en",
        title="EN 1993-1-5 effective width method",
        standing="current",
        source="EN 1993-1-5:2006 + AC:2009, 4.4 and Tables 4.1 and 4.2",
        checked="seen in an open implementation (metku), not in the standard",
        variants=(
            Variant(
                {"test": ("stub", "bending")},
                COEFFICIENTS,
                (NO_LIP_RULE, *SUPPORT_LIMITS, COLUMN_LIMIT, EUROCODE_BEAM_LIMIT),
            ),
        ),
        function=effective_width,
        needs=has_plates,
    ),
)
