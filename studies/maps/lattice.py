"""The regular nodes on which a sweep is shaded, and the boxes that sum the shading up."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from studies.inputs.sweep import Axis, Point
from studies.maps.atlas import Box, Scale

# By the number of axes: the nodes along each of the two that are drawn, and along each of the others.
_NODES = {1: (101, 0), 2: (41, 0), 3: (25, 5), 4: (19, 3), 5: (13, 3), 6: (9, 3)}


@dataclass(frozen=True)
class Lattice:
    axes: tuple[Axis, ...]

    @cached_property
    def scales(self) -> tuple[Scale, ...]:
        drawn, sliced = _NODES[len(self.axes)]
        return tuple(
            Scale(axis.name, axis.log, axis.spaced(drawn if index < 2 else sliced))
            for index, axis in enumerate(self.axes)
        )

    @cached_property
    def points(self) -> list[Point]:
        return list(itertools.product(*(scale.values for scale in self.scales)))

    @cached_property
    def nodes(self) -> np.ndarray:
        return self.unit(self.points)

    def unit(self, points: Sequence[Point]) -> np.ndarray:
        """Points on the unit cube. An axis that stays above zero is logarithmic, for power laws."""
        x = np.array(points, dtype=float).reshape(-1, len(self.axes))
        for column, axis in zip(x.T, self.axes, strict=True):
            if axis.low > 0:
                column[:] = np.log(np.maximum(column / axis.low, 1e-3)) / np.log(axis.high / axis.low)
            else:
                column /= axis.high
        return x

    def largest_box(self, good: np.ndarray) -> Box | None:
        """The ranges of the box with the most nodes, all of them `good`, that is at least a cell wide."""
        mask = good.reshape([len(scale.values) for scale in self.scales])
        best = max(_boxes(mask), key=lambda box: np.prod([j - i + 1 for i, j in box]), default=None)
        if best is None:
            return None
        return tuple((s.values[i], s.values[j]) for s, (i, j) in zip(self.scales, best, strict=True))


def _boxes(mask: np.ndarray) -> Iterator[tuple[tuple[int, int], ...]]:
    """First and last indices of true boxes: for each range on the later axes, the longest on the first."""
    if mask.ndim == 1:
        starts, ends = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2).T
        if len(starts) and (ends - starts).max() > 1:
            longest = np.argmax(ends - starts)
            yield ((int(starts[longest]), int(ends[longest]) - 1),)
        return
    for first in range(mask.shape[-1]):
        common = mask[..., first]
        for last in range(first + 1, mask.shape[-1]):
            if not (common := common & mask[..., last]).any():
                break
            yield from ((*box, (first, last)) for box in _boxes(common))
