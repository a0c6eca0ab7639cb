"""A member's elastic buckling by finite strips: its signature curve, and its named loads.

A stub is shortened uniformly. A beam is bent about x with its top in compression, with the stresses of a beam
that cannot move sideways. Seams are continuous rigid lines. Parts that no seam joins are solved apart, and
their loads added. Loads are forces in N for a stub, and moments in N mm for a beam.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.sparse.linalg import ArpackError

from analytic.formulas.formula import StripLoads
from analytic.formulas.overall import (
    column_note,
    compressed_side,
    effective_length,
    global_loads,
    hole_factor,
    moment_arms,
)
from analytic.member import CriticalLoads, Member
from analytic.sections.geometry import Bend, Flat, Part, Point, Section
from analytic.sections.wireframe import Wireframe, bodies, wireframe
from analytic.setups import Column, Stub
from analytic.steels.steel import Steel
from fem.strips.clamped import clamped_mode
from fem.strips.model import Buckle, Strips
from fem.strips.naming import Named, name_modes, search_range
from fem.strips.shares import Shares
from fem.strips.waves import Analysis
from studies.core.results import Row
from studies.models.hole_strips import HoledSection

_POINTS_PER_DECADE = 16
_STRIPS_ON_WIDEST = 8
_CORNER_STRIP = math.radians(22.5)
_NARROWEST = 0.05  # thicknesses; a narrower strip would only spoil the conditioning


class StripError(ValueError):
    """The finite strips cannot solve a member."""


@dataclass(frozen=True)
class NamedLoad:
    """A named buckling mode. `shape` is the (n, 2) translations, and `note` says how it was identified."""

    load: float
    half_wavelength: float
    shape: np.ndarray
    note: str
    shares: Shares | None = None


@dataclass(frozen=True)
class Signature:
    """The lowest load at each half-wavelength, for one sine half-wave between simple supports.

    The section is `nodes` (n, 2) joined by `strips` (m, 2). `shapes` is (half-wavelengths, n, 2), each with
    a largest translation of 1. A named mode is None where the member has none. `overall` is at half of a
    stub's length, whose ends are clamped, or at a beam's unbraced length. `notes` lists the assumptions.
    `shares` are those of the mode at each half-wavelength.
    """

    half_wavelengths: np.ndarray
    loads: np.ndarray
    nodes: np.ndarray
    strips: np.ndarray
    shapes: np.ndarray
    local: NamedLoad | None
    distortional: NamedLoad | None
    overall: NamedLoad | None
    notes: tuple[str, ...]
    shares: tuple[Shares, ...] = ()


@dataclass(frozen=True)
class _Body:
    """Parts that buckle together, under a unit strain or curvature that takes the load `rigidity`."""

    analysis: Analysis
    rigidity: float
    named: Named


def signature(member: Member) -> Signature:
    """The signature curve of `member`, a stub or a beam, with its named modes.

    Lengths are in mm, and loads in N, or in N mm for a beam. Raises `StripError` if it cannot be solved.

    >>> from analytic.sections.shapes import channel
    >>> from analytic.steels.steel import Coupon
    >>> curve = signature(Member(channel(150, 60, 1.5, 3, lip=18), (Steel((Coupon(fy=350),)),), Stub()))
    >>> round(curve.local.load / 1000), round(curve.distortional.load / 1000)
    (47, 97)
    """
    solved = _solve(member)
    local, distortional, overall = modes = _named_loads(member)
    lengths = _half_wavelengths(solved, modes)
    with _solving():
        curves = [body.analysis.curve(lengths) for body in solved]
    points = [_added(solved, buckles) for buckles in zip(*curves, strict=True)]
    sections = [body.analysis.strips for body in solved]
    firsts = np.cumsum([0, *(len(section.nodes) for section in sections[:-1])])
    return Signature(
        half_wavelengths=lengths,
        loads=np.array([point.load for point in points]),
        nodes=np.vstack([section.nodes for section in sections]),
        strips=np.vstack([section.ends + first for section, first in zip(sections, firsts, strict=True)]),
        shapes=np.array([point.shape for point in points]),
        local=local,
        distortional=distortional,
        overall=overall,
        notes=_assumptions(member),
        shares=tuple(point.shares for point in points if point.shares),
    )


def critical_loads(member: Member) -> StripLoads:
    """The named loads of `signature` without the cost of its curve, and the DSM Design Guide's readings."""
    solved = _solve(member)
    readings = [body.named.guide_local for body in solved], [body.named.guide_distortional for body in solved]
    by_guide = [_added(solved, buckles) if any(buckles) else None for buckles in readings]
    loads = StripLoads(*(mode.load if mode else None for mode in (*_named_loads(member), *by_guide)))  # type: ignore[arg-type]
    sides = {compressed_side(member.section, *each) for arms in moment_arms(member) for each in arms.items()}
    return replace(loads, bent=tuple((side, _bent_loads(member, side)) for side in sorted(sides)))


@lru_cache(maxsize=4)
def _bent_loads(member: Member, towards: Point) -> CriticalLoads:
    """A column's local and distortional moments, in bending that compresses the side `towards`."""
    solved = _solve.__wrapped__(member, towards)
    kinds = [body.named.local for body in solved], [body.named.distortional for body in solved]
    return CriticalLoads(*(_added(solved, buckles).load if any(buckles) else None for buckles in kinds))


def clamped_load(member: Member) -> float:
    """A stub's lowest buckling load of any kind, at its own length and with both ends clamped."""
    return _clamped(member)[0]


def _clamped(member: Member) -> tuple[float, Shares]:
    """The bodies' loads together, and the shares of the one that buckles first."""
    if not isinstance(member.setup, Stub) or (length := member.setup.length) is None:
        raise StripError("only a stub with a length has clamped ends")
    if member.holes:
        raise StripError("strips between clamped ends cannot allow for holes")
    expected = [mode.half_wavelength for mode in _named_loads(member) if mode]
    solved = _solve(member)
    with _solving():
        modes = [clamped_mode(body.analysis, length, expected) for body in solved]
    load = sum(body.rigidity * factor for body, (factor, _) in zip(solved, modes, strict=True))
    return load, min(modes, key=lambda mode: mode[0])[1]


def strip_rows(id: str, member: Member) -> tuple[Row, ...]:
    """The lowest and the named loads as result rows; one failed row if unsolved, and none for crippling."""
    if member.setup.action is None:
        return ()
    try:
        return _rows(id, member)
    except StripError as error:
        return (Row(id, "buckling", "strip", None, "failed", str(error)),)


def _rows(id: str, member: Member) -> tuple[Row, ...]:
    kinds = zip(("local", "distortional", "global"), _named_loads(member), strict=True)
    modes = {kind: mode for kind, mode in kinds if mode}
    if not modes:
        raise StripError("the section has only global modes, and no length is given")
    rows, by_place = [], {}
    for kind, mode in modes.items():
        note = f"half-wavelength {mode.half_wavelength:.0f} mm; {mode.note}"
        rows.append(Row(id, f"buckling_{kind}", "strip", mode.load, note=note, shares=mode.shares))
        by_place[kind if kind == "global" else f"{kind}, in a long member"] = rows[-1]
    if isinstance(member.setup, Stub) and member.setup.length is not None and not member.holes:
        rows.append(_clamped_row(id, member))
        by_place["between the clamped ends"] = rows[-1]
    lowest = min(by_place, key=lambda place: by_place[place].value or math.inf)
    note = "; ".join((lowest, *_assumptions(member)))
    return replace(by_place[lowest], quantity="buckling", note=note), *rows


def _clamped_row(id: str, member: Member) -> Row:
    try:
        note = "the lowest mode of any kind, at the stub's own length and with both ends clamped"
        load, shares = _clamped(member)
        return Row(id, "buckling_clamped", "strip", load, note=note, shares=shares)
    except StripError as error:
        return Row(id, "buckling_clamped", "strip", None, "failed", str(error))


def _assumptions(member: Member) -> tuple[str, ...]:
    bending, length = member.setup.action == "bending", effective_length(member)
    applies = {
        "welds taken as continuous lines": bool(member.section.seams) and not member.screw_spacing,
        "screws taken as continuous lines that do not slip": bool(
            member.section.seams and member.screw_spacing
        ),
        "the named loads allow for the holes by AISI S100-16, 2.3.2, and the curve does not": bool(
            member.holes
        ),
        "uniform compression, without the moment of the eccentricity": isinstance(member.setup, Column)
        and bool(member.setup.lever),
        "unjoined parts solved apart and added": len(_solve(member)) > 1,
        "thickness of the flat sheet, not as formed": member.as_formed is not None,
        "taken as laterally braced, so no global mode": bending and length is None,
        "no length is given, so no global mode": not bending and length is None,
        "uniform moment, with no sideways bending before buckling": bending and length is not None,
    }
    return tuple(note for note, holds in applies.items() if holds)


@lru_cache(maxsize=4)
def _named_loads(member: Member) -> tuple[NamedLoad | None, ...]:
    """Local, distortional and global."""
    solved, length = _solve(member), effective_length(member)
    with _solving():
        overall = [body.analysis.overall(length) if length is not None else None for body in solved]
    kinds = [body.named.local for body in solved], [body.named.distortional for body in solved], overall
    local, distortional, whole = (_added(solved, buckles) if any(buckles) else None for buckles in kinds)
    return local, distortional, whole and _of_member(member, whole)


def _of_member(member: Member, mode: NamedLoad) -> NamedLoad:
    """The global mode with what one sine wave of the gross section lacks: three lengths, and the holes."""
    holes = ", on properties averaged over the holes" if member.holes else ""
    if isinstance(member.setup, Column):
        note = f"by thin-walled beam theory{holes}; {column_note(member)}"
        return replace(mode, load=global_loads(member, fasteners=False).lowest, note=note)
    return replace(mode, load=mode.load * hole_factor(member), note=mode.note + holes)


def _added(solved: Sequence[_Body], buckles: Sequence[Buckle | None]) -> NamedLoad:
    """The bodies' loads together. One with no such mode carries the strain at which the first one buckles."""
    first = min(filter(None, buckles), key=lambda buckle: buckle.factor)
    pairs = list(zip(solved, buckles, strict=True))
    load = sum(body.rigidity * (buckle or first).factor for body, buckle in pairs)
    shapes = [buckle.shape if buckle else 0 * body.analysis.strips.nodes for body, buckle in pairs]
    return NamedLoad(load, first.half_wavelength, np.vstack(shapes), first.note, first.shares)


def _half_wavelengths(solved: Sequence[_Body], modes: Sequence[NamedLoad | None]) -> np.ndarray:
    """Even steps in the logarithm, from short of the local mode into the global range; and the named ones."""
    named = [mode.half_wavelength for mode in modes if mode]
    shortest, longest = np.transpose([search_range(body.analysis) for body in solved])
    low, high = shortest.min(), 2 * longest.max()
    high = max([high, *(length for length in named if length < 10 * high)])
    high = min(high, *(body.analysis.longest for body in solved))
    steps = np.geomspace(low, high, math.ceil(_POINTS_PER_DECADE * math.log10(high / low)) + 1)
    return np.union1d(steps, [length for length in named if length <= high])


@contextmanager
def _solving() -> Iterator[None]:
    """Turns a numerical failure into a `StripError`."""
    try:
        yield
    except (ValueError, ArithmeticError, ArpackError) as error:
        raise StripError(f"the finite strips could not be solved: {error}") from error


@lru_cache(maxsize=4)
def _solve(member: Member, towards: Point | None = None) -> tuple[_Body, ...]:
    if member.setup.action is None:
        raise StripError(f"finite strips cover stubs and beams, not an {member.test} test")
    with _solving():
        return tuple(
            _body(body, [member.steels[part] for part in parts], member, towards)
            for parts, body in bodies(member.section)
        )


def _body(section: Section, steels: Sequence[Steel], member: Member, towards: Point | None) -> _Body:
    bending = member.setup.action == "bending" or towards is not None
    widest = max(segment.length for part in section.parts for segment in part.segments)
    facets = {facet for part in section.parts for facet in _corner_facets(part)}

    def division(segment: Flat | Bend, thickness: float) -> int:
        if isinstance(segment, Bend):
            return math.ceil(abs(segment.turn) / _CORNER_STRIP - 1e-6)
        return 1 if segment in facets else _strips_across(segment.length, widest, thickness)

    def loading(wire: Wireframe) -> tuple[Strips, float]:
        E, nu = np.array([(steel.E, steel.nu) for steel in steels])[wire.part].T
        y = wire.nodes @ (towards or (0.0, 1.0))
        strain = y - wire.mean(y, E) if bending else np.ones_like(y)
        flat = np.array([isinstance(segment, Flat) and segment not in facets for segment in wire.segment])
        stress = E[:, None] * np.where(np.abs(strain) > 1e-9 * widest, strain, 0)[wire.pieces]
        strips = Strips(wire.nodes, wire.pieces, wire.thickness, E, nu, stress, flat, wire.ties)
        return strips, wire.integral(strain, strain, E)

    wire = wireframe(section, division, _NARROWEST)
    strips, rigidity = loading(wire)
    analysis = Analysis(strips)
    named = name_modes(analysis)
    if member.holes and section.webs:
        net = wireframe(section, division, _NARROWEST, member.gaps)
        named = HoledSection(section, member.holes, wire, net, loading).modes(analysis, named)
    return _Body(analysis, rigidity, named)


def _strips_across(width: float, widest: float, thickness: float) -> int:
    """Eight on the widest flat, four or more on any that is slender, and few on a stocky one."""
    count = max(_STRIPS_ON_WIDEST * math.sqrt(width / widest), 4 if width > 20 * thickness else 1)
    return max(math.ceil(min(count, width / (2 * thickness)) - 1e-6), 1)


def _corner_facets(part: Part) -> list[Flat]:
    """The legs with which a polyline draws a round corner: short, and turning gently one way at both ends."""
    points = np.array(part.points)
    legs = np.diff(points, axis=0, append=points[:1]) @ [1, 1j]
    before = np.angle(legs / np.roll(legs, 1))
    after = np.roll(before, -1)
    short = np.abs(legs) < max(6 * part.thickness, 0.15 * max(flat.length for flat in part.flats))
    facet = short & (before * after > 0) & (np.maximum(np.abs(before), np.abs(after)) < math.radians(46))
    inner = range(len(legs)) if part.closed else range(1, len(legs) - 2)
    return [part.flats[index] for index in inner if facet[index]]
