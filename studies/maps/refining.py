"""Where further runs say most: near a boundary, and where the interpolation is least sure.

This is the straddle rule of Bryan et al. (2005), from memory: the largest 1.96 sigma less the margin.
"""

import math

import numpy as np
from scipy.spatial import KDTree

from studies.inputs.sweep import Point
from studies.maps.survey import Survey
from studies.maps.verdicts import margin

ROUNDS = 3
_STRADDLE = 1.96
_CLEARANCE = 0.25  # of the cases' mean spacing, within which a new one would only repeat an old one


def round_size(budget: int, spent: int) -> int:
    """It does not depend on the workers, so that every machine makes the same map."""
    return min(math.ceil(budget / ROUNDS), budget - spent)


def next_points(survey: Survey, count: int) -> list[Point]:
    """Up to `count` nodes of the lattice. Each is chosen as if those before it were already solved."""
    ground, nodes = survey.ground, survey.ground.lattice.nodes
    margins = [margin(survey.estimate(reader).log_ratio, ground.tolerance) for reader in ground.readers]
    nearness = np.nan_to_num(np.fmin.reduce(margins), nan=1e3, posinf=1e3)
    free = np.array([member is not None for member in ground.members]) & ~survey.holes
    gaps = KDTree(survey.x).query(nodes)[0]
    clearance = _CLEARANCE * (len(survey.x) + count) ** (-1 / nodes.shape[1])
    shell, chosen = survey.shell, list[Point]()
    while len(chosen) < count and (usable := free & (gaps > 1e-6)).any():
        score = gaps if shell is None else _STRADDLE * shell.predict(nodes)[1] - nearness
        clear = usable & (gaps > clearance)
        node = int(np.argmax(np.where(clear if clear.any() else usable, score, -math.inf)))
        chosen.append(ground.lattice.points[node])
        gaps = np.minimum(gaps, np.linalg.norm(nodes - nodes[node], axis=1))
        shell = shell and shell.expecting(nodes[[node]])
    return chosen
