"""Which tests are like a member: its family, its place among their sizes, and their statistics."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from analytic.formulas.formula import special_features
from analytic.member import Member
from studies.core.results import Row
from studies.core.specimen import Specimen
from studies.inputs import load_study
from studies.inputs.ratios import measure
from studies.run.groups import group_numbers
from studies.store import bundled
from studies.store.shell_record import Family, Programme, Ranges

STRENGTHS = ("peak", "mean_crush")
CRUSHED = "crushed"  # starts the set-up of each family of the explicit solver
MEASURES = ("h/t", "w/t", "r/t", "N/t", "fy", "strain_rate", "L/depth", "thickness", "hole_depth/h")
# Below these a measure makes no further difference: the bend is sharp, the test static, or the flat is gone.
_FLOORS = {"r/t": 0.5, "strain_rate": 1e-3, "h/t": 1.0, "w/t": 1.0}
# Tenfold in strain rate counts as a quarter more in any other measure, since strength hardly follows it.
_SCALES = np.array([0.1 if name == "strain_rate" else 1.0 for name in MEASURES])
_SECTIONS = {"c": "C or Z", "z": "C or Z", "c-pair": "C or Z", "i": "I"}
_SECTIONS |= dict.fromkeys(("double-hat", "closed-hat"), "welded box")
_UPRIGHT = math.radians(85)  # a web as formed is within a few degrees of square
_VARIED, _FEWEST_DESIGNS = math.log(1.5), 5  # a slope needs so wide a range, and so many different tests

Tested = tuple[Specimen, Row]
"""A test, and the shell's row for the quantity that was tested."""
Tests = dict[tuple[str, Family], list[Tested]]
"""By series and family."""


def family_of(member: Member, quantity: str, crushed: bool = False) -> Family:
    """`crushed` says that the explicit solver gave the quantity, as it always does a mean crushing load."""
    setup, section = member.setup, member.section
    arrangement = setup.arrangement
    if crushed or quantity == "mean_crush":
        arrangement = f"{CRUSHED} by a drop mass" if "drop_mass" in setup.given else f"{CRUSHED} steadily"
    kind = _SECTIONS.get(section.kind, section.kind)
    if section.lipped:
        kind = f"lipped {kind}"
    features = sorted(set(special_features(member)))
    if any(web.slope < _UPRIGHT for web in section.webs):
        features.append("sloping webs")
    if features:
        kind += f" with {' and '.join(features)}"
    materials = " and ".join(sorted({steel.material for steel in member.steels}))
    return Family(quantity, setup.action or "bearing", arrangement, kind, materials)


def strain_rate(member: Member) -> float | None:
    """As given, or else the speed over the length. None for a static member."""
    speed, length = member.inputs.get("speed"), member.inputs.get("length")
    return member.strain_rate or (speed / length if speed and length else None)


def measures(member: Member) -> dict[str, float]:
    """Those of `MEASURES` that the member has."""
    found = {name: measure(name, member) for name in MEASURES if name != "strain_rate"}
    found["strain_rate"] = strain_rate(member) or _FLOORS["strain_rate"]
    return {name: max(value, _FLOORS.get(name, 0)) for name, value in found.items() if value is not None}


def position(values: Mapping[str, float]) -> np.ndarray:
    """Measures as logarithms, in the order of `MEASURES`, with NaN for any that is missing."""
    return _SCALES * np.log([values.get(name, math.nan) for name in MEASURES])


def box_of(ranges: Ranges) -> np.ndarray:
    """The positions (2, measures) of the ranges' two ends."""
    return np.array([position({name: ends[end] for name, ends in ranges.items()}) for end in (0, 1)])


def excess(place: np.ndarray, boxes: np.ndarray) -> np.ndarray:
    """How far a position lies outside a box, or each of several, in each measure that both have."""
    return np.fmax(np.fmax(boxes[..., 0, :] - place, place - boxes[..., 1, :]), 0)


def span(ranges: Iterable[Ranges]) -> dict[str, tuple[float, float]]:
    """The ranges that hold all of these."""
    ends: dict[str, list[float]] = defaultdict(list)
    for each in ranges:
        for name, pair in each.items():
            ends[name] += pair
    return {name: (min(values), max(values)) for name, values in ends.items()}


def key_of(specimen: Specimen) -> str:
    """Knows a test again in another file or folder. It tells nothing of the tested load."""
    member = specimen.member
    sizes = member.section.area, member.steels[0].static.fy
    described = specimen.id, member.test, [f"{size:.3g}" for size in sizes]
    return hashlib.sha256(repr(described).encode()).hexdigest()[:8]


def table_of(quantity: str) -> str:
    """The bundled study on which the shell's `quantity` is validated."""
    return next((name for name, validated in bundled.TABLES.items() if validated == quantity), "all")


@cache
def bundled_specimens(study: str) -> tuple[Specimen, ...]:
    return load_study(study).specimens


def by_programme(specimens: Iterable[Specimen], rows: Iterable[Row]) -> Tests:
    """The tested strengths that have a shell row among `rows`."""
    shells = {(row.id, row.quantity): row for row in rows if row.method == "shell"}
    found = defaultdict(list)
    for one in specimens:
        for quantity in STRENGTHS:
            if one.tested.get(quantity) and (row := shells.get((one.id, quantity))):
                family = family_of(one.member, quantity, (one.id, "mean_crush") in shells)
                found[one.series, family].append((one, row))
    return dict(found)


def is_result(row: Row) -> bool:
    return row.status == "ok" and row.value is not None and row.value > 0


def programmes(tests: Tests, **about: Any) -> Iterator[Programme]:
    """The statistics of each programme that has a shell result. `about` gives the fields that they share."""
    for (series, family), pairs in tests.items():
        if not (solved := [(one, row) for one, row in pairs if is_result(row)]):
            continue
        specimens = [one for one, _ in solved]
        ratios = np.array([one.tested[family.quantity] / (row.value or math.nan) for one, row in solved])
        sizes, logs = [measures(one.member) for one in specimens], np.log(ratios)
        sections, designs = (len(set(group_numbers(specimens, by))) for by in ("section", "twins"))
        yield Programme(
            series=series,
            family=family,
            n=len(solved),
            left_out=len(pairs) - len(solved),
            mean=float(ratios.mean()),
            cov=deviation(ratios) / float(ratios.mean()),
            log_mean=float(logs.mean()),
            log_deviation=deviation(logs),
            sections=sections,
            designs=designs,
            slopes=_slopes(sizes, logs) if designs >= _FEWEST_DESIGNS else {},
            ranges=span({name: (value, value) for name, value in each.items()} for each in sizes),
            keys=" ".join(map(key_of, specimens)),
            **about,
        )


def deviation(values: np.ndarray) -> float:
    """The sample standard deviation, or zero for one value."""
    return float(values.std(ddof=1)) if len(values) > 1 else 0.0


def _slopes(sizes: Sequence[Mapping[str, float]], logs: np.ndarray) -> dict[str, float]:
    columns = zip(MEASURES, np.array([position(each) for each in sizes]).T, strict=True)
    return {name: float(np.polyfit(x, logs, 1)[0]) for name, x in columns if np.ptp(x) >= _VARIED}
