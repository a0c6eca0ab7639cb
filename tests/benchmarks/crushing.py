"""The figures on crushing in docs/. Each part keeps its results under results/, and so resumes.

Run: python -m tests.benchmarks.crushing [series] [convergence] [tubes] [worth] [--outside FOLDER]

`tubes` and `worth` need the FOLDER that holds jung-1997.csv and abramowicz-jones-1984.csv.
"""

import argparse
from pathlib import Path

import pandas as pd

from studies import api
from studies.store.folder import Folder

SAVED, SERIES = Path("results/benchmarks"), Path("results/pan-1993-crushing-crush")
SAMPLE = ("slow-A1-0.1", "slow-B2-0.0001", "slow-E1-0.1", "drop-B1-43.2", "drop-E1-43.2")
TUBES = {"jung-1997": ["US-4"], "abramowicz-jones-1984": ["S24", "S141", "I1"]}  # with those for `worth`
CHOICES = (
    'crush_rate_law = "pan-yu"',
    "necking_weight = 0.0",
    "necking_weight = 1.0",
    "crush_stroke = 0.7",
    "thickness_points = 9",
    "friction = 0.4",
    'yielding = "gradual"',
    "corner_reach = 2.0",
)


def mean_loads(table):
    return table[table["quantity"] == "mean_crush"].pivot(index="id", columns="method", values="value")


def series():
    table = api.crush("pan-1993-crushing", out=SERIES)
    table["rig"] = table["id"].str[:4]
    for by in ([], ["rig"]):
        print(api.statistics(table, by).round(3).to_string())
    shell = table[(table["quantity"] == "mean_crush") & (table["method"] == "shell")]
    print(shell.groupby("status").size(), shell["note"].str.extract(r"mode: (\w+)").value_counts(), sep="\n")
    loads = mean_loads(table)[["test", "shell"]]
    loads.index = pd.MultiIndex.from_frame(
        loads.index.str.extract(r"-(.)(\d)-(.*)"), names=["group", "case", "rate"]
    )
    print(loads.unstack("group").round(1).to_string())
    folder = Folder(SERIES)
    health = pd.DataFrame({id: folder.case(key).health for id, key in folder.record().cases.items()}).T
    print(health.groupby(health.index.str[:4]).max().T.to_string())


def convergence():
    study = SAVED / "half-speed.toml"
    study.write_text('version = 1\ninclude = ["pan-1993-crushing"]\n[protocol]\ncrush_speed_scale = 0.5\n')
    slow = [id for id in SAMPLE if id.startswith("slow")]
    runs = {
        "normal": api.crush("pan-1993-crushing", out=SERIES),
        "half the speed": api.crush(study, only=slow, out=SAVED / "crush"),
        "fine": api.crush("pan-1993-crushing", only=SAMPLE, out=SAVED / "crush", mesh="fine"),
    }
    loads = pd.DataFrame({name: mean_loads(table)["shell"] for name, table in runs.items()}).loc[[*SAMPLE]]
    print((100 * (loads.div(loads.pop("normal"), axis=0) - 1)).round(1).to_string())


def tubes(outside):
    table = pd.concat(
        api.crush(outside / f"{name}.csv", out=SAVED / name).assign(source=name) for name in TUBES
    )
    loads = mean_loads(table)
    ratios = (loads["test"] / loads["shell"]).rename("test/shell")
    rig = pd.concat(pd.read_csv(outside / f"{name}.csv", index_col="id")["group"] for name in TUBES)
    print(ratios.round(2).to_string())
    for by in (rig, [rig, table.groupby("id")["source"].first()]):
        print(ratios.groupby(by).agg(n="count", mean="mean", CoV=lambda x: x.std() / x.mean()).round(3))


def worth(outside):
    """The change in the mean load, in per cent."""

    def loads(choice="", mesh="normal"):
        study, tables = (
            SAVED / "worth.toml",
            [(outside / f"{name}.csv").resolve().as_posix() for name in TUBES],
        )
        study.write_text(f"version = 1\ntables = {tables}\n[protocol]\n{choice}\n")
        only = [id for ids in TUBES.values() for id in ids]
        return mean_loads(api.crush(study, only=only, out=SAVED / "worth", mesh=mesh))["shell"]

    changed = pd.DataFrame({choice: loads(choice) for choice in CHOICES} | {"fine": loads(mesh="fine")})
    print((100 * (changed.T / loads() - 1)).round(1).to_string())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--outside", type=Path, metavar="FOLDER")
    given = parser.parse_args()
    parts = {"series": series, "convergence": convergence}
    if given.outside:
        parts |= {"tubes": lambda: tubes(given.outside), "worth": lambda: worth(given.outside)}
    if unknown := set(given.parts) - set(parts):
        parser.error(f"{', '.join(sorted(unknown))}: not a part, or one that needs --outside")
    SAVED.mkdir(parents=True, exist_ok=True)
    for name in given.parts or parts:
        parts[name]()
