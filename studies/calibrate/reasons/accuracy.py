"""Is the proposed rule nearer to the evidence than the present one?"""

from collections.abc import Iterator

from studies.calibrate.accuracy import Accuracy
from studies.calibrate.bootstrap import FEWEST_GROUPS
from studies.calibrate.judgement import DECIDING, Comparison, Judgement
from studies.calibrate.proposal import Proposal
from studies.calibrate.reasons.finding import Finding, Outcome, counted, ends, percent
from studies.run.groups import MEANINGS

REAL = 0.01  # the least change in the error that matters
NEGLIGIBLE = 0.02  # an interval within this much of zero rules out a change that matters much


def findings(judgement: Judgement) -> Iterator[Finding]:
    """The tests decide. Other shell results can overrule them for the worse, or settle what they leave."""
    wholes = [each for body in DECIDING if (each := judgement.comparison(body)) and each.accuracy.n]
    if not wholes:
        quantity = judgement.found.quantity.replace("_", " ")
        text = f"No specimen that both rules cover has a tested or a shell {quantity} to compare them on."
        yield Finding("too little evidence", text)
        return
    if _only_limits_change(judgement.proposal):
        yield Finding("no real difference", "The proposal changes no prediction and no resistance factor.")
        return
    outcomes = [_outcome_of(each) for each in wholes]
    for whole, outcome in zip(wholes, outcomes, strict=True):
        settled = outcome == "too little evidence" and _settled_by_the_other(whole, outcomes)
        yield Finding(None if settled else outcome, _described(whole, outcome, judgement))
    yield from _worse_parts(judgement)


def outcome_of(found: Accuracy) -> Outcome:
    change = found.error
    if change.low > 0 and change.value >= REAL:
        return "worse"
    if change.high < 0 and change.value <= -REAL:
        return "better"
    if change.low >= -NEGLIGIBLE and change.high <= NEGLIGIBLE:
        return "no real difference"
    return "too little evidence"


def change_in_words(found: Accuracy) -> str:
    before, after = percent(found.present.error), percent(found.proposed.error)
    change = f"{100 * found.error.value:+z.1f} points{ends(found.error, '+z.1f', 100)}"
    return f"the error goes from {before} to {after}, a change of {change}"


def _only_limits_change(proposal: Proposal) -> bool:
    same = proposal.present is proposal.proposed and proposal.coefficients == proposal.present_coefficients
    return same and proposal.phi is None


def _outcome_of(whole: Comparison) -> Outcome:
    outcome = outcome_of(whole.accuracy)
    return "too little evidence" if outcome != "worse" and _never_tested(whole) else outcome


def _never_tested(whole: Comparison) -> bool:
    """A model that no test has confirmed can speak against a change, but not for it."""
    return whole.body != "tests" and not any(case.uncertainty.tests for case in whole.cases)


def _settled_by_the_other(whole: Comparison, outcomes: list[Outcome]) -> bool:
    """Tests that leave room for a real loss are not overruled by shell results."""
    if not {"better", "no real difference"} & set(outcomes):
        return False
    change = whole.accuracy.error
    return whole.body != "tests" or not (change.high > NEGLIGIBLE or change.value > NEGLIGIBLE)


def _described(whole: Comparison, outcome: Outcome, judgement: Judgement) -> str:
    found = whole.accuracy
    size = f"n = {found.n}, in {counted(found.groups, 'group')}"
    text = f"On {whole.subject} ({size}), {change_in_words(found)}."
    if found.groups < FEWEST_GROUPS:
        meaning = MEANINGS[judgement.proposal.group]
        return f"{text} An interval needs {FEWEST_GROUPS} independent groups, where a group has {meaning}."
    if outcome != "too little evidence":
        return text
    if _never_tested(whole):
        return f"{text} No test has confirmed this shell model, so it cannot justify a change on its own."
    return f"{text} That neither shows a real change nor rules one out."


def _worse_parts(judgement: Judgement) -> Iterator[Finding]:
    """A gain elsewhere does not excuse a loss in one row of the table, or inside the limits."""
    for body in DECIDING:
        whole = judgement.comparison(body)
        if whole is None or outcome_of(whole.accuracy) == "worse":
            continue
        parts = [(whole.place(each, name_row=True), each.accuracy) for each in whole.strata.values()]
        if inside := judgement.comparison(body, "inside"):
            parts.append((f"On {inside.subject} (n = {inside.accuracy.n})", inside.accuracy))
        for place, found in parts:
            if outcome_of(found) == "worse":
                yield Finding("worse", f"{place}, {change_in_words(found)}.")
