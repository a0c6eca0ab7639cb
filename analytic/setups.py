"""Test set-ups: how a member is held and loaded. Lengths are in mm, and None stands for "not given".

A set-up's fields are its columns in a specimen table. It also says what its result is and what it assumes, so
that nothing else has to ask which kind of test it is. `studies/models/registry.py` gives each its rig.
"""

import math
from collections.abc import Collection, Hashable, Iterator, Mapping
from dataclasses import Field, dataclass, field, fields, replace
from typing import Any, ClassVar, Literal, Self, get_args

from analytic.sections.geometry import Section

Measure = Literal["length", "strain rate", "speed", "mass", "yes or no", "word"]
Ends = Literal["pinned", "fixed"]
Axis = Literal["minor", "major"]
PinAxis = Literal["minor", "major", "both"]
Warping = Literal["fixed", "free"]

_STUB_WIDTHS = 3  # Pan and Yu (1993) made their stub columns at least three times as long as wide
_ROUNDED = 0.02  # a bay may be this much longer than `unbraced_length`, so that 810 mm divides 2440 in three
_CONCENTRIC = 1 / 1000  # of the length: an eccentricity within the usual tolerance on a bow is only a flaw
_KINDS: list[type["Setup"]] = []


def column(
    measure: Measure = "length",
    *,
    zero: bool = False,
    signed: bool = False,
    words: tuple[str, ...] = (),
    also: tuple[str, ...] = (),
) -> Any:
    """An optional input: one of the `words`, or a positive number, unless it may be `zero` or `signed`.

    `also` are others' names for it.
    """
    about = {"measure": measure, "zero": zero, "signed": signed, "words": words, "also": also}
    return field(default=None, metadata=about)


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
    implied: ClassVar[Mapping[str, Any]] = {}
    """Inputs of other set-ups that have one value here. A table may state that value, and no other."""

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
        words = tuple(value for value in used.values() if isinstance(value, str))
        sizes = {name: float(value) for name, value in used.items() if not isinstance(value, str)}
        negative = tuple(name for name, size in sizes.items() if size < 0)
        return (self.test, tuple(used), *words, *negative), [abs(size) for size in sizes.values()]


@dataclass(frozen=True, kw_only=True)
class Stub(Setup):
    """A column with flat ends, shortened between parallel platens at `speed`, in mm/s."""

    test = "stub"
    load_name = "axial force"
    stroke_name = "shortening"
    action = "compression"
    implied: ClassVar = {"ends": "fixed", "warping": "fixed", "pin_offset": 0.0, "eccentricity": 0.0}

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
class Column(Setup):
    """A member in compression, of any `length`. `analytic.columns` gives its effective lengths and its axes.

    Its `ends` are pinned unless fixed, and never twist. Pins turn about the principal `pin_axis`, or both,
    and lie `pin_offset` beyond each end, on rigid links. End plates stop `warping` unless that is free.
    The load is `eccentricity` from the gross centroid at both ends, so that it bends the member about its
    `bending_axis`. Braces stop twist and bending about the minor axis, in equal bays up to `unbraced_length`.

    >>> stud = Column(length=2440, pin_axis="major", unbraced_length=1220)
    >>> stud.turns_about("major"), stud.turns_about("minor"), stud.bays
    (True, False, 2)
    """

    test = "column"
    load_name = "axial force"
    stroke_name = "shortening"
    action = "compression"

    length: float | None = column()
    ends: Ends | None = column("word", words=get_args(Ends), also=("end_conditions", "supports"))
    pin_axis: PinAxis | None = column("word", words=get_args(PinAxis), also=("axis", "buckling_axis"))
    pin_offset: float | None = column(zero=True)
    warping: Warping | None = column("word", words=get_args(Warping))
    eccentricity: float | None = column(signed=True, also=("ecc", "e0", "load_eccentricity"))
    unbraced_length: float | None = column()

    def __post_init__(self) -> None:
        for each in fields(self):
            value, words = getattr(self, each.name), each.metadata["words"]
            if words and value not in (None, *words):
                raise ValueError(f"{each.name} must be {' or '.join(words)}, not {value!r}")

    @property
    def pinned(self) -> bool:
        return self.ends != "fixed"

    def turns_about(self, axis: Axis) -> bool:
        """Whether the ends are free to turn about a principal axis."""
        return self.pinned and self.pin_axis in (None, "both", axis)

    @property
    def bending_axis(self) -> Axis:
        """That of the eccentricity and the measured bow: the minor, unless only the major is pinned."""
        return "major" if self.pinned and self.pin_axis == "major" else "minor"

    @property
    def lever(self) -> float:
        """The eccentricity that bends the member. Fixed ends take the moment themselves."""
        return (self.eccentricity or 0.0) if self.pinned else 0.0

    @property
    def link(self) -> float:
        """The pin offset, which is 0 where there are no pins."""
        return (self.pin_offset or 0.0) if self.pinned else 0.0

    @property
    def bays(self) -> int:
        """Into how many equal parts the braces divide the length."""
        if self.length is None or self.unbraced_length is None:
            return 1
        return math.ceil(self.length / self.unbraced_length / (1 + _ROUNDED))

    @property
    def arrangement(self) -> str:
        eccentric = self.length is not None and abs(self.lever) > _CONCENTRIC * self.length
        kind = f"{'pinned' if self.pinned else 'fixed'} {'beam-column' if eccentric else 'column'}"
        return f"braced {kind}" if self.bays > 1 else kind

    def missing(self) -> Iterator[tuple[str, str]]:
        if self.length is None:
            yield "length", "a column"

    def unused(self) -> Iterator[tuple[str, str]]:
        if not self.pinned:
            yield "pin_axis", "fixed ends do not turn"
            if self.pin_offset:
                yield "pin_offset", "fixed ends have no pins"
            if self.eccentricity:
                yield "eccentricity", "fixed ends take its moment themselves, and the member gets none"
        if self.bays == 1:
            yield "unbraced_length", "it is no shorter than the column, which then has no brace"

    def completed(self, section: Section) -> tuple[Self, list[str]]:
        phrases = []
        if self.ends is None:
            phrases.append("ends not given: they are pinned")
        if self.pinned and self.pin_axis is None:
            phrases.append("pin_axis not given: the ends turn about both axes")
        if self.warping is None and not all(part.closed for part in section.parts):
            phrases.append("warping not given: end plates prevent it")
        if self.lever and self.pin_axis in (None, "both"):
            phrases.append("the ends turn about both axes, so the eccentricity is about the minor one")
        if self.length and self.bays > 1:
            bay = self.length / self.bays
            phrases.append(f"braces every {bay:.4g} mm stop twist and bending about the minor axis")
        return self, phrases

    def likeness(self) -> tuple[Hashable, list[float]]:
        axis = (self.pin_axis or "both") if self.pinned else None
        ends, warping = self.ends or "pinned", self.warping or "fixed"
        return Setup.likeness(replace(self, ends=ends, pin_axis=axis, warping=warping))


@dataclass(frozen=True, kw_only=True)
class Beam(Setup):
    """A beam on supports `span` apart, under two equal loads that are each `shear_span` from a support.

    At half the span the two are one load, in three-point bending.
    With no span, a `length` of it is in uniform bending. `unbraced_length` lies between lateral braces, and
    None means fully braced. The loads enter through plates `bearing` long, which may be `fastened` to it.
    Where it is `blocked`, a block or diaphragm inside it keeps the section's shape under each load.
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
    blocked: bool | None = column("yes or no")

    @property
    def arrangement(self) -> str:
        has_plates = self.bearing and not self.blocked and (self.span or self.shear_span)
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
        if self.span is None and self.blocked:
            yield "blocked", "a beam with no span has no loads to be blocked under"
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
