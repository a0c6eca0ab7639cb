"""The part of a symmetric model that is solved, and the way back to the whole."""

from dataclasses import dataclass, replace

import numpy as np

from fem.shell.model import Model
from fem.shell.symmetry import half_model
from meshes.symmetry import Mirror


@dataclass(frozen=True, eq=False)
class Reduction:
    """`model` keeps `nodes` and `quads` of the whole, after a cut at each of `mirrors`."""

    model: Model
    nodes: np.ndarray
    quads: np.ndarray
    mirrors: tuple[Mirror, ...] = ()

    @staticmethod
    def whole(model: Model) -> "Reduction":
        return Reduction(model, np.arange(len(model.nodes)), np.arange(len(model.quads)))

    @property
    def copies(self) -> int:
        return int(2 ** len(self.mirrors))

    def cut(self, mirror: Mirror) -> "Reduction":
        """Half of this, if it can be cut there."""
        half = half_model(self.model, mirror.axis, mirror.position)
        if half is None:
            return self
        return Reduction(half[0], self.nodes[half[1]], self.quads[half[2]], (*self.mirrors, mirror))

    def moved(self, displacement: np.ndarray) -> Model:
        """The model with its shell nodes moved by a displacement of the whole mesh."""
        shell = self.nodes < len(displacement)
        nodes = self.model.nodes.copy()
        nodes[shell] += displacement[self.nodes[shell]]
        return replace(self.model, nodes=nodes)

    def whole_vectors(self, vectors: np.ndarray, node_count: int) -> np.ndarray:
        """Translations at all `node_count` shell nodes, from those of the model's nodes."""
        shell = self.nodes < node_count
        whole = np.full((node_count, 3), np.nan)
        whole[self.nodes[shell]] = vectors[shell, :3]
        for mirror in self.mirrors:
            whole = np.where(np.isnan(whole), mirror.reflect(whole), whole)
        return whole

    def whole_quads(self, values: np.ndarray) -> np.ndarray:
        whole = np.full(len(self.quads) * self.copies, np.nan)
        whole[self.quads] = values
        for mirror in self.mirrors:
            whole = np.where(np.isnan(whole), whole[mirror.quads], whole)
        return whole
