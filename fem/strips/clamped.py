"""Buckling of a member of finite length with both ends clamped.

Along the member, each term is cos(m pi z/L) - cos(n pi z/L), with m and n both odd or both even, so that it
is flat and zero at both ends. The cosines are orthogonal, and each has the matrices of a simply supported
wave of its own length.
"""

from collections.abc import Iterable, Mapping

import numpy as np
from scipy.sparse import csr_array, kron

from fem.strips.pencil import Pencil, lower_band
from fem.strips.shares import Shares
from fem.strips.waves import Analysis, wavenumber

_NEIGHBOURS = 7  # cosines kept on each side of an expected number of half-waves
_LONGEST = 16  # the ends stop Poisson expansion, and a global mode is too stiff without this many


def clamped_mode(
    analysis: Analysis, length: float, half_wavelengths: Iterable[float]
) -> tuple[float, Shares]:
    """The lowest mode's factor and shares, from the longest terms and those near the `half_wavelengths`."""
    analysis.require_precision(length)
    centres = np.array([round(length / half_wavelength) for half_wavelength in half_wavelengths], dtype=int)
    near = np.add.outer(centres, np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1))
    waves = np.union1d(near[near > 0], np.arange(_LONGEST))
    # Modes that are symmetric about mid-length do not couple with those that are not.
    found = [_lowest(analysis, length, waves[waves % 2 == parity]) for parity in (0, 1)]
    factor, terms = min(found, key=lambda mode: mode[0])
    return factor, _shares(analysis, length, terms)


def _lowest(analysis: Analysis, length: float, waves: np.ndarray) -> tuple[float, dict[int, np.ndarray]]:
    """The factor, and the mode's displacement in each cosine, by its number of half-waves."""
    cosines, content = waves[:, None], np.diff(np.eye(len(waves)))
    k, weight = cosines * wavenumber(length), np.where(cosines == 0, 2.0, 1.0)

    def expanded(matrices: Mapping[int, csr_array]) -> csr_array:
        along = {power: csr_array(content.T @ (weight * k**power * content)) for power in matrices}
        return csr_array(sum(kron(matrices[power], along[power], format="csr") for power in matrices))

    matrices = analysis.matrices
    pencil = Pencil.of(lower_band(expanded(matrices.stiffness)), expanded(matrices.geometric))
    factor, mode = pencil.lowest()
    terms = content @ pencil.displacement(mode).reshape(-1, content.shape[1]).T
    return factor, dict(zip(waves.tolist(), terms, strict=True))


def _shares(analysis: Analysis, length: float, terms: Mapping[int, np.ndarray]) -> Shares:
    """The cosines' energies add. The constant term is split as the longest wave that rounding allows."""
    stiffness, energies = analysis.matrices.stiffness, np.zeros(3)
    for count, displacement in terms.items():
        wave = analysis.wave(length / count if count else analysis.longest)
        k = count * wavenumber(length)
        forces = sum(k**power * (matrix @ displacement) for power, matrix in stiffness.items())
        energies += wave.energies(wave.pencil.response(np.asarray(forces))) * (1 if count else 2)
    return Shares.of(energies)
