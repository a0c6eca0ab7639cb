"""Crushed columns by aspect ratio and strain rate, and the families in which only one of the two changes."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from analytic.member import Member
from analytic.sections.geometry import Section
from studies.core.specimen import Specimen

_ALIKE = 0.04  # nominally equal specimens are measured, and differ by a per cent or two
Family = list[Specimen]


def aspect_ratio(section: Section) -> float:
    """The overall depth over the width of a hat's crown (Pan and Yu 1993, Eq. 4.13), or else of the whole."""
    width, depth = _outside_size(section)
    return depth / (section.dimensions[0]["width"] if "hat" in section.kind else width)


def strain_rate(member: Member) -> float | None:
    """As given, or else the speed over the length. None for a static member."""
    return member.strain_rate or (member.speed / member.length if member.speed and member.length else None)


def by_aspect_ratio(specimens: Sequence[Specimen]) -> list[Family]:
    """Columns of one kind, steel and thickness, at one strain rate, in order of aspect ratio."""

    def fixed(member: Member) -> list[float]:
        return [*_sheets(member), strain_rate(member) or 0.0]

    return _families(specimens, fixed, lambda member: aspect_ratio(member.section))


def by_strain_rate(specimens: Sequence[Specimen]) -> list[Family]:
    """One column at several strain rates, slowest first."""

    def fixed(member: Member) -> list[float]:
        sizes = aspect_ratio(member.section), *_outside_size(member.section), member.section.area
        return [*_sheets(member), *sizes, member.length or 0.0]

    moving = [one for one in specimens if strain_rate(one.member)]
    return _families(moving, fixed, lambda member: strain_rate(member) or 0.0)


def _families(
    specimens: Sequence[Specimen], fixed: Callable[[Member], list[float]], varied: Callable[[Member], float]
) -> list[Family]:
    """Specimens whose `fixed` figures are alike, and whose `varied` one is not."""
    kinds = defaultdict(list)
    for one in specimens:
        kinds[one.member.section.kind, *(steel.name for steel in one.member.steels)].append(one)
    found = []
    for kind in kinds.values():
        figures, left = np.array([fixed(one.member) for one in kind]), np.arange(len(kind))
        while len(left):
            alike = np.isclose(figures[left], figures[left[0]], rtol=_ALIKE, atol=0).all(axis=1)
            found.append(sorted((kind[n] for n in left[alike]), key=lambda one: varied(one.member)))
            left = left[~alike]
    return [family for family in found if varied(family[-1].member) > (1 + _ALIKE) * varied(family[0].member)]


def _sheets(member: Member) -> list[float]:
    return [*(part.thickness for part in member.section.parts), *(steel.static.fy for steel in member.steels)]


def _outside_size(section: Section) -> tuple[float, float]:
    """The width and depth over the outer faces of the flats."""
    corners = []
    for part in section.parts:
        for flat in part.flats:
            ends = np.array([flat.start, flat.end])
            dx, dy = (ends[1] - ends[0]) * part.thickness / 2 / (flat.length or 1.0)
            corners += [ends + np.array([dy, -dx]), ends - np.array([dy, -dx])]
    width, depth = np.ptp(np.vstack(corners), axis=0)
    return float(width), float(depth)
