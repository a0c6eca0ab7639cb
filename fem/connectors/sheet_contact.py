"""Sheets that bear on each other."""

import numpy as np
from numpy.typing import ArrayLike

from fem.connectors.connector import (
    RA,
    RB,
    XA,
    XB,
    Connector,
    Ends,
    Response,
    dot,
    lever_stiffness,
    skew,
    turn,
)
from fem.errors import InvalidModel


def penalty(depth: np.ndarray, stiffness: np.ndarray, softening: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The force at a penetration, and its slope, which rises from 0 to `stiffness` over `softening`.

    A slope without a jump lets the iterations settle where surfaces only just touch.
    """
    depth = np.maximum(depth, 0)
    ramp = np.minimum(depth, softening)
    return stiffness * (depth - ramp + ramp**2 / (2 * softening)), stiffness * ramp / softening


class SheetContact(Connector):
    """Frictionless contact between facing nodes of two sheets that slide little on each other.

    `normals` (k, 3) point from the first sheet to the second, and turn with the mean of the two nodes. Pairs
    that are not `turning` keep theirs fixed in space, as two corners that roll on each other need.
    The sheets touch when their mid-surfaces are `clearance` apart; nodes that start closer touch at once.
    """

    def __init__(
        self,
        pairs: ArrayLike,
        normals: ArrayLike,
        clearance: ArrayLike,
        stiffness: ArrayLike,
        turning: ArrayLike = True,
    ) -> None:
        super().__init__(pairs)
        self.normals = self._unit_normals(normals)
        self.clearance = self._each("clearance", clearance)
        self.stiffness = self._each("stiffness", stiffness)
        self.turning = self._each("turning", turning) > 0
        if (self.clearance == 0).any():
            raise InvalidModel("sheet contact needs a positive clearance: half the sum of the thicknesses")

    def respond(self, ends: Ends, history: np.ndarray | None, with_tangent: bool) -> Response:
        first = dot(self.normals, ends.first_positions[:, 1] - ends.first_positions[:, 0])
        apart = ends.positions[:, 1] - ends.positions[:, 0]
        carried = self.turning[:, None] * self.normals / 2
        na, nb = turn(ends.rotations[:, 0], carried), turn(ends.rotations[:, 1], carried)
        n = self.normals - 2 * carried + na + nb
        depth = np.minimum(self.clearance, first) - dot(n, apart)
        force, stiffness = penalty(depth, self.stiffness, self.clearance / 200)
        slope = np.hstack([-n, np.cross(na, apart), n, np.cross(nb, apart)])
        forces = -force[:, None] * slope
        if not with_tangent:
            return Response(forces, None)

        curvature = np.zeros((len(apart), 12, 12))
        for spin, normal in ((RA, na), (RB, nb)):
            curvature[:, spin, spin] = lever_stiffness(apart, normal)
            curvature[:, spin, XB] = curvature[:, XA, spin] = skew(normal)
            curvature[:, spin, XA] = curvature[:, XB, spin] = -skew(normal)
        K = (
            stiffness[:, None, None] * slope[:, :, None] * slope[:, None, :]
            - force[:, None, None] * curvature
        )
        return Response(forces, K)
