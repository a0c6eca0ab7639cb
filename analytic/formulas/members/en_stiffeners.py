"""EN 1993-1-3:2006, 5.5: the effective section on notional widths, with stiffeners of reduced thickness.

A stiffener is a strut on an elastic foundation, which the plates that hold it provide. It buckles at

    sigma_cr = 2 sqrt(K E Is) / As,

and keeps the share chi_d of its thickness. Whatever a clause marks as recalled was not seen in any source.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from analytic.formulas.effective.elements import Element, LineModel
from analytic.formulas.effective.engine import centroid, lines_of
from analytic.formulas.effective.rules import Kept, Plate, Reduction, Rules, Thinning
from analytic.formulas.effective.stiffeners import (
    EdgeStiffener,
    IntermediateStiffener,
    Plates,
    chord,
    facing,
    flange_line,
    layout,
    outside_width,
    shared_edges,
)
from analytic.formulas.members.en_1993_1_5 import PlateRule
from analytic.formulas.plates import K
from analytic.formulas.steps import Step
from analytic.formulas.worksheet import AREA, INERTIA, LENGTH, PURE, STRESS, Worksheet, heading, worksheet
from analytic.sections.geometry import Point
from analytic.sections.parts import along_and_across

COEFFICIENTS = {"k_lip": 0.5, "spring": 1.0, "chi_intercept": 1.47, "chi_slope": 0.723, "chi_slender": 0.66}
SHORTEST_LIP, SHORTEST_RETURN = 0.2, 0.1  # c/b and d/b, below which 5.2(2) ignores the fold (recalled)
_EDGE, _GROOVE = "EN 1993-1-3, 5.5.3.2", "EN 1993-1-3, 5.5.3.3 (recalled)"
_FOUNDATION, _ITERATION = "EN 1993-1-3, 5.5.3.1", "EN 1993-1-3, 5.5.3 (recalled)"
_SETTLED = 1e-7  # the change in chi_d that ends the iteration
_MOST_ROUNDS = 40  # the curve has a step of 0.006 at lambda_d = 1.38, across which chi_d may go to and fro
_LEAST_STRESS = 0.01  # of fy; only altered coefficients take chi_d so low


@dataclass(frozen=True)
class StiffenerRule(Rules):
    """With `gross_webs`, the walls that cross the neutral axis stay whole: their psi is read from that."""

    plate_rule: PlateRule
    gross_webs: bool = False

    def reduce(self, model: LineModel, plates: Sequence[Plate]) -> Reduction:
        section = _Section(self.plate_rule, model, [_notional(plate) for plate in plates])
        stiffeners = section.stiffeners()
        kept = section.first_widths(stiffeners)
        for each in stiffeners:
            each.measure(section)
        thinned = [(each, _thinning(section, each, stiffeners)) for each in stiffeners]
        for index in {plate for each in stiffeners for plate, _ in each.edges}:
            kept[index] = section.kept(index)
        on_flats = [_on_flat(*each) for each in zip(plates, section.plates, kept, strict=True)]
        if self.gross_webs:
            webs = {plate for _, wall in layout(model).walls if section.crosses_axis(wall) for plate in wall}
            on_flats = [plates[n].whole if n in webs else each for n, each in enumerate(on_flats)]
            thinned = [(each, found) for each, found in thinned if not each.in_web]
        return Reduction(tuple(on_flats), tuple(found for _, found in thinned if found.share < 1))


def compressed_edge_stiffeners(model: LineModel, plates: Sequence[Plate]) -> list[EdgeStiffener]:
    """A brim counts only on a side that is wholly compressed. Otherwise it is the flange of a web."""
    found = []
    for each in layout(model).edge:
        stresses = [_stress(plates, *edge) for edge in shared_edges(model, (each.flange[-1], *each.lips))]
        if each.brim:
            stresses += [_stress(plates, plate, edge) for plate in each.flange for edge in (0, 1)]
        if min(stresses) > 0:
            found.append(each)
    return found


def lip_ratios(model: LineModel, stiffener: EdgeStiffener) -> list[float]:
    """c/b, then d/b of a second fold, on outside dimensions."""
    flange = outside_width(model, stiffener.flange)
    return [model.elements[lip].overall / flange for lip in stiffener.lips]


def _stress(plates: Sequence[Plate], plate: int, edge: int) -> float:
    return plates[plate].end_stress if edge else plates[plate].start_stress


def _reach(element: Element, edge: int) -> float:
    """What a corner adds to the notional width, which runs to its middle: rm sin(phi/2) (Figure 5.1)."""
    fold = element.folds[edge]
    return fold.radius * math.sin(fold.turn / 2) if fold else 0.0


def _notional(plate: Plate) -> Plate:
    flat, before, after = plate.element, _reach(plate.element, 0), _reach(plate.element, 1)
    if not before + after:
        return plate
    has_width = flat.width > 1e-6 * flat.thickness
    gradient = (plate.end_stress - plate.start_stress) / flat.width if has_width else 0.0
    wider = replace(flat, start=flat.point(-before), end=flat.point(flat.width + after))
    start, end = plate.start_stress - gradient * before, plate.end_stress + gradient * after
    notional = Plate(wider, plate.sheet, start, end, plate.steps)
    if plate.steps is not None and notional.peak > 0:
        s = plate.worksheet("EN 1993-1-3, 5.1", {})
        s.take("g", before + after, LENGTH, "what the corners add to the flat: rm sin(φ/2) each")
        s.show("bp = w + g", wider.width, "notional width, between the middles of the corners")
        s.let("w = bp", "the width in the plate's rule", "")
        if not math.isclose(start, end):
            s.take("f1", max(start, end), STRESS, "stress at its more compressed edge")
            s.take("f2", min(start, end), STRESS, "stress at its other edge")
    return notional


def _on_flat(plate: Plate, notional: Plate, kept: Kept) -> Kept:
    """The same loss, measured on the flat. The corners lose no width."""
    flat, before = plate.element, _reach(plate.element, 0)
    if sum(kept) >= notional.element.width * (1 - 1e-12):
        found = plate.whole
    else:
        start = min(max(kept.start - before, 0.0), flat.width)
        found = Kept(start, min(max(kept.end - _reach(flat, 1), 0.0), flat.width - start))
    last = plate.steps[-1] if plate.steps else None
    if isinstance(last, Step) and not (last.symbol == "b" and math.isclose(last.value, sum(found))):
        meaning = "effective width of the flat itself, with any stiffener's iteration"
        plate.worksheet("", {}).take("b", sum(found), LENGTH, meaning)
    return found


@dataclass
class _Section:
    """The notional `plates` of a model, with the effective `widths` at the (plate, edge) of stiffeners.

    `lips` has bp of the flange for each single lip, and None for the last fold of a double one.
    """

    rule: PlateRule
    model: LineModel
    plates: list[Plate]
    widths: dict[tuple[int, int], float] = field(default_factory=dict)
    lips: dict[int, float | None] = field(default_factory=dict)
    ignored: set[int] = field(default_factory=set)
    free_edges: dict[int, int] = field(default_factory=dict)

    def crosses_axis(self, wall: Plates) -> bool:
        stresses = [_stress(self.plates, plate, edge) for plate in wall for edge in (0, 1)]
        return min(stresses) < 0 < max(stresses)

    def stiffeners(self) -> list["_Stiffener"]:
        """Those in compression. Folds too short to count are noted as `ignored`."""
        found = []
        for edge in compressed_edge_stiffeners(self.model, self.plates):
            ratios, flange = lip_ratios(self.model, edge), edge.flange[-1]
            count = len(ratios)
            if ratios[0] < SHORTEST_LIP * (1 - 1e-9):
                count = 0
                self.free_edges[flange] = facing(self.model, flange, edge.lips[0])
            elif count > 1 and ratios[1] < SHORTEST_RETURN * (1 - 1e-9):
                count = 1
            self.ignored.update(edge.lips[count:])
            if count:
                line = flange_line(self.model, edge)
                bp = self.plates[flange].element.width if len(edge.flange) == 1 else math.dist(*line)
                self.lips[edge.lips[count - 1]] = bp if count == 1 else None
                found.append(_Stiffener(self, edge, (flange, *edge.lips[:count]), line))
        for groove in layout(self.model).intermediate:
            stresses = [_stress(self.plates, *edge) for edge in shared_edges(self.model, groove.plates)]
            if min(stresses) > 0 and self.free_edges.keys().isdisjoint(groove.wall):
                found.append(_Stiffener(self, groove, groove.plates, chord(self.model, groove.wall)))
        return found

    def first_widths(self, stiffeners: Sequence["_Stiffener"]) -> list[Kept]:
        """What is kept of each plate at fy, with every stiffener taken as a rigid support."""
        adjoining = {plate for each in stiffeners for plate, _ in each.edges}
        kept = []
        for index, plate in enumerate(self.plates):
            if index in self.ignored:
                meaning = "ignored, as the fold is too short for its flange"
                plate.worksheet("", {}).take("b", 0.0, LENGTH, meaning, "EN 1993-1-3, 5.2 (recalled)")
                kept.append(Kept(0.0))
            elif plate.peak <= 0:
                kept.append(plate.whole)
            elif index in adjoining:
                self.widths[index, 0], self.widths[index, 1] = self.edge_widths(index, plate)
                kept.append(self.kept(index))
            elif self.free_edges.get(index) == 0:
                turned = Plate(plate.element, plate.sheet, plate.end_stress, plate.start_stress, plate.steps)
                kept.append(Kept(*reversed(self.rule.unstiffened(turned))))
            elif index in self.free_edges or plate.element.support == "unstiffened":
                kept.append(self.rule.unstiffened(plate))
            else:
                kept.append(self.rule.stiffened(plate, None))
        return kept

    def edge_widths(self, index: int, plate: Plate) -> tuple[float, float]:
        """The effective widths that go with the start and the end of a plate that adjoins a stiffener."""
        if index not in self.lips:
            s = self.rule.internal(plate)
            return (s["b1"], s["b2"]) if plate.start_stress >= plate.end_stress else (s["b2"], s["b1"])
        s = plate.worksheet(_EDGE, self.rule.c)
        if (flange := self.lips[index]) is None:
            s.let("k = 0.43", K + " of a second fold", _EDGE + " (recalled)")
        else:
            s.take("bf", flange, LENGTH, "notional width of the flange")
            s.let("k = k_lip if w/bf <= 0.35 else k_lip + 0.83 * (min(w/bf, 0.6) - 0.35)**(2/3)", K)
        self.rule.share(s, internal=False)
        width = s.let("ceff = rho * w", "effective width of the lip, at first", _EDGE)
        fold = plate.element.folds[0]
        at_start = fold is not None and fold.neighbour not in self.ignored
        return (width, 0.0) if at_start else (0.0, width)

    def kept(self, index: int) -> Kept:
        plate, start, end = self.plates[index], self.widths[index, 0], self.widths[index, 1]
        if index in self.lips:
            return Kept(start, end)
        return plate.from_peak(*((start, end) if plate.start_stress >= plate.end_stress else (end, start)))

    def at_reduced_stress(self, edges: Sequence[tuple[int, int]], chi: float) -> None:
        """Finds the widths at these edges again, with the slenderness times sqrt(chi)."""
        for index, edge in edges:
            plate = self.plates[index]
            sheet = replace(plate.sheet, fy=max(chi, _LEAST_STRESS) * plate.sheet.fy)
            self.widths[index, edge] = self.edge_widths(index, replace(plate, sheet=sheet, steps=None))[edge]


class _Stiffener:
    """The folds between some `plates`, with the effective widths beside them, on the `line` of its wall.

    `measure` finds its `area`, its `inertia` about an axis parallel to the wall, and its `centre`, which lies
    `along` the wall from its start.
    """

    def __init__(
        self,
        section: _Section,
        kind: EdgeStiffener | IntermediateStiffener,
        plates: Plates,
        line: tuple[Point, Point],
    ) -> None:
        model = section.model
        self.kind, self.plates, self.line, self.edges = kind, plates, line, shared_edges(model, plates)
        self.corners = tuple(n for n, corner in enumerate(model.corners) if corner.plates <= set(plates))
        self.in_web = isinstance(kind, IntermediateStiffener) and section.crosses_axis(kind.wall)
        where = "Edge" if isinstance(kind, EdgeStiffener) else "Intermediate"
        numbers = [str(plate + 1) for plate in sorted(plates)]
        self.name = f"stiffener {numbers[0]}-{numbers[-1]}"
        self.title = f"{where} {self.name}: plates {', '.join(numbers)}"
        self.first: tuple[float, float] | None = None  # the area and `along` of the first pass

    def measure(self, section: _Section) -> None:
        model = section.model
        self.flats = tuple(self._pieces(section))
        lines = [line for line in lines_of(model, self.flats, self.corners) if line.area > 0]
        self.area, self.centre = sum(line.area for line in lines), centroid(lines)
        self.along, level = along_and_across(self.line, self.centre)
        t, self.inertia = model.elements[self.plates[0]].thickness, 0.0
        for line in lines:
            (x0, y0), (x1, y1) = (along_and_across(self.line, point) for point in (line.start, line.end))
            parallel = (x1 - x0) ** 2 / ((x1 - x0) ** 2 + (y1 - y0) ** 2 or 1.0)
            own = ((y1 - y0) ** 2 + parallel * t**2) / 12
            self.inertia += line.area * (((y0 + y1) / 2 - level) ** 2 + own)
        self.first = self.first or (self.area, self.along)

    def _pieces(self, section: _Section) -> Iterator[tuple[int, float, float]]:
        for index, edge in self.edges:
            flat = section.model.elements[index]
            length = min(max(section.widths[index, edge] - _reach(flat, edge), 0.0), flat.width)
            yield (index, flat.width - length, flat.width) if edge else (index, 0.0, length)


def _thinning(section: _Section, stiffener: _Stiffener, every: Sequence[_Stiffener]) -> Thinning:
    """chi_d, iterated with the widths beside the stiffener. K keeps its first value, as in example SX022a."""
    plate = section.plates[stiffener.plates[0]]
    heading(stiffener.title)
    given = {"t": plate.element.thickness, "E": plate.sheet.E, "nu": plate.sheet.nu, "Fy": plate.sheet.fy}
    clause = _EDGE if isinstance(stiffener.kind, EdgeStiffener) else _GROOVE
    s = worksheet(clause, section.rule.c, **given)
    _take_properties(s, stiffener)
    if isinstance(stiffener.kind, EdgeStiffener):
        equation = _edge_spring(s, section, stiffener, every)
    else:
        equation = _intermediate_spring(s, section, stiffener, every)
    first = chi = _reduction_factor(s, equation)
    if first < 1:
        steps, s.steps, area = s.steps, None, stiffener.area
        for _ in range(_MOST_ROUNDS):
            section.at_reduced_stress(stiffener.edges, chi)
            stiffener.measure(section)
            _take_properties(s, stiffener)
            before, chi = chi, _reduction_factor(s, equation)
            if abs(chi - before) < _SETTLED:
                break
        s.steps = steps
        if steps is not None and stiffener.area != area:
            _record_last_round(s, section, stiffener, equation)
    return Thinning(stiffener.name, stiffener.flats, stiffener.corners, _share(s, section, stiffener))


def _take_properties(s: Worksheet, stiffener: _Stiffener) -> None:
    s.take("As", stiffener.area, AREA, "area of the stiffener, with the effective widths beside it", s.clause)
    s.take("Is", stiffener.inertia, INERTIA, "its second moment, about its centroid and parallel to the wall")


def _record_last_round(s: Worksheet, section: _Section, stiffener: _Stiffener, equation: str) -> None:
    heading("The same, iterated with each λ times √χd until χd settles")
    for index in stiffener.plates:
        width = sum(section.widths[edge] for edge in stiffener.edges if edge[0] == index)
        meaning = f"effective width of plate {index + 1} in the stiffener"
        s.take(f"be_{index + 1}", width, LENGTH, meaning, _ITERATION)
    _take_properties(s, stiffener)
    _reduction_factor(s, equation)


_ON_SPRING = "sigma_cr = 2 * sqrt(K * E * Is) / As"


def _edge_spring(s: Worksheet, section: _Section, own: _Stiffener, every: Sequence[_Stiffener]) -> str:
    """K, from the bending of the flange and the web. Returns the equation of the buckling stress."""
    assert isinstance(own.kind, EdgeStiffener)
    web = set(own.kind.web)
    s.take("b1", max(own.along, s["t"]), LENGTH, "from the web to the stiffener's centroid")
    s.take("hw", math.dist(*chord(section.model, own.kind.web)), LENGTH, "depth of the web's centre line")
    for other in every:
        if other is not own and isinstance(other.kind, EdgeStiffener) and set(other.kind.web) == web:
            assert other.first is not None
            s.take("As2", other.first[0], AREA, "area of the stiffener on the other flange")
            s.take("b2", max(other.first[1], s["t"]), LENGTH, "from the web to its centroid")
            s.let("kf = As2 / As", "as both are compressed")
            text = "b1**2 * hw + b1**3 + 0.5 * b1 * b2 * hw * kf"
            break
    else:
        text = "b1**2 * hw + b1**3"
    meaning = "stiffness of the foundation" + ("" if "kf" in s.values else ", with kf = 0")
    s.let(f"K = spring * E * t**3 / (4 * (1 - nu**2) * ({text}))", meaning, _FOUNDATION)
    return _ON_SPRING


def _intermediate_spring(
    s: Worksheet, section: _Section, own: _Stiffener, every: Sequence[_Stiffener]
) -> str:
    """K of a simply supported strip under a line load. Returns the equation of the buckling stress.

    Where a wall has several compressed stiffeners, they buckle together, so each bears a unit load. For two
    equal ones this is the rule for sheeting of 5.5.3.4.2, as recalled, with kw = 1.
    """
    assert isinstance(own.kind, IntermediateStiffener)
    wall, span = own.kind.wall, math.dist(*own.line)
    places = [
        min(max(each.first[1], s["t"]), span - s["t"])
        for each in (own, *(other for other in every if other is not own))
        if each.first and isinstance(each.kind, IntermediateStiffener) and each.kind.wall == wall
    ]
    widths = [section.plates[plate].element.width for plate in (own.plates[0], own.plates[-1])]
    central = wall == own.plates and math.isclose(*widths, rel_tol=1e-3)
    if section.model.section.kind == "deck" and central and not own.in_web:
        s.clause = "EN 1993-1-3, 5.5.3.4.2 (recalled), with kw = 1"
        outer = sum(
            _reach(section.model.elements[plate], edge) for plate, edge in (own.edges[0], own.edges[-1])
        )
        inner = [section.model.elements[plate].width for plate in own.plates[1:-1]]
        arcs = [section.model.corners[corner].shape.length for corner in own.corners]
        s.take("bp", widths[0], LENGTH, "notional width on each side of the groove")
        s.take("bs", sum(inner) + sum(arcs) - outer, LENGTH, "developed width of the groove")
        return "sigma_cr = 4.2 * E / As * sqrt(spring * Is * t**3 / (4 * bp**2 * (2 * bp + 3 * bs)))"
    s.take("b1", places[0], LENGTH, "from the stiffener's centroid to one edge of its wall")
    s.take("b2", span - places[0], LENGTH, "to the other edge")
    text = "K = spring * (b1 + b2) * E * t**3 / (4 * (1 - nu**2) * b1**2 * b2**2)"
    s.let(text, "stiffness of the foundation", _FOUNDATION + " (recalled)")
    if len(places) > 1:
        deflections = [_deflection(span, places[0], place) for place in places]
        meaning = f"deflection with a unit load on all {len(places)} stiffeners, over that with one on this"
        s.take("n", sum(deflections) / deflections[0], PURE, meaning)
        s.let("K = K / n", "as they buckle together", "beam theory")
    return _ON_SPRING


def _deflection(span: float, at: float, load: float) -> float:
    """6 E I times that of a simply supported beam, for a unit load."""
    near, far = min(at, load), span - max(at, load)
    return near * far * (span**2 - near**2 - far**2) / span


def _reduction_factor(s: Worksheet, buckling_stress: str) -> float:
    s.let(buckling_stress, "elastic buckling stress of the stiffener")
    s.let("lambda_d = sqrt(Fy / sigma_cr)", "distortional slenderness", _FOUNDATION)
    return s.let(
        "chi_d = 1 if lambda_d <= 0.65 else min(max(chi_intercept - chi_slope * lambda_d"
        " if lambda_d < 1.38 else chi_slender / lambda_d, 0), 1)",
        "reduction factor for distortional buckling",
        _FOUNDATION,
    )


def _share(s: Worksheet, section: _Section, stiffener: _Stiffener) -> float:
    """The reduced thickness over t. A stiffener in the web of a beam is at less than the flange's stress."""
    if stiffener.in_web:
        stresses = [_stress(section.plates, *edge) for edge in stiffener.edges]
        s.take("fc", max(plate.peak for plate in section.plates), STRESS, "greatest compressive stress")
        s.take("fs", (max(stresses) + min(stresses)) / 2, STRESS, "stress at the middle of the stiffener")
        text = "t_red = min(chi_d * fc / fs, 1) * t"
    else:
        text = "t_red = chi_d * t"
    return s.let(text, "reduced thickness of the stiffener", _ITERATION) / s["t"]
