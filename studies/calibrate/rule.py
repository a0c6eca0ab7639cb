"""A design rule: a formula with the coefficients, limits and resistance factor that are to go with it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from analytic.formulas.formula import Coefficients, CriticalLoads, Formula, Limit, Variant
from analytic.member import Member
from analytic.reliability import AISI, EN, Code
from studies.calibrate.parameters import parameters_of
from studies.calibrate.proposal import Proposal, in_words
from studies.core.errors import cause
from studies.models.strips import critical_loads


@dataclass(frozen=True)
class Estimate:
    """A rule's values for one member, by the `row` of its table, and the limits that the member breaks.

    If the formula gave no finite values, `failure` says why.
    """

    row: int
    values: Mapping[str, float] = field(default_factory=dict)
    parameters: Mapping[str, float] = field(default_factory=dict)
    broken: tuple[str, ...] = ()
    failure: str = ""
    combined_forces: bool = False

    @property
    def inside(self) -> bool:
        return not self.broken


class BucklingCache:
    """Finite strip loads, each found once: they are slow, and depend on neither coefficients nor fy.

    `shells` has the evidence's shell results, by member and quantity, if a formula needs them.
    """

    def __init__(self) -> None:
        self._found: dict[object, CriticalLoads] = {}
        self.shells: dict[Member, dict[str, float]] = {}

    def of(self, member: Member) -> CriticalLoads:
        elastic = tuple((steel.E, steel.nu) for steel in member.steels)
        setup = replace(member.setup, strain_rate=None)
        described = elastic, member.section, setup, member.holes
        if described not in self._found:
            self._found[described] = critical_loads(member)
        return self._found[described]


@dataclass(frozen=True)
class Rule:
    """A coefficient applies to each row that has it. The other fields are as in a `Proposal`."""

    formula: Formula
    coefficients: Coefficients = field(default_factory=dict)
    bounds: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    buckling: BucklingCache = field(default_factory=BucklingCache)
    code: Code = AISI
    statistics: Mapping[str, float] = field(default_factory=dict)

    @cached_property
    def limits(self) -> tuple[dict[str, Limit], ...]:
        """For each row, its limits by parameter."""
        return tuple(self._limits(variant) for variant in self.formula.variants)

    @property
    def limited(self) -> list[str]:
        """The parameters on which some row has a limit."""
        return [name for row in self.limits for name in row]

    def coefficients_in(self, row: int) -> dict[str, float]:
        published = self.formula.variants[row].coefficients
        known = {*published, *self.formula.user_coefficients}
        return {**published, **{name: value for name, value in self.coefficients.items() if name in known}}

    def factor(self, row: int, code: Code) -> float | None:
        """The published resistance factor. For a Eurocode's own formula, that is 1 / gamma_M."""
        if code is EN:
            gamma = self.formula.variants[row].factors.get("gamma_m", 1.0)
            return 1 / gamma if self.formula.code == EN.id else None
        return self.formula.variants[row].factors.get("phi" if code is AISI else "phi_lsd")

    def label(self, row: int) -> str:
        """The members that a row covers, in words."""
        return in_words(self.formula.variants[row].where)

    def analyses(self, member: Member) -> tuple[CriticalLoads | None, Mapping[str, float] | None]:
        """The strips' buckling loads and the shell's results, if the formula uses them."""
        critical = self.buckling.of(member) if self.formula.uses_critical_loads else None
        return critical, self.buckling.shells.get(member) if self.formula.shell_quantities else None

    def estimate(self, member: Member) -> Estimate | None:
        """None if the formula does not cover the member."""
        if (variant := self.formula.variant(member)) is None:
            return None
        row = next(index for index, each in enumerate(self.formula.variants) if each is variant)
        try:
            prediction = self.formula.evaluate(member, self.coefficients_in(row), *self.analyses(member))
            values = {quantity: float(value) for quantity, value in prediction.values.items()}
            parameters = parameters_of(member, prediction.parameters)
        except Exception as error:  # a user's function, or a wild coefficient, can raise anything
            return Estimate(row, failure=cause(error))
        if not all(map(math.isfinite, values.values())):
            return Estimate(row, failure="the result is not a finite number")
        limits = list(self.limits[row].items())  # with those of any formula that it draws on
        limits += [(one.parameter, one) for one in prediction.limits if one.parameter not in self.limits[row]]
        broken = tuple(
            name for name, limit in limits if name in parameters and limit.breach(parameters[name])
        )
        return Estimate(
            row, values, parameters, prediction.undeclared + broken, "", prediction.combined_forces
        )

    def _limits(self, variant: Variant) -> dict[str, Limit]:
        limits: dict[str, Limit] = {}
        for limit in variant.limits:  # a row may limit one parameter twice
            other = limits.get(limit.parameter, limit)
            limits[limit.parameter] = replace(
                limit, low=max(limit.low, other.low), high=min(limit.high, other.high)
            )
        for name, sides in self.bounds.items():
            old = limits.get(name, Limit(name))
            limits[name] = Limit(name, sides.get("min", old.low), sides.get("max", old.high))
        return limits


def rules_of(proposal: Proposal) -> tuple[Rule, Rule]:
    """The present rule and the proposed one."""
    shared = BucklingCache(), proposal.code, proposal.statistics
    present = Rule(proposal.present, proposal.present_coefficients, {}, *shared)
    return present, Rule(proposal.proposed, proposal.coefficients, proposal.limits, *shared)
