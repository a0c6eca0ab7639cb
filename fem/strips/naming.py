"""Which points of a signature curve are its local and its distortional load.

A minimum of the curve is local if that is the largest share of its strain energy, and otherwise distortional:
global buckling has no minimum. Where a kind has none, the curve is read at the half-wavelength at which the
pure mode of that kind is weakest (after Li and Schafer 2010).

The DSM Design Guide (2006) names modes by eye, and sometimes otherwise. Its readings are recalled here, not
checked against its text, and are returned beside ours.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from fem.strips.model import Buckle
from fem.strips.shares import Shares
from fem.strips.walls import has_cell, has_compressed_free_edge
from fem.strips.waves import Analysis, Wave

_STEP = 1.35  # from one trial half-wavelength to the next
_LEAST_DISTORTION = 0.1  # the share below which a mode cannot stand for distortional buckling
# The Guide expects local half-waves no longer than about the section's size, and distortional ones of three
# times that or more. This, in sizes, divides the two.
_LONGEST_LOCAL = 2.0


@dataclass(frozen=True)
class Named:
    """The local and distortional modes. None means that the section, under this stress, has no such mode.

    `guide_local` and `guide_distortional` are the same by the DSM Design Guide's reading, and never higher.
    """

    local: Buckle | None
    distortional: Buckle | None
    guide_local: Buckle | None
    guide_distortional: Buckle | None


def name_modes(analysis: Analysis) -> Named:
    trials = [analysis.wave(length) for length in _trial_lengths(analysis)]
    minima = _minima(trials, lambda wave: wave.lowest[0])
    local, curve_at_local = _local(trials, minima)
    distortional, curve_at_distortional = _distortional(trials, minima, local)
    longest = _LONGEST_LOCAL * np.ptp(analysis.strips.nodes, axis=0).max()
    first = min(minima, key=lambda wave: wave.half_wavelength, default=None)
    first_minimum = first.buckle(*first.lowest) if first and first.half_wavelength < longest else None
    guide_local = _lowest(local, curve_at_local, first_minimum)
    if distortional is None and _has_plain_flange(analysis):
        return Named(local, None, guide_local, guide_local)
    return Named(local, distortional, guide_local, _lowest(distortional, curve_at_distortional))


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


def _has_plain_flange(analysis: Analysis) -> bool:
    """The Guide counts the one minimum of a plain channel or angle as both local and distortional."""
    is_open = analysis.walls.distortions == 0 or not has_cell(analysis.strips)
    return is_open and has_compressed_free_edge(analysis.strips)


def _lowest(*buckles: Buckle | None) -> Buckle | None:
    return min(filter(None, buckles), key=lambda buckle: buckle.factor, default=None)


def _local(trials: list[Wave], minima: list[Wave]) -> tuple[Buckle | None, Buckle | None]:
    """The local mode; and the curve at its half-wavelength, if the mode may lie above that."""
    for wave in minima:
        shares = wave.shares(wave.lowest[1])
        if shares.kind == "local":
            return wave.buckle(*wave.lowest, f"a minimum of the curve ({shares})"), None
    if trials[0].analysis.walls.count < 2:
        return None, None
    pure = _minima(trials, lambda wave: wave.purely_local[0])
    if not pure:
        wave = min(trials, key=lambda wave: wave.purely_local[0])
        return wave.buckle(*wave.purely_local, "no minimum: the pure local mode, as it levels out"), None
    wave = pure[0]
    buckle, shares = _read_off(wave, "local")
    if shares.kind != "local":
        buckle = wave.buckle(*wave.purely_local, "above the curve: the minimum of the pure mode")
    return buckle, wave.buckle(*wave.lowest)


def _distortional(
    trials: list[Wave], minima: list[Wave], local: Buckle | None
) -> tuple[Buckle | None, Buckle | None]:
    """The distortional mode; and the curve at its half-wavelength, if that is a reading of the same mode."""
    can_distort = _can_distort(trials[0].analysis)
    for wave in minima:
        shares = wave.shares(wave.lowest[1])
        # Whatever the section, its lowest minimum must have a name, or the strength would ignore it.
        is_lowest = local is None or wave.lowest[0] < local.factor
        if shares.kind != "local" and (can_distort or is_lowest):
            return wave.buckle(*wave.lowest, f"a minimum of the curve ({shares})"), None
    if not can_distort:
        return None, None
    pure = _minima(trials, lambda wave: wave.purely_distortional[0])
    if not pure:
        return None, None
    wave = pure[0]
    if wave.shares(wave.braced[1]).distortional < _LEAST_DISTORTION:
        return wave.buckle(*wave.purely_distortional, "above the curve: the minimum of the pure mode"), None
    return _read_off(wave, "distortional")[0], wave.buckle(*wave.lowest)


def _read_off(wave: Wave, kind: str) -> tuple[Buckle, Shares]:
    """The curve at a pure mode's half-wavelength; braced, if the member would buckle globally there."""
    where = f"where the pure {kind} mode is weakest"
    shares = wave.shares(wave.lowest[1])
    if shares.kind != "global":
        return wave.buckle(*wave.lowest, f"no minimum: the curve {where} ({shares})"), shares
    shares = wave.shares(wave.braced[1])
    note = f"above the curve: with global movement held, {where} ({shares})"
    return wave.buckle(*wave.braced, note), shares
