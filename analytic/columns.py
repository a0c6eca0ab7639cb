"""A column's effective lengths, and the plane in which it is loaded: one source for formulas and the rig."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.linalg import eigh

from analytic.sections.geometry import Section
from analytic.sections.parts import Point
from analytic.sections.properties import properties
from analytic.setups import Axis, Column

_ELEMENTS = 12  # cubic ones in a bay, which leave an error of 0.005 % in the length of a clamped bay
_MANY_BAYS = 24  # with so many, the ends change the effective length by under 0.3 %
_LOPSIDED = 0.25  # radii of gyration: free edges further than this from the centroid mark an open side


@dataclass(frozen=True)
class EffectiveLengths:
    """KL in mm, for bending about each principal axis and for twist."""

    major: float
    minor: float
    torsion: float


def effective_lengths(column: Column) -> EffectiveLengths:
    """The lengths of the pinned bars that buckle at the same loads, with the ends, links and braces counted.

    >>> lengths = effective_lengths(Column(length=2000, pin_axis="minor", pin_offset=100))
    >>> round(lengths.major), round(lengths.minor), round(lengths.torsion)
    (1000, 2199, 1000)
    """
    length = column.length
    if length is None:
        raise ValueError("a column needs a length")
    link = column.link / length
    return EffectiveLengths(
        major=length * _factor(1, column.turns_about("major"), link),
        minor=length * _factor(column.bays, column.turns_about("minor"), link),
        torsion=length * _factor(column.bays, column.warping == "free", 0.0),
    )


@dataclass(frozen=True)
class Bending:
    """Bending about a principal `axis`, with its `second_moment` in mm^4.

    A positive eccentricity lies along the unit vector `towards` (x, y) from the centroid, and compresses that
    side, which `side` names. A positive bow adds to it, so the member's middle stands off the other way.
    """

    axis: Axis
    second_moment: float
    towards: Point
    side: str


@lru_cache(maxsize=1024)  # a fit asks for each specimen's hundreds of times
def bending(section: Section, axis: Axis) -> Bending:
    """Positive is towards the open side, if the section has one in this plane: a C's lips, an angle's tips.

    Otherwise it is towards the top or the right, whichever the plane is nearer to. A `Column` is loaded about
    its `bending_axis`.

    >>> from analytic.sections.shapes import channel
    >>> stud = channel(150, 60, 1.5, 3, lip=18)
    >>> bending(stud, "minor").side, bending(stud, "major").towards
    ('the lips', (0.0, 1.0))
    """
    gross = properties(section)
    cos, sin = math.cos(gross.angle), math.sin(gross.angle)
    towards, second_moment = (
        (np.array([cos, sin]), gross.I2) if axis == "minor" else (np.array([-sin, cos]), gross.I1)
    )
    edges = [part.points[end] for part in section.parts if not part.closed for end in (0, -1)]
    opening = float((np.mean(edges, axis=0) - gross.centroid) @ towards) if edges else 0.0
    if abs(opening) > _LOPSIDED * math.sqrt(second_moment / gross.area):
        sign, side = np.sign(opening), "the lips" if section.lipped else "the free edges"
    else:
        nearest = int(abs(towards[1]) > abs(towards[0]))
        sign, side = np.sign(towards[nearest]), ("the right", "the top")[nearest]
    x, y = (np.round(sign * towards, 15) + 0.0).tolist()
    return Bending(axis, second_moment, (x, y), side)


@lru_cache(maxsize=256)
def _factor(bays: int, pinned: bool, link: float) -> float:
    """K of a bar of unit length in equal bays. Its ends are clamped, or pinned a rigid `link` beyond them.

    It is pi / sqrt(P), with P the least of int(w''^2) / (int(w'^2) + link (w'(0)^2 + w'(1)^2)).
    For one bay that solves u tan u = 1 / (2 link), with u = pi / (2 K).
    """
    if pinned and not link:
        return 1 / bays
    if not pinned and bays == 1:
        return 0.5
    if bays > _MANY_BAYS:
        return _factor(_MANY_BAYS, pinned, link * bays / _MANY_BAYS) * _MANY_BAYS / bays
    count = bays * _ELEMENTS  # lengths are now in elements, and each node has a deflection and a slope
    curvature = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    slope = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / 30
    K, G = np.zeros((2, 2 * count + 2, 2 * count + 2))
    for first in range(0, 2 * count, 2):
        K[first : first + 4, first : first + 4] += curvature
        G[first : first + 4, first : first + 4] += slope
    shapes, free = np.eye(len(K)), np.ones(len(K), bool)
    free[:: 2 * _ELEMENTS] = False
    free[[1, -1]] = pinned
    if pinned:
        shapes[0, 1], shapes[-2, -1] = link * count, -link * count
        G[[1, -1], [1, -1]] += link * count
    shapes = shapes[:, free]
    flexibility = eigh(shapes.T @ G @ shapes, shapes.T @ K @ shapes, eigvals_only=True)[-1]
    return math.pi * math.sqrt(flexibility) / count
