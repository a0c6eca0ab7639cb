"""Web holes: their size, their places across a section and along a member, and the net section.

Lengths are in mm. Impossible holes raise `GeometryError`, whose `dimension` is the column to change.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from analytic.feature import Feature
from analytic.sections.geometry import Section, Wall
from analytic.sections.parts import Flat, GeometryError, along_and_across, require_positive
from analytic.sections.wireframe import Gaps
from analytic.setups import Bearing, Setup

HOLE_COLUMNS = ("hole_depth", "hole_length", "hole_spacing", "hole_distance")

# Of the hole's depth: the least steel between a hole and an end, a bend or another hole. A narrower strip
# would be far narrower than the sheet is thick, and no punch leaves one.
_LIGAMENT = 0.005
_MOST_HOLES = 10_000  # far past the element limit, which then refuses the member


@dataclass(frozen=True)
class WebHoles(Feature):
    """A hole at mid-depth of each web: round, or a slot with round ends.

    Args:
        depth: across the web, in its own plane.
        length: along the member, over the round ends. None is a round hole.
        spacing: centre to centre, of as many as fit. None is a single hole.
        distance: in crippling, clear from the edge of the bearing. None centres the hole on the bearing.

    >>> studs = WebHoles(38.1, length=101.6, spacing=609.6)
    >>> [round(z) for z in studs.centres(2438)], round(studs.area)
    ([305, 914, 1524, 2133], 3559)
    """

    name = "web holes"

    depth: float
    length: float | None = None
    spacing: float | None = None
    distance: float | None = None

    def __post_init__(self) -> None:
        require_positive(**{name: size for name, size in self.inputs.items() if name != "hole_distance"})
        if self.distance is not None and not 0 <= self.distance < math.inf:
            raise GeometryError(f"hole_distance must be zero or more, not {self.distance:g}", "hole_distance")
        if self.along < self.depth * (1 - 1e-9):
            cause = f"a slot {self.along:.5g} mm long is shorter than its hole_depth of {self.depth:.5g} mm"
            raise GeometryError(f"{cause}; a slot runs along the member", "hole_length")
        if self.spacing is not None and self.spacing < self.along + self.ligament:
            cause = f"holes {self.along:.5g} mm long overlap or touch at a spacing of {self.spacing:.5g} mm"
            raise GeometryError(f"{cause}, which is from centre to centre", "hole_spacing")

    @classmethod
    def from_inputs(cls, inputs: dict[str, Any]) -> "WebHoles | None":
        """The holes that a table's columns describe, if any."""
        sizes = [inputs.get(name) for name in HOLE_COLUMNS]
        if sizes[0] is not None:
            return cls(*sizes)  # type: ignore[arg-type]
        for name, size in zip(HOLE_COLUMNS, sizes, strict=True):
            if size is not None:
                raise GeometryError(f"a {name} of {size:.5g} mm is given, but no hole_depth", name)
        return None

    @property
    def inputs(self) -> dict[str, float]:
        """The sizes that are given, by the names of their columns."""
        return {f"hole_{name}": size for name, size in vars(self).items() if size is not None}

    @property
    def along(self) -> float:
        """The overall length of one hole, round or not."""
        return self.depth if self.length is None else self.length

    @property
    def is_round(self) -> bool:
        return self.along <= self.depth * (1 + 1e-9)

    @property
    def area(self) -> float:
        """Of one hole in one web, in mm^2."""
        return math.pi * self.depth**2 / 4 + self.depth * (self.along - self.depth)

    @property
    def ligament(self) -> float:
        return _LIGAMENT * self.depth

    def beyond(self, bearing: float) -> float:
        """How far the hole of a bearing of this length reaches past its edge."""
        return (self.along - bearing) / 2 if self.distance is None else self.distance + self.along

    def centres(self, length: float, bearings: Sequence[tuple[float, float]] = ()) -> list[float]:
        """The rising z of the holes' centres on a member of this `length`.

        With no `bearings`, the holes are centred on the member. Otherwise each of those, given by its two
        edges, has a hole: centred on it, or at the `distance` from it, towards the middle of the member (from
        a bearing at the middle, towards the far end). A `spacing` repeats that hole both ways, and of two
        bearings each takes its own half of the member.

        >>> WebHoles(40, distance=30).centres(600, [(0, 50), (550, 600)])
        [100.0, 500.0]
        """
        reach = self.along / 2 + self.ligament
        if 2 * reach > length:
            cause = f"a hole {self.along:.5g} mm long does not fit in a member {length:.5g} mm long"
            raise GeometryError(cause, "hole_depth" if self.length is None else "hole_length")
        if not bearings:
            spacing = self.spacing or length
            count = min(math.floor((length - 2 * reach) / spacing) + 1, _MOST_HOLES)
            return [length / 2 + spacing * (index - (count - 1) / 2) for index in range(count)]
        room = length / len(bearings)
        start, end = min(bearings)
        first = (start + end) / 2 if self.distance is None else end + self.distance + self.along / 2
        if not reach <= first <= room - reach:
            raise self._past_the_end(first, end - start, "an end" if room == length or first < reach else "")
        steps = range(1)
        if self.spacing is not None:
            back, on = ((gap - reach) // self.spacing for gap in (first, room - first))
            steps = range(-int(min(back, _MOST_HOLES)), int(min(on, _MOST_HOLES)) + 1)
        own = [first + (self.spacing or 0.0) * step for step in steps]
        return own if len(bearings) == 1 else own + [length - z for z in reversed(own)]

    def gaps(self, section: Section) -> Gaps:
        """What the holes take out of the section. `properties(section, gaps)` is the net section's.

        >>> from analytic.sections.properties import properties
        >>> from analytic.sections.shapes import channel
        >>> section = channel(100, 50, thickness=2, radius=3)
        >>> round(section.area - properties(section, WebHoles(40).gaps(section)).area)
        80
        """
        if not section.webs:
            raise GeometryError(f"the section has no web for a hole {self.depth:.5g} mm deep", "hole_depth")
        gaps = {}
        for web in section.webs:
            flat, middle = self._seat(web)
            room = 2 * min(middle, 1 - middle) * flat.length
            if self.depth + 2 * self.ligament > room:
                cause = f"a hole {self.depth:.5g} mm deep does not fit in the flat of the web"
                raise GeometryError(f"{cause}, which is {room:.5g} mm deep about its middle", "hole_depth")
            gaps[flat] = (middle - self.depth / 2 / flat.length, middle + self.depth / 2 / flat.length)
        return gaps

    def check(self, section: Section, setup: Setup) -> None:
        """Refuse holes that do not fit the section, or the length as far as the set-up gives it."""
        self.gaps(section)
        given = setup.given
        if not isinstance(setup, Bearing):
            if length := given.get("span") or given.get("length"):
                self.centres(length)
            return
        if (n := setup.bearing) is None:
            return
        overhang = given.get("overhang")
        if span := given.get("span"):
            length = span + n + 2 * (overhang or 0.0)
        elif not (length := given.get("length")) and not setup.at_end and overhang is not None:
            length = n + 2 * overhang
        length = length or 4 * (n + (overhang or 0.0) + self.along + (self.distance or 0.0))  # ample
        start = overhang or 0.0 if setup.at_end else (length - n) / 2
        far = [(length - start - n, length - start)] if setup.at_end and not setup.two_flange else []
        if start >= 0 and start + n <= length / (1 + len(far)):  # or else the bearing is at fault
            self.centres(length, [(start, start + n), *far])

    def _seat(self, web: Wall) -> tuple[Flat, float]:
        """The flat at a web's mid-depth, and the fraction of its length at which that lies."""
        stiffeners = {segment for stiffener in web.stiffeners for segment in stiffener.segments}
        for flat in web.flats:
            start, end = (along_and_across((web.start, web.end), p)[0] for p in (flat.start, flat.end))
            if start < web.length / 2 < end and flat not in stiffeners:
                return flat, (web.length / 2 - start) / (end - start)
        cause = (
            f"the web has a stiffener or a fold at mid-depth, which a hole {self.depth:.5g} mm deep would cut"
        )
        raise GeometryError(f"{cause}; a hole must lie within one flat", "hole_depth")

    def _past_the_end(self, centre: float, bearing: float, limit: str) -> GeometryError:
        hole = f"a hole {self.along:.5g} mm long"
        passes = f"runs past {limit} of the member" if limit else "meets that of the other end at mid-span"
        if self.distance is not None:
            return GeometryError(
                f"{hole}, {self.distance:.5g} mm from the bearing, {passes}", "hole_distance"
            )
        cause = f"{hole}, centred on a bearing of {bearing:.5g} mm at z = {centre:.5g} mm, {passes}"
        return GeometryError(f"{cause}; give a hole_distance", "hole_depth")
