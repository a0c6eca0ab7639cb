"""A centre line from the loose lines and arcs of a drawing, in any order and direction. Lengths are in mm.

The strokes are joined where they meet, and followed from each free edge or junction to the next. An arc, or a
run of equal chords on one, becomes a corner with a radius.
"""

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from analytic.sections.drawn import ROUNDING, STRAIGHT, folds
from analytic.sections.geometry import Section
from analytic.sections.parts import GeometryError, Part, Point, require_no_crossing, require_positive

_SNAP, _WIDEST_SNAP = 2e-4, 0.05  # of the drawing's size, and in mm: ends this near each other are joined
_GAP = 0.01  # of the size; ends this near each other were meant to meet
_SLENDER_LOOP = 15  # half the perimeter over the mean width. A tube would have sides of 13 to 1
_CHORD_TURNS = math.radians(0.5), math.radians(46)  # from one chord of a bend to the next
_UNEVEN = 0.2  # in the chords' lengths and turns; a file in inches to three decimals needs most of it
_WIDEST_BEND = math.radians(150)  # a wider arc, such as a hem, is two bends
_ALIKE = 1.03  # radii within this ratio are one radius
_FACES = "draw the centre line of the sheet, not an outline of both its faces"


class Stroke(NamedTuple):
    """A line, or an arc that turns by `turn` radians anticlockwise. Its ends are x + y i."""

    start: complex
    end: complex
    turn: float = 0.0
    thickness: float | None = None

    @property
    def chord(self) -> complex:
        return self.end - self.start

    def backwards(self) -> "Stroke":
        return Stroke(self.end, self.start, -self.turn, self.thickness)


@dataclass(frozen=True)
class Branch:
    """A centre line with sharp corners, and the radius to which each is rounded there, if it is."""

    points: tuple[Point, ...]
    radii: tuple[float | None, ...]
    closed: bool
    thickness: float | None


def trace(strokes: Sequence[Stroke], most_corners: int = 200) -> tuple[Branch, ...]:
    """The branches of the one thin wall that the `strokes` draw. Raises `GeometryError` if they draw none.

    >>> (branch,) = trace([Stroke(4, 40), Stroke(50j, 4j), Stroke(4, 4j, -math.pi / 2)])
    >>> branch.points, branch.radii
    (((0.0, 50.0), (0.0, 0.0), (40.0, 0.0)), (None, 4.0, None))
    """
    size = drawing_size(strokes)
    snap = min(_SNAP * size, _WIDEST_SNAP)
    joined = _joined(strokes, snap)
    if not joined:
        raise GeometryError("the drawing has no line of any length")
    _require_one_piece(joined, size)
    chains = list(_chains(joined))
    if len(chains) == 1:
        _require_no_outline(chains[0], size)
    branches = [_branch(chain, len(chains) == 1, 3 * snap, most_corners) for chain in chains]
    _require_few(sum(len(branch.points) for branch in branches), most_corners)
    return _with_common_radii(branches)


def drawing_size(strokes: Sequence[Stroke]) -> float:
    """The longer side of the box round the strokes' ends."""
    ends = _ends(strokes)
    return float(max(np.ptp(ends.real), np.ptp(ends.imag))) if len(strokes) else 0.0


def traced(
    branches: Sequence[Branch], thickness: float | None = None, radius: float | None = None
) -> Section:
    """The section, of the drawing's own thickness unless one is given.

    `radius` rounds the corners of a drawing that has no bends. One that has any is taken as it is.
    """
    if any(any(branch.radii) for branch in branches):
        radius = None
    if thickness is not None and len({branch.thickness for branch in branches}) > 1:
        raise GeometryError("the drawing's branches differ in thickness; leave this empty", "thickness")
    parts, legs = [], 0
    for branch in branches:
        t = thickness or branch.thickness or 0.0
        require_positive(thickness=t)
        radii = [radius if drawn is None else _inside(drawn, t) for drawn in branch.radii]
        corners = Counter(radii if branch.closed else radii[1:-1])
        rounded = [each for each, _ in corners.most_common() if each is not None]
        count = len(branch.points) - (0 if branch.closed else 1)
        names = tuple(f"flat {legs + index + 1}" for index in range(count))
        own = tuple(radii) if len(corners) > 1 else ()
        parts.append(Part(branch.points, names, t, rounded[0] if rounded else radius, branch.closed, own))
        legs += count
    require_no_crossing([flat for part in parts for flat in part.flats], "section")
    return Section("polyline", tuple(parts))


def _inside(radius: float, t: float) -> float:
    if radius < (0.5 - ROUNDING) * t:
        message = (
            f"the drawing has a bend of radius {radius:.3g} mm, which is no centre line of {t:g} mm sheet"
        )
        raise GeometryError(message, "thickness")
    return max(round(radius - t / 2, 9), 0.0)


def _ends(strokes: Sequence[Stroke]) -> np.ndarray:
    return np.array([stroke[:2] for stroke in strokes], dtype=complex).reshape(-1, 2)


def _groups(pairs: np.ndarray, count: int) -> np.ndarray:
    graph = coo_array((np.ones(len(pairs)), pairs.T), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1])


def _place(point: complex) -> str:
    return f"({point.real:.5g}, {point.imag:.5g}) mm"


def _joined(strokes: Sequence[Stroke], snap: float) -> list[Stroke]:
    """The strokes with the very same ends where they meet, cut where one ends on another, and each once."""
    if not snap:
        return []
    places, which = np.unique(_ends(strokes).ravel().round(9) + 0.0, return_inverse=True)
    near = KDTree(np.column_stack([places.real, places.imag])).query_pairs(snap, output_type="ndarray")
    group = _groups(near, len(places))
    nodes = places[np.unique(group, return_index=True)[1]]
    found: dict[tuple[int, int, float], Stroke] = {}
    for stroke, (first, last) in zip(strokes, group[which].reshape(-1, 2), strict=True):
        if first == last:
            continue
        chord = nodes[last] - nodes[first]
        local = (nodes - nodes[first]) / chord
        on_it = (local.real > 0) & (local.real < 1) & (abs(local.imag * chord) < snap) & (stroke.turn == 0)
        on_it[[first, last]] = False
        inner = sorted(np.flatnonzero(on_it), key=lambda node: local[node].real)
        for start, end in pairwise(map(int, [first, *inner, last])):
            piece = stroke._replace(start=complex(nodes[start]), end=complex(nodes[end]))
            piece = piece if start < end else piece.backwards()
            found.setdefault((min(start, end), max(start, end), round(piece.turn, 3)), piece)
    return [found[key] for key in sorted(found)]  # the order in the file then counts for nothing


def _require_one_piece(strokes: list[Stroke], size: float) -> None:
    ends = _ends(strokes)
    nodes, pairs = np.unique(ends.ravel(), return_inverse=True)
    group = _groups(pairs.reshape(-1, 2), len(nodes))
    if not group.any():
        return
    boxes = [np.sort([nodes[group == n].real, nodes[group == n].imag])[:, [0, -1]] for n in (0, 1)]
    if group.max() == 1 and np.abs(boxes[0] - boxes[1]).max() < 0.1 * size:
        raise GeometryError(f"the drawing has two lines side by side: {_FACES}")
    of_stroke, chords, gaps = group[pairs.ravel()[::2]], ends[:, 1] - ends[:, 0], []
    for node in np.flatnonzero(np.bincount(pairs.ravel()) == 1):
        share = np.clip(((nodes[node] - ends[:, 0]) / chords).real, 0, 1)
        gaps.append((abs(ends[:, 0] + share * chords - nodes[node])[of_stroke != group[node]].min(), node))
    cause = f"the drawing is in {group.max() + 1} pieces, and a section is one thin wall"
    if gaps:
        gap, node = min(gaps)
        cause += f": the least gap is {gap:.3g} mm, at {_place(nodes[node])}"
    raise GeometryError(cause)


def _chains(strokes: list[Stroke]) -> Iterator[list[Stroke]]:
    """The strokes in order, from each free edge or junction to the next, or else round the one loop."""
    onward: dict[complex, list[Stroke]] = defaultdict(list)
    for stroke in strokes:
        onward[stroke.start].append(stroke)
        onward[stroke.end].append(stroke.backwards())
    stops = [node for node, leaving in onward.items() if len(leaving) != 2] or [strokes[0].start]
    for stop in stops:
        while onward[stop]:
            chain: list[Stroke] = []
            while not chain or chain[-1].end not in stops:
                chain.append(onward[chain[-1].end if chain else stop].pop(0))
                onward[chain[-1].end].remove(chain[-1].backwards())
            yield chain


def _require_no_outline(chain: list[Stroke], size: float) -> None:
    first, gap = chain[0].start, abs(chain[-1].end - chain[0].start)
    if gap > _GAP * size:
        return
    area = abs(sum(((each.start - first).conjugate() * each.chord).imag for each in chain)) / 2
    half = sum(abs(each.chord) for each in chain) / 2
    if all(each.turn for each in chain):
        raise GeometryError("the drawing is a ring of arcs, and a section needs flat walls")
    if half**2 > _SLENDER_LOOP * area > 0:
        raise GeometryError(f"the drawing is a closed strip about {area / half:.2g} mm wide: {_FACES}")
    if gap:
        raise GeometryError(f"the centre line has a gap of {gap:.3g} mm at {_place(first)}; close it")


def _require_few(corners: int, most: int) -> None:
    if corners > most:
        raise GeometryError(f"the centre line is over the limit of {most} corners")


def _branch(chain: list[Stroke], alone: bool, tolerance: float, most: int) -> Branch:
    sheets = [each.thickness for each in chain if each.thickness]
    if sheets and max(sheets) > 1.001 * min(sheets):
        span = f"from {min(sheets):.4g} to {max(sheets):.4g} mm"
        raise GeometryError(f"the thickness changes along a wall, {span}, and a formed sheet has only one")
    closed = alone and chain[0].start == chain[-1].end
    if closed:  # opened in the middle of its longest line, so that no bend is cut
        at = max(range(len(chain)), key=lambda index: (not chain[index].turn, abs(chain[index].chord)))
        start, end = chain[at][:2]
        chain = [
            Stroke((start + end) / 2, end),
            *chain[at + 1 :],
            *chain[:at],
            Stroke(start, (start + end) / 2),
        ]
    corners: list[tuple[complex, float | None]] = []
    for corner in _corners(_with_arcs(chain)):
        if (
            len(corners) > 1
            and abs(_turn(corners[-1][0] - corners[-2][0], corner[0] - corners[-1][0])) < 1e-7
        ):
            corners.pop()
        corners.append(corner)
    _require_few(len(corners), 2 * most)
    points = [(round(at.real, 9) + 0.0, round(at.imag, 9) + 0.0) for at, _ in corners]
    kept = folds(points, False, tolerance)
    kept = kept[1:-1] if closed else kept
    thickness = sheets[0] if sheets else None
    return Branch(tuple(points[i] for i in kept), tuple(corners[i][1] for i in kept), closed, thickness)


def _turn(before: complex, after: complex) -> float:
    return cmath.phase(after * before.conjugate())


def _with_arcs(chain: list[Stroke]) -> list[Stroke]:
    """An arc in place of each run of equal chords that leaves one line, and joins the next, at a tangent."""
    turns = [math.nan if a.turn or b.turn else _turn(a.chord, b.chord) for a, b in pairwise(chain)]
    strokes, first = chain[:1], 1
    while first < len(chain):
        last = first
        step = turns[first] if first < len(turns) else math.nan
        if _CHORD_TURNS[0] < abs(step) < _CHORD_TURNS[1]:
            while last < len(turns) and abs(turns[last] / step - 1) < _UNEVEN:
                last += 1
        lengths = [abs(each.chord) for each in chain[first : last + 1]]
        if (
            first < last < len(turns)
            and all(abs(turns[end] / step - 0.5) < _UNEVEN for end in (first - 1, last))
            and min(lengths) > (1 - _UNEVEN) * max(lengths)
        ):
            strokes.append(Stroke(chain[first].start, chain[last].end, sum(turns[first - 1 : last + 1])))
            first = last + 1
        else:
            strokes.append(chain[first])
            first += 1
    return strokes


def _corners(chain: list[Stroke]) -> Iterator[tuple[complex, float | None]]:
    """The ends of the strokes, and between an arc's ends the point at which its tangents meet."""
    yield chain[0].start, None
    for index, stroke in enumerate(chain):
        if stroke.turn:
            count = math.ceil(abs(stroke.turn) / _WIDEST_BEND)
            radius, step = abs(stroke.chord / 2 / math.sin(stroke.turn / 2)), stroke.turn / count
            heading = stroke.chord / abs(stroke.chord) * cmath.exp(-0.5j * stroke.turn)
            setback = radius * math.tan(abs(step) / 2)
            corner = stroke.start + setback * heading
            if count == 1 and 0 < index < len(chain) - 1:
                corner = _between_lines(chain[index - 1], chain[index + 1], corner, setback)
            for _ in range(count):
                yield corner, radius
                heading *= cmath.exp(1j * step)
                corner += 2 * setback * heading
        yield stroke.end, None


def _between_lines(before: Stroke, after: Stroke, corner: complex, setback: float) -> complex:
    """Where two lines meet, if that is the `corner` but for rounding. A level flange then stays level."""
    across = (before.chord.conjugate() * after.chord).imag
    if before.turn or after.turn or not across:
        return corner
    exact = before.end + before.chord * ((after.start - before.end).conjugate() * after.chord).imag / across
    return exact if abs(exact - corner) < STRAIGHT * setback else corner


def _with_common_radii(branches: list[Branch]) -> tuple[Branch, ...]:
    """Radii that differ only by rounding become their mean, or as much less as lets their bends fit."""
    sets: list[list[float]] = []
    for radius in sorted(each for branch in branches for each in branch.radii if each):
        if sets and radius < _ALIKE * sets[-1][0]:
            sets[-1].append(radius)
        else:
            sets.append([radius])
    mean = {radius: sum(alike) / len(alike) for alike in sets for radius in alike}
    share = dict.fromkeys(mean.values(), 1.0)
    for branch in branches:
        points = [complex(*point) for point in branch.points]
        legs = [after - own for own, after in pairwise([*points, points[0]])]
        radii = [mean[each] if each else 0.0 for each in branch.radii]
        setbacks = [r and r * math.tan(abs(_turn(legs[i - 1], legs[i])) / 2) for i, r in enumerate(radii)]
        for i in range(0 if branch.closed else 1, len(points)):
            if (needed := setbacks[i - 1] + setbacks[i]) > abs(legs[i - 1]):
                for radius in filter(None, (radii[i - 1], radii[i])):
                    share[radius] = min(share[radius], abs(legs[i - 1]) / needed * (1 - 1e-8))
    common = {radius: round(alike * share[alike], 9) for radius, alike in mean.items()}
    return tuple(
        Branch(one.points, tuple(each and common[each] for each in one.radii), one.closed, one.thickness)
        for one in branches
    )
