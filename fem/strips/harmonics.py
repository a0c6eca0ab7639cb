"""The local, distortional and global energies of any shape of a prismatic member, such as a shell's mode.

The shape is a sum of sine waves along the member, whose strain energies add. Each wave is taken as the finite
strip displacement of least energy that has the shape's mean slide of each wall, and its deflection at each
node within a wall. Those are well known from a mesh of any kind, where its warping and rotations are not. The
wave's energy is then split as that of a finite strip mode is.
"""

import math

import numpy as np
from scipy.fft import dst
from scipy.linalg import lstsq

from fem.strips.matrices import X, Y
from fem.strips.model import Strips
from fem.strips.waves import Analysis

_SLIGHT = 1e-4  # of the sums of amplitude^2 and of curvature^2: a wave below it in both is left out
_NEAR = 1.15  # half-wavelengths within this ratio share a stiffness, which keeps a long member cheap
# A node in a bend is measured only between strips so many thicknesses wide, turning by no more than this.
# Elsewhere its deflection follows from the slide of the walls, and a second measure of that would be noise.
_WIDE, _GENTLE = 4.0, math.radians(35)


def shape_energies(strips: Strips, length: float, shapes: np.ndarray) -> np.ndarray:
    """The (k, 3) local, distortional and global strain energies of k shapes, up to a common factor.

    `shapes` (k, stations, nodes, 2) are the section's translations at even steps from one end of the `length`
    to the other. The straight line between a node's two ends is taken out, and with it any rigid motion.
    """
    analysis = Analysis(strips)
    ramp = np.linspace(shapes[:, 0], shapes[:, -1], shapes.shape[1], axis=1)
    waves = dst((shapes - ramp)[:, 1:-1], type=1, axis=1) / (shapes.shape[1] - 1)
    probes = np.concatenate([_slides(analysis), _deflections(strips)], axis=2)
    readings = np.tensordot(waves, probes, 2)
    on_nodes = np.zeros((len(strips.nodes), 4, probes.shape[2]))
    on_nodes[:, [X, Y]] = probes
    forces = analysis.matrices.to_nodes.T @ on_nodes.reshape(-1, probes.shape[2])

    numbers = np.arange(1, waves.shape[1] + 1)
    squares = (waves**2).sum(axis=(2, 3))
    sizes = np.vstack([squares, squares * numbers.astype(float) ** 4])
    numbers = numbers[(sizes > _SLIGHT * sizes.sum(axis=1, keepdims=True)).any(axis=0)]
    bands = np.rint(np.log(numbers) / math.log(_NEAR))
    energies = np.zeros((len(shapes), 3))
    for band in np.unique(bands):
        alike = numbers[bands == band]
        middle = np.average(alike, weights=squares[:, alike - 1].sum(axis=0))
        wave = analysis.wave(min(length / middle, analysis.longest))
        measured = readings[:, alike - 1].reshape(-1, probes.shape[2])
        modes = lstsq(wave.pencil.response(forces).T, measured.T, 1e-12, lapack_driver="gelsy")[0]
        energies += wave.energies(modes).T.reshape(len(shapes), -1, 3).sum(axis=1)
    return energies


def _slides(analysis: Analysis) -> np.ndarray:
    """The (nodes, 2, walls) forces whose work measures how the walls slide."""
    strips, on_edges = analysis.strips, analysis.walls.on_edges
    forces = np.zeros((len(strips.nodes), 2, on_edges.shape[1]))
    np.add.at(forces, strips.ends, (strips.directions[:, :, None] * on_edges[:, None])[:, None])
    return forces


def _deflections(strips: Strips) -> np.ndarray:
    """The (nodes, 2, probes) unit forces normal to the sheet, at nodes that deflect with no wall sliding."""
    count = len(strips.nodes)
    # The two strips at each node; at a free edge, the same one twice.
    some, other = np.full(count, len(strips.ends)), np.zeros(count, int)
    owners = np.repeat(np.arange(len(strips.ends)), 2)
    np.minimum.at(some, strips.ends.ravel(), owners)
    np.maximum.at(other, strips.ends.ravel(), owners)
    first, second = strips.directions[some], strips.directions[other]
    cosines = (first * second).sum(axis=1)
    wide = strips.widths > _WIDE * strips.thickness
    in_flat = strips.flat[some] & strips.flat[other] & (np.abs(cosines) > 1 - 1e-6)
    in_curve = wide[some] & wide[other] & ~strips.flat[some] & ~strips.flat[other]
    measured = in_flat | (in_curve & (np.abs(cosines) > math.cos(_GENTLE)))
    measured &= np.bincount(strips.ends.ravel()) <= 2
    measured[strips.ties.ravel()] = False
    nodes = np.flatnonzero(measured)
    tangents = (first + np.sign(cosines)[:, None] * second)[nodes]
    forces = np.zeros((count, 2, len(nodes)))
    forces[nodes, :, np.arange(len(nodes))] = tangents[:, ::-1] * [-0.5, 0.5]
    return forces
