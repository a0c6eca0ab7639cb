"""How finely a member is meshed."""

import math
from dataclasses import dataclass, replace

from analytic.sections.geometry import Bend, Section


@dataclass(frozen=True)
class Density:
    """The element size is the widest flat over `across_widest`, but no less than `stockiest` thicknesses.

    A narrow flat still takes `across_narrow` elements, if none is then narrower than the sheet is thick.
    `across_corner` is for a right angle, and `between_welds` is the least along one weld pitch.
    On the `rolling` sides, top (1) or underneath (-1), the webs' corners roll on a plate, and their elements
    are `facet` times as wide as the stockiest.

    >>> from analytic.sections.shapes import channel
    >>> DENSITIES["normal"].size(channel(100, 50, thickness=2, radius=3))  # mm
    7.5
    """

    across_widest: int
    stockiest: float
    across_narrow: int
    across_corner: int
    between_welds: int
    rolling: tuple[int, ...] = ()
    facet: float = 1.0

    def for_bearings(self, sides: tuple[int, ...], facet: float) -> "Density":
        """A third finer, since a crippled web folds along lines far narrower than a buckle."""
        across, stockiest = round(self.across_widest * 4 / 3), self.stockiest * 3 / 4
        return replace(self, across_widest=across, stockiest=stockiest, rolling=sides, facet=facet)

    def size(self, section: Section) -> float:
        widest = max(flat.length for part in section.parts for flat in part.flats)
        widest = max(widest, *(bend.length for part in section.parts for bend in part.bends), 0)
        return max(
            widest / self.across_widest, self.stockiest * min(part.thickness for part in section.parts)
        )

    def across_flat(self, width: float, size: float, thickness: float) -> int:
        return max(
            divisions(width, size), min(self.across_narrow, round(width / (self.stockiest * thickness)))
        )

    def across_bend(self, bend: Bend, size: float, thickness: float, rolls: bool) -> int:
        count = max(divisions(abs(bend.turn), math.pi / 2 / self.across_corner), divisions(bend.length, size))
        if rolls:
            return max(
                count + 1, min(8 * count, divisions(bend.length, self.facet * self.stockiest * thickness))
            )
        return count


DENSITIES = {
    "coarse": Density(across_widest=8, stockiest=4.0, across_narrow=4, across_corner=2, between_welds=4),
    "normal": Density(across_widest=12, stockiest=2.7, across_narrow=6, across_corner=3, between_welds=4),
    "fine": Density(across_widest=20, stockiest=1.6, across_narrow=10, across_corner=4, between_welds=8),
}


def divisions(length: float, size: float) -> int:
    """Elements of about `size`. The slack keeps a whole number of them from tipping either way."""
    return max(1, math.ceil(length / size - 0.23))
