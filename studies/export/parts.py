"""A model's connectors and supports, as the parts that other programs know. In N and mm, numbered from 0."""

from dataclasses import dataclass, field

import numpy as np

from fem.connectors.connector import XB, Ends, dot
from fem.connectors.couplings import Coupling
from fem.connectors.plate_contact import PlateContact, SideContact
from fem.connectors.sheet_contact import SheetContact
from fem.connectors.ties import Ties
from fem.shell.model import Model
from fem.solvers.linear import solve_linear
from studies.models.buckling import under_dead_load
from studies.models.errors import ModelError
from studies.models.model import ShellCase

_STEADYING = 1e-3  # of a stop's stiffness: about 0.2 N/mm on a sheet of 1 mm


@dataclass(frozen=True, eq=False)
class Plate:
    """A rigid face whose `corners` (4, 3) run anticlockwise about its `normal`, which points to the sheet.

    It may touch the `quads`, each on its `positive` or negative face. `slope` is pressure over penetration.
    """

    carrier: int
    corners: np.ndarray
    normal: np.ndarray
    quads: np.ndarray
    positive: np.ndarray
    friction: float
    slope: float


@dataclass(frozen=True, eq=False)
class Links:
    """Two-node elements on `pairs` (k, 2), with a row of `values` each."""

    pairs: np.ndarray
    values: np.ndarray


@dataclass(frozen=True, eq=False)
class Mean:
    """The `nodes`' translations summed with `weights` (k, 3), on a spring along z to a carrier's `point`."""

    carrier: int
    point: np.ndarray
    nodes: np.ndarray
    weights: np.ndarray
    stiffness: float


@dataclass(eq=False)
class Parts:
    """`nodes` are the mesh's, then the carriers. `bodies` has the mesh nodes that each carrier holds rigidly.

    The values of `welds` are the stiffnesses in translation and rotation; of `springs`, which run from a
    carrier, those along x, y and z; of `gaps`, the clearance, the direction and the stiffness. `moved` is the
    furthest that a node of the imperfect mesh was moved to take it out of a plate. If the `quads` have eight
    nodes, the last of the `nodes` lie in the middles of the `edges`. The values of `joints`, which join two
    carriers, are a ball joint's place and stiffness. `loads` are forces along z for each mm of stroke.
    """

    nodes: np.ndarray
    quads: np.ndarray
    fixed: np.ndarray
    imposed: np.ndarray
    bodies: dict[int, np.ndarray]
    plates: list[Plate] = field(default_factory=list)
    welds: list[Links] = field(default_factory=list)
    springs: list[Links] = field(default_factory=list)
    gaps: list[Links] = field(default_factory=list)
    joints: list[Links] = field(default_factory=list)
    means: list[Mean] = field(default_factory=list)
    loads: dict[int, float] = field(default_factory=dict)
    moved: float = 0.0
    edges: np.ndarray = field(default_factory=lambda: np.empty((0, 2), int))

    def filled(self, nodes: np.ndarray) -> np.ndarray:
        """These nodes, and the mid-side nodes between them."""
        between = np.flatnonzero(np.isin(self.edges, nodes).all(axis=1))
        return np.concatenate([nodes, len(self.nodes) - len(self.edges) + between])

    def link(self, links: list[Links], pairs: np.ndarray, values: np.ndarray) -> None:
        """Adds links, but none that is idle, or that one body or clamp holds at both ends."""
        owner = np.arange(len(self.nodes))
        owner[self.fixed.all(axis=1)] = -1
        for carrier, held in self.bodies.items():
            owner[carrier] = owner[held] = carrier
        if (kept := (owner[pairs[:, 0]] != owner[pairs[:, 1]]) & values.any(axis=1)).any():
            links.append(Links(pairs[kept], values[kept]))


def buckling_parts(case: ShellCase) -> tuple[Parts, float]:
    """The perfect model as our linear analysis has it, and the load for each mm of stroke.

    Contact is not linear. Sheets are left free of each other, and a plate has springs where it presses.
    """
    model = under_dead_load(case.model) if case.rig.dead_load else case.model
    parts, solution = _held_and_welded(case, model), solve_linear(model)
    parts.loads = {node: load for node, load in enumerate(model.loads[:, 2].tolist()) if load}
    for contact in model.connectors:
        if isinstance(contact, PlateContact) and not isinstance(contact, SideContact):
            places = model.nodes[contact.pairs]
            ends = Ends(places, places, np.broadcast_to(np.eye(3), (*places.shape, 3)))
            stiffness = contact.linear_stiffness(ends, solution.displacement[contact.pairs].reshape(-1, 12))
            assert stiffness is not None  # only a side contact has none
            parts.link(parts.springs, contact.pairs, stiffness[:, XB, XB].diagonal(axis1=1, axis2=2))
    return parts, case.rig.scale * float(np.vdot(solution.forces, model.imposed))


def collapse_parts(case: ShellCase, imperfection: np.ndarray) -> Parts:
    """The imperfect model, with its contact."""
    parts = _held_and_welded(case, case.model)
    parts.nodes[: len(imperfection)] += imperfection
    for contact in case.model.connectors:
        if isinstance(contact, SideContact):
            continue  # other programs' plates touch the elements' faces of themselves
        if isinstance(contact, PlateContact) and contact.normals[0, 1]:
            _add_plate(parts, case, contact)
        elif isinstance(contact, PlateContact):
            # A stop is two opposed contacts. Weak springs across it hold the member until the plates press.
            stiffness = np.outer(contact.stiffness[::2], [_STEADYING, _STEADYING, 1])
            parts.link(parts.springs, contact.pairs[::2], stiffness)
    for contact in case.model.connectors:
        if isinstance(contact, SheetContact):
            apart = dot(contact.normals, np.diff(parts.nodes[contact.pairs], axis=1)[:, 0])
            values = np.column_stack(
                [np.maximum(apart - contact.clearance, 0), contact.normals, contact.stiffness]
            )
            parts.link(parts.gaps, contact.pairs, values)
    return parts


def _held_and_welded(case: ShellCase, model: Model) -> Parts:
    shell_nodes = len(case.rig.mesh.nodes)
    bodies = {carrier: np.empty(0, int) for carrier in range(shell_nodes, len(model.nodes))}
    parts = Parts(model.nodes.copy(), model.quads, model.fixed.copy(), model.imposed, bodies)
    if unknown := [
        c for c in model.connectors if not isinstance(c, Ties | Coupling | PlateContact | SheetContact)
    ]:
        raise ModelError(f"a {type(unknown[0]).__name__} cannot be written to a deck")
    ties = [each for each in model.connectors if isinstance(each, Ties)]
    for tie in ties:
        if tie.pairs.min() >= shell_nodes:
            first, second = model.nodes[tie.pairs.T]
            places = first + tie.at[:, None] * (second - first)
            parts.joints.append(Links(tie.pairs, np.column_stack([places, tie.stiffness])))
        elif (carrier := int(tie.pairs[0, 0])) in bodies:
            bodies[carrier] = np.union1d(bodies[carrier], tie.pairs[:, 1])
    held = np.concatenate([np.empty(0, int), *bodies.values()])
    if len(np.unique(held)) < len(held):
        raise ModelError("two rigid parts of the rig share a node, which a deck does not allow")
    for carrier, nodes in bodies.items():  # a rigid body takes supports at its carrier only
        parts.fixed[carrier] |= parts.fixed[nodes].any(axis=0)
        parts.fixed[nodes] = False
    for tie in ties:
        if tie.pairs[0, 0] not in bodies:
            parts.link(parts.welds, tie.pairs, np.column_stack([tie.stiffness, tie.rotational_stiffness]))
    for coupling in model.connectors:
        if isinstance(coupling, Coupling):
            _add_coupling(parts, coupling)
    return parts


def _add_coupling(parts: Parts, coupling: Coupling) -> None:
    """A constraint on one node is a spring. One on many acts along z, or has a carrier that stands still."""
    carrier, nodes = int(coupling.pairs[0, 0]), coupling.pairs[0, 1:]
    springs = np.zeros((len(nodes), 3))
    for weights, stiffness in zip(coupling.weights[0], coupling.stiffness[0], strict=True):
        if np.count_nonzero(weights) == 1:
            springs += stiffness * weights**2
        else:
            point = weights[:, 2] @ parts.nodes[nodes] if weights[:, 2].any() else parts.nodes[carrier]
            parts.means.append(Mean(carrier, point, nodes, weights, float(stiffness)))
    parts.link(parts.springs, np.column_stack([np.full(len(nodes), carrier), nodes]), springs)


def _add_plate(parts: Parts, case: ShellCase, contact: PlateContact) -> None:
    """The plate is larger than the quads that it may touch, since ours has no edge for a node to fall off."""
    mesh, normal = case.rig.mesh, contact.normals[0]
    carrier, nodes = int(contact.pairs[0, 0]), contact.pairs[:, 1]
    centre = parts.nodes[carrier] + contact.setback[0] * normal
    # To our solver a node that starts inside a plate just touches it. Others would push it out by force.
    inside = np.maximum(contact.clearance - (parts.nodes[nodes] - centre) @ normal, 0)
    parts.nodes[nodes] += np.outer(inside, normal)
    parts.moved = max(parts.moved, float(inside.max()))

    bolted = np.isin(mesh.quads, parts.bodies[carrier]).all(axis=1)
    quads = np.flatnonzero(np.isin(mesh.quads, nodes).all(axis=1) & ~bolted)
    half = np.abs(mesh.nodes[nodes] - centre).max(axis=0) + np.ptp(mesh.nodes[:, 1]) / 2
    corners = centre + half * np.array([[-1, 0, -1], [-1, 0, 1], [1, 0, 1], [1, 0, -1]])[:: int(normal[1])]
    # Ours is a stiffness for each length of a line of nodes. A line bears on about a thickness of width.
    per_length = contact.stiffness.sum() / mesh.tributary_lengths(nodes).sum()
    slope = float(per_length / (2 * contact.clearance.min()))
    positive = _faces_plate(case, quads, normal)
    parts.plates.append(Plate(carrier, corners, normal, quads, positive, float(contact.friction[0]), slope))


def _faces_plate(case: ShellCase, quads: np.ndarray, normal: np.ndarray) -> np.ndarray:
    """Whether each quad meets the plate with its positive face. A part's quads go by its nearest one."""
    mesh = case.rig.mesh
    points, part = mesh.nodes[mesh.quads[quads]], mesh.part[quads]
    towards = np.cross(points[:, 2] - points[:, 0], points[:, 3] - points[:, 1]) @ normal < 0
    distance = points.mean(axis=1) @ normal
    nearest = {each: np.where(part == each, distance, np.inf).argmin() for each in np.unique(part)}
    return np.asarray(towards[[nearest[each] for each in part]])
