"""Pan and Yu 1993: buckling, ultimate and mean crushing loads of welded stub columns at a strain rate."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from operator import itemgetter

from analytic.formulas.crippling.web import slope_limit
from analytic.formulas.effective.elements import Element, line_models
from analytic.formulas.effective.parameters import proportions
from analytic.formulas.effective.rules import Arcs, Rules
from analytic.formulas.formula import Coefficients, Formula, Limit, Variant, Working
from analytic.formulas.members import common
from analytic.formulas.members.classical import WIDTH_COEFFICIENTS, UniformWidth, hinged_plate
from analytic.formulas.members.pan_steels import compression_curve, coupon_at, smoothed
from analytic.formulas.overall import COLUMN_LIMIT
from analytic.formulas.plates import bleich_stress, parabolic_stress
from analytic.formulas.steps import current, recording
from analytic.formulas.worksheet import AREA, FORCE, LENGTH, PURE, STRESS, Worksheet, heading, worksheet
from analytic.member import Member
from analytic.sections.geometry import GeometryError, Seam
from analytic.steels.rate import dynamic_yield_factor
from analytic.units import KSI

ARCS = Arcs(length=1.57)
YIELD_LIMIT = Limit("fy", high=80 * KSI)
CRUSH_COEFFICIENTS = {"curvature": 0.141, "alpha0": 1.144, "least": 0.361}
RATE_COEFFICIENTS = {"A0": 0.023, "A1": 0.009, "A2": 0.001, "B0": 77.7, "B1": 0.069, "B2": -0.595}


def as_reported(member: Member) -> Member:
    """The report puts a plate's weld lines half a brim in from its edges, so that WP = BP - BL.

    A plate so much wider or narrower than the hat that those lines miss the brims keeps its own.
    """
    section = member.section
    if section.kind != "closed-hat":
        return member
    hat, plate = section.dimensions
    x = (plate["width"] - (hat["brim"] - hat["thickness"])) / 2
    try:
        return replace(member, section=replace(section, seams=(Seam((0, 1), (-x, 0)), Seam((0, 1), (x, 0)))))
    except GeometryError:
        return member


def buckling_load(inelastic: Callable[[Worksheet], float], member: Member, c: Coefficients) -> Working:
    """Pcr = Ag fcr (Eq. 4.2). In a hybrid, the other part takes its own stress at the same strain."""
    member = as_reported(member)
    rate, steels = member.strain_rate, member.steels
    coupons = [coupon_at(steel, rate) for steel in steels]
    yields = [coupon.fy_compression or coupon.fy for coupon in coupons]

    def buckled(element: Element) -> tuple[float, float, int, str]:
        part = element.part
        s = hinged_plate(element, steels[part], c)
        s.take("Fy", yields[part], STRESS, "yield stress at the strain rate, compressive if given")
        s.take("Fpr", coupons[part].proportional_limit or yields[part], STRESS, "proportional limit")
        stress = inelastic(s)
        return compression_curve(steels[part], rate).strain(stress), stress, part, element.name

    with recording(None):
        found = [(buckled(element), element) for element in _buckling_plates(member, yields)]
    (strain, critical, first, name), weakest = min(found, key=itemgetter(0))
    if current() is not None:
        buckled(weakest)
    heading("The whole section")
    s, stresses = worksheet("Eq. 4.2", fcr=critical), []
    for n, steel in enumerate(steels, 1):
        stresses.append("fcr" if steel == steels[first] else f"f_{n}")
        if steel != steels[first]:
            meaning = f"stress of part {n} at the same strain, on its own curve"
            s.take(
                f"f_{n}", compression_curve(steel, rate).stress(strain), STRESS, meaning, "Eqs. 4.3 and 4.4"
            )
    load = _gross_load(s, member, "Pcr", stresses, "buckling load")
    states = common.compressed(member, Rules(), common.sheets_at(member, yields))
    parameters = proportions(states) | {"fcr": critical}
    del parameters["rho"]
    kind = "inelastic" if critical > (coupons[first].proportional_limit or 0) else "elastic"
    return Working({"buckling": load}, parameters, f"{kind} buckling of the {name} of part {first + 1}")


def _buckling_plates(member: Member, yields: Sequence[float]) -> list[Element]:
    """Crowns and plates, as in the report, and any web too slender to be left out as its webs were."""
    return [
        element
        for model in line_models(member.section)
        for element in model.elements
        if element.support != "unstiffened"
        and (
            element.level
            or element.ratio > 1.28 * math.sqrt(member.steels[element.part].E / yields[element.part])
        )
    ]


def ultimate_load(dynamic: bool, tension: bool, member: Member, c: Coefficients) -> Working:
    """Pu = Ae1 Fy1 + Ae2 Fy2 (Eqs. 4.5 and 4.6)."""
    coupons = [coupon_at(steel, member.strain_rate if dynamic else None) for steel in member.steels]
    yields = [coupon.fy if tension else coupon.fy_compression or coupon.fy for coupon in coupons]
    s, basis = worksheet(), "at the strain rate" if dynamic else "static"
    for n, fy in enumerate(yields, 1):
        s.take(
            f"Fy_{n}",
            fy,
            STRESS,
            f"{'tensile' if tension else 'compressive'} yield stress of part {n}, {basis}",
        )
    return _effective_load(member, yields, c)


def rate_equation_load(member: Member, c: Coefficients) -> Working:
    """Pu on the yield stress that Eq. 4.14 predicts from the static one."""
    a, b = ((c[f"{name}0"], c[f"{name}1"], c[f"{name}2"]) for name in "AB")
    rate = member.strain_rate or member.steels[0].static.strain_rate
    s, yields = worksheet("Eqs. 4.14 to 4.16", c, strain_rate=rate), []
    s.let("x = log10(strain_rate * 1 s)", "order of the strain rate")
    s.let("A = A0 + A1 * x + A2 * x**2", "rate term")
    s.let("B = B0 + B1 * x + B2 * x**2", "strength term")
    for n, steel in enumerate(member.steels, 1):
        fy = s.values["fy"] = steel.static.fy
        raised, meaning = fy * dynamic_yield_factor(fy, rate, a, b), f"dynamic yield stress of part {n}"
        yields.append(s.show(f"Fy_{n} = fy * (1 + A * exp(B * 1 ksi / fy))", raised, meaning))
    working = _effective_load(member, yields, c)
    return replace(working, parameters={**working.parameters, "strain rate": rate})


def cold_work_load(dynamic: bool, member: Member, c: Coefficients) -> Working:
    """Pu = A1 Fya1 + A2 Fya2 (Eqs. 4.7 to 4.10), on the gross area: the rule is for compact sections."""
    rate = member.strain_rate if dynamic else None
    s, ratios = worksheet("Eqs. 4.7 to 4.10", c), []
    for n, (part, steel) in enumerate(zip(member.section.parts, member.steels, strict=True), 1):
        heading(f"Part {n}, {'at the strain rate' if dynamic else 'on static properties'}")
        if not part.radius:
            s.take(f"Fya_{n}", coupon_at(steel, rate).fy, STRESS, "yield stress of a part with no corners")
            continue
        fy, fu = smoothed(steel, rate)
        s.values["t"] = part.thickness
        s.take("Fy", fy, STRESS, "yield stress, smoothed over the coupons' rates")
        s.take("Fu", fu, STRESS, "tensile strength, smoothed likewise")
        share = part.thickness * sum(bend.length for bend in part.bends) / part.area
        s.take("C", share, PURE, "the corners' share of the area")
        common.average_yield(s, part.radius / part.thickness, f"Fya_{n}")
        ratios.append(fu / fy)
    with recording(None):
        plain = ultimate_load(dynamic, True, member, WIDTH_COEFFICIENTS)
    heading("The whole section")
    load = _gross_load(s, member, "Pu", [f"Fya_{n + 1}" for n in range(len(member.steels))], "ultimate load")
    parameters = {**plain.parameters, "fu/fy": min(ratios, default=math.inf), "fya": s["Fya_1"]}
    return Working({"peak": load}, parameters)


def mean_crushing_load(
    ultimate: Callable[[Member, Coefficients], Working], member: Member, c: Coefficients
) -> Working:
    """A share of the ultimate load, which is least near a square section.

    Eq. 4.13 is printed without its square, but every value in the report's tables has it.
    """
    peak = ultimate(member, c)
    (model,) = line_models(member.section)
    heading("Mean crushing load")
    s = worksheet("Eq. 4.13", c)
    s.take("Pu", peak.values["peak"], FORCE, "ultimate load, as above")
    s.take("D", model.top - model.bottom, LENGTH, "overall depth")
    s.take("B", model.elements[model.top_flanges[0]].overall, LENGTH, "overall width of the crown")
    alpha = s.let("alpha = D / B", "aspect ratio")
    mean = s.let("Pm = (curvature * (alpha - alpha0)**2 + least) * Pu", "mean crushing load")
    return Working({"mean_crush": mean}, {**peak.parameters, "alpha": alpha, "Pu": s["Pu"]})


def _effective_load(member: Member, yields: Sequence[float], c: Coefficients) -> Working:
    peak, states = common.strength(
        as_reported(member),
        UniformWidth(c, ARCS),
        common.sheets_at(member, yields),
        clause="Eqs. 4.5 and 4.6",
    )
    return Working({"peak": peak}, proportions(states))


def _gross_load(s: Worksheet, member: Member, symbol: str, stresses: Sequence[str], meaning: str) -> float:
    """Each part's area times its stress, which `stresses` names on the worksheet."""
    rounding = 1 - ARCS.length / Arcs().length
    for n, part in enumerate(member.section.parts, 1):
        area = part.area - rounding * part.thickness * sum(bend.length for bend in part.bends)
        s.take(f"A_{n}", area, AREA, f"gross area of part {n}, with 1.57 for π/2")
    return s.let(f"{symbol} = {' + '.join(f'A_{n} * {f}' for n, f in enumerate(stresses, 1))}", meaning)


def _has_compressive_yield(dynamic: bool, member: Member) -> bool:
    coupons = (steel.at(member.strain_rate if dynamic else None) for steel in member.steels)
    return all(coupon.fy_compression is not None for coupon in coupons) and (
        common.has_rate(member) or not dynamic
    )


def _formula(
    name: str,
    title: str,
    equations: str,
    function: Callable[[Member, Coefficients], Working],
    coefficients: Coefficients,
    limits: tuple[Limit, ...] = (YIELD_LIMIT,),
    needs: Callable[[Member], bool] | None = None,
    checked: str = "reproduces the report's tables, errata aside",
) -> Formula:
    where = {"test": ("stub",), "section": ("double-hat", "closed-hat", "tube")}
    variants = (Variant(where, coefficients, (*limits, COLUMN_LIMIT, slope_limit())),)
    source = f"Pan and Yu 1993, Eqs. {equations}"
    title = f"Pan and Yu 1993: {title[0].lower()}{title[1:]}"
    return Formula(f"pan-1993-{name}", title, source, checked, variants, function, needs)


_ULTIMATE = "2.8 to 2.11, 4.5 and 4.6"
_ALPHA = Limit("alpha", 0.5, 2)
FORMULAS = (
    _formula(
        "buckling",
        "Local buckling load, inelastic above the proportional limit",
        "2.1 and 4.1 to 4.4",
        partial(buckling_load, partial(parabolic_stress, clause="Eq. 4.1")),
        {"k_stiffened": 4.0},
        limits=(),
        needs=common.has_proportional_limit,
    ),
    _formula(
        "bleich-buckling",
        "Local buckling load, with Bleich's plasticity factor",
        "2.1, 2.2 and 4.2 to 4.4",
        partial(buckling_load, partial(bleich_stress, clause="Eq. 2.2")),
        {"k_stiffened": 4.0},
        limits=(),
        needs=common.has_proportional_limit,
        checked="quoted by the report but not tabulated; the tangent modulus is the one behind its Eq. 4.1",
    ),
    _formula(
        "static-tension",
        "Ultimate load on the static tensile yield stress",
        _ULTIMATE,
        partial(ultimate_load, False, True),
        WIDTH_COEFFICIENTS,
    ),
    _formula(
        "dynamic-tension",
        "Ultimate load on the tensile yield stress at the strain rate",
        _ULTIMATE,
        partial(ultimate_load, True, True),
        WIDTH_COEFFICIENTS,
        needs=common.has_rate,
    ),
    _formula(
        "static-compression",
        "Ultimate load on the static compressive yield stress",
        _ULTIMATE,
        partial(ultimate_load, False, False),
        WIDTH_COEFFICIENTS,
        needs=partial(_has_compressive_yield, False),
    ),
    _formula(
        "dynamic-compression",
        "Ultimate load on the compressive yield stress at the strain rate",
        _ULTIMATE,
        partial(ultimate_load, True, False),
        WIDTH_COEFFICIENTS,
        needs=partial(_has_compressive_yield, True),
    ),
    _formula(
        "static-cold-work",
        "Ultimate load of a compact section with cold work, on static properties",
        "4.6 to 4.10",
        partial(cold_work_load, False),
        {"cold_work": 1.0},
        common.COLD_WORK_LIMITS,
        needs=common.can_cold_work,
    ),
    _formula(
        "dynamic-cold-work",
        "Ultimate load of a compact section with cold work, at the strain rate",
        "4.6 to 4.10",
        partial(cold_work_load, True),
        {"cold_work": 1.0},
        common.COLD_WORK_LIMITS,
        needs=common.all_of(common.can_cold_work, common.has_rate),
    ),
    _formula(
        "rate-equation",
        "Ultimate load on a dynamic yield stress predicted from the static one",
        "4.5, 4.6 and 4.14 to 4.16",
        rate_equation_load,
        WIDTH_COEFFICIENTS | RATE_COEFFICIENTS,
        (YIELD_LIMIT, Limit("strain rate", low=1e-4)),
        needs=common.has_rate,
        checked="reproduces the report's ultimate loads at the drop-tower rates",
    ),
    _formula(
        "mean-crush",
        "Mean crushing load from the ultimate load and the aspect ratio",
        "4.5, 4.6 and 4.13",
        partial(mean_crushing_load, lambda member, _: ultimate_load(True, True, member, WIDTH_COEFFICIENTS)),
        CRUSH_COEFFICIENTS,
        (_ALPHA, YIELD_LIMIT),
        needs=common.has_flange_on_webs,
    ),
    _formula(
        "mean-crush-cold-work",
        "Mean crushing load of a compact section, with cold work",
        "4.7 to 4.10 and 4.13",
        partial(mean_crushing_load, partial(cold_work_load, True)),
        CRUSH_COEFFICIENTS | {"cold_work": 1.0},
        (_ALPHA, *common.COLD_WORK_LIMITS),
        needs=common.all_of(common.can_cold_work, common.has_flange_on_webs),
    ),
)
