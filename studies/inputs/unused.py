"""Inputs that were given and have no effect. Each draws a warning that names it, and says why.

The formulas are imported only when needed: they bring in SciPy, which reading does not otherwise need.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace

from analytic.formulas.formula import Formula
from analytic.member import Member
from analytic.setups import Bearing, Stub
from studies.inputs.block import Block
from studies.inputs.columns import COLUMNS, SECOND, TESTED
from studies.inputs.entry import Entry
from studies.inputs.fields import spelling, split_heading

_COMPRESSIVE = ("fy_compression", "proportional_limit")
_BLOCKS = {
    "steels": "no specimen names it",
    "sections": "no specimen names it",
    "columns": "no table has this heading",
    "defaults": "no specimen that takes it leaves it out",
}
_PROTOCOL: dict[str, Callable[[Member], object]] = {  # the keys that serve only some members
    "friction": lambda member: "bearing" in member.inputs or isinstance(member.setup, Stub),
    "rocking_plates": lambda m: isinstance(m.setup, Bearing) and m.setup.at_end and m.setup.two_flange,
    "strain_limit": lambda member: member.setup.action == "bending",
    "crush_speed_scale": lambda member: isinstance(member.setup, Stub),
    "yielding": lambda member: any(not (steel.yielding or steel.curve) for steel in member.steels),
}


def known_formulas() -> tuple[Formula, ...]:
    from analytic.formulas.registry import formulas

    return formulas()


def unused_inputs(entry: Entry, member: Member, answers: dict[Hashable, dict[str, str]]) -> dict[str, str]:
    """A specimen's, each with the cause. `answers` keeps what the formulas said of like specimens."""
    values, unused = entry.values, member.unused()
    for name in ("lip_angle", "lip_angle" + SECOND):
        if values.get(name, 0) not in (0, 90) and not member.section.lipped:
            unused[name] = "the section has no lip"
    if "tested_yield" in values and member.setup.action != "bending":
        unused["tested_yield"] = "first yield is predicted only for beams"
    if "tested_mean_crush" in values and not isinstance(member.setup, Stub):
        unused["tested_mean_crush"] = "only a column is crushed"
    compressive = [
        (part, name)
        for part, steel in enumerate(member.steels[:2])
        for name in _COMPRESSIVE
        if getattr(steel.static, name) and (part == 0 or steel is not member.steels[0])
    ]
    if compressive or "tested_deflection" in values:
        like = member.test, member.section.kind, member.section.lipped, *values, *compressive
        if like not in answers:
            answers[like] = _unused_by_formulas(member, compressive, "tested_deflection" in values)
        unused |= answers[like]
    return unused


def _unused_by_formulas(member: Member, stresses: list[tuple[int, str]], deflection: bool) -> dict[str, str]:
    """Of the inputs that the shell does not take, those that change no formula's value."""
    before, unused = _values(member), {}
    for part, name in stresses:
        old = member.steels[part]
        new = replace(old, coupons=tuple(replace(coupon, **{name: None}) for coupon in old.coupons))
        if (
            _values(replace(member, steels=tuple(new if each is old else each for each in member.steels)))
            == before
        ):
            unused[name + (SECOND if part else "")] = (
                "no formula for this member takes it, and nor does the shell"
            )
    if deflection and not any("deflection" in values for values in before.values()):
        unused[TESTED["deflection"].name] = "no formula predicts this member's deflection"
    return unused


def _values(member: Member) -> dict[str, Mapping[str, float]]:
    values = {}
    for formula in known_formulas():
        try:
            values[formula.id] = formula.evaluate(member).values
        except (ValueError, ArithmeticError):
            continue  # it does not cover the member, or it needs the finite strips
    return values


def warn_of_unused_keys(study: Block, used: set[tuple[str, str]], members: Sequence[Member]) -> None:
    """A study file's. `used` has the block and the `spelling` of each name that some specimen drew on."""
    idle = [
        (f"{block}.{key}", cause)
        for block, cause in _BLOCKS.items()
        for key in study.block(block).content
        if (block, spelling(split_heading(key, COLUMNS)[0] if block == "defaults" else key)) not in used
    ]
    for key in study.block("protocol").content:
        if key in _PROTOCOL and not any(map(_PROTOCOL[key], members)):
            idle.append((f"protocol.{key}", "it applies to none of the specimens"))
    if study.content.get("assumed") and not any(block == "sections" for block, _ in used):
        idle.append(("assumed", "the file has no specimens of its own"))
    if "encoding" in study.content and not study.content.keys() & {"tables", "steels"}:
        idle.append(("encoding", "the file names no table"))
    for id_, block in study.named_blocks("coefficients"):
        formula = next(each for each in known_formulas() if each.id == id_)
        rows = [row for member in members if (row := formula.variant(member))]
        taken = {*formula.user_coefficients, *(name for row in rows for name in row.coefficients)}
        if not rows:
            idle.append((block.key, "the formula covers none of the specimens"))
        else:
            cause = "the formula has it only for other members"
            idle += [(f"{block.key}.{name}", cause) for name in block.content if name not in taken]
    for key, cause in idle:
        study.warn(key, f"it is not used, since {cause}")
