"""What EN 1993-1-3 and EN 1993-1-4 share: resistances of the effective section, and member buckling.

Resistances are characteristic, with no partial factor.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from analytic.columns import bending
from analytic.formulas import overall
from analytic.formulas.effective.elements import LineModel, line_models
from analytic.formulas.effective.engine import (
    Bent,
    Effective,
    centroid,
    compress,
    first_yield,
    first_yield_of,
)
from analytic.formulas.effective.record import total
from analytic.formulas.effective.rules import Rules, Sheet, static_sheets
from analytic.formulas.formula import Coefficients, FormulaError
from analytic.formulas.members.en_stiffeners import StiffenerRule
from analytic.formulas.steps import recording
from analytic.formulas.worksheet import FORCE, LENGTH, MOMENT, Worksheet, heading, worksheet
from analytic.member import Member
from analytic.sections.geometry import Point, Section
from analytic.setups import Axis, Beam, Column

UP = 0.0, 1.0
SUBSCRIPTS: dict[Axis, str] = {"major": "y", "minor": "z"}
_NO_SHIFT = 1e-6  # of the section's depth; what rounding leaves in a symmetric one


@dataclass
class CrossSection:
    """A member's section under some `rules`. `states` gathers the effective sections that were used.

    `section` is the member's, or the same with sharp corners. A beam yields on the `centre_line` of its
    outermost wall, or else on the face.
    """

    member: Member
    section: Section
    rules: Rules
    centre_line: bool
    states: list[Effective] = field(default_factory=list)

    @property
    def sheets(self) -> Sequence[Sheet]:
        return static_sheets(self.member.steels)

    def compression(self, clause: str) -> tuple[float, Point]:
        """Nc = Aeff fy, and the shift from the gross centroid to the effective one."""
        models = line_models(self.section)
        with recording(None):
            states = [compress(model, self.rules, self.sheets) for model in models]
        self.states += states
        force = total("Nc", "resistance of the cross-section", clause, states, self.rules)
        if self.section is not self.member.section:
            force = _at_most("Nc", force, "Ng", overall.yield_load(self.member), FORCE)
        gross = centroid(line for model in models for line in compress(model, Rules(), self.sheets).lines())
        effective = centroid(line for state in states for line in state.lines())
        return force, (effective[0] - gross[0], effective[1] - gross[1])

    def bending(self, up: Point, symbol: str, clause: str) -> float:
        """Mc = Weff fy, with the side `up` in compression."""
        with recording(None):
            states = [self._yielded(model) for model in turned_models(self.section, up, self.centre_line)]
        self.states += states
        moment = total(symbol, "moment resistance of the cross-section", clause, states, self.rules)
        if self.section is self.member.section:
            return moment
        models = turned_models(self.member.section, up, self.centre_line)
        gross = sum(first_yield_of(model, self.sheets).moment for model in models)
        return _at_most(symbol, moment, "Mg", gross, MOMENT)

    def _yielded(self, model: LineModel) -> Bent:
        """Flanges at the gross section's stresses; webs at those of the effective flanges and gross webs.

        That is EN 1993-1-5, 4.4(3), as example SX022a applies it. The state keeps the stresses of its widths.
        """
        if not isinstance(self.rules, StiffenerRule):
            return first_yield(model, self.rules, self.sheets)
        state = first_yield_of(model, self.sheets)
        for rules in (replace(self.rules, gross_webs=True), self.rules):
            plates = state.plates
            state = first_yield_of(model, self.sheets, rules.reduce(model, plates))
        return replace(state, plates=plates)


@lru_cache(maxsize=1024)  # a fit asks for each specimen's hundreds of times
def turned_models(section: Section, up: Point, centre_line: bool) -> tuple[LineModel, ...]:
    return tuple(model.turned(up, centre_line=centre_line) for model in line_models(section))


def require_positive(c: Coefficients, *names: str) -> None:
    for name in names:
        if c.get(name, 1.0) <= 0:
            raise FormulaError(f"the coefficient {name} must be positive, not {c[name]:g}")


def _at_most(symbol: str, value: float, name: str, gross: float, powers: tuple[int, int, int]) -> float:
    """Sharp corners add steel, which a nearly effective section must not gain by."""
    if value <= gross:
        return value
    s = worksheet("", {}, **{symbol: value})
    s.take(name, gross, powers, "the same of the gross section, with its round corners")
    return s.let(f"{symbol} = min({symbol}, {name})", "no more than the gross section's")


def reduction_factor(
    s: Worksheet, mode: str, resistance: str, critical: str, alpha: str, plateau: str
) -> float:
    """chi of a `mode`, from the worksheet's values of these names (EN 1993-1-1, 6.3.1.2)."""
    lam, phi = f"lambda_{mode}", f"phi_{mode}"
    require_positive(s.c, alpha)
    s.let(f"{lam} = sqrt({resistance} / {critical})", "slenderness")
    s.let(f"{phi} = 0.5 * (1 + {alpha} * ({lam} - {plateau}) + {lam}**2)", "term of the buckling curve")
    return s.let(
        f"chi_{mode} = 1 if {lam} <= {plateau} else min(1 / ({phi} + sqrt({phi}**2 - {lam}**2)), 1)",
        "reduction factor",
    )


class Curve(NamedTuple):
    """The names of the coefficients that are a buckling curve's imperfection factor and plateau."""

    alpha: str
    plateau: str


_MODES = {
    "y": "flexural buckling about the major axis",
    "z": "flexural buckling about the minor axis",
    "T": "torsional or flexural-torsional buckling",
}


def column_buckling(s: Worksheet, member: Member, curves: dict[str, Curve]) -> str:
    """Puts Nb on a worksheet that has Nc, and says what governs. Each mode, "y", "z" or "T", has its curve.

    A buckling load that the member gives itself has no mode, so it stands for all three.
    """
    if (critical := overall.critical_load(member)) is None:
        s.let("Nb = Nc", "a stub column does not buckle as a whole")
        return ""
    heading("Buckling of the member")
    given = overall.gives_load(member)
    if given:
        loads = dict.fromkeys(_MODES, critical)
    else:
        found = overall.global_loads(member)
        loads = {"y": found.major, "z": found.minor, "T": found.torsional}
    for mode, load in loads.items():
        source = "as given" if given else "by thin-walled beam theory, on the gross section"
        s.take(f"Ncr_{mode}", load, FORCE, f"elastic load in {_MODES[mode]}, {source}")
        reduction_factor(s, mode, "Nc", f"Ncr_{mode}", *curves[mode])
    s.let("Nb = min(chi_y, chi_z, chi_T) * Nc", "buckling resistance")
    mode = min(("z", "y", "T"), key=lambda each: round(s[f"chi_{each}"], 9))
    if s[f"chi_{mode}"] == 1:
        return "too short to buckle as a whole"
    return f"{'buckling' if given else _MODES[mode]}, at chi = {s[f'chi_{mode}']:.3f}"


def lateral_buckling(s: Worksheet, name: str, critical: float | None, curve: Curve) -> float:
    """Mb of a worksheet that has Mc. Both take the `name` after them, such as "_y"."""
    if critical is None or math.isinf(critical):
        return s.let(f"Mb{name} = Mc{name}", "with no lateral-torsional buckling")
    s.take("Mcr", critical, MOMENT, "elastic moment in lateral-torsional buckling, on the gross section")
    reduction_factor(s, "LT", f"Mc{name}", "Mcr", *curve)
    return s.let(f"Mb{name} = chi_LT * Mc{name}", "buckling resistance")


@dataclass(frozen=True)
class Lever:
    """The load stands `arm` from the effective centroid, towards `up`, and bends the column about an `axis`.

    `eccentricity` and `shift` are from the gross centroid, and positive towards `side`.
    """

    axis: Axis
    arm: float
    up: Point
    eccentricity: float
    shift: float
    side: str

    @property
    def name(self) -> str:
        return SUBSCRIPTS[self.axis]

    @property
    def neglects_shift(self) -> bool:
        return bool(self.shift) and self.arm == abs(self.eccentricity)

    def record(self, s: Worksheet) -> None:
        """Puts the arm on a worksheet, as e_y or e_z."""
        s.take("e0", self.eccentricity, LENGTH, f"eccentricity of the load, towards {self.side}")
        s.take("eN", self.shift, LENGTH, "shift from the gross centroid to the effective one, the same way")
        if self.neglects_shift:
            text, meaning = "abs(e0)", "lever arm; a favourable shift is neglected"
        else:
            text, meaning = "abs(e0 - eN)", "lever arm, from the effective centroid"
        s.show(f"e_{self.name} = {text}", self.arm, meaning, "EN 1993-1-3, 6.1.3 (recalled)")

    def critical_moment(self, member: Member) -> float | None:
        """Mcr in uniform bending about the major axis. About the minor there is no lateral buckling."""
        if self.axis == "minor":
            return None
        sign = 1 if self.up == bending(member.section, self.axis).towards else -1
        return overall.critical_moment(member, sign, self.axis)


def levers(section: CrossSection, shift: Point) -> list[Lever]:
    """One for each axis about which a column is bent. Fixed ends follow the centroid, so it bends nothing.

    A shift that was found at fy may not relieve the member (EN 1993-1-3, 6.1.3(3), recalled). So the worse of
    the arms with and without it counts.
    """
    member, column, chosen = section.member, section.member.setup, []
    if not isinstance(column, Column):
        return []
    for axis in filter(column.turns_about, SUBSCRIPTS):
        plane = bending(member.section, axis)
        x, y = plane.towards
        moved = shift[0] * x + shift[1] * y
        moved = moved if abs(moved) > _NO_SHIFT * member.section.depth else 0.0
        load = column.lever if axis == column.bending_axis else 0.0
        found = [
            Lever(axis, abs(arm), (x, y) if arm > 0 else (-x, -y), load, moved, plane.side)
            for arm in (load - moved, load)
            if arm
        ]
        if len({each.up for each in found}) == 2:
            with recording(None):
                worst = max(
                    found, key=lambda each: each.arm / replace(section, states=[]).bending(each.up, "M", "")
                )
            chosen.append(worst)
        elif found:
            chosen.append(max(found, key=lambda each: each.arm))
    return chosen


def member_notes(member: Member) -> list[str]:
    """What the elastic load of a built-up column rests on, and what is not checked in a beam."""
    if isinstance(member.setup, Beam):
        has_shear = member.setup.span is not None or member.setup.shear_span is not None
        return ["shear and web crippling are not checked"] if has_shear else []
    note = "" if overall.gives_load(member) else overall.weld_note(member)
    return [f"by AISI S100-16, {note}"] if note else []


def lever_note(lever: Lever) -> str:
    note = f"bent about the {lever.axis} axis by an arm of {lever.arm:.3g} mm"
    if lever.neglects_shift:
        return note + ", without the centroid's favourable shift"
    if lever.shift:
        way = "towards" if lever.shift > 0 else "away from"
        return note + f", as the centroid shifts {abs(lever.shift):.3g} mm {way} {lever.side}"
    return note
