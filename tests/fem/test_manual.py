"""The examples in docs/solver.md run, and give what their comments say."""

import math
import re
from pathlib import Path

from pytest import approx


def test_the_examples_in_order():
    page, names = (Path(__file__).parents[2] / "docs" / "solver.md").read_text(encoding="utf-8"), {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    assert (names["deflection"], names["force"]) == approx((2, 0.5), rel=0.002)
    # The elastica at P L^2 / (E I) = 0.6 and 3.
    assert names["tips"] == approx([19.235, 60.325], rel=0.002)
    # The web buckles between simple and clamped edges, and the stub fails between that and its squash load.
    area, web = 264.9, math.pi**2 * 203000 / (12 * 0.91) * (1.2 / 98.8) ** 2
    assert 4 < names["critical"] / (area * web) < 6.97
    assert names["critical"] < names["result"].peak < area * 350
