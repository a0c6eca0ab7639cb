"""EN 1993-1-4:2006: columns, beams and beam-columns of cold-formed stainless steel. fy is the 0.2 % stress.

The standard was not seen. Epsilon, the class 3 limit of 30.7, the flexural curve and the partial factor are
as Afshan and Gardner (2013), Huang and Young (2013) and Behzadi-Sofiani et al. (2021) state them. The rest is
recalled, and not confirmed.
"""

import math
from dataclasses import dataclass, replace

from scipy.optimize import brentq

from analytic.formulas import overall
from analytic.formulas.effective.elements import LineModel, line_models
from analytic.formulas.effective.engine import Bent, Effective, bend
from analytic.formulas.effective.rules import Rules, Sheet
from analytic.formulas.effective.stiffeners import layout
from analytic.formulas.formula import (
    FLANGE_STIFFENERS,
    WEB_STIFFENERS,
    Coefficients,
    Formula,
    Variant,
    Working,
)
from analytic.formulas.members import en_stiffeners
from analytic.formulas.members.common import has_plates, lost_edge
from analytic.formulas.members.en_1993_1_3 import section_notes
from analytic.formulas.members.en_1993_1_5 import PlateRule
from analytic.formulas.members.en_common import (
    UP,
    CrossSection,
    Curve,
    Lever,
    column_buckling,
    lateral_buckling,
    lever_note,
    levers,
    require_positive,
    turned_models,
)
from analytic.formulas.members.en_limits import LIMITS, proportions
from analytic.formulas.plates import SLENDERNESS
from analytic.formulas.worksheet import FORCE, MOMENT, PURE, Worksheet, heading, worksheet
from analytic.member import Member
from analytic.sections.geometry import Point

_WIDTHS, _CLASSES = "EN 1993-1-4, 5.2.3 (recalled)", "EN 1993-1-4, Table 5.2 (recalled)"
_SECTION, _BEAM = "EN 1993-1-4, 5.3", "EN 1993-1-4, 5.4.3 (recalled)"
_FLEXURAL, _LATERAL = Curve("alpha", "plateau"), Curve("alpha_LT", "plateau_LT")
_CURVES = {"y": _FLEXURAL, "z": _FLEXURAL, "T": Curve("alpha_T", "plateau_T")}
_PLASTIC_STRAIN = 1e4  # yield strains at the outermost fibre, which leave Mpl short by a part in 1e8


@dataclass(frozen=True)
class StainlessRule(PlateRule):
    """rho = a/lambda - b/lambda^2. It leaves 1 at the limit of class 3: c/t = 30.7 epsilon, if internal."""

    def share(self, s: Worksheet, *, internal: bool) -> float:
        s.clause = _WIDTHS
        s.let("epsilon = sqrt(235 MPa / Fy * E / 210000 MPa)", "material factor", "EN 1993-1-4, Table 5.2")
        s.let("lambda = w / (t * slenderness * epsilon * sqrt(k))", SLENDERNESS)
        a, b = ("internal_a", "internal_b") if internal else ("outstand_a", "outstand_b")
        s.let(
            f"lambda_limit = ({a} + sqrt(max({a}**2 - 4 * {b}, 0))) / 2", "slenderness at which class 3 ends"
        )
        return s.let(
            f"rho = 1 if lambda <= lambda_limit else min(max({a} / lambda - {b} / lambda**2, 0), 1)",
            "effective share of the width",
        )


def stainless(member: Member, c: Coefficients) -> Working:
    """Plates are taken on their flat widths. A section with stiffeners follows EN 1993-1-3 for those."""
    require_positive(c, "slenderness", "k_lip", "spring", "class_2_internal", "class_2_outstand")
    layouts = [layout(model) for model in line_models(member.section)]
    rules: Rules = StainlessRule(c)
    if any(each.edge or each.intermediate for each in layouts):
        rules = en_stiffeners.StiffenerRule(StainlessRule(c))
    section = CrossSection(member, member.section, rules, centre_line=False)
    peak, parameters, notes = (_beam if member.setup.action == "bending" else _column)(section, c)
    found = proportions(section.states)
    notes += [*section_notes(section, found), "partly recalled: the standard was not seen"]
    note = "; ".join(filter(None, notes))
    return Working({"peak": peak}, found | parameters, note, uncovered=lost_edge(member, section.states))


def _beam(section: CrossSection, c: Coefficients) -> tuple[float, dict[str, float], list[str]]:
    s = worksheet(_BEAM, c)
    notes = [_moment_resistance(s, section, UP, "", with_force=False)]
    if (critical := overall.critical_load(section.member)) is None:
        return s["Mc"], {}, notes
    heading("Buckling of the member")
    peak = lateral_buckling(s, "", critical, _LATERAL)
    notes += [f"lateral-torsional buckling, at chi = {s['chi_LT']:.3f}", overall.basis(section.member)]
    return peak, {"lateral slenderness": s["lambda_LT"]}, notes


def _is_slender(states: list[Effective]) -> bool:
    return any(
        state.thinned or any(state.share(n) < 1 - 1e-9 for n in range(len(state.kept))) for state in states
    )


def _moment_resistance(s: Worksheet, section: CrossSection, up: Point, name: str, *, with_force: bool) -> str:
    """Puts Mc on the worksheet: Wpl fy in class 1 or 2, Wel fy in class 3 and Weff fy in class 4.

    Returns the class in words. A beam-column is plastic only if it is of class 2 in uniform compression.
    """
    before = len(section.states)
    s.values[f"Mc{name}"] = section.bending(up, f"Mc{name}", _SECTION)
    if _is_slender(section.states[before:]):
        return "class 4 in bending"
    sheets = [replace(sheet, plastic=True) for sheet in section.sheets]
    moment, usage = 0.0, 0.0
    for model in turned_models(section.section, up, False):
        state = _fully_plastic(model, sheets)
        moment += state.moment
        usage = max(usage, _class_2_usage(state, -math.inf if with_force else state.axis, s.c))
    s.take("u", usage, PURE, "the greatest c/t of a plate, over its limit in class 2", _CLASSES)
    s.take("Mpl", moment, MOMENT, "plastic moment, Wpl fy")
    s.let(f"Mc{name} = max(Mpl, Mc{name}) if u <= 1 else Mc{name}", "resistance of its class", _SECTION)
    return "class 1 or 2 in bending" if usage <= 1 else "class 3 in bending"


def _fully_plastic(model: LineModel, sheets: list[Sheet]) -> Bent:
    curvature = _PLASTIC_STRAIN * sheets[0].fy / sheets[0].E / (model.top - model.bottom)
    return bend(model, Rules(), sheets, lambda _: curvature)


def _class_2_usage(state: Effective, axis: float, c: Coefficients) -> float:
    """With alpha of a flat above the plastic `axis`, c/t is limited to epsilon times:

    internal   320 / (13 alpha - 1) above alpha = 0.5, and 29.1 / alpha up to it
    outstand   10.4 / alpha
    """
    usage = 0.0
    for plate in state.plates:
        element, sheet = plate.element, plate.sheet
        low, high = sorted((element.start[1], element.end[1]))
        if high <= axis:
            continue
        alpha = 1.0 if low >= axis else (high - axis) / (high - low)
        if element.support == "unstiffened":
            limit = c["class_2_outstand"] / alpha
        else:
            limit = c["class_2_internal"] * 12 / (13 * alpha - 1 if alpha > 0.5 else 11 * alpha)
        epsilon = math.sqrt(235 / sheet.fy * sheet.E / 210000)
        usage = max(usage, element.ratio / (limit * epsilon))
    return usage


def _column(section: CrossSection, c: Coefficients) -> tuple[float, dict[str, float], list[str]]:
    member = section.member
    squash, shift = section.compression(_SECTION)
    notes = ["class 4 in compression" if _is_slender(section.states) else "fully effective in compression"]
    s, parameters = worksheet("EN 1993-1-4, 5.4.2 (the curve with twist is recalled)", c, Nc=squash), {}
    if mode := column_buckling(s, member, _CURVES):
        parameters["overall slenderness"] = max(s[f"lambda_{each}"] for each in "yzT")
        notes.append(mode)
    bent = levers(section, shift)
    for lever in bent:
        heading(f"Bending about the {lever.axis} axis, drawn with the compressed side on top")
        lever.record(s)
        _moment_resistance(s, section, lever.up, f"_{lever.name}", with_force=True)
        if lever.axis == "major":
            s.clause = _BEAM
            lateral_buckling(s, "_y", lever.critical_moment(member), _LATERAL)
        notes.append(lever_note(lever))
    return _interaction(s, bent) if bent else s["Nb"], parameters, notes


def _interaction(s: Worksheet, bent: list[Lever]) -> float:
    """The force at which the checks of 5.5.2 reach 1, in the plane of bending or out of it."""
    heading("Compression with bending")
    s.clause, names = "EN 1993-1-4, 5.5.2 (recalled)", [lever.name for lever in bent]
    if "y" in names:
        s.let("Nb_y = chi_y * Nc", "resistance to buckling about the major axis")
    s.let("Nb_z = min(chi_z, chi_T) * Nc", "the least resistance in the other modes")

    def usage() -> float:
        for n in names:
            s.let(
                f"k_{n} = min(max(1 + 2 * (lambda_{n} - 0.5) * Nr / Nb_{n}, k_least),"
                f" k_least + 2 * Nr / Nb_{n})",
                "interaction factor",
            )
        terms = {n: f" + k_{n} * Nr * e_{n} / Mc_{n}" for n in names}
        found = s.let(f"u = Nr / Nb{''.join(terms.values())}", "check against flexural buckling")
        if "y" not in names:
            return found
        text = f"u_LT = Nr / Nb_z + Nr * e_y / Mb_y{terms.get('z', '')}"
        return max(found, s.let(text, "check against lateral-torsional buckling"))

    def excess(force: float) -> float:
        s.values["Nr"] = force
        return usage() - 1

    steps, s.steps = s.steps, None
    force = brentq(excess, 0, s["Nb"], xtol=1e-12 * s["Nb"]) if excess(s["Nb"]) > 0 else s["Nb"]
    s.steps = steps
    s.take("Nr", force, FORCE, "the force at which the greatest check reaches 1, by iteration", s.clause)
    usage()
    return float(force)


def _is_stainless(member: Member) -> bool:
    return any(steel.law.family == "stainless" for steel in member.steels) and has_plates(member)


_PLATES = {
    "slenderness": 28.4,
    "internal_a": 0.772,
    "internal_b": 0.125,
    "outstand_a": 1.0,
    "outstand_b": 0.231,
}
_PLATES |= en_stiffeners.COEFFICIENTS
_STRUT = _PLATES | {"alpha": 0.49, "plateau": 0.4, "alpha_T": 0.34, "plateau_T": 0.2}
_BENT = {"class_2_internal": 320 / 12, "class_2_outstand": 10.4, "alpha_LT": 0.34, "plateau_LT": 0.4}
_OWN_LIMITS = {"internal b/t": 400, "h/t": 400}  # Table 5.1, recalled
_LIMITS = tuple(replace(limit, high=_OWN_LIMITS.get(limit.parameter, limit.high)) for limit in LIMITS)
_ROW = Variant({}, limits=_LIMITS, factors={"gamma_m": 1.1})
FORMULAS = (
    Formula(
        id="en-1993-1-4",
        code="en",
        title="EN 1993-1-4 stainless steel",
        standing="current",
        source="EN 1993-1-4:2006, 5.2 to 5.5, without its amendment of 2015",
        checked="the limit of class 3, the flexural curve and the partial factor are as published papers "
        "state them; the rest is recalled, not confirmed",
        variants=(
            replace(_ROW, where={"test": ("stub",)}, coefficients=_STRUT),
            replace(_ROW, where={"test": ("column",)}, coefficients=_STRUT | _BENT | {"k_least": 1.2}),
            replace(_ROW, where={"test": ("bending",)}, coefficients=_PLATES | _BENT),
        ),
        function=stainless,
        needs=_is_stainless,
        features=(WEB_STIFFENERS, FLANGE_STIFFENERS),
        materials=("stainless",),
    ),
)
