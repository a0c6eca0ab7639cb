"""How a specimen failed, read from its deformed shape and its strains. No load depends on the name."""

import numpy as np
from scipy import ndimage

from fem.solvers.collapse import Collapse
from meshes import Mesh
from studies.models.model import ShellCase
from studies.models.rigs.rig import Rig
from studies.models.shapes import buckle_kind, half_wavelength, nearest_station, without_rigid_motion
from studies.models.symmetry import SymmetricPart

_YIELDED_COLUMN, _YIELDED_BEAM = 0.9, 0.75  # of a section's area; a beam keeps an elastic core
_CRUSHED = 0.15  # the loss of depth, over the section's largest distortion
_STILL_LIPS = 0.4  # of the largest distortion


def name_failure(case: ShellCase, part: SymmetricPart, imperfection: np.ndarray, path: Collapse) -> str:
    """Local, distortional, global, crippling or yielding, by what happens from the peak to the path's end."""
    rig, mesh, is_beam = case.rig, case.rig.mesh, case.rig.gauge is not None
    if rig.only_cripples:
        return "crippling"
    highest, end = path.at_highest, path.at_end
    if path.peak is None:
        z = _most_strained(mesh, part.whole_quads(end.plastic_strain))
        return "crippling" if _under_bearing(rig, z) and not is_beam else "yielding"

    motion = part.whole_vectors(end.displacement - highest.displacement)
    flow = part.whole_quads(end.plastic_strain - highest.plastic_strain)
    distortion = np.linalg.norm(without_rigid_motion(mesh, motion), axis=1)
    z = _most_strained(mesh, flow) if flow.any() else mesh.nodes[distortion.argmax(), 2]
    if _under_bearing(rig, z) and (not is_beam or _loses_depth(mesh, motion, distortion, z)):
        return "crippling"

    # A buckle bends the sheet far past yield at its faces, so the mid-surface must have yielded too.
    start = mesh.nodes + imperfection
    stretch = _lengthwise_strain(mesh, start, start + part.whole_vectors(highest.displacement))
    yielded = np.minimum(part.whole_quads(highest.plastic_strain), np.abs(stretch)) > case.sheets.yield_strain
    if _yielded_share(mesh, yielded) > (_YIELDED_BEAM if is_beam else _YIELDED_COLUMN):
        return "yielding"

    if is_beam:  # its own deflection is no buckle
        station = nearest_station(mesh)
        motion[:, 1] -= np.take(ndimage.median(motion[:, 1], station, range(station.max() + 1)), station)
    kind = buckle_kind(mesh, motion)
    return "local" if kind == "distortional" and _is_kink(mesh, motion) else kind


def _most_strained(mesh: Mesh, plastic_strain: np.ndarray) -> float:
    """The station that begins the row of elements with the most plastic strain."""
    z = mesh.cut_positions[mesh.cut_sums(plastic_strain).argmax()]
    return float(mesh.stations[mesh.stations <= z][-1])


def _under_bearing(rig: Rig, z: float) -> bool:
    depth = np.ptp(rig.mesh.nodes[:, 1])
    margin = depth / 4 if rig.gauge else depth  # a crippled web's yield lines fan out from the plate
    return any(start - margin <= z <= end + margin for start, end in rig.bearings)


def _loses_depth(mesh: Mesh, motion: np.ndarray, distortion: np.ndarray, z: float) -> bool:
    """Whether the top folds close on the bottom ones, which a buckle in a flange alone does not cause."""
    section = mesh.nodes_between(z)
    folds = np.intersect1d(section, mesh.folds)
    heights = mesh.nodes[folds, 1]
    if len(folds) == 0 or np.ptp(heights) == 0:
        return False
    top = heights > (heights.max() + heights.min()) / 2
    squash = motion[folds[~top], 1].mean() - motion[folds[top], 1].mean()
    return bool(squash > _CRUSHED * distortion[section].max())


def _lengthwise_strain(mesh: Mesh, start: np.ndarray, moved: np.ndarray) -> np.ndarray:
    """On the mid-surface at each quad's centre, between two positions of the nodes."""

    def diagonals(nodes: np.ndarray) -> np.ndarray:
        return np.asarray(nodes[mesh.quads[:, 2:]] - nodes[mesh.quads[:, :2]]).mT

    fibre = np.linalg.pinv(diagonals(mesh.nodes))[:, :, 2:]  # the mix of the diagonals that runs along z
    before, after = (np.linalg.norm(diagonals(nodes) @ fibre, axis=(1, 2)) for nodes in (start, moved))
    return np.asarray(after / before - 1)


def _yielded_share(mesh: Mesh, yielded: np.ndarray) -> float:
    """Of the section's area, in the most yielded quarter of the member: one hinge line is not enough."""
    shares = np.sort(mesh.cut_sums(yielded) / mesh.cut_sums(np.ones(len(yielded))))
    return float(np.median(shares[-max(len(shares) // 4, 1) :]))


def _is_kink(mesh: Mesh, motion: np.ndarray) -> bool:
    """A local buckle drags its corners in as it folds. It stays short, though, and leaves the lips alone."""
    distortion = without_rigid_motion(mesh, motion)
    size = np.linalg.norm(distortion, axis=1)
    if size[mesh.quads[mesh.role == "lip"]].max(initial=0) > _STILL_LIPS * size.max():
        return False
    return bool(half_wavelength(mesh, distortion) < 2 * np.ptp(mesh.nodes[:, :2], axis=0).max())
