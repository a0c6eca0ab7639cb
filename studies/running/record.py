"""The record of one command: all that the results table and the report are built from.

It is stored as JSON, and so is made of plain values only: the solver's own classes may change under it.
"""

import platform
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from analytic.member import Member
from studies.results import Row
from studies.running.options import Units
from studies.specimen import Specimen, Study

FORMAT = 1
_LIBRARIES = ("cfsverify", "numpy", "scipy", "numba", "rslab", "gmsh", "scikit-fem", "distributed")
_SETUP = (
    *("length", "span", "shear_span", "unbraced_length", "bearing", "overhang", "weld_spacing"),
    *("strain_rate", "fastened", "tied"),
)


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
    setup: Mapping[str, bool | float]
    assumed: tuple[str, ...]
    note: str


@dataclass(frozen=True)
class Curve:
    """A finite strip signature curve: the lowest buckling load at each half-wavelength."""

    half_wavelength: tuple[float, ...]
    load: tuple[float, ...]


@dataclass(frozen=True)
class Citation:
    """A formula as it was described when it was evaluated, with the coefficients that the study set."""

    title: str
    source: str
    checked: str
    coefficients: Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class Record:
    """Everything is in N, mm, MPa and s; `units` says only how the table and the report show it.

    `signatures` and `cases` are by specimen id, and `cases` gives the key of its saved shell result.
    `variant_cases` gives those of its variants, by id and then by label.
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


def provenance(command: str, mesh: str | None = None, solver: str | None = None) -> Provenance:
    """The provenance of a command run here and now. It names no host, user or path, as folders are shared."""
    versions = {"python": platform.python_version()} | {name: _version(name) for name in _LIBRARIES}
    created = datetime.now(UTC).isoformat(timespec="seconds")
    return Provenance(command, created, f"{platform.system()} {platform.machine()}", versions, mesh, solver)


def entries(study: Study) -> tuple[Entry, ...]:
    """The specimens, and after them the tests whose section is not known."""
    unknown = (
        Entry(one.id, one.series or study.name, one.group, one.test, "unknown", (), {}, (), one.note)
        for one in study.undimensioned
    )
    return (*(_entry(specimen, study.name) for specimen in study.specimens), *unknown)


def _entry(specimen: Specimen, study_name: str) -> Entry:
    member = specimen.member
    given = {name: value for name in _SETUP if (value := getattr(member, name)) is not None}
    return Entry(
        id=specimen.id,
        series=specimen.series or study_name,
        group=specimen.group,
        test=member.test,
        section=member.section.kind,
        parts=tuple(_part(member, index) for index in range(len(member.steels))),
        setup={name: value if isinstance(value, bool) else float(value) for name, value in given.items()},
        assumed=specimen.assumed,
        note=specimen.note,
    )


def _part(member: Member, index: int) -> dict[str, float | str]:
    section, steel = member.section, member.steels[index]
    drawn = section.dimensions[index] if index < len(section.dimensions) else {}
    sheet = {"thickness": section.parts[index].thickness, "radius": section.parts[index].radius}
    strengths = {"fy": steel.static.fy, "fu": steel.static.fu, "E": steel.E}
    numbers = {name: float(value) for name, value in {**drawn, **sheet, **strengths}.items() if value}
    if "lip" not in numbers:
        numbers.pop("lip_angle", None)
    return {"steel": steel.name, **numbers} if steel.name else {**numbers}


def _version(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:
        return "not installed"
