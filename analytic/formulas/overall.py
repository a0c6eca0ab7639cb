"""Overall buckling of a column or an unbraced beam, to AISI S100-16, E2, F2 and I1.2.

The elastic loads are those of thin-walled beam theory, so a formula needs no analysis for them. A column's
ends are clamped, as a stub's are. A beam is in uniform moment (Cb = 1) between forks at its braces.
A formula with no rule for overall buckling takes `COLUMN_LIMIT` or `BEAM_LIMIT` instead.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
from scipy.linalg import eigh

from analytic.formulas.formula import Limit
from analytic.formulas.steps import recording
from analytic.formulas.worksheet import FORCE, LENGTH, MOMENT, worksheet
from analytic.member import Member
from analytic.sections.geometry import Bend, Flat, Section
from analytic.sections.properties import properties, yield_moments
from analytic.sections.wireframe import Wireframe, bodies, wireframe
from analytic.setups import Beam, Setup, Stub

_CLAMPED = 0.5  # the effective length factor
_STUB_RADII = 20  # the longest stub column, in least radii of gyration (Pan and Yu 1993, after AISI 1986)
_SHORTEST_STUB_SLENDERNESS = 0.35  # at which the curve of E2 has lost 5 %
_BRACED = 2.78  # Mcre/My, from which F2 takes nothing off
_ROUNDING = 1 + 1e-9


def column_curve(squash: float, critical: float | None) -> float:
    """Pne, from Py and Pcre."""
    if critical is None:
        return worksheet("S100-16 E2", Py=squash).let("Pne = Py", "with no global buckling")
    s = worksheet("S100-16 E2", Py=squash, Pcre=critical)
    s.let("lambda_c = sqrt(Py / Pcre)", "global slenderness")
    return s.let("Pne = 0.658**(lambda_c**2) * Py if lambda_c <= 1.5 else 0.877 * Pcre", "global strength")


def beam_curve(My: float, critical: float | None) -> float:
    """Mne, from Mcre and the moment at which the compressed face yields."""
    if critical is None:
        return worksheet("S100-16 F2", Myc=My).let("Mne = Myc", "with no lateral-torsional buckling")
    return worksheet("S100-16 F2", Myc=My, Mcre=critical).let(
        f"Mne = Myc if Mcre >= {_BRACED} * Myc else Mcre if Mcre <= 0.56 * Myc"
        " else min(10/9 * Myc * (1 - 10 * Myc / (36 * Mcre)), Myc)",
        "lateral-torsional strength",
    )


def effective_length(member: Member) -> float | None:
    """KL: the half-wavelength of the overall mode. None for a braced beam, or where no length is given."""
    setup = member.setup
    if isinstance(setup, Stub) and setup.length is not None:
        return _CLAMPED * setup.length
    return setup.unbraced_length if isinstance(setup, Beam) else None


def critical_load(member: Member) -> float | None:
    """Pcre or Mcre, or the member's own if it gives one. None for a stub column or a braced beam."""
    if member.critical and member.critical.overall:
        return member.critical.overall
    if isinstance(member.setup, Beam) and (length := effective_length(member)):
        return _lateral_torsional(member, length)
    if is_long_column(member):
        return _flexural_torsional(member, member.weld_spacing)
    return None


def basis(member: Member) -> str:
    """What `critical_load` rests on, for a note."""
    if member.critical and member.critical.overall:
        return "global buckling as given"
    if isinstance(member.setup, Beam):
        return "uniform moment between the braces"
    return "; ".join(filter(None, ("both ends clamped", weld_note(member))))


def weld_note(member: Member) -> str:
    """How the welds of a long built-up column were allowed for."""
    if _has_spaced_welds(member):
        return f"the weld spacing leaves {fastener_factor(member):.3f} of the global buckling load (I1.2)"
    if member.section.seams and is_long_column(member):
        return "no weld spacing is given, so I1.2 is not checked"
    return ""


def yield_load(member: Member) -> float:
    """Py of a column, or the moment at which a beam's compressed face yields, on the gross section."""
    yields = [steel.static.fy for steel in member.steels]
    if isinstance(member.setup, Beam):
        return yield_moments(member.section, yields)[0]
    return sum(part.area * fy for part, fy in zip(member.section.parts, yields, strict=True))


def slenderness(member: Member) -> float | None:
    """sqrt(Py/Pcre) or sqrt(My/Mcre). None for a stub column or a braced beam."""
    critical = critical_load(member)
    return None if critical is None else math.sqrt(yield_load(member) / critical)


def stress_share(member: Member) -> float:
    """Fn/Fy: the share of the yield stress at which the member buckles overall."""
    critical = critical_load(member)
    if critical is None:
        return 1.0
    s, reference = worksheet(), yield_load(member)
    symbol, powers = ("Mcre", MOMENT) if isinstance(member.setup, Beam) else ("Pcre", FORCE)
    if s.steps is not None:
        given = member.critical and member.critical.overall
        if not given:
            s.take("KL", effective_length(member) or 0.0, LENGTH, "effective length")
        theory = f"elastic global buckling, by thin-walled beam theory: {basis(member)}"
        s.take(symbol, critical, powers, basis(member) if given else theory)
    if isinstance(member.setup, Beam):
        s.values |= {"Myc": reference, "Mne": beam_curve(reference, critical)}
        return s.let("share = Mne / Myc", "Fn/Fy")
    s.values |= {"Py": reference, "Pne": column_curve(reference, critical)}
    return s.let("share = Pne / Py", "Fn/Fy")


def buckles_overall(member: Member) -> bool:
    """Whether Fn is below Fy."""
    with recording(None):
        return stress_share(member) < 1


def is_long_column(member: Member) -> bool:
    """Whether a member in compression is longer than a stub column, which is at most 20 r long.

    A stub must also be three times as long as it is wide, which in a deep section is more than 20 r. That
    length still counts as a stub's, unless overall buckling would take 5 % off.
    """
    setup, section = member.setup, member.section
    if not isinstance(setup, Stub) or setup.length is None:
        return False
    if setup.length <= _longest_stub(section) * _ROUNDING:
        return False
    shortest_stub = Stub().completed(section)[0].length or 0.0
    if setup.length > shortest_stub * _ROUNDING:
        return True
    return yield_load(member) > _SHORTEST_STUB_SLENDERNESS**2 * _flexural_torsional(
        member, member.weld_spacing
    )


def fastener_factor(member: Member) -> float:
    """The share of a long built-up column's Pcre that is left by the pitch of its welds (section I1.2)."""
    if not _has_spaced_welds(member):
        return 1.0
    return _flexural_torsional(member, member.weld_spacing) / _flexural_torsional(member, None)


def _slenderness_as(kind: type[Setup], member: Member) -> float | None:
    return slenderness(member) if isinstance(member.setup, kind) else None


def _pitch_ratio(member: Member) -> float | None:
    """a/ri, over the KL/r that has the built-up member's buckling stress."""
    if member.weld_spacing is None or not _has_spaced_welds(member):
        return None
    rigidity = sum(
        part.area * steel.E for part, steel in zip(member.section.parts, member.steels, strict=True)
    )
    governing = math.pi * math.sqrt(rigidity / _flexural_torsional(member, None))
    return member.weld_spacing / _part_radius(member.section) / governing


# EN 1993-1-1 lets buckling be ignored up to 0.2 in a column and 0.4 in a beam (recalled, not confirmed).
# At 0.2, the curve of E2 has lost 1.7 %. `BEAM_LIMIT` is where the curve of F2 starts to fall.
COLUMN_LIMIT = Limit("overall slenderness", high=0.2, measure=partial(_slenderness_as, Stub))
BEAM_LIMIT = Limit("lateral slenderness", high=1 / math.sqrt(_BRACED), measure=partial(_slenderness_as, Beam))
EUROCODE_BEAM_LIMIT = replace(BEAM_LIMIT, high=0.4)
PITCH_LIMIT = Limit("I1.2 (a/ri)/(KL/r)", high=0.5, measure=_pitch_ratio)


def _has_spaced_welds(member: Member) -> bool:
    return bool(member.section.seams) and member.weld_spacing is not None and is_long_column(member)


def _flexural_torsional(member: Member, pitch: float | None) -> float:
    """Pcre, with welds at a `pitch`, or continuous. Parts that are not joined buckle each on its own.

    A mode that shears the welds takes (KL/r)m^2 = (KL/r)^2 + (a/ri)^2, which adds 1/P of a part between two
    welds to its own. Only bending parallel to the plane between the parts shears none.
    """
    length, total = effective_length(member) or 0.0, 0.0
    for parts, body in bodies(member.section):
        E, nu = _elastic_constants(member, parts)
        bar = _bar(body)
        flexibilities, modes = eigh(bar.under_force, bar.stiffness(E, nu, length))
        if pitch is not None and body.seams:
            between_welds = math.pi**2 * E * body.area * (_part_radius(body) / pitch) ** 2
            flexibilities += np.array([_shears_welds(body, mode) for mode in modes.T]) / between_welds
        total += 1 / float(flexibilities.max())
    return total


def _lateral_torsional(member: Member, length: float) -> float:
    """Mcre. About an axis of symmetry it is ro A sqrt(sey st), and section F2 gives a Z half of that."""
    total = 0.0
    for parts, body in bodies(member.section):
        bar = _bar(body)
        K = bar.stiffness(*_elastic_constants(member, parts), length)
        if member.section.kind == "z":
            total += math.sqrt(K[0, 0] * K[2, 2]) / 2
        else:
            total += 1 / float(eigh(bar.under_moment, K, eigvals_only=True).max())
    return total


def _elastic_constants(member: Member, parts: tuple[int, ...]) -> tuple[float, float]:
    constants = [(member.steels[part].E, member.steels[part].nu) for part in parts]
    E, nu = np.average(constants, axis=0, weights=[member.section.parts[part].area for part in parts])
    return float(E), float(nu)


@dataclass(frozen=True)
class _Bar:
    """A rigid section whose shear centre moves by u along x and v along y, and which twists by phi.

    It buckles in a sine wave where K - load G is singular. With x and y from the shear centre, and s the
    compressive stress for a unit load, G is the integral over the area of

        s [[1, 0, -y], [0, 1, x], [-y, x, x^2 + y^2]].
    """

    bending: np.ndarray
    J: float
    under_force: np.ndarray
    under_moment: np.ndarray

    def stiffness(self, E: float, nu: float, half_wavelength: float) -> np.ndarray:
        """K = E (pi/L)^2 [[Iyy, Ixy, 0], [Ixy, Ixx, 0], [0, 0, Cw]], with G J added for the twist."""
        torsion = np.diag([0, 0, self.J / (2 + 2 * nu)])
        return np.asarray(E * ((math.pi / half_wavelength) ** 2 * self.bending + torsion))


@lru_cache(maxsize=64)
def _bar(body: Section) -> _Bar:
    gross, wire = properties(body), _wire(body)
    ends = wire.nodes[wire.pieces]
    # Simpson's rule is exact for the cubics along a straight piece.
    points = np.vstack([ends[:, 0], ends.mean(axis=1), ends[:, 1]])
    areas = np.concatenate([wire.areas, 4 * wire.areas, wire.areas]) / 6
    x, y = (points - gross.shear_centre).T
    one, zero = np.ones_like(x), np.zeros_like(x)
    terms = np.array([[one, zero, -y], [zero, one, x], [-y, x, x**2 + y**2]])
    height = points[:, 1] - np.average(points[:, 1], weights=areas)
    bending = np.array([[gross.Iyy, gross.Ixy, 0], [gross.Ixy, gross.Ixx, 0], [0, 0, gross.Cw]])
    return _Bar(bending, gross.J, terms @ areas / areas.sum(), terms @ (areas * height) / gross.Ixx)


def _shears_welds(body: Section, mode: np.ndarray) -> bool:
    """Whether a mode (u, v, phi) twists the section, or bends it along the line between its parts."""
    centroids = np.array([_centroid(_wire(Section("polyline", (part,)))) for part in body.parts])
    offsets = centroids - centroids[0]
    u, v, phi = mode
    size = np.abs(offsets).max()
    sliding = max(np.abs(offsets @ (u, v)).max(), abs(phi) * body.depth * size)
    return bool(sliding > 1e-6 * math.hypot(u, v) * size)


@lru_cache(maxsize=64)
def _longest_stub(section: Section) -> float:
    return _STUB_RADII * min(_least_radius(body) for _, body in bodies(section))


def _part_radius(section: Section) -> float:
    """ri. A flat cover plate is no shape in the sense of section I1.2, and is left out."""
    shapes = [part for part in section.parts if len(part.points) > 2] or section.parts
    return min(_least_radius(Section("polyline", (part,))) for part in shapes)


@lru_cache(maxsize=64)
def _least_radius(body: Section) -> float:
    """Of gyration. Every stub needs it, and `properties` would cost several times as much."""
    wire = _wire(body)
    x, y = (wire.nodes - _centroid(wire)).T
    Ixx, Iyy, Ixy = wire.integral(y, y), wire.integral(x, x), wire.integral(x, y)
    least = (Ixx + Iyy) / 2 - math.hypot((Ixx - Iyy) / 2, Ixy)
    return math.sqrt(max(least / wire.areas.sum(), wire.thickness.min() ** 2 / 12))


def _centroid(wire: Wireframe) -> tuple[float, float]:
    return wire.mean(wire.nodes[:, 0]), wire.mean(wire.nodes[:, 1])


def _wire(body: Section) -> Wireframe:
    def division(segment: Flat | Bend, thickness: float) -> int:
        return 4 if isinstance(segment, Bend) else 1

    return wireframe(body, division)
