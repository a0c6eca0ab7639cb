"""The tables of docs/validation.md, from the result folder of `all`.

Run `cfsverify run all`, then: python -m tests.benchmarks.validation
"""

import pandas as pd

from studies import api
from tests.benchmarks.shell_cases import specimens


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


if __name__ == "__main__":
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
