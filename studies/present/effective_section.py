"""An effective section as SVG: what is kept, lost and thinned, the neutral axis and the governing fibre."""

import math
from typing import Any

from markupsafe import Markup

from analytic.formulas.effective.engine import Bent, lines_of
from analytic.formulas.effective.record import SectionTable
from analytic.formulas.effective.rules import Kept
from analytic.sections.geometry import Point
from studies.present.pages import render

# In px. A section's longer side is `_SIZE`, unless that leaves a wide one, such as a deck, under `_LOWEST`.
_SIZE, _LOWEST, _WIDEST = 260, 110, 720
_MARGIN, _LEGEND = 30, 108
_NUMBERED = 12  # the shortest plate that has room for its number


def drawing(section: SectionTable) -> Markup:
    state, model = section.state, section.state.model
    arcs = [[corner.shape.point(n / 6) for n in range(7)] for corner in model.corners]
    points = [point for one in model.elements for point in (one.start, one.end)] + [
        p for arc in arcs for p in arc
    ]
    left, right = min(x for x, _ in points), max(x for x, _ in points)
    across, up = right - left, model.top - model.bottom
    scale = max(_SIZE / max(across, up), min(_LOWEST / up, _WIDEST / max(across, up)))
    width, height = across * scale + 2 * _MARGIN, up * scale + 2 * _MARGIN

    def placed(point: Point) -> Point:
        return round(_MARGIN + (point[0] - left) * scale, 1), round(
            _MARGIN + (model.top - point[1]) * scale, 1
        )

    kept: list[tuple[list[Point], float]] = [
        (list(map(placed, arc)), corner.thickness) for arc, corner in zip(arcs, model.corners, strict=True)
    ]
    lost, numbers = [], []
    for number, (element, widths) in enumerate(zip(model.elements, state.kept, strict=True), 1):
        if not element.width:
            continue
        if element.level and element.support == "stiffened" and not widths.end:  # given as one width
            widths = Kept(widths.start / 2, widths.start / 2)
        (x0, y0), (x1, y1) = start, end = placed(element.start), placed(element.end)
        first, second = (
            (x0 + (x1 - x0) * f, y0 + (y1 - y0) * f)
            for f in (widths.start / element.width, 1 - widths.end / element.width)
        )
        if sum(widths) < element.width * (1 - 1e-9):
            kept += [([start, first], element.thickness), ([second, end], element.thickness)]
            lost.append([first, second])
        else:
            kept.append(([start, end], element.thickness))
        if math.dist(start, end) >= _NUMBERED or element.support == "unstiffened":
            numbers.append((number, start, end))
    thinned = [
        (list(map(placed, (line.start, line.end))), model.elements[each.flats[0][0]].thickness, each.share)
        for each in state.thinned
        for line in lines_of(model, each.flats, each.corners)
        if line.area > 0
    ]
    levels: list[dict[str, Any]] = []
    if isinstance(state, Bent) and section.fibre:
        levels.append({"y": placed((0, state.axis))[1], "kind": "axis", "name": "neutral axis"})
        levels.append({"y": placed((0, section.fibre.height))[1], "kind": "fibre", "name": "governing fibre"})
    return render(
        "effective_section",
        width=round(width),
        legend=_LEGEND if levels else 0,
        height=round(height),
        kept=[(line, _stroke(thickness * scale)) for line, thickness in kept],
        lost=lost,
        thinned=[
            (line, _stroke(t * scale), round(share * _stroke(t * scale), 1)) for line, t, share in thinned
        ],
        numbers=_labels(
            numbers, (width / 2, height / 2), 9 + max(thickness for _, thickness in kept) * scale / 2
        ),
        levels=levels,
    )


def _stroke(thickness: float) -> float:
    """In px. A thin sheet is drawn thicker than to scale, so that it stands out from what is lost."""
    return round(max(thickness, 3), 1)


def _labels(
    plates: list[tuple[int, Point, Point]], centre: Point, gap: float
) -> list[tuple[int, float, float]]:
    """Each number stands on its plate's outer side, or the inner if another plate or number is there."""
    taken = [
        (a[0] + (b[0] - a[0]) * n / 24, a[1] + (b[1] - a[1]) * n / 24)
        for _, a, b in plates
        for n in range(25)
    ]
    labels = []
    for number, (x0, y0), (x1, y1) in plates:
        length = math.dist((x0, y0), (x1, y1)) or 1.0
        dx, dy = gap * (y1 - y0) / length, gap * (x0 - x1) / length
        sides = [((x0 + x1) / 2 + side * dx, (y0 + y1) / 2 + side * dy) for side in (1, -1)]
        x, y = max(
            sides, key=lambda at: (min(0.9 * gap, *(math.dist(at, p) for p in taken)), math.dist(at, centre))
        )
        taken.append((x, y))
        labels.append((number, round(x, 1), round(y, 1)))
    return labels
