"""How a specimen failed, read from its deformed shape and its plastic strain."""

import numpy as np

from studies.models.materials import Sheets
from studies.models.rigs.rig import Rig
from studies.models.shapes import buckle_kind, half_wavelength, without_rigid_motion

_YIELDED = {"column": 0.9, "beam": 0.75}  # of a section's area; a beam keeps an elastic core
_CRUSHED = 0.15  # the loss of depth, over the section's largest distortion
_STILL_LIPS = 0.4  # of the largest distortion


def name_failure(
    rig: Rig, sheets: Sheets, motion: np.ndarray | None, at_highest: np.ndarray, at_end: np.ndarray
) -> str:
    """Local, distortional, global, crippling or yielding.

    `motion` is the displacement from the peak to the end, or None where there was no peak. The other two
    arrays are each quad's plastic strain at the highest load and at the end.
    """
    level = _failed_level(rig, motion, at_end if motion is None else at_end - at_highest)
    if _under_bearing(rig, level) and (rig.gauge is None or _loses_depth(rig, motion, level)):
        return "crippling"
    if motion is None or _fully_plastic(rig, sheets, at_highest):
        return "yielding"
    if rig.gauge is not None:  # a beam's own deflection is no buckle
        grid = motion.reshape(len(rig.mesh.levels), -1, 3).copy()
        grid[:, :, 1] -= np.median(grid[:, :, 1], axis=1, keepdims=True)
        motion = grid.reshape(-1, 3)
    kind = buckle_kind(rig.mesh, motion)
    return "local" if kind == "distortional" and _is_kink(rig, motion) else kind


def _failed_level(rig: Rig, motion: np.ndarray | None, plastic_strain: np.ndarray) -> int:
    """Where the plastic strain grows most; in an elastic failure, where the section distorts most."""
    mesh = rig.mesh
    if motion is None or plastic_strain.any():
        return int((plastic_strain.reshape(-1, len(mesh.ring.edges)) @ mesh.ring.areas).argmax())
    return int(np.linalg.norm(without_rigid_motion(mesh, motion), axis=1).argmax()) // len(mesh.ring.points)


def _under_bearing(rig: Rig, level: int) -> bool:
    z, depth = rig.mesh.levels[level], np.ptp(rig.mesh.ring.points[:, 1])
    margin = depth / 4 if rig.gauge else depth  # a crippled web's yield lines fan out from the plate
    return any(start - margin <= z <= end + margin for start, end in rig.bearings)


def _loses_depth(rig: Rig, motion: np.ndarray | None, level: int) -> bool:
    """Whether the top folds close on the bottom ones, which a buckle in a flange alone does not cause."""
    if motion is None:
        return False
    ring = rig.mesh.ring
    moves = motion.reshape(len(rig.mesh.levels), -1, 3)[level]
    distortion = without_rigid_motion(rig.mesh, motion).reshape(len(rig.mesh.levels), -1, 3)[level]
    heights = ring.points[ring.folds, 1]
    top = heights > (heights.max() + heights.min()) / 2
    if top.all() or not top.any():
        return False
    squash = moves[ring.folds[~top], 1].mean() - moves[ring.folds[top], 1].mean()
    return bool(squash > _CRUSHED * np.linalg.norm(distortion, axis=1).max())


def _is_kink(rig: Rig, motion: np.ndarray) -> bool:
    """A local buckle drags its corners in as it folds. It stays short, though, and leaves the lips alone."""
    mesh, ring = rig.mesh, rig.mesh.ring
    distortion = without_rigid_motion(mesh, motion)
    size = np.linalg.norm(distortion, axis=1).reshape(len(mesh.levels), -1)
    lips = np.unique(ring.edges[ring.name == "lip"])
    if len(lips) and size[:, lips].max() > _STILL_LIPS * size.max():
        return False
    return bool(half_wavelength(mesh, distortion) < 2 * np.ptp(ring.points, axis=0).max())


def _fully_plastic(rig: Rig, sheets: Sheets, plastic_strain: np.ndarray) -> bool:
    """Whether nearly all of some stretch of the member has a plastic strain above its yield strain."""
    ring = rig.mesh.ring
    yielded = (plastic_strain > sheets.yield_strain).reshape(-1, len(ring.edges)) @ ring.areas
    most = np.median(np.sort(yielded)[-max(len(yielded) // 4, 1) :])
    return bool(most > _YIELDED["column" if rig.gauge is None else "beam"] * ring.areas.sum())
