"""Names and measures of the shapes that a member buckles in. A shape is (nodes, 3), on any mesh.

The limits here are definitions. They name a mode, and bear on a load only through the imperfection.
"""

import numpy as np

from meshes import Mesh

_STILL_FOLDS = 0.4  # of the largest movement; folds that move less leave the buckle local
_RIGID = 0.25  # of the largest movement; a section that distorts less moves as a whole
_FAINT = 0.05  # of the crest; a smaller ripple is no buckle


def buckle_kind(mesh: Mesh, shape: np.ndarray) -> str:
    """Local if the fold lines stay put, global if the section moves rigidly, and otherwise distortional."""
    size = np.linalg.norm(shape[:, :2], axis=1)
    if len(mesh.folds) and size[mesh.folds].max() < _STILL_FOLDS * size.max():
        return "local"
    distortion = np.linalg.norm(without_rigid_motion(mesh, shape), axis=1)
    return "global" if distortion.max() < _RIGID * size.max() else "distortional"


def without_rigid_motion(mesh: Mesh, shape: np.ndarray) -> np.ndarray:
    """The movement in the section's plane, less the rigid motion that best fits each body at each station."""
    group = nearest_station(mesh) * (mesh.node_body.max() + 1) + mesh.node_body
    x, y, u, v = (less_mean(each, group) for each in (*mesh.nodes[:, :2].T, *shape[:, :2].T))
    twist = np.bincount(group, x * v - y * u)[group] / np.bincount(group, x * x + y * y)[group]
    return np.column_stack([u + twist * y, v - twist * x, np.zeros(len(group))])


def half_wavelength(mesh: Mesh, shape: np.ndarray) -> float:
    """The length of the largest buckle, between the points where its line crosses zero or the member ends."""
    node = int(np.linalg.norm(shape[:, :2], axis=1).argmax())
    z, along = mesh.along(node, shape[:, :2] @ shape[node, :2])
    crest = int(np.abs(z - mesh.nodes[node, 2]).argmin())
    ends = []
    for way in (slice(crest, None), slice(crest, None, -1)):
        heights, places = along[way], z[way]
        below = np.flatnonzero(heights <= 0)
        if len(below):
            crossing = [below[0], below[0] - 1]
            ends.append(np.interp(0, heights[crossing], places[crossing]))
        else:
            ends.append(places[heights > _FAINT * along[crest]][-1])
    return float(abs(ends[0] - ends[1]))


def nearest_station(mesh: Mesh) -> np.ndarray:
    """For each node, the number of the station that it is nearest to."""
    return np.searchsorted((mesh.stations[1:] + mesh.stations[:-1]) / 2, mesh.nodes[:, 2])


def less_mean(values: np.ndarray, group: np.ndarray) -> np.ndarray:
    return np.asarray(values - np.bincount(group, values)[group] / np.bincount(group)[group])
