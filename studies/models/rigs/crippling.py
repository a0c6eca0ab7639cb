"""Web crippling as in AISI S909, under one flange (EOF and IOF) or between two (ETF and ITF)."""

from collections.abc import Sequence

from analytic.member import Member
from analytic.sections.geometry import Section
from analytic.setups import EOF, Bearing, OneFlange, TwoFlange
from meshes import Density
from studies.models.errors import ModelError
from studies.models.protocol import Protocol
from studies.models.rigs import bearing
from studies.models.rigs.bearing import BearingPlate
from studies.models.rigs.fixture import RX, RY, RZ, X, Y, Z
from studies.models.rigs.rig import Rig

_CLEAR_DISTANCE = 1.5  # flat web depths between the edges of opposed bearings: the least in AISI S909
_ETF_DEPTHS, _ITF_DEPTHS = 3.0, 5.0  # the shortest specimens of AISI S909
_CRUSH_LIMIT = 0.3  # of the depth: by then the web has folded onto the plate
_END_FACET, _IOF_FACET, _ITF_FACET = 0.8, 0.4, 0.25  # a corner rolls least at an end, and furthest in ITF


def one_flange_rig(member: Member, protocol: Protocol, density: Density) -> Rig:
    """A short simple beam, crippled at its ends or under its central load."""
    setup, section = member.setup_as(OneFlange), member.section
    n, at_ends = _bearing_length(setup, section), setup.at_end
    flat_depth = sum(web.length for web in section.webs) / section.web_count
    span = setup.span or 2 * (_CLEAR_DISTANCE * flat_depth + n)
    if span <= 2 * n:
        raise ModelError(f"bearings of {n:g} mm leave no clear distance in a span of {span:g} mm")
    end = n / 2 + (setup.overhang or 0.0 if isinstance(setup, EOF) else 0.0)
    length = span + 2 * end
    supports, middle = [end, length - end], length / 2
    quarters = [middle - span / 4, middle + span / 4]
    tested, stiffened = (supports, [middle]) if at_ends else ([middle], supports)
    plates = [BearingPlate(-1 if at_ends else 1, z, n, setup.fastened) for z in tested]
    fixture = bearing.bearing_fixture(
        member,
        protocol,
        density,
        length,
        plates,
        facet=_END_FACET if at_ends else _IOF_FACET,
        stations=[*quarters, *(z + edge for z in stiffened for edge in (-n / 2, 0, n / 2))],
        rolls_on=not at_ends,
        dents=not at_ends,
    )

    rigid = [fixture.rigid_section(z, n) for z in stiffened]
    loose = [bearing.add_plate(fixture, plate) for plate in plates]
    fixture.hold([*rigid, *loose], X, Y, RY, RZ)
    ram = (rigid if at_ends else loose)[0]
    fixture.hold(ram, Z, *(() if at_ends else (RX,)))
    fixture.hold(ram, Y, motion=-1.0)
    # A lone web would twist off its bearings, so such members are tested in facing pairs.
    lone_web = not (section.webs_apart or section.seams or section.junctions)
    ties = quarters if setup.tied or (setup.tied is None and lone_web) else []
    for z in ties:
        bearing.tie_flanges(fixture, (1, -1), z)
    if setup.tied is None and bearing.has_brims(section):
        for z in quarters:
            bearing.tie_flanges(fixture, (-1,), z, clamped=False)
        fixture.notes.append("bars tie the brims at the quarter points (assumed)")

    origin = "as given" if setup.span else "a clear distance of 1.5 h between bearings"
    return Rig(
        fixture.mesh,
        fixture.supports(),
        scale=1 / (len(plates) * section.web_count),
        stroke=_CRUSH_LIMIT * section.depth + span / 50,
        notes=(
            *fixture.notes,
            *bearing.plate_notes(fixture, plates[0]),
            f"a span of {span:.4g} mm ({origin}) on rockers and rollers",
            "the member ends with its bearings or overhangs, and is rigid over the bearings not under test",
            _ties_note(setup, ties),
        ),
        limit=f"{_crush_limit(section)}, plus a fiftieth of the span",
        dwell=_dwell(section),
        planes=(0, 2),
        bearings=tuple(plate.ends for plate in plates),
    )


def two_flange_rig(member: Member, protocol: Protocol, density: Density) -> Rig:
    """A member between two opposed plates, at an end or at mid-length."""
    setup, section = member.setup_as(TwoFlange), member.section
    n, at_end = _bearing_length(setup, section), setup.at_end
    overhang = setup.overhang or 0.0 if at_end else 0.0
    length = setup.length
    if length is None and not at_end and setup.overhang is not None:
        length = n + 2 * setup.overhang
    free_length = (_ETF_DEPTHS if at_end else _ITF_DEPTHS) * section.depth * protocol.assumed_size_scale
    assumed, length = length is None, length or overhang + n + free_length
    if overhang + n > length:
        raise ModelError(f"a bearing of {n:g} mm does not fit on a specimen {length:g} mm long")
    centre = overhang + n / 2 if at_end else length / 2
    # A pair is joined at its ends and its middle, except where it is loaded.
    inset, clear = min(n / 2, length / 8), n / 2 + section.depth / 4
    ties = [z for z in (inset, length / 2, length - inset) if setup.tied and abs(z - centre) > clear]
    if not (ties or setup.fastened or protocol.friction):
        raise ModelError("with no bolts, ties or friction, nothing keeps the specimen between its plates")
    plates = [BearingPlate(side, centre, n, setup.fastened) for side in (1, -1)]
    facet = _END_FACET if at_end else _ITF_FACET
    fixture = bearing.bearing_fixture(
        member, protocol, density, length, plates, facet=facet, stations=ties, rolls_on=not at_end
    )

    rocking = at_end and protocol.rocking_plates
    for plate in plates:
        carrier = bearing.add_plate(fixture, plate)
        fixture.hold(carrier, X, Z, RY, RZ, *(() if rocking else (RX,)))
        fixture.hold(carrier, Y, motion=-plate.side / 2)
    for z in ties:
        bearing.tie_flanges(fixture, (1, -1), z)

    notes = [
        *fixture.notes,
        *bearing.plate_notes(fixture, plates[0]),
        f"the plates {'rock about their middles' if rocking else 'stay parallel'} (assumed)",
        _ties_note(setup, ties),
    ]
    if assumed:
        notes.append(f"the length is assumed: {length:.4g} mm, after AISI S909")
    return Rig(
        fixture.mesh,
        fixture.supports(),
        scale=1 / section.web_count,
        stroke=_CRUSH_LIMIT * section.depth,
        notes=tuple(notes),
        limit=_crush_limit(section),
        dwell=_dwell(section),
        planes=(0, 1) if at_end else (0, 1, 2),
        bearings=(plates[0].ends,),
    )


def _bearing_length(setup: Bearing, section: Section) -> float:
    bearing.require_web(section)
    if setup.bearing is None:
        raise ModelError(f"an {setup.test} test needs a bearing length")
    return setup.bearing


def _ties_note(setup: Bearing, stations: Sequence[float]) -> str:
    origin = " (assumed)" if setup.tied is None else ""
    if not stations:
        return f"the member is tested alone, with no ties to another{origin}"
    places = " and ".join(f"{z:.4g}" for z in stations)
    return f"the member is one of a facing pair, with the flanges tied across at z = {places} mm{origin}"


def _dwell(section: Section) -> float:
    """The stroke for which a first peak must stand: 3 % of the depth, and at least two thicknesses.

    A folded web may carry more once it lies on the plate, but its test has been stopped by then.
    """
    return max(0.03 * section.depth, 2 * max(part.thickness for part in section.parts))


def _crush_limit(section: Section) -> str:
    return f"a stroke of {_CRUSH_LIMIT * section.depth:.3g} mm, {_CRUSH_LIMIT:.0%} of the depth"
