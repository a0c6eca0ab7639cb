"""The proportions within which EN 1993-1-3:2006 applies (3.2.4, 5.1 and 5.2). All are recalled."""

import math
from collections.abc import Callable, Iterator, Sequence

from analytic.formulas.effective.elements import LineModel
from analytic.formulas.effective.engine import Effective
from analytic.formulas.effective.stiffeners import EdgeStiffener, layout, outside_width, shared_edges
from analytic.formulas.formula import Limit
from analytic.formulas.members.en_stiffeners import (
    SHORTEST_LIP,
    SHORTEST_RETURN,
    compressed_edge_stiffeners,
    lip_ratios,
)

# Widths are outside ones, as in Table 5.1, and r is the inside radius.
LIMITS = (
    Limit("unlipped b/t", high=50),
    Limit("b/t", high=60),
    Limit("c/t", high=50),
    Limit("c/b", SHORTEST_LIP, 0.6),
    Limit("double-fold b/t", high=90),
    Limit("double-fold c/t", high=60),
    Limit("d/t", high=50),
    Limit("d/b", SHORTEST_RETURN, 0.3),
    Limit("folds in a lip", high=2),
    Limit("lip angle", 45, 135),
    Limit("internal b/t", high=500),
    Limit("h/t", high=500),
    Limit("web angle", low=45),
    Limit("fold angle", low=40),  # the engine's own: a gentler fold is no support
    Limit("stiffeners with no web to hold them", high=0),
    Limit("r fy/(t E)", high=0.04),
    Limit("t", 0.45, 15),
)


def _furthest_from(middle: float) -> Callable[[list[float]], float]:
    return lambda values: max(values, key=lambda value: abs(value - middle))


_WORST: dict[str, Callable[[list[float]], float]] = {
    "c/b": _furthest_from(0.4),
    "d/b": _furthest_from(0.2),
    "lip angle": _furthest_from(90),
    "t": _furthest_from((0.45 + 15) / 2),
    **dict.fromkeys(("web angle", "fold angle", "rho", "chi_d"), min),
}


def proportions(states: Sequence[Effective]) -> dict[str, float]:
    """The worst of each parameter in these effective sections. One that they do not have is left out.

    "h/t" is a web's length on its slope, so that h/t <= 500 sin(phi) on its height. "rho" is the least share
    of a flat that is kept, and "chi_d" of a stiffener's thickness.
    """
    found: dict[str, list[float]] = {}
    for state in states:
        for name, value in (*_of_walls(state), *_of_plates(state)):
            found.setdefault(name, []).append(value)
    return {name: _WORST.get(name, max)(values) for name, values in found.items()}


def _of_walls(state: Effective) -> Iterator[tuple[str, float]]:
    model, found = state.model, layout(state.model)
    stiffeners = compressed_edge_stiffeners(model, state.plates)
    lips = {plate for each in stiffeners for plate in each.lips}
    for stiffener in stiffeners:
        yield from _of_edge_stiffener(model, stiffener)
    if found.unheld:
        yield "stiffeners with no web to hold them", found.unheld
    for wall, plates in found.walls:
        elements = [model.elements[plate] for plate in plates]
        if max(state.plates[plate].peak for plate in plates) <= 0 or lips.issuperset(plates):
            continue
        if free := [each.overall / each.thickness for each in elements if each.support == "unstiffened"]:
            yield "unlipped b/t", max(free)
        elif wall.role == "web":
            yield "h/t", outside_width(model, plates) / elements[0].thickness
            yield (
                "web angle",
                min(90 - abs(90 - math.degrees(abs(turn or math.pi / 2))) for turn in wall.turns),
            )
        else:
            yield "internal b/t", outside_width(model, plates) / elements[0].thickness


def _of_edge_stiffener(model: LineModel, stiffener: EdgeStiffener) -> Iterator[tuple[str, float]]:
    lips = [model.elements[lip] for lip in stiffener.lips]
    t, fold = lips[0].thickness, "double-fold " if len(lips) > 1 else ""
    yield fold + "b/t", outside_width(model, stiffener.flange) / t
    yield fold + "c/t", lips[0].overall / t
    yield from zip(("c/b", "d/b"), lip_ratios(model, stiffener), strict=False)
    plate, edge = shared_edges(model, (stiffener.flange[-1], stiffener.lips[0]))[0]
    if corner := model.elements[plate].folds[edge]:
        yield "lip angle", math.degrees(corner.turn)
    if len(lips) > 1:
        yield "d/t", lips[1].overall / t
        yield "folds in a lip", len(lips)


def _of_plates(state: Effective) -> Iterator[tuple[str, float]]:
    model = state.model
    grooved = {edge for each in layout(model).intermediate for edge in shared_edges(model, each.plates)}
    for stiffener in state.thinned:
        yield "chi_d", stiffener.share
    for index, plate in enumerate(state.plates):
        element, sheet = plate.element, plate.sheet
        yield "t", element.thickness
        yield "fy", sheet.fy
        yield "rho", state.share(index)
        for edge, fold in enumerate(element.folds):
            if fold and (index, edge) not in grooved:
                yield "fold angle", math.degrees(fold.turn)
                yield "r fy/(t E)", max(fold.radius / element.thickness - 0.5, 0) * sheet.fy / sheet.E
