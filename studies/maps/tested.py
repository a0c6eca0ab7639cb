"""The physical tests that belong on a sweep's map, and the range that they span."""

from collections.abc import Sequence
from functools import cache

from analytic.formulas.formula import traits
from analytic.member import Member
from studies.core.specimen import Specimen
from studies.inputs import load_study
from studies.inputs.columns import TESTED
from studies.inputs.ratios import measure
from studies.inputs.sweep import Point, Sweep
from studies.maps.atlas import Box
from studies.store.bundled import TABLES

# Sections of one family have plates of the same kinds, so that a ratio means the same in each.
_FAMILIES = {"c-pair": "c", "z": "c", "double-hat": "tube", "closed-hat": "tube"}
_SLACK = 0.02  # a nominal size beside a measured one is no new ground


def like_tests(sweep: Sweep, given: Sequence[Specimen]) -> list[tuple[Specimen, Point]]:
    """The bundled tests and the study's own with the sweep's rig and kind of section, each at its point."""
    kinds = [_kind(sample.specimen.member) for sample in sweep.samples if sample.specimen]
    bundled = _bundled(next((name for name, quantity in TABLES.items() if quantity == sweep.quantity), "all"))
    tests = {(one.series, one.id): one for one in (*bundled, *given) if _has_result(one, sweep.quantity)}
    placed = ((one, place(sweep, one.member)) for one in tests.values() if _kind(one.member) in kinds)
    return [(one, point) for one, point in placed if point is not None]


def place(sweep: Sweep, member: Member) -> Point | None:
    """Where a member lies on the sweep's axes, if it has them all."""
    values = [measure(axis.name, member) for axis in sweep.axes]
    return None if None in values else tuple(value or 0.0 for value in values)


def span(points: Sequence[Point]) -> Box | None:
    return tuple((min(values), max(values)) for values in zip(*points, strict=True)) or None


def is_beyond(point: Point, box: Box | None) -> bool:
    return box is None or any(
        not low * (1 - _SLACK) <= value <= high * (1 + _SLACK)
        for value, (low, high) in zip(point, box, strict=True)
    )


def untested(sweep: Sweep, tests: Sequence[Specimen]) -> tuple[str, ...]:
    """The fixed values that lie beyond those of the tests."""
    names = []
    for name, value in ((name, value) for name, value in sweep.fixed.items() if isinstance(value, float)):
        measured = [(found,) for one in tests if (found := measure(name, one.member)) is not None]
        if measured and is_beyond((value,), span(measured)):
            names.append(name)
    return tuple(names)


@cache
def _bundled(study: str) -> tuple[Specimen, ...]:
    return load_study(study).specimens


def _has_result(specimen: Specimen, quantity: str) -> bool:
    return quantity in specimen.tested if quantity in TESTED else bool(specimen.tested)


def _kind(member: Member) -> dict[str, str | bool]:
    return traits(member) | {"section": _FAMILIES.get(member.section.kind, member.section.kind)}
