import numpy as np
import pandas as pd
import pytest


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def c_itf():
    """AISI's row for fastened C sections under ITF loading, on Beshara and Schuster's tests."""
    where = {"section": "c", "test": "ITF", "fastened": True}
    return {"formula": "aisi-s100-16-crippling", "evidence": ["beshara-2000"], "where": where}


@pytest.fixture
def webs():
    """Writes webs.csv: invented ITF tests that follow Eq. G5-1 of AISI S100-16, with lognormal scatter."""

    def write(
        n=30, scatter=0.05, seed=1, C=20, CR=0.1, CN=0.08, CH=0.031, factor=1.0, name="webs.csv", **ranges
    ):
        random = np.random.default_rng(seed)
        spans = {"t": (1, 2.5), "H": (120, 190), "R": (1, 10), "N": (20, 100), "fy": (250, 550)} | ranges
        t, H, R, N, fy = (random.uniform(*span, n) for span in spans.values())
        newtons = C * t**2 * fy * (1 - CR * R**0.5) * (1 + CN * N**0.5) * (1 - CH * H**0.5)
        table = pd.DataFrame(
            {
                "id": [f"W{seed}-{number}" for number in range(n)],
                **{"test": "ITF", "section": "c", "fastened": "yes"},
                "depth [mm]": (H + 2 * R + 2) * t,
                **{"width [mm]": 50 * t, "lip [mm]": 18 * t, "thickness [mm]": t, "radius [mm]": R * t},
                **{"bearing [mm]": N * t, "fy [MPa]": fy},
                "tested [kN]": factor * newtons / 1000 * np.exp(scatter * random.standard_normal(n)),
            }
        )
        table.to_csv(name, index=False)
        return table

    return write


@pytest.fixture
def on_webs():
    return {"formula": "aisi-s100-16-crippling", "evidence": ["webs.csv"]}


@pytest.fixture
def figures():
    """The lines of a result's statistics for one body of evidence, by statistic."""

    def select(result, evidence="tests", row="all", scope="all"):
        table = result.statistics.query("evidence == @evidence and scope == @scope")
        rows = table["row"] == "all" if row == "all" else table["row"].str.contains(row)
        return table[rows].set_index("statistic")

    return select
