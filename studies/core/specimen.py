"""Specimens, and the warnings about them. Everything is in N, mm, MPa and s."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from analytic.member import Member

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
