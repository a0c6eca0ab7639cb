"""What a design formula is: data, plus one function. Everything is in N, mm, MPa and s."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

from analytic.formulas.steps import recording
from analytic.member import AsFormed, CriticalLoads, MeasuredImperfections, Member, SpotWelds

Coefficients = Mapping[str, float]
Traits = Mapping[str, str | bool]
Standing = Literal["current", "historic", "research"]
TRAITS = ("section", "test", "fastened", "lipped")  # the keys of `traits`

# Features that a section's walls give it, beside those in `Member.features`.
WEB_STIFFENERS, FLANGE_STIFFENERS, BRANCHES = "web stiffeners", "flange stiffeners", "branches"
# These say more of an ordinary member, and make no other kind of it, so no formula has to declare them.
_ORDINARY = (SpotWelds.name, AsFormed.name, MeasuredImperfections.name)
_MODES = {"local": "local", "distortional": "distortional", "overall": "global"}
_WORTH_REPORTING = 0.05  # a fall in strength; about half the scatter of tests about the DSM curves


@dataclass(frozen=True)
class Limit:
    """The stated range of one of a formula's parameters.

    Args:
        parameter: its name, such as "h/t" or "fy". A limit on one that a member lacks does not apply.
        low, high: its bounds, in N, mm, MPa and degrees.
        measure: finds the parameter from the member, where the formula's function does not return it.

    >>> Limit("h/t", high=200).breach(250)
    'h/t = 250 is above 200'
    """

    parameter: str
    low: float = -math.inf
    high: float = math.inf
    measure: Callable[[Member], float | None] | None = field(default=None, compare=False, repr=False)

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

    Args:
        where: the allowed values of any of "section", "test", "fastened" and "lipped".
        coefficients: what the formula's function receives, by name.
        limits: the range in which the row holds.
        factors: the stated resistance and safety factors, under "phi", "phi_lsd" and "omega", or a
            Eurocode's partial factor, under "gamma_m".
        combined_forces: whether the row checks two actions together, which AISI S100-16, K2 calibrates on
            a lower material factor.

    >>> row = Variant({"test": ("ITF",), "section": ("c", "z")}, {"C": 20}, factors={"phi": 0.85})
    >>> row.selects({"test": "ITF", "section": "z"}), row.selects({"test": "ETF", "section": "z"})
    (True, False)
    """

    where: Mapping[str, tuple[str | bool, ...]]
    coefficients: Coefficients = field(default_factory=dict)
    limits: tuple[Limit, ...] = ()
    factors: Mapping[str, float] = field(default_factory=dict)
    combined_forces: bool = False

    def selects(self, found: Traits) -> bool:
        """Whether the row is for a member with these `traits`."""
        return all(found[trait] in allowed for trait, allowed in self.where.items())


@dataclass(frozen=True)
class StripLoads(CriticalLoads):
    """The finite strips' loads, with the local and distortional ones as the DSM Design Guide reads them.

    `bent` has the buckling moments of a column that also bends, each after the unit vector (x, y) to the side
    that it compresses.
    """

    guide_local: float | None = None
    guide_distortional: float | None = None
    bent: tuple[tuple[tuple[float, float], CriticalLoads], ...] = ()


@dataclass(frozen=True)
class Working:
    """What a formula's function returns.

    Args:
        values: results by quantity ("peak", "buckling", ...). Forces are in N and moments in N mm. A
            crippling load is for one web.
        parameters: what the limits are checked against, and any intermediate value worth showing.
        note: what the reader of the result should know, such as the governing mode.
        limits: those of other formulas that it has drawn on, unless its own row limits the same parameter.
        uncovered: what it finds in this member and has no rule for. Each puts the member outside its limits.
        combined_forces: whether it checked two actions together, as a `Variant` may say of all its members.

    >>> Working({"peak": 12.5e3}, {"h/t": 80}, "crippling governs").values["peak"]
    12500.0
    """

    values: Mapping[str, float]
    parameters: Mapping[str, float] = field(default_factory=dict)
    note: str = ""
    limits: tuple[Limit, ...] = ()
    uncovered: tuple[str, ...] = ()
    combined_forces: bool = False


@dataclass(frozen=True)
class Prediction:
    """A formula's working for one member, and in `breaches` every way in which it is outside its limits.

    `undeclared` names the member's features and materials that the formula does not cover; each is a breach.
    `guide_peak` is the strength on the DSM Design Guide's reading of the modes, if that is over 5 % lower.
    `limits` are all those that it was held to. `uncovered` and `combined_forces` are as in a `Working`.
    """

    values: Mapping[str, float]
    parameters: Mapping[str, float]
    breaches: tuple[str, ...]
    note: str
    undeclared: tuple[str, ...] = ()
    guide_peak: float | None = None
    limits: tuple[Limit, ...] = ()
    uncovered: tuple[str, ...] = ()
    combined_forces: bool = False


class FormulaError(ValueError):
    """A formula cannot give a value for a member that it covers."""


@dataclass(frozen=True)
class Formula:
    """A design formula.

    Args:
        id: its name in tables, of small letters, digits and hyphens.
        title, source: what it is, and where it was published.
        checked: how its numbers were confirmed.
        variants: the rows of its table. The first that selects a member is used.
        function: takes the member and the row's coefficients, and returns a `Working`.
        needs: a further condition on a member, such as an input that must be given.
        user_coefficients: those that have no published value, and must come from the user.
        uses_critical_loads: if set, the function takes `CriticalLoads` as a third argument.
        features: the features that it covers, such as "web stiffeners". A member with any other is outside
            its limits.
        materials: the same for the steels' `material`, or their family: "carbon" takes in dual-phase and
            martensitic steel, and "stainless" all three of its kinds.
        classify: gives the traits of a member that its standard defines in its own way.
        code: whose rule a change to it is calibrated by: "aisi", "csa" or "en".
        shell_quantities: the shell model's results that it needs, such as "buckling". If there are any, the
            function takes them by quantity, as the keyword `shell`.
        definitions: for a formula from a file, its block and those of the others that it draws on, by id.
        standing: "current" for the main rule of a standard in use, "historic" for that of a withdrawn one,
            and "research" for a proposal, a theory or a variant.

    >>> from analytic.sections.shapes import tube
    >>> from analytic.steels.steel import Coupon, Steel
    >>> def squash(member, c):
    ...     return Working({"peak": c["share"] * member.section.area * member.steels[0].static.fy})
    >>> row = Variant({"test": ("stub",)}, {"share": 1.0})
    >>> formula = Formula("squash-load", "Squash load", "theory", "against A fy", (row,), squash)
    >>> stub = Member(tube(100, 100, 2, 3), (Steel((Coupon(fy=350),)),), "stub")
    >>> round(formula.evaluate(stub).values["peak"] / 1000)  # kN
    270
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
    features: tuple[str, ...] = ()
    materials: tuple[str, ...] = ("carbon",)
    classify: Callable[[Member], Traits] | None = None
    code: str = "aisi"
    shell_quantities: tuple[str, ...] = ()
    definitions: Mapping[str, Mapping[str, object]] = field(default_factory=dict, repr=False)
    standing: Standing = "research"

    @property
    def coefficient_names(self) -> tuple[str, ...]:
        """Those of all its rows, and those that the user must give."""
        published = (name for variant in self.variants for name in variant.coefficients)
        return tuple(dict.fromkeys((*published, *self.user_coefficients)))

    def variant(self, member: Member) -> Variant | None:
        """The first row that covers the member, or None if the formula does not apply to it."""
        found = traits(member)
        if self.classify:
            found.update(self.classify(member))
        for variant in self.variants:
            if variant.selects(found):
                return variant if self.needs is None or self.needs(member) else None
        return None

    def evaluate(
        self,
        member: Member,
        coefficients: Coefficients | None = None,
        critical: CriticalLoads | None = None,
        shell: Mapping[str, float] | None = None,
    ) -> Prediction:
        """The prediction for a member.

        Args:
            coefficients: values in place of the published ones that they name.
            critical: the elastic buckling loads, for a formula that uses them. Any in `member.critical`
                take their place.
            shell: the member's shell results by quantity, for a formula with `shell_quantities`.
        """
        variant = self.variant(member)
        if variant is None:
            raise FormulaError(f"{self.id} does not cover this {member.section.kind} in a {member.test} test")
        merged = self._merged(variant, coefficients or {})
        function = partial(self.function, shell=shell or {}) if self.shell_quantities else self.function
        if self.uses_critical_loads:
            working, guide_peak = self._on_critical_loads(function, member, merged, critical)
        else:
            working, guide_peak = function(member, merged), None
        limits = tuple(variant.limits)
        if working.limits:
            own = {limit.parameter for limit in limits}
            limits += tuple(limit for limit in working.limits if limit.parameter not in own)
        parameters = dict(working.parameters)
        undeclared = (*self.undeclared(member), *working.uncovered)
        breaches = [f"the formula does not cover {name}" for name in undeclared]
        for limit in limits:
            if limit.measure and (value := limit.measure(member)) is not None:
                parameters[limit.parameter] = value
            if limit.parameter in parameters and (breach := limit.breach(parameters[limit.parameter])):
                breaches.append(breach)
        breaches += [f"{name} is not positive" for name, value in working.values.items() if value <= 0]
        combined = variant.combined_forces or working.combined_forces
        return Prediction(
            working.values,
            parameters,
            tuple(breaches),
            working.note,
            undeclared,
            guide_peak,
            limits,
            working.uncovered,
            combined,
        )

    def undeclared(self, member: Member) -> tuple[str, ...]:
        """The member's features and materials that the formula does not say that it covers."""
        features = [name for name in special_features(member) if name not in self.features]
        materials = [
            f"{steel.material} steel"
            for steel in member.steels
            if steel.material not in self.materials and steel.law.family not in self.materials
        ]
        return tuple(dict.fromkeys(features + materials))

    def _merged(self, variant: Variant, given: Coefficients) -> Coefficients:
        known = [*variant.coefficients, *self.user_coefficients]
        if unknown := [name for name in given if name not in known]:
            raise FormulaError(f"{self.id} has no coefficient {unknown[0]!r}; it has {', '.join(known)}")
        if missing := [name for name in self.user_coefficients if name not in given]:
            raise FormulaError(f"{self.id} needs values for {', '.join(missing)}")
        return {**variant.coefficients, **given}

    def _on_critical_loads(
        self,
        function: Callable[..., Working],
        member: Member,
        c: Coefficients,
        analysed: CriticalLoads | None,
    ) -> tuple[Working, float | None]:
        """The working, and the peak by the Design Guide's reading where that is worth reporting."""
        given = {mode: load for mode in _MODES if (load := getattr(member.critical, mode, None))}
        if analysed is None and not given:
            raise FormulaError(f"{self.id} needs the elastic buckling loads")
        loads = replace(analysed or CriticalLoads(), **given)
        working = function(member, c, _one_reading(loads))
        notes, guide_peak = [working.note], None
        if given:
            notes.append(f"{' and '.join(_MODES[mode] for mode in given)} buckling as given")
        if isinstance(analysed, StripLoads) and "peak" in working.values:
            readings = {"local": analysed.guide_local, "distortional": analysed.guide_distortional}
            by_guide, peak = replace(loads, **readings | given), working.values["peak"]
            with recording(None):
                other = (
                    peak if by_guide == loads else function(member, c, _one_reading(by_guide)).values["peak"]
                )
            if 0 < other < (1 - _WORTH_REPORTING) * peak:
                guide_peak = other
                notes.append(_guide_note(member, other, peak))
        return replace(working, note="; ".join(filter(None, notes))), guide_peak


def _one_reading(loads: CriticalLoads) -> CriticalLoads:
    """So that a formula which draws on another gets one note on the Design Guide, and not two."""
    if isinstance(loads, StripLoads):
        return replace(loads, guide_local=loads.local, guide_distortional=loads.distortional)
    return loads


def _guide_note(member: Member, by_guide: float, peak: float) -> str:
    value = f"{by_guide / 1e6:.3g} kN-m" if member.setup.result == "moment" else f"{by_guide / 1e3:.4g} kN"
    fall = 100 * (1 - by_guide / peak)
    return f"the DSM Design Guide's reading of the modes (as recalled) gives {value}, {fall:.0f} % less"


def traits(member: Member) -> dict[str, str | bool]:
    """What a table row can select a member by. A member not said to be fastened is taken as unfastened."""
    return {
        "section": member.section.kind,
        "test": member.test,
        "fastened": bool(getattr(member.setup, "fastened", False)),
        "lipped": member.section.lipped,
    }


def special_features(member: Member) -> list[str]:
    """The names of the features that make it another kind of member."""
    return [name for name in features_of(member) if name not in _ORDINARY]


def features_of(member: Member) -> list[str]:
    """The names of a member's features. A wall of several flats has a groove, a step or a kink."""
    names = [feature.name for feature in member.features]
    for wall in member.section.walls:
        if len(wall.segments) > 1:
            names.append(WEB_STIFFENERS if wall.role == "web" else FLANGE_STIFFENERS)
    if member.section.junctions:
        names.append(BRANCHES)
    return names
