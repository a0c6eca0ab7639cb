"""Connectors for a column's ends and braces: rigid links, and constraints on a section's mean motion."""

import numpy as np
from numpy.typing import ArrayLike

from fem.connectors.connector import RA, XA, XB, Connector, Ends, Response, skew
from fem.connectors.ties import Ties
from fem.errors import InvalidModel


class RigidLinks(Ties):
    """Ties on rigid arms from the first node to the second, whose thrust counts in linear buckling.

    An arm r that bears the force f has the stress stiffness (f . r) I - sym(f r^T) in its spin.
    """

    def __init__(self, pairs: ArrayLike, stiffness: ArrayLike, rotational_stiffness: ArrayLike) -> None:
        super().__init__(pairs, stiffness, rotational_stiffness, at=1.0)

    def geometric_stiffness(self, positions: np.ndarray, motion: np.ndarray) -> np.ndarray:
        arms = positions[:, 1] - positions[:, 0]
        gaps = motion[:, XB] - motion[:, XA] - np.cross(motion[:, RA], arms)
        stiffness = np.zeros((len(arms), 12, 12))
        stiffness[:, RA, RA] = -_lever(self.stiffness[:, None] * gaps, arms)
        return stiffness


class Coupling(Connector):
    """Holds weighted sums of some `nodes`' translations at zero, in the frame of a `carrier` node.

    With R the carrier's rotation, and p a node's place from it, the node has moved by d = R^T p - p0.
    The energy is the sum of k (W : d)^2 / 2 over the c constraints, which have `weights` W (c, nodes, 3) and
    a `stiffness` k. So a constraint's force is spread as its weights are, and any other motion is free.
    """

    def __init__(self, carrier: int, nodes: ArrayLike, weights: ArrayLike, stiffness: ArrayLike) -> None:
        joined = np.append(carrier, nodes)
        self.pairs = joined[None].astype(np.int64)
        self.weights = np.array(weights, float)[None]
        if len(np.unique(joined)) < len(joined) or self.weights.shape[2:] != (len(joined) - 1, 3):
            raise InvalidModel("a coupling needs different nodes, and three weights for each in a constraint")
        self.stiffness = np.broadcast_to(np.array(stiffness, float), self.weights.shape[:2])

    @property
    def width(self) -> int:  # type: ignore[override]
        return int(self.pairs.shape[1])

    def respond(self, ends: Ends, history: np.ndarray | None, with_tangent: bool) -> Response:
        (start,), (now,), turn = ends.first_positions, ends.positions, ends.rotations[0, 0]
        arms, weights = now[1:] - now[0], self.weights[0] @ turn.T
        forces = self.stiffness[0] * np.tensordot(self.weights[0], arms @ turn - (start[1:] - start[0]))
        rates, stiffness = _rates(weights, arms), None
        if with_tangent:
            stiffness = _stress_stiffness(np.tensordot(forces, weights, 1), arms)
            stiffness += (rates.T * self.stiffness[0]) @ rates
        return Response((forces @ rates)[None], stiffness)

    def geometric_stiffness(self, positions: np.ndarray, motion: np.ndarray) -> np.ndarray:
        arms, weights = positions[0, 1:] - positions[0, 0], self.weights[0]
        forces = self.stiffness[0] * (_rates(weights, arms) @ motion[0])
        return _stress_stiffness(np.tensordot(forces, weights, 1), arms)


def _rates(weights: np.ndarray, arms: np.ndarray) -> np.ndarray:
    """The change in each constraint for a unit of each freedom, with the weights in global axes."""
    rates = np.zeros((len(weights), len(arms) + 1, 6))
    rates[:, 1:, :3] = weights
    rates[:, 0] = np.hstack([-weights.sum(axis=1), np.cross(weights, arms).sum(axis=1)])
    return rates.reshape(len(weights), -1)


def _stress_stiffness(forces: np.ndarray, arms: np.ndarray) -> np.ndarray:
    """The second derivative of the sum of f . (w x (w x p) / 2 - w x dp), for the carrier's spin w."""
    across = np.zeros((3, len(arms) + 1, 6))
    across[:, 1:, :3] = skew(forces).swapaxes(0, 1)
    across[:, 0, :3] = -across[:, 1:, :3].sum(axis=1)
    stiffness = np.zeros((1, across[0].size, across[0].size))
    stiffness[0, RA] = across.reshape(3, -1)
    stiffness += stiffness.mT.copy()
    stiffness[0, RA, RA] = _lever(forces, arms).sum(axis=0)
    return stiffness


def _lever(forces: np.ndarray, arms: np.ndarray) -> np.ndarray:
    """sym(f r^T) - (f . r) I for each arm."""
    outer = forces[:, :, None] * arms[:, None, :]
    return np.asarray((outer + outer.mT) / 2 - np.trace(outer, axis1=1, axis2=2)[:, None, None] * np.eye(3))
