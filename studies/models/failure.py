"""How a specimen failed, read from its deformed shape and its strains. No load depends on the name."""

import numpy as np
from scipy import ndimage

from fem.solvers.collapse import Collapse
from meshes import Mesh
from studies.models.model import ShellCase
from studies.models.rigs.rig import Rig
from studies.models.shapes import (
    buckle_kind,
    half_wavelength,
    less_mean,
    nearest_station,
    without_rigid_motion,
)
from studies.models.symmetry import SymmetricPart

_YIELDED_COLUMN, _YIELDED_BEAM = 0.9, 0.75  # of a section's area; a beam keeps an elastic core
_CRUSHED = 0.15  # the loss of depth, over the section's largest distortion
_STILL_LIPS = 0.4  # of the largest distortion
_BUCKLED = 0.5  # thicknesses: a wall that has deflected so far has shed load to its edges
_SQUARE = 0.8  # of its width: the half-wavelength of a plate whose edges are partly clamped
_BENT = 0.2  # of the mean axial stress: the overall bending or warping stress that counts as a cause
_TAKES_PART = 0.25  # of a movement; a smaller part of it does not enter its name


def name_failure(case: ShellCase, part: SymmetricPart, imperfection: np.ndarray, path: Collapse) -> str:
    """Local, distortional, global, crippling or yielding, by what happens from the peak to the path's end."""
    rig, mesh, is_beam = case.rig, case.rig.mesh, case.rig.gauge is not None
    if rig.only_cripples:
        return "crippling"
    highest, end = path.at_highest, path.at_end
    if path.peak is None:
        z = _most_strained(mesh, part.whole_quads(end.plastic_strain))
        return "crippling" if _under_bearing(rig, z) and not is_beam else "yielding"

    at_peak, at_end = (
        _with_small_twist(mesh, part.whole_vectors(each.displacement)) for each in (highest, end)
    )
    motion = at_end - at_peak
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
    if kind == "distortional" and _is_kink(mesh, motion):
        kind = "local"
    return _column_failure(case, at_peak, motion, kind) if rig.is_column else kind


def overall_kind(mesh: Mesh, shape: np.ndarray) -> str:
    """Flexural, torsional or flexural-torsional, by the centroid's sway beside the walls' twist."""
    sway, twist, offsets = _overall(mesh, shape)
    radius = np.sqrt(np.average((offsets**2).sum(axis=1), weights=mesh.node_areas))
    swayed, twisted = np.linalg.norm(sway, axis=1).max(), np.abs(twist).max() * radius
    if twisted < _TAKES_PART * swayed:
        return "flexural"
    return "torsional" if swayed < _TAKES_PART * twisted else "flexural-torsional"


def _column_failure(case: ShellCase, at_peak: np.ndarray, motion: np.ndarray, kind: str) -> str:
    """The modes that had grown by the peak. If none had, the `kind` of the `motion` after it."""
    mesh = case.rig.mesh
    local, distortional = _buckle_heights(mesh, without_rigid_motion(mesh, at_peak), case.member.can_distort)
    causes, least = [], _BUCKLED * mesh.thickness.min()
    if local > max(least, _TAKES_PART * distortional):
        causes.append("local")
    if distortional > max(least, local):  # local buckles alone drag the lips by about half their own height
        causes.append("distortional")
    # A deflection d adds the stress d c / r^2 to each unit of axial stress, and a twist about as much.
    sway, twist, offsets = _overall(mesh, at_peak)
    gyration = np.cov(offsets.T, aweights=mesh.node_areas, bias=True)
    bent = np.abs(np.sum((sway @ np.linalg.pinv(gyration)) * offsets, axis=1)).max()
    if max(bent, np.abs(twist).max()) > _BENT or kind == "global":
        if not causes:
            return overall_kind(mesh, at_peak + motion)
        causes.append("global")
    return f"{'-'.join(causes)} interaction" if len(causes) > 1 else causes[0] if causes else kind


def _sections(mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
    """For each node: the number of its body's section at its station, and its place in that as x + i y."""
    group = nearest_station(mesh) * (mesh.node_body.max() + 1) + mesh.node_body
    return group, less_mean(mesh.nodes[:, 0], group) + 1j * less_mean(mesh.nodes[:, 1], group)


def _with_small_twist(mesh: Mesh, displacement: np.ndarray) -> np.ndarray:
    """The displacement with each section's finite turn made linear, so that none passes for distortion."""
    group, places = _sections(mesh)
    relative = less_mean(displacement[:, 0], group) + 1j * less_mean(displacement[:, 1], group)
    turns = places.conj() * (places + relative)
    angle = np.arctan2(np.bincount(group, turns.imag), np.bincount(group, turns.real))[group]
    change = (places + relative) * np.exp(-1j * angle) - places + 1j * angle * places - relative
    return np.asarray(displacement + np.column_stack([change.real, change.imag, np.zeros(len(group))]))


def _overall(mesh: Mesh, shape: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """At each node, its section's mean sway (n, 2) and twist (n,), and its own offset from the centroid."""
    group, _ = _sections(mesh)
    areas = mesh.node_areas

    def mean(values: np.ndarray) -> np.ndarray:
        return np.asarray(np.bincount(group, areas * values)[group] / np.bincount(group, areas)[group])

    x, y = (each - mean(each) for each in mesh.nodes[:, :2].T)
    u, v, _ = (shape - without_rigid_motion(mesh, shape)).T
    return (
        np.column_stack([mean(u), mean(v)]),
        mean(x * v - y * u) / mean(x * x + y * y),
        np.column_stack([x, y]),
    )


def _buckle_heights(mesh: Mesh, distortion: np.ndarray, can_distort: bool) -> tuple[float, float]:
    """Of the local buckles, about as long as the widest flat is wide, and of longer ones at folds."""
    if not can_distort:
        return float(np.linalg.norm(distortion, axis=1).max()), 0.0
    lag, local, distortional = _SQUARE * max(each.shape.length for each in mesh.segments), 0.0, 0.0
    for node in mesh.node_sets["start"]:
        z, along = mesh.along(node, distortion[:, 0] + 1j * distortion[:, 1])
        long = (np.interp(z - lag, z, along) + 2 * along + np.interp(z + lag, z, along)) / 4
        local = max(local, np.abs(along - long).max())
        if node in mesh.folds:
            distortional = max(distortional, np.abs(long).max())
    return local, distortional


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
