"""The one table of units: those that inputs may be written in, and those in which results are shown.

They are read as engineers write them, in any letter case: "KN", "kips", "N/mm²", "kN-m", "in./min".
Case cannot carry meaning here, so there are no free prefixes: "MM" is a millimetre and "mpa" a megapascal.
"""

import math
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from analytic.setups import setup_class
from analytic.units import INCH, KIP, KSI
from studies.core.errors import quoted


@dataclass(frozen=True)
class Kind:
    """A kind of quantity: its powers of force, length, time and angle, and units to suggest for it."""

    name: str
    powers: tuple[int, ...]
    usual: tuple[str, ...]


RATIO = Kind("a pure number", (0, 0, 0, 0), ("-", "%"))
FORCE = Kind("a force", (1, 0, 0, 0), ("kN", "kip"))
LENGTH = Kind("a length", (0, 1, 0, 0), ("mm", "in"))
TIME = Kind("a time", (0, 0, 1, 0), ("s",))
ANGLE = Kind("an angle", (0, 0, 0, 1), ("deg", "rad"))
STRESS = Kind("a stress", (1, -2, 0, 0), ("MPa", "ksi"))
MOMENT = Kind("a moment", (1, 1, 0, 0), ("kN-m", "kip-in"))
RATE = Kind("a strain rate", (0, 0, -1, 0), ("1/s",))
SPEED = Kind("a speed", (0, 1, -1, 0), ("mm/s", "in/min"))
MASS = Kind("a mass", (1, -1, 2, 0), ("kg", "lbm"))
_KINDS = {
    kind.powers: kind for kind in (RATIO, FORCE, LENGTH, TIME, ANGLE, STRESS, MOMENT, RATE, SPEED, MASS)
}

_SPELLINGS = {
    RATIO: {"1": 1.0, "% percent": 0.01, "microstrain με": 1e-6},
    LENGTH: {
        "μm um micron": 1e-3,
        "mm millimetre millimeter": 1.0,
        "cm centimetre centimeter": 10.0,
        "m metre meter": 1e3,
        "km": 1e6,
        "mil": INCH / 1000,
        'in inch inches "': INCH,
        "ft foot feet": 12 * INCH,
    },
    FORCE: {
        "n newton": 1.0,
        "dan": 10.0,
        "kn kilonewton": 1e3,
        "mn": 1e6,
        "kgf": 9.80665,
        "lbf lb pound": KIP / 1000,
        "kip k": KIP,
    },
    STRESS: {"pa": 1e-6, "kpa": 1e-3, "mpa megapascal": 1.0, "gpa": 1e3, "psi": KSI / 1000, "ksi": KSI},
    MOMENT: {"nmm": 1.0, "nm": 1e3, "knmm": 1e3, "kncm": 1e4, "knm kj": 1e6},
    MASS: {"kg kilogram": 1e-3, "t tonne": 1.0, "lbm": 0.45359237e-3},
    TIME: {"s sec second": 1.0, "min minute": 60.0, "h hr hour": 3600.0},
    ANGLE: {"deg degree ° o": 1.0, "rad radian": 180 / math.pi},  # the ordinal sign º normalises to "o"
}
_WORDS = {
    word: (size, kind)
    for kind, sizes in _SPELLINGS.items()
    for words, size in sizes.items()
    for word in words.split()
}
_FACTOR = re.compile(r"(/?)([^\W\d_]+|[%°\"1])\.?(?:\^?(-?[1-4]))?(?:[ *·⋅×-]+|(?=/|$)|(?<=\.))")


@dataclass(frozen=True)
class Unit:
    """`size` is in N, mm, MPa, s and degrees."""

    name: str
    size: float
    kind: Kind = RATIO


def unit_of(text: str, kinds: tuple[Kind, ...]) -> Unit:
    """The unit that `text` spells, which must be of one of the `kinds`."""
    unit = parse_unit(text)
    if unit is None:
        raise ValueError(f"{quoted(text)} is not a known unit; use one such as {examples(kinds)}")
    if unit.kind not in kinds:
        wanted = " or ".join(kind.name for kind in kinds)
        raise ValueError(f"the unit {quoted(text)} is {unit.kind.name}, not {wanted}; use {examples(kinds)}")
    return unit


def examples(kinds: tuple[Kind, ...]) -> str:
    return " or ".join(unit for kind in kinds for unit in kind.usual)


@lru_cache(maxsize=256)
def parse_unit(text: str) -> Unit | None:
    """A product of units with whole powers. A slash divides by the one unit after it."""
    name, text = text, unicodedata.normalize("NFKC", text).casefold().strip()
    text = re.sub("[−–\u2010]", "-", text).replace("**", "^").replace("”", '"')
    text = "1" if text == "-" else re.sub(r" ?/ ?|\bper ", "/", text)
    if not 0 < len(text) < 40:
        return None
    size, powers, position = 1.0, RATIO.powers, 0
    while position < len(text):
        match = _FACTOR.match(text, position)
        word = match and (_WORDS.get(match[2]) or (len(match[2]) > 2 and _WORDS.get(_singular(match[2]))))
        if not match or not word:
            return None
        power = int(match[3] or 1) * (-1 if match[1] else 1)
        size *= word[0] ** power
        powers = tuple(old + power * new for old, new in zip(powers, word[1].powers, strict=True))
        position = match.end()
    return Unit(name, size, _KINDS.get(powers, Kind("another quantity", powers, ())))


def _singular(word: str) -> str:
    return word.removesuffix("s")


@dataclass(frozen=True)
class UnitSystem:
    """The units in which results are shown."""

    length: Unit
    stress: Unit
    force: Unit
    moment: Unit
    energy: Unit
    mass: Unit

    def load(self, test: str) -> Unit:
        return self.moment if setup_class(test).result == "moment" else self.force

    def of(self, quantity: str, test: str) -> Unit:
        if quantity == "absorbed_energy":
            return self.energy
        return self.length if quantity in LENGTH_QUANTITIES else self.load(test)

    def of_kind(self, kind: Kind) -> Unit:
        """A pure number has no unit, and a kind that the system does not settle takes its usual one."""
        if kind == RATIO:
            return Unit("", 1.0)
        settled = {LENGTH: self.length, STRESS: self.stress, FORCE: self.force, MOMENT: self.moment}
        settled |= {MASS: self.mass, SPEED: named(f"{self.length.name}/s")}
        return settled.get(kind) or named(kind.usual[0])


def named(name: str) -> Unit:
    """A unit that the code itself spells."""
    return unit_of(name, tuple(_KINDS.values()))


LENGTH_QUANTITIES = ("deflection", "fold_length")
_US = UnitSystem(*map(named, ("in", "ksi", "kip", "kip-in", "kip-in", "lbm")))
SYSTEMS = {
    "si": UnitSystem(*map(named, ("mm", "MPa", "kN", "kN-m", "kJ", "kg"))),
    "us": replace(_US, mass=replace(_US.mass, name="lb")),
}


def significant(value: float, digits: int = 4) -> str:
    """So many significant figures, with no exponent for a large value."""
    return f"{float(f'{value:.{digits}g}'):.12g}"
