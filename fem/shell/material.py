"""An isotropic material, elastic or von Mises."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.errors import InvalidModel
from fem.kernels.arrays import Steels


@dataclass(frozen=True)
class Material:
    """`hardening` has (plastic strain, true stress) rows from first yield on; without it, it stays elastic.

    The stress is linear between rows, and constant after the last.
    """

    E: float
    nu: float
    hardening: Sequence[Sequence[float]] | np.ndarray | None = None

    def __post_init__(self) -> None:
        if not 0 < self.E < math.inf:
            raise InvalidModel(f"E must be positive and finite, not {self.E:g}")
        if not -1 < self.nu < 0.5:
            raise InvalidModel(f"nu must be above -1 and below 0.5, not {self.nu:g}")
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
    tables = [np.array([[0, np.inf]] if m.hardening is None else m.hardening, dtype=float) for m in materials]
    hardening = np.full((len(tables), max(map(len, tables)), 3), np.inf)
    for rows, table in zip(hardening, tables, strict=True):
        slopes = np.diff(table[:, 1]) / np.diff(table[:, 0])
        rows[: len(table)] = np.column_stack([table, [*slopes, 0]])
    weights = np.array([1, *[4, 2] * (points // 2 - 1), 4, 1]) / (3 * (points - 1))
    layers = np.column_stack([np.linspace(-0.5, 0.5, points), weights])
    return Steels(np.array([(m.E, m.nu) for m in materials], dtype=float), hardening, layers)
