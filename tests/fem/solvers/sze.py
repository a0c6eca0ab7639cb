"""The tabulated paths of Sze, Liu and Lo (2004)."""

from pathlib import Path

import numpy as np
import pandas as pd

_TABLE = pd.read_csv(Path(__file__).with_name("sze-2004.csv"), comment="#", index_col="problem")


def table(problem):
    """Rows of P/Pmax and one or two displacements."""
    return _TABLE.loc[problem].dropna(axis=1).to_numpy()


def distances(points, path, least_load):
    """From each (load, deflection) point to a polyline, relative to the point's own load and deflection.

    A load below `least_load` is measured against that instead, since a path may pass through zero.
    """
    scales = np.maximum(np.abs(points), [least_load, 0])[:, None]
    starts, legs = (path[:-1] - points[:, None]) / scales, np.diff(path, axis=0) / scales
    reach = np.clip(-(starts * legs).sum(axis=2) / (legs**2).sum(axis=2), 0, 1)
    return np.linalg.norm(starts + reach[..., None] * legs, axis=2).min(axis=1)
