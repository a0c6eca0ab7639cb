"""Whether a state of equilibrium is stable, and which way it falls if it is not.

A state is stable where its tangent stiffness has no negative eigenvalue, as the factor's pivots tell. After
yield that is the tangent of the step, in which every yielding point goes on loading, so a perfect member
bifurcates at its tangent-modulus load, as Shanley's column does.
"""

import numpy as np
from scipy.linalg import eigh, orth

from fem.linalg.factor import Factor
from fem.shell.structure import Structure

_PIVOTS = 4  # the most negative pivots that start the search for a mode
_INVERSE_ITERATIONS = 2


def falling_mode(structure: Structure, tangent: np.ndarray, added: np.ndarray, factor: Factor) -> np.ndarray:
    """A motion of negative stiffness, with a largest translation of 1. `added` is on the tangent's diagonal.

    Each negative pivot gives one, but only of the part that was eliminated before it. Inverse iteration
    spreads those over the structure, and the Rayleigh-Ritz method picks the softest blend.
    """
    weights = np.where(structure.free % 6 < 3, 1.0, structure.model.thickness.min() ** 2)
    vectors = []
    for pivot in np.flatnonzero(factor.pivots < 0)[-_PIVOTS:]:
        vectors.append(factor.backward(np.arange(len(factor.pivots)) == pivot))
        for _ in range(_INVERSE_ITERATIONS):
            vectors.append(factor.solve(weights * vectors[-1]))
    scaled = np.sqrt(weights) * np.array(vectors)
    basis = orth((scaled / np.linalg.norm(scaled, axis=1, keepdims=True)).T, 1e-10).T / np.sqrt(weights)
    forces = np.array([structure.pattern.multiply(tangent, vector) + added * vector for vector in basis])
    mode = eigh(basis @ forces.T)[1][:, 0] @ basis
    sizes = np.sqrt(weights) * mode
    # The sign goes by the first large entry, since rounding decides which of two equal ones is the largest.
    first_large = sizes[np.argmax(np.abs(sizes) > 0.9 * np.abs(sizes).max())]
    return np.asarray(mode / np.copysign(np.abs(sizes).max(), first_large))
