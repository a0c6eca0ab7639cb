"""The Direct Strength Method of AISI S100-16 for columns and beams, and the column curves of S100-24.

All are on the static yield stress.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

from analytic.formulas import overall
from analytic.formulas.direct_strength_limits import BEAM_LIMITS, LIMITS, WEB_LIMIT, proportions
from analytic.formulas.formula import (
    BRANCHES,
    FLANGE_STIFFENERS,
    WEB_STIFFENERS,
    Coefficients,
    Formula,
    FormulaError,
    Limit,
    StripLoads,
    Variant,
    Working,
)
from analytic.formulas.members import beam_column
from analytic.formulas.worksheet import AREA, FORCE, MOMENT, PURE, Worksheet, heading, worksheet
from analytic.holes import WebHoles
from analytic.member import CriticalLoads, Member, Screws
from analytic.sections.geometry import Point, Section
from analytic.sections.properties import plastic_moment, yield_moments
from analytic.setups import Axis, Beam, Column

_LOCAL = {"local_limit": 0.776, "local_a": 0.15, "local_p": 0.4}
_COLUMN = _LOCAL | {"distortional_limit": 0.561, "distortional_a": 0.25, "distortional_p": 0.6}
_BEAM = _LOCAL | {"distortional_limit": 0.673, "distortional_a": 0.22, "distortional_p": 0.5}
# The ends of the distortional transition of a member with holes, in E4.2 and F4.2.
_COLUMN_HOLES = {"hole_n": 1.0, "hole_a": 14.0, "hole_p": 0.4}
_BEAM_HOLES = {"hole_n": 3.0, "hole_a": 1.7, "hole_p": 2.7}
_COLUMN_2024 = {
    "plateau": 1.2,
    "local_a": 0.10,
    "local_b": 0.55,
    "distortional_a": 0.05,
    "distortional_b": 0.67,
}
_WHOLE_FEATURES = (WEB_STIFFENERS, FLANGE_STIFFENERS, BRANCHES, Screws.name)
_FEATURES = (*_WHOLE_FEATURES, WebHoles.name)
_COLUMN_FACTORS = {"phi": 0.85, "phi_lsd": 0.80, "omega": 1.80}
_BEAM_FACTORS = {"phi": 0.90, "phi_lsd": 0.90, "omega": 1.67}
_CLAUSES = {"Pl": "E3.2", "Pd": "E4", "Ml": "F3.2", "Md": "F4"}

Curve = Callable[[Worksheet, str, str, str], None]
"""Finds a mode's strength on a worksheet, given "P" or "M", the mode and its reference load's symbol."""


@dataclass(frozen=True)
class _Least:
    """The least strength under one action, the mode that has it, and each mode's slenderness."""

    strength: float
    mode: str
    slenderness: dict[str, float]


def _curve_2016(s: Worksheet, P: str, mode: str, reference: str) -> None:
    m = mode[0]
    s.clause, power = f"S100-16 {_CLAUSES[P + m]}", f"({P}cr{m} / {reference})**{mode}_p"
    s.let(f"lambda_{m} = sqrt({reference} / {P}cr{m})", f"{mode} slenderness")
    s.let(
        f"{P}n{m} = {reference} if lambda_{m} <= {mode}_limit"
        f" else min((1 - {mode}_a * {power}) * {power}, 1) * {reference}",
        f"{mode} strength",
    )
    if mode == "distortional" and f"{P}ynet" in s.values:
        _transition(s, P)


def _transition(s: Worksheet, P: str) -> None:
    """With holes, a straight line leads from the net section's yield load to the distortional curve."""
    s.clause += ".2"
    s.let(f"q = min({P}ynet / {P}y, 1)", "what the holes leave of the yield load")
    s.let("lambda_d1 = distortional_limit * q**hole_n", "start of the transition")
    s.let("lambda_d2 = distortional_limit * (hole_a / q**hole_p - (hole_a - 1))", "end of the transition")
    s.let("x_2 = lambda_d2**(-2 * distortional_p)", "the curve's argument there")
    s.let(f"{P}d2 = (1 - distortional_a * x_2) * x_2 * {P}y", "the curve's strength there")
    line = f"{P}ynet - ({P}ynet - {P}d2) * (lambda_d - lambda_d1) / (lambda_d2 - lambda_d1)"
    if P == "M":
        line = f"min({line}, Mnd)"
    s.let(
        f"{P}nd = {P}ynet if lambda_d <= lambda_d1 else {line} if lambda_d <= lambda_d2 else {P}nd",
        "distortional strength, with the holes",
    )


def _curve_2024(s: Worksheet, P: str, mode: str, reference: str) -> None:
    m, s.clause = mode[0], "S100-24, as in AISIS100.jl"
    s.let(f"lambda_{m} = sqrt({reference} / Pcr{m})", f"{mode} slenderness")
    top, scale = reference, ""
    if "Pynet" in s.values:
        s.let(f"Pnet = min(Pynet, {reference})", "so that a hole adds no strength", "our reading")
        top, scale = "Pnet", f" * Pnet / {reference}"
    s.let(
        f"Pn{m} = min(plateau * (1 + {mode}_a * lambda_{m}**2) / (1 + {mode}_b * lambda_{m}**2{scale}), 1)"
        f" * {top}",
        f"{mode} strength",
    )


def _least(
    s: Worksheet, P: str, critical: CriticalLoads, given: CriticalLoads | None, curve: Curve = _curve_2016
) -> _Least:
    """From the yield and global strengths on `s`. Local buckling interacts with global; distortional not.

    The net section's yield load is the cap that E3.2.2 and F3.2.2 put on the local strength.
    """
    strengths = {"global" if s[f"{P}ne"] < s[f"{P}y"] else "yield": f"{P}ne"}
    if f"{P}ynet" in s.values:
        strengths["yield of the net section"] = f"{P}ynet"
    slenderness = {"global": math.sqrt(s[f"{P}y"] / s[f"{P}cre"])} if critical.overall else {}
    for mode, reference in (("local", f"{P}ne"), ("distortional", f"{P}y")):
        if load := getattr(critical, mode):
            heading(f"{mode.capitalize()} buckling")
            source = "as given" if getattr(given, mode, None) else "by finite strips"
            s.take(
                f"{P}cr{mode[0]}", load, MOMENT if P == "M" else FORCE, f"elastic {mode} buckling, {source}"
            )
            curve(s, P, mode, reference)
            slenderness[mode], strengths[mode] = s[f"lambda_{mode[0]}"], f"{P}n{mode[0]}"
    governing = min(strengths, key=lambda mode: s[strengths[mode]])
    heading("The least strength")
    least = f"min({', '.join(strengths.values())})" if len(strengths) > 1 else f"{P}ne"
    return _Least(s.let(f"{P}n = {least}", f"{governing} governs", ""), governing, slenderness)


def _concentric(member: Member, c: Coefficients, critical: CriticalLoads, curve: Curve) -> _Least:
    s, yields = worksheet("", c), _yields(member)
    heading("Yield and global buckling")
    if len(set(yields)) == 1:
        s.values |= {"A": member.section.area, "fy": yields[0]}
        s.show("Py = A * fy", overall.yield_load(member), "squash load")
    else:
        s.take("Py", overall.yield_load(member), FORCE, "squash load: the sum of each part's A fy")
    if member.holes and len(set(yields)) == 1:
        s.take("Anet", net_area(member), AREA, "area at a hole")
        s.show("Pynet = Anet * fy", net_squash_load(member), "squash load of the net section")
    elif member.holes:
        s.take("Pynet", net_squash_load(member), FORCE, "squash load of the net section")
    s.values["Pne"] = overall.column_curve(
        s["Py"], critical.overall and _global_force(s, member, critical.overall)
    )
    return _least(s, "P", critical, member.critical, curve)


def _global_force(s: Worksheet, member: Member, analysed: float) -> float:
    """Pcre, from that of the analysis, whose seams are continuous."""
    if overall.gives_load(member):
        return s.take("Pcre", analysed, FORCE, "elastic global buckling, as given")
    if overall.is_long_column(member) and beam_column.is_compact_angle(member):
        return overall.take_flexural_load(s, member)
    source = "by finite strips"
    if isinstance(member.setup, Column):
        overall.take_modes(s, member, fasteners=False)
        source = "by thin-walled beam theory"
    s.take("Pcre", analysed, FORCE, f"elastic global buckling, {source}{_with_holes(member)}")
    if (factor := overall.fastener_factor(member)) != 1:
        s.take("k_weld", factor, PURE, "share of it that the pitch of the fasteners leaves", "S100-16 I1.2")
        s.let("Pcre = Pcre * k_weld", "the same, with the fasteners", "S100-16 I1.2")
    return s["Pcre"]


def _flexure(
    member: Member, c: Coefficients, critical: CriticalLoads, towards: Point | None = None
) -> tuple[_Least, Worksheet]:
    """Of a beam, or of a column that is bent so as to compress the side `towards`."""
    s, yields, up = worksheet("", c), _yields(member), towards or (0.0, 1.0)
    given = None if towards else member.critical
    if not towards:
        heading("Yield and global buckling")
    Myc, Myt = _yield_moments(member.section, yields, up)
    s.take("Myc", Myc, MOMENT, "moment at yield of the compressed face")
    s.take("Myt", Myt, MOMENT, "moment at yield of the face in tension")
    s.let("My = min(Myc, Myt)", "moment at first yield of the gross section")
    if member.holes:
        s.take("Mynet", net_yield_moment(member, up), MOMENT, "moment at first yield of the net section")
    if critical.overall and given and given.overall:
        s.take("Mcre", critical.overall, MOMENT, "elastic global buckling, as given")
    elif critical.overall:
        source = "by thin-walled beam theory" if towards else "by finite strips"
        s.take("Mcre", critical.overall, MOMENT, f"elastic global buckling, {source}{_with_holes(member)}")
        if (Cb := overall.moment_gradient(member)) != 1:
            s.take(
                "Cb", Cb, PURE, "12.5 Mmax/(2.5 Mmax + 3 MA + 4 MB + 3 MC), at midspan's bay", "S100-16 F2"
            )
            s.let("Mcre = Cb * Mcre", "the same, under the moment gradient", "S100-16 F2")
    s.values["Mne"] = overall.beam_curve(Myc, s.values.get("Mcre"))
    if s["Mne"] > Myt:
        s.let("Mne = min(Mne, Myt)", "the same, up to yield in tension", "S100-16 F2")
    return _least(s, "M", critical, given), s


def _beam(member: Member, c: Coefficients, critical: CriticalLoads) -> Working:
    return _working(member, critical, _flexure(member, c, critical)[0])


def _direct_strength(member: Member, c: Coefficients, critical: CriticalLoads) -> Working:
    """A column's moments take the published beam curves: the row's coefficients are those of compression."""
    if isinstance(member.setup, Beam):
        return _beam(member, c, critical)

    def flexure(axis: Axis, sign: float) -> float:
        towards = overall.compressed_side(member.section, axis, sign)
        bent = dict(critical.bent).get(towards) if isinstance(critical, StripLoads) else None
        if bent is None:
            raise FormulaError("a column in bending needs the finite strips' buckling moments")
        loads = replace(bent, overall=overall.critical_moment(member, sign, axis))
        return _flexure(member, _BEAM | _BEAM_HOLES, loads, towards)[0].strength

    axial = _working(member, critical, _concentric(member, c, critical, _curve_2016))
    if (found := beam_column.interaction(member, c, axial.values["peak"], flexure)) is None:
        return axial
    return Working(
        {"peak": found.load},
        {**axial.parameters, **found.parameters},
        f"{found.note}; in compression alone {axial.note}",
        (WEB_LIMIT,) if "major" in found.arms else (),
        combined_forces=True,
    )


def _direct_strength_2024(member: Member, c: Coefficients, critical: CriticalLoads) -> Working:
    axial = _working(member, critical, _concentric(member, c, critical, _curve_2024))
    if not beam_column.moment_arms(member):
        return axial
    cause = "bending (an eccentricity, or an angle's P L/1000), as it lacks the beam curves of S100-24"
    return replace(axial, note=f"the load is taken as concentric; {axial.note}", uncovered=(cause,))


def _with_reserve(member: Member, c: Coefficients, critical: CriticalLoads) -> Working:
    """Beyond first yield, as far as the nearest of local, distortional and global buckling allows."""
    least, found = _flexure(member, c, critical)
    plain, My = _working(member, critical, least), found["My"]
    heading("Inelastic reserve")
    modes = [mode for mode in ("local", "distortional") if getattr(critical, mode)]
    slenderness = {f"lambda_{mode[0]}": least.slenderness[mode] for mode in modes}
    s = worksheet("S100-16 chapter F", c, Mn=least.strength, **slenderness)
    if found["Mne"] < My * (1 - 1e-6):
        s.let("Mn = Mn", "no reserve, as the beam buckles laterally before it yields")
        return plain
    margins = "".join(f"sqrt({mode}_limit / lambda_{mode[0]}), " for mode in modes)
    Cy = s.let(f"Cy = min({margins}Cy_max)" if modes else "Cy = Cy_max", "strain over the yield strain")
    if Cy <= 1:
        s.let("Mn = Mn", "no reserve, as Cy is at most 1")
        return plain
    s.let("My = Mn", "first yield, which no mode has reduced")
    s.values["Mp"] = plastic_moment(member.section, _yields(member))
    peak = s.let("Mn = My + (1 - 1 / Cy**2) * (Mp - My)", "strength with the reserve")
    if critical.overall:
        s.values["Mcre"] = found["Mcre"]
        line = "Mp - (Mp - My) * (sqrt(My / Mcre) - 0.23) / 0.37"
        s.let(f"Mne = max(min({line}, Mp), My)", "lateral-torsional strength, with its reserve", "S100-16 F2")
        peak = s.let("Mn = min(Mn, Mne)", "strength with the reserve")
    note = "; ".join((f"{peak / My:.3f} times first yield", *_assumptions(member, critical)))
    return Working({"peak": peak}, {**plain.parameters, "Cy": Cy}, note)


def _may_take_reserve(member: Member) -> bool:
    """The rule is for a beam without holes that is symmetric, or that yields first in compression."""
    top, bottom = _yield_moments(member.section, _yields(member), (0.0, 1.0))
    return not member.holes and top <= bottom * (1 + 1e-6)


def _working(member: Member, critical: CriticalLoads, least: _Least) -> Working:
    parameters = proportions(member) | {f"lambda {mode}": value for mode, value in least.slenderness.items()}
    note = "; ".join((f"{least.mode} governs", *_assumptions(member, critical)))
    return Working({"peak": least.strength}, parameters, note)


def _assumptions(member: Member, critical: CriticalLoads) -> list[str]:
    notes = []
    if critical.overall is None:
        notes.append("global buckling not checked")
    elif not overall.gives_load(member):
        if overall.is_long_column(member) and beam_column.is_compact_angle(member):
            notes.append(beam_column.COMPACT_ANGLE)
        elif isinstance(member.setup, Column):
            notes.append(overall.column_note(member))
        notes += filter(None, (overall.gradient_note(member), overall.weld_note(member)))
    if isinstance(member.setup, Beam) and member.setup.bearing is not None:
        notes.append("shear and bearing not checked")
    if member.as_formed is not None:
        notes.append("on the flat sheet's thickness and fy, not as formed")
    return notes


def _with_holes(member: Member) -> str:
    return ", on properties averaged over the holes" if member.holes else ""


def net_area(member: Member) -> float:
    return sum(_net_areas(member))


def net_squash_load(member: Member) -> float:
    """Pynet, with each part at its own yield stress."""
    return sum(area * fy for area, fy in zip(_net_areas(member), _yields(member), strict=True))


def net_yield_moment(member: Member, up: Point = (0.0, 1.0)) -> float:
    """Mynet, at the first yield of either face."""
    depth = member.holes.depth if member.holes else None
    return min(_yield_moments(member.section, _yields(member), up, depth))


def _net_areas(member: Member) -> list[float]:
    section, depth = member.section, member.holes.depth if member.holes else 0.0
    webs = [web.part for web in section.webs]
    return [part.area - webs.count(n) * depth * part.thickness for n, part in enumerate(section.parts)]


@lru_cache(maxsize=4096)  # a fit asks for each specimen's hundreds of times
def _yield_moments(
    section: Section, yields: tuple[float, ...], up: Point, hole_depth: float | None = None
) -> tuple[float, float]:
    return yield_moments(section, yields, WebHoles(hole_depth).gaps(section) if hole_depth else None, up)


def _yields(member: Member) -> tuple[float, ...]:
    return tuple(steel.static.fy for steel in member.steels)


_COMPRESSED = {"test": ("stub", "column")}
_COLUMN_LIMITS = (*LIMITS, overall.PITCH_LIMIT)

DSM = Formula(
    id="aisi-s100-16-dsm",
    title="AISI S100-16 Direct Strength Method",
    standing="current",
    source="AISI S100-16, chapters E and F, and sections 2.3.2, H1.2 and I1.2; limits from Table B4.1-1",
    checked="the curves, the rules for holes and the limits are confirmed against the standard; the "
    "amplification of moments, the exemptions of a compact angle and the limits on the number of stiffeners "
    "are recalled, not confirmed",
    variants=(
        Variant(
            _COMPRESSED, _COLUMN | _COLUMN_HOLES | beam_column.COEFFICIENTS, _COLUMN_LIMITS, _COLUMN_FACTORS
        ),
        Variant({"test": ("bending",)}, _BEAM | _BEAM_HOLES, BEAM_LIMITS, _BEAM_FACTORS),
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
    variants=(Variant({"test": ("bending",)}, _BEAM | {"Cy_max": 3.0}, BEAM_LIMITS, _BEAM_FACTORS),),
    function=_with_reserve,
    needs=_may_take_reserve,
    uses_critical_loads=True,
    features=_WHOLE_FEATURES,
)

DSM_2024 = Formula(
    id="aisi-s100-24-dsm",
    title="AISI S100-24 Direct Strength Method, columns only",
    standing="current",
    source="AISI S100-24, chapter E, as implemented in AISIS100.jl; the other limits, the elastic loads with "
    "holes and the resistance factors are those of S100-16",
    checked="the column curves were seen in an open implementation (AISIS100.jl), not in the standard; the "
    "beam curves are left out, as one of their factors and two of their bounds could not be found",
    variants=(
        Variant(
            _COMPRESSED,
            _COLUMN_2024,
            (*_COLUMN_LIMITS, Limit("lambda local", high=5), Limit("lambda distortional", high=5)),
            _COLUMN_FACTORS,
        ),
    ),
    function=_direct_strength_2024,
    uses_critical_loads=True,
    features=_FEATURES,
)

FORMULAS = DSM, DSM_RESERVE, DSM_2024
