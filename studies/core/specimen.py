"""Specimens, and the studies that group them. Everything is in N, mm, MPa and s."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from analytic.member import Member, Test
from studies.core.protocol import Protocol

if TYPE_CHECKING:
    from studies.inputs.sweep import MapPlan


@dataclass(frozen=True)
class Specimen:
    """A member, and what was measured on it.

    `tested` maps quantities ("peak", "buckling", ...) to values: moments for a beam, otherwise forces, per
    web in crippling. `assumed` has one phrase for each input that was inferred or assumed, not measured.
    `series` is the study that it came from, and `group` a set of like specimens within that.
    """

    id: str
    member: Member
    tested: Mapping[str, float] = field(default_factory=dict)
    assumed: tuple[str, ...] = ()
    series: str = ""
    group: str = ""
    note: str = ""


@dataclass(frozen=True)
class Undimensioned:
    """A test whose result is known but whose section is not, so that nothing can be computed for it."""

    id: str
    test: Test
    tested: Mapping[str, float] = field(default_factory=dict)
    series: str = ""
    group: str = ""
    note: str = ""


@dataclass(frozen=True)
class Study:
    """Specimens, with the protocol that models them and any formula coefficients that the user has set.

    If it has sweeps, `map_plan` holds them, and `specimens` includes the first sample of each.
    """

    name: str
    specimens: tuple[Specimen, ...]
    title: str = ""
    credit: str = ""
    protocol: Protocol = field(default_factory=Protocol)
    coefficients: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    undimensioned: tuple[Undimensioned, ...] = ()
    map_plan: "MapPlan | None" = None
