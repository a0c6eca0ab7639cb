"""What a study produces. Values are in N, mm, MPa and s until a table or a report converts them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from fem.strips.shares import Shares

Status = Literal["ok", "outside_limits", "no_peak", "failed"]
PeakKind = Literal["", "clear", "shallow", "limit"]  # "limit": no peak came before the deformation limit
COLUMNS = ("id", "quantity", "method", "value", "unit", "status", "note")
MODE = "buckling_mode_"  # with its number, the quantity of one shell mode
SHARE = "_share_of_"  # between a kind of mode and a buckling quantity: "local_share_of_buckling"
LOW, HIGH = "peak_low", "peak_high"  # the ends of the band that the assumed inputs put on the shell's peak
INTERVAL = "_p05", "_p95"  # after a strength's name, the quantities of the ends of its 90 % interval
VARIANT = "peak_with_"  # with a label such as "friction=0.1", the quantity of the peak with that one change


@dataclass(frozen=True)
class Row:
    """One line of results.csv, less its unit, which follows from the quantity and the specimen's test.

    The `note` is for people. What code needs of it is in the last fields: the mode of `failure` or folding,
    the `peak_kind`, whether real buckling would be `inelastic`, the origin of a value that was `stored`, and
    whether the end of an interval is `extrapolated` beyond the tests in the shell's record. The load of
    a buckling mode has that mode's `shares`.
    """

    id: str
    quantity: str
    method: str
    value: float | None
    status: Status = "ok"
    note: str = ""
    failure: str = ""
    peak_kind: PeakKind = ""
    inelastic: bool = False
    stored: str = ""
    extrapolated: bool = False
    shares: Shares | None = None


@dataclass(frozen=True)
class Mode:
    """An elastic buckling mode. `shape` is (nodes, 3), with a largest translation of 1.

    Its `kind` is the largest of its `shares`. A folder of format 1 or 2 has no shares.
    """

    load: float
    kind: str
    half_wavelength: float
    shape: np.ndarray
    shares: Shares | None = None


@dataclass(frozen=True)
class Collapsed:
    """The load-shortening curve, and the state at its end.

    `displacement` is (nodes, 3), imperfection included. `stress` (von Mises) and `plastic_strain`
    (equivalent) are the largest in each element.
    """

    stroke: np.ndarray
    load: np.ndarray
    displacement: np.ndarray
    stress: np.ndarray
    plastic_strain: np.ndarray


@dataclass(frozen=True)
class Frames:
    """A collapse or a crushing at k strokes: `displacement` (k, nodes, 3) and `plastic_strain` (k, quads).

    A collapse also has `stress` (k, quads), and each frame's `point` (k,): its index in the curve of
    `Collapsed`. Its first frame is the unloaded, imperfect shape, and one is at the highest load.
    """

    stroke: np.ndarray
    displacement: np.ndarray
    plastic_strain: np.ndarray
    stress: np.ndarray | None = None
    point: np.ndarray | None = None


@dataclass(frozen=True)
class RigLayout:
    """What holds and loads a mesh of n nodes. The `carriers` (c, 3) of rigid parts are numbered after those.

    `held` (n + c, 6) marks the fixed freedoms, and `driven` is their motion for a unit of stroke. Each row of
    `ties` is a carrier and a node that moves with it, and each of `contacts` a plate's carrier and a node
    that may touch it. `normals` (c, 3) point from each plate at the sheet, and are zero for other carriers.
    `fasteners` (f, 2) are the nodes that each spot weld joins, or each screw where `screwed` (f,) says so.
    `thickness` (n,) is the sheet's.
    """

    carriers: np.ndarray
    held: np.ndarray
    driven: np.ndarray
    ties: np.ndarray
    contacts: np.ndarray
    normals: np.ndarray
    fasteners: np.ndarray
    screwed: np.ndarray
    thickness: np.ndarray


@dataclass(frozen=True)
class ShellResult:
    """One shell analysis, on the perfect mesh `nodes` (n, 3) and `quads` (m, 4), z along the member.

    A stage that failed, or was not asked for, leaves its field empty; `rows` says which. `health` holds the
    solver's own figures under readable names.
    """

    rows: tuple[Row, ...]
    assumptions: tuple[str, ...] = ()
    health: Mapping[str, float] = field(default_factory=dict)
    nodes: np.ndarray | None = None
    quads: np.ndarray | None = None
    modes: tuple[Mode, ...] = ()
    collapsed: Collapsed | None = None
    frames: Frames | None = None
    rig: RigLayout | None = None
