"""Web crippling of a short simple beam, at its ends (EOF) or under its central load (IOF): AISI S909."""

from analytic.member import Member
from meshes import Density
from studies.core.protocol import Protocol
from studies.models.errors import ModelError
from studies.models.rigs import bearing
from studies.models.rigs.fixture import RX, RY, RZ, Fixture, X, Y, Z
from studies.models.rigs.outline import SELF_BRACED, depth, web_count, webs
from studies.models.rigs.rig import Rig

_CLEAR_DISTANCE = 1.5  # flat web depths, between the edges of opposed bearings


def one_flange_rig(member: Member, protocol: Protocol, density: Density) -> Rig:
    section, n, at_ends = member.section, bearing.bearing_length(member), member.test == "EOF"
    flat_depth = sum(web.length for web in webs(section)) / web_count(section)
    span = member.span or 2 * (_CLEAR_DISTANCE * flat_depth + n)
    if span <= 2 * n:
        raise ModelError(f"bearings of {n:g} mm leave no clear distance in a span of {span:g} mm")
    end = n / 2 + (member.overhang or 0.0) * at_ends
    length = span + 2 * end
    supports, middle = [end, length - end], length / 2
    quarters = [middle - span / 4, middle + span / 4]
    paired = section.kind not in (*SELF_BRACED, "i") if member.tied is None else member.tied
    ties = quarters if paired else []
    tested, stiffened = (supports, [middle]) if at_ends else ([middle], supports)
    plates = [bearing.place_bearing(member, protocol, -1 if at_ends else 1, z) for z in tested]
    stations = [*quarters, *(z + edge for z in stiffened for edge in (-n / 2, 0, n / 2))]
    mesh, notes = bearing.mesh_under_bearings(member, protocol, density, length, plates, stations)

    fixture = Fixture(member, mesh, protocol)
    rigid = [fixture.block((*fixture.middle, z), z - n / 2, z + n / 2) for z in stiffened]
    loose = [bearing.add_bearing(fixture, plate) for plate in plates]
    fixture.hold([*rigid, *loose], X, Y, RY, RZ)
    ram = (rigid if at_ends else loose)[0]
    fixture.hold(ram, Z, *(() if at_ends else (RX,)))
    fixture.hold(ram, Y, motion=-1.0)
    if at_ends:
        for carrier, plate in zip(loose, plates, strict=True):
            fixture.carry_along(carrier, plate.side, plate.centre)
    else:
        fixture.carry_along(ram, 1, middle)
    for z in ties:
        bearing.tie_flanges(fixture, member, (1, -1), z)
    if section.kind == "hat" and member.tied is None:
        for z in quarters:
            bearing.tie_flanges(fixture, member, (-1,), z, clamped=False)
        notes += ("bars tie the brims at the quarter points (assumed)",)

    origin = "as given" if member.span else "a clear distance of 1.5 h between bearings"
    notes += bearing.bearing_notes(member, protocol, plates[0])
    notes += (
        f"a span of {span:.4g} mm ({origin}) on rockers and rollers",
        "the member ends with its bearings or overhangs, and is rigid over the bearings not under test",
        bearing.ties_note(member, ties),
    )
    return Rig(
        mesh,
        fixture.supports(),
        scale=1 / (len(plates) * web_count(section)),
        stroke=bearing.CRUSH_LIMIT * depth(section) + span / 50,
        notes=notes,
        limit=f"{bearing.crush_limit(member)}, plus a fiftieth of the span",
        dwell=bearing.dwell(member),
        planes=(0, 2),
        bearings=tuple((plate.start, plate.end) for plate in plates),
    )
