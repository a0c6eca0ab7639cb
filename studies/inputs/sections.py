"""A specimen's cross-section, from its row or from a study file's centre line."""

from functools import lru_cache

from analytic.sections.geometry import GeometryError, Section
from analytic.sections.shapes import Shape
from studies.inputs.columns import SECOND, SHAPE
from studies.inputs.entry import Entry

Sizes = tuple[tuple[str, float], ...]

_ALL_SIZES = frozenset(field.name + suffix for suffix in ("", SECOND) for field in SHAPE)


def read_section(entry: Entry, name: str, shape: Shape, assumed: list[str]) -> Section | None:
    """The section, or None after blaming what is wrong with it."""
    first, second = shape.required + shape.optional, tuple(size + SECOND for size in shape.second)
    for size in sorted((entry.values.keys() & _ALL_SIZES).difference(first, second)):
        # A zero, or a square lip angle, is how people fill a column that does not apply to the row.
        if entry.values[size] not in ((0, 90) if size.startswith("lip_angle") else (0,)):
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
    return section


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


def _assumptions(entry: Entry, shape: Shape, section: Section) -> list[str]:
    defaults = {}
    if "lip_angle" in shape.optional and section.lipped:
        defaults["lip_angle"] = "square lips"
    if section.parts[0].radius is None:
        defaults["radius"] = "sharp corners"
    if section.kind == "closed-hat":
        defaults["width_2"] = "the plate is as wide as the hat"
        defaults["thickness_2"] = "the plate is as thick as the hat"
    notes = [f"{size} not given: {words}" for size, words in defaults.items() if size not in entry.values]
    if section.junctions:
        notes.append("the centre line branches: what it draws twice counts once, and its junctions are rigid")
    return notes
