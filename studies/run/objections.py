"""What may be said against a shell result that makes a formula look unsafe. `map` and `check` both ask.

Each objection gives the highest ratio of strength to formula that it allows, together with those before it.
The formula is called unsafe only if it still is on the last.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analytic.member import Member
from studies.core.specimen import Specimen
from studies.run import families
from studies.run.families import MEASURES
from studies.run.groups import ALIKE
from studies.run.shell_record import ShellRecord, Uncertainty
from studies.store.shell_record import Family

Objection = Literal["untested", "contradicted", "protocol", "extrapolated"]
OBJECTIONS: dict[Objection, str] = {
    "untested": "the shell has not been compared with enough tests of similar members",
    "contradicted": "tests of similar members contradict it",
    "protocol": "a plausible change in the modelling assumptions would overturn it",
    "extrapolated": "it lies beyond the tests of similar members, where the shell's error may be that large",
}
FEWEST_TESTS = 3  # what AISI S100-16, K2.1.1 asks for before it draws any conclusion
_NEAR = math.log(1.5)  # in each measure: about the step between one tested size and the next
_SHAPE = [index for index, name in enumerate(MEASURES) if name not in ("L/depth", "thickness")]


@dataclass(frozen=True)
class LikeTests:
    """A family's tests: the `boxes` of their measures, their `counts`, and their `ratios` to a formula.

    Each is of one of three `kinds`: a "test", whose box has no size, a "series" of such tests, or an
    "outside" programme, which is known only as a whole.
    """

    boxes: np.ndarray
    counts: np.ndarray
    ratios: np.ndarray
    kinds: np.ndarray

    def ratio_near(self, member: Member, scale: float = 1.0) -> float:
        """The mean test / formula of the tests near a member or, with none, of the series that surround it.

        It is NaN if there are neither. `scale` turns the outside programmes' ratios, which are to a published
        formula, into ratios to this one.
        """
        excess = families.excess(families.position(families.measures(member)), self.boxes)
        distance, is_series = excess[:, _SHAPE].max(axis=1), self.kinds == "series"
        ratios = np.where(self.kinds == "outside", scale * self.ratios, self.ratios)
        for chosen in (~is_series & (distance <= _NEAR), is_series & (distance <= ALIKE)):
            if (chosen := chosen & np.isfinite(ratios)).any():
                return float(np.average(ratios[chosen], weights=self.counts[chosen]))
        return math.nan


def tests_of(record: ShellRecord, family: Family, others: Iterable[Specimen] = ()) -> list[Specimen]:
    """The family's specimens among the bundled tests, the user's in the record, and `others`, each once."""
    every = (*families.bundled_specimens(families.table_of(family.quantity)), *record.own, *others)
    like = (one for one in every if one.tested and families.family_of(one.member, family.quantity) == family)
    return list({families.key_of(one): one for one in like}.values())


def like_tests(
    record: ShellRecord, family: Family, tests: Sequence[Specimen], value: Callable[[Member], float], id: str
) -> LikeTests:
    """`value` is the formula's. The outside programmes speak through the published formula of this `id`."""
    by_series, lines = defaultdict(list), []
    for one in tests:
        if (tested := one.tested.get(family.quantity)) and (predicted := value(one.member)) > 0:
            by_series[one.series].append(
                (families.position(families.measures(one.member)), tested / predicted)
            )
    for own in by_series.values():
        lines += [(np.array([place, place]), 1, ratio, "test") for place, ratio in own]
        places, ratios = zip(*own, strict=True)
        box = np.array([np.fmin.reduce(places), np.fmax.reduce(places)])
        lines.append((box, len(own), float(np.mean(ratios)), "series"))
    for each in record.programmes:
        if each.family == family and each.origin == "outside" and (score := each.formulas.get(id)):
            lines.append((families.box_of(each.ranges), score.n, score.mean, "outside"))
    boxes, counts, means = (np.array([line[column] for line in lines]) for column in range(3))
    kinds = np.array([line[3] for line in lines], dtype=str)
    return LikeTests(boxes.reshape(-1, 2, len(MEASURES)), counts, means, kinds)


def protocol_rise(record: ShellRecord, found: Uncertainty) -> float:
    """The most that a variant of the protocol adds in this family or, if that is not known, in any."""
    for programmes in (found.programmes, record.programmes):
        if rises := [one.rise[0] for one in programmes if one.rise]:
            return max(rises)
    return 0.0


def highest_ratios(ratio: float, found: Uncertainty, rise: float, tested: float) -> dict[Objection, float]:
    """From the shell's `ratio`, the protocol's `rise`, and the ratio of the like tests near it, or NaN.

    Beyond the tested range no test could contradict the shell, so the top of its 90 % interval is taken.
    """
    if found.tests < FEWEST_TESTS or found.error is None:
        return dict.fromkeys(OBJECTIONS, math.inf)
    raised = ratio * (1 + rise)
    allowed: dict[Objection, float] = {
        "contradicted": ratio,
        "protocol": raised,
        "extrapolated": raised * found.error.interval()[1] / found.bias if found.beyond else raised,
    }
    return {"untested": ratio, **{name: float(np.fmax(value, tested)) for name, value in allowed.items()}}
