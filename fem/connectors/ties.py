"""Elastic ties for spot welds and bolts."""

import numpy as np
from numpy.typing import ArrayLike

from fem.connectors.connector import RA, RB, XA, XB, Connector, Ends, Response, lever_stiffness, skew, turn


class Ties(Connector):
    """Each node carries a rigid arm to a point between them, where springs join the two arms.

    That point is `at` a share of the way from the first node to the second.
    The energy is k |gap|^2 / 2 + kr (1 - cos(relative rotation)), so no rigid motion strains a tie.
    """

    def __init__(
        self, pairs: ArrayLike, stiffness: ArrayLike, rotational_stiffness: ArrayLike, at: ArrayLike = 0.5
    ) -> None:
        super().__init__(pairs)
        self.stiffness = self._each("stiffness", stiffness)
        self.rotational_stiffness = self._each("rotational_stiffness", rotational_stiffness)
        self.at = self._each("at", at)

    def respond(self, ends: Ends, history: np.ndarray | None, with_tangent: bool) -> Response:
        link, at = ends.first_positions[:, 1] - ends.first_positions[:, 0], self.at[:, None]
        Ra, Rb = ends.rotations[:, 0], ends.rotations[:, 1]
        arm_a, arm_b = turn(Ra, at * link), turn(Rb, (at - 1) * link)
        pull = self.stiffness[:, None] * (ends.positions[:, 1] + arm_b - ends.positions[:, 0] - arm_a)
        slope = np.zeros((len(link), 3, 12))
        slope[:, :, XA], slope[:, :, XB] = -np.eye(3), np.eye(3)
        slope[:, :, RA], slope[:, :, RB] = skew(arm_a), -skew(arm_b)
        forces = turn(slope.mT, pull)

        Q = self.rotational_stiffness[:, None, None] / 2 * Rb @ Ra.mT
        moment = (Q - Q.mT)[:, (2, 0, 1), (1, 2, 0)]
        forces[:, RA] -= moment
        forces[:, RB] += moment
        if not with_tangent:
            return Response(forces, None)

        K = self.stiffness[:, None, None] * slope.mT @ slope
        twist = np.trace(Q, axis1=1, axis2=2)[:, None, None] * np.eye(3) - Q
        K[:, RA, RA] += (twist + twist.mT) / 2 - lever_stiffness(pull, arm_a)
        K[:, RB, RB] += (twist + twist.mT) / 2 + lever_stiffness(pull, arm_b)
        K[:, RA, RB] -= twist
        K[:, RB, RA] -= twist.mT
        return Response(forces, K)
