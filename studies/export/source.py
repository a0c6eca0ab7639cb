"""What is exported of a specimen: its model, and the imperfection that the protocol gives it."""

from dataclasses import dataclass

import numpy as np

from fem.errors import InvalidModel, SolverError
from meshes.symmetry import Mirror, find_mirror
from studies.core.results import Mode, Row
from studies.models import strength
from studies.models.case import Case
from studies.models.elastic import SHOWN, elastic_modes
from studies.models.imperfection import imperfections
from studies.models.reduction import Reduction


@dataclass(frozen=True, eq=False)
class Collapse:
    """Our own collapse analysis: its highest `load`, a `note` on it, and the strokes there and at the end."""

    load: float
    note: str
    at_highest: float
    at_end: float


@dataclass(frozen=True, eq=False)
class Source:
    """`imperfection` is (nodes, 3), and `sign` says which of the protocol's signs it is, if it has several.

    No mode was sought above the load `ceiling`. The modes are `symmetric` if only such were sought.
    `inputs` are those that were assumed, and `failure` says why a collapse analysis gave no `collapse`.
    """

    case: Case
    inputs: tuple[str, ...]
    modes: tuple[Mode, ...]
    ceiling: float
    symmetric: bool
    imperfection: np.ndarray
    notes: tuple[str, ...]
    sign: str
    collapse: Collapse | None
    failure: str

    @property
    def remarks(self) -> list[str]:
        """What the user of the imperfect mesh must know."""
        return [text for text in (self.sign, self.failure) if text]


def analyse(case: Case, inputs: tuple[str, ...], *, choose_sign: bool, follow_path: bool) -> Source:
    """Buckles the model as `run` does, and collapses it if a sign is to be chosen or the path followed."""
    rig = case.rig
    mirrors, reduction = _symmetry(case)
    modes, ceiling = elastic_modes(case.member, rig, reduction, search=True)
    shapes, notes = imperfections(rig, case.sheets, modes, mirrors, case.protocol)
    chosen, collapse, failure, reason = 0, None, "", "the first, which need not be the weakest"
    if follow_path or (choose_sign and len(shapes) > 1):
        try:
            runs = [
                strength.run_collapse(rig, case.sheets, reduction, shape, mirrors, case.protocol)
                for shape in shapes
            ]
            rows, run = strength.strength_rows(case.id, rig, case.sheets, runs)
            row = rows[0]
        except (SolverError, InvalidModel) as error:
            row = Row(case.id, "peak", "shell", None, "failed", str(error))
        if row.status == "failed":  # which is when another program is most wanted
            failure = f"cfsverify's own collapse analysis failed: {row.note}"
        else:
            chosen, reason = runs.index(run), "the weakest in cfsverify's analysis"
            shapes[chosen] = run.imperfection
            strokes = run.path.stroke[[int(run.load.argmax()), -1]].tolist()
            collapse = Collapse(float(run.load.max()), row.note, *strokes)
    return Source(
        case,
        inputs,
        tuple(found.mode for found in modes[:SHOWN]),
        ceiling,
        bool(reduction.mirrors),
        shapes[chosen],
        tuple(notes),
        f"imperfection sign {chosen + 1} of {len(shapes)}: {reason}" if len(shapes) > 1 else "",
        collapse,
        failure,
    )


def _symmetry(case: Case) -> tuple[list[Mirror], Reduction]:
    """The planes that the mesh, steels and loading share, and the part on which the modes are sought."""
    rig = case.rig
    axes = sorted({2, *rig.planes, *rig.collapse_planes})
    mirrors = [mirror for axis in axes if (mirror := find_mirror(rig.mesh, axis, case.sheets.material))]
    reduction = Reduction.whole(case.model)
    for mirror in mirrors:
        if case.protocol.symmetry and mirror.axis in rig.planes:
            reduction = reduction.cut(mirror)
    return mirrors, reduction
