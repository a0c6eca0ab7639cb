"""The verdict: the gravest of the findings."""

from dataclasses import dataclass
from typing import get_args

from studies.calibrate.judgement import Judgement
from studies.calibrate.reasons import accuracy, limits, reach, safety
from studies.calibrate.reasons.cautions import cautions
from studies.calibrate.reasons.finding import Finding, Outcome

ACCEPTED: tuple[Outcome, ...] = ("better", "no real difference")
_ORDER: tuple[Outcome, ...] = get_args(Outcome)
_MEANINGS: dict[Outcome, str] = {
    "unsafe": "It falls short on safety, or gives physically impossible strengths.",
    "worse": "The evidence favours the present rule.",
    "too little evidence": "The evidence can neither confirm it nor rule it out.",
    "better": "It improves on the present rule.",
    "no real difference": "It does no harm, but the evidence gives no reason to change.",
}


@dataclass(frozen=True)
class Verdict:
    """`reasons` are the findings that gave the outcome, and `others` the rest, gravest first."""

    outcome: Outcome
    reasons: tuple[str, ...]
    others: tuple[str, ...]
    cautions: tuple[str, ...]

    @property
    def accepted(self) -> bool:
        return self.outcome in ACCEPTED

    @property
    def headline(self) -> str:
        return f"{self.outcome} ({'accepted' if self.accepted else 'not accepted'})"

    @property
    def meaning(self) -> str:
        return _MEANINGS[self.outcome]


def weigh(judgement: Judgement) -> Verdict:
    found: list[Finding] = list(accuracy.findings(judgement))
    more_accurate = any(each.outcome == "better" for each in found)
    found += [
        *safety.findings(judgement, more_accurate),
        *reach.findings(judgement),
        *limits.findings(judgement),
    ]
    found = list(dict.fromkeys(found))
    outcome = next(each for each in _ORDER if any(finding.outcome == each for finding in found))
    others = (f.text for each in _ORDER if each != outcome for f in found if f.outcome == each)
    return Verdict(
        outcome,
        tuple(each.text for each in found if each.outcome == outcome),
        tuple(others),
        (*(each.text for each in found if each.outcome is None), *cautions(judgement)),
    )
