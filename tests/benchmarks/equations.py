"""The cost of AISI's crippling equation as typed in a file, beside the built-in one's, for 10,000 rows.

The typed formula has the standard's table and its limits on the ratios. Times are CPU seconds.
"""

import time
from itertools import cycle, islice

import tomli_w

from analytic.formulas.registry import formula
from studies.inputs import load_study
from studies.inputs.formulas import from_toml
from studies.run.predictions import formula_rows

ROWS = 10_000
PEAK = "C * t**2 * fy * sin(theta) * (1 - CR*sqrt(r/t)) * (1 + CN*sqrt(N/t)) * (1 - CH*sqrt(h/t))"


def main() -> None:
    built_in = formula("aisi-s100-16-crippling")
    rows = [
        {
            "where": dict(row.where),
            "coefficients": {name: row.coefficients[name] for name in ("C", "CR", "CN", "CH")},
            "limits": {
                one.parameter: {"max": one.high}
                for one in row.limits
                if one.parameter in ("h/t", "r/t", "N/t", "N/h")
            },
        }
        for row in built_in.variants
    ]
    (typed,) = from_toml(tomli_w.dumps({"formulas": {"typed": {"peak": PEAK, "rows": rows}}}))
    specimens = [one for one in load_study("beshara-2000").specimens if built_in.variant(one.member)]
    seconds = {built_in.id: 0.0, typed.id: 0.0}
    for _ in range(10):  # in turns, so that a busy machine slows both alike
        for each in (built_in, typed):
            start = time.process_time()
            for one in islice(cycle(specimens), ROWS // 10):
                (row,) = formula_rows(one, each, {})
                assert row.value
            seconds[each.id] += time.process_time() - start
    print(", ".join(f"{id}: {spent:.2f} s" for id, spent in seconds.items()))
    print(f"typed over built-in: {seconds[typed.id] / seconds[built_in.id]:.2f}")


if __name__ == "__main__":
    main()
