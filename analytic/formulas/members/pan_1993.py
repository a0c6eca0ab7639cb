"""Pan and Yu 1993: buckling, ultimate and mean crushing loads of welded stub columns at a strain rate."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from analytic.formulas.effective.elements import Element, line_models
from analytic.formulas.effective.parameters import proportions
from analytic.formulas.effective.rules import Arcs, Rules
from analytic.formulas.formula import Coefficients, Formula, Limit, Variant, Working
from analytic.formulas.members import common
from analytic.formulas.members.classical import WIDTH_COEFFICIENTS, UniformWidth, plate_stress
from analytic.formulas.members.pan_steels import compression_curve, coupon_at, smoothed
from analytic.formulas.overall import COLUMN_LIMIT
from analytic.formulas.plates import bleich_buckling, parabolic_buckling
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


def buckling_load(
    inelastic: Callable[[float, float, float], float], member: Member, c: Coefficients
) -> Working:
    """Pcr = Ag fcr (Eq. 4.2). In a hybrid, the other part takes its own stress at the same strain."""
    member = as_reported(member)
    rate, steels = member.strain_rate, member.steels
    coupons = [coupon_at(steel, rate) for steel in steels]
    yields = [coupon.fy_compression or coupon.fy for coupon in coupons]
    candidates = []
    for element in _buckling_plates(member, yields):
        part = element.part
        elastic = plate_stress(element, steels[part], c)
        stress = inelastic(elastic, yields[part], coupons[part].proportional_limit or yields[part])
        candidates.append((compression_curve(steels[part], rate).strain(stress), stress, part, element.name))
    strain, critical, first, name = min(candidates)
    stresses = [
        critical if steel == steels[first] else compression_curve(steel, rate).stress(strain)
        for steel in steels
    ]
    states = common.compressed(member, Rules(), common.sheets_at(member, yields))
    parameters = proportions(states) | {"fcr": critical}
    del parameters["rho"]
    kind = "inelastic" if critical > (coupons[first].proportional_limit or 0) else "elastic"
    load = sum(area * stress for area, stress in zip(_areas(member), stresses, strict=True))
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
    return _effective_load(member, yields, c)


def rate_equation_load(member: Member, c: Coefficients) -> Working:
    """Pu on the yield stress that Eq. 4.14 predicts from the static one."""
    a, b = ((c[f"{name}0"], c[f"{name}1"], c[f"{name}2"]) for name in "AB")
    rate = member.strain_rate or member.steels[0].static.strain_rate
    yields = [steel.static.fy * dynamic_yield_factor(steel.static.fy, rate, a, b) for steel in member.steels]
    working = _effective_load(member, yields, c)
    return replace(working, parameters={**working.parameters, "strain rate": rate})


def cold_work_load(dynamic: bool, member: Member, c: Coefficients) -> Working:
    """Pu = A1 Fya1 + A2 Fya2 (Eqs. 4.7 to 4.10), on the gross area: the rule is for compact sections."""
    rate = member.strain_rate if dynamic else None
    yields, ratios = [], []
    for part, steel in zip(member.section.parts, member.steels, strict=True):
        if not part.radius:
            yields.append(coupon_at(steel, rate).fy)
            continue
        fy, fu = smoothed(steel, rate)
        share = part.thickness * sum(bend.length for bend in part.bends) / part.area
        yields.append(common.average_yield(fy, fu, part.radius / part.thickness, share, c["cold_work"]))
        ratios.append(fu / fy)
    plain = ultimate_load(dynamic, True, member, WIDTH_COEFFICIENTS)
    load = sum(area * fy for area, fy in zip(_areas(member), yields, strict=True))
    parameters = {**plain.parameters, "fu/fy": min(ratios, default=math.inf), "fya": yields[0]}
    return Working({"peak": load}, parameters)


def mean_crushing_load(
    ultimate: Callable[[Member, Coefficients], Working], member: Member, c: Coefficients
) -> Working:
    """Pm = [0.141 (alpha - 1.144)^2 + 0.361] Pu, with alpha the overall depth over the crown's width.

    Eq. 4.13 is printed without its square, but every value in the report's tables has it.
    """
    peak = ultimate(member, c)
    (model,) = line_models(member.section)
    alpha = (model.top - model.bottom) / model.elements[model.top_flanges[0]].overall
    share = c["curvature"] * (alpha - c["alpha0"]) ** 2 + c["least"]
    parameters = {**peak.parameters, "alpha": alpha, "Pu": peak.values["peak"]}
    return Working({"mean_crush": share * peak.values["peak"]}, parameters)


def _effective_load(member: Member, yields: Sequence[float], c: Coefficients) -> Working:
    peak, states = common.strength(
        as_reported(member), UniformWidth(c, ARCS), common.sheets_at(member, yields)
    )
    return Working({"peak": peak}, proportions(states))


def _areas(member: Member) -> list[float]:
    rounding = 1 - ARCS.length / Arcs().length
    parts = member.section.parts
    return [part.area - rounding * part.thickness * sum(bend.length for bend in part.bends) for part in parts]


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
    variants = (Variant(where, coefficients, (*limits, COLUMN_LIMIT)),)
    source = f"Pan and Yu 1993, Eqs. {equations}"
    return Formula(f"pan-1993-{name}", title, source, checked, variants, function, needs)


_ULTIMATE = "2.8 to 2.11, 4.5 and 4.6"
_ALPHA = Limit("alpha", 0.5, 2)
FORMULAS = (
    _formula(
        "buckling",
        "Local buckling load, inelastic above the proportional limit",
        "2.1 and 4.1 to 4.4",
        partial(buckling_load, parabolic_buckling),
        {"k_stiffened": 4.0},
        limits=(),
        needs=common.has_proportional_limit,
    ),
    _formula(
        "bleich-buckling",
        "Local buckling load, with Bleich's plasticity factor",
        "2.1, 2.2 and 4.2 to 4.4",
        partial(buckling_load, bleich_buckling),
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
