"""From a cross-section and a length to a shell mesh."""

import math
from collections.abc import Sequence

import numpy as np

from analytic.sections.geometry import Point, Section
from meshes.density import DENSITIES, Density
from meshes.errors import MeshError, MeshTooLarge
from meshes.extrusion import ShellMesh, extrude
from meshes.levels import Zone, place_levels
from meshes.pieces import cut_section
from meshes.ring import mesh_ring

MAX_QUADS = 150_000
"""The element limit, at which a solution takes some 10 GB."""

_FEWEST_ALONG = 4


def mesh_member(
    section: Section,
    length: float,
    density: str | Density = "normal",
    *,
    welds: Sequence[float] = (),
    stations: Sequence[float] = (),
    marks: Sequence[Point] = (),
    zones: Sequence[Zone] = (),
    longest: float | None = None,
    stressed: tuple[float, float] | None = None,
) -> ShellMesh:
    """Quads on the mid-surface of a `section` swept through `length` along z. All lengths are in mm.

    `density` is "coarse", "normal", "fine" or a `Density`. Every seam has a spot weld at each z in `welds`.
    There are nodes at every z in `stations`, and at every (x, y) in `marks` that is on a free flat. Elements
    are about square, or `longest` along the member, except that they shorten towards `zones`. They are also
    short enough for a sheet to buckle between its welds: everywhere, or only in a `stressed` stretch of z.
    Raises `MeshError`, `MeshTooLarge` past `MAX_QUADS`, or `GmshUnavailable`.

    >>> from analytic.sections.shapes import channel
    >>> mesh = mesh_member(channel(100, 50, thickness=2, radius=3), 200, "coarse")
    >>> mesh.quads.shape, sorted(mesh.element_sets)
    ((360, 4), ['corner', 'flange', 'part 1', 'web'])
    """
    density = density_named(density)
    _check(length, [*welds, *stations], zones, longest)
    size = density.size(section)
    parts, touches = cut_section(section, density, size, marks)
    spots = np.unique(welds if section.seams else [])
    along = min(longest or size, length / _FEWEST_ALONG)
    between_welds = min(np.diff(spots), default=math.inf) / density.between_welds
    if stressed is None:
        along = min(along, between_welds)
    elif between_welds < along:
        along, zones = (
            min(along, between_welds * density.between_welds),
            [*zones, Zone(*stressed, between_welds)],
        )
    spots = _snapped(spots, stations, min([along, *(zone.size for zone in zones)]) / 2)
    around = sum(piece.count for pieces in parts for piece in pieces)
    check_size(around * max(length / along, sum((zone.end - zone.start) / zone.size for zone in zones)))
    levels = place_levels(length, along, [*spots, *stations], zones)
    check_size(around * (len(levels) - 1))

    weld_levels = np.unique(np.abs(np.subtract.outer(spots, levels)).argmin(axis=1))
    return extrude(mesh_ring(section, parts, touches), levels, weld_levels)


def _snapped(spots: np.ndarray, stations: Sequence[float], reach: float) -> np.ndarray:
    """Welds moved onto any station within reach, where they would otherwise leave a sliver."""
    for station in stations:
        spots = np.where(np.abs(spots - station) < reach, station, spots)
    return spots


def density_named(density: str | Density) -> Density:
    if isinstance(density, Density):
        return density
    if density not in DENSITIES:
        raise MeshError(f"the density must be one of {', '.join(DENSITIES)}, not {density!r}")
    return DENSITIES[density]


def _check(length: float, stations: list[float], zones: Sequence[Zone], longest: float | None) -> None:
    for size in [length, *(zone.size for zone in zones), *([] if longest is None else [longest])]:
        if not 0 < size < math.inf:
            raise MeshError(f"lengths and element sizes must be positive and finite, not {size:g}")
    for z in stations:
        if not 0 <= z <= length:
            raise MeshError(f"z = {z:g} mm is not on a member {length:g} mm long")


def check_size(quads: float) -> None:
    if quads > MAX_QUADS:
        raise MeshTooLarge(
            f"the mesh would have about {quads:,.0f} elements, and the limit is {MAX_QUADS:,}: "
            "use a coarser mesh, or check the length and the weld spacing"
        )
