"""What a proposal changes, line by line, as a committee would want it set out."""

import math
from collections.abc import Iterator

from analytic.formulas.formula import Limit
from studies.calibrate.judgement import Judgement
from studies.calibrate.parameters import shown
from studies.core.units import UnitSystem

Change = tuple[str, str, str]  # what, present, proposed
_NONE = "–"


def changes(judgement: Judgement) -> dict[str, list[Change]]:
    """For each row of the table that the evidence falls in. What stays as it is has no line."""
    rows = {
        (s.proposed.row, s.present.row if s.present else -1) for s in judgement.found.subjects if s.proposed
    }
    found: dict[str, list[Change]] = {}
    for new, old in sorted(rows):
        lines = found.setdefault(judgement.proposed.label(new), [])
        lines += [line for line in _lines(judgement, old, new) if line[1] != line[2] and line not in lines]
    return found


def _lines(judgement: Judgement, old_row: int, new_row: int) -> Iterator[Change]:
    """`old_row` is -1 where the present formula has none."""
    present, proposed, covered = judgement.present, judgement.proposed, old_row >= 0
    system = judgement.system
    old, new = present.coefficients_in(old_row) if covered else {}, proposed.coefficients_in(new_row)
    for name in new:
        yield name, _number(old.get(name)), _number(new[name])
    before, after = present.limits[old_row] if covered else {}, proposed.limits[new_row]
    for name in {**before, **after}:
        yield f"limit on {name}", _range(before.get(name), system), _range(after.get(name), system)
    phi = present.factor(old_row, "phi") if covered else None
    yield "φ", _number(phi), _number(judgement.proposal.phi or proposed.factor(new_row, "phi") or phi)


def _number(value: float | None) -> str:
    return _NONE if value is None else f"{value:.6g}"


def _range(limit: Limit | None, system: UnitSystem) -> str:
    if limit is None:
        return _NONE
    bounds = (("≥", limit.low), ("≤", limit.high))
    sides = [
        f"{sign} {shown(limit.parameter, bound, system)}" for sign, bound in bounds if math.isfinite(bound)
    ]
    return ", ".join(sides) or _NONE
