"""The methods of a result folder as a reader knows them: by title, and with today's rules first."""

import math
from dataclasses import dataclass
from typing import Literal

from analytic.formulas.formula import Formula
from analytic.formulas.registry import formulas, registered
from analytic.setups import Beam
from studies.store.record import Entry, Record

Group = Literal["analysis", "own", "current", "variant"]
GROUPS: dict[Group, str] = {
    "analysis": "Analyses",
    "own": "This study's own formulas",
    "current": "Current code rules",
    "variant": "Historic and research formulas",
}
_ANALYSES = {"test": "Test", "shell": "Shell finite element model", "strip": "Finite strip analysis"}
_INTERACTION, _CRIPPLING = "aisi-s100-16-bending-crippling", "aisi-s100-16-crippling"


@dataclass(frozen=True)
class Method:
    id: str
    title: str
    group: Group

    def __str__(self) -> str:
        return self.id if self.group == "analysis" or self.title == self.id else f"{self.title} ({self.id})"


def methods_of(record: Record) -> dict[str, Method]:
    """By id, in the order of `GROUPS`. A formula whose coefficients the study sets counts as its own."""
    known = {formula.id: formula for formula in formulas()}

    def method(id: str) -> Method:
        if id in _ANALYSES:
            return Method(id, _ANALYSES[id], "analysis")
        if (cited := record.formulas.get(id)) is None:
            return Method(id, id, "own")
        if cited.definition or cited.coefficients or id not in known:
            return Method(id, cited.title or id, "own")
        return Method(id, known[id].title, group_of(known[id]))

    used = {row.method for row in record.rows}
    order = [*_ANALYSES, *known, *sorted(used)]
    found = [method(id) for id in dict.fromkeys(order) if id in used]
    return {one.id: one for one in sorted(found, key=lambda one: list(GROUPS).index(one.group))}


def group_of(formula: Formula) -> Group:
    if any(formula is own for own in registered()):
        return "own"
    return "current" if formula.standing == "current" else "variant"


def superseded(record: Record) -> list[bool]:
    """For each row, whether it is a current code's strength under one action, where two act together.

    A code checks such a specimen by its rule for bending with web crippling, so its other rules cannot show
    it to be unsafe. That holds for every beam under bearing plates, and for a crippling test in which AISI's
    interaction rule governs. The Eurocode's interaction rule is not built, so its rows go with AISI's.
    """
    peaks = {(row.id, row.method): row.value for row in record.rows if row.quantity == "peak" and row.value}
    combined = {
        one.id
        for one in record.specimens
        if _is_beam_under_plates(one)
        or peaks.get((one.id, _INTERACTION), math.inf) < (1 - 1e-6) * peaks.get((one.id, _CRIPPLING), 0.0)
    }
    alone = {id for id, one in methods_of(record).items() if one.group == "current"} - {_INTERACTION}
    return [row.quantity == "peak" and row.id in combined and row.method in alone for row in record.rows]


def _is_beam_under_plates(entry: Entry) -> bool:
    given = entry.setup.get
    has_plates = given("bearing") and not given("blocked") and (given("span") or given("shear_span"))
    return entry.test == Beam.test and bool(has_plates)
