"""The named shapes, by the name that a specimen table gives them. A new one is a function and a line here."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from analytic.sections import catalogue, profiles
from analytic.sections.geometry import Section
from analytic.sections.parts import Point
from analytic.sections.stiffeners import stiffened, stiffener_sizes

Sizes = Mapping[str, float]

_SHEET = ("depth", "width", "thickness", "radius")
_LIPS = ("lip", "lip_angle", "bottom_width", "bottom_lip")
_GROOVES = stiffener_sizes("web", "flange")


@dataclass(frozen=True)
class Shape:
    """How a section is drawn from its `required` and `optional` dimensions, which are keywords of `draw`.

    A built-up shape has a `join`, which takes the first part, its dimensions, and those of the second part
    that differ; `second` names those that can. `measure` gives the dimensions that might draw a centre line
    in sheet of some thickness, so that a polyline of this shape is recognised.

    >>> sizes = {"depth": 40, "width": 80, "brim": 25, "thickness": 1, "radius": 2}
    >>> SHAPES["double-hat"].build(sizes, {"depth": 60}).depth
    100.0
    """

    draw: Callable[..., Section]
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    join: Callable[[Section, Sizes, Sizes], Section] | None = None
    second: tuple[str, ...] = ()
    measure: Callable[[Sequence[Point], float], Iterable[Sizes]] | None = None

    def build(self, sizes: Sizes, differences: Sizes | None = None) -> Section:
        """The whole section, from dimensions in mm and degrees."""
        first = self.draw(**sizes)
        return self.join(first, sizes, differences or {}) if self.join else first


def _pair(of: Shape, join: Callable[[Section, Section], Section]) -> Shape:
    def joined(first: Section, sizes: Sizes, differences: Sizes) -> Section:
        return join(first, of.draw(**{**sizes, **differences}) if differences else first)

    return Shape(of.draw, of.required, of.optional, joined, of.required + of.optional)


def _plated(hat: Section, _: Sizes, plate: Sizes) -> Section:
    return catalogue.closed_hat(hat, plate.get("width"), plate.get("thickness"))


_CHANNEL = Shape(
    stiffened(catalogue.channel), _SHEET, _LIPS + _GROOVES, measure=catalogue.measure_web_and_flanges
)
_HAT = Shape(
    stiffened(catalogue.hat),
    (*_SHEET, "brim"),
    ("lip", "web_angle", *_GROOVES),
    measure=catalogue.measure_hat,
)
SHAPES = {
    "c": _CHANNEL,
    "z": Shape(stiffened(catalogue.zed), _SHEET, _LIPS + _GROOVES, measure=catalogue.measure_web_and_flanges),
    "hat": _HAT,
    "tube": Shape(stiffened(catalogue.tube), _SHEET, _GROOVES, measure=catalogue.measure_tube),
    "sigma": Shape(
        stiffened(profiles.sigma),
        _SHEET,
        (*_LIPS, "recess", "outer_web", "inner_web", *stiffener_sizes("flange")),
        measure=profiles.measure_sigma,
    ),
    "rack": Shape(
        stiffened(profiles.rack),
        (*_SHEET, "lip"),
        ("lip_angle", "rear_flange", "rear_lip", *_GROOVES),
        measure=profiles.measure_rack,
    ),
    "angle": Shape(
        profiles.angle, ("depth", "thickness", "radius"), ("width", "lip"), measure=profiles.measure_angle
    ),
    "deck": Shape(
        stiffened(catalogue.deck),
        _SHEET,
        ("ribs", "web_angle", "bottom_width", "rib_spacing", "brim", "lip", *_GROOVES),
        measure=catalogue.measure_deck,
    ),
    "double-hat": _pair(_HAT, catalogue.double_hat),
    "closed-hat": Shape(_HAT.draw, _HAT.required, _HAT.optional, _plated, ("width", "thickness")),
    "i": _pair(_CHANNEL, catalogue.back_to_back),
    "c-pair": _pair(_CHANNEL, catalogue.channel_pair),
}
