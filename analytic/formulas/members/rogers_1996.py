"""Rogers and Schuster 1996: beams to CSA S136-94, with five ways to treat a lip under a stress gradient."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from analytic.formulas.effective.elements import Element, LineModel, line_models
from analytic.formulas.effective.engine import Bent, first_yield
from analytic.formulas.effective.parameters import SUPPORT_LIMITS, proportions
from analytic.formulas.effective.rules import Arcs, Kept, Plate, Rules, Sheet, lipped_flanges, static_sheets
from analytic.formulas.formula import Coefficients, Formula, Limit, Variant, Working
from analytic.formulas.members import common
from analytic.formulas.overall import BEAM_LIMIT
from analytic.formulas.plates import gradient_k, winter_share
from analytic.member import Member
from analytic.steels.steel import Steel

LIMITS = (Limit("d/t", high=14), Limit("D/w", high=0.8), Limit("Q", 0, 1), *SUPPORT_LIMITS, BEAM_LIMIT)
_HALVINGS = 20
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


def yield_moment(member: Member, c: Coefficients) -> Working:
    """Mp = Se Fy."""
    rules = S136(c)
    return _working(rules, common.yielded(member, rules, static_sheets(member.steels)))


def cold_work_moment(member: Member, c: Coefficients) -> Working:
    """Mp = Se Fy', with Fy' raised by cold work no further than the flange and lip stay fully effective."""
    rules = S136(c)
    return _working(
        rules, [_cold_worked(model, rules, member.steels) for model in line_models(member.section)]
    )


def _cold_worked(model: LineModel, rules: S136, steels: Sequence[Steel]) -> Bent:
    sheets = static_sheets(steels)
    flanges = [model.elements[index] for index in model.top_flanges]
    gains = {flange.part: _gain(flange, steels[flange.part], rules.c["cold_work"]) for flange in flanges}

    def state(share: float) -> Bent:
        raised: list[Sheet] = [replace(s, fy=s.fy + share * gains.get(n, 0)) for n, s in enumerate(sheets)]
        return first_yield(model, rules, raised)

    if _flanges_whole(full := state(1)):
        return full
    best, low, high = state(0), 0.0, 1.0
    for _ in range(_HALVINGS if _flanges_whole(best) else 0):
        middle = (low + high) / 2
        if _flanges_whole(trial := state(middle)):
            best, low = trial, middle
        else:
            high = middle
    return best


def _gain(flange: Element, steel: Steel, factor: float) -> float:
    """Fy' - Fy = 5 DA (Fu - Fy) / W*, and never past Fu.

    DA counts the flange's corners in right angles, and W* is its centre line, corners included, over t.
    """
    folds = list(filter(None, flange.folds))
    corners = sum(fold.turn for fold in folds) / (math.pi / 2)
    length = (flange.width + sum(fold.length for fold in folds)) / flange.thickness
    coupon = steel.static
    return min(factor * corners / length, 1) * ((coupon.fu or coupon.fy) - coupon.fy)


def _flanges_whole(state: Bent) -> bool:
    lips = [lip for _, lip, _ in lipped_flanges(state.plates)]
    return all(state.share(index) > 1 - 1e-12 for index in (*state.model.top_flanges, *lips))


def _working(rules: S136, states: Sequence[Bent]) -> Working:
    parameters = proportions(states)
    lips = [state.plates[lip] for state in states for _, lip, _ in lipped_flanges(state.plates)]
    if lips:
        parameters["Q"] = max(map(lip_gradient, lips), key=lambda Q: abs(Q - 0.5))
        parameters["lip k"] = min(map(rules.lip_k, lips))
    return Working({"peak": sum(state.moment for state in states)}, parameters, common.local_only(parameters))


def has_lipped_flange(member: Member) -> bool:
    return common.has_plates(member) and all(
        any(model.elements[index].lip for index in model.top_flanges) for model in line_models(member.section)
    )


def _can_cold_work(member: Member) -> bool:
    return has_lipped_flange(member) and common.has_fu(member)


def _formulas(method: int, title: str, lip: Coefficients) -> Iterator[Formula]:
    """A lip method without cold work and with it. The standard's own also covers beams with no lip."""
    id = "s136-94-effective-width" if method == 1 else f"rogers-1996-method-{method}"
    plain = Formula(
        id=id,
        title=title,
        source=f"CSA S136-94, as applied by Rogers and Schuster 1996 (their method {method})",
        checked="the lip rules are the paper's; the flange, web and cold work rules are from memory, and "
        "reproduce its moments within 0.7 %",
        variants=(Variant({"test": ("bending",)}, {**COEFFICIENTS, **lip}, LIMITS),),
        function=yield_moment,
        needs=common.has_plates if method == 1 else has_lipped_flange,
    )
    yield plain
    yield replace(
        plain,
        id=f"{id}-cold-work",
        title=f"{title}, with cold work",
        variants=(Variant({"test": ("bending",)}, {**COEFFICIENTS, **lip, "cold_work": 5.0}, LIMITS),),
        function=cold_work_moment,
        needs=_can_cold_work,
    )


FORMULAS = (
    *_formulas(1, "Effective section of a braced beam, CSA S136-94", {}),
    *_formulas(2, "S136-94 with the stress at the middle of the lip", {"lip_point": 1 / 2}),
    *_formulas(3, "S136-94 with the stress at the lip's third point", {"lip_point": 1 / 3}),
    *_formulas(4, "S136-94 with Cohen's k for the lip", {"lip_k": 1.70, "lip_gradient": 3.0}),
    *_formulas(5, "S136-94 with the ISO draft's k for the lip", {"lip_k": 1.967, "lip_gradient": 3.0}),
)
