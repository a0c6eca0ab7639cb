"""Which points of a signature curve are its local and its distortional load.

A minimum of the curve is local or distortional, whichever holds more of its strain energy: global buckling
has no minimum. Where a kind has none, the curve is read at the half-wavelength at which the pure mode of that
kind is weakest (after Li and Schafer 2010).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from fem.strips.model import Buckle
from fem.strips.walls import has_cell
from fem.strips.waves import Analysis, Wave

_STEP = 1.35  # from one trial half-wavelength to the next
_LEAST_DISTORTION = 0.1  # the share below which a mode cannot stand for distortional buckling


@dataclass(frozen=True)
class Named:
    """The local and distortional modes. None means that the section, under this stress, has no such mode."""

    local: Buckle | None
    distortional: Buckle | None


def name_modes(analysis: Analysis) -> Named:
    trials = [analysis.wave(length) for length in _trial_lengths(analysis)]
    minima = _minima(trials, lambda wave: wave.lowest[0])
    local = _named_minimum(minima, "local") or _hidden_local(trials)
    if not _can_distort(analysis):
        return Named(local, None)
    return Named(local, _named_minimum(minima, "distortional") or _hidden_distortional(trials))


def search_range(analysis: Analysis) -> tuple[float, float]:
    """Local half-waves scale with a wall's width, and distortional ones with size sqrt(size/t).

    Below two thicknesses, plate theory gives only a false mode at the shear modulus.
    """
    walls, strips = analysis.walls, analysis.strips
    thickness = strips.thickness.min()
    size = float(np.hypot(*np.ptp(strips.nodes, axis=0)))
    shortest = max(min(0.1 * walls.widest, 0.25 * walls.weakest), 2 * thickness)
    longest = max(3 * size * math.sqrt(max(size / thickness, 10)), 10 * shortest)
    return shortest, min(longest, analysis.longest)


def _trial_lengths(analysis: Analysis) -> list[float]:
    shortest, longest = search_range(analysis)
    return np.geomspace(shortest, longest, math.ceil(math.log(longest / shortest, _STEP)) + 1).tolist()


def _can_distort(analysis: Analysis) -> bool:
    """A four-sided cell can rack into a lozenge, but design codes do not count that as distortional."""
    walls = analysis.walls
    return walls.distortions > 0 and not (walls.count <= 4 and has_cell(analysis.strips))


def _minima(trials: list[Wave], factor: Callable[[Wave], float]) -> list[Wave]:
    """The minima of `factor` that the trials bracket, lowest first."""
    values = [factor(wave) for wave in trials]
    dips = [i for i in range(1, len(trials) - 1) if values[i - 1] > values[i] <= values[i + 1]]
    return sorted((_refined(trials[i - 1 : i + 2], factor) for i in dips), key=factor)


def _refined(bracket: list[Wave], factor: Callable[[Wave], float]) -> Wave:
    tried = {wave.half_wavelength: wave for wave in bracket}

    def objective(length: float) -> float:
        if length not in tried:
            tried[length] = bracket[0].analysis.wave(float(length))
        return -1 / factor(tried[length])  # finite even where nothing buckles

    shortest, _, longest = tried
    minimize_scalar(objective, bounds=(shortest, longest), options={"xatol": 0.02 * shortest})
    return min(tried.values(), key=factor)


def _named_minimum(minima: list[Wave], kind: str) -> Buckle | None:
    for wave in minima:
        shares = wave.shares(wave.lowest[1])
        distorts = shares.distortional > shares.local and _can_distort(wave.analysis)
        if distorts == (kind == "distortional"):
            return wave.buckle(*wave.lowest, f"a minimum of the curve ({shares})")
    return None


def _hidden_local(trials: list[Wave]) -> Buckle | None:
    if trials[0].analysis.walls.count < 2:
        return None
    minima = _minima(trials, lambda wave: wave.purely_local[0])
    if not minima:
        wave = min(trials, key=lambda wave: wave.purely_local[0])
        return wave.buckle(*wave.purely_local, "no minimum: the pure local mode, as it levels out")
    return _read_off(minima[0], "local")


def _hidden_distortional(trials: list[Wave]) -> Buckle | None:
    for wave in _minima(trials, lambda wave: wave.purely_distortional[0])[:1]:
        if wave.shares(wave.braced[1]).distortional >= _LEAST_DISTORTION:
            return _read_off(wave, "distortional")
        return wave.buckle(*wave.purely_distortional, "above the curve: the minimum of the pure mode")
    return None


def _read_off(wave: Wave, kind: str) -> Buckle:
    """The curve at a pure mode's half-wavelength; braced, if the member would buckle globally there."""
    where = f"where the pure {kind} mode is weakest"
    shares = wave.shares(wave.lowest[1])
    if shares.kind != "overall":
        return wave.buckle(*wave.lowest, f"no minimum: the curve {where} ({shares})")
    shares = wave.shares(wave.braced[1])
    return wave.buckle(*wave.braced, f"above the curve: with global movement held, {where} ({shares})")
