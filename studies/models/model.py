"""From a specimen to its shell model. Buckling, collapse, crushing and export all start here."""

from dataclasses import dataclass, replace

from analytic.member import Member
from fem.errors import InvalidModel
from fem.shell.model import Model
from meshes import Density, Mesh, MeshError, MeshTooLarge
from studies.core.specimen import Specimen
from studies.models.errors import ModelError
from studies.models.materials import Sheets, assign_sheets
from studies.models.protocol import Protocol
from studies.models.registry import RIGS
from studies.models.rigs.rig import Rig, Supports


@dataclass(frozen=True, eq=False)
class ShellCase:
    """A perfect specimen in its rig: all that a worker needs, and no tested value.

    If it has holes, `unholed` is the same specimen without them, whose modes are its imperfection.
    """

    id: str
    member: Member
    protocol: Protocol
    rig: Rig
    sheets: Sheets
    model: Model
    unholed: "ShellCase | None" = None

    @property
    def size(self) -> int:
        return len(self.model.quads)


def build_case(specimen: Specimen, protocol: Protocol, density: Density) -> ShellCase:
    """Mesh a specimen, put it in the rig of its set-up, and give it its steels."""
    member = specimen.member
    try:
        rig = RIGS[type(member.setup)](member, protocol, density)
        sheets = assign_sheets(member, rig.mesh, protocol)
        model = build_model(rig.supports, rig.mesh, sheets, protocol)
    except MeshTooLarge:
        raise
    except (MeshError, InvalidModel) as error:
        raise ModelError(str(error)) from error
    unholed = None
    if member.holes:
        plain = member.with_inputs(hole_depth=None, **rig.assumed)
        unholed = build_case(replace(specimen, member=plain), protocol, density)
    return ShellCase(specimen.id, member, protocol, rig, sheets, model, unholed)


def build_model(supports: Supports, mesh: Mesh, sheets: Sheets, protocol: Protocol) -> Model:
    return Model(
        supports.nodes,
        mesh.quads,
        sheets.thickness,
        sheets.materials,
        material=sheets.material,
        formed=sheets.formed,
        fixed=supports.fixed,
        imposed=supports.imposed,
        connectors=supports.connectors,
        thickness_points=protocol.thickness_points,
    )
