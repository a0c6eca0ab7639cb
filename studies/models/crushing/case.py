"""From a specimen to its crushing model, and from that to a result."""

from dataclasses import astuple, dataclass, replace

import numpy as np

from fem.errors import InvalidModel, SolverError
from fem.explicit.contact import Platen
from fem.explicit.crush import crush
from fem.explicit.dynamics import Dynamics
from fem.explicit.steel import RateGain
from meshes import Mesh
from studies.core.results import RigLayout, Row, ShellResult
from studies.core.specimen import Specimen
from studies.models import case as static
from studies.models.buckling import find_modes
from studies.models.crushing.outcome import QUANTITIES, averaged, completed, most_added_mass
from studies.models.crushing.rig import CrushRig, crush_rig, fold_density
from studies.models.crushing.scope import bad_stroke, why_not_crushed
from studies.models.crushing.steel import DENSITY, crushing_sheets
from studies.models.errors import ModelError
from studies.models.imperfection import choose_imperfections
from studies.models.layout import rig_layout
from studies.models.materials import Sheets
from studies.models.model import ShellCase, build_case, build_model
from studies.models.protocol import Protocol
from studies.models.rigs.rig import BOW, CAMBER
from studies.models.symmetry import symmetric_part

_MASS_AIM = 0.8  # of the added mass that the check allows, since the solver may overshoot its aim
# Factors on the imperfection: about the quartiles of local ones over their median (Schafer and Pekoz 1998).
_QUARTILES = (-0.5, 2.0)


@dataclass(frozen=True, eq=False)
class CrushCase:
    """All that a worker needs. The static, clamped `column` gives the mesh and the imperfection."""

    column: ShellCase
    rig: CrushRig
    sheets: Sheets
    gains: tuple[RateGain, ...]

    @property
    def size(self) -> int:
        return self.column.size


def prepare(specimen: Specimen, protocol: Protocol, density: str) -> CrushCase:
    member = specimen.member
    if reason := why_not_crushed(member) or bad_stroke(member):
        raise ModelError(f"the specimen cannot be crushed: {reason}")
    at_rest = replace(member, setup=replace(member.setup, strain_rate=None))  # the gains add the rate
    column = build_case(replace(specimen, member=at_rest), protocol, fold_density(member.section, density))
    return CrushCase(column, crush_rig(member, column.rig.mesh, protocol), *crushing_sheets(column))


def solve(case: CrushCase, collapse: bool = True, on_buckled: static.OnBuckled | None = None) -> ShellResult:
    """It takes the arguments of the static `solve`, but crushing has no buckling result to stop at."""
    column, mesh = case.column, case.column.rig.mesh
    notes = case.rig.notes + case.sheets.notes
    result = ShellResult((), notes, {"elements": case.size}, mesh.nodes, mesh.quads, rig=_layout(case))
    try:
        bowed = _with_bow(column)
        chosen = choose_imperfections(bowed, find_modes(bowed, symmetric_part(bowed), search=False))
        bow = "median bow and camber of Zeinoddini and Schafer"
        if column.member.imperfections.bow is not None:
            bow = "measured bow"
        result = replace(result, assumptions=(*notes, *chosen.sizes, f"with the {bow}"))
        runs = {1.0: _crushed(case, result, chosen.shapes[0])}
        for factor in _further_imperfections(column, runs[1.0].rows[0]):
            runs[factor] = _crushed(case, result, factor * chosen.shapes[0])
    except (SolverError, InvalidModel) as error:
        failed = tuple(Row(column.id, name, "shell", None, "failed", str(error)) for name in QUANTITIES)
        return replace(result, rows=failed)
    return averaged(runs)


def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    static.warm_up()
    Dynamics(static.one_element(), 1.0, platens=[Platen((0, 0, -1), (0, 0, 1))]).step()


def _layout(case: CrushCase) -> RigLayout:
    """A platen has no node in the model, so each is given one."""
    mesh, supports, platens = case.column.rig.mesh, case.rig.supports, case.rig.platens
    with_platens = replace(
        supports,
        nodes=np.vstack([supports.nodes, *(platen.point for platen in platens)]),
        fixed=np.vstack([supports.fixed, np.ones((len(platens), 6), bool)]),
        imposed=np.vstack([supports.imposed, *(np.pad(one.normal, (0, 3)) * one.moves for one in platens)]),
    )
    plates = [
        (number, mesh.nodes_between(platen.point[2]), platen.normal)
        for number, platen in enumerate(platens, len(supports.nodes))
    ]
    return rig_layout(case.column.member, mesh, with_platens, plates)


def _crushed(case: CrushCase, result: ShellResult, imperfection: np.ndarray) -> ShellResult:
    column, rig, mesh = case.column, case.rig, case.column.rig.mesh
    shape = _kept_apart(mesh, imperfection)
    dynamics = Dynamics(
        build_model(replace(rig.supports, nodes=mesh.nodes + shape), mesh, case.sheets, column.protocol),
        DENSITY,
        platens=rig.platens,
        friction=column.protocol.friction,
        rate_gains=case.gains,
        added_mass=most_added_mass(rig.ram) * _MASS_AIM,
    )
    return completed(result, column, rig, shape, dynamics, crush(dynamics, rig.ram, rig.stroke))


def _with_bow(column: ShellCase) -> ShellCase:
    """A perfectly symmetric column could never fail by bending."""
    mesh = column.rig.mesh
    if column.rig.bow is not None or column.member.imperfections.bow is not None:
        return column
    bow = mesh.length * np.sin(np.pi * mesh.nodes[:, 2:] / mesh.length) ** 2 * (BOW, CAMBER, 0)
    return replace(column, rig=replace(column.rig, bow=bow))


def _further_imperfections(column: ShellCase, first: Row) -> tuple[float, ...]:
    """Factors on the imperfection, where a column did not simply fold: how it goes is then partly chance.

    Of a measured imperfection, only the sign is in doubt.
    """
    if first.status == "failed" or first.failure == "folding":
        return ()
    is_measured = any(size is not None for size in astuple(column.member.imperfections))
    return ((-1.0,) if is_measured else _QUARTILES)[: column.protocol.crush_imperfections - 1]


def _kept_apart(mesh: Mesh, shape: np.ndarray) -> np.ndarray:
    """A buckling mode lets facing sheets overlap. Where it does, both take the mean of their movements."""
    first, second = mesh.facing.pairs[~mesh.facing.curved].T
    across = mesh.nodes[second] - mesh.nodes[first]
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    overlap = np.maximum(((shape[first] - shape[second]) * across).sum(axis=1, keepdims=True), 0)
    shape = shape.copy()
    shape[first] -= overlap / 2 * across
    shape[second] += overlap / 2 * across
    return shape
