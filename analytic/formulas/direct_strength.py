"""The Direct Strength Method of AISI S100-16, for columns and beams, on the static yield stress."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from analytic.formulas.effective.elements import has_supported_plates, line_models
from analytic.formulas.formula import (
    BRANCHES,
    FLANGE_STIFFENERS,
    WEB_STIFFENERS,
    Coefficients,
    Formula,
    Limit,
    Variant,
    Working,
)
from analytic.formulas.overall import (
    PITCH_LIMIT,
    beam_curve,
    column_curve,
    fastener_factor,
    weld_note,
    yield_load,
)
from analytic.member import CriticalLoads, Member
from analytic.sections.properties import plastic_moment, yield_moments
from analytic.setups import Beam

_LOCAL = {"local_limit": 0.776, "local_a": 0.15, "local_p": 0.4}
_COLUMN = _LOCAL | {"distortional_limit": 0.561, "distortional_a": 0.25, "distortional_p": 0.6}
_BEAM = _LOCAL | {"distortional_limit": 0.673, "distortional_a": 0.22, "distortional_p": 0.5}
_LIMITS = (
    Limit("w/t", high=500),
    Limit("lipped w/t", high=160),
    Limit("unstiffened w/t", high=60),
    Limit("r/t", high=20),
    Limit("lip/flange", high=0.7),
    Limit("fy", high=655),
    Limit("strongest/weakest fy", high=1),
)
_BEAM_LIMITS = (*_LIMITS, Limit("h/t", high=300))
_FEATURES = (WEB_STIFFENERS, FLANGE_STIFFENERS, BRANCHES)  # the finite strips model them
_BEAM_FACTORS = {"phi": 0.90, "phi_lsd": 0.90, "omega": 1.67}


def _direct_strength(member: Member, c: Coefficients, critical: CriticalLoads) -> Working:
    """The least of three strengths. Local buckling interacts with global; distortional does not."""
    if isinstance(member.setup, Beam):
        top, bottom = yield_moments(member.section, _yields(member))
        first_yield, overall = min(top, bottom), min(beam_curve(top, critical.overall), bottom)
    else:
        if critical.overall and not _gives_overall(member):
            critical = replace(critical, overall=critical.overall * fastener_factor(member))
        first_yield = yield_load(member)
        overall = column_curve(first_yield, critical.overall)
    strengths = {"global": overall} if overall < first_yield else {"yield": first_yield}
    slenderness = {"global": math.sqrt(first_yield / critical.overall)} if critical.overall else {}
    for mode, reference in (("local", overall), ("distortional", first_yield)):
        if load := getattr(critical, mode):
            slenderness[mode] = math.sqrt(reference / load)
            strengths[mode] = reference * _buckling_curve(mode, slenderness[mode], c)
    governing = min(strengths, key=strengths.__getitem__)
    parameters = _proportions(member) | {f"lambda {mode}": value for mode, value in slenderness.items()}
    note = "; ".join((f"{governing} governs", *_assumptions(member, critical)))
    return Working({"peak": strengths[governing]}, parameters, note)


def _assumptions(member: Member, critical: CriticalLoads) -> list[str]:
    notes = []
    if critical.overall is None:
        notes.append("global buckling not checked")
    elif not _gives_overall(member) and (welds := weld_note(member)):
        notes.append(welds)
    if isinstance(member.setup, Beam) and member.setup.bearing is not None:
        notes.append("shear and bearing not checked")
    if member.as_formed is not None:
        notes.append("on the flat sheet's thickness and fy, not as formed")
    return notes


def _gives_overall(member: Member) -> bool:
    return bool(member.critical and member.critical.overall)


def _buckling_curve(mode: str, slenderness: float, c: Coefficients) -> float:
    """The share (1 - a x^p) x^p that is left past the limiting slenderness, with x = 1/lambda^2."""
    if slenderness <= c[f"{mode}_limit"]:
        return 1.0
    power = slenderness ** (-2 * c[f"{mode}_p"])
    return min((1 - c[f"{mode}_a"] * power) * power, 1.0)


def _with_reserve(member: Member, c: Coefficients, critical: CriticalLoads) -> Working:
    """Mn = My + (1 - 1/Cy^2)(Mp - My), with Cy = sqrt(limit/lambda) of the nearer mode, and at most 3."""
    plain = _direct_strength(member, c, critical)
    margins = [
        c[f"{mode}_limit"] / plain.parameters[f"lambda {mode}"]
        for mode in ("local", "distortional")
        if getattr(critical, mode)
    ]
    Cy = math.sqrt(min([*margins, c["Cy_max"] ** 2]))
    if Cy <= 1:
        return plain
    My, Mp = plain.values["peak"], plastic_moment(member.section, _yields(member))
    peak = My + (1 - 1 / Cy**2) * (Mp - My)
    note = "; ".join((f"{peak / My:.3f} times first yield", *_assumptions(member, critical)))
    return Working({"peak": peak}, {**plain.parameters, "Cy": Cy}, note)


def _may_take_reserve(member: Member) -> bool:
    """The rule is for a braced beam that is symmetric, or that yields first in compression."""
    top, bottom = yield_moments(member.section, _yields(member))
    braced = member.setup_as(Beam).unbraced_length is None and not _gives_overall(member)
    return braced and top <= bottom * (1 + 1e-6)


def _yields(member: Member) -> list[float]:
    return [steel.static.fy for steel in member.steels]


def _proportions(member: Member) -> dict[str, float]:
    """The largest of each parameter that Table B4.1-1 limits."""
    yields = _yields(member)
    largest = {"fy": max(yields), "strongest/weakest fy": max(yields) / min(yields)}
    for ratios in _plate_ratios(member):
        largest |= {name: max(value, largest.get(name, 0.0)) for name, value in ratios.items()}
    return largest


def _plate_ratios(member: Member) -> Iterator[Mapping[str, float]]:
    names = {"stiffened": "w/t", "edge-stiffened": "lipped w/t", "unstiffened": "unstiffened w/t"}
    for model in line_models(member.section) if has_supported_plates(member.section) else ():
        yield from ({"h/t": web.web_depth / web.thickness} for web in model.webs)
        for plate in model.elements:
            yield {names[plate.support]: plate.ratio}
            yield from ({"r/t": fold.radius / plate.thickness - 0.5} for fold in plate.folds if fold)
            if plate.lip:
                yield {"lip/flange": model.elements[plate.lip.neighbour].overall / plate.overall}


DSM = Formula(
    id="aisi-s100-16-dsm",
    title="Direct Strength Method, on finite strip buckling loads",
    source="AISI S100-16, chapters E and F, and section I1.2; limits from Table B4.1-1",
    checked="the local and distortional curves and the limits are confirmed against the standard; the global "
    "curves were seen in an open implementation (AISIS100.jl)",
    variants=(
        Variant(
            {"test": ("stub",)},
            _COLUMN,
            (*_LIMITS, PITCH_LIMIT),
            {"phi": 0.85, "phi_lsd": 0.80, "omega": 1.80},
        ),
        Variant({"test": ("bending",)}, _BEAM, _BEAM_LIMITS, _BEAM_FACTORS),
    ),
    function=_direct_strength,
    uses_critical_loads=True,
    features=_FEATURES,
)

DSM_RESERVE = Formula(
    id="aisi-s100-16-dsm-reserve",
    title="Direct Strength Method for a braced beam, with inelastic reserve",
    source="AISI S100-16, chapter F; limits from Table B4.1-1",
    checked="confirmed against the standard",
    variants=(Variant({"test": ("bending",)}, _BEAM | {"Cy_max": 3.0}, _BEAM_LIMITS, _BEAM_FACTORS),),
    function=_with_reserve,
    needs=_may_take_reserve,
    uses_critical_loads=True,
    features=_FEATURES,
)

FORMULAS = DSM, DSM_RESERVE
