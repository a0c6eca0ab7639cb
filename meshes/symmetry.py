"""A mesh's mirror planes."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from meshes.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Mirror:
    """The plane normal to `axis` (0, 1 or 2) at `position`. `nodes` and `quads` give the image of each."""

    axis: int
    position: float
    nodes: np.ndarray
    quads: np.ndarray

    def reflect(self, vectors: np.ndarray) -> np.ndarray:
        """The mirror image of a field of (n, 3) translations."""
        return vectors[self.nodes] * np.where(np.arange(3) == self.axis, -1, 1)


def find_mirror(mesh: Mesh, axis: int, labels: np.ndarray | None = None) -> Mirror | None:
    """The mid-plane normal to `axis`, if nodes, thicknesses, welds and the quads' `labels` mirror in it."""
    position = float(mesh.nodes[:, axis].min() + mesh.nodes[:, axis].max()) / 2
    tolerance = 1e-3 * mesh.thickness.min()
    nodes = _images(mesh.nodes, axis, position, tolerance)
    quads = _images(mesh.centres, axis, position, tolerance)
    if nodes is None or quads is None or set(nodes[mesh.welds].flat) != set(mesh.welds.flat):
        return None
    alike = [mesh.thickness] if labels is None else [mesh.thickness, labels]
    return Mirror(axis, position, nodes, quads) if all((v[quads] == v).all() for v in alike) else None


def _images(points: np.ndarray, axis: int, position: float, tolerance: float) -> np.ndarray | None:
    images = points.copy()
    images[:, axis] = 2 * position - images[:, axis]
    distances, nearest = KDTree(points).query(images)
    return nearest if distances.max() < tolerance else None
