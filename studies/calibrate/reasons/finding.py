"""One ground for a verdict, and the phrases that the grounds share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from studies.calibrate.bootstrap import Interval

Outcome = Literal["unsafe", "worse", "too little evidence", "better", "no real difference"]
"""In their order of precedence."""


@dataclass(frozen=True)
class Finding:
    """With no `outcome`, it is a caution, which decides nothing."""

    outcome: Outcome | None
    text: str


def counted(number: int, thing: str) -> str:
    return f"{number} {thing}{'' if number == 1 else 's'}"


def listed(names: Sequence[str], most: int = 3) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def percent(share: float) -> str:
    return f"{100 * share:.1f} %"


def ends(interval: Interval, style: str = ".2f", scale: float = 1.0) -> str:
    """Such as " (95 % interval 2.20 to 2.77)", or nothing if there is no interval."""
    if math.isnan(interval.low):
        return ""
    return f" (95 % interval {scale * interval.low:{style}} to {scale * interval.high:{style}})"
