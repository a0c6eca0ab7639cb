"""A model's nodes as the kernels keep them, and the masses that keep the time step stable."""

import numpy as np
from scipy.optimize import brentq

from fem.errors import InvalidModel, SolverError
from fem.explicit.kernels.layout import HELD, LANES, NODE
from fem.explicit.shells import Shells
from fem.kernels.arrays import zero_records
from fem.shell.model import Model

_COURANT = 0.92  # of the step at which a lone element is unstable; the rest is left for contact and ties
_AT_START = 0.6  # of the mass that may be added; the rest is kept for elements that distort
_SHORTEST = 0.25  # of the first step. Below it, mass is added whatever the allowance
_PENALTY = 0.12  # a contact's stiffness, in the node's mass over the square of the step


def pack_nodes(model: Model) -> np.ndarray:
    """The last block is filled up with nodes that nothing acts on."""
    if model.imposed[:, 3:].any() or model.loads.any():
        raise InvalidModel("an explicit analysis takes imposed translations only: no rotations and no loads")
    if (loose := np.setdiff1d(np.arange(len(model.nodes)), model.quads)).size:
        raise InvalidModel(f"node {loose[0]} is in no element, so it has no mass")
    packed = zero_records((-(-len(model.nodes) // LANES) * LANES,), NODE)
    packed["mass"] = packed["inertia"] = 1
    nodes = packed[: len(model.nodes)]
    nodes["position"], nodes["director"] = model.nodes, _normals(model)
    nodes["remainder"] = model.nodes - nodes["position"]
    nodes["thickness"] = _lumped(model, model.thickness) / _lumped(model, 1.0)
    return packed


def pack_supports(model: Model) -> np.ndarray:
    nodes = np.flatnonzero(model.fixed.any(axis=1))
    held = np.zeros(len(nodes), HELD)
    held["node"], held["free"], held["driven"] = nodes, ~model.fixed[nodes], model.imposed[nodes, :3]
    return held


class Masses:
    """Selective mass scaling: a node gains mass only where its elements are too small for the time step.

    The step is the longest that adds no more than the share `allowance` to the whole mass, and never grows.
    """

    def __init__(
        self, model: Model, nodes: np.ndarray, shells: Shells, density: float, allowance: float
    ) -> None:
        self._nodes, self._shells, self._allowance = nodes, shells, allowance
        self.real = density * _lumped(model, model.thickness)
        self.most_added = 0.0
        needed = self._needed()
        self.dt = self._first = self._step_adding(_AT_START * allowance, needed[:, 0])
        self._scale(needed)
        nodes["penalty"] = _PENALTY * self.real / self.dt**2

    def update(self) -> None:
        needed = self._needed()
        if self._added(self.dt, needed[:, 0]) > self._allowance:
            self.dt = max(self._step_adding(0.95 * self._allowance, needed[:, 0]), _SHORTEST * self._first)
        self._scale(needed)

    def _needed(self) -> np.ndarray:
        needed = self._shells.stable_masses(self._nodes) / _COURANT**2
        if not np.isfinite(needed).all():
            raise SolverError("the motion became unstable, or an element collapsed to a line")
        return needed

    def _added(self, dt: float, needed: np.ndarray) -> float:
        return float(np.maximum(needed * dt**2 - self.real, 0).sum() / self.real.sum())

    def _step_adding(self, share: float, needed: np.ndarray) -> float:
        steps = np.sqrt(self.real / needed)
        if share == 0:
            return float(steps.min())
        longest = 2 * steps.max() * np.sqrt(1 + share)
        return float(brentq(lambda dt: self._added(dt, needed) - share, 0, longest, xtol=1e-6 * steps.min()))

    def _scale(self, needed: np.ndarray) -> None:
        mass = np.maximum(self.real, needed[:, 0] * self.dt**2)
        self._nodes["mass"], self._nodes["inertia"] = mass, mass * needed[:, 1] / needed[:, 0]
        self.most_added = max(self.most_added, mass.sum() / self.real.sum() - 1)


def _area_vectors(model: Model) -> np.ndarray:
    p, q, r, s = np.moveaxis(model.nodes[model.quads], 1, 0)
    return np.asarray(np.cross(r - p, s - q) / 2)


def _lumped(model: Model, per_area: np.ndarray | float) -> np.ndarray:
    shares = per_area * np.linalg.norm(_area_vectors(model), axis=1) / 4
    return np.bincount(model.quads.ravel(), np.repeat(shares, 4), len(model.nodes))


def _normals(model: Model) -> np.ndarray:
    """The mean of the quads' normals, which need not all point the same way."""
    corners, vectors = model.quads.ravel(), np.repeat(_area_vectors(model), 4, axis=0)
    one, normals = np.zeros_like(model.nodes), np.zeros_like(model.nodes)
    one[corners] = vectors
    np.add.at(normals, corners, vectors * np.where((vectors * one[corners]).sum(axis=1) < 0, -1, 1)[:, None])
    return np.asarray(normals / np.linalg.norm(normals, axis=1, keepdims=True))
