"""What a ratio of reference to formula means. As with test over prediction, one below 1 is unsafe."""

import math

import numpy as np
from scipy.special import ndtr

from studies.maps.atlas import CONSERVATIVE, HOLDS, UNKNOWN, UNSAFE

LIKELY = 2 / 3
"""The chance that a verdict must have, given the interpolation's error."""


def boundaries(tolerance: float) -> tuple[float, float]:
    """The logarithms of the ratios between which a formula holds."""
    return math.log(1 - tolerance), math.log(1 + tolerance)


def verdicts(log_ratio: np.ndarray, deviation: np.ndarray | float, tolerance: float) -> np.ndarray:
    """A letter for each ratio, whose logarithm is normal with this deviation. One of NaN is unknown."""
    low, high = boundaries(tolerance)
    spread = np.maximum(deviation, 1e-12)
    below, above = ndtr((low - log_ratio) / spread), ndtr((log_ratio - high) / spread)
    likely = [below >= LIKELY, above >= LIKELY, 1 - below - above >= LIKELY]
    return np.select(likely, [UNSAFE, CONSERVATIVE, HOLDS], UNKNOWN)


def likely_safe(log_ratio: np.ndarray, deviation: np.ndarray, tolerance: float) -> np.ndarray:
    """Where it is likely that the formula either holds or is conservative."""
    return ndtr((log_ratio - boundaries(tolerance)[0]) / np.maximum(deviation, 1e-12)) >= LIKELY


def margin(log_ratio: np.ndarray, tolerance: float) -> np.ndarray:
    """How far each ratio is from the nearer boundary."""
    low, high = boundaries(tolerance)
    return np.minimum(abs(log_ratio - low), abs(log_ratio - high))
