"""How far a shell result can stand in for a test."""

import math
from dataclasses import dataclass
from functools import cache

from studies.calibrate.groups import group_numbers
from studies.inputs import load_study
from studies.models.registry import TESTS
from studies.run.statistics import model_error
from studies.store import bundled as tables


@dataclass(frozen=True)
class Uncertainty:
    """The `bias` and `cov` of test over shell, and the relative standard error of that bias.

    `tests` counts the tests that they were measured on. With none, they are assumed.
    """

    bias: float = 1.0
    cov: float = 0.0
    bias_error: float = 0.0
    tests: int = 0


@cache
def shell_uncertainty(test: str, quantity: str) -> Uncertainty:
    """A rig with no tests is given no bias and the worst rig's scatter, which may all be in its bias."""
    if (error := model_error(test, quantity)) is None:
        cov = max(found.cov for each in TESTS if (found := model_error(each, "peak")))
        return Uncertainty(1.0, cov, cov)
    return Uncertainty(error.mean, error.cov, error.cov / math.sqrt(_sections(test, quantity)), error.n)


def _sections(test: str, quantity: str) -> int:
    """The model errs alike on like specimens, so its bias is known only as well as their groups allow."""
    tested = [
        specimen
        for name, validated in tables.TABLES.items()
        if validated == quantity
        for specimen in load_study(name).specimens
        if specimen.member.test == test and quantity in specimen.tested
    ]
    return len(set(group_numbers(tested, "section")))
