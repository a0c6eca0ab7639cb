"""AISI S100-16, Appendix 1: the effective width method, for columns and beams."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from analytic.formulas import overall
from analytic.formulas.effective.elements import Element
from analytic.formulas.effective.engine import Effective
from analytic.formulas.effective.parameters import SUPPORT_LIMITS, proportions
from analytic.formulas.effective.rules import Kept, Plate, Rules, lipped_flanges, static_sheets
from analytic.formulas.formula import Coefficients, Formula, Limit, Variant, Working
from analytic.formulas.members.common import has_plates, local_only, strength
from analytic.formulas.plates import elastic_buckling, gradient_k, winter_share
from analytic.member import Member

COEFFICIENTS = {
    "reduction": 0.22,
    "lambda_limit": 0.673,
    "k_stiffened": 4.0,
    "k_unstiffened": 0.43,
    "S": 1.28,
    "Ia_cubic": 399.0,
    "Ia_linear": 115.0,
}
LIMITS = (
    Limit("w/t", high=500),
    Limit("lipped w/t", high=90),
    Limit("weakly lipped w/t", high=60),
    Limit("unstiffened w/t", high=60),
    Limit("r/t", high=10),
    Limit("lip/flange", high=0.7),
    Limit("D/w", high=0.8),
    Limit("lip angle", 40, 140),
    Limit("fy", high=552),
    *SUPPORT_LIMITS,
)
BEAM_LIMITS = (*LIMITS, Limit("h/t", high=200))


@dataclass(frozen=True)
class Appendix1(Rules):
    c: Coefficients

    def stiffened(self, plate: Plate, flange: Element | None) -> Kept:
        """Sections 1.1 and 1.2.1, written with psi = f2/f1 signed."""
        psi = plate.psi
        be = self._share(plate, gradient_k(psi) * self.c["k_stiffened"] / 4) * plate.element.width
        b1 = be / (3 - psi)
        if psi >= 0:
            return plate.from_peak(b1, be - b1)
        if flange is None or plate.element.overall > 4 * flange.overall:
            return plate.from_peak(b1, be / (1 - psi) - b1)
        return plate.from_peak(b1, be / 2 if psi < -0.236 else be - b1)

    def unstiffened(self, plate: Plate) -> Kept:
        """Sections 1.2.2 and 1.1: the effective width is measured from the supported edge."""
        psi, scale = plate.psi, self.c["k_unstiffened"] / 0.43
        if plate.uniform:
            share = self._share(plate, self.c["k_unstiffened"])
        elif plate.end_stress > plate.start_stress:
            share = self._share(plate, scale * (0.57 - 0.21 * psi + 0.07 * psi**2), relief=1 - min(psi, 0))
        elif psi >= 0:
            share = self._share(plate, scale * 0.578 / (psi + 0.34))
        else:
            share = min((1 + psi) * self._share(plate, scale * (1.70 - 5 * psi + 17.1 * psi**2)) - psi, 1)
        return Kept(share * plate.element.width)

    def edge_stiffened(self, flange: Plate, lip: Plate, turn: float) -> tuple[Kept, Kept]:
        """Section 1.3. Past D/w = 0.8, where the standard gives no k, its last value is held."""
        width, slenderness = flange.element.width, self._lip_demand(flange)
        if slenderness <= 0.328:
            return flange.whole, self.unstiffened(lip)
        adequacy = self.adequacy(flange, lip, turn)
        lip_ratio = min(lip.element.overall / width, 0.8)
        gain = (3.57 if lip_ratio <= 0.25 else 4.82 - 5 * lip_ratio) / 3.57
        gain *= adequacy ** max(0.582 - slenderness / 4, 1 / 3)
        free, held = self.c["k_unstiffened"], self.c["k_stiffened"]
        b = self._share(flange, free + (held - free) * gain) * width
        by_lip = adequacy * b / 2
        return Kept(b - by_lip, by_lip), Kept(adequacy * self.unstiffened(lip).start)

    def adequacy(self, flange: Plate, lip: Plate, turn: float) -> float:
        """RI = Is/Ia, at most 1."""
        slenderness, t = self._lip_demand(flange), flange.element.thickness
        cubic = self.c["Ia_cubic"] * (slenderness - 0.328) ** 3
        needed = t**4 * min(cubic, self.c["Ia_linear"] * slenderness + 5)
        provided = lip.element.width**3 * t * math.sin(turn) ** 2 / 12
        return provided / needed if provided < needed else 1.0

    def _lip_demand(self, flange: Plate) -> float:
        """(w/t) / S, with S = 1.28 sqrt(E/f)."""
        return flange.slenderness(1) / self.c["S"]

    def _share(self, plate: Plate, k: float, relief: float = 1.0) -> float:
        """rho, for lambda = sqrt(f/Fcr). `relief` is 1 + psi for an outstand with its root in tension."""
        critical = elastic_buckling(k, plate.element.ratio, plate.sheet.E, plate.sheet.nu)
        slenderness = math.sqrt(plate.peak / critical) / relief
        return winter_share(slenderness, self.c["reduction"], self.c["lambda_limit"])


def effective_width(member: Member, c: Coefficients) -> Working:
    """Pnl = Ae Fn (E3.1) or Mnl = Se Fn, up to yield in tension (F3.1), with Fn from E2 or F2.

    A stub column or a braced beam has Fn = Fy.
    """
    rules, share = Appendix1(c), overall.stress_share(member)
    peak, states = strength(member, rules, static_sheets(member.steels), share)
    parameters = proportions(states) | _weak_lips(rules, states)
    if (slenderness := overall.slenderness(member)) is None:
        return Working({"peak": peak}, parameters, local_only(parameters))
    notes = [f"local with overall buckling, at Fn = {share:.3f} Fy", overall.basis(member)]
    if "edge stiffeners" in parameters:
        notes.append("distortional buckling not checked")
    limit = overall.BEAM_LIMIT if member.setup.action == "bending" else overall.COLUMN_LIMIT
    return Working({"peak": peak}, parameters | {limit.parameter: slenderness}, "; ".join(notes))


def _weak_lips(rules: Appendix1, states: Sequence[Effective]) -> dict[str, float]:
    ratios = [
        state.plates[flange].element.ratio
        for state in states
        for flange, lip, turn in lipped_flanges(state.plates)
        if rules.adequacy(state.plates[flange], state.plates[lip], turn) < 1
    ]
    return {"weakly lipped w/t": max(ratios)} if ratios else {}


EFFECTIVE_WIDTH = Formula(
    id="aisi-s100-16-effective-width",
    title="Effective width method: local and overall buckling of a column or a beam",
    source="AISI S100-16, Appendix 1 with E2, E3.1, F2, F3.1 and I1.2; limits from Table B4.1-1",
    checked="against the text of the standard, except two constants of the lip rule (399, and the 5 in "
    "4.82 - 5 D/w), which are from memory and unconfirmed",
    variants=(
        Variant(
            {"test": ("stub",)},
            COEFFICIENTS,
            (*LIMITS, overall.PITCH_LIMIT),
            {"phi": 0.85, "phi_lsd": 0.80, "omega": 1.80},
        ),
        Variant(
            {"test": ("bending",)}, COEFFICIENTS, BEAM_LIMITS, {"phi": 0.90, "phi_lsd": 0.90, "omega": 1.67}
        ),
    ),
    function=effective_width,
    needs=has_plates,
)
FORMULAS = (EFFECTIVE_WIDTH,)
