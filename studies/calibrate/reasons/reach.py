"""Does the evidence reach what the proposal changes? A change that it never meets would pass as harmless."""

from collections.abc import Iterator

import numpy as np

from studies.calibrate.accuracy import accuracy
from studies.calibrate.bootstrap import FEWEST_GROUPS
from studies.calibrate.cases import Observation
from studies.calibrate.judgement import Judgement
from studies.calibrate.least_squares import predictions
from studies.calibrate.parameters import place_in_words
from studies.calibrate.reasons.accuracy import change_in_words, outcome_of
from studies.calibrate.reasons.finding import Finding, counted

MOVED = 0.05  # the share by which a prediction must change to count as moved
_FAR = 1.25  # times the greatest rise on the evidence


def findings(judgement: Judgement) -> Iterator[Finding]:
    wholes = [each for each in judgement.deciding if each.scope == "all"]
    cases = [case for whole in wholes for case in whole.cases if case.present]
    if not cases:
        return
    yield from _idle_coefficients(cases, judgement)
    if judgement.present.formula is not judgement.proposed.formula and not any(
        _moved(c, 1e-9) for c in cases
    ):
        yield Finding(
            None, "The two formulas agree on all of this evidence, so it says nothing of where they differ."
        )
    for whole in wholes:
        moved = [case for case in whole.cases if case.present and _moved(case, MOVED)]
        if 0 < len(moved) <= whole.accuracy.n / 2:
            yield from _few_moved(
                moved, whole.subject, sum(_moved(case, MOVED) for case in cases) > len(moved)
            )
    yield from _rise_beyond(cases, judgement)


def _moved(case: Observation, share: float) -> bool:
    return not abs(case.value("proposed") - case.value("present")) <= share * abs(case.value("present"))


def _idle_coefficients(cases: list[Observation], judgement: Judgement) -> Iterator[Finding]:
    """Those whose old value would give the same predictions."""
    proposed, proposal = judgement.proposed, judgement.proposal
    before = proposal.present_coefficients if proposal.present is proposal.proposed else {}
    values = [case.value("proposed") for case in cases]
    rows = {case.row for case in cases}
    for name, new in proposal.coefficients.items():
        olds = {before.get(name, proposed.formula.variants[row].coefficients.get(name, new)) for row in rows}
        if olds == {new} or not all(value > 0 for value in values):
            continue
        undone = predictions(proposed, cases, {name: min(olds - {new})})
        if np.allclose(undone, values, rtol=1e-9, atol=0):
            yield Finding(
                "too little evidence", f"The change to {name} alters no prediction in the evidence."
            )


def _few_moved(moved: list[Observation], subject: str, others_moved: bool) -> Iterator[Finding]:
    """The many specimens that a change leaves alone must not hide what it does to the few."""
    found = accuracy(moved, {})
    text = (
        f"The proposal moves only {found.n} of {subject}, in {counted(found.groups, 'group')}, by more than "
        f"{100 * MOVED:.0f} %. On those, {change_in_words(found)}."
    )
    if outcome_of(found) == "worse":
        yield Finding("worse", text)
    elif found.groups < FEWEST_GROUPS and found.error.value > MOVED:
        yield Finding(None if others_moved else "too little evidence", text)


def _rise_beyond(cases: list[Observation], judgement: Judgement) -> Iterator[Finding]:
    rises = [case.value("proposed") / case.value("present") for case in cases if case.value("present") > 0]
    most, rise = max([1.0, *rises]), judgement.search.rise
    if rise and rise.factor > _FAR * most:
        where = place_in_words(rise.parameters, judgement.proposed.limited, judgement.system)
        text = (
            f"Away from the evidence, the proposal gives up to {rise.factor:.2f} times the present strength"
        )
        yield Finding(None, f"{text}, at {where}. On the evidence it gives at most {most:.2f} times.")
