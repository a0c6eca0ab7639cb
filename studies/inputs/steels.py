"""A specimen's steels, from its row or by name from the study file."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from analytic.steels.steel import Coupon, Steel
from analytic.steels.tensile_test import TensileTest
from studies.core.units import STRESS
from studies.inputs.block import Block
from studies.inputs.columns import CHARACTER, SECOND, STRAIN_RATE, STRENGTHS
from studies.inputs.coupons import COUPON_SIZES, CURVE, read_test
from studies.inputs.entry import Entry
from studies.inputs.faults import advice, quoted
from studies.inputs.fields import Field, by_spelling, parse_heading, spelling
from studies.inputs.plausibility import implausible_inputs, likely_unit
from studies.inputs.table import Reader

_STRENGTHS = tuple(field.name for field in STRENGTHS)
_CHARACTER = tuple(field.name for field in CHARACTER)
_PROPERTIES = _STRENGTHS + _CHARACTER
_FIT = tuple(Field(f"fit_c{power}", (STRESS,), signed=True) for power in range(3))
_COUPON = by_spelling(STRAIN_RATE, *STRENGTHS, *_FIT, Field("measured", flag=True))
_STEEL = by_spelling(*STRENGTHS, *CHARACTER, CURVE, *COUPON_SIZES, Field("coupons"))
# No steel has fy/E near either of these. One that seems to has GPa under a heading in MPa, or the like.
_YIELD_STRAINS = 5e-5, 0.05


@dataclass(frozen=True)
class Stated:
    """A steel, with what had to be assumed about it, what is doubtful, and any test that it came from."""

    steel: Steel
    assumed: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    test: TensileTest | None = None


NamedSteels = Mapping[str, Stated | None]
"""A study file's steels by `spelling`. None stands for one whose fault is already reported."""


def read_steels(entry: Entry, parts: int, named: NamedSteels, assumed: list[str]) -> tuple[Steel, ...] | None:
    """One steel for each part. The second part is of the first one's steel unless the row says otherwise."""
    entry.drop_defaults(name + SECOND for name in ("steel", *_PROPERTIES) if parts == 1)
    first = second = _part_steel(entry, "", named)
    given = [name + SECOND for name in ("steel", *_PROPERTIES) if name + SECOND in entry.values]
    if given and parts == 1:
        entry.blame(given[0], "this section has only one part; leave it empty")
    elif given:
        second = _part_steel(entry, SECOND, named)
    if first is None or second is None:
        return None
    assumed += first.assumed + second.assumed
    entry.warnings += first.warnings + second.warnings
    return (first.steel, second.steel)[:parts]


def read_named_steels(study: Block, reader: Reader) -> NamedSteels:
    steels: dict[str, Stated | None] = {}
    for name, block in study.named_blocks("steels"):
        if spelling(name) in steels:
            block.blame("", "another steel has this name, but for case, spaces or hyphens")
        steels[spelling(name)] = _named_steel(name, block, reader)
    return steels


def _named_steel(name: str, block: Block, reader: Reader) -> Stated | None:
    entry = block.entry(_STEEL, apart=("curve", "coupons"))
    test, assumed = None, []
    if listed := block.key_of("coupons", _STEEL):
        coupons = _coupons(block, listed, entry)
        entry.values |= {"fy": coupons[0].fy} if coupons else {}
    if key := block.key_of("curve", _STEEL):
        if (test := read_test(block, key, entry, name, reader)) is None:
            return None
        assumed += [f"in the curve of steel {name}, {step}" for step in test.steps]
        for strength, value, words in (
            ("fy", test.fy, "0.2 % proof stress"),
            ("fu", test.fu, "highest stress"),
        ):
            if not listed and strength not in entry.values:
                entry.values[strength] = value
                entry.cells[strength] = parse_heading(f"{strength} [MPa]", _STEEL), value, None
                assumed.append(f"{strength} not given: the curve's {words}")
        if "yielding" in entry.values and not listed:
            block.warn("yielding", "it is not used, since the steel has a measured curve")
    for size in COUPON_SIZES:
        if size.name in entry.values:
            block.warn(size.name, "it is not used, since it serves only a curve of force or extension")
    if not listed:
        coupons = (coupon,) if (coupon := _read_coupon(entry)) else ()
        entry.warnings += implausible_inputs(entry)
    else:
        entry.warnings += implausible_inputs(replace(entry, values=entry.values | {"fy": 0}))
    if (stated := _stated(entry, name, coupons, curve=test and test.cleaned)) is None:
        return None
    warnings = tuple(f"in steel {name}, {warning}" for warning in entry.warnings)
    return Stated(stated.steel, (*stated.assumed, *assumed), warnings, test)


def _coupons(block: Block, key: str, steel: Entry) -> tuple[Coupon, ...]:
    for field in STRENGTHS:
        if field.name in steel.values:
            steel.blame(field.name, "a steel with [[coupons]] takes its strengths from them; move this there")
    entries = [each.entry(_COUPON) for each in block.blocks(key)]
    found = [_coupon(entry) for entry in entries]
    steel.warnings += [warning for entry in entries for warning in implausible_inputs(entry)]
    coupons = sorted(filter(None, found), key=lambda coupon: coupon.strain_rate)
    if block.content[key] == []:
        block.blame(key, "at least one coupon is needed")
    if len({coupon.strain_rate for coupon in coupons}) < len(coupons):
        block.blame(key, "two coupons have the same strain_rate; give their average")
        return ()
    return tuple(coupons) if all(found) else ()


def _coupon(entry: Entry) -> Coupon | None:
    more: dict[str, Any] = {k: v for k, v in entry.values.items() if k in ("strain_rate", "measured")}
    terms = [field.name for field in _FIT]
    if any(term in entry.values for term in terms) and entry.has(*terms, needed_by="a compression fit"):
        more["compression_fit"] = tuple(entry.values[term] for term in terms)
    coupon = _read_coupon(entry, **more)
    return None if entry.unreadable else coupon


def _read_coupon(entry: Entry, suffix: str = "", **more: Any) -> Coupon | None:
    values = {name: entry.values[name + suffix] for name in _STRENGTHS if name + suffix in entry.values}
    if not entry.has("fy" + suffix, needed_by="a steel"):
        return None
    fy, compressive = values["fy"], values.get("fy_compression", values["fy"])
    if values.get("fu", fy) < fy * (1 - 1e-12):
        entry.blame("fu" + suffix, f"fu of {values['fu']:.5g} MPa is below fy of {fy:.5g} MPa")
    elif "fu" in values:
        values["fu"] = max(values["fu"], fy)
    if values.get("proportional_limit", 0) > compressive:
        entry.blame("proportional_limit" + suffix, f"this is above the yield stress of {compressive:.5g} MPa")
    return None if entry.unreadable & {name + suffix for name in _STRENGTHS} else Coupon(**values, **more)


def _stated(
    entry: Entry, name: str, coupons: tuple[Coupon, ...], suffix: str = "", **more: Any
) -> Stated | None:
    """The steel with these coupons, and the entry's other properties of a steel."""
    values = {key: entry.values[key + suffix] for key in _CHARACTER if key + suffix in entry.values}
    if values.get("nu", 0) >= 0.5:
        entry.blame("nu" + suffix, f"nu must be below 0.5, not {values['nu']:g}")
    if values.get("ramberg_osgood", 2) <= 1:
        cause = f"the exponent must be above 1, not {values['ramberg_osgood']:g}; it is usually 5 to 30"
        entry.blame("ramberg_osgood" + suffix, cause)
    if "corner_fu" in values and entry.has("corner_fy" + suffix, needed_by="corner_fu"):
        if values["corner_fu"] < values["corner_fy"]:
            cause = f"{values['corner_fu']:.5g} MPa is below corner_fy of {values['corner_fy']:.5g} MPa"
            entry.blame("corner_fu" + suffix, cause)
    elif "corner_fu" in values:
        return None
    E = values.get("E", Steel.E)
    if odd := [each.fy for each in coupons if not _YIELD_STRAINS[0] <= each.fy / E <= _YIELD_STRAINS[1]]:
        cause = f"fy of {odd[0]:.5g} MPa does not go with E of {E:.5g} MPa; check their units"
        blamed = "fy" if "E" not in values or likely_unit(entry, "fy" + suffix) else "E"
        entry.blame(blamed + suffix, cause)
    if not coupons or entry.unreadable & {key + suffix for key in ("fy", *_CHARACTER)}:
        return None
    assumed = [] if "E" in values else [f"E not given: {Steel.E:g} MPa"]
    assumed += [] if "nu" in values else [f"nu not given: {Steel.nu:g}"]
    if coupons[0].fu is None:
        assumed.append("fu not given: estimated from fy where a shell model needs it")
    return Stated(Steel(coupons, name, **values, **more), tuple(assumed))


def _part_steel(entry: Entry, suffix: str, named: NamedSteels) -> Stated | None:
    if "fy" + suffix in entry.values.keys() - entry.defaulted:
        entry.drop_defaults(
            ["steel" + suffix] if spelling(entry.values.get("steel" + suffix, "")) in named else []
        )
    name = entry.values.get("steel" + suffix, "")
    if name and spelling(name) in named:
        entry.drop_defaults(key + suffix for key in _PROPERTIES)
        for key in _PROPERTIES:
            if key + suffix in entry.values:
                entry.blame(
                    key + suffix, f"the study file defines the steel {quoted(name)}; leave this empty"
                )
        return named[spelling(name)]
    if name and named and "fy" + suffix not in entry.values.keys() | entry.unreadable:
        known = (stated.steel.name for stated in named.values() if stated)
        entry.blame("steel" + suffix, f"there is no steel {quoted(name)} and no fy; {advice(name, known)}")
        return None
    if suffix:
        for key in (
            "E",
            "nu",
            "material",
        ):  # these seldom differ between the parts; strengths are never borrowed
            if key in entry.values:
                entry.values.setdefault(key + suffix, entry.values[key])
    coupon = _read_coupon(entry, suffix)
    return _stated(entry, name, (coupon,) if coupon else (), suffix)
