"""A flat rigid plate that presses on a shell, with lift-off and Coulomb friction."""

import numpy as np
from numpy.typing import ArrayLike

from fem.connectors.compiled import CompiledConnector, table
from fem.connectors.connector import RA, XA, XB, Assembler, Ends, dot, skew
from fem.errors import InvalidModel
from fem.kernels.connectors import PLATE_HISTORY, add_plate_contacts


class PlateContact(CompiledConnector):
    """Contact between an unbounded rigid plate and the nodes of a shell.

    Friction is limited by the pressure at the end of the step before, which gives each step an energy to
    minimise. Each property but the normals is given once, or for each pair.

    Parameters
    ----------
    pairs : (k, 2) node numbers: the node that carries the plate, and a shell node.
    normals : (k, 3) unit vectors from the plate to the shell.
    clearance : the mid-surface's least distance from the plate (mm). Nodes that start closer touch at once.
    stiffness : the penalty of one pair, a force over a length (N/mm).
    friction : Coulomb's coefficient.
    seated : whether a node starts stuck, in the first step and in a linear analysis. In a linear analysis it
        then also touches across a gap of less than the sheet's thickness.
    rolling : whether friction acts on the sheet's face, a `clearance` from the node, so that a turning
        sheet rolls along the plate. Otherwise it acts on the mid-surface.
    setback : how far the plate's node is behind its face (mm).

    >>> plate = PlateContact([(8, 0)], normals=[(0, 1, 0)], clearance=0.6, stiffness=1e5, friction=0.3)
    >>> plate.friction.tolist()
    [0.3]
    """

    unilateral = True

    def __init__(
        self,
        pairs: ArrayLike,
        normals: ArrayLike,
        clearance: ArrayLike,
        stiffness: ArrayLike,
        friction: ArrayLike = 0.0,
        seated: ArrayLike = True,
        rolling: ArrayLike = False,
        setback: ArrayLike = 0.0,
    ) -> None:
        super().__init__(pairs)
        self.normals = self._unit_normals(normals)
        self.clearance = self._each("clearance", clearance)
        self.stiffness = self._each("stiffness", stiffness)
        self.friction = self._each("friction", friction)
        self.seated = self._each("seated", seated) > 0
        self.rolling = self._each("rolling", rolling) > 0
        self.setback = self._each("setback", setback)
        if (self.clearance == 0).any():
            raise InvalidModel("plate contact needs a positive clearance: half the shell's thickness")

    @property
    def lagged(self) -> bool:
        return bool(self.friction.any())

    def _compiled(self, links: np.ndarray, pairs: np.ndarray, slots: np.ndarray) -> Assembler:
        twice, none = [0, 1, 1], np.zeros((len(links), 2, 3))
        return self._at_points(links, none[:, 0, 0], none, pairs[:, twice], slots[:, twice][:, :, twice])

    def _at_points(
        self, links: np.ndarray, along: np.ndarray, bulges: np.ndarray, triples: np.ndarray, slots: np.ndarray
    ) -> Assembler:
        triples, slots = np.ascontiguousarray(triples), np.ascontiguousarray(slots)
        contacts = table(
            link=links,
            along=along,
            bulges=bulges,
            face=self.clearance * self.rolling,
            normal=self.normals,
            touching=np.minimum(self.setback + self.clearance, dot(self.normals, links)),
            clearance=self.clearance,
            stiffness=self.stiffness,
            friction=self.friction,
            first_grip=self._first_grip(),
        )

        def add(
            positions: np.ndarray,
            rotations: np.ndarray,
            history: np.ndarray | None,
            forces: np.ndarray,
            blocks: np.ndarray,
        ) -> np.ndarray:
            old = np.empty((0, PLATE_HISTORY)) if history is None else history
            new = np.empty((len(triples), PLATE_HISTORY))
            add_plate_contacts(contacts, triples, positions, rotations, forces, slots, blocks, old, new)
            return new

        return add

    def linear_stiffness(self, ends: Ends, motion: np.ndarray | None) -> np.ndarray | None:
        n, apart = self.normals, ends.positions[:, 1] - ends.positions[:, 0]
        gap = dot(n, apart) - self.setback - self.clearance
        # An imperfection may lift a seat clear of the plate, but by less than the sheet's thickness.
        closed = gap < self.clearance * np.where(self.seated, 2, 0.01)
        if motion is None:
            closed &= self.seated
        else:
            closed &= dot(n, motion[:, XB] - motion[:, XA] - np.cross(motion[:, RA], apart)) < 0
        normal, grip = closed * self.stiffness, closed * self._first_grip()
        moduli = normal[:, None, None] * _outer(n) + grip[:, None, None] * (np.eye(3) - _outer(n))
        return _through_levers(moduli, apart)

    def _first_grip(self) -> np.ndarray:
        """The sticking stiffness before there is any pressure to go by."""
        return np.asarray(self.stiffness / 10 * (self.seated & (self.friction > 0)))


class SideContact(PlateContact):
    """The same contact at points between two nodes, on the parabola that their tangents draw.

    A shell that touches only at its nodes rolls on a plate as a polygon does, in jolts. With a few of these
    points on each side of its elements it rolls as the curved sheet does, however it has bent. They take no
    part in a linear analysis, in which nothing rolls.

    Parameters
    ----------
    triples : (k, 3) node numbers: the plate's, then the two ends of an element's side.
    along : the point's share of the way from the first end to the second.
    tangents : (k, 2, 3) the sheet's direction at each end, towards the second, times the side's length.
    normals, clearance, stiffness, friction, setback : as in `PlateContact`, always `rolling`.
    """

    width = 3

    def __init__(
        self,
        triples: ArrayLike,
        along: ArrayLike,
        tangents: ArrayLike,
        normals: ArrayLike,
        clearance: ArrayLike,
        stiffness: ArrayLike,
        friction: ArrayLike = 0.0,
        setback: ArrayLike = 0.0,
    ) -> None:
        super().__init__(
            triples, normals, clearance, stiffness, friction, seated=False, rolling=True, setback=setback
        )
        self.along, self.tangents = self._each("along", along), np.array(tangents, dtype=float)
        if self.tangents.shape != (len(self.pairs), 2, 3) or (self.along > 1).any():
            raise InvalidModel("each point needs two tangents, and a share of the way from 0 to 1")

    def _compiled(self, links: np.ndarray, pairs: np.ndarray, slots: np.ndarray) -> Assembler:
        shares = np.column_stack([1 - self.along, self.along])[:, :, None]
        bulges = shares.prod(axis=1, keepdims=True) / 2 * self.tangents * [[1], [-1]]
        points = (shares * links.reshape(-1, 2, 3) + bulges).sum(axis=1)
        return self._at_points(points, self.along, bulges, pairs, slots)

    def linear_stiffness(self, ends: Ends, motion: np.ndarray | None) -> None:
        return None


def _outer(vectors: np.ndarray) -> np.ndarray:
    return vectors[:, :, None] * vectors[:, None, :]


def _through_levers(moduli: np.ndarray, apart: np.ndarray) -> np.ndarray:
    """The stiffness of (k, 3, 3) springs on the shell node's motion relative to the plate."""
    slope = np.zeros((len(apart), 3, 12))
    slope[:, :, XA], slope[:, :, RA], slope[:, :, XB] = -np.eye(3), skew(apart), np.eye(3)
    return slope.mT @ moduli @ slope
