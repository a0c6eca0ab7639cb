"""A check on the contact that shares nothing with it: does any edge pass through a quad?"""

import numpy as np
from scipy.spatial import KDTree

from fem.explicit.contact import edges_of


def count_crossings(points: np.ndarray, quads: np.ndarray) -> int:
    """How many times an edge pierces a triangular half of a quad that it has no node in common with."""
    edges, corners = edges_of(quads), points[quads]
    ends, centres = points[edges], corners.mean(axis=1)
    radii = np.linalg.norm(corners - centres[:, None], axis=2).max(axis=1)
    halves = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) / 2
    reach = radii.max() + halves.max()
    near = KDTree(ends.mean(axis=1)).sparse_distance_matrix(KDTree(centres), reach, output_type="ndarray")
    count = 0
    for pairs in np.array_split(near, len(near) // 50_000 + 1):
        pairs = pairs[pairs["v"] <= halves[pairs["i"]] + radii[pairs["j"]]]
        pairs = pairs[(edges[pairs["i"], :, None] != quads[pairs["j"], None]).all(axis=(1, 2))]
        for triangle in ([0, 1, 2], [0, 2, 3]):
            count += int(_pierces(ends[pairs["i"]], corners[pairs["j"]][:, triangle]).sum())
    return count


def _pierces(ends: np.ndarray, corners: np.ndarray) -> np.ndarray:
    """The ends lie clearly either side of the plane, and the line passes each side the same way round."""
    normal = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    heights = np.einsum("kij,kj->ki", ends - corners[:, :1], normal)
    through = heights.prod(axis=1) < -1e-12 * np.linalg.norm(normal, axis=1) ** 3
    ends, rays = ends[through], corners[through] - ends[through, :1]
    turns = np.einsum("kij,kj->ki", np.cross(rays, np.roll(rays, -1, axis=1)), ends[:, 1] - ends[:, 0])
    return np.asarray((turns >= 0).all(axis=1) | (turns <= 0).all(axis=1))
