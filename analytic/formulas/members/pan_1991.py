"""Pan and Yu 1991: buckling, yield and ultimate moments, and the deflection, of beams at a strain rate."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from analytic.formulas.crippling.web import slope_limit
from analytic.formulas.effective import reserve
from analytic.formulas.effective.elements import Element, line_models
from analytic.formulas.effective.engine import Bent, under_moment
from analytic.formulas.effective.parameters import proportions
from analytic.formulas.effective.record import total
from analytic.formulas.effective.rules import Arcs, GivenWidths, Plate, Rules, Sheet
from analytic.formulas.formula import Coefficients, Formula, FormulaError, Limit, Variant, Working
from analytic.formulas.members import common, loading
from analytic.formulas.members.classical import PLATE_K, WIDTH_COEFFICIENTS, UniformWidth, hinged_plate
from analytic.formulas.overall import BEAM_LIMIT
from analytic.formulas.plates import effective_share, gradient_k, parabolic_stress
from analytic.formulas.steps import recording
from analytic.formulas.worksheet import LENGTH, MOMENT, PURE, STRESS, heading, worksheet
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
        s = self.slenderness(plate, stiffened)
        if not stiffened or s["lambda"] <= s["lambda_limit"]:
            return effective_share(s)
        s.clause = "Eqs. A-4 to A-6"
        s.let("lambda_c = 0.256 + 0.328 * (w/t) * sqrt(Fy / E)", "slenderness at which the curve changes")
        return s.let(
            "rho = min((1.358 - 0.461 / lambda) / lambda, 1) if lambda < lambda_c"
            " else min((0.41 + 0.59 * sqrt(Fy / f1) - reduction / lambda) / lambda, 1)",
            "effective share of the width, in service",
        )


def buckling_moment(member: Member, c: Coefficients) -> Working:
    """Mcr = Sxc fcr, on the gross section and the compressive properties (Eqs. 3.1 to 3.3)."""
    coupons = [steel.at(member.strain_rate) for steel in member.steels]
    sheets = common.sheets_at(member, [coupon.fy_compression or coupon.fy for coupon in coupons])
    states = common.yielded(member, GivenWidths({}, ARCS), sheets)

    def buckled(top: tuple[Bent, int]) -> tuple[float, float, bool]:
        """The curvature and the stress at which a top flange buckles, and whether that is inelastic."""
        state, index = top
        flange = state.model.elements[index]
        s = hinged_plate(flange, member.steels[flange.part], c)
        fy = s.take(
            "Fy", sheets[flange.part].fy, STRESS, "yield stress at the strain rate, compressive if given"
        )
        s.take("Fpr", coupons[flange.part].proportional_limit or fy, STRESS, "proportional limit")
        stress = parabolic_stress(s, "Eqs. 3.1 to 3.3")
        return state.curvature * stress / state.plates[index].peak, stress, stress < s["Fcr"]

    with recording(None):
        weakest = min(((state, index) for state in states for index in state.model.top_flanges), key=buckled)
    curvature, stress, inelastic = buckled(weakest)
    s = worksheet("Eqs. 3.1 to 3.3", fcr=stress)
    modulus = curvature * sum(state.moment / state.curvature for state in states) / stress
    s.take("Sxc", modulus, (0, 3, 0), "gross section modulus to the compressed face")
    moment = s.let("Mcr = Sxc * fcr", "buckling moment")
    parameters = proportions(states) | {"fcr": stress}
    del parameters["rho"]
    note = f"{'inelastic' if inelastic else 'elastic'} buckling of the compression flange"
    return Working({"buckling": moment}, parameters, note)


def yield_moment(dynamic: bool, member: Member, c: Coefficients) -> Working:
    """My = Se Fy (Eq. 3.10). An unstiffened flange has no reserve, so there it is also the peak."""
    moment, _, parameters = _first_yield(dynamic, member, c)
    return Working(_yield_values(member, moment), parameters, _note(parameters))


def cold_work_moment(dynamic: bool, member: Member, c: Coefficients) -> Working:
    """My = Se Fya, with Fya averaged over the flange that yields first (Eqs. 3.12 to 3.15)."""
    _, states, parameters = _first_yield(dynamic, member, c)
    moments, yields, ratios = [], [], []
    for state in states:
        flange = _yielding_flange(state)
        coupon = member.steels[flange.part].at(member.strain_rate if dynamic else None)
        fu, folds = coupon.fu or coupon.fy, list(filter(None, flange.folds))
        corners = sum(fold.length for fold in folds)
        heading(f"Cold work in the {flange.name}, which yields first")
        s = worksheet("Eqs. 3.12 to 3.15", c, Fy=coupon.fy, Fu=fu, t=flange.thickness, My=state.moment)
        s.take("C", corners / (corners + flange.width), PURE, "the corners' share of the flange's area")
        yields.append(common.average_yield(s, folds[0].radius / flange.thickness - 0.5))
        moments.append(s.let("Mya = My * Fya / Fy", "yield moment with cold work"))
        ratios.append(fu / coupon.fy)
    if len(states) > 1:
        worksheet().take("Mya", sum(moments), MOMENT, "the sum over the loose parts")
    parameters |= {"fu/fy": min(ratios), "fya": min(yields)}
    return Working(_yield_values(member, sum(moments)), parameters, _note(parameters))


def ultimate_moment(dynamic: bool, member: Member, c: Coefficients) -> Working:
    """Mu with the inelastic reserve (Eqs. 3.16 to 3.20), kept between My and 1.25 My.

    As in the report, the flange keeps the effective width of its flat at first yield.
    """
    first_yield, (state,), parameters = _first_yield(dynamic, member, c)
    crown = state.model.top_flanges[0]
    flange, sheet = state.model.elements[crown], state.plates[crown].sheet
    heading("Inelastic reserve, on the section with square corners")
    s = worksheet("Eqs. 3.16 to 3.20", c, t=flange.thickness, E=sheet.E, Fy=sheet.fy, My=first_yield)
    s.take("w", flange.width, LENGTH, "flat width of the compression flange")
    stocky = s.let("lambda_1 = l1 * sqrt(E / Fy)", "w/t up to which the reserve is whole")
    s.let("lambda_2 = l2 * sqrt(E / Fy)", "w/t from which there is none")
    factor = reserve.strain_factor(s)
    square = reserve.square_cornered(member.section)
    ultimate = reserve.ultimate(square, [sheet], {crown: state.width(crown)}, factor)
    s.values["Mr"] = total("Mr", "moment at that strain", s.clause, [ultimate], Rules())
    moment = s.let("Mu = min(max(Mr, My), Mu_cap * My)", "ultimate moment")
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
    first_yield, states, parameters = _first_yield(True, member, c)
    with recording(None):
        sheets, rules = _design_sheets(True, member, c)[0], ServiceWidth({**PLATE_K, **c}, ARCS)
    heading("The section again, at the service moment")
    s = worksheet("Eq. 3.24", c, My=first_yield)
    s.let("Ms = service * My", "service moment, for which the stresses below are iterated", "")
    served = [under_moment(state.model, rules, sheets, c["service"] * state.moment) for state in states]
    moment = s.values["Ms"] = total("Ms", "service moment", "", served, rules)
    heading("Deflection")
    s.take("EI", sum(state.moment / state.curvature for state in served), (1, 2, 0), "rigidity, E Ie")
    s.take("l", loading.between_loads(member) or 0.0, LENGTH, "length between the loads")
    deflection = s.let("delta = Ms / EI * l**2 / 8", "deflection of midspan from the load points")
    note = f"midspan from the load points, at {c['service']:g} My"
    return Working({"deflection": deflection}, parameters | {"Ms": moment}, note)


def _first_yield(
    dynamic: bool, member: Member, c: Coefficients
) -> tuple[float, list[Bent], dict[str, float]]:
    """My, the sections that give it, and their parameters."""
    sheets, reduction = _design_sheets(dynamic, member, c)
    rules = UniformWidth({**PLATE_K, **c}, ARCS)
    states = common.yielded(member, rules, sheets)
    moment = total("My", "yield moment", "Eq. 3.10", states, rules)
    return moment, states, proportions(states) | _web_slenderness(states) | reduction


def _design_sheets(dynamic: bool, member: Member, c: Coefficients) -> tuple[list[Sheet], dict[str, float]]:
    """The steels, with Fy cut where it is above 80 ksi.

    The parameters returned are those on which the range of that rule is stated.
    """
    rate = member.strain_rate if dynamic else None
    sheets, parameters = common.sheets_at(member, [steel.at(rate).fy for steel in member.steels]), {}
    for model in line_models(member.section):
        for flange in (model.elements[index] for index in model.top_flanges):
            sheet = sheets[flange.part]
            s = worksheet("Eqs. 3.6 and 3.23", c, t=flange.thickness, E=sheet.E)
            s.take(
                "Fy",
                sheet.fy,
                STRESS,
                "yield stress at the strain rate" if dynamic else "static yield stress",
            )
            if Limit("fy", high=HIGH_STRENGTH).breach(sheet.fy):
                s.take("w", flange.width, LENGTH, "flat width of the compression flange")
                s.let("s = sqrt(w/t * Fy / E)", "measure of the flange's slenderness")
                text = "Fy = Fy * min(high_strength_0 - high_strength * s, 1)"
                reduced = s.let(text, "yield stress, reduced above 80 ksi")
                if reduced <= 0:
                    raise FormulaError(
                        f"the reduced yield stress is not positive at w/t = {flange.ratio:.4g}"
                    )
                sheets[flange.part] = replace(sheet, fy=reduced)
                parameters = {
                    "fy": sheet.fy,
                    "reduced fy": reduced,
                    "high-strength w/t": flange.ratio,
                    "s": s["s"],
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
        return Variant(
            {"test": ("bending",), **where}, numbers, (WHOLE_WEB, *fitted, *limits, BEAM_LIMIT, slope_limit())
        )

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
    title = f"Pan and Yu 1991: {title[0].lower()}{title[1:]}"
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
