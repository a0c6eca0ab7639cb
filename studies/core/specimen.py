"""Specimens, and the studies that group them. Everything is in N, mm, MPa and s."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from analytic.member import Member
from analytic.steels.tensile_test import TensileTest
from studies.core.protocol import Protocol

if TYPE_CHECKING:
    from studies.inputs.sweep import MapPlan

_MOST_IDS = 12


@dataclass(frozen=True)
class Specimen:
    """A member, and what was measured on it.

    `tested` maps quantities ("peak", "buckling", ...) to values: moments for a beam, otherwise forces, per
    web in crippling. `assumed` has one phrase for each input that was inferred or assumed, not measured.
    `series` is the study that it came from, and `group` a set of like specimens within that. `warnings` has a
    sentence for each input that is doubtful or has no effect.
    """

    id: str
    member: Member
    tested: Mapping[str, float] = field(default_factory=dict)
    assumed: tuple[str, ...] = ()
    series: str = ""
    group: str = ""
    note: str = ""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Undimensioned:
    """A test whose result is known but whose section is not, so that nothing can be computed for it."""

    id: str
    test: str
    tested: Mapping[str, float] = field(default_factory=dict)
    series: str = ""
    group: str = ""
    note: str = ""


@dataclass(frozen=True)
class Study:
    """Specimens, with the protocol that models them and any formula coefficients that the user has set.

    If it has sweeps, `map_plan` holds them, and `specimens` includes the first sample of each.
    `warnings` are those that concern no one specimen. `coupons` are the tensile tests of its steels.
    """

    name: str
    specimens: tuple[Specimen, ...]
    title: str = ""
    credit: str = ""
    protocol: Protocol = field(default_factory=Protocol)
    coefficients: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    undimensioned: tuple[Undimensioned, ...] = ()
    map_plan: "MapPlan | None" = None
    warnings: tuple[str, ...] = ()
    coupons: tuple[TensileTest, ...] = ()


def warning_lines(general: Iterable[str], by_id: Iterable[tuple[str, Iterable[str]]]) -> list[str]:
    """A study's warnings for a reader: each once, after the ids of the specimens that it concerns."""
    concerned: dict[str, list[str]] = {}
    for id, warnings in by_id:
        for warning in warnings:
            concerned.setdefault(warning, []).append(id)
    lines = list(general)
    for warning, ids in concerned.items():
        more = f" and {len(ids) - _MOST_IDS} more" if len(ids) > _MOST_IDS else ""
        lines.append(f"{', '.join(ids[:_MOST_IDS])}{more}: {warning}")
    return lines
