"""The input and the output of a finite strip analysis, in any consistent units."""

from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fem.strips.shares import Shares


@dataclass(frozen=True)
class Strips:
    """A connected cross-section under a longitudinal stress.

    `nodes` is (n, 2) and `ends` is (m, 2) node numbers. `stress` is (m, 2), at the two edges of each strip,
    compression positive. `thickness`, `E`, `nu` and `flat` are (m,); `flat` is False for the strips of a
    round corner. Each row of `ties` names two nodes that are rigidly joined all along the member.
    """

    nodes: np.ndarray
    ends: np.ndarray
    thickness: np.ndarray
    E: np.ndarray
    nu: np.ndarray
    stress: np.ndarray
    flat: np.ndarray
    ties: np.ndarray = field(default_factory=lambda: np.empty((0, 2), dtype=int))

    def __post_init__(self) -> None:
        for name, values in (("width", self.widths), ("thickness", self.thickness), ("E", self.E)):
            if not np.all(np.isfinite(values) & (values > 0)):
                raise ValueError(f"every strip needs a positive, finite {name}")
        if not np.all(np.isfinite(self.stress)) or self.stress.max() <= 0:
            raise ValueError("the stress must be finite, and compress some strip")
        if groups(np.vstack([self.ends, self.ties]), len(self.nodes)).max() > 0:
            raise ValueError("the strips and ties do not join all the nodes into one section")

    @property
    def spans(self) -> np.ndarray:
        return self.nodes[self.ends[:, 1]] - self.nodes[self.ends[:, 0]]

    @property
    def widths(self) -> np.ndarray:
        return np.hypot(*self.spans.T)

    @property
    def directions(self) -> np.ndarray:
        return self.spans / self.widths[:, None]

    @property
    def joints(self) -> np.ndarray:
        """A number for each node, shared by the nodes that are tied together."""
        return groups(self.ties, len(self.nodes))


@dataclass(frozen=True)
class Buckle:
    """A buckling mode: the `factor` on the stress, and the section's (n, 2) translations, the largest 1.

    `note` says how a named mode was identified.
    """

    factor: float
    half_wavelength: float
    shape: np.ndarray
    note: str = ""
    shares: Shares | None = None


def groups(pairs: np.ndarray, count: int) -> np.ndarray:
    """A label for each of `count` items, shared by those that a chain of `pairs` connects."""
    graph = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    return connected_components(graph, directed=False)[1]
