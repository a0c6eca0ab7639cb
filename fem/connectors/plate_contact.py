"""A flat rigid plate that presses on a shell, with lift-off and Coulomb friction."""

import numpy as np
from numpy.typing import ArrayLike

from fem.connectors.connector import RA, XA, XB, Connector, Ends, Response, dot, lever_stiffness, skew, turn
from fem.connectors.sheet_contact import penalty
from fem.errors import InvalidModel

_STICK = 0.02  # the elastic slip before sliding, in clearances


class PlateContact(Connector):
    """Each pair is a node on the plate's face, which carries the plate, and a shell node that may touch it.

    `normals` (k, 3) point from the plate to the shell, whose mid-surface stays `clearance` away; nodes that
    start closer touch at the start. Friction is limited by the pressure at the end of the step before, which
    gives each step an energy to minimise. The first step, and a linear analysis, start with the `seated`
    nodes stuck. In a linear analysis, those also touch across a gap of less than the sheet's thickness.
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
    ) -> None:
        super().__init__(pairs)
        self.normals = self._unit_normals(normals)
        self.clearance = self._each("clearance", clearance)
        self.stiffness = self._each("stiffness", stiffness)
        self.friction = self._each("friction", friction)
        self.seated = self._each("seated", seated) > 0
        if (self.clearance == 0).any():
            raise InvalidModel("plate contact needs a positive clearance: half the shell's thickness")

    @property
    def lagged(self) -> bool:
        return bool(self.friction.any())

    def respond(self, ends: Ends, history: np.ndarray | None, with_tangent: bool) -> Response:
        """The history is each node's sticking point in the plate's axes, then its normal force."""
        n, R = self.normals, ends.rotations[:, 0]
        first, apart = (p[:, 1] - p[:, 0] for p in (ends.first_positions, ends.positions))
        place = turn(R.mT, apart)
        depth = np.minimum(self.clearance, dot(n, first)) - dot(n, place)
        pressure, stiffness = penalty(depth, self.stiffness, self.clearance / 200)

        if history is None:
            anchor, limit = first, self._first_grip() * _STICK * self.clearance
        else:
            anchor, limit = history[:, :3], self.friction * history[:, 3]
        slip = place - anchor
        slip -= dot(n, slip)[:, None] * n
        distance = np.maximum(np.linalg.norm(slip, axis=1), _STICK * self.clearance)
        grip = limit / distance
        force = turn(R, grip[:, None] * slip - pressure[:, None] * n)
        forces = np.hstack([-force, np.cross(force, apart), force, 0 * force])
        stretch = (limit > 0) * _STICK * self.clearance / distance
        history = np.column_stack([place - stretch[:, None] * slip, pressure])
        if not with_tangent:
            return Response(forces, None, history)

        heading = slip * ((distance > _STICK * self.clearance) / distance)[:, None]
        moduli = stiffness[:, None, None] * _outer(n) + grip[:, None, None] * (
            np.eye(3) - _outer(n) - _outer(heading)
        )
        K = _through_levers(R @ moduli @ R.mT, apart)
        K[:, RA, RA] += lever_stiffness(force, apart)
        for move, sign in ((XA, -1), (XB, 1)):
            K[:, RA, move] += sign * skew(force)
            K[:, move, RA] -= sign * skew(force)
        return Response(forces, K, history)

    def linear_stiffness(self, ends: Ends, motion: np.ndarray | None) -> np.ndarray:
        n, apart = self.normals, ends.positions[:, 1] - ends.positions[:, 0]
        gap = dot(n, apart) - self.clearance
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


def _outer(vectors: np.ndarray) -> np.ndarray:
    return vectors[:, :, None] * vectors[:, None, :]


def _through_levers(moduli: np.ndarray, apart: np.ndarray) -> np.ndarray:
    """The stiffness of (k, 3, 3) springs on the shell node's motion relative to the plate."""
    slope = np.zeros((len(apart), 3, 12))
    slope[:, :, XA], slope[:, :, RA], slope[:, :, XB] = -np.eye(3), skew(apart), np.eye(3)
    return slope.mT @ moduli @ slope
