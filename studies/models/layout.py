"""What holds a specimen, read from its model so that any rig can be drawn."""

from collections.abc import Iterable, Sequence

import numpy as np

from analytic.member import Member
from fem.connectors.couplings import Coupling
from fem.connectors.plate_contact import PlateContact
from meshes import Mesh
from studies.core.results import RigLayout
from studies.models.rigs.rig import Supports

Plate = tuple[int, np.ndarray, Sequence[float]]
"""The node that carries a plate, the nodes that may touch it, and its normal."""


def rig_layout(member: Member, mesh: Mesh, supports: Supports, plates: Iterable[Plate] = ()) -> RigLayout:
    """`plates` are any that are not among the supports' connectors."""
    count, plates, ties = len(mesh.nodes), list(plates), [np.empty((0, 2), int)]
    for connector in supports.connectors:
        carriers, others = np.hsplit(np.sort(connector.pairs)[:, ::-1], [1])  # carriers are numbered last
        pairs = np.column_stack([np.repeat(carriers, others.shape[1]), others.ravel()])
        if isinstance(connector, Coupling):
            carrier, *nodes = connector.pairs[0]
            ties.append(np.column_stack([np.full(len(nodes), carrier), nodes]))
        elif not isinstance(connector, PlateContact):
            ties.append(pairs[pairs[:, 0] >= count])
        elif connector.width == 2 and (connector.normals == connector.normals[0]).all():  # else it is a stop
            for carrier in np.unique(carriers):
                plates.append((carrier, pairs[pairs[:, 0] == carrier, 1], connector.normals[0]))
    contacts = [(carrier, node) for carrier, nodes, _ in plates for node in nodes]
    normals = np.zeros_like(supports.nodes[count:])
    for carrier, _, normal in plates:
        normals[carrier - count] = normal
    return RigLayout(
        carriers=supports.nodes[count:],
        held=supports.fixed,
        driven=supports.imposed,
        ties=np.vstack(ties),
        contacts=np.array(contacts, int).reshape(-1, 2),
        normals=normals,
        fasteners=mesh.welds,
        screwed=np.full(len(mesh.welds), member.screw_spacing is not None),
        thickness=mesh.node_thickness,
    )
