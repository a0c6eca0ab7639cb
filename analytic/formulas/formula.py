"""What a design formula is: data, plus one function. Everything is in N, mm, MPa and s."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from analytic.member import CriticalLoads, Member

Coefficients = Mapping[str, float]
TRAITS = ("section", "test", "fastened", "lipped")  # the keys of `traits`


@dataclass(frozen=True)
class Limit:
    """The stated range of one of a formula's parameters, such as "h/t" or "fy"."""

    parameter: str
    low: float = -math.inf
    high: float = math.inf

    def breach(self, value: float) -> str | None:
        """How `value` breaks the limit, if it does by more than the rounding of a unit conversion."""
        if value > self.high + 1e-9 * abs(self.high):
            return f"{self.parameter} = {value:.4g} is above {self.high:.4g}"
        if value < self.low - 1e-9 * abs(self.low):
            return f"{self.parameter} = {value:.4g} is below {self.low:.4g}"
        return None


@dataclass(frozen=True)
class Variant:
    """One row of a formula's table: the members it covers, and its numbers for them.

    `where` maps some of the `traits` to their allowed values. `factors` holds the stated resistance and
    safety factors, under "phi", "phi_lsd" and "omega". `combined_forces` marks a row that checks two
    actions together, which AISI S100-16, K2 calibrates on a lower material factor.
    """

    where: Mapping[str, tuple[str | bool, ...]]
    coefficients: Coefficients = field(default_factory=dict)
    limits: tuple[Limit, ...] = ()
    factors: Mapping[str, float] = field(default_factory=dict)
    combined_forces: bool = False


@dataclass(frozen=True)
class Working:
    """What a formula's function returns.

    `values` maps quantities ("peak", "buckling", ...) to results. `parameters` holds what the limits are
    checked against, and any intermediate value worth showing; a limit on an absent parameter does not apply.
    """

    values: Mapping[str, float]
    parameters: Mapping[str, float] = field(default_factory=dict)
    note: str = ""


@dataclass(frozen=True)
class Prediction:
    """A formula's working for one member, and every way in which the member is outside its limits."""

    values: Mapping[str, float]
    parameters: Mapping[str, float]
    breaches: tuple[str, ...]
    note: str


class FormulaError(ValueError):
    """A formula cannot give a value for a member that it covers."""


@dataclass(frozen=True)
class Formula:
    """A design formula.

    `checked` says how its numbers were confirmed. `needs` names further conditions on a member, such as an
    input that must be given. `user_coefficients` have no published value and must come from the user.
    With `uses_critical_loads`, the function takes `CriticalLoads` as a third argument.
    """

    id: str
    title: str
    source: str
    checked: str
    variants: tuple[Variant, ...]
    function: Callable[..., Working]
    needs: Callable[[Member], bool] | None = None
    user_coefficients: tuple[str, ...] = ()
    uses_critical_loads: bool = False

    def variant(self, member: Member) -> Variant | None:
        """The first row that covers the member, or None if the formula does not apply to it."""
        found = traits(member)
        for variant in self.variants:
            if all(found[trait] in allowed for trait, allowed in variant.where.items()):
                return variant if self.needs is None or self.needs(member) else None
        return None

    def evaluate(
        self, member: Member, coefficients: Coefficients | None = None, critical: CriticalLoads | None = None
    ) -> Prediction:
        """The prediction for a member, with `coefficients` in place of the published ones that they name."""
        variant = self.variant(member)
        if variant is None:
            raise FormulaError(f"{self.id} does not cover this {member.section.kind} in a {member.test} test")
        if self.uses_critical_loads and critical is None:
            raise FormulaError(f"{self.id} needs the elastic buckling loads")
        analysis = (critical,) if self.uses_critical_loads else ()
        working = self.function(member, self._merged(variant, coefficients or {}), *analysis)
        breaches = [
            limit.breach(working.parameters[limit.parameter])
            for limit in variant.limits
            if limit.parameter in working.parameters
        ]
        breaches += [f"{name} is not positive" for name, value in working.values.items() if value <= 0]
        return Prediction(working.values, working.parameters, tuple(filter(None, breaches)), working.note)

    def _merged(self, variant: Variant, given: Coefficients) -> Coefficients:
        known = [*variant.coefficients, *self.user_coefficients]
        if unknown := [name for name in given if name not in known]:
            raise FormulaError(f"{self.id} has no coefficient {unknown[0]!r}; it has {', '.join(known)}")
        if missing := [name for name in self.user_coefficients if name not in given]:
            raise FormulaError(f"{self.id} needs values for {', '.join(missing)}")
        return {**variant.coefficients, **given}


def traits(member: Member) -> dict[str, str | bool]:
    """What a table row can select a member by. A member not said to be fastened is taken as unfastened."""
    section = member.section
    return {
        "section": section.kind,
        "test": member.test,
        "fastened": bool(member.fastened),
        "lipped": "lip" in section.parts[0].names,
    }
