"""The part of a symmetric model that is solved, and the way back to the whole."""

from dataclasses import dataclass, replace

import numpy as np

from fem.shell.model import Model
from fem.shell.symmetry import half_model
from meshes import Mesh
from meshes.symmetry import Mirror, find_mirror
from studies.models.model import ShellCase

_PLANES = ("left to right", "top to bottom", "end to end")


@dataclass(frozen=True, eq=False)
class SymmetricPart:
    """`model` keeps `nodes` and `quads` of the whole `mesh`, after a cut at each of `cuts`.

    `mirrors` are all the planes that the mesh, the steels and the rig's loading share, cut or not.
    """

    mesh: Mesh
    model: Model
    nodes: np.ndarray
    quads: np.ndarray
    mirrors: tuple[Mirror, ...]
    cuts: tuple[Mirror, ...] = ()

    @property
    def copies(self) -> int:
        return int(2 ** len(self.cuts))

    def notes(self, subject: str) -> tuple[str, ...]:
        planes = " and ".join(_PLANES[mirror.axis] for mirror in self.cuts)
        return (f"{subject} taken to be symmetric from {planes}",) if planes else ()

    def halved(self, mirror: Mirror) -> "SymmetricPart":
        """Half of this, if it can be cut there."""
        half = half_model(self.model, mirror.axis, mirror.position)
        if half is None:
            return self
        model, nodes, quads = half
        return replace(
            self, model=model, nodes=self.nodes[nodes], quads=self.quads[quads], cuts=(*self.cuts, mirror)
        )

    def moved(self, displacement: np.ndarray) -> Model:
        """The model with its shell nodes moved by a displacement of the whole mesh."""
        shell = self.nodes < len(self.mesh.nodes)
        nodes = self.model.nodes.copy()
        nodes[shell] += displacement[self.nodes[shell]]
        return replace(self.model, nodes=nodes)

    def whole_vectors(self, vectors: np.ndarray) -> np.ndarray:
        """Translations at all the mesh's nodes, from those of the model's."""
        shell = self.nodes < len(self.mesh.nodes)
        whole = np.full(self.mesh.nodes.shape, np.nan)
        whole[self.nodes[shell]] = vectors[shell, :3]
        for mirror in self.cuts:
            whole = np.where(np.isnan(whole), mirror.reflect(whole), whole)
        return whole

    def whole_quads(self, values: np.ndarray) -> np.ndarray:
        whole = np.full(len(self.mesh.quads), np.nan)
        whole[self.quads] = values
        for mirror in self.cuts:
            whole = np.where(np.isnan(whole), whole[mirror.quads], whole)
        return whole


def symmetric_part(case: ShellCase) -> SymmetricPart:
    """The model, cut at each plane that its rig shares with the lowest mode, if the protocol allows."""
    rig, model = case.rig, case.model
    axes = sorted({2, *rig.planes, *rig.collapse_planes, *rig.mirror_planes})
    mirrors = tuple(mirror for axis in axes if (mirror := find_mirror(rig.mesh, axis, case.sheets.material)))
    part = SymmetricPart(rig.mesh, model, np.arange(len(model.nodes)), np.arange(case.size), mirrors)
    for mirror in mirrors:
        if case.protocol.symmetry and mirror.axis in rig.planes:
            part = part.halved(mirror)
    return part
