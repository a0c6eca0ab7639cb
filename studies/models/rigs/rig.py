"""What a rig hands to the analysis."""

import math
from dataclasses import dataclass, field

import numpy as np

from analytic.peaks import GradedPeak
from fem.connectors.connector import Connector
from meshes import Mesh
from studies.models.waves import Waves

# Medians of Zeinoddini and Schafer (2012), Thin-Walled Struct. 60, 105-117. The twist is in radians per mm.
BOW, CAMBER, TWIST = 1 / 2909, 1 / 4010, math.radians(0.30) / 1000


@dataclass(frozen=True, eq=False)
class Supports:
    """`nodes` are the mesh's, then the carriers of the rig's rigid parts. The load factor is in mm."""

    nodes: np.ndarray
    fixed: np.ndarray
    imposed: np.ndarray
    connectors: tuple[Connector, ...]


@dataclass(frozen=True, eq=False)
class Rig:
    """A whole specimen in its rig.

    The result is `scale` times the force that works on the stroke. If no peak comes within `stroke`, the
    specimen is judged there when `limit` describes that deformation, and otherwise has no strength. A peak
    that the load does not regain within a further stroke of `dwell` counts, however shallow. A `graded` rule
    takes its place in ending the run and giving the strength.

    `planes` are the axes of mirror planes that the rig and the lowest mode share, if the mesh has them. Those
    in `collapse_planes` are used only if the imperfection turns out to have them too. With `both_signs`, each
    sign of the imperfection is tried; otherwise it takes the sign to which the load already bends the sheet.
    `bow` is an overall imperfection, and `imperfection_share` (n, 3) is how much of one each node takes.
    `bearings` are the stretches of z under plates, and `gauge` is that in which a beam's first yield is read.

    A `signed_bow` is added to `bow` as it is, never turned over or scaled. `mirror_planes` are shared by the
    rig, but too rash to cut at: they only show which imperfections are images of each other. With `waves`,
    each kind of mode is sought near those, however high it lies. The failure of a member that `is_column` is
    named by its overall mode, and by what interacts with that.

    `assumed` are the inputs that the rig chose with an eye to any holes. Given those, the member without its
    holes has the same rig.
    """

    mesh: Mesh
    supports: Supports
    scale: float
    stroke: float
    notes: tuple[str, ...]
    limit: str = ""
    dwell: float = math.inf
    graded: GradedPeak | None = None
    planes: tuple[int, ...] = ()
    collapse_planes: tuple[int, ...] = ()
    both_signs: bool = False
    bow: np.ndarray | None = None
    signed_bow: np.ndarray | None = None
    mirror_planes: tuple[int, ...] = ()
    waves: tuple[Waves, ...] = ()
    euler_load: float = (
        math.inf
    )  # far below a slender column's squash load, and then the scale of its strength
    dead_load: bool = False  # whether elastic buckling is under a held force, and not a held stroke
    is_column: bool = False
    imperfection_share: np.ndarray | float = 1.0
    bearings: tuple[tuple[float, float], ...] = ()
    only_cripples: bool = False  # with no span to bend, a hinge anywhere along the web is crippling
    gauge: tuple[float, float] | None = None
    assumed: dict[str, float] = field(default_factory=dict)
