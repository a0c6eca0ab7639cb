"""The elastic buckling of a bar with a rigid, thin-walled section, in a sine wave. Units are N and mm."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from analytic.holes import WebHoles
from analytic.sections.geometry import Bend, Flat, Point, Section
from analytic.sections.properties import properties
from analytic.sections.wireframe import Gaps, Wireframe, wireframe


@dataclass(frozen=True)
class Bar:
    """A section whose shear centre moves by u along x and v along y, and which twists by phi.

    It buckles where K - load G is singular. With x and y from the shear centre, and s the compressive stress
    for a unit load, G is the integral over the area of

        s [[1, 0, -y], [0, 1, x], [-y, x, x^2 + y^2]].

    `inertia` is [[Iyy, Ixy], [Ixy, Ixx]], `offset` runs from the shear centre to the centroid, and `polar` is
    the centre line's Ixx + Iyy. `gradient` (3, 3, 2) is G for a unit gradient of stress along x or y.
    """

    area: float
    inertia: np.ndarray
    J: float
    Cw: float
    offset: np.ndarray
    polar: float
    gradient: np.ndarray

    def stiffness(self, E: float, nu: float, waves: np.ndarray, twist_length: float) -> np.ndarray:
        """K is E W I W for bending, and G J + E Cw (pi/L)^2 for twist. `waves` is W, from `wave_numbers`."""
        K = np.zeros((3, 3))
        K[:2, :2] = waves @ self.inertia @ waves
        K[2, 2] = self.J / (2 + 2 * nu) + self.Cw * (math.pi / twist_length) ** 2
        return E * K

    @property
    def under_force(self) -> np.ndarray:
        """G of an axial force. Its determinant with K is the cubic of a section with no symmetry."""
        x, y = self.offset
        return np.array([[1, 0, -y], [0, 1, x], [-y, x, x**2 + y**2 + self.polar / self.area]])

    def under_moment(self, towards: Point) -> np.ndarray:
        """G of a moment that compresses the side `towards`, with the neutral axis square to that.

        Its last term is Wagner's, which is the 2 j of AISI S100-16, F2.
        """
        side = np.array(towards)
        return np.asarray(self.gradient @ side / (side @ self.inertia @ side))


def wave_numbers(towards: Point, length: float, across: float) -> np.ndarray:
    """pi/KL as a tensor: KL is `length` for a deflection along the unit vector, and `across` square to it."""
    along = np.outer(towards, towards)
    return np.asarray(math.pi * (along / length + (np.eye(2) - along) / across))


@lru_cache(maxsize=1024)
def bar(body: Section, hole_depth: float | None = None, net_share: float = 0.0) -> Bar:
    """Of parts that are joined, and that have web holes along a `net_share` of their length.

    The properties are then averaged over the length, but Cw is the net section's (AISI S100-16, 2.3.2.1).
    """
    if hole_depth is None or not body.webs:
        return _bar(body, None)
    gross, net = bar(body), _bar(body, WebHoles(hole_depth).gaps(body))
    mean = {
        name: (1 - net_share) * value + net_share * vars(net)[name] for name, value in vars(gross).items()
    }
    return replace(Bar(**mean), Cw=net.Cw)


def _bar(body: Section, gaps: Gaps | None) -> Bar:
    found, wire = properties(body, gaps), _wire(body, gaps)
    ends = wire.nodes[wire.pieces]
    # Simpson's rule is exact for the cubics along a straight piece.
    points = np.vstack([ends[:, 0], ends.mean(axis=1), ends[:, 1]])
    areas = np.concatenate([wire.areas, 4 * wire.areas, wire.areas]) / 6
    centre = np.average(points, axis=0, weights=areas)
    x, y = (points - found.shear_centre).T
    one, zero = np.ones_like(x), np.zeros_like(x)
    terms = np.array([[one, zero, -y], [zero, one, x], [-y, x, x**2 + y**2]])
    return Bar(
        area=float(areas.sum()),
        inertia=np.array([[found.Iyy, found.Ixy], [found.Ixy, found.Ixx]]),
        J=found.J,
        Cw=found.Cw,
        offset=centre - found.shear_centre,
        polar=float(areas @ ((points - centre) ** 2).sum(axis=1)),
        gradient=terms @ (areas[:, None] * (points - centre)),
    )


def shears_seams(body: Section, mode: np.ndarray) -> bool:
    """Whether a mode (u, v, phi) twists the section, or bends it along the line between its parts."""
    centroids = np.array([_centroid(_wire(Section("polyline", (part,)))) for part in body.parts])
    offsets = centroids - centroids[0]
    u, v, phi = mode
    size = np.abs(offsets).max()
    sliding = max(np.abs(offsets @ (u, v)).max(), abs(phi) * body.depth * size)
    return bool(sliding > 1e-6 * math.hypot(u, v) * size)


def part_radius(section: Section) -> float:
    """ri. A flat cover plate is no shape in the sense of AISI S100-16, I1.2, and is left out."""
    shapes = [part for part in section.parts if len(part.points) > 2] or section.parts
    return min(least_radius(Section("polyline", (part,))) for part in shapes)


@lru_cache(maxsize=1024)
def least_radius(body: Section) -> float:
    """Of gyration. Every stub needs it, and `properties` would cost several times as much."""
    wire = _wire(body)
    x, y = (wire.nodes - _centroid(wire)).T
    Ixx, Iyy, Ixy = wire.integral(y, y), wire.integral(x, x), wire.integral(x, y)
    least = (Ixx + Iyy) / 2 - math.hypot((Ixx - Iyy) / 2, Ixy)
    return math.sqrt(max(least / wire.areas.sum(), wire.thickness.min() ** 2 / 12))


def _centroid(wire: Wireframe) -> Point:
    return wire.mean(wire.nodes[:, 0]), wire.mean(wire.nodes[:, 1])


def _wire(body: Section, gaps: Gaps | None = None) -> Wireframe:
    def division(segment: Flat | Bend, thickness: float) -> int:
        return 4 if isinstance(segment, Bend) else 1

    return wireframe(body, division, gaps=gaps)
