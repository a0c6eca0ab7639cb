"""The rig as solids to draw, worked out from what the model holds, ties and touches.

A bearing plate's length, and the place of every pin, bolt and fastener, are the model's. Other sizes are only
for the eye: the model's plates are rigid and wide, and have no thickness.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.spatial.transform import Rotation

from fem.strips.model import groups
from studies.core.results import RigLayout


@dataclass(frozen=True)
class Style:
    title: str
    colour: str
    opacity: float = 1.0


# No blue, yellow or red, which the member's own colours use. Each kind also has a form of its own.
STYLES = {
    "plate": Style("Plate", "#66737f", 0.5),
    "rigid": Style("Rigid section", "#8f7fc0", 0.45),
    "pin": Style("Pin", "#30363c"),
    "support": Style("Support", "#8a6a45"),
    "motion": Style("Imposed motion", "#007a55"),
    "brace": Style("Brace or tie", "#cc5fa0"),
    "bolt": Style("Bolt", "#6a3fb5"),
    "weld": Style("Spot weld", "#00a5a0"),
    "screw": Style("Screw", "#00a5a0"),
    "hole": Style("Hole", "#5fae1e"),
}
# In sizes of the section.
_SLAB, _MARGIN, _PIN, _CONE, _ARROW, _SPOT, _RIM = 0.08, 0.1, 0.045, 0.16, 0.5, 0.035, 0.012
_BRACE_GAP = 0.6  # a continuous brace is drawn at intervals
_AXES = np.eye(3)


@dataclass(frozen=True)
class _Body:
    """Points that move as one: with `nodes` that are tied to them or, if they have a `normal`, that touch."""

    points: slice
    nodes: np.ndarray
    normal: np.ndarray | None
    rocks: bool


@dataclass(frozen=True)
class RigDrawing:
    """`quads` (q, 4) on `points` (p, 3), each quad of the kind `kinds` (q,), an index into `STYLES`."""

    points: np.ndarray
    quads: np.ndarray
    kinds: np.ndarray
    _nodes: np.ndarray
    _follows: np.ndarray  # the node with which each point moves, unless it is in one of the bodies
    _bodies: tuple[_Body, ...]

    @property
    def styles(self) -> dict[int, Style]:
        """Those of the kinds that this rig has."""
        return {kind: style for kind, style in enumerate(STYLES.values()) if kind in self.kinds}

    def displacement(self, moved: np.ndarray) -> np.ndarray:
        """That of the points, when the member's nodes have `moved`."""
        found = moved[self._follows].astype(float)
        for body in self._bodies:
            points, before, shift = self.points[body.points], self._nodes[body.nodes], moved[body.nodes]
            if body.normal is None:
                found[body.points] = _carried(points, before, shift)
            else:
                found[body.points] = _rested(points, before, shift, body.normal, body.rocks)
        return found


def draw_rig(nodes: np.ndarray, quads: np.ndarray, rig: RigLayout) -> RigDrawing | None:
    """None if there is nothing to draw."""
    sketch = _Sketch(nodes, quads, rig)
    sketch.carriers()
    sketch.clamps()
    sketch.braces()
    sketch.fasteners()
    sketch.holes()
    return sketch.finished() if sketch.points else None


@dataclass
class _Sketch:
    """The solids so far."""

    nodes: np.ndarray
    mesh_quads: np.ndarray
    rig: RigLayout
    points: list[np.ndarray] = field(default_factory=list)
    quads: list[np.ndarray] = field(default_factory=list)
    kinds: list[np.ndarray] = field(default_factory=list)
    follows: list[np.ndarray] = field(default_factory=list)
    bodies: list[_Body] = field(default_factory=list)
    count: int = 0

    def __post_init__(self) -> None:
        self.low, self.high = self.nodes.min(axis=0), self.nodes.max(axis=0)
        # A deck is wide and shallow, and fittings that went by its width would hide it.
        narrow, wide = np.sort((self.high - self.low)[:2])
        self.size = float(min(wide, max(2.5 * narrow, wide / 4)))
        self.sides = np.stack([self.mesh_quads, np.roll(self.mesh_quads, -1, axis=1)], axis=2).reshape(-1, 2)

    def finished(self) -> RigDrawing:
        points, quads, kinds, follows = map(
            np.concatenate, (self.points, self.quads, self.kinds, self.follows)
        )
        return RigDrawing(points, quads, kinds, self.nodes, follows, tuple(self.bodies))

    def carriers(self) -> None:
        """Each plate and rigid section, with its bolts, its pins and what moves it."""
        rig, n = self.rig, len(self.nodes)
        for number, (pivot, normal) in enumerate(zip(rig.carriers, rig.normals, strict=True), n):
            tied, touching = (each[each[:, 0] == number, 1] for each in (rig.ties, rig.contacts))
            tied, held, driven = tied[tied < n], rig.held[number], rig.driven[number]
            # A carrier that is tied to this one lies on the axis of its hinge, and takes the load.
            links = rig.ties[(rig.ties >= n).all(axis=1) & (rig.ties == number).any(axis=1)]
            axles, start = list(_AXES[~held[3:]]), self.count
            if len(hinge := np.setdiff1d(links, number)) and not held.any():
                axles, driven = [_unit(rig.carriers[hinge[0] - n] - pivot)], rig.driven[hinge[0]]
            if len(touching):
                box = self._plate(touching, normal)
                self._bolts(tied, normal)
                behind = max((pivot - box.mean(axis=0)) @ -normal, (_SLAB / 2 + _PIN) * self.size)
                self._mount(box, box.mean(axis=0) - behind * normal, axles, driven, -normal)
                self.bodies.append(_Body(slice(start, self.count), touching, normal, bool(axles)))
            elif len(tied):
                is_brace = held.all() and not driven.any()
                box = self._section(tied, "brace" if is_brace else "rigid")
                self._mount(box, pivot, axles, driven, -_AXES[1])
                self.bodies.append(_Body(slice(start, self.count), tied, None, True))

    def clamps(self) -> None:
        """Rows of nodes that are held in every way are clamped to a platen."""
        clamped = np.setdiff1d(
            np.flatnonzero(self.rig.held[: len(self.nodes)].all(axis=1)), self.rig.contacts
        )
        levels = np.round(self.nodes[clamped, 2] / self.size, 6)
        for row in (clamped[levels == level] for level in np.unique(levels)):
            start, box = self.count, self._section(row, "plate")
            self._mount(box, box.mean(axis=0), [], self.rig.driven[row[0]], -_AXES[1])
            self.bodies.append(_Body(slice(start, self.count), row, None, True))

    def braces(self) -> None:
        """A cone points at each node that is held in some direction, from outside."""
        held = self.rig.held[: len(self.nodes)]
        for axis, way in enumerate(_AXES):
            left = np.flatnonzero(held[:, axis] & ~held.all(axis=1))
            while len(left):
                tip = self.nodes[left[0]]
                out = way if tip @ way > (self.low + self.high) @ way / 2 else -way
                self._turned("brace", tip, out, [(0, 0), (_CONE, _CONE / 3)], left[0])
                offsets = np.abs(self.nodes[left] - tip) / self.size
                left = left[(offsets > (_CONE, _CONE, _BRACE_GAP)).any(axis=1)]

    def fasteners(self) -> None:
        for (first, second), screwed in zip(self.rig.fasteners, self.rig.screwed, strict=True):
            link = self.nodes[second] - self.nodes[first]
            reach = np.linalg.norm(link) / self.size + _SPOT / 2
            outline = [(-reach, _SPOT), (reach, _SPOT)]
            if screwed:
                outline = [
                    *outline[:1],
                    (0, _SPOT),
                    (0, _SPOT / 2),
                    (reach + _SPOT, _SPOT / 2),
                    (reach + 3 * _SPOT, 0),
                ]
            middle = self.nodes[first] + link / 2
            self._turned("screw" if screwed else "weld", middle, _unit(link), outline, first, facets=6)

    def holes(self) -> None:
        """A rim round each loop of free edges that reaches neither end."""
        codes, uses = np.unique(np.sort(self.sides) @ [len(self.nodes), 1], return_counts=True)
        edges = np.column_stack(np.divmod(codes[uses == 1], len(self.nodes)))
        loop = groups(edges, len(self.nodes))
        at_an_end = np.isclose(self.nodes[:, 2, None], [self.low[2], self.high[2]]).any(axis=1)
        for first, second in edges[~np.isin(loop[edges[:, 0]], loop[at_an_end])]:
            link = self.nodes[second] - self.nodes[first]
            outline = [(0, _RIM), (np.linalg.norm(link) / self.size, _RIM)]
            self._turned("hole", self.nodes[first], _unit(link), outline, first, facets=4)
            self.follows[-1][len(self.follows[-1]) // 2 :] = second

    def _plate(self, touching: np.ndarray, normal: np.ndarray) -> np.ndarray:
        """A slab on the face of the sheet, as long as the nodes that may touch it. Returns its corners."""
        box, axis = self._around(touching), int(np.abs(normal).argmax())
        face = (self.nodes[touching] @ normal - self.rig.thickness[touching] / 2 * (axis < 2)).min()
        box[:, axis] = np.sort(normal[axis] * np.array([face, face - _SLAB * self.size]))
        self._box("plate", box)
        return box

    def _section(self, tied: np.ndarray, kind: str) -> np.ndarray:
        """A slab across the member, which at an end lies beyond it. Returns its two corners."""
        box, slab = self._around(tied), _SLAB * self.size
        if np.ptp(box[:, 2]) < slab / 4:
            ends = np.isclose(box[0, 2], [self.low[2], self.high[2]])
            box[:, 2] += slab * ends * [-1, 1] if ends.any() else [-slab / 8, slab / 8]
        self._box(kind, box)
        return box

    def _around(self, nodes: np.ndarray) -> np.ndarray:
        """The corners of a box round some nodes, a little wider than they are across the member."""
        margin = _MARGIN * self.size * np.array([1, 1, 0])
        return np.array([self.nodes[nodes].min(axis=0) - margin, self.nodes[nodes].max(axis=0) + margin])

    def _bolts(self, tied: np.ndarray, normal: np.ndarray) -> None:
        """One through the plate for each patch of nodes that is tied to it, with a head of that size."""
        patch = groups(self.sides[np.isin(self.sides, tied).all(axis=1)], len(self.nodes))[tied]
        for under in (tied[patch == label] for label in np.unique(patch)):
            head = max(np.ptp(self.nodes[under], axis=0).max() / self.size / 2, _SPOT)
            face, back = self.rig.thickness[under].max() / self.size / 2, -1.5 * _SLAB
            outline = [(back - _SPOT, head), (back + _SPOT, head), (back + _SPOT, head / 2), (0, head / 2)]
            outline += [(0, head), (face + _SPOT, head)]
            self._turned("bolt", self.nodes[under].mean(axis=0), normal, outline, facets=6)

    def _mount(
        self,
        box: np.ndarray,
        pivot: np.ndarray,
        axles: list[np.ndarray],
        driven: np.ndarray,
        under: np.ndarray,
    ) -> None:
        """The pins of a slab, and the arrow that moves it or the support that lies `under` it."""
        half, nearest = (box[1] - box[0]) / 2, np.clip(pivot, *box)
        if (link := np.linalg.norm(pivot - nearest) / self.size) > 1.5 * _PIN:
            self._turned("pin", nearest, _unit(pivot - nearest), [(0, _PIN / 2), (link, _PIN / 2)])
        for axle in axles:
            reach = half @ np.abs(axle) / self.size + _MARGIN
            self._turned("pin", pivot, axle, [(-reach, _PIN), (reach, _PIN)])

        def outside(way: np.ndarray) -> np.ndarray:
            beyond = max((box.mean(axis=0) - pivot) @ way + half @ np.abs(way), _PIN * self.size)
            return np.asarray(pivot + beyond * way)

        arrow = [(0, 0), (_CONE, _CONE / 2.5), (_CONE, _CONE / 7), (_ARROW, _CONE / 7)]
        if driven[:3].any():
            self._turned("motion", outside(back := -_unit(driven[:3])), back, arrow)
        elif driven[3:].any():  # a rotation is drawn as a couple, at the top and the bottom
            out = _AXES[2] * np.sign(pivot[2] - self.high[2] / 2)
            for arm in (half[1] * _AXES[1] * side for side in (0.8, -0.8)):
                pushes = np.cross(driven[3:], arm) @ out < 0
                tip = outside(out) + arm + (0 if pushes else _ARROW * self.size) * out
                self._turned("motion", tip, out if pushes else -out, arrow)
        elif axles:
            self._turned("support", outside(under), under, [(0, 0), (1.5 * _CONE, _CONE)], facets=4)

    def _box(self, kind: str, corners: np.ndarray) -> None:
        points = np.stack(np.meshgrid(*corners.T, indexing="ij"), axis=-1).reshape(-1, 3)
        faces = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
        self._add(kind, points, np.array(faces), 0)

    def _turned(
        self,
        kind: str,
        origin: np.ndarray,
        axis: np.ndarray,
        outline: list[tuple[float, float]],
        node: int = 0,
        facets: int = 12,
    ) -> None:
        """A closed solid of revolution. Its `outline` is places on the axis and radii, in section sizes."""
        along, radii = (
            self.size * np.array([(outline[0][0], 0), *outline, (outline[-1][0], 0)]).T[..., None, None]
        )
        first = _unit(np.cross(axis, _AXES[np.abs(axis).argmin()]))
        angles = (np.arange(facets)[:, None] + 0.5) * 2 * np.pi / facets
        points = (
            origin + along * axis + radii * (np.cos(angles) * first + np.sin(angles) * np.cross(axis, first))
        )
        grid = np.arange(points.size // 3).reshape(-1, facets)
        turned = np.roll(grid, -1, axis=1)
        quads = np.stack([grid[:-1], turned[:-1], turned[1:], grid[1:]], axis=-1)
        self._add(
            kind, points.reshape(-1, 3), quads[(radii[1:] + radii[:-1]).ravel() > 0].reshape(-1, 4), node
        )

    def _add(self, kind: str, points: np.ndarray, quads: np.ndarray, node: int) -> None:
        self.points.append(points)
        self.quads.append(quads + self.count)
        self.kinds.append(np.full(len(quads), list(STYLES).index(kind)))
        self.follows.append(np.full(len(points), node))
        self.count += len(points)


def _carried(points: np.ndarray, nodes: np.ndarray, moved: np.ndarray) -> np.ndarray:
    """The displacement of `points` in the rigid motion that best fits that of some `nodes` (Kabsch)."""
    centre, shift = nodes.mean(axis=0), moved.mean(axis=0)
    left, _, right = np.linalg.svd((nodes - centre).T @ (nodes - centre + moved - shift))
    left[:, 2] *= np.sign(np.linalg.det(left @ right))
    return np.asarray((points - centre) @ left @ right + centre + shift - points)


def _rested(
    points: np.ndarray, nodes: np.ndarray, moved: np.ndarray, normal: np.ndarray, rocks: bool
) -> np.ndarray:
    """The displacement of a plate that rests on some `nodes`. One that `rocks` tilts to sink furthest."""
    centre, tilts = nodes.mean(axis=0), np.linspace(-0.5, 0.5, 201) if rocks else np.zeros(1)
    centre += ((nodes - centre) @ normal).min() * normal
    normals = Rotation.from_rotvec(tilts[:, None] * _AXES[0]).apply(normal)
    along = _AXES[2] * moved[:, 2].mean() * (normal[2] == 0)
    advances = ((nodes + moved - centre - along) @ normals.T).min(axis=0) / (normals @ normal)
    best = advances.argmax()
    turned = Rotation.from_rotvec(tilts[best] * _AXES[0]).apply(points - centre)
    return np.asarray(turned + centre + along + advances[best] * normal - points)


def _unit(vector: np.ndarray) -> np.ndarray:
    return np.asarray(vector / np.linalg.norm(vector))
