"""The units in which results are shown."""

from dataclasses import dataclass

from analytic.units import INCH, KIP, KSI

_LENGTHS = ("deflection", "fold_length")


@dataclass(frozen=True)
class Unit:
    """`size` is in N, mm and MPa."""

    name: str
    size: float


@dataclass(frozen=True)
class UnitSystem:
    length: Unit
    stress: Unit
    force: Unit
    moment: Unit
    energy: Unit
    mass: Unit

    def load(self, test: str) -> Unit:
        return self.moment if test == "bending" else self.force

    def of(self, quantity: str, test: str) -> Unit:
        if quantity == "absorbed_energy":
            return self.energy
        return self.length if quantity in _LENGTHS else self.load(test)


_KIP_INCH = Unit("kip-in", KIP * INCH)
_KILOGRAM, _POUND = Unit("kg", 1e-3), Unit("lb", 0.45359237e-3)  # with N, mm and s, masses are in tonnes
SYSTEMS = {
    "si": UnitSystem(
        Unit("mm", 1.0), Unit("MPa", 1.0), Unit("kN", 1e3), Unit("kN-m", 1e6), Unit("kJ", 1e6), _KILOGRAM
    ),
    "us": UnitSystem(Unit("in", INCH), Unit("ksi", KSI), Unit("kip", KIP), _KIP_INCH, _KIP_INCH, _POUND),
}


def significant(value: float, digits: int = 4) -> str:
    """So many significant figures, with no exponent for a large value."""
    return f"{float(f'{value:.{digits}g}'):g}"
