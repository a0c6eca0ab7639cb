"""The effective widths of CSA S136-94, as Rogers and Schuster (1996) apply them to beams."""

import math
from dataclasses import dataclass

from analytic.formulas.effective.elements import Element
from analytic.formulas.effective.rules import Arcs, Kept, Plate, Rules
from analytic.formulas.formula import Coefficients
from analytic.formulas.plates import gradient_k, winter_share

COEFFICIENTS = {
    "C": 0.95,
    "edge": 0.208,
    "W_limit": 0.644,
    "k_stiffened": 4.0,
    "k_unstiffened": 0.43,
    "Ia_cubic": 400.0,
    "Ia_linear": 115.0,
}
LIP_K_RANGE = 0.43, 1.70


def lip_gradient(lip: Plate) -> float:
    """Q = f4/f3, the stress at the tip of a lip over that at the flange end of its flat."""
    return lip.end_stress / lip.start_stress


@dataclass(frozen=True)
class S136(Rules):
    """The standard's own lip rule, unless the coefficients hold one of the paper's alternatives.

    "lip_point" reads the lip's stress that fraction of the way to its tip. "lip_k" and "lip_gradient"
    make its k depend on the stress gradient.
    """

    c: Coefficients
    arcs = Arcs(inertia=0)

    def stiffened(self, plate: Plate, flange: Element | None) -> Kept:
        """b1 = be/(3 + q) and b2 = be/(1 + q) - b1, with q = -f2/f1; b2 = be - b1 with no tension."""
        psi = plate.psi
        be = self._width(plate, gradient_k(psi) * self.c["k_stiffened"] / 4)
        b1 = be / (3 - psi)
        return plate.from_peak(b1, be / (1 - min(psi, 0)) - b1)

    def unstiffened(self, plate: Plate) -> Kept:
        return Kept(self._width(plate, self.c["k_unstiffened"]))

    def edge_stiffened(self, flange: Plate, lip: Plate, turn: float) -> tuple[Kept, Kept]:
        """k = (ka - 0.43) Ir^n + 0.43 and dr = de Ir. Past D/w = 0.8, ka is held at its last value."""
        de = self._lip_width(lip)
        if flange.slenderness(self.c["k_unstiffened"]) <= self.c["W_limit"]:
            return flange.whole, Kept(de)
        t, demand = flange.element.thickness, flange.slenderness(4) / self.c["W_limit"]
        if demand <= 1:
            needed, power = self.c["Ia_cubic"] * t**4 * (demand - 0.327) ** 3, 1 / 2
        else:
            needed, power = t**4 * (self.c["Ia_linear"] * demand + 5), 1 / 3
        provided = t * lip.element.width**3 * math.sin(turn) ** 2 / 12
        adequacy = provided / needed if provided < needed else 1.0
        lip_ratio = min(max(lip.element.overall / flange.element.width, 0.25), 0.8)
        free, held = self.c["k_unstiffened"], (5.25 - 5 * lip_ratio) * self.c["k_stiffened"] / 4
        b = self._width(flange, free + (held - free) * adequacy**power)
        by_lip = adequacy * b / 2
        return Kept(b - by_lip, by_lip), Kept(adequacy * de)

    def lip_k(self, lip: Plate) -> float:
        """0.43, or k = lip_k / (1 + lip_gradient Q) within 0.43 to 1.70 (Eqs. 4 and 8)."""
        if "lip_k" not in self.c:
            return self.c["k_unstiffened"]
        k = self.c["lip_k"] / (1 + self.c["lip_gradient"] * min(max(lip_gradient(lip), 0), 1))
        return min(max(k, LIP_K_RANGE[0]), LIP_K_RANGE[1])

    def _lip_width(self, lip: Plate) -> float:
        least = max(lip.psi, 0) * lip.peak
        stress = lip.peak - self.c.get("lip_point", 0) * (lip.peak - least)
        return self._width(Plate(lip.element, lip.sheet, stress, stress), self.lip_k(lip))

    def _width(self, plate: Plate, k: float) -> float:
        """0.95 t sqrt(kE/f) [1 - 0.208 (t/w) sqrt(kE/f)] past w/t = 0.644 sqrt(kE/f) (Eqs. 1 and 2)."""
        C = self.c["C"]
        share = winter_share(plate.slenderness(k) / C, self.c["edge"] / C, self.c["W_limit"] / C)
        return share * plate.element.width
