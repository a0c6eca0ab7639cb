"""Web crippling between two opposed plates, at an end (ETF) or at mid-length (ITF)."""

from analytic.member import Member
from meshes import Density
from studies.core.protocol import Protocol
from studies.models.errors import ModelError
from studies.models.rigs import bearing
from studies.models.rigs.fixture import RX, RY, RZ, Fixture, X, Y, Z
from studies.models.rigs.outline import depth, web_count
from studies.models.rigs.rig import Rig

_DEPTHS = {"ETF": 3.0, "ITF": 5.0}  # the shortest specimens of AISI S909


def two_flange_rig(member: Member, protocol: Protocol, density: Density) -> Rig:
    n, d, at_end = bearing.bearing_length(member), depth(member.section), member.test == "ETF"
    overhang = (member.overhang or 0.0) * at_end
    length = member.length or overhang + n + _DEPTHS[member.test] * d * protocol.assumed_size_scale
    if overhang + n > length:
        raise ModelError(f"a bearing of {n:g} mm does not fit on a specimen {length:g} mm long")
    centre = overhang + n / 2 if at_end else length / 2
    plates = [bearing.place_bearing(member, protocol, side, centre) for side in (1, -1)]
    ties = _tie_stations(member, length, centre)
    if not (ties or member.fastened or protocol.friction):
        raise ModelError("with no bolts, ties or friction, nothing keeps the specimen between its plates")
    mesh, notes = bearing.mesh_under_bearings(member, protocol, density, length, plates, ties)

    fixture, rocking = Fixture(member, mesh, protocol), at_end and protocol.rocking_plates
    for plate in plates:
        carrier = bearing.add_bearing(fixture, plate)
        fixture.carry_along(carrier, plate.side, centre)
        fixture.hold(carrier, X, Z, RY, RZ, *(() if rocking else (RX,)))
        fixture.hold(carrier, Y, motion=-plate.side / 2)
    for z in ties:
        bearing.tie_flanges(fixture, member, (1, -1), z)

    notes += bearing.bearing_notes(member, protocol, plates[0])
    notes += (
        f"the plates {'rock about their middles' if rocking else 'stay parallel'} (assumed)",
        bearing.ties_note(member, ties),
    )
    if member.length is None:
        notes += (f"the length is assumed: {length:.4g} mm, after AISI S909",)
    return Rig(
        mesh,
        fixture.supports(),
        scale=1 / web_count(member.section),
        stroke=bearing.CRUSH_LIMIT * d,
        notes=notes,
        limit=bearing.crush_limit(member),
        dwell=bearing.dwell(member),
        planes=(0, 1) if at_end else (0, 1, 2),
        bearings=((plates[0].start, plates[0].end),),
    )


def _tie_stations(member: Member, length: float, centre: float) -> list[float]:
    """A pair is joined at its ends and its middle, except where it is loaded."""
    if not member.tied:
        return []
    n = bearing.bearing_length(member)
    inset, clear = min(n / 2, length / 8), n / 2 + depth(member.section) / 4
    return [z for z in (inset, length / 2, length - inset) if abs(z - centre) > clear]
