"""Buckling of a member of finite length with both ends clamped.

Along the member, each term is cos(m pi z/L) - cos(n pi z/L), with m and n both odd or both even, so that it
is flat and zero at both ends. The cosines are orthogonal, and each has the matrices of a simply supported
wave of its own length.
"""

from collections.abc import Iterable, Mapping

import numpy as np
from scipy.sparse import csr_array, kron

from fem.strips.pencil import Pencil, lower_band
from fem.strips.waves import Analysis, wavenumber

_NEIGHBOURS = 7  # cosines kept on each side of an expected number of half-waves
_LONGEST = 16  # the ends stop Poisson expansion, and a global mode is too stiff without this many


def clamped_factor(analysis: Analysis, length: float, half_wavelengths: Iterable[float]) -> float:
    """The lowest buckling factor, from the longest terms and those near the expected `half_wavelengths`."""
    analysis.require_precision(length)
    centres = np.array([round(length / half_wavelength) for half_wavelength in half_wavelengths], dtype=int)
    near = np.add.outer(centres, np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1))
    waves = np.union1d(near[near > 0], np.arange(_LONGEST))
    # Modes that are symmetric about mid-length do not couple with those that are not.
    return min(_lowest(analysis, length, waves[waves % 2 == parity]) for parity in (0, 1))


def _lowest(analysis: Analysis, length: float, waves: np.ndarray) -> float:
    cosines, content = waves[:, None], np.diff(np.eye(len(waves)))
    k, weight = cosines * wavenumber(length), np.where(cosines == 0, 2.0, 1.0)

    def expanded(matrices: Mapping[int, csr_array]) -> csr_array:
        along = {power: csr_array(content.T @ (weight * k**power * content)) for power in matrices}
        return csr_array(sum(kron(matrices[power], along[power], format="csr") for power in matrices))

    matrices = analysis.matrices
    return Pencil.of(lower_band(expanded(matrices.stiffness)), expanded(matrices.geometric)).lowest()[0]
