"""The record of one command: all that the results table and the report are built from.

It is stored as JSON, and so is made of plain values only: the solver's own classes may change under it.
"""

import platform
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from analytic.member import Member
from analytic.steels.tensile_test import TensileTest
from studies.core.errors import RunError
from studies.core.libraries import installed
from studies.core.options import Units
from studies.core.results import Row
from studies.core.specimen import Specimen, Undimensioned
from studies.store.members import member_from

FORMAT = 3


@dataclass(frozen=True)
class Provenance:
    """What made the results. `mesh` and `solver` are None where no shell model was asked for."""

    command: str
    created: str
    platform: str
    versions: Mapping[str, str]
    mesh: str | None = None
    solver: str | None = None


@dataclass(frozen=True)
class Entry:
    """A specimen as a reader needs it: the dimensions and steel of each part, and the `setup` of its test."""

    id: str
    series: str
    group: str
    test: str
    section: str
    parts: tuple[Mapping[str, float | str], ...]
    setup: Mapping[str, bool | float | str]
    assumed: tuple[str, ...]
    note: str
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Curve:
    """A finite strip signature curve: the lowest buckling load at each half-wavelength.

    `section` is for drawing, and may be empty. `studies.store.packing` reads it as
    `nodes` (2, n), `strips` (2, m) and `shapes` (2, n, half-wavelengths), whose largest translation is 1.
    `shares` are the local, distortional and global ones at each point. `local` and `distortional` are the
    half-wavelength and load of those modes. A folder of format 1 or 2 has none of the three.
    """

    half_wavelength: tuple[float, ...]
    load: tuple[float, ...]
    section: str = ""
    shares: tuple[tuple[float, float, float], ...] = ()
    local: tuple[float, float] | None = None
    distortional: tuple[float, float] | None = None


@dataclass(frozen=True)
class Citation:
    """A formula as it was described when it was evaluated, with the coefficients that the study set.

    The `definition` of a study's own formula is its part of the study file, as TOML.
    """

    title: str
    source: str
    checked: str
    coefficients: Mapping[str, float]
    definition: str = ""


@dataclass(frozen=True)
class CouponCurves:
    """A tensile test's `raw` and `cleaned` (strain, stress) pairs, thinned, and the `steps` of cleaning."""

    name: str
    raw: Sequence[tuple[float, float]]
    cleaned: Sequence[tuple[float, float]]
    steps: tuple[str, ...]
    E: float
    fy: float
    fu: float


@dataclass(frozen=True, kw_only=True)
class Record:
    """Everything is in N, mm, MPa and s; `units` says only how the table and the report show it.

    `signatures` and `cases` are by specimen id, and `cases` gives the key of its saved shell result.
    `variant_cases` gives those of its variants, by id and then by label. `members` holds each specimen's
    whole input, so that formulas can be evaluated again.
    """

    format: int = FORMAT
    provenance: Provenance
    name: str
    title: str
    credit: str
    units: Units
    protocol: Mapping[str, Any]
    specimens: tuple[Entry, ...]
    rows: tuple[Row, ...]
    formulas: Mapping[str, Citation] = field(default_factory=dict)
    signatures: Mapping[str, Curve] = field(default_factory=dict)
    cases: Mapping[str, str] = field(default_factory=dict)
    variant_cases: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    members: Mapping[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    coupons: tuple[CouponCurves, ...] = ()


def provenance(command: str, mesh: str | None = None, solver: str | None = None) -> Provenance:
    """The provenance of a command run here and now. It names no host, user or path, as folders are shared."""
    versions = {"python": platform.python_version()} | installed()
    created = datetime.now(UTC).isoformat(timespec="seconds")
    return Provenance(command, created, f"{platform.system()} {platform.machine()}", versions, mesh, solver)


def entries(
    name: str, specimens: Iterable[Specimen], undimensioned: Iterable[Undimensioned]
) -> tuple[Entry, ...]:
    """The specimens of the study called `name`, and after them the tests whose section is not known."""
    unknown = (
        Entry(one.id, one.series or name, one.group, one.test, "unknown", (), {}, (), one.note)
        for one in undimensioned
    )
    return (*(_entry(specimen, name) for specimen in specimens), *unknown)


def coupons(tests: Iterable[TensileTest]) -> tuple[CouponCurves, ...]:
    def thinned(curve: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
        """In the order read: up to 300 points below 2 % strain, where a test yields, and 300 beyond."""
        knee = next((n for n, (strain, _) in enumerate(curve) if strain > 0.02), len(curve))
        parts = curve[:knee], curve[knee:-1], curve[max(knee, len(curve) - 1) :]
        return [point for part in parts for point in part[:: len(part) // 300 + 1]]

    return tuple(
        CouponCurves(one.name, thinned(one.raw), thinned(one.cleaned), one.steps, one.E, one.fy, one.fu)
        for one in tests
    )


def specimens_of(record: Record) -> tuple[Specimen, ...]:
    """The specimens that have a section, with their tested values. Raises `RunError` if one is not whole."""
    tested: dict[str, dict[str, float]] = {entry.id: {} for entry in record.specimens}
    for row in record.rows:
        if row.method == "test" and row.value is not None:
            tested[row.id][row.quantity] = row.value
    return tuple(
        Specimen(
            one.id,
            _member(record, one.id),
            tested[one.id],
            one.assumed,
            one.series,
            one.group,
            one.note,
            one.warnings,
        )
        for one in record.specimens
        if one.parts
    )


def _member(record: Record, id: str) -> Member:
    try:
        return member_from(record.members[id])
    except (ValueError, KeyError, TypeError):
        fault = f"the results of {record.name} do not hold all the inputs of {id}: run the study again"
        raise RunError(fault) from None


def _entry(specimen: Specimen, study_name: str) -> Entry:
    member, measured = specimen.member, specimen.member.imperfections
    amplitudes = {
        "bow": measured.bow,
        "local_imperfection": measured.local,
        "distortional_imperfection": measured.distortional,
    }
    inputs = member.inputs | {name: value for name, value in amplitudes.items() if value is not None}
    return Entry(
        id=specimen.id,
        series=specimen.series or study_name,
        group=specimen.group,
        test=member.test,
        section=member.section.kind,
        parts=tuple(_part(member, index) for index in range(len(member.steels))),
        setup={
            name: value if isinstance(value, bool | str) else float(value) for name, value in inputs.items()
        },
        assumed=specimen.assumed,
        note=specimen.note,
        warnings=specimen.warnings,
    )


def _part(member: Member, index: int) -> dict[str, float | str]:
    section, steel = member.section, member.steels[index]
    drawn = section.dimensions[index] if index < len(section.dimensions) else {}
    sheet = {"thickness": section.parts[index].thickness, "radius": section.parts[index].radius}
    strengths = {"fy": steel.static.fy, "fu": steel.static.fu, "E": steel.E}
    strengths |= {name: getattr(steel, name) for name in ("corner_fy", "corner_fu", "ramberg_osgood")}
    numbers = {name: float(value) for name, value in {**drawn, **sheet, **strengths}.items() if value}
    if "lip" not in numbers:
        numbers.pop("lip_angle", None)
    words = {"steel": steel.name, "material": "" if steel.material == "carbon" else steel.material}
    return {**{name: word for name, word in words.items() if word}, **numbers}
