"""What the search of the limits means for the verdict."""

from collections.abc import Iterator

from studies.calibrate.judgement import Judgement
from studies.calibrate.parameters import place_in_words
from studies.calibrate.reasons.finding import Finding
from studies.calibrate.search import NEGATIVE, Defect

SERIOUS_FALL = 0.05  # a smaller loss of strength is within the scatter of any test


def findings(judgement: Judgement) -> Iterator[Finding]:
    old, new = judgement.search.of("present"), judgement.search.of("proposed")
    for kind, defect in new.items():
        text = f"Inside the proposed limits, {in_words(defect, judgement)}."
        also = "" if defect.new else " The present rule does so too."
        if kind == NEGATIVE:
            yield Finding(
                "unsafe", f"{text}{also} Change the coefficients, or set a limit that keeps this out."
            )
        else:
            yield Finding("unsafe" if defect.new and _serious(defect) else None, text + also)
    for kind, defect in old.items():
        if _serious(defect) and kind not in new and judgement.search.members:
            text = f"Inside the present limits, {in_words(defect, judgement)}."
            yield Finding("better", f"{text} No such case was found in the proposal.")


def in_words(defect: Defect, judgement: Judgement) -> str:
    amount = "" if defect.kind == NEGATIVE else f", by {100 * defect.fall:.0f} %,"
    return f"the strength {defect.kind}{amount} at {place_of(defect, judgement)}"


def place_of(defect: Defect, judgement: Judgement) -> str:
    rule = judgement.present if defect.side == "present" else judgement.proposed
    return place_in_words(defect.parameters, rule.limited, judgement.system)


def _serious(defect: Defect) -> bool:
    return defect.fall > SERIOUS_FALL
