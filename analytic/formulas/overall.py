"""Overall buckling of a column or an unbraced beam, to AISI S100-16, E2, F2, I1.2 and 2.3.2.1.

The elastic loads are those of thin-walled beam theory, so a formula needs no analysis for them. A stub's ends
are clamped, a column has the effective lengths of `analytic.columns`, and a beam has forks at its braces.
A formula with no rule for overall buckling takes `COLUMN_LIMIT` or `BEAM_LIMIT` instead.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
from scipy.linalg import eigh

from analytic.columns import bending, effective_lengths
from analytic.formulas.beam_theory import Bar, bar, least_radius, part_radius, shears_seams, wave_numbers
from analytic.formulas.formula import FormulaError, Limit
from analytic.formulas.steps import recording
from analytic.formulas.worksheet import FORCE, LENGTH, MOMENT, PURE, Worksheet, worksheet
from analytic.member import Member
from analytic.sections.geometry import Point, Section
from analytic.sections.properties import yield_moments
from analytic.sections.wireframe import bodies
from analytic.setups import Axis, Beam, Column, Stub

_CLAMPED = 0.5  # the effective length factor
_STUB_RADII = 20  # the longest stub column, in least radii of gyration (Pan and Yu 1993, after AISI 1986)
_SHORTEST_STUB_SLENDERNESS = 0.35  # at which the curve of E2 has lost 5 %
_BRACED = 2.78  # Mcre/My, from which F2 takes nothing off
_ROUNDING = 1 + 1e-9
_NO_TWIST = 1e-3  # of a mode's deflection, at the radius of gyration; rounding leaves far less
_FLEXURAL = 0.9  # of a mode's strain energy: with so much in one flexure, it takes that one's name and KL
_ANGLE_BOW = 1 / 1000  # of its length: the arm of the moment that H1.2 adds to an angle
_UP = (0.0, 1.0)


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


@dataclass(frozen=True)
class GlobalLoads:
    """Elastic forces in N: of pure flexure about each principal axis, of the lowest mode that twists, and of
    the lowest of all. `twists` is false if that is nearly the lower pure flexure."""

    major: float
    minor: float
    torsional: float
    lowest: float
    twists: bool = True

    @property
    def mode(self) -> str:
        """The lowest, by its name in `EffectiveLengths`."""
        if self.twists and self.lowest < min(self.minor, self.major) * (1 - 1e-6):
            return "torsion"
        return "minor" if self.minor <= self.major * _ROUNDING else "major"


def global_loads(member: Member, *, fasteners: bool = True) -> GlobalLoads:
    """Of a column, or of a stub with a length. Without `fasteners`, the seams are continuous.

    Twist couples fully with flexure even where their effective lengths differ, as in section E2. Parts that
    are not joined buckle each on its own.

    >>> from analytic.sections.shapes import tube
    >>> from analytic.steels.steel import Coupon, Steel
    >>> strut = Member(tube(100, 50, 2, 3), (Steel((Coupon(fy=350),)),), Column(length=3000))
    >>> round(global_loads(strut).lowest / 1000), global_loads(strut).mode
    (57, 'minor')
    """
    return _global_loads(member, member.fastener_spacing if fasteners else None)


def critical_moment(member: Member, sign: float = 1, axis: Axis | None = None) -> float:
    """Mcre of a column in uniform moment about a principal `axis`, by default its `bending_axis`.

    A positive `sign` compresses the side that `analytic.columns.bending` names.
    """
    towards = compressed_side(member.section, axis or as_column(member).bending_axis, sign)
    return sum(_lowest(one.under_moment(towards), K) for _, _, one, K in _column_bars(member))


def compressed_side(section: Section, axis: Axis, sign: float) -> Point:
    """The unit vector to the side that an eccentricity of this `sign` compresses."""
    x, y = bending(section, axis).towards
    return (x, y) if sign > 0 else (0.0 - x, 0.0 - y)


def as_column(member: Member) -> Column:
    """The set-up of a compressed member. A stub is a column with fixed ends."""
    setup = member.setup
    column = Column(length=setup.length, ends="fixed") if isinstance(setup, Stub) else member.setup_as(Column)
    if column.length is None:
        raise FormulaError("global buckling needs a length")
    return column


def is_angle(section: Section) -> bool:
    """Whether it is a single angle: the named shape, or any two flats and a corner."""
    return section.kind == "angle" or (len(section.parts) == 1 and len(section.parts[0].flats) == 2)


def moment_arms(member: Member, *, angle_bow: bool = True) -> list[dict[Axis, float]]:
    """The load's signed eccentricity about each axis, in each case that section H1.2 must check.

    There is no case for a concentric load. With `angle_bow`, an angle also takes L/1000 towards its tips.
    """
    if member.setup.action != "compression" or "length" not in member.setup.given:
        return []
    column = as_column(member)
    cases: list[dict[Axis, float]] = [{column.bending_axis: column.lever}]
    if angle_bow and is_angle(member.section):
        bow = _ANGLE_BOW * (column.length or 0.0) / column.bays
        cases.append(cases[0] | {"minor": cases[0].get("minor", 0.0) + bow})
    return [arms for case in cases if (arms := {axis: arm for axis, arm in case.items() if arm})]


def effective_length(member: Member) -> float | None:
    """KL of the lowest overall mode. None for a braced beam, or where no length is given."""
    setup = member.setup
    if isinstance(setup, Stub) and setup.length is not None:
        return _CLAMPED * setup.length
    if isinstance(setup, Column) and setup.length is not None:
        return float(getattr(effective_lengths(setup), global_loads(member, fasteners=False).mode))
    return setup.unbraced_length if isinstance(setup, Beam) else None


def gives_load(member: Member) -> bool:
    """Whether the member comes with its own global buckling load."""
    return bool(member.critical and member.critical.overall)


def critical_load(member: Member) -> float | None:
    """Pcre or Mcre, or the member's own if it gives one. None for a stub column or a braced beam."""
    if member.critical and member.critical.overall:
        return member.critical.overall
    if isinstance(member.setup, Beam) and (length := effective_length(member)):
        return moment_gradient(member) * _lateral_torsional(member, length)
    return global_loads(member).lowest if is_long_column(member) else None


def moment_gradient(member: Member) -> float:
    """Cb of section F2, for the bay centred on midspan. It is 1 unless the loads' places are given."""
    beam = member.setup
    if not isinstance(beam, Beam) or not (beam.span and beam.shear_span and beam.unbraced_length):
        return 1.0
    quarter_point = beam.span / 2 - min(beam.unbraced_length, beam.span) / 4
    MA = min(quarter_point / min(beam.shear_span, beam.span / 2), 1.0)  # over Mmax, which is MB; MC = MA
    return 12.5 / (2.5 + 3 * MA + 4 + 3 * MA)


def fastener_factor(member: Member) -> float:
    """The share of a long built-up column's Pcre that the pitch of its fasteners leaves (section I1.2)."""
    if not _has_spaced_fasteners(member):
        return 1.0
    return global_loads(member).lowest / global_loads(member, fasteners=False).lowest


def hole_factor(member: Member) -> float:
    """The share of the elastic global load that the holes leave (section 2.3.2.1)."""
    if not member.holes or (length := effective_length(member)) is None:
        return 1.0
    plain = member.with_inputs(hole_depth=None)
    if isinstance(member.setup, Beam):
        return _lateral_torsional(member, length) / _lateral_torsional(plain, length)
    return global_loads(member, fasteners=False).lowest / global_loads(plain, fasteners=False).lowest


def net_share(member: Member) -> float:
    """How much of the length the holes take. A beam's bay at midspan has at least one."""
    if (holes := member.holes) is None:
        return 0.0
    given, shares = member.setup.given, [0.0]
    if length := given.get("span") or given.get("length"):
        shares.append(len(holes.centres(length)) * holes.along / length)
    elif holes.spacing:
        shares.append(holes.along / holes.spacing)
    if isinstance(member.setup, Beam) and member.setup.unbraced_length:
        shares.append(min(holes.along / member.setup.unbraced_length, 1.0))
    return max(shares)


def basis(member: Member) -> str:
    """What `critical_load` rests on, for a note."""
    if gives_load(member):
        return "global buckling as given"
    if isinstance(member.setup, Beam):
        ends = gradient_note(member) or "uniform moment between the braces"
    elif isinstance(member.setup, Column):
        ends = column_note(member)
    else:
        ends = "both ends clamped"
    holes = "properties averaged over the holes" if member.holes else ""
    return "; ".join(filter(None, (ends, holes, weld_note(member))))


def column_note(member: Member) -> str:
    """A column's lowest global mode, and its effective lengths over its own."""
    column, mode = as_column(member), global_loads(member).mode
    name = "torsional or flexural-torsional" if mode == "torsion" else f"{mode}-axis flexural"
    factors = (
        f"{KL / (column.length or 1):.3g} ({way})" for way, KL in vars(effective_lengths(column)).items()
    )
    return f"the lowest global mode is {name}, with K = {', '.join(factors)}"


def gradient_note(member: Member) -> str:
    Cb = moment_gradient(member)
    return f"Cb = {Cb:.3f} in the bay at midspan, with no allowance for the load's height" if Cb > 1 else ""


def weld_note(member: Member) -> str:
    """How the welds or screws of a long built-up column were allowed for."""
    if _has_spaced_fasteners(member):
        kind = "screw" if member.screw_spacing else "weld"
        return f"the {kind} spacing leaves {fastener_factor(member):.3f} of the global buckling load (I1.2)"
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


def stress_share(member: Member, *, flexural_only: bool = False) -> float:
    """Fn/Fy: the share of the yield stress at which the member buckles overall.

    With `flexural_only`, a column's modes that twist are left out.
    """
    critical = critical_load(member)
    if critical is None:
        return 1.0
    s, reference, given = worksheet(), yield_load(member), gives_load(member)
    symbol, powers = ("Mcre", MOMENT) if isinstance(member.setup, Beam) else ("Pcre", FORCE)
    if flexural_only and not given:
        critical = take_flexural_load(s, member)
    elif s.steps is not None:
        if not given:
            take_modes(s, member)
        theory = f"elastic global buckling, by thin-walled beam theory: {basis(member)}"
        s.take(symbol, critical, powers, basis(member) if given else theory)
    if isinstance(member.setup, Beam):
        s.values |= {"Myc": reference, "Mne": beam_curve(reference, critical)}
        return s.let("share = Mne / Myc", "Fn/Fy")
    s.values |= {"Py": reference, "Pne": column_curve(reference, critical)}
    return s.let("share = Pne / Py", "Fn/Fy")


def take_modes(s: Worksheet, member: Member, *, fasteners: bool = True) -> None:
    """Records the effective lengths, and a column's load in each mode."""
    if member.holes:
        s.take("L_net", net_share(member), PURE, "share of the length that has holes", "S100-16 2.3.2.1")
    if not isinstance(member.setup, Column):
        s.take("KL", effective_length(member) or 0.0, LENGTH, "effective length")
        return
    lengths, loads = effective_lengths(member.setup), global_loads(member, fasteners=fasteners)
    s.take("KL_1", lengths.major, LENGTH, "effective length about the major axis")
    s.take("KL_2", lengths.minor, LENGTH, "effective length about the minor axis")
    s.take("KL_t", lengths.torsion, LENGTH, "effective length in torsion")
    s.take("Pe_1", loads.major, FORCE, "flexural buckling about the major axis", "S100-16 E2")
    s.take("Pe_2", loads.minor, FORCE, "flexural buckling about the minor axis", "S100-16 E2")
    s.take("Pe_t", loads.torsional, FORCE, "torsional or flexural-torsional buckling", "S100-16 E2")


def take_flexural_load(s: Worksheet, member: Member) -> float:
    """Pcre of an angle that does not buckle locally, for which E2.2 leaves out torsion."""
    take_modes(s, member)
    loads, meaning = global_loads(member), "flexural buckling, as the angle does not buckle locally"
    return s.take("Pcre", min(loads.minor, loads.major), FORCE, meaning, "S100-16 E2.2 (recalled)")


def buckles_overall(member: Member) -> bool:
    """Whether Fn is below Fy."""
    with recording(None):
        return stress_share(member) < 1


def is_long_column(member: Member) -> bool:
    """Whether it is a column, or a stub that is longer than a stub column, which is at most 20 r long.

    A stub must also be three times as long as it is wide, which in a deep section is more than 20 r. That
    length still counts as a stub's, unless overall buckling would take 5 % off.
    """
    setup, section = member.setup, member.section
    if not isinstance(setup, Stub) or setup.length is None:
        return isinstance(setup, Column)
    if setup.length <= _longest_stub(section) * _ROUNDING:
        return False
    shortest_stub = Stub().completed(section)[0].length or 0.0
    if setup.length > shortest_stub * _ROUNDING:
        return True
    return yield_load(member) > _SHORTEST_STUB_SLENDERNESS**2 * global_loads(member).lowest


def _slenderness_in(action: str, member: Member) -> float | None:
    return slenderness(member) if member.setup.action == action else None


def _pitch_ratio(member: Member) -> float | None:
    """a/ri, over the KL/r that has the built-up member's buckling stress."""
    if member.fastener_spacing is None or not _has_spaced_fasteners(member):
        return None
    rigidity = sum(
        part.area * steel.E for part, steel in zip(member.section.parts, member.steels, strict=True)
    )
    governing = math.pi * math.sqrt(rigidity / global_loads(member, fasteners=False).lowest)
    return member.fastener_spacing / part_radius(member.section) / governing


# EN 1993-1-1 lets buckling be ignored up to 0.2 in a column and 0.4 in a beam (recalled, not confirmed).
# At 0.2, the curve of E2 has lost 1.7 %. `BEAM_LIMIT` is where the curve of F2 starts to fall.
COLUMN_LIMIT = Limit("overall slenderness", high=0.2, measure=partial(_slenderness_in, "compression"))
BEAM_LIMIT = Limit(
    "lateral slenderness", high=1 / math.sqrt(_BRACED), measure=partial(_slenderness_in, "bending")
)
EUROCODE_BEAM_LIMIT = replace(BEAM_LIMIT, high=0.4)
PITCH_LIMIT = Limit("I1.2 (a/ri)/(KL/r)", high=0.5, measure=_pitch_ratio)


def _has_spaced_fasteners(member: Member) -> bool:
    return bool(member.section.seams) and member.fastener_spacing is not None and is_long_column(member)


@lru_cache(maxsize=4096)
def _global_loads(member: Member, pitch: float | None) -> GlobalLoads:
    """A mode that shears fasteners at a `pitch` takes (KL/r)m^2 = (KL/r)^2 + (a/ri)^2.

    That adds 1/P of a part between two fasteners to its own. Only bending parallel to the plane between the
    parts shears none.
    """
    axes: tuple[Axis, ...] = ("major", "minor")
    flexures = np.array([(*bending(member.section, axis).towards, 0.0) for axis in axes])
    total, twists = np.zeros(4), False
    for body, E, one, K in _column_bars(member):
        coupled, shapes = eigh(one.under_force, K)
        modes = np.vstack([flexures, shapes.T])
        flexibilities = np.array([*(1 / (mode @ K @ mode) for mode in flexures), *coupled])
        if pitch is not None and body.seams:
            between = math.pi**2 * E * body.area * (part_radius(body) / pitch) ** 2
            flexibilities += np.array([shears_seams(body, mode) for mode in modes]) / between
        twist = np.abs(modes[:, 2]) * math.sqrt(one.polar / one.area)
        twisting = twist > _NO_TWIST * np.hypot(*modes[:, :2].T)
        total += 1 / np.array([*flexibilities[:2], flexibilities[twisting].max(), flexibilities[2:].max()])
        flexure, lowest = modes[flexibilities[:2].argmax()], modes[2 + flexibilities[2:].argmax()]
        twists |= bool(
            (flexure @ K @ lowest) ** 2 < _FLEXURAL * (flexure @ K @ flexure) * (lowest @ K @ lowest)
        )
    major, minor, torsional, least = total.tolist()
    return GlobalLoads(major, minor, torsional, least, twists)


def _column_bars(member: Member) -> Iterator[tuple[Section, float, Bar, np.ndarray]]:
    """Each body of a compressed member, with its E, its bar and its K."""
    lengths = effective_lengths(as_column(member))
    waves = wave_numbers(bending(member.section, "minor").towards, lengths.minor, lengths.major)
    for body, E, nu, one in _bars(member):
        yield body, E, one, one.stiffness(E, nu, waves, lengths.torsion)


def _lateral_torsional(member: Member, length: float) -> float:
    """Mcre in uniform moment: ro A sqrt(sey st) about an axis of symmetry. F2 gives a Z half of that."""
    total = 0.0
    for _, E, nu, one in _bars(member):
        K = one.stiffness(E, nu, wave_numbers(_UP, length, length), length)
        is_zed = member.section.kind == "z"
        total += math.sqrt(K[0, 0] * K[2, 2]) / 2 if is_zed else _lowest(one.under_moment(_UP), K)
    return total


def _lowest(G: np.ndarray, K: np.ndarray) -> float:
    return 1 / float(eigh(G, K, eigvals_only=True).max())


def _bars(member: Member) -> Iterator[tuple[Section, float, float, Bar]]:
    """Each body, with its mean E and nu."""
    holes = (member.holes.depth, net_share(member)) if member.holes else ()
    for parts, body in bodies(member.section):
        constants = [(member.steels[part].E, member.steels[part].nu) for part in parts]
        E, nu = np.average(constants, axis=0, weights=[part.area for part in body.parts])
        yield body, float(E), float(nu), bar(body, *holes)


@lru_cache(maxsize=64)
def _longest_stub(section: Section) -> float:
    return _STUB_RADII * min(least_radius(body) for _, body in bodies(section))
