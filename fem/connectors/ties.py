"""Elastic ties for spot welds and bolts."""

import numpy as np
from numpy.typing import ArrayLike

from fem.connectors.compiled import CompiledConnector, table
from fem.connectors.connector import Assembler
from fem.kernels.connectors import add_ties


class Ties(CompiledConnector):
    """Each node carries a rigid arm to a point between them, where springs join the two arms.

    The energy is k |gap|^2 / 2 + kr (1 - cos(relative rotation)), so no rigid motion strains a tie. Each
    property is for one tie, and is given once or for each.

    Parameters
    ----------
    pairs : (k, 2) node numbers.
    stiffness : k, a force over a length (N/mm).
    rotational_stiffness : kr, a moment for each radian (N mm).
    at : where the springs are, as a share of the way from the first node to the second.

    >>> Ties([(0, 4), (1, 5)], stiffness=1e6, rotational_stiffness=[1e7, 0]).stiffness.tolist()
    [1000000.0, 1000000.0]
    """

    def __init__(
        self, pairs: ArrayLike, stiffness: ArrayLike, rotational_stiffness: ArrayLike, at: ArrayLike = 0.5
    ) -> None:
        super().__init__(pairs)
        self.stiffness = self._each("stiffness", stiffness)
        self.rotational_stiffness = self._each("rotational_stiffness", rotational_stiffness)
        self.at = self._each("at", at)

    def _compiled(self, links: np.ndarray, pairs: np.ndarray, slots: np.ndarray) -> Assembler:
        ties = table(
            link=links, at=self.at, stiffness=self.stiffness, rotational_stiffness=self.rotational_stiffness
        )
        return lambda positions, rotations, history, forces, blocks: add_ties(
            ties, pairs, positions, rotations, forces, slots, blocks
        )
