"""Web crippling as in AISI S909, under one flange (EOF and IOF) or between two (ETF and ITF)."""

from collections.abc import Sequence

import numpy as np

from analytic.member import Member
from analytic.peaks import GradedPeak
from analytic.sections.geometry import Section
from analytic.setups import EOF, Bearing, OneFlange, TwoFlange
from meshes import Density
from studies.models.errors import ModelError
from studies.models.protocol import Protocol
from studies.models.rigs import bearing
from studies.models.rigs.bearing import BearingPlate
from studies.models.rigs.fixture import RX, RY, RZ, Fixture, X, Y, Z
from studies.models.rigs.rig import Rig

_CLEAR_DISTANCE = 1.5  # flat web depths between the edges of opposed bearings: the least in AISI S909
_ETF_DEPTHS, _ITF_DEPTHS = 3.0, 5.0  # the shortest specimens of AISI S909
_LONGEST_BLOCK = 100.0  # mm, of a bearing not under test. Young and Hancock's lengths imply 90 mm
# Depths of whole web beyond a hole, in an assumed length. A depth from the end is what AISI S100-16, G6 asks.
_BESIDE_END, _BESIDE_BLOCK = 1.0, 0.25
_STRAP_DISTANCE = 0.5  # depths from the edge of a bearing: assumed. docs/rigs.md gives its worth
_END_FACET, _IOF_FACET, _ITF_FACET = 0.8, 0.4, 0.25  # a corner rolls least at an end, and furthest in ITF


def one_flange_rig(member: Member, protocol: Protocol, density: Density) -> Rig:
    """A short simple beam, crippled at its ends or under its central load."""
    setup, section = member.setup_as(OneFlange), member.section
    n, at_ends = _bearing_length(setup, section), setup.at_end
    overhang = setup.overhang or 0.0 if isinstance(setup, EOF) else 0.0
    span, block, origin = _span(setup, section, n, overhang, _past_hole(member, n, _BESIDE_BLOCK))
    if span <= n + block:
        raise ModelError(f"bearings of {n:g} mm leave no clear distance in a span of {span:g} mm")
    end = (n if at_ends else block) / 2 + overhang
    length = span + 2 * end
    supports, middle = [end, length - end], length / 2
    quarters = [middle - span / 4, middle + span / 4]
    beside = [end + n / 2 + section.depth * _STRAP_DISTANCE] if at_ends else [quarters[0]]
    straps = sorted({*beside, *(length - z for z in beside)}) if _strapped(setup, section) else []
    tested, stiffened = (supports, [middle]) if at_ends else ([middle], supports)
    setback = min(protocol.rocker_setback, n) if at_ends else 0.0
    plates = [BearingPlate(-1 if at_ends else 1, z, n, setup.fastened, setback) for z in tested]
    fixture = bearing.bearing_fixture(
        member,
        protocol,
        density,
        length,
        plates,
        facet=_END_FACET if at_ends else _IOF_FACET,
        stations=[*quarters, *straps, *(z + edge for z in stiffened for edge in (-block / 2, 0, block / 2))],
        rolls_on=not at_ends,
        dents=not at_ends,
    )

    rigid = [fixture.rigid_section(z, block) for z in stiffened]
    loose = [bearing.add_plate(fixture, plate) for plate in plates]
    fixture.hold([*rigid, *loose], X, Y, RY, RZ)
    ram = (rigid if at_ends else loose)[0]
    fixture.hold(ram, Z, *(() if at_ends else (RX,)))
    fixture.hold(ram, Y, motion=-1.0)
    # A lone web would twist off its bearings, so such members are tested in facing pairs.
    lone_web = not (section.webs_apart or section.seams or section.junctions)
    ties = quarters if _paired(setup, section) or (setup.tied is None and lone_web) else []
    for z in ties:
        bearing.tie_flanges(fixture, (1, -1), z, _clamped(setup, protocol))
    if _strapped(setup, section):
        _strap(fixture, setup, straps)
    elif setup.tied is None and bearing.has_brims(section):
        for z in quarters:
            bearing.tie_flanges(fixture, (-1,), z, clamped=False)
        fixture.notes.append("bars tie the brims at the quarter points (assumed)")

    return Rig(
        fixture.mesh,
        fixture.supports(),
        scale=1 / (len(plates) * section.web_count),
        stroke=protocol.crippling_stroke * section.depth + span / 50,
        notes=(
            *fixture.notes,
            *bearing.plate_notes(fixture, plates[0]),
            f"a span of {span:.4g} mm ({origin}) on rockers and rollers",
            "the member ends with its bearings or overhangs, and is rigid over the bearings not under test",
            _ties_note(setup, protocol, ties),
        ),
        limit=f"{_crush_limit(section, protocol)}, plus a fiftieth of the span",
        dwell=_dwell(section),
        graded=_graded(section, protocol),
        imperfection_share=_seated(fixture, plates),
        planes=(0, 2),
        bearings=tuple(plate.ends for plate in plates),
        assumed={"span": span} if member.holes and setup.length is None else {},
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
    free_length = max(free_length, (1 if at_end else 2) * _past_hole(member, n, _BESIDE_END))
    assumed, length = length is None, length or overhang + n + free_length
    if overhang + n > length:
        raise ModelError(f"a bearing of {n:g} mm does not fit on a specimen {length:g} mm long")
    centre = overhang + n / 2 if at_end else length / 2
    # A pair is joined at its ends and its middle, except where it is loaded.
    inset, clear = min(n / 2, length / 8), n / 2 + section.depth / 4
    ties = [
        z for z in (inset, length / 2, length - inset) if _paired(setup, section) and abs(z - centre) > clear
    ]
    beside = (centre + way * (n / 2 + _STRAP_DISTANCE * section.depth) for way in (-1, 1))
    straps = [z for z in beside if 0 < z < length and _strapped(setup, section)]
    if not (ties or setup.fastened or protocol.friction):
        raise ModelError("with no bolts, ties or friction, nothing keeps the specimen between its plates")
    rocking = at_end and protocol.rocking_plates
    setback = min(protocol.rocker_setback, n) if rocking else 0.0
    plates = [BearingPlate(side, centre, n, setup.fastened, setback) for side in (1, -1)]
    facet = _END_FACET if at_end else _ITF_FACET
    reach = (n + section.depth) / 2  # opposed plates bend nothing, so their load spreads little further
    fixture = bearing.bearing_fixture(
        member,
        protocol,
        density,
        length,
        plates,
        facet=facet,
        stations=[*ties, *straps],
        rolls_on=not at_end,
        stressed=(max(centre - reach, 0), min(centre + reach, length)),
    )

    for plate in plates:
        carrier = bearing.add_plate(fixture, plate)
        fixture.hold(carrier, X, Z, RY, RZ, *(() if rocking else (RX,)))
        fixture.hold(carrier, Y, motion=-plate.side / 2)
    for z in ties:
        bearing.tie_flanges(fixture, (1, -1), z, _clamped(setup, protocol))
    _strap(fixture, setup, straps)

    notes = [
        *fixture.notes,
        *bearing.plate_notes(fixture, plates[0]),
        f"the plates {'rock about their middles' if rocking else 'stay parallel'} (assumed)",
        _ties_note(setup, protocol, ties),
    ]
    if assumed:
        notes.append(f"the length is assumed: {length:.4g} mm, after AISI S909")
    return Rig(
        fixture.mesh,
        fixture.supports(),
        scale=1 / section.web_count,
        stroke=protocol.crippling_stroke * section.depth,
        notes=tuple(notes),
        limit=_crush_limit(section, protocol),
        dwell=_dwell(section),
        graded=_graded(section, protocol),
        imperfection_share=_seated(fixture, plates),
        planes=(0, 1) if at_end else (0, 1, 2),
        bearings=(plates[0].ends,),
        only_cripples=True,
        assumed={"length": length} if member.holes and assumed else {},
    )


def _span(
    setup: OneFlange, section: Section, n: float, overhang: float, least: float
) -> tuple[float, float, str]:
    """The span, the length of each bearing that is not under test, and where they come from.

    Those bearings are as long as the tested one, `n`. But of a given length they take what is left beyond the
    least clear distances, within reason: a tester makes them long, so that the member fails elsewhere.
    An assumed span leaves the `least` clear distance that a hole needs.
    """
    if setup.span is not None:
        return setup.span, n, "as given"
    if setup.length is None:
        flat_depth = sum(web.length for web in section.webs) / section.web_count
        if least > _CLEAR_DISTANCE * flat_depth:
            return 2 * (least + n), n, "a clear distance that holds the hole"
        return 2 * (_CLEAR_DISTANCE * flat_depth + n), n, "a clear distance of 1.5 h between bearings"
    between = setup.length - 2 * overhang
    left = between - 2 * _CLEAR_DISTANCE * section.depth
    block = max(n, min(left - 2 * n if setup.at_end else (left - n) / 2, _LONGEST_BLOCK))
    origin = f"from the length, with bearings not under test assumed {block:.3g} mm long"
    return between - (n if setup.at_end else block), block, origin


def _past_hole(member: Member, n: float, depths: float) -> float:
    """The length from the edge of a bearing to so many `depths` beyond its hole, if it has one."""
    return member.holes.beyond(n) + depths * member.section.depth if member.holes else 0.0


def _bearing_length(setup: Bearing, section: Section) -> float:
    bearing.require_web(section)
    if setup.bearing is None:
        raise ModelError(f"an {setup.test} test needs a bearing length")
    return setup.bearing


def _paired(setup: Bearing, section: Section) -> bool:
    return bool(setup.tied) and not bearing.spreads(section)


def _strapped(setup: Bearing, section: Section) -> bool:
    return setup.tied is not False and bearing.spreads(section)


def _strap(fixture: Fixture, setup: Bearing, stations: Sequence[float]) -> None:
    """Straps across the underside, screwed to each flange there, as the next sheets hold a deck in a roof."""
    for z in stations:
        bearing.tie_flanges(fixture, (-1,), z, clamped=False)
    if stations:
        places = " and ".join(f"{z:.4g}" for z in stations)
        origin = "assumed; tied = no removes them" if setup.tied is None else "their places are assumed"
        fixture.notes.append(f"straps keep the bottom flanges from spreading at z = {places} mm ({origin})")


def _ties_note(setup: Bearing, protocol: Protocol, stations: Sequence[float]) -> str:
    origin = " (assumed)" if setup.tied is None else ""
    if not stations:
        return f"the member is tested alone, with no ties to another{origin}"
    places = " and ".join(f"{z:.4g}" for z in stations)
    note = f"the member is one of a facing pair, with the flanges tied across at z = {places} mm{origin}"
    return note if _clamped(setup, protocol) else f"{note}, where they may still turn"


def _dwell(section: Section) -> float:
    """The stroke for which a first peak must stand: 3 % of the depth, and at least two thicknesses.

    A folded web may carry more once it lies on the plate, but its test has been stopped by then.
    """
    return max(0.03 * section.depth, 2 * max(part.thickness for part in section.parts))


def _graded(section: Section, protocol: Protocol) -> GradedPeak | None:
    return (
        GradedPeak(protocol.crippling_fall, _dwell(section)) if protocol.crippling_peak == "graded" else None
    )


def _clamped(setup: Bearing, protocol: Protocol) -> bool:
    """A fastened pair is tied by more bolted plates, and a loose one by the light angles of AISI S909."""
    return bool(setup.fastened) or protocol.clamping_ties == "always"


def _crush_limit(section: Section, protocol: Protocol) -> str:
    share = protocol.crippling_stroke
    return f"a stroke of {share * section.depth:.3g} mm, {share:.0%} of the depth"


def _seated(fixture: Fixture, plates: Sequence[BearingPlate]) -> np.ndarray | float:
    """An imperfection leaves the flanges flat on the plates, as bedding a specimen in does.

    A gap would leave a loose specimen or a rocking plate with nothing to hold it in the first steps.
    """
    if fixture.protocol.plate_contact == "nodes":
        return 1.0
    z, share = fixture.mesh.nodes[:, 2], np.ones_like(fixture.mesh.nodes)
    beyond = np.min([np.abs(z - plate.centre) - plate.length / 2 for plate in plates], axis=0)
    share[:, Y] = np.clip(2 * beyond / fixture.member.section.depth, 0, 1)
    return share
