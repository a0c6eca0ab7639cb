"""A model made ready to solve: the forces and stiffness of any deformed state."""

from dataclasses import dataclass

import numpy as np

from fem.connectors.connector import Ends, add_stiffness
from fem.kernels.arrays import GAUSS_POINTS, PEAKS, PLASTIC, WORK, by_element, empty_records, zero_records
from fem.kernels.assembly import add_geometric_stiffness, add_internal_forces, move_nodes
from fem.linalg.pattern import Pattern
from fem.shell.elements import build_elements
from fem.shell.material import pack_steels
from fem.shell.model import Model

_NO_TANGENT = np.empty((0, 6, 6))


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
    _peaks: np.ndarray
    _plastic: np.ndarray
    _histories: tuple[np.ndarray | None, ...]
    unstable_modes: int = 0
    """The ways in which it would buckle if disturbed, at a held load factor. The path solvers set this."""

    @property
    def stable(self) -> bool:
        return self.unstable_modes == 0

    @property
    def plastic_strain(self) -> np.ndarray:
        """The largest equivalent plastic strain in each element."""
        return by_element(self._peaks["plastic_strain"].max(axis=1), len(self.stress))


class Structure:
    """An `increment` is (n, 6): translations, and spins that act after the starting state's rotations."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.free = np.flatnonzero(~model.fixed)
        self.evaluations = 0
        self.pattern = Pattern(
            len(model.nodes), [model.quads, *(c.pairs for c in model.connectors)], self.free
        )
        self._nodes = model.nodes.copy()  # a read-only array would compile the kernels again
        self._free_loads = model.loads.ravel()[self.free]
        self._steels = pack_steels(model.materials, model.thickness_points)
        self._elements = build_elements(
            model.nodes, model.quads, model.thickness, model.material, model.formed, self._steels,
            self.pattern.slots[0],
        )  # fmt: skip
        self._work = zero_records((1,), WORK)
        self._connectors = [
            connector.assembler(model.nodes, slots)
            for connector, slots in zip(model.connectors, self.pattern.slots[1:], strict=True)
        ]

    def unloaded(self) -> State:
        n, m = len(self.model.nodes), len(self.model.quads)
        rotations, histories = np.tile(np.eye(3), (n, 1, 1)), (None,) * len(self.model.connectors)
        peaks, plastic = zero_records(self._elements.shape, PEAKS), self._new_plastic()
        return State(
            0.0, np.zeros((n, 3)), rotations, np.zeros((n, 6)), np.zeros(m), peaks, plastic, histories
        )

    def increment(self, unknowns: np.ndarray, factor_step: float = 0.0) -> np.ndarray:
        """The motion of every freedom, from that of the free ones and the step of the load factor."""
        increment = factor_step * self.model.imposed
        increment.ravel()[self.free] = unknowns
        return increment

    def residual(self, state: State) -> np.ndarray:
        """The out-of-balance forces on the free freedoms."""
        return np.asarray(state.factor * self._free_loads - state.forces.take(self.free))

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
        displacement, positions = np.empty_like(self._nodes), np.empty_like(self._nodes)
        rotations, forces = np.empty_like(start.rotations), np.zeros_like(increment)
        move_nodes(
            self._nodes, increment, start.displacement, start.rotations, displacement, positions, rotations
        )
        blocks = _NO_TANGENT if tangent is None else tangent
        blocks.view(np.uint8).fill(0)  # bytes are cleared several times as fast
        peaks, plastic = self._add_shells(start, positions, rotations, forces, blocks)
        histories = tuple(
            add(positions, rotations, history, forces, blocks)
            for add, history in zip(self._connectors, start._histories, strict=True)
        )
        self.evaluations += 1
        stress = by_element(peaks["stress"], len(self.model.quads))
        return State(
            start.factor + factor_step, displacement, rotations, forces, stress, peaks, plastic, histories
        )

    def linear_stiffness(self, displacement: np.ndarray | None = None) -> np.ndarray:
        """The unloaded stiffness, with the bearings closed that a small (n, 6) `displacement` presses on."""
        blocks, state = self.pattern.zeros(), self.unloaded()
        self._add_shells(state, self._nodes, state.rotations, state.forces, blocks)
        for connector, slots in zip(self.model.connectors, self.pattern.slots[1:], strict=True):
            positions = self.model.nodes[connector.pairs]
            ends = Ends(positions, positions, state.rotations[connector.pairs])
            motion = None if displacement is None else displacement[connector.pairs].reshape(len(slots), -1)
            if (stiffness := connector.linear_stiffness(ends, motion)) is not None:
                add_stiffness(blocks, slots, stiffness)
        return blocks

    def geometric_stiffness(self, displacement: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The stress stiffness for a small (n, 6) displacement, and the shells' elastic von Mises stresses.

        Those are (m, 2): the largest in each element, and that of its mean membrane force.
        """
        blocks, peaks = self.pattern.zeros(), empty_records(self._elements.shape, PEAKS)
        add_geometric_stiffness(
            self._elements,
            self._nodes,
            np.array(displacement, float, order="C"),
            peaks,
            blocks.reshape(-1, 36),
            self._work,
        )
        for connector, slots in zip(self.model.connectors, self.pattern.slots[1:], strict=True):
            motion = displacement[connector.pairs].reshape(len(slots), -1)
            if (stiffness := connector.geometric_stiffness(self._nodes[connector.pairs], motion)) is not None:
                add_stiffness(blocks, slots, stiffness)
        stresses = [by_element(peaks[name], len(self.model.quads)) for name in ("stress", "membrane_stress")]
        return blocks, np.column_stack(stresses)

    def _add_shells(
        self,
        start: State,
        positions: np.ndarray,
        rotations: np.ndarray,
        forces: np.ndarray,
        blocks: np.ndarray,
    ) -> tuple[np.ndarray, np.ndarray]:
        """Adds the shells' forces and stiffness. Returns their peak values and plastic state."""
        peaks, plastic = empty_records(self._elements.shape, PEAKS), self._new_plastic()
        add_internal_forces(
            self._elements, self._steels, positions, rotations.reshape(-1, 9), start._peaks, start._plastic,
            peaks, plastic, forces, blocks.reshape(-1, 36), self._work,
        )  # fmt: skip
        return peaks, plastic

    def _new_plastic(self) -> np.ndarray:
        return empty_records((len(self._elements), GAUSS_POINTS, len(self._steels.layers)), PLASTIC)
