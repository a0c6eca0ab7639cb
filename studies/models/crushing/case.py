"""From a specimen to its crushing model, and from that to a result."""

from dataclasses import dataclass, replace

import numpy as np

from fem.errors import InvalidModel, SolverError
from fem.explicit.contact import Platen
from fem.explicit.crush import crush
from fem.explicit.dynamics import Dynamics
from fem.explicit.steel import RateGain
from fem.shell.material import Material
from fem.shell.model import Model
from meshes import MeshError, MeshTooLarge, ShellMesh
from studies.core.protocol import Protocol
from studies.core.results import Row, ShellResult
from studies.core.specimen import Specimen
from studies.models import case as static
from studies.models.crushing import outcome
from studies.models.crushing.rigs import CrushRig, crush_rig, fold_density
from studies.models.crushing.steel import DENSITY, crushing_sheets
from studies.models.elastic import elastic_modes
from studies.models.errors import ModelError
from studies.models.imperfection import imperfections
from studies.models.reduction import Reduction
from studies.models.rigs.stub import BOW, CAMBER, stub_rig


@dataclass(frozen=True, eq=False)
class CrushCase:
    """All that a worker needs. The `stub` is the clamped column, whose modes give the imperfection."""

    stub: static.Case
    rig: CrushRig
    gains: tuple[RateGain, ...]

    @property
    def size(self) -> int:
        return self.stub.size


def prepare(specimen: Specimen, protocol: Protocol, density: str) -> CrushCase:
    member = specimen.member
    try:
        clamped = stub_rig(member, protocol, fold_density(member.section, density))
        rig = crush_rig(member, clamped.mesh, protocol)
        sheets, gains = crushing_sheets(member, clamped.mesh, protocol)
        model = static.build_model(clamped.supports, clamped.mesh, sheets, protocol)
    except MeshTooLarge:
        raise
    except (MeshError, InvalidModel) as error:
        raise ModelError(str(error)) from error
    return CrushCase(static.Case(specimen.id, member, protocol, clamped, sheets, model), rig, gains)


def solve(case: CrushCase, _: bool = True) -> ShellResult:
    stub, rig, mesh = case.stub, case.rig, case.stub.rig.mesh
    notes = (*rig.notes, *outcome.weld_notes(stub), *stub.sheets.notes)
    result = ShellResult((), notes, {"elements": case.size}, mesh.nodes, mesh.quads)
    try:
        shape, shape_notes = _imperfection(stub)
        result = replace(result, assumptions=(*notes, *shape_notes))
        supports = replace(rig.supports, nodes=mesh.nodes + shape)
        dynamics = Dynamics(
            static.build_model(supports, mesh, stub.sheets, stub.protocol),
            DENSITY,
            platens=rig.platens,
            friction=stub.protocol.friction,
            rate_gains=case.gains,
            added_mass=outcome.most_added_mass(rig.ram) * 0.8,
        )
        run = crush(dynamics, rig.ram, rig.stroke)
    except (SolverError, InvalidModel) as error:
        failed = tuple(Row(stub.id, name, "shell", None, "failed", str(error)) for name in outcome.QUANTITIES)
        return replace(result, rows=failed)
    return outcome.completed(result, stub, rig, shape, dynamics, run)


def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    static.warm_up()
    fixed = np.repeat([True, False, False, True], 6).reshape(4, 6)
    square = Model(
        [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], [range(4)], 0.1, Material(1.0, 0.3), fixed=fixed
    )
    Dynamics(square, 1.0, platens=[Platen((0, 0, -1), (0, 0, 1))]).step()


def _imperfection(stub: static.Case) -> tuple[np.ndarray, tuple[str, ...]]:
    """The protocol's, always with a bow: a perfectly symmetric column could never fail by bending."""
    mesh = stub.rig.mesh
    length = mesh.levels[-1]
    rig = stub.rig
    if rig.bow is None:
        rig = replace(rig, bow=length * np.sin(np.pi * mesh.nodes[:, 2:] / length) ** 2 * (BOW, CAMBER, 0))
    modes, _ = elastic_modes(stub.member, rig, Reduction.whole(stub.model), search=False)
    shapes, notes = imperfections(rig, stub.sheets, modes, [], stub.protocol)
    kept = (note for note in notes if note.startswith("imperfection"))
    return _kept_apart(mesh, shapes[0]), (
        *kept,
        "with the median bow and camber of Zeinoddini and Schafer; only one sign is solved",
    )


def _kept_apart(mesh: ShellMesh, shape: np.ndarray) -> np.ndarray:
    """A buckling mode lets facing sheets overlap. Where it does, both take the mean of their movements."""
    first, second = mesh.at_levels(mesh.ring.facing[~mesh.ring.curved]).reshape(-1, 2).T
    across = mesh.nodes[second] - mesh.nodes[first]
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    overlap = np.maximum(((shape[first] - shape[second]) * across).sum(axis=1, keepdims=True), 0)
    shape = shape.copy()
    shape[first] -= overlap / 2 * across
    shape[second] += overlap / 2 * across
    return shape
