"""The spot welds or screws on a built-up member's seams: where they are, and how stiff."""

import math

import numpy as np
from scipy.spatial import KDTree

from analytic.member import Member
from fem.connectors.ties import Ties
from meshes import Mesh
from studies.models.protocol import Protocol

_MOST_FASTENERS = 100_000  # far past the element limit, which then refuses the member
_SCREW_DIAMETER = 4.8  # mm: a No. 10, the usual size in built-up studs
_SDI_SLIP = 3.0e-3 * 25.4**1.5 / 4.44822  # 3.0 / sqrt(t) thousandths of an inch a kip, in mm and kN


def fastener_places(member: Member, protocol: Protocol, length: float) -> tuple[list[float], str]:
    """Fasteners centred on the length, the end ones about half a pitch from the ends, and a note on them.

    With no spacing they are welds, at the most that AISI S100-16, I1.3, allows in compression:
    1.16 t sqrt(E/fy).
    """
    if not member.section.seams:
        return [], ""
    pitch, origin = member.fastener_spacing, "as given"
    if pitch is None:
        sheets = zip(member.section.parts, member.steels, strict=True)
        pitch = min(1.16 * part.thickness * math.sqrt(steel.E / steel.static.fy) for part, steel in sheets)
        pitch, origin = pitch * protocol.assumed_size_scale, "assumed from AISI S100-16 I1.3"
    count = min(max(round(length / pitch), 1), _MOST_FASTENERS)
    name = "screws" if member.screw_spacing else "welds"
    note = f"{count} {name} on each seam, {pitch:.3g} mm apart ({origin}) and centred on the length"
    if member.screw_spacing:
        slip = screw_flexibility(min(part.thickness for part in member.section.parts), protocol)
        source = "as given" if protocol.screw_flexibility else "the Steel Deck Institute's rule, as recalled"
        note += f"; each slips {slip:.2g} mm/kN ({source}) and is assumed to stretch as much"
    return list(length / 2 + pitch * (np.arange(count) - (count - 1) / 2)), f"{note}; they do not fail"


def screw_flexibility(thickness: float, protocol: Protocol) -> float:
    """The slip of one screw in mm/kN, where the thinner sheet has this `thickness` in mm.

    >>> round(screw_flexibility(1.0, Protocol()), 3)
    0.086
    """
    return protocol.screw_flexibility or _SDI_SLIP / math.sqrt(thickness)


def fasteners(mesh: Mesh, member: Member, protocol: Protocol, slack: float = 0.0) -> Ties:
    """A weld is a solid cylinder between the mid-surfaces, 5 sqrt(t) mm across (ISO 14373). A screw slips.

    Each is shared among the facing nodes that it covers, or misses by less than `slack`. On a single pair
    it would grow softer as the mesh grew finer.
    """
    t = mesh.node_thickness[mesh.welds]
    if member.screw_spacing:
        diameter = np.full(len(t), _SCREW_DIAMETER)
        stiffness = np.array([1000 / screw_flexibility(thinner, protocol) for thinner in t.min(axis=1)])
    else:
        diameter, E = 5 * np.sqrt(t.min(axis=1)), max(steel.E for steel in member.steels)
        stiffness = E * np.pi * diameter**2 / 4 / t.mean(axis=1)
    pairs = np.vstack([mesh.facing.pairs[~mesh.facing.curved], mesh.welds])
    pairs = np.unique(np.sort(pairs, axis=1), axis=0)
    middles = KDTree(mesh.nodes[pairs].mean(axis=1))
    covered = middles.query_ball_point(mesh.nodes[mesh.welds].mean(axis=1), diameter / 2 + slack)
    counts = np.array([len(each) for each in covered])
    stiffness = stiffness / counts
    springs = np.repeat([stiffness, stiffness * diameter**2 / 16], counts, axis=1)
    joined, which = np.unique(np.concatenate(covered), return_inverse=True)  # nuggets may overlap
    return Ties(pairs[joined], np.bincount(which, springs[0]), np.bincount(which, springs[1]))
