"""A survey as a map: each formula's shading, and the ranges and extremes that sum it up."""

import math
from collections.abc import Iterable

import numpy as np
from scipy.spatial import KDTree

from analytic.formulas.formula import Limit
from studies.maps import tested
from studies.maps.atlas import (
    BLANK,
    CONSERVATIVE,
    HOLDS,
    HOLE,
    UNKNOWN,
    Box,
    Extreme,
    Judged,
    Layer,
    SweepMap,
    Tested,
    Validation,
)
from studies.maps.readings import Reader, Reading
from studies.maps.survey import Estimate, Ground, Survey
from studies.maps.verdicts import likely_safe, margin, verdicts


def sweep_map(survey: Survey) -> SweepMap:
    ground, sweep = survey.ground, survey.ground.sweep
    return SweepMap(
        name=sweep.name,
        title=sweep.title or sweep.name,
        quantity=sweep.quantity,
        against=sweep.against,
        fixed=sweep.fixed,
        axes=ground.lattice.scales,
        cases=survey.cases,
        tests=tuple(
            Tested(one.id, one.series, one.member.section.kind, point) for one, point in ground.tests
        ),
        tested_range=tested.span([point for _, point in ground.tests]),
        untested=tested.untested(sweep, [one for one, _ in ground.tests]) if ground.shell else (),
        scatter=ground.scatter,
        bias=ground.bias,
        layers=tuple(_layer(survey, reader) for reader in ground.readers),
    )


def _layer(survey: Survey, reader: Reader) -> Layer:
    ground, estimate = survey.ground, survey.estimate(reader)
    readings, cases = ground.readings[reader.formula.id], _judged_cases(survey, reader)
    letters = verdicts(estimate.log_ratio, estimate.deviation, ground.tolerance)
    letters[survey.holes] = HOLE
    letters[[not reading.covered for reading in readings]] = BLANK
    inside = np.array([not reading.breaches for reading in readings])
    shown = np.where(inside & np.isfinite(estimate.log_ratio), estimate.log_ratio, math.nan)
    members = [sample.specimen.member for sample in survey.samples if sample.specimen]
    return Layer(
        formula=reader.formula.id,
        title=reader.formula.title,
        limits=tuple(map(_in_words, reader.limits(members))),
        cases=cases,
        tests=tuple(_judged_tests(ground, reader)),
        ratios=_rounded(np.exp(estimate.log_ratio)),
        deviations=_rounded(estimate.deviation),
        verdicts="".join(np.where(_is_firm(ground, estimate), np.char.upper(letters), letters)),
        outside="".join(np.where(inside, "0", "1")),
        validation=_validation(estimate),
        holds=_box(survey, cases, letters, inside, [HOLDS]),
        safe=_box(survey, cases, _never_unsafe(ground, estimate, letters), inside, [HOLDS, CONSERVATIVE]),
        lowest=_extreme(ground, shown, 1),
        highest=_extreme(ground, shown, -1),
    )


def _judged_cases(survey: Survey, reader: Reader) -> tuple[Judged, ...]:
    readings, found = survey.readings(reader), []
    for case, reading, log_ratio in zip(survey.cases, readings, survey.log_ratios(readings), strict=True):
        one = _judged(log_ratio, reading, survey.ground.tolerance)
        if case.status == "no_peak" and one.verdict != CONSERVATIVE:  # a lower bound can show nothing else
            one = Judged(one.ratio, UNKNOWN, one.breaches)
        found.append(one)
    return tuple(found)


def _judged_tests(ground: Ground, reader: Reader) -> Iterable[Judged]:
    for specimen, _ in ground.tests:
        result = specimen.tested.get(ground.sweep.quantity)
        reading = reader.read(specimen.member) if result else Reading()
        log_ratio = math.log(result / reading.value) if result and reading.value > 0 else math.nan
        yield _judged(math.inf if reading.value <= 0 else log_ratio, reading, ground.tolerance)


def _judged(log_ratio: float, reading: Reading, tolerance: float) -> Judged:
    ratio = math.exp(log_ratio) if math.isfinite(log_ratio) else None
    return Judged(ratio, str(verdicts(np.array(log_ratio), 0.0, tolerance)), "; ".join(reading.breaches))


def _is_firm(ground: Ground, estimate: Estimate) -> np.ndarray:
    """Where the ratio is a standard deviation of the shell and the interpolation away from any boundary."""
    if ground.scatter is None:
        return np.full(len(estimate.log_ratio), False)
    firm = margin(estimate.log_ratio, ground.tolerance) >= np.hypot(estimate.deviation, ground.scatter.cov)
    return firm & ~np.isnan(estimate.log_ratio)


def _never_unsafe(ground: Ground, estimate: Estimate, letters: np.ndarray) -> np.ndarray:
    """The letters, with no doubt left where the only question is whether it holds or is conservative."""
    safe = likely_safe(estimate.log_ratio, estimate.deviation, ground.tolerance)
    return np.where(safe & (letters == UNKNOWN), HOLDS, letters)


def _box(
    survey: Survey, cases: tuple[Judged, ...], letters: np.ndarray, inside: np.ndarray, wanted: list[str]
) -> Box | None:
    """A case that says otherwise rules out its node, whatever the smoother surface says."""
    lattice, good = survey.ground.lattice, np.isin(letters, wanted) & inside
    against = [
        index
        for index, (case, one) in enumerate(zip(survey.cases, cases, strict=True))
        if case.status != "impossible" and one.verdict not in wanted
    ]
    if survey.ground.shell and against:
        good[KDTree(lattice.nodes).query(survey.x[against])[1]] = False
    return lattice.largest_box(good)


def _extreme(ground: Ground, log_ratio: np.ndarray, sign: int) -> Extreme | None:
    if np.isnan(log_ratio).all():
        return None
    node = int(np.nanargmin(sign * log_ratio))
    return Extreme(ground.lattice.points[node], math.exp(log_ratio[node]))


def _validation(estimate: Estimate) -> Validation | None:
    if estimate.surface is None or estimate.surface.misses is None:
        return None
    errors = np.expm1(estimate.surface.misses)
    return Validation(len(errors), math.sqrt(np.mean(errors**2)), float(abs(errors).max()))


def _rounded(values: np.ndarray) -> tuple[float | None, ...]:
    return tuple(round(value, 3) if math.isfinite(value) else None for value in values.tolist())


def _in_words(limit: Limit) -> str:
    low, high = math.isfinite(limit.low), math.isfinite(limit.high)
    if low and high:
        return f"{limit.low:.4g} ≤ {limit.parameter} ≤ {limit.high:.4g}"
    return f"{limit.parameter} ≥ {limit.low:.4g}" if low else f"{limit.parameter} ≤ {limit.high:.4g}"
