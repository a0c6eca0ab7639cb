"""The formulas' values at the points of a sweep, and the references that need no shell."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev

from analytic.formulas.formula import CriticalLoads, Formula, Limit, Prediction
from analytic.formulas.registry import formulas
from analytic.member import Member
from studies.inputs import load_study
from studies.inputs.study import Study
from studies.inputs.sweep import PLATE, SHELL, Sweep, without_holes
from studies.models.strips import StripError, critical_loads
from studies.run.predictions import shell_values
from studies.store import bundled

_MEMBERS_TRIED = 50  # spread over a sweep, to learn whether a formula applies anywhere in it


@dataclass(frozen=True)
class Evaluation:
    """A formula's `value` is NaN where it fails, and so is the exact `reference` where there is none."""

    covered: bool = False
    value: float = math.nan
    reference: float = math.nan
    breaches: tuple[str, ...] = ()


@dataclass(frozen=True)
class MappedFormula:
    """One quantity of one formula, with the study's coefficients."""

    study: Study
    sweep: Sweep
    formula: Formula

    @property
    def published_id(self) -> str:
        """Its id in the shell's record, which knows nothing of it if the study sets its coefficients."""
        return "" if self.study.coefficients.get(self.formula.id) else self.formula.id

    def evaluate(
        self,
        member: Member | None,
        critical: CriticalLoads | None = None,
        beside: Evaluation | None = None,
        shell: Mapping[str, float] | None = None,
    ) -> Evaluation:
        """`critical` stands in for a strip analysis. An evaluation `beside` this may lend its reference.

        `shell` has the member's shell results, which for a bundled test are by default the stored ones.
        """
        if member is None or self.formula.variant(member) is None:
            return Evaluation()
        if (found := self._prediction(self.formula, member, critical, shell)) is None:
            return Evaluation(covered=True)
        # The plate is solved for the stress gradient that each formula finds, so it is never lent.
        lent = beside.reference if beside and self.sweep.against != PLATE else math.nan
        reference = self._reference(member, found) if math.isnan(lent) else lent
        value = self._quantity(found) / self._baseline(member, critical)
        return Evaluation(True, value, reference, found.breaches)

    def limits(self, members: Sequence[Member]) -> tuple[Limit, ...]:
        """The stated limits on the parameters that these members have."""
        found: dict[Limit, None] = {}
        for member in members:
            if (row := self.formula.variant(member)) and (said := self._prediction(self.formula, member)):
                found |= dict.fromkeys(each for each in said.limits if each.parameter in said.parameters)
            elif row and self.formula.shell_quantities:
                found |= dict.fromkeys(row.limits)
        return tuple(found)

    def _baseline(self, member: Member, critical: CriticalLoads | None) -> float:
        """The formula's value without the member's holes, or 1 if the sweep has no baseline."""
        if not self.sweep.baseline:
            return 1.0
        found = self._prediction(self.formula, without_holes(member), critical)
        return value if found and (value := self._quantity(found)) > 0 else math.nan

    def _reference(self, member: Member, found: Prediction) -> float:
        if self.sweep.against == SHELL:
            return math.nan
        if self.sweep.against == PLATE:
            Q = found.parameters.get("Q", math.nan)
            return exact_lip_k(Q, member.steels[0].nu) if 0 <= Q <= 1 else math.nan
        other = self._prediction(known_formulas(self.study)[self.sweep.against], member)
        return math.nan if other is None else self._quantity(other)

    def _quantity(self, found: Prediction) -> float:
        """A result, or an intermediate value such as the lip's k."""
        value = {**found.parameters, **found.values}.get(self.sweep.quantity, math.nan)
        return value if math.isfinite(value) else math.nan

    def _prediction(
        self,
        formula: Formula,
        member: Member,
        critical: CriticalLoads | None = None,
        shell: Mapping[str, float] | None = None,
    ) -> Prediction | None:
        try:
            if formula.uses_critical_loads and critical is None:
                critical = critical_loads(member)
            if formula.shell_quantities and shell is None:
                shell = _stored_shells().get(member)
            return formula.evaluate(member, self.study.coefficients.get(formula.id), critical, shell)
        except Exception:  # the map is unknown there, and the results table has the cause for each case
            return None


def strip_loads(member: Member) -> CriticalLoads | None:
    """None where the analysis fails."""
    try:
        return critical_loads(member)
    except StripError:
        return None


@cache
def _stored_shells() -> dict[Member, dict[str, float]]:
    rows = defaultdict(list)
    for row in bundled.table("all").rows:
        rows[row.id].append(row)
    return {one.member: shell_values(rows[one.id]) for one in load_study("all").specimens}


def exact_lip_k(Q: float, nu: float) -> float:
    """k of a long lip, hinged to its flange, whose stress falls to Q times as much at its free edge."""
    return 1 / float(_lip_flexibility(nu)(Q))


@cache
def _lip_flexibility(nu: float) -> Chebyshev:
    """1/k is all but linear in Q, so three plates give it to five figures from Q = 0 to 1."""
    from fem.plates import long_plate  # slow to import, and seldom needed

    def solved(ratios: np.ndarray) -> np.ndarray:
        return 1 / np.array([long_plate(("simple", "free"), psi=Q, nu=nu, divisions=2).k for Q in ratios])

    return Chebyshev.interpolate(solved, 2, domain=[0, 1])


def known_formulas(study: Study) -> dict[str, Formula]:
    """The registered formulas, and the study's own."""
    own = study.map_plan.formulas if study.map_plan else ()
    return {formula.id: formula for formula in (*formulas(), *study.formulas, *own)}


def mapped_formulas(study: Study, sweep: Sweep, patterns: Sequence[str]) -> list[MappedFormula]:
    """The formulas that match, in that order, and give the sweep's quantity for some point of it."""
    known = known_formulas(study)
    ids = dict.fromkeys(id for pattern in patterns or ("*",) for id in known if fnmatchcase(id, pattern))
    members = [sample.specimen.member for sample in sweep.samples if sample.specimen]
    tried = members[:: max(1, len(members) // _MEMBERS_TRIED)]

    def gives_ratio(mapped: MappedFormula, member: Member) -> bool:
        if mapped.formula.shell_quantities:  # it has no value yet
            results = getattr(mapped.formula.function, "results", [sweep.quantity])
            is_plain = sweep.against == SHELL and not sweep.baseline
            return is_plain and sweep.quantity in results and bool(mapped.formula.variant(member))
        found = mapped.evaluate(member)
        return not math.isnan(found.value) and (sweep.against == SHELL or not math.isnan(found.reference))

    candidates = (MappedFormula(study, sweep, known[id]) for id in ids if id != sweep.against)
    return [one for one in candidates if any(gives_ratio(one, member) for member in tried)]
