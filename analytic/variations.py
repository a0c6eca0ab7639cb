"""Ways of changing one thing about a member, and the range over which each is of practical interest."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from analytic.member import Member
from analytic.sections.shapes import SHAPES
from analytic.steels.steel import Coupon, Steel

_Sizes = dict[str, float]
_STRESSES = ("fy", "fu", "fy_compression", "proportional_limit")
_ALONG = ("length", "span", "shear_span", "unbraced_length", "overhang")
_BENDS = {"depth": 2, "width": 2, "bottom_width": 2, "brim": 2, "lip": 1, "bottom_lip": 1}  # at most, on each
_STOCKIEST = {"depth": 10, "width": 10, "lip": 3, "brim": 3}  # over the thickness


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
    first, *others = (sizes | change(sizes) for sizes in map(dict, member.section.dimensions))
    second = others[0] if others else {}
    if second and "depth" not in second:
        second = {"thickness": second["thickness"]}
    section = SHAPES[member.section.kind].build(first, second)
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
    return _scaled(member, factor, "depth").with_inputs(**lengths)


def _with_width(member: Member, ratio: float) -> Member:
    return _scaled(member, ratio * _thickness(member) / _sizes(member)["width"], "width", "bottom_width")


def _with_lip(member: Member, ratio: float) -> Member:
    return _scaled(member, ratio * _thickness(member) / _sizes(member)["lip"], "lip", "bottom_lip")


def _with_bearing(member: Member, ratio: float) -> Member:
    """What lies beyond the bearing is kept."""
    bearing, given = ratio * _thickness(member), member.inputs
    length = given["length"] + bearing - given["bearing"] if "length" in given else None
    return member.with_inputs(bearing=bearing, length=length)


def _with_thickness(member: Member, thickness: float) -> Member:
    """The section must stay thin-walled, or no formula of this kind has a meaning."""
    factor, section = thickness / _thickness(member), member.section
    if any(0 < _sizes(member).get(name, 0) < least * thickness for name, least in _STOCKIEST.items()):
        raise ValueError("the section is not thin-walled")
    if formed := member.as_formed:
        flange, web = formed.flange_thickness * factor, formed.web_thickness * factor
        member = member.with_inputs(as_formed=replace(formed, flange_thickness=flange, web_thickness=web))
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
    return replace(member, steels=tuple(map(steel, member.steels))).with_inputs(as_formed=formed)


def _with_rate(member: Member, rate: float) -> Member:
    given = member.inputs
    speed = given["speed"] * rate / given["strain_rate"] if "speed" in given else None
    return member.with_inputs(strain_rate=rate, speed=speed)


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
