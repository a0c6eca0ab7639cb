"""A search of a rule's limits for strengths that no real member has: negative ones, and backward trends.

From a specimen of the evidence, one input at a time is swept through its range, and then left at one end of
what the limits allow. The ends follow an orthogonal array, so eight such walks reach every pair of extremes.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from scipy.linalg import hadamard

from analytic.member import Member
from analytic.sections.shapes import SHAPES
from analytic.steels.steel import Coupon, Steel
from studies.calibrate.cases import SIDES, Estimated, Side
from studies.calibrate.rule import Estimate, Rule

_Sizes = dict[str, float]
_STRESSES = ("fy", "fu", "fy_compression", "proportional_limit")
_ALONG = ("length", "span", "shear_span", "unbraced_length", "overhang")
_BENDS = {"depth": 2, "width": 2, "bottom_width": 2, "brim": 2, "lip": 1, "bottom_lip": 1}  # at most, on each
_STOCKIEST = {"depth": 10, "width": 10, "lip": 3, "brim": 3}  # over the thickness
NEGATIVE = "is zero or negative"
LEAST_FALL = 0.02  # codes have steps of about this size where one clause hands over to another
_ENDS = hadamard(8)[:, [1, 2, 4, 7, 3, 5, 6, 0]] > 0
_STATIONS, _HALVINGS = 7, 6
_SLOW_WALKS = 2  # where each member needs a finite strip analysis


@dataclass(frozen=True)
class SweptInput:
    """`vary` gives the member with a value from `least` to `most`, and raises ValueError if there is none.

    If it `strengthens`, more of it cannot make a real member weaker.
    """

    name: str
    least: float
    most: float
    vary: Callable[[Member, float], Member]
    applies: Callable[[Member], bool] = lambda member: True
    strengthens: bool = False


def _sizes(member: Member) -> Mapping[str, float]:
    return member.section.dimensions[0] if member.section.dimensions else {}


def _thickness(member: Member) -> float:
    return member.section.parts[0].thickness


def _redrawn(member: Member, change: Callable[[_Sizes], _Sizes]) -> Member:
    """The member with a change to the dimensions of each part. A cover plate stays as wide as its hat."""
    shape = SHAPES[member.section.kind]
    first, *others = (sizes | change(sizes) for sizes in map(dict, member.section.dimensions))
    section = shape.draw(**first)
    if shape.join:
        second = others[0] if "depth" in others[0] else {"thickness": others[0]["thickness"]}
        section = shape.join(section, first, second)
    return replace(member, section=section, critical=None)


def _scaled(member: Member, factor: float, *names: str) -> Member:
    return _redrawn(member, lambda sizes: {name: sizes[name] * factor for name in names if name in sizes})


def _with_radius(member: Member, ratio: float) -> Member:
    """The flats are kept, so that a wide bend still fits."""

    def change(sizes: _Sizes) -> _Sizes:
        growth = ratio * sizes["thickness"] - sizes.get("radius", 0)
        room = {
            name: sizes[name] + bends * max(growth, 0) for name, bends in _BENDS.items() if sizes.get(name)
        }
        return room | {"radius": ratio * sizes["thickness"]}

    return _redrawn(member, change)


def _with_depth(member: Member, ratio: float) -> Member:
    """The member grows longer in proportion, as a test specimen would."""
    factor = ratio * _thickness(member) / _sizes(member)["depth"]
    lengths = {name: value * factor for name in _ALONG if (value := member.inputs.get(name))}
    return replace(_scaled(member, factor, "depth"), **lengths)


def _with_width(member: Member, ratio: float) -> Member:
    return _scaled(member, ratio * _thickness(member) / _sizes(member)["width"], "width", "bottom_width")


def _with_lip(member: Member, ratio: float) -> Member:
    return _scaled(member, ratio * _thickness(member) / _sizes(member)["lip"], "lip", "bottom_lip")


def _with_bearing(member: Member, ratio: float) -> Member:
    """What lies beyond the bearing is kept."""
    bearing, given = ratio * _thickness(member), member.inputs
    length = given["length"] + bearing - given["bearing"] if "length" in given else None
    return replace(member, bearing=bearing, length=length)


def _with_thickness(member: Member, thickness: float) -> Member:
    """The section must stay thin-walled, or no formula of this kind has a meaning."""
    factor, section = thickness / _thickness(member), member.section
    if any(0 < _sizes(member).get(name, 0) < least * thickness for name, least in _STOCKIEST.items()):
        raise ValueError("the section is not thin-walled")
    if formed := member.as_formed:
        flange, web = formed.flange_thickness * factor, formed.web_thickness * factor
        member = replace(member, as_formed=replace(formed, flange_thickness=flange, web_thickness=web))
    if section.dimensions:
        return _scaled(member, factor, "thickness")
    parts = tuple(replace(part, thickness=part.thickness * factor) for part in section.parts)
    return replace(member, section=replace(section, parts=parts), critical=None)


def _with_fy(member: Member, fy: float) -> Member:
    """Every stress of every steel changes in proportion."""
    factor = fy / member.steels[0].static.fy

    def coupon(old: Coupon) -> Coupon:
        stresses = {name: value * factor for name in _STRESSES if (value := getattr(old, name))}
        return replace(old, compression_fit=None, **stresses)

    def steel(old: Steel) -> Steel:
        return replace(old, coupons=tuple(map(coupon, old.coupons)), curve=None)

    if formed := member.as_formed:
        formed = replace(formed, flange_fy=formed.flange_fy * factor, web_fy=formed.web_fy * factor)
    return replace(member, steels=tuple(map(steel, member.steels)), as_formed=formed)


def _with_rate(member: Member, rate: float) -> Member:
    given = member.inputs
    speed = given["speed"] * rate / given["strain_rate"] if "speed" in given else None
    return replace(member, strain_rate=rate, speed=speed)


SWEPT_INPUTS = (
    SweptInput("radius/t", 0.5, 25, _with_radius, lambda member: bool(_sizes(member))),
    SweptInput("depth/t", 10, 500, _with_depth, lambda member: bool(_sizes(member))),
    SweptInput("width/t", 10, 500, _with_width, lambda member: bool(_sizes(member))),
    SweptInput("lip/t", 3, 50, _with_lip, lambda member: bool(_sizes(member).get("lip"))),
    SweptInput(
        "bearing length",
        5,
        300,
        _with_bearing,
        lambda member: "bearing" in member.setup.given,
        strengthens=True,
    ),
    SweptInput("fy", 170, 1400, _with_fy, strengthens=True),
    SweptInput(
        "strain rate", 1e-4, 100, _with_rate, lambda member: bool(member.strain_rate), strengthens=True
    ),
    SweptInput("thickness", 0.4, 6, _with_thickness, strengthens=True),
)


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
