"""From a specimen to its shell model, and from that to its results."""

from dataclasses import dataclass, replace

import numpy as np

from analytic.member import Member
from fem import PlateContact, SheetContact, Ties
from fem.errors import InvalidModel, SolverError
from fem.shell.material import Material
from fem.shell.model import Model
from fem.solvers.linear import solve_linear
from fem.solvers.paths import follow_load
from meshes import DENSITIES, MeshError, MeshTooLarge, ShellMesh
from meshes.symmetry import Mirror, find_mirror
from studies.core.protocol import Protocol
from studies.core.results import Row, ShellResult
from studies.core.specimen import Specimen
from studies.models import strength
from studies.models.elastic import SHOWN, elastic_modes
from studies.models.errors import ModelError
from studies.models.imperfection import ElasticMode, imperfections
from studies.models.materials import Sheets, assign_sheets
from studies.models.reduction import Reduction
from studies.models.registry import RIGS
from studies.models.rigs.rig import Rig, Supports

_INELASTIC = 0.05  # of the area of the section that buckles
_PLANES = ("left to right", "top to bottom", "end to end")


@dataclass(frozen=True, eq=False)
class Case:
    """All that a worker needs, and no tested value."""

    id: str
    member: Member
    protocol: Protocol
    rig: Rig
    sheets: Sheets
    model: Model

    @property
    def size(self) -> int:
        return len(self.model.quads)


def prepare(specimen: Specimen, protocol: Protocol, density: str) -> Case:
    """Mesh a specimen and put it in its rig. This needs gmsh; solving does not."""
    member = specimen.member
    try:
        rig = RIGS[type(member.setup)](member, protocol, DENSITIES[density])
        sheets = assign_sheets(member, rig.mesh, protocol)
        model = build_model(rig.supports, rig.mesh, sheets, protocol)
    except MeshTooLarge:
        raise
    except (MeshError, InvalidModel) as error:
        raise ModelError(str(error)) from error
    return Case(specimen.id, member, protocol, rig, sheets, model)


def build_model(supports: Supports, mesh: ShellMesh, sheets: Sheets, protocol: Protocol) -> Model:
    return Model(
        supports.nodes,
        mesh.quads,
        sheets.thickness,
        sheets.materials,
        material=sheets.material,
        fixed=supports.fixed,
        imposed=supports.imposed,
        connectors=supports.connectors,
        thickness_points=protocol.thickness_points,
    )


def solve(case: Case, collapse: bool) -> ShellResult:
    """Elastic buckling, and then collapse if asked for. A stage that fails gives a row that says why."""
    rig, mesh = case.rig, case.rig.mesh
    mirrors = [mirror for axis in range(3) if (mirror := _mirror(case, axis))]
    reduction = Reduction.whole(case.model)
    for mirror in mirrors:
        if case.protocol.symmetry and mirror.axis in rig.planes:
            reduction = reduction.cut(mirror)
    notes = rig.notes + _symmetry_notes("the modes are", reduction)
    result = ShellResult((), notes, {"elements": case.size}, mesh.nodes, mesh.quads)
    try:
        modes, ceiling = elastic_modes(case.member, rig, reduction, search=collapse)
    except SolverError as error:
        quantities = ("buckling", "peak") if collapse else ("buckling",)
        return replace(
            result, rows=tuple(Row(case.id, q, "shell", None, "failed", str(error)) for q in quantities)
        )
    result = replace(
        result, rows=(_buckling_row(case, modes, ceiling),), modes=tuple(m.mode for m in modes[:SHOWN])
    )
    return _with_collapse(case, result, reduction, modes, mirrors) if collapse else result


def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    fixed = np.repeat([True, False, False, True], 6).reshape(4, 6)
    corners = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
    pair, normal = [(0, 1)], [(1, 0, 0)]
    connectors = [Ties(pair, 0, 0), SheetContact(pair, normal, 0.1, 0), PlateContact(pair, normal, 0.1, 0)]
    model = Model(
        corners, [range(4)], 0.1, Material(1.0, 0.3), fixed=fixed, loads=1e-9, connectors=connectors
    )
    solve_linear(model)
    next(follow_load(model, [1.0]))


def _with_collapse(
    case: Case, result: ShellResult, reduction: Reduction, modes: list[ElasticMode], mirrors: list[Mirror]
) -> ShellResult:
    rig, sheets = case.rig, case.sheets
    shapes, notes = imperfections(rig, sheets, modes, mirrors, case.protocol)
    assumptions = (*result.assumptions, *sheets.notes, *notes)
    try:
        runs = [
            strength.run_collapse(rig, sheets, reduction, shape, mirrors, case.protocol) for shape in shapes
        ]
    except (SolverError, InvalidModel) as error:
        failed = Row(case.id, "peak", "shell", None, "failed", str(error))
        return replace(result, rows=(*result.rows, failed), assumptions=assumptions)
    rows, run = strength.strength_rows(case.id, rig, sheets, runs)
    return replace(
        result,
        rows=(*result.rows, *rows),
        assumptions=assumptions + _symmetry_notes("the collapse is", run.reduction),
        health={**result.health, **strength.health(runs, run)},
        collapsed=strength.collapsed_shape(run),
    )


def _mirror(case: Case, axis: int) -> Mirror | None:
    """A plane of the mesh that the steels and the rig's loading share."""
    rig = case.rig
    if axis < 2 and axis not in (*rig.planes, *rig.collapse_planes):
        return None
    return find_mirror(rig.mesh, axis, case.sheets.material)


def _symmetry_notes(subject: str, reduction: Reduction) -> tuple[str, ...]:
    planes = " and ".join(_PLANES[mirror.axis] for mirror in reduction.mirrors)
    return (f"{subject} taken to be symmetric from {planes}",) if planes else ()


def _buckling_row(case: Case, modes: list[ElasticMode], ceiling: float) -> Row:
    if not modes:
        note = "a lower bound: no mode comes before a strain of 25 %, so any buckling is inelastic"
        return Row(case.id, "buckling", "shell", ceiling, "no_peak", note)
    lowest = modes[0]
    note = f"{lowest.mode.kind}, half-wavelength {lowest.mode.half_wavelength:.3g} mm"
    # The part that yields first need not be the one that buckles, as in a hybrid or a hat in bending.
    areas = case.rig.mesh.ring.areas
    limits = case.sheets.proportional_limit[: len(areas)]
    beyond = lowest.section_stress > limits
    if (share := areas[beyond].sum() / areas.sum()) > _INELASTIC:
        stresses = " or ".join(f"{limit:.0f}" for limit in np.unique(limits[beyond]))
        note += (
            f"; real buckling is inelastic, since {share:.0%} of the section is by then "
            f"above its proportional limit of {stresses} MPa"
        )
    return Row(case.id, "buckling", "shell", lowest.mode.load, note=note)
