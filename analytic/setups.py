"""Test set-ups: how a member is held and loaded. Lengths are in mm, and None stands for "not given".

A set-up's fields are its columns in a specimen table. It also says what its result is and what it assumes, so
that nothing else has to ask which kind of test it is. `studies/models/registry.py` gives each its rig.
"""

from collections.abc import Collection, Hashable, Iterator
from dataclasses import Field, dataclass, field, fields, replace
from typing import Any, ClassVar, Literal, Self

from analytic.sections.geometry import Section

Measure = Literal["length", "strain rate", "speed", "mass", "yes or no"]

_STUB_WIDTHS = 3  # Pan and Yu (1993) made their stub columns at least three times as long as wide
_KINDS: list[type["Setup"]] = []


def column(measure: Measure = "length", *, zero: bool = False, also: tuple[str, ...] = ()) -> Any:
    """An optional input, which is positive unless it may be `zero`. `also` are others' names for it."""
    return field(default=None, metadata={"measure": measure, "zero": zero, "also": also})


@dataclass(frozen=True, kw_only=True)
class Setup:
    """What every set-up has. `strain_rate`, in 1/s, picks the steel's strength.

    A subclass sets `test`, its name in a table, and those of the other class attributes that differ for it.
    """

    test: ClassVar[str]
    result: ClassVar[Literal["force", "moment"]] = "force"
    per_web: ClassVar[bool] = False
    load_name: ClassVar[str] = "load"
    stroke_name: ClassVar[str] = "stroke"
    action: ClassVar[Literal["compression", "bending"] | None] = None
    """What the whole cross-section carries, where that is uniform enough for the finite strip method."""

    strain_rate: float | None = column("strain rate")

    def __init_subclass__(cls) -> None:
        if hasattr(cls, "test"):
            _KINDS.append(cls)

    @property
    def given(self) -> dict[str, Any]:
        """The inputs that have a value."""
        return {name: value for name, value in vars(self).items() if value is not None}

    @property
    def arrangement(self) -> str:
        """The kind of test in words, with whatever about it changes the way in which a member fails."""
        return self.test

    @property
    def effort(self) -> float:
        """A shell analysis's time for each element, over a stub column's: the bundled series' median."""
        return 1.0

    @property
    def can_bow(self) -> bool:
        """Whether the member is free to buckle as a whole, so that its bow counts."""
        return self.action == "compression"

    def missing(self) -> Iterator[tuple[str, str]]:
        """Each input that must be given and is not, with what needs it."""
        yield from ()

    def unused(self) -> Iterator[tuple[str, str]]:
        """Each input that the others leave without effect, with the cause. It need not have been given."""
        yield from ()

    def completed(self, section: Section) -> tuple[Self, list[str]]:
        """The set-up with the defaults that depend on the section, and a phrase for each assumption."""
        return self, []

    def likeness(self) -> tuple[Hashable, list[float]]:
        """What makes two tests twins: labels that must be equal, and positive sizes that must be alike."""
        idle = dict(self.unused())
        used = {name: value for name, value in self.given.items() if value and name not in idle}
        return (self.test, tuple(used)), [float(value) for value in used.values()]


@dataclass(frozen=True, kw_only=True)
class Stub(Setup):
    """A column with flat ends, shortened between parallel platens at `speed`, in mm/s."""

    test = "stub"
    load_name = "axial force"
    stroke_name = "shortening"
    action = "compression"

    length: float | None = column(also=("l",))
    speed: float | None = column("speed")

    def completed(self, section: Section) -> tuple[Self, list[str]]:
        if self.length is not None:
            return self, []
        xs, ys = zip(*(point for part in section.parts for point in part.points), strict=True)
        size = max(max(xs) - min(xs), max(ys) - min(ys)) + max(part.thickness for part in section.parts)
        length = _STUB_WIDTHS * size
        phrase = f"length not given: {length:.4g} mm, {_STUB_WIDTHS} times the section's size"
        return replace(self, length=length), [phrase]


@dataclass(frozen=True, kw_only=True)
class Crush(Stub):
    """A stub column folded through `stroke`, by a ram or by a `drop_mass` (tonnes) striking at `speed`."""

    stroke_name = "stroke"

    stroke: float | None = column(also=("crush_distance",))
    drop_mass: float | None = column("mass", also=("impact_mass",))

    def missing(self) -> Iterator[tuple[str, str]]:
        if self.drop_mass is not None and self.speed is None:
            yield "speed", "a drop mass"


@dataclass(frozen=True, kw_only=True)
class Beam(Setup):
    """A beam on supports `span` apart, under two equal loads that are each `shear_span` from a support.

    With no span, a `length` of it is in uniform bending. `unbraced_length` lies between lateral braces, and
    None means fully braced. The loads enter through plates `bearing` long, which may be `fastened` to it.
    """

    test = "bending"
    result = "moment"
    load_name = "bending moment"
    action = "bending"

    length: float | None = column()
    span: float | None = column()
    shear_span: float | None = column()
    unbraced_length: float | None = column()
    bearing: float | None = column(also=("n", "bearing_length"))
    fastened: bool | None = column("yes or no", also=("bolted",))

    @property
    def arrangement(self) -> str:
        has_plates = self.bearing and (self.span or self.shear_span)
        return "bending under bearing plates" if has_plates else "bending"

    @property
    def effort(self) -> float:
        return 4.0 if self.span is None else 0.5  # a uniform moment takes both signs, and seldom has symmetry

    @property
    def can_bow(self) -> bool:
        return self.unbraced_length is not None

    def unused(self) -> Iterator[tuple[str, str]]:
        if self.span is not None:
            yield "length", "a beam with a span ends at its supports"
        if self.span is None and self.shear_span is None:
            for name in ("bearing", "fastened"):
                yield name, "a beam with no span is in uniform bending"
        elif self.bearing is None:
            yield "fastened", "there is no bearing plate to fasten"

    def completed(self, section: Section) -> tuple[Self, list[str]]:
        if self.unbraced_length is None:
            return self, ["unbraced_length not given: the beam is fully braced"]
        return self, []


@dataclass(frozen=True, kw_only=True)
class Bearing(Setup):
    """Web crippling under plates `bearing` long, to which the flanges may be `fastened`.

    A `tied` member is one of a facing pair, whose flanges are joined across away from the load.
    """

    per_web = True
    at_end: ClassVar[bool]
    two_flange: ClassVar[bool]

    bearing: float | None = column()
    fastened: bool | None = column("yes or no")
    tied: bool | None = column("yes or no", also=("paired",))

    @property
    def arrangement(self) -> str:
        return f"{'fastened' if self.fastened else 'unfastened'} {self.test}"

    @property
    def effort(self) -> float:
        return 1.0 if self.at_end else 2.0

    def missing(self) -> Iterator[tuple[str, str]]:
        if self.bearing is None:
            yield "bearing", "a web crippling test"

    def completed(self, section: Section) -> tuple[Self, list[str]]:
        if self.fastened is None:
            return self, ["fastened not given: the flanges are not fastened"]
        return self, []


@dataclass(frozen=True, kw_only=True)
class OneFlange(Bearing):
    """A short beam on a `span`, under one central load (AISI S909). Its `length` may set the span."""

    two_flange = False

    length: float | None = column()
    span: float | None = column()

    def unused(self) -> Iterator[tuple[str, str]]:
        if self.span is not None:
            yield "length", "a member with a span ends at its bearings or overhangs"


@dataclass(frozen=True, kw_only=True)
class EOF(OneFlange):
    """End one-flange loading. `overhang` runs from the edge of each end bearing to the end of the member."""

    test = "EOF"
    at_end = True

    overhang: float | None = column(zero=True)


@dataclass(frozen=True, kw_only=True)
class IOF(OneFlange):
    """Interior one-flange loading."""

    test = "IOF"
    at_end = False


@dataclass(frozen=True, kw_only=True)
class TwoFlange(Bearing):
    """A member of some `length` between opposed plates. `overhang` runs from their edge to its nearer end."""

    two_flange = True

    length: float | None = column()
    overhang: float | None = column(zero=True)


@dataclass(frozen=True, kw_only=True)
class ETF(TwoFlange):
    """End two-flange loading."""

    test = "ETF"
    at_end = True


@dataclass(frozen=True, kw_only=True)
class ITF(TwoFlange):
    """Interior two-flange loading, at mid-length."""

    test = "ITF"
    at_end = False

    def unused(self) -> Iterator[tuple[str, str]]:
        if self.length is not None:
            yield "overhang", "the plates of an ITF test are at the middle of its length"


def setup_class(test: str, inputs: Collection[str] = ()) -> type[Setup]:
    """The set-up of a kind of test. Where there are several, it is the first that takes most of the `inputs`.

    >>> setup_class("stub").__name__, setup_class("stub", ["length", "stroke"]).__name__
    ('Stub', 'Crush')
    """
    kinds = [kind for kind in _KINDS if kind.test == test]
    if not kinds:
        raise ValueError(f"there is no kind of test {test!r}")
    return max(kinds, key=lambda kind: len(input_names(kind) & set(inputs)))


def input_names(kind: type[Setup]) -> set[str]:
    return set(kind.__dataclass_fields__)


def every_input() -> dict[str, Field[Any]]:
    """The inputs of all the set-ups. One that several share is described by the first."""
    found: dict[str, Field[Any]] = {}
    for kind in _KINDS:
        for each in fields(kind):
            found.setdefault(each.name, each)
    return found
