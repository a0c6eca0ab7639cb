"""AISI S100-16, Appendix 1: the effective width method, for columns and beams."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from analytic.formulas import overall
from analytic.formulas.effective.elements import Element, LineModel, line_models
from analytic.formulas.effective.engine import Effective, first_yield
from analytic.formulas.effective.parameters import SUPPORT_LIMITS, proportions
from analytic.formulas.effective.record import total
from analytic.formulas.effective.rules import Kept, Plate, Rules, Sheet, lipped_flanges, static_sheets
from analytic.formulas.formula import Coefficients, Formula, Limit, Variant, Working
from analytic.formulas.members import beam_column
from analytic.formulas.members.common import has_plates, local_only, strength
from analytic.formulas.plates import (
    PSI,
    SLENDERNESS,
    K,
    effective_share,
    elastic_stress,
    gradient_coefficient,
)
from analytic.formulas.worksheet import LENGTH, MOMENT, PURE, STRESS, Worksheet, worksheet
from analytic.member import Member, Screws
from analytic.sections.geometry import Point, Section
from analytic.sections.properties import yield_moments
from analytic.setups import Axis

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
_WEB_LIMIT = Limit("h/t", high=200)
BEAM_LIMITS = (*LIMITS, _WEB_LIMIT)
_UNIFORM, _WEB, _OUTSTAND, _LIPPED = (f"S100-16 App. 1, {n}" for n in ("1.1", "1.2.1", "1.2.2", "1.3"))


@dataclass(frozen=True)
class Appendix1(Rules):
    c: Coefficients

    def stiffened(self, plate: Plate, flange: Element | None) -> Kept:
        """Written with psi = f2/f1 signed, where the standard takes its magnitude."""
        s = plate.worksheet(_UNIFORM, self.c)
        if plate.psi > 1 - 1e-12:
            s.let("k = k_stiffened", K)
            _share(s)
            half = s.let("b = rho * w", "effective width, half at each edge") / 2
            return plate.from_peak(half, half)
        s.clause = _WEB
        psi = s.let(*PSI)
        gradient_coefficient(s)
        _share(s)
        s.let("be = rho * w", "effective width at f1")
        s.let("b1 = be / (3 - psi)", "width kept at the more compressed edge")
        if psi >= 0:
            s.let("b2 = be - b1", "width kept at the other edge")
        elif flange is None or plate.element.overall > 4 * flange.overall:
            s.let("b2 = be / (1 - psi) - b1", "width kept by the neutral axis, with depth/flange over 4")
        else:
            s.let(
                "b2 = be / 2 if psi < -0.236 else be - b1",
                "width kept by the neutral axis, with depth/flange up to 4",
            )
        return plate.split(s)

    def unstiffened(self, plate: Plate) -> Kept:
        return Kept(self._outstand(plate).let("b = rho * w", "effective width, from the supported edge"))

    def edge_stiffened(self, flange: Plate, lip: Plate, turn: float) -> tuple[Kept, Kept]:
        """Past D/w = 0.8, where the standard gives no k, its last value is held."""
        s = self.lip_sheet(flange, lip, turn)
        if "RI" not in s.values:
            s.let("b = w", "wholly effective, as w/t is at most 0.328 S")
            return flange.whole, self.unstiffened(lip)
        s.take("D", lip.element.overall, LENGTH, "overall length of the lip")
        s.let("n = max(0.582 - lambda_S / 4, 1/3)", "exponent")
        s.let(
            "k_lip = 3.57 if D/w <= 0.25 else 4.82 - 5 * min(D/w, 0.8)",
            "what an adequate lip adds to k",
            _LIPPED + " (the 5 is recalled)",
        )
        s.let("k = k_unstiffened + (k_stiffened - k_unstiffened) * (k_lip / 3.57 * RI**n)", K)
        _share(s)
        b = s.let("b = rho * w", "effective width, of which RI b/2 is next to the lip")
        adequacy, of_lip = s["RI"], self._outstand(lip)
        of_lip.values["RI"] = adequacy
        kept_lip = of_lip.let("b = RI * (rho * w)", "effective width of the lip, reduced", _LIPPED)
        by_lip = adequacy * b / 2
        return Kept(b - by_lip, by_lip), Kept(kept_lip)

    def lip_sheet(self, flange: Plate, lip: Plate, turn: float) -> Worksheet:
        """The flange's worksheet, with the adequacy RI of its lip unless it needs none."""
        s = flange.worksheet(_LIPPED, self.c)
        if s.let("lambda_S = w / (t * S * sqrt(E / f1))", "w/t over the standard's S = 1.28 √(E/f)") > 0.328:
            s.let(
                "Ia = t**4 * min(Ia_cubic * (lambda_S - 0.328)**3, Ia_linear * lambda_S + 5)",
                "second moment that the lip needs",
                _LIPPED + " (the 399 is recalled)",
            )
            s.take("d", lip.element.width, LENGTH, "flat length of the lip")
            s.take("theta", math.degrees(turn), PURE, "angle of the lip, in degrees")
            s.let("Is = d**3 * t * sin(theta)**2 / 12", "second moment of the lip")
            s.let("RI = Is / Ia if Is < Ia else 1", "adequacy of the lip")
        return s

    def _outstand(self, plate: Plate) -> Worksheet:
        """The plate's worksheet, as far as rho."""
        s = plate.worksheet(_UNIFORM, self.c)
        if plate.uniform:
            s.let("k = k_unstiffened", K)
            _share(s)
            return s
        s.clause = _OUTSTAND
        psi = s.let(*PSI)
        if plate.end_stress > plate.start_stress:
            s.let(
                "k = k_unstiffened / 0.43 * (0.57 - 0.21 * psi + 0.07 * psi**2)", K + ", f1 at the free edge"
            )
            _share(s, relieved=psi < 0)
            return s
        s.let(
            "k = k_unstiffened / 0.43 * (0.578 / (psi + 0.34) if psi >= 0"
            " else 1.70 - 5 * psi + 17.1 * psi**2)",
            K + ", f1 at the supported edge",
        )
        _share(s)
        if psi < 0:
            s.let("rho = min((1 + psi) * rho - psi, 1)", "the same, with the free edge in tension")
        return s


@dataclass(frozen=True)
class _WithTips(Appendix1):
    """For a section whose most compressed fibre is a free edge. `tips` have their gross stresses."""

    tips: Mapping[Element, Plate]

    def unstiffened(self, plate: Plate) -> Kept:
        if (gross := self.tips.get(plate.element)) is None:
            return super().unstiffened(plate)
        s, clause = plate.worksheet("", {}), _OUTSTAND + " (recalled)"
        s.take("f1", gross.end_stress, STRESS, "stress at the free edge, on the gross section", clause)
        s.take("f2", gross.start_stress, STRESS, "stress at the supported edge, on the gross section", clause)
        return super().unstiffened(replace(gross, steps=plate.steps))


def _share(s: Worksheet, relieved: bool = False) -> float:
    """rho, from k. An outstand with its root in tension is `relieved`."""
    elastic_stress(s, _UNIFORM)
    if relieved:
        s.let("lambda = sqrt(f1 / Fcr) / (1 - psi)", "slenderness, relieved by the tension at the root")
    else:
        s.let("lambda = sqrt(f1 / Fcr)", SLENDERNESS, _UNIFORM)
    return effective_share(s)


def effective_width(member: Member, c: Coefficients) -> Working:
    """Pnl = Ae Fn (E3.1) or Mnl = Se Fn, up to yield in tension (F3.1), with Fn from E2 or F2.

    A stub column or a braced beam has Fn = Fy. A column that also bends is held to H1.2.
    """
    rules, sheets = Appendix1(c), static_sheets(member.steels)
    compact = overall.is_long_column(member) and beam_column.is_compact_angle(member)
    share = overall.stress_share(member, flexural_only=compact)
    if member.setup.action == "bending":
        peak, found = _moment(line_models(member.section), c, sheets, share)
    else:
        peak, found = strength(member, rules, sheets, share, "S100-16 E3.1")
    states = list(found)

    def flexure(axis: Axis, sign: float) -> float:
        towards = overall.compressed_side(member.section, axis, sign)
        share = _lateral_share(member, towards, overall.critical_moment(member, sign, axis))
        moment, bent = _moment([one.turned(towards) for one in line_models(member.section)], c, sheets, share)
        states.extend(bent)
        return moment

    combined = beam_column.interaction(member, c, peak, flexure)
    parameters = proportions(found) | _weak_lips(rules, states)
    uncovered = ("a lip of more than one flat",) if _has_complex_lip(member.section) else ()
    if (slenderness := overall.slenderness(member)) is None:
        return Working({"peak": peak}, parameters, local_only(parameters), uncovered=uncovered)
    notes = [f"local with overall buckling, at Fn = {share:.3f} Fy"]
    notes.append(
        beam_column.COMPACT_ANGLE if compact and not overall.gives_load(member) else overall.basis(member)
    )
    if "edge stiffeners" in parameters:
        notes.append("distortional buckling not checked")
    limit = overall.BEAM_LIMIT if member.setup.action == "bending" else overall.COLUMN_LIMIT
    parameters[limit.parameter] = slenderness
    if combined is None:
        return Working({"peak": peak}, parameters, "; ".join(notes), uncovered=uncovered)
    return Working(
        {"peak": combined.load},
        parameters | combined.parameters,
        f"{combined.note}; in compression alone {'; '.join(notes)}",
        (_WEB_LIMIT,) if "major" in combined.arms else (),
        uncovered,
        combined_forces=True,
    )


def _moment(
    models: Sequence[LineModel], c: Coefficients, sheets: Sequence[Sheet], share: float
) -> tuple[float, Sequence[Effective]]:
    """Se Fn, with the tops of the models in compression, and the effective sections behind it.

    Where the top is the free edge of an upright plate, Appendix 1, 1.2.2 (as recalled) takes that plate's
    stresses on the gross section, and Se to the edge of what is left of it.
    """
    tips: dict[Element, Plate] = {}
    for model in models:
        if upright := [each for each in model.elements if _is_tip(each, model)]:
            gross = first_yield(model, Rules(), sheets, share).plates
            tips |= {plate.element: plate for plate in gross if plate.element in upright}
    rules = _WithTips(c, tips) if tips else Appendix1(c)
    bent = [first_yield(_to_effective_edge(model, rules, tips), rules, sheets, share) for model in models]
    return total("Mn", "strength", "S100-16 F3.1", bent, rules, share), bent


def _is_tip(element: Element, model: LineModel) -> bool:
    """Whether it is an outstand, other than a lip, that rises to the top of the section."""
    fold = element.folds[0]
    is_lip = bool(fold and model.elements[fold.neighbour].lip)
    rises = not element.level and element.end[1] > max(element.start[1], model.top - element.thickness)
    return element.support == "unstiffened" and rises and not is_lip


def _to_effective_edge(model: LineModel, rules: Rules, tips: Mapping[Element, Plate]) -> LineModel:
    """The model with each part's top fibre lowered to what is effective of its `tips`."""
    if not tips:
        return model
    tops = [
        (one.part, max(one.shape.start[1], one.shape.end[1]) + one.thickness / 2) for one in model.corners
    ]
    for each in model.elements:
        end = each.point(rules.unstiffened(tips[each]).start) if each in tips else each.end
        tops.append((each.part, max(each.start[1], end[1]) + each.face))
    extents = (
        (part, low, min(high, max(top for owner, top in tops if owner == part)))
        for part, low, high in model.extents
    )
    return replace(model, extents=tuple(extents))


def _has_complex_lip(section: Section) -> bool:
    return any(a.role == b.role == "lip" and a.part == b.part for a, b in pairwise(section.walls))


def _lateral_share(member: Member, towards: Point, critical: float) -> float:
    """Fn/Fy of a column that is bent so as to compress the side `towards`."""
    s, yields = worksheet(), [steel.static.fy for steel in member.steels]
    Myc = yield_moments(member.section, yields, up=towards)[0]
    s.take("Myc", Myc, MOMENT, "moment at yield of the compressed face")
    s.take("Mcre", critical, MOMENT, "elastic global buckling in uniform moment, by thin-walled beam theory")
    s.values["Mne"] = overall.beam_curve(Myc, critical)
    return s.let("share = Mne / Myc", "Fn/Fy")


def _weak_lips(rules: Appendix1, states: Sequence[Effective]) -> dict[str, float]:
    ratios = [
        state.plates[flange].element.ratio
        for state in states
        for flange, lip, turn in lipped_flanges(state.plates)
        if rules.lip_sheet(state.plates[flange], state.plates[lip], turn).values.get("RI", 1) < 1
    ]
    return {"weakly lipped w/t": max(ratios)} if ratios else {}


EFFECTIVE_WIDTH = Formula(
    id="aisi-s100-16-effective-width",
    title="AISI S100-16 effective width method",
    standing="current",
    source="AISI S100-16, Appendix 1 with E2, E3.1, F2, F3.1, H1.2 and I1.2; limits from Table B4.1-1",
    checked="against the text of the standard, except two constants of the lip rule (399, and the 5 in "
    "4.82 - 5 D/w), the amplification of moments, the exemptions of a compact angle and the fibre of a "
    "compressed free edge, which are from memory and unconfirmed",
    variants=(
        Variant(
            {"test": ("stub", "column")},
            COEFFICIENTS | beam_column.COEFFICIENTS,
            (*LIMITS, overall.PITCH_LIMIT),
            {"phi": 0.85, "phi_lsd": 0.80, "omega": 1.80},
        ),
        Variant(
            {"test": ("bending",)}, COEFFICIENTS, BEAM_LIMITS, {"phi": 0.90, "phi_lsd": 0.90, "omega": 1.67}
        ),
    ),
    function=effective_width,
    needs=has_plates,
    features=(Screws.name,),
)
FORMULAS = (EFFECTIVE_WIDTH,)
