"""A specimen's steels, from its row or by name from the study file."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from analytic.steels.steel import Coupon, Steel
from studies.inputs.columns import CHARACTER, SECOND, STRENGTHS
from studies.inputs.entry import Entry
from studies.inputs.faults import advice, quoted
from studies.inputs.fields import spelling

_STRENGTHS = tuple(field.name for field in STRENGTHS)
_CHARACTER = tuple(field.name for field in CHARACTER)
_PROPERTIES = _STRENGTHS + _CHARACTER
# No steel has fy/E near either of these. One that seems to has GPa under a heading in MPa, or the like.
_YIELD_STRAINS = 5e-5, 0.05


@dataclass(frozen=True)
class Stated:
    """A steel, and what had to be assumed about it."""

    steel: Steel
    assumed: tuple[str, ...]


NamedSteels = Mapping[str, Stated | None]
"""A study file's steels by `spelling`. None stands for one whose fault is already reported."""


def read_steels(entry: Entry, parts: int, named: NamedSteels, assumed: list[str]) -> tuple[Steel, ...] | None:
    """One steel for each part. The second part is of the first one's steel unless the row says otherwise."""
    first = second = _part_steel(entry, "", named)
    given = [name + SECOND for name in ("steel", *_PROPERTIES) if name + SECOND in entry.values]
    if given and parts == 1:
        entry.blame(given[0], "this section has only one part; leave it empty")
    elif given:
        second = _part_steel(entry, SECOND, named)
    if first is None or second is None:
        return None
    assumed += first.assumed + second.assumed
    return (first.steel, second.steel)[:parts]


def read_coupon(entry: Entry, suffix: str = "", **more: Any) -> Coupon | None:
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


def stated_steel(
    entry: Entry, name: str, coupons: tuple[Coupon, ...], suffix: str = "", **more: Any
) -> Stated | None:
    """The steel with these coupons, and the entry's E, nu and yielding."""
    values = {key: entry.values[key + suffix] for key in _CHARACTER if key + suffix in entry.values}
    if values.get("nu", 0) >= 0.5:
        entry.blame("nu" + suffix, f"nu must be below 0.5, not {values['nu']:g}")
    E = values.get("E", Steel.E)
    if odd := [each.fy for each in coupons if not _YIELD_STRAINS[0] <= each.fy / E <= _YIELD_STRAINS[1]]:
        cause = f"fy of {odd[0]:.5g} MPa does not go with E of {E:.5g} MPa; check their units"
        entry.blame(("E" if "E" in values else "fy") + suffix, cause)
    if not coupons or entry.unreadable & {key + suffix for key in ("fy", *_CHARACTER)}:
        return None
    assumed = [] if "E" in values else [f"E not given: {Steel.E:g} MPa"]
    assumed += [] if "nu" in values else [f"nu not given: {Steel.nu:g}"]
    if coupons[0].fu is None:
        assumed.append("fu not given: estimated from fy where a shell model needs it")
    return Stated(Steel(coupons, name, **values, **more), tuple(assumed))


def _part_steel(entry: Entry, suffix: str, named: NamedSteels) -> Stated | None:
    name = entry.values.get("steel" + suffix, "")
    if name and spelling(name) in named:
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
        for key in ("E", "nu"):  # these hardly differ between steels; strengths are never borrowed
            if key in entry.values:
                entry.values.setdefault(key + suffix, entry.values[key])
    coupon = read_coupon(entry, suffix)
    return stated_steel(entry, name, (coupon,) if coupon else (), suffix)
