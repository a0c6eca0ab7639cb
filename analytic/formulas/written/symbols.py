"""The names by which an equation knows a member: what each means, its unit, and how it is measured."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial
from operator import attrgetter
from typing import Any

from analytic.columns import effective_lengths
from analytic.formulas import overall
from analytic.formulas.crippling.web import Web, bearing_length, loaded_web
from analytic.formulas.crippling.web_holes import distances
from analytic.formulas.direct_strength import net_area, net_squash_load, net_yield_moment
from analytic.formulas.written.dimensions import CONDITION, Kind, unit_name
from analytic.formulas.written.expression import FORCE, LENGTH, MOMENT, PURE, STRESS, Powers
from analytic.member import CriticalLoads, Member
from analytic.sections.geometry import Wall
from analytic.sections.properties import SectionProperties, plastic_moment, properties, yield_moments
from analytic.sections.shapes import SHAPES
from analytic.setups import _KINDS, Beam, Bearing, Column, Setup, every_input
from analytic.steels.materials import MATERIALS

_MEASURES: dict[str, Powers] = {
    "length": LENGTH,
    "strain rate": (0, 0, -1),
    "speed": (0, 1, -1),
    "mass": (1, -1, 2),
}
_properties = lru_cache(maxsize=4096)(properties)  # a fit asks for each specimen's hundreds of times
_yield_moments = lru_cache(maxsize=4096)(yield_moments)
_plastic_moment = lru_cache(maxsize=4096)(plastic_moment)


class Subject:
    """A member, with any buckling loads by the strips, and any `shell` results by quantity."""

    def __init__(self, member: Member, critical: CriticalLoads | None, shell: Mapping[str, float]) -> None:
        self.member, self.critical, self.shell = member, critical, shell
        self.web: Web | None = loaded_web(member) if isinstance(member.setup, Bearing) else None

    @cached_property
    def gross(self) -> SectionProperties:
        return _properties(self.member.section)

    @property
    def yields(self) -> tuple[float, ...]:
        return tuple(steel.static.fy for steel in self.member.steels)

    def wall(self, role: str) -> Wall | None:
        """The longest web, or the highest flange or lip. Of a built-up member's sheets, the first has it."""
        section = self.member.section
        walls = [each for each in section.walls if each.role == role and (section.junctions or not each.part)]
        if role == "web":
            return max(walls, key=lambda wall: wall.length, default=None)
        return max(walls, key=lambda wall: (round(wall.point(0.5)[1], 6), wall.length), default=None)

    def flat(self, role: str) -> float | None:
        wall = self.wall(role)
        return wall.length if wall else None

    def slope(self) -> float | None:
        wall = self.wall("web")
        return math.degrees(wall.slope) if wall else None

    def dimension(self, name: str) -> float | None:
        sizes = self.member.section.dimensions
        return sizes[0].get(name, 0.0 if name == "lip" else None) if sizes else None

    def buckling(self, mode: str) -> float:
        """Infinite where there is no such mode. The global load allows for fasteners and for Cb."""
        if not (load := getattr(self.critical, mode)):
            return math.inf
        if mode != "overall" or overall.gives_load(self.member):
            return float(load)
        return float(load * overall.fastener_factor(self.member) * overall.moment_gradient(self.member))

    def hole_distance(self) -> float | None:
        holes = self.member.holes
        return max(distances(self.member, holes, self.web.N)[0], 0.0) if holes and self.web else None

    def member_slenderness(self) -> float:
        """The larger KL/r of the two principal axes."""
        lengths, gross = effective_lengths(overall.as_column(self.member)), self.gross
        return max(lengths.major / math.sqrt(gross.I1), lengths.minor / math.sqrt(gross.I2)) * gross.area**0.5


def _any_setup(kind: type[Setup]) -> bool:
    return True


@dataclass(frozen=True)
class Symbol:
    """`measure` gives None for a member that has no such thing. `suits` says which set-ups may have it."""

    meaning: str
    kind: Kind
    measure: Callable[[Subject], Any]
    suits: Callable[[type[Setup]], bool] = _any_setup
    from_strips: bool = False
    shell_quantity: str = ""

    @property
    def unit(self) -> str:
        return unit_name(self.kind.powers or PURE)


def _takes(name: str, kind: type[Setup]) -> bool:
    return name in kind.__dataclass_fields__


def _has(attribute: str, value: str, kind: type[Setup]) -> bool:
    return bool(getattr(kind, attribute) == value)


def _is(family: type[Setup], kind: type[Setup]) -> bool:
    return issubclass(kind, family)


def _input(name: str, subject: Subject) -> Any:
    return getattr(subject.member.setup, name, None)


def _flag(name: str, subject: Subject) -> bool:
    return bool(_input(name, subject))


def _geometry() -> dict[str, Symbol]:
    length = Kind(LENGTH)
    found = {
        "t": Symbol("thickness", length, lambda s: s.web.t if s.web else s.member.section.parts[0].thickness),
        "r": Symbol(
            "inside bend radius",
            length,
            lambda s: s.web.r if s.web else s.member.section.parts[0].radius or 0.0,
        ),
        "h": Symbol("flat depth of the web", length, lambda s: s.web.h if s.web else s.flat("web")),
        "w": Symbol("flat width of the top flange", length, lambda s: s.flat("flange")),
        "d": Symbol("flat length of the lip, or 0", length, lambda s: s.flat("lip") or 0.0),
        "H": Symbol("overall depth", length, lambda s: s.member.section.depth),
        "theta": Symbol(
            "slope of the web, in degrees", Kind(PURE), lambda s: s.web.angle if s.web else s.slope()
        ),
        "N": Symbol("bearing length", length, lambda s: bearing_length(s.member), partial(_takes, "bearing")),
        "L": Symbol("length", length, partial(_input, "length"), partial(_takes, "length")),
        "weld_spacing": Symbol("pitch of the spot welds", length, lambda s: s.member.weld_spacing),
        "screw_spacing": Symbol("pitch of the screws", length, lambda s: s.member.screw_spacing),
    }
    for name in ("depth", "width", "lip", "brim"):
        found[name] = Symbol(f"outside {name}", length, partial(Subject.dimension, name=name))
    same = {
        "thickness": "t",
        "radius": "r",
        "R": "r",
        "D": "lip",
        "θ": "theta",
        "bearing": "N",
        "length": "L",
    }
    return found | {name: found[other] for name, other in same.items()}


def _steel() -> dict[str, Symbol]:
    stress = Kind(STRESS)
    found = {
        "fy": Symbol("static yield stress", stress, lambda s: s.web.fy if s.web else s.yields[0]),
        "fu": Symbol("static tensile strength", stress, lambda s: s.member.steels[0].static.fu),
        "E": Symbol("Young's modulus", stress, lambda s: s.member.steels[0].E),
        "nu": Symbol("Poisson's ratio", Kind(PURE), lambda s: s.member.steels[0].nu),
    }
    return found | {"Fy": found["fy"], "Fu": found["fu"]}


def _section() -> dict[str, Symbol]:
    gross = {
        "Ix": ("second moment of area about the level axis", 4, "Ixx"),
        "Iy": ("second moment of area about the upright axis", 4, "Iyy"),
        "I1": ("major principal second moment of area", 4, "I1"),
        "I2": ("minor principal second moment of area", 4, "I2"),
        "Sx": ("elastic section modulus, the smaller", 3, "Sx"),
        "Zx": ("plastic section modulus", 3, "Zx"),
        "J": ("torsion constant", 4, "J"),
        "Cw": ("warping constant", 6, "Cw"),
    }
    return {"A": Symbol("gross area", Kind((0, 2, 0)), lambda s: s.member.section.area)} | {
        name: Symbol(meaning, Kind((0, power, 0)), attrgetter(f"gross.{attribute}"))
        for name, (meaning, power, attribute) in gross.items()
    }


def _loads() -> dict[str, Symbol]:
    def moment(meaning: str, measure: Callable[[tuple[float, float]], float]) -> Symbol:
        return Symbol(meaning, Kind(MOMENT), lambda s: measure(_yield_moments(s.member.section, s.yields)))

    found = {
        "Py": Symbol(
            "squash load",
            Kind(FORCE),
            lambda s: overall.yield_load(s.member),
            partial(_has, "action", "compression"),
        ),
        "My": moment("moment at first yield", min),
        "Myc": moment("moment at yield of the compressed face", lambda faces: faces[0]),
        "Myt": moment("moment at yield of the face in tension", lambda faces: faces[1]),
        "Mp": Symbol("plastic moment", Kind(MOMENT), lambda s: _plastic_moment(s.member.section, s.yields)),
    }
    modes = {"l": "local", "d": "distortional", "e": "global"}
    for letter, result, action in (("P", "force", "compression"), ("M", "moment", "bending")):
        kind = Kind(FORCE if result == "force" else MOMENT)
        for suffix, mode in modes.items():
            measure = partial(Subject.buckling, mode="overall" if mode == "global" else mode)
            meaning, suits = f"elastic {mode} buckling {result}", partial(_has, "action", action)
            found[f"{letter}cr{suffix}"] = Symbol(meaning, kind, measure, suits, from_strips=True)
        meaning = f"lowest elastic buckling {result} of the shell model"
        found[f"{letter}cr_shell"] = _of_shell(meaning, kind, "buckling", partial(_has, "result", result))
    meaning = "moment at first yield of the shell model"
    found["My_shell"] = _of_shell(meaning, Kind(MOMENT), "yield", partial(_has, "action", "bending"))
    return found


def _holes() -> dict[str, Symbol]:
    length, compressed = Kind(LENGTH), partial(_has, "action", "compression")
    found = {
        "dh": Symbol("depth of a web hole, or 0", length, lambda s: getattr(s.member.holes, "depth", 0.0)),
        "Lh": Symbol("length of a web hole, or 0", length, lambda s: getattr(s.member.holes, "along", 0.0)),
        "x": Symbol(
            "clear distance from the bearing to the nearest hole",
            length,
            Subject.hole_distance,
            partial(_is, Bearing),
        ),
        "hole_spacing": Symbol(
            "pitch of the holes", length, lambda s: getattr(s.member.holes, "spacing", None)
        ),
        "Anet": Symbol("area at a hole", Kind((0, 2, 0)), lambda s: net_area(s.member)),
        "Pynet": Symbol(
            "squash load at a hole", Kind(FORCE), lambda s: net_squash_load(s.member), compressed
        ),
        "Mynet": Symbol(
            "moment at first yield at a hole", Kind(MOMENT), lambda s: net_yield_moment(s.member)
        ),
    }
    return found | {"hole_depth": found["dh"], "hole_length": found["Lh"], "hole_distance": found["x"]}


def _overall() -> dict[str, Symbol]:
    def force(meaning: str, mode: str) -> Symbol:
        return Symbol(meaning, Kind(FORCE), lambda s: vars(overall.global_loads(s.member))[mode], compressed)

    compressed, column = partial(_has, "action", "compression"), partial(_is, Column)
    lever = Symbol("eccentricity, or 0", Kind(LENGTH), partial(_input, "lever"), column)
    return {
        "e": lever,
        "eccentricity": lever,
        "pin_offset": Symbol("pin offset, or 0", Kind(LENGTH), partial(_input, "link"), column),
        "pinned": Symbol("whether the ends are pinned", CONDITION, partial(_flag, "pinned"), column),
        "bending_axis": Symbol(
            "axis of the eccentricity",
            Kind(words=("minor", "major")),
            partial(_input, "bending_axis"),
            column,
        ),
        "KL": Symbol(
            "effective length of the lowest global mode",
            Kind(LENGTH),
            lambda s: overall.effective_length(s.member),
            lambda kind: kind.action is not None,
        ),
        "KL_r": Symbol(
            "larger KL/r of the two principal axes", Kind(PURE), Subject.member_slenderness, compressed
        ),
        "Pe1": force("flexural buckling force about the major axis", "major"),
        "Pe2": force("flexural buckling force about the minor axis", "minor"),
        "Pet": force("torsional or flexural-torsional buckling force", "torsional"),
        "Cb": Symbol(
            "moment gradient factor",
            Kind(PURE),
            lambda s: overall.moment_gradient(s.member),
            partial(_is, Beam),
        ),
    }


def _of_shell(meaning: str, kind: Kind, quantity: str, suits: Callable[[type[Setup]], bool]) -> Symbol:
    return Symbol(meaning, kind, lambda s: s.shell.get(quantity), suits, shell_quantity=quantity)


def _labels() -> dict[str, Symbol]:
    tests = tuple(dict.fromkeys(kind.test for kind in _KINDS))
    return {
        "test": Symbol("kind of test", Kind(words=tests), lambda s: s.member.test),
        "section": Symbol("shape", Kind(words=(*SHAPES, "polyline")), lambda s: s.member.section.kind),
        "material": Symbol(
            "kind of steel", Kind(words=tuple(MATERIALS)), lambda s: s.member.steels[0].material
        ),
        "lipped": Symbol("whether a flange has a lip", CONDITION, lambda s: s.member.section.lipped),
    }


def _inputs() -> dict[str, Symbol]:
    """Every set-up's columns, so that a new set-up needs nothing here."""
    found = {}
    for name, column in every_input().items():
        measure, words, suits = column.metadata["measure"], name.replace("_", " "), partial(_takes, name)
        if measure == "yes or no":
            found[name] = Symbol(f"whether it is {words}", CONDITION, partial(_flag, name), suits)
        elif measure in _MEASURES:
            found[name] = Symbol(words, Kind(_MEASURES[measure]), partial(_input, name), suits)
    return found


@cache
def _symbols(count: int) -> dict[str, Symbol]:
    """Made again when the `count` of set-ups and materials grows."""
    return _inputs() | _geometry() | _steel() | _section() | _loads() | _holes() | _overall() | _labels()


def symbols() -> Mapping[str, Symbol]:
    """Every symbol, by its name.

    >>> symbols()["h"].meaning, symbols()["h"].unit
    ('flat depth of the web', 'mm')
    """
    return _symbols(len(_KINDS) + len(MATERIALS))
