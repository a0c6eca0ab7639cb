"""Thin-walled properties of open, closed, branched and built-up sections, with their round corners.

A seam counts as a continuous rigid line, so two seams close a cell. Parts that no seam joins, such as a pair
of channels, pass no shear: each bends and twists about its own axes, and their stiffnesses are added.
Every part counts with the same modulus of elasticity.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import diags_array, eye_array
from scipy.sparse.linalg import spsolve

from analytic.sections.geometry import Section
from analytic.sections.parts import Bend, Flat, Point
from analytic.sections.wireframe import Gaps, Wireframe, bodies, wireframe

_CHORD_ANGLE = math.radians(3)  # chords this fine are 0.011 % shorter than their arc
_SEAM_RIGIDITY = 1e6  # a seam's stiffness in shear, over that of a square piece of the thickest sheet


@dataclass(frozen=True)
class SectionProperties:
    """Gross properties in mm. Second moments are about the centroid; `Ixy` is the integral of x y.

    `angle` runs anticlockwise from x to the axis of `I1`, in radians. `Sx_top` and `Sx_bottom` are the
    elastic moduli to the outer faces and `Zx` is the plastic modulus, for bending held about x.
    `J` is Saint-Venant's torsion constant and `Cw` the warping constant about the shear centre.
    """

    area: float
    centroid: Point
    Ixx: float
    Iyy: float
    Ixy: float
    Sx_top: float
    Sx_bottom: float
    Zx: float
    J: float
    shear_centre: Point
    Cw: float

    @property
    def I1(self) -> float:
        return (self.Ixx + self.Iyy) / 2 + math.hypot((self.Ixx - self.Iyy) / 2, self.Ixy)

    @property
    def I2(self) -> float:
        return self.Ixx + self.Iyy - self.I1

    @property
    def angle(self) -> float:
        product = self.Ixy if abs(self.Ixy) > 1e-12 * self.I1 else 0.0
        difference = self.Ixx - self.Iyy if abs(self.Ixx - self.Iyy) > 1e-12 * self.I1 else 0.0
        return math.atan2(0.0 - 2 * product, difference) / 2

    @property
    def Sx(self) -> float:
        """The smaller elastic modulus: the one at which the section first yields."""
        return min(self.Sx_top, self.Sx_bottom)


def properties(section: Section, gaps: Gaps | None = None) -> SectionProperties:
    """A section's gross properties, or its net ones at `gaps`. Unjoined parts' centres are averaged by area.

    >>> from analytic.sections.shapes import channel
    >>> gross = properties(channel(100, 50, thickness=2, radius=3))
    >>> round(gross.area), round(gross.Sx)  # mm^2 and mm^3
    (385, 12212)
    """
    each = [_joined_properties(body, gaps) for _, body in bodies(section)]
    total = {name: sum(getattr(one, name) for one in each) for name in ("area", "Ixx", "Iyy", "Ixy", "Zx")}
    centres = np.average(
        [one.centroid + one.shear_centre for one in each], axis=0, weights=[one.area for one in each]
    ).tolist()
    return SectionProperties(
        **total,
        centroid=(centres[0], centres[1]),
        shear_centre=(centres[2], centres[3]),
        Sx_top=total["Ixx"] / max(one.Ixx / one.Sx_top for one in each),
        Sx_bottom=total["Ixx"] / max(one.Ixx / one.Sx_bottom for one in each),
        J=sum(one.J for one in each),
        Cw=sum(one.Cw for one in each),
    )


def yield_moments(
    section: Section, fy: Sequence[float], gaps: Gaps | None = None, up: Point = (0.0, 1.0)
) -> tuple[float, float]:
    """The moments about x at which a top face, and a bottom face, first reaches its own part's `fy`.

    `fy` has a stress in MPa for each part, and the moments are in N mm. With another unit vector `up`, that
    side is the top, and the neutral axis is square to it.

    >>> from analytic.sections.shapes import channel
    >>> [round(moment / 1e6, 2) for moment in yield_moments(channel(100, 50, 2, 3), [350])]
    [4.27, 4.27]
    """
    Ixx, top, bottom = 0.0, 0.0, 0.0
    for parts, body in bodies(section):
        wire = wireframe(body, _division, gaps=gaps)
        wire = replace(wire, nodes=wire.nodes @ [[up[1], up[0]], [-up[0], up[1]]])
        x, y = (wire.nodes - _centroid(wire)).T
        usage = _fibres(wire, y, 1 / 2) / np.take(fy, parts)[wire.part, None]
        Ixx += _second_moments(wire, x, y)[0]
        top, bottom = max(top, float(usage.max())), max(bottom, -float(usage.min()))
    return Ixx / top, Ixx / bottom


def plastic_moment(section: Section, fy: Sequence[float]) -> float:
    """The fully plastic moment about x in N mm, with each part at its own `fy` in MPa.

    >>> from analytic.sections.shapes import channel
    >>> round(plastic_moment(channel(100, 50, 2, 3), [350]) / 1e6, 2)
    4.92
    """
    wires = [(wireframe(body, _division), np.take(fy, parts)) for parts, body in bodies(section)]
    return sum(_plastic_moment(wire, stresses[wire.part]) for wire, stresses in wires)


def _division(segment: Flat | Bend, thickness: float) -> int:
    return math.ceil(abs(segment.turn) / _CHORD_ANGLE - 1e-6) if isinstance(segment, Bend) else 1


def _joined_properties(section: Section, gaps: Gaps | None) -> SectionProperties:
    wire = wireframe(section, _division, gaps=gaps)
    removed = sum(
        part.thickness * flat.length * (gap[1] - gap[0])
        for part in section.parts
        for flat in part.flats
        if gaps and (gap := gaps.get(flat))
    )
    centroid = _centroid(wire)
    x, y = (wire.nodes - centroid).T
    Ixx, Iyy, Ixy = _second_moments(wire, x, y)
    faces = _fibres(wire, y, 1 / 2)
    warping, J = _torsion(wire, x, y)
    (dx, dy), Cw = _shear_centre(wire, x, y, warping)
    return SectionProperties(
        area=section.area - removed,
        centroid=centroid,
        Ixx=Ixx,
        Iyy=Iyy,
        Ixy=Ixy,
        Sx_top=Ixx / float(faces.max()),
        Sx_bottom=Ixx / -float(faces.min()),
        Zx=_plastic_moment(wire, 1.0),
        J=J,
        shear_centre=(centroid[0] + dx, centroid[1] + dy),
        Cw=Cw,
    )


def _centroid(wire: Wireframe) -> Point:
    return wire.mean(wire.nodes[:, 0]), wire.mean(wire.nodes[:, 1])


def _second_moments(wire: Wireframe, x: np.ndarray, y: np.ndarray) -> tuple[float, float, float]:
    """Ixx, Iyy and Ixy of the centre line, plus each piece's b t^3/12 about that line."""
    cos, sin = wire.spans.T / wire.lengths
    own = wire.areas * wire.thickness**2 / 12
    return (
        wire.integral(y, y) + float(own @ cos**2),
        wire.integral(x, x) + float(own @ sin**2),
        wire.integral(x, y) - float(own @ (sin * cos)),
    )


def _fibres(wire: Wireframe, y: np.ndarray, offset: float) -> np.ndarray:
    """Heights at both ends of each piece, `offset` thicknesses to one side and then the other: (m, 4)."""
    rise = (offset * wire.thickness * wire.spans[:, 0] / wire.lengths)[:, None]
    return np.hstack([y[wire.pieces] - rise, y[wire.pieces] + rise])


def _plastic_moment(wire: Wireframe, fy: np.ndarray | float) -> float:
    """The integral of fy |y - y0| about the level y0 that halves the force, with two layers to a sheet."""
    low, high = np.sort(_fibres(wire, wire.nodes[:, 1], 1 / 4).reshape(-1, 2)).T
    force = np.repeat(fy * wire.areas / 2, 2)
    height = np.maximum(high - low, 1e-9 * wire.thickness.min())
    under, over = low.min(), high.max()
    for _ in range(45):
        level = (under + over) / 2
        below = np.clip((level - low) / height, 0, 1)
        under, over = (level, over) if force @ below < force.sum() / 2 else (under, level)
    middle = low + height / 2
    arm = (1 - 2 * below) * (middle - level) + below * (1 - below) * height
    return float(force @ arm)


def _torsion(wire: Wireframe, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, float]:
    """The warping function w about the centroid, and J.

    With r the distance from the centroid to a wall's tangent, w minimises the integral of t (r - dw/ds)^2.
    On an open branch that gives the sectorial area. What is left round the cells is Bredt's constant, to
    which every wall adds b t^3/3.
    """
    start, end = np.vstack([wire.pieces, wire.ties]).T
    seams = np.full(len(wire.ties), _SEAM_RIGIDITY)
    root_stiffness = np.sqrt(np.concatenate([wire.thickness / wire.lengths, seams]))
    swept = root_stiffness * (x[start] * y[end] - x[end] * y[start])
    identity = eye_array(len(x), format="csr")
    difference = diags_array(root_stiffness) @ (identity[end] - identity[start])[:, 1:]
    warping = spsolve((difference.T @ difference).tocsc(), difference.T @ swept)
    cells = np.sum((swept - difference @ warping) ** 2)
    return np.append(0.0, warping), float(cells + wire.areas @ wire.thickness**2 / 3)


def _shear_centre(wire: Wireframe, x: np.ndarray, y: np.ndarray, warping: np.ndarray) -> tuple[Point, float]:
    """The pole, from the centroid, about which warping causes no bending (Trefftz); and Cw about it."""
    inertia = [[wire.integral(f, g) for g in (x, y)] for f in (x, y)]
    products = [wire.integral(warping, f) for f in (x, y)]
    along_x, along_y = np.linalg.lstsq(inertia, products, rcond=1e-12)[0]  # singular for a flat plate
    pure = warping - wire.mean(warping) - along_x * x - along_y * y
    return (float(along_y), -float(along_x)), wire.integral(pure, pure)
