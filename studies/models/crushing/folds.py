"""Reading a crushed shape: how it failed, and how long its folds are."""

import numpy as np
from scipy.signal import find_peaks

from meshes import ShellMesh

_BENT, _OPEN = 0.5, 0.5  # of the section's least overall size
_PROMINENT = 0.4  # of the whole range of a face's movement


def crushing_mode(mesh: ShellMesh, displacement: np.ndarray) -> str:
    """Bending if the axis has swayed by half the section, opening if a seam gapes by that, else folding."""
    sway, gape = sway_and_gape(mesh, displacement)
    return "bending" if sway > _BENT else "opening" if gape > _OPEN else "folding"


def sway_and_gape(mesh: ShellMesh, displacement: np.ndarray) -> tuple[float, float]:
    """The axis's sideways range, and a seam's widest gap, over the section's least overall size."""
    ring = mesh.ring
    size = np.ptp(ring.points, axis=0).min()
    moved = displacement.reshape(len(mesh.levels), -1, 3)
    axis = np.average(moved[:, ring.edges, :2].mean(axis=2), axis=1, weights=ring.areas)
    sway = np.linalg.norm(axis - axis[:, None], axis=2).max()
    gape = np.linalg.norm(moved[:, ring.welds[:, 0]] - moved[:, ring.welds[:, 1]], axis=2).max(initial=0)
    return float(sway / size), float(gape / size)


def fold_length(mesh: ShellMesh, displacement: np.ndarray) -> float | None:
    """The undeformed length of one whole wave, in and out, down the middle of the widest flat.

    None unless there is a crest and a trough.
    """
    ring = mesh.ring
    edges = max(
        _flats(mesh),
        key=lambda run: np.linalg.norm(np.diff(ring.points[ring.edges[run]], axis=1), axis=2).sum(),
    )
    first, second = ring.edges[edges[len(edges) // 2]]
    dx, dy = ring.points[second] - ring.points[first]
    moved = displacement.reshape(len(mesh.levels), -1, 3)[:, :, :2]
    outward = (moved[:, first] - moved.mean(axis=1)) @ (dy, -dx)
    turns = [find_peaks(sign * outward, prominence=_PROMINENT * np.ptp(outward))[0] for sign in (1, -1)]
    if not all(map(len, turns)):
        return None
    # The median passes over any unfolded stretch between two groups of folds.
    return 2 * float(np.median(np.diff(mesh.levels[np.sort(np.concatenate(turns))])))


def _flats(mesh: ShellMesh) -> list[np.ndarray]:
    """The ring's edges, in runs that lie in one straight line."""
    ring = mesh.ring
    x, y = np.diff(ring.points[ring.edges], axis=1)[:, 0].T
    turns = np.abs(np.angle((x + 1j * y)[1:] / (x + 1j * y)[:-1])) > 1e-6
    return np.split(np.arange(len(x)), np.flatnonzero(turns | (np.diff(ring.part) != 0)) + 1)
