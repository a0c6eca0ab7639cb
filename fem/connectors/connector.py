"""What every connector gives the solver, and the algebra that they share.

A connector's 12 freedoms are the six of its first node, then the six of its second. There are k connectors.
"""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from fem.errors import InvalidModel

XA, RA, XB, RB = (slice(start, start + 3) for start in (0, 3, 6, 9))


class Ends(NamedTuple):
    """Both nodes of each connector."""

    first_positions: np.ndarray  # (k, 2, 3) undeformed
    positions: np.ndarray  # (k, 2, 3)
    rotations: np.ndarray  # (k, 2, 3, 3)


class Response(NamedTuple):
    forces: np.ndarray  # (k, 12)
    stiffness: np.ndarray | None  # (k, 12, 12), symmetric
    history: np.ndarray | None = None  # handed back in the next step, if this one is accepted


Assembler = Callable[[np.ndarray, np.ndarray, np.ndarray | None, np.ndarray, np.ndarray], np.ndarray | None]
"""Takes the nodes' positions (n, 3) and rotations (n, 3, 3), and the history. Adds to the forces (n, 6),
and to the stiffness's blocks unless there are none. Returns the new history."""


class Connector(ABC):
    """A set of like connectors between `pairs` (k, 2) of nodes. Every attribute has one row for each."""

    unilateral = False
    """Whether `linear_stiffness` depends on the motion."""
    width = 2
    """The nodes in each row of `pairs`. With three, a connector has 18 freedoms."""

    @property
    def lagged(self) -> bool:
        """Whether its forces go by the step before, so that steps must change the load by little."""
        return False

    def __init__(self, pairs: ArrayLike) -> None:
        self.pairs = np.array(pairs, dtype=np.int64)
        if self.pairs.shape[1:] != (self.width,) or not np.diff(np.sort(self.pairs)).all():
            count = "two" if self.width == 2 else "three"
            raise InvalidModel(f"connectors need rows of {count} different node numbers")

    @abstractmethod
    def respond(self, ends: Ends, history: np.ndarray | None, with_tangent: bool) -> Response: ...

    def assembler(self, nodes: np.ndarray, slots: np.ndarray) -> Assembler:
        """What a structure calls in each evaluation. `slots` (k, 2, 2) find the pairs among its blocks."""
        pairs, first_positions = self.pairs, nodes[self.pairs]

        def add(
            positions: np.ndarray,
            rotations: np.ndarray,
            history: np.ndarray | None,
            forces: np.ndarray,
            blocks: np.ndarray,
        ) -> np.ndarray | None:
            ends = Ends(first_positions, positions[pairs], rotations[pairs])
            response = self.respond(ends, history, len(blocks) > 0)
            np.add.at(forces, pairs, response.forces.reshape(-1, self.width, 6))
            if len(blocks) and response.stiffness is not None:
                add_stiffness(blocks, slots, response.stiffness)
            return response.history

        return add

    def linear_stiffness(self, ends: Ends, motion: np.ndarray | None) -> np.ndarray | None:
        """The stiffness in a linear analysis, if any. A contact may go by the last (k, 12) `motion` found."""
        return self.respond(ends, None, True).stiffness

    def geometric_stiffness(self, positions: np.ndarray, motion: np.ndarray) -> np.ndarray | None:
        """The stress stiffness for a small (k, 12) `motion`, where it counts in linear buckling."""
        return None

    def select(self, kept: np.ndarray, numbers: np.ndarray, shares: np.ndarray) -> Self:
        """The `kept` connectors, on nodes with new `numbers`, and with `shares` of their stiffness."""
        chosen = copy.copy(self)
        for name, values in vars(self).items():
            setattr(chosen, name, (values * shares if name.endswith("stiffness") else values)[kept])
        chosen.pairs = numbers[chosen.pairs]
        return chosen

    def _each(self, name: str, values: ArrayLike) -> np.ndarray:
        """A property that is given once, or once for each pair."""
        array = np.array(values, dtype=float)
        if array.shape not in ((), (len(self.pairs),)) or not (np.isfinite(array) & (array >= 0)).all():
            raise InvalidModel(f"{name} must be finite and not negative, and given once or for each pair")
        return np.broadcast_to(array, len(self.pairs))

    def _unit_normals(self, normals: ArrayLike) -> np.ndarray:
        array = np.array(normals, dtype=float)
        if array.shape != (len(self.pairs), 3) or not np.allclose(dot(array, array), 1):
            raise InvalidModel("contact needs one unit normal for each pair")
        return array


def skew(vectors: np.ndarray) -> np.ndarray:
    """[a], such that [a] b = a x b."""
    return np.cross(np.eye(3), vectors[:, None, :])


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.einsum("ki,ki->k", a, b)


def add_stiffness(blocks: np.ndarray, slots: np.ndarray, stiffness: np.ndarray) -> None:
    """Adds the connectors' (k, 12, 12) `stiffness` to a structure's blocks."""
    places = 36 * slots[:, :, None, :, None] + np.arange(36).reshape(6, 1, 6)
    np.add.at(blocks.ravel(), places.ravel(), stiffness.ravel())
