"""A specimen's cross-section, from its row or from a study file's centre line."""

from functools import lru_cache

from analytic.sections.designations import designation
from analytic.sections.geometry import GeometryError, Section
from analytic.sections.shapes import Shape
from studies.inputs.columns import SECOND, SHAPE, STRENGTHS
from studies.inputs.entry import Entry

Sizes = tuple[tuple[str, float], ...]

_ALL_SIZES = frozenset(field.name + suffix for suffix in ("", SECOND) for field in SHAPE)
_DEFAULTS = {  # what a shape takes for a dimension that is left out
    "sigma": {
        "recess": "a quarter of the width, but at most a tenth of the depth",
        "outer_web": "a fifth of the depth, or what the inner web leaves",
        "inner_web": "the recess has slopes of 45 degrees",
    },
    "rack": {"rear_flange": "half the width"},
    "angle": {"width": "the legs are equal"},
    "deck": {
        "ribs": "two ribs",
        "web_angle": "square webs",
        "bottom_width": "the troughs are as wide as the crowns",
        "brim": "half a trough at each edge",
    },
    "closed-hat": {
        "width_2": "the plate is as wide as the hat",
        "thickness_2": "the plate is as thick as the hat",
    },
}


def read_section(entry: Entry, name: str, shape: Shape, assumed: list[str]) -> Section | None:
    """The section, or None after blaming what is wrong with it."""
    first, second = shape.required + shape.optional, tuple(size + SECOND for size in shape.second)
    for size in sorted((entry.values.keys() & _ALL_SIZES).difference(first, second)):
        # A zero, or a square angle, is how people fill a column that does not apply to the row.
        if entry.values[size] not in ((0, 90) if "_angle" in size else (0,)):
            entry.blame(size, f"the section {name!r} has no {size}; leave it empty")
    complete = entry.has(*shape.required, needed_by=f"the section {name!r}")
    if not complete or entry.unreadable & {*first, *second}:
        return None
    sizes, differences = _given(entry, first, ""), _given(entry, shape.second, SECOND)
    suffix = ""
    try:
        _drawn(shape, sizes, None)
        suffix = SECOND
        section = _drawn(shape, sizes, differences if shape.join else None)
    except GeometryError as error:
        size = (error.dimension or "section").removeprefix("plate_")
        entry.blame(size + suffix if size in first else "section", str(error))
        return None
    assumed += _assumptions(entry, shape, section)
    if "depth" not in first and not shape.join:
        entry.warnings += _against_the_drawing(entry, shape, sizes, section)
    return section


def read_designation(entry: Entry, assumed: list[str]) -> bool:
    """Whether the section is written as a designation. If it exists, the entry gains what it stands for.

    What the row itself gives is taken as measured, and counts. [defaults] give way to the designation.
    """
    try:
        named = designation(entry.values["section"])
    except GeometryError as error:
        entry.blame("section", str(error))
        return True
    if named is None:
        return False
    entry.drop_defaults(_ALL_SIZES)
    measured = [size for size in named.sizes if size in entry.values]
    for size in measured:
        given, nominal = entry.values[size], named.sizes[size]
        if abs(given - nominal) > (0.5 if size in ("radius", "lip") else 0.1) * nominal:
            entry.warnings.append(
                f"{size} is taken as {given:.4g} mm, though a {named.name} has {nominal:.4g} mm"
            )
    entry.values |= {size: value for size, value in named.sizes.items() if size not in measured}
    entry.values.setdefault("lip_angle", 90.0)
    but = f", but for the given {', '.join(measured)}" if measured else ""
    assumed.append(
        f"the dimensions are the nominal ones of a {named.name}, with no punchouts unless given{but}"
    )
    if named.fy and {"fy", "steel"}.isdisjoint(entry.values.keys() - entry.defaulted | entry.unreadable):
        entry.drop_defaults(each.name for each in STRENGTHS)
        entry.values["fy"] = named.fy
        assumed.append(f"fy not given: the grade's {named.fy:.4g} MPa")
    elif named.fy and entry.values.get("fy", named.fy) < 0.99 * named.fy:
        grade = f"the {named.fy:.4g} MPa of the grade in {entry.values['section']}"
        entry.warnings.append(f"fy is taken as {entry.values['fy']:.4g} MPa, though that is below {grade}")
    return True


def _given(entry: Entry, names: tuple[str, ...], suffix: str) -> Sizes:
    sizes = {name: entry.values[name + suffix] for name in names if name + suffix in entry.values}
    if sizes.get("lip_angle") == 0 and not (sizes.get("lip") or sizes.get("bottom_lip")):
        del sizes["lip_angle"]
    return tuple(sizes.items())


@lru_cache(maxsize=1024)
def _drawn(shape: Shape, sizes: Sizes, differences: Sizes | None) -> Section:
    if shape.join is None or differences is None:
        return shape.draw(**dict(sizes))
    return shape.join(_drawn(shape, sizes, None), dict(sizes), dict(differences))


def _against_the_drawing(entry: Entry, shape: Shape, sizes: Sizes, section: Section) -> list[str]:
    """Warnings of a thickness or radius that the drawing has too."""
    warnings = []
    if "thickness" in shape.optional:
        own, given = _drawn(shape, (), None).parts[0].thickness, section.parts[0].thickness
        if abs(given / own - 1) > 0.01:
            warnings.append(f"thickness is taken as {given:.4g} mm, though the drawing has {own:.4g} mm")
    unrounded = tuple(size for size in sizes if size[0] != "radius")
    if "radius" in entry.values.keys() - entry.defaulted and _drawn(shape, unrounded, None) == section:
        warnings.append("radius is not used, since the drawing has its own bends")
    return warnings


def _assumptions(entry: Entry, shape: Shape, section: Section) -> list[str]:
    defaults = {}
    if "lip_angle" in shape.optional and section.lipped:
        defaults["lip_angle"] = "square lips"
    if section.parts[0].radius is None:
        defaults["radius"] = "sharp corners"
    if "depth" in shape.required:  # or else it is drawn, and nothing is left out
        defaults |= _DEFAULTS.get(section.kind, {})
        if section.kind == "deck" and "rib_spacing" in entry.values:
            del defaults["bottom_width"]
        for wall in ("web", "flange"):
            if f"{wall}_stiffener_depth" in section.dimensions[0]:
                defaults[f"{wall}_stiffener_width"] = "a V twice as wide as it is deep"
                defaults[f"{wall}_stiffeners"] = f"one, in the middle of the {wall}"
    notes = [f"{size} not given: {words}" for size, words in defaults.items() if size not in entry.values]
    if entry.values.get("web_angle", 0) > 90:
        notes.append("a web_angle above 90 degrees is taken to make a dovetail, which is widest at its crown")
    if section.junctions:
        notes.append("the centre line branches: what it draws twice counts once, and its junctions are rigid")
    return notes
