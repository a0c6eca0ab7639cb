"""Inputs that were given and have no effect. Each draws a warning that names it, and says why.

The formulas are imported only when needed: they bring in SciPy, which reading does not otherwise need.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace

from analytic.formulas.formula import Formula
from analytic.member import Member
from analytic.setups import Beam, Bearing, Stub
from analytic.steels.steel import Steel
from studies.inputs.block import Block
from studies.inputs.columns import COLUMNS, SECOND
from studies.inputs.entry import Entry
from studies.inputs.fields import spelling, split_heading
from studies.models.crushing.scope import why_not_crushed

_CRUSHING = ("speed", "stroke", "drop_mass", "tested_mean_crush")
_NO_FORMULA = "neither the shell nor any formula takes it for this member"
_BLOCKS = {
    "steels": "no specimen names it",
    "sections": "no specimen names it",
    "columns": "no table has this heading",
    "defaults": "no specimen that takes it leaves it out",
}
_PROTOCOL: dict[str, Callable[[Member], object]] = {  # the keys that serve only some members
    "friction": lambda member: "bearing" in member.inputs or isinstance(member.setup, Stub),
    "rocking_plates": lambda m: isinstance(m.setup, Bearing) and m.setup.at_end and m.setup.two_flange,
    "plate_contact": lambda member: "bearing" in member.inputs,
    "rocker_setback": lambda member: isinstance(member.setup, Bearing) and member.setup.at_end,
    "clamping_ties": lambda member: isinstance(member.setup, Bearing),
    "crippling_peak": lambda member: isinstance(member.setup, Bearing),
    "crippling_fall": lambda member: isinstance(member.setup, Bearing),
    "crippling_stroke": lambda member: isinstance(member.setup, Bearing),
    "screw_flexibility": lambda member: bool(member.screw_spacing and member.section.seams),
    "strain_limit": lambda member: member.setup.action == "bending",
    "crush_speed_scale": lambda member: isinstance(member.setup, Stub),
    "yielding": lambda m: any(s.law.may_yield_sharply and not (s.yielding or s.curve) for s in m.steels),
    "steel_model": lambda member: any(steel.law.family == "carbon" for steel in member.steels),
    "corner_reach": lambda member: any(part.closed for part in member.section.parts),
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
    for suffix, steel in zip(("", SECOND), member.steels, strict=False):
        idle = _idle_properties(steel, [member])
        unused |= {name + suffix: cause for name, cause in idle.items() if name + suffix in values}
    if "tested_yield" in values and member.setup.action != "bending":
        unused["tested_yield"] = "first yield is predicted only for beams"
    crushing = [name for name in _CRUSHING if name in values and name not in unused]
    if crushing and (cause := why_not_crushed(member)):
        unused |= dict.fromkeys(crushing, f"the specimen cannot be crushed ({cause})")
    # The shell takes none of these, so the formulas decide.
    asked = [
        name for name in ("fy_compression", "fy_compression" + SECOND, "tested_deflection") if name in values
    ]
    if "shear_span" in values.keys() - unused.keys() and "span" not in values:
        asked.append("shear_span")
    if asked:
        like = member.test, member.section.kind, member.section.lipped, *values
        if like not in answers:
            answers[like] = {name: _NO_FORMULA for name in asked if not _changes_a_formula(name, member)}
        unused |= answers[like]
    return unused


def _idle_properties(steel: Steel, members: Sequence[Member]) -> dict[str, str]:
    """Those of a steel that bear on none of the members that are made of it."""
    idle = {}
    if steel.ramberg_osgood and (steel.curve or steel.yielding == "sharp"):
        idle["ramberg_osgood"] = f"the steel {'has a measured curve' if steel.curve else 'yields sharply'}"
    parts = [
        part for m in members for part, own in zip(m.section.parts, m.steels, strict=True) if own == steel
    ]
    if not any(part.bends for part in parts):
        given = [name for name in ("corner_fy", "corner_fu") if getattr(steel, name)]
        idle |= dict.fromkeys(given, "the sheet has no rounded corner")
    return idle


def _changes_a_formula(name: str, member: Member) -> bool:
    values = _values(member)
    if name == "tested_deflection":
        return any("deflection" in each for each in values.values())
    if name == "shear_span":
        return values != _values(replace(member, setup=replace(member.setup_as(Beam), shear_span=None)))
    return _takes_compression(member, member.steels[name.endswith(SECOND)])


def _takes_compression(member: Member, steel: Steel) -> bool:
    plain = replace(steel, coupons=tuple(replace(coupon, fy_compression=None) for coupon in steel.coupons))
    steels = tuple(plain if each is steel else each for each in member.steels)
    return _values(member) != _values(replace(member, steels=steels))


def _values(member: Member) -> dict[str, Mapping[str, float]]:
    values = {}
    for formula in known_formulas():
        try:
            values[formula.id] = formula.evaluate(member).values
        except (ValueError, ArithmeticError):
            continue  # it does not cover the member, or it needs the finite strips
    return values


def warn_of_unused_keys(
    study: Block, used: set[tuple[str, str]], members: Sequence[Member], formulas: Sequence[Formula]
) -> None:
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
    for name in study.block("steels").content:
        # One member of each family stands for it.
        users = {(m.test, m.section.kind): (m, s) for m in members for s in m.steels if s.name == name}
        for own in {steel for _, steel in users.values()}:
            idle += [(f"steels.{name}.{key}", why) for key, why in _idle_properties(own, members).items()]
        pairs = [(member, steel) for member, steel in users.values() if steel.static.fy_compression]
        if pairs and not any(_takes_compression(*pair) for pair in pairs):
            idle.append((f"steels.{name}.fy_compression", "no formula takes it for these specimens"))
    for formula in (each for each in formulas if not any(map(each.variant, members))):
        idle.append((f"formulas.{formula.id}", "it covers none of the specimens"))
    for id_, block in study.named_blocks("coefficients"):
        formula = next(each for each in (*known_formulas(), *formulas) if each.id == id_)
        rows = [row for member in members if (row := formula.variant(member))]
        taken = {*formula.user_coefficients, *(name for row in rows for name in row.coefficients)}
        if not rows:
            idle.append((block.key, "the formula covers none of the specimens"))
        else:
            cause = "the formula has it only for other members"
            idle += [(f"{block.key}.{name}", cause) for name in block.content if name not in taken]
    for key, cause in idle:
        study.warn(key, f"it is not used, since {cause}")
