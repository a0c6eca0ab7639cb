"""A model's shells, packed into blocks."""

from collections.abc import Sequence

import numpy as np

from fem.explicit.kernels.layout import BLOCK, LANES, LAYER, PAST
from fem.explicit.kernels.shells import add_shell_forces, find_stable_masses, look_up_flow
from fem.explicit.steel import RateGain, flow_tables
from fem.kernels.arrays import zero_records
from fem.shell.material import pack_steels
from fem.shell.model import Model


class Shells:
    """The elements and their state. `work` and `hourglass_work` are what they have taken in so far."""

    def __init__(self, model: Model, gains: Sequence[RateGain] | None) -> None:
        self.count, self.work, self.hourglass_work = len(model.quads), 0.0, 0.0
        self._curves, self._gains = flow_tables(model.materials, gains)
        self._rule = pack_steels(model.materials, model.thickness_points).layers
        self._blocks = _blocks(model)
        self._layers = zero_records((len(self._blocks), len(self._rule)), LAYER)
        self._pasts = zero_records(self._layers.shape, PAST)
        self._pasts["rate"] = 1e-30  # so that the first look-up passes over no point
        self.update_steel(1.0)

    def add_forces(self, nodes: np.ndarray, dt: float) -> None:
        work, hourglass = add_shell_forces(nodes, self._blocks, self._layers, self._rule, dt)
        self.work += work
        self.hourglass_work += hourglass

    def update_steel(self, time: float) -> None:
        """`time` is what the steel takes to have passed since the last update."""
        look_up_flow(self._blocks, self._layers, self._pasts, self._curves, self._gains, time)

    def stable_masses(self, nodes: np.ndarray) -> np.ndarray:
        """Each node's least mass and rotary inertia, over the square of the time step."""
        needed = np.empty((len(nodes), 2))
        find_stable_masses(nodes, self._blocks, needed)
        return needed

    @property
    def thickness(self) -> np.ndarray:
        return self._per_quad(self._blocks["thickness"])

    @property
    def plastic_strain(self) -> np.ndarray:
        """The largest through the thickness."""
        return self._per_quad((self._pasts["plastic_strain"] + self._layers["flowed"]).max(axis=1))

    @property
    def stress(self) -> np.ndarray:
        """The largest von Mises stress through the thickness."""
        x, y, shear = np.moveaxis(self._layers["stress"], 2, 0)
        return self._per_quad(np.sqrt(x * x - x * y + y * y + 3 * shear * shear).max(axis=1))

    def _per_quad(self, lanes: np.ndarray) -> np.ndarray:
        return lanes.flatten()[: self.count].astype(float)


def _blocks(model: Model) -> np.ndarray:
    """The last block is filled up with copies of the last element, which are not `used`."""
    count = len(model.quads)
    lanes = np.arange(-(-count // LANES) * LANES).reshape(-1, LANES)
    quad = np.minimum(lanes, count - 1)
    p, q, r, s = np.moveaxis(model.nodes[model.quads], 1, 0)
    blocks = zero_records((len(quad),), BLOCK)
    blocks["used"] = lanes < count
    blocks["corners"] = np.moveaxis(model.quads[quad], 2, 1)
    blocks["thickness"], blocks["material"] = model.thickness[quad], model.material[quad]
    blocks["E"], blocks["nu"] = np.array([(m.E, m.nu) for m in model.materials]).T[:, model.material[quad]]
    blocks["aspect"] = (np.linalg.norm(q + r - p - s, axis=1) / np.linalg.norm(r + s - p - q, axis=1))[quad]
    return blocks
