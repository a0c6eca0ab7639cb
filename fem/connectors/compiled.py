"""Connectors whose mechanics is a kernel."""

from abc import abstractmethod

import numpy as np

from fem.connectors.connector import Assembler, Connector, Ends, Response


class CompiledConnector(Connector):
    """Its kernel works on the structure's own arrays. `respond` runs the same kernel on the ends alone."""

    @abstractmethod
    def _compiled(self, links: np.ndarray, pairs: np.ndarray, slots: np.ndarray) -> Assembler:
        """The kernel, bound to its table. `links` run from the first node to the others, undeformed."""

    def assembler(self, nodes: np.ndarray, slots: np.ndarray) -> Assembler:
        if type(self).respond is not CompiledConnector.respond:  # a subclass has mechanics of its own
            return super().assembler(nodes, slots)
        # Fresh copies, since a read-only or strided array would compile the kernel again.
        return self._compiled(_links(nodes[self.pairs]), self.pairs.copy(), slots.copy())

    def respond(self, ends: Ends, history: np.ndarray | None, with_tangent: bool) -> Response:
        count, width = self.pairs.shape
        nodes, slots = np.arange(count * width), np.arange(count * width**2)
        add = self._compiled(
            _links(ends.first_positions), nodes.reshape(-1, width), slots.reshape(-1, width, width)
        )
        positions, rotations = (
            np.array(array, float, order="C") for array in (ends.positions, ends.rotations)
        )
        forces, blocks = np.zeros((len(nodes), 6)), np.zeros((len(slots) if with_tangent else 0, 6, 6))
        history = add(positions.reshape(-1, 3), rotations.reshape(-1, 3, 3), history, forces, blocks)
        stiffness = blocks.reshape(-1, width, width, 6, 6).swapaxes(2, 3).reshape(-1, 6 * width, 6 * width)
        return Response(forces.reshape(count, -1), stiffness if with_tangent else None, history)


def _links(positions: np.ndarray) -> np.ndarray:
    return np.asarray(positions[:, 1:] - positions[:, :1]).reshape(len(positions), -1)


def table(**columns: np.ndarray) -> np.ndarray:
    """One record of floats for each connector, with these fields."""
    fields = [(name, float, values.shape[1:]) for name, values in columns.items()]
    records = np.empty(len(next(iter(columns.values()))), np.dtype(fields, align=True))
    for name, values in columns.items():
        records[name] = values
    return records
