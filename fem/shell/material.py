"""An isotropic material, elastic or von Mises."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.errors import InvalidModel
from fem.kernels.arrays import Steels

_NEVER = 1e18  # an elastic material's yield stress. Infinity less itself would spoil the kernels' sums


@dataclass(frozen=True)
class Material:
    """An isotropic material, in the model's units (MPa, if those are N and mm).

    Parameters
    ----------
    E : Young's modulus, a stress.
    nu : Poisson's ratio.
    hardening : rows of plastic strain and true stress, from first yield on. The stress is linear between
        rows, and constant after the last. Without them the material stays elastic.
    kinematic : the share of the hardening, from 0 to 1, that moves the yield surface instead of widening it,
        so that reversed flow starts early (the Bauschinger effect). The explicit solver does not use it.

    >>> steel = Material(203_000, 0.3, hardening=[(0, 350), (0.15, 520)])
    >>> Material(203_000, 0.5)
    Traceback (most recent call last):
    fem.errors.InvalidModel: nu must be above -1 and below 0.5, not 0.5
    """

    E: float
    nu: float
    hardening: Sequence[Sequence[float]] | np.ndarray | None = None
    kinematic: float = 0.0

    def __post_init__(self) -> None:
        if not 0 < self.E < math.inf:
            raise InvalidModel(f"E must be positive and finite, not {self.E:g}")
        if not -1 < self.nu < 0.5:
            raise InvalidModel(f"nu must be above -1 and below 0.5, not {self.nu:g}")
        if not 0 <= self.kinematic <= 1:
            raise InvalidModel(f"kinematic must be from 0 to 1, not {self.kinematic:g}")
        if self.hardening is None:
            return
        table = np.asarray(self.hardening, dtype=float)
        if table.ndim != 2 or table.shape[1] != 2 or not len(table) or not np.isfinite(table).all():
            raise InvalidModel("hardening must be rows of a finite plastic strain and stress")
        if table[0, 0] != 0 or table[0, 1] <= 0:
            raise InvalidModel("hardening must start at no plastic strain, with a positive yield stress")
        if (np.diff(table[:, 0]) <= 0).any() or (np.diff(table[:, 1]) < 0).any():
            raise InvalidModel("hardening needs rising plastic strains, and stresses that never fall")


def pack_steels(materials: Sequence[Material], points: int) -> Steels:
    """The kernels' tables, with Simpson's rule over `points` through the thickness."""
    tables = [np.array([[0, _NEVER]] if m.hardening is None else m.hardening, dtype=float) for m in materials]
    rows = []
    for strain, stress in map(np.transpose, tables):
        slopes = np.diff(stress) / np.diff(strain)
        rows.append(np.column_stack([strain, [*strain[1:], np.inf], stress, [*slopes, 0]]))
    first_rows = np.cumsum([0, *map(len, rows[:-1])])
    weights = np.array([1, *[4, 2] * (points // 2 - 1), 4, 1]) / (3 * (points - 1))
    layers = np.column_stack([np.linspace(-0.5, 0.5, points), weights])
    return Steels(
        np.array([(m.E, m.nu, m.kinematic) for m in materials], dtype=float),
        first_rows,
        np.vstack(rows),
        layers,
    )
