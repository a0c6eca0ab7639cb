"""map.json: all that a folder's maps are drawn and described from, as plain values in N, mm, MPa and s."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import TypeAdapter, ValidationError

from studies.core.errors import RunError
from studies.core.results import PeakKind
from studies.inputs.sweep import SHELL
from studies.run.objections import Objection
from studies.store.folder import Folder, write_atomically

FORMAT = 2
MAP_FILE, ADDED, FINDINGS, CASES = "map.json", "map-added.json", "map.csv", "map-cases.csv"
MARKS = {MAP_FILE: b'{"format"', ADDED: b'{"format"', FINDINGS: b"sweep,formula,", CASES: b"sweep,formula,"}

# A letter for each node of a grid. At a GAP the nearest run gave no result, and at NO_STRENGTH the formula
# is zero or negative, and so has no ratio. BLANK is an impossible geometry, or one that the formula omits.
HOLDS, CONSERVATIVE, UNSAFE, UNKNOWN, GAP, NO_STRENGTH, BLANK = "hcu?xn."
# Where the ratio is low, but an objection to the shell leaves the verdict unknown.
DOUBTS: dict[Objection, str] = {"untested": "t", "contradicted": "k", "protocol": "p", "extrapolated": "e"}
VERDICTS = {HOLDS: "holds", CONSERVATIVE: "conservative", UNSAFE: "unsafe", UNKNOWN: "unknown"}
VERDICTS |= dict.fromkeys(DOUBTS.values(), "unknown")

Box = tuple[tuple[float, float], ...]
"""A range on each axis."""
Stored = TypeVar("Stored")


@dataclass(frozen=True)
class GridAxis:
    """An axis, with the grid's `values` along it."""

    name: str
    log: bool
    values: tuple[float, ...]


@dataclass(frozen=True)
class SampleResult:
    """A sampled point. `value` is the shell's, and `beyond` says that it lies outside the tested range.

    Its `peak_kind` is "limit" if it was taken at a deformation limit, with no clear peak.
    `failure` is the mode in which it failed.
    """

    id: str
    point: tuple[float, ...]
    status: Literal["ok", "no_peak", "failed", "impossible"]
    value: float | None = None
    note: str = ""
    beyond: bool = True
    peak_kind: PeakKind = ""
    failure: str = ""


@dataclass(frozen=True)
class ShellError:
    """What the shell's record expects of test / shell, from `n` tests of the `series`: its `mean` and `cov`.

    `rise` is the most that a variant of the protocol adds. Format 1 has the first three, by rig alone.
    """

    n: int
    mean: float
    cov: float
    series: tuple[str, ...] = ()
    rise: float = 0.0


@dataclass(frozen=True)
class OutsideTests:
    """A programme known only by its statistics: test / formula, and its `lowest` inside the limits."""

    series: str
    n: int
    mean: float
    lowest: float | None


@dataclass(frozen=True)
class NextTest:
    """A physical test that would settle this `share` of the map's doubt."""

    point: tuple[float, ...]
    share: float


@dataclass(frozen=True)
class PhysicalTest:
    """A physical test of a similar member."""

    id: str
    series: str
    section: str
    point: tuple[float, ...]


@dataclass(frozen=True)
class Comparison:
    """A formula at one case or test. `ratio` is None where either side gives no positive value."""

    ratio: float | None
    verdict: str
    breaches: str = ""


@dataclass(frozen=True)
class CrossValidation:
    """The interpolation's cross-validated error: its root mean square and its largest, as shares."""

    cases: int
    rms: float
    largest: float


@dataclass(frozen=True)
class Extreme:
    """A ratio at a node, or at the sampled case `id`. `beyond` says that no test lies so far out."""

    point: tuple[float, ...]
    ratio: float
    id: str = ""
    beyond: bool = False


@dataclass(frozen=True)
class FormulaMap:
    """One formula on one sweep.

    The grid is flattened with its last axis fastest. A letter of `verdicts` is a capital where the shell's
    scatter would not change it. `outside` has a 1 beyond the formula's `limits`, each a parameter with its
    two ends (the first release wrote them as text). Inside those, `holds` and `safe` are the largest
    boxes in which it holds and in which it is never unsafe, and `lowest` and `highest` end its ratio's range.
    """

    formula: str
    title: str
    limits: tuple[tuple[str, float | None, float | None] | str, ...]
    cases: tuple[Comparison, ...]
    tests: tuple[Comparison, ...]
    ratios: tuple[float | None, ...]
    deviations: tuple[float | None, ...]
    verdicts: str
    outside: str
    validation: CrossValidation | None
    holds: Box | None
    safe: Box | None
    lowest: Extreme | None
    highest: Extreme | None
    outside_tests: tuple[OutsideTests, ...] = ()


@dataclass(frozen=True)
class SweepMap:
    """Every ratio is `bias` times the value that the sweep is set `against`, over the formula's.

    `untested` names what is fixed at a value that no like test reaches. `scatter` is of test over shell,
    in the sweep's `family`, and `intervals` holds its 90 % interval at each node. `cautions` say how the
    shell results differ from those of the record. With a `baseline`, every value is a share of that member's.
    """

    name: str
    title: str
    quantity: str
    against: str
    fixed: Mapping[str, bool | float | str]
    axes: tuple[GridAxis, ...]
    cases: tuple[SampleResult, ...]
    tests: tuple[PhysicalTest, ...]
    tested_range: Box | None
    untested: tuple[str, ...]
    scatter: ShellError | None
    bias: float
    layers: tuple[FormulaMap, ...]
    family: str = ""
    intervals: tuple[tuple[float, float] | None, ...] = ()
    cautions: tuple[str, ...] = ()
    next_tests: tuple[NextTest, ...] = ()
    baseline: str = ""

    @property
    def uses_shell(self) -> bool:
        return self.against == SHELL


@dataclass(frozen=True, kw_only=True)
class MapFile:
    """`created` is that of the folder's record. `stored` labels shell results not solved here."""

    format: int = FORMAT
    created: str
    tolerance: float
    mesh: str
    own_protocol: bool
    stored: str
    maps: tuple[SweepMap, ...]


@dataclass(frozen=True, kw_only=True)
class Added:
    """The points added near each sweep's boundaries, by the sweep's fingerprint.

    They are kept because they were chosen under one tolerance and one set of formulas, and must not be chosen
    again under another.
    """

    format: int = 1
    points: dict[str, list[dict[str, float]]] = field(default_factory=dict)


def read(path: Path, kind: type[Stored]) -> Stored | None:
    """One of the maps' JSON files, or None if it is absent or damaged: each can be made again."""
    try:
        content = path.read_bytes()
        if (found := TypeAdapter(dict[str, Any]).validate_json(content).get("format", 0)) > FORMAT:
            raise RunError(f"{path} has format {found}, and this cfsverify reads up to {FORMAT}. Upgrade it.")
        return TypeAdapter(kind).validate_json(content)
    except (FileNotFoundError, TypeError, ValidationError):
        return None


def write(path: Path, content: object) -> None:
    write_atomically(path, TypeAdapter(type(content)).dump_json(content) + b"\n")


def current_maps(folder: Folder) -> MapFile | None:
    """The folder's maps, unless a later command has put other results there."""
    if not (path := folder.path / MAP_FILE).exists() or (made := folder.record().provenance).command != "map":
        return None
    maps = read(path, MapFile)
    if maps is None or maps.created != made.created:
        raise RunError(f"{path} is damaged. Map the study again: the saved cases will be reused.")
    return maps
