"""All that `check` finds out about a proposal, before any of it is weighed."""

from dataclasses import dataclass

from studies.calibrate.cases import Body, Cases, cases_of
from studies.calibrate.comparison import Comparison, Scope, comparisons, held_out_factors
from studies.calibrate.parameters import is_strength
from studies.calibrate.proposal import Proposal
from studies.calibrate.rule import Rule, rules_of
from studies.calibrate.search import Search, search
from studies.core.units import UnitSystem

DECIDING: tuple[Body, ...] = ("tests", "shell-only")  # a tested specimen's shell result would count it twice


@dataclass(frozen=True)
class Judgement:
    """`cross_validated` counts the specimens whose accuracy is taken from fits that left them out."""

    proposal: Proposal
    present: Rule
    proposed: Rule
    found: Cases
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
