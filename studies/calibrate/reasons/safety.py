"""Does each row of the table reach the target reliability, at the resistance factor that goes with it?"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from analytic.reliability import AISI, CODES, CSA, EN
from studies.calibrate.bootstrap import FEWEST_GROUPS
from studies.calibrate.cases import Observation, Side
from studies.calibrate.factors import FEWEST_TESTS, Factors, RowStatistics, row_statistics
from studies.calibrate.judgement import DECIDING, Comparison, Judgement
from studies.calibrate.reasons.finding import Finding, counted, ends, listed
from studies.calibrate.reasons.shell_evidence import objection

# Factors in use reach no more than this: by K2, Beshara and Schuster's own give as little as 2.22 and 2.63.
LEAST_BETA = {AISI: 2.2, CSA: 2.6}
WASTEFUL = 1.0  # above the target: what AISI and CSA ask only of connections
REAL_FALL = 0.05  # in the reliability index
LEAST_MEAN = 0.9  # of reference over predicted, where there is no resistance factor to make up for it


def findings(judgement: Judgement, more_accurate: bool) -> Iterator[Finding]:
    if not judgement.of_strength:
        return
    yield from _no_strength(judgement)
    judged = [
        pair for body in DECIDING if (whole := judgement.comparison(body)) for pair in _rows(whole, judgement)
    ]
    for comparison, row in judged:
        place = comparison.place(row, len(judgement.rows) > 1)
        judge = partial(_of_row, place=place, more_accurate=more_accurate, shell=comparison.body != "tests")
        yield from _upheld(row, judge, judgement)
    if calibrated := [pair for pair in judged if pair[1].proposed.calibration]:
        comparison, row = min(calibrated, key=lambda pair: pair[1].proposed.supported())
        yield from _other_codes(row, comparison.place(row, len(judgement.rows) > 1))
    if judged and not any(row.proposed.calibration for _, row in judged):
        fewest = FEWEST_TESTS + 1 if judgement.proposed.code is EN else FEWEST_TESTS
        text = f"No row of the formula's table has the {fewest} results that a resistance factor needs."
        yield Finding("too little evidence", text)
    yield from _admitted(judgement)


def falls_short(found: Factors, groups: int) -> bool:
    """By a clear margin. Few groups are spared the penalty on a small sample: that is a want of evidence."""
    if found.calibration is None:
        return False
    enough = min(groups, found.calibration.n) >= FEWEST_GROUPS
    if found.phi is None:
        return found.calibration.mean < LEAST_MEAN
    if found.code is EN and found.annex:
        if not enough:  # Table D2 then asks so much that only the mean can tell
            return found.calibration.mean < LEAST_MEAN * found.phi
        return found.phi * found.annex.gamma_m_star > found.annex.acceptance
    beta = found.calibration.beta_k2(found.phi, lsd=found.code is CSA, small_sample=enough)
    return beta < LEAST_BETA[found.code]


def _of_row(row: RowStatistics, place: str, more_accurate: bool, shell: bool) -> Iterator[Finding]:
    if row.proposed.calibration is None:
        yield _too_few(row, place)
    elif row.proposed.phi is None:
        yield from _without_phi(row, place)
    else:
        yield from _with_phi(row, place, more_accurate, shell)


def _upheld(
    row: RowStatistics, judge: Callable[[RowStatistics], Iterator[Finding]], judgement: Judgement
) -> Iterator[Finding]:
    """The findings on a row. One of "unsafe" on shell results must survive the objections to those."""

    def is_unsafe(cases: Sequence[Observation]) -> bool:
        again = row_statistics(cases, row.accuracy, judgement.present, judgement.proposed, row.proposed.phi)
        return any(each.outcome == "unsafe" for each in judge(again))

    for found in judge(row):
        doubt = found.outcome == "unsafe" and objection(row.cases, "proposed", judgement, is_unsafe)
        yield Finding("too little evidence", f"{found.text} {doubt}") if doubt else found


def _rows(whole: Comparison, judgement: Judgement) -> Iterator[tuple[Comparison, RowStatistics]]:
    """A row answers for what lies inside its limits or, if that is too little, for all that was chosen."""
    inside = judgement.comparison(whole.body, "inside")
    for number, row in whole.strata.items():
        part = inside.strata.get(number) if inside else None
        if inside and part and (part.groups >= FEWEST_GROUPS or falls_short(part.proposed, part.groups)):
            yield inside, part
        else:
            yield whole, row


def _no_strength(judgement: Judgement) -> Iterator[Finding]:
    quantity, ids = judgement.found.quantity, list[str]()
    for subject in judgement.found.subjects:
        if (new := subject.proposed) and new.inside and not new.values.get(quantity, 0) > 0:
            ids.append(
                f"{subject.specimen.id} ({new.failure})" if new.failure and not ids else subject.specimen.id
            )
    if ids:
        text = (
            f"The proposal gives no positive strength for {counted(len(ids), 'specimen')} inside its limits"
        )
        yield Finding("unsafe", f"{text}: {listed(ids)}.")


def _too_few(row: RowStatistics, place: str) -> Finding:
    mean = _mean(row, "proposed")
    if mean < LEAST_MEAN and _mean_fell(row):
        text = f"{place}, the mean ratio falls to {mean:.2f}, on too few results to find a factor."
        return Finding("too little evidence", text)
    return Finding(
        None, f"{place}, there are too few strengths for a resistance factor, so safety is not checked."
    )


def _without_phi(row: RowStatistics, place: str) -> Iterator[Finding]:
    code, before = row.proposed.code, row.present.supported()
    if falls_short(row.proposed, row.groups) and _mean_fell(row):
        yield Finding("unsafe", _over_prediction(row, place))
    else:
        was = "" if math.isnan(before) else f" (present: {code.factor_in_words(before, '.2f')})"
        text = f"No resistance factor is published or proposed. {place}, {_supported(row)}{was}."
        yield Finding(None, text)


def _with_phi(row: RowStatistics, place: str, more_accurate: bool, shell: bool) -> Iterator[Finding]:
    beta, before, target = row.beta.value, row.present.beta, row.proposed.code.target_beta
    change, text = row.change_in_beta, _reliability(row, place)
    # Shell results sample a range, not the members in use: they count against what the proposal itself does.
    inherited = shell and change.value > -REAL_FALL
    # With few tests behind it, beta is low for want of evidence, which is no proof of danger.
    enough = row.proposed.calibration is not None and row.proposed.calibration.n >= FEWEST_GROUPS
    if (falls_short(row.proposed, row.groups) or (enough and row.beta.high < target)) and not inherited:
        yield Finding("unsafe", text)
    elif beta < target and change.value < -REAL_FALL and not more_accurate:
        yield Finding("unsafe" if enough and change.high < 0 else "too little evidence", text)
    elif beta < target:
        yield Finding(None, text)
    elif before < target - 2 * REAL_FALL and beta <= target + WASTEFUL:
        yield Finding("better", text)
    else:
        yield from _changed_phi(row, text, more_accurate)


def _changed_phi(row: RowStatistics, text: str, more_accurate: bool) -> Iterator[Finding]:
    """Of a row that reaches the target."""
    before, after = row.present.phi, row.proposed.phi
    assert after is not None
    wasteful = row.beta.value > row.proposed.code.target_beta + WASTEFUL
    if before and after < before and wasteful and not more_accurate:
        yield Finding("worse", f"{text} The safer factor gives up strength that the evidence shows is there.")
    elif before and after > before and row.change_in_beta.value < -REAL_FALL:
        change = "lower" if row.proposed.code.partial_factor else "higher"
        yield Finding("better", f"{text} The {change} factor is supported.")
    else:
        yield Finding("no real difference", text)


def _admitted(judgement: Judgement) -> Iterator[Finding]:
    """What the proposal lets in must be safe by itself, whatever the present formula would give for it."""
    for comparison in judgement.deciding:
        for row in comparison.strata.values():
            if all(case.inside("proposed") and not case.inside("present") for case in row.cases):
                place = comparison.place(row, len(judgement.rows) > 1)
                yield from _upheld(row, partial(_shortfall, place=place), judgement)


def _shortfall(row: RowStatistics, place: str) -> Iterator[Finding]:
    if falls_short(row.proposed, row.groups):
        yield Finding("unsafe", (_reliability if row.proposed.phi else _over_prediction)(row, place))


def _over_prediction(row: RowStatistics, place: str) -> str:
    mean = _mean(row, "proposed")
    return f"{place}, the proposal over-predicts: the mean ratio is {mean:.2f}, and {_supported(row)}."


def _reliability(row: RowStatistics, place: str) -> str:
    old, new, code = row.present, row.proposed, row.proposed.code
    assert new.phi is not None
    side = "below" if row.beta.value < code.target_beta else "which meets"
    text = f"{place}, {code.factor_in_words(new.phi)} gives β = {row.beta.value:.2f}{ends(row.beta)}"
    text += f", {side} the target of {code.target_beta}. {_supported(row)}."
    if old.phi and not math.isnan(old.beta):
        text += f" The present rule has β = {old.beta:.2f} at {code.factor_in_words(old.phi)}."
    return text


def _supported(row: RowStatistics) -> str:
    return row.proposed.supported_in_words(row.proposed.code)


def _other_codes(row: RowStatistics, place: str) -> Iterator[Finding]:
    """Each code has its own loads and target, so a factor does not carry over from one to another."""
    found = row.proposed
    others = [code for code in CODES.values() if code is not found.code and found.supported(code) > 0]
    if found.phi and others:
        text = f"The verdict is by {found.code.title}, and does not carry over to other codes"
        yield Finding(None, f"{text}. {place}, {', and '.join(map(found.supported_in_words, others))}.")


def _mean(row: RowStatistics, side: Side) -> float:
    return (row.present if side == "present" else row.proposed).figures.get("mean", math.nan)


def _mean_fell(row: RowStatistics) -> bool:
    """By more than 1 %. Where the present rule gives no strength, any shortfall is the proposal's own."""
    return not _mean(row, "proposed") >= 0.99 * _mean(row, "present")
