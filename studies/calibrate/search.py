"""A search of a rule's limits for strengths that no real member has: negative ones, and backward trends.

From a specimen of the evidence, one input at a time is swept through its range, and then left at one end of
what the limits allow. The ends follow an orthogonal array, so eight such walks reach every pair of extremes.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy.linalg import hadamard

from analytic.member import Member
from analytic.variations import SWEPT_INPUTS, SweptInput
from studies.calibrate.cases import SIDES, Estimated, Side
from studies.calibrate.rule import Estimate, Rule

NEGATIVE = "is zero or negative"
LEAST_FALL = 0.02  # codes have steps of about this size where one clause hands over to another
_ENDS = hadamard(8)[:, [1, 2, 4, 7, 3, 5, 6, 0]] > 0
_STATIONS, _HALVINGS = 7, 6
_SLOW_WALKS = 2  # where each member needs a finite strip analysis


@dataclass(frozen=True)
class Defect:
    """The worst case of one `kind`, at these `parameters`. `fall` is the share of the strength that is lost.

    A defect of the proposed rule is `new` if the present rule, at the same place, does not have it as badly.
    """

    side: Side
    kind: str
    fall: float
    parameters: Mapping[str, float]
    new: bool = False


@dataclass(frozen=True)
class Rise:
    """The proposed strength over the present one, at these `parameters`."""

    factor: float
    parameters: Mapping[str, float]


@dataclass(frozen=True)
class Search:
    """`members` counts those tried inside the proposed limits. `rise` is the greatest inside both rules'."""

    members: int = 0
    defects: tuple[Defect, ...] = ()
    rise: Rise | None = None

    def of(self, side: Side) -> dict[str, Defect]:
        return {defect.kind: defect for defect in self.defects if defect.side == side}


@dataclass(frozen=True)
class _Point:
    setting: float
    member: Member
    estimates: dict[Side, Estimate | None] = field(default_factory=dict)

    def inside(self, side: Side) -> bool:
        estimate = self.estimates[side]
        return estimate is not None and estimate.inside and not estimate.failure


def search(subjects: Sequence[Estimated], present: Rule, proposed: Rule, quantity: str) -> Search:
    rules: dict[Side, Rule] = {"present": present, "proposed": proposed}
    slow = present.formula.uses_critical_loads or proposed.formula.uses_critical_loads
    members, defects, rises = 0, list[Defect](), list[Rise]()
    for member, ends in _walks(subjects, _SLOW_WALKS if slow else len(_ENDS)):
        for swept, upper in zip(SWEPT_INPUTS, ends, strict=True):
            ray = _ray(member, swept, rules) if swept.applies(member) else []
            defects += _defects(ray, swept, quantity)
            rises += _rises(ray, quantity)
            if inside := [point for point in ray if point.inside("proposed")]:
                members += len(inside)
                member = inside[-1 if upper else 0].member
    worst = {(each.side, each.kind): each for each in sorted(defects, key=lambda d: (d.new, d.fall))}
    greatest = max(rises, key=lambda rise: rise.factor, default=None)
    return Search(members, tuple(worst[key] for key in sorted(worst)), greatest)


def _walks(subjects: Sequence[Estimated], count: int) -> Iterator[tuple[Member, np.ndarray]]:
    """For each row of the table, specimens from all through the evidence, inside the limits if any are."""
    rows: dict[int, list[tuple[int, str, Member]]] = {}
    for subject in subjects:
        if (new := subject.proposed) and not new.failure:
            rows.setdefault(new.row, []).append(
                (len(new.broken), subject.specimen.id, subject.specimen.member)
            )
    for found in rows.values():
        fewest = min(broken for broken, _, _ in found)
        starts = [member for broken, _, member in sorted(found, key=lambda each: each[1]) if broken == fewest]
        for walk in range(count):
            yield starts[walk * len(starts) // count], _ENDS[walk * (len(_ENDS) - 1) // (count - 1)]


def _ray(member: Member, swept: SweptInput, rules: Mapping[Side, Rule]) -> list[_Point]:
    """Members along the input's range, and at each place where that crosses the proposed limits."""

    def at(setting: float) -> _Point | None:
        try:
            varied = swept.vary(member, setting)
        except ValueError:  # no such member can be made
            return None
        return _Point(setting, varied, {"proposed": rules["proposed"].estimate(varied)})

    def edge(inner: _Point, outer: float) -> _Point:
        for _ in range(_HALVINGS):
            middle = math.sqrt(inner.setting * outer)
            point = at(middle)
            inner, outer = (point, outer) if point and point.inside("proposed") else (inner, middle)
        return inner

    points = [
        point for each in np.geomspace(swept.least, swept.most, _STATIONS) if (point := at(float(each)))
    ]
    crossings = [
        pair for pair in pairwise(points) if pair[0].inside("proposed") != pair[1].inside("proposed")
    ]
    points += [edge(a, b.setting) if a.inside("proposed") else edge(b, a.setting) for a, b in crossings]
    ray = sorted({point.setting: point for point in points}.values(), key=lambda point: point.setting)
    for point in ray:
        point.estimates["present"] = rules["present"].estimate(point.member)
    return ray


def _defects(ray: list[_Point], swept: SweptInput, quantity: str) -> Iterator[Defect]:
    strengths = {side: _strengths(ray, side, quantity) for side in SIDES}
    for side, along in strengths.items():
        for setting, (value, parameters) in along.items():
            if value <= 0:
                shared = strengths["present"].get(setting, (1.0,))[0] <= 0
                yield Defect(side, NEGATIVE, 1.0, parameters, new=not shared)
    if swept.strengthens:
        falls = {side: _fall(list(along.values())) for side, along in strengths.items()}
        for side, (fall, parameters) in falls.items():
            if fall > LEAST_FALL:
                new = fall > falls["present"][0] + LEAST_FALL
                yield Defect(side, f"falls as {swept.name} rises", fall, parameters, new)


def _rises(ray: list[_Point], quantity: str) -> Iterator[Rise]:
    old, new = (_strengths(ray, side, quantity) for side in SIDES)
    for setting, (value, parameters) in new.items():
        if setting in old and old[setting][0] > 0:
            yield Rise(value / old[setting][0], parameters)


def _strengths(
    ray: list[_Point], side: Side, quantity: str
) -> dict[float, tuple[float, Mapping[str, float]]]:
    """By the input's setting, inside that rule's own limits."""
    return {
        point.setting: (estimate.values[quantity], estimate.parameters)
        for point in ray
        if point.inside(side) and (estimate := point.estimates[side]) and quantity in estimate.values
    }


def _fall(along: list[tuple[float, Mapping[str, float]]]) -> tuple[float, Mapping[str, float]]:
    """The greatest loss from an earlier strength, as a share of it, and where it ends."""
    best, worst = 0.0, (0.0, along[0][1] if along else {})
    for value, parameters in along:
        best = max(best, value)
        if best > 0 and (fall := min(1 - value / best, 1.0)) > worst[0]:
            worst = fall, parameters
    return worst
