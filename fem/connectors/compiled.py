"""Connectors whose mechanics is a kernel."""

from abc import abstractmethod

import numpy as np

from fem.connectors.connector import Assembler, Connector, Ends, Response


class CompiledConnector(Connector):
    """Its kernel works on the structure's own arrays. `respond` runs the same kernel on the ends alone."""

    @abstractmethod
    def _compiled(self, links: np.ndarray, pairs: np.ndarray, slots: np.ndarray) -> Assembler:
        """The kernel, bound to its table. `links` (k, 3) run from first to second node, undeformed."""

    def assembler(self, nodes: np.ndarray, slots: np.ndarray) -> Assembler:
        if type(self).respond is not CompiledConnector.respond:  # a subclass has mechanics of its own
            return super().assembler(nodes, slots)
        # Fresh copies, since a read-only or strided array would compile the kernel again.
        return self._compiled(
            nodes[self.pairs[:, 1]] - nodes[self.pairs[:, 0]], self.pairs.copy(), slots.copy()
        )

    def respond(self, ends: Ends, history: np.ndarray | None, with_tangent: bool) -> Response:
        count, links = len(self.pairs), ends.first_positions[:, 1] - ends.first_positions[:, 0]
        add = self._compiled(
            links, np.arange(2 * count).reshape(-1, 2), np.arange(4 * count).reshape(-1, 2, 2)
        )
        positions, rotations = (
            np.array(array, float, order="C") for array in (ends.positions, ends.rotations)
        )
        forces, blocks = np.zeros((2 * count, 6)), np.zeros((4 * count if with_tangent else 0, 6, 6))
        history = add(positions.reshape(-1, 3), rotations.reshape(-1, 3, 3), history, forces, blocks)
        stiffness = blocks.reshape(-1, 2, 2, 6, 6).swapaxes(2, 3).reshape(-1, 12, 12)
        return Response(forces.reshape(-1, 12), stiffness if with_tangent else None, history)


def table(**columns: np.ndarray) -> np.ndarray:
    """One record of floats for each connector, with these fields."""
    fields = [(name, float, values.shape[1:]) for name, values in columns.items()]
    records = np.empty(len(next(iter(columns.values()))), np.dtype(fields, align=True))
    for name, values in columns.items():
        records[name] = values
    return records
