"""A tensile test's readings, as a testing machine writes them, made into a steel's stress-strain curve.

Readings are (n, 2) arrays of engineering strain and stress, in MPa, in the order in which they were taken.
A step that finds nothing to mend leaves them as they are, so a clean curve comes through unchanged.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

Curve = tuple[tuple[float, float], ...]

PROOF_STRAIN = 0.002
# Extensometers scatter about the line of slope E. Of each pair below, the first is a departure that is
# always corrected, and the second one that is corrected if it moves fy by more than _FY_TOLERANCE.
_SLOPES = 0.8, 0.9  # of E
_ORIGINS = 3e-4, 1e-4  # strain at no stress
_FY_TOLERANCE = 0.015  # leaves fy within 2 %
_LEAST_SLOPE = 1 / 40  # of E. Below it a unit is wrong: per cent read as a ratio gives 1/100
_NOISE = 0.002  # of the highest stress. Less is left alone: three times as much moves fy by under 1 %
_STRAIN_NOISE = 1e-5  # half a per cent of the proof strain
_UNLOADING = 0.03  # of the highest stress; a hold for the static yield stress relaxes by about as much
_SPIKE = 0.15  # of the highest stress; more than an upper yield point stands above the lower one
_FEWEST = 20  # readings, to tell noise or a spike from the curve's own shape
_MOST = 400  # points in a cleaned curve
_NO_PROOF = "the curve must rise elastically and pass its 0.2 % proof stress"


class CurveError(ValueError):
    """Readings that are not those of a tensile test on steel."""


@dataclass(frozen=True)
class TensileTest:
    """A steel's `raw` readings and its `cleaned` curve, as (strain, stress in MPa) pairs.

    `steps` has a phrase for each thing that was done, and is empty if the readings were clean.
    `fy` is the cleaned curve's 0.2 % proof stress with the modulus `E`, and `fu` its highest stress.
    `slope` is that of the raw curve's straight part, or None if too few readings show it.
    """

    name: str
    raw: Curve
    cleaned: Curve
    steps: tuple[str, ...]
    E: float
    fy: float
    fu: float
    slope: float | None


class _Line(NamedTuple):
    """stress = slope (strain - origin), up to the stress `top`."""

    slope: float
    origin: float
    top: float


def clean(readings: Sequence[Sequence[float]], E: float, name: str = "") -> TensileTest:
    """The test with its spikes, unloading loops, noise, toe, preload and machine compliance taken out.

    `readings` are (strain, stress) pairs, the strain a ratio with its elastic part. Stress and `E` are in
    MPa. Raises `CurveError`. Here the strains come from the crosshead, and the slope is half of E:

    >>> test = clean([(0, 0), (0.001, 100), (0.002, 200), (0.003, 300), (0.023, 300), (0.2, 400)], 200_000)
    >>> round(test.fy), test.steps[0].split(":")[0]
    (300, 'the measured slope is 0.50 of E')
    """
    raw = np.array(readings, dtype=float).reshape(-1, 2)
    if len(raw) < 2 or raw[:, 1].max() <= 0:
        raise CurveError(_NO_PROOF)
    steps: list[str] = []
    points = _without_spikes(raw, steps)
    broken = _fracture(points)
    points = _without_loops(points[:broken], steps)
    points = _rising(_smoothed(points, steps), steps)
    if len(points) < 2:
        raise CurveError(_NO_PROOF)
    if points[-1, 0] > 1:
        raise CurveError(f"the strain cannot pass 1, but is {points[-1, 0]:g} at {points[-1, 1]:.5g} MPa")
    line = _elastic_line(points)
    points = _on_elastic_line(points, line, E, steps)
    fy = _checked_proof_stress(points, E)
    if not steps and _is_ordered(raw):
        points = _from_origin(raw)
    else:
        necking = _ultimate(points, fy / E + PROOF_STRAIN) + 1
        if necking < len(points) or broken is not None:
            steps.append("the readings after the highest stress, of necking and fracture, were dropped")
        points = _thinned(points[:necking])
        fy = proof_stress(points, E)
    fu, slope = float(points[:, 1].max()), line.slope if line else None
    return TensileTest(name, _pairs(raw), _pairs(points), tuple(steps), E, fy, fu, slope)


def proof_stress(points: np.ndarray, slope: float, offset: float = PROOF_STRAIN) -> float:
    """The stress at which the curve first falls below the line slope (strain - offset); 0 if never."""
    strain, stress = points.T
    above = stress - slope * (strain - offset)
    crossed = np.flatnonzero((above[:-1] > 0) & (above[1:] <= 0))
    if not len(crossed):
        return 0.0
    i = crossed[0]
    return float(stress[i] + (stress[i + 1] - stress[i]) * above[i] / (above[i] - above[i + 1]))


def _checked_proof_stress(points: np.ndarray, E: float) -> float:
    fy = proof_stress(points, E)
    if not fy:
        raise CurveError(_NO_PROOF)
    if _starts_slack(points, E) or fy < points[:, 1].max() / 5:
        raise CurveError(f"the curve starts far less steeply than E = {E:.6g} MPa")
    return fy


def _without_spikes(points: np.ndarray, steps: list[str]) -> np.ndarray:
    """A spike is one reading far from both its neighbours, in stress, or in strain at a steady stress."""
    if len(points) < _FEWEST:
        return points
    before, here, after = points[:-2], points[1:-1], points[2:]
    median = np.median([before, here, after], axis=0)
    off, top = np.abs(here - median), median[:, 1].max()
    steady = np.abs(after - here)[:, 1] < _UNLOADING * top
    spikes = 1 + np.flatnonzero((off[:, 1] > _SPIKE * top) | (steady & (off[:, 0] > PROOF_STRAIN)))
    spikes = spikes[spikes < median[:, 1].argmax() + 3]  # past the highest stress nothing is kept anyway
    if len(spikes):
        steps.append(f"{_count(len(spikes), 'stray reading')} dropped")
    return np.delete(points, spikes, axis=0)


def _fracture(points: np.ndarray) -> int | None:
    """The first reading after the highest that has lost half of the stress, if there is one."""
    stress = points[:, 1]
    top = int(stress.argmax())
    lost = np.flatnonzero(stress[top:] < stress[top] / 2)
    # A steel that hardly hardens may be unloaded after its highest reading, and then carry on.
    reloaded = np.flatnonzero(stress > 0.9 * stress[top])[-1]
    return next((top + int(index) for index in lost if top + index > reloaded), None)


def _without_loops(points: np.ndarray, steps: list[str]) -> np.ndarray:
    """A loop starts where the strain stops rising and the stress falls, and ends when both are regained."""
    strain, stress = points.T
    noise = _scatter(stress)
    depth = max(_UNLOADING * stress.max(), 8 * noise)
    heads = np.flatnonzero(strain > np.maximum.accumulate([-np.inf, *strain[:-1]]))
    keep, loops = np.ones(len(points), dtype=bool), 0
    ends = np.append(heads[1:], len(points))
    deep = stress[heads] - np.minimum.reduceat(stress, heads) > depth
    for head, end in zip(heads[deep], ends[deep], strict=True):
        level = stress[max(head - 3, 0) : head + 1].max()  # noise in the strain can hide the first of a fall
        short = (stress < 0.99 * level - 3 * noise) & (strain < strain[head] + PROOF_STRAIN / 2)
        first = head if short[head] else head + 1
        while end < len(points) and short[end]:
            end += 1
        loops += bool(keep[head + 1])
        keep[first:end] = False
    if loops:
        steps.append(f"{_count(loops, 'unloading loop')} taken out")
    return points[keep]


def _scatter(values: np.ndarray) -> float:
    """The standard deviation of white noise, from fourth differences, in which a smooth curve vanishes.

    Noise gives them sqrt(70) times its own deviation, and their median size is 0.6745 of that.
    """
    if len(values) < _FEWEST:
        return 0.0
    return float(np.median(np.abs(np.diff(values, 4)))) / (0.6745 * 70**0.5)


def _smoothed(points: np.ndarray, steps: list[str]) -> np.ndarray:
    """Each reading becomes the value of a straight line through its neighbours in time."""
    strain, stress = points.T
    top = stress.max()
    noise = _scatter(stress[stress > top / 2])
    # Unevenly spaced readings scatter too, but only noise makes them go backwards.
    noisy_stress = noise > _NOISE * top and np.mean(np.diff(stress[: stress.argmax() + 2]) < 0) > 0.05
    early = strain[: np.argmax(stress > 0.9 * top) + 2]
    noisy_strain = _scatter(early) > _STRAIN_NOISE and np.mean(np.diff(early) < 0) > 0.05
    if not (noisy_stress or noisy_strain):
        return points
    # Enough readings to bring the noise down, but few beside those of the elastic rise, to keep the knee.
    wanted = max(4 * (noise / (_NOISE * top)) ** 2, (_scatter(early) / _STRAIN_NOISE) ** 2)
    half = int(np.clip(wanted / 2, 2, max(np.sum((early > 0) & (early < 0.005)) / 10, 2)))
    padded = np.pad(points, ((half, half), (0, 0)), mode="reflect", reflect_type="odd")
    window = np.full(2 * half + 1, 1 / (2 * half + 1))
    steps.append(f"noise of {noise:.2g} MPa was smoothed, over {len(window)} readings")
    return np.column_stack([np.convolve(column, window, mode="valid") for column in padded.T])


def _rising(points: np.ndarray, steps: list[str]) -> np.ndarray:
    """The readings from the last one at no load, each at a greater strain than all before it."""
    stress = points[:, 1]
    loaded = int(np.argmax(stress > stress.max() / 2))
    start = max(np.flatnonzero(stress[:loaded] <= 0), default=0)
    rest = points[start:]
    kept = rest[rest[:, 0] > np.maximum.accumulate([-np.inf, *rest[:-1, 0]])]
    kept = kept[kept[:, 1] >= 0]
    if dropped := len(points) - len(kept):
        steps.append(f"{_count(dropped, 'idle, negative or repeated reading')} dropped")
    return kept


def _on_elastic_line(points: np.ndarray, line: _Line | None, E: float, steps: list[str]) -> np.ndarray:
    """The curve from the origin, with its straight part moved onto the line of slope E.

    If that part is e = e0 + f/S, each strain becomes e - (e0 + f/S) + f/E, which keeps its plastic part.
    e0 comes from a toe or a preload, and 1/S - 1/E is the compliance of the machine and its grips.
    A machine cannot stiffen a coupon, so a slope above E is taken as E.
    """
    as_read, (strain, stress) = _from_origin(points), points[0]
    preloaded = stress > 0 and strain * E < stress / 10
    if line is None:
        if not preloaded:
            return as_read
        if stress > points[:, 1].max() / 2:
            raise CurveError(f"the strain must rise from zero, but is {strain:g} at {stress:.5g} MPa")
        line = _Line(E, strain - stress / E, stress)
    if line.slope < _LEAST_SLOPE * E:
        raise CurveError(f"the curve starts far less steeply than E = {E:.6g} MPa")
    slope = line.slope if line.slope < _SLOPES[1] * E else E
    fy = proof_stress(points, slope, line.origin + PROOF_STRAIN)
    gross = slope < _SLOPES[0] * E or abs(line.origin) > _ORIGINS[0]
    matters = abs(proof_stress(as_read, E) - fy) > _FY_TOLERANCE * fy
    off_line = gross or (matters and (slope < E or abs(line.origin) > _ORIGINS[1]))
    # A very rounded curve has no straight part, and is sound if it sets out along E.
    levels = np.array([0.06, 0.12]) * fy
    early = np.interp(levels, np.maximum.accumulate(as_read[:, 1]), as_read[:, 0])
    rounded = line.origin <= 0 and np.allclose(early * E, levels, rtol=0.06)
    if not preloaded and not _starts_slack(as_read, E) and (rounded or not off_line):
        return as_read
    if slope < E:
        steps.append(
            f"the measured slope is {slope / E:.2f} of E: "
            "the elastic strain was corrected, as for strain that comes from the crosshead"
        )
    if slope == E or abs(line.origin) > 2e-5:
        cause = "a toe or slack" if line.origin > 0 else "a preload or an offset"
        steps.append(f"the strain was moved by {-100 * line.origin:+.3f} %, for {cause}")
    beyond = points[np.argmax(points[:, 1] > line.top) :]
    plastic = np.maximum(beyond[:, 0] - line.origin - beyond[:, 1] / slope, 0)
    corrected = np.column_stack([plastic + beyond[:, 1] / E, beyond[:, 1]])
    return _rising(np.vstack([(0, 0), (line.top / E, line.top), corrected]), [])


def _elastic_line(points: np.ndarray) -> _Line | None:
    """The straight part, or None if there are too few readings below yield to show one."""
    strain, stress = points[points[:, 1] > np.maximum.accumulate([-np.inf, *points[:-1, 1]])].T
    if len(stress) < 3:
        return None

    def fit(scale: float, low: float, high: float) -> tuple[float, _Line]:
        """How crooked the curve is for its length, and its line, between two shares of a stress."""
        levels = stress[0] + (scale - stress[0]) * np.linspace(low, high, 25)
        strains = np.interp(levels, stress, strain)
        compliance, origin = np.polyfit(levels, strains, 1)
        crooked = (np.std(strains - compliance * levels) + 1e-7) / (high - low) ** 2
        return float(crooked), _Line(float(1 / compliance), float(origin), float(levels[-1]))

    # The steepest stretch gives a first fy, and the straightest stretch below that is the line.
    steepest = max(fit(stress[-1], low, low + 0.25)[1] for low in (0.05, 0.15, 0.25, 0.35))
    fy = proof_stress(points, steepest.slope, steepest.origin + PROOF_STRAIN)
    if stress[0] > fy / 2 or np.sum((stress > 0.02 * fy) & (stress < 0.85 * fy)) < 2:
        return None
    _, line = min(fit(fy, low / 10, high / 10) for low in range(1, 5) for high in range(low + 3, 9))
    return line if proof_stress(points, line.slope, line.origin + PROOF_STRAIN) > line.top else None


def _starts_slack(points: np.ndarray, E: float) -> bool:
    """Whether the curve falls below half the slope of E before half its proof stress."""
    strain, stress = points.T
    early = stress[: np.argmax(stress > proof_stress(points, E) / 2)]
    crossing = proof_stress(points, E / 2, 0.0002)
    return bool((early <= E / 2 * (strain[: len(early)] - 0.0002)).any()) or (
        0 < crossing < proof_stress(points, E) / 2
    )


def _from_origin(points: np.ndarray) -> np.ndarray:
    return np.vstack([(0, 0), points[points[:, 0] > 0]])


def _is_ordered(points: np.ndarray) -> bool:
    return bool((np.diff(points[:, 0]) > 0).all() and points.min() >= 0 and points[-1, 0] <= 1)


def _ultimate(points: np.ndarray, proof_strain: float) -> int:
    """The last reading at the highest stress past the proof strain, which an upper yield point is not."""
    stress = np.where(points[:, 0] >= proof_strain, points[:, 1], 0)
    return len(stress) - 1 - int(stress[::-1].argmax())


def _thinned(points: np.ndarray) -> np.ndarray:
    """Points evenly spread along the curve, with strain on a log scale so that the knee keeps its share."""
    if len(points) <= _MOST:
        return points
    scaled = np.column_stack([np.log(points[:, 0] + PROOF_STRAIN), points[:, 1] / points[:, 1].max()])
    length = np.cumsum([0, *np.hypot(*np.diff(scaled, axis=0).T)])
    return points[np.unique(np.searchsorted(length, np.linspace(0, length[-1], _MOST)))]


def _count(number: int, noun: str) -> str:
    return f"1 {noun} was" if number == 1 else f"{number} {noun}s were"


def _pairs(points: np.ndarray) -> Curve:
    return tuple(map(tuple, points.tolist()))
