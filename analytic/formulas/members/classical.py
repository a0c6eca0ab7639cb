"""The plate formulas that the codes grew from, applied to every flat of a stub column."""

from dataclasses import dataclass

from analytic.formulas.effective.elements import Element, line_models
from analytic.formulas.effective.parameters import NO_LIP_RULE, SUPPORT_LIMITS, proportions
from analytic.formulas.effective.rules import Arcs, Plate, Rules, UniformRules, static_sheets
from analytic.formulas.formula import Coefficients, Formula, Variant, Working
from analytic.formulas.members.common import compressed, has_plates, strength
from analytic.formulas.overall import COLUMN_LIMIT
from analytic.formulas.plates import SLENDERNESS, K, effective_share, elastic_stress
from analytic.formulas.steps import recording
from analytic.formulas.worksheet import FORCE, LENGTH, Worksheet, heading, worksheet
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
        equations = "2.6 and 2.7" if "edge" in self.c else "2.3 to 2.5"
        s = plate.worksheet(f"Pan and Yu 1993, Eqs. {equations}", self.c)
        s.let("k = 4" if stiffened else "k = k_unstiffened", K)
        s.let("lambda = (w/t) * sqrt(f1 / (k / 4 * E)) / C", SLENDERNESS)
        s.let("reduction = edge / C" if "edge" in self.c else "reduction = 0", "term of the curve")
        return effective_share(s)


@dataclass(frozen=True)
class UniformWidth(UniformRules):
    """AISI's rho = (1 - 0.22/lambda)/lambda beyond lambda = 0.673 (Pan and Yu 1993, Eqs. 2.8 to 2.11)."""

    c: Coefficients
    arcs: Arcs = UniformRules.arcs

    def slenderness(self, plate: Plate, stiffened: bool) -> Worksheet:
        """The plate's worksheet, as far as lambda."""
        s = plate.worksheet("Pan and Yu 1993, Eqs. 2.8 to 2.11", self.c)
        s.let("k = k_stiffened" if stiffened else "k = k_unstiffened", K)
        s.let("lambda = 1.052 * ((w/t) * sqrt(f1 / (k * E)))", SLENDERNESS)
        return s

    def share(self, plate: Plate, stiffened: bool) -> float:
        return effective_share(self.slenderness(plate, stiffened))


def hinged_plate(element: Element, steel: Steel, c: Coefficients) -> Worksheet:
    """A worksheet with the elastic buckling stress Fcr of an element on its own, with hinged edges."""
    heading(f"The {element.name} of part {element.part + 1}, which buckles first")
    s = worksheet("Pan and Yu 1993, Eq. 2.1", c, t=element.thickness, E=steel.E, nu=steel.nu)
    s.take("w", element.width, LENGTH, "flat width")
    s.let("k = k_unstiffened" if element.support == "unstiffened" else "k = k_stiffened", K)
    elastic_stress(s)
    return s


def plate_buckling(member: Member, c: Coefficients) -> Working:
    """The load at which the weakest flat buckles, with all parts at one strain."""
    steels = member.steels

    def strain(element: Element) -> tuple[float, str]:
        return hinged_plate(element, steels[element.part], c)["Fcr"] / steels[element.part].E, element.name

    with recording(None):
        weakest = min((each for model in line_models(member.section) for each in model.elements), key=strain)
    s = hinged_plate(weakest, steels[weakest.part], c)
    stiffness = sum(part.area * steel.E for part, steel in zip(member.section.parts, steels, strict=True))
    s.take("EA", stiffness, FORCE, "axial rigidity: the sum of each part's E A")
    load = s.let("Pcr = Fcr / E * EA", "buckling load, with all parts at one strain", "")
    parameters = proportions(compressed(member, Rules(), static_sheets(steels)))
    del parameters["rho"]
    return Working({"buckling": load}, parameters, f"the {weakest.name} buckles first")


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
