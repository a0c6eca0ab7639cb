"""The Direct Strength Method of AISI S100-16, for columns and beams, on the static yield stress."""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache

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
from analytic.formulas.worksheet import FORCE, MOMENT, PURE, Worksheet, heading, worksheet
from analytic.member import CriticalLoads, Member
from analytic.sections.geometry import Section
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
    s, beam = worksheet("", c), isinstance(member.setup, Beam)
    P, clauses = ("M", ("F3.2", "F4")) if beam else ("P", ("E3.2", "E4"))
    heading("Yield and global buckling")
    (_global_beam if beam else _global_column)(s, member, critical.overall)
    first_yield, overall = s[f"{P}y"], s[f"{P}ne"]
    strengths = {"global" if overall < first_yield else "yield": f"{P}ne"}
    slenderness = {"global": math.sqrt(first_yield / s[f"{P}cre"])} if critical.overall else {}
    for mode, reference, clause in zip(("local", "distortional"), (f"{P}ne", f"{P}y"), clauses, strict=True):
        if not (load := getattr(critical, mode)):
            continue
        heading(f"{mode.capitalize()} buckling")
        s.clause, m = f"S100-16 {clause}", mode[0]
        s.take(f"{P}cr{m}", load, MOMENT if beam else FORCE, _origin(member, mode))
        slenderness[mode] = s.let(f"lambda_{m} = sqrt({reference} / {P}cr{m})", f"{mode} slenderness")
        power, strengths[mode] = f"({P}cr{m} / {reference})**{mode}_p", f"{P}n{m}"
        s.let(
            f"{P}n{m} = {reference} if lambda_{m} <= {mode}_limit"
            f" else min((1 - {mode}_a * {power}) * {power}, 1) * {reference}",
            f"{mode} strength",
        )
    governing = min(strengths, key=lambda mode: s[strengths[mode]])
    heading("The least strength")
    least = f"min({', '.join(strengths.values())})" if len(strengths) > 1 else f"{P}ne"
    peak = s.let(f"{P}n = {least}", f"{governing} governs", "")
    parameters = _proportions(member) | {f"lambda {mode}": value for mode, value in slenderness.items()}
    note = "; ".join((f"{governing} governs", *_assumptions(member, critical)))
    return Working({"peak": peak}, parameters, note)


def _global_column(s: Worksheet, member: Member, critical: float | None) -> None:
    """Finds Py and Pne."""
    if len(set(_yields(member))) == 1:
        s.values |= {"A": member.section.area, "fy": _yields(member)[0]}
        s.show("Py = A * fy", yield_load(member), "squash load")
    else:
        s.take("Py", yield_load(member), FORCE, "squash load: the sum of each part's A fy")
    if critical:
        s.take("Pcre", critical, FORCE, _origin(member, "overall"))
        if not _gives_overall(member) and (factor := fastener_factor(member)) != 1:
            s.take("k_weld", factor, PURE, "share of it that the pitch of the welds leaves", "S100-16 I1.2")
            critical = s.let("Pcre = Pcre * k_weld", "the same, with the welds", "S100-16 I1.2")
    s.values["Pne"] = column_curve(s["Py"], critical)


def _global_beam(s: Worksheet, member: Member, critical: float | None) -> None:
    """Finds My and Mne."""
    s.values["Myc"], s.values["Myt"] = yield_moments(member.section, _yields(member))
    s.let("My = min(Myc, Myt)", "moment at first yield of the gross section")
    if critical:
        s.take("Mcre", critical, MOMENT, _origin(member, "overall"))
    s.values["Mne"] = beam_curve(s["Myc"], critical)
    if s["Mne"] > s["Myt"]:
        s.let("Mne = min(Mne, Myt)", "the same, up to yield in tension", "S100-16 F2")


def _origin(member: Member, mode: str) -> str:
    source = "as given" if getattr(member.critical, mode, None) else "by finite strips"
    return f"elastic {'global' if mode == 'overall' else mode} buckling, {source}"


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


def _with_reserve(member: Member, c: Coefficients, critical: CriticalLoads) -> Working:
    """Beyond first yield, as far as the nearer of local and distortional buckling allows."""
    plain = _direct_strength(member, c, critical)
    heading("Inelastic reserve")
    modes = [mode for mode in ("local", "distortional") if getattr(critical, mode)]
    slenderness = {f"lambda_{mode[0]}": plain.parameters[f"lambda {mode}"] for mode in modes}
    s = worksheet("S100-16 chapter F", c, Mn=plain.values["peak"], **slenderness)
    margins = "".join(f"sqrt({mode}_limit / lambda_{mode[0]}), " for mode in modes)
    Cy = s.let(f"Cy = min({margins}Cy_max)" if modes else "Cy = Cy_max", "strain over the yield strain")
    if Cy <= 1:
        s.let("Mn = Mn", "no reserve, as Cy is at most 1")
        return plain
    My = s.let("My = Mn", "first yield, which no mode has reduced")
    s.values["Mp"] = plastic_moment(member.section, _yields(member))
    peak = s.let("Mn = My + (1 - 1 / Cy**2) * (Mp - My)", "strength with the reserve")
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
    return {"fy": max(yields), "strongest/weakest fy": max(yields) / min(yields)} | _largest(member.section)


@lru_cache(maxsize=4096)  # a fit asks for each specimen's hundreds of times
def _largest(section: Section) -> dict[str, float]:
    largest: dict[str, float] = {}
    for ratios in _plate_ratios(section):
        largest |= {name: max(value, largest.get(name, 0.0)) for name, value in ratios.items()}
    return largest


def _plate_ratios(section: Section) -> Iterator[Mapping[str, float]]:
    names = {"stiffened": "w/t", "edge-stiffened": "lipped w/t", "unstiffened": "unstiffened w/t"}
    for model in line_models(section) if has_supported_plates(section) else ():
        yield from ({"h/t": web.web_depth / web.thickness} for web in model.webs)
        for plate in model.elements:
            yield {names[plate.support]: plate.ratio}
            yield from ({"r/t": fold.radius / plate.thickness - 0.5} for fold in plate.folds if fold)
            if plate.lip:
                yield {"lip/flange": model.elements[plate.lip.neighbour].overall / plate.overall}


DSM = Formula(
    id="aisi-s100-16-dsm",
    title="AISI S100-16 Direct Strength Method",
    standing="current",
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
    title="AISI S100-16 Direct Strength Method, inelastic reserve",
    standing="current",
    source="AISI S100-16, chapter F; limits from Table B4.1-1",
    checked="confirmed against the standard",
    variants=(Variant({"test": ("bending",)}, _BEAM | {"Cy_max": 3.0}, _BEAM_LIMITS, _BEAM_FACTORS),),
    function=_with_reserve,
    needs=_may_take_reserve,
    uses_critical_loads=True,
    features=_FEATURES,
)

FORMULAS = DSM, DSM_RESERVE
