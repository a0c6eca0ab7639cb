"""A shell model in motion, stepped by central differences."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fem.connectors.sheet_contact import SheetContact
from fem.connectors.ties import Ties
from fem.errors import InvalidModel, SolverError
from fem.explicit.contact import Platen, PlatenContact, SelfContact
from fem.explicit.kernels.layout import TIE
from fem.explicit.kernels.motion import add_tie_forces, kinetic_energy, move, reaction
from fem.explicit.nodes import Masses, pack_nodes, pack_supports
from fem.explicit.shells import Shells
from fem.explicit.steel import RateGain
from fem.shell.model import Model

_STEEL_STEPS, _MASS_STEPS = 16, 48  # between updates of the flow stress, and of the masses


@dataclass(frozen=True)
class Energy:
    """Where the energy has come from, and where it is.

    `supplied` is the first kinetic energy and the ram's work. `internal` is the work on the sheet and its
    ties. `contact` is what the penalty springs hold, and what friction and their dashpots have taken. Each is
    summed on its own, so an unstable step or a missed contact shows as `imbalance`.
    """

    supplied: float
    kinetic: float
    internal: float
    hourglass: float
    contact: float

    @property
    def imbalance(self) -> float:
        return self.supplied - self.kinetic - self.internal - self.hourglass - self.contact


class Dynamics:
    """The state of a `model` whose sheets have this `density`, and which starts with a `velocity` (n, 6).

    One ram drives the model's imposed motion and the `platens` that move. The sheets touch each other with
    `friction`, which takes the place of any `SheetContact`; None turns that off. `rate_gains` has one entry
    for each material. Up to the share `added_mass` is added, where small elements would shorten the step.
    """

    def __init__(
        self,
        model: Model,
        density: float,
        *,
        velocity: ArrayLike = 0.0,
        platens: Sequence[Platen] = (),
        friction: float | None = 0.0,
        rate_gains: Sequence[RateGain] | None = None,
        added_mass: float = 0.0,
    ) -> None:
        if not (0 < density < math.inf and 0 <= added_mass < math.inf and 0 <= (friction or 0) < math.inf):
            raise InvalidModel("the density must be positive, and the friction and added mass zero or more")
        self.model, self._packed, self.shells = model, pack_nodes(model), Shells(model, rate_gains)
        self._nodes, self._free = self._packed[: len(model.nodes)], ~model.fixed
        self.masses = Masses(model, self._nodes, self.shells, density, added_mass)
        self._nodes["velocity"], self._nodes["spin"] = np.hsplit(np.multiply(velocity, ~model.fixed), 2)
        self._ties, self._held = _ties(model, self._nodes), pack_supports(model)
        self._drift, self._platen_speed = _drift(model, platens)
        self._platens = [PlatenContact(platen, self._nodes) for platen in platens]
        self._sheets = [] if friction is None else [SelfContact(model, self._nodes, friction)]
        self._contacts: list[PlatenContact | SelfContact] = [*self._platens, *self._sheets]
        self.steps, self.time, self.stroke, self.load, self.deepest = 0, 0.0, 0.0, 0.0, 0.0
        self._travel = self._last_dt = self._steel_time = 0.0
        self._supplied, self._tie_work, self._contact_loss = self._kinetic(), 0.0, 0.0

    def step(self, ram_speed: float = 0.0, slowed: float = 1.0) -> None:
        """One time step. To the steel it takes `slowed` times as long, as in a slow test run fast."""
        dt, load = self.masses.dt, self.load
        fastest = move(self._packed, self._held, (self._last_dt + dt) / 2, dt, ram_speed, self._drift)
        self._travel += max(fastest, self._platen_speed * abs(ram_speed)) * dt
        self.steps, self.time, self.stroke = self.steps + 1, self.time + dt, self.stroke + ram_speed * dt
        self._last_dt, self._steel_time = dt, self._steel_time + slowed * dt
        self._add_forces(dt, ram_speed * dt)
        self._supplied += (load + self.load) / 2 * ram_speed * dt
        if not math.isfinite(self.shells.work + self._travel):
            raise SolverError("the motion became unstable")
        if self.steps % _STEEL_STEPS == 0:
            self.shells.update_steel(self._steel_time)
            self._steel_time = 0.0
        if self.steps % _MASS_STEPS == 0:
            self.masses.update()

    @property
    def displacement(self) -> np.ndarray:
        return np.asarray(self._nodes["position"] - self.model.nodes + self._nodes["remainder"])

    @property
    def velocity(self) -> np.ndarray:
        """Of all six freedoms, at the end of the step."""
        nodes = self._nodes
        kept = np.hstack([nodes["velocity"], nodes["spin"]])
        slowing = np.hstack([nodes["force"], nodes["moment"]]) / self.inertia
        return np.asarray(kept - self._free * slowing * self._last_dt / 2)

    @property
    def inertia(self) -> np.ndarray:
        """The mass on each freedom, with what has been added."""
        return np.repeat(np.column_stack([self._nodes["mass"], self._nodes["inertia"]]), 3, axis=1).astype(
            float
        )

    @property
    def energy(self) -> Energy:
        held = sum(contact.tally[0] for contact in self._contacts)
        internal, hourglass = self.shells.work + self._tie_work, self.shells.hourglass_work
        return Energy(self._supplied, self._kinetic(), internal, hourglass, held + self._contact_loss)

    def _add_forces(self, dt: float, advance: float) -> None:
        self.shells.add_forces(self._nodes, dt)
        if len(self._ties):
            self._tie_work += add_tie_forces(self._nodes, self._ties, dt)
        for sheets in self._sheets:
            sheets.add_forces(self._travel, dt)
        self.load = sum(platen.add_forces(self._travel, advance, dt) for platen in self._platens)
        if len(self._held):
            self.load += reaction(self._nodes, self._held)
        for contact in self._contacts:
            self._contact_loss += contact.tally[1]
            self.deepest = max(self.deepest, contact.tally[2])

    def _kinetic(self) -> float:
        """The freedoms that the ram drives count as part of it."""
        return kinetic_energy(self._nodes, self._free, self._last_dt / 2)


def _drift(model: Model, platens: Sequence[Platen]) -> tuple[tuple[float, float, float], float]:
    """A velocity to measure travel from, and the platens' speed as seen from it, for a unit of the ram's.

    Any would do. From half of the ram's, both ends of a column seem slowest, so searches are fewest.
    """
    moving = [platen.normal for platen in platens if platen.moves]
    driven = [*moving, *model.imposed[model.imposed.any(axis=1), :3]]
    drift = np.mean(driven, axis=0) / 2 if driven else np.zeros(3)
    x, y, z = drift.tolist()
    return (x, y, z), float(np.linalg.norm(np.array([(0, 0, 0), *moving]) - drift, axis=1).max())


def _ties(model: Model, nodes: np.ndarray) -> np.ndarray:
    """The model's ties, softened to a contact's stiffness if need be, so as not to shorten the step."""
    packed = [np.zeros(0, TIE)]
    for connector in model.connectors:
        if isinstance(connector, Ties):
            ties, ends = np.zeros(len(connector.pairs), TIE), nodes[connector.pairs]
            ties["nodes"], ties["at"] = connector.pairs, connector.at
            ties["stiffness"] = np.minimum(connector.stiffness, 2 * ends["penalty"].min(axis=1))
            turning = (2 * ends["penalty"] * ends["inertia"] / ends["mass"]).min(axis=1)
            ties["rotational_stiffness"] = np.minimum(connector.rotational_stiffness, turning)
            packed.append(ties)
        elif not isinstance(connector, SheetContact):
            raise InvalidModel(f"an explicit analysis cannot take a {type(connector).__name__}; use a Platen")
    return np.concatenate(packed, dtype=TIE)
