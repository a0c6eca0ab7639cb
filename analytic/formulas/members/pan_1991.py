"""Pan and Yu 1991: buckling, yield and ultimate moments, and the deflection, of beams at a strain rate."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from analytic.formulas.effective import reserve
from analytic.formulas.effective.elements import Element, line_models
from analytic.formulas.effective.engine import Bent, under_moment
from analytic.formulas.effective.parameters import proportions
from analytic.formulas.effective.rules import Arcs, GivenWidths, Plate, Sheet
from analytic.formulas.formula import Coefficients, Formula, FormulaError, Limit, Variant, Working
from analytic.formulas.members import common, loading
from analytic.formulas.members.classical import PLATE_K, WIDTH_COEFFICIENTS, UniformWidth, plate_stress
from analytic.formulas.overall import BEAM_LIMIT
from analytic.formulas.plates import gradient_k, parabolic_buckling
from analytic.member import Member
from analytic.units import KSI

ARCS = Arcs(inertia=0)
HIGH_STRENGTH = 80 * KSI
HATS = {"section": ("hat",)}
CHANNELS = {"section": ("c", "c-pair", "i"), "lipped": (False,)}

# The report keeps its webs whole, which the same specification allows up to this slenderness.
WHOLE_WEB = Limit("web lambda", high=0.673)
RESERVE_LIMITS = (Limit("compressed web/l1", high=1), Limit("shear/Fy", high=0.35))


@dataclass(frozen=True)
class ServiceWidth(UniformWidth):
    """The wider effective width that a stiffened flange has at a service load (Eqs. A-4 to A-6)."""

    def share(self, plate: Plate, stiffened: bool) -> float:
        slenderness, sheet = self.slenderness(plate, stiffened), plate.sheet
        if not stiffened or slenderness <= self.c["lambda_limit"]:
            return super().share(plate, stiffened)
        if slenderness < 0.256 + 0.328 * plate.element.ratio * math.sqrt(sheet.fy / sheet.E):
            return min((1.358 - 0.461 / slenderness) / slenderness, 1.0)
        reach = 0.41 + 0.59 * math.sqrt(sheet.fy / plate.peak)
        return min((reach - self.c["reduction"] / slenderness) / slenderness, 1.0)


def buckling_moment(member: Member, c: Coefficients) -> Working:
    """Mcr = Sxc fcr, on the gross section and the compressive properties (Eqs. 3.1 to 3.3)."""
    coupons = [steel.at(member.strain_rate) for steel in member.steels]
    sheets = common.sheets_at(member, [coupon.fy_compression or coupon.fy for coupon in coupons])
    states = common.yielded(member, GivenWidths({}, ARCS), sheets)
    candidates = []
    for state in states:
        for index in state.model.top_flanges:
            flange = state.model.elements[index]
            sheet, limit = sheets[flange.part], coupons[flange.part].proportional_limit
            elastic = plate_stress(flange, member.steels[flange.part], c)
            stress = parabolic_buckling(elastic, sheet.fy, limit or sheet.fy)
            candidates.append((state.curvature * stress / state.plates[index].peak, stress, stress < elastic))
    curvature, stress, inelastic = min(candidates)
    moment = curvature * sum(state.moment / state.curvature for state in states)
    parameters = proportions(states) | {"fcr": stress}
    del parameters["rho"]
    note = f"{'inelastic' if inelastic else 'elastic'} buckling of the compression flange"
    return Working({"buckling": moment}, parameters, note)


def yield_moment(dynamic: bool, member: Member, c: Coefficients) -> Working:
    """My = Se Fy (Eq. 3.10). An unstiffened flange has no reserve, so there it is also the peak."""
    states, parameters = _first_yield(dynamic, member, c)
    return Working(
        _yield_values(member, sum(state.moment for state in states)), parameters, _note(parameters)
    )


def cold_work_moment(dynamic: bool, member: Member, c: Coefficients) -> Working:
    """My = Se Fya, with Fya averaged over the flange that yields first (Eqs. 3.12 to 3.15)."""
    states, parameters = _first_yield(dynamic, member, c)
    moments, yields, ratios = [], [], []
    for state in states:
        flange = _yielding_flange(state)
        coupon = member.steels[flange.part].at(member.strain_rate if dynamic else None)
        fu, folds = coupon.fu or coupon.fy, list(filter(None, flange.folds))
        corners = sum(fold.length for fold in folds)
        radius, share = folds[0].radius / flange.thickness - 0.5, corners / (corners + flange.width)
        yields.append(common.average_yield(coupon.fy, fu, radius, share, c["cold_work"]))
        moments.append(state.moment * yields[-1] / coupon.fy)
        ratios.append(fu / coupon.fy)
    parameters |= {"fu/fy": min(ratios), "fya": min(yields)}
    return Working(_yield_values(member, sum(moments)), parameters, _note(parameters))


def ultimate_moment(dynamic: bool, member: Member, c: Coefficients) -> Working:
    """Mu with the inelastic reserve (Eqs. 3.16 to 3.20), kept between My and 1.25 My.

    As in the report, the flange keeps the effective width of its flat at first yield.
    """
    (state,), parameters = _first_yield(dynamic, member, c)
    crown = state.model.top_flanges[0]
    flange, sheet = state.model.elements[crown], state.plates[crown].sheet
    stocky, slender = (c[name] * math.sqrt(sheet.E / sheet.fy) for name in ("l1", "l2"))
    factor = reserve.strain_factor(flange.ratio, stocky, slender, c["Cy"])
    square = reserve.square_cornered(member.section)
    ultimate = reserve.ultimate(square, [sheet], {crown: state.width(crown)}, factor)
    moment = min(max(ultimate.moment, state.moment), c["Mu_cap"] * state.moment)
    web = state.model.webs[0]
    parameters |= {
        "Cy": factor,
        "compressed web/l1": reserve.compressed_depth(ultimate) / web.thickness / stocky,
        "shear/Fy": moment / loading.moment_per_shear(member) / (web.width * web.thickness) / sheet.fy,
    }
    return Working({"peak": moment}, parameters, _note(parameters))


def service_deflection(member: Member, c: Coefficients) -> Working:
    """d = Ms l^2 / (8 E Ie) at Ms = 0.6 My, with l the length between the loads (Eq. 3.24).

    It is the deflection of midspan from the load points, not from the supports.
    """
    states, parameters = _first_yield(True, member, c)
    sheets, rules = _design_sheets(True, member, c)[0], ServiceWidth({**PLATE_K, **c}, ARCS)
    served = [under_moment(state.model, rules, sheets, c["service"] * state.moment) for state in states]
    moment = sum(state.moment for state in served)
    curvature = moment / sum(state.moment / state.curvature for state in served)
    deflection = curvature * (loading.between_loads(member) or 0) ** 2 / 8
    note = f"midspan from the load points, at {c['service']:g} My"
    return Working({"deflection": deflection}, parameters | {"Ms": moment}, note)


def _first_yield(dynamic: bool, member: Member, c: Coefficients) -> tuple[list[Bent], dict[str, float]]:
    sheets, reduction = _design_sheets(dynamic, member, c)
    states = common.yielded(member, UniformWidth({**PLATE_K, **c}, ARCS), sheets)
    return states, proportions(states) | _web_slenderness(states) | reduction


def _design_sheets(dynamic: bool, member: Member, c: Coefficients) -> tuple[list[Sheet], dict[str, float]]:
    """Above 80 ksi, Fy is cut to (a - b s) Fy, with s = sqrt(w/t) sqrt(Fy/E) (Eqs. 3.6 and 3.23).

    The parameters returned are those on which the range of that rule is stated.
    """
    rate = member.strain_rate if dynamic else None
    sheets, parameters = common.sheets_at(member, [steel.at(rate).fy for steel in member.steels]), {}
    for model in line_models(member.section):
        for flange in (model.elements[index] for index in model.top_flanges):
            sheet = sheets[flange.part]
            if Limit("fy", high=HIGH_STRENGTH).breach(sheet.fy):
                s = math.sqrt(flange.ratio * sheet.fy / sheet.E)
                reduced = sheet.fy * min(c["high_strength_0"] - c["high_strength"] * s, 1)
                if reduced <= 0:
                    raise FormulaError(
                        f"the reduced yield stress is not positive at w/t = {flange.ratio:.4g}"
                    )
                sheets[flange.part] = replace(sheet, fy=reduced)
                parameters = {
                    "fy": sheet.fy,
                    "reduced fy": reduced,
                    "high-strength w/t": flange.ratio,
                    "s": s,
                }
    return sheets, parameters


def _web_slenderness(states: Sequence[Bent]) -> dict[str, float]:
    webs = [plate for state in states for plate in state.plates if plate.element in state.model.webs]
    found = [1.052 * web.slenderness(gradient_k(web.psi)) for web in webs if web.peak > 0]
    return {"web lambda": max(found, default=0.0)}


def _yielding_flange(state: Bent) -> Element:
    flanges = (element for element in state.model.elements if element.level)
    return max(flanges, key=lambda flange: abs(flange.start[1] - state.axis))


def _yield_values(member: Member, moment: float) -> dict[str, float]:
    return {"yield": moment} if member.section.kind == "hat" else {"yield": moment, "peak": moment}


def _note(parameters: dict[str, float]) -> str:
    return f"on a yield stress reduced to {parameters['reduced fy']:.4g} MPa" if "s" in parameters else ""


def _variants(coefficients: Coefficients, limits: tuple[Limit, ...] = ()) -> tuple[Variant, Variant]:
    """Hats, then plain channels, each with its own rule above 80 ksi and the range it was fitted on."""

    def row(where: dict, a: float, b: float, ratio: tuple[float, float], s: tuple[float, float]) -> Variant:
        fitted = Limit("fy", high=153 * KSI), Limit("high-strength w/t", *ratio), Limit("s", *s)
        numbers = {**WIDTH_COEFFICIENTS, "high_strength_0": a, "high_strength": b, **coefficients}
        del numbers["k_unstiffened" if where is HATS else "k_stiffened"]
        return Variant({"test": ("bending",), **where}, numbers, (WHOLE_WEB, *fitted, *limits, BEAM_LIMIT))

    return row(HATS, 1.0, 0.2, (18, 137), (0.27, 0.84)), row(CHANNELS, 1.079, 0.6, (5.6, 53), (0.13, 0.53))


def _formula(
    name: str,
    title: str,
    equations: str,
    function: Callable[[Member, Coefficients], Working],
    variants: tuple[Variant, ...],
    *needs: Callable[[Member], bool],
) -> Formula:
    source = f"Pan and Yu 1991, Eqs. {equations}"
    checked = "reproduces the report's tables, errata aside; none of them has a steel above 80 ksi"
    covers = common.all_of(common.has_flange_on_webs, *needs)
    return Formula(f"pan-1991-{name}", title, source, checked, variants, function, covers)


def _moments(dynamic: bool) -> tuple[Formula, ...]:
    name, basis = ("dynamic", "at the strain rate") if dynamic else ("static", "on static properties")
    rate = (common.has_rate,) if dynamic else ()
    return (
        _formula(
            f"{name}-yield",
            f"Yield moment {basis}",
            "3.5 to 3.10 and 3.23",
            partial(yield_moment, dynamic),
            _variants({}),
            *rate,
        ),
        _formula(
            f"{name}-cold-work",
            f"Yield moment of a compact beam with cold work, {basis}",
            "3.10 and 3.12 to 3.15",
            partial(cold_work_moment, dynamic),
            _variants({"cold_work": 1.0}, common.COLD_WORK_LIMITS),
            common.can_cold_work,
            *rate,
        ),
        _formula(
            f"{name}-reserve",
            f"Ultimate moment of a hat with its inelastic reserve, {basis}",
            "3.16 to 3.20",
            partial(ultimate_moment, dynamic),
            _variants({"Cy": 3.0, "l1": 1.11, "l2": 1.28, "Mu_cap": 1.25}, RESERVE_LIMITS)[:1],
            *rate,
        ),
    )


FORMULAS = (
    _formula(
        "buckling",
        "Local buckling moment, inelastic above the proportional limit",
        "3.1 to 3.3",
        buckling_moment,
        tuple(
            Variant({"test": ("bending",), **where}, {k: PLATE_K[k]}, (BEAM_LIMIT,))
            for where, k in ((HATS, "k_stiffened"), (CHANNELS, "k_unstiffened"))
        ),
        common.has_proportional_limit,
    ),
    *_moments(dynamic=False),
    *_moments(dynamic=True),
    _formula(
        "deflection",
        "Deflection at the service moment",
        "3.24 and A-1 to A-6",
        service_deflection,
        _variants({"service": 0.6}),
        lambda member: (loading.between_loads(member) or 0) > 0,
    ),
)
