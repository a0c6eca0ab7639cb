"""Each test and each shell result, beside what the present and the proposed rule give for its specimen."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from studies.calibrate.evidence import Evidence, Item, gather, with_stored
from studies.calibrate.proposal import Proposal
from studies.calibrate.rule import Estimate, Rule
from studies.core.results import HIGH
from studies.core.specimen import Specimen
from studies.inputs.faults import advice
from studies.run.groups import group_numbers
from studies.run.shell_record import ShellRecord, Uncertainty

Body = Literal["tests", "shell", "shell-only"]
Side = Literal["present", "proposed"]
SIDES: tuple[Side, Side] = ("present", "proposed")
_RETIRED_LIMIT = "intermediate stiffeners"  # released proposals may name it
BODIES: dict[Body, str] = {
    "tests": "Tests",
    "shell-only": "Shell results with no test",
    "shell": "Shell results of tested specimens",
}


@dataclass(frozen=True)
class Estimated:
    """A specimen, and each rule's estimate of its `quantity`: None where the rule gives no such thing."""

    specimen: Specimen
    quantity: str
    group: int
    present: Estimate | None
    proposed: Estimate | None


@dataclass(frozen=True)
class Observation(Estimated):
    """One piece of evidence. For a shell result, `reference` has been multiplied by the model's bias.

    `rise` is the most that a variant of the protocol added to it, if they were solved.
    """

    body: Body
    reference: float
    uncertainty: Uncertainty
    rise: float | None = None
    peak_kind: str = ""

    def estimate(self, side: Side) -> Estimate | None:
        return self.present if side == "present" else self.proposed

    def value(self, side: Side) -> float:
        estimate = self.estimate(side)
        return estimate.values.get(self.quantity, math.nan) if estimate else math.nan

    def ratio(self, side: Side) -> float:
        """Reference over predicted; NaN if the prediction is no strength."""
        value = self.value(side)
        return self.reference / value if value > 0 else math.nan

    def inside(self, side: Side) -> bool:
        estimate = self.estimate(side)
        return estimate is not None and estimate.inside

    def eligible(self, proposal: Proposal) -> bool:
        """Whether the proposal means its rule to answer for this case."""
        if self.proposed is None:
            return False
        return not any(proposal.within_limits or name in proposal.limits for name in self.proposed.broken)

    @property
    def parameters(self) -> dict[str, float]:
        estimates = (each for each in (self.present, self.proposed) if each)
        return {name: value for each in estimates for name, value in each.parameters.items()}

    @property
    def row(self) -> int:
        """The row of the proposed formula's table, which must cover it."""
        assert self.proposed is not None
        return self.proposed.row


@dataclass(frozen=True)
class Observations:
    """`left_out` counts, by its cause, what could not be used."""

    evidence: Evidence
    quantity: str
    subjects: tuple[Estimated, ...]
    cases: tuple[Observation, ...]
    left_out: dict[str, int]


def cases_of(proposal: Proposal, present: Rule, proposed: Rule) -> Observations:
    evidence, left_out = gather(proposal), Counter[str]()
    for rule in (present, proposed):
        evidence = _with_shell_loads(evidence, rule, proposal, left_out)
    estimates = [
        (present.estimate(i.specimen.member), proposed.estimate(i.specimen.member)) for i in evidence.items
    ]
    quantity = _quantity(estimates, proposal)
    evidence = with_stored(evidence, quantity)
    groups = group_numbers([item.specimen for item in evidence.items], proposal.group)
    subjects, cases = [], []
    for item, group, (old, new) in zip(evidence.items, groups, estimates, strict=True):
        if _is_another_test(item.specimen, proposal):
            left_out[f"specimens that {proposal.proposed.id} takes for another kind of test"] += 1
            continue
        if old and old.failure:
            left_out[f"results of the present formula that failed ({old.failure})"] += 1
        old = old if old and quantity in old.values else None
        new = new if new and (new.failure or quantity in new.values) else None
        if old is None and new is None:
            left_out[f"specimens for which neither formula gives a {quantity}"] += 1
            continue
        subjects.append(Estimated(item.specimen, quantity, group, old, new))
        cases += _cases(subjects[-1], item, evidence.record, left_out)
    _require_known_limits(subjects, proposal, proposed)
    if _RETIRED_LIMIT in proposal.limits:
        caution = (
            f"The limit on {_RETIRED_LIMIT} has no effect: a formula now declares whether it covers them."
        )
        evidence = replace(evidence, cautions=(*evidence.cautions, caution))
    return Observations(evidence, quantity, tuple(subjects), tuple(cases), dict(left_out))


def count_groups(cases: Iterable[Observation]) -> int:
    return len({case.group for case in cases})


def ratios(cases: Sequence[Observation], side: Side) -> np.ndarray:
    return np.array([case.ratio(side) for case in cases], dtype=float)


def _with_shell_loads(evidence: Evidence, rule: Rule, proposal: Proposal, left_out: Counter[str]) -> Evidence:
    """Gives the rule the shell results that its formula needs, and leaves out specimens that lack them."""
    formula = rule.formula
    for quantity in formula.shell_quantities:
        evidence, kept = with_stored(evidence, quantity), []
        lack = f"no shell {quantity} load, which {formula.id} needs"
        for item in evidence.items:
            if load := item.shells.get(quantity):
                rule.buckling.shells.setdefault(item.specimen.member, {})[quantity] = load
            if load or not formula.variant(item.specimen.member):
                kept.append(item)
            else:
                left_out[f"specimens with {lack}"] += 1
        if len(kept) < len(evidence.items) and not any(formula.variant(one.specimen.member) for one in kept):
            raise proposal.fault("evidence", f"the specimens have {lack}; `run` them, and name the folder")
        caution = f"{formula.id} needs a shell analysis of each member, so it is not searched for defects."
        cautions = tuple(dict.fromkeys((*evidence.cautions, caution)))
        evidence = replace(evidence, items=tuple(kept), cautions=cautions)
    return evidence


def _is_another_test(specimen: Specimen, proposal: Proposal) -> bool:
    """A standard may class a test by its distances, and so put it in a row that `where` does not choose."""
    classify, chosen = proposal.proposed.classify, proposal.where.get("test")
    return bool(classify and chosen and classify(specimen.member).get("test", chosen[0]) not in chosen)


def _cases(subject: Estimated, item: Item, record: ShellRecord, left_out: Counter[str]) -> list[Observation]:
    quantity, cases = subject.quantity, []
    if tested := item.specimen.tested.get(quantity):
        cases.append(Observation(**vars(subject), body="tests", reference=tested, uncertainty=Uncertainty()))
    if shell := item.shells.get(quantity):
        model = record.uncertainty(item.specimen.member, quantity, crushed="mean_crush" in item.shells)
        body: Body = "shell" if tested else "shell-only"
        high = item.shells.get(HIGH) if quantity == "peak" else None
        case = Observation(**vars(subject), body=body, reference=shell * model.bias, uncertainty=model)
        cases.append(replace(case, rise=high and high / shell - 1, peak_kind=item.peak_kinds[quantity]))
    elif quantity in item.shells:
        left_out["shell runs that failed or reached no peak"] += 1
    elif not tested:
        left_out[f"specimens with no tested or shell {quantity}"] += 1
    return cases


def _quantity(estimates: list[tuple[Estimate | None, Estimate | None]], proposal: Proposal) -> str:
    """The quantity that is asked for, or else the peak, or else the first that the proposed formula gives."""
    covered = [new for _, new in estimates if new]
    if not covered:
        raise proposal.fault("evidence", f"{proposal.proposed.id} covers none of the chosen specimens")
    given = dict.fromkeys(quantity for new in covered for quantity in new.values)
    if not given:
        raise proposal.fault(None, f"{proposal.proposed.id} fails on every specimen: {covered[0].failure}")
    quantity = proposal.quantity or ("peak" if "peak" in given else next(iter(given)))
    if quantity not in given:
        raise proposal.fault(
            "quantity", f"{proposal.proposed.id} gives no {quantity}; {advice(quantity, given)}"
        )
    return quantity


def _require_known_limits(subjects: list[Estimated], proposal: Proposal, proposed: Rule) -> None:
    """A limit on a misspelt parameter would never apply."""
    estimates = [subject.proposed for subject in subjects if subject.proposed]
    stated = (limit.parameter for variant in proposed.formula.variants for limit in variant.limits)
    known = dict.fromkeys([*(name for each in estimates for name in each.parameters), *stated])
    for name in proposal.limits:
        if name not in (*known, _RETIRED_LIMIT):
            cause = f"{proposed.formula.id} has no such parameter; {advice(name, known)}"
            raise proposal.fault(f"limits.{name}", cause)
    used = {name for row in {each.row for each in estimates} for name in proposed.coefficients_in(row)}
    for name in proposal.coefficients:
        if name not in used:
            cause = f"the rows of {proposed.formula.id} that cover the evidence do not use this coefficient"
            raise proposal.fault(f"coefficients.{name}", cause)
