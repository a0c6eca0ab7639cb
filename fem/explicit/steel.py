"""Rate-dependent steel, and the evenly spaced tables in which the kernels look it up."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.errors import InvalidModel
from fem.explicit.kernels.layout import CURVE, GAIN
from fem.explicit.kernels.shells import LEAST_RATE, RATE_ROWS, STRAIN_ROWS, STRAIN_STEP
from fem.shell.material import Material

_RATES = LEAST_RATE * 2.0 ** np.arange(RATE_ROWS + 1)
_STRAINS = (STRAIN_STEP * np.arange(STRAIN_ROWS + 1)) ** 2  # closest where a curve bends most, and on to 4
_NEVER = 1e30  # the flow stress of an elastic material


@dataclass(frozen=True)
class RateGain:
    """What the plastic strain rate adds to a material's true stress.

    `gains` has rows of a rate, the gain at yield, and the gain from the plastic strain `ultimate_strain` on.
    The gain is linear in the logarithm of the rate, constant beyond the rows, and linear in the strain.
    """

    gains: Sequence[Sequence[float]] | np.ndarray
    ultimate_strain: float

    def __post_init__(self) -> None:
        table = np.asarray(self.gains, dtype=float)
        if table.ndim != 2 or table.shape[1] != 3 or not len(table) or not np.isfinite(table).all():
            raise InvalidModel("gains must be rows of a finite strain rate and two stresses")
        if table[0, 0] <= 0 or (np.diff(table[:, 0]) <= 0).any() or not self.ultimate_strain > 0:
            raise InvalidModel("gains need positive, rising strain rates, and a positive ultimate strain")


def flow_tables(
    materials: Sequence[Material], gains: Sequence[RateGain] | None
) -> tuple[np.ndarray, np.ndarray]:
    """The `curves` and `gains` of `look_up_flow`."""
    if gains is not None and len(gains) != len(materials):
        raise InvalidModel(f"{len(materials)} materials cannot take {len(gains)} rate gains")
    curves, added = (
        np.zeros((len(materials), STRAIN_ROWS), CURVE),
        np.zeros((len(materials), RATE_ROWS), GAIN),
    )
    curves["strain"] = _STRAINS[:-1]
    for index, material in enumerate(materials):
        hardening = [[0, _NEVER]] if material.hardening is None else material.hardening
        stress = np.interp(_STRAINS, *np.transpose(hardening))
        curves["stress"][index], curves["slope"][index] = stress[:-1], np.diff(stress) / np.diff(_STRAINS)
        if gains is not None:
            rates, *columns = np.transpose(gains[index].gains)
            curves["share"][index] = np.minimum(_STRAINS[:-1] / gains[index].ultimate_strain, 1)
            gain = np.transpose([np.interp(np.log(_RATES), np.log(rates), each) for each in columns])
            added["start"][index], added["rise"][index] = gain[:-1], np.diff(gain, axis=0)
    return curves.ravel(), added.ravel()
