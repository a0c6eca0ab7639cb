"""All that `check` finds out about a proposal, before it is weighed. Tests and shell results stay apart."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from studies.calibrate import least_squares
from studies.calibrate.accuracy import Accuracy, Trend, accuracy, trends
from studies.calibrate.cases import BODIES, Body, Observation, Observations, cases_of, count_groups
from studies.calibrate.factors import RowStatistics, row_statistics
from studies.calibrate.parameters import is_strength
from studies.calibrate.proposal import Proposal
from studies.calibrate.rule import Rule, rules_of
from studies.calibrate.search import Search, search
from studies.core.progress import console
from studies.core.units import UnitSystem

Scope = Literal["all", "inside", "admitted"]
SCOPES: dict[Scope, str] = {
    "all": "",
    "inside": " inside the proposed limits",
    "admitted": " that only the proposal admits",
}
DECIDING: tuple[Body, ...] = ("tests", "shell-only")  # a tested specimen's shell result would count it twice


@dataclass(frozen=True)
class Comparison:
    """`strata` has one entry for each row of the proposed formula's table that the cases fall in."""

    body: Body
    scope: Scope
    cases: Sequence[Observation]
    accuracy: Accuracy
    strata: Mapping[int, RowStatistics]
    trends: tuple[Trend, ...]

    @property
    def title(self) -> str:
        return BODIES[self.body] + SCOPES[self.scope]

    def place(self, row: RowStatistics, name_row: bool) -> str:
        """As the opening of a sentence."""
        return f"{f'For {row.label}, on' if name_row else 'On'} {self.subject} (n = {len(row.cases)})"

    @property
    def subject(self) -> str:
        """As the object of a sentence."""
        return f"the {self.title[0].lower()}{self.title[1:]}"


def comparisons(
    cases: Sequence[Observation],
    proposal: Proposal,
    present: Rule,
    proposed: Rule,
    held_out: Mapping[str, float],
) -> tuple[Comparison, ...]:
    """Each body as a whole, and then each part of it that is not the whole."""

    def compare(body: Body, scope: Scope, chosen: Sequence[Observation]) -> Comparison:
        overall, rows = accuracy(chosen, held_out), by_row(chosen)
        strata = {
            row: row_statistics(
                own, accuracy(own, held_out) if len(rows) > 1 else overall, present, proposed, proposal.phi
            )
            for row, own in rows.items()
        }
        return Comparison(body, scope, chosen, overall, strata, trends(chosen) if scope == "all" else ())

    found = []
    for body in BODIES:
        whole = [case for case in cases if case.body == body and case.eligible(proposal)]
        inside = [case for case in whole if case.inside("proposed")]
        admitted = [case for case in inside if not case.inside("present")]
        found += [compare(body, "all", whole)] if whole else []
        found += [compare(body, "inside", inside)] if 0 < len(inside) < len(whole) else []
        found += [compare(body, "admitted", admitted)] if 0 < len(admitted) < len(inside) else []
    return tuple(found)


def by_row(cases: Sequence[Observation]) -> dict[int, list[Observation]]:
    rows = defaultdict(list)
    for case in cases:
        rows[case.row].append(case)
    return dict(sorted(rows.items()))


def held_out_factors(
    cases: Sequence[Observation], proposal: Proposal, present: Rule, proposed: Rule
) -> dict[str, float]:
    """For each specimen that was fitted: its prediction by a fit without its group, over the whole fit's.

    As factors, they also serve coefficients that have been rounded or edited since the fit.
    """
    if (fitted := proposal.fitted) is None:
        return {}
    ids = set(fitted.ids)
    seen = [
        c for c in least_squares.of_source(cases, fitted.to) if c.specimen.id in ids and c.eligible(proposal)
    ]
    if count_groups(seen) < 2:
        return {}
    row = seen[0].row
    before = present if present.formula is proposed.formula else Rule(proposed.formula)
    known = proposed.coefficients_in(row) | before.coefficients_in(row)
    start = {name: known[name] for name in fitted.free if name in known}
    if not start:
        return {}
    whole = least_squares.predictions(proposed, seen, least_squares.solve(proposed, seen, start).coefficients)
    apart, _ = least_squares.held_out(proposed, seen, start, console(quiet=True))
    factors = np.nan_to_num(apart / np.where(whole > 0, whole, np.nan))
    return {case.specimen.id: float(factor) for case, factor in zip(seen, factors, strict=True)}


@dataclass(frozen=True)
class Judgement:
    """`cross_validated` counts the specimens whose accuracy is taken from fits that left them out."""

    proposal: Proposal
    present: Rule
    proposed: Rule
    found: Observations
    comparisons: tuple[Comparison, ...]
    search: Search
    cross_validated: int
    system: UnitSystem

    @property
    def of_strength(self) -> bool:
        return is_strength(self.found.quantity)

    @property
    def deciding(self) -> list[Comparison]:
        return [each for each in self.comparisons if each.body in DECIDING]

    @property
    def rows(self) -> list[int]:
        """The rows of the proposed formula's table that the evidence falls in."""
        return sorted({subject.proposed.row for subject in self.found.subjects if subject.proposed})

    def comparison(self, body: Body, scope: Scope = "all") -> Comparison | None:
        return next((each for each in self.comparisons if (each.body, each.scope) == (body, scope)), None)


def examine(proposal: Proposal, system: UnitSystem) -> Judgement:
    present, proposed = rules_of(proposal)
    found = cases_of(proposal, present, proposed)
    held_out = held_out_factors(found.cases, proposal, present, proposed)
    compared = comparisons(found.cases, proposal, present, proposed, held_out)
    searched = (
        search(found.subjects, present, proposed, found.quantity) if is_strength(found.quantity) else Search()
    )
    return Judgement(proposal, present, proposed, found, compared, searched, len(held_out), system)
