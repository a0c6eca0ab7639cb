"""The tables of docs/validation.md.

python -m tests.benchmarks.validation                    the shell's record, and its intervals' coverage
python -m tests.benchmarks.validation --outside FOLDER   the same, with the outside sets in the coverage
python -m tests.benchmarks.validation --details          each bundled series, after `cfsverify run all`

The outside sets' cases are taken from results/, where `python -m studies.stored --outside FOLDER` left them.
"""

import argparse
import math
from collections import defaultdict
from pathlib import Path

import pandas as pd

from studies import api
from studies.core.options import Solving
from studies.core.progress import console
from studies.run import families
from studies.run.shell_record import shipped
from studies.store import bundled
from studies.stored import record as renewal
from tests.benchmarks.shell_cases import specimens

CODES = ("aisi-s100-", "en-1993-")  # the standards in force


def best_formula(programme):
    """The nearest code formula among those that cover most tests; where no code does, the nearest of all."""
    scores = programme.formulas
    scores = {id: score for id, score in scores.items() if id.startswith(CODES)} or scores
    most = max((score.n for score in scores.values()), default=0)
    errors = {id: math.hypot(one.mean - 1, one.mean * one.cov) for id, one in scores.items() if one.n == most}
    return min(errors, key=errors.get, default=None)


def markdown(headings, lines):
    rows = [headings, ["---"] * len(headings), *lines]
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in rows) + "\n"


def family_table(programmes):
    def figures(of):
        return f"{of.mean:.3f}", f"{100 * of.cov:.1f} %" if of.n > 1 else ""

    lines = []
    for one in programmes:
        family, formula = one.family, ("none", "", "")
        if id := best_formula(one):
            score = one.formulas[id]
            formula = f"`{id}`" + (f", on {score.n}" if score.n != one.n else ""), *figures(score)
        series = f"`{one.series}`" if one.origin == "bundled" else f"*{one.series}*"
        count = f"{one.n} of {one.n + one.left_out}" if one.left_out else one.n
        rise = f"{100 * one.rise[0]:+.0f} %" if one.rise else ""
        lines.append(
            [
                family.setup,
                f"{family.section}, {family.material}",
                series,
                count,
                *figures(one),
                rise,
                *formula,
            ]
        )
    headings = ["set-up", "section, steel", "series", "n", "test/shell", "CoV", "protocol"]
    return markdown([*headings, "best formula", "test/formula", "CoV"], lines)


def coverage(tests):
    """By series, for each test: whether it lies in the interval that the record gives without that series,
    the interval's ends over the shell's strength, and whether it is extrapolated."""
    found = defaultdict(list)
    for (series, family), pairs in tests.items():
        record = shipped().without(series)
        for one, row in (pair for pair in pairs if families.is_result(pair[1])):
            known = record.uncertainty(one.member, family.quantity, family.setup.startswith(families.CRUSHED))
            low, high = known.error.interval()
            held = low <= one.tested[family.quantity] / row.value <= high
            found[series].append((held, low, high, known.extrapolated))
    return {
        series: pd.DataFrame(lines, columns=["held", "low", "high", "extrapolated"])
        for series, lines in found.items()
    }


def coverage_table(by_series):
    def line(name, tests):
        interval = f"{tests['low'].median():.2f} to {tests['high'].median():.2f}"
        return [
            name,
            len(tests),
            tests["extrapolated"].sum(),
            interval,
            f"{100 * tests['held'].mean():.0f} %",
        ]

    lines = [line(series, tests) for series, tests in by_series.items()]
    lines.append(line("**all**", pd.concat(by_series.values())))
    return markdown(["series left out", "strengths", "extrapolated", "median interval", "held"], lines)


def bundled_tests():
    return {key: pairs for table in bundled.TABLES for key, pairs in renewal.bundled_tests(table).items()}


def outside_tests(folder):
    mesh, log = next(one.mesh for one in shipped().programmes if one.origin == "outside"), console()
    tested = renewal.outside_specimens(folder, log)
    with renewal.solver_in_folder(Solving(mesh), log) as solver:
        found = [renewal.outside_tests(tested, quantity, solver) for quantity in families.STRENGTHS]
    return found[0] | found[1]


def print_record(outside):
    titles = {"peak": "Peak loads", "mean_crush": "Mean crushing loads"}
    for quantity, title in titles.items():
        print(
            f"### {title}\n\n{family_table(p for p in shipped().programmes if p.family.quantity == quantity)}"
        )
    tests = bundled_tests() | (outside_tests(outside) if outside else {})
    print(f"### Coverage\n\n{coverage_table(coverage(tests))}")


def compared(table, quantity, method="shell"):
    """Each specimen's tested and predicted value, with their ratio wherever both are results."""
    rows = table[table["quantity"] == quantity].set_index("id")
    found = rows[rows["method"] == method].join(api.list_specimens().set_index("id")[["series", "group"]])
    found["tested"] = rows["value"][rows["method"] == "test"]
    found["ratio"] = (found["tested"] / found["value"]).where(found["status"].isin(["ok", "outside_limits"]))
    return found


def show(title, found, by):
    ratios = found.groupby(by)["ratio"]
    summary = ratios.agg(["size", "count", "mean", "min", "max"]).assign(
        cov=100 * ratios.std() / ratios.mean()
    )
    print(f"\n{title}\n{summary.round(3).to_string()}")


def preliminary_ratios(peaks):
    """Beshara's ids read C-Long/Short-Fastened/Unfastened-case."""
    pairs = [(f"C-{size}-F-{case}", f"C-{size}-U-{case}") for case in ("ETF", "ITF") for size in "LS"]
    pairs += [(f"C-L-{bolts}-{case}", f"C-S-{bolts}-{case}") for case in ("ETF", "ITF") for bolts in "FU"]
    loads = peaks[["tested", "value"]]
    ratios = pd.DataFrame({f"{a} / {b}": loads.loc[a] / loads.loc[b] for a, b in pairs}).T
    print(
        "\nPreliminary tests\n", ratios.assign(error=100 * (ratios["value"] / ratios["tested"] - 1)).round(2)
    )


def thickness_split(table):
    for method in ("shell", "beshara-2000-crippling"):
        main = compared(table, "peak", method).query("series == 'beshara-2000' and group != 'preliminary'")
        main["t"] = [specimens()[id].member.section.parts[0].thickness for id in main.index]
        main[["section", "depth", "case"]] = main.index.str.extract(r"(.)-(\d+)-.*(.TF)").to_numpy()
        for by in (["t"], ["case", "depth"], ["case", "section"]):
            show(f"Beshara's main series, test / {method}", main, by)


def print_details():
    table = api.report("results/all")
    peaks = compared(table, "peak")
    show("Peak, test / shell", peaks, ["series"])
    show("Peak, test / shell", peaks, ["series", "group"])
    print(peaks.groupby(["series", peaks["note"].str.extract(r"failure: (\w+)")[0]]).size().to_string())
    print("At a deformation limit:", *peaks.index[peaks["note"].str.contains("no clear peak")])
    print(peaks.loc[peaks["status"] != "ok", ["status", "note"]].to_string())
    buckling = compared(table, "buckling").dropna(subset="tested")
    show(
        "Buckling",
        buckling.assign(inelastic=buckling["note"].str.contains("inelastic")),
        ["series", "inelastic"],
    )
    show("First yield", compared(table, "yield").dropna(subset="tested"), ["series", "group"])
    preliminary_ratios(peaks)
    thickness_split(table)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--outside", type=Path)
    parser.add_argument("--details", action="store_true")
    options = parser.parse_args()
    if options.details:
        print_details()
    else:
        print_record(options.outside)
