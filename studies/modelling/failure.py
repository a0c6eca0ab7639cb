"""How a specimen failed, and when it first yielded, read from its shell model."""

import numpy as np

from studies.modelling.materials import Sheets
from studies.modelling.rigs.rig import Rig
from studies.modelling.shapes import buckle_kind, without_rigid_motion

_YIELDED = 0.9  # of the area of a section, yielded at the peak


def name_failure(rig: Rig, sheets: Sheets, motion: np.ndarray | None, plastic_strain: np.ndarray) -> str:
    """Local, distortional, global, crippling or yielding.

    `motion` is the displacement from the peak to the end, or None where there was no peak. `plastic_strain`
    is that at the highest load.
    """
    mesh = rig.mesh
    depth = np.ptp(mesh.ring.points[:, 1])
    if motion is None:
        z = mesh.nodes[mesh.quads[plastic_strain.argmax()], 2].mean()
        return "crippling" if rig.gauge is None and _under_bearing(rig, z, depth / 4) else "yielding"
    distortion = np.linalg.norm(without_rigid_motion(mesh, motion), axis=1).reshape(len(mesh.levels), -1)
    worst = int(distortion.max(axis=1).argmax())
    if _under_bearing(rig, mesh.levels[worst], depth / 4) and _web_crushed(rig, motion, worst):
        return "crippling"
    if _fully_plastic(rig, sheets, plastic_strain):
        return "yielding"
    if rig.gauge is not None:  # a beam's own deflection is no buckle
        grid = motion.reshape(len(mesh.levels), -1, 3).copy()
        grid[:, :, 1] -= np.median(grid[:, :, 1], axis=1, keepdims=True)
        motion = grid.reshape(-1, 3)
    return buckle_kind(mesh, motion)


def yield_usage(rig: Rig, sheets: Sheets, displacement: np.ndarray, imperfection: np.ndarray) -> float:
    """The largest lengthwise strain on the mid-surface, averaged over the gauge length, over the yield strain."""
    mesh = rig.mesh
    assert rig.gauge is not None
    first, last = (int(np.abs(mesh.levels - z).argmin()) for z in rig.gauge)

    def lengths(nodes: np.ndarray) -> np.ndarray:
        lines = nodes.reshape(len(mesh.levels), -1, 3)[first : last + 1]
        return np.asarray(np.linalg.norm(np.diff(lines, axis=0), axis=2).sum(axis=0))

    start = mesh.nodes + imperfection
    strain = np.abs(lengths(start + displacement) / lengths(start) - 1)
    return float((strain[mesh.ring.edges].max(axis=1) / _yield_strain(sheets)[: len(mesh.ring.edges)]).max())


def _under_bearing(rig: Rig, z: float, margin: float) -> bool:
    return any(start - margin <= z <= end + margin for start, end in rig.bearings)


def _web_crushed(rig: Rig, motion: np.ndarray, level: int) -> bool:
    """Whether the section loses depth between its folds, which a buckle in a flange alone does not cause."""
    if rig.gauge is None:
        return True
    ring = rig.mesh.ring
    moves = motion.reshape(len(rig.mesh.levels), -1, 3)[level]
    distortion = without_rigid_motion(rig.mesh, motion).reshape(len(rig.mesh.levels), -1, 3)[level]
    heights = ring.points[ring.folds, 1]
    top = heights > (heights.max() + heights.min()) / 2
    squash = moves[ring.folds[~top], 1].mean() - moves[ring.folds[top], 1].mean()
    return bool(squash > 0.15 * np.linalg.norm(distortion, axis=1).max())


def _fully_plastic(rig: Rig, sheets: Sheets, plastic_strain: np.ndarray) -> bool:
    """Whether nearly all of some stretch of the member has strained plastically by more than its yield strain."""
    ring = rig.mesh.ring
    areas = ring.thickness * np.linalg.norm(np.diff(ring.points[ring.edges], axis=1)[:, 0], axis=1)
    yielded = (plastic_strain > _yield_strain(sheets)).reshape(-1, len(areas))
    share = _YIELDED if rig.gauge is None else 0.75  # a beam keeps an elastic core
    return bool(np.median(np.sort(yielded @ areas)[-max(len(yielded) // 4, 1) :]) > share * areas.sum())


def _yield_strain(sheets: Sheets) -> np.ndarray:
    return np.asarray(sheets.fy / np.array([material.E for material in sheets.materials])[sheets.material])
