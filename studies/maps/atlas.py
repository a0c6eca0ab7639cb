"""map.json: all that a folder's maps are drawn and described from, as plain values in N, mm, MPa and s."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeVar

from pydantic import TypeAdapter, ValidationError

from studies.core.errors import RunError
from studies.store.folder import Folder, write_atomically

FORMAT = 1
ATLAS, ADDED, FINDINGS, CASES = "map.json", "map-added.json", "map.csv", "map-cases.csv"

# A letter for each node of a lattice. BLANK is an impossible geometry, or one that the formula passes over.
HOLDS, CONSERVATIVE, UNSAFE, UNKNOWN, HOLE, BLANK = "hcu?x."
VERDICTS = {HOLDS: "holds", CONSERVATIVE: "conservative", UNSAFE: "unsafe", UNKNOWN: "unknown"}

Box = tuple[tuple[float, float], ...]
"""A range on each axis."""
Stored = TypeVar("Stored")


@dataclass(frozen=True)
class Scale:
    """An axis, with the lattice's `values` along it."""

    name: str
    log: bool
    values: tuple[float, ...]


@dataclass(frozen=True)
class Case:
    """A sampled point. `value` is the shell's, and `beyond` says that it lies outside the tested range."""

    id: str
    point: tuple[float, ...]
    status: Literal["ok", "no_peak", "failed", "impossible"]
    value: float | None = None
    note: str = ""
    beyond: bool = True


@dataclass(frozen=True)
class Tested:
    """A physical test of a like member."""

    id: str
    series: str
    section: str
    point: tuple[float, ...]


@dataclass(frozen=True)
class Judged:
    """A formula at one case or test. `ratio` is None where either side gives no positive value."""

    ratio: float | None
    verdict: str
    breaches: str = ""


@dataclass(frozen=True)
class Validation:
    """The interpolation's cross-validated error: its root mean square and its largest, as shares."""

    cases: int
    rms: float
    largest: float


@dataclass(frozen=True)
class Extreme:
    point: tuple[float, ...]
    ratio: float


@dataclass(frozen=True)
class Layer:
    """One formula on one sweep.

    The lattice is flattened with its last axis fastest. A letter of `verdicts` is a capital where the shell's
    scatter would not change it. `outside` has a 1 beyond the formula's `limits`. Inside those, `holds` and
    `safe` are the largest boxes in which it holds and in which it is never unsafe, and `lowest` and `highest`
    are the ends of its ratio.
    """

    formula: str
    title: str
    limits: tuple[str, ...]
    cases: tuple[Judged, ...]
    tests: tuple[Judged, ...]
    ratios: tuple[float | None, ...]
    deviations: tuple[float | None, ...]
    verdicts: str
    outside: str
    validation: Validation | None
    holds: Box | None
    safe: Box | None
    lowest: Extreme | None
    highest: Extreme | None


@dataclass(frozen=True)
class Scatter:
    """The count, mean and CoV of test over shell, for a rig."""

    n: int
    mean: float
    cov: float


@dataclass(frozen=True)
class SweepMap:
    """Every ratio is `bias` times the value that the sweep is set `against`, over the formula's.

    `untested` names what is fixed at a value that no like test reaches.
    """

    name: str
    title: str
    quantity: str
    against: str
    fixed: Mapping[str, bool | float | str]
    axes: tuple[Scale, ...]
    cases: tuple[Case, ...]
    tests: tuple[Tested, ...]
    tested_range: Box | None
    untested: tuple[str, ...]
    scatter: Scatter | None
    bias: float
    layers: tuple[Layer, ...]


@dataclass(frozen=True, kw_only=True)
class Atlas:
    """`created` is that of the folder's record. `stored` labels shell results not solved here."""

    format: int = FORMAT
    created: str
    tolerance: float
    mesh: str
    own_protocol: bool
    stored: str
    maps: tuple[SweepMap, ...]


@dataclass(frozen=True)
class _Header:
    format: int


def read(path: Path, kind: type[Stored]) -> Stored | None:
    """One of the maps' JSON files, or None if it is absent or damaged: each can be made again."""
    try:
        content = path.read_bytes()
        if (found := TypeAdapter(_Header).validate_json(content).format) > FORMAT:
            raise RunError(f"{path} has format {found}, and this cfsverify reads up to {FORMAT}. Upgrade it.")
        return TypeAdapter(kind).validate_json(content)
    except (FileNotFoundError, ValidationError):
        return None


def write(path: Path, content: object, indent: int | None = None) -> None:
    write_atomically(path, TypeAdapter(type(content)).dump_json(content, indent=indent) + b"\n")


def current_atlas(folder: Folder) -> Atlas | None:
    """The folder's maps, unless a later command has put other results there."""
    if not (folder.path / ATLAS).exists() or (made := folder.record().provenance).command != "map":
        return None
    atlas = read(folder.path / ATLAS, Atlas)
    if atlas is None or atlas.created != made.created:
        raise RunError(
            f"{folder.path / ATLAS} is damaged. Map the study again: the saved cases will be reused."
        )
    return atlas
