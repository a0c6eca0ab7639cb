"""Does the evidence bear out the proposed limits, and are the strengths inside them those of real members?"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from analytic.formulas.formula import Limit
from studies.calibrate.bootstrap import FEWEST_GROUPS
from studies.calibrate.cases import BODIES, Observation, count_groups
from studies.calibrate.factors import factors_of
from studies.calibrate.judgement import DECIDING, Judgement
from studies.calibrate.parameters import place_in_words, shown
from studies.calibrate.reasons.finding import Finding, counted
from studies.calibrate.reasons.safety import falls_short
from studies.calibrate.reasons.shell_evidence import objection
from studies.calibrate.search import NEGATIVE, Defect

SLIGHT = 0.1  # a limit may move by this share of itself, as in rounding, with no evidence
REACH = 0.25  # how far a limit may lie past the last specimen, as a share of that specimen's value
SERIOUS_FALL = 0.05  # a smaller loss of strength is within the scatter of any test


@dataclass(frozen=True)
class _Widening:
    """`sign` is 1 for an upper limit and -1 for a lower one."""

    row: int
    parameter: str
    sign: int
    old: float
    new: float


def findings(judgement: Judgement) -> Iterator[Finding]:
    for widening in _widenings(judgement):
        yield _borne_out(widening, judgement)
    if judgement.of_strength:
        yield from _given_up(judgement)
    yield from _defects(judgement)


def _widenings(judgement: Judgement) -> Iterator[_Widening]:
    rows = {(s.proposed.row, s.present.row) for s in judgement.found.subjects if s.proposed and s.present}
    for new_row, old_row in sorted(rows):
        for name, sides in judgement.proposal.limits.items():
            old = judgement.present.limits[old_row].get(name, Limit(name))
            if sides.get("max", old.high) > old.high:
                yield _Widening(new_row, name, 1, old.high, sides["max"])
            if sides.get("min", old.low) < old.low:
                yield _Widening(new_row, name, -1, old.low, sides["min"])


def _borne_out(widening: _Widening, judgement: Judgement) -> Finding:
    name, sign, system = widening.parameter, widening.sign, judgement.system
    to = f"moves to {shown(name, widening.new, system)}" if math.isfinite(widening.new) else "is taken away"
    place = judgement.proposed.label(widening.row)
    change = f"For {place}, the limit of {shown(name, widening.old, system)} on {name} {to}"
    beyond = [case for case in judgement.found.cases if _lets_in(widening, case)]
    groups = count_groups(beyond)
    furthest = sign * max((sign * case.parameters[name] for case in beyond), default=sign * widening.old)
    support = f"{counted(len(beyond), 'result')} in {counted(groups, 'group')}"
    support += f", as far as {shown(name, furthest, system)}"
    if groups >= FEWEST_GROUPS and abs(widening.new - furthest) <= REACH * abs(furthest):
        return Finding("better", f"{change}. The range that this adds has {support}.")
    has = f"only {support}" if beyond else "no result"
    if abs(widening.new - widening.old) <= SLIGHT * abs(widening.old) * (1 + 1e-9):
        return Finding(None, f"{change}. That is a slight step, but the range that it adds has {has}.")
    need = f"It needs {FEWEST_GROUPS} groups, and a result within {100 * REACH:.0f} % of the new limit."
    return Finding("too little evidence", f"{change}, but the range that this adds has {has}. {need}")


def _lets_in(widening: _Widening, case: Observation) -> bool:
    """A test, or a result of a shell model that tests have confirmed, between the old limit and the new."""
    if not (case.body == "tests" or (case.body == "shell-only" and case.uncertainty.tests)):
        return False
    if case.proposed is None or case.row != widening.row or widening.parameter in case.proposed.broken:
        return False
    return widening.sign * (case.parameters.get(widening.parameter, math.nan) - widening.old) > 0


def _given_up(judgement: Judgement) -> Iterator[Finding]:
    def is_unsafe(cases: Sequence[Observation]) -> bool:
        return falls_short(factors_of(cases, "present", judgement.present), count_groups(cases))

    for body in DECIDING:
        cases = [
            case
            for case in judgement.found.cases
            if case.body == body and case.inside("present") and not case.inside("proposed")
        ]
        if not cases:
            continue
        found = factors_of(cases, "present", judgement.present)
        text = f"The proposal no longer admits {len(cases)} of the {BODIES[body].lower()}"
        if lost := sum(not case.value("present") > 0 for case in cases):
            yield Finding(
                "better", f"{text}. The present rule gives no positive strength for {lost} of those."
            )
            continue
        text += f", on which the present rule has a mean ratio of {found.figures['mean']:.2f}"
        if not is_unsafe(cases):
            yield Finding(None, f"{text}.")
        elif doubt := objection(cases, "present", judgement, is_unsafe):
            yield Finding(None, f"{text}. {doubt}")
        else:
            yield Finding("better", f"{text}, and is unsafe.")


def _defects(judgement: Judgement) -> Iterator[Finding]:
    old, new = judgement.search.of("present"), judgement.search.of("proposed")
    for kind, defect in new.items():
        text = f"Inside the proposed limits, {_in_words(defect, judgement)}."
        also = "" if defect.new else " The present rule does so too."
        if kind == NEGATIVE:
            yield Finding(
                "unsafe", f"{text}{also} Change the coefficients, or set a limit that keeps this out."
            )
        else:
            yield Finding("unsafe" if defect.new and _serious(defect) else None, text + also)
    for kind, defect in old.items():
        if _serious(defect) and kind not in new and judgement.search.members:
            text = f"Inside the present limits, {_in_words(defect, judgement)}."
            yield Finding("better", f"{text} No such case was found in the proposal.")


def _in_words(defect: Defect, judgement: Judgement) -> str:
    amount = "" if defect.kind == NEGATIVE else f", by {100 * defect.fall:.0f} %,"
    return f"the strength {defect.kind}{amount} at {place_of(defect, judgement)}"


def place_of(defect: Defect, judgement: Judgement) -> str:
    rule = judgement.present if defect.side == "present" else judgement.proposed
    return place_in_words(defect.parameters, rule.limited, judgement.system)


def _serious(defect: Defect) -> bool:
    return defect.fall > SERIOUS_FALL
