"""Where physical tests would settle most of a map's doubt."""

import numpy as np
from scipy.spatial.distance import cdist

_COUNT = 3
_REACH = 0.25  # of the unit cube: a judgement of how far one test speaks for its neighbours
_CANDIDATES = 400


def most_telling(nodes: np.ndarray, doubt: np.ndarray, tested: np.ndarray) -> list[tuple[int, float]]:
    """Up to three nodes, each with the share of the doubt that a test there would settle.

    A test settles a node's `doubt` by a share that falls off with distance. What the points already `tested`
    settle is taken off first, and each node is chosen as if those before it had been tested.
    """
    left = doubt * (1 - _settled(tested, nodes).max(axis=0, initial=0))
    candidates = np.flatnonzero(doubt > 0)
    candidates = np.random.default_rng(0).permutation(candidates)[:_CANDIDATES]
    settled, total, chosen = _settled(nodes[candidates], nodes), left.sum(), list[tuple[int, float]]()
    while total > 0 and len(chosen) < min(_COUNT, len(candidates)):
        gains = settled @ left
        best = int(gains.argmax())
        chosen.append((int(candidates[best]), float(gains[best] / total)))
        left = left * (1 - settled[best])
    return chosen


def _settled(tests: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    return np.exp(-cdist(tests, nodes, "sqeuclidean") / (2 * _REACH**2))
