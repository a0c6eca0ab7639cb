"""A specimen from an entry, wherever that came from: a table's row or a study file's block."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from analytic.member import AsFormed, CriticalLoads, MeasuredImperfections, Member
from analytic.sections.geometry import GeometryError
from analytic.sections.shapes import SHAPES, Shape, upright
from analytic.setups import Column, Setup, setup_class
from studies.core.specimen import Specimen, Undimensioned
from studies.core.units import FORCE, MOMENT
from studies.inputs import limits
from studies.inputs.columns import (
    AS_FORMED,
    CRITICAL,
    HOLES,
    IMPERFECTIONS,
    SCREW_SPACING,
    SECOND,
    SETUP,
    SHAPE,
    TESTED,
    WELD_SPACING,
)
from studies.inputs.entry import Entry
from studies.inputs.faults import advice, quoted
from studies.inputs.fields import Field, Quantity, spelling
from studies.inputs.own_sections import UNKNOWN_SECTION, OwnShape
from studies.inputs.plausibility import implausible_inputs, implausible_loads, likely_unit
from studies.inputs.sections import read_designation, read_section
from studies.inputs.steels import NamedSteels, read_steels
from studies.inputs.unused import unused_inputs

_SIZES = frozenset(each.name + suffix for each in SHAPE for suffix in ("", SECOND))
_WITHIN = (
    *((part, 1.0, "length") for part in ("span", "bearing", "stroke", "overhang")),
    ("shear_span", 0.5, "span"),
)


@dataclass(frozen=True)
class Setting:
    """What a study gives to each of its specimens. A shape of None has a fault that is already reported."""

    series: str
    shapes: Mapping[str, Shape | None] = field(default_factory=lambda: SHAPES)
    steels: NamedSteels = field(default_factory=dict)
    assumed: tuple[str, ...] = ()
    answers: dict[Hashable, dict[str, str]] = field(default_factory=dict, compare=False, repr=False)


def read_specimen(entry: Entry, setting: Setting) -> Specimen | Undimensioned | None:
    """The specimen, or None after blaming everything that is wrong with it."""
    values = entry.values
    complete = entry.has("id", "test", "section", needed_by="every specimen")
    if len(values.get("id", "")) > limits.ID_LENGTH or not values.get("id", "").isprintable():
        entry.blame("id", f"an id has at most {limits.ID_LENGTH} characters, all of them printable")
    labels = {"series": setting.series} | {k: values[k] for k in ("series", "group", "note") if k in values}
    tested = _loads(entry, TESTED)
    if values.get("section", "").casefold() == UNKNOWN_SECTION:
        complete &= entry.has("tested", needed_by="a test of an unknown section")
        kept = {
            "id",
            "test",
            "section",
            "steel",
            "assumed",
            *labels,
            *(each.name for each in TESTED.values()),
        }
        entry.drop_defaults(values.keys() - kept)
        if idle := [name for name in values if name not in kept]:
            entry.warnings.append(f"the section is unknown, so nothing uses {', '.join(idle)}")
        return Undimensioned(values["id"], values["test"], tested, **labels) if complete else None
    assumed = [*setting.assumed, *(phrase.strip() for phrase in values.get("assumed", "").split("|"))]
    before = len(entry.faults)
    member = _member(entry, setting, assumed)
    if len(entry.faults) > before:  # a number under the wrong unit may be behind what is impossible
        questions = " ".join(filter(None, (likely_unit(entry, name) for name in values)))
        if questions:
            entry.faults[before] = replace(
                entry.faults[before], cause=f"{entry.faults[before].cause}. {questions}"
            )
    if member is None or not complete or len(entry.faults) > before:
        return None
    unused = unused_inputs(entry, member, setting.answers)
    warnings = [*entry.warnings, *implausible_inputs(entry)]
    if len(warnings) == len(entry.warnings):  # or else the prediction is as doubtful as the load
        warnings += implausible_loads(entry, member)
    warnings += [
        f"{name} is not used, since {why}" for name, why in unused.items() if name not in entry.defaulted
    ]
    entry.drop_defaults(unused)
    phrases = tuple(dict.fromkeys(filter(None, assumed)))
    return Specimen(values["id"], member, tested, phrases, warnings=tuple(dict.fromkeys(warnings)), **labels)


def _member(entry: Entry, setting: Setting, assumed: list[str]) -> Member | None:
    name, shape = _shape(entry, setting, assumed)
    if shape and entry.defaulted:
        entry.drop_defaults(
            _SIZES - {*shape.required, *shape.optional, *(size + SECOND for size in shape.second)}
        )
    section = read_section(entry, name, shape, assumed) if shape else None
    steels = read_steels(entry, 1 if shape and not shape.join else 2, setting.steels, assumed)
    spacings = {WELD_SPACING.name, SCREW_SPACING.name}
    if entry.values.keys() & spacings - entry.defaulted:  # a row's own fastener replaces the default one
        entry.drop_defaults(spacings)
    given = {name: entry.values[name] for name in (*SETUP, *spacings) if name in entry.values}
    setup, as_formed, critical = _setup(entry, given), _as_formed(entry), _loads(entry, CRITICAL)
    if section is None or steels is None or setup is None:
        return None
    steels += steels[-1:] * (len(section.parts) - len(steels))  # further sheets, or the branches of one
    if setup.action == "compression":
        section = upright(section)
    setup, phrases = setup.completed(section)
    assumed += phrases
    loads = CriticalLoads(**critical) if critical else None
    sizes = {
        kind: entry.values[each.name] for kind, each in IMPERFECTIONS.items() if each.name in entry.values
    }
    if isinstance(setup, Column) and isinstance(shape, OwnShape):
        signed = [(each, name) for each, name in ((given, "eccentricity"), (sizes, "bow")) if each.get(name)]
        if signed and shape.is_reversed(section, entry.values, setup.bending_axis):
            for each, name in signed:
                each[name] = -each[name]
            assumed.append(
                f"the drawing is turned or mirrored into the section {section.kind!r}, which reverses the "
                f"sign of its {' and '.join(name for _, name in signed)}"
            )
    features = (MeasuredImperfections(**sizes),) if sizes else ()
    try:
        member = Member(
            section, steels, setup, features=features, critical=loads, as_formed=as_formed, **given
        )
    except GeometryError as error:
        entry.blame(error.dimension or "section", str(error))
        return None
    member = _with_holes(entry, member)
    try:
        assumed += _left_open(member)
    except (ValueError, OverflowError):
        entry.blame("strain_rate", "the steel's strength cannot be carried to this strain rate")
    return member


def _with_holes(entry: Entry, member: Member) -> Member:
    names = [each.name for each in HOLES]
    if not entry.values.get("hole_depth"):  # a table may mix members with holes and without
        entry.drop_defaults(names)
    sizes = {name: entry.values[name] for name in names if name in entry.values}
    if sizes.get("hole_depth") == 0:
        entry.warnings += [f"{name} is not used, since the hole_depth is 0" for name in sizes if sizes[name]]
    elif sizes and entry.unreadable.isdisjoint(names):
        try:
            return member.with_inputs(**sizes)
        except GeometryError as error:
            entry.blame(error.dimension or "hole_depth", str(error))
    return member


def _shape(entry: Entry, setting: Setting, assumed: list[str]) -> tuple[str, Shape | None]:
    given = entry.values.get("section")
    if given is None or given in setting.shapes:
        return given or "", setting.shapes.get(given or "")
    for name, shape in setting.shapes.items():
        if spelling(name) == spelling(given):
            return name, shape
    if read_designation(entry, assumed):
        return given, None if "section" in entry.unreadable else SHAPES["c"]
    entry.blame("section", f"{quoted(given)} is not a known section; {advice(given, setting.shapes)}")
    return given, None


def _setup(entry: Entry, given: dict[str, Any]) -> Setup | None:
    """The set-up of the inputs that are `given`. Those that it implies are taken out of there."""
    for name in ("length", "span"):
        if name in given and given[name] < 3 * entry.values.get("thickness", 0):
            entry.blame(name, f"a {name} of {given[name]:.5g} mm is under three thicknesses; check its unit")
    for part, share, whole in _WITHIN:
        readable = part in given and whole in given.keys() - entry.unreadable
        if readable and given[part] > share * given[whole] * (1 + 1e-9):
            room = f"{'half ' if share < 1 else ''}the {whole} of {given[whole]:.5g} mm"
            entry.blame(part, f"the {part} of {given[part]:.5g} mm is more than {room}")
    if "test" not in entry.values:
        return None
    kind = setup_class(entry.values["test"], given)
    for name, value in kind.implied.items():
        if name in given and given[name] == value:
            del given[name]
        elif name in given and name not in entry.defaulted:
            entry.blame(name, f"a {kind.test} has {name} = {value or 0}; for any other, write test = column")
    setup = kind(**{each.name: given[each.name] for each in fields(kind) if each.name in given})
    for name, needed_by in setup.missing():
        entry.has(name, needed_by=needed_by)
    return setup


def _as_formed(entry: Entry) -> AsFormed | None:
    names = [each.name for each in AS_FORMED]
    if any(name in entry.values for name in names) and entry.has(*names, needed_by="an as-formed section"):
        return AsFormed(**{name: entry.values[name] for name in names})
    return None


def _loads(entry: Entry, columns: Mapping[str, Field]) -> dict[str, float]:
    """The values of columns that hold forces or moments, as the test's result is one or the other."""
    test, tested = entry.values.get("test"), {}
    kind = MOMENT if test and setup_class(test).result == "moment" else FORCE
    for quantity, column in columns.items():
        value = entry.values.get(column.name)
        if isinstance(value, Quantity) and test and value.kind != kind:
            heading = f"{column.name} [{kind.usual[0]}]"
            cause = f"this {test} test gives {kind.name}, not {value.kind.name}; put it under {heading!r}"
            entry.blame(column.name, cause)
        elif value is not None:
            tested[quantity] = value.value if isinstance(value, Quantity) else value
    return tested


def _left_open(member: Member) -> list[str]:
    """What the formulas and the rigs will have to assume."""
    phrases = []
    if member.section.seams and member.fastener_spacing is None:
        phrases.append("weld_spacing not given: a shell model assumes one")
    for steel in member.steels:
        if not (coupon := steel.at(member.strain_rate)).measured:
            name = f"steel {steel.name}" if steel.name else "the steel"
            phrases.append(f"the strength of {name} at {coupon.strain_rate:g}/s is inferred, not measured")
    return phrases
