"""What the rigs with bearing plates share: the mesh under a plate, its bolts, and ties between members."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analytic.member import Member
from analytic.sections.geometry import Flat, Point, Section
from meshes import Density, ShellMesh, Zone, mesh_member
from studies.core.protocol import Protocol
from studies.models.errors import ModelError
from studies.models.rigs.fixture import RZ, Fixture, X
from studies.models.rigs.outline import bearing_flats, depth, face, place_welds, webs

CRUSH_LIMIT = 0.3  # of the depth
# A corner of facets rolls on a plate in jolts, which can pass for a peak. It rolls furthest in ITF.
_FACETS = {"ITF": 0.25, "IOF": 0.4, "bending": 0.4, "ETF": 0.8, "EOF": 0.8}
_ROLLS_ON, _NARROWEST = 11.0, 0.55  # thicknesses: of the web beyond a corner, and of an element there
_BOLT_HEAD = 19.0  # mm across the flats of a half-inch bolt, the usual size in these tests


@dataclass(frozen=True)
class Bearing:
    """A plate from `start` to `end` along the member, on top (`side` 1) or underneath (-1).

    `heads` are the squares that bolts clamp, one in the middle of each flat under the plate, as (flat, size).
    """

    side: int
    start: float
    end: float
    heads: tuple[tuple[Flat, float], ...]

    @property
    def centre(self) -> float:
        return (self.start + self.end) / 2


def place_bearing(member: Member, protocol: Protocol, side: int, centre: float) -> Bearing:
    length = bearing_length(member)
    flats = bearing_flats(member.section, side) if member.fastened else []
    if member.fastened and not flats:
        raise ModelError(f"the section has no flat {'top' if side > 0 else 'underside'} to bolt a plate to")
    heads = [(flat, _bolt_head(min(flat.length, length), protocol)) for flat in flats]
    return Bearing(side, centre - length / 2, centre + length / 2, tuple(heads))


def _bolt_head(room: float, protocol: Protocol) -> float:
    return min(_BOLT_HEAD * protocol.assumed_size_scale, 0.6 * room)


def bearing_length(member: Member) -> float:
    if member.bearing is None:
        raise ModelError(f"an {member.test} test needs a bearing length")
    return member.bearing


def mesh_under_bearings(
    member: Member,
    protocol: Protocol,
    density: Density,
    length: float,
    bearings: Sequence[Bearing],
    stations: Sequence[float] = (),
    zones: Sequence[Zone] = (),
) -> tuple[ShellMesh, tuple[str, ...]]:
    """A mesh that grows coarser away from each plate, with nodes at the edges of plates and bolt heads."""
    section = member.section
    if bearings:
        density = density.for_bearings(tuple({bearing.side for bearing in bearings}), _FACETS[member.test])
    size, reach = density.size(section), depth(section) / 2
    stations, zones, marks = list(stations), list(zones), []
    for bearing in bearings:
        near = min(size, max((bearing.end - bearing.start) / density.across_narrow, size / 4))
        zones += [
            Zone(bearing.start, bearing.end, near),
            Zone(bearing.start - reach, bearing.end + reach, size),
        ]
        if member.test == "IOF":  # as the beam sags, the plate's edges take the load and dent the web
            zones += [Zone(edge, edge, near / 3) for edge in (bearing.start, bearing.end)]
        stations += [bearing.start, bearing.centre, bearing.end]
        for flat, head in bearing.heads:
            stations += [bearing.centre - head / 2, bearing.centre + head / 2]
            marks += [flat.point(0.5 + sign * head / flat.length / 2) for sign in (-1, 1)]
    if member.test in ("ITF", "IOF"):
        marks += _rolling_marks(section, density)
    welds, notes = place_welds(member, length, protocol)
    stations = list(np.clip(stations, 0, length))
    mesh = mesh_member(
        section,
        length,
        density,
        welds=welds,
        stations=stations,
        marks=marks,
        zones=zones,
        longest=max(3 * size, reach),
    )
    return mesh, notes


def _rolling_marks(section: Section, density: Density) -> list[Point]:
    """Points that carry a corner's fine elements on into the web.

    Under an interior plate the hinge rolls on past the corner. A coarse web would stop it, in a false peak.
    """
    t = min(part.thickness for part in section.parts)
    width = t * max(density.facet * density.stockiest, _NARROWEST)
    places = np.cumsum([*[width] * round(_ROLLS_ON * t / width), *(width * 1.6 ** np.arange(1, 5))])
    middle, marks = (face(section, 1) + face(section, -1)) / 2, []
    for web in webs(section):
        shares = places[places < 0.4 * web.length] / web.length
        for end, along in ((web.start, shares), (web.end, 1 - shares)):
            if any(side * (end[1] - middle) > depth(section) / 8 for side in density.rolling):
                marks += [web.point(share) for share in along]
    return marks


def add_bearing(fixture: Fixture, bearing: Bearing) -> int:
    """The plate and its bolts. Returns the node that carries the plate."""
    plate = fixture.plate(bearing.side, bearing.start, bearing.end)
    for flat, head in bearing.heads:
        distance = np.linalg.norm(fixture.mesh.ring.points - flat.point(0.5), axis=1)
        level = np.abs(fixture.mesh.ring.points[:, 1] - flat.start[1]) < 1e-6 * flat.length
        points = np.flatnonzero(level & (distance <= max(0.501 * head, 1.001 * distance.min())))
        levels = fixture.levels(bearing.centre - head / 2, bearing.centre + head / 2)
        fixture.tie(plate, fixture.mesh.at_levels(points, levels).ravel(), rotations=True)
    return plate


def tie_flanges(
    fixture: Fixture, member: Member, sides: Sequence[int], z: float, clamped: bool = True
) -> None:
    """A stiff strip bolted across to the opposite flange, as that flange's mirror image would hold it."""
    for side in sides:
        flats, levels = bearing_flats(member.section, side), fixture.levels(z)
        points = [flat.point(0.5) for flat in flats] or fixture.mesh.ring.points[fixture.seats(side)]
        fixture.hold(fixture.nodes_near(points, levels), X)
        for flat in flats if clamped else ():
            reach = _bolt_head(flat.length, fixture.protocol) / flat.length / 2
            head = np.linspace(flat.point(0.5 - reach), flat.point(0.5 + reach), 33)
            fixture.hold(fixture.nodes_near(head, levels), RZ)


def bearing_notes(member: Member, protocol: Protocol, bearing: Bearing) -> tuple[str, ...]:
    plates = f"bearing plates are rigid and wide, with lift-off and a friction of {protocol.friction:g}"
    if not bearing.heads:
        return (f"{plates}; the flanges are not fastened{'' if member.fastened is False else ' (assumed)'}",)
    return (
        plates,
        f"one bolt in the middle of each flange clamps a square of {bearing.heads[0][1]:.3g} mm (assumed)",
    )


def ties_note(member: Member, stations: Sequence[float]) -> str:
    origin = " (assumed)" * (member.tied is None)
    if not stations:
        return f"the member is tested alone, with no ties to another{origin}"
    places = " and ".join(f"{z:.4g}" for z in stations)
    return f"the member is one of a facing pair, with the flanges tied across at z = {places} mm{origin}"


def dwell(member: Member) -> float:
    """The stroke for which a first peak must stand: 3 % of the depth, and at least two thicknesses.

    A folded web may carry more once it lies on the plate, but its test has been stopped by then.
    """
    return max(0.03 * depth(member.section), 2 * max(part.thickness for part in member.section.parts))


def crush_limit(member: Member) -> str:
    return f"a stroke of {CRUSH_LIMIT * depth(member.section):.3g} mm, {CRUSH_LIMIT:.0%} of the depth"
