"""The methods of a result folder as a reader knows them: by title, and with today's rules first."""

from dataclasses import dataclass
from typing import Literal

from analytic.formulas.formula import Formula
from analytic.formulas.registry import formulas, registered
from studies.store.record import Record

Group = Literal["analysis", "own", "current", "variant"]
GROUPS: dict[Group, str] = {
    "analysis": "Analyses",
    "own": "This study's own formulas",
    "current": "Current code rules",
    "variant": "Historic and research formulas",
}
_ANALYSES = {"test": "Test", "shell": "Shell finite element model", "strip": "Finite strip analysis"}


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
