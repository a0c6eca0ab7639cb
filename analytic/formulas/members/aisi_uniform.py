"""The AISI effective width for uniform compression, as both reports of Pan and Yu quote it."""

from dataclasses import dataclass

from analytic.formulas.effective.rules import Arcs, Plate, UniformRules
from analytic.formulas.formula import Coefficients, Limit
from analytic.formulas.members.classical import PLATE_K
from analytic.formulas.plates import winter_share
from analytic.units import KSI

WIDTH_COEFFICIENTS = {"reduction": 0.22, "lambda_limit": 0.673, **PLATE_K}
YIELD_LIMIT = Limit("fy", high=80 * KSI)


@dataclass(frozen=True)
class UniformWidth(UniformRules):
    """rho = (1 - 0.22/lambda)/lambda beyond lambda = 0.673 (Pan and Yu 1993, Eqs. 2.8 to 2.11)."""

    c: Coefficients
    arcs: Arcs = UniformRules.arcs

    def slenderness(self, plate: Plate, stiffened: bool) -> float:
        """lambda = (1.052 / sqrt k) (w/t) sqrt(f/E)."""
        return 1.052 * plate.slenderness(self.c["k_stiffened" if stiffened else "k_unstiffened"])

    def share(self, plate: Plate, stiffened: bool) -> float:
        return winter_share(self.slenderness(plate, stiffened), self.c["reduction"], self.c["lambda_limit"])
