"""The parameters that limits are set on and trends are drawn over, and their units."""

from collections.abc import Iterable, Mapping

from analytic.member import Member
from studies.core.units import LENGTH_QUANTITIES, Unit, UnitSystem
from studies.inputs.formulas import kind_of

# Some formulas list the loads of their working among their parameters. Those describe no member.
_LOADS = {
    "Pu",
    "Pn",
    "Mnlo",
    "Ms",
    "bending",
    "crippling",
    "shear",
    "bending and crippling",
    "bending and shear",
}


def parameters_of(member: Member, own: Mapping[str, float]) -> dict[str, float]:
    """A formula's `own` parameters, and those that every member has."""
    common = {"fy": member.steels[0].static.fy, "thickness": member.section.parts[0].thickness}
    if member.strain_rate:
        common["strain rate"] = member.strain_rate
    found = {name: float(value) for name, value in own.items() if name not in _LOADS}
    return found | {name: value for name, value in common.items() if name not in found}


def unit_of(parameter: str, system: UnitSystem) -> Unit:
    return system.of_kind(kind_of(parameter))


def shown(parameter: str, value: float, system: UnitSystem) -> str:
    unit = unit_of(parameter, system)
    return f"{value / unit.size:.4g} {unit.name}".rstrip()


def place_in_words(parameters: Mapping[str, float], limited: Iterable[str], system: UnitSystem) -> str:
    """A member, by those parameters that all have and the first few of the `limited` ones."""
    names = [
        name for name in dict.fromkeys(["fy", "thickness", "strain rate", *limited]) if name in parameters
    ]
    return ", ".join(f"{name} = {shown(name, parameters[name], system)}" for name in names[:7])


def is_strength(quantity: str) -> bool:
    """A deflection is not: to under-predict it is not safe, and no resistance factor applies."""
    return quantity not in LENGTH_QUANTITIES
