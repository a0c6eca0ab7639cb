"""Holes in a member's webs. Round each, a graded patch of quads replaces a rectangle of the extrusion.

A patch is an O-grid: from each node on the rectangle, a ray runs to the nearest point of the hole's edge.
The normals of a convex hole never cross, so every quad is convex, and the patch has each mirror plane that
its rectangle has. Within a web, u runs across it from the hole's centre. Lengths are in mm.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from analytic.sections.geometry import Flat, Section
from analytic.sections.wireframe import Gaps
from meshes.density import Density
from meshes.errors import MeshError
from meshes.extrusion import ShellMesh
from meshes.gmsh_calls import Fan, mesh_fans
from meshes.levels import Zone
from meshes.member import check_size, density_named, mesh_member
from meshes.mesh import Facing, Mesh

_MARGIN = 0.4  # radii, from a hole's edge to its rectangle: the elements at its corners are then near square
_LONGEST = 1.5  # element widths: the longest rows beside a hole. docs/verification.md compares the fine mesh
_CRAMPED = 4  # over `across_narrow`: the widest element, in that room. It spans about 45 degrees when coarse
_FEWEST_LAYERS = 2
_FEWEST_QUADS = 16  # in a patch
_SLACK = 1e-6  # of a length, so that rounding does not choose differently on the two sides of a mirror


@dataclass(frozen=True)
class Holes:
    """Round-ended holes, `length` long overall, that take out `gaps` at each of the rising z `centres`."""

    gaps: Gaps
    length: float
    centres: Sequence[float]

    @property
    def radius(self) -> float:
        return max((end - start) * flat.length for flat, (start, end) in self.gaps.items()) / 2

    @property
    def straight(self) -> float:
        """From a hole's centre to that of either round end."""
        return max(self.length / 2 - self.radius, 0.0)

    def nearest_on_edge(self, points: np.ndarray) -> np.ndarray:
        """For (k, 2) points outside a hole, as u and z from its centre."""
        spine = np.clip(points, [0, -self.straight], [0, self.straight])
        outwards = points - spine
        return np.asarray(spine + self.radius * outwards / np.linalg.norm(outwards, axis=1, keepdims=True))


@dataclass(frozen=True, eq=False)
class _Patch:
    """The `quads` of the extrusion that one hole's `fan` replaces, and the `border` of nodes round them.

    The web is the mesh's `segment`. Its ring `points` (r, 2) are at `u` (r,), and the hole's centre at `z`.
    """

    segment: int
    points: np.ndarray
    u: np.ndarray
    z: float
    quads: np.ndarray
    border: np.ndarray
    fan: Fan

    def placed(self, flat: np.ndarray) -> np.ndarray:
        """Points (k, 3) of the member, from their (k, 2) u and z about the hole's centre."""
        x, y = (np.interp(flat[:, 0], self.u, each) for each in self.points.T)
        return np.column_stack([x, y, self.z + flat[:, 1]])


def mesh_with_holes(
    section: Section,
    length: float,
    holes: Holes,
    density: str | Density = "normal",
    *,
    stations: Sequence[float] = (),
    zones: Sequence[Zone] = (),
    **options: Any,
) -> Mesh:
    """As `mesh_member`, with `holes`. A weld that falls in a hole is left out.

    >>> from analytic.holes import WebHoles
    >>> from analytic.sections.shapes import channel
    >>> section = channel(100, 50, thickness=2, radius=3)
    >>> mesh = mesh_with_holes(section, 200, Holes(WebHoles(40).gaps(section), 60, [100]))
    >>> round(float(mesh.cut(0).areas.sum() - mesh.cut(100).areas.sum()))  # mm^2
    80
    """
    check_size(_FEWEST_QUADS * len(holes.gaps) * len(holes.centres))
    density, size = _fine_enough(section, length, holes, density_named(density))
    margin = max(size, _MARGIN * holes.radius, size * density.across_narrow / 2 - holes.radius)
    zones = [*zones, *_zones(holes, margin, _LONGEST * size, length)]
    stations = [*stations, *_stations(holes, margin, size, [0, length, *stations])]
    plain = mesh_member(section, length, density, stations=stations, zones=zones, **options)
    patches = [patch for flat in holes.gaps for patch in _patches(plain, holes, flat, margin)]
    check_size(len(plain.quads) + sum(len(p.border) * p.fan.layers - len(p.quads) for p in patches))
    return _patched(plain, holes, patches)


def _fine_enough(section: Section, length: float, holes: Holes, density: Density) -> tuple[Density, float]:
    """The density, and the elements' width in a web. That width sets how many there are round a hole.

    So even a stocky web takes its full number. Where an end or the next hole cramps a patch, the width must
    also be less than the room beyond a round end's centre, or one element would span a quarter of the edge.
    """
    ends = np.diff([-holes.centres[0], *holes.centres, 2 * length - holes.centres[-1]]) / 2
    cramped = _CRAMPED * (ends.min() - holes.straight) / density.across_narrow
    size = min(cramped, *(flat.length / density.across_narrow for flat in holes.gaps))
    t = max(part.thickness for part in section.parts)
    density = replace(density, stockiest=min(density.stockiest, size / t))
    if (excess := density.size(section) / cramped) > 1:
        density = replace(density, across_widest=math.ceil(excess * density.across_widest))
    return density, min(density.size(section), size)


def _zones(holes: Holes, margin: float, size: float, length: float) -> list[Zone]:
    reach = holes.length / 2 + margin
    zones: list[Zone] = []
    for z in holes.centres:
        start = zones.pop().start if zones and zones[-1].end > z - reach else max(z - reach, 0)
        zones.append(Zone(start, min(z + reach, length), size))
    return zones


def _stations(holes: Holes, margin: float, size: float, taken: Sequence[float]) -> list[float]:
    """Rows through each net section and between close holes, unless the rig has one of its own near by."""
    wanted = [(z, size / 3) for z in holes.centres]
    for before, after in pairwise(holes.centres):
        if (clear := after - before - holes.length) < 2 * (margin + 2 * size):
            wanted.append(((before + after) / 2, min(size / 3, clear / 4)))
    return [z for z, near in wanted if np.abs(np.subtract(taken, z)).min() > near]


def _patches(plain: ShellMesh, holes: Holes, flat: Flat, margin: float) -> list[_Patch]:
    """Those of one web. Each leaves about half of the strips beside its hole as they were."""
    ring, levels, radius = plain.ring, plain.levels, holes.radius
    segment = next(index for index, each in enumerate(ring.segments) if each.shape == flat)
    edges = np.flatnonzero(ring.segment == segment)
    line = np.append(ring.edges[edges, 0], ring.edges[edges[-1], 1])
    centre = flat.point(sum(holes.gaps[flat]) / 2)
    u = (ring.points[line] - centre) @ np.subtract(flat.end, flat.start) / flat.length
    if min(-u[0], u[-1]) <= radius:
        raise MeshError(f"a hole {2 * radius:.5g} mm deep leaves none of the web's flat beside it")
    left, right = _enclosing(u, radius + min(margin, (min(-u[0], u[-1]) - radius) / 2))
    reach = holes.length / 2 + max(min(-u[left], u[right]) - radius, margin / 2)
    between = [np.abs(levels - (one + other) / 2).argmin() for one, other in pairwise(holes.centres)]
    patches = []
    for z, (least, most) in zip(holes.centres, pairwise([0, *between, len(levels) - 1]), strict=True):
        room = levels[least : most + 1] - z
        first, last = (least + each for each in _enclosing(room, reach))
        if min(z - levels[first], levels[last] - z) <= holes.length / 2:
            raise MeshError(f"the hole at z = {z:.5g} mm meets another, or an end of the member")
        across, along = _round_rectangle(left, right, first, last)
        outer = np.column_stack([u[across], levels[along] - z])
        quads = np.add.outer(len(ring.edges) * np.arange(first, last), edges[left:right]).ravel()
        border = along * len(ring.points) + line[across]
        patches.append(_Patch(segment, ring.points[line], u, z, quads, border, _fan(holes, outer)))
    return patches


def _enclosing(places: np.ndarray, reach: float) -> tuple[int, int]:
    """Of rising `places`, the two nearest that are `reach` or more from zero; or else the outermost."""
    first = np.searchsorted(places, -reach * (1 - _SLACK)) - 1
    last = np.searchsorted(places, reach * (1 - _SLACK))
    return max(int(first), 0), min(int(last), len(places) - 1)


def _round_rectangle(left: int, right: int, first: int, last: int) -> np.ndarray:
    """The (2, k) columns and rows of a grid, anticlockwise round a rectangle of it."""
    return np.transpose(
        [(column, first) for column in range(left, right)]
        + [(right, row) for row in range(first, last)]
        + [(column, last) for column in range(right, left, -1)]
        + [(left, row) for row in range(last, first, -1)]
    )


def _fan(holes: Holes, outer: np.ndarray) -> Fan:
    """The layers grow with their distance from a round end's centre, which keeps elements square."""
    inner = holes.nearest_on_edge(outer)
    at_ends = np.abs(outer[:, 1]) > holes.straight + _SLACK * holes.radius
    widening = math.log1p(np.linalg.norm(outer - inner, axis=1)[at_ends].mean() / holes.radius)
    layers = max(math.ceil(widening * at_ends.sum() / (2 * math.pi) - _SLACK), _FEWEST_LAYERS)
    return Fan(inner, outer, layers, math.exp(widening / layers))


def _patched(plain: ShellMesh, holes: Holes, patches: Sequence[_Patch]) -> Mesh:
    nodes, quads, segment, count = [plain.nodes], [plain.quads], [plain.segment], len(plain.nodes)
    for patch, (points, own) in zip(patches, mesh_fans([patch.fan for patch in patches]), strict=True):
        added = points[len(patch.border) :]
        nodes.append(patch.placed(added))
        quads.append(np.append(patch.border, count + np.arange(len(added)))[own])
        segment.append(np.full(len(own), patch.segment))
        count += len(added)
    replaced = np.concatenate([patch.quads for patch in patches])
    kept_quads, kept_segment = (np.delete(np.concatenate(each), replaced, 0) for each in (quads, segment))
    mesh = Mesh(
        np.vstack(nodes), kept_quads, kept_segment, plain.segments, plain.folds, plain.welds, plain.facing
    )
    mesh = replace(mesh, welds=_welds(plain, mesh, holes), facing=_facing(plain, mesh))
    return mesh.subset(np.arange(len(mesh.quads)))  # without the nodes that the patches took the place of


def _welds(plain: ShellMesh, mesh: Mesh, holes: Holes) -> np.ndarray:
    """A weld within a patch moves to the nearest node. `mesh` still has all the nodes of the `plain` one."""
    used, welds = mesh.node_areas > 0, []
    for pair in plain.welds:
        if not used[pair].all():
            if any(_in_hole(holes, plain.nodes[node]) for node in pair[~used[pair]]):
                continue
            first = _nearest(mesh, _segment_at(plain, pair[0]), plain.nodes[pair[:1]])
            pair = np.append(first, _nearest(mesh, _segment_at(plain, pair[1]), mesh.nodes[first]))
        welds.append(pair)
    if len(plain.welds) and not welds:
        raise MeshError("every fastener between the webs falls in a hole")
    return np.unique(np.array(welds, int).reshape(-1, 2), axis=0)


def _in_hole(holes: Holes, point: np.ndarray) -> bool:
    across = min(math.dist(flat.point(sum(gap) / 2), point[:2]) for flat, gap in holes.gaps.items())
    along = np.abs(np.subtract(holes.centres, point[2])).min() - holes.straight
    return math.hypot(across, max(along, 0)) < holes.radius


def _facing(plain: ShellMesh, mesh: Mesh) -> Facing:
    """Where webs lie back to back, each node of the first's patches bears on the second's node opposite."""
    old, areas = plain.facing, mesh.node_areas
    whole = (areas[old.pairs] > 0).all(axis=1)
    first = old.pairs[whole, 0]
    shares = old.areas[whole] * areas[first] / plain.node_areas[first]
    found = [(old.pairs[whole], old.normals[whole], shares, old.curved[whole])]
    lost = np.flatnonzero(~whole)
    webs = np.array([[_segment_at(plain, node) for node in old.pairs[each]] for each in lost]).reshape(-1, 2)
    for own, other in np.unique(webs, axis=0):
        among = lost[(webs == (own, other)).all(axis=1)]
        nodes = mesh.nodes_of(mesh.segment == own)
        nodes = nodes[(nodes >= len(plain.nodes)) | np.isin(nodes, old.pairs[among, 0])]
        normal, opposite = old.normals[among[0]], _nearest(mesh, other, mesh.nodes[nodes])
        askew = np.linalg.norm(np.cross(mesh.nodes[opposite] - mesh.nodes[nodes], normal), axis=1)
        pairs = np.column_stack([nodes, opposite])[askew**2 < areas[opposite]]  # or else it faces a hole
        found.append(
            (pairs, np.tile(normal, (len(pairs), 1)), areas[pairs[:, 0]], np.zeros(len(pairs), bool))
        )
    return Facing(*map(np.concatenate, zip(*found, strict=True)))


def _segment_at(plain: ShellMesh, node: int) -> int:
    """The longest segment that a node of the extrusion is on."""
    ring = plain.ring
    touching = ring.segment[(ring.edges == node % len(ring.points)).any(axis=1)]
    return int(max(touching, key=lambda index: ring.segments[index].shape.length))


def _nearest(mesh: Mesh, segment: int, points: np.ndarray) -> np.ndarray:
    nodes = mesh.nodes_of(mesh.segment == segment)
    return np.asarray(nodes[KDTree(mesh.nodes[nodes]).query(points)[1]])
