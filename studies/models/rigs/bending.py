"""Beams: on a simple span under one load or two equal ones or, where no span is given, in uniform bending."""

import numpy as np

from analytic.member import Member
from analytic.setups import Beam
from meshes import Density, Zone
from studies.models.errors import ModelError
from studies.models.protocol import Protocol
from studies.models.rigs import bearing
from studies.models.rigs.fixture import RX, RY, RZ, Fixture, X, Y, Z
from studies.models.rigs.rig import BOW, TWIST, Rig

_BRACED_DEPTHS = 6.0  # room for two or three distortional buckles, so that the rigid ends add little
_BOX_WIDTHS = 4.0  # of its widest wall. A welded box has only local buckles, and this holds five or so
_ASPECT = 1.5  # of the elements under a uniform moment; docs/protocol.md compares the fine mesh
_FACET = 0.4  # a corner rolls on a loading plate as far as in IOF


def bending_rig(member: Member, protocol: Protocol, density: Density) -> Rig:
    setup = member.setup_as(Beam)
    if setup.span is None:
        return _uniform_moment(member, setup, protocol, density)
    return _on_span(member, setup, protocol, density, setup.span)


def _uniform_moment(member: Member, setup: Beam, protocol: Protocol, density: Density) -> Rig:
    """The stroke is the shortening of a fibre half a depth above the neutral axis.

    The model runs from the middle of one bay between braces to the middle of another. A beam of many bays
    is symmetric about those sections as it buckles sideways, so they may sway and twist but not warp.
    """
    d, spacing = member.section.depth, setup.unbraced_length
    length = setup.length or _assumed_length(member) * protocol.assumed_size_scale
    braces = spacing * (np.arange(max(2, round(length / spacing))) + 0.5) if spacing else np.empty(0)
    length = spacing * len(braces) if spacing else length
    longest = _ASPECT * density.size(member.section)
    fixture = Fixture(member, protocol, density, length, stations=list(braces), longest=longest)
    mesh = fixture.mesh
    for body in np.unique(mesh.node_body):
        for z, sign in ((0.0, 1), (length, -1)):
            nodes = mesh.nodes_between(z)
            nodes = nodes[mesh.node_body[nodes] == body]
            carrier = fixture.block(mesh.nodes[nodes].mean(axis=0), nodes)
            fixture.hold(carrier, Y, RY, *(() if spacing else (X, RZ)))
            fixture.hold(carrier, RX, motion=sign / d)
            if z == 0:
                fixture.hold(carrier, Z)

    origin = "as given" if length == setup.length else "assumed"
    note = f"no span is given, so a length of {length:.4g} mm ({origin}) is bent between rigid sections"
    fixture.notes.append(note)
    if idle := [name for name in ("shear_span", "bearing", "fastened") if name in setup.given]:
        fixture.notes.append(f"without a span, the shell does not use {' or '.join(idle)}")
    bow = None
    if spacing:
        bow = _brace_at(fixture, braces, spacing)
    else:
        _brace_fully(fixture, np.arange(len(mesh.nodes)))
    return Rig(
        mesh,
        fixture.supports(),
        scale=d / 2,
        stroke=_limit_curvature(member, protocol) * length * d / 2,
        notes=tuple(fixture.notes),
        limit=f"{protocol.strain_limit:g} times the yield curvature",
        planes=() if spacing else (0,),
        both_signs=True,
        bow=bow,
        gauge=(0, length),
    )


def _on_span(member: Member, setup: Beam, protocol: Protocol, density: Density, span: float) -> Rig:
    section = member.section
    bearing.require_web(section)
    d, a, n = section.depth, setup.shear_span or span / 3, 0.0 if setup.blocked else setup.bearing or 0.0
    loads = [span / 2] if np.isclose(2 * a, span) else [a, span - a]
    if n / 2 >= a or (len(loads) == 2 and span - 2 * a <= n):
        raise ModelError(f"bearings of {n:g} mm do not fit {a:g} mm from the ends of a span of {span:g} mm")
    plates = [bearing.BearingPlate(1, z, n, setup.fastened) for z in loads if n]
    uniform = Zone(a - d / 2, span - a + d / 2, _ASPECT * density.size(section))
    fixture = bearing.bearing_fixture(
        member, protocol, density, span, plates, facet=_FACET, stations=[span / 2, *loads], zones=[uniform]
    )

    mesh, notes = fixture.mesh, fixture.notes
    supports = [fixture.rigid_section(z) for z in (0, span)]
    if plates:
        rams = [bearing.add_plate(fixture, plate) for plate in plates]
        notes += [*bearing.plate_notes(fixture, plates[0]), "the plates rock and roll freely"]
    elif setup.blocked:
        rams = [fixture.rigid_section(z) for z in loads]
        notes.append("the loads enter through blocked sections, which are rigid and of no length")
        if setup.bearing:
            notes.append("the blocks carry the loads, so the shell does not use the bearing")
    else:
        webs = mesh.quads[mesh.role == "web"]
        rams = [
            fixture.block((*fixture.middle, z), np.intersect1d(mesh.nodes_between(z), webs)) for z in loads
        ]
        notes.append("no bearing length is given, so the loads enter through rigid strips on the webs")
    fixture.hold([*supports, *rams], X, Y, RY, RZ)
    fixture.hold(rams, Y, motion=-1.0)
    fixture.hold(fixture.nodes_near(section.webs[0].point(0.5), span / 2), Z)
    notes.append(
        "the beam ends at its supports, in rigid sections on pins and rollers; its weight is ignored"
    )
    if bearing.has_brims(section):
        for z in (span / 4, span / 2, 3 * span / 4):
            bearing.tie_flanges(fixture, (-1,), z, clamped=False)
        notes.append("bars tie the brims at mid-span and the quarter points")
    bow, spacing = None, setup.unbraced_length
    if spacing:
        offsets = np.arange(spacing / 2, span / 2, spacing)
        bow = _brace_at(fixture, np.concatenate([span / 2 - offsets, span / 2 + offsets]), min(spacing, span))
    else:  # a brace beside a plate would hold up the web that the plate cripples
        distance = np.abs(np.subtract.outer(mesh.nodes[:, 2], [plate.centre for plate in plates]))
        _brace_fully(fixture, np.flatnonzero((distance > n / 2 + d / 2).all(axis=1)))

    stroke = min(_limit_curvature(member, protocol) * a * (span / 2 - 2 * a / 3), a / 2)
    gauge = d if len(loads) == 2 else d / 4  # the moment falls away on both sides of a single load
    return Rig(
        mesh,
        fixture.supports(),
        scale=a / 2,
        stroke=stroke,
        notes=tuple(notes),
        limit=f"a deflection of {stroke:.3g} mm under the loads: that of an elastic beam at "
        f"{protocol.strain_limit:g} times the yield curvature, and at most half the shear span",
        planes=(2,) if spacing else (0, 2),
        bow=bow,
        bearings=tuple(plate.ends for plate in plates),
        gauge=(span / 2 - gauge, span / 2 + gauge),
    )


def _assumed_length(member: Member) -> float:
    section = member.section
    length = _BRACED_DEPTHS * section.depth
    if section.seams and section.webs_apart and not member.can_distort:
        return min(length, _BOX_WIDTHS * max(wall.length for wall in section.walls))
    return length


def _brace_at(fixture: Fixture, braces: np.ndarray, spacing: float) -> np.ndarray:
    """Braces on the flanges. Returns a sweep that changes its sign from one bay to the next.

    That is the median bow, with the median twist in the sense that carries the top flange furthest.
    """
    mesh = fixture.mesh
    bearing.require_web(fixture.member.section)
    for z in braces:
        fixture.hold(fixture.nodes_near(fixture.member.section.flange_roots, z), X)
    measured = fixture.member.imperfections.bow
    bow = BOW if measured is None else abs(measured) / spacing
    sweep = "median bow and twist" if measured is None else "measured bow and the median twist"
    fixture.notes.append(f"braces every {spacing:.4g} mm hold the flanges; between them is the {sweep}")
    first = braces[0] if len(braces) else 0.0
    wave = spacing * np.sin(np.pi * (mesh.nodes[:, 2:] - first) / spacing)
    x, y = (mesh.nodes - mesh.nodes[mesh.node_sets["start"]].mean(axis=0))[:, :2].T
    return np.asarray(wave * np.column_stack([bow + TWIST * y, -TWIST * x, 0 * x]))


def _brace_fully(fixture: Fixture, among: np.ndarray) -> None:
    """A section with two webs apart, as a hat or a tube has, does not buckle sideways and needs no braces."""
    section = fixture.member.section
    if section.kind == "angle" and not section.lipped:  # a brace on the leg's free edge would stiffen it
        fixture.hold(fixture.mesh.nodes_near(section.flange_roots[1:], among), X)
        fixture.notes.append("the heel is held sideways, so the angle bends in the plane of its upright leg")
    elif section.webs and not section.webs_apart:
        fixture.hold(fixture.mesh.nodes_near(section.flange_roots, among), X)
        note = "the flanges are held sideways at the webs, which stops lateral buckling but not distortion"
        fixture.notes.append(note)


def _limit_curvature(member: Member, protocol: Protocol) -> float:
    """The Continuous Strength Method stops at 15 yield strains (Gardner 2008, Struct. Build. 161)."""
    strain = max(steel.at(member.strain_rate).fy / steel.E for steel in member.steels)
    return protocol.strain_limit * strain / (member.section.depth / 2)
