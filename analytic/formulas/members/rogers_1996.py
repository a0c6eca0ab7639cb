"""Rogers and Schuster 1996: beams to CSA S136-94, with five ways to treat a lip under a stress gradient."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from analytic.formulas.effective.elements import Element, LineModel, line_models
from analytic.formulas.effective.engine import Bent, first_yield
from analytic.formulas.effective.parameters import SUPPORT_LIMITS, proportions
from analytic.formulas.effective.record import total
from analytic.formulas.effective.rules import Arcs, Kept, Plate, Rules, Sheet, lipped_flanges, static_sheets
from analytic.formulas.formula import Coefficients, Formula, Limit, Variant, Working
from analytic.formulas.members import common
from analytic.formulas.overall import BEAM_LIMIT
from analytic.formulas.plates import PSI, SLENDERNESS, K, effective_share, gradient_coefficient
from analytic.formulas.worksheet import LENGTH, PURE, Worksheet, heading, worksheet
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
_RECALLED, _CURVE = "S136-94 (recalled)", "Rogers and Schuster, Eqs. 1 and 2"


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
        s = plate.worksheet(_RECALLED, self.c)
        s.let(*PSI)
        gradient_coefficient(s)
        _share(s)
        s.let("be = rho * w", "effective width at f1")
        s.let("b1 = be / (3 - psi)", "width kept at the more compressed edge")
        s.let(
            "b2 = be - b1 if psi >= 0 else be / (1 - psi) - b1",
            "width kept at the other end of the compression",
        )
        return plate.split(s)

    def unstiffened(self, plate: Plate) -> Kept:
        s = plate.worksheet(_CURVE, self.c)
        s.let("k = k_unstiffened", K)
        _share(s)
        return Kept(s.let("b = rho * w", "effective width"))

    def edge_stiffened(self, flange: Plate, lip: Plate, turn: float) -> tuple[Kept, Kept]:
        """Past D/w = 0.8, ka is held at its last value."""
        s, of_lip = flange.worksheet(_RECALLED, self.c), self.lip_sheet(lip)
        if "lip_point" in self.c:
            of_lip.let("f = f1 - lip_point * (f1 - max(f2, 0))", "stress that the lip is taken at", "")
        _share(of_lip, "f" if "lip_point" in self.c else "f1")
        s.let("W0 = W_limit * sqrt(k_unstiffened * E / f1)", "w/t up to which no lip is needed")
        if flange.element.ratio <= s["W0"]:
            s.let("b = w", "wholly effective, as w/t is at most W0")
            return flange.whole, Kept(of_lip.let("b = rho * w", "effective width"))
        s.let("lambda_W = (w/t) * sqrt(f1 / (4 * E)) / W_limit", "w/t over its limit for k = 4")
        s.let(
            "Ia = Ia_cubic * t**4 * (lambda_W - 0.327)**3 if lambda_W <= 1"
            " else t**4 * (Ia_linear * lambda_W + 5)",
            "second moment that the lip needs",
        )
        s.take("d", lip.element.width, LENGTH, "flat length of the lip")
        s.take("D", lip.element.overall, LENGTH, "overall length of the lip")
        s.take("theta", math.degrees(turn), PURE, "angle of the lip, in degrees")
        s.let("Is = t * d**3 * sin(theta)**2 / 12", "second moment of the lip")
        adequacy = of_lip.values["Ir"] = s.let("Ir = Is / Ia if Is < Ia else 1", "adequacy of the lip")
        s.let("ka = (5.25 - 5 * min(max(D/w, 0.25), 0.8)) * k_stiffened / 4", "k with an adequate lip")
        s.let("k = k_unstiffened + (ka - k_unstiffened) * Ir**(1/2 if lambda_W <= 1 else 1/3)", K)
        _share(s)
        b = s.let("b = rho * w", "effective width, of which Ir b/2 is next to the lip")
        by_lip = adequacy * b / 2
        kept_lip = of_lip.let("b = Ir * (rho * w)", "effective width of the lip, reduced", _RECALLED)
        return Kept(b - by_lip, by_lip), Kept(kept_lip)

    def lip_sheet(self, lip: Plate) -> Worksheet:
        """The lip's worksheet, as far as k."""
        s = lip.worksheet(_CURVE, self.c)
        if "lip_k" not in self.c:
            s.let("k = k_unstiffened", K)
            return s
        s.take("Q", lip_gradient(lip), PURE, "stress at the tip over that at the flange")
        text = "k = min(max(lip_k / (1 + lip_gradient * min(max(Q, 0), 1)), 0.43), 1.70)"
        s.let(text, K, "Rogers and Schuster, Eqs. 4 and 8")
        return s


def _share(s: Worksheet, stress: str = "f1") -> float:
    """0.95 t sqrt(kE/f) [1 - 0.208 (t/w) sqrt(kE/f)] past w/t = 0.644 sqrt(kE/f), as a share of w."""
    before, s.clause = s.clause, _CURVE
    s.let(f"lambda = (w/t) * sqrt({stress} / (k * E)) / C", SLENDERNESS)
    s.let("reduction = edge / C", "term of the curve")
    s.let("lambda_limit = W_limit / C", "slenderness up to which all is effective")
    rho, s.clause = effective_share(s), before
    return rho


def yield_moment(member: Member, c: Coefficients) -> Working:
    """Mp = Se Fy."""
    rules = S136(c)
    return _working(member, rules, common.yielded(member, rules, static_sheets(member.steels)))


def cold_work_moment(member: Member, c: Coefficients) -> Working:
    """Mp = Se Fy', with Fy' raised by cold work no further than the flange and lip stay fully effective."""
    rules = S136(c)
    return _working(
        member, rules, [_cold_worked(model, rules, member.steels) for model in line_models(member.section)]
    )


def _cold_worked(model: LineModel, rules: S136, steels: Sequence[Steel]) -> Bent:
    sheets = static_sheets(steels)
    flanges = [model.elements[index] for index in model.top_flanges]
    gains = {flange.part: _gain(flange, steels[flange.part], rules.c) for flange in flanges}

    def state(share: float) -> Bent:
        raised: list[Sheet] = [replace(s, fy=s.fy + share * gains.get(n, 0)) for n, s in enumerate(sheets)]
        return first_yield(model, rules, raised)

    if _flanges_whole(full := state(1)):
        return _with_gains(full, 1.0, gains, sheets)
    best, low, high = state(0), 0.0, 1.0
    for _ in range(_HALVINGS if _flanges_whole(best) else 0):
        middle = (low + high) / 2
        if _flanges_whole(trial := state(middle)):
            best, low = trial, middle
        else:
            high = middle
    return _with_gains(best, low, gains, sheets)


def _with_gains(state: Bent, share: float, gains: Mapping[int, float], static: Sequence[Sheet]) -> Bent:
    """Records the yield stresses that a state was found with."""
    s = worksheet(_RECALLED)
    s.take("p", share, PURE, "share of the gain that leaves the flange and lip whole, by bisection")
    for part, gain in gains.items():
        s.values |= {"fy": static[part].fy, "gain": gain}
        raised = next(plate.sheet.fy for plate in state.plates if plate.element.part == part)
        s.show("Fy = fy + p * gain", raised, "yield stress with cold work")
    return state


def _gain(flange: Element, steel: Steel, c: Coefficients) -> float:
    """Fy' - Fy, which never takes Fy' past Fu."""
    heading(f"Cold work in the {flange.name}")
    folds, coupon = list(filter(None, flange.folds)), steel.static
    s = worksheet(_RECALLED, c, fy=coupon.fy, fu=coupon.fu or coupon.fy)
    s.take(
        "DA", sum(fold.turn for fold in folds) / (math.pi / 2), PURE, "the flange's corners, in right angles"
    )
    length = (flange.width + sum(fold.length for fold in folds)) / flange.thickness
    s.take("Wc", length, PURE, "its centre line, corners included, over t")
    return s.let("gain = min(cold_work * DA / Wc, 1) * (fu - fy)", "most that the yield stress gains")


def _flanges_whole(state: Bent) -> bool:
    lips = [lip for _, lip, _ in lipped_flanges(state.plates)]
    return all(state.share(index) > 1 - 1e-12 for index in (*state.model.top_flanges, *lips))


def _working(member: Member, rules: S136, states: Sequence[Bent]) -> Working:
    parameters = proportions(states)
    lips = [state.plates[lip] for state in states for _, lip, _ in lipped_flanges(state.plates)]
    if lips:
        parameters["Q"] = max(map(lip_gradient, lips), key=lambda Q: abs(Q - 0.5))
        parameters["lip k"] = min(rules.lip_sheet(lip)["k"] for lip in lips)
    moment = total("Mn", "strength", "", states, rules)
    note = common.local_only(parameters)
    return Working({"peak": moment}, parameters, note, uncovered=common.lost_edge(member, states))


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
        code="csa",
        title=title,
        standing="historic" if method == 1 else "research",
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
        code="csa",
        title=f"{title}, with cold work",
        variants=(Variant({"test": ("bending",)}, {**COEFFICIENTS, **lip, "cold_work": 5.0}, LIMITS),),
        function=cold_work_moment,
        needs=_can_cold_work,
    )


FORMULAS = (
    *_formulas(1, "CSA S136-94 effective width method", {}),
    *_formulas(2, "S136-94 with the stress at the middle of the lip", {"lip_point": 1 / 2}),
    *_formulas(3, "S136-94 with the stress at the lip's third point", {"lip_point": 1 / 3}),
    *_formulas(4, "S136-94 with Cohen's k for the lip", {"lip_k": 1.70, "lip_gradient": 3.0}),
    *_formulas(5, "S136-94 with the ISO draft's k for the lip", {"lip_k": 1.967, "lip_gradient": 3.0}),
)
