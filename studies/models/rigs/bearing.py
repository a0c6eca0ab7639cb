"""What the rigs with bearing plates share: the mesh under a plate, its bolts, and ties between members."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analytic.member import Member
from analytic.sections.geometry import Flat, Point, Section
from meshes import Density, Zone
from studies.models.errors import ModelError
from studies.models.protocol import Protocol
from studies.models.rigs.fixture import RZ, Fixture, X

_ROLLS_ON, _NARROWEST = 11.0, 0.55  # thicknesses: of the web beyond a corner, and of an element there
_SQUARE = np.radians(89)  # a web that is steeper stands square, but for rounding
_BOLT_HEAD = 19.0  # mm across the flats of a half-inch bolt, the usual size in these tests
_BOLT_ROOM = 0.6  # of a narrow flange or plate: a head must leave room for a spanner


@dataclass(frozen=True)
class BearingPlate:
    """A plate `length` long at the z of its `centre`, on top (`side` 1) or underneath (-1).

    `fastened` is as the set-up gives it. If it rocks, its pivot is `setback` behind its face.
    """

    side: int
    centre: float
    length: float
    fastened: bool | None
    setback: float = 0.0

    @property
    def ends(self) -> tuple[float, float]:
        return self.centre - self.length / 2, self.centre + self.length / 2

    def bolts(self, section: Section, protocol: Protocol) -> list[tuple[Flat, float]]:
        """Each flat that a bolt clamps in its middle, with the size of the square under the head."""
        flats = section.bearing_flats(self.side) if self.fastened else []
        if self.fastened and not flats:
            face = "top" if self.side > 0 else "underside"
            raise ModelError(f"the section has no flat {face} to bolt a plate to")
        return [(flat, _bolt_head(min(flat.length, self.length), protocol)) for flat in flats]


def require_web(section: Section) -> None:
    if not section.web_count:
        raise ModelError("the section has no web to carry the load")


def bearing_fixture(
    member: Member,
    protocol: Protocol,
    density: Density,
    length: float,
    plates: Sequence[BearingPlate],
    *,
    facet: float,
    stations: Sequence[float] = (),
    zones: Sequence[Zone] = (),
    rolls_on: bool = False,
    dents: bool = False,
    stressed: tuple[float, float] | None = None,
) -> Fixture:
    """A fixture whose mesh grows coarser away from each plate, with nodes at the edges of plates and bolts.

    A corner of facets rolls on a plate in jolts, which can pass for a peak. So the further it rolls, the
    smaller must be `facet`, as in `Density`. With `rolls_on`, the hinge rolls past the corner into the web.
    With `dents`, the member sags until the plate's edges take the load. `stressed` is as in `mesh_member`.
    """
    section = member.section
    if plates and section.kind == "angle":
        raise ModelError(
            "an angle has no top flange for a bearing plate, and would roll over between two: "
            "test it as a stub, a column, or a beam with no bearing"
        )
    if plates:
        density = density.for_bearings(tuple({plate.side for plate in plates}), facet)
    size, reach = density.size(section), section.depth / 2
    stations, zones, marks = list(stations), list(zones), []
    for plate in plates:
        start, end = plate.ends
        near = min(size, max(plate.length / density.across_narrow, size / 4))
        zones += [Zone(start, end, near), Zone(start - reach, end + reach, size)]
        if dents:
            zones += [Zone(edge, edge, near / 3) for edge in plate.ends]
        stations += [start, plate.centre, end]
        for flat, head in plate.bolts(section, protocol):
            stations += [plate.centre - head / 2, plate.centre + head / 2]
            marks += [flat.point(0.5 + sign * head / flat.length / 2) for sign in (-1, 1)]
    if rolls_on:
        marks += _rolling_marks(section, density)
    stations, longest = list(np.clip(stations, 0, length)), max(3 * size, reach)
    tested = sorted({plate.ends for plate in plates}) if member.setup.action is None else []
    options = {"stations": stations, "marks": marks, "zones": zones, "longest": longest}
    return Fixture(member, protocol, density, length, bearings=tested, stressed=stressed, **options)


def add_plate(fixture: Fixture, plate: BearingPlate) -> int:
    """The plate, its bolts and its stops. Returns the node that carries it."""
    mesh, carrier = fixture.mesh, fixture.plate(plate.side, *plate.ends, plate.setback)
    for flat, head in plate.bolts(fixture.member.section, fixture.protocol):
        nodes = mesh.nodes_between(plate.centre - head / 2, plate.centre + head / 2)
        distance = np.linalg.norm(mesh.nodes[nodes, :2] - flat.point(0.5), axis=1)
        level = np.abs(mesh.nodes[nodes, 1] - flat.start[1]) < 1e-6 * flat.length
        fixture.tie(carrier, nodes[level & (distance <= max(0.501 * head, 1.001 * distance.min()))])
    fixture.carry_along(carrier, plate.side, plate.centre)
    return carrier


def plate_notes(fixture: Fixture, plate: BearingPlate) -> list[str]:
    plates = (
        f"bearing plates are rigid and wide, with lift-off and a friction of {fixture.protocol.friction:g}"
    )
    if plate.setback:
        plates += f", and pivot {plate.setback:.3g} mm behind their faces (assumed)"
    if bolts := plate.bolts(fixture.member.section, fixture.protocol):
        square = f"a square of {bolts[0][1]:.3g} mm (assumed)"
        return [plates, f"one bolt in the middle of each flange clamps {square}"]
    return [f"{plates}; the flanges are not fastened{' (assumed)' if plate.fastened is None else ''}"]


def tie_flanges(fixture: Fixture, sides: Sequence[int], z: float, clamped: bool = True) -> None:
    """A stiff strip bolted across to the opposite flange, as that flange's mirror image would hold it."""
    for side in sides:
        flats = fixture.member.section.bearing_flats(side)
        points = [flat.point(0.5) for flat in flats] or fixture.mesh.nodes[fixture.seats(side), :2]
        fixture.hold(fixture.nodes_near(points, z), X)
        for flat in flats if clamped else ():
            reach = _bolt_head(flat.length, fixture.protocol) / flat.length / 2
            head = np.linspace(flat.point(0.5 - reach), flat.point(0.5 + reach), 33)
            fixture.hold(fixture.nodes_near(head, z), RZ)


def has_brims(section: Section) -> bool:
    """Whether it is one open sheet that stands on a flange at each side, as a hat does."""
    if len(section.parts) > 1 or section.parts[0].closed or not section.webs_apart:
        return False
    walls = [wall for wall in section.walls if wall.role != "lip"]
    middle = section.face(-1) + section.depth / 2
    return all(wall.role == "flange" and wall.start[1] < middle for wall in (walls[0], walls[-1]))


def spreads(section: Section) -> bool:
    """Whether it is a deck, or a hat on sloping webs. Both flatten under a bearing unless strapped."""
    sloping = any(web.slope < _SQUARE for web in section.webs)
    return has_brims(section) and (sloping or section.web_count > 2)


def _bolt_head(room: float, protocol: Protocol) -> float:
    return min(_BOLT_HEAD * protocol.assumed_size_scale, _BOLT_ROOM * room)


def _rolling_marks(section: Section, density: Density) -> list[Point]:
    """Points that carry a corner's fine elements on into the web, where coarse ones would stop the hinge."""
    t = min(part.thickness for part in section.parts)
    width = t * max(density.facet * density.stockiest, _NARROWEST)
    places = np.cumsum([*[width] * round(_ROLLS_ON * t / width), *(width * 1.6 ** np.arange(1, 5))])
    middle, marks = (section.face(1) + section.face(-1)) / 2, []
    for web in section.webs:
        shares = places[places < 0.4 * web.length] / web.length
        for end, along in ((web.start, shares), (web.end, 1 - shares)):
            if any(side * (end[1] - middle) > section.depth / 8 for side in density.rolling):
                marks += [web.point(share) for share in along]
    return marks
