"""The parts that rigs are put together from: clamps, rigid blocks, bearing plates and bolts."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from analytic.member import Member
from fem.connectors.connector import Connector
from fem.connectors.plate_contact import PlateContact
from fem.connectors.sheet_contact import SheetContact
from fem.connectors.ties import Ties
from meshes import ShellMesh
from studies.core.protocol import Protocol
from studies.models.rigs.rig import Supports

X, Y, Z, RX, RY, RZ = range(6)
ALL = (X, Y, Z, RX, RY, RZ)

# Penalties, each far stiffer than the sheet that it acts on, and no stiffer than that needs.
_SHEET_PENALTY = 0.003  # E/t, for each unit of area
_PLATE_PENALTY = 0.06  # E, for each unit of length along a line of contact
_RIGID_PENALTY = 100.0  # E t, and E t^3 in rotation


class Fixture:
    """Collects a rig's supports. It starts with the member's welds, and the contact between its sheets."""

    def __init__(self, member: Member, mesh: ShellMesh, protocol: Protocol) -> None:
        self.mesh, self.protocol = mesh, protocol
        self._E = max(steel.E for steel in member.steels)
        self._thickness = mesh.ring.at_points(mesh.ring.thickness)
        self._carriers: list[Sequence[float]] = []
        self._holds: list[tuple[np.ndarray, np.ndarray, float]] = []
        self._connectors: list[Connector] = []
        if len(mesh.welds):
            self._add_welds()
        if len(mesh.ring.facing):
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

    def levels(self, start: float, end: float | None = None) -> np.ndarray:
        """The levels from the one nearest `start` to the one nearest `end`."""
        first, last = (np.abs(self.mesh.levels - z).argmin() for z in (start, start if end is None else end))
        return np.arange(first, last + 1)

    def nodes_near(self, points: ArrayLike, levels: np.ndarray) -> np.ndarray:
        """The nodes at `levels` on the lines nearest to some (x, y) points."""
        offsets = np.reshape(points, (-1, 1, 2)) - self.mesh.ring.points
        return self.mesh.at_levels(np.linalg.norm(offsets, axis=2).argmin(axis=1), levels).ravel()

    def block(
        self, centre: Sequence[float], start: float, end: float, points: np.ndarray | None = None
    ) -> int:
        """Make ring points, by default all, rigid from `start` to `end`. Returns their carrier node."""
        points = np.arange(len(self._thickness)) if points is None else points
        carrier = self._add_carrier(centre)
        self.tie(carrier, self.mesh.at_levels(points, self.levels(start, end)).ravel(), rotations=True)
        return carrier

    def tie(self, carrier: int, nodes: np.ndarray, rotations: bool) -> None:
        t = self._thickness[nodes % len(self._thickness)]
        stiffness = _RIGID_PENALTY * self._E * t
        self._connectors.append(Ties(_pairs(carrier, nodes), stiffness, rotations * stiffness * t**2, at=1.0))

    def plate(self, side: int, start: float, end: float) -> int:
        """A rigid plate on top (1) or underneath (-1). Returns the node at the middle of its face."""
        ring, levels = self.mesh.ring, self.levels(start, end)
        reach = side * ring.points[:, 1] + self._thickness / 2
        gap = reach.max() - reach
        points = np.flatnonzero(gap <= np.ptp(reach) / 3)
        carrier = self._add_carrier((self.middle[0], side * reach.max(), (start + end) / 2))
        widths = np.convolve(np.diff(self.mesh.levels[levels]), [0.5, 0.5])
        stiffness = _PLATE_PENALTY * self.protocol.contact_stiffness_scale * self._E * widths
        nodes = self.mesh.at_levels(points, levels).ravel()
        contact = PlateContact(
            _pairs(carrier, nodes),
            np.tile([0.0, -side, 0.0], (len(nodes), 1)),
            clearance=np.tile(self._thickness[points] / 2, len(levels)),
            stiffness=np.repeat(stiffness, len(points)),
            friction=self.protocol.friction,
            seated=np.tile(np.isin(points, self.seats(side)), len(levels)),
        )
        self._connectors.append(contact)
        return carrier

    def carry_along(self, plate: int, side: int, z: float) -> None:
        """Stops that keep a plate on rollers in its place along the member."""
        nodes = np.repeat(self.mesh.at_levels(self.seats(side), self.levels(z)).ravel(), 2)
        normals = np.tile([[0.0, 0, 1], [0, 0, -1]], (len(nodes) // 2, 1))
        t = self._thickness.min()
        self._connectors.append(PlateContact(_pairs(plate, nodes), normals, t / 2, 1e-3 * self._E * t))

    def seats(self, side: int) -> np.ndarray:
        """The ring points at which the sheet leaves a plate on this side."""
        ring = self.mesh.ring
        reach = side * ring.points[:, 1] + self._thickness / 2
        touching = reach > reach.max() - 0.004 * self._thickness
        leaving = ring.edges[touching[ring.edges].sum(axis=1) == 1]
        return np.unique(leaving[touching[leaving]]) if len(leaving) else np.flatnonzero(touching)

    @property
    def middle(self) -> tuple[float, float]:
        x, y = (self.mesh.ring.points.min(axis=0) + self.mesh.ring.points.max(axis=0)) / 2
        return x, y

    def _add_carrier(self, position: Sequence[float]) -> int:
        self._carriers.append(position)
        return len(self.mesh.nodes) + len(self._carriers) - 1

    def _add_welds(self) -> None:
        """A nugget 5 sqrt(t) mm across (ISO 14373), as a solid cylinder between the mid-surfaces.

        It joins every pair of nodes that it covers. A single pair would grow softer as the mesh grew finer.
        """
        mesh, ring = self.mesh, self.mesh.ring
        t = self._thickness[mesh.welds % len(self._thickness)]
        diameter, height = 5 * np.sqrt(t.min(axis=1)), t.mean(axis=1)
        facing = np.sort(mesh.at_levels(ring.facing[~ring.curved]).reshape(-1, 2), axis=1)
        pairs = np.unique(np.vstack([facing, np.sort(mesh.welds, axis=1)]), axis=0)
        middles = KDTree(mesh.nodes[pairs].mean(axis=1))
        covered = middles.query_ball_point(mesh.nodes[mesh.welds].mean(axis=1), diameter / 2)
        counts = np.array([len(each) for each in covered])
        stiffness = self._E * np.pi * diameter**2 / 4 / height / counts
        springs = np.repeat([stiffness, stiffness * diameter**2 / 16], counts, axis=1)
        self._connectors.append(Ties(pairs[np.concatenate(covered)], *springs))

    def _add_sheet_contact(self) -> None:
        ring, count = self.mesh.ring, len(self.mesh.levels)
        clearance = np.tile(self._thickness[ring.facing].mean(axis=1), count)
        areas = np.outer(self.mesh.level_widths, ring.widths).ravel()
        stiffness = _SHEET_PENALTY * self.protocol.contact_stiffness_scale * self._E / clearance * areas
        normals = np.tile(np.pad(ring.normals, ((0, 0), (0, 1))), (count, 1))
        pairs = self.mesh.at_levels(ring.facing).reshape(-1, 2)
        self._connectors.append(
            SheetContact(pairs, normals, clearance, stiffness, np.tile(~ring.curved, count))
        )


def _pairs(carrier: int, nodes: np.ndarray) -> np.ndarray:
    return np.column_stack([np.full(len(nodes), carrier), nodes])
