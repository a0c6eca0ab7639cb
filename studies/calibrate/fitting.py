"""`fit`: a proposal's coefficients from its evidence, how well they are known, and how well they predict."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from rich.console import Console

from analytic.formulas.formula import TRAITS, traits
from studies.calibrate import least_squares
from studies.calibrate.accuracy import Scatter, scatter
from studies.calibrate.bootstrap import FEWEST_GROUPS
from studies.calibrate.cases import Observation, cases_of, count_groups
from studies.calibrate.factors import factors_of
from studies.calibrate.judgement import by_row
from studies.calibrate.least_squares import Precision
from studies.calibrate.parameters import is_strength
from studies.calibrate.proposal import Fitted, Proposal, Source
from studies.calibrate.reasons.finding import counted, listed, percent
from studies.calibrate.rule import Rule, rules_of
from studies.inputs.faults import advice, quoted
from studies.run.groups import MEANINGS

MOST_BY_DEFAULT = 8  # more coefficients than this are fitted only if they are named
CORRELATED = 0.95
_FEWEST_GROUPS = 3  # so that each fit of the cross-validation still sees two
_DIGITS = 5
_SOURCES = {"tests": "a test", "shell": "the shell model", "both": "a test or the shell model"}
_PHI_STEP = 0.05  # codes give resistance factors in steps of this


@dataclass(frozen=True)
class Fit:
    """`scatters` are those of the present rule, of the fitted one, and of the cross-validation.

    Of the `n` cases, `runs` are shell results that are pooled with tests, and together `worth` so many tests.
    The first three scatters are then those of the tests.
    """

    proposal: Proposal
    start: Mapping[str, float]
    precision: Precision
    scatters: Mapping[str, Scatter]
    n: int
    groups: int
    folds: int
    warnings: tuple[str, ...]
    runs: int = 0
    worth: float = 0.0


def fit(proposal: Proposal, free: Sequence[str], source: Source | None, console: Console) -> Fit:
    """Starts from the proposal's coefficients. The `source` is by default the tests, if there are any."""
    present, rule = rules_of(proposal)
    found = cases_of(proposal, present, rule)
    usable = [case for case in found.cases if case.eligible(proposal)]
    source = source or ("tests" if any(case.body == "tests" for case in usable) else "shell")
    cases = least_squares.of_source(usable, source)
    if not cases:
        what = f"a {found.quantity} from {_SOURCES[source]}"
        raise proposal.fault("evidence", f"no chosen specimen that {rule.formula.id} admits has {what}")
    warnings = []
    if source == "both" and len({case.body for case in cases}) == 1:
        source = "tests" if cases[0].body == "tests" else "shell"
        lack = "shell result of an untested specimen" if source == "tests" else "test"
        warnings.append(f"There is nothing to pool: the evidence has no {lack}.")
    start = _start(proposal, rule, cases, free)
    _require_enough(proposal, cases, len(start))
    solution = least_squares.solve(rule, cases, start)
    best = {name: float(f"{value:.{_DIGITS}g}") for name, value in solution.coefficients.items()}
    precision = least_squares.precision(rule, cases, best)
    held_out, folds = least_squares.held_out(rule, cases, start, console)
    pooled = np.array([source == "both" and case.body != "tests" for case in cases])
    predicted, shown = least_squares.predictions(rule, cases, best), list(compress(cases, ~pooled))
    scatters = {
        "present": scatter([case for case in shown if case.present], "present"),
        "fitted": scatter(shown, "proposed", predicted[~pooled]),
        "cross-validated": scatter(shown, "proposed", held_out[~pooled]),
    }
    if pooled.any():
        scatters["fitted, on the shells"] = scatter(
            list(compress(cases, pooled)), "proposed", predicted[pooled]
        )
    fitted = Fitted(tuple(start), source, tuple(case.specimen.id for case in cases))
    new = replace(proposal, coefficients={**proposal.coefficients, **best}, fitted=fitted)
    if new.phi is None and is_strength(found.quantity):
        new = replace(new, phi=_phi(replace(rule, coefficients=new.coefficients), cases))
    warnings += [] if solution.converged else ["The search did not converge. Free fewer coefficients."]
    warnings += [*_inseparable(start, best, precision), *_cautions(cases, scatters), *found.evidence.cautions]
    warnings += [f"Left out: {cause} ({count})." for cause, count in found.left_out.items()]
    runs, worth = int(pooled.sum()), float(least_squares.weights(cases)[pooled].sum())
    return Fit(
        new, start, precision, scatters, len(cases), count_groups(cases), folds, tuple(warnings), runs, worth
    )


def _start(
    proposal: Proposal, rule: Rule, cases: Sequence[Observation], free: Sequence[str]
) -> dict[str, float]:
    """The coefficients that are named, or else all that bear on these cases."""
    rows = {row: rule.coefficients_in(row) for row in by_row(cases)}
    known = {name: value for each in rows.values() for name, value in each.items()}
    if unknown := [name for name in free if name not in known]:
        cause = f"{rule.formula.id} has no coefficient {quoted(unknown[0])} here; {advice(unknown[0], known)}"
        raise proposal.fault(None, cause)
    names = list(dict.fromkeys(free)) or least_squares.influential(rule, cases, known)
    if not names:
        raise proposal.fault(None, f"no coefficient of {rule.formula.id} changes any of these predictions")
    if not free and len(names) > MOST_BY_DEFAULT:
        raise proposal.fault(
            None, f"name the coefficients to fit, with --free; choose from {', '.join(names)}"
        )
    if differing := [
        name for name in names if len({each[name] for each in rows.values() if name in each}) > 1
    ]:
        choices = "".join(f"\n  {_options(own, cases)}  ({len(own)})" for own in by_row(cases).values())
        cause = (
            f"the evidence falls in {len(rows)} rows of the table of {rule.formula.id}, each with its own "
            f"{', '.join(differing)}. Give each a --start to fit one value for all, or choose a row:{choices}"
        )
        raise proposal.fault(None, cause)
    return {name: known[name] for name in names}


def _options(own: Sequence[Observation], cases: Sequence[Observation]) -> str:
    """The options that pick these cases out of all."""
    options = []
    for key in TRAITS:
        mine, every = ({str(traits(case.specimen.member)[key]) for case in each} for each in (own, cases))
        options += [f"--where {key}={','.join(sorted(mine))}"] if mine != every else []
    return " ".join(options).replace("True", "yes").replace("False", "no")


def _require_enough(proposal: Proposal, cases: Sequence[Observation], free: int) -> None:
    if (worth := least_squares.weights(cases).sum()) < free + 2:
        there = f"there are {len(cases)}" if worth == len(cases) else f"these count as {worth:.1f}"
        cause = f"fitting {counted(free, 'coefficient')} needs {free + 2} results, and {there}"
        raise proposal.fault(None, f"{cause}. Add evidence, or free fewer with --free")
    if (groups := count_groups(cases)) < _FEWEST_GROUPS:
        cause = f"cross-validation needs {_FEWEST_GROUPS} groups, and the evidence has {groups}"
        raise proposal.fault(None, f"{cause}, where a group has {MEANINGS[proposal.group]}. See --group")


def _phi(rule: Rule, cases: Sequence[Observation]) -> float | None:
    """The least that the rule's code supports in any row, rounded to the safe side, and at most 0.95 or 1."""
    refitted = [replace(case, proposed=rule.estimate(case.specimen.member)) for case in cases]
    inside = [case for case in refitted if case.inside("proposed")]
    sets = [*by_row(refitted).values()]
    sets += [own for own in by_row(inside).values() if count_groups(own) >= FEWEST_GROUPS]
    supported = [factors_of(own, "proposed", rule).supported() for own in sets]
    if not (least := min((phi for phi in supported if phi > 0), default=None)):
        return None
    if rule.code.partial_factor:
        gamma = round(max(math.ceil(1 / least / _PHI_STEP) * _PHI_STEP, 1.0), 2)
        return 1 / gamma if gamma <= 10 else None
    return round(min(math.floor(least / _PHI_STEP) * _PHI_STEP, 0.95), 2) or None


def _inseparable(
    start: Mapping[str, float], best: Mapping[str, float], precision: Precision
) -> Iterator[str]:
    if idle := precision.idle:
        yield f"The data do not determine {', '.join(idle)}: no prediction depends on it."
    if tied := precision.tied:
        yield (
            f"The data cannot separate {', '.join(tied)} at all: other values fit exactly as well, and these "
            "are the nearest to the start. Free fewer, or add specimens that differ."
        )
    if pairs := [
        f"{a} from {b} ({r:+.3f})" for (a, b), r in precision.correlations.items() if abs(r) > CORRELATED
    ]:
        yield f"The data cannot separate {listed(pairs, 6)}, since their estimates are strongly correlated."
    widths = {name: width for name, width in precision.half_widths.items() if math.isfinite(width)}
    if loose := [name for name, width in widths.items() if width > abs(best[name])]:
        yield f"The interval includes zero for {', '.join(loose)}: the data do not fix even the sign."
    if turned := [name for name in best if best[name] * start[name] < 0]:
        yield f"The sign has changed for {', '.join(turned)}, which may reverse a physical trend."


def _cautions(cases: Sequence[Observation], scatters: Mapping[str, Scatter]) -> Iterator[str]:
    present, held_out = scatters["present"].error, scatters["cross-validated"].error
    if held_out >= present:
        yield (
            f"In cross-validation, the fit is no better than the present rule: its error is "
            f"{percent(held_out)} against {percent(present)}."
        )
    if lost := scatters["fitted"].no_strength:
        yield f"The fit gives no positive value for {counted(lost, 'specimen')}. Try another --start."
    if (groups := count_groups(cases)) < FEWEST_GROUPS:
        yield f"There are only {groups} independent groups, and `check` needs {FEWEST_GROUPS}."
    if outside := sum(not case.inside("proposed") for case in cases):
        yield f"Outside the formula's limits: {outside} of the {len(cases)}. --within-limits leaves them out."
    if any(case.body != "tests" for case in cases):
        yield "The shell results are multiplied by the model's bias. The intervals allow for its uncertainty."
