"""Buckling in one sine half-wave between simple supports: the points of a signature curve."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import eigh

from fem.strips.matrices import WARPING, Matrices, X, Y, assemble
from fem.strips.model import Buckle, Strips
from fem.strips.pencil import Pencil, bandwidth, lower_band
from fem.strips.shares import Shares
from fem.strips.walls import Walls, find_walls, rigid_motions


@dataclass(frozen=True)
class Wave:
    """The eigenproblem at one half-wavelength. Modes are unit vectors y of its `pencil`."""

    half_wavelength: float
    pencil: Pencil
    analysis: "Analysis"

    @cached_property
    def lowest(self) -> tuple[float, np.ndarray]:
        return self.pencil.lowest()

    @cached_property
    def purely_local(self) -> tuple[float, np.ndarray]:
        return self.pencil.lowest(without=self._sliding)

    @cached_property
    def purely_distortional(self) -> tuple[float, np.ndarray]:
        return self.pencil.lowest_within(self._sliding[:, : self.analysis.walls.distortions])

    @cached_property
    def braced(self) -> tuple[float, np.ndarray]:
        """The lowest mode with no global deformation."""
        return self.pencil.lowest(without=self._sliding[:, self.analysis.walls.distortions :])

    def energies(self, modes: np.ndarray) -> np.ndarray:
        """The local, distortional and global strain energies, as rows, of a mode or of columns of modes."""
        sliding, split = (self._sliding.T @ modes) ** 2, self.analysis.walls.distortions
        local = np.maximum((modes**2).sum(axis=0) - sliding.sum(axis=0), 0)
        return np.array([local, sliding[:split].sum(axis=0), sliding[split:].sum(axis=0)])

    def shares(self, mode: np.ndarray) -> Shares:
        return Shares.of(self.energies(mode))

    def buckle(self, factor: float, mode: np.ndarray, note: str = "") -> Buckle:
        shape = self.analysis.matrices.shape(self.pencil.displacement(mode))
        return Buckle(factor, self.half_wavelength, shape, note, self.shares(mode))

    @cached_property
    def _sliding(self) -> np.ndarray:
        """Orthonormal columns that span the distortional modes, and then the global ones."""
        return np.linalg.qr(self.pencil.response(self.analysis.walls.forces))[0]


@dataclass(frozen=True)
class Analysis:
    """A section, assembled once for any number of half-wavelengths."""

    strips: Strips

    @cached_property
    def matrices(self) -> Matrices:
        return assemble(self.strips)

    @cached_property
    def walls(self) -> Walls:
        return find_walls(self.strips, self.matrices)

    @cached_property
    def longest(self) -> float:
        """The half-wavelength at which rounding in the stiffness could reach 0.1 % of EI k^4."""
        strips, diagonal = self.strips, self.matrices.stiffness[0].diagonal()
        EA = strips.E * strips.widths * strips.thickness
        middles = strips.nodes[strips.ends].mean(axis=1)
        EI = EA.sum() * np.linalg.eigvalsh(np.cov(middles.T, aweights=EA, ddof=0))[0]
        EI += EA @ strips.thickness**2 / 12
        rounding = np.finfo(float).eps * (diagonal[X::4] + diagonal[Y::4]).sum()
        return math.pi * float(1e-3 * EI / rounding) ** 0.25

    def require_precision(self, length: float) -> None:
        if length > self.longest:
            raise ValueError(
                f"rounding spoils this section's buckling load past a length of {self.longest:.4g}"
            )

    def wave(self, half_wavelength: float) -> Wave:
        k = wavenumber(half_wavelength)
        self.require_precision(half_wavelength)
        K0, K2, K4 = self._bands
        G = self.matrices.geometric
        return Wave(half_wavelength, Pencil.of(K0 + k**2 * K2 + k**4 * K4, k**2 * G[2] + k**4 * G[4]), self)

    def curve(self, half_wavelengths: np.ndarray) -> list[Buckle]:
        """The signature curve: the lowest mode at each half-wavelength."""
        return [wave.buckle(*wave.lowest) for wave in map(self.wave, half_wavelengths)]

    def overall(self, half_wavelength: float) -> Buckle | None:
        """Flexural, torsional or lateral buckling: the section is rigid in its plane, and free to warp."""
        k, matrices = wavenumber(half_wavelength), self.matrices
        warping = np.eye(matrices.beam.shape[0])[:, WARPING::4]
        space = np.hstack([rigid_motions(self.strips, matrices), warping])
        K = matrices.stiffness[2] + k**2 * matrices.beam
        G = matrices.geometric[2] + k**2 * matrices.geometric[4]
        values, vectors = eigh(space.T @ (G @ space), space.T @ (K @ space))
        if values[-1] <= 0:
            return None
        shape = matrices.shape(space @ vectors[:, -1])
        note = "the section held rigid in its plane"
        return Buckle(1 / float(values[-1]), half_wavelength, shape, note, Shares(0.0, 0.0, 1.0))

    @cached_property
    def _bands(self) -> list[np.ndarray]:
        stiffness = self.matrices.stiffness.values()
        width = max(map(bandwidth, stiffness))
        return [lower_band(matrix, width) for matrix in stiffness]


def wavenumber(half_wavelength: float) -> float:
    if not 0 < half_wavelength < math.inf:
        raise ValueError(f"a half-wavelength must be positive and finite, not {half_wavelength:g}")
    return math.pi / half_wavelength
