"""EN 1993-1-3:2006: columns, beams and beam-columns on the effective section.

The plate and edge stiffener rules reproduce a published example. Member buckling, the interaction, the double
fold, intermediate stiffeners and the limits are recalled, and not confirmed.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from analytic.columns import bending
from analytic.formulas import overall
from analytic.formulas.crippling.web import table_section
from analytic.formulas.effective.elements import line_models, sharp_cornered
from analytic.formulas.effective.stiffeners import layout
from analytic.formulas.formula import (
    FLANGE_STIFFENERS,
    WEB_STIFFENERS,
    Coefficients,
    Formula,
    Limit,
    Variant,
    Working,
)
from analytic.formulas.members import en_1993_1_5, en_stiffeners
from analytic.formulas.members.common import has_plates, lost_edge
from analytic.formulas.members.en_common import (
    UP,
    CrossSection,
    Curve,
    column_buckling,
    lateral_buckling,
    lever_note,
    levers,
    member_notes,
    require_positive,
)
from analytic.formulas.members.en_limits import LIMITS, proportions
from analytic.formulas.worksheet import heading, worksheet
from analytic.member import Member
from analytic.sections.geometry import Section

_SHARP_WIDTH = 0.1  # r/bp, up to which 5.1(3) lets the corners be taken as sharp
_COMPRESSION, _BENDING = "EN 1993-1-3, 6.1.3", "EN 1993-1-3, 6.1.4.1"
_LATERAL = Curve("alpha_LT", "plateau")


def effective_section(member: Member, c: Coefficients) -> Working:
    """Nb of a column, with the moments of its eccentricity and of the centroid's shift, or Mb of a beam."""
    require_positive(c, "slenderness", "k_lip", "spring", "exponent")
    rules = en_stiffeners.StiffenerRule(en_1993_1_5.PlateRule(c))
    section = CrossSection(member, _idealised(member.section, c["sharp_radius"]), rules, centre_line=True)
    peak, parameters, notes = (_beam if member.setup.action == "bending" else _column)(section, c)
    found = proportions(section.states)
    if found["rho"] > 1 - 1e-9 and "chi_d" not in found:
        notes.append("fully effective: no gain is taken from cold work or the plastic reserve")
    if section.section is not member.section:
        notes.append("corners taken as sharp")
    note = "; ".join(filter(None, notes + section_notes(section, found)))
    return Working({"peak": peak}, found | parameters, note, uncovered=lost_edge(member, section.states))


def section_notes(section: CrossSection, found: Mapping[str, float]) -> list[str]:
    """What became of the stiffeners, which of the rules for them are recalled, and what is not checked."""
    notes = []
    if "chi_d" in found:
        notes.append(f"distortional buckling leaves a stiffener {found['chi_d']:.3f} of its thickness")
    if found.get("c/b", math.inf) < en_stiffeners.SHORTEST_LIP * (1 - 1e-9):
        notes.append("a lip too short to count is ignored (recalled)")
    if "d/b" in found:
        notes.append("the rule for a double fold is recalled")
    if any(layout(state.model).intermediate for state in section.states):
        notes.append("the rule for intermediate stiffeners is recalled")
    return notes + member_notes(section.member)


@lru_cache(maxsize=256)
def _idealised(section: Section, sharp_radius: float) -> Section:
    """With sharp corners where 5.1(3) allows it: r <= 5 t and r <= 0.1 bp (recalled). Otherwise itself.

    As in example SX022a, the lips' widths are not held to that.
    """
    for model in line_models(section):
        for wall, plates in layout(model).walls:
            for element in (model.elements[plate] for plate in plates):
                folds = [fold for fold in element.folds if fold]
                bp = element.width + sum(fold.radius * math.sin(fold.turn / 2) for fold in folds)
                radius = max((fold.radius for fold in folds), default=0.0) - element.thickness / 2
                widest = math.inf if wall.role == "lip" else _SHARP_WIDTH * bp
                if radius > min(sharp_radius * element.thickness, widest) * (1 + 1e-9):
                    return section
    return sharp_cornered(section) if any(part.bends for part in section.parts) else section


def _beam(section: CrossSection, c: Coefficients) -> tuple[float, dict[str, float], list[str]]:
    s = worksheet("EN 1993-1-3, 6.2.4 (recalled)", c, Mc=section.bending(UP, "Mc", _BENDING))
    if (critical := overall.critical_load(section.member)) is None:
        return s["Mc"], {}, []
    heading("Buckling of the member")
    peak = lateral_buckling(s, "", critical, _LATERAL)
    note = f"lateral-torsional buckling, at chi = {s['chi_LT']:.3f} on a recalled curve"
    return peak, {"lateral slenderness": s["lambda_LT"]}, [note, overall.basis(section.member)]


def _column(section: CrossSection, c: Coefficients) -> tuple[float, dict[str, float], list[str]]:
    """(N/Nb)^0.8 + (M/Mb)^0.8 = 1 of 6.2.5, with a term for each axis. It implies the section's own check."""
    member = section.member
    squash, shift = section.compression(_COMPRESSION)
    s = worksheet("EN 1993-1-3, 6.2.2 and 6.2.3 (recalled)", c, Nc=squash)
    notes, parameters = [column_buckling(s, member, _curves(member.section))], {}
    if notes[0]:
        parameters["overall slenderness"] = max(s[f"lambda_{mode}"] for mode in "yzT")
        notes[0] += " (recalled curves)"
    terms = []
    for lever in levers(section, shift):
        heading(f"Bending about the {lever.axis} axis, drawn with the compressed side on top")
        lever.record(s)
        s.values[f"Mc_{lever.name}"] = section.bending(lever.up, f"Mc_{lever.name}", _BENDING)
        s.clause = "EN 1993-1-3, 6.2.4 (recalled)"
        lateral_buckling(s, f"_{lever.name}", lever.critical_moment(member), _LATERAL)
        terms.append(f"(Nb * e_{lever.name} / Mb_{lever.name})**exponent")
        notes.append(lever_note(lever))
    if not terms:
        return s["Nb"], parameters, notes
    heading("Compression with bending")
    peak = s.let(
        f"Nr = Nb / (1 + {' + '.join(terms)})**(1 / exponent)",
        "the force N at which (N/Nb)^0.8 + (N e/Mb)^0.8 = 1",
        "EN 1993-1-3, 6.2.5 (recalled)",
    )
    return peak, parameters, [*notes, "the interaction is recalled"]


def _curves(section: Section) -> dict[str, Curve]:
    """Table 6.3, as recalled. A mode with twist takes the curve of the axis along the webs."""
    kind = table_section(section)
    if kind == "i":
        upright = abs(bending(section, "major").towards[1]) > 0.5
        letters = "abb" if upright else "bab"
    elif kind in ("double-hat", "closed-hat") or (kind in ("c", "c-pair") and section.lipped):
        letters = "bbb"
    else:
        letters = "ccc"
    return {mode: Curve(f"alpha_{letter}", "plateau") for mode, letter in zip("yzT", letters, strict=True)}


_SECTION = en_1993_1_5.COEFFICIENTS | en_stiffeners.COEFFICIENTS | {"sharp_radius": 5.0}
_STRUT = _SECTION | {"alpha_a": 0.21, "alpha_b": 0.34, "alpha_c": 0.49, "plateau": 0.2}
_ROW = Variant({}, limits=(*LIMITS, Limit("fy", high=700)), factors={"gamma_m": 1.0})
FORMULAS = (
    Formula(
        id="en-1993-1-3-effective-section",
        code="en",
        title="EN 1993-1-3 effective section",
        standing="current",
        source="EN 1993-1-3:2006, 5.1, 5.2, 5.5, 6.1.3, 6.1.4 and 6.2, with EN 1993-1-5, 4.4",
        checked="the plate and edge stiffener rules were seen in an open implementation (metku), and "
        "reproduce Access Steel example SX022a; member buckling, the interaction, double folds, intermediate "
        "stiffeners and the limits are recalled, not confirmed",
        variants=(
            replace(_ROW, where={"test": ("stub",)}, coefficients=_STRUT),
            replace(
                _ROW, where={"test": ("column",)}, coefficients=_STRUT | {"alpha_LT": 0.34, "exponent": 0.8}
            ),
            replace(
                _ROW, where={"test": ("bending",)}, coefficients=_SECTION | {"alpha_LT": 0.34, "plateau": 0.2}
            ),
        ),
        function=effective_section,
        needs=has_plates,
        features=(WEB_STIFFENERS, FLANGE_STIFFENERS),
    ),
)
