"""Web crippling between two opposed plates, at an end (ETF) or at mid-length (ITF).

A single-web section stands for one of a facing pair, which is how such sections are tested.
"""

from analytic.member import Member
from meshes import Density
from studies.modelling.errors import ModelError
from studies.modelling.protocol import Protocol
from studies.modelling.rigs import bearing
from studies.modelling.rigs.fixture import ALL, Fixture, Y, Z
from studies.modelling.rigs.outline import depth, web_count
from studies.modelling.rigs.rig import Rig

_DEPTHS = {"ETF": 3.0, "ITF": 5.0}  # the shortest specimens of AISI S909


def two_flange_rig(member: Member, protocol: Protocol, density: Density) -> Rig:
    n, d, at_end = bearing.bearing_length(member), depth(member.section), member.test == "ETF"
    overhang = (member.overhang or 0.0) * at_end
    length = member.length or overhang + n + _DEPTHS[member.test] * d * protocol.assumed_size_scale
    if overhang + n > length:
        raise ModelError(f"a bearing of {n:g} mm does not fit on a specimen {length:g} mm long")
    centre = overhang + n / 2 if at_end else length / 2
    plates = [bearing.place_bearing(member, protocol, side, centre) for side in (1, -1)]
    # The pair is also joined where the other test would load it, by plates of the same size.
    inset = min(n / 2, length / 8)
    ties = [length / 2, length - inset] if at_end else [inset, length - inset]
    ties = [z for z in ties if abs(z - centre) > n / 2 + d / 4]
    mesh, notes = bearing.mesh_under_bearings(member, protocol, density, length, plates, ties)

    fixture = Fixture(member, mesh, protocol)
    for plate in plates:
        carrier = bearing.add_bearing(fixture, plate)
        fixture.hold(carrier, *ALL)
        fixture.hold(carrier, Y, motion=-plate.side / 2)
    for z in ties or [length]:
        bearing.tie_flanges(fixture, member, (1, -1), z)
    anchor = fixture.nodes_near(fixture.middle, fixture.levels(length if at_end else centre))
    fixture.hold(anchor, Z)

    notes += bearing.bearing_notes(member, protocol, plates[0])
    notes += ("the plates stay parallel, and the flanges are tied across at " + _listed(ties or [length]),)
    if member.length is None:
        notes += (f"the length is assumed: {length:.4g} mm, after AISI S909",)
    return Rig(
        mesh,
        fixture.supports(),
        scale=1 / web_count(member.section),
        stroke=bearing.CRUSH_LIMIT * d,
        notes=notes,
        limit=bearing.crush_limit(member),
        planes=(0, 1) if at_end else (0, 1, 2),
        bearings=((plates[0].start, plates[0].end),),
    )


def _listed(stations: list[float]) -> str:
    return "z = " + " and ".join(f"{z:.4g}" for z in stations) + " mm"
