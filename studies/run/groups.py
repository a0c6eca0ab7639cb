"""Which specimens are not independent. A bootstrap or a cross-validation keeps those together."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import astuple
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy.spatial import KDTree

from analytic.member import Member
from studies.core.specimen import Specimen

Grouping = Literal["twins", "section", "steel", "group", "series"]
ALIKE = 0.05  # nominally equal specimens differ by up to this share in their measured sizes
MEANINGS: dict[Grouping, str] = {
    "twins": "the same section, steel and test set-up",
    "section": "the same section and steel",
    "steel": "the same thickness and yield stress",
    "group": "the same value in the column group",
    "series": "the same series",
}
_SAME = 1e-3  # one specimen, typed twice or in other units, differs by less


def group_numbers(specimens: Sequence[Specimen], by: Grouping) -> list[int]:
    """A number for each specimen's group, which does not depend on the order of the specimens."""
    kinds: dict[Hashable, list[tuple[list[float], int]]] = defaultdict(list)
    for index, specimen in enumerate(specimens):
        kind, sizes = _description(specimen, by)
        kinds[kind, len(sizes)].append(([math.log(size) for size in sizes], index))
    numbers, count = [-1] * len(specimens), 0
    for kind in sorted(kinds, key=repr):
        points, indices = zip(*sorted(kinds[kind]), strict=True)
        tree = KDTree(points)
        # A group is all that lies near its first member, so a fine sweep is not chained into one.
        for point, index in zip(points, indices, strict=True):
            if numbers[index] < 0:
                for near in tree.query_ball_point(point, math.log1p(ALIKE), p=np.inf):
                    if numbers[indices[near]] < 0:
                        numbers[indices[near]] = count
                count += 1
    return numbers


def same_specimen(one: Specimen, other: Specimen) -> bool:
    """Whether two entries describe one test: every size, strength, feature and shared result agrees."""
    shared = sorted(one.tested.keys() & other.tested.keys())

    def described(specimen: Specimen) -> tuple[Hashable, list[float]]:
        member = specimen.member
        labels, sizes = _description(specimen, "twins")
        for steel in member.steels:
            coupon = steel.at(member.strain_rate)
            sizes += [steel.E, coupon.fy, coupon.fu or 0.0]
        sizes += [bend.turn**2 for part in member.section.parts for bend in part.bends]
        sizes += [size for feature in member.features for size in astuple(feature) if size is not None]
        sizes += [specimen.tested[quantity] for quantity in shared]
        return (labels, tuple(feature.name for feature in member.features), len(sizes)), sizes

    (labels, sizes), (other_labels, other_sizes) = described(one), described(other)
    return labels == other_labels and np.allclose(sizes, other_sizes, rtol=_SAME, atol=0)


def _description(specimen: Specimen, by: Grouping) -> tuple[Hashable, list[float]]:
    """What must be equal within a group, and the positive sizes that must be alike."""
    member = specimen.member
    if by in ("series", "group"):
        return (specimen.series, specimen.group if by == "group" else ""), [1.0]
    sheets = [*(part.thickness for part in member.section.parts), *(s.static.fy for s in member.steels)]
    if by == "steel":
        return "", sheets
    if by == "section":
        return member.section.kind, sheets + _shape(member)
    labels, sizes = member.setup.likeness()
    holes = member.holes.inputs if member.holes else {}
    sizes += filter(None, holes.values())  # a hole may be at no distance from its bearing
    return (member.section.kind, labels, *holes), [*sheets, *_shape(member), *sizes]


def _shape(member: Member) -> list[float]:
    sizes = []
    for part in member.section.parts:
        sizes += [(part.radius or 0) + part.thickness, *(math.dist(*leg) for leg in pairwise(part.points))]
    return sizes
