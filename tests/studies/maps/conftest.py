import pytest

from studies import api
from studies.maps import domain
from studies.run import shell_record, shells
from studies.store.shell_record import Family
from tests.studies.maps import standin
from tests.studies.records import invented

TUBES = Family("peak", "compression", "stub", "tube", "carbon")
WIDE = {"w/t": (20, 200), "fy": (200, 800)}


@pytest.fixture(autouse=True)
def quick(monkeypatch, tmp_path):
    """Few nodes, as each costs a millisecond a formula."""
    monkeypatch.setattr(domain, "_NODES", {1: (21, 0), 2: (13, 0), 3: (5, 3), 4: (4, 2)})
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def mapped(monkeypatch, scheduler, tmp_path):
    """Maps a study file's text with the stand-in, into the folder `out`, under a record that bears it out."""
    monkeypatch.setattr(shells, "shell_solver", lambda: standin.SOLVER)
    monkeypatch.setattr(shell_record, "shipped", lambda: invented(TUBES, WIDE))
    standin.MISHAPS.clear()

    def mapped(text=standin.STUDY, **options):
        standin.SOLVED.clear()
        (tmp_path / "study.toml").write_text(text, encoding="utf-8")
        return api.map_formulas("study.toml", out="out", scheduler=scheduler, progress=False, **options)

    return mapped
