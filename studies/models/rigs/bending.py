"""Beams: on a simple span under two equal loads or, where no span is given, in uniform bending."""

import numpy as np

from analytic.member import Member
from meshes import Density, ShellMesh, Zone, mesh_member
from studies.core.protocol import Protocol
from studies.models.errors import ModelError
from studies.models.rigs import bearing
from studies.models.rigs.fixture import RX, RY, RZ, Fixture, X, Y, Z
from studies.models.rigs.outline import SELF_BRACED, depth, flange_roots, place_welds, webs
from studies.models.rigs.rig import Rig
from studies.models.rigs.stub import BOW, TWIST
from studies.models.shapes import bodies

_BRACED_DEPTHS = 6.0  # room for two or three distortional buckles, so that the rigid ends add little
_ASPECT = 1.5  # of the elements under a uniform moment


def bending_rig(member: Member, protocol: Protocol, density: Density) -> Rig:
    if member.span is None:
        return _uniform_moment(member, protocol, density)
    return _two_loads(member, protocol, density, member.span)


def _uniform_moment(member: Member, protocol: Protocol, density: Density) -> Rig:
    """The stroke is the shortening of a fibre half a depth above the neutral axis.

    The model runs from the middle of one bay between braces to the middle of another. A beam of many bays
    is symmetric about those sections as it buckles sideways, so they may sway and twist but not warp.
    """
    d, spacing = depth(member.section), member.unbraced_length
    length = member.length or _BRACED_DEPTHS * d * protocol.assumed_size_scale
    braces = spacing * (np.arange(max(2, round(length / spacing))) + 0.5) if spacing else np.empty(0)
    length = spacing * len(braces) if spacing else length
    welds, notes = place_welds(member, length, protocol)
    longest = _ASPECT * density.size(member.section)
    mesh = mesh_member(member.section, length, density, welds=welds, stations=list(braces), longest=longest)
    fixture = Fixture(member, mesh, protocol)
    body = bodies(mesh)
    for points in (np.flatnonzero(body == label) for label in np.unique(body)):
        middle = mesh.ring.points[points].mean(axis=0)
        ends = [fixture.block((*middle, z), z, z, points) for z in (0, length)]
        fixture.hold(ends, Y, RY, *(() if spacing else (X, RZ)))
        fixture.hold(ends[0], Z)
        for carrier, sign in zip(ends, (1, -1), strict=True):
            fixture.hold(carrier, RX, motion=sign / d)

    origin = "as given" if length == member.length else "assumed"
    notes += (f"no span is given, so a length of {length:.4g} mm ({origin}) is bent between rigid sections",)
    if spacing:
        bow, bracing = _brace_at(fixture, member, braces, spacing)
    else:
        bow, bracing = None, _brace_fully(fixture, member, np.arange(len(mesh.levels)))
    return Rig(
        mesh,
        fixture.supports(),
        scale=d / 2,
        stroke=_limit_curvature(member, protocol) * length * d / 2,
        notes=notes + bracing,
        limit=f"{protocol.strain_limit:g} times the yield curvature",
        planes=() if spacing else (0,),
        both_signs=True,
        bow=bow,
        gauge=(0, length),
    )


def _two_loads(member: Member, protocol: Protocol, density: Density, span: float) -> Rig:
    d, a, n = depth(member.section), member.shear_span or span / 3, member.bearing or 0.0
    loads = [span / 2] if np.isclose(2 * a, span) else [a, span - a]
    if n / 2 >= a or (len(loads) == 2 and span - 2 * a <= n):
        raise ModelError(f"bearings of {n:g} mm do not fit {a:g} mm from the ends of a span of {span:g} mm")
    plates = [bearing.place_bearing(member, protocol, 1, z) for z in loads if n]
    uniform = Zone(a - d / 2, span - a + d / 2, _ASPECT * density.size(member.section))
    stations = [span / 2, *loads]
    mesh, notes = bearing.mesh_under_bearings(member, protocol, density, span, plates, stations, [uniform])

    fixture = Fixture(member, mesh, protocol)
    supports = [fixture.block((*fixture.middle, z), z, z) for z in (0, span)]
    if plates:
        rams = [bearing.add_bearing(fixture, plate) for plate in plates]
        for ram, z in zip(rams, loads, strict=True):
            fixture.carry_along(ram, 1, z)
        notes += (*bearing.bearing_notes(member, protocol, plates[0]), "the plates rock and roll freely")
    else:
        rams = [fixture.block((*fixture.middle, z), z, z, _web_points(member, mesh)) for z in loads]
        notes += ("no bearing length is given, so the loads enter through rigid strips on the webs",)
    fixture.hold([*supports, *rams], X, Y, RY, RZ)
    fixture.hold(rams, Y, motion=-1.0)
    fixture.hold(fixture.nodes_near(webs(member.section)[0].point(0.5), fixture.levels(span / 2)), Z)
    notes += ("the beam ends at its supports, in rigid sections on pins and rollers; its weight is ignored",)
    bow, bracing = _brace_span(fixture, member, span, [z for z in loads if n], n / 2 + d / 2)

    stroke = min(_limit_curvature(member, protocol) * a * (span / 2 - 2 * a / 3), a / 2)
    return Rig(
        mesh,
        fixture.supports(),
        scale=a / 2,
        stroke=stroke,
        notes=notes + bracing,
        limit=f"a deflection of {stroke:.3g} mm under the loads: that of an elastic beam at "
        f"{protocol.strain_limit:g} times the yield curvature, and at most half the shear span",
        planes=(2,) if member.unbraced_length else (0, 2),
        bow=bow,
        bearings=tuple((plate.start, plate.end) for plate in plates),
        gauge=(span / 2 - d, span / 2 + d),
    )


def _brace_span(
    fixture: Fixture, member: Member, span: float, plates: list[float], clear: float
) -> tuple[np.ndarray | None, tuple[str, ...]]:
    """Lateral restraint, and the sweep between braces. No brace comes within `clear` of a plate's centre."""
    mesh, spacing = fixture.mesh, member.unbraced_length
    notes: tuple[str, ...] = ()
    if member.section.kind == "hat":
        for z in (span / 4, span / 2, 3 * span / 4):
            bearing.tie_flanges(fixture, member, (-1,), z, clamped=False)
        notes = ("bars tie the brims at mid-span and the quarter points",)
    if spacing is None:
        free = (np.abs(np.subtract.outer(mesh.levels, plates)) > clear).all(axis=1)
        return None, notes + _brace_fully(fixture, member, np.flatnonzero(free))
    offsets = np.arange(spacing / 2, span / 2, spacing)
    braces = np.concatenate([span / 2 - offsets, span / 2 + offsets])
    bow, bracing = _brace_at(fixture, member, braces, min(spacing, span))
    return bow, notes + bracing


def _brace_at(
    fixture: Fixture, member: Member, braces: np.ndarray, spacing: float
) -> tuple[np.ndarray, tuple[str, ...]]:
    """Braces on the flanges, and a sweep that changes its sign from one bay to the next."""
    for z in braces:
        fixture.hold(fixture.nodes_near(flange_roots(member.section), fixture.levels(z)), X)
    first = braces[0] if len(braces) else 0.0
    wave = np.sin(np.pi * (fixture.mesh.nodes[:, 2] - first) / spacing)
    note = f"braces every {spacing:.4g} mm hold the flanges; between them is the median bow and twist"
    return _sweep(fixture.mesh, wave, spacing), (note,)


def _brace_fully(fixture: Fixture, member: Member, levels: np.ndarray) -> tuple[str, ...]:
    if member.section.kind in SELF_BRACED:
        return ()
    fixture.hold(fixture.nodes_near(flange_roots(member.section), levels), X)
    return ("the flanges are held sideways at the webs, which stops lateral buckling but not distortion",)


def _web_points(member: Member, mesh: ShellMesh) -> np.ndarray:
    names = [web.name for web in webs(member.section)]
    return np.unique(mesh.ring.edges[np.isin(mesh.ring.name, names)])


def _sweep(mesh: ShellMesh, wave: np.ndarray, length: float) -> np.ndarray:
    """The median bow, with the median twist in the sense that carries the top flange furthest."""
    x, y = (mesh.nodes[:, :2] - mesh.ring.points.mean(axis=0)).T
    return (length * wave)[:, None] * np.column_stack([BOW + TWIST * y, -TWIST * x, 0 * x])


def _limit_curvature(member: Member, protocol: Protocol) -> float:
    """The Continuous Strength Method stops at 15 yield strains (Gardner 2008, Struct. Build. 161)."""
    strain = max(steel.at(member.strain_rate).fy / steel.E for steel in member.steels)
    return protocol.strain_limit * strain / (depth(member.section) / 2)
