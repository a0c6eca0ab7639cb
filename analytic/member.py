"""A member and the way it is loaded: all that a formula or a rig may know. No tested load is in here."""

from dataclasses import dataclass
from typing import Literal

from analytic.sections.geometry import Section
from analytic.steels.steel import Steel

Test = Literal["stub", "bending", "EOF", "IOF", "ETF", "ITF"]
CRIPPLING_TESTS: tuple[Test, ...] = ("EOF", "IOF", "ETF", "ITF")


@dataclass(frozen=True)
class AsFormed:
    """Thickness and yield stress measured on the flange and web of a die-formed part."""

    flange_thickness: float
    flange_fy: float
    web_thickness: float
    web_fy: float


@dataclass(frozen=True)
class Member:
    """A section, one steel for each of its parts, and its test. None stands for "not given".

    A beam rests on supports `span` apart and takes two equal loads, each `shear_span` from a support.
    `bearing` is the length of a bearing plate along the member, and `fastened` says whether the flanges are
    bolted to it. `overhang` runs from the edge of an end bearing to the end of the member.
    A `tied` member is one of a facing pair, whose flanges are joined across away from the load.
    `unbraced_length` lies between lateral braces; None means fully braced. `speed` is the ram's, in mm/s.
    A column is crushed through `stroke`, by that ram or by a `drop_mass`, in tonnes, that strikes at `speed`.
    """

    section: Section
    steels: tuple[Steel, ...]
    test: Test
    length: float | None = None
    strain_rate: float | None = None
    speed: float | None = None
    weld_spacing: float | None = None
    span: float | None = None
    shear_span: float | None = None
    unbraced_length: float | None = None
    bearing: float | None = None
    overhang: float | None = None
    fastened: bool | None = None
    as_formed: AsFormed | None = None
    tied: bool | None = None
    stroke: float | None = None
    drop_mass: float | None = None

    def __post_init__(self) -> None:
        if len(self.steels) != len(self.section.parts):
            raise ValueError(f"{len(self.section.parts)} parts cannot take {len(self.steels)} steels")
