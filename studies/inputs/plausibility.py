"""Warnings of inputs that are possible but unlikely, which are mostly numbers under the wrong unit.

The ranges hold every real member that we know of: sheet of 0.3 to 20 mm, and the 149 to 1563 MPa of the
coupons in Ding's database. They move no result.
"""

import math
from collections.abc import Iterator, Mapping

from analytic.member import Member
from analytic.setups import Bearing, Column
from studies.core.units import ANGLE, FORCE, LENGTH, MASS, MOMENT, SPEED, STRESS, Unit, named, significant
from studies.inputs.columns import CRITICAL, SECOND, TESTED
from studies.inputs.entry import Entry
from studies.inputs.fields import Quantity

Range = tuple[float, float, float]
"""The least, a typical and the greatest value, in N, mm, MPa and s."""

_YIELD, _SHEET, _WALL, _MEMBER = (120, 350, 1600), (0.25, 1.5, 20), (10, 100, 1500), (25, 1000, 20_000)
_RANGES: dict[str, Range] = {
    **dict.fromkeys(("fy", "fy_compression", "flange_fy", "web_fy", "corner_fy"), _YIELD),
    **dict.fromkeys(("thickness", "flange_thickness", "web_thickness"), _SHEET),
    **dict.fromkeys(("depth", "width", "bottom_width"), _WALL),
    **dict.fromkeys(("length", "span", "shear_span", "unbraced_length"), _MEMBER),
    **dict.fromkeys(("lip", "bottom_lip", "brim"), (1.5, 15, 300)),
    **dict.fromkeys(("fu", "corner_fu"), (200, 450, 2200)),
    **dict.fromkeys(("local_imperfection", "distortional_imperfection"), (0.005, 0.3, 15)),
    "ramberg_osgood": (2.5, 10, 100),
    "proportional_limit": (60, 250, 1600),
    "E": (150_000, 203_000, 250_000),
    "nu": (0.2, 0.3, 0.4),
    "radius": (0.3, 3, 60),
    **dict.fromkeys(("lip_angle", "web_angle"), (math.pi, 90, 180)),
    "bearing": (8, 75, 1000),
    "overhang": (2, 100, 5000),
    **dict.fromkeys(("weld_spacing", "screw_spacing"), (5, 50, 3000)),
    **dict.fromkeys(("hole_depth", "hole_length"), (5, 60, 1000)),
    "hole_spacing": (15, 600, 5000),
    "stroke": (8, 120, 2000),
    "speed": (1e-5, 10, 100_000),
    "drop_mass": (0.002, 0.2, 20),
    "tested_deflection": (0.1, 15, 1000),
}
_RANGES |= {name + SECOND: bounds for name, bounds in _RANGES.items()}
_LEAST_IN_DEPTHS = {"length": 0.5, "span": 1.0, "shear_span": 0.25, "unbraced_length": 0.25}
# Of the length, in either sign. Tolerances on a bow are near L/1000, and a table may give that 1000 instead.
_MOST_IN_LENGTHS = {"bow": (1e-3, 0.02), "eccentricity": (0.02, 1.0), "pin_offset": (0.05, 2.0)}
_MOST_HARDENING = 3.0  # fu/fy; austenitic stainless steel reaches 2.7
_IN_STRENGTHS: dict[str, Range] = {  # a load as a multiple of `_rough_strength`
    TESTED["peak"].name: (1 / 3, 1, 3),
    TESTED["yield"].name: (1 / 5, 0.8, 3),
    TESTED["buckling"].name: (1 / 100, 0.7, 4),
    TESTED["mean_crush"].name: (1 / 12, 0.35, 1.5),
    **{column.name: (1 / 100, 1, 300) for column in CRITICAL.values()},
}
_UNITS = {
    LENGTH: ("mm", "in", "m", "cm", "ft", "mil"),
    STRESS: ("MPa", "ksi", "GPa", "psi", "kN/cm2", "kPa", "Pa"),
    FORCE: ("kN", "N", "kip", "lb"),
    MOMENT: ("kN-m", "kN-mm", "N-mm", "kip-in", "kip-ft", "lb-in", "kN-cm"),
    ANGLE: ("deg", "rad"),
    SPEED: ("mm/s", "mm/min", "m/s", "in/min"),
    MASS: ("kg", "t"),
}
_RARER = ("cm", "ft", "mil", "kN/cm2", "kN-cm")  # offered only if none of the others fits


def implausible_inputs(entry: Entry) -> Iterator[str]:
    """A sentence for each size or property of steel that is outside its range. A zero means "none"."""
    values = entry.values
    for name, value in values.items():
        if name not in _RANGES or not value:
            continue
        low, typical, high = _RANGES[name]
        if name in _LEAST_IN_DEPTHS and values.get("depth", math.inf) <= _WALL[2]:
            low = max(low, _LEAST_IN_DEPTHS[name] * values["depth"])
        elif name.startswith("fu") and (fy := values.get(name.replace("fu", "fy"), 0)) >= _YIELD[0]:
            high = min(high, _MOST_HARDENING * fy)
        if not low <= value <= high:
            size = "small" if value < low else "large"
            yield _sentence(entry, name, value, f"implausibly {size}", (low, typical, high))
    length = values.get("length") or values.get("span")
    for name, (typical, high) in _MOST_IN_LENGTHS.items():
        if length and (size := abs(values.get(name, 0))) > high * length:
            fault = f"implausibly large, at {significant(size / length, 2)} of the length"
            yield _sentence(entry, name, values[name], fault, (0, typical * length, high * length))


def implausible_loads(entry: Entry, member: Member) -> Iterator[str]:
    """A sentence for each tested or given load that is far from a rough prediction."""
    loads: Mapping[str, Quantity] = {
        name: entry.values[name] for name in _IN_STRENGTHS if name in entry.values
    }
    if not loads or (strengths := _rough_strength(member)) is None:
        return
    least, most = strengths
    for name, load in loads.items():
        low, typical, high = _IN_STRENGTHS[name]
        if not low * least <= load.value <= high * most:
            fault = f"about {significant(load.value / most, 2)} times a rough prediction of the strength"
            yield _sentence(entry, name, load.value, fault, (low * least, typical * most, high * most))


def likely_unit(entry: Entry, name: str) -> str:
    """For a refusal: a question that names the likely unit of an input, if it is outside its range."""
    bounds, value = _RANGES.get(name), entry.values.get(name)
    if not bounds or not value or bounds[0] <= value <= bounds[2]:
        return ""
    likely = _likely(entry.unit(name), value, bounds)
    return f"Is {name} in {likely}?" if likely else ""


def _sentence(entry: Entry, name: str, value: float, fault: str, bounds: Range) -> str:
    if (unit := entry.unit(name)) is None:
        return f"{name} of {significant(value)} is {fault}"
    written = f"{significant(value / unit.size)} {unit.name}".removesuffix(" -")
    likely = _likely(unit, abs(value), bounds)
    advice = f"the likely unit is {likely}" if likely else "check it and its unit"
    return f"{name} of {written} is {fault}; {advice}"


def _likely(written: Unit | None, value: float, bounds: Range) -> str:
    """The unit in which the number, as it was written, would be nearest to the typical value."""
    if written is None:
        return ""
    number, (low, typical, high) = value / written.size, bounds
    fitting = [unit for unit in map(named, _UNITS.get(written.kind, ())) if low <= number * unit.size <= high]
    fitting.sort(key=lambda unit: (unit.name in _RARER, abs(math.log(number * unit.size / typical))))
    return fitting[0].name if fitting else ""


def _rough_strength(member: Member) -> tuple[float, float] | None:
    """The strength with and without overall buckling, within a factor of about two, in microseconds.

    Each flat has Winter's effective width with k = 4. A web cripples at C t^2 fy (1 + 0.1 sqrt(N/t)), with
    the round value of C that is typical of design formulas. None for a set-up that is neither.
    """
    setup, inputs = member.setup, member.inputs
    sheets = [
        (part, steel.static.fy, steel.E)
        for part, steel in zip(member.section.parts, member.steels, strict=True)
    ]
    part, fy, E = sheets[0]
    if isinstance(setup, Bearing):
        t = part.thickness
        load = (5 if setup.at_end else 11) * t**2 * fy * (1 + 0.1 * math.sqrt((setup.bearing or 0) / t))
        return load / 1.5, load * 1.3 if member.section.seams else load
    if setup.action is None:
        return None
    xs, ys = zip(*(point for each, _, _ in sheets for point in each.points), strict=True)
    middle, strength = (max(ys) + min(ys)) / 2, 0.0
    for part, fy, E in sheets:
        for start, end in part.legs:
            width = math.dist(start, end)
            slenderness = max(0.526 * width / part.thickness * math.sqrt(fy / E), 0.673)
            force = width * part.thickness * fy * (1 - 0.22 / slenderness) / slenderness
            arm = (abs(start[1] - middle) + abs(end[1] - middle) + abs(start[1] + end[1] - 2 * middle)) / 4
            strength += force * arm if setup.action == "bending" else force
    free = inputs.get("unbraced_length", 0) if setup.action == "bending" else inputs.get("length", 0) / 2
    if isinstance(setup, Column):
        free = 2 * (free + setup.link) if setup.pinned else free
    gyration = 0.25 * max(min(max(xs) - min(xs), max(ys) - min(ys)), part.thickness)
    overall = (free / gyration / math.pi) ** 2 * fy / E
    if isinstance(setup, Column):
        overall += 2 * abs(setup.lever) / gyration
    return strength / (1 + overall) / (2 if inputs.get("bearing") else 1), strength
