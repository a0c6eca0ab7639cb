"""A study file's [map] and [sweeps.NAME] blocks."""

import math
import re
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import cast

from analytic.formulas.formula import Formula
from studies.core.options import Mesh
from studies.core.units import RATIO, unit_of
from studies.inputs import limits
from studies.inputs.axes import choice, read_axes, read_fixed, whole_number
from studies.inputs.block import Block
from studies.inputs.faults import advice, quoted
from studies.inputs.fields import Field, Heading
from studies.inputs.overrides import read_numbers
from studies.inputs.ratios import Undetermined
from studies.inputs.specimens import Setting, read_specimen
from studies.inputs.sweep import PLATE, SHELL, MapPlan, Sweep

SHELL_QUANTITIES = ("peak", "buckling", "yield", "mean_crush")
LIP_K = "lip k"
_SWEEP = ("title", "like", "fixed", "vary", "sample", "points", "refine", "quantity", "against", "formulas")
_NAME = re.compile(r"[\w.-]{1,60}")
_SOBOL_POINTS = 32


def read_map(top: Block, setting: Setting) -> MapPlan | None:
    """The plan, or None if the file has no sweep."""
    if not top.content.get("sweeps"):
        if "map" in top.content:
            top.blame("map", "there is nothing to map: add a [sweeps.NAME] block")
        return None
    block = top.block("map")
    block.allow(("tolerance", "bias", "mesh", "formulas"))
    own = tuple(filter(None, (_formula(name, each) for name, each in block.named_blocks("formulas"))))
    known = [*(formula.id for formula in _registered()), *block.block("formulas").content]
    sweeps: dict[str, Sweep] = {}
    for name, each in top.named_blocks("sweeps"):
        sweeps[name] = _sweep(name, each, setting, sweeps)
        _check_judging(sweeps[name], each, known)
        if not top.faults:
            _check_space(sweeps[name], each)
    if not isinstance(bias := block.content.get("bias", True), bool):
        block.blame("bias", f"true or false is needed, not {quoted(bias)}")
    mesh = cast(Mesh, choice(block, "mesh", ("normal", "coarse", "fine")))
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


def _registered() -> tuple[Formula, ...]:
    from analytic.formulas.registry import formulas  # brings in SciPy, which reading does not otherwise need

    return formulas()


def _formula(name: str, block: Block) -> Formula | None:
    """A known formula under a new name, with other coefficients."""
    block.allow(("like", "title", "coefficients"))
    known, like = {formula.id: formula for formula in _registered()}, block.text("like")
    if name in (*known, SHELL, PLATE, "test", "strip") or not _NAME.fullmatch(name):
        block.blame("", "choose a name that no formula has, of letters, digits and hyphens")
    if like not in known:
        block.blame("like", f"this must name the formula that it is like; {advice(like, known)}")
        return None
    base, given = known[like], block.block("coefficients")
    given.allow({*base.user_coefficients, *(key for row in base.variants for key in row.coefficients)})
    numbers = read_numbers(given)
    return replace(
        base,
        id=name,
        title=block.text("title") or f"{base.title}, with {', '.join(numbers) or 'nothing'} changed",
        checked=f"the study's own version of {like}",
        variants=tuple(replace(row, coefficients={**row.coefficients, **numbers}) for row in base.variants),
        user_coefficients=tuple(key for key in base.user_coefficients if key not in numbers),
    )


def _sweep(name: str, block: Block, setting: Setting, earlier: dict[str, Sweep]) -> Sweep:
    """What the block leaves out comes from the sweep that it is `like`."""
    block.allow(_SWEEP)
    if not _NAME.fullmatch(name) or name.endswith("-added"):
        block.blame(
            "", "a sweep's name has at most 60 letters, digits and hyphens, and does not end in -added"
        )
    if (like := block.text("like")) and like not in earlier:
        block.blame("like", f"no sweep before this one is called {quoted(like)}; {advice(like, earlier)}")
    base = earlier.get(like) or Sweep(name, (), {}, setting)
    axes, own = read_axes(block.block("vary")) or base.axes, read_fixed(block.block("fixed"))
    varied = {axis.name for axis in axes}
    for both in sorted(varied & own.keys()):
        block.blame("fixed", f"{both} is varied, so it cannot also be fixed")
    sobol = (
        choice(block, "sample", ("grid", "sobol") if base.points is None else ("sobol", "grid")) == "sobol"
    )
    if "points" in block.content and not sobol:
        block.blame("points", 'a grid takes its size from each range\'s steps; or add sample = "sobol"')
    return Sweep(
        name,
        axes,
        {key: value for key, value in {**base.fixed, **own}.items() if key not in varied},
        setting,
        title=block.text("title"),
        points=whole_number(block, "points", base.points or _SOBOL_POINTS, 1) if sobol else None,
        refine=whole_number(block, "refine", base.refine, 0),
        quantity=_in_our_case(block.text("quantity"), (*SHELL_QUANTITIES, LIP_K)) or base.quantity,
        against=_in_our_case(block.text("against"), (SHELL, PLATE)) or base.against,
        formulas=tuple(block.texts("formulas")) or base.formulas,
    )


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


def _check_space(sweep: Sweep, block: Block) -> None:
    """A fault that no point escapes is the file's. Any other makes its own point impossible."""
    count = (sweep.points or math.prod(len(axis.levels) for axis in sweep.axes)) + sweep.refine
    if not 1 <= len(sweep.axes) <= limits.SWEEP_AXES:
        block.blame("vary", f"from 1 to {limits.SWEEP_AXES} dimensions or ratios must be varied")
    elif count > limits.SWEEP_POINTS:
        block.blame("", f"{count} points are over the limit of {limits.SWEEP_POINTS} for a sweep; split it")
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
