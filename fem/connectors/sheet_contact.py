"""Sheets that bear on each other."""

import numpy as np
from numpy.typing import ArrayLike

from fem.connectors.compiled import CompiledConnector, table
from fem.connectors.connector import Assembler, dot
from fem.errors import InvalidModel
from fem.kernels.connectors import add_sheet_contacts


class SheetContact(CompiledConnector):
    """Frictionless contact between facing nodes of two sheets that slide little on each other.

    Each property but the normals is given once, or for each pair.

    Parameters
    ----------
    pairs : (k, 2) node numbers.
    normals : (k, 3) unit vectors from the first sheet to the second.
    clearance : the distance between the mid-surfaces when the sheets touch (mm). Nodes that start closer
        touch at once.
    stiffness : the penalty of one pair, a force over a length (N/mm).
    turning : whether a normal turns with the mean of its two nodes. If not, it stays fixed in space, as two
        corners that roll on each other need.

    >>> SheetContact([(0, 4)], normals=[(0, 0, 1)], clearance=1.2, stiffness=1e5).turning.tolist()
    [True]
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

    def _compiled(self, links: np.ndarray, pairs: np.ndarray, slots: np.ndarray) -> Assembler:
        contacts = table(
            normal=self.normals,
            touching=np.minimum(self.clearance, dot(self.normals, links)),
            clearance=self.clearance,
            stiffness=self.stiffness,
            turning=self.turning,
        )
        return lambda positions, rotations, history, forces, blocks: add_sheet_contacts(
            contacts, pairs, positions, rotations, forces, slots, blocks
        )
