"""Which plates of a line model make its edge and intermediate stiffeners, found from the section's walls.

Plates are known by their indices in the model, which stay the same however it is turned. An edge of a plate
is 0 at its start and 1 at its end.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, takewhile

from analytic.formulas.effective.elements import WIDEST_MITRE, LineModel, line_models
from analytic.sections.geometry import Point, Section, Wall

Plates = tuple[int, ...]
_HAT_WALLS = 5  # with fewer, an outer wall is a plain flange and no stiffener of the web


@dataclass(frozen=True)
class EdgeStiffener:
    """The `lips` run out from the `flange`, the flange out from the `web`, and the web away from the flange.

    A hat's plain `brim` stiffens the hat's side as a lip does a flange.
    """

    lips: Plates
    flange: Plates
    web: Plates
    brim: bool = False


@dataclass(frozen=True)
class IntermediateStiffener:
    """A groove or a step in a `wall`. `plates` are its own, with the plane one on each side of them."""

    wall: Plates
    plates: Plates


@dataclass(frozen=True)
class Layout:
    """`unheld` counts the lips on a flange that no web holds, and the grooves in a wall with a free edge."""

    walls: tuple[tuple[Wall, Plates], ...]
    edge: tuple[EdgeStiffener, ...]
    intermediate: tuple[IntermediateStiffener, ...]
    unheld: int


def layout(model: LineModel) -> Layout:
    return _layout(model.section, model.elements[0].part)


def facing(model: LineModel, plate: int, neighbour: int) -> int:
    """The edge of a plate at which its neighbour is."""
    fold = model.elements[plate].folds[0]
    return 0 if fold and fold.neighbour == neighbour else 1


def shared_edges(model: LineModel, plates: Sequence[int]) -> list[tuple[int, int]]:
    """(plate, edge) on both sides of each fold between consecutive plates."""
    return [
        (one, facing(model, one, other)) for pair in pairwise(plates) for one, other in (pair, pair[::-1])
    ]


def chord(model: LineModel, wall: Plates) -> tuple[Point, Point]:
    """The ends of a wall in the order of its plates, where its centre line would meet its neighbours'."""
    if len(wall) == 1:
        return _mitre(model, wall[0], 0), _mitre(model, wall[0], 1)
    first, last = 1 - facing(model, wall[0], wall[1]), 1 - facing(model, wall[-1], wall[-2])
    return _mitre(model, wall[0], first), _mitre(model, wall[-1], last)


def flange_line(model: LineModel, stiffener: EdgeStiffener) -> tuple[Point, Point]:
    """The chord of a stiffened flange, from the web to the lip."""
    start, end = chord(model, stiffener.flange)
    backwards = len(stiffener.flange) == 1 and facing(model, stiffener.flange[0], stiffener.lips[0]) == 0
    return (end, start) if backwards else (start, end)


def outside_width(model: LineModel, wall: Plates) -> float:
    """To where the outer faces of its corners would meet."""
    if len(wall) == 1:
        return model.elements[wall[0]].overall
    width = math.dist(*chord(model, wall))
    for plate, inner in ((wall[0], wall[1]), (wall[-1], wall[-2])):
        element = model.elements[plate]
        if fold := element.folds[1 - facing(model, plate, inner)]:
            width += element.thickness / 2 * math.tan(min(fold.turn, WIDEST_MITRE) / 2)
    return width


def _mitre(model: LineModel, plate: int, edge: int) -> Point:
    element = model.elements[plate]
    fold = element.folds[edge]
    setback = fold.radius * math.tan(min(fold.turn, WIDEST_MITRE) / 2) if fold else 0.0
    return element.point(element.width + setback if edge else -setback)


@lru_cache(maxsize=256)
def _layout(section: Section, part: int) -> Layout:
    """Of the model that has this part."""
    model = next(each for each in line_models(section) if any(e.part == part for e in each.elements))
    walls = [(wall, plates) for wall in section.walls if (plates := _plates(model, wall))]
    edge, intermediate, unheld = [], [], 0
    for wall, plates in walls:
        grooves = list(_grooves(model, wall, plates))
        if any(model.elements[plate].support == "unstiffened" for plate in plates):
            unheld += len(grooves)
        else:
            intermediate += grooves
    for index, _, _ in model.extents:
        along = [(wall, plates) for wall, plates in walls if wall.part == index]
        for inwards in (along, [(wall, plates[::-1]) for wall, plates in reversed(along)]):
            count = _stiffening_walls(model, inwards)
            if count and any(wall.role != "lip" for wall, _ in inwards[count + 2 :]):
                lips = tuple(plate for _, plates in inwards[:count] for plate in plates)
                flange, web = inwards[count][1], inwards[count + 1][1]
                edge.append(EdgeStiffener(lips[::-1], flange[::-1], web, inwards[0][0].role != "lip"))
            elif count:
                unheld += 1
    return Layout(tuple(walls), tuple(edge), tuple(intermediate), unheld)


def _stiffening_walls(model: LineModel, inwards: Sequence[tuple[Wall, Plates]]) -> int:
    """How many walls, from one end of a part, make an edge stiffener. A welded flange needs none."""
    if not inwards or model.elements[inwards[0][1][0]].support != "unstiffened":
        return 0
    count = len(list(takewhile(lambda each: each[0].role == "lip", inwards)))
    if not count and len(inwards) >= _HAT_WALLS:
        count = 1
    held = inwards[:count] if inwards[0][0].role != "lip" else inwards[: count + 1]
    return 0 if any(model.elements[plate].welded for _, plates in held for plate in plates) else count


def _legs(section: Section, wall: Wall) -> list[int]:
    flats = section.parts[wall.part].flats
    return [flats.index(flat) for flat in wall.flats]


def _plates(model: LineModel, wall: Wall) -> Plates:
    """A wall's plates in order. Its facets are corners, and so are not among them."""
    return tuple(
        index
        for leg in _legs(model.section, wall)
        for index, element in enumerate(model.elements)
        if (element.part, element.leg) == (wall.part, leg)
    )


def _grooves(model: LineModel, wall: Wall, plates: Plates) -> Iterator[IntermediateStiffener]:
    """Whatever leaves the wall's plane between two plane plates is one stiffener."""
    legs = _legs(model.section, wall)
    raised = {leg for stiffener in wall.stiffeners for leg in _legs(model.section, stiffener)}
    plane = [n for n, plate in enumerate(plates) if model.elements[plate].leg not in raised]
    for first, last in pairwise(plane):
        start, end = (legs.index(model.elements[plates[n]].leg) for n in (first, last))
        if raised.intersection(legs[start:end]):
            yield IntermediateStiffener(plates, plates[first : last + 1])
