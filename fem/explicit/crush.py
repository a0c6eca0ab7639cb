"""Driving a ram through a stroke, and recording what comes of it."""

import math
from dataclasses import astuple, dataclass

import numpy as np

from fem.errors import InvalidModel
from fem.explicit.crossings import count_crossings
from fem.explicit.dynamics import Dynamics, Energy

_SAMPLES = 500
_SETTLING = 0.05  # of the work; until then the energies are too small for their shares to mean anything
_SPENT = 0.02  # of its first speed, at which a mass counts as stopped


@dataclass(frozen=True)
class Ram:
    """A ram that keeps its `speed`, or a `mass` that strikes at it and slows down.

    A ram gathers speed smoothly over the stroke `run_up`. If it stands for a slower test, the steel is
    strained as if at `test_speed`; zero means statically.
    """

    speed: float
    mass: float = math.inf
    run_up: float = 0.0
    test_speed: float | None = None

    def __post_init__(self) -> None:
        if not (
            0 < self.speed < math.inf and self.mass > 0 and self.run_up >= 0 and (self.test_speed or 0) >= 0
        ):
            raise InvalidModel("a ram needs a positive speed and mass, and no negative run-up or test speed")
        if self.mass < math.inf and (self.run_up or self.test_speed is not None):
            raise InvalidModel("a mass strikes at its real speed, with no run-up")

    def speed_at(self, time: float) -> float:
        """v (3 x^2 - 2 x^3) during the run-up, which x goes through from 0 to 1."""
        x = min(time * self.speed / (2 * self.run_up), 1) if self.run_up else 1
        return self.speed * x * x * (3 - 2 * x)


@dataclass(frozen=True, eq=False)
class Frame:
    stroke: float
    displacement: np.ndarray
    plastic_strain: np.ndarray


@dataclass(frozen=True, eq=False)
class Crush:
    """The `load` up to each `stroke`, averaged over a five-hundredth of the time, and the `energies` there.

    `work` is the ram's. `crossings` counts the edges that pass through a sheet, in the worst of the `frames`.
    """

    stroke: np.ndarray
    load: np.ndarray
    energies: tuple[Energy, ...]
    frames: tuple[Frame, ...]
    work: float
    crossings: int

    @property
    def mean_load(self) -> float:
        return self.work / float(self.stroke[-1])

    def largest_shares(self) -> tuple[float, float]:
        """The largest imbalance and kinetic energy, as shares of the energy supplied by then."""
        settled = [each for each in self.energies if each.supplied >= _SETTLING * self.energies[-1].supplied]
        supplied, kinetic = np.array([astuple(each)[:2] for each in settled]).T
        imbalance = np.abs([each.imbalance for each in settled])
        return float((imbalance / supplied).max()), float((kinetic / supplied).max())


def crush(dynamics: Dynamics, ram: Ram, stroke: float, frames: int = 25) -> Crush:
    """Drives the ram to the end of its `stroke`, or until a mass stops. The frames divide it evenly."""
    if not (0 < stroke < math.inf and frames >= 2 and dynamics.steps == 0):
        raise InvalidModel(
            "crushing needs a positive stroke, two frames or more, and a model that has not moved"
        )
    window = (stroke + ram.run_up) / ram.speed / _SAMPLES
    strokes, loads, energies, pictures = [0.0], [0.0], [dynamics.energy], [_frame(dynamics)]
    lost = 0.0  # the speed that a mass has lost
    while dynamics.stroke < stroke and lost < (1 - _SPENT) * ram.speed:
        start, impulse = dynamics.time, 0.0
        while dynamics.time < start + window and dynamics.stroke < stroke and lost < (1 - _SPENT) * ram.speed:
            dt = dynamics.masses.dt
            speed = ram.speed_at(dynamics.time + dt / 2) - lost
            dynamics.step(speed, 1.0 if ram.test_speed is None else speed / max(ram.test_speed, 1e-30))
            impulse += dynamics.load * dt
            lost += dynamics.load * dt / ram.mass
        strokes.append(dynamics.stroke)
        loads.append(impulse / (dynamics.time - start))
        energies.append(dynamics.energy)
        if dynamics.stroke >= stroke * len(pictures) / (frames - 1):
            pictures.append(_frame(dynamics))
    if pictures[-1].stroke < dynamics.stroke:
        pictures.append(_frame(dynamics))
    model, work = dynamics.model, energies[-1].supplied - energies[0].supplied
    crossings = max(count_crossings(model.nodes + each.displacement, model.quads) for each in pictures[::-4])
    return Crush(np.array(strokes), np.array(loads), tuple(energies), tuple(pictures), work, crossings)


def _frame(dynamics: Dynamics) -> Frame:
    return Frame(dynamics.stroke, dynamics.displacement, dynamics.shells.plastic_strain)
