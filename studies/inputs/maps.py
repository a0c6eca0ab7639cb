"""A study file's [map] and [sweeps.NAME] blocks: what each sweep fixes, varies and judges."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any, TypeVar, cast

from analytic.formulas.formula import Formula
from studies.core.options import Mesh
from studies.core.units import RATIO, parse_unit, unit_of
from studies.inputs import limits
from studies.inputs.block import Block
from studies.inputs.columns import COLUMNS
from studies.inputs.faults import advice, quoted
from studies.inputs.fields import Field, Heading, MissingUnit, meant_field, parse_heading, spelling
from studies.inputs.formulas import NAME, read_formulas
from studies.inputs.ratios import SLENDERNESS, Undetermined, is_ratio, is_signed, ratio_name
from studies.inputs.specimens import Setting, read_specimen
from studies.inputs.sweep import NO_HOLES, PLATE, SHELL, Axis, MapPlan, Sweep
from studies.inputs.unused import known_formulas

SHELL_QUANTITIES = ("peak", "buckling", "yield", "mean_crush")
LIP_K = "lip k"
_SWEEP = ("title", "like", "fixed", "vary", "sample", "points", "refine")
_SWEEP_JUDGING = ("quantity", "against", "baseline", "formulas")
_SOBOL_POINTS = 32
_RANGE = "{ from = 20, to = 200 }"
_STEPS = 5
T = TypeVar("T")


def read_map(top: Block, setting: Setting, formulas: Sequence[Formula]) -> MapPlan | None:
    """The plan, or None if the file has no sweep. `formulas` are the file's own, outside its [map]."""
    if not top.content.get("sweeps"):
        if "map" in top.content:
            top.blame("map", "there is nothing to map: add a [sweeps.NAME] block")
        return None
    block = top.block("map")
    block.allow(("tolerance", "bias", "mesh", "formulas"))
    own = read_formulas(block, formulas)
    known = [*(formula.id for formula in known_formulas()), *block.block("formulas").content]
    known += top.block("formulas").content
    sweeps: dict[str, Sweep] = {}
    for name, each in top.named_blocks("sweeps"):
        sweeps[name] = _sweep(name, each, setting, sweeps)
        _check_judging(sweeps[name], each, known)
        if not top.faults:
            _check_space(sweeps[name], each)
    judged = [pattern for sweep in sweeps.values() for pattern in (*(sweep.formulas or "*"), sweep.against)]
    for formula in own:
        if not any(fnmatchcase(formula.id, pattern) for pattern in judged):
            block.warn(f"formulas.{formula.id}", "it is not used, since no sweep names it")
    if not isinstance(bias := block.content.get("bias", True), bool):
        block.blame("bias", f"true or false is needed, not {quoted(bias)}")
    mesh = cast(Mesh, block.choice("mesh", ("normal", "coarse", "fine")))
    return MapPlan(tuple(sweeps.values()), _tolerance(block), bool(bias), mesh, own)


def read_tolerance(given: object) -> float:
    """A share, such as 0.1, or a percentage with its sign. Raises `ValueError`."""
    value = Heading("tolerance", Field("tolerance", (RATIO,)), unit_of("-", (RATIO,))).read(given)
    if value is None or value >= 1:
        raise ValueError(f'a tolerance is a share below 1, as in 0.1 or "10%", not {quoted(given)}')
    return value


def _tolerance(block: Block) -> float:
    try:
        return read_tolerance(block.content.get("tolerance", MapPlan.tolerance))
    except ValueError as error:
        block.blame("tolerance", str(error))
        return MapPlan.tolerance


def _sweep(name: str, block: Block, setting: Setting, earlier: dict[str, Sweep]) -> Sweep:
    """What the block leaves out comes from the sweep that it is `like`."""
    block.allow(_SWEEP + _SWEEP_JUDGING)
    if not NAME.fullmatch(name) or name.endswith("-added"):
        block.blame(
            "", "a sweep's name has at most 60 letters, digits and hyphens, and does not end in -added"
        )
    if (like := block.text("like")) and like not in earlier:
        block.blame("like", f"no sweep before this one is called {quoted(like)}; {advice(like, earlier)}")
    base = earlier.get(like) or Sweep(name, (), {}, setting)
    axes, own = _read_axes(block.block("vary")) or base.axes, _read_fixed(block.block("fixed"))
    varied = {axis.name for axis in axes}
    for both in sorted(varied & own.keys()):
        block.blame("fixed", f"{both} is varied, so it cannot also be fixed")
    sobol = block.choice("sample", ("grid", "sobol") if base.points is None else ("sobol", "grid")) == "sobol"
    if "points" in block.content and not sobol:
        block.blame("points", 'a grid takes its size from each range\'s steps; or add sample = "sobol"')
    return Sweep(
        name,
        axes,
        {key: value for key, value in {**base.fixed, **own}.items() if key not in varied},
        setting,
        title=block.text("title"),
        points=_whole_number(block, "points", base.points or _SOBOL_POINTS, 1) if sobol else None,
        refine=_whole_number(block, "refine", base.refine, 0),
        quantity=_in_our_case(block.text("quantity"), (*SHELL_QUANTITIES, LIP_K)) or base.quantity,
        against=_in_our_case(block.text("against"), (SHELL, PLATE)) or base.against,
        formulas=tuple(block.texts("formulas")) or base.formulas,
        baseline=_baseline(block, base.baseline),
    )


def _baseline(block: Block, inherited: str) -> str:
    word = block.choice("baseline", (NO_HOLES, "none") if inherited else ("none", NO_HOLES))
    return "" if word == "none" else word


def _in_our_case(word: str, ours: tuple[str, ...]) -> str:
    return word.casefold() if word.casefold() in ours else word


def _check_judging(sweep: Sweep, block: Block, known: list[str]) -> None:
    for pattern in sweep.formulas:
        if not any(fnmatchcase(id, pattern) for id in known):
            block.blame("formulas", f"no formula matches {quoted(pattern)}; {advice(pattern, known)}")
    if sweep.against not in (references := (SHELL, PLATE, *known)):
        block.blame("against", f"this must be shell, plate or a formula; {advice(sweep.against, references)}")
    quantities = {SHELL: SHELL_QUANTITIES, PLATE: (LIP_K,)}.get(sweep.against, (sweep.quantity,))
    if sweep.quantity not in quantities:
        cause = f"the {sweep.against} gives no {quoted(sweep.quantity)}; {advice(sweep.quantity, quantities)}"
        block.blame("quantity", cause)
    if sweep.refine and sweep.against != SHELL:
        block.blame("refine", "only the shell is interpolated, so this sweep has nothing to refine")
    if sweep.baseline and sweep.against != SHELL:
        block.blame("baseline", "a baseline is solved by the shell, so the sweep must be set against that")


def _check_space(sweep: Sweep, block: Block) -> None:
    """A fault that no point escapes is the file's. Any other makes its own point impossible."""
    count = (sweep.points or math.prod(len(axis.levels) for axis in sweep.axes)) + sweep.refine
    if not 1 <= len(sweep.axes) <= limits.SWEEP_AXES:
        block.blame("vary", f"from 1 to {limits.SWEEP_AXES} dimensions or ratios must be varied")
    elif count > limits.SWEEP_POINTS:
        block.blame("", f"{count} points are over the limit of {limits.SWEEP_POINTS} for a sweep; split it")
    elif sweep.fixed.get("test") == "column" and {"L/r", "L/R"} & {
        *sweep.fixed,
        *(a.name for a in sweep.axes),
    }:
        block.blame("", f"r is the bends' inside radius; for a column's slenderness, write {SLENDERNESS}")
    elif sweep.baseline and any(one.specimen and not one.specimen.member.holes for one in sweep.samples):
        block.blame("baseline", "the sweep's members have no holes to leave out; give them a hole_depth")
    elif not any(sample.specimen for sample in sweep.samples):
        try:
            entry = sweep.entry(sweep.name, tuple(axis.at([0.5])[0] for axis in sweep.axes))
        except Undetermined as error:
            block.blame("", str(error))
            return
        if not entry.faults:
            read_specimen(entry, sweep.setting)
        for cause in [fault.cause for fault in entry.faults] or [sweep.samples[0].cause]:
            block.blame("", f"none of its points is possible: {cause}")


def _read_fixed(block: Block) -> dict[str, Any]:
    """Columns and ratios, by name."""
    found = _each(block, lambda heading, key: _value(heading, block.content[key]))
    return {name: value for name, value in found if value is not None}


def _read_axes(block: Block) -> tuple[Axis, ...]:
    return tuple(axis for _, axis in _each(block, lambda heading, key: _axis(heading, block, key)))


def _whole_number(block: Block, key: str, default: int, least: int) -> int:
    value = block.content.get(key, default)
    if isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,9}\s*", value):
        value = int(value)
    if type(value) is int and least <= value <= limits.SWEEP_POINTS:
        return value
    block.blame(key, f"a whole number from {least} to {limits.SWEEP_POINTS} is needed, not {quoted(value)}")
    return default


def _each(block: Block, read: Callable[[Heading, str], T]) -> Iterator[tuple[str, T]]:
    seen = set()
    for key in block.content:
        try:
            heading = _heading(key)
            if heading.field.name in seen:
                raise ValueError(f"{heading.field.name} is given twice")
            seen.add(heading.field.name)
            yield heading.field.name, read(heading, key)
        except ValueError as error:
            block.blame(key, str(error))


def _heading(key: str) -> Heading:
    mistyped = "/" in key and not meant_field(key, COLUMNS) and not parse_unit(key.rpartition("/")[2])
    if is_ratio(key) or mistyped:
        name = ratio_name(key)
        field = Field(name, (RATIO,), zero=name != SLENDERNESS, signed=is_signed(name))
        return Heading(key, field, unit_of("-", (RATIO,)))
    heading = parse_heading(key, COLUMNS)
    if heading.field.name in ("id", "group") or spelling(heading.field.name).startswith("tested"):
        raise ValueError(f"a sweep's specimens cannot be given {heading.field.name}")
    return heading


def _value(heading: Heading, cell: object) -> Any:
    try:
        return heading.read(cell)
    except MissingUnit as error:
        raise ValueError(f'{error}, as in "{cell} {heading.field.kinds[0].usual[0]}"') from None


def _axis(heading: Heading, block: Block, key: str) -> Axis:
    name, given = heading.field.name, block.content[key]
    if not heading.field.kinds:
        raise ValueError(f"only numbers can be varied; give each {name} a sweep of its own")
    if isinstance(given, list):
        values = {_value(heading, cell) for cell in given}
        if len(values) < 2 or None in values:
            raise ValueError("at least two different values are needed, and no empty one")
        return Axis(name, min(values), max(values), levels=tuple(sorted(values)))
    if not isinstance(given, dict):
        raise ValueError(f"a list of values or a range is needed, as in {_RANGE}, not {quoted(given)}")
    return _range(heading, block.block(key))


def _range(heading: Heading, block: Block) -> Axis:
    block.allow(("from", "to", "steps", "scale"))
    low, high = (_value(heading, block.content.get(end, "")) for end in ("from", "to"))
    if low is None or high is None:
        raise ValueError(f"both ends of the range are needed, as in {_RANGE}")
    if high - low <= 1e-6 * abs(low):
        raise ValueError("`to` must be above `from`")
    axis = Axis(heading.field.name, low, high, block.choice("scale", ("linear", "log")) == "log")
    if axis.log and low <= 0:
        raise ValueError("a log scale cannot start at zero or below it")
    return replace(axis, levels=axis.spaced(_whole_number(block, "steps", _STEPS, 2)))
