"""The plate formulas that the codes grew from, applied to every flat of a stub column."""

from dataclasses import dataclass

from analytic.formulas.effective.elements import Element, line_models
from analytic.formulas.effective.parameters import NO_LIP_RULE, SUPPORT_LIMITS, proportions
from analytic.formulas.effective.rules import Arcs, Plate, Rules, UniformRules, static_sheets
from analytic.formulas.formula import Coefficients, Formula, Variant, Working
from analytic.formulas.members.common import compressed, has_plates, strength
from analytic.formulas.overall import COLUMN_LIMIT
from analytic.formulas.plates import elastic_buckling, winter_share
from analytic.member import Member
from analytic.steels.steel import Steel

PLATE_K = {"k_stiffened": 4.0, "k_unstiffened": 0.43}
WIDTH_COEFFICIENTS = {"reduction": 0.22, "lambda_limit": 0.673, **PLATE_K}
LIMITS = (NO_LIP_RULE, *SUPPORT_LIMITS, COLUMN_LIMIT)


@dataclass(frozen=True)
class Winter(UniformRules):
    """b = C t sqrt(E/f) [1 - edge (t/w) sqrt(E/f)], which is von Karman's width when `edge` is absent.

    That is for k = 4. For an outstand, E is scaled by k/4.
    """

    c: Coefficients

    def share(self, plate: Plate, stiffened: bool) -> float:
        slenderness = plate.slenderness(1 if stiffened else self.c["k_unstiffened"] / 4) / self.c["C"]
        return winter_share(slenderness, self.c.get("edge", 0) / self.c["C"])


@dataclass(frozen=True)
class UniformWidth(UniformRules):
    """AISI's rho = (1 - 0.22/lambda)/lambda beyond lambda = 0.673 (Pan and Yu 1993, Eqs. 2.8 to 2.11)."""

    c: Coefficients
    arcs: Arcs = UniformRules.arcs

    def slenderness(self, plate: Plate, stiffened: bool) -> float:
        """lambda = (1.052 / sqrt k) (w/t) sqrt(f/E)."""
        return 1.052 * plate.slenderness(self.c["k_stiffened" if stiffened else "k_unstiffened"])

    def share(self, plate: Plate, stiffened: bool) -> float:
        return winter_share(self.slenderness(plate, stiffened), self.c["reduction"], self.c["lambda_limit"])


def plate_stress(element: Element, steel: Steel, c: Coefficients) -> float:
    """The elastic buckling stress of an element on its own, with hinged edges."""
    k = c["k_unstiffened" if element.support == "unstiffened" else "k_stiffened"]
    return elastic_buckling(k, element.ratio, steel.E, steel.nu)


def plate_buckling(member: Member, c: Coefficients) -> Working:
    """The load at which the weakest flat buckles, with all parts at one strain."""
    steels = member.steels
    strain, name = min(
        (plate_stress(element, steels[element.part], c) / steels[element.part].E, element.name)
        for model in line_models(member.section)
        for element in model.elements
    )
    stiffness = sum(part.area * steel.E for part, steel in zip(member.section.parts, steels, strict=True))
    parameters = proportions(compressed(member, Rules(), static_sheets(steels)))
    del parameters["rho"]
    return Working({"buckling": strain * stiffness}, parameters, f"the {name} buckles first")


def ultimate_load(member: Member, c: Coefficients) -> Working:
    peak, states = strength(member, Winter(c), static_sheets(member.steels))
    return Working({"peak": peak}, proportions(states))


def _stub(coefficients: Coefficients) -> tuple[Variant, ...]:
    return (Variant({"test": ("stub",)}, coefficients, LIMITS),)


CHECKED = "as quoted by Pan and Yu 1993, who tabulate no result of it; tested against hand calculations"
FORMULAS = (
    Formula(
        id="elastic-plate-buckling",
        title="Elastic buckling of the weakest flat, with hinged edges",
        source="Pan and Yu 1993, Eq. 2.1",
        checked="reproduces the elastic buckling stresses of Pan and Yu 1993",
        variants=_stub(PLATE_K),
        function=plate_buckling,
        needs=has_plates,
    ),
    Formula(
        id="von-karman-effective-width",
        title="Von Karman's effective width",
        source="Pan and Yu 1993, Eqs. 2.3 to 2.5",
        checked=CHECKED,
        variants=_stub({"C": 1.9, "k_unstiffened": 0.43}),
        function=ultimate_load,
        needs=has_plates,
    ),
    Formula(
        id="winter-effective-width",
        title="Winter's effective width",
        source="Pan and Yu 1993, Eqs. 2.6 and 2.7",
        checked=CHECKED,
        variants=_stub({"C": 1.9, "edge": 0.415, "k_unstiffened": 0.43}),
        function=ultimate_load,
        needs=has_plates,
    ),
)
