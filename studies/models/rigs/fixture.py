"""The parts that rigs are put together from: a welded mesh, clamps, rigid blocks and bearing plates."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analytic.member import Member
from analytic.sections.geometry import GeometryError
from fem.connectors.connector import Connector
from fem.connectors.couplings import Coupling, RigidLinks
from fem.connectors.plate_contact import PlateContact, SideContact
from fem.connectors.sheet_contact import SheetContact
from fem.connectors.ties import Ties
from meshes import Density, Mesh, mesh_member
from meshes.holes import Holes, mesh_with_holes
from studies.models.errors import ModelError
from studies.models.protocol import Protocol
from studies.models.rigs.fasteners import fastener_places, fasteners
from studies.models.rigs.rig import Supports

X, Y, Z, RX, RY, RZ = range(6)
ALL = (X, Y, Z, RX, RY, RZ)

# Penalties, each far stiffer than the sheet that it acts on, and no stiffer than that needs.
# docs/protocol.md gives what ten times as much is worth.
_SHEET_PENALTY = 0.003  # E/t, for each unit of area
_WEB_PENALTY = 0.0003  # the same, and the least, between slender webs
_PLATE_PENALTY = 0.06  # E, for each unit of length along a line of contact
_RIGID_PENALTY = 100.0  # E t, and E t^3 in rotation
_STOP_PENALTY = 1e-3  # E t; a stop carries next to no force
_SEATED = 0.004  # thicknesses: a node this near a plate starts in contact with it
_POINT_SPACING = 0.25  # thicknesses; a corner then rolls from point to point by less than the penalty's give
_MOST_POINTS = 8  # on one side of an element


def hole_places(member: Member, length: float, bearings: Sequence[tuple[float, float]]) -> tuple[Holes, str]:
    """The member's holes on this length of it, and a note on them."""
    holes = member.holes
    assert holes
    try:
        centres = holes.centres(length, bearings)
    except GeometryError as error:
        raise ModelError(str(error)) from None
    count, places = len(centres), " and ".join(f"{z:.4g}" for z in centres)
    if count > 2:
        places = f"{centres[0]:.4g} to {centres[-1]:.4g}"
    kind, size = ("round hole", "") if holes.is_round else ("slot", f" by {holes.along:.4g}")
    note = f"{count} {kind}{'s' if count > 1 else ''} of {holes.depth:.4g}{size} mm in each web"
    note += f", at z = {places} mm, with plain edges and no cold work from punching"
    return Holes(member.gaps, holes.along, centres), note


class Fixture:
    """Meshes a `length` of a member, with its welds and its sheets' contact, and collects a rig's supports.

    The `options` are those of `mesh_member`. A rig adds what it assumes to the `notes`. A `side` is 1 for the
    top and -1 for the underside. Any holes are placed from the `bearings` of a crippling test.
    """

    def __init__(
        self,
        member: Member,
        protocol: Protocol,
        density: Density,
        length: float,
        *,
        bearings: Sequence[tuple[float, float]] = (),
        **options: Any,
    ) -> None:
        welds, note = fastener_places(member, protocol, length)
        self.member, self.protocol = member, protocol
        self.notes: list[str] = []
        self.mesh: Mesh
        if member.holes:
            holes, on_holes = hole_places(member, length, bearings)
            self.mesh = mesh_with_holes(member.section, length, holes, density, welds=welds, **options)
            self.notes.append(on_holes)
            if (lost := len(welds) * len(member.section.seams) - len(self.mesh.welds)) > 0:
                self.notes.append(f"the holes take the place of {lost} of the fasteners")
        else:
            self.mesh = mesh_member(member.section, length, density, welds=welds, **options)
        self._E = max(steel.E for steel in member.steels)
        self._carriers: list[Sequence[float]] = []
        self._holds: list[tuple[np.ndarray, np.ndarray, float]] = []
        self._connectors: list[Connector] = []
        if welds:
            self._connectors.append(fasteners(self.mesh, member, protocol))
            self.notes.append(f"{note}, and between them the sheets bear on each other without friction")
        if len(self.mesh.facing.pairs):
            self._add_sheet_contact()

    def supports(self) -> Supports:
        nodes = np.vstack([self.mesh.nodes, *self._carriers])
        fixed, imposed = np.zeros((len(nodes), 6), bool), np.zeros((len(nodes), 6))
        for held, freedoms, motion in self._holds:
            fixed[np.ix_(held, freedoms)] = True
            imposed[np.ix_(held, freedoms)] += motion
        return Supports(nodes, fixed, imposed, tuple(self._connectors))

    def hold(self, nodes: ArrayLike, *freedoms: int, motion: float = 0.0) -> None:
        """Fix freedoms, or move them by `motion` for each unit of stroke."""
        self._holds.append((np.ravel(nodes).astype(int), np.array(freedoms), motion))

    def nodes_near(self, points: ArrayLike, z: float) -> np.ndarray:
        """The nodes of the section at `z` that are nearest to some (x, y) points."""
        return self.mesh.nodes_near(points, self.mesh.nodes_between(z))

    def block(self, centre: Sequence[float], nodes: np.ndarray) -> int:
        """Make some nodes one rigid body. Returns the node at its `centre`, which carries it."""
        carrier = self._add_carrier(centre)
        self.tie(carrier, nodes)
        return carrier

    def rigid_section(self, z: float, length: float = 0.0) -> int:
        """A `block` of the whole section, over a `length` centred on `z`."""
        return self.block((*self.middle, z), self.mesh.nodes_between(z - length / 2, z + length / 2))

    def tie(self, carrier: int, nodes: np.ndarray) -> None:
        t = self.mesh.node_thickness[nodes]
        stiffness = _RIGID_PENALTY * self._E * t
        self._connectors.append(Ties(_pairs(carrier, nodes), stiffness, stiffness * t**2, at=1.0))

    def end_plate(self, pin: np.ndarray, ring: np.ndarray) -> int:
        """A `block` of a `ring` of nodes round the section, carried at a `pin` that may lie beyond it."""
        carrier, t = self._add_carrier(pin.tolist()), self.mesh.node_thickness[ring]
        stiffness = _RIGID_PENALTY * self._E * t
        self._connectors.append(RigidLinks(_pairs(carrier, ring), stiffness, stiffness * t**2))
        return carrier

    def diaphragm(self, pin: np.ndarray, ring: np.ndarray) -> int:
        """As `end_plate`, but the ring is held only in its plane, and takes its load as a linear stress."""
        count, offsets = len(ring), self.mesh.nodes[ring, :2] - self.centroid(ring)
        x, y = offsets.T / np.abs(offsets).max()
        fields = 1 + np.array([x, y, -x - y])  # each has a resultant, which lets a deck put a spring there
        in_plane = np.eye(3 * count).reshape(count, 3, count, 3)[:, :2].reshape(-1, count, 3)
        axial = (fields @ self._area_shares(ring))[:, :, None] * [0, 0, 1]
        return self._couple(pin.tolist(), ring, np.concatenate([in_plane, axial]))

    def brace(self, ring: np.ndarray, direction: np.ndarray) -> None:
        """Holds a ring's mean twist, and its mean movement in one (x, y) `direction`."""
        centre, shares = self.centroid(ring), self._area_shares(ring).sum(axis=0)
        x, y = (self.mesh.nodes[ring, :2] - centre).T
        twist = np.column_stack([-y, x, 0 * x]) / np.hypot(x, y).max()
        weights = shares[:, None] * np.array([np.tile([*direction, 0], (len(ring), 1)), twist])
        self.hold(self._couple([*centre, self.mesh.nodes[ring[0], 2]], ring, weights), *ALL)

    def knife_edge(self, carrier: int, pin: np.ndarray, axis: tuple[float, float]) -> int:
        """Hinges a carrier to a new one, which is returned, about an (x, y) `axis` through its `pin`."""
        reach = np.ptp(self.mesh.nodes[:, :2], axis=0).max() * np.array([*axis, 0])
        edge = self._add_carrier((pin + reach).tolist())
        stiffness = _RIGID_PENALTY * self._E * self.mesh.thickness.max()
        # Two ball joints on the axis, one on each side of the pin.
        self._connectors.append(Ties([(edge, carrier)] * 2, stiffness, 0.0, at=[0.0, 2.0]))
        return edge

    def centroid(self, ring: np.ndarray) -> np.ndarray:
        return np.asarray(self._area_shares(ring).sum(axis=0) @ self.mesh.nodes[ring, :2])

    def _area_shares(self, ring: np.ndarray) -> np.ndarray:
        """The integrals of N_i N_j over a ring, as shares of its area. They turn stress into forces."""
        cut, place = self.mesh.cut(self.mesh.nodes[ring[0], 2]), np.full(len(self.mesh.nodes), -1)
        place[ring] = np.arange(len(ring))
        ends = place[cut.nodes]
        own, shares = (ends >= 0).all(axis=1), np.zeros((len(ring), len(ring)))
        np.add.at(
            shares, (ends[own, :, None], ends[own, None, :]), cut.areas[own, None, None] * (1 + np.eye(2))
        )
        return np.asarray(shares / shares.sum())

    def _couple(self, centre: Sequence[float], nodes: np.ndarray, weights: np.ndarray) -> int:
        carrier = self._add_carrier(centre)
        stiffness = _RIGID_PENALTY * self._E * self.mesh.thickness.max() / (weights**2).sum(axis=(1, 2))
        self._connectors.append(Coupling(carrier, nodes, weights, stiffness))
        return carrier

    def plate(self, side: int, start: float, end: float, setback: float = 0.0) -> int:
        """A rigid plate, which the nearest third of the depth may touch.

        Returns the node that carries it, which is `setback` behind the middle of its face.
        """
        mesh, reach = self.mesh, self._reach(side)
        nodes = mesh.nodes_between(start, end)
        nodes = nodes[reach.max() - reach[nodes] <= np.ptp(reach) / 3]
        carrier = self._add_carrier((self.middle[0], side * (reach.max() + setback), (start + end) / 2))
        penalty = _PLATE_PENALTY * self.protocol.contact_stiffness_scale * self._E
        contact = PlateContact(
            _pairs(carrier, nodes),
            np.tile([0.0, -side, 0.0], (len(nodes), 1)),
            clearance=mesh.node_thickness[nodes] / 2,
            stiffness=penalty * mesh.tributary_lengths(nodes),
            friction=self.protocol.friction,
            seated=np.isin(nodes, self.seats(side)),
            rolling=self.protocol.plate_contact == "surface",
            setback=setback,
        )
        self._connectors.append(contact)
        if self.protocol.plate_contact == "surface":
            self._add_side_contact(contact)
        return carrier

    def carry_along(self, plate: int, side: int, z: float) -> None:
        """Stops that keep a plate on rollers in its place along the member."""
        nodes = np.repeat(np.intersect1d(self.seats(side), self.mesh.nodes_between(z)), 2)
        normals = np.tile([[0.0, 0, 1], [0, 0, -1]], (len(nodes) // 2, 1))
        t = self.mesh.thickness.min()
        stops = PlateContact(_pairs(plate, nodes), normals, t / 2, _STOP_PENALTY * self._E * t)
        self._connectors.append(stops)

    def seats(self, side: int) -> np.ndarray:
        """The nodes, all along the member, at which the sheet would leave a plate."""
        reach = self._reach(side)
        touching = reach > reach.max() - _SEATED * self.mesh.node_thickness
        leaving = self.mesh.quads[~touching[self.mesh.quads].all(axis=1)]
        seats = np.unique(leaving[touching[leaving]])
        return seats if len(seats) else np.flatnonzero(touching)  # a cover plate lies flat all over

    @property
    def middle(self) -> tuple[float, float]:
        x, y, _ = (self.mesh.nodes.min(axis=0) + self.mesh.nodes.max(axis=0)) / 2
        return x, y

    def _reach(self, side: int) -> np.ndarray:
        """How far the face of the sheet stands towards a side, at each node."""
        return np.asarray(side * self.mesh.nodes[:, 1] + self.mesh.node_thickness / 2)

    def _add_carrier(self, position: Sequence[float]) -> int:
        self._carriers.append(position)
        return len(self.mesh.nodes) + len(self._carriers) - 1

    def _add_side_contact(self, at_nodes: PlateContact) -> None:
        """Points between the nodes that a plate may touch, wherever the sheet does not lie flat on it."""
        carrier, nodes = at_nodes.pairs[0, 0], at_nodes.pairs[:, 1]
        sides, tangents = self.mesh.sides_across(nodes)
        t, chords = self.mesh.node_thickness[sides].min(axis=1), np.linalg.norm(tangents[:, 0], axis=1)
        counts = np.minimum(np.ceil(chords / (_POINT_SPACING * t)), _MOST_POINTS).astype(int)
        counts[np.abs(tangents[:, :, 1]).max(axis=1) < 1e-6 * chords] = 1
        side = np.repeat(np.arange(len(sides)), counts - 1)
        if not len(side):
            return
        along = np.concatenate([np.arange(1, count) / count for count in counts])
        stiffness = np.zeros(len(self.mesh.nodes))
        stiffness[nodes] = at_nodes.stiffness
        contact = SideContact(
            _pairs(carrier, sides[side]),
            along,
            tangents[side],
            np.tile(at_nodes.normals[0], (len(side), 1)),
            clearance=t[side] / 2,
            stiffness=stiffness[sides[side]].mean(axis=1),
            friction=self.protocol.friction,
            setback=at_nodes.setback[0],
        )
        self._connectors.append(contact)

    def _add_sheet_contact(self) -> None:
        facing = self.mesh.facing
        clearance = self.mesh.node_thickness[facing.pairs].mean(axis=1)
        # Back-to-back webs only lean together as they buckle, and chatter if their contact is far stiffer
        # than the bending of one element, about 2 E t^3 / h^4.
        back_to_back = ~facing.curved & (np.abs(facing.normals[:, 0]) > np.abs(facing.normals[:, 1]))
        bending = np.clip(2 * clearance**4 / facing.areas**2, _WEB_PENALTY, _SHEET_PENALTY)
        penalty = np.where(back_to_back, bending, _SHEET_PENALTY) * self.protocol.contact_stiffness_scale
        stiffness = penalty * self._E / clearance * facing.areas
        self._connectors.append(
            SheetContact(facing.pairs, facing.normals, clearance, stiffness, ~facing.curved)
        )


def _pairs(carrier: int, nodes: np.ndarray) -> np.ndarray:
    return np.column_stack([np.full(len(nodes), carrier), nodes])
