"""The proof stress of measured coupons, as they are and with a testing machine's faults added.

python -m tests.benchmarks.coupons FOLDER

FOLDER holds the CFS coupon database (Ding 2021, doi 10.5281/zenodo.14182094) as ding-2021-coupons.csv, with
`id` and `fy [MPa]`, and ding-2021-coupons-curves.csv.xz, with `id`, `strain` and `stress [MPa]`.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from analytic.steels.steel import Steel
from analytic.steels.tensile_test import CurveError, clean
from tests.analytic.steels.machine import FAULTS


def main(folder: Path) -> None:
    listed = pd.read_csv(folder / "ding-2021-coupons.csv", index_col="id")["fy [MPa]"]
    table = pd.read_csv(folder / "ding-2021-coupons-curves.csv.xz", index_col="id")
    curves = {id_: rows.to_numpy() for id_, rows in table.groupby("id")}
    trials = {"as measured": (), **{fault.__name__: (fault,) for fault in FAULTS}, "all faults": FAULTS}
    print(f"{'':12} read  unchanged  within 2 %  median  furthest from the listed fy")
    for name, faults in trials.items():
        rng, errors, unchanged = np.random.default_rng(1), {}, 0
        for id_, points in curves.items():
            for fault in faults:
                points = fault(points, rng)
            try:
                test = clean(points, Steel.E)
            except CurveError as error:
                print(f"{id_}: {error}")
                continue
            errors[id_] = 100 * (test.fy / listed[id_] - 1)
            unchanged += not test.steps
        size = pd.Series(errors).abs()
        worst = ", ".join(f"{id_} {errors[id_]:+.1f} %" for id_ in size.nlargest(3).index)
        print(
            f"{name:12} {len(size):4} {unchanged:10} {(size <= 2).sum():11} {size.median():5.2f} %  {worst}"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
