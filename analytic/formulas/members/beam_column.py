"""AISI S100-16, H1.2: a column whose load is eccentric, and the moment that an angle takes in any case."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from scipy.optimize import brentq

from analytic.columns import bending
from analytic.formulas import overall
from analytic.formulas.formula import Coefficients
from analytic.formulas.worksheet import FORCE, LENGTH, MOMENT, heading, worksheet
from analytic.member import Member
from analytic.sections.geometry import Section
from analytic.setups import Axis

COEFFICIENTS = {"Cm": 1.0}  # the ends have one eccentricity, so the first-order moment is uniform
Flexure = Callable[[Axis, float], float]
"""Mn about a principal axis, with the side in compression that an eccentricity of this sign compresses."""

COMPACT_ANGLE = "the angle does not buckle locally, so E2.2 (as recalled) leaves out torsion"
_SUFFIX = {"major": "1", "minor": "2"}


@dataclass(frozen=True)
class Interaction:
    """The axial load at which the interaction reaches 1, in N, and the share that bending takes."""

    load: float
    bending_share: float
    arms: Mapping[Axis, float]
    note: str

    @property
    def parameters(self) -> dict[str, float]:
        return {"M/Mn": self.bending_share}


def is_compact_angle(member: Member) -> bool:
    """Whether it is a plain angle with equal legs that are wholly effective at the yield stress.

    Such an angle is spared torsional buckling (E2.2) and the moment P L/1000 (H1.2). Both are recalled.
    """
    part, steel = member.section.parts[0], member.steels[0]
    if not overall.is_angle(member.section) or len(part.flats) != 2:
        return False
    short, long = sorted(flat.length for flat in part.flats)
    slenderness = 1.052 * long / part.thickness * (steel.static.fy / (0.43 * steel.E)) ** 0.5
    return bool(short > 0.99 * long and slenderness <= 0.673)


def moment_arms(member: Member) -> list[dict[Axis, float]]:
    """The cases of `overall.moment_arms` that apply to this member. A stub column has none."""
    if not overall.is_long_column(member):
        return []
    return overall.moment_arms(member, angle_bow=not is_compact_angle(member))


def interaction(member: Member, c: Coefficients, axial: float, flexure: Flexure) -> Interaction | None:
    """P/Pn + M1/Mn1 + M2/Mn2 = 1 in the worst case, or None if the load is concentric.

    Each moment is of the second order: Cm P e / (1 - P/Pe), with Pe the Euler load about its axis.
    """
    cases = [_solved(member, c, axial, flexure, arms) for arms in moment_arms(member)]
    return min(cases, key=lambda case: case.load, default=None)


def _solved(
    member: Member, c: Coefficients, axial: float, flexure: Flexure, arms: Mapping[Axis, float]
) -> Interaction:
    strengths = {}
    for axis, arm in arms.items():
        heading(f"Bending alone, {_described(member.section, axis, arm)}")
        strengths[axis] = flexure(axis, arm)
    euler = vars(overall.global_loads(member))

    def excess(P: float) -> float:
        moments = (
            c["Cm"] * P * abs(arm) / (1 - P / euler[axis]) / strengths[axis] for axis, arm in arms.items()
        )
        return P / axial + float(sum(moments)) - 1

    highest = min(axial, *(euler[axis] * (1 - 1e-12) for axis in arms))
    load = highest if excess(highest) <= 0 else brentq(excess, 0, highest, xtol=1e-12 * highest)

    heading("Compression with bending")
    s, column = worksheet("S100-16 H1.2", c), overall.as_column(member)
    s.take("Pn", axial, FORCE, "strength under a concentric load")
    s.take("P", load, FORCE, "strength: the load at which the interaction reaches 1", s.clause)
    bowed = arms.get("minor", 0.0) != (column.lever if column.bending_axis == "minor" else 0.0)
    for axis, arm in arms.items():
        n, added = _SUFFIX[axis], ", with an angle's L/1000" if bowed and axis == "minor" else ""
        s.take(f"e_{n}", abs(arm), LENGTH, f"eccentricity about the {axis} axis{added}")
        s.take(f"Pe_{n}", euler[axis], FORCE, f"flexural buckling about the {axis} axis")
        s.take(f"Mn_{n}", strengths[axis], MOMENT, "strength in bending alone")
        s.let(f"M_{n} = Cm * P * e_{n} / (1 - P / Pe_{n})", "second-order moment", "S100-16 C1 (recalled)")
    terms = " + ".join(f"M_{_SUFFIX[axis]} / Mn_{_SUFFIX[axis]}" for axis in arms)
    s.let(f"interaction = P / Pn + {terms}", "at the strength")
    sides = " and ".join(_described(member.section, axis, arm) for axis, arm in arms.items())
    note = f"H1 leaves {load / axial:.3f} of the concentric strength, in bending {sides}"
    if bowed:
        note += ", with an angle's P L/1000"
    return Interaction(load, 1 - load / axial, arms, note)


def _described(section: Section, axis: Axis, arm: float) -> str:
    return f"about the {axis} axis {'towards' if arm > 0 else 'away from'} {bending(section, axis).side}"
