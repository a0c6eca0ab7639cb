"""The proportions of an effective section that limits are stated on and maps are drawn over."""

import math
from collections.abc import Callable, Iterator, Sequence

from analytic.formulas.effective.engine import Effective
from analytic.formulas.effective.rules import lipped_flanges
from analytic.formulas.formula import Limit

# The engine takes every corner as a rigid support. The angle is the least that AISI accepts for a lip.
SUPPORT_LIMITS = (Limit("fold angle", low=40),)
# For editions with no rule on how stiff a lip must be.
NO_LIP_RULE = Limit("edge stiffeners", high=0)

_WORST: dict[str, Callable[[list[float]], float]] = {
    "rho": min,
    "fold angle": min,
    "lip angle": lambda angles: max(angles, key=lambda angle: abs(angle - 90)),
    "edge stiffeners": sum,
}


def proportions(states: Sequence[Effective]) -> dict[str, float]:
    """The worst of each parameter. One that the section does not have is left out.

    "w/t" covers the compressed flanges and plates, "h/t" the webs, "r/t" the inside radii, and "rho" is the
    least b/w. Angles are in degrees.
    """
    found: dict[str, list[float]] = {}
    for state in states:
        for name, value in (*_of_plates(state), *_of_lips(state)):
            found.setdefault(name, []).append(value)
    return {name: _WORST.get(name, max)(values) for name, values in found.items()}


def _of_plates(state: Effective) -> Iterator[tuple[str, float]]:
    for web in state.model.webs:
        yield "h/t", web.web_depth / web.thickness
    for index, plate in enumerate(state.plates):
        element = plate.element
        yield "fy", plate.sheet.fy
        yield "rho", state.share(index)
        is_flange = all(element.folds) and not element.web_depth
        if plate.uniform or (is_flange and plate.peak > 0):
            yield "w/t", element.ratio
        if plate.peak > 0 and element.support == "unstiffened":
            yield "unstiffened w/t", element.ratio
        for fold in filter(None, element.folds):
            yield "r/t", max(fold.radius / element.thickness - 0.5, 0)
            yield "fold angle", math.degrees(fold.turn)


def _of_lips(state: Effective) -> Iterator[tuple[str, float]]:
    for flange_index, lip_index, turn in lipped_flanges(state.plates):
        flange, lip = state.model.elements[flange_index], state.model.elements[lip_index]
        yield "edge stiffeners", 1
        yield "lipped w/t", flange.ratio
        yield "d/t", lip.ratio
        yield "lip/flange", lip.overall / flange.overall
        yield "lip angle", math.degrees(turn)
        if flange.width:
            yield "D/w", lip.overall / flange.width
