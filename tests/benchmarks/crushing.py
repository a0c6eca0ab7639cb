"""The figures on crushing in docs/. Each part keeps its results under results/, and so resumes.

Run: python -m tests.benchmarks.crushing [series] [convergence] [tubes]
"""

import sys
from pathlib import Path

import pandas as pd

from studies import api
from studies.store.folder import Folder

SAVED, SERIES = Path("results/benchmarks"), Path("results/pan-1993-crushing-crush")
SAMPLE = ("slow-A1-0.1", "slow-B2-0.0001", "slow-E1-0.1", "drop-B1-43.2", "drop-E1-43.2")
TUBES = """id,test,section,depth,width,thickness,radius,length,stroke,fy,fu
,,,mm,mm,mm,mm,mm,mm,MPa,MPa
t = 1,stub,tube,51,51,1,1,150,100,350,450
t = 1.5,stub,tube,51.5,51.5,1.5,1.5,150,100,350,450
t = 2,stub,tube,52,52,2,2,150,100,350,450
"""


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


def tubes():
    (SAVED / "tubes.csv").write_text(TUBES)
    loads = mean_loads(api.crush(SAVED / "tubes.csv", out=SAVED / "tubes"))
    print((loads["shell"] / loads["abramowicz-jones-crush"]).round(2).to_string())


if __name__ == "__main__":
    SAVED.mkdir(parents=True, exist_ok=True)
    for part in (series, convergence, tubes):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
