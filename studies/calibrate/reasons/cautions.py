"""What a committee should know, though it does not change the verdict."""

from collections.abc import Iterator

from studies.calibrate.cases import Observation
from studies.calibrate.factors import FEWEST_TESTS
from studies.calibrate.judgement import DECIDING, Judgement
from studies.calibrate.parameters import shown
from studies.calibrate.reasons import coverage
from studies.calibrate.reasons.accuracy import change_in_words, outcome_of
from studies.calibrate.reasons.finding import counted, listed
from studies.calibrate.reasons.limits import REACH


def cautions(judgement: Judgement) -> Iterator[str]:
    yield from _outside_limits(judgement)
    yield from _below_design_strength(judgement)
    yield from _trends(judgement)
    yield from _untested_ranges(judgement)
    yield from coverage.cautions(judgement)
    yield from _shell_model(judgement)
    if count := judgement.cross_validated:
        yield (
            f"The coefficients were fitted to {count} of these specimens, so the accuracy on each is that of "
            "a fit without its group. The factors and trends are those of the coefficients as proposed."
        )
    yield from judgement.found.evidence.cautions
    if left := left_out(judgement):
        yield f"Left out: {'; '.join(f'{cause} ({count})' for cause, count in left.items())}."


def left_out(judgement: Judgement) -> dict[str, int]:
    counts, proposal = dict(judgement.found.left_out), judgement.proposal
    apart = [case for case in judgement.found.cases if case.body in DECIDING and not case.eligible(proposal)]
    counts["specimens that the proposed formula does not cover"] = sum(not case.proposed for case in apart)
    counts["specimens outside the proposal's limits"] = sum(bool(case.proposed) for case in apart)
    return {cause: count for cause, count in counts.items() if count}


def _outside_limits(judgement: Judgement) -> Iterator[str]:
    for whole in (each for each in judgement.deciding if each.scope == "all"):
        broken = [case.proposed.broken for case in whole.cases if case.proposed and case.proposed.broken]
        if not broken:
            continue
        names = ", ".join(dict.fromkeys(name for each in broken for name in each))
        text = f"Outside the proposed limits ({names}), but compared too: {len(broken)} of {whole.subject}."
        inside = judgement.comparison(whole.body, "inside")
        if inside and inside.accuracy.n and outcome_of(inside.accuracy) != outcome_of(whole.accuracy):
            text += f" Without them, {change_in_words(inside.accuracy)}."
        yield text


def _below_design_strength(judgement: Judgement) -> Iterator[str]:
    tests = judgement.comparison("tests")
    low: list[Observation] = []
    for row in tests.strata.values() if tests and judgement.of_strength else ():
        low += [
            c for c in row.cases if c.inside("proposed") and c.ratio("proposed") < (row.proposed.phi or 0)
        ]
    if low:
        low.sort(key=lambda case: case.ratio("proposed"))
        worst = listed([f"{case.specimen.id} (ratio {case.ratio('proposed'):.2f})" for case in low])
        yield f"Inside the limits, {counted(len(low), 'test')} fell short of the design strength: {worst}."


def _trends(judgement: Judgement) -> Iterator[str]:
    for whole in judgement.deciding:
        notable = sorted(
            (each for each in whole.trends if each.notable), key=lambda t: -abs(t.proposed.value)
        )
        if notable:
            drifts = listed([f"{each.parameter} ({each.proposed.value:+.2f})" for each in notable], 4)
            yield f"On {whole.subject}, the proposal's ratio drifts over the range of {drifts}."


def _untested_ranges(judgement: Judgement) -> Iterator[str]:
    """The upper limits that lie well past all of the evidence."""
    cases = [case for case in judgement.found.cases if case.proposed]
    highest: dict[str, float] = {}
    for row in judgement.rows:
        for name, limit in judgement.proposed.limits[row].items():
            if 0 < limit.high < float("inf"):
                highest[name] = max(limit.high, highest.get(name, 0))
    gaps = []
    for name, high in highest.items():
        values = [case.proposed.parameters.get(name, 0) for case in cases if case.proposed]
        if 0 < (most := max(values, default=0)) < high / (1 + REACH):
            reached, stated = (shown(name, each, judgement.system) for each in (most, high))
            gaps.append(f"{name} = {reached} (limit {stated})")
    if gaps:
        yield f"The evidence stops short of the limits, at {', '.join(gaps)}."


def _shell_model(judgement: Judgement) -> Iterator[str]:
    tests, shell = judgement.comparison("tests"), judgement.comparison("shell")
    if tests and shell and {outcome_of(tests.accuracy), outcome_of(shell.accuracy)} == {"better", "worse"}:
        yield f"The same specimens' shell results disagree with the tests: {change_in_words(shell.accuracy)}."
    if only := judgement.comparison("shell-only"):
        if tests is None:
            yield "The verdict rests on shell results alone."
        records = [case.uncertainty for case in only.cases]
        if untested := sorted({str(one.family) for one in records if not one.tests}):
            yield (
                f"The shell model's {judgement.found.quantity.replace('_', ' ')} has not been compared with "
                f"tests of: {'; '.join(untested)}. It is given no bias and the scatter of other families "
                f"that are loaded alike, and its results count as {FEWEST_TESTS} tests in the factors."
            )
        if beyond := [one.beyond for one in records if one.tests and one.beyond]:
            names = ", ".join(dict.fromkeys(name for each in beyond for name in each))
            yield f"Shell results beyond the range of the tests in its record ({names}): {len(beyond)}."
        if count := sum(case.peak_kind == "limit" for case in only.cases):
            yield f"Shell results taken at a deformation limit, with no clear peak: {count}."
