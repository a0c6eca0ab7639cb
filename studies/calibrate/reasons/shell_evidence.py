"""Can shell results carry the word "unsafe"? Only if they still do after every objection to them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from analytic.member import Member
from studies.calibrate.cases import Observation, Side, ratios
from studies.calibrate.judgement import Judgement
from studies.calibrate.rule import Rule
from studies.run.objections import OBJECTIONS, Objection, highest_ratios, like_tests, protocol_rise, tests_of

Cases = Sequence[Observation]


def objection(cases: Cases, side: Side, judgement: Judgement, is_unsafe: Callable[[Cases], bool]) -> str:
    """A sentence that says why shell results on which a rule looks unsafe leave that unknown, if they do.

    The rule is judged again, with each result as high as an objection allows.
    """
    counted = [case for case in cases if case.value(side) > 0]
    if all(case.body == "tests" for case in counted):
        return ""
    allowed = _allowed(counted, side, judgement)
    for name, words in OBJECTIONS.items():
        raised = [
            _raised(case, side, highest[name], tested)
            for case, (highest, tested) in zip(counted, allowed, strict=True)
            if math.isfinite(highest[name])
        ]
        if not raised or not is_unsafe(raised):
            mean = np.mean(ratios(counted, side))
            return f"The shell's mean ratio is {mean:.2f}, but whether that is unsafe is unknown: {words}."
    return ""


def _raised(case: Observation, side: Side, ratio: float, tested: float) -> Observation:
    """A ratio that is the like tests' own carries none of the shell's error."""
    uncertainty = replace(case.uncertainty, error=None) if ratio == tested else case.uncertainty
    return replace(case, reference=ratio * case.value(side), uncertainty=uncertainty)


def _allowed(cases: Cases, side: Side, judgement: Judgement) -> list[tuple[dict[Objection, float], float]]:
    """For each case, its highest ratios and that of the tests near it."""
    evidence, quantity = judgement.found.evidence, judgement.found.quantity
    rule = judgement.present if side == "present" else judgement.proposed
    published = Rule(judgement.present.formula, buckling=rule.buckling)

    def value(rule: Rule, member: Member) -> float:
        estimate = rule.estimate(member)
        return estimate.values.get(quantity, math.nan) if estimate else math.nan

    like = {}
    for family in filter(None, {case.uncertainty.family for case in cases}):
        tests = tests_of(evidence.record, family, (item.specimen for item in evidence.items))
        like[family] = like_tests(evidence.record, family, tests, partial(value, rule), published.formula.id)
    found = []
    for case in cases:
        member, known = case.specimen.member, case.uncertainty
        assert known.family
        tested = like[known.family].ratio_near(member, value(published, member) / case.value(side))
        rise = protocol_rise(evidence.record, known) if case.rise is None else case.rise
        found.append((highest_ratios(case.ratio(side), known, rise, tested), tested))
    return found
