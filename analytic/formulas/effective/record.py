"""The steps of an effective section: each plate's rule at the converged stresses, and the sums over them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from analytic.formulas.effective.elements import LineModel
from analytic.formulas.effective.engine import (
    Bent,
    Compressed,
    Strip,
    flat_strips,
    resultants,
    thinning_strips,
)
from analytic.formulas.effective.rules import Rules, Sheet
from analytic.formulas.steps import Entry, Heading, Step, current, recording
from analytic.formulas.worksheet import AREA, INERTIA, LENGTH, MOMENT, STRESS, Worksheet, heading, worksheet


@dataclass(frozen=True)
class Fibre:
    """The fibre that governs a beam, at `height` in the section's own coordinates."""

    part: int
    height: float
    compressed: bool


@dataclass(frozen=True)
class SectionTable:
    """A row for each plate, each part's corners and each thinned stiffener: its name and figures by symbol.

    The figures are the plate's w, bp, k, lambda, rho and b, where its rule has them, and its effective area
    A. A beam adds the height y of A's centroid above the lowest fibre, and its own second moment I. Where
    some steel yields or the moduli differ, the force F and its moment M about the neutral axis stand for I.
    A stiffener's row is what it loses, so its figures are negative.
    """

    state: Compressed | Bent
    rows: tuple[tuple[str, Mapping[str, float]], ...]
    fibre: Fibre | None = None


def total(
    symbol: str,
    meaning: str,
    clause: str,
    states: Sequence[Compressed | Bent],
    rules: Rules,
    share: float = 1.0,
) -> float:
    """The force or the moment of the sections that make up a member, recorded as `symbol`.

    `rules` and the `share` of the yield stress are those that the states were found with.
    """
    loads = [state.force if isinstance(state, Compressed) else state.moment for state in states]
    if current() is None:
        return sum(loads)
    s = worksheet(clause, share=share)
    if len(states) == 1:
        _section(s, symbol, meaning, states[0], rules)
        return sum(loads)
    alike = math.isclose(min(loads), max(loads), rel_tol=1e-9)
    names = [f"{symbol}_{n}" for n in range(1, 2 if alike else len(states) + 1)]
    for n, (name, state) in enumerate(zip(names, states, strict=False), 1):
        heading(f"Each of {len(states)} like loose parts" if alike else f"Loose part {n}")
        _section(s, name, f"{meaning} of one loose part", state, rules)
    heading("The loose parts together")
    terms = f"{len(states)} * {names[0]}" if alike else " + ".join(names)
    return s.show(f"{symbol} = {terms}", sum(loads), meaning)


def _section(s: Worksheet, symbol: str, meaning: str, state: Compressed | Bent, rules: Rules) -> None:
    assert s.steps is not None
    of_stiffeners: list[Entry] = []
    with recording(of_stiffeners):
        plates = _plate_steps(state, rules)
    s.steps += [*_grouped(state.model, plates), *of_stiffeners]
    if isinstance(state, Compressed):
        s.steps.append(Heading("Effective section", SectionTable(state, _rows(state, plates))))
        _column(s, symbol, meaning, state)
        return
    fibre, inertia = _governing_fibre(state, s["share"]), _inertia(state.strips, state.axis)
    sheet = _sheets(state)[fibre.part]
    elastic = math.isclose(state.moment, sheet.E * state.curvature * inertia, rel_tol=1e-9)
    s.steps.append(Heading("Effective section", SectionTable(state, _rows(state, plates, elastic), fibre)))
    axis = "height of the neutral axis, iterated until the forces balance"
    s.take("yn", state.axis - state.model.bottom, LENGTH, axis)
    side = "top, in compression" if fibre.compressed else "bottom, in tension"
    where = f"the governing fibre: the {side}" + (
        f", of part {fibre.part + 1}" if _is_built_up(state) else ""
    )
    c = s.take("c", abs(fibre.height - state.axis), LENGTH, f"from the axis to {where}")
    stress = min(sheet.E * state.curvature * c, sheet.fy)
    s.values["Fy"] = sheet.fy
    if math.isclose(stress, sheet.fy):
        s.show("f = Fy", stress, "stress in that fibre")
    elif math.isclose(stress, s["share"] * sheet.fy):
        s.show("f = share * Fy", stress, "stress in that fibre, Fn")
    else:
        s.take("f", stress, STRESS, "stress in that fibre")
    if elastic:
        s.take("Ie", inertia, INERTIA, "effective second moment: the table's sum of I + A (y − yn)²")
        s.let("Se = Ie / c", "effective section modulus")
        s.show(f"{symbol} = Se * f", state.moment, meaning)
    else:
        s.take(symbol, state.moment, MOMENT, f"{meaning}: the table's sum of M", s.clause)


def _column(s: Worksheet, symbol: str, meaning: str, state: Compressed) -> None:
    terms = []
    for part, sheet in _sheets(state).items():
        n, which = (f"_{part + 1}", f" of part {part + 1}") if _is_built_up(state) else ("", "")
        s.take(f"Ae{n}", state.area(part), AREA, f"effective area{which}: the table's sum of A")
        s.take(f"Fy{n}", sheet.fy, STRESS, f"yield stress{which}")
        if s["share"] < 1:
            s.let(f"Fn{n} = share * Fy{n}", "stress at overall buckling")
        terms.append(f"Ae{n} * {'Fn' if s['share'] < 1 else 'Fy'}{n}")
    s.show(f"{symbol} = {' + '.join(terms)}", state.force, meaning)


def _plate_steps(state: Compressed | Bent, rules: Rules) -> list[list[Step]]:
    """The last pass of the rules, run again on the same stresses with each plate recording."""
    recorded: list[list[Entry]] = [[] for _ in state.plates]
    plates = [replace(plate, steps=steps) for plate, steps in zip(state.plates, recorded, strict=True)]
    rules.reduce(state.model, plates)
    found = []
    for index, (plate, entries) in enumerate(zip(plates, recorded, strict=True)):
        steps = [each for each in entries if isinstance(each, Step)]
        width, other = state.width(index), min(plate.start_stress, plate.end_stress)
        start = [Step("w", plate.element.width, "flat width", powers=LENGTH)]
        if (
            steps
            and plate.peak - other <= 1e-12 * plate.peak
            and not any("f2" in one.inputs for one in steps)
        ):
            start.append(Step("f1", plate.peak, "uniform compressive stress", powers=STRESS))
        elif steps:
            start.append(Step("f1", plate.peak, "stress at the more compressed edge", powers=STRESS))
            start.append(Step("f2", other, "stress at the other edge, negative in tension", powers=STRESS))
        if not (steps and steps[-1].symbol == "b" and math.isclose(steps[-1].value, width)):
            whole = "in tension, so wholly effective" if plate.peak <= 0 else "taken as wholly effective"
            meaning = whole if state.share(index) > 1 - 1e-12 else "effective width"
            steps.append(Step("b", width, meaning, powers=LENGTH))
        found.append(start + steps)
    return found


def _grouped(model: LineModel, plates: Sequence[list[Step]]) -> Iterable[Entry]:
    """Plates with the same steps are shown once. Lips follow their flanges, whose steps they use."""
    groups: dict[object, list[int]] = {}
    lips = {element.lip.neighbour: index for index, element in enumerate(model.elements) if element.lip}
    for index in sorted(range(len(plates)), key=lambda index: (lips.get(index, index), index in lips)):
        values = tuple((step.symbol, f"{step.value:.8g}") for step in plates[index])
        groups.setdefault((model.elements[index].support, values), []).append(index)
    for members in groups.values():
        elements = [model.elements[index] for index in sorted(members)]
        numbers = ", ".join(str(index + 1) for index in sorted(members))
        names = ", ".join(dict.fromkeys(element.name for element in elements))
        yield Heading(f"Plate{'s' if members[1:] else ''} {numbers}: {names} ({elements[0].support})")
        yield from plates[members[0]]


def _rows(
    state: Compressed | Bent, plates: Sequence[list[Step]], elastic: bool = True
) -> tuple[tuple[str, Mapping[str, float]], ...]:
    model, rows = state.model, []
    for index, element in enumerate(model.elements):
        strips = list(flat_strips((element,), (state.kept[index],)))
        figures = {"w": element.width} | {
            one.symbol: one.value for one in plates[index] if one.symbol in ("bp", "k", "lambda", "rho", "b")
        }
        rows.append((f"{index + 1} {element.name}", figures | _sums(state, strips, elastic)))
    for part in _sheets(state):
        if corners := [one for one in state.strips[: len(model.corners)] if one.part == part and one.area]:
            name = f"corners of part {part + 1}" if _is_built_up(state) else "corners"
            rows.append((name, _sums(state, corners, elastic)))
    for stiffener in state.thinned:
        lost = thinning_strips(model, state.strips, stiffener)
        rows.append((stiffener.name, _sums(state, lost, elastic)))
    return tuple(rows)


def _sums(state: Compressed | Bent, strips: Sequence[Strip], elastic: bool) -> dict[str, float]:
    area = sum(strip.area for strip in strips)
    if isinstance(state, Compressed) or not area:
        return {"A": area}
    centroid = sum(strip.area * (strip.low + strip.high) / 2 for strip in strips) / area
    figures = {"A": area, "y": round(centroid - state.model.bottom, 12) + 0.0}
    if elastic:
        inertia = _inertia(strips, centroid)
        return figures | {"I": inertia if abs(inertia) > 1e-12 * area**2 else 0.0}
    each = [resultants(strip, _sheets(state)[strip.part], state.axis, state.curvature) for strip in strips]
    return figures | {"F": sum(force for force, _ in each), "M": sum(moment for _, moment in each)}


def _inertia(strips: Iterable[Strip], axis: float) -> float:
    return sum(
        one.area * (((one.low + one.high) / 2 - axis) ** 2 + (one.high - one.low) ** 2 / 12) for one in strips
    )


def _governing_fibre(state: Bent, share: float) -> Fibre:
    """The nearest to its limiting stress, or of two the top. Where all may yield, it is the top flange."""
    sheets, model = _sheets(state), state.model
    fibres = [
        Fibre(part, height, height > state.axis)
        for part, low, high in model.extents
        if not sheets[part].plastic
        for height in (high, low)
    ]
    if not fibres:
        flange = model.elements[model.top_flanges[0]]
        return Fibre(flange.part, flange.start[1], True)

    def usage(fibre: Fibre) -> float:
        strain = sheets[fibre.part].fy / sheets[fibre.part].E * (share if fibre.compressed else 1)
        return abs(fibre.height - state.axis) / strain * (1 + 1e-9 * fibre.compressed)

    return max(fibres, key=usage)


def _sheets(state: Compressed | Bent) -> dict[int, Sheet]:
    return {plate.element.part: plate.sheet for plate in state.plates}


def _is_built_up(state: Compressed | Bent) -> bool:
    return len(state.model.extents) > 1
