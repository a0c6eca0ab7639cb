"""Fit the constants of `analytic.steels.materials` to measured coupons, and try them on programmes left out.

python -m tests.benchmarks.steel_curves FOLDER

FOLDER holds the CFS coupon database (Ding 2021, doi 10.5281/zenodo.14182094) as ding-2021-coupons.csv and
ding-2021-coupons-curves.csv.xz. It fails if the library's constants are not those fitted, or misses an aim.
Every fit minimises absolute errors, so it follows the median coupon and no coupon has to be left out.
"""

import sys
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from analytic.steels import curves
from analytic.steels.materials import MATERIALS, KneeAndPlateau, PowerLawUltimate
from analytic.steels.steel import Steel

E = Steel.E
MATERIAL_OF = {"Mild": "carbon", "HSLA": "carbon", "DP": "dual-phase", "MS": "martensitic"}
KNEE = (0.8, 1.0, 1.2)  # the multiples of fy/E at which the first exponent is fitted
STRAINS = (
    0.005,
    0.01,
    0.015,
    0.02,
    0.03,
    0.05,
    0.08,
    0.12,
)  # the rest is fitted at these, up to fu
BAND = 100.0  # MPa. In the laws of fy, each such band weighs the same: most coupons lie in one or two
AIMS = {"fy/E": 6.0, "1 %": 3.0, "3 %": 4.0}  # per cent
START = KneeAndPlateau(n=20, k=4, uniform=0.15, uniform_power=0.7)


def read_coupons(folder):
    table = pd.read_csv(folder / "ding-2021-coupons.csv")
    table = table.rename(columns={"fy [MPa]": "fy", "fu [MPa]": "fu"})
    points = pd.read_csv(folder / "ding-2021-coupons-curves.csv.xz", index_col="id")
    table["curve"] = table["id"].map({id_: rows.to_numpy() for id_, rows in points.groupby("id")})
    table["material"] = table["steel"].str.split().str[0].map(MATERIAL_OF)
    return table


def stress_at(strains, curve):
    return np.interp(strains, [0, *curve[:, 0]], [0, *curve[:, 1]])


def fitted(start, names, errors, weights=None):
    """`start`, with the constants `names` changed so as to minimise the weighted sum of absolute `errors`."""

    def trial(values):
        return replace(start, **dict(zip(names, map(float, values), strict=True)))

    def cost(logs):
        return np.average(np.hypot(errors(trial(np.exp(logs))), 0.005), weights=weights)  # rounded at zero

    first = np.log([getattr(start, name) for name in names])
    bounds = np.add.outer(first, (-3, 3))
    return trial(np.exp(minimize(cost, first, method="SLSQP", bounds=bounds, tol=1e-9).x).round(3))


def fit_material(name, coupons):
    rows = list(coupons.itertuples())
    weights = 1 / coupons.groupby(coupons["fy"] // BAND)["fy"].transform("size").to_numpy()

    def fu_errors(rule):
        return [np.log(rule(E, row.fy) / row.fu) for row in rows]

    def strain_errors(rule):
        return [rule.ultimate_strain(row.fy, row.fu) - row.strain_at_fu for row in rows]

    def stress_errors(strains_of):
        read = [(row.fy, row.fu, (e := strains_of(row)), stress_at(e, row.curve)) for row in rows]
        return lambda rule: np.concatenate(
            [(stress_at(e, rule(E, fy, fu)) - f) / fy for fy, fu, e, f in read]
        )

    shape, knee, hardening = START, ["n"], ["k"]
    if name == "dual-phase":  # its stronger grades are plainly the rounder
        shape, knee = replace(START, n_power=1), ["n", "n_power"]
    if MATERIALS[name].may_yield_sharply:
        shape, hardening = replace(START, plateau=0.1, plateau_power=2), ["k", "plateau", "plateau_power"]
    shape = fitted(shape, ["uniform", "uniform_power"], strain_errors, weights)
    shape = fitted(shape, knee, stress_errors(lambda row: np.multiply(KNEE, row.fy / E)))
    shape = fitted(shape, hardening, stress_errors(lambda row: [e for e in STRAINS if e < row.strain_at_fu]))
    ultimate = fitted(PowerLawUltimate(0.3, 1.0), ["gain", "power"], fu_errors, weights)
    return replace(MATERIALS[name], ultimate=ultimate, curve=shape)


def errors_of(row, kind):
    """Per cent errors in stress and in fu. A coupon that broke before a strain has no error there."""
    strains = np.array([row.fy / E, 0.01, 0.03])
    measured = np.where(strains <= row.curve[-1, 0], stress_at(strains, row.curve), np.nan)
    estimate, published = kind.ultimate(E, row.fy), curves.ultimate_stress(row.fy)
    trials = {
        "coupons, fu given": (kind.curve, row.fu),
        "coupons, fu estimated": (kind.curve, estimate),
        "Gardner and Yun, fu given": (curves.rounded_curve, row.fu),
        "Gardner and Yun, fu estimated": (curves.rounded_curve, published),
    }
    for label, (curve, fu) in trials.items():
        errors = dict(zip(AIMS, 100 * (stress_at(strains, curve(E, row.fy, fu)) / measured - 1), strict=True))
        yield {"model": label, "material": row.material, **errors, "fu": 100 * (fu / row.fu - 1)}


def main(folder):
    coupons, faults, errors = read_coupons(folder), [], []
    for name, own in coupons.groupby("material"):
        kind = fit_material(name, own)
        print(f"{name}: {len(own)} coupons of {own['source'].nunique()} programmes", end=", ")
        print(f"fy {own['fy'].min():.0f} to {own['fy'].max():.0f} MPa\n  {kind.ultimate}\n  {kind.curve}")
        for part in ("ultimate", "curve"):
            new, old = (list(asdict(getattr(each, part)).values()) for each in (kind, MATERIALS[name]))
            if not np.allclose(new, old, rtol=0.01, atol=0.002):
                faults.append(f"the library's {part} of {name} steel is not the one fitted")
        for source, left_out in own.groupby("source"):
            blind = fit_material(name, own[own["source"] != source])
            errors += [each for row in left_out.itertuples() for each in errors_of(row, blind)]
    table = pd.DataFrame(errors).set_index(["model", "material"]).abs()
    overall = table.groupby("model").median()
    print("\nMedian absolute error in per cent, with each programme left out of the fit in turn:")
    print(overall.round(1), table.groupby(["material", "model"]).median().round(1), sep="\n\n")
    reached = overall.loc["coupons, fu given"]
    faults += [f"the error at {at} is above {aim:g} %" for at, aim in AIMS.items() if reached[at] > aim]
    return "\n".join(faults) or None


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
