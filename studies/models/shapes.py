"""Names for the shapes that a member buckles and fails in."""

import numpy as np

from meshes import ShellMesh

_STILL_FOLDS = 0.4  # of the largest movement; folds that move less leave the buckle local
_RIGID = 0.25  # of the largest movement; a section that distorts less moves as a whole
_FAINT = 0.05  # of the crest; a smaller ripple is no buckle


def buckle_kind(mesh: ShellMesh, shape: np.ndarray) -> str:
    """Local if the fold lines stay put, global if the section moves rigidly, and otherwise distortional."""
    sideways = shape[:, :2].reshape(len(mesh.levels), -1, 2)
    size = np.linalg.norm(sideways, axis=2)
    if len(mesh.ring.folds) and size[:, mesh.ring.folds].max() < _STILL_FOLDS * size.max():
        return "local"
    distortion = np.linalg.norm(without_rigid_motion(mesh, shape), axis=1)
    return "global" if distortion.max() < _RIGID * size.max() else "distortional"


def without_rigid_motion(mesh: ShellMesh, shape: np.ndarray) -> np.ndarray:
    """The movement in the section's plane, less the rigid motion that best fits each body at each level."""
    ring = mesh.ring
    sideways = shape[:, :2].reshape(len(mesh.levels), -1, 2).copy()
    body = bodies(mesh)
    for label in np.unique(body):
        points = np.flatnonzero(body == label)
        x, y = ring.points[points].T
        rigid = np.stack([np.c_[x**0, 0 * x], np.c_[0 * x, x**0], np.c_[-y, x]]).reshape(3, -1).T
        moves = sideways[:, points].reshape(len(mesh.levels), -1).T
        sideways[:, points] = (moves - rigid @ np.linalg.lstsq(rigid, moves)[0]).T.reshape(
            len(mesh.levels), -1, 2
        )
    return np.pad(sideways.reshape(-1, 2), ((0, 0), (0, 1)))


def bodies(mesh: ShellMesh) -> np.ndarray:
    """A label for each ring point, shared by the parts that welds join."""
    label = mesh.ring.at_points(mesh.ring.part)
    for first, second in mesh.ring.welds:
        label[label == label[second]] = label[first]
    return label


def half_wavelength(mesh: ShellMesh, shape: np.ndarray) -> float:
    """The length of the largest buckle, between the points where its line crosses zero or the member ends."""
    sideways = shape[:, :2].reshape(len(mesh.levels), -1, 2)
    crest, point = np.unravel_index(np.linalg.norm(sideways, axis=2).argmax(), sideways.shape[:2])
    line = sideways[:, point] @ sideways[crest, point]
    z, ends = mesh.levels, []
    for way in (slice(crest, None), slice(crest, None, -1)):
        heights, places = line[way], z[way]
        below = np.flatnonzero(heights <= 0)
        if len(below):
            i = below[0]
            ends.append(np.interp(0, heights[[i, i - 1]], places[[i, i - 1]]))
        else:
            ends.append(places[heights > _FAINT * line[crest]][-1])
    return float(abs(ends[0] - ends[1]))
