"""Whole stress-strain curves, from the little that a coupon report gives.

A curve is an (n, 2) array of engineering strain and stress, in MPa, from first yield to the ultimate stress.
"""

from collections.abc import Sequence

import numpy as np

FLAT_EXPONENT = 7.6
CORNER_EXPONENT = 7.0
"""Gardner and Yun's mean Ramberg-Osgood exponents."""

PROOF_STRAIN = 0.002
_ELASTIC = 1e-5  # a plastic strain that counts as none


def ultimate_stress(fy: float) -> float:
    """fu = fy (1 + (130/fy)^1.4), in MPa (Gardner and Yun 2018, Constr. Build. Mater. 189, 527-538).

    >>> round(ultimate_stress(fy=350))
    437
    """
    return float(fy * (1 + (130 / fy) ** 1.4))


def rounded_curve(E: float, fy: float, fu: float, n: float = FLAT_EXPONENT) -> np.ndarray:
    """The `two_stage_curve` of Gardner and Yun (2018), with eu = 0.6 (1 - fy/fu) and m = 1 + 3.3 fy/fu."""
    return two_stage_curve(E, fy, fu, n, m=1 + 3.3 * fy / fu, eu=0.6 * (1 - fy / fu))


def two_stage_curve(E: float, fy: float, fu: float, n: float, m: float, eu: float) -> np.ndarray:
    """The two-stage Ramberg-Osgood curve, with fy the 0.2 % proof stress and eu the strain at fu.

    Up to fy, e = f/E + 0.002 (f/fy)^n. With x = (f - fy)/(fu - fy) beyond it,
    e = e02 + (f - fy)/E02 + (eu - e02 - (fu - fy)/E02) x^m, where e02 and E02 are the strain and slope at fy.
    """
    knee = _knee(E, fy, n)
    if fu <= fy:
        return knee
    e02, E02 = fy / E + PROOF_STRAIN, E / (1 + PROOF_STRAIN * n * E / fy)
    x = np.linspace(0, 1, 21)[1:]
    reach = max(eu - e02 - (fu - fy) / E02, 0)  # negative when fu is barely above fy
    strain = e02 + x * (fu - fy) / E02 + reach * x**m
    return np.vstack([knee, np.column_stack([strain, fy + x * (fu - fy)])])


def knee_and_plateau_curve(
    E: float, fy: float, fu: float, n: float, plateau: float, k: float, uniform: float
) -> np.ndarray:
    """A Ramberg-Osgood knee up to the proof stress fy, a yield plateau, and hardening that levels off at fu.

    The plastic strain goes on from 0.002 to `uniform` at fu, and the `plateau` is the first share of that.
    With x running from 0 to 1 over the rest, f = fu - (fu - fy) (1 - x)^k.
    """
    x = np.linspace(0, 1, 17)[0 if plateau else 1 :] ** 2
    stress = fy + (fu - fy) * (1 - (1 - x) ** k)
    plastic = PROOF_STRAIN + (uniform - PROOF_STRAIN) * (plateau + (1 - plateau) * x)
    return np.vstack([_knee(E, fy, n), np.column_stack([plastic + stress / E, stress])])


def _knee(E: float, fy: float, n: float) -> np.ndarray:
    stress = fy * np.linspace((_ELASTIC / PROOF_STRAIN) ** (1 / n), 1, 14)
    return np.column_stack([stress / E + PROOF_STRAIN * (stress / fy) ** n, stress])


def plateau_curve(E: float, fy: float, fu: float) -> np.ndarray:
    """A yield plateau, then hardening (Yun and Gardner 2017, J. Constr. Steel Res. 133, 36-46).

    The plateau ends at esh = 0.1 fy/fu - 0.055, kept within 0.015 and 0.03, and eu = 0.6 (1 - fy/fu) >= 0.06.
    With x = (e - esh)/(eu - esh), f = fy + (fu - fy) (0.4 x + 2 x / (1 + 400 x^5)^(1/5)).
    `E`, `fy` and `fu` are in MPa.

    >>> plateau_curve(E=200_000, fy=300, fu=400)[:2].round(4).tolist()
    [[0.0015, 300.0], [0.02, 300.0]]
    """
    start = max(min(max(0.1 * fy / fu - 0.055, 0.015), 0.03), 1.01 * fy / E)
    end = max(0.6 * (1 - fy / fu), 0.06, 2 * start)
    x = np.linspace(0, 1, 15) ** 1.5
    stress = fy + (fu - fy) * np.minimum(0.4 * x + 2 * x / (1 + 400 * x**5) ** 0.2, 1)
    return np.vstack([[fy / E, fy], np.column_stack([start + x * (end - start), stress])])


def measured_curve(E: float, points: Sequence[Sequence[float]]) -> np.ndarray:
    """The plastic part of a measured curve, up to its highest stress.

    Dips are removed from above, which drops an upper yield point and leaves the lower one.
    `points` are (strain, stress) pairs with the elastic strain in them. Their stresses and `E` are in MPa.

    >>> measured_curve(200_000, [(0, 0), (0.0015, 300), (0.1, 400), (0.2, 350)]).tolist()
    [[0.0015, 300.0], [0.1, 400.0]]
    """
    strain, stress = np.array(points, dtype=float).T
    end = len(stress) - int(stress[::-1].argmax())
    plastic, stress = (strain - stress / E)[:end], np.minimum.accumulate(stress[:end][::-1])[::-1]
    strain = plastic + stress / E  # a lowered point keeps its plastic strain, so an elastic one stays elastic
    first = max([int((stress > 0).argmax()), *np.flatnonzero(plastic <= _ELASTIC)])
    rising = plastic[first:] > np.maximum.accumulate([-np.inf, *plastic[first:-1]])
    return np.column_stack([strain, stress])[first:][rising]


def true_hardening(E: float, curve: np.ndarray) -> np.ndarray:
    """Rows of logarithmic plastic strain and true stress, f (1 + e), the first at no plastic strain.

    `curve` is one of this module's, and `E` is in MPa. The result is what `fem.Material` takes.

    >>> true_hardening(200_000, np.array([(0.0015, 300), (0.2, 400)])).round(2).tolist()
    [[0.0, 300.45], [0.18, 480.0]]
    """
    strain, stress = curve.T
    plastic = np.log1p(strain) - np.log1p(stress / E)
    table = np.column_stack([plastic, stress * (1 + strain)])
    # A curve that starts past first yield is held level back to it.
    start = [[0, table[0, 1]]]
    return np.vstack([start, table[plastic > np.maximum.accumulate([2 * _ELASTIC, *plastic[:-1]])]])


def mixed_hardening(first: np.ndarray, second: np.ndarray, share: float) -> np.ndarray:
    """The `true_hardening` of two steels strained side by side, a `share` of the width being the second."""
    if share in (0, 1):
        return second if share else first
    strains = np.union1d(first[:, 0].round(7), second[:, 0].round(7))
    stresses = (1 - share) * np.interp(strains, *first.T) + share * np.interp(strains, *second.T)
    return np.column_stack([strains, np.maximum.accumulate(stresses)])


def forming_back_stress(hardening: np.ndarray, radius_ratio: float, kinematic: float) -> float:
    """The back stress that bending leaves at a sheet's faces, for a mid-surface radius over the thickness.

    A fibre at z has flowed by (2/sqrt(3)) |z|/R along the true `hardening` curve, and the share `kinematic`
    of its gain is back stress. The result is for the linear distribution that has the same moment.

    >>> round(forming_back_stress(np.array([(0, 300), (1, 1300)]), 10, kinematic=1), 1)  # 1000 / (10 sqrt(3))
    57.7
    """
    heights = np.linspace(0, 1, 65)
    gain = np.interp(heights / (np.sqrt(3) * radius_ratio), *hardening.T) - hardening[0, 1]
    return float(3 * kinematic * np.trapezoid(gain * heights, heights))
