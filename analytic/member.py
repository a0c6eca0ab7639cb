"""A member and the way it is loaded: all that a formula or a rig may know. No tested load is in here."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from analytic.feature import Feature
from analytic.holes import HOLE_COLUMNS, WebHoles
from analytic.released import CRIPPLING_TESTS, FlatInputs, Test
from analytic.sections.geometry import GeometryError, Section
from analytic.sections.wireframe import Gaps
from analytic.setups import Bearing, Setup, every_input, input_names, setup_class
from analytic.steels.steel import Steel

__all__ = [
    "CRIPPLING_TESTS",
    "AsFormed",
    "CriticalLoads",
    "Feature",
    "MeasuredImperfections",
    "Member",
    "Screws",
    "SpotWelds",
    "Test",
    "WebHoles",
]

SomeFeature = TypeVar("SomeFeature", bound="Feature")
SomeSetup = TypeVar("SomeSetup", bound=Setup)


@dataclass(frozen=True)
class SpotWelds(Feature):
    """The welds on each seam of a built-up section, `spacing` mm apart."""

    name = "spot welds"

    spacing: float


@dataclass(frozen=True)
class Screws(Feature):
    """The screws on each seam of a built-up section, `spacing` mm apart. Unlike welds, they slip."""

    name = "screws"

    spacing: float


_FASTENERS: dict[str, type[SpotWelds | Screws]] = {"weld_spacing": SpotWelds, "screw_spacing": Screws}


@dataclass(frozen=True)
class AsFormed(Feature):
    """Thickness (mm) and yield stress (MPa) measured on the flange and web of a die-formed part."""

    name = "as formed"

    flange_thickness: float
    flange_fy: float
    web_thickness: float
    web_fy: float


@dataclass(frozen=True)
class MeasuredImperfections(Feature):
    """Amplitudes in mm, measured on the specimen. One that is None is left to the modelling protocol.

    `bow` is at mid-length, in the plane of the lowest flexural mode. It alone may be negative.
    """

    name = "measured imperfections"

    local: float | None = None
    distortional: float | None = None
    bow: float | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None and not 0 <= (abs(value) if name == "bow" else value) < math.inf:
                raise ValueError(f"the {name} imperfection must be a finite amplitude, not {value:g}")


@dataclass(frozen=True)
class CriticalLoads:
    """Elastic buckling forces (N) or moments (N mm); None where there is no such mode, or none is given."""

    local: float | None = None
    distortional: float | None = None
    overall: float | None = None


@dataclass(frozen=True, init=False)
class Member(FlatInputs):
    """A section, one steel for each of its parts, its features, and the set-up of its test.

    `setup` is one of `analytic.setups`, or the name of a test. Further keywords are named as the columns of a
    specimen table, in N, mm, MPa and s; those that the set-up has no place for are kept in `spare`.
    `critical` holds buckling loads that the Direct Strength Method takes in place of the finite strips'.

    >>> from analytic.sections.shapes import channel
    >>> from analytic.setups import ITF
    >>> from analytic.steels.steel import Coupon
    >>> section, steels = channel(150, 60, 1.5, 3), (Steel((Coupon(fy=350),)),)
    >>> member = Member(section, steels, ITF(bearing=60))
    >>> member == Member(section, steels, "ITF", bearing=60)
    True
    >>> member.test, member.setup.bearing
    ('ITF', 60)
    """

    section: Section
    steels: tuple[Steel, ...]
    setup: Setup
    features: tuple[Feature, ...]
    critical: CriticalLoads | None
    spare: tuple[tuple[str, Any], ...]

    def __init__(
        self,
        section: Section,
        steels: tuple[Steel, ...],
        setup: Setup | str | None = None,
        *in_order: Any,
        features: tuple[Feature, ...] = (),
        critical: CriticalLoads | None = None,
        spare: tuple[tuple[str, Any], ...] = (),
        **inputs: Any,
    ) -> None:
        if len(steels) != len(section.parts):
            raise ValueError(f"{len(section.parts)} parts cannot take {len(steels)} steels")
        inputs = self._named(in_order, inputs)
        if inputs or not isinstance(setup, Setup):
            features = _with_features(features, inputs)
            setup, spare = _with_inputs(setup, dict(spare) | inputs)
        vars(self).update(
            section=section, steels=steels, setup=setup, features=features, critical=critical, spare=spare
        )
        if self.holes:
            self.holes.check(section, setup)

    @property
    def test(self) -> str:
        """The name of the kind of test, as in a table."""
        return self.setup.test

    @property
    def strain_rate(self) -> float | None:
        return self.setup.strain_rate

    @property
    def as_formed(self) -> AsFormed | None:
        return self.feature(AsFormed)

    @property
    def holes(self) -> WebHoles | None:
        return self.feature(WebHoles)

    @property
    def gaps(self) -> Gaps:
        """What the holes take out of the section: `properties(section, gaps)` is the net section's."""
        return self.holes.gaps(self.section) if self.holes else {}

    @property
    def imperfections(self) -> MeasuredImperfections:
        return self.feature(MeasuredImperfections) or MeasuredImperfections()

    @property
    def weld_spacing(self) -> float | None:
        welds = self.feature(SpotWelds)
        return welds.spacing if welds else None

    @property
    def screw_spacing(self) -> float | None:
        screws = self.feature(Screws)
        return screws.spacing if screws else None

    @property
    def fastener_spacing(self) -> float | None:
        """Of the welds or of the screws. A member has one or the other."""
        return self.weld_spacing or self.screw_spacing

    @property
    def inputs(self) -> dict[str, Any]:
        """The set-up's inputs, the spare ones, the fasteners and the holes, by their columns' names."""
        spacings = {name: spacing for name in _FASTENERS if (spacing := getattr(self, name))}
        return self.setup.given | dict(self.spare) | spacings | (self.holes.inputs if self.holes else {})

    @property
    def can_distort(self) -> bool:
        """Whether a mode can move the fold lines: that takes a lip, a stiffener or a load across the web."""
        stiffened = any(wall.role == "lip" or len(wall.flats) > 1 for wall in self.section.walls)
        return stiffened or not self.setup.action

    def with_inputs(self, **inputs: Any) -> "Member":
        """The member with these inputs changed, by the names of their columns. None takes one away."""
        return replace(self, **inputs)

    def feature(self, kind: type[SomeFeature]) -> SomeFeature | None:
        return next((each for each in self.features if isinstance(each, kind)), None)

    def setup_as(self, kind: type[SomeSetup]) -> SomeSetup:
        """The set-up, for code that serves only this kind."""
        if not isinstance(self.setup, kind):
            raise TypeError(f"a set-up of the kind {kind.__name__} is needed, not a {self.test} test")
        return self.setup

    def unused(self) -> dict[str, str]:
        """The inputs that were given and have no effect, each with the cause."""
        idle = {name: cause for name, cause in self.setup.unused() if name in self.setup.given}
        idle |= {name: f"it is no input of the test {self.test!r}" for name, _ in self.spare}
        if self.weld_spacing is not None and not self.section.seams:
            idle["weld_spacing"] = "the section has no welds"
        if self.screw_spacing is not None and not self.section.seams:
            idle["screw_spacing"] = "the section has no seams to screw"
        if self.holes and self.holes.distance is not None and not isinstance(self.setup, Bearing):
            idle["hole_distance"] = "only in a crippling test are the holes placed from the bearing"
        if self.imperfections.bow is not None and not self.setup.can_bow:
            idle["bow"] = "only a column, or a beam with an unbraced_length, is modelled with a bow"
        if self.imperfections.distortional is not None and not self.can_distort:
            idle["distortional_imperfection"] = "a section with no lip or stiffener has no distortional mode"
        if self.critical and not self.setup.action:
            for mode, load in vars(self.critical).items():
                if load is not None:
                    name = "global" if mode == "overall" else mode
                    idle[f"{name}_buckling"] = "the Direct Strength Method covers only columns and beams"
        return idle


def _with_features(features: tuple[Feature, ...], inputs: dict[str, Any]) -> tuple[Feature, ...]:
    """The features, with those that `inputs` give taken out of there."""
    by_name = {each.name: each for each in features}
    for column, kind in _FASTENERS.items():
        if column in inputs:
            spacing = inputs.pop(column)
            by_name[kind.name] = spacing and kind(spacing)
    if all(by_name.get(kind.name) for kind in _FASTENERS.values()):
        raise GeometryError(
            "the seams have welds or screws, not both: leave one spacing empty", "screw_spacing"
        )
    if sizes := {name: inputs.pop(name) for name in HOLE_COLUMNS if name in inputs}:
        before = by_name.pop(WebHoles.name, None)
        removed = "hole_depth" in sizes and sizes["hole_depth"] is None  # and the other sizes go with it
        kept = before.inputs if isinstance(before, WebHoles) and not removed else {}
        if holes := WebHoles.from_inputs(kept | sizes):
            by_name[holes.name] = holes
    if "as_formed" in inputs:
        by_name[AsFormed.name] = inputs.pop("as_formed")
    return tuple(by_name[name] for name in sorted(by_name) if by_name[name])


def _with_inputs(
    setup: Setup | str | None, inputs: Mapping[str, Any]
) -> tuple[Setup, tuple[tuple[str, Any], ...]]:
    """The set-up with these inputs changed, `test` among them, and those for which it has no place."""
    before = setup.given | {"test": setup.test} if isinstance(setup, Setup) else {"test": setup}
    given: dict[str, Any] = {
        name: value for name, value in (before | dict(inputs)).items() if value is not None
    }
    if "test" not in given:
        raise TypeError("a member needs a set-up, or the name of a test")
    kind = setup_class(given.pop("test"), given)
    own = {name: given.pop(name) for name in input_names(kind) & given.keys()}
    if given and (unknown := given.keys() - every_input().keys()):
        raise TypeError(f"a member has no input {min(unknown)!r}")
    return kind(**own), tuple(sorted(given.items()))
