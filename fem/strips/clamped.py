"""Buckling of a member of finite length with both ends clamped.

Along the member, term m is cos((m - 1) pi z/L) - cos((m + 1) pi z/L), which is flat and zero at both ends.
The cosines are orthogonal, and each has the matrices of a simply supported wave of its own length.
"""

from collections.abc import Iterable, Mapping

import numpy as np
from scipy.sparse import csr_array, kron

from fem.strips.pencil import Pencil, lower_band
from fem.strips.waves import Analysis, wavenumber

_NEIGHBOURS = 6  # terms kept on each side of an expected number of half-waves


def clamped_factor(analysis: Analysis, length: float, half_wavelengths: Iterable[float]) -> float:
    """The lowest buckling factor, from the longest terms and those near the expected `half_wavelengths`."""
    centres = [1, *(round(length / half_wavelength) for half_wavelength in half_wavelengths)]
    terms = np.unique(np.add.outer(centres, np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1)))
    terms = terms[terms > 0]
    # Modes that are symmetric about mid-length do not couple with those that are not.
    return min(_lowest(analysis, length, terms[terms % 2 == parity]) for parity in (0, 1))


def _lowest(analysis: Analysis, length: float, terms: np.ndarray) -> float:
    cosines = np.union1d(terms - 1, terms + 1)[:, None]
    content = 1.0 * (cosines == terms - 1) - (cosines == terms + 1)
    k, weight = cosines * wavenumber(length), np.where(cosines == 0, 2.0, 1.0)

    def expanded(matrices: Mapping[int, csr_array]) -> csr_array:
        along = {power: csr_array(content.T @ (weight * k**power * content)) for power in matrices}
        return csr_array(sum(kron(matrices[power], along[power], format="csr") for power in matrices))

    matrices = analysis.matrices
    return Pencil.of(lower_band(expanded(matrices.stiffness)), expanded(matrices.geometric)).lowest()[0]
