"""Where to look for a long member's local, distortional and global modes.

Hundreds of modes of one kind may lie below the first of another. So the finite strips of the mesh's own end
section give each kind's shape and half-wavelength, and the shell's modes are sought near those.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import ArpackError

from analytic.member import Member
from fem.strips.model import Strips
from fem.strips.naming import name_modes
from fem.strips.waves import Analysis
from meshes import Mesh

# Half-waves more and fewer than fit the length: two or so, but under a third of them. Further off, the
# signature curve has left the mode's own dip, and is that of another kind.
_NEIGHBOURS, _NEAR = 2.5, 0.3
_FITS = 0.75  # of a half-wave: so much counts as a whole one


@dataclass(frozen=True, eq=False)
class Waves:
    """Trial shapes for one `kind` of mode, in one body of a mesh.

    Each of the `patterns` (k, nodes, 2) varies along the member as a sine. The mode is mostly made of those
    with one of the `counts` of half-waves. The finite strips give it a `load` and a `half_wavelength`.
    """

    kind: str
    patterns: np.ndarray
    counts: range
    load: float = math.inf
    half_wavelength: float = math.inf

    def extruded(self, mesh: Mesh) -> np.ndarray | None:
        """The strips' own mode (nodes, 3), with a crest at mid-length. None on too short a member."""
        fit = mesh.length / self.half_wavelength
        if fit < _FITS:
            return None
        sine = np.sin(np.pi * (2 * math.floor(fit / 2) + 1) * mesh.nodes[:, 2:] / mesh.length)
        shape = np.pad(sine * self.patterns[0], ((0, 0), (0, 1)))
        return np.asarray(shape / np.linalg.norm(shape, axis=1).max())

    def shapes(self, mesh: Mesh, *, symmetric: bool, spare: int = 0) -> np.ndarray:
        """(trials, nodes, 2), with `spare` counts on each side. Odd ones are `symmetric` about mid-length."""
        counts = np.arange(max(self.counts.start - spare, 1), self.counts.stop + spare)
        if symmetric:  # an even count gives way to its neighbours
            counts = np.union1d(counts | 1, (counts - 1) | 1)
        sines = np.sin(np.pi * np.outer(counts, mesh.nodes[:, 2]) / mesh.length)
        return np.asarray((sines[:, None, :, None] * self.patterns).reshape(-1, len(mesh.nodes), 2))


def section_waves(member: Member, mesh: Mesh, eccentricity: np.ndarray, bays: int = 1) -> tuple[Waves, ...]:
    """Those of each body, under a force that is `eccentricity` (x, y) from its centroid."""
    found = []
    for body in np.unique(mesh.node_body).tolist():
        inside = mesh.node_body == body
        x, y = (mesh.nodes[:, :2] - mesh.nodes[inside, :2].mean(axis=0)).T
        rigid = np.array([[x * 0 + 1, x * 0], [x * 0, x * 0 + 1], [-y, x] / np.hypot(x, y).max()]).mT
        found.append(Waves("global", rigid * inside[:, None], range(1, bays + 3)))
        try:
            strips = _strips(member, mesh, inside, eccentricity)
            named = name_modes(Analysis(strips))
        except (ValueError, ArithmeticError, ArpackError):
            continue  # the lowest modes then serve, and the imperfection's notes say which kinds it lacks
        for kind, buckle in (("local", named.local), ("distortional", named.distortional)):
            if buckle:
                pattern = _spread(strips, buckle.shape, mesh) * inside[:, None]
                fit = mesh.length / buckle.half_wavelength
                reach = min(max(_NEAR * fit, _FITS), _NEIGHBOURS)
                first = max(math.ceil(fit - reach), 1)
                counts = range(first, max(math.floor(fit + reach), first) + 1)
                load = buckle.factor * float(strips.widths * strips.thickness @ strips.stress.mean(axis=1))
                found.append(Waves(kind, pattern[None], counts, load, buckle.half_wavelength))
    return tuple(found)


def _strips(member: Member, mesh: Mesh, inside: np.ndarray, eccentricity: np.ndarray) -> Strips:
    """A strip for each element across the end of a body, with its seams as continuous lines."""
    cut = mesh.cut(0.0)
    own = inside[cut.nodes[:, 0]]
    nodes, ends = np.unique(cut.nodes[own], return_inverse=True)
    quads, areas, points = cut.quads[own], cut.areas[own], cut.points[own]
    E, nu = np.array([(steel.E, steel.nu) for steel in member.steels])[mesh.part[quads]].T
    middles = points.mean(axis=1)
    gyration = np.cov(middles.T, aweights=areas, bias=True)
    slope = np.linalg.lstsq(gyration, eccentricity)[0]
    stress = E[:, None] * (1 + (points - np.average(middles, axis=0, weights=areas)) @ slope)
    on_line = np.full(len(mesh.nodes), -1)
    on_line[mesh.node_line[nodes]] = np.arange(len(nodes))
    ties = np.unique(on_line[mesh.node_line[mesh.welds]], axis=0)
    flat = mesh.name[quads] != "corner"
    return Strips(
        mesh.nodes[nodes, :2], ends, cut.thickness[own], E, nu, stress, flat, ties[(ties >= 0).all(axis=1)]
    )


def _spread(strips: Strips, shape: np.ndarray, mesh: Mesh) -> np.ndarray:
    """The strips' `shape` at every node of the mesh, from the nearest point of the section."""
    _, first, line = np.unique(mesh.node_line, return_index=True, return_inverse=True)
    offsets = mesh.nodes[first, None, :2] - strips.nodes[strips.ends[:, 0]]
    along = np.clip((offsets * strips.spans).sum(axis=2) / strips.widths**2, 0, 1)
    nearest = np.linalg.norm(offsets - along[..., None] * strips.spans, axis=2).argmin(axis=1)
    share, ends = along[np.arange(len(first)), nearest, None], shape[strips.ends[nearest]]
    return np.asarray(((1 - share) * ends[:, 0] + share * ends[:, 1])[line])
