"""Where the rings of nodes stand along a member."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from meshes.density import divisions

_GROWTH = 0.25  # each element outside a zone is this much longer than the last


@dataclass(frozen=True)
class Zone:
    """A stretch of the member from z = `start` to `end`, whose elements are `size` long. All are in mm.

    >>> place_levels(40, 20, [10], [Zone(0, 10, size=5)]).round(1).tolist()
    [0.0, 5.0, 10.0, 15.1, 21.6, 29.8, 40.0]
    """

    start: float
    end: float
    size: float


def place_levels(length: float, size: float, stations: Sequence[float], zones: Sequence[Zone]) -> np.ndarray:
    """Rising z, through every station, with elements that grow from each zone's size up to `size`."""
    marks = np.unique([0, length, *stations])
    marks = marks[(marks >= 0) & (marks <= length)]
    marks = marks[np.diff(marks, prepend=-np.inf) > 1e-6 * length]
    marks[-1] = length
    levels = [marks[:1]]
    for start, end in pairwise(marks):
        z = np.linspace(start, end, 257)
        middles = (z[1:] + z[:-1]) / 2
        wanted = np.full(len(middles), size)
        for zone in zones:
            distance = np.maximum(np.maximum(zone.start - middles, middles - zone.end), 0)
            wanted = np.minimum(wanted, zone.size + _GROWTH * distance)
        count = np.concatenate([[0], np.cumsum(np.diff(z) / wanted)])
        levels.append(np.interp(np.linspace(0, count[-1], divisions(count[-1], 1) + 1)[1:], count, z))
    return np.concatenate(levels)
