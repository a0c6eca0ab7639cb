"""The local, distortional and global shares of a shell's modes, by the method of the finite strips.

The mesh's fullest cut is the section of the strips. The modes are read on each of its lines along the member,
and across a hole a spline joins the sheet on either side.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.spatial import KDTree

from analytic.sections.parts import Flat
from fem.strips.harmonics import shape_energies
from fem.strips.model import Strips, groups
from fem.strips.shares import Shares
from meshes import Mesh
from meshes.mesh import Cut

_STEPS = 1.5  # even steps along the member, for each row of elements: the rows need not be even
_ON_SHEET = 0.05  # thicknesses; a point of the section that is further from a cut lies in a hole
_NU = 0.3  # with one modulus for all parts: steels differ too little in either to move a share


def mode_shares(mesh: Mesh, shapes: Sequence[np.ndarray]) -> list[Shares]:
    """The shares of each of some `shapes` (nodes, 3). Pass them together: four cost little more than one."""
    if not len(shapes):
        return []
    areas = mesh.cut_sums(np.ones(len(mesh.quads)))
    whole = mesh.cut_positions[areas > (1 - 1e-6) * areas.max()]
    cut = mesh.cut(_plainest(mesh, whole))
    _, first, ends = np.unique(np.sort(cut.sides.reshape(-1, 2)), True, True, axis=0)
    points, ends = cut.points.reshape(-1, 2)[first], ends.reshape(-1, 2)
    moved = _along_lines(mesh, cut, first, np.stack(shapes, axis=1)[..., :2])
    energies = sum(
        shape_energies(strips, mesh.length, moved[:, :, nodes])
        for nodes, strips in _bodies(mesh, cut, points, ends)
    )
    return [Shares.of(each) for each in np.asarray(energies)]


def _plainest(mesh: Mesh, positions: np.ndarray) -> float:
    """Where a cut crosses the fewest elements, and so none of the fine ones round a hole if it can."""
    z = mesh.nodes[mesh.quads, 2]
    begun, ended = (np.searchsorted(np.sort(each), positions) for each in (z.min(axis=1), z.max(axis=1)))
    return float(positions[(begun - ended).argmin()])


def _bodies(
    mesh: Mesh, cut: Cut, points: np.ndarray, ends: np.ndarray
) -> Iterator[tuple[np.ndarray, Strips]]:
    """Each group of sheets that are fastened together, as strips, with the numbers of its `points`."""
    ties = np.unique(KDTree(points).query(mesh.nodes[mesh.welds, :2])[1].reshape(-1, 2), axis=0)
    flat = mesh.per_segment([isinstance(s.shape, Flat) and s.role != "corner" for s in mesh.segments])
    body = groups(np.vstack([ends, ties]), len(points))
    for label in np.unique(body):
        inside = body == label
        number, kept = np.cumsum(inside) - 1, inside[ends[:, 0]]
        ones = np.ones(kept.sum())
        strips = Strips(
            points[inside],
            number[ends[kept]],
            cut.thickness[kept],
            E=ones,
            nu=_NU * ones,
            stress=np.ones((len(ones), 2)),
            flat=flat[cut.quads[kept]],
            ties=number[ties[inside[ties[:, 0]]]],
        )
        yield np.flatnonzero(inside), strips


def _along_lines(mesh: Mesh, section: Cut, chosen: np.ndarray, values: np.ndarray) -> np.ndarray:
    """`values` (nodes, k, 2) at even steps along the lines through the `chosen` ends of a `section`'s lines.

    Returns (k, steps, lines, 2).
    """
    points, z = section.points.reshape(-1, 2)[chosen], mesh.stations
    tolerance = 1e-6 * mesh.thickness.min()
    places = np.column_stack([np.tile(points, (len(z), 1)), np.repeat(z, len(points))])
    gaps, nearest = KDTree(mesh.nodes).query(places, distance_upper_bound=tolerance)
    known = (gaps < tolerance).reshape(len(z), -1)
    samples = values[np.minimum(nearest, len(values) - 1)].reshape(*known.shape, *values.shape[1:])
    for row in np.flatnonzero(~known.all(axis=1)):
        lacking = ~known[row]
        samples[row, lacking], known[row, lacking] = _on_cut(mesh.cut(z[row]), points[lacking], values)

    steps = np.linspace(0, mesh.length, max(round(_STEPS * len(z)), 8))
    even = np.empty((len(steps), *samples.shape[1:]))
    patterns, pattern = np.unique(known, return_inverse=True, axis=1)
    for number, rows in enumerate(patterns.T):
        lines = pattern.ravel() == number
        even[:, lines] = CubicSpline(z[rows], samples[rows][:, lines])(np.clip(steps, *z[rows][[0, -1]]))
    return even.transpose(2, 0, 1, 3)


def _on_cut(cut: Cut, points: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The `values` at the places on a cut that are nearest to some `points`, and whether those are on it."""
    start, span = cut.points[:, 0], cut.points[:, 1] - cut.points[:, 0]
    offsets = points[:, None] - start
    along = np.clip((offsets * span).sum(axis=2) / np.maximum(cut.widths**2, np.finfo(float).tiny), 0, 1)
    distances = np.linalg.norm(offsets - along[..., None] * span, axis=2)
    line = distances.argmin(axis=1)
    share, ends = along[np.arange(len(points)), line, None, None], cut.interpolate(values)[line]
    return (1 - share) * ends[:, 0] + share * ends[:, 1], distances.min(axis=1) < _ON_SHEET * cut.thickness[
        line
    ]
