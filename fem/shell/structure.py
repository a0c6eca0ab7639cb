"""A model made ready to solve: the forces and stiffness of any deformed state."""

from dataclasses import dataclass, replace

import numpy as np

from fem.connectors.connector import Ends
from fem.kernels.arrays import GAUSS_POINTS, new_scratch
from fem.kernels.assembly import add_geometric_stiffness, add_internal_forces
from fem.kernels.rotations import turn_nodes
from fem.linalg.pattern import Pattern
from fem.shell.elements import build_elements
from fem.shell.material import Material, pack_steels
from fem.shell.model import Model


@dataclass(frozen=True, eq=False)
class State:
    """A deformed structure at the load `factor`.

    `displacement` is (n, 3) and `rotations` (n, 3, 3). `forces` (n, 6) are the internal ones: the loads, plus
    the reactions at fixed freedoms. `stress` (m,) is the largest von Mises stress in each element.
    """

    factor: float
    displacement: np.ndarray
    rotations: np.ndarray
    forces: np.ndarray
    stress: np.ndarray
    _plastic: np.ndarray
    _histories: tuple[np.ndarray | None, ...]

    @property
    def plastic_strain(self) -> np.ndarray:
        """The largest equivalent plastic strain in each element."""
        return self._plastic[..., 3].max(axis=(1, 2))


class Structure:
    """An `increment` is (n, 6): translations, and spins that act after the starting state's rotations."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.free = np.flatnonzero(~model.fixed)
        self.evaluations = 0
        self._steels = pack_steels(model.materials, model.thickness_points)
        elastic = [Material(material.E, material.nu) for material in model.materials]
        self._elastic_steels = pack_steels(elastic, model.thickness_points)
        self._elements = build_elements(
            model.nodes, model.quads, model.thickness, model.material, self._steels.elasticity
        )
        self._work = new_scratch()
        self.pattern = Pattern(
            len(model.nodes), [model.quads, *(c.pairs for c in model.connectors)], self.free
        )

    def unloaded(self) -> State:
        n, m = len(self.model.nodes), len(self.model.quads)
        plastic = np.zeros((m, GAUSS_POINTS, self.model.thickness_points, 5))
        rotations, histories = np.tile(np.eye(3), (n, 1, 1)), (None,) * len(self.model.connectors)
        return State(0.0, np.zeros((n, 3)), rotations, np.zeros((n, 6)), np.zeros(m), plastic, histories)

    def increment(self, unknowns: np.ndarray, factor_step: float = 0.0) -> np.ndarray:
        """The motion of every freedom, from that of the free ones and the step of the load factor."""
        increment = factor_step * self.model.imposed
        increment.ravel()[self.free] = unknowns
        return increment

    def residual(self, state: State) -> np.ndarray:
        """The out-of-balance forces on the free freedoms."""
        return (state.factor * self.model.loads - state.forces).ravel()[self.free]

    def load_rate(self, stiffness: np.ndarray) -> np.ndarray:
        """The residual that a unit rise of the load factor would cause."""
        return (self.model.loads.ravel() - self.pattern.matrix(stiffness) @ self.model.imposed.ravel())[
            self.free
        ]

    def deform(
        self, start: State, unknowns: np.ndarray, factor_step: float, tangent: np.ndarray | None = None
    ) -> State:
        """The state one step on from `start`. If `tangent` is given, it is overwritten with the stiffness."""
        increment = self.increment(unknowns, factor_step)
        displacement = start.displacement + increment[:, :3]
        positions, rotations = self.model.nodes + displacement, np.empty_like(start.rotations)
        turn_nodes(start.rotations, increment, rotations)
        plastic, forces, stress = (
            np.empty_like(start._plastic),
            np.zeros_like(increment),
            np.empty_like(start.stress),
        )
        blocks = np.empty((0, 6, 6)) if tangent is None else tangent
        blocks.fill(0)
        add_internal_forces(
            self._elements, self._steels, positions, rotations, start._plastic, plastic,
            forces, stress, self.pattern.slots[0], blocks, self._work,
        )  # fmt: skip
        self.evaluations += 1
        state = State(start.factor + factor_step, displacement, rotations, forces, stress, plastic, ())
        return replace(state, _histories=self._add_connectors(start, state, positions, tangent))

    def linear_stiffness(self, displacement: np.ndarray | None = None) -> np.ndarray:
        """The unloaded stiffness, with the bearings closed that a small (n, 6) `displacement` presses on."""
        blocks, state = self.pattern.zeros(), self.unloaded()
        add_internal_forces(
            self._elements, self._steels, self.model.nodes.copy(), state.rotations, state._plastic,
            state._plastic, state.forces, state.stress, self.pattern.slots[0], blocks, self._work,
        )  # fmt: skip
        for connector, slots in zip(self.model.connectors, self.pattern.slots[1:], strict=True):
            positions = self.model.nodes[connector.pairs]
            ends = Ends(positions, positions, state.rotations[connector.pairs])
            motion = None if displacement is None else displacement[connector.pairs].reshape(-1, 12)
            _scatter(blocks, slots, connector.linear_stiffness(ends, motion))
        return blocks

    def geometric_stiffness(self, displacement: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The shells' stress stiffness for a small (n, 6) displacement, and their elastic von Mises stresses.

        Those are (m, 2): the largest in each element, and that of its mean membrane force.
        """
        blocks, stress = self.pattern.zeros(), np.empty((len(self.model.quads), 2))
        virgin = np.zeros((GAUSS_POINTS, self.model.thickness_points, 5))
        add_geometric_stiffness(
            self._elements, self._elastic_steels, self.model.nodes.copy(), displacement, virgin,
            stress, self.pattern.slots[0], blocks, self._work,
        )  # fmt: skip
        return blocks, stress

    def _add_connectors(
        self, start: State, state: State, positions: np.ndarray, tangent: np.ndarray | None
    ) -> tuple[np.ndarray | None, ...]:
        histories = []
        for connector, slots, history in zip(
            self.model.connectors, self.pattern.slots[1:], start._histories, strict=True
        ):
            pairs = connector.pairs
            ends = Ends(self.model.nodes[pairs], positions[pairs], state.rotations[pairs])
            response = connector.respond(ends, history, tangent is not None)
            np.add.at(
                state.forces.ravel(), (6 * pairs[:, :, None] + np.arange(6)).ravel(), response.forces.ravel()
            )
            if tangent is not None and response.stiffness is not None:
                _scatter(tangent, slots, response.stiffness)
            histories.append(response.history)
        return tuple(histories)


def _scatter(blocks: np.ndarray, slots: np.ndarray, stiffness: np.ndarray) -> None:
    places = 36 * slots[:, :, None, :, None] + np.arange(36).reshape(6, 1, 6)
    np.add.at(blocks.ravel(), places.ravel(), stiffness.ravel())
