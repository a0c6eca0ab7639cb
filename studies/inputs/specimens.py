"""A specimen from an entry, wherever that came from: a table's row or a study file's block."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from analytic.member import CRIPPLING_TESTS, AsFormed, Member
from analytic.sections.geometry import Section
from analytic.sections.shapes import SHAPES, Shape
from studies.core.specimen import Specimen, Undimensioned
from studies.inputs import limits
from studies.inputs.columns import AS_FORMED, RIG, TESTED
from studies.inputs.entry import Entry
from studies.inputs.faults import advice, quoted
from studies.inputs.fields import Quantity, spelling
from studies.inputs.sections import read_section
from studies.inputs.steels import NamedSteels, read_steels
from studies.inputs.units import FORCE, MOMENT

UNKNOWN_SECTION = "unknown"
_STUB_WIDTHS = 3


@dataclass(frozen=True)
class Setting:
    """What a study gives to each of its specimens. A shape of None has a fault that is already reported."""

    series: str
    shapes: Mapping[str, Shape | None] = field(default_factory=lambda: SHAPES)
    steels: NamedSteels = field(default_factory=dict)
    assumed: tuple[str, ...] = ()


def read_specimen(entry: Entry, setting: Setting) -> Specimen | Undimensioned | None:
    """The specimen, or None after blaming everything that is wrong with it."""
    values = entry.values
    complete = entry.has("id", "test", "section", needed_by="every specimen")
    if len(values.get("id", "")) > limits.ID_LENGTH or not values.get("id", "").isprintable():
        entry.blame("id", f"an id has at most {limits.ID_LENGTH} characters, all of them printable")
    labels = {"series": setting.series} | {k: values[k] for k in ("series", "group", "note") if k in values}
    tested = _tested(entry)
    if values.get("section", "").casefold() == UNKNOWN_SECTION:
        complete &= entry.has("tested", needed_by="a test of an unknown section")
        return Undimensioned(values["id"], values["test"], tested, **labels) if complete else None
    assumed = [*setting.assumed, *(phrase.strip() for phrase in values.get("assumed", "").split("|"))]
    member = _member(entry, setting, assumed)
    if member is None or not complete:
        return None
    return Specimen(values["id"], member, tested, tuple(dict.fromkeys(filter(None, assumed))), **labels)


def _member(entry: Entry, setting: Setting, assumed: list[str]) -> Member | None:
    name, shape = _shape(entry, setting)
    section = read_section(entry, name, shape, assumed) if shape else None
    steels = read_steels(entry, 1 if shape and not shape.join else 2, setting.steels, assumed)
    rig = {each.name: entry.values[each.name] for each in RIG if each.name in entry.values}
    _check_rig(entry, rig)
    as_formed = _as_formed(entry)
    if section is None or steels is None or "test" not in entry.values:
        return None
    if section.junctions:  # every branch is of the one steel
        steels = steels[:1] * len(section.parts)
    test = entry.values["test"]
    if test == "stub" and "length" not in rig:
        rig["length"] = _STUB_WIDTHS * _largest_dimension(section)
        assumed.append(f"length not given: {rig['length']:.4g} mm, {_STUB_WIDTHS} times the section's size")
    member = Member(section, steels, test, as_formed=as_formed, **rig)
    try:
        assumed += _left_open(member)
    except (ValueError, OverflowError):
        entry.blame("strain_rate", "the steel's strength cannot be carried to this strain rate")
    return member


def _shape(entry: Entry, setting: Setting) -> tuple[str, Shape | None]:
    given = entry.values.get("section")
    if given is None or given in setting.shapes:
        return given or "", setting.shapes.get(given or "")
    for name, shape in setting.shapes.items():
        if spelling(name) == spelling(given):
            return name, shape
    entry.blame("section", f"{quoted(given)} is not a known section; {advice(given, setting.shapes)}")
    return given, None


def _check_rig(entry: Entry, rig: Mapping[str, Any]) -> None:
    for name in ("length", "span"):
        if name in rig and rig[name] < 3 * entry.values.get("thickness", 0):
            entry.blame(name, f"a {name} of {rig[name]:.5g} mm is under three thicknesses; check its unit")
    if entry.values.get("test") in CRIPPLING_TESTS:
        entry.has("bearing", needed_by="a web crippling test")
    if "drop_mass" in rig:
        entry.has("speed", needed_by="a drop mass")
    within_length = [(name, 1, "length") for name in ("span", "bearing", "stroke")]
    for part, share, whole in (*within_length, ("shear_span", 0.5, "span")):
        if (
            part in rig
            and whole in rig.keys() - entry.unreadable
            and rig[part] > share * rig[whole] * (1 + 1e-9)
        ):
            room = f"{'half ' if share < 1 else ''}the {whole} of {rig[whole]:.5g} mm"
            entry.blame(part, f"a {part} of {rig[part]:.5g} mm is more than {room}")


def _as_formed(entry: Entry) -> AsFormed | None:
    names = [each.name for each in AS_FORMED]
    if any(name in entry.values for name in names) and entry.has(*names, needed_by="an as-formed section"):
        return AsFormed(**{name: entry.values[name] for name in names})
    return None


def _tested(entry: Entry) -> dict[str, float]:
    test, tested = entry.values.get("test"), {}
    kind = MOMENT if test == "bending" else FORCE
    for quantity, column in TESTED.items():
        value = entry.values.get(column.name)
        if isinstance(value, Quantity) and test and value.kind != kind:
            heading = f"{column.name} [{kind.usual[0]}]"
            cause = f"this {test} test gives {kind.name}, not {value.kind.name}; put it under {heading!r}"
            entry.blame(column.name, cause)
        elif value is not None:
            tested[quantity] = value.value if isinstance(value, Quantity) else value
    return tested


def _largest_dimension(section: Section) -> float:
    """Overall, to the outer faces. Pan and Yu (1993) made their stubs at least three times as long."""
    xs, ys = zip(*(point for part in section.parts for point in part.points), strict=True)
    return max(max(xs) - min(xs), max(ys) - min(ys)) + max(part.thickness for part in section.parts)


def _left_open(member: Member) -> list[str]:
    """What the formulas and the rigs will have to assume."""
    phrases = []
    if member.test in CRIPPLING_TESTS and member.fastened is None:
        phrases.append("fastened not given: the flanges are not fastened")
    if member.test == "bending" and member.unbraced_length is None:
        phrases.append("unbraced_length not given: the beam is fully braced")
    if member.section.seams and member.weld_spacing is None:
        phrases.append("weld_spacing not given: a shell model assumes one")
    for steel in member.steels:
        if not (coupon := steel.at(member.strain_rate)).measured:
            name = f"steel {steel.name}" if steel.name else "the steel"
            phrases.append(f"the strength of {name} at {coupon.strain_rate:g}/s is inferred, not measured")
    return phrases
