"""A beam's first yield, read as strain gauges along the member would read it."""

import numpy as np

from studies.models.materials import Sheets
from studies.models.rigs.rig import Rig


def yield_usage(rig: Rig, sheets: Sheets, displacement: np.ndarray, imperfection: np.ndarray) -> float:
    """The largest lengthwise mid-surface strain, averaged over the gauge length, over the yield strain."""
    mesh = rig.mesh
    assert rig.gauge is not None
    first, last = (int(np.abs(mesh.levels - z).argmin()) for z in rig.gauge)

    def lengths(nodes: np.ndarray) -> np.ndarray:
        lines = nodes.reshape(len(mesh.levels), -1, 3)[first : last + 1]
        return np.asarray(np.linalg.norm(np.diff(lines, axis=0), axis=2).sum(axis=0))

    start = mesh.nodes + imperfection
    strain = np.abs(lengths(start + displacement) / lengths(start) - 1)
    return float((strain[mesh.ring.edges].max(axis=1) / sheets.yield_strain[: len(mesh.ring.edges)]).max())


def first_yield(usage: np.ndarray, load: np.ndarray) -> float | None:
    """The load at which `usage` first reaches 1, or None if the highest load comes before that."""
    rising = usage[: int(load.argmax()) + 1]
    if rising.max() < 1:
        return None
    after = int((rising >= 1).argmax())
    return float(np.interp(1, usage[after - 1 : after + 1], load[after - 1 : after + 1]))
